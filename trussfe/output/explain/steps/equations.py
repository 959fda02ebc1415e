"""Applying the supports: the equations that are solved, or the singular matrix of a mechanism."""

from collections.abc import Iterator

import numpy as np

from trussfe.analysis.stability.repairs import describe_repair
from trussfe.analysis.stability.verdict import Stability
from trussfe.errors import counted, listed
from trussfe.model import Bools
from trussfe.output.document.blocks import Block, Listing, Matrix, MatrixEquation
from trussfe.output.document.numerals import operand
from trussfe.output.document.prose import Prose, joined, say
from trussfe.output.explain.steps.labels import Labels, pick
from trussfe.output.explain.steps.tables import Cells, table
from trussfe.output.pages.check_page import verdict_line
from trussfe.results.working.loading import WorkedLoading
from trussfe.results.working.matrices import Working

MOST_REPEATED = 9  # rows of a matrix that is worth printing a second time
MOST_MODES = 12
MOST_EIGENVALUES = 12
_NAMES = {"eliminate": "K_ff", "diagonal": "K_d"}


def restraints(loading: WorkedLoading, labels: Labels, method: str, first: bool) -> Iterator[Block]:
    """`first` if no earlier case has shown the matrix."""
    working = loading.working
    if not working.free.any():
        yield say("No direction is free, so there is nothing to solve.")
        return
    if first:
        yield from _method(working, labels, method)
    matrix = _restrained(working, labels, method)
    given, settled, right = (side[_solved_for(working, method)] for side in loading.right_side())
    moved = loading.settlements != 0
    if moved.any():
        yield table("Settlements", {"direction": pick(labels.numbered, moved), "$u_r$": loading.settlements[moved]})
        yield say("Each settlement, times its column of the unrestrained matrix, moves to the right-hand side.")
        yield table("Right-hand side", {"row": matrix.rows, "given": given, "from settlements": -settled, "sum": right})
        opening = "The equations to solve are:"
    elif method == "diagonal" or labels.rigid:
        opening = "No support moves, so the equations to solve are:"
    else:
        opening = "No support moves, so the equations to solve are $K_ff u_free = f_free$:"
    yield from to_solve(MatrixEquation(matrix, right), opening, first, right_is_shown=bool(moved.any()))


def to_solve(equation: MatrixEquation, opening: str, first: bool, right_is_shown: bool) -> Iterator[Block]:
    """The equations in full; or only their right-hand side, if an earlier case has shown a large matrix."""
    if first or len(equation.right) <= MOST_REPEATED:
        yield say(opening)
        yield equation
        return
    yield say("The matrix is the same for every case.")
    if not right_is_shown:
        yield equation.right_sheet


def statics(loading: WorkedLoading, labels: Labels, first: bool) -> Iterator[Block]:
    working = loading.working
    count = working.free.sum()
    if not count:
        return
    yield say(
        f"The equations of the free directions have no reaction: $B_f^T {labels.forces} = f_free$. There are as many "
        f"of them as unknown forces, {count}, so equilibrium alone settles the forces."
    )
    equation = MatrixEquation(_equilibrium_matrix(working, labels), loading.f[working.free])
    yield equation if first or count <= MOST_REPEATED else equation.right_sheet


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
    yield say("{}", verdict_line(diagnosis))
    if working.whole and not working.by_statics and (reduced or not labels.rigid):
        yield from _eigenvalues(working, reduced or _restrained(working, labels, method), diagnosis.mechanisms)
    yield _why_unsolved(working, labels, method, is_reduced=reduced is not None)
    yield _null_vector_table(working, labels, diagnosis, method)
    modes = diagnosis.modes[:MOST_MODES]
    yield Listing([say(f"$n_{number}$: {{}} {{}}", mode.text, mode.loading) for number, mode in enumerate(modes, 1)])
    if working.is_exact and any(value.has_symbols for value in working.model.nodes.coordinates.flat):
        yield say("Any decimals in these descriptions are for the sample values {}.", working.model.sample_values)
    yield say("{}: {}.", diagnosis.promise, listed([describe_repair(repair) for repair in diagnosis.fix], MOST_MODES))


