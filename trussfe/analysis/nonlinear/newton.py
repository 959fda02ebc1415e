"""Newton's method for a group of cases, with each step found by conjugate gradients on one shared factor.

A row's force is its trial force, or zero if that has the wrong sign. The energy is then piecewise quadratic, and a
line search to its least value lets a slack row come back. The axial forces lag one step behind. Rigid rows are stiff
springs, prestressed again after each step until their gaps are closed.
"""

from typing import NamedTuple

import numpy as np

from trussfe.analysis.nonlinear.p_delta import Leaning
from trussfe.analysis.nonlinear.rows import Rows, State
from trussfe.model import Bools, Floats
from trussfe.numerics.anderson import Anderson
from trussfe.numerics.arrays import dots, max_norms, ratio
from trussfe.numerics.factor import Solve
from trussfe.system.continuous.stiffness import Tangent, stable_tangent

MOST_STEPS, MOST_INNER_STEPS = 200, 60
FLAT = 1e-9  # a direction is a mechanism if it stores this little, beside what the factor gives the slack rows
ROUND_OFF, SECOND_ORDER_TOLERANCE = 2e-14, 1e-10
PLAIN_STEPS = 4  # are enough, except near the critical load or where the axial forces depend much on the sway


class Runaway(Exception):
    """Nothing stops this movement."""

    def __init__(self, movement: Floats | None, slack: Bools) -> None:
        """No movement is known if it buckles."""
        self.movement, self.slack = movement, slack


class Buckles(Runaway):
    """The axial forces that it starts from are past the critical ones."""


class Stalled(Exception):
    """The steps do not settle."""


class Direction(NamedTuple):
    unknowns: Floats
    is_flat: Bools  # by case: the energy does not curve upwards along it, so it has no natural length


class Balanced(NamedTuple):
    state: State
    equilibrium: Floats  # both are relative, by case
    error: Floats


