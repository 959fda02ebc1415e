"""The summary that begins `solve` and a report. As plain text, it fits on one screen whatever the model's size."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from trussfe.analysis.critical.normalised import is_normalised
from trussfe.analysis.critical.screen import NEAR
from trussfe.errors import counted, listed, named
from trussfe.model import Floats
from trussfe.output.document.blocks import Block, Document, Heading, Paragraph, Sheet, Status, Verdict
from trussfe.output.document.formats import format_named
from trussfe.output.document.numerals import quantity
from trussfe.output.document.prose import Prose, joined, say
from trussfe.output.pages.headlines import digits_right
from trussfe.output.pages.limit_sheets import percent_used
from trussfe.output.pages.sentences import NONLINEAR_ANALYSES, exactness, model_summary, units_and_signs
from trussfe.output.pages.sheets import case_sheets
from trussfe.output.pages.solve_data import in_numbers
from trussfe.output.pages.summary_sheets import (
    first_rows,
    forces_sheet,
    loaded_directions,
    supports_sheet,
    totals_sheet,
    worst_limits_sheet,
)
from trussfe.results.limit_check import LimitCheck
from trussfe.results.results import Results
from trussfe.studies.summary.summary import Summary

SCREEN = 50  # lines
LINES_AROUND_ROWS = 4  # of a table: a gap, its title, its header and a rule
_UNCHECKED_CRITICAL_LOAD = "critical-load-unchecked"


class RunFindings(NamedTuple):
    """What a run found beyond its results."""

    warnings: int = 0
    has_drifted: bool = False  # from the saved run of --expect


class CutSheet(NamedTuple):
    """A table that gives way when a screen is full."""

    rows: int
    least: int  # it gets so many before any other table gets more
    make: Callable[[int], Sheet]  # with at most so many rows

    @classmethod
    def of(cls, sheet: Sheet, least: int) -> CutSheet:
        return cls(sheet.rows, least, partial(first_rows, sheet))


def summary_blocks(summary: Summary, outcome: RunFindings, how_to_get_more: str) -> list[Block]:
    """At most `SCREEN` lines of plain text, with the model's title."""
    return [*_title(summary), *untitled_summary(summary, outcome, how_to_get_more)]


def untitled_summary(summary: Summary, outcome: RunFindings, how_to_get_more: str) -> list[Block]:
    lines = _scope(summary)
    if not isinstance(summary.results, Results) and summary.in_numbers:
        lines.append("This summary gives decimals, at the values in the model. The full tables are exact.")
    opening: list[Block] = [verdict(summary, outcome), *_steel_verdicts(summary), Paragraph(lines)]
    ending = Paragraph([*_movement_and_accuracy(summary), how_to_get_more])
    room = SCREEN - line_count([*_title(summary), *opening, ending])
    return [*opening, *fitted(list(_tables(summary)), room), ending]


def short_summary(summary: Summary, outcome: RunFindings, more_lines: Sequence[str]) -> Iterator[Block]:
    """For one case whose full tables follow on the same screen, and so need no extracts."""
    yield from _title(summary)
    yield verdict(summary, outcome)
    yield Paragraph([*_scope(summary), *more_lines, _totals_line(summary)])
    if summary.in_numbers and summary.in_numbers.limits:
        yield worst_limits_sheet(summary.in_numbers, summary.limits_worst_first)


def line_count(blocks: Iterable[Block]) -> int:
    """As plain text."""
    return sum(text.count("\n") for text in format_named("text").write(Document(blocks)))


def fitted(tables: list[CutSheet], room: int) -> list[Sheet]:
    """In `room` lines. Each gets its least rows, and then they take turns at what is left."""
    room -= LINES_AROUND_ROWS * len(tables)
    rows = [0] * len(tables)
    for goals in [min(table.least, table.rows) for table in tables], [table.rows for table in tables]:
        while room > 0 and rows != goals:
            for number, goal in enumerate(goals):
                if room > 0 and rows[number] < goal:
                    rows[number] += 1
                    room -= 1
    return [table.make(count) for table, count in zip(tables, rows, strict=True) if count]


