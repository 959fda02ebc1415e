"""The rows of B with the sign that each may carry, and one more row for each rigid support that can lift off."""

from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

import numpy as np

from trussfe.analysis.statics.solution import Solution
from trussfe.analysis.statics.solver import Solver
from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.factor import Factoriser, Singular, Solve
from trussfe.numerics.joint_rows import JointRows
from trussfe.numerics.partial_factor import PartialFactor
from trussfe.system.assembly import System
from trussfe.system.continuous.stiffness import Stiffness

STIFFER = 100  # a rigid row, beside its penalty in the linear analysis
CONTACT = 1e3  # a rigid support that can lift off, beside its joint
SLACK = 1e-7  # the share of its stiffness that a slack row keeps in the factor, which free play would make singular
NO_FORCE = 1e-10  # of a case's forces
ONLY_COMPRESSION = -1
KEPT_FACTORS = 32
LEAST_SHARED = 60  # columns, for it to pay to eliminate them only once


class State(NamedTuple):
    """Where an iteration stands. Each has a column for each case."""

    unknowns: Floats  # the system's columns, and in second order the internal shapes too
    trial: Floats  # the force that each row would have if it could take either sign
    gaps: Floats  # B u - v0 of the rigid rows


class OneSidedRows:
    """A rigid support that can lift off is set free, and a stiff row that takes only compression replaces it.

    These contact rows come after the system's own rows.
    """

    def __init__(self, solver: Solver) -> None:
        system = solver.system
        supports = system.model.supports
        self.system = system
        self._factoriser = solver.factoriser or Factoriser()
        self._factors: dict[bytes, Solve] = {}  # by slack rows, the latest last

        self.lifting: Ints = np.flatnonzero(supports.pushes_only & system.geometry.reached[supports.node])  # supports
        self._lifting_columns = _upward_columns(system, supports.node[self.lifting])
        self._contact_columns = self._lifting_columns[system.held[self._lifting_columns]]  # the others are springs
        contact_rows = system.B.shape[0] + np.arange(len(self._contact_columns))

        self.B = _with_contact_rows(system, self._contact_columns)
        self.free = system.free.copy()
        self.free[self._contact_columns] = True
        self.rigid: Ints = np.append(system.rigid, contact_rows)
        self.sizes = np.append(system.row_sizes, np.ones(len(contact_rows)))

        at_contacts = solver.guarded.joint_stiffness[self._contact_columns]
        self._typical_k = np.append(solver.equations.k, np.where(at_contacts > 0, at_contacts, 1.0))
        self.stiffest = float((self._typical_k * self.sizes**2).max(initial=1e-300))  # as force per length
        self.k = self._typical_k.copy()
        self.k[system.rigid] *= STIFFER
        self.k[contact_rows] *= CONTACT

        row_of_column = np.zeros(len(self.free), dtype=int)
        row_of_column[system.sprung] = np.arange(system.B.shape[0])[system.spring_rows]
        row_of_column[self._contact_columns] = contact_rows
        self.of_supports: Ints = row_of_column[self._lifting_columns]  # the row of each of `lifting`
        self.of_bars = slice(len(system.geometry.bars))

        self.sign = np.zeros(len(self.k))  # 1 for only tension, and -1 for only compression
        self.sign[self.of_bars] = system.model.members.only[system.geometry.bars]
        self.sign[self.of_supports] = ONLY_COMPRESSION
        self.one_sided: Ints = np.flatnonzero(self.sign)

    def slack(self, trial: Floats, margin: Floats | float = 0.0) -> Bools:
        """The rows whose trial force has the wrong sign, by more than `margin` as a force."""
        if not len(self.one_sided):
            return np.zeros(trial.shape, dtype=bool)
        return trial * (self.sign * self.sizes)[:, None] < -margin

    def clearly_slack(self, state: State, force_scales: Floats) -> Bools:
        """The rows that are slack by more than round-off."""
        return self.slack(state.trial, NO_FORCE * force_scales)

    def forces(self, trial: Floats) -> Floats:
        """The trial forces, with zero for the slack rows."""
        if not len(self.one_sided):
            return trial
        return np.where(self.slack(trial), 0.0, trial)

    def stiffness(self, slack: Bools, left_over: float = SLACK) -> Stiffness:
        """K, with next to nothing from the slack rows."""
        return Stiffness(self.B, np.where(slack, left_over * self._typical_k, self.k), self.free, self._factoriser)

    def factor(self, slack: Bools) -> Solve:
        """Of `stiffness`. The same rows are slack in many cases, so a small model keeps its latest factors."""
        key = slack.tobytes()
        solve = self._factors.pop(key, None)
        most_kept = KEPT_FACTORS if self.B.is_dense else 1
        if len(self._factors) >= most_kept:
            del self._factors[next(iter(self._factors))]
        self._factors[key] = solve or self._new_factor(slack)
        return self._factors[key]

    def _new_factor(self, slack: Bools) -> Solve:
        with suppress(Singular):  # the whole matrix is then factorised, with a shift
            if self._shared:
                outer = self._shared.outer
                entries = self.B.matrix[np.ix_(self.one_sided, outer)]
                k = self.stiffness(slack).k[self.one_sided]
                return self._shared.factor(entries.T @ (k[:, None] * entries))
        return self.stiffness(slack).factor()

    @cached_property
    def _shared(self) -> PartialFactor | None:
        """Of the columns that no one-sided row touches, if the model is small and they are many."""
        if not (self.B.is_dense and len(self.one_sided)):
            return None
        is_touched = self.B.matrix[self.one_sided].any(axis=0)
        inner = np.flatnonzero(self.free & ~is_touched)
        if len(inner) < LEAST_SHARED:
            return None
        two_sided = self.B.gram(np.where(self.sign == 0, self.k, 0.0))
        return PartialFactor(two_sided, inner, outer=np.flatnonzero(self.free & is_touched))

    def drop_factors(self) -> None:
        """Frees the memory of a large one, before a factor of another kind is made."""
        if not self.B.is_dense:
            self._factors.clear()

    def slack_energy(self, strains: Floats, slack: Bools) -> Floats:
        """For each case, what the factor takes the slack rows to store."""
        rows = self.one_sided
        squares = np.where(slack[rows], strains[rows] ** 2, 0.0)
        return SLACK * self._typical_k[rows] @ squares

    def slack_in(self, solution: Solution, cases: Ints) -> Bools:
        """(rows, cases): the slack bars and the lifted supports of a solution that has them."""
        assert solution.slack is not None
        assert solution.lifted is not None
        slack = np.zeros((len(self.k), len(cases)), dtype=bool)
        slack[self.of_bars] = solution.slack[np.ix_(self.system.geometry.bars, cases)]
        slack[self.of_supports] = solution.lifted[np.ix_(self.lifting, cases)]
        return slack

    def lifted_columns(self, slack: Bools) -> Ints:
        return self._lifting_columns[slack[self.of_supports]]

    def stretches(self, movements: Floats) -> Floats:
        """(rows, n): root k times how far each row is tightened; 0 for those that act both ways."""
        return self.B.times(movements) * (self.sign * np.sqrt(self.k))[:, None]

    def pulls(self, chosen: Ints) -> Floats:
        """(columns, chosen rows): the loads that tighten each of these rows, in the scale of `stretches`."""
        forces = np.zeros((len(self.k), len(chosen)))
        forces[chosen, np.arange(len(chosen))] = self.sign[chosen] * np.sqrt(self.k[chosen])
        return self.B.transposed_times(forces)