class Newton:
    def __init__(self, rows: Rows, scales: Floats, leaning: Leaning | None = None) -> None:
        """`scales` is the size of each case's forces."""
        self.rows, self.scales, self.leaning = rows, scales, leaning
        self.columns, self._equations = len(rows.free), rows.linear.solver.equations
        self._factorised: Bools | None = None
        self._solve: Solve = np.copy

    def balance(self, start: State, loads: Floats) -> Balanced:
        rows, state, history = self.rows, start, Anderson()
        progress = _Progress(len(self.scales), SECOND_ORDER_TOLERANCE if self.leaning else 5 * ROUND_OFF)
        for step in range(MOST_STEPS + 2 * len(rows.one_sided)):
            slack, forces = rows.slack(state.trial), rows.forces(state.trial)
            weights = self.leaning.weights(forces) if self.leaning else None
            residual = self._residual(loads, state.unknowns, forces, weights)
            imbalance = self._imbalance(residual, state.unknowns)
            if (done := progress.is_done(np.maximum(imbalance, self._misfit(state, slack)))).all():
                return Balanced(state, imbalance, progress.error)
            is_early = step < PLAIN_STEPS
            direction = self.direction(residual * ~done, slack, weights, 1e-3 if self.leaning and is_early else 1e-8)
            before, (state, is_smooth) = state, self._stepped(state, direction, residual, weights)
            if not is_early:
                change = (state.trial - before.trial) * rows.sizes[:, None]
                state = State(*history.extrapolated(state, change, is_smooth & ~done))
            moved = self._equations.movement_size((state.unknowns - before.unknowns)[: self.columns])
            progress.has_moved(ratio(moved, self._movement_scale(state)))
        raise Stalled

    def is_stable(self, state: State) -> bool:
        """By the signs of the pivots. The most compression that any case has is tried for all, which is safe."""
        assert self.leaning
        slack = self.rows.slack(state.trial, 1e-10 * self.scales).max(axis=1)
        weights = self.leaning.weights(self.rows.forces(state.trial))
        return self._stable_tangent(slack, weights) is not None

    def direction(self, residual: Floats, slack: Bools, weights: Floats | None, precision: float) -> Direction:
        """Conjugate gradients on the tangent stiffness. They stop at a direction along which it does not resist."""
        self._factorise(slack.max(axis=1), weights)
        residual, total = residual.copy(), np.zeros(residual.shape)
        is_flat, done = np.zeros(residual.shape[1], dtype=bool), ~residual.any(axis=0)
        search, first, descent = total, None, np.zeros(residual.shape[1])
        for _ in range(MOST_INNER_STEPS):
            guess = self._solve(residual)
            previous, descent = descent, dots(guess, residual)
            first = descent if first is None else first
            search = guess + search * ratio(descent, previous)
            resisted, strains = self._tangent_times(search, slack, weights)
            curvature = dots(search, resisted)
            flat = ~done & (curvature <= FLAT * self.rows.slack_energy(strains, slack))
            total[:, flat], is_flat, done = search[:, flat], is_flat | flat, done | flat
            length = np.where(done, 0, ratio(descent, curvature))
            total += search * length
            residual -= resisted * length
            # The next descent is not known until the next solve, but it falls at the same rate as the last did.
            done |= descent * np.where(previous > 0, ratio(descent, previous), 1).clip(max=1) <= precision**2 * first
            done |= self._imbalance(residual, total) <= ROUND_OFF
            if done.all():
                return Direction(total, is_flat)
        if residual.shape[1] > 1:
            raise Stalled  # the cases are too unlike to share a factor
        self._factorised = None
        return Direction(total, is_flat)

    def _factorise(self, slack: Bools, weights: Floats | None) -> None:
        if self._factorised is not None and (self._factorised == slack).all():
            return
        is_first = self._solve is np.copy
        self._factorised, self._solve = slack, np.copy  # frees the last factor before the next is made
        if self.leaning is None or weights is None:
            self._solve = self.rows.stiffness(slack).factor()
            return
        # It may be unstable only until a slack row takes hold.
        for left_out in [slack, np.zeros_like(slack)][: 1 + int(slack.any())]:
            if tangent := self._stable_tangent(left_out, weights):
                self._solve = tangent.solve
                return
        raise (Buckles if is_first else Runaway)(None, slack)

    def _stable_tangent(self, slack: Bools, weights: Floats) -> Tangent | None:
        """For the most compression of any case. Slack and rigid rows need all the digits of a factor."""
        assert self.leaning
        rough = not (len(self.rows.one_sided) or len(self.rows.rigid))
        return stable_tangent(self.rows.stiffness(slack), self.leaning.space, weights.min(axis=1), rough)

    def _residual(self, loads: Floats, unknowns: Floats, forces: Floats, weights: Floats | None) -> Floats:
        residual = -unknowns
        residual[: self.columns] = loads - self.rows.B.transposed_times(forces)
        if self.leaning:
            residual -= self.leaning.space.values.T @ (weights * self.leaning.slopes(unknowns))
        residual[np.flatnonzero(~self.rows.free)] = 0
        return residual

    def _tangent_times(self, unknowns: Floats, slack: Bools, weights: Floats | None) -> tuple[Floats, Floats]:
        """The forces that resist a movement, and its strains."""
        rows, resisted = self.rows, unknowns.copy()
        strains = rows.B.times(unknowns[: self.columns])
        resisted[: self.columns] = rows.B.transposed_times(strains * rows.k[:, None] * ~slack)
        if self.leaning:
            resisted += self.leaning.space.values.T @ (weights * (self.leaning.space.values @ unknowns))
        resisted[np.flatnonzero(~rows.free)] = 0
        return resisted, strains

    def _imbalance(self, residual: Floats, unknowns: Floats) -> Floats:
        at_joints, inside = self._equations.load_size(residual[: self.columns]), max_norms(residual[self.columns :])
        scales = np.maximum(self.scales, at_joints)
        work = scales * self._equations.movement_size(unknowns[: self.columns])  # an amplitude is the root of an energy
        amplitudes = max_norms(unknowns[self.columns :]) + np.sqrt(work) + inside
        return np.maximum(ratio(at_joints, scales), ratio(inside, amplitudes))

    def _movement_scale(self, state: State) -> Floats:
        """A structure of rigid members may not move at all."""
        moved = self._equations.movement_size(state.unknowns[: self.columns])
        return np.maximum(moved, self.scales / self.rows.stiffest)

    def _misfit(self, state: State, slack: Bools) -> Floats:
        """Of the rigid rows that act, beside the movements or else as a force."""
        rigid = self.rows.rigid
        lengths = state.gaps * ~slack[rigid] / self.rows.sizes[rigid, None]
        as_forces = ratio(max_norms(lengths * (self.rows.k * self.rows.sizes**2)[rigid, None]), self.scales)
        moved = np.maximum(self._movement_scale(state), max_norms(lengths))
        return np.minimum(ratio(max_norms(lengths), moved), as_forces)

    def _stepped(
        self, state: State, direction: Direction, residual: Floats, weights: Floats | None
    ) -> tuple[State, Bools]:
        """The next state, and the cases in which the same rows act there."""
        rows = self.rows
        strains = rows.B.times(direction.unknowns[: self.columns])
        lengths = self._step_lengths(direction, strains, residual, state.trial, weights)
        strains *= lengths
        trial, gaps = state.trial + strains * rows.k[:, None], state.gaps + strains[rows.rigid]
        is_smooth = (rows.slack(trial) == rows.slack(state.trial)).all(axis=0) & ~direction.is_flat
        # To prestress the rigid rows while others still come and go could lead round in a circle.
        prestressed = rows.forces(trial)[rows.rigid] + rows.k[rows.rigid, None] * gaps
        trial[rows.rigid] = np.where(is_smooth, prestressed, trial[rows.rigid])
        is_smooth &= (rows.slack(trial) == rows.slack(state.trial)).all(axis=0)
        return State(state.unknowns + direction.unknowns * lengths, trial, gaps), is_smooth

    def _step_lengths(
        self, direction: Direction, strains: Floats, residual: Floats, trial: Floats, weights: Floats | None
    ) -> Floats:
        rows, lengths = self.rows, np.ones(len(self.scales))
        if not len(rows.one_sided) and not direction.is_flat.any():
            return lengths
        slack = rows.slack(trial)
        curvatures = dots(direction.unknowns, self._tangent_times(direction.unknowns, slack, weights)[0])
        for case, descent in enumerate(dots(direction.unknowns, residual)):
            flat, movement = direction.is_flat[case], direction.unknowns[: self.columns, case]
            curvature = min(curvatures[case], 0) if flat else curvatures[case]
            length = least_along(rows, trial[:, case], strains[:, case], descent, curvature, flat)
            if flat and length == np.inf:
                raise Runaway(None if self.leaning else movement, slack[:, case])
            lengths[case] = length if flat else min(length, 1)
        return lengths


