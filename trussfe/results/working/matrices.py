"""The textbook's matrices, formed from the solver's own B and k: dense, in consistent units, clear of round-off."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, cast

import numpy as np

from trussfe.analysis.stability.verdict import Stability
from trussfe.elements.actions import Action
from trussfe.model import Bools, Floats, Ints
from trussfe.model.arrays import is_unknown
from trussfe.numerics.arrays import without_round_off
from trussfe.results.working.arithmetic import Arithmetic, Value
from trussfe.results.working.linear_version import WORKING
from trussfe.system.assembly import System

if TYPE_CHECKING:
    from trussfe.analysis.exact.system import ExactSystem

NO_MEMBER = -1  # the owner of the row of a spring or of a diaphragm


def lacks_stiffness(system: System) -> bool:
    return bool(is_unknown(system.k).any())


def elastic_stiffness(system: System) -> Floats:
    """k, with nothing for a rigid row, which is a constraint; nothing at all if any stiffness is unknown."""
    return np.where((system.k == np.inf) | lacks_stiffness(system), 0, system.k)


def numbered_columns(system: System) -> Ints:
    """The columns that count as degrees of freedom: those of the joints and of the floors' centres."""
    return np.flatnonzero(system.exists.any(axis=1).repeat(system.shape[1]))


class Objection(NamedTuple):
    """Why a method does not suit a structure."""

    reason: str
    member: int | None = None  # the first that is to blame, if any is


def objection_to_arms(working: "Working", method: str) -> Objection | None:
    """For the methods of hand calculation, whose members reach from joint to joint."""
    arms = working.system.geometry.arms
    if not arms:
        return None
    member = int(arms.member[0])
    return Objection(f"{method} cannot work with offsets, and {working.model.members.ids[member]} has one", member)


def objection_to_tapers(working: "Working", method: str) -> Objection | None:
    """For the methods whose formulas have one EI and one EA for each member."""
    members = working.model.members
    if not members.end_dimensions:
        return None
    member = int(members.is_tapered.argmax())
    return Objection(f"{method} has no formulas for tapered members, and {members.ids[member]} is one", member)


class MemberMatrices(NamedTuple):
    """Each runs over `dofs` at the start and then at the end. A bar has no rotations, unless the model has arms."""

    dofs: list[int]
    columns: Ints  # where those stand among the working's columns
    rows: Ints  # and its deformations among the working's rows
    axes: Floats
    transformation: Floats  # from the joints in global axes to the member's ends in its own
    local_rows: Floats
    global_rows: Floats
    local: Floats
    in_global_axes: Floats
    in_joint_axes: Floats


