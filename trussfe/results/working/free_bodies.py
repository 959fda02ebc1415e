"""A plane structure as free bodies: its unknown forces, and the equations of equilibrium that they must meet.

Every bar is cut, and so is each closed ring of bending members, at a hinge if it has one. What is left are trees, in
which the actions at any section follow from the forces on one side. A force is (along x, along y, moment about z).
"""

from collections.abc import Iterable, Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from trussfe.elements.actions import AXIAL_FORCE, MOMENT_Z, SHEAR_Y
from trussfe.model import Bools, Floats, Ints
from trussfe.results.working.arithmetic import Value
from trussfe.results.working.matrices import Objection, Working, objection_to_arms

IN_PLANE = (AXIAL_FORCE, SHEAR_Y, MOMENT_Z)
PLANE_DOFS = [action.dof for action in IN_PLANE]
ABOUT_Z = 2  # the place of the moment in a force
Link = tuple[int, int]  # two parts that are joined


class UnknownForce(NamedTuple):
    """A reaction, the force in a bar, or an action at a section of a bending member."""

    kind: str  # reaction, bar or section
    item: int  # the working's column, or a member
    axis: int = 0  # indexes `IN_PLANE`
    at: Value = None  # of a section, from the member's start


class Push(NamedTuple):
    """What one unit of a force puts on one part."""

    force: int  # the number of the unknown, or of the load
    part: int
    point: Floats
    direction: Floats


class Balance(NamedTuple):
    """A sum of forces along a direction, or of moments about a point, over one free body."""

    body: str  # whole, part, joint, side (of a release) or cut
    parts: Bools
    direction: Floats
    point: Floats
    node: int | None = None  # the one at `point`


def objection_to_free_bodies(working: Working, method: str) -> Objection | None:
    if not set(working.model.dofs) <= set(PLANE_DOFS):
        return Objection(f"{method} is for plane structures, but the model is a {working.model.kind}")
    if working.ties.any():
        return Objection(f"{method} cannot work with a diaphragm")
    if working.system.spread_moments:
        return Objection(f"{method} cannot work with moments per length")
    if working.connectors.any():
        return Objection(f"{method} cannot work with springs between nodes")
    return objection_to_arms(working, method)


def indeterminacy(working: Working) -> int:
    """Of a stable structure."""
    return len(working.rows) - int(working.free.sum())


