"""The order of a worked solution, by each method."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from typing import NamedTuple

from trussfe.analysis.stability.verdict import Stability
from trussfe.errors import listed, named
from trussfe.model import Model
from trussfe.output.explain.document.blocks import Block, Heading, Prose, in_words, say
from trussfe.output.explain.document.figures import Figure, number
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
from trussfe.output.explain.steps.labels import Labels, pick
from trussfe.output.text.solve_page import model_summary
from trussfe.results.working.joints import MethodOfJoints
from trussfe.results.working.loading import Loading
from trussfe.results.working.matrices import Working
from trussfe.results.working.reduction import Reduction
from trussfe.results.working.response import Response, Solved
from trussfe.results.working.virtual_work import Target, VirtualWork, unit_response

Step = tuple[str, Iterable[Block]]


class View(NamedTuple):
    """How the stiffness method is shown."""

    method: str
    through_b: bool  # as K = Bt k B, in place of the members' matrices
    expanded: bool  # with each member's mapping matrix
    whole_k: bool  # and the equations on it, even where rigid members leave a smaller matrix


def worked_solution(
    typed: Model, working: Working, outcome: "Solved | Stability", steps: Iterable[Step]
) -> list[Block]:
    """`typed` is the model as it was read, of which the working may be only the linear version."""
    document, numbers = list[Block](), count(1)
    for title, step in steps:
        if blocks := list(step):
            document += [Heading(f"{next(numbers)}. {title}", 2), *blocks]
    return [*_opening(typed, working, outcome), *document]  # last, as it states what the steps have assumed


def stiffness_method(
    working: Working, outcome: "Solved | Stability", cases: Sequence[int], view: View
) -> Iterator[Step]:
    """`outcome` is the diagnosis if the structure is a mechanism."""
    labels, view = Labels(working), view._replace(through_b=view.through_b or working.by_statics)
    reduction = Reduction(working) if working.whole and working.rigid.any() and view.method == "eliminate" else None
    yield "Degrees of freedom", structure.degrees_of_freedom(working, labels)
    yield "Members", structure.geometry(working, labels, with_stiffness=not working.by_statics)
    yield from _matrices(working, labels, view, reduction)
    for case in cases:
        loading, which = Loading(working, case), _which(working, case)
        yield f"Loads{which}", loads.loads(loading, labels)
        if not isinstance(outcome, Stability):
            for title, step in _solving(Response(loading, outcome), labels, view, reduction, first=case == cases[0]):
                yield title + which, step
    if isinstance(outcome, Stability):
        if working.whole and (view.whole_k or not reduction):
            yield "Restraints", equations.singular_matrix(working, labels, view.method)
        reduced = rigid.reduced_matrix(reduction, labels) if reduction else None
        yield "The structure is a mechanism", equations.null_vectors(working, labels, outcome, view.method, reduced)


def method_of_joints(working: Working, results: Solved, cases: Sequence[int]) -> Iterator[Step]:
    labels = Labels(working)
    yield "Members", structure.geometry(working, labels, with_stiffness=False)
    yield "Unknowns and equations", by_joints.counting(working, labels)
    for case in cases:
        solved, which = Response(Loading(working, case), results), _which(working, case)
        page = by_joints.JointsPage(MethodOfJoints(solved), labels)
        yield f"Loads{which}", [*loads.on_bars(solved.loading, labels, by_statics=True), *page.loads()]
        yield f"Zero-force members{which}", page.zero_forces()
        yield f"Joint by joint{which}", page.stages()
        yield f"Results{which}", response.summary(solved, labels, with_displacements=False)


def virtual_work(working: Working, results: Solved, cases: Sequence[int], target: Target) -> Iterator[Step]:
    labels, unit = Labels(working), unit_response(working, target)
    yield "Members", structure.geometry(working, labels, with_stiffness=True)
    yield "The unit load", by_virtual_work.unit_load(unit, labels, target)
    for case in cases:
        work, which = VirtualWork(Response(Loading(working, case), results), unit, target), _which(working, case)
        yield f"Virtual work{which}", [*loads.factors(work.real.loading), *by_virtual_work.terms(work, labels)]
        yield f"Total{which}", by_virtual_work.total(work, labels, target)


def left_out(typed: Model) -> str:
    """What the model asks for that a linear working does not show, as a sentence; empty if there is nothing."""
    members, supports = typed.members, typed.supports
    parts = ["equilibrium is on the undeformed shape, not second order"] * typed.second_order
    if len(bars := pick(members.ids, members.only != 0)):
        parts.append(f"{named('member', bars)} can carry both tension and compression")
    if len(nodes := pick(typed.nodes.ids, supports.node[supports.pushes_only])):
        parts.append(f"the support at {named('node', nodes)} can pull as well as push")
    if not parts:
        return ""
    return (
        f"this is only the linear working, in which {listed(parts)}; the model asks for more, so its real results, "
        "which trussfe solve gives, may differ"
    )


def _which(working: Working, case: int) -> str:
    names = working.model.loads.names
    return "" if names == ["default"] else f" ({names[case]})"


def _matrices(working: Working, labels: Labels, view: View, reduction: Reduction | None) -> Iterator[Step]:
    if reduction:
        yield "Unknowns", rigid.unknowns(reduction, labels)
    if reduction and not (view.whole_k or view.through_b or view.expanded):
        yield "Member stiffness matrices", rigid.member_matrices(reduction, labels)
        yield "Assembly", rigid.assembly(reduction, labels, after_k=False)
        return
    if view.through_b:
        yield "Compatibility and equilibrium", compatibility.compatibility(working, labels)
        if not working.by_statics:
            yield "Stiffness", compatibility.stiffness(working, labels)
    else:
        all_labels = Labels(Working(working.system)) if view.expanded else None
        yield "Member stiffness matrices", stiffness.member_matrices(working, labels, all_labels)
        if working.whole:
            yield "Assembly", [*stiffness.assembly(working, labels), *rigid.constraint_matrix(working, labels)]
    if reduction:
        yield "Reduction", rigid.assembly(reduction, labels, after_k=True)


def _solving(solved: Response, labels: Labels, view: View, reduction: Reduction | None, first: bool) -> Iterator[Step]:
    working, loading = solved.working, solved.loading
    if working.whole and working.by_statics and not reduction:
        yield "Equations of statics", equations.statics(loading, labels, first)
    elif working.whole and (view.whole_k or not reduction):
        yield "Restraints", equations.restraints(loading, labels, view.method, first)
    if reduction:
        yield "Equations", rigid.equations(reduction, loading, labels, first)
    if not working.by_statics:
        yield "Displacements", response.displacements(solved, labels)
    forces = [*rigid.forces(solved, labels, reduction), *response.member_forces(solved, labels, view.through_b)]
    yield "Member forces", forces
    if working.whole:
        yield "Reactions", response.reactions(solved, labels)
        yield "Equilibrium of the joints", response.joint_equilibrium(solved, labels)
    yield "Results", response.summary(solved, labels)


def _precision(working: Working) -> Prose:
    if not working.is_exact:
        return say("Numbers are rounded to six figures.")
    from trussfe.numerics.exact.writing import inequality

    field = working.exact.field
    if not field.symbols:
        return say("The values are exact.")
    assumed = [Figure(written.text, written.tex, True) for written in map(inequality, field.assumed)]
    where = say(", where {}", in_words(assumed)) if assumed else ""
    return say(
        "The values are exact, for positive {}{}. A general formula has letters of its own, which need not be these.",
        in_words(map(number, field.symbols.values())),
        where,
    )


def _opening(typed: Model, working: Working, outcome: "Solved | Stability") -> Iterator[Block]:
    model, units = working.model, working.model.units.labels
    yield Heading(model.title or "Worked solution", 1)
    scope = (
        ""
        if working.whole
        else f" This is the working for {named('member', [model.members.ids[m] for m in working.members])} only."
    )
    yield say("{}{}", model_summary(model), scope)
    if warning := left_out(typed):
        yield say("Warning: {}.", warning)
    bends = model.type != "truss"
    used = [f"lengths and displacements in {units['length']}"] if "length" in units else []
    used += [f"forces in {units['force']}"] if "force" in units else []
    stated = f"The working has {', '.join(used)}, and all else in what follows from those" if used else ""
    signs = [f"{'xyz'[model.up]} is up"] * (model.dimension > 1 or bends)
    signs += ["the axes are right-handed" if model.dimension == 3 else "anticlockwise is positive"] * bends
    yield say(
        "{}{}. {} Signs: {}.",
        stated or "Units are as in the model, which names none",
        "; rotations are in radians" * bends,
        _precision(working),
        "; ".join([*signs, "tension is positive", "reactions act on the structure"]),
    )
    if working.by_statics:
        yield say("The model lacks stiffnesses, so there is no $K$ and there are no displacements: this is statics.")
    elif not isinstance(outcome, Stability):  # such as why the equations of redundant rigid members have one answer
        yield from (say("Note: {}.", note) for note in outcome.notes)
