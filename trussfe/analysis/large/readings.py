"""What the results need from an equilibrium: it goes from the parts back to the model's nodes and members."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from trussfe.analysis.large.equilibrium import Equilibrium, Imbalance
from trussfe.analysis.large.parts import Part, Resistance
from trussfe.analysis.large.rod_shapes import ALONG, POINTS, RodShape
from trussfe.analysis.large.rods import Rods
from trussfe.elements.deformations import STRETCH
from trussfe.elements.geometry import to_global, to_local
from trussfe.model import DOFS, Bools, Floats, Ints
from trussfe.numerics.arrays import norms, sum_by
from trussfe.numerics.interpolation import gauss_rule, through_gauss_points
from trussfe.numerics.piecewise import evaluate
from trussfe.numerics.rotations import crossed, rotation_matrices, swing, undone, unwound

if TYPE_CHECKING:
    from trussfe.elements.cable.shape import HangingCables

# A diagram's sign, beside the force or the moment on the face that looks towards the member's end.
_SIGNS = {"N": 1, "Vy": -1, "Vz": -1, "T": 1, "My": -1, "Mz": 1}
_LOCAL_MOVEMENTS = ("dx", "dy", "dz", "rx", "ry", "rz")
NO_CHORD = 1e-6  # of a member's length: its ends have met


class StateReader:
    """In consistent units. What is by column is in the joints' axes, as in the system."""

    def __init__(self, equilibrium: Equilibrium, here: Imbalance) -> None:
        self._equilibrium = equilibrium
        self._division = equilibrium.division
        self._system = equilibrium.division.system
        self._here = here
        self._pose = here.state.pose
        rods = self._division.rods
        self._shape = rods.shape(self._pose, self._of(rods).own_forces) if rods else None

    def movements(self) -> Floats:
        """By column. A rotation in space is its axis times its angle."""
        movements = self._pose.movements.copy()
        if len(self._pose.turns):
            movements[:, 3:] = unwound(self._pose.turns, movements[:, 3:])
        return self._by_column(movements[:, self._system.model.dofs])

    def reactions(self) -> Floats:
        """By column."""
        system = self._system
        by_node = -self._here.unbalanced.reshape(-1, system.shape[1])[: system.shape[0]]
        by_node = np.where(system.supported, by_node, 0.0)
        links = self._division.ground_links
        if links:
            by_node[links.ends[:, 1]] = -self._of(links).end_forces[:, system.shape[1] :]
        return self._by_column(by_node)

    def basic_forces(self) -> Floats:
        """By row of the system: each member's mean axial force or a cable's greatest, and zero in the other rows."""
        system = self._system
        mean = np.zeros(system.geometry.member_count)
        bars = self._division.bars
        if bars:
            mean[bars.members] = self._of(bars).own_forces[:, 0]
        hanging = self.hanging_cables()
        if hanging:
            mean[system.model.members.cables] = hanging.greatest_tensions()
        if self._division.rods and self._shape:
            pieces = self._division.rods.pieces
            beams = system.geometry.beams
            of_pieces = _in_sections(self._shape, self._shape.forces)[:, :, 0] @ gauss_rule(POINTS)[1] * pieces.length
            mean[beams] = sum_by(pieces.member, of_pieces, len(beams)) / system.geometry.flexible_lengths[beams]
        forces = np.zeros(len(system.k))
        rows = np.flatnonzero(system.deformations.kind == STRETCH)
        forces[rows] = mean[system.deformations.member[rows]]
        return forces

    def elongations(self) -> Floats:
        """By bar: how far its ends have moved apart."""
        elongations = np.zeros(len(self._system.geometry.bars))
        bars = self._division.bars
        if bars:
            elongations[bars.rows] = bars.elongations(self._pose)
        cables = self._division.cables
        if cables:
            geometry = self._system.geometry
            spans = norms(self._chords(cables.members))
            elongations[geometry.bars.searchsorted(cables.members)] = spans - geometry.flexible_lengths[cables.members]
        return elongations

    def hanging_cables(self) -> HangingCables | None:
        """All the cables, if there are any."""
        division = self._division
        if division.catenaries is None:
            return None
        from trussfe.elements.cable.shape import HangingCables

        model = self._system.model
        members = model.members.cables
        count = self._system.translations
        tension = np.zeros((len(model.members.ids), 3))
        for part in (division.bars, division.cables):
            if part:
                tension[part.members, :count] = -self._of(part).end_forces[:, :count]
        cables = division.catenaries.times(self._pose.share)
        return HangingCables(cables, self._chords(members), tension[members], model.up)

    def _chords(self, members: Ints) -> Floats:
        """(members, 3): from the displaced start of each to its displaced end."""
        geometry = self._system.geometry
        start, end = self._pose.movements[self._division.member_ends[members].T, :3]
        return geometry.directions[members] * geometry.flexible_lengths[members, None] + (end - start)

    def slack(self, no_force: float) -> Bools:
        """By member: those that would have more than `no_force` of the wrong sign, if they could."""
        slack = np.zeros(self._system.geometry.member_count, dtype=bool)
        bars = self._division.bars
        if bars:
            slack[bars.members] = (self._trial_forces(bars) * bars.law.sign < -no_force)[:, 0]
        return slack

    def lifted(self, no_force: float) -> Bools:
        """By support, likewise."""
        supports = self._system.model.supports
        links = self._division.ground_links
        if links is None:
            return np.zeros(len(supports.node), dtype=bool)
        has_lifted = (self._trial_forces(links) * links.law.sign < -no_force).any(axis=1)
        return np.isin(supports.node, links.ends[has_lifted, 1])

    def line_error(self) -> float:
        rods = self._division.rods
        return float(rods.line_errors(self._shape).max()) if rods and self._shape else 0.0

    def polynomials(self) -> dict[str, Floats]:
        """As `MemberLines` has them. The actions are in the axes of each section, as it has turned."""
        rods = self._division.rods
        shape = self._shape
        if rods is None or shape is None:
            return {}
        starts = self._pose.movements[rods.ends[:, 0]]
        local_starts = to_local(rods.axes, starts)[:, None]
        translations = local_starts[:, :, :3] + shape.shifts[:, :POINTS]
        rotations = unwound(shape.turns[:, :POINTS], local_starts[:, :, 3:])
        actions = np.concatenate([_in_sections(shape, shape.forces), _in_sections(shape, shape.moments)], axis=2)
        values = np.concatenate([actions * list(_SIGNS.values()), translations, rotations, translations @ rods.axes], 2)
        names = [*_SIGNS, *_LOCAL_MOVEMENTS, *DOFS[:3]]
        return {name: through_gauss_points(values[:, :, place].T) for place, name in enumerate(names)}

    def end_forces(self) -> Floats:
        """(beams, 2, 6), in the axes of the displaced chords."""
        rods = self._division.rods
        if rods is None or self._shape is None:
            return np.zeros((0, 2, 6))
        pieces = rods.pieces
        of_pieces = self._of(rods).end_forces.reshape(len(rods.ends), 2, -1)
        forces = np.zeros((len(pieces.first), 2, 6))
        forces[:, :, rods.dofs] = np.stack([of_pieces[pieces.first, 0], of_pieces[pieces.last, 1]], axis=1)
        forces -= self._loads_on_ends()
        return to_local(self._chord_axes(rods, self._shape), forces.reshape(-1, 12)).reshape(-1, 2, 6)

    def _loads_on_ends(self) -> Floats:
        """(beams, 2, 6), in global axes: the point loads at the very ends, which the joints must hold too."""
        geometry = self._system.geometry
        points = self._system.point_loads
        is_at_end = points.at == geometry.flexible_lengths[points.member]
        rows = np.flatnonzero(is_at_end | (points.at == 0))
        beams = geometry.beam_number[points.member[rows]]
        values = points.values[rows] * self._pose.share * self._division.factors[points.case[rows], None]
        loads = to_global(geometry.beam_axes[beams], values)
        return sum_by(2 * beams + is_at_end[rows], loads, 2 * len(geometry.beams)).reshape(-1, 2, 6)

    def _chord_axes(self, rods: Rods, shape: RodShape) -> Floats:
        """(beams, 3, 3): those of the section at mid-length, turned the shortest way on to the chord."""
        geometry = self._system.geometry
        pieces = rods.pieces
        lengths = geometry.flexible_lengths[geometry.beams]
        middle = pieces.at(np.arange(len(lengths)), lengths / 2)
        places = pieces.places(middle, lengths / 2)
        turns = np.column_stack(
            [evaluate(through_gauss_points(part), places) for part in shape.turns[middle, :POINTS].T]
        )
        sections = rotation_matrices(turns / norms(turns)[:, None]).mT @ geometry.beam_axes

        chords = to_local(sections, self._chords(geometry.beams))
        chords[norms(chords) < NO_CHORD * lengths] = ALONG
        chords /= norms(chords)[:, None]
        is_reversed = chords[:, 0] < 0  # it has curled past a whole turn
        chords[is_reversed] *= -1
        halfway = np.column_stack([1 + chords[:, 0], crossed(ALONG, chords)])
        axes = rotation_matrices(halfway / norms(halfway)[:, None]).mT @ sections
        axes[is_reversed, :2] *= -1
        return axes

    def _by_column(self, by_node: Floats) -> Floats:
        return self._system.in_joint_axes(by_node[: self._system.shape[0]].reshape(-1, 1))[:, 0]

    def _of(self, part: Part) -> Resistance:
        return self._here.resistances[self._equilibrium.parts.index(part)]

    def _trial_forces(self, part: Part) -> Floats:
        return self._here.state.own_forces[self._equilibrium.parts.index(part)]


def _in_sections(shape: RodShape, vectors: Floats) -> Floats:
    """(pieces, points, 3): in the axes of the turned sections."""
    inner = vectors[:, :POINTS]
    return inner + swing(undone(shape.turns[:, :POINTS]), inner)
