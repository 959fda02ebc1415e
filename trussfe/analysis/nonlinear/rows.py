"""The rows of B with the sign that each may carry, and one more row for each rigid support that can lift off."""

from typing import NamedTuple

import numpy as np

from trussfe.analysis.statics.solution import Solution
from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.factor import Factoriser
from trussfe.numerics.joint_rows import JointRows
from trussfe.system.continuous.stiffness import Stiffness

STIFFER, CONTACT = 100, 1e3  # a rigid row beside its linear penalty; a support beside its joint
SLACK = 1e-7  # the share of its stiffness that a slack row keeps in the factor, which free play would make singular


class State(NamedTuple):
    """Each has a column for each case."""

    unknowns: Floats  # the system's columns, and in second order the internal shapes too
    trial: Floats  # the force that each row would have if it could take either sign
    gaps: Floats  # B u - v0 of the rigid rows


class Rows:
    def __init__(self, linear: Solution) -> None:
        self.linear, self.system = linear, linear.system
        system, supports = linear.system, linear.system.model.supports
        self.lifting: Ints = np.flatnonzero(supports.pushes_only & system.geometry.reached[supports.node])
        self._columns = supports.node[self.lifting] * system.shape[1]
        self._columns += system.model.dofs.index(system.model.up) if len(self.lifting) else 0
        self._contacts = self._columns[system.held[self._columns]]
        self.free = system.free.copy()
        self.free[self._contacts] = True

        count, width = system.B.shape[0], system.shape[1]
        joints, dofs = np.divmod(self._contacts, width)
        self.B = system.B
        if len(joints):
            nodes = np.concatenate([system.B.nodes, np.column_stack([joints, joints])])
            values = np.concatenate([system.B.values, np.eye(width)[dofs, None] * [[1], [0]]])
            self.B = JointRows(nodes, values, system.shape[0])
        self.rigid: Ints = np.append(system.rigid, count + np.arange(len(joints)))
        self.sizes = np.append(system.row_sizes, np.ones(len(joints)))
        typical = linear.solver.guarded.joint_stiffness
        self._typical = np.append(linear.solver.equations.k, np.where(typical > 0, typical, 1.0)[self._contacts])
        self.stiffest = float((self._typical * self.sizes**2).max(initial=1e-300))  # as force per length
        self.k = self._typical.copy()
        self.k[system.rigid] *= STIFFER
        self.k[count:] *= CONTACT

        row_of = np.zeros(len(self.free), dtype=int)
        row_of[system.sprung], row_of[self._contacts] = (
            np.arange(count)[system.spring_rows],
            self.rigid[len(system.rigid) :],
        )
        self.of_supports: Ints = row_of[self._columns]
        self.sign = np.zeros(len(self.k))  # 1 for only tension, and -1 for only compression
        self.sign[: len(system.geometry.bars)] = system.model.members.only[system.geometry.bars]
        self.sign[self.of_supports] = -1
        self.one_sided: Ints = np.flatnonzero(self.sign)
        self._factoriser = linear.solver.factoriser or Factoriser()

    def linear_state(self, cases: Ints, loads: Floats) -> State:
        """With every bar and support acting."""
        forces = self.linear.forces[:, cases]
        contacts = (loads - self.system.B.transposed_times(forces))[self._contacts]
        trial = np.vstack([forces, contacts])
        return State(self.linear.movements[:, cases], trial, np.zeros((len(self.rigid), len(cases))))

    def slack(self, trial: Floats, margin: Floats | float = 0.0) -> Bools:
        """The rows whose trial force has the wrong sign, by more than `margin` as a force."""
        return trial * (self.sign * self.sizes)[:, None] < -margin

    def forces(self, trial: Floats) -> Floats:
        return np.where(self.slack(trial), 0.0, trial) if len(self.one_sided) else trial

    def stiffness(self, slack: Bools) -> Stiffness:
        """To factorise."""
        return Stiffness(self.B, np.where(slack, SLACK * self._typical, self.k), self.free, self._factoriser)

    def slack_energy(self, strains: Floats, slack: Bools) -> Floats:
        """What the factor takes the slack rows to store."""
        rows = self.one_sided
        energy: Floats = SLACK * self._typical[rows] @ (strains[rows] ** 2 * slack[rows])
        return energy

    def lifted_columns(self, slack: Bools) -> Ints:
        return self._columns[slack[self.of_supports]]
