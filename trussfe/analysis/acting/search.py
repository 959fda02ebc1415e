"""The rows that go slack in the worst mode of an eigenproblem, and a close estimate of that mode."""

from typing import NamedTuple

import numpy as np

from trussfe.analysis.acting.slackening import LEFT_OVER, worst_slackening
from trussfe.analysis.eigen.problem import Form
from trussfe.analysis.nonlinear.one_sided import sideways_push
from trussfe.analysis.nonlinear.rows import OneSidedRows
from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.arrays import noise
from trussfe.numerics.eigenvalues import Operator, Subspace

MOST_DENSE_ROWS = 400  # up to these two sizes, each undecided row gets shapes of its own
MOST_DENSE_ENTRIES = 10_000_000
BLOCK = 4
KRYLOV_STEPS = 4
MOST_SWEEPS = 16
MOST_STEPS = 40
QUICK_STEPS = 3
PRECISION = 2e-3  # of an estimated mode; its eigenvalue is right to about the square of this
NO_RESISTANCE = 1e-3  # beside what a factor leaves in the slack rows
CLEAR_WORK = 1e-3  # of what compression and tension would do if they did not cancel


class Basis(NamedTuple):
    """Shapes on which the stiffness is 1, and G is diagonal."""

    inverses: Floats  # largest first
    vectors: Floats  # (unknowns, shapes)


class WorstMode(NamedTuple):
    value: float  # never below the true one; 0 if nothing resists it, and infinite if there is no mode
    vector: Floats  # it points the worse way
    slack: Bools  # by row: all that do not act in it


