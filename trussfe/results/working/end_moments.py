"""The end moments of a beam or a plane frame, by slope-deflection and by moment distribution."""

from typing import NamedTuple

import numpy as np

from trussfe.errors import AccuracyError
from trussfe.model import Floats
from trussfe.results.working.arithmetic import Arithmetic, Value
from trussfe.results.working.bending_frame import BendingFrame, LockedFrame
from trussfe.results.working.elimination import eliminated

MOST_CYCLES = 6
MOST_EXACT_CYCLES = 2  # the fractions grow with each
SMALL = 0.01  # the cycles stop when no joint is out of balance by more than this share of the most that any was
TRIAL_MOMENT = 100  # the largest fixed-end moment of a trial sway, as in textbooks


class SlopeDeflection(NamedTuple):
    """The equations of equilibrium, one for each unknown, and their solution."""

    matrix: Floats
    right: Floats
    unknowns: Floats
    moments: Floats  # (spans, 2)


class Cycle(NamedTuple):
    balance: Floats
    carry_over: Floats


class Distribution(NamedTuple):
    """One table. Each vector has an entry for each end of each span."""

    cycles: list[Cycle]
    rest: Floats  # the sum of all the later cycles
    moments: Floats


class TrialSway(NamedTuple):
    size: Value
    fixed: Floats
    distribution: Distribution


class MomentDistribution(NamedTuple):
    factors: Floats  # the distribution factor of each end
    held: Distribution  # with every sway prevented
    trials: list[TrialSway]
    matrix: Floats  # (sways, trials): the force along each sway that each trial needs
    right: Floats  # the loads along each sway, less what the held frame resists
    shares: Floats  # of each trial, in the answer
    moments: Floats  # (spans, 2)


def turning_of(frame: BendingFrame) -> Floats:
    """(ends, unknowns). By virtual work, its transpose sums the end moments into the equations of equilibrium."""
    return np.vstack([span.turning for span in frame.spans])


def moments_per_unknown(frame: BendingFrame) -> Floats:
    """(ends, unknowns): the coefficients of the slope-deflection equations."""
    return np.vstack([frame.working.arithmetic.product(span.stiffness, span.turning) for span in frame.spans])


def slope_deflection(locked: LockedFrame) -> SlopeDeflection:
    arithmetic = locked.frame.working.arithmetic
    if not locked.frame.count:
        return SlopeDeflection(arithmetic.zeros(0, 0), locked.loads, locked.loads, locked.moments)
    summing = turning_of(locked.frame).T
    coefficients = moments_per_unknown(locked.frame)
    matrix = arithmetic.product(summing, coefficients)
    right = arithmetic.total(locked.loads, -arithmetic.product(summing, locked.moments.ravel()))
    unknowns = _solved(arithmetic, matrix, right)
    moments = arithmetic.total(locked.moments, arithmetic.product(coefficients, unknowns).reshape(-1, 2))
    return SlopeDeflection(matrix, right, unknowns, moments)


def moment_distribution(locked: LockedFrame) -> MomentDistribution:
    frame = locked.frame
    arithmetic = frame.working.arithmetic
    joints = len(frame.joints)
    distributor = _Distributor(frame)
    held = distributor.distributed(locked.moments.ravel(), locked.loads[:joints])
    trials = [distributor.trial(sway) for sway in range(joints, frame.count)]
    if not trials:
        none = arithmetic.zeros(0)
        return MomentDistribution(distributor.factors, held, [], none, none, none, held.moments.reshape(-1, 2))
    summing = turning_of(frame).T[joints:]
    of_trials = np.column_stack([trial.distribution.moments for trial in trials])
    matrix = arithmetic.product(summing, of_trials)
    right = arithmetic.total(locked.loads[joints:], -arithmetic.product(summing, held.moments))
    shares = _solved(arithmetic, matrix, right)
    moments = arithmetic.total(held.moments, arithmetic.product(of_trials, shares))
    return MomentDistribution(distributor.factors, held, trials, matrix, right, shares, moments.reshape(-1, 2))


class _Distributor:
    """Balances all the joints at once, and then carries over."""

    def __init__(self, frame: BendingFrame) -> None:
        self.frame = frame
        self.arithmetic = frame.working.arithmetic
        self.summing = turning_of(frame).T[: len(frame.joints)]  # (joints, ends)
        stiffnesses = np.concatenate([span.stiffness.diagonal() for span in frame.spans])
        self.sharing = self.summing.T * stiffnesses[:, None]  # (ends, joints)
        self.factors = self.arithmetic.zeros(len(stiffnesses))
        for joint in range(len(frame.joints)):
            self.sharing[:, joint] /= self.arithmetic.sum(self.sharing[:, joint])
            self.factors += self.sharing[:, joint]

    def trial(self, sway: int) -> TrialSway:
        """`sway` is its place among the unknowns."""
        per_unit = moments_per_unknown(self.frame)[:, sway]
        size = TRIAL_MOMENT / max(moment if moment > 0 else -moment for moment in per_unit)
        fixed = per_unit * size
        return TrialSway(size, fixed, self.distributed(fixed, self.arithmetic.zeros(len(self.summing))))

    def distributed(self, fixed: Floats, applied: Floats) -> Distribution:
        arithmetic = self.arithmetic
        if not len(self.summing):
            return Distribution([], arithmetic.zeros(len(fixed)), fixed)
        lacking = arithmetic.total(applied, -arithmetic.product(self.summing, fixed))
        small = SMALL * arithmetic.largest(lacking)
        most = MOST_EXACT_CYCLES if self.frame.working.is_exact else MOST_CYCLES
        cycles: list[Cycle] = []
        while len(cycles) < most and (arithmetic.cleared(lacking, small) != 0).any():
            cycles.append(self._cycle(lacking))
            lacking = -arithmetic.product(self.summing, cycles[-1].carry_over)
        rest = self._all_cycles(lacking)
        return Distribution(cycles, rest, arithmetic.total(fixed, *(row for cycle in cycles for row in cycle), rest))

    def _cycle(self, lacking: Floats) -> Cycle:
        """`lacking` is the moment that each joint needs, to be in balance."""
        balance = self.arithmetic.product(self.sharing, lacking)
        carry_over = self.arithmetic.zeros(len(balance))
        for place, span in enumerate(self.frame.spans):
            if not any(span.pinned):
                carry_over[2 * place] = balance[2 * place + 1] / 2
                carry_over[2 * place + 1] = balance[2 * place] / 2
        return Cycle(balance, carry_over)

    def _all_cycles(self, lacking: Floats) -> Floats:
        """Each cycle leaves the same linear function of the last one's imbalance, so they are a geometric series."""
        arithmetic = self.arithmetic
        identity = arithmetic.identity(len(lacking))
        carried = np.column_stack([self._cycle(unit).carry_over for unit in identity])
        in_all = _solved(arithmetic, identity + arithmetic.product(self.summing, carried), lacking)
        return arithmetic.total(*self._cycle(in_all))


def _solved(arithmetic: Arithmetic, matrix: Floats, right: Floats) -> Floats:
    steps = eliminated(arithmetic, matrix, right)
    if steps is None:
        raise AccuracyError(
            "round-off leaves the equations of this method without a solution; look for members that are far "
            "stiffer or shorter than the rest"
        )
    return steps.unknowns
