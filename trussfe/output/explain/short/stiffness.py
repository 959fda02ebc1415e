"""The stiffness method as it is written by hand, with each member's matrix straight in terms of the unknowns."""

from collections.abc import Iterator

import numpy as np

from trussfe.model import Floats
from trussfe.output.document.blocks import Block, Listing, Matrix, MatrixEquation
from trussfe.output.document.numerals import operand, summand
from trussfe.output.document.prose import Prose, in_words, say
from trussfe.output.explain.free_bodies import member_bodies
from trussfe.output.explain.outline import Step, WorkingView, in_case
from trussfe.output.explain.short import ending
from trussfe.output.explain.short.fixed_ends import fixed_end_lines
from trussfe.output.explain.short.half import half_equations
from trussfe.output.explain.short.lines import at_end, force_letter, packed
from trussfe.output.explain.short.solving import solving
from trussfe.output.explain.steps.formulas import Term, equal, products, sum_of, worked
from trussfe.output.explain.steps.labels import Labels, local_labels, pick
from trussfe.output.explain.steps.loads import factors
from trussfe.output.explain.steps.rigid import linear_sum
from trussfe.output.explain.steps.stiffness import springs_between_nodes
from trussfe.output.explain.steps.structure import releases, slope
from trussfe.results.working.loading import WorkedLoading
from trussfe.results.working.reduction import Reduction
from trussfe.results.working.response import WorkedResponse
from trussfe.results.working.substitutions import stiffness_terms
from trussfe.results.working.symmetry import half_of, mirror_of
from trussfe.studies.working import ByStiffness


def has_short_form(worked: ByStiffness) -> bool:
    """A mechanism, a structure with arms, tapers or no stiffnesses, and a choice of members show all matrices."""
    working = worked.working
    if working.model.members.end_dimensions:
        return False
    return working.whole and not working.by_statics and bool(worked.responses) and not working.system.geometry.arms


def short_stiffness_method(worked: ByStiffness, labels: Labels, view: WorkingView) -> Iterator[Step]:
    reduction = worked.reduction or Reduction(worked.working)
    mirror = mirror_of(reduction)
    halves = [half_of(mirror, solved) if mirror else None for solved in worked.responses]
    kinds = [half.is_antisymmetric if half else None for half in halves]  # each has a matrix of its own
    yield Step("Stiffness", _stiffness(reduction, labels, shows_k=halves[0] is None))
    for place, (solved, half) in enumerate(zip(worked.responses, halves, strict=True)):
        first = kinds[place] not in kinds[:place]
        if half:
            equations = half_equations(half, solved, labels, first)
        else:
            equations = _equations(reduction, solved, labels, first)
        steps = [
            Step("Loads", _loads(reduction, solved.loading, labels)),
            Step("Equations", equations),
            Step("Forces", [*_forces(solved, labels), member_bodies(solved)]),
            Step("Shear and moment", ending.diagrams(solved, labels)),
            Step("Answer", ending.answer(solved, labels, worked.target, view)),
        ]
        yield from in_case(solved.loading, steps)


def _stiffness(reduction: Reduction, labels: Labels, shows_k: bool) -> Iterator[Block]:
    working = reduction.working
    kept = pick(labels.dofs, reduction.kept)
    if not kept:
        lead = say("No joint is free to move, so there is no unknown.")
    else:
        lead = say("The unknown is {}." if len(kept) == 1 else "The unknowns are {}.", in_words(kept))
    if labels.inclined.any():
        lead = say("{} A prime marks the axes of an inclined support.", lead)
    followers = [
        say("${} = {}$", labels.dofs[column], linear_sum(reduction.Z[column], kept))
        for column in reduction.dropped.tolist()
    ]
    lines = packed(followers, "From what is rigid")
    for member in working.members:
        lines += _terms(reduction, labels, member)
    springs = [say("${} = {}$", labels.rows[row], working.k[row]) for row in np.flatnonzero(working.springs).tolist()]
    lines += packed(springs, "Support springs")
    yield Listing(lines, lead) if lines else lead
    yield from _member_matrices(reduction, labels, shows_k)
    yield from springs_between_nodes(working, labels)


def _terms(reduction: Reduction, labels: Labels, member: int) -> list[Prose]:
    """The member's direction, and those terms of its matrix that the unknowns bring into play."""
    working = reduction.working
    matrices = working.matrices[member]
    moves = (reduction.end_movements(member) != 0).any(axis=1)
    entries = set(matrices.local[:, moves].flat)
    statements = []
    released = releases(working, labels, member)
    if released and not working.model.members.is_bar[member]:
        statements.append(say("released in {}", released))
    for plane, terms in stiffness_terms(working, member):
        about = f" about {plane.axis}" if plane and working.model.dimension == 3 else ""
        for term in terms:
            if (
                term.name
                or working.has_bed(member)
                or any(working.arithmetic.agree(term.result, entry) for entry in entries)
            ):
                statements.append(say(f"${{}}${about}", worked(term)))
    if working.has_bed(member):
        statements.append(say("its matrix also has the exact terms of its foundation"))
    if (matrices.axes[0] != 0).sum() > 1:
        return packed([slope(working, labels, member), *statements], again=labels.members[member])
    return packed(statements, labels.members[member])


