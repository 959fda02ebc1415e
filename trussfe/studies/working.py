"""Doing the working that `trussfe explain` shows, by each method."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from trussfe.analysis.stability.verdict import Stability
from trussfe.errors import listed, named
from trussfe.messages import Message, MessageKind
from trussfe.model import Model
from trussfe.results.working.arithmetic import Value
from trussfe.results.working.free_bodies import FreeBodies
from trussfe.results.working.joints import MethodOfJoints, objection_to_joints
from trussfe.results.working.loading import WorkedLoading
from trussfe.results.working.matrices import Working
from trussfe.results.working.plane_loads import PlaneLoads
from trussfe.results.working.reduction import Reduction
from trussfe.results.working.response import FloatOrExactResults, WorkedResponse
from trussfe.results.working.statics import StaticsCase, objection_to_statics, statics_case, statics_plan
from trussfe.results.working.virtual_work import VirtualWork, WantedMovement, unit_response
from trussfe.studies.result_names import ResultName

LINEAR_WORKING = MessageKind(
    "linear-working",
    "warning",
    "The model is not linear, but `explain` shows only the working of its linear version.",
)


class Question(NamedTuple):
    """What every method is given: a stable structure, the solver's answer to check against, and what is asked."""

    working: Working
    results: FloatOrExactResults
    cases: Sequence[int]
    target: WantedMovement | None = None
    method: str = "eliminate"  # how the supports are applied
    clockwise: bool = False  # is the positive sense of end moments
    cut: Sequence[int] = ()  # bars
    redundants: Sequence[tuple[ResultName, Value]] = ()  # each with its distance along a member, if it has one

    def responses(self) -> list[WorkedResponse]:
        """The solver's answer in each case."""
        return [WorkedResponse(WorkedLoading(self.working, case), self.results) for case in self.cases]


class ByStiffness(NamedTuple):
    working: Working
    outcome: "FloatOrExactResults | Stability"  # the diagnosis, if the structure is a mechanism
    method: str  # how the supports are applied
    reduction: Reduction | None  # to the unknowns that rigid members leave
    loadings: list[WorkedLoading]  # one for each case
    responses: list[WorkedResponse]  # one for each loading; none for a mechanism
    target: WantedMovement | None = None


class JointsCase(NamedTuple):
    response: WorkedResponse
    joints: MethodOfJoints


class ByJoints(NamedTuple):
    working: Working
    cases: list[JointsCase]


class ByVirtualWork(NamedTuple):
    working: Working
    target: WantedMovement
    unit: WorkedResponse  # to the unit load
    cases: list[VirtualWork]
    unit_joints: MethodOfJoints | None  # how statics gives the forces from the unit load, in a determinate truss
    unit_statics: StaticsCase | None  # and in a determinate beam or plane frame


def by_stiffness(question: Question) -> ByStiffness:
    working = question.working
    responses = question.responses()
    loadings = [response.loading for response in responses]
    reduction = _reduction(working, question.method)
    return ByStiffness(working, question.results, question.method, reduction, loadings, responses, question.target)


def up_to_singular_matrix(working: Working, diagnosis: Stability, cases: Sequence[int], method: str) -> ByStiffness:
    """The stiffness method, for a mechanism."""
    loadings = [WorkedLoading(working, case) for case in cases]
    return ByStiffness(working, diagnosis, method, _reduction(working, method), loadings, responses=[])


def _reduction(working: Working, method: str) -> Reduction | None:
    if working.whole and working.rigid.any() and method == "eliminate":
        return Reduction(working)
    return None


def by_joints(question: Question) -> ByJoints:
    """The structure must be a determinate truss."""
    cases = [JointsCase(response, MethodOfJoints(response)) for response in question.responses()]
    return ByJoints(question.working, cases)


def by_virtual_work(question: Question) -> ByVirtualWork:
    target = question.target
    assert target is not None
    unit = unit_response(question.working, target)
    works = [VirtualWork(response, unit, target) for response in question.responses()]
    unit_joints = MethodOfJoints(unit) if objection_to_joints(unit.working) is None else None
    return ByVirtualWork(question.working, target, unit, works, unit_joints, _by_statics(unit))


def _by_statics(unit: WorkedResponse) -> StaticsCase | None:
    working = unit.working
    if working.model.members.is_bar.all() or objection_to_statics(working) is not None:
        return None
    bodies = FreeBodies(working)
    return statics_case(PlaneLoads(bodies, unit), statics_plan(bodies), "statics")


def linear_only_warnings(typed: Model) -> list[Message]:
    """A warning, if the model as it was typed asks for more than a linear working shows."""
    differences = []
    if typed.second_order:
        differences.append("equilibrium is on the undeformed shape, not second order")
    if typed.large_displacement:
        differences.append("equilibrium is on the undeformed shape, and the displacements are small")
    bars = [typed.members.ids[bar] for bar in np.flatnonzero(typed.members.only)]
    if bars:
        differences.append(f"{named('member', bars)} can carry both tension and compression")
    nodes = [typed.nodes.ids[node] for node in typed.supports.node[typed.supports.pushes_only]]
    if nodes:
        differences.append(f"the support at {named('node', nodes)} can pull as well as push")
    if not differences:
        return []
    text = (
        f"this is only the linear working, in which {listed(differences)}; the model asks for more, so its real "
        "results, which trussfe solve gives, may differ"
    )
    return [Message(LINEAR_WORKING, text)]
