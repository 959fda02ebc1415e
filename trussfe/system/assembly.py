"""Every structure as q = k (B u - v0) and Bt q = f. Solving, checking and explaining all start here."""

from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from trussfe.elements.deformations import Deformations
from trussfe.elements.element import Spread
from trussfe.elements.geometry import Geometry
from trussfe.elements.kinds import element_of
from trussfe.elements.span_loads import BarShares, bar_shares, fixed_end_forces, span_loads
from trussfe.model import Bools, Floats, Ints, Model
from trussfe.model.centres import floor_dofs
from trussfe.numerics.arrays import norms
from trussfe.numerics.grouping import RowsByGroup
from trussfe.numerics.joint_rows import JointRows
from trussfe.numerics.memory import require_memory
from trussfe.system.diaphragms import Ties, diaphragm_ties
from trussfe.system.hinges import Hinges, find_hinges
from trussfe.system.joint_loads import OnEachTerm, from_bars, from_beams, has_member_loads, signed, summed_at_joints

if TYPE_CHECKING:
    from trussfe.system.beds import Beds
    from trussfe.system.connectors import Connectors


class LoadRows(NamedTuple):
    spread: Ints  # of `System.spread_loads`
    points: Ints  # of `System.point_loads`
    strains: Ints  # of the model's self-strains