def least_along(rows: Rows, trial: Floats, strains: Floats, descent: float, curvature: float, flat: bool) -> float:
    """The step to the energy's first minimum. Its curvature changes wherever a row goes slack or takes hold."""
    one_sided = rows.one_sided
    trial, sign, k, rates = trial[one_sided], rows.sign[one_sided], rows.k[one_sided], strains[one_sided]
    slack, sizes = trial * sign < 0, np.abs(rates / rows.sizes[one_sided])
    changes = np.where(slack, rates * sign > 0, rates * sign < 0)
    if flat:  # all other rates are round-off
        changes &= slack & (sizes > 1e-6 * sizes.max(initial=0))
    steps = -trial[changes] / (k * rates)[changes]
    order = np.argsort(steps)
    steps = np.append(0, steps[order])
    curvatures = curvature + np.append(0, np.cumsum((np.where(slack, k, -k) * rates**2)[changes][order]))
    slopes = np.append(0, np.cumsum(curvatures[:-1] * np.diff(steps))) - descent
    last = int(np.argmax(np.append(slopes[1:] >= 0, True)))
    return float(steps[last] - slopes[last] / curvatures[last]) if curvatures[last] > 0 else np.inf


class _Progress:
    """Of each case: whether it is done, and its likely error then."""

    def __init__(self, cases: int, tolerance: float) -> None:
        self._tolerance, self._done = tolerance, np.zeros(cases, dtype=bool)
        self._least, self._last, self._moved, self._idle = (
            np.ones(cases),
            np.ones(cases),
            np.zeros(cases),
            np.zeros(cases),
        )
        self.error = np.zeros(cases)

    def is_done(self, left: Floats) -> Bools:
        """`left` is what is still out of balance. Round-off may keep it above the tolerance."""
        self._idle = np.where(left < 0.7 * self._least, 0, self._idle + 1)
        # The next step would be to the last as what is left now is to what was left then.
        self.error = np.where(self._done, self.error, 10 * (self._moved * ratio(left, self._last).clip(max=1) + left))
        self._least, self._last = np.minimum(self._least, left), left
        self._done = self._done | (left <= self._tolerance) | ((self._idle > PLAIN_STEPS) & (left < 1e-8))
        return self._done

    def has_moved(self, share: Floats) -> None:
        self._moved = share
