"""The planes of a row that has `surface`, each with its carriers and its rule."""

from typing import NamedTuple

import numpy as np

from trussfe.errors import listed, named
from trussfe.messages import MessageKind
from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.arrays import distinct_values
from trussfe.numerics.tributary.network import (
    OUTSIDE,
    Network,
    OverlapError,
    cross,
    forward_sides,
)
from trussfe.numerics.tributary.one_way import OneWay
from trussfe.numerics.tributary.sharing import NoCarrierError, Sharing
from trussfe.numerics.tributary.trapezoids import TangledBorderError
from trussfe.numerics.tributary.two_way import LEAST_CORNER, TwoWay
from trussfe.reading.building.geometry import InputGeometry
from trussfe.reading.building.loads.surfaces.planes import FlatArea, PlaneFinder, SurfacePlane, not_flat
from trussfe.reading.building.loads.surfaces.points import ListedPoints, listed_points
from trussfe.reading.building.selectors import Selector
from trussfe.reading.tables.columns import SPANNINGS
from trussfe.reading.tables.raw import InputTable
from trussfe.reading.tables.report import Unreadable, advice, quoted
from trussfe.reading.values.numbers import Values

SURFACE_LEVELS = MessageKind("surface-levels", "note", "A surface names several floors, and each of them is loaded.")
SURFACE_OVERHANG = MessageKind(
    "surface-overhang", "note", "An outline reaches beyond its carriers, so that part is taken for a cantilever."
)
OPEN_PANEL = MessageKind(
    "open-panel", "warning", "Some carriers of a surface enclose no panel, so the area between them has no load."
)

_GIVE_OUTLINE = "list the corners of its outline, as in 'surface: [A, B, C, D]'"


class CarriedPlane(NamedTuple):
    plane: SurfacePlane
    carriers: Ints  # the members that `sharing` counts from 0
    sharing: Sharing


def check_spanning(table: InputTable, values: Values) -> None:
    """A row has both a surface and its way of spanning, or neither."""
    report = values.report
    has_surface = table.given("surface")
    has_spanning = table.given("spanning")
    report.error_rows(
        has_surface & ~has_spanning,
        table.at("surface"),
        "a surface needs spanning; add 'spanning: x', y or z for the way that it spans, or 'spanning: both'",
    )
    report.error_rows(
        has_spanning & ~has_surface, table.at("spanning"), "spanning belongs to a surface; add one, or remove it"
    )
    values.words(table, "spanning", _spanning, "")


def _spanning(text: str) -> str:
    if text.lower() not in SPANNINGS:
        raise Unreadable(f"{quoted(text)} is no way of spanning; {advice(text, SPANNINGS)}")
    return text.lower()


