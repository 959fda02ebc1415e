"""The order of the steps in the stiffness method, the method of joints and virtual work."""

from collections.abc import Iterator

from trussfe.analysis.stability.verdict import Stability
from trussfe.output.explain.outline import Step, WorkingView, in_case
from trussfe.output.explain.short import ending
from trussfe.output.explain.short.statics import unit_load_steps
from trussfe.output.explain.short.stiffness import has_short_form, short_stiffness_method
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
from trussfe.results.working.matrices import Working
from trussfe.results.working.response import WorkedResponse
from trussfe.studies.working import ByJoints, ByStiffness, ByVirtualWork


def stiffness_method(worked: ByStiffness, labels: Labels, view: WorkingView) -> Iterator[Step]:
    if view.is_full or not has_short_form(worked):
        return _in_full(worked, labels, view)
    return short_stiffness_method(worked, labels, view)


def _in_full(worked: ByStiffness, labels: Labels, view: WorkingView) -> Iterator[Step]:
    working = worked.working
    if working.by_statics:
        view = view._replace(through_b=True)
    yield Step("Degrees of freedom", structure.degrees_of_freedom(working, labels))
    yield Step("Members", structure.geometry(working, labels, with_stiffness=not working.by_statics))
    yield from _matrices(worked, labels, view)
    for place, loading in enumerate(worked.loadings):
        yield from in_case(loading, [Step("Loads", loads.loads(loading, labels))])
        if worked.responses:
            yield from in_case(loading, _solving(worked, worked.responses[place], labels, view, first=place == 0))
    if isinstance(worked.outcome, Stability):
        yield from _mechanism(worked, worked.outcome, labels, view)


def _matrices(worked: ByStiffness, labels: Labels, view: WorkingView) -> Iterator[Step]:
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
    worked: ByStiffness, solved: WorkedResponse, labels: Labels, view: WorkingView, first: bool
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
    if working.whole and not view.is_full:
        yield Step("Shear and moment", ending.diagrams(solved, labels))
    yield Step("Results", response.summary(solved, labels))
    yield Step("Answer", ending.as_asked(solved, labels, worked.target, view))


def _mechanism(worked: ByStiffness, diagnosis: Stability, labels: Labels, view: WorkingView) -> Iterator[Step]:
    working = worked.working
    if _shows_restraints(worked, view):
        yield Step("Restraints", equations.singular_matrix(working, labels, worked.method))
    reduced = rigid.reduced_matrix(worked.reduction, labels) if worked.reduction else None
    yield Step(
        "The structure is a mechanism", equations.null_vectors(working, labels, diagnosis, worked.method, reduced)
    )


def _shows_restraints(worked: ByStiffness, view: WorkingView) -> bool:
    return worked.working.whole and (view.whole_k or not worked.reduction)


def method_of_joints(worked: ByJoints, labels: Labels, view: WorkingView) -> Iterator[Step]:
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
        yield from in_case(loading, steps)


def virtual_work(worked: ByVirtualWork, labels: Labels, view: WorkingView) -> Iterator[Step]:
    yield Step("Members", structure.geometry(worked.working, labels, with_stiffness=True))
    unit_load = list(by_virtual_work.unit_load(worked.unit, labels, worked.target))
    if worked.unit_statics and not view.is_full:
        yield Step("The unit load", unit_load)
        yield from unit_load_steps(worked.unit_statics)
    else:
        yield Step("The unit load", [*unit_load, by_virtual_work.unit_reactions(worked.unit, labels)])
    if worked.unit_joints and not view.is_full:
        page = by_joints.JointsPage(worked.unit_joints, labels, is_unit_load=True)
        yield Step("The forces from the unit load", [*page.zero_forces(), *page.stages()])
    for work in worked.cases:
        loading = work.real.loading
        steps = [
            Step("Virtual work", [*loads.factors(loading), *by_virtual_work.terms(work, labels)]),
            Step("Total", by_virtual_work.total(work, labels, worked.target)),
        ]
        yield from in_case(loading, steps)
