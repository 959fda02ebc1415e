"""What meets at each joint: which members go on in line, and which only hang there.

Member ends are numbered 2 m for the start of member m, and 2 m + 1 for its end, so `end ^ 1` is the other end.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import count

import numpy as np

from trussfe.elements.geometry import Geometry
from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.grouping import connected_parts
from trussfe.results.hanging import Round, rounds_from

# The sine of 5 degrees. A member that meets another at less holds it with under 1% of its axial stiffness, and a
# camber of L/50 turns by less.
SLIGHT = 0.0872
SHARP = 0.9  # the sine of 64 degrees. A smaller kink may be a ridge or a crank within one girder, and is no corner
NO_END = -1


class EndsAtJoints:
    """Arrays run over the member ends, unless they say otherwise."""

    def __init__(self, geometry: Geometry, webs_hold: bool = False) -> None:
        """A web that hangs on one chord alone does not prop it, but against buckling such `webs_hold` it."""
        self._webs_hold = webs_hold
        self.geometry = geometry
        model = geometry.model
        self.own_nodes = model.members.ends.ravel()  # `nodes` has just one of the nodes that a spring makes one joint
        if model.springs:
            from trussfe.results.spring_joints import with_springs_as_joints

            model = with_springs_as_joints(geometry, model.springs, for_buckling=webs_hold)
        self.model = model
        self.node_count = len(geometry.reached)
        self.nodes = model.members.ends.ravel()
        self.is_bending = ~model.members.is_bar.repeat(2)
        self.is_hinged = model.members.releases[:, :, 4:].any(axis=2).ravel()
        self.rises = np.abs(geometry.directions[:, model.up]).repeat(2)  # the sine of the slope
        self.is_upright = self.rises > np.sqrt(1 - SLIGHT**2)

    def inward(self, ends: Ints) -> Floats:
        """(ends, 3): the direction from each end into its member."""
        return self.geometry.directions[ends // 2] * (1 - 2 * (ends % 2))[:, None]

    def marked(self, nodes: Ints) -> Bools:
        """By node: whether it is one of these."""
        is_marked = np.zeros(self.node_count, dtype=bool)
        is_marked[nodes] = True
        return is_marked

    def count_at_joint(self, which: Bools) -> Ints:
        """How many of these ends are at the joint of each end."""
        return np.bincount(self.nodes[which], minlength=self.node_count)[self.nodes]

    def meetings(self, which: Bools) -> Iterator[tuple[Ints, Ints]]:
        """Every two of these ends that share a joint, in both orders. No end is twice in the first array of a batch."""
        ends = np.flatnonzero(which)
        ends = ends[np.argsort(self.nodes[ends], kind="stable")]
        nodes = self.nodes[ends]
        rows = np.arange(len(ends))
        for step in count(1):  # each end with the next at its joint, then with the next but one, and so on
            rows = rows[rows + step < len(ends)]
            rows = rows[nodes[rows] == nodes[rows + step]]
            if not len(rows):
                return
            yield ends[rows], ends[rows + step]
            yield ends[rows + step], ends[rows]

    def partners(self, which: Bools, kink: float = SLIGHT) -> Ints:
        """Of these ends: the one that goes on straightest from each, within this sine of a kink. Else `NO_END`."""
        partner = np.full(len(self.nodes), NO_END)
        straightest = np.full(len(self.nodes), np.sqrt(1 - kink**2))
        for own, other in self.meetings(which):
            cosines = -cosines_between(self.inward(own), self.inward(other))
            is_better = cosines > straightest[own]
            straightest[own[is_better]] = cosines[is_better]
            partner[own[is_better]] = other[is_better]
        is_mutual = partner[partner] == np.arange(len(partner))
        return np.where(is_mutual, partner, NO_END)

    def others_that_hold(self, partner: Ints) -> Ints:
        """How many ends at the joint can hold it, without the end itself and its partner."""
        of_partner = (partner != NO_END) & self.can_hold[partner]
        return self.count_at_joint(self.can_hold) - self.can_hold - of_partner

    def is_supported(self, directions: Floats, turning: bool = False, springs: bool = True) -> Bools:
        """Whether a support holds each end along these (ends, 3) directions, or against `turning` about them."""
        supports = self.model.supports
        columns = slice(3, 6) if turning else slice(0, 3)
        acts = self._acting(springs)[:, columns]
        row_of_node = np.full(self.node_count, -1)
        row_of_node[supports.node] = np.arange(len(supports.node))
        ends = np.flatnonzero(row_of_node[self.nodes] >= 0)
        rows = row_of_node[self.nodes[ends]]
        components = np.einsum("eai,ei->ea", supports.axes[rows], directions[ends])
        is_held = np.zeros(len(self.nodes), dtype=bool)
        is_held[ends] = (components**2 * acts[rows]).sum(axis=1) > SLIGHT**2
        return is_held

    def is_in_floor(self, directions: Floats) -> Bools:
        """Whether a diaphragm holds each end along these (ends, 3) directions."""
        is_tied = self.marked(self.model.diaphragms.node)[self.nodes]
        return is_tied & (1 - directions[:, self.model.up] ** 2 > SLIGHT**2)

    @cached_property
    def is_clamped(self) -> Bools:
        """Whether a support or another bending member can take a moment from the end."""
        is_rigid = self.is_bending & ~self.is_hinged
        is_fixed = self.marked(self.model.supports.node[self._acting()[:, 3:].any(axis=1)])
        others = self.count_at_joint(is_rigid & self.can_hold) - self.can_hold
        return is_rigid & (is_fixed[self.nodes] | (others > 0))

    @cached_property
    def can_hold(self) -> Bools:
        """False where the member reaches the ground only through this joint, as a stub, a post or a bracket does."""
        return ~self._is_loose_root & ~self._is_root_of_bracket

    @cached_property
    def stacks(self) -> Ints:
        """By node: a number that is shared by the nodes which upright members join. Loose posts join none."""
        is_post = self.is_upright[::2] & ~self._is_loose_root.reshape(-1, 2).any(axis=1)
        return connected_parts(self.model.members.ends[is_post], self.node_count)

    def _acting(self, springs: bool = True) -> Bools:
        """(supports, 6), in each support's axes. Only the directions in which this kind of structure moves."""
        supports = self.model.supports
        acts = supports.held
        if springs:
            acts = acts | (supports.springs != 0)
        exists = np.zeros(6, dtype=bool)
        exists[self.model.dofs] = True
        return acts & exists

    @cached_property
    def _is_grounded(self) -> Bools:
        """By node. A direction that is held at every node only keeps a model in its plane, and is no ground."""
        supports = self.model.supports
        acts = self._acting()[:, :3]
        is_everywhere = acts.sum(axis=0) >= np.count_nonzero(self.geometry.reached)
        if self.model.dimension == 3 and np.count_nonzero(is_everywhere) == 1:
            acts = acts & ~is_everywhere
        return self.marked(np.append(supports.node[acts.any(axis=1)], self.model.diaphragms.node))

    @cached_property
    def _is_loose_root(self) -> Bools:
        """The ends by which a branch hangs, or a closed group such as a triangle on the tip of a beam."""
        on_columns = connected_parts(self.model.members.ends[self.is_upright[::2]], self.node_count)
        is_reached = self.marked(on_columns[self._is_grounded])[on_columns]
        is_beyond = ~is_reached[self.model.members.ends].all(axis=1).repeat(2)
        if not is_beyond.any():
            return self._is_root_of_branch
        partner = self.partners(is_beyond & ~is_reached[self.nodes])
        last = last_ends(self.geometry.member_count, pairs_of(partner, ~is_beyond))
        runs = last.min(axis=1).repeat(2)
        is_root = self._is_root_of_branch.copy()
        for step in rounds_from(is_reached, self.nodes, runs):
            if self._webs_hold:
                is_root[step.roots] |= self._hang_on_one(step, self.nodes)
            else:
                is_root[step.roots] |= self._hang_on_one(step, runs) | self._stand_on_level_beams(step)
        return is_root

    def _hang_on_one(self, step: Round, holders: Ints) -> Bools:
        """By root: whether its group meets only one of these `holders`, which are by end, and new in this round."""
        of_nodes = np.full(self.node_count, np.nan)
        of_nodes[self.nodes[step.new_ends]] = holders[step.new_ends]
        return step.spread(of_nodes[self.nodes[step.roots]]) == 0

    def _stand_on_level_beams(self, step: Round) -> Bools:
        """By root: the posts and struts of a frame on beams that lie side by side, such as a rail or a cross frame."""
        is_level = self.is_bending & (self.rises <= SLIGHT)
        new_nodes = self.nodes[step.new_ends]
        is_on_beam = self.marked(new_nodes) & ~self.marked(new_nodes[self.rises[step.new_ends] > SLIGHT])
        is_on_beam &= self.marked(new_nodes[is_level[step.new_ends]])
        heights = np.where(is_on_beam, self.model.nodes.coordinates[:, self.model.up], np.nan)
        lengths = self.geometry.lengths_between_nodes[step.roots // 2]
        is_side_by_side = step.spread(heights[self.nodes[step.roots]]) <= SLIGHT * lengths
        return is_side_by_side & (self.rises[step.roots] > SLIGHT)

    @cached_property
    def _is_root_of_branch(self) -> Bools:
        """Members are taken away from every loose tip, one after another. These are the ends that they hung by."""
        is_root = np.zeros(len(self.nodes), dtype=bool)
        counts = np.bincount(self.nodes, minlength=self.node_count) + 2 * self._is_grounded
        tips = np.flatnonzero(counts == 1).tolist()
        if not tips:
            return is_root
        # Each step needs the one before, so this is a loop. Where one end is left at a node, the sum is its number.
        sums = np.bincount(self.nodes, np.arange(len(self.nodes)), self.node_count).astype(int).tolist()
        left = counts.tolist()
        nodes = self.nodes.tolist()
        roots = []
        for tip in tips:
            while left[tip] == 1:
                root = sums[tip] ^ 1
                roots.append(root)
                left[tip] = 0
                tip = nodes[root]
                left[tip] -= 1
                sums[tip] -= root
        is_root[roots] = True
        return is_root

    @cached_property
    def _is_root_of_bracket(self) -> Bools:
        """The ends by which a group of members, such as an arm and its strut, hangs on one column and nothing else."""
        is_post = self.is_upright & (self.stacks[self.nodes] == self.stacks[self.nodes].reshape(-1, 2)[:, ::-1].ravel())
        is_on_column = self.marked(self.nodes[is_post])[self.nodes]
        is_root = is_on_column & ~is_post
        if not is_root.any():
            return is_root
        members = np.arange(len(self.nodes)) // 2
        links = np.column_stack([members, self.geometry.member_count + self.nodes])[~is_on_column]
        group = connected_parts(links, self.geometry.member_count + self.node_count)[members]

        columns = self.stacks[self.nodes]
        one_column = np.zeros(self.geometry.member_count, dtype=int)
        one_column[group[is_root]] = columns[is_root]
        leads_elsewhere = self._is_grounded[self.nodes] | (is_root & (columns != one_column[group]))
        is_held = np.bincount(group[leads_elsewhere], minlength=len(one_column)) > 0
        return is_root & ~is_held[group]


def cosines_between(first: Floats, second: Floats) -> Floats:
    """Row by row, of (rows, 3) unit vectors."""
    return np.einsum("ri,ri->r", first, second)


def pairs_of(partner: Ints, is_cut: Bools) -> Ints:
    """(pairs, 2): the ends that are each other's partners, and of which neither is cut."""
    first = np.flatnonzero(partner > np.arange(len(partner)))
    pairs = np.column_stack([first, partner[first]])
    return pairs[~is_cut[pairs].any(axis=1)]


def last_ends(member_count: int, pairs: Ints) -> Ints:
    """(members, 2): the end that is reached by leaving through each end, and going on through the joined pairs."""
    last = np.arange(2 * member_count)
    last[pairs] = pairs[:, ::-1] ^ 1
    for _ in range(len(pairs).bit_length()):  # each pass doubles the distance gone
        further = last[last]
        if (further == last).all():
            break
        last = further
    return last.reshape(-1, 2)
