"""Rods, beams and rigid elements, as members between nodes."""

import re
from collections import defaultdict
from collections.abc import Set
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from trussfe.model import Floats
from trussfe.reading.formats.programs.nastran.bulk import Bulk
from trussfe.reading.formats.programs.nastran.cards import Card
from trussfe.reading.formats.programs.nastran.fields import name_if_given
from trussfe.reading.formats.programs.nastran.grids import (
    ROTATIONS,
    TRANSLATIONS,
    GridPoint,
    Grids,
    axes_from,
    same_components,
)
from trussfe.reading.formats.programs.nastran.properties import PROPERTY_CARDS, ElementProperty, read_property

DETOUR = 0.01  # of the shortest member at the grids

# The fields of a CBAR or a CBEAM.
PID = 1
GA = 2
GB = 3
ORIENTATION = 4  # a vector in three fields, or a grid in one
OFFT = 7  # the systems of that vector and of the two offsets
PA = 8  # the pin flags
PB = 9
WA = 10  # the offsets, in three fields each
WB = 13
SA = 16  # the warping points
SB = 17


class _BendingPlane(NamedTuple):
    """Its components, in a beam's own axes."""

    shear: int
    moment: int


AXIAL = 0
TWIST = 3
PLANE_1 = _BendingPlane(shear=1, moment=5)
PLANE_2 = _BendingPlane(shear=2, moment=4)


@dataclass
class DeckMember:
    id: str
    card: Card
    ends: tuple[GridPoint, GridPoint]
    property: ElementProperty | None  # None if it is rigid
    axes: Floats | None = None  # None for a rod
    releases: tuple[Set[int], Set[int]] = (frozenset(), frozenset())  # at each end, in its own axes

    def chord(self) -> Floats:
        return self.ends[1].point - self.ends[0].point

    def length(self) -> float:
        return float(np.linalg.norm(self.chord()))

    def is_rod(self) -> bool:
        return self.axes is None

    def stiff_directions(self) -> Floats:
        """Unit vectors along which it resists the movement of an end, as rows."""
        if self.axes is None:
            return np.array([self.chord() / self.length()])
        at_start, at_end = self.releases
        at_either = at_start | at_end
        at_both = at_start & at_end
        is_stiff = [AXIAL not in at_either]
        for plane in (PLANE_1, PLANE_2):
            is_stiff.append(plane.shear not in at_either and plane.moment not in at_both)
        return self.axes[is_stiff]

    def stiff_turns(self, side: int) -> Floats:
        """Unit vectors about which it resists the turning of one end, as rows. `side` is 0 for its start."""
        here = self.releases[side]
        there = self.releases[1 - side]
        if self.axes is None:
            twists = self.property is not None and self.property.twists
            return self.stiff_directions() if twists else np.zeros((0, 3))
        is_stiff = [TWIST not in here | there]
        for plane in (PLANE_2, PLANE_1):  # they turn about y and z
            is_loose_beyond = plane.shear in here | there and plane.moment in there
            is_stiff.append(plane.moment not in here and not is_loose_beyond)
        return self.axes[is_stiff]

    def sides_without_torsion(self) -> list[int]:
        """Those of a beam that carries no torque at which it bends. 0 is its start."""
        if TWIST not in self.releases[0] | self.releases[1]:
            return []
        pin = {PLANE_1.moment, PLANE_2.moment}
        return [side for side in (0, 1) if not pin.issubset(self.releases[side])]


