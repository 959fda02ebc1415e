"""The stiffness and the mass of a displaced structure, for its small vibrations.

The unknowns are the columns of its equilibrium, and then those inside its cables. The mass sits at points.
"""

from typing import NamedTuple

import numpy as np

from trussfe.analysis.large.equilibrium import Equilibrium, Imbalance
from trussfe.analysis.large.parts import PER_MOVEMENT
from trussfe.elements.cable import swinging
from trussfe.elements.cable.shape import HangingCables
from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.grouping import ranks_within
from trussfe.numerics.interpolation import gauss_rule
from trussfe.numerics.joint_rows import Matrix
from trussfe.numerics.matrices import from_entries
from trussfe.numerics.piecewise import Pieces
from trussfe.numerics.rotations import cross_matrices, swing
from trussfe.system.continuous.masses import Masses

ROD_POINTS = 4


class MassPoints(NamedTuple):
    mass: Floats
    position: Floats  # (points, 3)
    columns: Ints  # (points, n): the unknowns that each moves with
    movements: Floats  # (points, directions, n): how far, for a unit of each
    is_straight: bool  # they lie at joints or on bars, so a support that holds a joint holds them back


class _Blocks(NamedTuple):
    columns: Ints  # (items, n)
    values: Floats  # (items, n, n): of the stiffness or of the mass