class SurfaceReader:
    """For the rows of one table, in a model that has no fault so far."""

    def __init__(
        self,
        table: InputTable,
        geometry: InputGeometry,
        is_bar: Bools,
        nodes: Selector,
        members: Selector,
        values: Values,
    ) -> None:
        self.finder = PlaneFinder(geometry)
        self.table = table
        self.geometry = geometry
        self.nodes = nodes
        self._is_bar = is_bar
        self._members = members
        self._values = values
        self.report = values.report

    def planes(self, row: int) -> list[CarriedPlane]:
        """None at all if the row is at fault, which is reported."""
        text = self.table.text("surface", row)
        try:
            outline = self.points("surface", row)
            areas = [self.finder.outlined(outline.coordinates)] if outline else self.finder.areas(self._nodes_of(text))
            chosen = self._named_members(row, areas)
            planes = [self._carried(row, area, chosen, is_level=len(areas) > 1) for area in areas]
        except Unreadable as error:
            self.report.error(self.table.place("surface", row), f"surface {quoted(text)}: {error}")
            return []
        self._add_notes(row, planes)
        return planes

    def points(self, name: str, row: int) -> ListedPoints | None:
        return listed_points(self.table, name, row, self.geometry, self.nodes, self._values)

    def marking_nodes(self, name: str, row: int) -> Ints:
        """The nodes that a cell lists, if it does. They have a use, even if no member reaches them."""
        points = self.points(name, row)
        return points.nodes if points else np.zeros(0, int)

    def _nodes_of(self, text: str) -> Ints:
        """A group of members stands for their ends, since the crossings of a grid are in no group."""
        if text in self._members.sets and text not in self.nodes.sets:
            return distinct_values(self.geometry.ends[self._members.sets[text]].ravel())
        return self.nodes.meaning(text)

    def _named_members(self, row: int, areas: list[FlatArea]) -> Ints | None:
        """A group may have members elsewhere too, such as the joists of other floors."""
        text = self.table.text("member", row)
        if not text:
            return None
        chosen = self._members.meaning(text)
        if not all(np.isin(area.members, chosen).any() for area in areas):
            where = "one of its levels" if len(areas) > 1 else "it"
            raise Unreadable(f"no member of {quoted(text)} lies in {where}; name carriers that do, or leave member out")
        return chosen

    def _carried(self, row: int, area: FlatArea, chosen: Ints | None, is_level: bool) -> CarriedPlane:
        if not len(area.members):
            raise Unreadable("no member lies in it, so nothing can carry its load; check its nodes")
        bending = area.members[~self._is_bar[area.members]]
        usual = bending if len(bending) else area.members
        carriers = usual if chosen is None else area.members[np.isin(area.members, chosen)]
        spanning = self.table.text("spanning", row).lower()
        if spanning == "both":
            start, end = self.geometry.coordinates[self.geometry.ends[carriers[0]]]
            plane = area.plane.with_y_along(end - start)  # in a regular floor, this makes the fewest trapezoids
        else:
            plane = area.plane.spanning("xyz".index(spanning), self.geometry.up or 0)

        if area.outline is None:
            network = self._enclosing(row, plane, carriers, np.union1d(usual, carriers), area.members)
            if network is None:
                raise not_flat() if is_level else Unreadable(f"its members enclose no panel; {_GIVE_OUTLINE}")
        else:
            corners = plane.flattened(area.outline)
            network = self._network(plane, carriers, np.stack([corners, np.roll(corners, -1, axis=0)], axis=1))
        try:
            return CarriedPlane(plane, carriers, TwoWay(network) if spanning == "both" else OneWay(network))
        except TangledBorderError:
            raise Unreadable("this outline crosses itself; list its corners in order, round the edge") from None
        except NoCarrierError as error:
            raise Unreadable(self._no_carrier(error, plane, spanning, chosen is not None)) from None

    def _enclosing(self, row: int, plane: SurfacePlane, carriers: Ints, framing: Ints, members: Ints) -> Network | None:
        """If the carriers enclose nothing, as joists do not, the `framing` marks the area; or else all `members`."""
        for enclosing in carriers, framing:
            network = self._network(plane, enclosing, None)
            if (network.panel != OUTSIDE).any():
                self._check_open_panels(row, network, enclosing)
                return network if enclosing is carriers else self._network(plane, carriers, network.border_of_panels())
        # Bars may be the chords beside a deck; but as braces they close only a part of a bay, and leave a notch.
        network = self._network(plane, members, None)
        has_notch = (network.turns[network.panel == OUTSIDE] > LEAST_CORNER).any()
        if has_notch or network.is_loose.any():
            return None
        return self._network(plane, carriers, network.border_of_panels())

    def _network(self, plane: SurfacePlane, members: Ints, border: Floats | None) -> Network:
        try:
            return Network(plane.flattened(self.geometry.coordinates[self.geometry.ends[members]]), border)
        except OverlapError as error:
            both = self._named(np.sort(members[list(error.carriers)]))
            raise Unreadable(
                f"{both} lie along each other, so either could carry the load; name the carriers under member"
            ) from None

    def _check_open_panels(self, row: int, network: Network, members: Ints) -> None:
        """Loose members on one line have no area between them."""
        loose = np.flatnonzero(network.is_loose)
        if not len(loose):
            return
        first = forward_sides(loose)[0]
        offsets = network.points[network.ends[loose]] - network.starts[first]
        if np.abs(cross(network.directions[first], offsets)).max() > self.finder.tolerance:
            names = self._named(members[distinct_values(network.carrier[loose])])
            self.report.add(
                OPEN_PANEL,
                self.table.place("surface", row),
                f"the load covers only closed panels, so there is none beside {names}; to load the whole surface, "
                f"{_GIVE_OUTLINE}",
            )

    def _no_carrier(self, error: NoCarrierError, plane: SurfacePlane, spanning: str, are_named: bool) -> str:
        where = f"an area of {self._area_text(error.area)}, around {self.finder.point_text(plane.raised(error.point))},"
        remedy = "name more carriers under member" if are_named else "add a beam there"
        if spanning == "both":
            return f"{where} is in no closed panel, so it finds no carrier; {remedy}, or let it span one way"
        return f"{where} finds no carrier on one side along {spanning}; {remedy}, or change spanning or the outline"

    def _add_notes(self, row: int, planes: list[CarriedPlane]) -> None:
        report = self.report
        place = self.table.place("surface", row)
        if len(planes) > 1:
            up = self.geometry.up or 0
            heights = listed([f"{carried.plane.origin[up]:g}" for carried in planes], 12)
            axis = "xyz"[up]
            report.add(SURFACE_LEVELS, place, f"this load is on each of {len(planes)} floors, at {axis} = {heights}")
        overhang = sum(carried.sharing.overhang for carried in planes)
        if overhang:
            text = f"an area of {self._area_text(overhang)} is beyond the carriers, and is taken for a cantilever"
            report.add(SURFACE_OVERHANG, place, text)

    def _area_text(self, area: float) -> str:
        length = self._values.units.labels.get("length")
        return f"{area:.4g} {length}^2" if length else f"{area:.4g}"

    def _named(self, members: Ints) -> str:
        return named("member", [self.geometry.members.names[member] for member in members.tolist()])