def verdict(summary: Summary, outcome: RunFindings) -> Verdict:
    checks = summary.results.limits
    status: Status = "good" if all(check.ok for check in checks) else "bad"
    sentences = _limit_counts(checks)
    checked = [checks[number] for number in summary.limits_worst_first if not checks[number].not_checked]
    if checked and not checked[0].unstable:
        sentences += _worst_use(checked[0])
    if summary.gaps.steel:
        sentences.append(f"{summary.gaps.steel.capitalize()} is not checked.")
    collapse = _collapse(summary)
    if collapse:
        status = "bad"
        sentences.insert(0, collapse)
    if outcome.has_drifted:
        status = "bad"
        sentences.insert(0, "The results DIFFER from the saved run.")
    if outcome.warnings and status == "good":
        status = "wary"
    sentences.append(f"{counted(outcome.warnings, 'warning')}." if outcome.warnings else "No warnings.")
    return Verdict(" ".join(sentences), status)


def _steel_verdicts(summary: Summary) -> Iterator[Verdict]:
    if summary.design:
        from trussfe.output.pages.steel_page import steel_verdict

        verdict = steel_verdict(summary.design)
        yield verdict._replace(text=f"{summary.design.code}: {verdict.text}")


def _collapse(summary: Summary) -> str:
    """The sentence on the worst case that the structure cannot reach; empty if there is none."""
    results = summary.results
    if not isinstance(results, Results) or not results.collapses:
        return ""
    case, words = next(iter(results.collapses.items()))
    name = results.model.cases[case].name
    where = "its loads" if name == "default" else name
    return f"UNSTABLE: the structure {words} under {where}."


def _limit_counts(checks: Sequence[LimitCheck]) -> list[str]:
    if not checks:
        return ["Solved. The model sets no limits."]
    unchecked = sum(bool(check.not_checked) for check in checks)
    broken = sum(not check.ok for check in checks) - unchecked
    sentences = []
    if broken:
        sentences.append(f"Limits BROKEN: {broken} of {len(checks)}.")
    if unchecked:
        sentences.append(f"Limits NOT CHECKED: {unchecked} of {len(checks)}.")
    unstable = sum(bool(check.unstable) for check in checks)
    if unstable:
        sentences.append(f"Limits met only by results that it cannot reach: {unstable} of {len(checks)}.")
    return sentences or [f"Limits met: {len(checks)} of {len(checks)}."]


def _worst_use(check: LimitCheck) -> list[str]:
    if check.ratio is None:
        return []
    where = "" if check.case in (None, "default") else f" in {check.case}"
    return [f"Worst use: {percent_used(check):.1f}%, of the limit on {check.of}{where}."]


def _title(summary: Summary) -> Iterator[Heading]:
    if summary.model.title:
        yield Heading(summary.model.title, 1)


def _scope(summary: Summary) -> list[str]:
    """What was not checked, and then what was analysed, and how."""
    results = summary.results
    geometry = in_numbers(results).system.geometry
    lines = [*_not_checked(summary), _size(summary), _analysis(summary), *units_and_signs(geometry)]
    if not isinstance(results, Results):
        lines.append(exactness(results.response.field))
    return lines


def _not_checked(summary: Summary) -> Iterator[str]:
    unchecked = [check for check in summary.results.limits if check.not_checked]
    if unchecked:
        others = f" ({len(unchecked) - 1} more could not be either)" if len(unchecked) > 1 else ""
        yield f"Not checked: the limit on {unchecked[0].of}{others}: {unchecked[0].not_checked}"
    gaps = summary.gaps
    if gaps.steel:
        code = summary.model.steel.code
        yield f"To check the steel to {code}, run `trussfe design`, or add the limit {{of: utilisation, max: 1}}."
    if gaps.without_limit:
        yield f"Not checked, as no limit is set: {', '.join(gaps.without_limit)}."
    yield f"Never checked: {', '.join(gaps.beyond_trussfe)}."
    results = summary.results
    uncarried = [results.cases[case] for case in summary.selection.cases if not results.carried[case]]
    if uncarried:
        yield f"Not checked, as the structure cannot carry it alone: {named('case', uncarried, 3)}."


def _size(summary: Summary) -> str:
    cases = summary.model.cases
    shown = cases.typed()
    if len(shown) == 1 and not cases.varying():
        return model_summary(summary.model)
    combinations = cases.combinations(shown)
    varying = summary.model.varying
    counts = {
        "load case": len(shown) - len(combinations) - len(varying.cases),
        "moving case": len(varying.moving_cases),
        "seismic case": len(varying.seismic_cases),
        "combination": len(combinations),
    }
    parts = [counted(count, noun) for noun, count in counts.items() if count]
    return f"{model_summary(summary.model)} It has {listed(parts)}."