class DisplacedInertia:
    """Each cable that has mass is cut into at least `panel_count` panels. `lumped` puts all mass at the joints."""

    def __init__(
        self,
        equilibrium: Equilibrium,
        here: Imbalance,
        hanging: HangingCables | None,
        masses: Masses,
        lumped: bool,
        panel_count: int,
    ) -> None:
        self._equilibrium = equilibrium
        self._division = equilibrium.division
        self._system = system = masses.system
        self._masses = masses
        self._pose = here.state.pose
        self._count = system.translations
        self.nodes: Floats = self._division.points + self._pose.movements[:, :3]
        self.size = len(equilibrium.free)

        members = system.model.members
        swings = np.zeros(len(members.ids), dtype=bool)
        if not lumped:
            swings[members.cables] = masses.lumped_at_ends()[members.cables].any(axis=1)
        self._blocks = self._of_parts(here, swings)
        self.points: list[MassPoints] = [self._at_nodes(np.arange(system.shape[0]), masses.at_nodes)]
        self._twisting: list[_Blocks] = []
        if lumped:
            self.points.append(self._at_nodes(self._division.member_ends.ravel(), masses.lumped_at_ends().ravel()))
        else:
            self._add_bars(np.flatnonzero(members.is_bar & ~swings))
            self._add_rods()
        if hanging is not None and swings.any():
            self._add_cables(hanging, swings, panel_count)
        self.free = np.append(equilibrium.free, np.ones(self.size - len(equilibrium.free), dtype=bool))

    def stiffness(self) -> Matrix:
        """Over the `free` unknowns."""
        return self._assembled(self._blocks)

    def mass(self) -> Matrix:
        """Likewise."""
        blocks = [
            _Blocks(points.columns, points.mass[:, None, None] * (points.movements.mT @ points.movements))
            for points in self.points
        ]
        return self._assembled(blocks + self._twisting)

    def _assembled(self, all_blocks: list[_Blocks]) -> Matrix:
        shape = (self.size, self.size)
        total = from_entries(np.zeros(0, dtype=int), np.zeros(0, dtype=int), np.zeros(0), shape, dense=False)
        for blocks in all_blocks:
            total += from_entries(blocks.columns[:, :, None], blocks.columns[:, None], blocks.values, shape, False)
        free = np.flatnonzero(self.free)
        return total[free][:, free]

    def _of_parts(self, here: Imbalance, swings: Bools) -> list[_Blocks]:
        """Without the cables that swing, whose panels have their stiffness."""
        division = self._division
        blocks = []
        for part, columns, found in zip(division.parts, self._equilibrium.columns, here.resistances, strict=True):
            is_kept = np.ones(len(columns), dtype=bool)
            for straight_or_hanging in (division.bars, division.cables):
                if straight_or_hanging is not None and part is straight_or_hanging:
                    is_kept = ~swings[straight_or_hanging.members]
            blocks.append(_Blocks(columns[is_kept], found.effects[is_kept, :, PER_MOVEMENT]))
        return blocks

    def _columns_of(self, nodes: Ints) -> Ints:
        """Their translations, along a new last axis."""
        return nodes[..., None] * self._system.shape[1] + np.arange(self._count)

    def _at_nodes(self, nodes: Ints, masses: Floats) -> MassPoints:
        movements = np.broadcast_to(np.eye(self._count), (len(nodes), self._count, self._count))
        return MassPoints(masses, self.nodes[nodes], self._columns_of(nodes), movements, is_straight=True)

    def _sampled(self, members: Ints, pieces: Pieces, points: int) -> tuple[Ints, Floats, Floats]:
        """The piece, the distance and the mass of the Gauss points and the point masses. `pieces` are of `members`."""
        places, weights = gauss_rule(points)
        piece = np.arange(len(pieces.member)).repeat(points)
        x = (pieces.start[:, None] + pieces.length[:, None] * places).ravel()
        spread = self._masses.per_length(members[pieces.member[piece]], x) * np.outer(pieces.length, weights).ravel()
        member, at, mass = self._masses.points_on(members)
        return np.append(piece, pieces.at(member, at)), np.append(x, at), np.append(spread, mass)

    def _cut_at_masses(self, members: Ints, lengths: Floats) -> Pieces:
        cut_members, positions = self._masses.positions()
        is_own = np.isin(cut_members, members)
        return Pieces(lengths, members.searchsorted(cut_members[is_own]), positions[is_own])

    def _add_bars(self, bars: Ints) -> None:
        if not len(bars):
            return
        lengths = self._system.geometry.flexible_lengths[bars]
        pieces = self._cut_at_masses(bars, lengths)
        piece, x, mass = self._sampled(bars, pieces, 2)
        bar = pieces.member[piece]
        ends = self._division.member_ends[bars[bar]]
        shares = np.column_stack([1 - x / lengths[bar], x / lengths[bar]])
        movements = np.einsum("pe,ij->piej", shares, np.eye(self._count)).reshape(len(x), self._count, -1)
        position = np.einsum("pe,pej->pj", shares, self.nodes[ends])
        columns = self._columns_of(ends).reshape(len(x), -1)
        self.points.append(MassPoints(mass, position, columns, movements, is_straight=True))

    def _add_rods(self) -> None:
        """Between its nodes, each piece follows the cubic that their movements and rotations give."""
        rods = self._division.rods
        if rods is None:
            return
        beams = self._system.geometry.beams
        dofs = self._system.model.dofs
        pieces = rods.pieces
        piece, x, mass = self._sampled(beams, pieces, ROD_POINTS)
        ends = rods.ends[piece]
        place = pieces.places(piece, x)
        axis = rods.axes[piece, 0]
        tangents = np.stack([axis + swing(self._pose.turns[nodes], axis) for nodes in ends.T], axis=1)

        position, movements = _on_cubics(self.nodes[ends], tangents, pieces.length[piece], place)
        columns = (ends[:, :, None] * len(dofs) + np.arange(len(dofs))).reshape(len(x), -1)
        own_movements = movements[:, dofs[: self._count]][..., dofs].reshape(len(x), self._count, -1)
        self.points.append(MassPoints(mass, position, columns, own_movements, is_straight=False))

        if len(dofs) == 6:
            spread = slice(ROD_POINTS * len(pieces.member))
            weights = np.outer(pieces.length, gauss_rule(ROD_POINTS)[1]).ravel()
            inertia = self._masses.twisting(beams[pieces.member[piece[spread]]], x[spread]) * weights
            twists = np.zeros((len(x), 2, 6))
            twists[:, :, 3:] = np.column_stack([1 - place, place])[:, :, None] * tangents
            twists = twists[spread].reshape(-1, 1, 12)
            self._twisting.append(_Blocks(columns[spread], inertia[:, None, None] * (twists.mT @ twists)))

    def _add_cables(self, hanging: HangingCables, swings: Bools, panel_count: int) -> None:
        members = np.flatnonzero(swings)
        hanging = hanging.take(swings[self._system.model.members.cables])
        panels = self._panels(members, hanging, panel_count)
        shapes = swinging.panel_shapes(hanging, panels, self._count)
        columns = self._new_columns(members, panels, shapes.stiffness.shape[1])
        self._blocks.append(_Blocks(columns, shapes.stiffness))
        self.points.append(self._spread_on_cables(members, hanging, panels, columns, shapes.movements))
        self.points.append(self._hung_on_cables(members, hanging, panels, columns))

    def _panels(self, members: Ints, hanging: HangingCables, panel_count: int) -> Pieces:
        """The cables, as shares of their lengths: cut evenly, and wherever a load or the mass changes."""
        cables = hanging.cables
        spans = self._system.geometry.flexible_lengths[members]
        at_masses = self._cut_at_masses(members, spans)
        evenly_cut, rank = ranks_within(np.full(len(members), panel_count))
        return _without_slivers(
            len(members),
            np.concatenate([cables.cable, at_masses.member, evenly_cut]),
            np.concatenate([cables.start, at_masses.start / spans[at_masses.member], rank / panel_count]),
        )

    def _spread_on_cables(
        self, members: Ints, hanging: HangingCables, panels: Pieces, columns: Ints, movements: Floats
    ) -> MassPoints:
        """Their mass per length, at the Gauss points of the panels, which have these `movements`."""
        places, weights = gauss_rule(swinging.POINTS)
        panel = np.arange(len(panels.member)).repeat(len(places))
        cable = panels.member[panel]
        shares = (panels.start[:, None] + panels.length[:, None] * places).ravel()
        lengths = np.outer(panels.length * hanging.cables.length[panels.member], weights).ravel()
        x = shares * self._system.geometry.flexible_lengths[members[cable]]
        mass = self._masses.per_length(members[cable], x) * lengths
        position = self._starts(members[cable]) + hanging.points(cable, shares)
        movements = movements.reshape(len(mass), self._count, -1)
        return MassPoints(mass, position, columns[panel], movements, is_straight=False)

    def _hung_on_cables(self, members: Ints, hanging: HangingCables, panels: Pieces, columns: Ints) -> MassPoints:
        """Their point masses, each of which moves with the nearer end of its panel."""
        cable, at, mass = self._masses.points_on(members)
        shares = at / self._system.geometry.flexible_lengths[members[cable]]
        panel = panels.at(cable, shares)
        is_at_end = panels.places(panel, shares) > 0.5
        own_columns = columns[panel[:, None], is_at_end[:, None] * self._count + np.arange(self._count)]
        movements = np.broadcast_to(np.eye(self._count), (len(mass), self._count, self._count))
        position = self._starts(members[cable]) + hanging.points(cable, shares)
        return MassPoints(mass, position, own_columns, movements, is_straight=False)

    def _starts(self, members: Ints) -> Floats:
        return self.nodes[self._division.member_ends[members, 0]]

    def _new_columns(self, members: Ints, panels: Pieces, width: int) -> Ints:
        """(panels, width). Each has unknowns of its own, but for its start, and for the end of a cable's last."""
        count = self._count
        is_own = np.ones((len(panels.member), width), dtype=bool)
        is_own[:, :count] = False
        is_own[panels.last, count : 2 * count] = False
        columns = self.size + np.cumsum(is_own).reshape(is_own.shape) - 1
        self.size += int(is_own.sum())
        ends = self._columns_of(self._division.member_ends[members])
        columns[panels.last, count : 2 * count] = ends[:, 1]
        columns[1:, :count] = columns[:-1, count : 2 * count]
        columns[panels.first, :count] = ends[:, 0]
        return columns