class FreeBodies:
    """The parts are the model's nodes, then its members, and then a stub at each end of each member."""

    def __init__(self, working: Working) -> None:
        model = working.model
        self.working = working
        self.arithmetic = working.arithmetic
        self.points: Floats = model.nodes.coordinates[:, :2]
        self.units = self.arithmetic.identity(3)
        self.bars: list[int] = working.system.geometry.bars.tolist()
        self.beams: list[int] = working.system.geometry.beams.tolist()
        self._node_count = len(self.points)
        self._part_count = self._node_count + 3 * len(model.members.ids)
        self._links: list[Link] = []
        self._cuts: list[Link] = []
        self.unknowns: list[UnknownForce] = []
        self.pushes: list[Push] = []
        self._add_reactions()
        self.reactions = len(self.unknowns)  # how many
        self._cut_bars()
        self._cut_rings()

    def member_part(self, member: int) -> int:
        return self._node_count + 3 * member

    def nodes_of(self, parts: Bools) -> Ints:
        return np.flatnonzero(parts[: self._node_count])

    def beams_of(self, parts: Bools) -> list[int]:
        return [beam for beam in self.beams if parts[self.member_part(beam)]]

    def body_of(self, nodes: Iterable[int]) -> Bools:
        parts = np.zeros(self._part_count, dtype=bool)
        parts[list(nodes)] = True
        return parts

    def axes(self, member: int) -> Floats:
        """The directions of a member's N, V and M."""
        own = self.working.matrices[member].axes
        axes = self.arithmetic.zeros(3, 3)
        axes[:2, :2] = own[:2, :2]
        axes[ABOUT_Z, ABOUT_Z] = own[2, 2]
        return axes

    def in_plane(self, values: Floats) -> Floats:
        """A force, from its components along the first of the model's degrees of freedom."""
        force = self.arithmetic.zeros(3)
        for dof, value in zip(self.working.model.dofs, values, strict=False):
            force[PLANE_DOFS.index(dof)] = value
        return force

    def along(self, body: str, parts: Bools, direction: Floats) -> Balance:
        return Balance(body, parts, direction, self.points[0])

    def about(self, body: str, parts: Bools, node: int) -> Balance:
        return Balance(body, parts, self.units[ABOUT_Z], self.points[node], node)

    def coefficients(self, balance: Balance, pushes: list[Push], count: int) -> Floats:
        """What a unit of each of `count` forces adds to the sum."""
        arithmetic = self.arithmetic
        row = arithmetic.zeros(count)
        acting = [push for push in pushes if balance.parts[push.part]]
        if not acting:
            return row
        forces = np.array([push.direction for push in acting])
        if balance.direction[ABOUT_Z] != 0:
            points = np.array([push.point for push in acting])
            arms = arithmetic.total(points, np.broadcast_to(-balance.point, points.shape))
            moments = arms[:, 0] * forces[:, 1], -arms[:, 1] * forces[:, 0], forces[:, ABOUT_Z]
            forces[:, ABOUT_Z] = arithmetic.total(*moments)
        shares = arithmetic.product(forces, balance.direction)
        # Both halves of a cut force are on one body, or they act at one point, or along one line: they cancel.
        owners = np.array([push.force for push in acting])
        is_alone = np.bincount(owners)[owners] == 1
        row[owners[is_alone]] = shares[is_alone]
        return row

    def row(self, balance: Balance) -> Floats:
        """Over the unknowns."""
        return self.coefficients(balance, self.pushes, len(self.unknowns))

    def action_at_end(self, beam: int, end: int, axis: int) -> tuple[Balance, Balance]:
        """Two sums that each give N, V or M at an end: over what is beyond that end, and over the member's side."""
        node = int(self.working.model.members.ends[beam, end])
        member = self.member_part(beam)
        stub = self._stub(beam, end)
        links = [link for link in self._links if link != (member, stub)]
        direction = self._on_end(beam, end, axis)
        return (
            Balance("side", self._reached(stub, links), direction, self.points[node], node),
            Balance("side", self._reached(member, links), -direction, self.points[node], node),
        )

    def balances(self) -> Iterator[Balance]:
        """More than are needed, with those that one would try first at the front."""
        yield from self._at_releases()
        wholes = self._pieces(self._links + self._cuts)
        trees = self._pieces(self._links)
        for parts in wholes:
            yield from self._of_body("whole" if len(wholes) == 1 else "part", parts)
        yield from self._about_pins(wholes)
        for parts in trees:
            if not any((parts == whole).all() for whole in wholes):
                yield from self._of_body("part" if self.beams_of(parts) else "joint", parts)

    def pieces_without(self, bars: list[int]) -> list[Bools]:
        """What a truss falls into."""
        ends = self.working.model.members.ends.tolist()
        return self._pieces([tuple(ends[bar]) for bar in self.bars if bar not in bars])

    def _stub(self, member: int, end: int) -> int:
        return self.member_part(member) + 1 + end

    def _on_end(self, beam: int, end: int, axis: int) -> Floats:
        """The direction in which a positive N, V or M acts on a member's end."""
        sign = (-1, 1, -1)[axis] * (-1 if end else 1)
        return np.asarray(sign * self.axes(beam)[axis])

    def _released(self, beam: int, end: int) -> Bools:
        return np.asarray(self.working.model.members.releases[beam, end, PLANE_DOFS])

    def _add(self, unknown: UnknownForce, *pushes: tuple[int, int, Floats]) -> None:
        """Each push is a part, the node where it acts, and a direction."""
        number = len(self.unknowns)
        self.unknowns.append(unknown)
        self.pushes += [Push(number, part, self.points[node], direction) for part, node, direction in pushes]

    def _add_reactions(self) -> None:
        working = self.working
        dofs = working.model.dofs
        for column in np.flatnonzero(working.system.supported.ravel()[working.columns]).tolist():
            joint, place = divmod(column, len(dofs))
            node = int(working.nodes[joint])
            direction = self.in_plane(working.joint_turn(node)[place])
            self._add(UnknownForce("reaction", column, PLANE_DOFS.index(dofs[place])), (node, node, direction))

    def _cut_bars(self) -> None:
        for bar in self.bars:
            start, end = self.working.model.members.ends[bar].tolist()
            direction = self.axes(bar)[0]
            self._add(UnknownForce("bar", bar), (start, start, direction), (end, end, -direction))
            self._cuts.append((start, end))

    def _cut_rings(self) -> None:
        model = self.working.model
        ends = list(product(self.beams, (0, 1)))
        self._links += [(self.member_part(beam), self._stub(beam, end)) for beam, end in ends]
        for beam, end in sorted(ends, key=lambda place: self._released(*place).sum()):
            node = int(model.members.ends[beam, end])
            stub = self._stub(beam, end)
            if not self._reached(node, self._links)[stub]:
                self._links.append((node, stub))
                continue
            self._cuts.append((node, stub))
            for axis in np.flatnonzero(np.isin(PLANE_DOFS, model.dofs) & ~self._released(beam, end)).tolist():
                direction = self._on_end(beam, end, axis)
                section = UnknownForce("section", beam, axis, end * self.working.length(beam))
                self._add(section, (stub, node, direction), (node, node, -direction))

    def _reached(self, first: int, links: list[Link]) -> Bools:
        neighbours: dict[int, list[int]] = {}
        for one, other in links:
            neighbours.setdefault(one, []).append(other)
            neighbours.setdefault(other, []).append(one)
        parts = self.body_of([first])
        waiting = [first]
        while waiting:
            found = [part for part in neighbours.get(waiting.pop(), []) if not parts[part]]
            parts[found] = True
            waiting += found
        return parts

    def _pieces(self, links: list[Link]) -> list[Bools]:
        pieces: list[Bools] = []
        for node in self.working.nodes.tolist():
            if not any(piece[node] for piece in pieces):
                pieces.append(self._reached(node, links))
        return pieces

    def _of_body(self, body: str, parts: Bools) -> Iterator[Balance]:
        yield self.along(body, parts, self.units[0])
        yield self.along(body, parts, self.units[1])
        pushes = self.pushes[: self.reactions] if body == "whole" else self.pushes
        for node in dict.fromkeys(push.part for push in pushes):
            if node < self._node_count and parts[node]:
                yield self.about(body, parts, node)

    def _at_releases(self) -> Iterator[Balance]:
        for beam, end in product(self.beams, (0, 1)):
            for axis in np.flatnonzero(self._released(beam, end)).tolist():
                direction = self.units[ABOUT_Z] if axis == ABOUT_Z else self.axes(beam)[axis]
                for balance in self.action_at_end(beam, end, axis):
                    yield balance._replace(direction=direction)

    def _about_pins(self, wholes: list[Bools]) -> Iterator[Balance]:
        """Where pieces of a truss hang together by one joint."""
        of_beams = self.working.model.members.ends[self.beams]
        for node in np.setdiff1d(self.working.nodes, of_beams).tolist():
            pieces = self._pieces([link for link in self._links + self._cuts if node not in link])
            if len(pieces) > len(wholes) + 1:
                yield from (self.about("part", parts, node) for parts in pieces if not parts[node])
