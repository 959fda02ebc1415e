"""The columns of the loads table, with a row for each node or member that is loaded."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from trussfe.model import DOFS, FORCES, Bools, Floats, Ints
from trussfe.reading.building.geometry import InputGeometry
from trussfe.reading.building.ids import Ids
from trussfe.reading.building.loads.cases import read_cases
from trussfe.reading.building.selectors import Selector, taken
from trussfe.reading.building.supports import cosine_and_sine
from trussfe.reading.tables.columns import AXES, TABLES
from trussfe.reading.tables.raw import InputTable, emptied
from trussfe.reading.tables.report import Report, Unreadable, advice, quoted
from trussfe.reading.values.numbers import Values

if TYPE_CHECKING:
    from trussfe.reading.building.loads.runs import LoadRuns

INTENSITIES = ("wx", "wy", "wz")
END_INTENSITIES = ("wx_end", "wy_end", "wz_end")
MOMENTS = ("wmx", "wmy", "wmz")  # per length
END_MOMENTS = ("wmx_end", "wmy_end", "wmz_end")
PER_LENGTH = (*INTENSITIES, *END_INTENSITIES, *MOMENTS, *END_MOMENTS)
HEATING = ("dT", "dT_dy", "dT_dz")
MISFITS = ("too_long", "too_short")
POSITIONS = ("from", "to", "at")

# Every load that acts on a node or a member, with the index in `DOFS` that it needs the structure to have.
DOF_OF_LOAD = {
    **{name: dof for names in (FORCES, DOFS, INTENSITIES, END_INTENSITIES) for dof, name in enumerate(names)},
    **{name: dof for names in (MOMENTS, END_MOMENTS) for dof, name in enumerate(names, DOFS.index("rx"))},
    **dict.fromkeys(["dT", *MISFITS], DOFS.index("ux")),
    "dT_dy": DOFS.index("rz"),
    "dT_dz": DOFS.index("ry"),
}


@dataclass(frozen=True, eq=False)
class LoadColumns:
    """A zero counts as nothing, so that a sheet may fill with zeros the columns that a row does not use."""

    table: InputTable
    typed: InputTable  # with its rows as they were written, and with the loads on surfaces
    select_nodes: Selector
    select_members: Selector
    geometry: InputGeometry
    values: Values
    is_sound: bool  # nothing before the loads was at fault; else a property or a support may only seem to be missing
    node: Ints  # -1 for none
    member: Ints  # likewise
    cases: Ids
    case: Ints
    numbers: dict[str, Floats]  # by column, with NaN in the empty cells
    non_zero: dict[str, Bools]
    local: Bools
    projected: Bools
    runs: "LoadRuns | None"  # None if no row has `between`

    @property
    def names_member(self) -> Bools:
        return self.table.given("member") | self.table.given("between")

    def lengths(self, geometry: InputGeometry) -> Floats:
        """For each row, the length of its member or its run, which `L` stands for. `geometry` may be exact."""
        return _lengths(geometry, self.member, self.runs)

    @property
    def report(self) -> Report:
        return self.values.report

    def acting(self, names: Iterable[str]) -> Bools:
        """For each row, whether it has any of these loads."""
        acting = np.zeros(self.table.size, bool)
        for name in self.non_zero.keys() & names:
            acting |= self.non_zero[name]
        return acting

    def on_nodes(self, names: Sequence[str]) -> Ints:
        """The rows that put any of these loads on a node."""
        return self._rows(self.node, names)

    def on_members(self, names: Sequence[str]) -> Ints:
        """The rows that put any of these loads on a member."""
        return self._rows(self.member, names)

    def _rows(self, target: Ints, names: Sequence[str]) -> Ints:
        if self.non_zero.keys().isdisjoint(names):
            return np.zeros(0, int)
        return ((target >= 0) & self.acting(names)).nonzero()[0]

    def refuse(self, names: Iterable[str], rows: Bools | bool, message: str) -> None:
        """Refuses a value in these columns of those rows. `{name}` in the message is the column."""
        for name in names:
            if name in self.non_zero:
                wrong = self.non_zero[name] & rows
                self.report.error_rows(wrong, self.table.at(name), message.replace("{name}", name))


class _Targets(NamedTuple):
    table: InputTable  # with a row for each thing that is loaded
    node: Ints
    member: Ints
    runs: "LoadRuns | None" = None


def read_load_columns(
    typed: InputTable, geometry: InputGeometry, nodes: Selector, members: Selector, values: Values
) -> LoadColumns:
    report = values.report
    is_sound = not report.problems
    ordinary = typed
    if "surface" in typed.names:
        ordinary = emptied(typed, ["member", *INTENSITIES], typed.given("surface"))
    table, node, member, runs = _targets(ordinary, geometry, nodes, members, report)
    cases, case = read_cases(table, report)

    rows = np.arange(table.size)
    safe_lengths = np.nan_to_num(_lengths(geometry, member, runs), nan=1.0)
    lengths = np.where(table.given("member") | table.given("between"), safe_lengths, np.nan)
    names = [name for name in table.names if TABLES["loads"][name].is_number]
    numbers = {name: values.numbers_along(table, name, rows, lengths) for name in names}
    if "magnitude" in numbers or "angle" in numbers:
        numbers |= _resolved_magnitudes(table, numbers, geometry.dimension, report)

    meanings, codes = values.words(table, "axes", _axes, "global")
    axes = np.array([AXES.index(word) for word in meanings])[codes]
    return LoadColumns(
        table=table,
        typed=typed,
        select_nodes=nodes,
        select_members=members,
        geometry=geometry,
        values=values,
        is_sound=is_sound,
        node=node,
        member=member,
        cases=cases,
        case=case,
        numbers=numbers,
        non_zero={name: np.abs(column) > 0 for name, column in numbers.items()},
        local=axes == AXES.index("local"),
        projected=axes == AXES.index("projected"),
        runs=runs,
    )


def _lengths(geometry: InputGeometry, member: Ints, runs: "LoadRuns | None") -> Floats:
    if runs is None:
        return geometry.lengths[member]
    _, of_runs = runs.distances(geometry)
    return np.where(runs.member >= 0, of_runs, geometry.lengths[member])


def _axes(text: str) -> str:
    if text.lower() not in AXES:
        raise Unreadable(f"{quoted(text)} is not a kind of axes; {advice(text, AXES)}")
    return text.lower()


def _targets(
    table: InputTable, geometry: InputGeometry, nodes: Selector, members: Selector, report: Report
) -> _Targets:
    """Repeats each row for every node or member that it names, or for every member of its run."""
    if not table.given("between").any():
        return _named_targets(table, nodes, members, report)
    from trussfe.reading.building.loads.runs import read_runs, with_runs

    runs = read_runs(table, geometry, nodes, members, report)
    others = emptied(table, ["member"], table.given("between"))
    typed_rows, node, member = _matches(others, nodes, members, report)
    kept, placed = with_runs(runs, typed_rows)
    member = np.where(placed.member >= 0, placed.member, member[kept])
    return _Targets(taken(others, typed_rows[kept]), node[kept], member, placed)


def _named_targets(table: InputTable, nodes: Selector, members: Selector, report: Report) -> _Targets:
    rows, node, member = _matches(table, nodes, members, report)
    return _Targets(table if len(rows) == table.size else taken(table, rows), node, member)


def _matches(table: InputTable, nodes: Selector, members: Selector, report: Report) -> tuple[Ints, Ints, Ints]:
    """Each row of the table, in order, beside each node or member that it names."""
    node_rows, nodes_named = nodes.matches(table, "node", report)
    member_rows, members_named = members.matches(table, "member", report)
    if len(nodes_named) == len(members_named) == table.size:
        return node_rows, nodes_named, members_named
    on_member = table.given("member")
    is_node_load = ~on_member[node_rows]
    is_member_load = on_member[member_rows]
    rows = np.sort(np.concatenate([node_rows[is_node_load], member_rows[is_member_load]]), kind="stable")
    node = np.full(len(rows), -1)
    node[~on_member[rows]] = nodes_named[is_node_load]
    member = np.full(len(rows), -1)
    member[on_member[rows]] = members_named[is_member_load]
    return rows, node, member


def _resolved_magnitudes(
    table: InputTable, numbers: dict[str, Floats], dimension: int, report: Report
) -> dict[str, Floats]:
    """The columns fx and fy, with the forces that are given by a magnitude and an angle."""

    def or_zero(name: str) -> Floats:
        return np.nan_to_num(numbers[name]) if name in numbers else np.zeros(table.size)

    magnitude = or_zero("magnitude")
    acts = magnitude != 0
    place = table.at("magnitude")
    if dimension == 3:
        report.error_rows(acts, place, "magnitude and angle are for 2D; in 3D, give fx, fy and fz")
        return {}
    angle = or_zero("angle")
    fx = or_zero("fx")
    fy = or_zero("fy")
    has_angle = table.given("angle")
    report.error_rows(acts & ~has_angle, place, "magnitude needs an angle, in degrees from +x; -90 is down")
    report.error_rows(acts & ((fx != 0) | (fy != 0)), place, "this load has both a magnitude and fx or fy; keep one")
    report.error_rows(
        (angle != 0) & ~table.given("magnitude"),
        table.at("angle"),
        "angle is the direction of a magnitude, but this row has none; write magnitude in place of fx and fy",
    )
    magnitude[~has_angle] = 0  # that has been refused
    cosine, sine = cosine_and_sine(angle)
    return {"fx": fx + magnitude * cosine, "fy": fy + magnitude * sine}
