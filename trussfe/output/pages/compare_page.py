"""The page and the CSV of `trussfe compare`."""

from collections.abc import Iterator, Sequence
from math import isfinite, isnan, nan
from typing import Any, NamedTuple

import numpy as np

from trussfe.errors import counted
from trussfe.model import Floats, Units
from trussfe.output.document.blocks import Block, Columns, Heading, Paragraph, Sheet, Status, Verdict, names
from trussfe.output.document.csv_table import csv_table
from trussfe.output.document.numerals import quantity
from trussfe.output.pages.layouts import labelled
from trussfe.output.pages.limit_sheets import LEAST_BROKEN_PERCENT
from trussfe.output.pages.summary_page import SCREEN, CutSheet, fitted, line_count
from trussfe.studies.comparison.changes import LimitChange, ValueChange
from trussfe.studies.comparison.comparison import Differences, has_limit_changed, number_in
from trussfe.studies.comparison.snapshot import Snapshot

LONGEST_CELL = 40  # letters, of a changed row of the input
_NO_CHANGE = "The limits, the largest results, the extreme reactions and the weight are the same."
_HOW_TO_GET_MORE = "Some tables are cut. --all gives every row."


class _CsvRow(NamedTuple):
    part: str
    of: str
    where: str
    old: float | str
    new: float | str
    old_case: str = ""
    new_case: str = ""


def compare_page(found: Differences, every_row: bool = False) -> Iterator[Block]:
    """At most one screen of plain text, unless it is to have `every_row`."""
    opening: list[Block] = [_verdict(found), Paragraph(list(_outline(found)))]
    if found.new.title:
        opening.insert(0, Heading(f"Changes to {found.new.title}", 1))
    yield from opening
    tables = list(_tables(found, every_row))
    whole = [table.make(table.rows) for table in tables]
    if every_row or (sum(sheet.rows for sheet in whole) < SCREEN and line_count([*opening, *whole]) <= SCREEN):
        yield from whole
        return
    ending = Paragraph([_HOW_TO_GET_MORE], "quiet")
    yield from fitted(tables, SCREEN - line_count([*opening, ending]))
    yield ending


def compare_csv(found: Differences) -> Iterator[str]:
    """One table, with a row for each change of the input, each limit, each value and the weight."""
    yield ",".join(_CsvRow._fields) + "\n"
    for row in _csv_rows(found):
        cells: Columns = [("", names([cell]) if isinstance(cell, str) else np.array([cell])) for cell in row]
        yield from csv_table(cells, header=False)


def _csv_rows(found: Differences) -> Iterator[_CsvRow]:
    units = Units(found.new.units)
    for edit in found.inputs:
        yield _CsvRow("input", edit.table, edit.row, edit.old, edit.new)
    for limit in found.limits:
        old, new = limit
        place = _place(new or old or {})
        cases = _case(old), _case(new)
        name = labelled(limit.of, limit.of, units)
        yield _CsvRow("limits", name, place, number_in(old, "value"), number_in(new, "value"), *cases)
        yield _CsvRow("limits", f"{limit.of} ratio", place, number_in(old, "ratio"), number_in(new, "ratio"), *cases)
        yield _CsvRow("limits", f"{limit.of} verdict", place, _limit_verdict(old), _limit_verdict(new), *cases)
    for part, changes in ("largest", found.largest), ("reactions", found.reactions):
        for change in changes:
            was = change.old
            now = change.new
            yield _CsvRow(part, _result(change, units), now.id or was.id, was.value, now.value, was.case, now.case)
    yield _CsvRow("weight", labelled("weight", "N", units), "", found.old.weight, found.new.weight)


def _verdict(found: Differences) -> Verdict:
    if found.new.failure:
        return Verdict("The new model CANNOT BE SOLVED.", "bad")
    broken = [change for change in found.limits if change.new and not change.new["ok"]]
    newly_failing = [change for change in broken if _limit_verdict(change.old) != _limit_verdict(change.new)]
    newly_broken = [change for change in newly_failing if _limit_verdict(change.new) == "BROKEN"]
    mended = [change for change in found.limits if change.new and change.new["ok"] and _is_broken(change.old)]
    removed = [change for change in found.limits if change.new is None]
    failing = sum(not limit["ok"] for limit in found.new.limits)
    unstable = sum(bool(limit.get("unstable")) for limit in found.new.limits)
    sentences = []
    if unstable:
        sentences.append(
            f"The new model is UNSTABLE, and cannot reach the results that meet {counted(unstable, 'limit')}."
        )
    if found.old.failure:
        sentences.append("The old model cannot be solved, and the new one can.")
    if newly_broken:
        sentences.append(f"The change BREAKS {counted(len(newly_broken), 'limit')}.")
    if len(newly_failing) > len(newly_broken):
        sentences.append(f"The change leaves {counted(len(newly_failing) - len(newly_broken), 'limit')} NOT CHECKED.")
    if mended:
        sentences.append(f"The change mends {counted(len(mended), 'limit')}.")
    if removed:
        sentences.append(f"The change removes {counted(len(removed), 'limit')}.")
    if not sentences:
        sentences.append("The results have changed." if found.results_have_changed else _NO_CHANGE)
    if found.new.limits:
        sentences.append(f"Limits met: {len(found.new.limits) - failing - unstable} of {len(found.new.limits)}.")
    status: Status = "good"
    if failing or unstable:
        status = "bad"
    elif removed or found.new.warnings > found.old.warnings:
        status = "wary"
    return Verdict(" ".join(sentences), status)


def _is_broken(limit: dict[str, Any] | None) -> bool:
    return limit is not None and not limit["ok"]


