"""Applying the supports: the equations that are solved, or the singular matrix of a mechanism."""

from collections.abc import Iterator

import numpy as np

from trussfe.analysis.repairs import describe_repair
from trussfe.analysis.stability import Stability
from trussfe.analysis.working import Working
from trussfe.analysis.working_case import Loading
from trussfe.errors import counted, listed
from trussfe.output.check_page import verdict_line
from trussfe.output.explain.document import Block, Equations, Listing, Matrix, say, table
from trussfe.output.explain.labels import Labels, pick

MOST_REPEATED = 12  # rows of a matrix that is worth printing a second time
MOST_MODES = 12


def restraints(loading: Loading, labels: Labels, method: str, first: bool) -> Iterator[Block]:
    """`first` if no earlier case has shown the matrix."""
    working, settles = loading.working, loading.settlements.any()
    if not working.free.any():
        yield say("No direction is free, so there is nothing to solve.")
        return
    if first:
        yield from _method(working, labels, method)
    matrix = _restrained(working, labels, method)
    given, settled, right = loading.right_side(method)
    if settles:
        moved = loading.settlements != 0
        yield table("Settlements", {"direction": pick(labels.numbered, moved), "$u_r$": loading.settlements[moved]})
        yield say("Each settlement, times its column of the unrestrained matrix, moves to the right-hand side.")
        yield table("Right-hand side", {"row": matrix.rows, "given": given, "from settlements": -settled, "sum": right})
    equations = Equations(matrix, right)
    if first or len(right) <= MOST_REPEATED:
        yield say("The equations to solve are:" if settles else "No support moves, so the equations to solve are:")
        yield equations
    else:
        yield say("The matrix is the same for every case.")
        yield from [equations.right_table] * (not settles)


def statics(loading: Loading, labels: Labels, first: bool) -> Iterator[Block]:
    working, q = loading.working, labels.forces
    if not working.free.any():
        return
    yield say(
        f"The equations of the free directions hold no reaction: $B_f^T {q} = f_f$. There are as many of them as "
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
            f"{counted(len(working.rows), 'unknown force')}: $B_f^T {labels.forces} = f_f$."
        )
        yield _equilibrium_matrix(working, labels)


def null_vectors(working: Working, labels: Labels, diagnosis: Stability, method: str) -> Iterator[Block]:
    modes = diagnosis.modes[:MOST_MODES]
    if working.by_statics:
        claim = "The equations are not independent, so there are loads that no forces can balance: $B_f n = 0$"
    else:
        matrix = "K_ff" if method == "eliminate" else "K_d"
        claim = f"The restrained matrix is singular, so it is not solved: ${matrix} n = 0$"
        claim += " and $C n = 0$" * bool(labels.rigid)
    yield say(f"{{}} {claim} for each null vector $n$, which is one such way, at any scale.", verdict_line(diagnosis))
    shown = (
        np.ones_like(working.free)
        if not working.whole or (method, working.by_statics) == ("diagonal", False)
        else working.free
    )
    vectors = working.null_vectors(diagnosis)[shown].T[:MOST_MODES]
    columns = {f"$n_{number}$": vector for number, vector in enumerate(vectors, 1)}
    title = "Null vectors" + f" (the first {len(modes)})" * (len(modes) < diagnosis.mechanisms)
    yield table(title, {"direction": pick(labels.numbered, shown), **columns})
    yield Listing([say(f"$n_{number}$: {{}} {{}}", mode.text, mode.loading) for number, mode in enumerate(modes, 1)])
    yield say("{}: {}.", diagnosis.promise, listed([describe_repair(repair) for repair in diagnosis.fix], MOST_MODES))


def _method(working: Working, labels: Labels, method: str) -> Iterator[Block]:
    free = working.free
    if free.all():
        yield say(
            "No direction is held, so $K$ stays as it is: $K_ff = K$."
            if method == "eliminate"
            else "No direction is held, so $K$ stays as it is: $K_d = K$."
        )
    elif method == "diagonal":
        yield say(
            "For each restrained direction, its row and column of $K$ are cleared, 1 goes on the diagonal, and its "
            "known displacement goes on the right-hand side. That gives $K_d$, which keeps the size of $K$."
        )
    else:
        yield say(
            "Partition $K$ into the free directions, f, and the restrained ones, r, whose displacements $u_r$ are "
            "known. The free rows are $K_ff u_f = f_f - K_fr u_r$. The restrained rows will give the reactions."
        )
        if len(free) <= MOST_REPEATED:
            order = np.argsort(~free, kind="stable")
            rows, columns = pick(labels.numbered, order), pick(labels.dofs, order)
            yield Matrix(say("$K$"), working.K[np.ix_(order, order)], rows, columns, int(free.sum()))
    if labels.rigid:
        yield say(
            "The free columns of $C$ border the matrix: as last rows, which are the constraints $C u = e_0$, and "
            "transposed as last columns, which bring the axial forces $N$ into equilibrium."
        )
        if not working.B[working.rigid][:, free].any(axis=1).all():
            yield say("A row of zeros is a rigid member that the supports already keep at its length.")


def _restrained(working: Working, labels: Labels, method: str) -> Matrix:
    kept = working.free | (method == "diagonal")
    rows = pick(labels.numbered, kept) + labels.rigid
    columns = pick(labels.dofs, kept) + [f"{member}.N" for member in labels.rigid]
    name = ("$K_ff$" if method == "eliminate" else "$K_d$") if not labels.rigid else "$A$"
    partition = int(kept.sum()) * bool(labels.rigid)
    # A power of ten would hide the ones on the diagonal, and the direction cosines of the constraints.
    scaled = not labels.rigid and method == "eliminate"
    return Matrix(say(name), working.restrained_matrix(method), rows, columns, partition, scaled)


def _equilibrium_matrix(working: Working, labels: Labels) -> Matrix:
    return Matrix(say("$B_f^T$"), working.B[:, working.free].T, pick(labels.numbered, working.free), labels.rows)