class Working:
    """The whole structure, or just the rows and columns of B that some of its members touch."""

    def __init__(self, system: System, members: Sequence[int] = ()) -> None:
        WORKING.require(system.model)
        self.system = system
        self.model = system.model
        self.whole = not members
        self.members = list(members or range(system.geometry.member_count))
        self._choose_columns()
        self._choose_rows()
        self.by_statics = lacks_stiffness(system)
        self.k = elastic_stiffness(system)[self.rows]
        self.rigid: Bools = system.k[self.rows] == np.inf
        if self.by_statics:
            self.rigid[:] = False
        self.arithmetic = self._arithmetic()
        self.B = self._compatibility()
        self.matrices = {member: self._member(member) for member in self.members}

    def _choose_columns(self) -> None:
        system = self.system
        width = len(self.model.dofs)
        self.nodes: Ints = np.unique(self.model.members.ends[self.members])
        if self.whole:
            self.nodes = np.flatnonzero(system.exists.any(axis=1))
        self.columns: Ints = (self.nodes[:, None] * width + np.arange(width)).ravel()  # of the system
        self.numbers: Ints = np.searchsorted(numbered_columns(system), self.columns) + 1  # as they are shown
        self.free = system.free[self.columns]
        self.held = system.held[self.columns]
        self.lever_arms = system.lever_arms[self.columns]

    def _choose_rows(self) -> None:
        system = self.system
        owners = np.full(len(system.k), NO_MEMBER)
        owners[: system.member_rows] = system.deformations.member
        if system.beds:
            owners[system.bed_rows] = system.beds.member
        self.rows: Ints = np.arange(len(owners)) if self.whole else np.flatnonzero(np.isin(owners, self.members))
        self.owners: Ints = owners[self.rows]
        self.ties: Bools = self.rows >= system.tie_rows.start
        self.springs: Bools = (self.rows >= system.spring_rows.start) & (self.rows < system.spring_rows.stop)
        self.connectors: Bools = (self.rows >= system.connector_rows.start) & (self.rows < system.connector_rows.stop)
        self.beds: Bools = (self.rows >= system.bed_rows.start) & (self.rows < system.bed_rows.stop)
        self.deformations: Bools = self.rows < system.member_rows  # a member's own, without those of its bed
        self.bars: Bools = self.rows < len(system.geometry.bars)
        self.sprung: Ints = np.searchsorted(self.columns, system.sprung[: self.springs.sum()])  # each spring's column

    @property
    def is_exact(self) -> bool:
        return self.system.geometry.is_exact

    @property
    def exact(self) -> "ExactSystem":
        """The system, if it is exact."""
        return cast("ExactSystem", self.system)

    @cached_property
    def K(self) -> Floats:
        return self.gram(self.B, self.k)

    def length(self, member: int) -> Value:
        """The L of the textbook's formulas."""
        return self.system.geometry.flexible_lengths[member]

    def rigidity(self, action: Action, member: int) -> Value:
        """The EA, EI and so on of the textbook's formulas. In a tapered member, it is that at the start."""
        return self.system.element.rigidity_at(action, np.array([member]), self.arithmetic.zeros(1))[0]

    def gram(self, rows: Floats, k: Floats) -> Floats:
        """The stiffness that these rows of B give."""
        return self.arithmetic.product(rows.T, k[:, None] * rows)

    def shares(self, B: Floats) -> list[tuple[int, Floats]]:
        """The terms of Bt k B: one for each member and each spring, with the first of its rows."""
        groups = [matrices.rows for matrices in self.matrices.values()] + list(
            np.flatnonzero(self.springs | self.connectors)[:, None]
        )
        return [(int(rows[0]), self.gram(B[rows], self.k[rows])) for rows in groups if len(rows)]

    def mapping(self, member: int) -> Floats:
        """Picks a member's displacements from all those of the structure."""
        numbers = self.numbers[self.matrices[member].columns]
        return self.arithmetic.identity(len(numbered_columns(self.system)))[numbers - 1]

    def expanded(self, member: int) -> Floats:
        """A member's matrix at the size of K."""
        mapping = self.mapping(member)
        return mapping.T @ self.matrices[member].in_joint_axes @ mapping

    def has_bed(self, member: int) -> bool:
        return bool(self.beds[self.owners == member].any())

    def bed_matrix(self, member: int) -> Floats:
        """What a member's bed adds to its local matrix."""
        matrices = self.matrices[member]
        of_bed = self.beds[matrices.rows]
        return self.gram(matrices.local_rows[of_bed], self.k[matrices.rows[of_bed]])

    def has_arms(self, member: int) -> bool:
        arms = self.system.geometry.arms
        return arms is not None and bool(arms.lengths[member].any())

    def through_arms(self, member: int) -> Floats:
        """From the movements of a member's joints to those of its ends, in global axes."""
        arms = self.system.geometry.arms
        assert arms
        at_ends = arms.to_members(np.array([member]), np.eye(12).reshape(12, 1, 2, 6)).reshape(12, 12).T
        dofs = [*self.model.dofs, *(dof + 6 for dof in self.model.dofs)]
        return at_ends[np.ix_(dofs, dofs)]

    def joint_turn(self, node: int) -> Floats:
        """From global axes to those of the node's support."""
        return self._turn(self.system.joint_axes[node], self.model.dofs, ends=1)

    def with_unit_diagonal(self) -> Floats:
        """K, bordered by the constraints, with the identity's rows and columns for the directions that are not free."""
        C = self.B[self.rigid]
        bordered = np.block([[self.K, C.T], [C, self.arithmetic.zeros(len(C), len(C))]])
        unknown = np.append(self.free, np.ones(len(C), dtype=bool))
        return np.where(np.outer(unknown, unknown), bordered, self.arithmetic.identity(len(unknown)))

    def null_vectors(self, diagnosis: Stability) -> Floats:
        """(columns, modes), in the joints' axes."""
        system = diagnosis.system  # in floats
        modes = np.zeros((*system.shape, len(diagnosis.modes)))
        for place, mode in enumerate(diagnosis.modes):
            modes[mode.nodes, :, place] = mode.movements
        lengths = system.in_joint_axes(modes.reshape(len(system.free), -1)) * system.lever_arms[:, None]
        vectors = without_round_off(lengths, 1e-10 * np.abs(lengths).max(axis=0)) / system.lever_arms[:, None]
        return np.take(self.arithmetic.null_vectors(vectors), self.columns, axis=0)

    def _arithmetic(self) -> Arithmetic:
        if self.is_exact:
            from trussfe.results.working.exact_arithmetic import ExactArithmetic

            return ExactArithmetic(self.exact)
        return Arithmetic(16 * float(self.system.row_round_off[self.rows].max(initial=2e-16)))

    def _turn(self, axes: Floats, dofs: list[int], ends: int) -> Floats:
        """The transformation into these axes, for `dofs` at one end or at two."""
        arithmetic = self.arithmetic
        turn = np.kron(arithmetic.identity(2), arithmetic.cleared(axes, arithmetic.round_off))[np.ix_(dofs, dofs)]
        return np.kron(arithmetic.identity(ends), turn)

    def _compatibility(self) -> Floats:
        """B, as a dense matrix."""
        whole = self.system.B
        count = len(self.rows)
        dense = self.arithmetic.zeros(count, len(self.nodes), whole.width)
        places = np.arange(count)[:, None], np.searchsorted(self.nodes, whole.nodes[self.rows])
        np.add.at(dense, places, whole.values[self.rows])
        floors = self.arithmetic.round_off * np.outer(self.system.row_sizes[self.rows], self.lever_arms)
        return self.arithmetic.cleared(dense.reshape(floors.shape), floors)

    def _local_rows(self, rows: Ints) -> Floats:
        """(rows, 2, 6): a member's own, and then those of its bed."""
        system = self.system
        own = system.deformations.local_rows(self.rows[rows[self.deformations[rows]]])
        if not system.beds:
            return own
        return np.concatenate([own, system.beds.local_rows[self.rows[rows[self.beds[rows]]] - system.bed_rows.start]])

    def _member(self, member: int) -> MemberMatrices:
        system = self.system
        arithmetic = self.arithmetic
        dofs = list(self.model.dofs)
        if self.model.members.is_bar[member] and not system.geometry.arms:
            dofs = dofs[: system.translations]
        first_columns = np.searchsorted(self.nodes, self.model.members.ends[member]) * len(self.model.dofs)
        columns = (first_columns[:, None] + np.arange(len(dofs))).ravel()
        rows = np.flatnonzero(self.owners == member)

        axes = arithmetic.cleared(system.geometry.axes(np.array([member]))[0], arithmetic.round_off)
        transformation = self._turn(axes, dofs, ends=2)
        if self.has_arms(member):
            transformation = arithmetic.product(transformation, self.through_arms(member))
        local_rows = self._local_rows(rows)[:, :, dofs].reshape(len(rows), len(columns))
        global_rows = arithmetic.product(local_rows, transformation)
        k = self.k[rows]
        return MemberMatrices(
            dofs=dofs,
            columns=columns,
            rows=rows,
            axes=axes,
            transformation=transformation,
            local_rows=local_rows,
            global_rows=global_rows,
            local=self.gram(local_rows, k),
            in_global_axes=self.gram(global_rows, k),
            in_joint_axes=self.gram(self.B[np.ix_(rows, columns)], k),
        )
