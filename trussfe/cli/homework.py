"""The two parts of `trussfe solve` that are for checking a hand calculation: --answer, and the table of equations."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from trussfe.messages import Messages
from trussfe.output.document.blocks import Block, Verdict
from trussfe.output.document.numerals import quantity
from trussfe.output.export.gates import Gate
from trussfe.output.formats import Printout
from trussfe.output.pages.equations_page import equations_csv, equations_document, equations_page
from trussfe.output.pages.solve_data import in_numbers, table_notes
from trussfe.results.results import Results
from trussfe.results.tables import Selection
from trussfe.studies.equations import EQUATIONS
from trussfe.studies.own_answer import CheckedAnswer, check_answer, only_case

if TYPE_CHECKING:
    from trussfe.results.exact.results import ExactResults


def answer_gates(results: Results | ExactResults, chosen: list[int], answers: Sequence[str]) -> list[Gate]:
    """One for each --answer."""
    case = only_case(results.model, chosen)
    floats = in_numbers(results)
    has_symbols = not isinstance(results, Results) and results.in_numbers is None
    checked = [check_answer(floats, case, text, has_symbols) for text in answers]
    return [Gate(f"answer {answer.result}", answer.is_right, _sentence(answer)) for answer in checked]


def with_answers(printout: Printout, gates: Sequence[Gate], alone: bool) -> Printout:
    """The page begins with the verdict on each answer. If they stand `alone`, it gives no other result away."""

    def page() -> Iterator[Block]:
        for gate in gates:
            yield Verdict(gate.message, "good" if gate.ok else "bad")
        if not alone:
            yield from printout.page()

    return printout._replace(page=page)


def _sentence(answer: CheckedAnswer) -> str:
    words = f"{answer.result} = {answer.typed} is {'right' if answer.is_right else 'WRONG'}."
    if answer.value is not None:
        words += f" trussfe gets {quantity(answer.value, answer.unit)}."
    if answer.cause:
        words += f" A likely cause: {answer.cause}."
    return words


def equations_printout(results: Results | ExactResults, chosen: list[int], messages: Messages) -> Printout:
    EQUATIONS.require(results.model)
    # The stations are empty, or lack a case, for the same reasons.
    selection = Selection.of(results, chosen, ["stations"])
    for note in table_notes(results, selection, ["stations"]):
        messages.add(note.kind, note.text.replace("stations", "equations", 1))
    return Printout(
        page=lambda: equations_page(results, selection.cases),
        json=lambda: equations_document(results, selection.cases),
        csv=lambda: equations_csv(results, selection.cases),
    )
