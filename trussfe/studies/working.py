"""Doing the working that `trussfe explain` shows, by each method."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from trussfe.analysis.stability.verdict import Stability
from trussfe.errors import listed, named
from trussfe.messages import Message, MessageKind
from trussfe.model import Model
from trussfe.results.working.joints import MethodOfJoints
from trussfe.results.working.loading import WorkedLoading
from trussfe.results.working.matrices import Working
from trussfe.results.working.reduction import Reduction
from trussfe.results.working.response import FloatOrExactResults, WorkedResponse
from trussfe.results.working.virtual_work import VirtualWork, WantedMovement, unit_response

LINEAR_WORKING = MessageKind(
    "linear-working",
    "warning",
    "The model is not linear, but `explain` shows only the working of its linear version.",
)


class ByStiffness(NamedTuple):
    working: Working
    outcome: "FloatOrExactResults | Stability"  # the diagnosis, if the structure is a mechanism
    method: str  # how the supports are applied
    reduction: Reduction | None  # to the unknowns that rigid members leave
    loadings: list[WorkedLoading]  # one for each case
    responses: list[WorkedResponse]  # one for each loading; none for a mechanism


class JointsCase(NamedTuple):
    response: WorkedResponse
    joints: MethodOfJoints


class ByJoints(NamedTuple):
    working: Working
    outcome: FloatOrExactResults
    cases: list[JointsCase]


class ByVirtualWork(NamedTuple):
    working: Working
    outcome: FloatOrExactResults
    target: WantedMovement
    unit: WorkedResponse  # to the unit load
    cases: list[VirtualWork]


Worked = ByStiffness | ByJoints | ByVirtualWork


def by_stiffness(
    working: Working, outcome: "FloatOrExactResults | Stability", cases: Sequence[int], method: str
) -> ByStiffness:
    reduction = None
    if working.whole and working.rigid.any() and method == "eliminate":
        reduction = Reduction(working)
    loadings = [WorkedLoading(working, case) for case in cases]
    responses = []
    if not isinstance(outcome, Stability):
        responses = [WorkedResponse(loading, outcome) for loading in loadings]
    return ByStiffness(working, outcome, method, reduction, loadings, responses)


def by_joints(working: Working, results: FloatOrExactResults, cases: Sequence[int]) -> ByJoints:
    """The structure must be a determinate truss."""
    responses = [WorkedResponse(WorkedLoading(working, case), results) for case in cases]
    return ByJoints(working, results, [JointsCase(response, MethodOfJoints(response)) for response in responses])


def by_virtual_work(
    working: Working, results: FloatOrExactResults, cases: Sequence[int], target: WantedMovement
) -> ByVirtualWork:
    unit = unit_response(working, target)
    works = [VirtualWork(WorkedResponse(WorkedLoading(working, case), results), unit, target) for case in cases]
    return ByVirtualWork(working, results, target, unit, works)


def linear_only_warnings(typed: Model) -> list[Message]:
    """A warning, if the model as it was typed asks for more than a linear working shows."""
    differences = []
    if typed.second_order:
        differences.append("equilibrium is on the undeformed shape, not second order")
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
