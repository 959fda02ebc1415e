"""A mechanism in words: what moves, which way, and what is to blame."""

from typing import NamedTuple

import numpy as np

from trussfe.analysis.naming import named_rows
from trussfe.analysis.stability.rigid_motions import RigidMotion
from trussfe.errors import counted, listed
from trussfe.model import Floats, Ints, Model
from trussfe.numerics.arrays import norms, without_round_off
from trussfe.system.assembly import System

MOST_NAMED = 6  # nodes or members in one list
MOST_DIRECTIONS = 4
_BODY_MOTIONS = {1: 1, 2: 3, 3: 6}  # that supports must stop, by the model's dimension


class Cause(NamedTuple):
    name: str  # as in `Mechanism.cause`
    text: str


class CauseFinder:
    """`part_of_node` tells which nodes are connected to each other."""

    def __init__(self, system: System, part_of_node: Ints) -> None:
        reached = system.geometry.reached
        self.system = system
        self.model = system.model
        self._part_of_node = part_of_node
        self._supported = system.supported
        self._has_several_parts = np.ptp(part_of_node[reached]) > 0
        self._normal = _normal_of_plane(system.model, system.model.nodes.coordinates[reached])

        # The main part is the largest of those that have a support, if any has.
        sizes = np.bincount(part_of_node, reached)
        self._part_has_support = np.bincount(part_of_node, self._supported.any(axis=1)) > 0
        if self._part_has_support.any():
            sizes = np.where(self._part_has_support, sizes, -1)
        self._main_part = int(sizes.argmax())

    def cause_of(self, nodes: Ints, movements: Floats, part: int, rigid: RigidMotion | None) -> Cause:
        """For a mode that gives these `nodes` of one `part` these `movements`. `rigid` is given if it is such."""
        travel = self.system.as_vectors(movements)
        travels = travel.any(axis=1)
        is_adrift = self._has_several_parts and not (part == self._main_part and self._part_has_support[part])

        if not is_adrift and self._normal is not None and _is_along(travel, self._normal):
            return Cause(
                "planar",
                f"A plane model typed in 3D: {self._nodes(nodes[travels])} can move out of its plane, "
                f"{self._along(self._normal)}. Give two coordinates for each node, or restrain that direction.",
            )
        if rigid is not None:
            return self._rigid_body(rigid, np.flatnonzero(self._part_of_node == part), is_adrift)
        if not travels.any():
            return Cause("spin", f"A joint turns freely: {self._why_turning(nodes)}.")
        if len(nodes) == 1:
            why = self._why_loose(nodes[0])
            return Cause("joint", f"A loose joint: {self._nodes(nodes)} can move {self._along(travel[0])}, as {why}.")
        directions = self._directions(nodes[travels], travel[travels])
        return Cause("linkage", f"An internal linkage: {directions}.{self._swinging_members(nodes, movements)}")

    def _rigid_body(self, motion: RigidMotion, nodes: Ints, is_adrift: bool) -> Cause:
        moves = self._slide_or_turn(motion, nodes)
        why = self._why_supports_allow(motion, nodes)
        if is_adrift:
            text = f"A part is not connected to the rest: {self._nodes(nodes)} can {moves} together, as {why}."
            return Cause("disconnected", text)
        return Cause("supports", f"A rigid-body motion: the whole structure can {moves}, as {why}.")

    def _slide_or_turn(self, motion: RigidMotion, nodes: Ints) -> str:
        if motion.centre is None:
            return f"slide {self._along(motion.direction)}"
        extent = self.system.geometry.extent
        distances = norms(np.cross(self.model.nodes.coordinates[nodes] - motion.centre, motion.direction))
        on_axis = nodes[distances <= 1e-6 * extent]
        if len(on_axis):
            point = self._nodes(on_axis[:2])
        else:
            centre = without_round_off(motion.centre, 1e-9 * extent)[: self.model.dimension]
            point = f"the point ({', '.join(f'{x:.6g}' for x in centre)})"
        if self.model.dimension == 3:
            return f"turn about the axis {self._along(motion.direction)} through {point}"
        return f"turn about {point}"

    def _why_supports_allow(self, motion: RigidMotion, nodes: Ints) -> str:
        beds = self.system.beds
        if beds and np.isin(self.model.members.ends[beds.member], nodes).any():
            return "no support holds it that way, and a foundation acts only along its own local axis"
        reactions = int(self._supported[nodes].sum())
        if not reactions:
            return "it has no supports"
        slides = motion.centre is None
        layout = self._layout_of_reactions(slides)
        needed = 2 if self.model.type == "beam" else _BODY_MOTIONS[self.model.dimension]
        if reactions >= needed:
            return layout
        too_few = f"it has too few supports ({counted(reactions, 'reaction')}, where {needed} are needed)"
        if slides and reactions > 1:
            return f"{too_few}, and {layout}"
        return too_few

    def _layout_of_reactions(self, slides: bool) -> str:
        is_in_space = self.model.dimension == 3
        if slides:
            return "its reactions are all parallel to one plane" if is_in_space else "its reactions are all parallel"
        where = "that axis or are parallel to it" if is_in_space else "there"
        return f"its reactions are concurrent: their lines all meet {where}"

    def _why_turning(self, nodes: Ints) -> str:
        members = self.model.members
        arms = self.system.geometry.arms
        if arms:
            swinging = np.unique(arms.member[np.isin(members.ends[arms.member, arms.end], nodes)])
            if len(swinging):
                owners = named_rows("member", members.ids, swinging, MOST_NAMED)
                return f"nothing stops {self._nodes(nodes)} from turning with the offsets of {owners}"
        return f"nothing stops the members at {self._nodes(nodes)} from spinning"

    def _why_loose(self, node: int) -> str:
        model = self.model
        members = np.flatnonzero((model.members.ends == node).any(axis=1))
        if model.springs and node in model.springs.ends:
            springs = named_rows("spring", model.springs.ids, np.flatnonzero((model.springs.ends == node).any(axis=1)))
            return f"no member or support stops that, and there is no stiffness for it in {springs}"
        holders = named_rows("member", model.members.ids, members)
        releases_a_force = model.members.releases[members][:, :, :3].any()
        if releases_a_force or model.dimension == 1:
            return f"the releases of {holders} leave it free"
        if node in self.system.ties.nodes:
            return f"neither its diaphragm nor {holders} can stop that"

        reactions = int(self._supported[node, : self.system.translations].sum())
        if reactions:
            holders += " and its support"
        if len(members) + reactions < self.system.translations:
            return f"it is restrained only by {holders}"
        directions = self.system.geometry.directions[members]
        if model.dimension == 2 or (not reactions and _is_along(directions, directions[0])):
            return f"{holders} are collinear (in one line)"
        return f"{holders} are coplanar (in one plane)"

    def _directions(self, nodes: Ints, travel: Floats) -> str:
        """The nodes, grouped by the direction in which they move, farthest first."""
        distance = norms(travel)
        farthest_first = np.argsort(-distance.round(9), kind="stable")
        is_left = np.ones(len(nodes), dtype=bool)
        groups: list[str] = []
        while is_left.any() and len(groups) < MOST_DIRECTIONS:
            lead = farthest_first[np.argmax(is_left[farthest_first])]
            is_alike = is_left & (travel @ travel[lead] >= distance * distance[lead] * (1 - 1e-6))
            verb = "moves" if is_alike.sum() == 1 else "move"
            groups.append(f"{self._nodes(nodes[is_alike])} {verb} {self._along(travel[lead], signed=True)}")
            is_left &= ~is_alike
        if is_left.any():
            groups.append(f"so do {counted(int(is_left.sum()), 'more node')}, in other directions")
        return "; ".join(groups)

    def _swinging_members(self, nodes: Ints, movements: Floats) -> str:
        """A further sentence, if it tells where a brace belongs. In a frame, it names the members with releases."""
        members = self.model.members
        count = self.system.translations
        joints = np.zeros((self.system.shape[0], count))
        joints[nodes] = movements[:, :count]
        start, end = members.ends.T
        swings = norms(joints[end] - joints[start]) > 1e-6
        released = np.flatnonzero(swings & members.releases.any(axis=(1, 2)))
        if len(released):
            return f" The releases of {named_rows('member', members.ids, released, MOST_NAMED)} allow it."
        if swings.any() and not swings.all():
            return f" It swings {named_rows('member', members.ids, np.flatnonzero(swings), MOST_NAMED)}."
        return ""

    def _nodes(self, nodes: Ints) -> str:
        ids = self.model.nodes.ids
        if len(nodes) <= MOST_NAMED:
            return named_rows("node", ids, nodes)
        names = [ids[node] for node in nodes[:MOST_NAMED]]  # there may be very many, so only these are looked up
        names.append(f"{len(nodes) - MOST_NAMED:,} more")
        return f"nodes {listed(names)}"

    def _along(self, vector: Floats, signed: bool = False) -> str:
        """Such as `along y` or `along (0.6, 0.8)`; if `signed`, `along -y`."""
        unit = (vector / norms(vector)).round(3)
        axis = int(np.abs(unit).argmax())
        if np.count_nonzero(unit) == 1:
            if not signed:
                return f"along {'xyz'[axis]}"
            sign = "+" if unit[axis] > 0 else "-"
            return f"along {sign}{'xyz'[axis]}"
        if not signed:
            unit *= np.sign(unit[axis])
        components = unit[: self.model.dimension] + 0.0  # the sum clears negative zeros
        return f"along ({', '.join(f'{component:g}' for component in components)})"


def _normal_of_plane(model: Model, points: Floats) -> Floats | None:
    """If a space model's points lie in one plane, but not in one line."""
    if model.dimension < 3 or len(points) < 3:
        return None
    _, spread, axes = np.linalg.svd(points - points.mean(axis=0), full_matrices=False)
    length, width, thickness = spread
    if thickness <= 1e-9 * length < width:
        return axes[2]
    return None


def _is_along(vectors: Floats, direction: Floats) -> bool:
    """Whether all are parallel to `direction`, and some are not zero."""
    return bool(vectors.any() and norms(np.cross(vectors, direction)).max() < 1e-6)
