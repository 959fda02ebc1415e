"""Axially rigid members, as constraints.

They are given one moderate EA, and then prestressed until they have their right lengths again. Since the EA is the
same for all, the forces of those that are redundant among themselves are the limit of equal, growing EA.
"""

import numpy as np

from trussfe.analysis.assembly import System
from trussfe.analysis.iteration import Equations
from trussfe.elements.arrays import EPSILON, dots, norms, peaks, ratio, scatter
from trussfe.errors import AccuracyError, ModelError, named
from trussfe.model import Floats, Ints

PENALTY = 100  # stiffer takes fewer steps, but magnifies round-off
MOST_STEPS = 300


def with_stand_ins(system: System) -> Floats:
    """k, with a finite stiffness for each rigid member."""
    k, rigid = system.k.copy(), np.flatnonzero(np.isinf(system.k))
    if len(rigid):
        lengths = system.geometry.lengths[system.deformations.member[rigid]]
        sideways = k * norms(system.B.values[:, 0] / system.reach[: system.B.width]).clip(1e-150) ** 2
        others = np.sort(sideways[np.isfinite(sideways)])
        typical = others[int(0.9 * len(others))] if len(others) else 1.0
        k[rigid] = PENALTY * typical * np.median(lengths) / lengths
    return k


def enforce_rigidity(system: System, equations: Equations, movements: Floats, forces: Floats) -> list[str]:
    """Correct a solution of `equations` in place, so that no rigid member changes length. Returns notes."""
    rigid = np.flatnonzero(np.isinf(system.k))
    if not len(rigid):
        return []
    members, cases = system.model.members, system.model.loads.cases

    def names(rows: Ints) -> str:
        return named("member", [members.ids[member] for member in system.deformations.member[rigid[rows]]])

    # A last column of random misfits rides along: only redundant members cannot take those up.
    gaps = np.hstack([forces[rigid] / equations.k[rigid, None], scatter(len(rigid), 1, seed=2)])
    imposed = np.maximum(peaks(system.v0[rigid]), equations.movement_size(system.settlements))
    scale = np.maximum(peaks(gaps), np.append(np.maximum(equations.movement_size(movements), imposed), 1e6))
    moved, stressed = _close(equations, rigid, gaps, EPSILON * scale)
    movements += moved[:, :-1]
    forces += stressed[:, :-1]

    for case in np.flatnonzero(peaks(gaps)[:-1] > 1e-10 * scale[:-1]):
        stuck = np.flatnonzero(np.abs(gaps[:, case]) > 1e-3 * np.abs(gaps[:, case]).max())
        place = members.places[int(system.deformations.member[rigid[stuck[0]]])]
        if imposed[case]:
            raise ModelError(
                f"{place}: case {cases[case]} forces rigid {names(stuck)} to change length, which would take an "
                "infinite force; give a real EA"
            )
        raise AccuracyError(f"{place}: rigid {names(stuck)} are so nearly in line that no force in them can be trusted")
    redundant = np.flatnonzero(np.abs(gaps[:, -1]) > 1e-5)
    if not len(redundant):
        return []
    return [
        f"equilibrium does not settle the axial force of rigid {names(redundant)}; it is the limit of equal, growing EA"
    ]


def _close(equations: Equations, rigid: Ints, gaps: Floats, tolerance: Floats) -> tuple[Floats, Floats]:
    """Shrink `gaps` in place by conjugate residuals. Returns the movements and the balanced forces that do it."""
    k = equations.k[rigid, None]
    rows, columns = equations.B.shape
    # A state is a movement, the forces that go with it, and the change in the gaps, stacked.
    total, direction = np.zeros((2, columns + rows + len(rigid), gaps.shape[1]))
    closing = slice(columns + rows, None)
    done = peaks(gaps) <= tolerance
    for _ in range(MOST_STEPS):
        if done.all():
            break
        forces = np.zeros((rows, gaps.shape[1]))
        forces[rigid] = k * gaps * ~done
        movements, _ = equations.equilibrate(0.0, forces)
        response = np.vstack([movements, forces, equations.B.times(movements)[rigid]])
        done |= peaks(response[closing]) <= 1e-8 * peaks(gaps)  # what is left, no prestress can close
        weighted = k * direction[closing]
        direction = response - direction * ratio(dots(weighted, response[closing]), dots(weighted, direction[closing]))
        weighted = k * direction[closing]
        step = direction * np.where(done, 0, -ratio(dots(weighted, gaps), dots(weighted, direction[closing])))
        total += step
        gaps += step[closing]
        done |= peaks(gaps) <= tolerance
    return total[:columns], total[columns : columns + rows]
