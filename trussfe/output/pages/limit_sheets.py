"""The table of limits, for people and for a spreadsheet."""

from collections.abc import Sequence

import numpy as np

from trussfe.model import Floats
from trussfe.output.document.blocks import Columns, Sheet, good_or_bad, names
from trussfe.output.document.numerals import quantity
from trussfe.output.pages.layouts import labelled
from trussfe.results.limit_check import LimitCheck
from trussfe.results.results import Results
from trussfe.results.tables import ENDS, Names

LEAST_BROKEN_PERCENT = 100.1


def percent_used(check: LimitCheck) -> float:
    """Rounding never makes a broken limit look met. A limit that has no ratio has no percentage."""
    if check.ratio is None:
        return np.nan
    percent = round(100 * max(check.ratio, 0.0), 1)
    return percent if check.ok else max(percent, LEAST_BROKEN_PERCENT)


def limits_sheet(results: Results) -> Sheet:
    checks = results.limits
    columns: Columns = [("of", _results_limited(results))]
    for bound in "min", "max":
        values = _floats(checks, bound)
        if not np.isnan(values).all():
            columns.append((bound, values))
    columns.append(("value", _floats(checks, "value")))
    columns.append(("where", names([_place(check) for check in checks])))
    columns.append(("case", names([check.case or "" for check in checks])))
    columns += _positions(results)
    columns.append(("use [%]", np.array([percent_used(check) for check in checks])))
    columns.append(("", names([check.verdict for check in checks])))
    is_good = np.array([check.ok and not check.unstable for check in checks], dtype=bool)
    return Sheet("Limits", columns, statuses=good_or_bad(is_good))


def limit_columns(results: Results) -> Columns:
    """For a spreadsheet."""
    checks = results.limits
    columns: Columns = [
        ("of", _results_limited(results)),
        ("max", _floats(checks, "max")),
        ("value", _floats(checks, "value")),
        ("node", names([check.id if check.subject == "node" else "" for check in checks])),
        ("member", names([check.id if check.subject in ("member", "spring") else "" for check in checks])),
        (labelled("at", "x", results.model.units), _floats(checks, "at")),
        ("case", names([check.case or "" for check in checks])),
        ("ratio", _floats(checks, "ratio")),
        ("ok", names(["true" if check.ok else "false" for check in checks])),
        ("min", _floats(checks, "min")),
    ]
    for side, end in enumerate(ENDS):
        columns.append((f"span_{end}", names([check.span[side] if check.span else "" for check in checks])))
    columns += _positions(results)
    if any(check.not_checked for check in checks):
        columns.append(("not_checked", names([check.not_checked for check in checks])))
    if any(check.unstable for check in checks):
        columns.append(("unstable", names([check.unstable for check in checks])))
    return columns


def _floats(checks: Sequence[LimitCheck], field: str) -> Floats:
    """NaN where a check has no such value."""
    return np.array([getattr(check, field) for check in checks], dtype=float)


def _results_limited(results: Results) -> Names:
    return names([labelled(check.of, check.of, results.model.units) for check in results.limits])


def _positions(results: Results) -> Columns:
    """The column that only a model with moving loads has."""
    if not results.model.varying.moving:
        return []
    return [("position", names([check.position or "" for check in results.limits]))]


def _place(check: LimitCheck) -> str:
    if check.not_checked:
        return ""
    if check.movement:
        return f"structure, moving {check.movement}"
    if check.storey:
        return f"{check.storey}, at node {check.id}" if check.of == "storey_drift" else check.storey
    place = f"{check.subject} {check.id}"
    if check.at is not None:
        place += f" at {quantity(check.at)}"
    if check.span is not None:
        start, end = check.span
        place += f", span {start} to {end}"
    return place.strip()
