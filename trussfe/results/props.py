"""Where each bending member is propped, which is where its span ends. Ends are numbered as in `joints`.

A column is propped by whatever leads from its joint to the ground. A beam is propped from the ground upwards: by
supports, columns and struts first, and then by the beams that those carry.
"""

from functools import cached_property

import numpy as np

from trussfe.elements.kinds import element_of
from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.arrays import norms
from trussfe.results.joints import NO_END, SHARP, SLIGHT, EndsAtJoints, cosines_between, last_ends, pairs_of

STEEP = 0.7  # the sine of a slope above which a member is a column or a strut
STIFFER = 2  # of two crossing spans, one carries the other if it is so many times as stiff. Else they sag together
MOST_ROUNDS = 30  # beams on beams: no real floor is so deep
_SIMPLE_SPAN = 48  # times EI/L^3: the stiffness in its middle
_CANTILEVER = 3  # likewise, at its tip


class Props:
    """Arrays run over the member ends."""

    def __init__(self, joints: EndsAtJoints) -> None:
        self.joints = joints
        self.model = joints.model
        self.is_beam = joints.is_bending & (joints.rises <= STEEP)
        self.is_column = joints.is_bending & ~self.is_beam
        self.compares_stiffness = False  # True if other sections might give other props
        self._upward = self._across_and_up()
        self._up = np.broadcast_to(np.eye(3)[self.model.up], self._upward.shape)
        self.is_grounded = self._on_the_ground()  # of a beam's end: a rigid support holds it up, perhaps by a column

        self.is_propped = self.is_grounded | self._columns_at_floors()
        is_open = joints.marked(joints.nodes[joints.is_bending & ~self.is_propped])[joints.nodes]
        self.partner = joints.partners(joints.is_bending & is_open)
        self._meets_others = joints.others_that_hold(self.partner) > 0
        self.is_propped |= self.is_column & self._meets_others
        if (self.is_beam & ~self.is_propped).any():
            self.is_propped |= self._beams_on_struts() | self._beams_at_kinks()
            self._part_at_hinges()
            self._lay_beams_on_beams()

    @property
    def pairs(self) -> Ints:
        """(pairs, 2): the ends through which a span goes on."""
        return pairs_of(self.partner, self.is_propped)

    @property
    def is_free(self) -> Bools:
        """The tips of cantilevers."""
        return self.joints.is_bending & ~self.is_propped & (self.partner == NO_END)

    def _across_and_up(self) -> Floats:
        """(ends, 3): square to each beam, in the upright plane through it."""
        directions = self.joints.geometry.directions
        if self.model.dimension < 3:
            return np.column_stack([-directions[:, 1], directions[:, 0], directions[:, 2]]).repeat(2, axis=0)
        across = np.eye(3)[self.model.up] - directions * directions[:, [self.model.up]]
        return (across / norms(across).clip(min=SLIGHT)[:, None]).repeat(2, axis=0)

    def _on_the_ground(self) -> Bools:
        joints = self.joints
        stack = joints.stacks[joints.nodes]
        is_on_column = joints.marked(stack[joints.is_supported(self._up, springs=False)])[stack]
        return self.is_beam & (is_on_column | joints.is_supported(self._upward, springs=False))

    def _columns_at_floors(self) -> Bools:
        """At a beam, a diaphragm or a support. One that only stops the turning stands for a stiff floor."""
        joints = self.joints
        if not self.is_column.any():
            return self.is_column
        is_held = joints.count_at_joint(joints.can_hold & (joints.rises < STEEP - 2 * SLIGHT)) > 0
        is_held |= joints.marked(self.model.diaphragms.node)[joints.nodes]
        geometry = joints.geometry
        axes = np.zeros((geometry.member_count, 3, 3))
        axes[geometry.beams] = geometry.beam_axes
        for axis in 1, 2:
            across = axes[:, axis].repeat(2, axis=0)
            is_held |= joints.is_supported(across) | joints.is_supported(across, turning=True)
        return self.is_column & is_held

    def _beams_on_struts(self) -> Bools:
        """Where another member holds the beam up along its own axis, or a diaphragm holds a sloping beam."""
        joints = self.joints
        is_open = self.is_beam & ~self.is_propped
        is_held = is_open & joints.is_in_floor(self._upward)
        is_strut = joints.can_hold & ~self._is_link()
        is_level = joints.rises <= SLIGHT
        at_open_joints = joints.marked(joints.nodes[is_open & self._meets_others])[joints.nodes]
        for own, other in joints.meetings(at_open_joints):
            along_other = joints.inward(other)
            pushes_up = np.abs(cosines_between(along_other, self._upward[own])) > SLIGHT
            # A rafter that crosses a level beam squarely rests on it, or carries it, by bending.
            is_square = np.abs(cosines_between(along_other, joints.inward(own))) <= SLIGHT
            crosses = is_level[own] & self.is_beam[other] & is_square
            is_held[own] |= is_open[own] & is_strut[other] & pushes_up & ~crosses
        return is_held

    def _is_link(self) -> Bools:
        """The posts that only tie beams together, since no support or sloping member holds them up."""
        joints = self.joints
        stack = joints.stacks[joints.nodes]
        slopes = joints.can_hold & (joints.rises > SLIGHT) & ~joints.is_upright
        is_held = joints.marked(stack[slopes | joints.is_supported(self._up)])[stack]
        return joints.is_upright & ~is_held & (stack == stack.reshape(-1, 2)[:, ::-1].ravel())

    def _beams_at_kinks(self) -> Bools:
        """Where two beams alone meet at an angle, as in a girder that is curved in plan. Neither is a cantilever."""
        joints = self.joints
        is_alone = joints.count_at_joint(joints.can_hold) == 2
        is_kinked = self.is_beam & joints.can_hold & is_alone & (self.partner == NO_END)
        return joints.partners(is_kinked, SHARP) != NO_END

    def _part_at_hinges(self) -> None:
        """Two beams that are pinned to a third are not one span, though they lie in line."""
        is_hinged = self.joints.is_hinged
        is_parted = self.is_beam & self._meets_others & (is_hinged | is_hinged[self.partner])
        self.partner[is_parted] = NO_END

    def _lay_beams_on_beams(self) -> None:
        """Round by round, the spans that can stand on the props so far become props for the rest."""
        joints = self.joints
        stack = joints.stacks[joints.nodes]
        waits = self.is_beam.copy()
        for _ in range(MOST_ROUNDS):
            if not (waits & ~self.is_propped).any():
                return
            last = last_ends(joints.geometry.member_count, self.pairs)
            stands, is_prop = self._next_round(last, waits)
            if not stands.any() and not is_prop.any():
                break
            waits &= ~stands
            is_prop |= stands & joints.can_hold
            self.is_propped |= waits & joints.marked(stack[is_prop])[stack]
        self.is_propped |= waits & (self._meets_others | (self._springs > 0))

    def _next_round(self, last: Ints, waits: Bools) -> tuple[Bools, Bools]:
        """The ends of the spans that stand in this round, and those at which a spring turns out to be a prop."""
        props = self.is_propped[last].sum(axis=1).repeat(2)
        is_open = waits & ~self.is_propped
        on_springs = is_open & (self._springs > 0)
        ready = waits & (props == 2)
        factor = _SIMPLE_SPAN
        if not ready.any():  # only cantilevers are left, and spans on springs
            is_clamped = (self.is_propped & self.joints.is_clamped)[last].any(axis=1).repeat(2)
            ready = waits & is_clamped
            factor = _CANTILEVER
            if (on_springs & ~ready).any():
                return np.zeros_like(waits), on_springs & ~ready
            if not ready.any():
                ready = waits & (props == 1)

        rivals = ready & is_open
        stack = self.joints.stacks[self.joints.nodes]
        spans = last.min(axis=1).repeat(2)
        any_span = np.zeros(self.joints.node_count, dtype=int)
        any_span[stack[rivals]] = spans[rivals]
        if not (rivals & (on_springs | (spans != any_span[stack]))).any():
            return ready, np.zeros_like(waits)

        self.compares_stiffness = True
        stiffness = factor * self._stiffnesses(last)
        stiffest = np.zeros(self.joints.node_count)
        np.maximum.at(stiffest, stack[rivals], stiffness[rivals])
        is_on_spring = rivals & (self._springs > STIFFER * stiffness)
        is_carried = is_on_spring | (rivals & (stiffest[stack] > STIFFER * stiffness))
        must_wait = np.bincount(spans[is_carried], minlength=len(spans))[spans] > 0
        return ready & ~must_wait, is_on_spring

    def _stiffnesses(self, last: Ints) -> Floats:
        """EI/L^3 of the span of each end, with its mean flexibility. An unknown EI counts as 1."""
        geometry = self.joints.geometry
        beams = geometry.beams
        lengths = geometry.flexible_lengths[beams]
        rigidities = element_of(geometry).euler_loads(beams).T * (lengths[:, None] / np.pi) ** 2
        shares = np.einsum("bai,bi->ba", geometry.beam_axes[:, 1:], self._upward[2 * beams]) ** 2
        flexibilities = (shares / np.where(np.isnan(rigidities), 1.0, rigidities)).sum(axis=1)
        spans = last.min(axis=1)[beams]
        span_lengths = np.bincount(spans, lengths)[spans]
        stiffness = np.zeros(geometry.member_count)
        with np.errstate(divide="ignore"):  # a rigid span
            stiffness[beams] = 1 / (np.bincount(spans, lengths * flexibilities)[spans] * span_lengths**2)
        return stiffness.repeat(2)

    @cached_property
    def _springs(self) -> Floats:
        """The stiffness of the support's springs across each beam's end, if they can carry weight."""
        supports = self.model.supports
        if not supports.springs[:, :3].any():
            return np.zeros(len(self.joints.nodes))
        tensors = np.zeros((self.joints.node_count, 3, 3))
        tensors[supports.node] = np.einsum("sa,sai,saj->sij", supports.springs[:, :3], supports.axes, supports.axes)
        stiffness = np.einsum("ei,eij,ej->e", self._upward, tensors[self.joints.nodes], self._upward)
        return np.where(self.joints.is_supported(self._up), stiffness, 0.0)
