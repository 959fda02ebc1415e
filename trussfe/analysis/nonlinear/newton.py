"""Newton's method for a group of cases, with each step found by conjugate gradients on one shared factor.

A row's force is its trial force, or zero if that has the wrong sign. The energy is then piecewise quadratic, and a
line search to its least value lets a slack row come back. The axial forces lag one step behind. Rigid rows are stiff
springs, prestressed again after each step until their gaps are closed.
"""

import math
from typing import NamedTuple

import numpy as np

from trussfe.analysis.nonlinear.driver import settle
from trussfe.analysis.nonlinear.failures import Buckles, BucklesAtStart, Runaway, Stalled
from trussfe.analysis.nonlinear.line_search import step_to_least_energy
from trussfe.analysis.nonlinear.p_delta import GeometricStiffness
from trussfe.analysis.nonlinear.rows import NO_FORCE, SignedRows, State
from trussfe.model import Bools, Floats
from trussfe.numerics.anderson import Anderson
from trussfe.numerics.arrays import dots, max_norms, ratio
from trussfe.numerics.factor import Solve
from trussfe.system.continuous.stiffness import Tangent, stable_tangent

MOST_STEPS = 200
MOST_INNER_STEPS = 60
LEAST_GAIN = 4  # of each inner step on the linear factor; with less, a factor of the tangent is quicker
PLAIN_STEPS = 4  # are enough, except near the critical load or where the axial forces depend much on the sway
FLAT = 1e-9  # a direction is a mechanism if it stores this little, beside what the factor gives the slack rows

# What may be left out of balance, beside the forces.
ROUND_OFF = 2e-14
FIRST_ORDER_TOLERANCE = 5 * ROUND_OFF
SECOND_ORDER_TOLERANCE = 1e-10

# The precision of one step's direction.
ROUGH = 1e-3  # is enough while the axial forces are still changing
FINE = 1e-8


class Linearisation(NamedTuple):
    """What the tangent stiffness depends on. Each has a column for each case."""

    slack: Bools  # by row
    weights: Floats | None = None  # in second order: see `GeometricStiffness.weights`


class OutOfBalance(NamedTuple):
    forces: Floats  # for each unknown
    imbalance: Floats  # their relative size, by case
    here: Linearisation


class Direction(NamedTuple):
    unknowns: Floats
    is_flat: Bools  # by case: the energy does not curve upwards along it, so it has no natural length


class Balanced(NamedTuple):
    state: State
    equilibrium: Floats  # both are relative, by case
    error: Floats


