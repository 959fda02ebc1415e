"""The page of `trussfe solve`, whether its numbers are floats or exact."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from trussfe.errors import listed
from trussfe.output.document.blocks import Block, Heading, Paragraph
from trussfe.output.pages.headlines import headlines
from trussfe.output.pages.limit_sheets import limits_sheet
from trussfe.output.pages.sentences import (
    case_title,
    conventions,
    exactness,
    moving_lines,
    page_opening,
)
from trussfe.output.pages.sheets import case_sheets, envelope_sheets, weights_sheet
from trussfe.output.pages.solve_data import as_shown, in_numbers
from trussfe.results.results import Results
from trussfe.results.tables import CASE_TABLES, Selection

if TYPE_CHECKING:
    from trussfe.results.exact.response import ExactResponse
    from trussfe.results.exact.results import ExactResults


MOST_TERMINAL_ROWS = 3000
MOST_TERMINAL_CASES = 10
_HOW_TO_GET_MORE = (
    "The full tables are too long for a terminal. To get them all, add -o FILE or a pipe.",
    "To see a part, add --table NAME, such as --table envelope, and perhaps --case NAME.",
)


def solve_page(
    results: Results | ExactResults, selection: Selection, narrowed: bool, terminal: bool = False
) -> Iterator[Block]:
    """`narrowed` if the tables were asked for by name. A terminal is spared the long tables that were not."""
    shown = as_shown(results)
    abridged = terminal and not narrowed and _is_too_long(shown, selection)
    yield from _opening(shown)
    has_too_many_cases = abridged and len(selection.cases) > MOST_TERMINAL_CASES
    if selection.case_tables and not has_too_many_cases:
        for case in selection.cases:
            yield from _case(shown, selection, case, narrowed, abridged)
    if "envelope" in selection.tables and (narrowed or selection.has_range):
        yield from _envelope(shown, selection, narrowed, abridged)
    weights = weights_sheet(shown) if "weights" in selection.tables else None
    if weights is not None:
        yield weights
    if "limits" in selection.tables and results.limits:
        yield limits_sheet(in_numbers(results))
        if not isinstance(shown, Results) and shown.model.symbols:
            yield Paragraph(["The limits are checked at the values that the symbols have."])
    if abridged:
        yield Paragraph(_HOW_TO_GET_MORE)


def _rows_of_a_case(results: Results | ExactResponse) -> int:
    return len(results.node_ids) + len(results.model.members.ids)


def _is_too_long(results: Results | ExactResponse, selection: Selection) -> bool:
    """An exact answer has no headlines to stand in for its tables."""
    if selection.stations or not isinstance(results, Results):
        return False
    parts = len(selection.cases)
    if selection.moving:
        parts += 1  # their envelope
    return parts * _rows_of_a_case(results) > MOST_TERMINAL_ROWS


def _opening(results: Results | ExactResponse) -> Iterator[Block]:
    if isinstance(results, Results):
        lines = conventions(results.system.geometry)
    else:
        lines = [*conventions(results.floats.system.geometry), exactness(results.field)]
    return page_opening(results.model, lines)


def _case(
    results: Results | ExactResponse, selection: Selection, case: int, narrowed: bool, abridged: bool
) -> Iterator[Block]:
    model = results.model
    if model.cases.names != ["default"]:
        title = case_title(model, case, None if isinstance(results, Results) else results.field)
        yield Heading(f"{title} (second-order)" if model.second_order else title, 2)
    if isinstance(results, Results) and not results.carried[case]:
        yield Paragraph(headlines(results, case))
        return
    if not abridged:
        for name in selection.case_tables:
            yield from case_sheets(results, name, case, selection.stations, brief=not narrowed)
    if isinstance(results, Results) and not narrowed:
        yield Paragraph(headlines(results, case))


def _envelope(
    results: Results | ExactResponse, selection: Selection, narrowed: bool, abridged: bool
) -> Iterator[Block]:
    model = results.model
    yield Heading(f"Envelope of {listed([model.cases[case].name for case in selection.enveloped])}", 2)
    moving = [case for case in selection.enveloped if case in selection.moving]
    if moving:
        combinations = [f"{case_title(model, case)}." for case in model.cases.combinations(moving)]
        yield Paragraph([*combinations, *moving_lines(model)])
    tables = [name for name in CASE_TABLES if narrowed or name != "end_forces"]
    whole_structure = abridged and _rows_of_a_case(results) * len(model.dofs) > MOST_TERMINAL_ROWS
    yield from envelope_sheets(results, selection.enveloped, tables, whole_structure, brief=not narrowed)