def _why_unsolved(working: Working, labels: Labels, method: str, is_reduced: bool) -> Prose:
    if working.by_statics:
        fault = "The equations are not independent, so they are not solved"
    else:
        fault = "The restrained matrix is singular, so it is not solved"
    if is_reduced:
        proof = "which strains no member"
    elif working.by_statics:
        proof = "with $B_f n = 0$"
    elif labels.rigid:
        proof = f"with ${_NAMES[method]} n = 0$ and $C n = 0$"
    else:
        proof = f"with ${_NAMES[method]} n = 0$"
    return say(f"{fault}. Each way of moving is a null vector $n$, {proof}. Its scale is arbitrary.")


def _null_vector_table(working: Working, labels: Labels, diagnosis: Stability, method: str) -> Block:
    keeps_restrained = method == "diagonal" and not working.by_statics
    shown = working.free if working.whole and not keeps_restrained else np.ones_like(working.free)
    columns: dict[str, Cells] = {"direction": pick(labels.numbered, shown)}
    vectors = working.null_vectors(diagnosis)[shown].T[:MOST_MODES]
    for number, vector in enumerate(vectors, 1):
        columns[f"$n_{number}$"] = vector
    title = "Null vectors"
    count = min(len(diagnosis.modes), MOST_MODES)
    if count < diagnosis.mechanisms:
        title += f" (the first {count})"
    if not working.whole:
        title += ", at these nodes only"
    return table(title, columns)


def _eigenvalues(working: Working, matrix: Matrix, zeros: int) -> Iterator[Block]:
    values = None
    if len(matrix.rows) <= MOST_EIGENVALUES:
        values = working.arithmetic.eigenvalues(matrix.values, zeros)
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
        yield _partitioned(working, labels)
    if labels.rigid:
        yield say(
            f"The free columns of $C$ are added to ${_NAMES[method]}$ to make $A$. As its last rows they are the "
            f"constraints. Transposed, as its last columns, they bring the forces ${labels.rigid_forces}$ into "
            "equilibrium."
        )
        if not working.B[working.rigid][:, free].any(axis=1).all():
            yield say("A row of zeros is a constraint that the supports already meet.")


def _partitioned(working: Working, labels: Labels) -> Matrix:
    """K with its free directions first; or only K_fr, if K is too large to show again."""
    free = working.free
    if len(free) > MOST_REPEATED:
        coupling = working.K[np.ix_(free, ~free)]
        return Matrix(say("$K_fr$"), coupling, pick(labels.numbered, free), pick(labels.dofs, ~free), scaled=True)
    order = np.argsort(~free, kind="stable")
    rows = pick(labels.numbered, order)
    columns = pick(labels.dofs, order)
    return Matrix(say("$K$"), working.K[np.ix_(order, order)], rows, columns, partition=int(free.sum()), scaled=True)


def _solved_for(working: Working, method: str) -> Bools:
    """Which of the directions, and then of the constraints' forces, are in the equations."""
    directions = np.ones_like(working.free) if method == "diagonal" else working.free
    return np.append(directions, np.ones(working.rigid.sum(), dtype=bool))


def _restrained(working: Working, labels: Labels, method: str) -> Matrix:
    """A common factor would hide the ones on the diagonal, and the direction cosines of the constraints."""
    kept = _solved_for(working, method)
    values = working.with_unit_diagonal()[np.ix_(kept, kept)]
    rows = pick(labels.numbered + labels.rigid, kept)
    columns = pick(labels.dofs + pick(labels.unknowns, working.rigid), kept)
    if labels.rigid:
        return Matrix(say("$A$"), values, rows, columns, partition=len(rows) - len(labels.rigid))
    return Matrix(say(f"${_NAMES[method]}$"), values, rows, columns, scaled=method == "eliminate")


def _equilibrium_matrix(working: Working, labels: Labels) -> Matrix:
    return Matrix(say("$B_f^T$"), working.B[:, working.free].T, pick(labels.numbered, working.free), labels.unknowns)
