"""Reads the parts of a Frame3DD file in their order, and makes the tables of a space frame."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from trussfe.errors import listed
from trussfe.messages import MessageKind, Place
from trussfe.model import DOFS, FORCES, POSITION_ROUND_OFF, Floats
from trussfe.reading.formats.file import File
from trussfe.reading.formats.programs.frame3dd.stream import NumberedRow, NumberStream
from trussfe.reading.formats.programs.frame3dd.zones import RigidZones
from trussfe.reading.formats.programs.rows import ImportedRows, Row
from trussfe.reading.formats.programs.signs import ELEMENT_WIDTH, NODE_WIDTH, SUPPORT_WIDTH
from trussfe.reading.formats.programs.vertical import (
    Gravity,
    add_weights,
    components,
    orientations,
    set_gravity,
    up_axis,
)
from trussfe.reading.tables.cells import number_text
from trussfe.reading.tables.raw import Found
from trussfe.reading.tables.report import refusal

SECOND_ORDER_ASKED = MessageKind(
    "frame3dd-second-order", "note", "A Frame3DD file asks for second order, where the two programs may differ."
)
LUMPED_MASSES_ASKED = MessageKind(
    "frame3dd-lumped-masses", "note", "A Frame3DD file asks for lumped masses, which trussfe uses only with --lumped."
)
RADIUS_AS_OFFSETS = MessageKind(
    "frame3dd-node-radius", "note", "A node radius in a Frame3DD file becomes rigid arms, so the two programs differ."
)
NOT_USED = MessageKind(
    "frame3dd-not-used", "note", "These parts of a Frame3DD file change no result, and are not used."
)

_FEWEST_FOR_MASSES = 7  # numbers: five settings and two counts
_PROPERTIES = ("A", "Asy", "Asz", "J", "Iy", "I", "E", "G")


class _FrameElement(NamedTuple):
    row: Row  # in the table of members
    start: str
    end: str
    roll: float
    density: float
    place: Place


def read(file: File) -> Iterator[Found]:
    return _FrameReader(file).read()


class _FrameReader:
    def __init__(self, file: File) -> None:
        self.file = file
        self.stream = NumberStream(file)
        self.rows = ImportedRows()
        self.gravities: list[Gravity] = []
        self.nodes: dict[str, Row] = {}
        self.points: dict[str, list[float]] = {}
        self.radii: dict[str, float] = {}
        self.zones: dict[str, RigidZones] = {}  # by element, where it has any
        self.members: dict[str, Row] = {}
        self.elements: list[_FrameElement] = []
        self.unused: dict[str, Place] = {}

    def read(self) -> Iterator[Found]:
        self._read_title()
        self._read_nodes()
        self._read_supports()
        self._read_elements()
        self._read_analysis()
        self.unused["the settings for plots"] = self.stream.place
        self.stream.skip_plot_settings()
        for case in range(self.stream.count("static load cases")):
            self._read_load_case(str(case + 1))
        if not self.stream.is_finished:
            self._read_dynamics()
        first_place = next(iter(self.unused.values()))
        self.file.report.add(
            NOT_USED, first_place, f"these change no result, and are not used: {listed([*self.unused])}"
        )
        if self.elements:
            up = up_axis(np.array(list(self.points.values())), self.gravities)
            self.rows.set("up", "xyz"[up], self.elements[0].place)
            self._orient_members(up)
            self._weigh_members(up)
        return self.rows.found()

    def _read_title(self) -> None:
        place = Place(self.file.name, 1)
        first_line = self.file.text.partition("\n")[0]
        self.rows.set("title", re.sub("[%#?].*", "", first_line).strip(' \t,;"'), place)
        self.rows.set("type", "frame", place)

    def _read_nodes(self) -> None:
        for node, values, place in self.stream.table("nodes", NODE_WIDTH):
            *point, radius = values
            if radius < 0:
                raise refusal(place, f"node {node} has a radius that is negative; correct it")
            if radius and not any(self.radii.values()):
                message = (
                    "a node's radius gives its elements rigid arms (offsets); Frame3DD only shortens the elements, and "
                    "leaves out the moments on those arms, so its results differ"
                )
                self.file.report.add(RADIUS_AS_OFFSETS, place, message)
            self.radii[node] = radius
            self.nodes[node] = self.rows.add("nodes", place, {"id": node, **components("", point)})
            self.points[node] = point

    def _read_supports(self) -> None:
        for node, flags, place in self.stream.last_of_each("nodes with reactions", SUPPORT_WIDTH):
            if any(flag not in (0, 1) for flag in flags):
                raise refusal(place, "a reaction is 1 for fixed or 0 for free; correct this row")
            fix = " ".join(dof for dof, flag in zip(DOFS, flags, strict=True) if flag)
            self.rows.add("supports", place, {"node": node, "fix": fix or "free"})

    def _read_elements(self) -> None:
        table = list(self.stream.table("frame elements", ELEMENT_WIDTH))
        with_shear = self.stream.switch("shear deformation")
        for element, values, place in table:
            start_number, end_number, *properties, roll, density = values
            start = number_text(start_number)
            end = number_text(end_number)
            _row_of(self.nodes, "node", start, place)
            _row_of(self.nodes, "node", end, place)
            row: Row = {"id": element, "start": start, "end": end, **dict(zip(_PROPERTIES, properties, strict=True))}
            if not with_shear:
                del row["Asy"], row["Asz"]
                self.unused.setdefault("the shear areas (the switch for shear is 0)", place)
            self.members[element] = self.rows.add("members", place, row)
            self.elements.append(_FrameElement(row, start, end, roll, density, place))
            if (self.radii[start] or self.radii[end]) and self.points[start] != self.points[end]:
                self.zones[element] = self._zones_of(element, start, end, roll)
                row |= self.zones[element].offsets()

    def _zones_of(self, element: str, start: str, end: str, roll: float) -> RigidZones:
        chord = np.subtract(self.points[end], self.points[start])
        length = float(np.linalg.norm(chord))
        x = chord / length
        [y] = _local_y(x[None], np.array([roll]))
        radii = self.radii[start], self.radii[end]
        return RigidZones(element, (start, end), radii, length, np.array([x, y, np.cross(x, y)]))

    def _read_analysis(self) -> None:
        place = self.stream.place
        if self.stream.switch("geometric stiffness"):
            self.rows.set("analysis", "second-order", place)
            message = "this asks for second order; Frame3DD agrees with trussfe only if its elements are short"
            self.file.report.add(SECOND_ORDER_ASKED, place, message)

    def _read_load_case(self, case: str) -> None:
        stream = self.stream
        place = stream.place
        gravity = stream.row("the gravity of a load case", 3)
        if any(gravity):
            self.gravities.append(Gravity(case, np.array(gravity), place))
        self.rows.add("loads", place, {"case": case, "self_weight": 0})  # so that a case with no load is still a case

        def add(load: NumberedRow, target: str, cells: Row) -> None:
            self.rows.add("loads", load.place, {"case": case, target: load.id, **cells})

        for load in stream.last_of_each("loaded nodes", 7):
            add(load, "node", dict(zip(FORCES, load.values, strict=True)))
        for load in stream.table("uniform loads", 4):
            self._add_loads(case, load.place, self._uniform(load))
        for load in stream.table("trapezoidal loads", 13):
            self._add_loads(case, load.place, _trapezoids(load, self.zones.get(load.id)))
        for load in stream.table("internal concentrated loads", 5):
            self._add_loads(case, load.place, [self._concentrated(load)])
        for load in stream.table("temperature loads", 8):
            add(load, "member", self._heating(load))
        for load in stream.last_of_each("nodes with prescribed displacements", 7):
            add(load, "node", dict(zip(DOFS, load.values, strict=True)))

    def _add_loads(self, case: str, place: Place, rows: Iterable[Row]) -> None:
        for row in rows:
            self.rows.add("loads", place, {"case": case, **row})

    def _uniform(self, load: NumberedRow) -> Iterable[Row]:
        zones = self.zones.get(load.id)
        if zones:
            return zones.spread_load((0, zones.length), np.array(load.values), np.array(load.values))
        return [{"member": load.id, "axes": "local", **components("w", load.values)}]

    def _concentrated(self, load: NumberedRow) -> Row:
        *force, at = load.values
        if load.id in self.zones:
            return self.zones[load.id].point_load(at, np.array(force))
        return {"member": load.id, "axes": "local", "at": at, **components("f", force)}

    def _heating(self, load: NumberedRow) -> Row:
        """Each load has its own alpha but a member has only one, so later temperatures are scaled to the first."""
        alpha, depth_y, depth_z, plus_y, minus_y, plus_z, minus_z = load.values
        member = _row_of(self.members, "element", load.id, load.place)
        scale = 0.0
        if alpha:
            scale = alpha / float(member.setdefault("alpha", alpha))
        return {
            "dT": scale * sum([plus_y, minus_y, plus_z, minus_z]) / 4,
            "dT_dy": _gradient("y", plus_y - minus_y, depth_y, scale, load.place),
            "dT_dz": _gradient("z", plus_z - minus_z, depth_z, scale, load.place),
        }

    def _read_dynamics(self) -> None:
        """The masses count even if the file asks for no modes, since the command chooses the analysis."""
        stream = self.stream
        if stream.count("dynamic modes") or sum(stream.numbers_ahead()) >= _FEWEST_FOR_MASSES:
            self.unused["the settings for modes"] = stream.place
            self._read_masses()
            if stream.numbers_ahead()[:1] == [2]:  # a row of extra mass, which its count leaves out
                stream.count("modes to animate")
        if not stream.is_finished:  # it is for animation and condensed matrices
            self.unused[f"everything from line {stream.place.line} on"] = stream.place

    def _read_masses(self) -> None:
        self.stream.number("the method for modes")
        place = self.stream.place
        if self.stream.switch("lumped masses"):
            message = "this asks for lumped masses; to have them, give --lumped to trussfe modes"
            self.file.report.add(LUMPED_MASSES_ASKED, place, message)
        for what in ("the tolerance of modes", "the frequency shift", "the exaggeration of modes"):
            self.stream.number(what)
        for node, (mass, *inertias), place in self.stream.last_of_each("nodes with extra inertia", 5):
            _row_of(self.nodes, "node", node, place)["mass"] = mass
            if any(inertias):
                self.rows.set("missing_mass", f"the rotary inertia of node {node}", place)
        for element, [mass], place in self.stream.last_of_each("elements with extra mass", 2):
            member = _row_of(self.members, "element", element, place)
            for end in ("start", "end"):  # Frame3DD does not spread it along the element
                row = self.nodes[str(member[end])]
                row["mass"] = float(row.get("mass", 0)) + mass / 2

    def _orient_members(self, up: int) -> None:
        starts = np.array([self.points[element.start] for element in self.elements])
        ends = np.array([self.points[element.end] for element in self.elements])
        chords = ends - starts
        x = np.nan_to_num(chords / np.linalg.norm(chords, axis=1, keepdims=True))
        y = _local_y(x, np.array([element.roll for element in self.elements]))
        for element, orientation in zip(self.elements, orientations(x, y, up), strict=True):
            element.row.update(orientation)

    def _weigh_members(self, up: int) -> None:
        size = set_gravity(self.rows, self.gravities, self.elements[0].place, self.file.report)
        masses = []
        for element in self.elements:
            element.row["unit_weight"] = element.density * size
            masses.append((str(element.row["id"]), float(element.row["A"]) * element.density))
        for gravity in self.gravities:
            add_weights(self.rows, gravity, up, size, masses)
        for member, mass in masses:
            if mass and member in self.zones:
                self._weigh_zones(self.zones[member], mass)

    def _weigh_zones(self, zones: RigidZones, per_length: float) -> None:
        """An arm weighs nothing, so the nodes get that part of the element's mass and weight."""
        for node, radius in zip(zones.nodes, zones.radii, strict=True):
            row = self.nodes[node]
            row["mass"] = float(row.get("mass", 0)) + per_length * radius
        for gravity in self.gravities:
            weight = zones.axes @ (per_length * gravity.vector)
            self._add_loads(gravity.case, gravity.place, zones.on_zones((0, zones.length), weight, weight))


