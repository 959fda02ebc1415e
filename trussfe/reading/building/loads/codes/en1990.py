"""EN 1990, with its recommended values."""

from collections.abc import Iterator
from typing import NamedTuple

from trussfe.reading.building.loads.codes.rules import CodeAction, CodeRule, LoadCase


class Psi(NamedTuple):
    """The shares of a variable load that are its combination value, its frequent and its quasi-permanent one."""

    psi0: float
    psi1: float
    psi2: float


# Table A1.1, and Table A2.2 for a footbridge.
PSI = {
    "live": Psi(0.7, 0.5, 0.3),  # categories A and B: homes and offices
    "crowd": Psi(0.7, 0.7, 0.6),  # C: where people gather
    "storage": Psi(1.0, 0.9, 0.8),  # E
    "roof": Psi(0.0, 0.0, 0.0),  # H
    "traffic": Psi(0.4, 0.4, 0.0),
    "snow": Psi(0.5, 0.2, 0.0),  # below 1,000 m
    "wind": Psi(0.6, 0.2, 0.0),
    "temperature": Psi(0.6, 0.5, 0.0),
}
FAVOURABLE = 1.0  # the factor on dead load that helps


class PartialFactors(NamedTuple):
    """Table A1.2(B)."""

    gamma_G: float = 1.35
    gamma_Q: float = 1.5
    xi: float = 0.85


def rules(cases: list[LoadCase], equation: str, factors: PartialFactors) -> Iterator[CodeRule]:
    """`equation` is 6.10 or 6.10ab."""
    variable = [case for case in cases if case.kind in PSI]
    gamma_G, gamma_Q, xi = factors
    if equation == "6.10":
        for dead in (gamma_G, FAVOURABLE):
            yield from _with_each_leading("ULS", dead, gamma_Q, variable)
    else:
        for dead in (gamma_G, FAVOURABLE):  # 6.10a
            yield CodeRule("ULS", dead, [_accompanying(variable, gamma_Q, "psi0")])
        for dead in (xi * gamma_G, FAVOURABLE):  # 6.10b
            yield from _with_each_leading("ULS", dead, gamma_Q, variable)

    earthquake = CodeAction({case.name: 1.0 for case in cases if case.kind == "seismic"}, leads=True)
    yield CodeRule("ULS", 1.0, [earthquake, _accompanying(variable, 1.0, "psi2")])  # 6.12b

    yield from _with_each_leading("SLS", 1.0, 1.0, variable)  # 6.14b, the characteristic combination


def _with_each_leading(limit_state: str, dead: float, gamma: float, variable: list[LoadCase]) -> Iterator[CodeRule]:
    """The dead load alone, and then each kind of load at its full value, with the others at psi0."""
    yield CodeRule(limit_state, dead, [])
    for kind in PSI:
        leading = CodeAction({case.name: gamma for case in variable if case.kind == kind}, leads=True)
        others = [case for case in variable if case.kind != kind]
        yield CodeRule(limit_state, dead, [leading, _accompanying(others, gamma, "psi0")])


def _accompanying(cases: list[LoadCase], gamma: float, psi: str) -> CodeAction:
    return CodeAction({case.name: gamma * case.psi.get(psi, getattr(PSI[case.kind], psi)) for case in cases})