def _outline(found: Differences) -> Iterator[str]:
    old = found.old
    new = found.new
    for word, side in ("Old", old), ("New", new):
        if side.failure:
            yield f"{word}: {side.failure.splitlines()[0]}"
    if not (old.failure or new.failure):
        if old.limits or new.limits:
            yield f"Worst use: {_worst_use(old)} before, {_worst_use(new)} now."
        if not (isnan(old.weight) and isnan(new.weight)):
            yield _weight(found)
        yield f"Warnings: {old.warnings} before, {new.warnings} now."
    if not found.has_whole_input:
        yield "Of the input, only the names of cases, nodes and members are compared: one side has no more."
    elif not found.inputs:
        yield "The input is the same."


def _worst_use(side: Snapshot) -> str:
    uses = [use for use in map(_percent, side.limits) if not isnan(use)]
    return f"{max(uses):.1f}%" if uses else "none"


def _weight(found: Differences) -> str:
    unit = found.new.units.get("force", "")
    was, now = (quantity(side.weight, unit) if isfinite(side.weight) else "unknown" for side in (found.old, found.new))
    if not found.weight_has_changed:
        return f"Weight: {now}, as before."
    [growth] = _growth(np.array([found.old.weight]), np.array([found.new.weight]))
    return f"Weight: {was} before, {now} now" + ("." if isnan(growth) else f" ({growth:+g}%).")


def _tables(found: Differences, every_row: bool) -> Iterator[CutSheet]:
    units = Units(found.new.units)
    if found.inputs:
        yield CutSheet.of(_input_sheet(found, every_row), least=8)
    if found.limits:
        yield CutSheet.of(_limits_sheet(found.limits, units), least=6)
    largest = [change for change in found.largest if change.has_changed]
    if largest:
        yield CutSheet.of(_values_sheet("Largest results that changed", largest, units), least=6)
    if found.reactions:
        yield CutSheet.of(_values_sheet("Reactions that changed most", found.reactions, units), least=4)


def _input_sheet(found: Differences, is_whole: bool) -> Sheet:
    def cell(text: str) -> str:
        return text if is_whole or len(text) <= LONGEST_CELL else text[: LONGEST_CELL - 3] + "..."

    columns: Columns = []
    for header, texts in zip(("table", "row", "old", "new"), zip(*found.inputs, strict=True), strict=True):
        columns.append((header, names([cell(text) for text in texts])))
    return Sheet("Changes in the input", columns)


def _limits_sheet(changes: Sequence[LimitChange], units: Units) -> Sheet:
    def importance(change: LimitChange) -> tuple[bool, bool, bool, float]:
        has_new_verdict = _limit_verdict(change.old) != _limit_verdict(change.new)
        return _is_broken(change.new), has_new_verdict, has_limit_changed(change), np.nan_to_num(_percent(change.new))

    changes = sorted(changes, key=importance, reverse=True)
    columns: Columns = [
        ("of", names([labelled(change.of, change.of, units) for change in changes])),
        ("old", np.array([number_in(change.old, "value") for change in changes])),
        ("new", np.array([number_in(change.new, "value") for change in changes])),
        ("old use [%]", np.array([_percent(change.old) for change in changes])),
        ("new use [%]", np.array([_percent(change.new) for change in changes])),
        ("where", names([_place(change.new or {}) for change in changes])),
        ("case", names([_case(change.new) for change in changes])),
        ("", names([_change_of_verdict(change) for change in changes])),
    ]
    return Sheet("Limits", columns, statuses=names(["bad" if _is_broken(each.new) else "good" for each in changes]))


def _percent(limit: dict[str, Any] | None) -> float:
    """Rounding never makes a broken limit look met."""
    ratio = number_in(limit, "ratio")
    if isnan(ratio):
        return nan
    percent = round(100 * max(ratio, 0.0), 1)
    return max(percent, LEAST_BROKEN_PERCENT) if _is_broken(limit) else percent


def _place(limit: dict[str, Any]) -> str:
    return " ".join(f"{subject} {limit[subject]}" for subject in ("node", "member", "spring") if subject in limit)


def _case(limit: dict[str, Any] | None) -> str:
    return str((limit or {}).get("case") or "")


def _limit_verdict(limit: dict[str, Any] | None) -> str:
    if limit is None:
        return ""
    if limit.get("not_checked"):
        return "NOT CHECKED"
    if limit.get("unstable"):
        return "UNSTABLE"
    return "ok" if limit["ok"] else "BROKEN"


def _change_of_verdict(change: LimitChange) -> str:
    was, now = map(_limit_verdict, change)
    if not now:
        return f"removed, was {was}"
    if not was:
        return f"{now}, a new limit"
    return now if was == now else f"{now}, was {was}"


def _values_sheet(title: str, changes: Sequence[ValueChange], units: Units) -> Sheet:
    old = np.array([change.old.value for change in changes])
    new = np.array([change.new.value for change in changes])
    columns: Columns = [
        ("result", names([_result(change, units) for change in changes])),
        ("old", old),
        ("new", new),
        ("change [%]", _growth(old, new)),
        ("where", names([change.new.id or change.old.id for change in changes])),
    ]
    cases = [change.new.case for change in changes]
    if set(cases) - {"default", ""}:
        columns.append(("case", names(cases)))
    return Sheet(title, columns)


def _result(change: ValueChange, units: Units) -> str:
    return labelled(f"{change.bound} {change.of}".strip(), change.of, units)


def _growth(old: Floats, new: Floats) -> Floats:
    """By how many percent each magnitude has grown. NaN where it was zero, or where its sign has changed."""
    is_comparable = (old != 0) & (old * new >= 0)
    ratios = np.divide(new, old, out=np.full(len(old), np.nan), where=is_comparable)
    return np.array([float(f"{percent:.3g}") for percent in (100 * (ratios - 1)).tolist()])
