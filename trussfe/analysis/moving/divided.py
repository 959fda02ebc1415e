"""The readings of a structure whose tapered or bedded members are divided, so that a polynomial can follow each part.

What a load does to such a member is no cubic in its place. Dividing a member changes nothing else.
"""

from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any

import numpy as np

from trussfe.analysis.moving.deck import Deck, evenly_loaded, solved_on
from trussfe.analysis.moving.direct import unloaded
from trussfe.analysis.moving.gauges import Gauges, MemberParts, Readings
from trussfe.analysis.moving.route import shares_of_arms
from trussfe.analysis.statics.solver import Solver
from trussfe.elements.geometry import Geometry
from trussfe.errors import ModelError
from trussfe.model import Floats, Ints, Members, Model
from trussfe.model.features import FOUNDATIONS, TAPERS
from trussfe.model.moving import Path, Track
from trussfe.numerics.grouping import ranks_within
from trussfe.numerics.piecewise import Pieces
from trussfe.system.assembly import System


class DividedReadings(Readings):
    """Its tables have the rows of the whole structure. The parts are in the order of their members."""

    def __init__(self, whole: System) -> None:
        self._whole = whole.geometry
        self._parts = _parts_of(whole)
        super().__init__(System(_divided(whole.geometry, self._parts)))
        self._solver = Solver(self.system)

    def deck(self, path: Path) -> Deck:
        """Of a path on the whole structure."""
        if isinstance(path, Track):
            feature = FOUNDATIONS if self.system.beds else TAPERS
            raise ModelError(
                f"wheels on a surface cannot be used with {feature.name}; give the moving load a path of members"
            )
        parts = self._parts
        step, rank = ranks_within((parts.last - parts.first + 1)[path.members])
        members = path.members[step]
        is_reversed = self._whole.model.members.ends[members, 0] != path.nodes[step]
        crossed = np.where(is_reversed, parts.last[members] - rank, parts.first[members] + rank)
        reached = self.model.members.ends[crossed, np.where(is_reversed, 0, 1)]
        divided = Path(np.append(path.nodes[0], reached), crossed)
        deck = Deck(self, divided, solved_on(self._solver, evenly_loaded(self.model, divided, 1.0, "unit load")))
        deck.corner_distances = deck.corner_distances[divided.nodes < len(self._whole.model.nodes.ids)]
        return deck

    def parts_at(self, beams: Ints, x: Floats) -> MemberParts:
        found = self._parts.at(self._whole.beams[beams], x)
        return MemberParts(self.system.geometry.beam_number[found], self._parts.start[found], self._parts.length[found])

    def of_table(self, name: str) -> Gauges:
        gauges = super().of_table(name)
        width = len(self.model.dofs)
        if name == "displacements":
            return gauges.take(np.arange(len(self._whole.model.nodes.ids) * width))
        if name == "end_forces":
            outer_parts = np.column_stack([self._parts.first, self._parts.last])[self._whole.beams]
            ends = 2 * self.system.geometry.beam_number[outer_parts] + [0, 1]
            return gauges.take((ends[:, :, None] * width + np.arange(width)).ravel())
        return gauges


def _parts_of(whole: System) -> Pieces:
    """A bar stays whole."""
    members, distances = whole.element.cuts()
    bends = ~whole.model.members.is_bar[members]
    parts = Pieces(whole.geometry.flexible_lengths, members[bends], distances[bends])
    return parts.with_cuts(*whole.beds.cuts()) if whole.beds else parts


def _divided(geometry: Geometry, parts: Pieces) -> Model:
    """Without loads. The new nodes come after the others, and lie on the lines between those, as a path does."""
    model = unloaded(geometry.model, ["none"])
    later = np.flatnonzero(parts.start > 0)  # each starts at a new node
    cut_members = parts.member[later]
    shares = parts.start[later, None] / geometry.flexible_lengths[cut_members, None]
    arm_shares = shares_of_arms(geometry, cut_members)
    between_nodes = arm_shares[:, :1] + shares * (1 - arm_shares.sum(axis=1, keepdims=True))
    coordinates = _between(model.nodes.coordinates[model.members.ends[cut_members]], between_nodes)

    members = _repeated(model.members, parts.member)
    if members.end_dimensions:
        from trussfe.catalogue.tapers import shortened

        members = shortened(members, np.stack([parts.start, parts.end]) / geometry.flexible_lengths[parts.member])
    inner_ends = np.stack([later, later - 1]), np.array([[0], [1]])
    members.ends[inner_ends] = len(model.nodes.ids) + np.arange(len(later))
    members.releases[inner_ends] = False
    members.end_springs[inner_ends] = np.inf
    if members.offsets is not None:
        arms = _between(geometry.end_points(cut_members), shares) - coordinates
        members.offsets[inner_ends] = np.where(np.abs(arms) > 1e-12 * geometry.extent, arms, 0)

    nodes = replace(
        model.nodes,
        ids=[*model.nodes.ids, *(f"within {members.ids[part]}" for part in later.tolist())],
        coordinates=np.vstack([model.nodes.coordinates, coordinates]),
        mass=np.pad(model.nodes.mass, (0, len(later))),
    )
    return replace(model, nodes=nodes, members=members)


def _between(ends: Floats, shares: Floats) -> Floats:
    return ends[:, 0] + shares * (ends[:, 1] - ends[:, 0])


def _repeated(members: Members, rows: Ints) -> Members:
    """With a fresh copy of each of these rows, and in no groups."""
    columns: dict[str, Any] = {"groups": {}}
    for column in fields(Members):
        values = getattr(members, column.name)
        if isinstance(values, np.ndarray):
            columns[column.name] = values[rows]
        elif isinstance(values, Mapping) and column.name != "groups":
            columns[column.name] = {name: array[rows] for name, array in values.items()}
    columns["ids"] = [members.ids[row] for row in rows.tolist()]
    columns["places"] = [members.places[row] for row in rows.tolist()]
    return replace(members, **columns)