class ActingSearch:
    """For the G of `form`, and eigenvalues below `ceiling`."""

    def __init__(self, rows: OneSidedRows, form: Form, ceiling: float) -> None:
        self.rows = rows
        self.form = form
        self._ceiling = ceiling
        self._size = form.space.size
        self._joints = slice(form.space.columns)

    def worst(self, left_out: Bools, undecided: Bools, may_fall: bool) -> WorstMode:
        """The rows `left_out` never act. Those that alone stop a mechanism act both ways, unless it `may_fall`."""
        undecided = undecided.copy()
        count = int(undecided.sum())
        if not count:
            return self.lowest(left_out)
        basis = None
        if self.is_quick_for(count):
            basis = self.basis(left_out, self.rows.pulls(np.flatnonzero(undecided)))
            if not may_fall:  # such a row takes all of a pull along it
                undecided &= (self.rows.stretches(basis.vectors[self._joints]) ** 2).sum(axis=1) < 1 - 10 * LEFT_OVER

        for _ in range(count):
            mode = self._from_sways(left_out, undecided) if basis is None else self._in(basis, left_out, undecided)
            slackened = mode.slack & undecided
            if not slackened.any() or not self.is_mechanism(mode.slack, mode.vector):
                return self._swept(mode, undecided) if basis is not None else mode
            if may_fall and self._is_driven(mode.vector):
                return mode._replace(value=0.0)
            gaps = np.where(slackened, -self.stretches(mode.vector), 0.0)
            undecided &= gaps < 0.01 * gaps.max()
        return self.lowest(left_out)

    def is_quick_for(self, undecided_rows: int) -> bool:
        """Whether each can have shapes of its own."""
        return undecided_rows <= MOST_DENSE_ROWS and undecided_rows * self._size <= MOST_DENSE_ENTRIES

    def roughly_worst(self, left_out: Bools, undecided: Bools) -> WorstMode:
        """As `worst` for buckling, but only a few steps from a sway one way and the other. It may be far too high."""
        push = np.pad(sideways_push(self.rows, 1.0), [(0, self._size - self.form.space.columns), (0, 0)])
        sway = self._solver(left_out)(push)[:, 0]
        modes = []
        for start in (sway, -sway):
            slack = left_out | self._slackened_by(start, undecided)
            mode = self._worse_way(self.lowest(slack, start, QUICK_STEPS), undecided)
            stretches = self.stretches(mode.vector)[slack & undecided]
            tightening = (stretches.clip(0) ** 2).sum()
            may_be_mechanism = tightening < PRECISION**2 * (stretches @ stretches) and stretches @ stretches > 1e4
            if may_be_mechanism and self.is_mechanism(slack, mode.vector) and self._is_driven(mode.vector):
                return mode._replace(value=0.0)
            modes.append(mode._replace(value=mode.value * (1 + tightening)))
        return min(modes, key=lambda mode: mode.value)

    def opposite(self, mode: WorstMode, undecided: Bools) -> WorstMode:
        """The mode that is nearest to this one turned round."""
        return self._swept_from(-mode.vector, mode.slack & ~undecided, undecided)

    def lowest(self, slack: Bools, start: Floats | None = None, steps: int = MOST_STEPS) -> WorstMode:
        """With these rows slack whichever way it moves, and all others acting."""
        solve = self._solver(slack)
        subspace = self._subspace(slack, BLOCK)
        if start is not None:
            subspace.extend(start[:, None])
        subspace.extend(solve(self.times_G(self._noise())))
        subspace.converge(solve, 1, PRECISION, 1 / self._ceiling, steps)
        if subspace.values.max(initial=0) <= 1 / self._ceiling:
            return WorstMode(np.inf, np.zeros(self._size), slack)
        return WorstMode(float(1 / subspace.values[0]), subspace.vectors(1)[:, 0], slack)

    def basis(self, slack: Bools, loads: Floats, modes: Floats | None = None) -> Basis:
        """It holds the `modes`, the movements under `loads`, and what G adds. `loads` may end at the joints."""
        solve = self._solver(slack)
        modes = np.zeros((self._size, 0)) if modes is None else modes
        count = modes.shape[1] + 2 * loads.shape[1] + KRYLOV_STEPS * BLOCK
        subspace = self._subspace(slack, count // 8 + 1)
        moved = solve(np.pad(loads, [(0, self._size - len(loads)), (0, 0)]))
        subspace.extend(np.hstack([modes, moved]))
        subspace.extend(solve(self.times_G(moved)))
        for _ in range(KRYLOV_STEPS):
            subspace.extend(solve(self.times_G(subspace.vectors(BLOCK))))
        return Basis(subspace.values, subspace.vectors(len(subspace.values)))

    def stretches(self, vector: Floats) -> Floats:
        """By row: root k times how far it is tightened, so its square is an energy. 0 for a row that acts both ways."""
        return self.rows.stretches(vector[self._joints, None])[:, 0]

    def is_mechanism(self, slack: Bools, vector: Floats | None = None) -> bool:
        """Whether some movement near `vector`, or any at all, strains only the slack rows."""
        rows = self.rows
        moved = self._noise()[:, :1] if vector is None else vector[:, None]
        for _ in range(KRYLOV_STEPS):  # inverse iteration, towards the movement that the other rows resist least
            strains = rows.B.times(moved[self._joints])
            moved = rows.factor(slack)(rows.B.transposed_times(np.where(slack, rows.k, 0.0)[:, None] * strains))
        strains = rows.B.times(moved)
        resisted = np.where(slack, 0.0, rows.k) @ strains**2
        return bool(resisted[0] < NO_RESISTANCE * rows.slack_energy(strains, slack[:, None])[0])

    def times_G(self, unknowns: Floats) -> Floats:
        space = self.form.space
        weights = self.form.weights
        at_joints = self.form.at_joints
        forces = space.values.T @ (weights[:, None] * (space.values @ unknowns))
        if at_joints is not None:
            forces[self._joints] += at_joints[:, None] * unknowns[self._joints]
        forces[self._restrained] = 0
        return forces

    @property
    def _restrained(self) -> Ints:
        return np.flatnonzero(~self.rows.free)

    def _in(self, basis: Basis, left_out: Bools, undecided: Bools) -> WorstMode:
        """The worst mode that these shapes can make."""
        stretches = self.rows.stretches(basis.vectors[self._joints])[undecided]
        found = worst_slackening(basis.inverses, stretches, self._ceiling)
        if found is None:
            return self.lowest(left_out)
        slack = left_out.copy()
        slack[undecided] = found.amounts > 0
        return WorstMode(found.value, basis.vectors @ found.mode, slack)

    def _from_sways(self, left_out: Bools, undecided: Bools) -> WorstMode:
        """For very many rows: the worst of a few starts. They are the lowest mode and a sway along each axis."""
        all_acting = self.lowest(left_out)
        sways = self._solver(left_out)(self._sideways_loads())
        modes = [all_acting]
        for vector in [all_acting.vector, *sways.T]:
            for start in (vector, -vector):
                modes.append(self._swept_from(start, left_out, undecided))
        return min(modes, key=lambda mode: mode.value)

    def _swept_from(self, start: Floats, left_out: Bools, undecided: Bools) -> WorstMode:
        return self._swept(WorstMode(np.inf, start, left_out | self._slackened_by(start, undecided)), undecided)

    def _slackened_by(self, vector: Floats, undecided: Bools) -> Bools:
        stretches = np.where(undecided, self.stretches(vector), 0.0)
        return stretches < -PRECISION * np.abs(stretches).max()

    def _swept(self, mode: WorstMode, undecided: Bools) -> WorstMode:
        """The nearest mode that stretches none of its slack rows. As far as it can, it also shortens no other."""
        if not mode.vector.any():
            return mode
        slack = mode.slack
        settled = []
        for sweep in range(MOST_SWEEPS + np.count_nonzero(undecided)):
            mode = self._worse_way(self.lowest(slack, mode.vector), undecided)
            stretches = np.where(undecided, self.stretches(mode.vector), 0.0)
            clear = PRECISION * max(1.0, np.abs(stretches).max())
            tightened = slack & (stretches > clear)
            if tightened.any():
                slack = slack & ~tightened
                continue
            settled.append(mode)
            slackened = ~slack & (stretches < -clear)
            if not slackened.any() or sweep >= MOST_SWEEPS // 2:
                break
            slack = slack | slackened
        return min(settled, key=lambda mode: mode.value)

    def _worse_way(self, mode: WorstMode, undecided: Bools) -> WorstMode:
        """Turned round, if it then tightens its slack rows less."""
        stretches = self.stretches(mode.vector)[undecided & mode.slack]
        if not len(stretches):
            stretches = self.stretches(mode.vector)[undecided]
        if stretches @ np.abs(stretches) > 0:
            return mode._replace(vector=-mode.vector)
        return mode

    def _is_driven(self, vector: Floats) -> bool:
        """Whether G does work on this movement, beyond round-off."""
        space = self.form.space
        weights = self.form.weights
        squares = (space.values @ vector) ** 2
        of_round_off = 1e-8 * squares.max(initial=0) * np.abs(weights).max(initial=0)
        return bool(weights @ squares > CLEAR_WORK * (np.abs(weights) @ squares) + of_round_off)

    def _sideways_loads(self) -> Floats:
        """(unknowns, axes): a unit force on every joint."""
        system = self.rows.system
        joint_count, width = system.shape
        loads = system.in_joint_axes(np.tile(np.eye(width, system.translations), (joint_count, 1)))
        return np.pad(loads, [(0, self._size - len(loads)), (0, 0)])

    def _noise(self) -> Floats:
        vectors = noise(self._size, BLOCK, seed=60)
        vectors[self._restrained] = 0
        return vectors

    def _subspace(self, slack: Bools, block: int) -> Subspace:
        """What a factor leaves in the slack rows would stiffen the mode, so this leaves far less."""
        return Subspace(self.rows.stiffness(slack, LEFT_OVER).times, self.times_G, self._size, block)

    def _solver(self, slack: Bools) -> Operator:
        factor = self.rows.factor(slack)

        def solve(loads: Floats) -> Floats:
            unknowns = loads.copy()  # each internal shape has unit stiffness
            unknowns[self._joints] = factor(loads[self._joints])
            return unknowns

        return solve
