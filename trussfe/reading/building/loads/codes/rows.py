"""The combinations of a code, with their names, as rows of the table `combinations`."""

import numpy as np

from trussfe.messages import MessageKind
from trussfe.reading.building.loads.codes.choice import ChosenCode
from trussfe.reading.building.loads.codes.patterns import Terms, pattern_count, patterns
from trussfe.reading.building.loads.codes.rules import LoadCase
from trussfe.reading.tables.cells import from_texts
from trussfe.reading.tables.raw import RawColumn, RawTable, RowPlaces
from trussfe.reading.tables.report import Report, quoted

MOVING_LOADS_UPRIGHT = MessageKind(
    "moving-loads-upright", "note", "A combination leans, but its moving loads add nothing to the sideways forces."
)

MOST_COMBINATIONS = 10_000  # one that leans counts twice, as it brings a load case


def code_combinations(chosen: ChosenCode, cases: list[LoadCase], report: Report) -> dict[str, Terms]:
    """The terms of each, by its name. Two rules that give the same terms give one combination."""
    _check_count(chosen, cases, report)
    _check_names(chosen, cases, report)
    report.raise_problems()
    made = {}
    for rule in chosen.rules:
        for terms in filter(None, patterns(rule, cases)):
            variants = [terms]
            if rule.limit_state == "ULS" and chosen.leans:
                variants = [terms | {direction: share} for direction, share in chosen.leans]
            for variant in variants:
                made[_name(rule.limit_state, variant)] = variant
    return made


def _check_count(chosen: ChosenCode, cases: list[LoadCase], report: Report) -> None:
    count = 0
    for rule in chosen.rules:
        copies = 2 * len(chosen.leans) if rule.limit_state == "ULS" and chosen.leans else 1
        count += copies * pattern_count(rule, cases)
    if count > MOST_COMBINATIONS:
        size = f"about {count:,}" if count < 10**12 else "over a million million"
        made = "combinations and sway cases" if chosen.leans else "combinations"
        report.error(
            chosen.code.place,
            f"these cases would make {size} {made}, but the limit is {MOST_COMBINATIONS:,}; each case that may be "
            "absent doubles the count, so join some, or give those that never act together one word under exclusive",
        )


def _check_names(chosen: ChosenCode, cases: list[LoadCase], report: Report) -> None:
    for case in cases:
        if case.name in dict(chosen.leans):
            report.error(chosen.code.place, f"sway needs the name {quoted(case.name)}, which a case has; rename it")


def _name(limit_state: str, terms: Terms) -> str:
    """Such as `ULS 1.35 G + 1.5 S - 0.9 W1`."""
    words = [limit_state]
    for case, factor in terms.items():
        if factor < 0:
            words.append("-")
        elif len(words) > 1:
            words.append("+")
        words += [_factor_text(abs(factor)), case]
    return " ".join(words)


def _factor_text(factor: float) -> str:
    """Without the round-off of a product such as 1.5 * 0.6. A whole number has one decimal, as in a code."""
    return repr(float(f"{factor:.10g}"))


def as_rows(combinations: dict[str, Terms], place: str) -> RawTable:
    """One row for each term. All of them are at the `place` of the setting."""
    columns: dict[str, list[str]] = {"id": [], "case": [], "factor": []}
    for name, terms in combinations.items():
        columns["id"] += [name] * len(terms)
        columns["case"] += terms
        columns["factor"] += map(_factor_text, terms.values())
    places = RowPlaces.of_one(place).take(np.zeros(len(columns["id"]), int))
    fields = {name: RawColumn(from_texts(texts), places) for name, texts in columns.items()}
    return RawTable("combinations", fields, places)
