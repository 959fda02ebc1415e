"""What the case control selects: the one set of constraints, the load cases, and their combinations."""

from collections.abc import Iterator

from trussfe.errors import listed
from trussfe.messages import MessageKind, Place
from trussfe.reading.formats.programs.nastran.bulk import Bulk
from trussfe.reading.formats.programs.nastran.cards import Card
from trussfe.reading.formats.programs.nastran.constraints import Constraints, constraints_of
from trussfe.reading.formats.programs.nastran.control import Control, Subcase
from trussfe.reading.formats.programs.nastran.elements import Elements
from trussfe.reading.formats.programs.nastran.loads import SubcaseLoads
from trussfe.reading.formats.programs.nastran.unused import REMOVE_IT
from trussfe.reading.formats.programs.rows import MAX_ROWS, Row
from trussfe.reading.tables.report import Report, refusal

UNUSED_SET = MessageKind(
    "nastran-unused-set", "note", "No subcase selects a set, such as one of loads or constraints, so it is not applied."
)
NO_CASE_CONTROL = MessageKind(
    "nastran-no-case-control", "note", "A deck selects no set, so all constraints apply and each load set is a case."
)


class Subcases:
    def __init__(self, control: Control, elements: Elements, report: Report) -> None:
        self.bulk = elements.bulk
        self.grids = elements.grids
        self.subcases = control.subcases or _every_set(self.bulk, report)
        self._sets: dict[int, Constraints] = {}
        self.constraints = self._constraints(self.subcases[0])
        self.cases: list[SubcaseLoads] = []
        room = MAX_ROWS
        for subcase in self.subcases:
            if subcase.is_combination:
                continue
            constraints = self._constraints(subcase)
            if constraints.keys() != self.constraints.keys():
                problem = f"subcase {subcase.id} has other supports (SPC) than subcase {self.subcases[0].id}"
                raise refusal(subcase.place, f"{problem}, but a model has only one set; give each a deck of its own")
            if control.is_static(subcase):
                case = SubcaseLoads(subcase, constraints, elements, room)
                self.cases.append(case)
                room = case.room
        static = [subcase for subcase in self.subcases if control.is_static(subcase)]
        self._note_unused("load set", "LOAD", static, report)
        self._note_unused("constraint set", "SPC", self.subcases, report)
        self._note_other_sets(report)

    def _constraints(self, subcase: Subcase) -> Constraints:
        selection = subcase.commands.get("SPC")
        number = selection.integer(0) if selection else 0
        if number not in self._sets:
            self._sets[number] = constraints_of(selection, self.grids)
        return self._sets[number]

    def combinations(self) -> Iterator[tuple[Place, Row]]:
        """The rows of the table of combinations. SUBSEQ has a factor for each of the subcases above it."""
        above: list[Subcase] = []
        for subcase in self.subcases:
            if not subcase.is_combination:
                above.append(subcase)
                continue
            sequence = subcase.commands.get("SUBSEQ")
            if sequence is None or len(sequence.fields) != len(above):
                problem = f"SUBCOM {subcase.id} needs a SUBSEQ with a factor for each subcase above it"
                raise refusal(subcase.place, problem)
            for field, case in enumerate(above):
                factor = sequence.real(field, None)
                if factor:
                    yield sequence.place, {"id": subcase.id, "case": case.id, "factor": factor}

    def _note_unused(self, family: str, command: str, subcases: list[Subcase], report: Report) -> None:
        used = {subcase.commands[command].integer(0) for subcase in subcases if command in subcase.commands}
        sets = _outermost(self.bulk, family)
        unused = [number for number in sets if number not in used]
        if unused:
            numbers = listed([str(number) for number in unused])
            subject = "subcase" if len(subcases) == len(self.subcases) else "static subcase"
            message = f"no {subject} selects {family} {numbers}, so it is not applied"
            report.add(UNUSED_SET, sets[unused[0]].place, message)

    def _note_other_sets(self, report: Report) -> None:
        sets = self.bulk.other_sets
        if sets:
            first = next(iter(sets.values()))
            report.add(UNUSED_SET, first.place, f"no subcase selects {listed(list(sets))}, so it is not applied")


def _outermost(bulk: Bulk, family: str) -> dict[int, Card]:
    """The first card of each set that is no part of a LOAD or an SPCADD."""
    parts: set[int] = set()
    for cards in bulk.sets(family).values():
        for card in cards:
            parts.update(_sets_added_by(card))
    return {number: cards[0] for number, cards in bulk.sets(family).items() if number not in parts}


def _sets_added_by(card: Card) -> list[int]:
    if card.name == "SPCADD":
        return [card.integer(field) for field in card.filled(1)]
    if card.name == "LOAD":  # it has a factor before each set
        return [card.integer(field) for field in range(3, len(card.fields), 2) if card.text(field)]
    return []


def _every_set(bulk: Bulk, report: Report) -> list[Subcase]:
    """The subcases of a deck that selects nothing, such as a file of bulk data alone."""
    if bulk.other_sets:
        card = next(iter(bulk.other_sets.values()))
        raise card.refusal(f"counts, since no case control selects a set, but trussfe cannot apply it; {REMOVE_IT}")
    loads = _outermost(bulk, "load set")
    constraints = list(_outermost(bulk, "constraint set").values())
    if len(constraints) > 1:
        remedy = f"choose one by writing 'SPC = {constraints[0].text(0)}' and 'LOAD = ...' above a line BEGIN BULK"
        raise constraints[1].refusal(f"is a second set of constraints, and no case control selects one; {remedy}")
    cards = [*loads.values(), *constraints]
    if cards:
        message = "no case control selects a set, so the constraints all apply, and each load set is a case"
        report.add(NO_CASE_CONTROL, cards[0].place, message)
    common = {"SPC": constraints[0]} if constraints else {}
    if not loads:
        return [Subcase("1", bulk.all("grid")[0].place, commands=common)]
    return [Subcase(str(number), card.place, commands=common | {"LOAD": card}) for number, card in loads.items()]
