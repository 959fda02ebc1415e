"""The textbook's matrices, formed from the solver's own B and k: dense, in consistent units, clear of round-off."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, cast

import numpy as np

from trussfe.analysis.stability.verdict import Stability
from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.arrays import without_round_off
from trussfe.results.working.arithmetic import Arithmetic
from trussfe.system.assembly import System

if TYPE_CHECKING:
    from trussfe.analysis.exact.system import ExactSystem

NO_MEMBER = -1  # the owner of the row of a support spring or of a diaphragm


def lacks_stiffness(system: System) -> bool:
    return bool((system.k != system.k).any())


def elastic_stiffness(system: System) -> Floats:
    """k, with nothing for a rigid row, which is a constraint; nothing at all if any stiffness is unknown."""
    return np.where((system.k == np.inf) | lacks_stiffness(system), 0, system.k)


def numbered_columns(system: System) -> Ints:
    """The columns that count as degrees of freedom: a node that no member reaches has none."""
    return np.flatnonzero(system.geometry.reached.repeat(system.shape[1]))


class MemberMatrices(NamedTuple):
    """Each runs over `dofs` at the start and then at the end. A bar has no rotations."""

    dofs: list[int]
    columns: Ints  # where those stand among the working's columns
    rows: Ints  # and its deformations among the working's rows
    axes: Floats
    transformation: Floats  # global to local
    local_rows: Floats
    global_rows: Floats
    local: Floats
    in_global_axes: Floats
    in_joint_axes: Floats


class Working:
    """The whole structure, or just the rows and columns of B that some of its members touch."""

    def __init__(self, system: System, members: Sequence[int] = ()) -> None:
        self.system, self.model, self.whole = system, system.model, not members
        self.members = list(members or range(len(self.model.members.ids)))
        self.nodes: Ints = np.unique(self.model.members.ends[self.members])
        width = system.shape[1]
        self.columns: Ints = (self.nodes[:, None] * width + np.arange(width)).ravel()
        self.numbers: Ints = np.searchsorted(numbered_columns(system), self.columns) + 1
        self.free, self.held = system.free[self.columns], system.held[self.columns]
        self.lever_arms = system.lever_arms[self.columns]

        owners = np.append(system.deformations.member, np.full(len(system.k) - system.member_rows, NO_MEMBER))
        self.rows: Ints = np.flatnonzero(np.isin(owners, self.members) | self.whole)
        self.owners: Ints = owners[self.rows]
        self.ties: Bools = self.rows >= system.spring_rows.stop
        self.springs: Bools = (self.owners == NO_MEMBER) & ~self.ties
        self.bars: Bools = self.rows < len(system.geometry.bars)
        self.sprung: Ints = np.searchsorted(self.columns, system.sprung[: self.springs.sum()])  # each spring's column

        self.by_statics = lacks_stiffness(system)
        self.k = elastic_stiffness(system)[self.rows]
        self.rigid = (system.k[self.rows] == np.inf) & (not self.by_statics)
        self.arithmetic = self._arithmetic()
        self.B = self._compatibility()
        self.matrices = {member: self._member(member) for member in self.members}

    @property
    def is_exact(self) -> bool:
        return bool(self.system.geometry.dtype == object)

    @property
    def exact(self) -> "ExactSystem":
        """The system, if it is exact."""
        return cast("ExactSystem", self.system)

    @cached_property
    def K(self) -> Floats:
        return self.gram(self.B, self.k)

    @cached_property
    def bar_shares(self) -> tuple[Ints, Ints, Floats]:
        """Of the loads along the working's bars, in every case."""
        cases, bars, shares = self.system.bar_shares
        own = np.isin(bars, self.members)
        return cases[own], bars[own], shares[own]

    def gram(self, rows: Floats, k: Floats) -> Floats:
        """The stiffness that these rows of B give."""
        return self.arithmetic.product(rows.T, k[:, None] * rows)

    def shares(self, B: Floats) -> list[tuple[int, Floats]]:
        """The terms of Bt k B: one for each member and each spring, with the first of its rows."""
        groups = [matrices.rows for matrices in self.matrices.values()] + list(np.flatnonzero(self.springs)[:, None])
        return [(int(rows[0]), self.gram(B[rows], self.k[rows])) for rows in groups if len(rows)]

    def mapping(self, member: int) -> Floats:
        """Picks a member's displacements from all those of the structure."""
        numbers, count = self.numbers[self.matrices[member].columns], len(numbered_columns(self.system))
        picked: Floats = self.arithmetic.identity(count)[numbers - 1]
        return picked

    def expanded(self, member: int) -> Floats:
        """A member's matrix at the size of K."""
        mapping = self.mapping(member)
        matrix: Floats = mapping.T @ self.matrices[member].in_joint_axes @ mapping
        return matrix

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
        arithmetic = self.arithmetic
        turn = np.kron(arithmetic.identity(2), arithmetic.cleared(axes, arithmetic.round_off))[np.ix_(dofs, dofs)]
        return np.kron(arithmetic.identity(ends), turn)

    def _compatibility(self) -> Floats:
        whole, count = self.system.B, len(self.rows)
        dense = self.arithmetic.zeros(count, len(self.nodes), whole.width)
        places = np.arange(count)[:, None], np.searchsorted(self.nodes, whole.nodes[self.rows])
        np.add.at(dense, places, whole.values[self.rows])
        floors = self.arithmetic.round_off * np.outer(self.system.row_sizes[self.rows], self.lever_arms)
        return self.arithmetic.cleared(dense.reshape(floors.shape), floors)

    def _member(self, member: int) -> MemberMatrices:
        system, members, arithmetic = self.system, self.model.members, self.arithmetic
        dofs = self.model.dofs[: system.translations if members.is_bar[member] else None]
        first = np.searchsorted(self.nodes, members.ends[member]) * system.shape[1]
        columns, rows = (first[:, None] + np.arange(len(dofs))).ravel(), np.flatnonzero(self.owners == member)
        axes = arithmetic.cleared(system.geometry.axes(np.array([member]))[0], arithmetic.round_off)
        transformation = self._turn(axes, dofs, ends=2)
        local_rows = system.deformations.local_rows(self.rows[rows])[:, :, dofs].reshape(len(rows), len(columns))
        views = local_rows, arithmetic.product(local_rows, transformation), self.B[np.ix_(rows, columns)]
        local, in_global_axes, in_joint_axes = (self.gram(view, self.k[rows]) for view in views)
        return MemberMatrices(
            dofs, columns, rows, axes, transformation, local_rows, views[1], local, in_global_axes, in_joint_axes
        )