class SignedRows(OneSidedRows):
    """With the `linear` solution, in which every bar and support acts."""

    def __init__(self, linear: Solution) -> None:
        super().__init__(linear.solver)
        self.linear = linear

    def loads(self, cases: Ints) -> Floats:
        return self.system.f @ self.linear.factors(cases)

    def linear_state(self, cases: Ints, loads: Floats) -> State:
        """The linear solution of these cases."""
        return State(
            unknowns=self.linear.movements[:, cases],
            trial=self._with_contact_forces(self.linear.forces[:, cases], loads),
            gaps=np.zeros((len(self.rigid), len(cases))),
        )

    def solved_state(self, solution: Solution, cases: Ints) -> State:
        """The state that gave this first-order solution with slack rows."""
        loads = self.loads(cases)
        start = self.linear_state(cases, loads)
        movements = solution.movements[:, cases]
        strains = self.B.times(movements - start.unknowns)
        start.trial[self.rigid] = 0  # these are not strained by their forces
        if_acting = self._with_contact_forces(solution.forces[:, cases], loads)
        trial = np.where(self.slack_in(solution, cases), start.trial + self.k[:, None] * strains, if_acting)
        return State(movements, trial, strains[self.rigid])

    def _with_contact_forces(self, forces: Floats, loads: Floats) -> Floats:
        return np.vstack([forces, (loads - self.system.B.transposed_times(forces))[self._contact_columns]])


def _upward_columns(system: System, nodes: Ints) -> Ints:
    if not len(nodes):  # the model may then have no upward direction
        return np.zeros(0, dtype=int)
    return nodes * system.shape[1] + system.model.dofs.index(system.model.up)


def _with_contact_rows(system: System, columns: Ints) -> JointRows:
    """B, and below it a row that reads the movement of each of these columns."""
    if not len(columns):
        return system.B
    joint_count, width = system.shape
    joints, dofs = np.divmod(columns, width)
    nodes = np.column_stack([joints, joints])
    values = np.zeros((len(columns), 2, width))
    values[np.arange(len(columns)), 0, dofs] = 1
    return JointRows(np.concatenate([system.B.nodes, nodes]), np.concatenate([system.B.values, values]), joint_count)
