"""The directions of a grid that nothing stiffens or loads, which NASTRAN's AUTOSPC restrains.

Nodes that are rigidly linked move as one body, so all that acts on them is brought to the node that leads them.
"""

from collections import Counter, defaultdict

import numpy as np

from trussfe.model import Floats
from trussfe.reading.formats.programs.nastran.contents import DeckContents
from trussfe.reading.formats.programs.nastran.elements import TWIST
from trussfe.reading.formats.programs.nastran.grids import ALIGNED, BASIC, TRANSLATIONS

# Of the greatest stiffness of a node against turning. It is NASTRAN's EPZERO, and lets rounded points lie in one line.
SINGULAR = 1e-8


def idle_components(deck: DeckContents) -> dict[str, set[int]]:
    """For each node that has any, the components in the basic system that can be restrained with no reaction."""
    bodies = _Bodies(deck)
    has_no_gravity = sum(np.abs(gravity.vector) for gravity in deck.gravities) == 0
    idle = {}
    for node in deck.nodes:
        if node not in deck.reached or node in bodies.leaders:
            continue
        components = set(np.flatnonzero((bodies.pushed[node] < ALIGNED) & has_no_gravity).tolist())
        components.update(3 + axis for axis in bodies.idle_turns(node))
        if components:
            idle[node] = components
    return idle


class _Bodies:
    """The directions in which members, loads and constraints act on each body."""

    def __init__(self, deck: DeckContents) -> None:
        self.deck = deck
        self.leaders = _leaders(deck)
        self.pushed: dict[str, Floats] = defaultdict(lambda: np.zeros(3))  # the sum of their shares along x, y and z
        self.spinning = set(self.leaders.values())  # those that would take a link or a beam with them if they turned
        joints = self._find_joints_without_torsion()
        self.turned = {node: np.zeros((3, 3)) for node in self.spinning | joints}  # the sum of their outer products
        self._add_members()
        self._add_loads()
        self._add_constraints()

    def idle_turns(self, node: str) -> list[int]:
        """The axes to restrain. A plain hinge needs none: the analysis finds it, and gives its rotation no value."""
        if node not in self.turned:
            return []
        axes = _idle_turns(self.turned[node])
        is_plain_hinge = node not in self.spinning and not self.turned[node][axes].round(18).any()
        return [] if is_plain_hinge else axes

    def _find_joints_without_torsion(self) -> set[str]:
        """Where beams that carry no torque meet. Each is attached in twist at one end, which is added to `spinning`."""
        counts: Counter[str] = Counter()
        for member in self.deck.members:
            sides = member.sides_without_torsion() if member.property else []
            for side in sides:
                node = self.leaders.get(member.ends[side].id, member.ends[side].id)
                counts[node] += 1
                if TWIST not in member.releases[side]:
                    self.spinning.add(node)
        return {node for node, count in counts.items() if count > 1}

    def _add_members(self) -> None:
        for member in self.deck.members:
            if member.property:
                directions = member.stiff_directions()
                for side, end in enumerate(member.ends):
                    self._push(end.id, directions)
                    if self._may_spin(end.id):
                        self._turn(end.id, member.stiff_turns(side))
            elif not self._is_one_body(member.ends[0].id, member.ends[1].id):
                for end in member.ends:  # what lies beyond a partial tie is not followed up
                    self._push(end.id, BASIC.axes)
                    self._turn(end.id, BASIC.axes)

    def _add_loads(self) -> None:
        deck = self.deck
        for node, vector in deck.forces_at_nodes():
            self._push(node, _unit_rows(vector))
        for case in deck.cases:
            for node, vector in case.moments_at_nodes():
                self._turn(node, _unit_rows(vector))
        for node in self.leaders:
            for gravity in deck.gravities:
                self._push(node, _unit_rows(gravity.vector))
            if node in deck.masses.at_nodes:  # it would swing
                self._push(node, BASIC.axes)

    def _add_constraints(self) -> None:
        """A leader's own translations are left out: the support that they belong to tells them apart."""
        for node, held in self.deck.held.items():
            if not held or not self._may_spin(node):
                continue
            axes = self.deck.grids.axes(self.deck.nodes[node])
            for component in held:
                if component not in TRANSLATIONS:
                    self._turn(node, axes[[component - 3]])
                elif node in self.leaders:
                    self._push(node, axes[[component]])

    def _is_one_body(self, one: str, other: str) -> bool:
        return self.leaders.get(one, one) == self.leaders.get(other, other)

    def _may_spin(self, node: str) -> bool:
        return self.leaders.get(node, node) in self.turned

    def _push(self, node: str, directions: Floats) -> None:
        leader = self.leaders.get(node, node)
        self.pushed[leader] += np.abs(directions).sum(axis=0)
        if node == leader:
            return
        arm = self.deck.nodes[node].point - self.deck.nodes[leader].point
        if arm.any():
            self._turn(leader, np.cross(_unit_rows(arm), directions))

    def _turn(self, node: str, axes: Floats) -> None:
        if self._may_spin(node):
            self.turned[self.leaders.get(node, node)] += axes.T @ axes


def _leaders(deck: DeckContents) -> dict[str, str]:
    """For each node that follows another in all six components, the first node of that chain of links."""
    leaders: dict[str, str] = {}

    def first_of(node: str) -> str:
        while node in leaders:
            node = leaders[node]
        return node

    for member in deck.members:
        if member.property is None and not any(member.releases):
            leader, follower = (first_of(end.id) for end in member.ends)
            if leader != follower:
                leaders[follower] = leader
    return {node: first_of(node) for node in leaders}


def _unit_rows(vector: Floats) -> Floats:
    """The direction of a vector, as a matrix of one row."""
    scaled = vector / np.abs(vector).max()
    return np.array([scaled / np.linalg.norm(scaled)])


def _idle_turns(stiffness: Floats) -> list[int]:
    """One global axis for each way of turning that nothing resists: the axis that is nearest to it."""
    if not np.isfinite(stiffness).all():
        return []
    sizes, directions = np.linalg.eigh(stiffness)
    free = directions[:, sizes <= SINGULAR * max(sizes.max(), 1.0)]
    axes = []
    for _ in range(free.shape[1]):
        axis = int(np.linalg.norm(free, axis=1).argmax())
        axes.append(axis)
        stopped = free[axis] / np.linalg.norm(free[axis])
        free = free - np.outer(free @ stopped, stopped)
    return axes
