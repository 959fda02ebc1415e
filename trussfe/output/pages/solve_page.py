"""The page of `trussfe solve`, whether its numbers are floats or exact."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING, Literal

from trussfe.output.document.blocks import Block, Heading, Paragraph
from trussfe.output.pages.headlines import headlines
from trussfe.output.pages.limit_sheets import limits_sheet
from trussfe.output.pages.sentences import (
    case_title,
    conventions,
    exactness,
    listed_cases,
    moving_lines,
    notes_on_tables,
    page_opening,
    seismic_lines,
)
from trussfe.output.pages.sheets import case_sheets, envelope_sheets, weights_sheet
from trussfe.output.pages.solve_data import as_shown, in_numbers
from trussfe.output.pages.summary_page import SCREEN, RunFindings, line_count, short_summary, summary_blocks
from trussfe.results.results import Results
from trussfe.results.tables import CASE_TABLES, Selection
from trussfe.studies.summary.summary import Summary

if TYPE_CHECKING:
    from trussfe.results.exact.response import ExactResponse
    from trussfe.results.exact.results import ExactResults

# What follows the summary: every table, none, or those of a model that is small enough for one screen.
Extent = Literal["all", "summary", "screen"]

_HOW_TO_GET_MORE = "For more, add --all, or --table NAME and perhaps --case NAME. `trussfe report` draws it all."
_AT_THE_VALUES = "The limits are checked at the values that the symbols have."


def solve_page(
    results: Results | ExactResults,
    selection: Selection,
    narrowed: bool,
    extent: Extent = "all",
    outcome: RunFindings | None = None,
) -> Iterator[Block]:
    """The summary, and then the tables. Tables that were asked for by name, and so `narrowed`, have no summary."""
    if narrowed:
        yield from opening(as_shown(results))
        yield from _tables(results, selection, narrowed)
        return
    summary = Summary(results, selection)
    outcome = outcome or RunFindings(len(results.model.warnings) + len(results.messages.warnings))
    if extent != "summary":
        page = _on_one_screen(summary, outcome, needs_headlines=extent == "all")
        if page:
            yield from page
            return
    if extent in ("summary", "screen"):
        yield from summary_blocks(summary, outcome, _HOW_TO_GET_MORE)
        return
    yield from summary_blocks(summary, outcome, "Every table follows. --summary leaves them out.")
    notes = notes_on_tables(in_numbers(results).system.geometry)
    if notes:
        yield Paragraph(notes)
    yield from _tables(results, selection, narrowed)


def _on_one_screen(summary: Summary, outcome: RunFindings, needs_headlines: bool) -> list[Block] | None:
    """A short summary and every table of a model with one case, if they fit. The headlines give way, if they may."""
    results = summary.results
    selection = summary.selection
    rows = len(results.node_ids) + len(results.model.members.ids)
    if len(selection.cases) != 1 or selection.varying or selection.stations or rows > SCREEN:
        return None
    shown = as_shown(results)
    [case] = selection.cases
    if not results.carried[case]:
        return None
    notes = notes_on_tables(in_numbers(results).system.geometry)
    if results.limits and _has_symbols(shown):
        notes.append(_AT_THE_VALUES)
    beginning = [*short_summary(summary, outcome, notes), *_case_tables(shown, selection, case, narrowed=False)]
    weights = weights_sheet(shown)
    ending = [weights] if weights else []
    bare = [*beginning, *ending]
    if line_count(bare) > SCREEN:
        return None
    whole = [*beginning, *_headlines(shown, case), *ending]
    return whole if needs_headlines or line_count(whole) <= SCREEN else bare


def opening(results: Results | ExactResponse) -> Iterator[Block]:
    if isinstance(results, Results):
        lines = conventions(results.system.geometry)
    else:
        lines = [*conventions(results.floats.system.geometry), exactness(results.field)]
    return page_opening(results.model, lines)


def _tables(results: Results | ExactResults, selection: Selection, narrowed: bool) -> Iterator[Block]:
    shown = as_shown(results)
    if selection.case_tables:
        for case in selection.cases:
            yield from _case_tables(shown, selection, case, narrowed)
            if not narrowed or not results.carried[case]:
                yield from _headlines(shown, case)
    if "envelope" in selection.tables and (narrowed or selection.has_range):
        yield from _envelope(shown, selection, narrowed)
    if "seismic" in selection.tables and isinstance(results, Results) and results.model.varying.earthquakes:
        from trussfe.output.pages.seismic_sheets import mode_sheets

        yield from mode_sheets(results)
    if "storeys" in selection.tables:
        from trussfe.output.pages.storey_sheets import storey_blocks

        yield from storey_blocks(in_numbers(results), [*selection.cases, *selection.varying])
    weights = weights_sheet(shown) if "weights" in selection.tables else None
    if weights is not None:
        yield weights
    if "limits" in selection.tables and results.limits:
        yield limits_sheet(in_numbers(results))
        if _has_symbols(shown):
            yield Paragraph([_AT_THE_VALUES])


def _has_symbols(results: Results | ExactResponse) -> bool:
    return not isinstance(results, Results) and bool(results.model.symbols)


def _case_tables(results: Results | ExactResponse, selection: Selection, case: int, narrowed: bool) -> Iterator[Block]:
    model = results.model
    if model.cases.names != ["default"]:
        title = case_title(model, case, None if isinstance(results, Results) else results.field)
        yield Heading(title if model.analysis == "first-order" else f"{title} ({model.analysis})", 2)
    if isinstance(results, Results) and not results.carried[case]:
        return
    for name in selection.case_tables:
        yield from case_sheets(results, name, case, selection.stations, brief=not narrowed)


def _headlines(results: Results | ExactResponse, case: int) -> Iterator[Block]:
    if isinstance(results, Results):
        yield Paragraph(headlines(results, case))


def _envelope(results: Results | ExactResponse, selection: Selection, narrowed: bool) -> Iterator[Block]:
    model = results.model
    yield Heading(f"Envelope of {listed_cases([model.cases[case].name for case in selection.enveloped])}", 2)
    varying = [case for case in selection.enveloped if case in selection.varying]
    if varying:
        combinations = [f"{case_title(model, case)}." for case in model.cases.combinations(varying)]
        yield Paragraph([*combinations, *moving_lines(model), *seismic_lines(model, varying)])
    tables = [name for name in CASE_TABLES if narrowed or name != "end_forces"]
    yield from envelope_sheets(results, selection.enveloped, tables, brief=not narrowed)
