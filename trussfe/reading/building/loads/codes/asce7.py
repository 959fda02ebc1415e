"""ASCE 7-22: the combinations for strength design (2.3) and for allowable stress design (2.4)."""

from collections.abc import Iterator
from typing import NamedTuple

from trussfe.reading.building.loads.codes.rules import CodeAction, CodeRule, LoadCase

SYMBOLS = {
    "live": "L",
    "crowd": "L",
    "storage": "L",
    "traffic": "L",
    "roof": "Lr",
    "snow": "S",
    "wind": "W",
    "temperature": "T",
    "seismic": "E",
}


class _TableLine(NamedTuple):
    dead: float
    leading: dict[str, float]  # each of these must act
    others: dict[str, float]


# Where the code says "or", there is a line for each choice. A line whose leading load is absent lies between others.
LRFD = [
    _TableLine(1.4, {}, {}),
    _TableLine(1.2, {"L": 1.6}, {"Lr": 0.5}),
    _TableLine(1.2, {"L": 1.6}, {"S": 0.3}),
    _TableLine(1.2, {"Lr": 1.6}, {"L": 1.0}),
    _TableLine(1.2, {"Lr": 1.6}, {"W": 0.5}),
    _TableLine(1.2, {"S": 1.0}, {"L": 1.0}),
    _TableLine(1.2, {"S": 1.0}, {"W": 0.5}),
    _TableLine(1.2, {"W": 1.0}, {"L": 1.0, "Lr": 0.5}),
    _TableLine(1.2, {"W": 1.0}, {"L": 1.0, "S": 0.3}),
    _TableLine(0.9, {}, {"W": 1.0}),
    _TableLine(1.2, {"E": 1.0}, {"L": 1.0, "S": 0.15}),
    _TableLine(0.9, {"E": 1.0}, {}),
    # The code's table has no line for temperature.
    _TableLine(1.2, {"T": 1.2}, {"L": 0.5}),
    _TableLine(1.2, {"L": 1.6, "T": 1.0}, {}),
]
# The code has no table for service. These lines of ASD have the whole dead load, and no earthquake.
SERVICE = [
    _TableLine(1.0, {}, {}),
    _TableLine(1.0, {"L": 1.0}, {}),
    _TableLine(1.0, {"Lr": 1.0}, {}),
    _TableLine(1.0, {"S": 0.7}, {}),
    _TableLine(1.0, {"L": 0.75, "Lr": 0.75}, {}),
    _TableLine(1.0, {"L": 0.75, "S": 0.75 * 0.7}, {}),
    _TableLine(1.0, {"W": 0.6}, {}),
    _TableLine(1.0, {"W": 0.75 * 0.6}, {"L": 0.75, "Lr": 0.75}),
    _TableLine(1.0, {"W": 0.75 * 0.6}, {"L": 0.75, "S": 0.75 * 0.7}),
    # As for LRFD, these two are not in the code's table.
    _TableLine(1.0, {"T": 1.0}, {}),
    _TableLine(1.0, {"L": 0.75, "T": 0.75}, {}),
]
ASD = [
    *SERVICE,
    _TableLine(0.6, {}, {"W": 0.6}),
    _TableLine(1.0, {"E": 0.7}, {}),
    _TableLine(1.0, {"E": 0.525}, {"L": 0.75, "S": 0.1}),
    _TableLine(0.6, {"E": 0.7}, {}),
]


def rules(cases: list[LoadCase], method: str) -> Iterator[CodeRule]:
    """`method` is LRFD or ASD."""
    for line in LRFD if method == "LRFD" else ASD:
        yield _rule("ULS", line, cases)
    for line in SERVICE:
        yield _rule("SLS", line, cases)


def _rule(limit_state: str, line: _TableLine, cases: list[LoadCase]) -> CodeRule:
    actions = []
    for symbol, factor in (line.leading | line.others).items():
        factors = {case.name: factor for case in cases if SYMBOLS.get(case.kind) == symbol}
        actions.append(CodeAction(factors, leads=symbol in line.leading))
    return CodeRule(limit_state, line.dead, actions)
