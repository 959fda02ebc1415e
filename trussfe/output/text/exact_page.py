"""What `trussfe solve --exact` prints, other than JSON."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from trussfe.errors import listed
from trussfe.numerics.exact.field import Field
from trussfe.numerics.exact.writing import inequality
from trussfe.output.document.exact_numerals import with_decimal
from trussfe.output.escaping import formula_cell
from trussfe.output.text.exact_sheets import Columns, exact_sheets, long, weights_sheet, wide
from trussfe.output.text.pages import Block, Lines, Sheet, Title, as_csv, names
from trussfe.output.text.sheets import limits_sheet
from trussfe.output.text.solve_page import conventions, data_tables, empty_tables, model_summary
from trussfe.results.exact.extremes import value_text
from trussfe.results.exact.response import ExactResponse
from trussfe.results.results import Results
from trussfe.results.tables import CASE_TABLES, Names, Selection


def exact_page(
    response: ExactResponse, checked: Results, selection: Selection, narrowed: bool, markdown: bool
) -> Iterator[Block]:
    """`checked` has the limits. `narrowed` if the tables were asked for by name."""
    model, spelt = response.model, partial(_spelt, cell=with_decimal)
    if model.title:
        yield Title(model.title, 1)
    yield Lines([model_summary(model), *conventions(response.floats.system.geometry), exactness(response.field)])
    for case in selection.cases if selection.case_tables else ():
        if response.cases != ["default"]:
            yield Title(_case_title(response, case), 2)
        for name in selection.case_tables:
            yield from map(spelt, exact_sheets(response, response.table(name, case, selection.stations), not narrowed))
    if "envelope" in selection.tables and (narrowed or selection.has_range):
        yield Title(f"Envelope of {listed([response.cases[case] for case in selection.enveloped])}", 2)
        for name in (name for name in CASE_TABLES if narrowed or name != "end_forces"):
            yield from map(spelt, exact_sheets(response, response.envelope(name, selection.enveloped), not narrowed))
    if "weights" in selection.tables and "weights" not in empty_tables(checked):
        yield spelt(weights_sheet(response, for_people=True))
    if "limits" in selection.tables and checked.limits:
        yield limits_sheet(checked)
        yield from [Lines(["The limits are checked at the values that the symbols have."])] * bool(model.symbols)


def exact_csv(response: ExactResponse, checked: Results, selection: Selection, narrowed: bool) -> Iterator[str]:
    """With the tables and the columns that it has in numbers."""
    tables = data_tables(checked, selection, narrowed)
    for place, name in enumerate(tables):
        if len(tables) > 1:
            yield "\n" * bool(place) + name + "\n"
        if name == "limits":
            yield from as_csv(limits_sheet(checked, for_people=False))
        for number, sheet in enumerate(_data_sheets(response, selection, name)):
            yield from as_csv(_spelt(sheet, _for_spreadsheets), header=not number)


def exactness(field: Field) -> str:
    """A sentence on the values of the symbols for which the answers are true."""
    if not field.symbols:
        return "The values are exact."
    assumed = listed([inequality(positive).text for positive in field.assumed], 40)
    return (
        f"The values are exact, for positive {listed(list(field.symbols), 40)}{f', where {assumed}' * bool(assumed)}."
    )


def _for_spreadsheets(value: Any) -> str:
    return formula_cell(value_text(value))


def _spelt(sheet: Sheet, cell: Callable[[Any], str]) -> Sheet:
    columns: Columns = [
        (
            header,
            own if isinstance(own, Names) else names([each if isinstance(each, str) else cell(each) for each in own]),
        )
        for header, own in sheet.columns
    ]
    return Sheet(sheet.title, columns)


def _data_sheets(response: ExactResponse, selection: Selection, name: str) -> Iterator[Sheet]:
    def under(header: str, label: str, columns: Columns) -> Sheet:
        return Sheet(name, [(header, names([label], Sheet(name, columns).rows)), *columns])

    if name == "weights":
        yield weights_sheet(response, for_people=False)
    elif name == "envelope":
        keys = [
            side + end for side in ("min", "max") for end in ("", "_at", "_case") if response.beam_ids or end != "_at"
        ]
        tables = (response.envelope(part, selection.enveloped) for part in CASE_TABLES)
        yield from (under("table", made.name, long(response, made, keys)) for made in tables if made.ids)
    elif name != "limits":
        for case in selection.cases:
            yield under("case", response.cases[case], wide(response, response.table(name, case, selection.stations)))


def _case_title(response: ExactResponse, case: int) -> str:
    loads, field = response.model.loads, response.field
    if case < len(loads.cases):
        return f"Case {loads.cases[case]}"
    factors = zip(field.array(loads.factors[case - len(loads.cases)]), loads.cases, strict=True)
    texts = [(field.written(factor).text, name) for factor, name in factors if factor]
    terms = " + ".join(f"({text}) {name}" if " " in text or "/" in text else f"{text} {name}" for text, name in texts)
    return f"Combination {loads.names[case]} = {terms.replace('+ -', '- ') or 0}"
