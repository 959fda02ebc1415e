"""The loads of one subcase."""

import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trussfe.model import Floats
from trussfe.reading.formats.programs.nastran.cards import Card
from trussfe.reading.formats.programs.nastran.constraints import Constraints, SinglePointConstraint, held_by_spc
from trussfe.reading.formats.programs.nastran.control import Subcase
from trussfe.reading.formats.programs.nastran.elements import DeckMember, Elements
from trussfe.reading.formats.programs.nastran.grids import GridPoint
from trussfe.reading.formats.programs.rows import MAX_ROWS, Row
from trussfe.reading.formats.programs.vertical import Gravity, components

ROUNDING = 1e-4  # of a beam's length: a distance in a small field may pass its end by this much

# The fields of a PLOAD1.
EID = 1
TYPE = 2  # F or M, then an axis, then E if that is the element's own
SCALE = 3  # LE for lengths or FR for fractions, then PR if it is projected
X1 = 4
P1 = 5
X2 = 6
P2 = 7


class GridLoad(NamedTuple):
    card: Card  # a FORCE or a MOMENT
    grid: GridPoint
    vector: Floats


class BeamLoad(NamedTuple):
    card: Card
    member: DeckMember
    row: Row

    def direction(self) -> Floats:
        """That of its force, or the axis of its moment."""
        kind = self.card.text(TYPE)
        axes = np.eye(3)
        if kind.endswith("E") and self.member.axes is not None:
            axes = self.member.axes
        return axes["XYZ".index(kind[1])]

    def direction_at_ends(self) -> Floats:
        """That of the forces which it passes to the beam's ends."""
        if self.card.text(TYPE).startswith("F"):
            return self.direction()
        return np.cross(self.direction(), self.member.chord())