def _analysis(summary: Summary) -> str:
    if summary.model.analysis in NONLINEAR_ANALYSES:
        analysis = NONLINEAR_ANALYSES[summary.model.analysis]
    elif summary.in_numbers and summary.in_numbers.solution.by_statics:
        analysis = "First-order analysis, by statics alone."
    else:
        analysis = "First-order elastic analysis."
    return f"{analysis} {_critical_factor(summary)}".strip()


def _critical_factor(summary: Summary) -> str:
    lowest = summary.critical_factor
    if lowest:
        what = "Lowest critical factor in the limited cases" if lowest.is_of_limit else "Lowest critical factor"
        bound = " or less" if lowest.is_bound else ""
        where = "" if lowest.case in ("", "default") else f", in {lowest.case}"
        if lowest.snaps:
            return f"{what}: about {lowest.factor:.2g}{where}, by snapping through."
        return f"{what}: {lowest.factor:.3g}{bound}{where}."
    results = summary.in_numbers
    model = summary.model
    if results is None or results.solution.by_statics or model.dimension == 1:
        return ""
    if np.isnan(model.members.EIz[model.members.is_bar & (model.members.only != 1)]).any():
        return "No critical factor is known, as bars have no I."
    if is_normalised(results.solution):  # its stiffnesses are units, and not values
        return ""
    is_unchecked = any(message.code == _UNCHECKED_CRITICAL_LOAD for message in results.solution.messages)
    if model.analysis != "first-order" or is_unchecked or not summary.selection.cases:
        return "`trussfe buckle` finds the critical factor."
    if model.cases.varying():
        left_out = "moving loads" if model.varying.moving else "earthquakes"
        return f"No critical factor under {NEAR:g} was found, but {left_out} are left out."
    return f"No critical factor under {NEAR:g} was found."


def _movement_and_accuracy(summary: Summary) -> list[str]:
    sentences = []
    movement = summary.movement
    if movement:
        value = quantity(movement.value, summary.model.units.label(movement.direction))
        where = "" if movement.case == "default" else f" in {movement.case}"
        sentences.append(f"Largest joint movement: {movement.direction} = {value} at {movement.node}{where}.")
    results = summary.results
    if isinstance(results, Results):
        carried = [case for case in summary.selection.cases if results.carried[case]]
        if carried:
            sentences.append(f"About {digits_right(results.errors[carried].max())} digits are right.")
    return [" ".join(sentences)] if sentences else []


def _totals_line(summary: Summary) -> Prose:
    totals = summary.totals
    unit = summary.model.units.label("fx")

    def components(values: Floats) -> Prose:
        parts = []
        for column in loaded_directions(totals):
            part = say("{} = {}", totals.forces[column], values[0, column])
            parts.append(say("{} {}", part, unit) if unit else part)
        return joined(", ", parts)

    return say("Total load: {}. Total reaction: {}.", components(totals.loads), components(totals.reactions))


def _tables(summary: Summary) -> Iterator[CutSheet]:
    model = summary.model
    if summary.in_numbers and summary.in_numbers.limits:
        failed = sum(not check.ok for check in summary.in_numbers.limits)
        sheet = worst_limits_sheet(summary.in_numbers, summary.limits_worst_first)
        yield CutSheet.of(sheet, least=max(failed, 5))
    if isinstance(summary.results, Results) and model.cases.seismic(summary.selection.varying):
        from trussfe.output.pages.seismic_sheets import earthquakes_sheet

        yield CutSheet.of(earthquakes_sheet(summary.results), least=3)
    forces = summary.forces
    if forces.rows:
        make = partial(forces_sheet, model, forces, summary.cases_for_strength)
        yield CutSheet(len(forces.rows), least=7, make=make)
    if summary.in_numbers is None:
        yield from _formulas(summary)
    if summary.selection.cases:
        typed = model.cases.typed(summary.selection.cases)
        load_cases = len(typed) - len(model.cases.combinations(typed))
        yield CutSheet.of(totals_sheet(model, summary.totals), least=max(min(load_cases, 6), 1))
    if summary.supports:
        rows = summary.supports
        yield CutSheet(len(rows), least=2, make=lambda count: supports_sheet(model, rows[:count]))


def _formulas(summary: Summary) -> Iterator[CutSheet]:
    """The symbols' values decide what governs, so these are the main tables of the first case in the envelope."""
    results = summary.results
    assert not isinstance(results, Results)
    case = summary.selection.enveloped[0]
    for name in "reactions", "forces", "end_forces":
        for sheet in case_sheets(results.response, name, case):
            if len(results.cases) > 1:
                sheet = sheet._replace(title=f"{sheet.title}, in {results.cases[case]}")
            yield CutSheet.of(sheet, least=4)
