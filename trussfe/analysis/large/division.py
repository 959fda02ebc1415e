"""One case of a structure as nodes and parts. The model's nodes come first, and those that are added follow."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from trussfe.analysis.large.bars import TurningBars
from trussfe.analysis.large.links import Links
from trussfe.analysis.large.parts import TRUE_STAGE, Part, Penalties, RowLaw, Stage
from trussfe.analysis.large.rods import Rods
from trussfe.elements.actions import PLANES
from trussfe.elements.geometry import to_global
from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.arrays import norms, ratio, sum_by
from trussfe.numerics.piecewise import Pieces
from trussfe.system.assembly import System

if TYPE_CHECKING:
    from trussfe.analysis.large.cables import LoadedCables
    from trussfe.elements.cable.catenary import Catenaries

# A penalty is at least this many times the softer members, and the stiffest. Its share in a critical factor is the
# inverse of the first, and more would lose that many digits to round-off.
OVER_SOFT = 1e7
OVER_STIFFEST = 1e3


class Division:
    """`held`, `loads` and `settlements` are (nodes, 6), in global axes and under the whole of the loads."""

    def __init__(self, system: System, factors: Floats, pieces: Pieces, stage: Stage = TRUE_STAGE) -> None:
        """`factors` is by load case, and `pieces` are those of the bending members."""
        model = system.model
        self.system = system
        self.factors = factors
        self.pieces = pieces
        self.stage = stage
        self.penalties = _penalties(system, OVER_SOFT / stage.relief)
        self.points: Floats = model.nodes.coordinates
        self.member_ends: Ints = model.members.ends.copy()  # a linked end has a node of its own

        self.end_links = self._end_links()
        self.catenaries = self._catenaries()  # of all the cables
        self.cables = self._loaded_cables()
        self.bars = self._bars()
        self.rods = self._rods(pieces)
        held = np.zeros((system.shape[0], 6), dtype=bool)  # in the joints' axes
        held[:, model.dofs] = ~system.free.reshape(system.shape)
        self.ground_links = self._ground_links(held)
        parts = (self.bars, self.cables, self.rods, self.end_links, self.ground_links)
        self.parts: list[Part] = [part for part in parts if part]

        self.held: Bools = np.zeros((len(self.points), 6), dtype=bool)
        self.held[: len(held)] = held
        self.settlements: Floats = np.zeros(self.held.shape)
        self.settlements[: len(held)] = self._at_joints(system.settlements)
        if self.ground_links:
            ground, linked = self.ground_links.ends.T
            self.held[ground] = True
            self.held[linked] = False
            self.settlements[linked] = 0
        self.loads: Floats = self._span_loads()
        self.loads[: len(held)] += self._at_joints(system.in_global_axes(system.node_loads))

    @property
    def load_sum(self) -> float:
        """Of the sizes of the forces on the nodes and on the cables."""
        on_cables = self.catenaries.load_size.sum() if self.catenaries else 0.0
        return float(norms(self.loads[:, :3]).sum() + on_cables)

    def _new_nodes(self, points: Floats) -> Ints:
        self.points = np.vstack([self.points, points])
        return np.arange(len(self.points) - len(points), len(self.points))

    def _at_joints(self, columns: Floats) -> Floats:
        """(joints, 6), from (columns, load cases)."""
        values = np.zeros((self.system.shape[0], 6))
        values[:, self.system.model.dofs] = (columns @ self.factors).reshape(self.system.shape)
        return values

    def _catenaries(self) -> Catenaries | None:
        if not len(self.system.model.members.cables):
            return None
        from trussfe.elements.cable.loading import CableLoading

        return CableLoading(self.system.geometry).catenaries(self.factors)

    def _loaded_cables(self) -> LoadedCables | None:
        if self.catenaries is None or not self.catenaries.is_loaded.any():
            return None
        from trussfe.analysis.large.cables import LoadedCables

        is_loaded = self.catenaries.is_loaded
        loaded = self.catenaries.take(is_loaded)
        loaded = replace(loaded, EA=1 / (1 / loaded.EA + self.stage.softness))
        return LoadedCables(self.system, self.system.model.members.cables[is_loaded], self.member_ends, loaded)

    def _bars(self) -> TurningBars | None:
        """With the cables that have no load along them."""
        bars = self.system.geometry.bars
        rows = np.flatnonzero(~np.isin(bars, self.cables.members if self.cables else []))
        if not len(rows):
            return None
        return TurningBars(self.system, rows, self.member_ends, self.factors, self.penalties, self.stage)

    def _rods(self, pieces: Pieces) -> Rods | None:
        geometry = self.system.geometry
        if not len(geometry.beams):
            return None
        members = geometry.beams[pieces.member]
        later = np.flatnonzero(pieces.start > 0)  # each starts at a new node
        ends = self.member_ends[members]
        inner = self.points[ends[later, 0]] + pieces.start[later, None] * geometry.directions[members[later]]
        ends[later, 0] = ends[later - 1, 1] = self._new_nodes(inner)
        return Rods(self.system, pieces, ends, self.factors, self.penalties)

    def _end_links(self) -> Links | None:
        geometry = self.system.geometry
        members = self.system.model.members
        dofs = self.system.model.dofs
        if not len(geometry.beams) and not geometry.arms:
            return None
        stiffness = np.where(members.releases, 0.0, np.inf)
        for plane in PLANES:
            springs = members.end_springs[:, :, plane.spring_column]
            stiffness[:, :, plane.rotation] = np.minimum(stiffness[:, :, plane.rotation], springs)
        arms = geometry.arms.offsets if geometry.arms else np.zeros((geometry.member_count, 2, 3))
        member, end = np.nonzero((stiffness[:, :, dofs] < np.inf).any(axis=2) | arms.any(axis=2))
        if not len(member):
            return None
        joints = members.ends[member, end]
        self.member_ends[member, end] = self._new_nodes(self.points[joints] + arms[member, end])
        ends = np.column_stack([joints, self.member_ends[member, end]])
        return Links(ends, geometry.axes(member), arms[member, end], self._law(stiffness[member, end][:, dofs]), dofs)

    def _ground_links(self, held: Bools) -> Links | None:
        """To hold one rotation of three by its steps alone would make the result depend on those steps."""
        system = self.system
        model = system.model
        supports = model.supports
        holds_one_rotation = (supports.held[:, 3:].sum(axis=1) == 1) & (len(model.dofs) == 6)
        is_inclined = np.isin(supports.node, system.inclined)
        needs_link = holds_one_rotation | is_inclined | supports.pushes_only | supports.springs.any(axis=1)
        rows = np.flatnonzero(needs_link & system.geometry.reached[supports.node])
        if not len(rows):
            return None
        nodes = supports.node[rows]
        law = self._law(np.where(held[nodes], np.inf, supports.springs[rows])[:, model.dofs])
        law.free[:] = self._at_joints(system.settlements)[nodes][:, model.dofs]
        law.sign[np.ix_(supports.pushes_only[rows], np.equal(model.dofs, model.up))] = -1
        ends = np.column_stack([self._new_nodes(self.points[nodes]), nodes])
        return Links(ends, supports.axes[rows].astype(float), np.zeros((len(rows), 3)), law, model.dofs)

    def _law(self, stiffness: Floats) -> RowLaw:
        """Of links, from their (links, dofs) stiffnesses."""
        slides = np.less(self.system.model.dofs, 3)
        return RowLaw(
            k=np.minimum(stiffness, np.where(slides, self.penalties.sliding, self.penalties.turning)),
            flexibility=ratio(np.ones(stiffness.shape), stiffness),
            sign=np.zeros(stiffness.shape),
            free=np.zeros(stiffness.shape),
            lengths=np.broadcast_to(np.where(slides, 1.0, self.system.geometry.extent), stiffness.shape),
            soft=self.penalties.soft,
        )

    def _span_loads(self) -> Floats:
        """Those on bars go to their ends. A bending member has a node under each point load."""
        system = self.system
        loads = np.zeros((len(self.points), 6))
        if self.bars:
            shares = system.bar_shares
            rows = np.flatnonzero(np.isin(shares.member, self.bars.members))
            forces = shares.forces[rows] * self.factors[shares.case[rows], None, None]
            loads[:, :3] = sum_by(self.member_ends[shares.member[rows]].ravel(), forces.reshape(-1, 3), len(loads))
        if self.rods:
            points = system.point_loads
            beams = system.geometry.beam_number[points.member]
            pieces = self.rods.pieces.at(beams, points.at)
            nodes = self.rods.ends[pieces, (points.at > self.rods.pieces.start[pieces]).astype(int)]
            values = to_global(system.geometry.beam_axes[beams], points.values * self.factors[points.case, None])
            loads += sum_by(nodes, values, len(loads))
        return loads


def _penalties(system: System, over_soft: float) -> Penalties:
    """From the stiffness of the elastic rows against sliding and turning."""
    is_elastic = np.isfinite(system.k)
    ends = system.B.values[is_elastic]
    k = system.k[is_elastic]
    length = float(np.median(system.geometry.flexible_lengths))
    sliding = k * norms(ends[:, 0, : system.translations]) ** 2
    turning = k * np.abs(ends[:, :, system.translations :]).max(axis=(1, 2), initial=0) ** 2
    if not sliding.any():
        sliding = turning / length**2
    if not sliding.any():  # all is rigid, so only the loads have a stiffness
        sliding = np.array([(np.abs(system.f).max() or 1.0) / length])
    if not turning.any():
        turning = sliding * length**2
    return Penalties(_far_stiffer_than(sliding, over_soft), _far_stiffer_than(turning, over_soft), _softer(sliding))


def _far_stiffer_than(stiffnesses: Floats, over_soft: float) -> float:
    return max(over_soft * _softer(stiffnesses), OVER_STIFFEST * float(stiffnesses.max()))


def _softer(stiffnesses: Floats) -> float:
    """The lower quartile of those that are not zero."""
    ascending = np.sort(stiffnesses[stiffnesses > 0])
    return float(ascending[len(ascending) // 4])
