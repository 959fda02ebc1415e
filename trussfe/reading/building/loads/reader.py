"""The loads, sorted by what they act on, and the combinations of their cases."""

from collections.abc import Sequence

import numpy as np

from trussfe.errors import listed, named
from trussfe.model import (
    DOFS,
    FORCES,
    POSITION_ROUND_OFF,
    Bools,
    DistributedLoads,
    Floats,
    Ints,
    Loads,
    Members,
    NodeLoads,
    PointLoads,
    SelfStrains,
    Supports,
)
from trussfe.model.moving import Moving
from trussfe.numerics.arrays import sum_by
from trussfe.reading.building.geometry import Geometry
from trussfe.reading.building.loads.cases import read_cases, read_mass_factors
from trussfe.reading.building.loads.moving import combinations_with_moving
from trussfe.reading.building.loads.sway import with_sway
from trussfe.reading.building.selectors import Selector, taken
from trussfe.reading.building.settings import Settings
from trussfe.reading.building.supports import NO_UP, cosine_and_sine, only_the_normal
from trussfe.reading.tables.columns import AXES, TABLES
from trussfe.reading.tables.raw import JoinedLines, Table
from trussfe.reading.tables.report import Report, Unreadable, advice, quoted
from trussfe.reading.values.numbers import Values

_STARTS, _ENDS = ("wx", "wy", "wz"), ("wx_end", "wy_end", "wz_end")
_STRAINS = ("dT", "dT_dy", "dT_dz", "too_long", "too_short")
_POSITIONS = ("from", "to", "at")

# The degree of freedom that each load needs the structure to have.
_NEEDS = {name: dof for names in (FORCES, DOFS, _STARTS, _ENDS) for dof, name in enumerate(names)}
_NEEDS.update(dT=0, too_long=0, too_short=0, dT_dy=5, dT_dz=4)


def _axes(text: str) -> int:
    if text.lower() not in AXES:
        raise Unreadable(f"{quoted(text)} is not a kind of axes; {advice(text, AXES)}")
    return AXES.index(text.lower())


def _targets(table: Table, nodes: Selector, members: Selector, report: Report) -> tuple[Table, Ints, Ints]:
    """The table with a row for each thing that is loaded, and each row's node and member, or -1."""
    (node_rows, node), (member_rows, member) = (
        nodes.matches(table, "node", report),
        members.matches(table, "member", report),
    )
    if len(node) == len(member) == table.size:
        return table, node, member
    on_member = table.given("member")
    at_nodes, along = ~on_member[node_rows], on_member[member_rows]
    rows = np.sort(np.concatenate([node_rows[at_nodes], member_rows[along]]), kind="stable")
    targets = np.full((2, len(rows)), -1)
    targets[0, ~on_member[rows]], targets[1, on_member[rows]] = node[at_nodes], member[along]
    return taken(table, rows), targets[0], targets[1]


