"""The page of `trussfe seek`, and its CSV."""

import shlex
from collections.abc import Iterator

import numpy as np

from trussfe.errors import listed
from trussfe.output.document.blocks import Block, Columns, Paragraph, Sheet, names
from trussfe.output.document.csv_table import csv_table
from trussfe.output.document.numerals import formula
from trussfe.output.pages.layouts import with_unit
from trussfe.output.pages.sentences import page_opening
from trussfe.studies.inverse.answer import Answer


def answer_page(answer: Answer) -> Iterator[Block]:
    yield from page_opening(answer.model)
    if not answer.found:
        yield Paragraph(["No answer was found."])
        return
    yield _answer_sheet(answer)
    if answer.assumptions:
        yield Paragraph([f"This is for {listed([each.text for each in answer.assumptions], 20)}."])
    if answer.outcomes:
        yield _confirmation_sheet(answer)
        yield Paragraph([f"For all the results, run `trussfe solve` with {_set_options(answer)}"])
    else:
        yield Paragraph(["A full solve confirms this, at trial values of the symbols."])


def answer_csv(answer: Answer) -> Iterator[str]:
    """It has no rows if there is no answer."""
    parameters = list(answer.parameters)
    columns: Columns = [
        ("parameter", names(parameters)),
        ("value", np.array([answer.numbers.get(name, np.nan) for name in parameters])),
        ("unit", names([answer.units[name] for name in parameters])),
    ]
    if answer.formulas:  # without the brackets, a spreadsheet would take -P for a formula, and 1/2 for a date
        columns.append(("exact", names([f"({each.python})" for each in answer.formulas.values()])))
    return csv_table(columns)


def _answer_sheet(answer: Answer) -> Sheet:
    columns: Columns = [("parameter", names([with_unit(name, unit) for name, unit in answer.units.items()]))]
    if answer.formulas:
        columns.append(("exact", names([formula(each.text, each.tex) for each in answer.formulas.values()])))
    if answer.numbers:
        columns.append(("value", np.array(list(answer.numbers.values()), dtype=float)))
    if not answer.model.unvalued:
        columns.append(("in the model", np.array(list(answer.starts.values()), dtype=float)))
    return Sheet("Answer", columns)


def _confirmation_sheet(answer: Answer) -> Sheet:
    model = answer.model
    title = "Confirmed by a full solve"
    if model.analysis != "first-order":
        title = f"Confirmed by a full {model.analysis} solve"
    if answer.case is not None and len(model.cases.standing()) > 1:
        title += f", in case {answer.case}"
    columns: Columns = [
        ("target", names([with_unit(outcome.of, outcome.unit) for outcome in answer.outcomes])),
        ("wanted", np.array([outcome.wanted for outcome in answer.outcomes])),
        ("value", np.array([outcome.value for outcome in answer.outcomes])),
    ]
    return Sheet(title, columns)


def _set_options(answer: Answer) -> str:
    """The options that give a model these values, to every digit."""
    options = []
    for name, value in answer.numbers.items():
        digits = repr(value).removesuffix(".0")
        unit = answer.units[name].removeprefix("1")  # 1/m is typed as /m
        options.append(f"--set {shlex.quote(f'{name}={digits} {unit}'.strip())}")
    return " ".join(options)
