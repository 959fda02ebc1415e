"""The released stage: the solver's answer, taken apart into the textbook's terms. Nothing is solved again."""

from functools import cached_property
from math import comb
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np

from trussfe.model import Floats
from trussfe.results.results import Results
from trussfe.results.working.arithmetic import Value
from trussfe.results.working.loading import WorkedLoading
from trussfe.system.member_lines import MemberLines

if TYPE_CHECKING:
    from trussfe.results.exact.response import ExactResponse

FloatOrExactResults: TypeAlias = "Results | ExactResponse"


class EndForces(NamedTuple):
    """A bending member in its own axes. The last is the sum of the three before it."""

    movements: Floats
    restrained: Floats
    released: Floats
    constraint: Floats  # from the ways in which it is rigid
    total: Floats


class JointBalance(NamedTuple):
    """The forces on one joint, in global axes."""

    load: Floats
    shares: Floats  # of the loads along bars
    reaction: Floats
    diaphragm: Floats
    springs: Floats  # those between nodes
    members: dict[int, Floats]
    total: Floats


class WorkedResponse:
    """The movements and forces of one case. Vectors run over the working's columns or rows."""

    def __init__(self, loading: WorkedLoading, results: FloatOrExactResults) -> None:
        working = loading.working
        arithmetic = working.arithmetic
        solution = results.solution
        case = loading.case
        self.loading = loading
        self.results = results
        self.working = working
        self._arithmetic = arithmetic

        # Whatever is no larger than these is taken for round-off.
        self.least_force = float(solution.force_scale[case] * solution.force_error[case]) + 1e-14 * loading.size
        self._least_movement = float(solution.movement_scale[case] * min(solution.movement_error[case], 1e-12))
        floors = self.least_force / working.system.row_sizes[working.rows]

        movements = solution.movements[working.columns, case]
        self.u = arithmetic.cleared(movements, self._least_movement / working.lever_arms)
        self._forces = solution.forces[working.rows, case]
        self.q = arithmetic.cleared(self._forces, floors)
        released = np.where(working.rigid, 0, arithmetic.total(self.q, -loading.restrained_forces))
        self.released_forces = arithmetic.cleared(released, floors)
        # In a stiff member B u is a small difference of large numbers, while the solver's q is accurate.
        self.v: Floats = np.divide(self.released_forces, working.k, out=loading.v0.copy(), where=working.k != 0)
        self.elastic_forces = self._at_joints(arithmetic.product(working.B.T, self.released_forces))  # K u
        self.constraint_forces = self._at_joints(arithmetic.product(working.B[working.rigid].T, self.q[working.rigid]))
        self.reactions = self._at_joints(self._reactions())

    def end_forces(self, member: int) -> EndForces:
        working = self.working
        arithmetic = self._arithmetic
        matrices = working.matrices[member]
        lever_arms = working.lever_arms[matrices.columns]
        movements = matrices.transformation @ self.end_movements(member)
        released = arithmetic.product(matrices.local_rows.T, self.released_forces[matrices.rows])
        constraint = matrices.local_rows.T @ np.where(working.rigid, self.q, 0)[matrices.rows]
        floors = self.least_force * lever_arms
        return EndForces(
            movements=arithmetic.cleared(movements, self._least_movement / lever_arms),
            restrained=self.loading.fixed_end_forces(member),
            released=arithmetic.cleared(released, floors),
            constraint=arithmetic.cleared(constraint, floors),
            total=arithmetic.cleared(self._on_ends(member), floors),
        )

    def end_movements(self, member: int) -> Floats:
        """In global axes."""
        return self._global_movements.ravel()[self.working.matrices[member].columns]

    def movement(self, item: int, dof: int, at: Value = None) -> Value:
        """Of a node, in global axes; or of a bending member at the distance `at`, in its own."""
        working = self.working
        if at is None:
            return self._global_movements[working.nodes.searchsorted(item), working.model.dofs.index(dof)]
        name = f"d{'xyz'[dof]}"
        beam = working.system.geometry.beam_number[item]
        if isinstance(self.results, Results):
            shown = self.results.diagrams(self.loading.case).values(name, np.array([beam]), np.array([at]))[0]
        else:
            shown = self.results.diagrams(self.loading.case).value(name, beam, at)
        return shown * working.model.units.size(name)

    def joints(self) -> dict[int, JointBalance]:
        """By node."""
        working = self.working
        arithmetic = self._arithmetic
        loads = self.in_global_axes(self.loading.joint_loads)
        shares = self._bar_shares()
        reactions = self.in_global_axes(self._reactions())
        of_ties = self.in_global_axes(-working.B[working.ties].T @ self._forces[working.ties])
        of_springs = self.in_global_axes(-working.B[working.connectors].T @ self._forces[working.connectors])
        lever_arms = working.lever_arms[: len(working.model.dofs)]

        balances = {}
        for joint, (node, pushes) in enumerate(self._member_pushes().items()):
            terms = np.array(
                [loads[joint], shares[joint], reactions[joint], of_ties[joint], of_springs[joint], *pushes.values()]
            )
            total = arithmetic.cleared(arithmetic.total(*terms), len(terms) * self.least_force * lever_arms)
            load, share, reaction, tie, spring, *of_members = arithmetic.cleared(terms, self.least_force * lever_arms)
            members = dict(zip(pushes, of_members, strict=True))
            balances[node] = JointBalance(load, share, reaction, tie, spring, members, total)
        return balances

    def in_global_axes(self, vector: Floats) -> Floats:
        """(nodes, dofs)."""
        working = self.working
        joints = zip(working.nodes.tolist(), vector.reshape(len(working.nodes), -1), strict=True)
        return np.array([self._arithmetic.product(values, working.joint_turn(node)) for node, values in joints])

    def cuts(self, member: int) -> list[Value]:
        """The distances along a bending member at which its internal actions take a new form, from 0 on."""
        pieces = self._lines.pieces
        return list(pieces.start[pieces.member == self.working.system.geometry.beam_number[member]])

    def polynomial(self, action: str, member: int, start: Value, end: Value) -> Floats:
        """An internal action over a stretch that has no cut, in the distance from its start; lowest power first."""
        pieces = self._lines.pieces
        geometry = self.working.system.geometry
        piece = pieces.at(geometry.beam_number[[member]], np.array([start]))[0]
        in_shares = self._lines.polynomial(action)[:, piece]
        powers = np.arange(len(in_shares))
        in_distance = in_shares / pieces.length[piece] ** powers
        shifted = self._arithmetic.product(_shifting(len(powers), start - pieces.start[piece]), in_distance)
        return self._arithmetic.cleared(shifted, self._floor(action) / (end - start) ** powers)

    def from_start(self, name: str, member: int, start: Value, end: Value) -> Floats:
        """The same, or a deflection, in the distance from the member's start."""
        own = self.polynomial(name, member, start, end)
        shifted = self._arithmetic.product(_shifting(len(own), -start), own)
        return self._arithmetic.cleared(shifted, self._floor(name) / end ** np.arange(len(own)))

    def _floor(self, name: str) -> float:
        """The size up to which a result along a member is taken for round-off."""
        if name in ("dy", "dz"):
            return self._least_movement
        if name in ("T", "My", "Mz"):
            return self.least_force * self.working.system.geometry.extent
        return self.least_force

    @cached_property
    def _lines(self) -> MemberLines:
        if not isinstance(self.results, Results):
            return self.results.diagrams(self.loading.case).lines
        system = self.working.system
        movements = self.results.solution.movements[:, self.loading.case]
        starts = self._arithmetic.zeros(len(system.geometry.beams), 6)
        for place, beam in enumerate(system.geometry.beams.tolist()):
            starts[place, system.model.dofs] = self._on_ends(beam)[: len(system.model.dofs)]
        return MemberLines(system, self.loading.weights, starts, movements)

    @cached_property
    def _global_movements(self) -> Floats:
        return self.in_global_axes(self.u)

    def _bar_shares(self) -> Floats:
        """(nodes, dofs): what the loads along bars put on the joints."""
        shares = self._arithmetic.zeros(len(self.working.columns))
        for bar, on_ends in self.loading.shares.items():
            shares[self.working.matrices[bar].columns] += on_ends
        return shares.reshape(len(self.working.nodes), -1)

    def _member_pushes(self) -> dict[int, dict[int, Floats]]:
        """By node and then by member: the forces that it puts on that joint, in global axes."""
        working = self.working
        pushes: dict[int, dict[int, Floats]] = {node: {} for node in working.nodes.tolist()}
        for member, matrices in working.matrices.items():
            on_joints = self._arithmetic.zeros(2, len(working.model.dofs))
            on_joints[:, : len(matrices.dofs)] = -(self._on_ends(member) @ matrices.transformation).reshape(2, -1)
            for node, push in zip(working.model.members.ends[member].tolist(), on_joints, strict=True):
                pushes[node][member] = push
        return pushes

    def _on_ends(self, member: int) -> Floats:
        """The forces that the joints put on a member, in its own axes."""
        matrices = self.working.matrices[member]
        forces: Floats = matrices.local_rows.T @ self._forces[matrices.rows]
        return forces + self.loading.span_forces.get(member, 0)

    def _reactions(self) -> Floats:
        """As `System.reactions`, from the working's own rows and columns, so that the sums shown add up."""
        working = self.working
        loading = self.loading
        reactions = np.where(working.held, working.B.T @ self._forces - loading.joint_loads - loading.span_loads, 0)
        reactions[working.sprung] = -self._forces[working.springs]
        return reactions

    def _at_joints(self, forces: Floats) -> Floats:
        return self._arithmetic.cleared(forces, self.least_force * self.working.lever_arms)


def _shifting(terms: int, offset: Value) -> Floats:
    """The matrix that turns the coefficients of a polynomial in x into those in x - offset."""
    return np.array([[comb(old, new) * offset ** max(old - new, 0) for old in range(terms)] for new in range(terms)])