class Elements:
    def __init__(self, bulk: Bulk, grids: Grids) -> None:
        self.bulk = bulk
        self.grids = grids
        self.members: dict[str, DeckMember] = {}
        self.offsets: dict[tuple[str, ...], GridPoint] = {}  # the nodes that are added, by their grid and their place
        self.properties: dict[Card, ElementProperty] = {}
        self._meeting: dict[str, list[DeckMember]] = defaultdict(list)  # by node
        self.round_off = 1e-12 * float(np.abs([grid.point for grid in grids.all()]).max(initial=0))
        for card in bulk.all("element"):
            if card.name in ("CBAR", "CBEAM"):
                self._add_beam(card)
            else:
                self._add_rod(card)
        for card in bulk.all("rigid element"):
            self._add_rigid(card)

    def offset(self, grid: GridPoint, vector: Floats, card: Card, name: str) -> GridPoint:
        """A node beside the grid, on a rigid link. Elements with the same offset share it."""
        if not np.abs(vector).max() > self.round_off:
            return grid
        point = grid.point + vector
        key = (grid.id, *(f"{value + 0.0:.9g}" for value in point))
        if key not in self.offsets:
            node = GridPoint(name, point, card)
            self.offsets[key] = node
            self._add(DeckMember(name, card, (grid, node), None, _any_axes(vector, np.eye(3))))
        return self.offsets[key]

    def _add(self, member: DeckMember) -> None:
        if not member.chord().any():
            grids = " and ".join(end.id for end in member.ends)
            remedy = "correct its grids, or replace it with an RBE2 if it is a joint"
            raise member.card.refusal(f"has no length, since grids {grids} are at one point; {remedy}")
        self.members[member.id] = member
        for end in member.ends:
            self._meeting[end.id].append(member)

    def _property(self, element: Card) -> ElementProperty:
        card = element
        if element.name != "CONROD":
            number = element.integer(PID, blank=element.integer(0))
            card = self.bulk.named_by(element, number, "property")[0]
            if card.name not in PROPERTY_CARDS[element.name]:
                raise element.refusal(f"names {card}, but needs a {PROPERTY_CARDS[element.name][0]}; correct the id")
        if card not in self.properties:
            self.properties[card] = read_property(card, self.bulk)
        return self.properties[card]

    def _add_rod(self, card: Card) -> None:
        property = self._property(card)
        if not property.section.A:
            raise property.card.refusal("has no area; give it one")
        name = str(card.integer(0))
        first = 1 if card.name == "CONROD" else 2  # a CONROD has no PID before its grids
        ends = (self.grids.at(card, first), self.grids.at(card, first + 1))
        self._add(DeckMember(name, card, ends, property))

    def _add_beam(self, card: Card) -> None:
        defaults = "BAROR" if card.name == "CBAR" else "BEAMOR"
        card = self.bulk.with_defaults(card, defaults, [PID], [ORIENTATION, ORIENTATION + 1, ORIENTATION + 2], [OFFT])
        if card.integer(SA, 0) or card.integer(SB, 0):
            raise card.refusal("has warping points, SA or SB, which trussfe cannot represent; remove them")
        name = str(card.integer(0))
        property = self._property(card)
        systems = card.text(OFFT) or "GGG"
        if not re.fullmatch("[GB][GOE]{2}", systems):
            raise card.misfit(OFFT, "a code such as GGG")
        start = self.grids.at(card, GA)
        end = self.grids.at(card, GB)
        orientation = self._orientation(card, start, systems[0])
        if card.filled(WA):
            chord = end.point - start.point
            axes = self.grids.axes(start) if systems[1] == "G" else _beam_axes(card, chord, orientation)
            start = self.offset(start, card.vector(WA) @ axes, card, f"{name}A")
            axes = self.grids.axes(end) if systems[2] == "G" else _beam_axes(card, chord, orientation)
            end = self.offset(end, card.vector(WB) @ axes, card, f"{name}B")
        member = DeckMember(name, card, (start, end), property, releases=_releases(card, property))
        self._add(member)  # first, as it has no axes without a length
        member.axes = _beam_axes(card, member.chord(), orientation)

    def _orientation(self, card: Card, start: GridPoint, system: str) -> Floats:
        """A beam's orientation vector, in the basic system."""
        names_a_grid = card.is_integer(ORIENTATION) and not (card.text(ORIENTATION + 1) or card.text(ORIENTATION + 2))
        if names_a_grid:
            return self.grids.at(card, ORIENTATION).point - start.point
        if system == "B":
            return card.vector(ORIENTATION)
        return card.vector(ORIENTATION) @ self.grids.axes(start)

    def _add_rigid(self, card: Card) -> None:
        """An RBE2 has its independent grid, the components that follow it, and the dependent grids.

        Each of those gets a link, which is released there in the components that do not follow.
        """
        centre = self.grids.at(card, 1)
        tied = card.components(2)
        free = (TRANSLATIONS | ROTATIONS) - tied
        fields = self._dependent_fields(card)
        if not fields or not tied:
            raise card.refusal("needs its components and at least one dependent grid; add them")
        grids = [self.grids.at(card, field) for field in fields]
        at_centre = {grid.id for grid in [centre, *grids] if np.abs(grid.point - centre.point).max() <= self.round_off}
        chords = self._chords_from(sorted(at_centre))
        for grid in grids:
            name = f"{card.integer(0)}-{grid.id}"
            ends = (centre, grid)
            if grid.id in at_centre:
                ends = self._detour(card, centre, grid, free, chords)
            link = DeckMember(name, card, ends, None)
            self._add(link)
            link.axes = _any_axes(link.chord(), self.grids.axes(grid))
            released = same_components(free, self.grids.axes(grid), link.axes)
            if released is None:
                problem = f"ties only components {card.text(2)} of grid {grid.id}, and they are skew to the link"
                raise card.refusal(f"{problem}; trussfe can tie 123 or 123456 in any direction")
            link.releases = (set(), released)

    def _dependent_fields(self, card: Card) -> list[int]:
        """Those of an RBE2's grids. After them may come its thermal expansion, and then a temperature."""
        fields = card.filled(3)
        first_real = next((field for field in fields[-2:] if "." in card.text(field)), None)
        # No material doubles its length with one degree, so a larger number is a grid that was typed with a point.
        if first_real is None or abs(card.real(first_real)) >= 1 or card.is_integer(fields[-1]):
            return fields
        name_if_given(card, range(first_real, first_real + 1), "thermal expansion", self.bulk.unused)
        return [field for field in fields if field < first_real]

    def _chords_from(self, nodes: list[str]) -> list[Floats]:
        """Those of the rods and beams at these nodes, each pointing away. With none, any chord gives a scale."""
        chords = []
        for node in nodes:
            for member in self._meeting[node]:
                if member.property:
                    chords.append(member.chord() if member.ends[0].id == node else -member.chord())
        return chords or [next(iter(self.members.values())).chord()]

    def _has_only_rods(self, grid: GridPoint) -> bool:
        members = self._meeting[grid.id]
        return bool(members) and all(member.is_rod() for member in members)

    def _detour(
        self, card: Card, centre: GridPoint, grid: GridPoint, free: Set[int], chords: list[Floats]
    ) -> tuple[GridPoint, GridPoint]:
        """The ends of a link between grids at one point. It needs a length, so it goes out to a node beside them.

        `chords` are those of the members there, which that node must not lie on.
        """
        if centre.id == grid.id:
            raise card.refusal(f"ties grid {grid.id} to itself; correct the id")
        if self._has_only_rods(centre) and self._has_only_rods(grid) and free == ROTATIONS:
            raise card.refusal(f"pins the rods at grid {centre.id} to those at grid {grid.id}; use one grid for both")
        # Along a direction that slides, the link has no axial force, and so no effect in second order.
        sliding = free & TRANSLATIONS
        sides = self.grids.axes(grid)[sorted(sliding or TRANSLATIONS)]
        sides = np.vstack([sides, -sides])
        lengths = np.linalg.norm(chords, axis=1)
        cosines = sides @ np.transpose(chords) / lengths
        clearest = sides[cosines.max(axis=1).argmin()]
        vector = DETOUR * lengths.min() * clearest
        name = f"{card.integer(0)}-{grid.id}A"
        if self._has_only_rods(centre):  # a rod would let the link spin
            return self.offset(grid, vector, card, name), centre
        return self.offset(centre, vector, card, name), grid


def _beam_axes(card: Card, chord: Floats, orientation: Floats) -> Floats:
    axes = axes_from(chord, orientation)
    if axes is None:
        raise card.refusal("needs an orientation vector that does not lie along it; give X1, X2 and X3, or G0")
    return axes


def _any_axes(chord: Floats, preferred: Floats) -> Floats:
    """Axes for a rigid link, turned towards whichever of the preferred ones is most across it."""
    axes = axes_from(chord, preferred[np.abs(preferred @ chord).argmin()])
    return preferred if axes is None else axes


def _releases(card: Card, property: ElementProperty) -> tuple[set[int], set[int]]:
    """The pin flags, and what the section has no stiffness for; but never so much that the beam itself is loose."""
    start = card.components(PA)
    end = card.components(PB)
    section = property.section
    for component, is_stiff in [(AXIAL, section.A > 0), (TWIST, property.twists)]:
        if not is_stiff or component in start & end:
            start.discard(component)
            end.add(component)
    for plane, inertia in [(PLANE_1, section.I1), (PLANE_2, section.I2)]:
        if not inertia:
            for released in (start, end):
                released.discard(plane.shear)
                released.add(plane.moment)
    return start, end