class LoadReader:
    """A zero counts as nothing, so that a sheet may fill with zeros the columns that a row does not use."""

    def __init__(
        self, table: Table, geometry: Geometry, members: Members, selectors: tuple[Selector, Selector], values: Values
    ) -> None:
        self.geometry, self.members, self.values = geometry, members, values
        self.report = report = values.report
        self.sound = not report.problems  # else a property or a support may only seem to be missing
        table, self.node, self.member = _targets(table, *selectors, report)
        self.table = table
        self.cases, self.case = read_cases(table, report)
        rows, lengths = (
            np.arange(table.size),
            np.where(table.given("member"), geometry.safe_lengths[self.member], np.nan),
        )
        names = [name for name in table.names if TABLES["loads"][name].is_number]
        self.numbers = {name: values.numbers_along(table, name, rows, lengths) for name in names}
        if "magnitude" in names or "angle" in names:
            self._resolve_magnitudes()
        self.non_zero = {name: np.abs(numbers) > 0 for name, numbers in self.numbers.items()}
        meanings, codes = values.words(table, "axes", _axes, 0)
        axes = np.array(meanings)[codes]
        self.local, self.projected = axes == 1, axes == 2

    def read(
        self,
        combinations: Table,
        settings: Settings,
        supports: Supports,
        has_normal: Bools,
        moving: Moving,
    ) -> tuple[Loads, Moving]:
        self._check_rows()
        forces = self._on_nodes(FORCES)
        names, factors, sways, moving = combinations_with_moving(
            combinations, self.cases, self.table.size > 0, moving, self.geometry, self.values
        )
        loads = Loads(
            self.cases.names,
            forces,
            self._settlements(supports, has_normal),
            self._distributed(),
            self._points(),
            self._strains(),
            self._self_weight(),
            read_mass_factors(settings, self.cases, self.values),
            names,
            factors,
        )
        return loads if self.report.problems else with_sway(loads, sways, self.members, self.geometry), moving

    def acts_on_a_node(self) -> Bools:
        """For each row."""
        return np.asarray((self.node >= 0) & self._acting(*_NEEDS))

    def _resolve_magnitudes(self) -> None:
        """Into fx and fy."""
        table, error_rows, rows = self.table, self.report.error_rows, np.arange(self.table.size)
        magnitude, angle, fx, fy = self._stacked(["magnitude", "angle", "fx", "fy"], rows).T
        acts, place = magnitude != 0, table.at("magnitude")
        if self.geometry.dimension == 3:
            error_rows(acts, place, "magnitude and angle are for 2D; in 3D, give fx, fy and fz")
            return
        error_rows(acts & ~table.given("angle"), place, "magnitude needs an angle, in degrees from +x; -90 is down")
        error_rows(acts & ((fx != 0) | (fy != 0)), place, "this load has both a magnitude and fx or fy; keep one")
        message = "angle is the direction of a magnitude, but this row has none; write magnitude in place of fx and fy"
        error_rows((angle != 0) & ~table.given("magnitude"), table.at("angle"), message)
        cosine, sine = cosine_and_sine(angle)
        self.numbers.update(fx=fx + magnitude * cosine * table.given("angle"), fy=fy + magnitude * sine)

    def _acting(self, *names: str) -> Bools:
        acting = np.zeros(self.table.size, bool)
        for name in self.non_zero.keys() & names:
            acting |= self.non_zero[name]
        return acting

    def _stacked(self, names: Sequence[str], rows: Ints, blank: float = 0.0) -> Floats:
        stack = np.full((len(rows), len(names)), blank)
        for index, name in enumerate(names if len(rows) else ()):
            if name in self.numbers:
                numbers = self.numbers[name][rows]
                stack[:, index] = np.where(np.isnan(numbers), blank, numbers)
        return stack

    def _refuse(self, names: Sequence[str], where: Bools | bool, message: str) -> None:
        """Refuse these columns in those rows. `{name}` in the message is the column."""
        for name in names:
            if name in self.non_zero:
                self.report.error_rows(
                    self.non_zero[name] & where, self.table.at(name), message.replace("{name}", name)
                )

    def _check_rows(self) -> None:
        table, geometry, refuse, error_rows = self.table, self.geometry, self._refuse, self.report.error_rows
        lacking = [name for name in self.numbers if _NEEDS.get(name, geometry.dofs[0]) not in geometry.dofs]
        forces = listed([FORCES[dof] for dof in geometry.dofs])
        remedy = "remove it, or change the model's type or its nodes' coordinates"
        refuse(lacking, True, f"{{name}} cannot act on a {geometry.kind}, which carries only {forces}; {remedy}")
        for name in lacking:
            self.non_zero[name][:] = False

        on_node, on_member, weighs = table.given("node"), table.given("member"), self._acting("self_weight")
        acts = self._acting(*_NEEDS)
        error_rows(on_node & on_member, table.at(), "this load names both a node and a member; write a row for each")
        message = "self_weight acts on every member and needs a row of its own; move the rest to another row"
        error_rows(weighs & (on_node | on_member | acts), table.at(), message)
        if self.sound:
            message = "this load names no node and no member; add one"
            error_rows(acts & ~on_node & ~on_member & ~weighs, table.at(), message)
        on_node, on_member = on_node & ~on_member, on_member & ~on_node
        message = "{name} belongs to a load on a member, but this row names a node; name a member instead"
        refuse([*_STARTS, *_ENDS, *_STRAINS, *_POSITIONS], on_node, message)
        refuse(DOFS, on_member, "{name} is a settlement, but this row names a member; name a supported node instead")
        message = "a load on a node is in global axes; remove axes, or resolve the load"
        error_rows(on_node & (self.local | self.projected) & acts, table.at("axes"), message)

        message = "{name} on a member needs 'at', its distance from the start; add it, or use wx, wy or wz per length"
        refuse(FORCES, on_member & ~table.given("at"), message)
        refuse(FORCES, on_member & self.projected, "{name} is not per length and cannot be projected; remove axes")
        spread, pointed = self._acting(*_STARTS, *_ENDS), self._acting(*FORCES)
        message = "{name} places a force or a moment, but this row has none; a distributed load uses from and to"
        refuse(["at"], on_member & acts & ~pointed, message)
        message = "{name} places a distributed load, but this row has none; a force uses at, and heat the whole member"
        refuse(["from", "to"], on_member & acts & ~spread, message)
        message = "{name} cannot act on a bar, which does not bend or twist; put it on a frame member"
        refuse([*FORCES[3:], "dT_dy", "dT_dz"], (self.member >= 0) & self.members.is_bar[self.member], message)

        stated = np.zeros(table.size, bool)
        for name in self.numbers.keys() - _POSITIONS:
            stated |= table.given(name)
        if not stated.all():
            self.report.warn(
                table.places[int(stated.argmin())], "this row of loads gives no load; add one, or remove it"
            )

    def _on_nodes(self, names: Sequence[str]) -> NodeLoads:
        rows = self._rows(self.node, names)
        places = JoinedLines(self.table.places.parts, rows)
        return NodeLoads(self.case[rows], self.node[rows], self._stacked(names, rows), places)

    def _settlements(self, supports: Supports, has_normal: Bools) -> NodeLoads:
        if self.sound and len(self._rows(self.node, DOFS)):
            held, tilted = np.zeros((len(self.geometry.reached), 6), bool), np.zeros(len(self.geometry.reached), bool)
            held[supports.node], tilted[supports.node] = supports.held, has_normal
            for dof, name in enumerate(DOFS):
                free = (self.node >= 0) & ~held[self.node, dof]
                undefined = free & tilted[self.node] & (dof % 3 != self.geometry.up)
                self._refuse([name], undefined, f"{name}: {only_the_normal(self.geometry.up or 0)}")
                message = f"{name} is a settlement, but no support restrains this node in {name}; add one, or load it"
                self._refuse([name], free & ~undefined, f"{message} with {FORCES[dof]}")
        return self._on_nodes(DOFS)

    def _on_members(self, *names: str) -> Ints:
        return self._rows(self.member, names)

    def _rows(self, target: Ints, names: Sequence[str]) -> Ints:
        """Those that have a target, and one of these loads."""
        if self.non_zero.keys().isdisjoint(names):
            return np.zeros(0, int)
        return ((target >= 0) & self._acting(*names)).nonzero()[0]

    def _position(self, name: str, rows: Ints, blank: Floats | float) -> Floats:
        if name not in self.numbers:
            return np.full(len(rows), blank)
        lengths = self.geometry.lengths[self.member[rows]]
        position = self._stacked([name], rows, np.nan)[:, 0]

        def message(index: int) -> str:
            row = int(rows[index])
            member = quoted(self.members.ids[self.member[row]])
            return (
                f"{name} is {self.table.text(name, row)}, which is outside member {member}; "
                f"give a distance from 0 to its length, {lengths[index]:.12g}"
            )

        outside = (position < -POSITION_ROUND_OFF * lengths) | (position > (1 + POSITION_ROUND_OFF) * lengths)
        self.report.error_rows(outside, lambda index: self.table.place(name, int(rows[index])), message)
        position = np.where(outside, np.nan, np.clip(position, 0, lengths))
        return np.where(self.table.given(name)[rows], position, blank)

    def _distributed(self) -> DistributedLoads:
        rows = self._on_members(*_STARTS, *_ENDS)
        member = self.member[rows]
        start, stop = self._position("from", rows, 0.0), self._position("to", rows, self.geometry.lengths[member])
        self.report.error_rows(
            start >= stop,
            lambda index: self.table.places[int(rows[index])],
            lambda index: f"this load runs from {start[index]:g} to {stop[index]:g}; 'from' must be less than 'to'",
        )
        intensity = self._stacked(_STARTS, rows)[:, None].repeat(2, axis=1)
        if not self.numbers.keys().isdisjoint(_ENDS):
            ends = self._stacked(_ENDS, rows, np.nan)
            np.copyto(intensity[:, 1], ends, where=ends == ends)
        span = np.column_stack([start, stop])
        return DistributedLoads(self.case[rows], member, span, intensity, self.local[rows], self.projected[rows])

    def _points(self) -> PointLoads:
        rows = self._on_members(*FORCES)
        at = self._position("at", rows, 0.0)
        return PointLoads(self.case[rows], self.member[rows], at, self._stacked(FORCES, rows), self.local[rows])

    def _strains(self) -> SelfStrains:
        alpha = self.members.properties["alpha"]
        rows = self._on_members(*_STRAINS)
        member = self.member[rows]
        if self.sound and len(rows):
            message = "{name} needs the member's alpha, its coefficient of thermal expansion; give it, or a default"
            self._refuse(_STRAINS[:3], (self.member >= 0) & np.isnan(alpha[self.member]), message)
        values = self._stacked(_STRAINS, rows)
        alpha, heating, misfit = alpha[member], values[:, :3], values[:, 3] - values[:, 4]
        alpha = np.where(alpha == alpha, alpha, 0)
        thermal = alpha[:, None] * heating
        elongation = thermal[:, 0] * self.geometry.lengths[member] + misfit
        return SelfStrains(self.case[rows], member, elongation, thermal[:, 1:], alpha, heating, misfit)

    def _self_weight(self) -> Floats:
        if "self_weight" not in self.numbers:
            return np.zeros(len(self.cases.names))
        rows = np.flatnonzero(self._acting("self_weight"))
        if len(rows):
            place = self.table.place("self_weight", int(rows[0]))
            if self.geometry.up is None:
                self.report.error(place, f"self_weight acts downwards, but {NO_UP}; add that, or use wx")
            elif self.sound and (unknown := np.isnan(self.members.weight)).any():
                no_area = unknown & np.isnan(self.members.A)
                lacking = np.flatnonzero(no_area if no_area.any() else unknown).tolist()
                self.report.error(
                    place,
                    f"self_weight needs {'a real A and unit_weight' if no_area.any() else 'unit_weight'} for "
                    f"{named('member', [self.members.ids[row] for row in lacking])}; give it "
                    f"{'(EA: rigid may stand beside it), ' if no_area.any() else 'there or in defaults, '}"
                    "or unit_weight: 0 for a weightless member",
                )
        factors = sum_by(self.case[rows], self._stacked(["self_weight"], rows)[:, 0], len(self.cases.names))
        if self.sound and len(lifting := rows[factors[self.case[rows]] < 0].tolist()):
            self.report.warn(
                self.table.place("self_weight", lifting[0]),
                "self_weight is negative, so it lifts the structure; weight acts downwards by itself, so write "
                f"'self_weight: {-factors[self.case[lifting[0]]]:g}'",
            )
        return factors
