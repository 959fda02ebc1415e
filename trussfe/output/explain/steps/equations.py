"""Applying the supports: the equations that are solved, or the singular matrix of a mechanism."""

from collections.abc import Iterator

import numpy as np

from trussfe.analysis.stability.repairs import describe_repair
from trussfe.analysis.stability.verdict import Stability
from trussfe.errors import counted, listed
from trussfe.model import Bools
from trussfe.output.explain.document.blocks import Block, Equations, Listing, Matrix, joined, say, table
from trussfe.output.explain.document.figures import operand
from trussfe.output.explain.steps.labels import Labels, pick
from trussfe.output.text.check_page import verdict_line
from trussfe.results.working.loading import Loading
from trussfe.results.working.matrices import Working

MOST_REPEATED = 9  # rows of a matrix that is worth printing a second time
MOST_MODES = 12
MOST_EIGENVALUES = 12
_NAMES = {"eliminate": "K_ff", "diagonal": "K_d"}


def restraints(loading: Loading, labels: Labels, method: str, first: bool) -> Iterator[Block]:
    """`first` if no earlier case has shown the matrix."""
    working, moved = loading.working, loading.settlements != 0
    if not working.free.any():
        yield say("No direction is free, so there is nothing to solve.")
        return
    if first:
        yield from _method(working, labels, method)
    matrix = _restrained(working, labels, method)
    given, settled, right = (side[_solved_for(working, method)] for side in loading.right_side())
    if moved.any():
        yield table("Settlements", {"direction": pick(labels.numbered, moved), "$u_r$": loading.settlements[moved]})
        yield say("Each settlement, times its column of the unrestrained matrix, moves to the right-hand side.")
        yield table("Right-hand side", {"row": matrix.rows, "given": given, "from settlements": -settled, "sum": right})
    form = "" if moved.any() or method == "diagonal" or labels.rigid else " $K_ff u_free = f_free$"
    opening = f"{'The' if moved.any() else 'No support moves, so the'} equations to solve are{form}:"
    yield from to_solve(Equations(matrix, right), opening, first, right_is_shown=bool(moved.any()))


def to_solve(equations: Equations, opening: str, first: bool, right_is_shown: bool) -> Iterator[Block]:
    if first or len(equations.right) <= MOST_REPEATED:
        yield say(opening)
        yield equations
    else:
        yield say("The matrix is the same for every case.")
        yield from [equations.right_table] * (not right_is_shown)


def statics(loading: Loading, labels: Labels, first: bool) -> Iterator[Block]:
    working, q = loading.working, labels.forces
    if not working.free.any():
        return
    yield say(
        f"The equations of the free directions have no reaction: $B_f^T {q} = f_free$. There are as many of them as "
        f"unknown forces, {working.free.sum()}, so equilibrium alone settles the forces."
    )
    equations = Equations(_equilibrium_matrix(working, labels), loading.f[working.free])
    yield equations if first or working.free.sum() <= MOST_REPEATED else equations.right_table


def singular_matrix(working: Working, labels: Labels, method: str) -> Iterator[Block]:
    if not working.by_statics:
        yield from _method(working, labels, method)
        yield _restrained(working, labels, method)
    elif len(working.rows):
        yield say(
            f"The free directions give {counted(int(working.free.sum()), 'equation')} in "
            f"{counted(len(working.rows), 'unknown force')}: $B_f^T {labels.forces} = f_free$."
        )
        yield _equilibrium_matrix(working, labels)


def null_vectors(
    working: Working, labels: Labels, diagnosis: Stability, method: str, reduced: Matrix | None
) -> Iterator[Block]:
    """`reduced` is the matrix of the unknowns that rigid members leave, if the working has one."""
    modes = diagnosis.modes[:MOST_MODES]
    if working.by_statics:
        fault, proof = "The equations are not independent, so they are not solved", "$B_f n = 0$"
    else:
        fault, proof = "The restrained matrix is singular, so it is not solved", f"${_NAMES[method]} n = 0$"
        proof += " and $C n = 0$" * bool(labels.rigid)
    yield say("{}", verdict_line(diagnosis))
    if working.whole and not working.by_statics and (reduced or not labels.rigid):
        yield from _eigenvalues(working, reduced or _restrained(working, labels, method), diagnosis.mechanisms)
    proof = "which strains no member" if reduced else f"with {proof}"
    yield say(f"{fault}. Each way of moving is a null vector $n$, {proof}. Its scale is arbitrary.")
    shown = working.free | (not working.whole) | (method == "diagonal" and not working.by_statics)
    vectors = working.null_vectors(diagnosis)[shown].T[:MOST_MODES]
    columns = {f"$n_{number}$": vector for number, vector in enumerate(vectors, 1)}
    title = "Null vectors" + f" (the first {len(modes)})" * (len(modes) < diagnosis.mechanisms)
    yield table(
        title + ", at these nodes only" * (not working.whole), {"direction": pick(labels.numbered, shown), **columns}
    )
    yield Listing([say(f"$n_{number}$: {{}} {{}}", mode.text, mode.loading) for number, mode in enumerate(modes, 1)])
    if working.is_exact and any(value.has_symbols for value in working.model.nodes.coordinates.flat):
        yield say("Any decimals in these descriptions are for the sample values {}.", working.model.sample_values)
    yield say("{}: {}.", diagnosis.promise, listed([describe_repair(repair) for repair in diagnosis.fix], MOST_MODES))


