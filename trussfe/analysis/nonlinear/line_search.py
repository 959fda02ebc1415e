"""How far to go along a direction, where rows go slack or take hold on the way."""

import numpy as np

from trussfe.analysis.nonlinear.rows import SignedRows
from trussfe.model import Floats


def step_to_least_energy(
    rows: SignedRows, trial: Floats, strains: Floats, descent: float, curvature: float, is_flat: bool
) -> float:
    """The step to the energy's first minimum, in one case; infinity if the energy falls for ever.

    `strains` are those of a unit step. At the start, the energy has the slope `-descent` and this `curvature`.
    The curvature changes wherever a row goes slack or takes hold, so the energy is a chain of parabolas.
    """
    change_steps, curvature_changes = _changes_on_the_way(rows, trial, strains, is_flat)
    starts = np.append(0, change_steps)  # these three are by parabola
    curvatures = curvature + np.append(0, np.cumsum(curvature_changes))
    slopes = np.append(0, np.cumsum(curvatures[:-1] * np.diff(starts))) - descent

    rises_at_its_end = np.append(slopes[1:] >= 0, True)
    last = int(np.argmax(rises_at_its_end))
    if curvatures[last] > 0:
        return float(starts[last] - slopes[last] / curvatures[last])
    return np.inf


def _changes_on_the_way(rows: SignedRows, trial: Floats, strains: Floats, is_flat: bool) -> tuple[Floats, Floats]:
    """The steps, in order, at which a row goes slack or takes hold; and what each adds to the energy's curvature."""
    one_sided = rows.one_sided
    trial = trial[one_sided]
    strains = strains[one_sided]
    sign = rows.sign[one_sided]
    k = rows.k[one_sided]

    is_slack = trial * sign < 0
    takes_hold = is_slack & (strains * sign > 0)
    goes_slack = ~is_slack & (strains * sign < 0)
    if is_flat:  # only slack rows are strained, and all other strains are round-off
        sizes = np.abs(strains / rows.sizes[one_sided])
        changes = takes_hold & (sizes > 1e-6 * sizes.max(initial=0))
    else:
        changes = takes_hold | goes_slack

    steps = -trial[changes] / (k * strains)[changes]
    curvature_changes = (np.where(is_slack, k, -k) * strains**2)[changes]
    order = np.argsort(steps)
    return steps[order], curvature_changes[order]
