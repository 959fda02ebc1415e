"""The lowest positive eigenvalues of a problem. The members get more shapes until those follow the highest mode."""

import numpy as np

from trussfe.analysis.eigen.conditioning import room_to_stiffen
from trussfe.analysis.eigen.problem import Eigenproblem, Spectrum
from trussfe.analysis.eigen.search import FINE, ROUGH, CoarseModes, ModeSearch
from trussfe.analysis.statics.solver import Solver
from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.arrays import ratio
from trussfe.numerics.eigenvalues import Operator
from trussfe.system.continuous.mesh import LONGEST_PHASE, TOLERANCE, Waves
from trussfe.system.continuous.stiffness import AxialStiffness, Stiffness

# These two are for the rigid rows, beside their penalty in the linear analysis.
STIFFER = 1e3
STIFFEST = 1e6
MOST_IN_RIGID = 1e-5  # the share of a mode's energy that the penalties may take
PENALTY_ROUND_OFF = 2e-9  # of an eigenvalue, at the stiffest that `room_to_stiffen` allows
UNSEEN_NEIGHBOURS = 30  # times the square of that share: what the modes that were not found may add
MARGIN = 20  # on the estimate of what the shapes leave out, which is for a pure wave


def lowest_modes(
    problem: Eigenproblem, solver: Solver, count: int, slack: Bools | None, free: Bools, with_repeats: bool = False
) -> Spectrum:
    """Up to `count`, with none skipped. The `slack` rows of B do not act, and the `free` columns can move.

    `with_repeats` adds those that may share the highest eigenvalue, up to `block_for(count)` in all.
    """
    system = solver.system
    has_same_stiffness = slack is None and not len(system.rigid)
    plain_solve = solver.equations.solve if has_same_stiffness else None
    stiffest = min(STIFFEST, room_to_stiffen(solver)) if len(system.rigid) else 1.0
    stiffer = min(STIFFER, stiffest)
    while True:
        k = solver.equations.k.copy()
        k[system.rigid] *= stiffer
        if slack is not None:
            k[slack] = 0
        search = _on_fine_shapes(problem, Stiffness(system.B, k, free, solver.factoriser), plain_solve, count)
        excess = _energy_in_rows(search.stiffness, system.rigid, search.vectors()).max(initial=0) / MOST_IN_RIGID
        if excess <= 1 or stiffer == stiffest:
            break
        stiffer = min(10 * excess * stiffer, stiffest)  # the share falls as the penalties grow
    search.verify_count()
    if with_repeats:
        search.take_in_repeats()

    vectors = search.vectors()
    in_rigid = _energy_in_rows(search.stiffness, system.rigid, vectors)
    errors = search.errors() + _mesh_errors(problem, search) + 4 * system.row_round_off.max(initial=0)
    if search.form.axial is not None:
        errors *= _softening(search.form.axial, vectors)
    if len(system.rigid):
        errors += _penalty_errors(search, system.rigid, vectors) + PENALTY_ROUND_OFF
    values = search.values / (1 - in_rigid.clip(max=0.5))  # to first order, what truly rigid rows would give
    real = np.flatnonzero(in_rigid < 0.5)  # the others are modes of the penalties
    real = real[np.argsort(values[real], kind="stable")]
    return Spectrum(search.form, values[real], errors[real], vectors[:, real])


def rough_mode(problem: Eigenproblem, solver: Solver, steps: int) -> Spectrum:
    """An upper bound on the lowest eigenvalue, from a few steps on the factor in hand."""
    stiffness = Stiffness(solver.system.B, solver.equations.k, solver.system.free)
    form = problem.form(problem.waves(0.0))
    search = ModeSearch(stiffness, form, solver.equations.solve, 1, problem.ceiling)
    search.subspace.converge(search.solve, 1, ROUGH, 1 / problem.ceiling, steps)
    return Spectrum(form, search.values, errors=np.ones(1), vectors=search.vectors())


def _on_fine_shapes(
    problem: Eigenproblem, stiffness: Stiffness, plain_solve: Operator | None, count: int
) -> ModeSearch:
    """A converged search. A coarse estimate can be far too high, so the shapes grow only fourfold in each round."""
    waves = problem.waves(0.0)
    coarse = None
    most_phase = 2 * LONGEST_PHASE  # along half a member
    while True:
        search = ModeSearch(stiffness, problem.form(waves), plain_solve, count, problem.ceiling, coarse)
        search.converge(ROUGH)
        highest = search.values[-1] if len(search.values) == count else problem.ceiling
        needed = problem.waves(highest)
        left_out = search.form.space.mesh.error(needed).max(initial=0)
        if left_out <= 2 * TOLERANCE or most_phase > 1000 * LONGEST_PHASE:
            search.converge(FINE)
            return search
        if left_out < ROUGH / 10:  # steps are cheaper on these shapes, as far as they can follow
            search.converge(max(FINE, left_out))

        allowed = 2 * most_phase / search.form.space.strips.length
        dying = needed.dying if highest < problem.ceiling else np.minimum(needed.dying, allowed)
        waves = Waves(np.minimum(needed.swinging, allowed), dying)
        coarse = CoarseModes(search.subspace.vectors(search.subspace.block)[: len(stiffness.free)], highest)
        plain_solve = search.plain_solve
        most_phase *= 4
        del search  # frees its vectors before the next are made


def _softening(axial: AxialStiffness, vectors: Floats) -> Floats:
    """How many times its energy each mode would have without compression. Its error grows by as much."""
    return 1 + (-axial.weights).clip(0) @ axial.space.sampled(vectors) ** 2


def _energy_in_rows(stiffness: Stiffness, rows: Ints, vectors: Floats) -> Floats:
    """The share of each mode's strain energy that lies in these rows of B."""
    strains = stiffness.B.times(vectors[: len(stiffness.free)])
    return stiffness.k[rows] @ strains[rows] ** 2


def _penalty_errors(search: ModeSearch, rigid: Ints, vectors: Floats) -> Floats:
    """The relative error that is left in each eigenvalue, once the penalties' share is taken out to first order.

    The penalties also mix each mode with its neighbours, and the more so the nearer these are.
    """
    stiffness = search.stiffness
    strains = stiffness.B.times(vectors[: len(stiffness.free)])[rigid]
    couplings = np.abs(strains.T @ (stiffness.k[rigid, None] * strains))
    shares = couplings.diagonal().copy()
    np.fill_diagonal(couplings, 0)
    gaps = np.abs(search.values[None] / search.values[:, None] - 1)
    of_neighbours = ratio(couplings**2, np.maximum(gaps, couplings)).sum(axis=1)
    return np.minimum(shares, UNSEEN_NEIGHBOURS * shares**2 + 2 * of_neighbours)


def _mesh_errors(problem: Eigenproblem, search: ModeSearch) -> Floats:
    """The relative error of each eigenvalue, for want of more shapes."""
    mesh = search.form.space.mesh
    left_out = np.array([mesh.error(problem.waves(value)).max(initial=0) for value in search.values])
    return np.where(left_out > 0, np.maximum(MARGIN * left_out, 2 * TOLERANCE), left_out)