def _row_of(rows: dict[str, Row], noun: str, number: str, place: Place) -> Row:
    """The row of a node or an element. Raises if there is none."""
    if number not in rows:
        raise refusal(place, f"there is no {noun} {number}; correct it, or check the count above")
    return rows[number]


def _trapezoids(load: NumberedRow, zones: RigidZones | None) -> Iterator[Row]:
    """A row has four values for each local axis: where the load starts and stops, and its intensities there."""
    for axis, (start, stop, first, last) in zip("xyz", np.reshape(load.values, (3, 4)), strict=True):
        if not (first or last):
            continue
        if start == stop:
            remedy = "give it a length, or make it a concentrated load"
            raise refusal(load.place, f"the load along {axis} starts and stops at {start:g}, so it is lost; {remedy}")
        if zones is None:
            yield {
                "member": load.id,
                "axes": "local",
                "from": start,
                "to": stop,
                f"w{axis}": first,
                f"w{axis}_end": last,
            }
        elif 0 <= start < stop <= zones.length * (1 + POSITION_ROUND_OFF):
            along = np.eye(3)["xyz".index(axis)]
            yield from zones.spread_load((start, stop), first * along, last * along)
        else:
            remedy = f"give distances from 0 to {zones.length:g}, in rising order"
            raise refusal(load.place, f"the load along {axis} runs from {start:g} to {stop:g}; {remedy}")


def _gradient(axis: str, difference: float, depth: float, scale: float, place: Place) -> float:
    """Of temperature through the section, from the difference between two faces."""
    if not difference:
        return 0.0
    if depth <= 0:
        raise refusal(place, f"h{axis} is {depth:g}, but its two faces differ; give the section's depth")
    return scale * difference / depth


def _local_y(x: Floats, rolls: Floats) -> Floats:
    """Before its roll, Frame3DD's local y is horizontal, with z up. For a vertical element it is global y."""
    y = np.cross([0.0, 0.0, 1.0], x)
    is_vertical = (np.abs(x[:, 2]) == 1) | ~y.any(axis=1)
    y[is_vertical] = [0, 1, 0]
    y /= np.linalg.norm(y, axis=1, keepdims=True)
    angles = np.radians(rolls)[:, None]
    return np.cos(angles) * y + np.sin(angles) * np.cross(x, y)
