"""Each strut's critical force, from the modes that it takes part in.

A mode's factor times a strut's compression is a safe critical force, but an absurd one for a strut that carries little.
So it is raised. Where the holds are firm, it is at least the strut's own Euler load. Where they give way, it is at
least the mean stress of the struts that drive the mode times the strut's area, which gives all of them one slenderness.
"""

from typing import NamedTuple

import numpy as np

from trussfe.model import Bools, Floats, Ints
from trussfe.studies.design.lengths.frame_modes import FrameModes, LowestModes
from trussfe.studies.design.lengths.struts import StrutTable

DRIVES = 0.1  # of the most work that any strut's compression does in a mode
BENDS = 0.02  # of the most energy that any strut has in it
STRESSED = 0.25  # of the mean stress: such a strut drives a mode that bends it, even where its slope is small
MOST_LEANING = 25  # times its own stress: more, in the struts that lean on it, makes a strut no longer
FIRM = 0.9  # with rigid holds, the driving struts are on average at their own Euler loads or beyond
NEAR = 10  # beyond this factor, a strut that only tilts in a mode keeps its own length (EN 1993-1-1 5.2.1)
SAME_FACTOR = 1e-5  # modes that are so close are one, as any mixture of them is a mode too
CLAMPED = 4  # times the Euler load
UNPROVEN = 0.8  # see `_without_a_mode`


class StrutForces(NamedTuple):
    critical: Floats
    has_soft_holds: Bools


def strut_forces(modes: FrameModes, struts: StrutTable, compression: Floats) -> StrutForces:
    """`compression` is by strut, and some of it is positive."""
    lowest = modes.lowest(compression)
    rows = np.flatnonzero((compression > 0) & ~struts.is_held_all_along)
    critical = struts.own_load.copy()
    is_soft = np.zeros(len(struts), dtype=bool)
    if not len(lowest.factors) or not len(rows):
        return StrutForces(critical, is_soft)

    firsts = np.flatnonzero(np.diff(lowest.factors, prepend=0) > SAME_FACTOR * lowest.factors)
    squares, bowing = (np.add.reduceat(each[rows], firsts, axis=1) for each in modes.squared_slopes(lowest.vectors))
    found = _in_modes(_Driven.of(struts, compression, rows), lowest.factors[firsts], squares, bowing)
    has_mode = np.isfinite(found.critical)
    critical[rows[has_mode]] = found.critical[has_mode]
    is_soft[rows] = found.has_soft_holds
    if not lowest.are_all and not has_mode.all():
        rest = rows[~has_mode]
        critical[rest] = _without_a_mode(modes, lowest, compression, critical)[rest]
        is_soft[rest] = critical[rest] < struts.own_load[rest]
    greatest = np.select([struts.is_bar, struts.has_bed], [1, np.inf], CLAMPED) * struts.own_load
    return StrutForces(np.minimum(critical, greatest), is_soft)


class _Driven(NamedTuple):
    """Of the compressed struts, each as a column."""

    compression: Floats
    own_load: Floats
    pinned_load: Floats
    area: Floats
    is_cantilever: Bools

    @classmethod
    def of(cls, struts: StrutTable, compression: Floats, rows: Ints) -> "_Driven":
        columns = compression, struts.own_load, struts.pinned_load, struts.area, struts.is_cantilever
        return cls(*(column[rows, None] for column in columns))


def _in_modes(struts: _Driven, factors: Floats, squares: Floats, bowing: Floats) -> StrutForces:
    """The least of any mode; infinite for a strut that is in none. `squares` and `bowing` are (struts, modes)."""
    at_buckling = struts.compression * factors
    work = at_buckling * squares
    energy = np.maximum(np.nan_to_num(struts.pinned_load, posinf=0), at_buckling) * bowing
    drives = work >= DRIVES * work.max(axis=0)
    bends = energy >= BENDS * np.maximum(energy, work).max(axis=0)
    takes_part = bends | (drives & ((factors < NEAR) | struts.is_cantilever))

    # A strut that only tilts leans on those that bend, so they answer for the mode.
    leading_work = work * np.where(bends.any(axis=0), bends, drives)
    leads = leading_work >= DRIVES * leading_work.max(axis=0)
    firmness = _mean(at_buckling / struts.own_load, leading_work * leads)
    stresses = np.nan_to_num(at_buckling / struts.area)
    mean_stress = _mean(stresses, leading_work * leads * (stresses > 0))
    mean_stress = np.maximum(mean_stress, _mean(stresses, work * drives) / MOST_LEANING)

    is_soft = (firmness < FIRM) & (drives | leads | (stresses >= STRESSED * mean_stress))
    own_load = struts.own_load * np.where(firmness < FIRM, 1, firmness.clip(max=1))
    least = np.where(is_soft, np.fmin(mean_stress * struts.area, own_load), own_load)
    forces = np.where(takes_part, np.maximum(at_buckling, least), np.inf)

    governing = np.arange(len(forces)), forces.argmin(axis=1)
    critical = forces[governing]
    return StrutForces(critical, is_soft[governing] & (critical < struts.own_load[:, 0]))


def _mean(values: Floats, weights: Floats) -> Floats:
    return np.nan_to_num((values * weights).sum(axis=0) / weights.sum(axis=0))


def _without_a_mode(modes: FrameModes, lowest: LowestModes, compression: Floats, critical: Floats) -> Floats:
    """In a large structure, whose higher modes are not known. Those may have soft holds, so one more mode tests that:
    the lowest with every strut at its critical force, or at `NEAR` times its compression if that is less.
    """
    beyond_the_last = lowest.factors[-1] * compression
    if lowest.factors[-1] < NEAR:
        tension = compression * max(lowest.factors[0], 1)
        trial = np.where(compression > 0, np.minimum(critical, NEAR * compression), tension)
        share = modes.lowest(trial, 1).factors.min(initial=1)
        if share < UNPROVEN:
            critical = share * critical
    return np.maximum(critical, beyond_the_last)
