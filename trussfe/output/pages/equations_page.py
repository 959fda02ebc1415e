"""`solve --table equations`, as a page, as JSON and as CSV."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from trussfe.model import FORMAT
from trussfe.output.document.blocks import Block, Columns, Heading, Listing, Paragraph, names
from trussfe.output.document.csv_table import csv_table
from trussfe.output.document.numerals import Value, coefficient_of, is_negative, summand
from trussfe.output.document.prose import Prose, say
from trussfe.output.pages.layouts import labelled
from trussfe.output.pages.sentences import case_title
from trussfe.output.pages.solve_data import as_shown
from trussfe.output.pages.solve_page import opening
from trussfe.results.results import Results
from trussfe.studies.equations import equations

if TYPE_CHECKING:
    from trussfe.results.exact.results import ExactResults

_VARIABLES = "xstξ"  # the first that is no symbol of the model stands for the distance


def equations_page(results: Results | ExactResults, cases: Sequence[int]) -> Iterator[Block]:
    model = results.model
    variable = next((letter for letter in _VARIABLES if letter not in model.symbols), "ζ")
    unit = model.units.label("x")
    lines = [f"{variable} is the distance from the start of the member{f', in {unit}' if unit else ''}."]
    if not isinstance(results, Results) and model.symbols:
        lines.append("Where symbols give the places of loads, the formulas hold for the order that is shown.")
    shown = as_shown(results)
    yield from opening(shown)
    yield Paragraph(lines)
    for case in cases:
        if model.cases.names != ["default"]:
            yield Heading(case_title(model, case, None if isinstance(shown, Results) else shown.field), 2)
        if not results.carried[case]:
            yield Paragraph(["The structure cannot carry this case alone, so it has no results of its own."])
        for member, pieces in equations(results, case).items():
            for piece in pieces:
                lead = say(f"Member {{}}, for ${{}} < {variable} < {{}}$:", member, piece.start, piece.end)
                formulas = [
                    _equation(name, variable, terms, model.units.label(name))
                    for name, terms in piece.coefficients.items()
                ]
                yield Listing(formulas, lead=lead)


def _equation(name: str, variable: str, terms: Sequence[Value], unit: str) -> Prose:
    template = ""
    numerals = []
    for power, term in enumerate(terms):
        if term == 0:
            continue
        is_minus = is_negative(term)
        size = -term if is_minus else term
        if template:
            template += " - " if is_minus else " + "
        elif is_minus:
            template = "-"
        if power == 0:
            template += "{}"
            numerals.append(summand(size))
            continue
        if size != 1:
            template += "{} "
            numerals.append(coefficient_of(size))
        template += variable if power == 1 else f"{variable}^{power}"
    equation = say(f"${name}({variable}) = {template or 0}$", *numerals)
    return say("{}  [{}]", equation, unit) if unit else equation


def equations_document(results: Results | ExactResults, cases: Sequence[int]) -> dict[str, Any]:
    """The JSON, without the messages. It begins as that of `solve` does."""
    model = results.model
    tree: dict[str, Any] = {"format": FORMAT, "title": model.title, "units": dict(model.units.labels)}
    tree |= results.json_heading()
    tree["cases"] = {}
    for case in cases:
        by_member: dict[str, list[dict[str, Any]]] = {}
        for member, pieces in equations(results, case).items():
            by_member[member] = []
            for piece in pieces:
                row: dict[str, Any] = {"from": results.json_value(piece.start), "to": results.json_value(piece.end)}
                row |= {name: list(map(results.json_value, terms)) for name, terms in piece.coefficients.items()}
                by_member[member].append(row)
        tree["cases"][results.cases[case]] = {"equations": by_member}
    return tree


def equations_csv(results: Results | ExactResults, cases: Sequence[int]) -> Iterator[str]:
    """A row for each term that is not zero, and one for a result that is zero throughout."""
    units = results.model.units
    rows = []
    for case in cases:
        for member, pieces in equations(results, case).items():
            for piece in pieces:
                for name, terms in piece.coefficients.items():
                    texts = results.cases[case], member, labelled(name, name, units)
                    for power, term in enumerate(terms):
                        if term != 0 or len(terms) == 1:
                            rows.append((*texts, str(power), piece.start, piece.end, term))
    columns: Columns = []
    for place, header in enumerate(["case", "member", "result", "power"]):
        columns.append((header, names([row[place] for row in rows])))
    number_type = float if isinstance(results, Results) else object
    for place, header in enumerate([labelled("from", "x", units), labelled("to", "x", units), "coefficient"], 4):
        columns.append((header, np.array([row[place] for row in rows], dtype=number_type)))
    return csv_table(columns)
