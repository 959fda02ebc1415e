"""The loads of one case or combination, and the restrained stage, in which no joint moves."""

import numpy as np

from trussfe.elements.element import Concentrated, Spread
from trussfe.model import Floats, Ints
from trussfe.results.working.matrices import Working


class WorkedLoading:
    """Vectors run over the working's columns or rows."""

    def __init__(self, working: Working, case: int) -> None:
        self.working = working
        self.case = case
        system = working.system
        columns = working.columns
        arithmetic = working.arithmetic
        self.weights = working.model.cases[case].factors  # of the load cases
        self._cases = np.flatnonzero(self.weights != 0)
        self.joint_loads = self._cleared(self._mixed(system.node_loads, columns), working.lever_arms)
        self.settlements = self._mixed(system.settlements, columns)
        self.v0 = self._mixed(system.v0, working.rows)
        self.restrained_forces = 0 - working.k * self.v0
        self.strain_loads = arithmetic.product(working.B.T, -self.restrained_forces)

        self.shares: dict[int, Floats] = {}  # what each loaded bar hands to its joints, in global axes
        self.span_forces: dict[int, Floats] = {}  # the fixed-end forces of each bending member, in its axes
        self.strain_forces: dict[int, Floats] = {}
        self.size = arithmetic.largest(self.joint_loads / working.lever_arms)  # of the largest load, as a force
        for member in working.members:
            self._restrain(member)

        of_spans = self._mixed(system.f, columns) - self._mixed(system.node_loads, columns)
        self.span_loads = self._cleared(of_spans, working.lever_arms, self.size)
        self.applied = arithmetic.total(self.joint_loads, self.span_loads)
        self.f = arithmetic.total(self.joint_loads, self.span_loads, self.strain_loads)

    def _restrain(self, member: int) -> None:
        """Find the forces at the ends of this member."""
        working = self.working
        arithmetic = working.arithmetic
        matrices = working.matrices[member]
        lever_arms = working.lever_arms[matrices.columns]
        if working.model.members.is_bar[member]:
            on_ends = self._cleared(self._shares_of(member))
            self.shares[member] = on_ends
        else:
            on_ends = self._held_ends_of(member)
            self.span_forces[member] = self._cleared(on_ends, lever_arms)
            restrained = self.restrained_forces[matrices.rows]
            self.strain_forces[member] = arithmetic.product(matrices.local_rows.T, restrained)
        self.size = max(self.size, arithmetic.largest(on_ends / lever_arms))

    def _shares_of(self, bar: int) -> Floats:
        matrices = self.working.matrices[bar]
        shares = self.working.system.bar_shares
        own = shares.member == bar
        on_joints = shares.forces[own]
        arms = self.working.system.geometry.arms
        if arms:
            on_joints = arms.to_joints(shares.member[own], np.pad(on_joints, [(0, 0), (0, 0), (0, 3)]))
        of_loads = on_joints[:, :, matrices.dofs].reshape(-1, len(matrices.columns))
        return self.working.arithmetic.product(self.weights[shares.case[own]], of_loads)

    def _held_ends_of(self, beam: int) -> Floats:
        system = self.working.system
        matrices = self.working.matrices[beam]
        of_cases = system.fixed_end_forces[self._cases, system.geometry.beam_number[beam]][:, :, matrices.dofs]
        return self.working.arithmetic.product(self.weights[self._cases], of_cases.reshape(-1, len(matrices.columns)))

    def fixed_end_forces(self, member: int) -> Floats:
        return self.working.arithmetic.total(self.span_forces[member], self.strain_forces[member])

    def restraint_of(self, member: int) -> Floats:
        """What joints that do not move put on a bar or a bending member, in its own axes."""
        if member not in self.shares:
            return self.fixed_end_forces(member)
        arithmetic = self.working.arithmetic
        matrices = self.working.matrices[member]
        of_strain = arithmetic.product(matrices.local_rows.T, self.restrained_forces[matrices.rows])
        return arithmetic.total(of_strain, -arithmetic.product(matrices.transformation, self.shares[member]))

    def spread_loads(self) -> Spread:
        """On the bending members, in their axes, with the combination's factors applied."""
        return self._factored(self.working.system.spread_loads)

    def spread_moments(self) -> Spread | None:
        """Likewise. None if the model has none."""
        moments = self.working.system.spread_moments
        return None if moments is None else self._factored(moments)

    def _factored(self, loads: Spread) -> Spread:
        rows = self.acting(loads.case, loads.member)
        values = loads.intensity[rows] * self.weights[loads.case[rows], None, None]
        return Spread(loads.case[rows], loads.member[rows], loads.span[rows], self._cleared(values))

    def point_loads(self) -> Concentrated:
        loads = self.working.system.point_loads
        rows = self.acting(loads.case, loads.member)
        values = loads.values[rows] * self.weights[loads.case[rows], None]
        return Concentrated(loads.case[rows], loads.member[rows], loads.at[rows], self._cleared(values))

    def right_side(self) -> tuple[Floats, Floats, Floats]:
        """What goes with `Working.with_unit_diagonal`: the given values, the settlements' part, and the difference."""
        working = self.working
        arithmetic = working.arithmetic
        given = np.append(np.where(working.free, self.f, self.settlements), self.v0[working.rigid])
        settled = arithmetic.product(np.vstack([working.K, working.B[working.rigid]]), self.settlements)
        settled[np.flatnonzero(~working.free)] = 0
        return given, settled, arithmetic.total(given, -settled)

    def acting(self, cases: Ints, members: Ints) -> Ints:
        """The rows of a table of member loads that act on the working's members, member by member."""
        rows = np.flatnonzero((self.weights[cases] != 0) & np.isin(members, self.working.members))
        return rows[np.argsort(members[rows], kind="stable")]

    def _mixed(self, of_cases: Floats, rows: Ints) -> Floats:
        """These rows of an array that has a column for each load case, in this case."""
        return self.working.arithmetic.product(of_cases[np.ix_(rows, self._cases)], self.weights[self._cases])

    def _cleared(self, values: Floats, lever_arms: Floats | int = 1, beside: float = 0.0) -> Floats:
        """Zero for what is round-off beside the largest of `values`; over their lever arms, all are forces."""
        arithmetic = self.working.arithmetic
        largest = max(arithmetic.largest(values / lever_arms), beside)
        return arithmetic.cleared(values, 1e-14 * largest * lever_arms)
