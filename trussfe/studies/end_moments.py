"""Slope-deflection and moment distribution, each checked against the solver."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Generic, TypeVar

import numpy as np

from trussfe.analysis.statics.linear import solve_system
from trussfe.elements.actions import AXIAL_FORCE
from trussfe.errors import AccuracyError, ModelError
from trussfe.model import Floats, Model
from trussfe.results.results import Results
from trussfe.results.working.bending_frame import BendingFrame, LockedFrame
from trussfe.results.working.end_moments import (
    MomentDistribution,
    SlopeDeflection,
    moment_distribution,
    slope_deflection,
)
from trussfe.results.working.matrices import Working
from trussfe.results.working.response import FloatOrExactResults, WorkedResponse
from trussfe.studies.working import Question
from trussfe.system.assembly import System

Found = TypeVar("Found", SlopeDeflection, MomentDistribution)


@dataclass(frozen=True)
class EndMomentsCase(Generic[Found]):
    locked: LockedFrame
    found: Found
    solved: WorkedResponse  # by the solver, with members that do not stretch; it has the same end moments
    stretching: WorkedResponse | None  # by the solver, if the model's own members do stretch


@dataclass(frozen=True)
class ByEndMoments(Generic[Found]):
    frame: BendingFrame
    cases: list[EndMomentsCase[Found]]


def by_slope_deflection(question: Question) -> ByEndMoments[SlopeDeflection]:
    return _by_end_moments(question, slope_deflection)


def by_moment_distribution(question: Question) -> ByEndMoments[MomentDistribution]:
    return _by_end_moments(question, moment_distribution)


def solvers_moments(frame: BendingFrame, solved: WorkedResponse) -> Floats:
    """(spans, 2), in the frame's sense."""
    return np.array([frame.end_moments(solved.end_forces(span.member).total) for span in frame.spans])


def _by_end_moments(question: Question, method: Callable[[LockedFrame], Found]) -> ByEndMoments[Found]:
    model = question.working.model
    stretches = AXIAL_FORCE.dof in model.dofs and bool(np.any(np.inf != model.members.EA))
    inextensible = question
    if stretches:
        results = _solved_without_stretching(question.working)
        inextensible = question._replace(working=Working(results.system), results=results)
    frame = BendingFrame(inextensible.working, question.clockwise)
    cases = []
    for solved, as_typed in zip(inextensible.responses(), question.responses(), strict=True):
        locked = LockedFrame(frame, solved.loading)
        found = method(locked)
        found = found._replace(moments=_verified(locked, found.moments, solved))
        cases.append(EndMomentsCase(locked, found, solved, as_typed if stretches else None))
    return ByEndMoments(frame, cases)


def _solved_without_stretching(working: Working) -> FloatOrExactResults:
    try:
        with np.errstate(all="ignore"):  # overflow is looked for, and reported in words
            if not working.is_exact:
                return Results(solve_system(System(_inextensible(working.model)), "eliminate"))
            from trussfe.analysis.exact.system import ExactSystem
            from trussfe.results.exact.response import verified_response

            floats = System(_inextensible(working.exact.floats.model))
            return verified_response(ExactSystem(_inextensible(working.model), floats, working.exact.field))
    except ModelError as error:
        raise ModelError(
            "this method takes every member as rigid along its axis, and the model then has no solution; leave out "
            f"--by to use the stiffness method. With such members: {error}"
        ) from None


def _inextensible(model: Model) -> Model:
    members = model.members
    return replace(model, members=replace(members, EA=np.full(len(members.ids), np.inf, dtype=members.EA.dtype)))


def _verified(locked: LockedFrame, moments: Floats, solved: WorkedResponse) -> Floats:
    """The same moments, with 0 for round-off. Raises unless they are the solver's."""
    working = locked.frame.working
    arithmetic = working.arithmetic
    expected = solvers_moments(locked.frame, solved)
    tolerance = 0.0
    if not working.is_exact:
        size = max(arithmetic.largest(expected), arithmetic.largest(locked.moments))
        tolerance = 1e-8 * size + 10 * solved.least_force * working.system.geometry.extent
    if not all(arithmetic.agree(own, other, tolerance) for own, other in zip(moments.flat, expected.flat, strict=True)):
        raise AccuracyError(
            "this method and the stiffness method do not agree on the end moments, so the working is not shown; "
            "look for members that are far stiffer or shorter than the rest"
        )
    return np.where(expected == 0, expected, moments)
