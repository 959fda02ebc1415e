"""The order of a worked solution, by each method."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from trussfe.analysis.stability.verdict import Stability
from trussfe.model import Model
from trussfe.output.document.blocks import Block, Heading
from trussfe.output.explain.steps import (
    by_joints,
    by_virtual_work,
    compatibility,
    equations,
    loads,
    response,
    rigid,
    stiffness,
    structure,
)
from trussfe.output.explain.steps.labels import Labels
from trussfe.output.explain.steps.opening import opening
from trussfe.results.working.loading import WorkedLoading
from trussfe.results.working.matrices import Working
from trussfe.results.working.response import WorkedResponse
from trussfe.studies.working import ByJoints, ByStiffness, ByVirtualWork, Worked


class Step(NamedTuple):
    title: str
    blocks: Iterable[Block]  # a step that has none is left out


class StiffnessView(NamedTuple):
    """How the stiffness method is shown."""

    through_b: bool = False  # as K = Bt k B, in place of the members' matrices
    expanded: bool = False  # with each member's mapping matrix
    whole_k: bool = False  # and the equations on it, even where rigid members leave a smaller matrix


def worked_solution(typed: Model, worked: Worked, view: StiffnessView) -> list[Block]:
    """`typed` is the model as it was read, of which the working may be only the linear version."""
    labels = Labels(worked.working)
    if isinstance(worked, ByStiffness):
        steps = _stiffness_method(worked, labels, view)
    elif isinstance(worked, ByJoints):
        steps = _method_of_joints(worked, labels)
    else:
        steps = _virtual_work(worked, labels)
    body = list(_numbered(steps))  # first, because the opening states what the steps have assumed
    return [*opening(typed, worked.working, worked.outcome), *body]


def _numbered(steps: Iterable[Step]) -> Iterator[Block]:
    number = 0
    for step in steps:
        blocks = list(step.blocks)
        if blocks:
            number += 1
            yield Heading(f"{number}. {step.title}", 2)
            yield from blocks


def _in_case(loading: WorkedLoading, steps: Iterable[Step]) -> Iterator[Step]:
    """With the name of the case in each title, if the model names its cases."""
    model = loading.working.model
    for step in steps:
        if model.loads.names == ["default"]:
            yield step
        else:
            yield Step(f"{step.title} ({model.cases[loading.case].name})", step.blocks)


def _stiffness_method(worked: ByStiffness, labels: Labels, view: StiffnessView) -> Iterator[Step]:
    working = worked.working
    if working.by_statics:
        view = view._replace(through_b=True)
    yield Step("Degrees of freedom", structure.degrees_of_freedom(working, labels))
    yield Step("Members", structure.geometry(working, labels, with_stiffness=not working.by_statics))
    yield from _matrices(worked, labels, view)
    for place, loading in enumerate(worked.loadings):
        yield from _in_case(loading, [Step("Loads", loads.loads(loading, labels))])
        if worked.responses:
            yield from _in_case(loading, _solving(worked, worked.responses[place], labels, view, first=place == 0))
    if isinstance(worked.outcome, Stability):
        yield from _mechanism(worked, worked.outcome, labels, view)


def _matrices(worked: ByStiffness, labels: Labels, view: StiffnessView) -> Iterator[Step]:
    working = worked.working
    reduction = worked.reduction
    if reduction:
        yield Step("Unknowns", rigid.unknowns(reduction, labels))
    shows_whole_k = view.whole_k or view.through_b or view.expanded
    if reduction and not shows_whole_k:
        yield Step("Member stiffness matrices", rigid.member_matrices(reduction, labels))
        yield Step("Assembly", rigid.assembly(reduction, labels, after_k=False))
        return
    if view.through_b:
        yield Step("Compatibility and equilibrium", compatibility.compatibility(working, labels))
        if not working.by_statics:
            yield Step("Stiffness", compatibility.stiffness(working, labels))
    else:
        all_labels = Labels(Working(working.system)) if view.expanded else None
        yield Step("Member stiffness matrices", stiffness.member_matrices(working, labels, all_labels))
        if working.whole:
            yield Step("Assembly", [*stiffness.assembly(working, labels), *rigid.constraint_matrix(working, labels)])
    if reduction:
        yield Step("Reduction", rigid.assembly(reduction, labels, after_k=True))


def _solving(
    worked: ByStiffness, solved: WorkedResponse, labels: Labels, view: StiffnessView, first: bool
) -> Iterator[Step]:
    """`first` if no earlier case has shown the matrix."""
    working = worked.working
    reduction = worked.reduction
    if working.whole and working.by_statics and not reduction:
        yield Step("Equations of statics", equations.statics(solved.loading, labels, first))
    elif _shows_restraints(worked, view):
        yield Step("Restraints", equations.restraints(solved.loading, labels, worked.method, first))
    if reduction:
        yield Step("Equations", rigid.equations(reduction, solved.loading, labels, first))
    if not working.by_statics:
        yield Step("Displacements", response.displacements(solved, labels))
    forces = [*rigid.forces(solved, labels, reduction), *response.member_forces(solved, labels, view.through_b)]
    yield Step("Member forces", forces)
    if working.whole:
        yield Step("Reactions", response.reactions(solved, labels))
        yield Step("Equilibrium of the joints", response.joint_equilibrium(solved, labels))
    yield Step("Results", response.summary(solved, labels))


def _mechanism(worked: ByStiffness, diagnosis: Stability, labels: Labels, view: StiffnessView) -> Iterator[Step]:
    working = worked.working
    if _shows_restraints(worked, view):
        yield Step("Restraints", equations.singular_matrix(working, labels, worked.method))
    reduced = rigid.reduced_matrix(worked.reduction, labels) if worked.reduction else None
    yield Step(
        "The structure is a mechanism", equations.null_vectors(working, labels, diagnosis, worked.method, reduced)
    )


def _shows_restraints(worked: ByStiffness, view: StiffnessView) -> bool:
    return worked.working.whole and (view.whole_k or not worked.reduction)


def _method_of_joints(worked: ByJoints, labels: Labels) -> Iterator[Step]:
    yield Step("Members", structure.geometry(worked.working, labels, with_stiffness=False))
    yield Step("Unknowns and equations", by_joints.counting(worked.working, labels))
    for case in worked.cases:
        loading = case.response.loading
        page = by_joints.JointsPage(case.joints, labels)
        steps = [
            Step("Loads", [*loads.on_bars(loading, labels, by_statics=True), *page.loads()]),
            Step("Zero-force members", page.zero_forces()),
            Step("Joint by joint", page.stages()),
            Step("Results", response.summary(case.response, labels, with_displacements=False)),
        ]
        yield from _in_case(loading, steps)


def _virtual_work(worked: ByVirtualWork, labels: Labels) -> Iterator[Step]:
    yield Step("Members", structure.geometry(worked.working, labels, with_stiffness=True))
    yield Step("The unit load", by_virtual_work.unit_load(worked.unit, labels, worked.target))
    for work in worked.cases:
        loading = work.real.loading
        steps = [
            Step("Virtual work", [*loads.factors(loading), *by_virtual_work.terms(work, labels)]),
            Step("Total", by_virtual_work.total(work, labels, worked.target)),
        ]
        yield from _in_case(loading, steps)