class System:
    """Columns are node by node, each with the model's `dofs`, in the support's axes where a node has one.

    Rows are the members' deformations, then those of their beds, then one for each support spring, then those of the
    springs between nodes, which are called connectors here, and then the diaphragms' ties.
    Vectors have a column for each load case.
    """

    def __init__(self, model: Model) -> None:
        model.require_values()
        self.model = model
        self.shape = len(model.nodes.ids), len(model.dofs)
        self.translations = sum(dof < 3 for dof in model.dofs)  # they come first in each joint
        require_memory(self._bytes_needed(), "assembling and solving its load cases")
        self.geometry = Geometry(model)
        self.element = element_of(self.geometry)
        self.deformations = Deformations(self.element)
        self.spread_loads, self.point_loads = span_loads(self.element, on_bars=False)
        self.spread_moments = self._spread_moments()
        self.beds = self._beds()
        self.ties = self._ties()
        self._place_centres()
        self.connectors = self._connectors()
        self._place_inclined_supports()
        self._place_supports()
        self._assemble_rows()
        self._assemble_loads()
        self._set_hinges_aside()
        # A rotation times its lever arm is a length, and a moment over it a force: all sizes are compared so.
        of_one_joint = np.where(np.array(model.dofs) < 3, 1.0, self.geometry.extent)
        self.lever_arms: Floats = np.tile(of_one_joint, len(model.nodes.ids))

    def _place_centres(self) -> None:
        """A floor's centre has only the movements that its diaphragm ties."""
        tied = self.ties.nodes.ravel()
        self.centres: Ints = np.unique(tied[~self.geometry.reached[tied]]) if len(tied) else tied
        self.exists: Bools = self.geometry.reached[:, None].repeat(self.shape[1], axis=1)  # (nodes, dofs)
        if len(self.centres):
            self.exists[self.centres] = np.isin(self.model.dofs, floor_dofs(self.model))

    def _place_inclined_supports(self) -> None:
        supports = self.model.supports
        dofs = self.model.dofs
        inclined = np.flatnonzero((supports.axes != np.eye(3)).any(axis=(1, 2)))
        self.inclined: Ints = supports.node[inclined]
        turns = np.zeros((len(inclined), 6, 6), supports.axes.dtype)
        turns[:, :3, :3] = supports.axes[inclined]
        turns[:, 3:, 3:] = supports.axes[inclined]
        self._turns = turns[:, dofs][:, :, dofs]  # global to support axes

    def _place_supports(self) -> None:
        supports = self.model.supports
        dofs = self.model.dofs
        has_member = self.geometry.reached[supports.node, None]
        held = np.zeros(self.shape, dtype=bool)
        held[supports.node] = supports.held[:, dofs] & has_member
        springs = np.zeros(self.shape, self.geometry.dtype)
        springs[supports.node] = np.where(has_member, supports.springs[:, dofs], 0)
        self.held: Bools = held.ravel()
        self.supported: Bools = held | (springs != 0)  # (nodes, dofs)
        self.sprung: Ints = np.flatnonzero(springs)  # the column of each spring's row
        self._spring_stiffness = springs.ravel()[self.sprung]

    def _assemble_rows(self) -> None:
        self.member_rows = len(self.deformations.member)
        of_beds = self.beds.k if self.beds else np.zeros(0)
        self.bed_rows = slice(self.member_rows, self.member_rows + len(of_beds))
        self.spring_rows = slice(self.bed_rows.stop, self.bed_rows.stop + len(self.sprung))
        of_connectors = self.connectors.k if self.connectors else np.zeros(0)
        self.connector_rows = slice(self.spring_rows.stop, self.spring_rows.stop + len(of_connectors))
        self.tie_rows = slice(self.connector_rows.stop, self.connector_rows.stop + len(self.ties.dof))
        self.B = self._compatibility()
        of_ties = np.full(len(self.ties.dof), np.inf)
        self.k: Floats = np.concatenate(
            [self.deformations.stiffness(), of_beds, self._spring_stiffness, of_connectors, of_ties]
        )
        self.rigid: Ints = np.flatnonzero(self.k == np.inf)

    def _assemble_loads(self) -> None:
        forces = self.model.loads.forces
        points = self.point_loads
        if self.spread_moments:
            from trussfe.elements.spread_moments import with_couples

            points = with_couples(points, self.spread_moments, self.element)
        self.fixed_end_forces = fixed_end_forces(self.deformations, self.spread_loads, points)
        if self.beds:
            self.fixed_end_forces += self.beds.fixed_end_forces
        self.node_loads = self.in_joint_axes(summed_at_joints(self.geometry, forces.case, forces.node, forces.values))
        self.f: Floats = self.node_loads
        if has_member_loads(self.model):
            self.f = self.f + self.in_joint_axes(self._from_members(signed))

    def _set_hinges_aside(self) -> None:
        self.hinges = self._hinges()
        idle = np.zeros(self.shape, dtype=bool)
        idle[:, self.translations :] = self.hinges.idle
        self.idle: Bools = idle.ravel()
        self.free: Bools = self.exists.ravel() & ~self.held & ~self.idle

    @cached_property
    def bar_shares(self) -> BarShares:
        return bar_shares(self.element)

    @cached_property
    def absolute_loads(self) -> Floats:
        """As f, if nothing cancelled: the scale of its round-off."""
        forces = self.model.loads.forces
        sizes = summed_at_joints(self.geometry, forces.case, forces.node, np.abs(forces.values))
        if has_member_loads(self.model):
            sizes += self._from_members(np.abs)
        if self.beds:  # a bed takes most of a load that is far from the joints
            sizes += from_beams(self.geometry, self.beds.fixed_end_forces, np.abs)
        return self._turned(sizes, np.abs(self._turns))

    @cached_property
    def v0(self) -> Floats:
        of_members = self.deformations.free_deformations()
        other_rows = len(self.k) - self.member_rows
        if not other_rows:
            return of_members
        return np.vstack([of_members, np.zeros((other_rows, of_members.shape[1]))])

    @cached_property
    def settlements(self) -> Floats:
        given = self.model.loads.settlements
        return summed_at_joints(self.geometry, given.case, given.node, given.values)

    @cached_property
    def row_sizes(self) -> Floats:
        """A basic force times its row's size is a force, and a deformation over it a length."""
        return norms((self.B.values / self.lever_arms[: self.B.width]).reshape(-1, 2 * self.B.width))

    @cached_property
    def row_round_off(self) -> Floats:
        """The relative error of each row, from the rounding of the coordinates."""
        members = np.append(self.deformations.member, self.beds.member) if self.beds else self.deformations.member
        of_members = self.geometry.direction_round_off()[members]
        return np.concatenate(
            [of_members, np.zeros(self.tie_rows.start - self.bed_rows.stop), self.ties.round_off(self.geometry.extent)]
        )

    @cached_property
    def joint_axes(self) -> Floats:
        """(nodes, 3, 3)."""
        axes = np.tile(np.eye(3, dtype=self.geometry.dtype), (len(self.model.nodes.ids), 1, 1))
        axes[self.model.supports.node] = self.model.supports.axes
        return axes

    def span_loads_in(self, factors: Floats) -> LoadRows:
        """The loads on members in the load cases that have a factor."""
        cases = np.flatnonzero(factors)
        return LoadRows(*(index.rows(cases) for index in self._case_indexes))

    def end_forces(self, forces: Floats) -> Floats:
        """(cases, beams, 2, 6): the local end forces that go with the basic forces, (rows, cases)."""
        end_forces = self.deformations.end_forces(forces)
        if self.beds:
            end_forces += self.beds.end_forces(forces[self.bed_rows])
        return end_forces

    def reactions(self, forces: Floats, loads: Floats) -> Floats:
        """(columns, n), in the joints' axes, from the basic forces, (rows, n), and the loads that they carry."""
        reactions = self._resisted(forces) - loads
        reactions[~self.held] = 0
        reactions[self.sprung] = -forces[self.spring_rows]
        return reactions

    def in_joint_axes(self, columns: Floats) -> Floats:
        return self._turned(columns, self._turns)

    def in_global_axes(self, columns: Floats) -> Floats:
        return self._turned(columns, self._turns.transpose(0, 2, 1))

    def by_node(self, columns: Floats) -> Floats:
        """From (columns, cases) in the joints' axes to (cases, nodes, dofs) in global axes."""
        return self.in_global_axes(columns).T.copy().reshape(columns.shape[1], *self.shape)

    def as_vectors(self, by_dof: Floats) -> Floats:
        """From (..., dofs) to (..., 3): the translations or the forces, with zero along any axis that is lacking."""
        vectors = np.zeros((*by_dof.shape[:-1], 3))
        vectors[..., self.model.dofs[: self.translations]] = by_dof[..., : self.translations]
        return vectors

    def undetermined(self) -> Bools:
        """(nodes, dofs), in global axes: the hinges' rotations, and the movements that do not exist."""
        mask = np.zeros(self.shape, dtype=bool)
        mask[:, self.translations :] = self.hinges.undetermined_globally
        return mask | ~self.exists

    @property
    def has_rigid_chords(self) -> bool:
        """Whether it has a diaphragm or an arm, whose forces have a geometric stiffness."""
        return len(self.ties.dof) > 0 or self.geometry.arms is not None

    @cached_property
    def _case_indexes(self) -> list[RowsByGroup]:
        """In the order of `LoadRows`."""
        loads = self.model.loads
        cases_of_rows = self.spread_loads.case, self.point_loads.case, loads.strains.case
        return [RowsByGroup(cases, len(loads.cases)) for cases in cases_of_rows]

    def _turned(self, columns: Floats, turns: Floats) -> Floats:
        if not len(turns):
            return columns
        joints = columns.reshape(*self.shape, columns.shape[1]).copy()
        joints[self.inclined] = turns @ joints[self.inclined]
        return joints.reshape(columns.shape)

    def _compatibility(self) -> JointRows:
        """B, with its rows in the order that the class states."""
        node_count, width = self.shape
        member_ends = self.model.members.ends.take(self.deformations.member, axis=0)
        nodes = [member_ends]
        values = [self._rows_in_joint_axes(member_ends, self.deformations.global_rows())]
        if self.beds:
            nodes.append(self.model.members.ends[self.beds.member])
            values.append(self._rows_in_joint_axes(nodes[-1], self.beds.global_rows()))
        if len(self.sprung):
            joints, dofs = np.divmod(self.sprung, width)
            nodes.append(np.column_stack([joints, joints]))
            on_first_end_alone = np.array([[1], [0]])
            values.append(np.eye(width)[dofs, None] * on_first_end_alone)
        if self.connectors:
            nodes.append(self.connectors.nodes)
            values.append(self._rows_in_joint_axes(self.connectors.nodes, self.connectors.values.copy()))
        if len(self.ties.dof):
            nodes.append(self.ties.nodes)
            values.append(self._rows_in_joint_axes(self.ties.nodes, self.ties.values.take(self.model.dofs, axis=2)))
        if len(nodes) == 1:  # spares a large model a copy
            return JointRows(nodes[0], values[0], node_count)
        return JointRows(np.concatenate(nodes), np.concatenate(values), node_count)

    def _rows_in_joint_axes(self, nodes: Ints, values: Floats) -> Floats:
        """Turns `values`, (rows, 2, dofs), in place."""
        if len(self.inclined):
            turn_of_node = np.full(len(self.model.nodes.ids), -1)
            turn_of_node[self.inclined] = np.arange(len(self.inclined))
            turn_of_end = turn_of_node[nodes]
            is_inclined = turn_of_end >= 0
            values[is_inclined] = np.einsum("rij,rj->ri", self._turns[turn_of_end[is_inclined]], values[is_inclined])
        return values

    def _from_members(self, each: OnEachTerm) -> Floats:
        of_bars = from_bars(self.geometry, self.bar_shares, each)
        return of_bars + from_beams(self.geometry, self.fixed_end_forces, each)

    def _resisted(self, forces: Floats) -> Floats:
        """Bt q, at least in the columns that are held."""
        return self.B.transposed_times(forces)

    def _beds(self) -> "Beds | None":
        if self.model.members.foundation is None:
            return None
        from trussfe.system.beds import Beds  # most models have none, and start sooner

        return Beds(self.element, self.spread_loads, self.point_loads, self.spread_moments)

    def _ties(self) -> Ties:
        return diaphragm_ties(self.geometry)

    def _spread_moments(self) -> Spread | None:
        if not self.model.loads.distributed_moments:
            return None
        from trussfe.elements.spread_moments import spread_moments

        return spread_moments(self.geometry, self.model.loads.distributed_moments)

    def _connectors(self) -> "Connectors | None":
        if self.model.springs is None:
            return None
        from trussfe.system.connectors import Connectors

        return Connectors(self.model, self.model.springs)

    @cached_property
    def connector_turns(self) -> JointRows:
        """The rows in which turning a joint deforms a spring between nodes: only their rotations, at unit length."""
        values = self.B.values[self.connector_rows, :, self.translations :]
        sizes = norms(values.reshape(len(values), 2 * values.shape[2]))
        turns = sizes > 0
        return JointRows(
            self.B.nodes[self.connector_rows][turns], values[turns] / sizes[turns, None, None], self.shape[0]
        )

    def _hinges(self) -> Hinges:
        rotations = slice(self.translations, None)
        supported = self.supported[:, rotations]
        if not supported.size:
            return Hinges(supported, supported, supported, np.zeros(0, dtype=int))
        moments = self.f.reshape(*self.shape, -1)[:, rotations]
        absolute = self.absolute_loads.reshape(*self.shape, -1)[:, rotations]
        return find_hinges(
            self.geometry, self.ties, self.connector_turns, self.joint_axes, supported, moments, absolute
        )

    def _bytes_needed(self) -> float:
        """Roughly, apart from the factor: a few copies of K's blocks, and a dozen vectors for each case."""
        model = self.model
        node_count, width = self.shape
        member_count = len(model.members.ids)
        beam_count = int(np.count_nonzero(~model.members.is_bar))
        row_count = member_count + (width - 1) * beam_count + 3 * len(model.diaphragms.node)
        stiffness = 3 * 12 * width**2 * (node_count + member_count)
        return stiffness + 8 * (row_count + node_count * width) * (8 * width + 12 * len(model.loads.names))
