"""Rigid members and diaphragms: their constraints, the unknowns that those leave, and their forces."""

from collections.abc import Iterator

import numpy as np

from trussfe.errors import counted
from trussfe.model import Floats
from trussfe.output.document.blocks import Block, Listing, Matrix, MatrixEquation
from trussfe.output.document.numerals import is_negative, operand
from trussfe.output.document.prose import Prose, in_words, joined, say
from trussfe.output.explain.steps import stiffness
from trussfe.output.explain.steps.equations import to_solve
from trussfe.output.explain.steps.formulas import equal, products, sum_of
from trussfe.output.explain.steps.labels import Labels, local_labels, pick, rigid_way
from trussfe.output.explain.steps.tables import table
from trussfe.results.working.loading import WorkedLoading
from trussfe.results.working.matrices import NO_MEMBER, Working
from trussfe.results.working.reduction import Reduction
from trussfe.results.working.response import WorkedResponse


def constraint_matrix(working: Working, labels: Labels) -> Iterator[Block]:
    if labels.rigid:
        q = labels.rigid_forces
        yield say(
            "$K$ has no stiffness for what is rigid. Each rigid deformation is a constraint in its place: a row of "
            f"$C u = e_0$, where $e_0$ is 0 unless there is heat or lack of fit. Its force ${q}$ is one more unknown, "
            f"and acts on the joints as $-C^T {q}$."
        )
        yield Matrix(say("$C$"), working.B[working.rigid], labels.rigid, labels.dofs)


def unknowns(reduction: Reduction, labels: Labels) -> Iterator[Block]:
    working = reduction.working
    kept = pick(labels.dofs, reduction.kept)
    yield say("What is rigid gives these constraints, $C u = 0$, so the free directions are not all unknowns.")
    constraints = []
    for place, row in enumerate(np.flatnonzero(working.rigid).tolist()):
        line = say("{}: ${} = 0$", _reason(working, labels, row), linear_sum(working.B[row], labels.dofs))
        if place in reduction.repeated:
            line = say("{}, which the supports and the lines above already make true", line)
        constraints.append(line)
    yield Listing(constraints)
    if len(reduction.dropped):
        yield say("The restrained directions are 0, so these follow:")
        followers = [
            say("${} = {}$", labels.dofs[column], linear_sum(reduction.Z[column], kept))
            for column in reduction.dropped.tolist()
        ]
        yield Listing(followers)
    if kept:
        yield say(
            f"That leaves {counted(len(kept), 'unknown')}, $r$: {{}}. All the displacements are then $u = Z r$.",
            in_words(pick(labels.numbered, reduction.kept)),
        )
    else:
        yield say("That leaves no unknown displacement.")


def member_matrices(reduction: Reduction, labels: Labels) -> Iterator[Block]:
    """Each member straight in terms of the unknowns, as it is done by hand."""
    yield say(
        f"{stiffness.LOCAL_AXES} Its ends move by $d = T u$, where $T$ turns global components into local ones. "
        "Writing $d$ in the unknowns gives its share of the reduced matrix, $(T Z)^T k (T Z)$."
    )
    for member in reduction.working.members:
        yield from stiffness.member_opening(reduction.working, labels, member)
        yield from _share(reduction, labels, member)


def _share(reduction: Reduction, labels: Labels, member: int) -> Iterator[Block]:
    """The member's k, without its rows of zeros, and what that adds to the reduced matrix."""
    working = reduction.working
    matrices = working.matrices[member]
    resisted = np.flatnonzero((matrices.local != 0).any(axis=0))
    if not len(resisted):
        return
    local = pick(local_labels(matrices.dofs), resisted)
    yield Matrix(labels.of("k", member), matrices.local[np.ix_(resisted, resisted)], local, local, scaled=True)

    kept = pick(labels.dofs, reduction.kept)
    movements = [
        say("${} = {}$", name, linear_sum(coefficients, kept))
        for name, coefficients in zip(local, reduction.end_movements(member)[resisted], strict=True)
    ]
    share = working.gram(reduction.B[matrices.rows], working.k[matrices.rows])
    used = np.flatnonzero((share != 0).any(axis=0))
    if not len(used):
        yield say("Here {}. So it has no share.", joined(", ", movements))
        return
    yield say("Here {}. So its share is:", joined(", ", movements))
    rows = pick(labels.numbered, reduction.kept[used])
    yield Matrix(labels.of("K", member), share[np.ix_(used, used)], rows, pick(kept, used), scaled=True)


def reduced_matrix(reduction: Reduction, labels: Labels) -> Matrix:
    rows = pick(labels.numbered, reduction.kept)
    columns = pick(labels.dofs, reduction.kept)
    return Matrix(say("$K_red$"), reduction.K, rows, columns, scaled=True)