class SubcaseLoads:
    """`constraints` are those of the subcase's SPC set."""

    def __init__(self, subcase: Subcase, constraints: Constraints, elements: Elements, room: int) -> None:
        self.id = subcase.id
        self.place = subcase.place
        self.elements = elements
        self.grids = elements.grids
        self.constraints = constraints
        self.movements = {key: constraint for key, constraint in constraints.items() if constraint.value}
        self.at_grids: list[GridLoad] = []
        self.on_beams: list[BeamLoad] = []
        self.gravities: list[Gravity] = []
        self.room = room  # for more loads, in all the subcases together
        if "LOAD" in subcase.commands:
            for card, factor in self._selected(subcase.commands["LOAD"]):
                self._add(card, factor)

    def rows(self) -> Iterator[tuple[Card, Row]]:
        """The loads at grids and on beams."""
        for card, grid, vector in self.at_grids:
            letter = "f" if card.name == "FORCE" else "m"
            yield card, {"node": grid.id, **components(letter, vector)}
        for load in self.on_beams:
            yield load.card, load.row

    def forces_at_nodes(self) -> Iterator[tuple[str, Floats]]:
        """Each node that a force reaches, with the direction of that force."""
        for card, grid, vector in self.at_grids:
            if card.name == "FORCE" and vector.any():
                yield grid.id, vector
        for load in self.on_beams:
            direction = load.direction_at_ends()
            if direction.any():
                for end in load.member.ends:
                    yield end.id, direction

    def moments_at_nodes(self) -> Iterator[tuple[str, Floats]]:
        """Each node that an applied moment may reach, with the axis of that moment."""
        for card, grid, vector in self.at_grids:
            if card.name == "MOMENT" and vector.any():
                yield grid.id, vector
        for load in self.on_beams:
            if load.card.text(TYPE).startswith("M"):
                for end in load.member.ends:
                    yield end.id, load.direction()

    def _selected(self, selection: Card) -> Iterator[tuple[Card, float]]:
        """The cards of a set, each with its factor."""
        cards = self.elements.bulk.named_by(selection, selection.integer(0), "load set")
        total = next((card for card in cards if card.name == "LOAD"), None)
        others = [card for card in cards if card is not total]
        for card in others:
            if total and card.name != "SPCD":
                raise card.refusal(f"has the id of the LOAD at {total.place}; give that one an id of its own")
        for card in others:
            yield card, 1.0
        if total:
            yield from self._parts(total)

    def _parts(self, total: Card) -> Iterator[tuple[Card, float]]:
        """A LOAD has an overall factor, and then pairs of a factor and a set."""
        for field in range(2, len(total.fields), 2):
            if total.text(field) or total.text(field + 1):
                factor = total.real(1, None) * total.real(field, None)
                for card in self.elements.bulk.named_by(total, total.integer(field + 1), "load set"):
                    yield card, factor

    def _add(self, card: Card, factor: float) -> None:
        self.room -= 1
        if self.room < 0:
            raise card.refusal(f"brings the subcases to more than {MAX_ROWS:,} loads; split the deck up")
        if card.name in ("FORCE", "MOMENT"):
            self._add_at_grid(card, factor)
        elif card.name == "PLOAD1":
            self._add_on_beam(card, factor)
        elif card.name == "GRAV":
            self._add_gravity(card, factor)
        elif card.name == "SPCD":
            self._add_movements(card, factor)
        elif card.name == "LOAD":
            raise card.refusal("is a part of another LOAD; list its sets there instead")
        else:
            remedy = "it reads FORCE, MOMENT, PLOAD1, GRAV and SPCD, so give the load as one of those"
            raise card.refusal(f"is a load of subcase {self.id} that trussfe cannot apply; {remedy}")

    def _add_at_grid(self, card: Card, factor: float) -> None:
        """The card has a grid, a system, a scale and a vector."""
        grid = self.grids.at(card, 1)
        vector = factor * card.real(3, None) * card.vector(4)
        axes = self.grids.system(card, 2).axes_at(grid.point)
        self.at_grids.append(GridLoad(card, grid, vector @ axes))

    def _add_gravity(self, card: Card, factor: float) -> None:
        """The card has a system, a scale and a vector."""
        system = self.grids.system(card, 1)
        if system.kind != "R":
            raise card.refusal("needs a rectangular coordinate system; give its direction in one")
        vector = factor * card.real(2, None) * card.vector(3) @ system.axes
        if vector.any():
            self.gravities.append(Gravity(self.id, vector, card.place, factor))

    def _add_movements(self, card: Card, factor: float) -> None:
        """An SPCD replaces the value of an SPC, and adds to that of another SPCD."""
        for grid, held, value in held_by_spc(card, self.grids):
            for component in held:
                key = (grid.id, component)
                if key not in self.constraints:
                    raise card.refusal(f"moves grid {grid.id} in a component that is free; add an SPC for it")
                earlier = self.movements.get(key)
                before = earlier.value if earlier and earlier.card.name == "SPCD" else 0.0
                self.movements[key] = SinglePointConstraint(before + factor * value, card)

    def _add_on_beam(self, card: Card, factor: float) -> None:
        element = self.elements.bulk.named_by(card, card.integer(EID), "element")[0]
        if element.name not in ("CBAR", "CBEAM"):
            raise card.refusal(f"names {element}, but acts only on a CBAR or a CBEAM; load its grids instead")
        member = self.elements.members[str(element.integer(0))]
        self.on_beams.append(BeamLoad(card, member, _beam_load_row(card, member, factor)))


def _beam_load_row(card: Card, member: DeckMember, factor: float) -> Row:
    kind = card.text(TYPE)
    scale = card.text(SCALE)
    if not re.fullmatch("[FM][XYZ]E?", kind):
        raise card.misfit(TYPE, "a type such as FY or FYE")
    if scale not in ("LE", "FR", "LEPR", "FRPR"):
        raise card.misfit(SCALE, "LE, FR, LEPR or FRPR")
    length = member.length()
    start = _distance(card.real(X1), scale, length)
    stop = _distance(card.real(X2, blank=card.real(X1)), scale, length)
    is_local = kind.endswith("E")
    row: Row = {"member": member.id, "axes": "local" if is_local else "global"}
    if start == stop:
        repeats_p1 = card.text(X2) and card.real(P2) == card.real(P1)
        if card.real(P2) and not repeats_p1:
            raise card.refusal("acts at one point, so its P2 would be lost; give X2 to spread it, or remove P2")
        return row | {"at": start, kind[:2].lower(): factor * card.real(P1)}

    is_moment = kind.startswith("M")
    if scale.endswith("PR") and not is_local:
        if is_moment:
            raise card.refusal("projects a moment, which trussfe cannot do; give it per length of beam, with LE or FR")
        row["axes"] = "projected"
    name = ("wm" if is_moment else "w") + kind[1].lower()
    first = factor * card.real(P1)
    last = factor * card.real(P2, None)
    return row | {"from": start, "to": stop, name: first, f"{name}_end": last}


def _distance(x: float, scale: str, length: float) -> float:
    """From the start of a beam."""
    if scale.startswith("FR"):
        x *= length
    return length if 0 < x - length < ROUNDING * length else x