def _eigenvalues(working: Working, matrix: Matrix, zeros: int) -> Iterator[Block]:
    values = working.arithmetic.eigenvalues(matrix.values, zeros) if len(matrix.rows) <= MOST_EIGENVALUES else None
    if values is not None:
        yield say(
            "An eigenvalue of {} is its stiffness against one pattern of movement. There is an eigenvalue of 0 for "
            "each way of moving that nothing resists.",
            matrix.name,
        )
        yield table("Eigenvalues", {"number": [str(place + 1) for place in range(len(values))], "eigenvalue": values})
        yield say("The determinant is their product: ${} = 0$.", joined(" × ", map(operand, values)))
    elif working.is_exact:
        yield say("The determinant of {} is 0.", matrix.name)


def _method(working: Working, labels: Labels, method: str) -> Iterator[Block]:
    free = working.free
    if free.all():
        yield say(f"No direction is restrained, so ${_NAMES[method]}$, the matrix to solve with, is $K$ itself.")
    elif method == "diagonal":
        yield say(
            "For each restrained direction, its row and column of $K$ are cleared, 1 goes on the diagonal, and its "
            "known displacement goes on the right-hand side. That gives $K_d$, which keeps the size of $K$."
        )
    else:
        yield say(
            "Partition $K$ into the free directions, f, and the restrained ones, r, whose displacements $u_r$ are "
            "known. The free rows are $K_ff u_free = f_free - K_fr u_r$. The restrained rows will give the reactions."
        )
        if len(free) <= MOST_REPEATED:
            order = np.argsort(~free, kind="stable")
            rows, columns = pick(labels.numbered, order), pick(labels.dofs, order)
            yield Matrix(say("$K$"), working.K[np.ix_(order, order)], rows, columns, int(free.sum()), scaled=True)
        else:
            rows, columns = pick(labels.numbered, free), pick(labels.dofs, ~free)
            yield Matrix(say("$K_fr$"), working.K[np.ix_(free, ~free)], rows, columns, scaled=True)
    if labels.rigid:
        yield say(
            f"The free columns of $C$ are added to ${_NAMES[method]}$ to make $A$. As its last rows they are the "
            f"constraints. Transposed, as its last columns, they bring the forces ${labels.rigid_forces}$ into "
            "equilibrium."
        )
        if not working.B[working.rigid][:, free].any(axis=1).all():
            yield say("A row of zeros is a constraint that the supports already meet.")


def _solved_for(working: Working, method: str) -> Bools:
    """Of the directions, and then of the constraints' forces."""
    return np.append(working.free | (method == "diagonal"), np.ones(working.rigid.sum(), dtype=bool))


def _restrained(working: Working, labels: Labels, method: str) -> Matrix:
    kept = _solved_for(working, method)
    rows, columns = labels.numbered + labels.rigid, labels.dofs + pick(labels.unknowns, working.rigid)
    name, partition = ("A", int(kept.sum()) - len(labels.rigid)) if labels.rigid else (_NAMES[method], 0)
    # A common factor would hide the ones on the diagonal, and the direction cosines of the constraints.
    scaled = method == "eliminate" and not labels.rigid
    values = working.with_unit_diagonal()[np.ix_(kept, kept)]
    return Matrix(say(f"${name}$"), values, pick(rows, kept), pick(columns, kept), partition, scaled)


def _equilibrium_matrix(working: Working, labels: Labels) -> Matrix:
    return Matrix(say("$B_f^T$"), working.B[:, working.free].T, pick(labels.numbered, working.free), labels.unknowns)