def _on_cubics(ends: Floats, tangents: Floats, lengths: Floats, places: Floats) -> tuple[Floats, Floats]:
    """Where points of rods are, (points, 3), and how each moves with the ends of its piece, (points, 3, 2, 6).

    `ends` and `tangents` are (points, 2, 3): where those ends are, and which way the rod runs there.
    """
    rise = places**2 * (3 - 2 * places)
    of_ends = np.column_stack([1 - rise, rise])
    of_slopes = np.column_stack([places * (1 - places) ** 2, -(places**2) * (1 - places)])
    leaning = np.einsum("pe,pej->pj", of_slopes, tangents)
    positions = np.einsum("pe,pej->pj", of_ends, ends) + lengths[:, None] * leaning

    chords = ends[:, 1] - ends[:, 0]
    stretching = leaning[:, :, None] * (chords / lengths[:, None])[:, None]
    movements = np.zeros((len(places), 3, 2, 6))
    movements[..., :3] = np.einsum("pe,ij->piej", of_ends, np.eye(3)) + np.stack([-stretching, stretching], axis=2)
    for end in (0, 1):
        movements[:, :, end, 3:] = -cross_matrices(tangents[:, end]) * (lengths * of_slopes[:, end])[:, None, None]
    return positions, movements


def _without_slivers(count: int, cables: Ints, shares: Floats) -> Pieces:
    """The cables cut at these shares, rounded: a panel of almost no length would be far stiffer than the rest."""
    return Pieces(np.ones(count), cables, shares.round(6))