class Newton:
    """`force_scales` is the size of each case's forces. The analysis is of first order if `geometric` is None."""

    def __init__(self, rows: SignedRows, force_scales: Floats, geometric: GeometricStiffness | None = None) -> None:
        self.rows = rows
        self.force_scales = force_scales
        self.geometric = geometric
        self._equations = rows.linear.solver.equations
        # The unknowns are the movements of the joints, and then the amplitudes of the shapes inside the members.
        self._joints = slice(len(rows.free))
        self._internal = slice(len(rows.free), None)
        self._restrained = np.flatnonzero(~rows.free)
        self._loads: Floats = np.zeros(0)  # these two belong to one call of `balance`
        self._history = Anderson()
        self._solve: Solve | None = None
        self._slack_in_factor: Bools | None = None  # None if the factor is to be made again

    def balance(self, start: State, loads: Floats) -> Balanced:
        """The equilibrium under `loads`, (columns, cases), which may be unstable. Raises `NoEquilibrium`."""
        tolerance = SECOND_ORDER_TOLERANCE if self.geometric else FIRST_ORDER_TOLERANCE
        self._loads = loads
        self._history = Anderson()
        found = settle(self, start, len(self.force_scales), tolerance, MOST_STEPS + 2 * len(self.rows.one_sided))
        return Balanced(found.state, found.residual.imbalance, found.error)

    def residual(self, state: State) -> tuple[OutOfBalance, Floats]:
        """See `Problem`."""
        forces = self.rows.forces(state.trial)
        weights = self.geometric.weights(forces, state.unknowns) if self.geometric else None
        here = Linearisation(self.rows.slack(state.trial), weights)
        unbalanced = self._residual(self._loads, state.unknowns, forces, weights)
        imbalance = self._imbalance(unbalanced, state.unknowns)
        return OutOfBalance(unbalanced, imbalance, here), np.maximum(imbalance, self._open_gaps(state, here.slack))

    def corrected(self, state: State, residual: OutOfBalance, step: int, done: Bools) -> tuple[State, Floats]:
        """See `Problem`."""
        is_early = step < PLAIN_STEPS
        precision = ROUGH if self.geometric and is_early else FINE
        direction = self.direction(np.where(done, 0.0, residual.forces), residual.here, precision)
        after, is_smooth = self._stepped(state, direction, residual.forces, residual.here)
        if not is_early:
            change = (after.trial - state.trial) * self.rows.sizes[:, None]
            after = State(*self._history.extrapolated(after, change, is_smooth & ~done))
        moved = self._equations.movement_size(after.unknowns[self._joints] - state.unknowns[self._joints])
        return after, ratio(moved, self._movement_scale(after))

    def is_stable(self, state: State) -> bool:
        """Of a second-order state, by the signs of the pivots. It takes the worst of all the cases, which is safe."""
        assert self.geometric
        slack = _in_any_case(self.rows.clearly_slack(state, self.force_scales))
        weights = self.geometric.weights(self.rows.forces(state.trial), state.unknowns)
        return self._stable_tangent(slack, weights) is not None

    def direction(self, residual: Floats, here: Linearisation, precision: float) -> Direction:
        """The movement that `residual` causes, by conjugate gradients on the tangent stiffness.

        They stop early at a direction along which the structure does not resist, and give that.
        """
        solve = self._factor(here)
        cases = residual.shape[1]
        residual = residual.copy()
        total = np.zeros(residual.shape)
        search = np.zeros(residual.shape)
        descent = np.zeros(cases)
        is_flat = np.zeros(cases, dtype=bool)
        done = ~residual.any(axis=0)
        for step in range(self._most_inner_steps(precision)):
            guess = solve(residual)
            if step == 0 and self._may_drift(here):
                guess += solve(residual - self.rows.stiffness(_in_any_case(here.slack)).times(guess))
            previous_descent = descent
            descent = dots(guess, residual)
            if step == 0:
                negligible_descent = precision**2 * descent
            rate = ratio(descent, previous_descent)
            search = guess + search * rate
            resistance, strains = self._tangent_times(search, here)
            curvature = dots(search, resistance)

            turns_flat = ~done & (curvature <= FLAT * self.rows.slack_energy(strains, here.slack))
            total[:, turns_flat] = search[:, turns_flat]
            is_flat |= turns_flat
            done |= turns_flat

            length = np.where(done, 0, ratio(descent, curvature))
            total += search * length
            residual -= resistance * length

            # The next descent is not known until the next solve, but it falls at the same rate as the last did.
            next_descent = descent * np.where(previous_descent > 0, rate, 1).clip(max=1)
            done |= next_descent <= negligible_descent
            done |= self._imbalance(residual, total) <= ROUND_OFF
            if done.all():
                return Direction(total, is_flat)

        self._give_up_factor()
        return Direction(total, is_flat)

    def _most_inner_steps(self, precision: float) -> int:
        return MOST_INNER_STEPS

    def _give_up_factor(self) -> None:
        if len(self.force_scales) > 1:
            raise Stalled  # the cases are too unlike to share a factor
        self._slack_in_factor = None

    def _may_drift(self, here: Linearisation) -> bool:
        """Whether to refine a solve. Its round-off moves a structure within its free play, and no later step sees that.

        It would show in the sixth digit. A large model is spared the second solve.
        """
        return here.weights is None and self.rows.B.is_dense and bool(here.slack.any())

    def _factor(self, here: Linearisation) -> Solve:
        """One factor for all the cases. It is kept for as long as the same rows are slack."""
        slack = _in_any_case(here.slack)
        if self._solve is not None and self._slack_in_factor is not None and (self._slack_in_factor == slack).all():
            return self._solve
        is_first = self._solve is None
        self._solve = None  # frees the last factor before the next is made
        self._slack_in_factor = slack
        if here.weights is None:
            self._solve = self.rows.factor(slack)
            return self._solve

        tangent = self._stable_tangent(slack, here.weights)
        if tangent is None and slack.any():  # it may be unstable only until a slack row takes hold
            tangent = self._stable_tangent(np.zeros_like(slack), here.weights)
        if tangent is None:
            raise BucklesAtStart if is_first else Buckles
        self._solve = tangent.solve
        return self._solve

    def _stable_tangent(self, slack: Bools, weights: Floats) -> Tangent | None:
        """The factorised tangent for the most compression of any case; None if it is not positive definite."""
        assert self.geometric
        needs_all_digits = len(self.rows.one_sided) > 0 or len(self.rows.rigid) > 0
        self.rows.drop_factors()
        stiffness = self.rows.stiffness(slack)
        return stable_tangent(stiffness, self.geometric.space, weights.min(axis=1), rough=not needs_all_digits)

    def _residual(self, loads: Floats, unknowns: Floats, forces: Floats, weights: Floats | None) -> Floats:
        """What is out of balance, for each unknown."""
        residual = -unknowns  # each internal shape has unit stiffness
        residual[self._joints] = loads - self.rows.B.transposed_times(forces)
        if self.geometric:
            residual -= self.geometric.space.values.T @ (weights * self.geometric.slopes(unknowns))
        residual[self._restrained] = 0
        return residual

    def _tangent_times(self, unknowns: Floats, here: Linearisation) -> tuple[Floats, Floats]:
        """The forces that resist a movement, and its strains."""
        rows = self.rows
        strains = rows.B.times(unknowns[self._joints])
        forces = strains * rows.k[:, None]
        forces[here.slack] = 0
        resistance = unknowns.copy()  # each internal shape has unit stiffness
        resistance[self._joints] = rows.B.transposed_times(forces)
        if self.geometric:
            to_slopes = self.geometric.space.values
            shears = to_slopes @ unknowns
            shears *= here.weights
            resistance += to_slopes.T @ shears
        resistance[self._restrained] = 0
        return resistance, strains

    def _imbalance(self, residual: Floats, unknowns: Floats) -> Floats:
        """For each case, the relative size of `residual`: at the joints or inside the members, whichever is worse."""
        at_joints = self._equations.load_size(residual[self._joints])
        inside = max_norms(residual[self._internal])
        force_scales = np.maximum(self.force_scales, at_joints)
        work = force_scales * self._equations.movement_size(unknowns[self._joints])
        # An amplitude is the root of an energy.
        amplitude_scales = max_norms(unknowns[self._internal]) + np.sqrt(work) + inside
        return np.maximum(ratio(at_joints, force_scales), ratio(inside, amplitude_scales))

    def _movement_scale(self, state: State) -> Floats:
        """The size of each case's movements. It is never zero, though a structure of rigid members may not move."""
        moved = self._equations.movement_size(state.unknowns[self._joints])
        return np.maximum(moved, self.force_scales / self.rows.stiffest)

    def _open_gaps(self, state: State, slack: Bools) -> Floats:
        """For each case, the widest gap of a rigid row that acts: beside the movements or the forces, if less."""
        rows = self.rows
        sizes = rows.sizes[rows.rigid, None]
        lengths = np.where(slack[rows.rigid], 0.0, state.gaps) / sizes
        widest = max_norms(lengths)
        beside_movements = ratio(widest, np.maximum(self._movement_scale(state), widest))
        stiffness_per_length = rows.k[rows.rigid, None] * sizes**2
        beside_forces = ratio(max_norms(lengths * stiffness_per_length), self.force_scales)
        return np.minimum(beside_movements, beside_forces)

    def _stepped(
        self, state: State, direction: Direction, residual: Floats, here: Linearisation
    ) -> tuple[State, Bools]:
        """The next state, and the cases whose step is smooth: the same rows act before it and after it."""
        rows = self.rows
        strains = rows.B.times(direction.unknowns[self._joints])
        lengths = self._step_lengths(state, direction, strains, residual, here)
        strains *= lengths
        trial = state.trial + strains * rows.k[:, None]
        gaps = state.gaps + strains[rows.rigid]
        is_smooth = self._has_same_rows(state.trial, trial) & ~direction.is_flat

        # To prestress the rigid rows while others still come and go could lead round in a circle.
        prestressed = rows.forces(trial)[rows.rigid] + rows.k[rows.rigid, None] * gaps
        trial[rows.rigid] = np.where(is_smooth, prestressed, trial[rows.rigid])
        is_smooth &= self._has_same_rows(state.trial, trial)
        return State(state.unknowns + direction.unknowns * lengths, trial, gaps), is_smooth

    def _has_same_rows(self, before: Floats, after: Floats) -> Bools:
        """By case, from the trial forces. A row that carries nothing may come and go with round-off for ever."""
        rows = self.rows
        has_switched = rows.slack(before) != rows.slack(after)
        if not has_switched.any():
            return np.ones(len(self.force_scales), dtype=bool)
        is_clear = np.abs(after - before) * rows.sizes[:, None] > NO_FORCE * self.force_scales
        return ~(has_switched & is_clear).any(axis=0)

    def _step_lengths(
        self, state: State, direction: Direction, strains: Floats, residual: Floats, here: Linearisation
    ) -> Floats:
        """For each case, the multiple of `direction` to go. `strains` are those of the direction itself."""
        lengths = np.ones(len(self.force_scales))
        if not len(self.rows.one_sided) and not direction.is_flat.any():
            return lengths
        resistance, _ = self._tangent_times(direction.unknowns, here)
        curvatures = dots(direction.unknowns, resistance)
        curvatures = np.where(direction.is_flat, np.minimum(curvatures, 0), curvatures)
        descents = dots(direction.unknowns, residual)
        for case, is_flat in enumerate(direction.is_flat):
            length = step_to_least_energy(
                self.rows, state.trial[:, case], strains[:, case], descents[case], curvatures[case], is_flat
            )
            if not is_flat:
                lengths[case] = min(length, 1)
            elif length != np.inf:
                lengths[case] = length
            elif self.geometric:
                raise Buckles
            else:
                raise Runaway(direction.unknowns[self._joints, case], here.slack[:, case])
        return lengths


class NewtonOnLinearFactor(Newton):
    """Second order with no factor of its own, but for the test of stability. No row may be rigid or one-sided.

    Far from the critical load, the linear factor leads the conjugate gradients almost as well as the tangent's would.
    Nearer to it they slow down, and this raises `Stalled`.
    """

    def direction(self, residual: Floats, here: Linearisation, precision: float) -> Direction:
        found = super().direction(residual, here, precision)
        if found.is_flat.any():
            raise Stalled
        return found

    def _most_inner_steps(self, precision: float) -> int:
        return math.ceil(math.log(1 / precision, LEAST_GAIN))

    def _give_up_factor(self) -> None:
        raise Stalled

    def _factor(self, here: Linearisation) -> Solve:
        return self._linear_solve

    def _linear_solve(self, loads: Floats) -> Floats:
        unknowns = loads.copy()  # each internal shape has unit stiffness
        unknowns[self._joints] = self._equations.solve(loads[self._joints])
        return unknowns


def _in_any_case(slack: Bools) -> Bools:
    return np.asarray(slack.any(axis=1))
