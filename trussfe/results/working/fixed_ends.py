"""The table of fixed-end forces that course notes have, applied to each load along a bending member.

Loads across a member are positive against its local axis, so that a downward load on a beam is positive. V is along
that axis, and M and the couple C turn local x towards it. `a` and `b` run from the two ends to the load's middle.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trussfe.elements.actions import AXIAL_FORCE, PLANES, TORQUE
from trussfe.results.working.arithmetic import Value
from trussfe.results.working.loading import WorkedLoading
from trussfe.results.working.matrices import Working
from trussfe.results.working.substitutions import Substitution, bending_planes, substituted

_SIGNS = np.array([1, -1, -1])  # from a load's local components to the table's
_PART_M1 = "w*c*(12*a*b**2 + c**2*(L - 3*b))/(12*L**2)"
_PART_M2 = "-w*c*(12*a**2*b + c**2*(L - 3*a))/(12*L**2)"
_CLAMPED = {
    "uniform": "M_1 = w*L**2/12; M_2 = -M_1; V_1 = w*L/2; V_2 = V_1",
    "linear": "M_1 = L**2*(3*w_1 + 2*w_2)/60; M_2 = -L**2*(2*w_1 + 3*w_2)/60; "
    "V_1 = L*(7*w_1 + 3*w_2)/20; V_2 = L*(3*w_1 + 7*w_2)/20",
    "part uniform": f"M_1 = {_PART_M1}; M_2 = {_PART_M2}; V_1 = (w*c*b + M_1 + M_2)/L; V_2 = w*c - V_1",
    "part linear": "w = (w_1 + w_2)/2; d = w_2 - w_1; "
    f"M_1 = {_PART_M1} + d*c**2*(20*b*(b - 2*a) + 3*c**2)/(240*L**2); "
    f"M_2 = {_PART_M2} - d*c**2*(20*a*(2*b - a) - 3*c**2)/(240*L**2); "
    "V_1 = (w*c*b - d*c**2/12 + M_1 + M_2)/L; V_2 = w*c - V_1",
    "central": "M_1 = P*L/8; M_2 = -M_1; V_1 = P/2; V_2 = V_1",
    "point": "M_1 = P*a*b**2/L**2; M_2 = -P*a**2*b/L**2; V_1 = P*b**2*(3*a + b)/L**3; V_2 = P*a**2*(a + 3*b)/L**3",
    "couple": "M_1 = C*b*(2*a - b)/L**2; M_2 = C*a*(2*b - a)/L**2; V_1 = 6*C*a*b/L**3; V_2 = -V_1",
    "uniform moment": "M_1 = 0*m; M_2 = M_1; V_1 = m; V_2 = -V_1",
    "spread moment": "m = (m_1 + m_2)/2; d = m_2 - m_1; "
    "M_1 = c*(m*(12*b*(2*a - b) - 3*c**2) + 2*d*c*(2*b - a))/(12*L**2); "
    "M_2 = c*(m*(12*a*(2*b - a) - 3*c**2) + 2*d*c*(b - 2*a))/(12*L**2); V_1 = (m*c + M_1 + M_2)/L; V_2 = -V_1",
}
# By the kind of load, and whether the start and the end are pinned.
_PINNED = {
    ("uniform", False, True): "M_1 = w*L**2/8; V_1 = 5*w*L/8; V_2 = 3*w*L/8",
    ("uniform", True, False): "M_2 = -w*L**2/8; V_1 = 3*w*L/8; V_2 = 5*w*L/8",
    ("uniform", True, True): "V_1 = w*L/2; V_2 = V_1",
    ("central", False, True): "M_1 = 3*P*L/16; V_1 = 11*P/16; V_2 = 5*P/16",
    ("central", True, False): "M_2 = -3*P*L/16; V_1 = 5*P/16; V_2 = 11*P/16",
    ("central", True, True): "V_1 = P/2; V_2 = V_1",
    ("point", True, True): "V_1 = P*b/L; V_2 = P*a/L",
}
# From the clamped values to those with a pin, for the other loads.
_RELEASING = {
    (False, True): "M_1 = M_1 - M_2/2; V_1 = V_1 - 3*M_2/(2*L); V_2 = V_2 + 3*M_2/(2*L)",
    (True, False): "M_2 = M_2 - M_1/2; V_1 = V_1 - 3*M_1/(2*L); V_2 = V_2 + 3*M_1/(2*L)",
    (True, True): "V_1 = V_1 - (M_1 + M_2)/L; V_2 = V_2 + (M_1 + M_2)/L",
}
# Forces along the axis, and torques, are shared by the lever rule. These loads are positive along local x.
_ALONG = {
    "uniform": "F_1 = -w*L/2; F_2 = F_1",
    "linear": "F_1 = -L*(2*w_1 + w_2)/6; F_2 = -L*(w_1 + 2*w_2)/6",
    "part uniform": "F_1 = -w*c*b/L; F_2 = -w*c*a/L",
    "part linear": "F_1 = -c*(6*b*(w_1 + w_2) - c*(w_2 - w_1))/(12*L); F_2 = -c*(w_1 + w_2)/2 - F_1",
    "central": "F_1 = -P/2; F_2 = F_1",
    "point": "F_1 = -P*b/L; F_2 = -P*a/L",
    "couple": "T_1 = -C*b/L; T_2 = -C*a/L",
    "uniform moment": "T_1 = -m*L/2; T_2 = T_1",
    "spread moment": "T_1 = -c*(6*b*(m_1 + m_2) - c*(m_2 - m_1))/(12*L); T_2 = -c*(m_1 + m_2)/2 - T_1",
}
TURNING_LOADS = ("couple", "uniform moment", "spread moment")


class FixedEnds(NamedTuple):
    """What joints that do not move put on a member, under one component of one load."""

    member: int
    kind: str  # a key of `_CLAMPED`
    axis: int  # the local axis that the end forces act along
    given: dict[str, Value]
    lines: list[Substitution]
    releasing: list[Substitution]  # if the lines are for clamped ends, and the member has a pin
    is_final: bool  # if not, the lines are for a clamped member that deforms only by bending, and this one differs


class _Load(NamedTuple):
    """One component of one load, as `FixedEnds` describes it."""

    member: int
    kind: str
    axis: int
    given: dict[str, Value]


def fixed_end_terms(loading: WorkedLoading) -> list[FixedEnds]:
    """Member by member."""
    loads = sorted(
        [*_spread(loading), *_spread_moments(loading), *_concentrated(loading)], key=lambda load: load.member
    )
    return [_along(loading.working, load) if load.axis == 0 else _across(loading.working, load) for load in loads]


def _spread(loading: WorkedLoading) -> Iterator[_Load]:
    loads = loading.spread_loads()
    agree = loading.working.arithmetic.agree
    for member, (start, end), intensity in zip(loads.member.tolist(), loads.span, loads.intensity, strict=True):
        length = loading.working.length(member)
        middle = (start + end) / 2
        for axis, (first, last) in enumerate((intensity * _SIGNS).T):
            if first == 0 and last == 0:
                continue
            if agree(first, last):
                kind = "uniform"
                given = {"w": first}
            else:
                kind = "linear"
                given = {"w_1": first, "w_2": last}
            if not agree(end - start, length):
                kind = f"part {kind}"
                given |= {"c": end - start, "a": middle, "b": length - middle}
            yield _Load(member, kind, axis, given)


def _spread_moments(loading: WorkedLoading) -> Iterator[_Load]:
    loads = loading.spread_moments()
    if loads is None:
        return
    agree = loading.working.arithmetic.agree
    for member, (start, end), intensity in zip(loads.member.tolist(), loads.span, loads.intensity, strict=True):
        length = loading.working.length(member)
        middle = (start + end) / 2
        in_planes = [plane.slope * intensity[:, plane.rotation - TORQUE.dof] for plane in PLANES]
        for axis, (first, last) in enumerate([intensity[:, 0], *in_planes]):
            if first == 0 and last == 0:
                continue
            if agree(first, last) and agree(end - start, length):
                yield _Load(member, "uniform moment", axis, {"m": first})
            else:
                given = {"m_1": first, "m_2": last, "c": end - start, "a": middle, "b": length - middle}
                yield _Load(member, "spread moment", axis, given)


def _concentrated(loading: WorkedLoading) -> Iterator[_Load]:
    loads = loading.point_loads()
    for member, a, values in zip(loads.member.tolist(), loads.at, loads.values, strict=True):
        b = loading.working.length(member) - a
        forces = values[:3] * _SIGNS
        couples = [values[TORQUE.dof], *(plane.slope * values[plane.rotation] for plane in PLANES)]
        for axis, (force, couple) in enumerate(zip(forces, couples, strict=True)):
            if force != 0 and loading.working.arithmetic.agree(a, b):
                yield _Load(member, "central", axis, {"P": force})
            elif force != 0:
                yield _Load(member, "point", axis, {"P": force, "a": a, "b": b})
            if couple != 0:
                yield _Load(member, "couple", axis, {"C": couple, "a": a, "b": b})


def _along(working: Working, load: _Load) -> FixedEnds:
    action = TORQUE if load.kind in TURNING_LOADS else AXIAL_FORCE
    is_released = working.model.members.releases[load.member, :, action.dof].any()
    is_tapered = working.model.members.is_tapered[load.member]
    lines = substituted(working, _ALONG[load.kind], L=working.length(load.member), **load.given)
    return FixedEnds(*load, lines, releasing=[], is_final=not is_released and not is_tapered)


def _across(working: Working, load: _Load) -> FixedEnds:
    L = working.length(load.member)
    plane = bending_planes(working, load.member)[load.axis]
    is_final = plane.is_plain or all(plane.pinned)
    pinned_key = (load.kind, *plane.pinned)
    if is_final and pinned_key in _PINNED:
        lines = substituted(working, _PINNED[pinned_key], L=L, **load.given)
        return FixedEnds(*load, lines, releasing=[], is_final=True)

    lines = substituted(working, _CLAMPED[load.kind], L=L, **load.given)
    releasing = []
    if is_final and any(plane.pinned):
        clamped = {line.name: line.result for line in lines}
        releasing = substituted(working, _RELEASING[plane.pinned], L=L, **clamped)
    return FixedEnds(*load, lines, releasing, is_final)