def _member_matrices(reduction: Reduction, labels: Labels, shows_k: bool) -> Iterator[Block]:
    """One that repeats an earlier one, or is the whole of a K that is shown, is not written out."""
    working = reduction.working
    shown: dict[int, Floats] = {}
    in_a_line = []
    for member, matrices in working.matrices.items():
        share = working.gram(reduction.B[matrices.rows], working.k[matrices.rows])
        used = np.flatnonzero((share != 0).any(axis=0))
        if not len(used) or (shows_k and np.array_equal(share, reduction.K)):
            continue
        values = share[np.ix_(used, used)]
        unknowns = pick(labels.dofs, reduction.kept[used])
        name = labels.of("K", member)
        alike = [earlier for earlier, entries in shown.items() if np.array_equal(entries, values)]
        if len(used) == 1:
            in_a_line.append(say("{} has the one entry {}, for {}", name, values[0, 0], unknowns[0]))
        elif alike:
            in_a_line.append(say("{} is as {}, but for {}", name, labels.of("K", alike[0]), in_words(unknowns)))
        else:
            shown[member] = values
            yield Matrix(name, values, unknowns, unknowns, scaled=True)
    if in_a_line:
        yield Listing(packed(in_a_line))


def _loads(reduction: Reduction, loading: WorkedLoading, labels: Labels) -> Iterator[Block]:
    yield from factors(loading)
    lines = fixed_end_lines(loading, labels)
    lead = "$f$ is the loads on the joints"
    if lines:
        lead += ", less the fixed-end forces at each member's start, 1, and end, 2"
    imposed = reduction.imposed(loading)
    known = [say("${} = {}$", labels.dofs[column], imposed[column]) for column in np.flatnonzero(imposed != 0).tolist()]
    if known:
        lead += ", less the forces that the known movements need"
        lines += packed(known, "Known movements")
    lines += packed(_load_terms(reduction, loading, labels))
    if lines:
        yield Listing(lines, say(f"{lead}:"))


def _load_terms(reduction: Reduction, loading: WorkedLoading, labels: Labels) -> Iterator[Prose]:
    working = reduction.working
    arithmetic = working.arithmetic
    if not len(reduction.kept):
        return
    _, of_known_movements, right = reduction.right_side(loading)
    parts = [arithmetic.product(reduction.Z.T, loading.joint_loads)]
    for member in working.members:
        parts.append(-arithmetic.product(reduction.end_movements(member).T, loading.restraint_of(member)))
    parts.append(-of_known_movements)
    for place, name in enumerate(pick(labels.dofs, reduction.kept)):
        yield say("{}: ${}$", name, equal(say("f"), sum_of((part[place], None) for part in parts), right[place]))


def _equations(reduction: Reduction, solved: WorkedResponse, labels: Labels, first: bool) -> Iterator[Block]:
    """`first` if no earlier case has shown the matrix."""
    kept = pick(labels.dofs, reduction.kept)
    if not kept:
        return
    right = reduction.right_side(solved.loading)[-1]
    if first:
        springs = " and the springs" if (reduction.working.springs | reduction.working.connectors).any() else ""
        yield say(f"Add the members' matrices{springs} to get $K$, in $K u = f$:")
        numbers = [f"({row + 1})" for row in range(len(kept))]
        yield MatrixEquation(Matrix(say("$K$"), reduction.K, numbers, kept, scaled=True), right)
    else:
        yield say("The matrix $K$ is the same as before.")
    yield solving(reduction.working, reduction.K, right, kept, solved.u[reduction.kept])


def _forces(solved: WorkedResponse, labels: Labels) -> Iterator[Block]:
    working = solved.working
    is_bar = working.model.members.is_bar
    sentences = []
    if is_bar.any():
        sentences.append("A bar lengthens by $e$, which gives it the force $(EA/L) e$.")
    if not is_bar.all():
        sentences.append("An end force is its fixed-end force, plus stiffness times movement, in the member's axes.")
    if working.rigid.any():
        sentences.append("The force in what is rigid comes from the equilibrium of the joints.")
    lines = []
    for member in working.members:
        lines += _bar_force(solved, labels, member) if is_bar[member] else _end_forces(solved, labels, member)
    yield Listing(lines + ending.reactions(solved, labels), say(" ".join(sentences)))


def _bar_force(solved: WorkedResponse, labels: Labels, bar: int) -> list[Prose]:
    working = solved.working
    matrices = working.matrices[bar]
    if not len(matrices.rows):
        return []
    row = matrices.rows[0]
    if working.rigid[row]:
        return [say("{}: $N = {}$", labels.members[bar], solved.q[row])]
    terms = products(matrices.global_rows[0], solved.end_movements(bar))
    force = say("{} × {}", summand(working.k[row]), operand(solved.v[row]))
    restrained = solved.loading.restrained_forces[row]
    if restrained != 0:
        force = say("{} + {}", restrained, force)
    statements = [say("$e = {}$", equal(sum_of(terms), solved.v[row])), say("$N = {} = {}$", force, solved.q[row])]
    return packed(statements, labels.members[bar])


def _end_forces(solved: WorkedResponse, labels: Labels, beam: int) -> list[Prose]:
    working = solved.working
    matrices = working.matrices[beam]
    ends = solved.end_forces(beam)
    statements = []
    if not np.array_equal(ends.movements, solved.end_movements(beam)):
        for name, movement in zip(local_labels(matrices.dofs), ends.movements, strict=True):
            if movement != 0:
                statements.append(say(f"${name[:-1]}_{name[-1]} = {{}}$", movement))
    count = len(matrices.dofs)
    for start, dof in enumerate(matrices.dofs):
        for end, place in enumerate((start, start + count)):
            name = at_end(force_letter(working.model, dof), labels, beam, end)
            is_opposite = end == 1 and np.array_equal(matrices.local[place], -matrices.local[start])
            of_movements: list[Term] = [(ends.released[place], None)]
            if not is_opposite:
                of_movements = products(matrices.local[place], ends.movements)
            terms = [(ends.restrained[place], None), *of_movements, (ends.constraint[place], None)]
            if any(size != 0 for size, _ in terms):
                statements.append(say("${}$", equal(name, sum_of(terms), ends.total[place])))
    return packed(statements, labels.members[beam])
