"""What `trussfe seek` prints, other than JSON."""

import shlex
from collections.abc import Iterator

import numpy as np

from trussfe.errors import listed
from trussfe.output.document.numerals import formula
from trussfe.output.text.pages import Block, Lines, Sheet, Title, as_csv, names
from trussfe.output.text.solve_page import model_summary
from trussfe.results.tables import Column
from trussfe.studies.inverse.answer import Answer


def answer_page(answer: Answer, is_markdown: bool = False) -> Iterator[Block]:
    model = answer.model
    if model.title:
        yield Title(model.title, 1)
    yield Lines([model_summary(model)])
    if not answer.found:
        yield Lines(["No answer was found."])
        return
    labels = names([_labelled(name, unit) for name, unit in answer.units.items()])
    columns: list[tuple[str, Column]] = [("parameter", labels)]
    if formulas := answer.formulas.values():
        cells = [formula(each.text, each.tex) for each in formulas]
        columns.append(("exact", names(cells)))
    if answer.numbers:
        columns.append(("value", _column(answer.numbers)))
    if not model.unvalued:
        columns.append(("in the model", _column(answer.starts)))
    yield Sheet("Answer", columns)
    if answer.assumptions:
        yield Lines([f"This is for {listed([each.text for each in answer.assumptions], 20)}."])
    if answer.outcomes:
        yield from _confirmation(answer)
    else:
        yield Lines(["A full solve confirms this, at trial values of the symbols."])


def _confirmation(answer: Answer) -> Iterator[Block]:
    of, units, wanted, values, *_ = zip(*answer.outcomes, strict=True)
    analysis = "second-order solve" if answer.model.second_order else "solve"
    case = f", in case {answer.case}" * (answer.case is not None and len(answer.model.loads.names) > 1)
    results = names(list(map(_labelled, of, units)))
    yield Sheet(
        f"Confirmed by a full {analysis}{case}",
        [("target", results), ("wanted", np.array(wanted)), ("value", np.array(values))],
    )
    settings = (
        f"{name}={repr(value).removesuffix('.0')} {answer.units[name].removeprefix('1')}".strip()
        for name, value in answer.numbers.items()
    )
    options = " ".join(f"--set {shlex.quote(setting)}" for setting in settings)
    yield Lines([f"For all the results, run `trussfe solve` with {options}"])


def answer_csv(answer: Answer) -> Iterator[str]:
    """It has no rows if there is no answer."""
    found = list(answer.parameters)
    values = np.array([answer.numbers.get(name, np.nan) for name in found])
    units = names([answer.units[name] for name in found])
    columns: list[tuple[str, Column]] = [("parameter", names(found)), ("value", values), ("unit", units)]
    if answer.formulas:  # without the brackets, a spreadsheet would take -P for a formula, and 1/2 for a date
        columns.append(("exact", names([f"({each.python})" for each in answer.formulas.values()])))
    return as_csv(Sheet("", columns))


def _labelled(name: str, unit: str) -> str:
    return f"{name} [{unit}]" if unit else name


def _column(values: dict[str, float]) -> Column:
    return np.array(list(values.values()), dtype=float)
