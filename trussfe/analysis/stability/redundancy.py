"""The self-stress states of a stable structure, and the members that it cannot spare.

Random misfits leave a random self-stress. It is zero exactly where no state reaches: in the critical members.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from trussfe.analysis.largest import first_largest
from trussfe.elements.actions import MOMENT_Y, MOMENT_Z
from trussfe.elements.deformations import TWIST
from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.arrays import max_norms, noise, norms, without_round_off
from trussfe.numerics.iteration import Equations
from trussfe.numerics.joint_rows import JointRows
from trussfe.numerics.null_space import BLOCK, MOST_ENTRIES, localised, pivot_rows, unit_columns
from trussfe.numerics.restraints import Solve, restrained, shifted_solver
from trussfe.progress import stage
from trussfe.system.assembly import System
from trussfe.system.hinges import attachments

MOST_STATES = 100


class _EndAction(NamedTuple):
    """An internal action, and the local end force that gives it."""

    name: str
    end: int
    dof: int
    sign: int
    result: str  # whose unit it has


_END_ACTIONS = (
    _EndAction("N", end=1, dof=0, sign=1, result="N"),
    _EndAction("T", end=1, dof=3, sign=1, result="Mz"),
    _EndAction("My_start", end=0, dof=4, sign=1, result="Mz"),
    _EndAction("My_end", end=1, dof=4, sign=-1, result="Mz"),
    _EndAction("Mz_start", end=0, dof=5, sign=-1, result="Mz"),
    _EndAction("Mz_end", end=1, dof=5, sign=1, result="Mz"),
)


class Redundancy:
    """`unit_rows` are the rows of B times `row_scales`, and `solve` is a factor for them, if there is one already."""

    def __init__(
        self, system: System, unit_rows: JointRows, row_scales: Floats, solve: Solve | None, degree: int
    ) -> None:
        self.system = system
        self.degree = degree
        self._unit_rows = unit_rows
        self._row_scales = row_scales
        self._solve = solve
        self._tolerance = max(1e-10, 100 * float(system.row_round_off.max(initial=0)))

    def critical_members(self) -> Ints:
        """Those whose loss leaves a mechanism."""
        system = self.system
        if not self.degree:
            return np.unique(system.deformations.member)
        stage("finding critical members")
        bars = system.geometry.bars
        beams = system.geometry.beams
        samples = 2
        if len(beams):  # a bending member has as many forces as a joint has movements
            samples += system.shape[1]
        if system.beds:  # and its beds have up to twice as many
            samples += 2 * system.shape[1]
        stresses = self._self_stresses(noise(self._unit_rows.shape[0], samples, seed=4))
        is_critical = np.zeros(len(system.model.members.ids), dtype=bool)
        is_critical[bars] = norms(stresses[: len(bars)]) <= self._tolerance
        if len(beams):
            is_critical[beams] = self._critical_beams(stresses)
        return np.flatnonzero(is_critical)

    def states(self) -> list[dict[str, dict[str, float]]]:
        """Each state's member forces, scaled so that the largest is 1; only the first few if there are very many."""
        if not self.degree:
            return []
        row_count = self._unit_rows.shape[0]
        affordable = max(MOST_ENTRIES // row_count, BLOCK)
        count = self.degree if self.degree <= min(MOST_STATES, affordable) else BLOCK
        basis = self._basis_of_states(noise(row_count, count, seed=5))
        if count < self.degree:  # random states reach everywhere; that of one member's misfit stays near it
            basis = self._basis_of_states(unit_columns(row_count, pivot_rows(basis)))
        basis = localised(basis)[0]
        basis = without_round_off(basis, 1e-9 * max_norms(basis))
        return [self._by_member(state * self._row_scales) for state in basis.T]

    @cached_property
    def _equations(self) -> Equations:
        free = self.system.free
        k = np.ones(self._unit_rows.shape[0])
        solve = self._solve
        if solve is None:
            solve = shifted_solver(restrained(self._unit_rows.gram(k), free), free, np.ones(len(free)))
        return Equations(self._unit_rows, k, free, solve)

    def _self_stresses(self, misfits: Floats) -> Floats:
        """What is left of `misfits` once the joints have moved. It overwrites them."""
        self._equations.equilibrate(0.0, misfits)
        return misfits

    def _basis_of_states(self, misfits: Floats) -> Floats:
        return np.linalg.qr(self._self_stresses(misfits)).Q

    def _critical_beams(self, stresses: Floats) -> Bools:
        """Each of a member's forces that the states do not span is a mechanism once the member is gone."""
        system = self.system
        beams = system.geometry.beams
        beam_of_row = system.deformations.beam
        moment_releases = system.model.members.releases[beams][:, :, [MOMENT_Y.dof, MOMENT_Z.dof]]
        is_pin_ended = np.asarray(moment_releases.all(axis=(1, 2)))
        # Losing a pin-ended member's torsion frees only a spin.
        matters = ~((system.deformations.beam_kind == TWIST) & is_pin_ended[beam_of_row])

        rows = np.arange(system.deformations.beam_rows.start, system.bed_rows.stop)
        if system.beds:  # a member's bed is lost with it
            beam_of_row = np.append(beam_of_row, system.geometry.beam_number[system.beds.member])
            matters = np.append(matters, np.ones(len(system.beds.member), dtype=bool))
            order = np.argsort(beam_of_row, kind="stable")
            rows = rows[order]
            beam_of_row = beam_of_row[order]
            matters = matters[order]

        row_in_beam = np.arange(len(beam_of_row)) - beam_of_row.searchsorted(beam_of_row)
        blocks = np.zeros((len(beams), row_in_beam.max(initial=0) + 1, stresses.shape[1]))
        blocks[beam_of_row[matters], row_in_beam[matters]] = stresses[rows[matters]]
        spanned = np.count_nonzero(np.linalg.svd(blocks, compute_uv=False) > self._tolerance, axis=1)
        unspanned = np.bincount(beam_of_row[matters], minlength=len(beams)) - spanned
        if not unspanned.any():
            return np.zeros(len(beams), dtype=bool)
        return unspanned > np.where(is_pin_ended, 0, self._new_hinges()[beams])

    def _new_hinges(self) -> Ints:
        """For each member, the joint rotations that only it holds: without it they are hinges, not mechanisms."""
        system = self.system
        ends = system.model.members.ends
        all_beams = np.arange(len(system.geometry.beams))
        rows, owners = attachments(system.geometry, system.ties, system.connector_turns, system.joint_axes, all_beams)
        of_supports = system.supported[:, system.translations :, None] * np.eye(rows.width)
        at_joints = rows.joint_blocks() + of_supports

        # Number the members' ends as in `ends.ravel()`, and add up what each holds by itself.
        of_members = slice(len(owners))
        is_at_end = rows.nodes[of_members] == ends[owners, 1:]
        member_ends = 2 * owners[:, None] + np.where(is_at_end, 1, 0)
        at_member_ends = JointRows(member_ends, rows.values[of_members], ends.size).joint_blocks()

        joints = ends.ravel()
        lost = _ranks(at_joints)[joints] - _ranks(at_joints[joints] - at_member_ends)
        return lost.reshape(-1, 2).sum(axis=1)

    def _by_member(self, forces: Floats) -> dict[str, dict[str, float]]:
        """The internal actions of the members that carry this state."""
        model = self.system.model
        geometry = self.system.geometry
        actions = [action for action in _END_ACTIONS if action.dof in model.dofs]
        end_forces = self.system.end_forces(forces[:, None])[0]
        values = np.zeros((len(model.members.ids), len(actions)))
        values[geometry.bars, 0] = forces[: len(geometry.bars)]  # N comes first
        for column, action in enumerate(actions):
            end_force = end_forces[:, action.end, action.dof]
            values[geometry.beams, column] = action.sign * end_force / model.units.size(action.result)
        if not values.any():  # only diaphragms, springs and supports carry it
            return {}

        values = without_round_off(values / values.flat[first_largest(values)], 1e-12)
        names = [action.name for action in actions]
        by_member = {}
        for member in np.flatnonzero(values.any(axis=1)).tolist():
            own_names = names[:1] if model.members.is_bar[member] else names
            by_member[model.members.ids[member]] = dict(zip(own_names, values[member].tolist(), strict=False))
        return by_member


def _ranks(blocks: Floats) -> Ints:
    return np.count_nonzero(np.linalg.eigvalsh(blocks) > 1e-12, axis=1)
