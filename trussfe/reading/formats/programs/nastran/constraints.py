"""Single-point constraints: those of a grid's own PS field, and those of SPC cards."""

from collections.abc import Iterator
from typing import NamedTuple

from trussfe.reading.formats.programs.nastran.cards import Card
from trussfe.reading.formats.programs.nastran.grids import PS, GridPoint, Grids


class SinglePointConstraint(NamedTuple):
    value: float
    card: Card


Constraints = dict[tuple[str, int], SinglePointConstraint]  # by grid, and by component in its displacement system


class HeldGrid(NamedTuple):
    grid: GridPoint
    components: set[int]
    value: float  # of their displacement


def constraints_of(selection: Card | None, grids: Grids) -> Constraints:
    """The grids' own constraints, and those of the set that the command `selection` names."""
    found: Constraints = {}
    for grid in grids.all():
        for component in grid.card.components(PS):
            found[grid.id, component] = SinglePointConstraint(0.0, grid.card)
    if selection is None:
        return found
    for card in _selected_cards(selection, grids):
        held_grids = _held_by_spc1(card, grids) if card.name == "SPC1" else held_by_spc(card, grids)
        for grid, components, value in held_grids:
            for component in components:
                earlier = found.setdefault((grid.id, component), SinglePointConstraint(value, card))
                if earlier.value != value:
                    problem = f"gives component {component + 1} of grid {grid.id} another value"
                    raise card.refusal(f"{problem} than {earlier.card.place} does; keep one")
    return found


def held_by_spc(card: Card, grids: Grids) -> Iterator[HeldGrid]:
    """An SPC or an SPCD has a grid, its components and a value; and perhaps those of a second grid."""
    starts = [1, 4] if card.filled(4) else [1]
    for start in starts:
        yield HeldGrid(grids.at(card, start), _components(card, start + 1), card.real(start + 2))


def _held_by_spc1(card: Card, grids: Grids) -> Iterator[HeldGrid]:
    """It has the components, and then a list of grids or a range. Those in a range need not all exist."""
    components = _components(card, 1)
    if card.text(3) != "THRU":
        for field in card.filled(2):
            yield HeldGrid(grids.at(card, field), components, 0.0)
        return
    card.require_blank(5)
    wanted = range(card.integer(2), card.integer(4) + 1)
    known = grids.bulk.sets("grid")
    candidates = wanted if len(wanted) < len(known) else known  # either may be huge
    numbers = [number for number in candidates if number in wanted and number in known]
    if not numbers:
        raise card.refusal("has no grid between its two ids; correct them")
    for number in numbers:
        yield HeldGrid(grids.at(known[number][0], 0), components, 0.0)


def _selected_cards(selection: Card, grids: Grids) -> Iterator[Card]:
    """The cards of a set, with each SPCADD replaced by those of its sets."""
    cards = grids.bulk.named_by(selection, selection.integer(0), "constraint set")
    total = next((card for card in cards if card.name == "SPCADD"), None)
    for card in cards:
        if card.name != "SPCADD":
            if total:  # some NASTRANs would then drop this card
                raise card.refusal(f"has the id of the SPCADD at {total.place}; give that one an id of its own")
            yield card
            continue
        for number in dict.fromkeys(map(card.integer, card.filled(1))):
            for part in grids.bulk.named_by(card, number, "constraint set"):
                if part.name == "SPCADD":
                    raise card.refusal(f"names {part}, which is a sum of sets too; list its sets instead")
                yield part


def _components(card: Card, index: int) -> set[int]:
    components = card.components(index)
    if not components:
        raise card.misfit(index, "digits from 1 to 6")
    return components