def assembly(reduction: Reduction, labels: Labels, after_k: bool) -> Iterator[Block]:
    """`after_k` if the working has shown the whole K."""
    working = reduction.working
    if not len(reduction.kept):
        return
    if after_k:
        yield say(
            "The reduced matrix is $K_red = Z^T K Z$. That strikes out the rows and columns of what cannot move, and "
            "adds together those of what moves as one."
        )
        free = working.free
        yield Matrix(say("$Z$"), reduction.Z[free], pick(labels.numbered, free), pick(labels.dofs, reduction.kept))
    else:
        springs = " and the support springs" if working.springs.any() else ""
        if working.connectors.any():
            springs = " and those of the springs"
            yield from stiffness.springs_between_nodes(working, labels)
        yield say(f"The reduced matrix $K_red$ is the sum of the members' shares{springs}.")
    yield from stiffness.sums(working, labels, "K_red", reduction.B, reduction.K, working.numbers[reduction.kept])
    yield reduced_matrix(reduction, labels)


def equations(reduction: Reduction, loading: WorkedLoading, labels: Labels, first: bool) -> Iterator[Block]:
    """`first` if no earlier case has shown the matrix."""
    matrix = reduced_matrix(reduction, labels)
    imposed = reduction.imposed(loading)
    moved = imposed != 0
    if moved.any():
        yield say(
            "Settlements, and the heat or lack of fit of rigid members, move the joints by $u_0$ even while the "
            "unknowns are 0. So in this case $u = Z r + u_0$."
        )
        yield table("Known movements", {"direction": pick(labels.numbered, moved), "$u_0$": imposed[moved]})
    if not len(reduction.kept):
        yield say("There is no unknown displacement, so there is nothing to solve.")
        return
    given, restrained, right = reduction.right_side(loading)
    tied = np.flatnonzero((reduction.Z != 0).sum(axis=0) > 1).tolist()
    if tied:
        yield say("An unknown takes the loads of all the directions that move with it, as $Z^T f$:")
        terms = [equal(sum_of(products(reduction.Z[:, place], loading.f)), given[place]) for place in tied]
        yield Listing([say("{}: ${}$", matrix.rows[place], term) for place, term in zip(tied, terms, strict=True)])
    if moved.any():
        yield say("The members resist $u_0$ with the forces $K u_0$, which move to the right-hand side.")
        columns = {"$Z^T f$": given, "$-Z^T K u_0$": -restrained, "sum": right}
        yield table("Right-hand side", {"row": matrix.rows, **columns})
        opening = "The equations to solve are $K_red r = Z^T (f - K u_0)$:"
    else:
        opening = "The equations to solve are $K_red r = Z^T f$:"
    yield from to_solve(MatrixEquation(matrix, right), opening, first, right_is_shown=bool(moved.any()))


def forces(solved: WorkedResponse, labels: Labels, reduction: Reduction | None) -> Iterator[Block]:
    working = solved.working
    if reduction and len(reduction.dropped):
        yield from _by_equilibrium(solved, labels, reduction)
    if not working.whole or not labels.rigid:
        return
    if labels.rigid_forces == "N":
        yield table("Axial forces of the rigid members", {"member": labels.rigid, "$N$": solved.q[working.rigid]})
    else:
        yield table("Forces of the constraints", {"row": labels.rigid, "$q$": solved.q[working.rigid]})


def _by_equilibrium(solved: WorkedResponse, labels: Labels, reduction: Reduction) -> Iterator[Block]:
    working = solved.working
    q = labels.rigid_forces
    yield say(
        f"The forces ${q}$ in what is rigid come from equilibrium along the directions that were dropped: "
        f"$C^T {q} = f - K u$. Here $K u$ is what the joint needs to deform its members, the sum of their $k d$."
    )
    if q != "N" and (working.owners[working.rigid] != NO_MEMBER).any():
        yield say(
            "Of a member's forces $q$, stretch is the axial force, and twist the torque. Bend is half of the end's "
            "moment less the start's, and shear is half of their sum. Start or end is the moment at that end."
        )
    symbols = [say(f"{q}_{{}}", name) for name in labels.rigid]
    lines = []
    for column in reduction.dropped.tolist():
        left = sum_of(zip(reduction.C[:, column], symbols, strict=True))
        right = say("{} - {}", solved.loading.f[column], operand(solved.elastic_forces[column]))
        lines.append(say("{}: ${}$", labels.numbered[column], equal(left, right, solved.constraint_forces[column])))
    yield Listing(lines)


def linear_sum(coefficients: Floats, names: list[str]) -> Prose:
    """Positive terms first: `ux(C) - ux(B)`."""
    terms = zip(coefficients, names, strict=True)
    return sum_of(sorted(terms, key=lambda term: is_negative(term[0])))


def _reason(working: Working, labels: Labels, row: int) -> Prose:
    """What makes this row a constraint."""
    if working.connectors[row]:
        return say("{} is rigid", labels.rows[row])
    if not working.ties[row]:
        return say(f"{{}} does not {rigid_way(working, row)}", labels.members[working.owners[row]])
    ties = working.system.ties
    tie = row - int(working.ties.argmax())  # the ties are the last rows
    leader, follower = pick(labels.nodes, ties.nodes[tie])
    return say("diaphragm {} ties {} to {}", working.model.diaphragms.names[ties.diaphragm[tie]], follower, leader)
