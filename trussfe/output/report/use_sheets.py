"""Each member's and each node's use of each of its limits."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from trussfe.output.document.blocks import Sheet, good_or_bad
from trussfe.output.figures.symbols.grades import percent
from trussfe.output.pages.layouts import labelled
from trussfe.output.report.columns import picked, sheet
from trussfe.results.results import Results
from trussfe.results.tables import Column, Names


def use_sheets(results: Results) -> Iterator[Sheet]:
    yield from _use_by(results, "member", results.model.members.ids)
    yield from _use_by(results, "node", results.model.nodes.ids)
    yield from _use_by(results, "spring", results.spring_ids)


def _use_by(results: Results, subject: str, ids: Sequence[str]) -> Iterator[Sheet]:
    model = results.model
    uses = [found for found in results.full_limit_uses if found.subject == subject]
    if not uses:
        return
    order = np.argsort(np.concatenate([found.items for found in uses]), kind="stable")

    def joined(field: str) -> Any:
        """One field of all the uses, with the rows of each member or node together."""
        return np.concatenate([getattr(found, field) for found in uses])[order]

    limits = [f"{number}: {labelled(limit.of, limit.of, model.units)}" for number, limit in enumerate(model.limits, 1)]
    limit_of_row = np.repeat([found.number for found in uses], [len(found.items) for found in uses])[order]
    ok = joined("ok")
    is_unstable = ok & np.array([bool(check.unstable) for check in results.limits])[limit_of_row]
    verdicts = np.select([~ok, ~joined("is_checked"), is_unstable], [0, 1, 2], 3)
    columns: dict[str, Column] = {
        "limit": Names(limits, limit_of_row),
        "min": joined("min"),
        "max": joined("max"),
        "value": joined("value"),
        labelled("at", "x", model.units): joined("at"),
        "case": picked(model.cases.names, joined("case")),
        "use [%]": percent(joined("use"), ok),
        "": Names(["BROKEN", "NOT CHECKED", "UNSTABLE", "ok"], verdicts),
    }
    for made in sheet(f"Use by {subject}", {subject: Names(ids, joined("items"))}, columns, "results"):
        yield made._replace(statuses=good_or_bad(verdicts == 3))
