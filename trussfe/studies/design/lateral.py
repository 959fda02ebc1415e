"""How each span buckles out of its plane of bending: under its moments, under compression, and under both."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from trussfe.model import Bools, Floats
from trussfe.model.sections import OPEN_KINDS
from trussfe.results.standing import StandingResponse
from trussfe.studies.design.bracing import Bracing
from trussfe.studies.design.omissions import is_link
from trussfe.studies.design.parts import Parts
from trussfe.studies.design.segments import Segments
from trussfe.studies.design.sideways.forces import SampledBending, sampled_bending, sampled_compression, worst_bending
from trussfe.studies.design.sideways.joint_holds import span_ends
from trussfe.studies.design.sideways.points import MINUS, PLUS
from trussfe.studies.design.sideways.posts import FreePosts
from trussfe.studies.design.sideways.sections import ENDS, WEIGHTS
from trussfe.studies.design.sideways.span_model import SpanModel
from trussfe.studies.design.sideways.stacks import SpanStack
from trussfe.studies.design.sideways.work import Work, critical_factors
from trussfe.studies.design.survey import Survey

NOTHING_HOLDS_IT = (
    "nothing keeps it from moving sideways or twisting as a whole; say what holds it in lateral_restraints, "
    "or join it rigidly to a member that goes on in line"
)
EVEN_ENOUGH = 0.99  # a compression that is nowhere less than this share of its greatest is taken as even, which is safe
ROUND_OFF = 1e-6  # of a span's greatest moment
LEAST_WARPING = 1e-5  # of GJ L²: with less, the length has no effect on the critical force for twisting
LONGEST_TORSIONAL_LENGTH = 100  # spans: it leaves the section its uniform torsion alone


class LateralFactors(NamedTuple):
    """(states, parts): the factors at which each part's span buckles elastically. Infinite if it does not."""

    on_moments: Floats
    on_all_loads: Floats  # where a span has one section and one steel, it is only a lower bound
    torsional_length: Floats
    minor_force: Floats  # the critical compression about local y; in a space model, only where one flange is braced


class _StrutFactors(NamedTuple):
    """Under compression alone."""

    bending: Floats  # sideways; if one flange is braced, that goes with twisting
    twisting: Floats


class LateralStability:
    """Its private arrays are by span, or (states, spans), unless they say otherwise."""

    def __init__(self, response: StandingResponse, parts: Parts, bracing: Bracing) -> None:
        self._model = response.model
        self._parts = parts
        self._bracing = bracing
        self._span_model = SpanModel(response.layout, bracing.points, bracing.stated, bracing.joints, bracing.is_fork)
        self.spans: Segments = self._span_model.spans
        self._sections = self._span_model.sections
        self._of_spans = self._span_model.of_spans
        self._weights = parts.length[:, None] * WEIGHTS
        self._is_propped = span_ends(response.layout, bracing.points) | bracing.is_fork  # by point
        self._posts = FreePosts(response.layout, bracing.points)

        is_sound = (self._sections.EIy > 0) & (self._sections.GJ > 0) & np.isfinite(self._sections.EIy)
        self._is_known = ~self._of_spans(~np.all(is_sound, axis=1))
        self._can_move = self._is_known & self._of_spans(~np.all(bracing.stated.all_along, axis=0))

    @cached_property
    def is_loose(self) -> Bools:
        """By part: its span could move out of its plane with no strain, so it has no factors."""
        is_loose = np.zeros(len(self.spans.first), dtype=bool)
        for stack in self._stacks:
            is_loose[stack.spans] = stack.is_loose[stack.kind]
        return is_loose[self.spans.of_part]

    @cached_property
    def is_uniform(self) -> Bools:
        """By part: its whole span has one section and one steel."""
        return ~self._is_varied[self.spans.of_part]

    def factors(self, survey: Survey, of_plain_spans: bool = True) -> LateralFactors:
        """The factors on the moments cost the most. Unless `of_plain_spans`, such spans get an infinite one."""
        compression = sampled_compression(survey)
        in_parts = compression.max(axis=2)
        struts = self._strut_factors(compression)
        bending_force, twisting_force = (
            self._force_in_parts(factors, even, in_parts)
            for factors, even in zip(struts, self._even_forces, strict=True)
        )
        is_wanted = of_plain_spans | ~self._is_plain
        on_moments = on_all_loads = np.full(struts.bending.shape, np.inf)
        if is_wanted.any():
            bendings = self._bendings(survey)
            on_moments = self._on_moments(bendings, is_wanted)
            on_all_loads = self._on_all_loads(bendings, compression, on_moments, struts)
        return LateralFactors(
            on_moments=self._by_part(on_moments),
            on_all_loads=self._by_part(on_all_loads),
            torsional_length=self._torsional_lengths(twisting_force),
            minor_force=self._minor_forces(bending_force, twisting_force),
        )

    def moment_factors(self, survey: Survey) -> Floats:
        """Only `LateralFactors.on_moments`."""
        return self._by_part(self._on_moments(self._bendings(survey), self._can_move))

    @cached_property
    def _stacks(self) -> list[SpanStack]:
        return self._span_model.stacks(self._can_move)

    def _by_part(self, factors: Floats) -> Floats:
        return np.where(self.is_loose | ~self._is_known[self.spans.of_part], np.nan, factors[:, self.spans.of_part])

    @cached_property
    def _has_one_braced_flange(self) -> Bools:
        stated = self._bracing.stated
        points = self._bracing.points
        at_points = (stated.at_points[PLUS] != stated.at_points[MINUS]) & ~self._bracing.is_fork
        along = stated.all_along[PLUS] != stated.all_along[MINUS]
        return self._of_spans(at_points[points.near] | at_points[points.far] | along)

    # Moments

    def _bendings(self, survey: Survey) -> list[SampledBending]:
        """The lowest factor of these counts."""
        bending = sampled_bending(survey, self._bracing.points, self._is_propped)
        if self._posts:
            bending = bending._replace(of_posts=self._posts.tipping_moments(sampled_compression(survey)))
        if not survey.states.is_envelope:
            return [bending]
        tells_flanges_apart = self._has_one_braced_flange[self.spans.of_part]
        return worst_bending(survey, bending, self.spans, self._bracing.twisting, self._sections, tells_flanges_apart)

    def _on_moments(self, bendings: list[SampledBending], is_wanted: Bools) -> Floats:
        stacks = self._stacks
        found = [critical_factors(stacks, self._work_of(each), self._may_tip(each) & is_wanted) for each in bendings]
        return np.min(found, axis=0)

    @cached_property
    def _is_plain(self) -> Bools:
        """It has one section, and each flange is held at both ends of every bay, or it is a built-in cantilever."""
        is_held = self._bracing.plus_flange.has_both_ends_held & self._bracing.minus_flange.has_both_ends_held
        return ~self._is_varied & (~self._of_spans(~is_held) | self._span_model.has_built_in_root())

    def _work_of(self, bending: SampledBending) -> list[Work]:
        terms = [Work(-2 * bending.moments, "twist", "bending"), Work(self._tipping_moments(bending), "twist", "twist")]
        if self._sections.monosymmetry.any():
            wagner = -bending.moments * (self._sections.monosymmetry * self._weights)
            terms.append(Work(wagner, "twist_rate", "twist_rate"))
        return terms

    def _tipping_moments(self, bending: SampledBending, pivot: Floats | float = 0.0) -> Floats:
        """Of the transverse forces at each sample, per unit of twist about this height."""
        moments = bending.loads * (self._sections.load_height - pivot)
        if self._may_roll.any():
            moments += self._may_roll * bending.reactions * (self._sections.reaction_height - pivot)
        if bending.of_posts is not None:
            moments += bending.of_posts
        return moments

    @cached_property
    def _may_roll(self) -> Bools:
        """(parts, samples): where the table leaves a joint free to twist, so a reaction's height counts."""
        stated = self._bracing.stated
        may_roll = np.zeros(self._weights.shape, dtype=bool)
        may_roll[:, ENDS] = (stated.is_described & ~self._bracing.is_fork)[self._bracing.points.of_parts]
        return may_roll

    def _may_tip(self, bending: SampledBending) -> Bools:
        """False where the compressed flange is held all along, and no load acts beyond it."""
        sections = self._sections
        floor = ROUND_OFF * self.spans.greatest(np.abs(bending.moments).max(axis=2))
        is_safe = np.zeros((len(floor), len(self.spans.first)), dtype=bool)
        for flange, side, height in (PLUS, 1, sections.plus_height), (MINUS, -1, sections.minus_height):
            is_held = self._bracing.stated.all_along[flange]
            if is_held.any():
                compresses_other = (side * bending.moments).min(axis=2) < -floor
                tips = (self._tipping_moments(bending, height) > 0).any(axis=2)
                is_safe |= ~self._of_spans(~is_held | compresses_other | tips)
        return self._has_strong_axis & self._of_spans(floor > 0) & ~is_safe

    @cached_property
    def _has_strong_axis(self) -> Bools:
        """A doubly symmetric section that bends about its weak axis cannot tip over, and nor can a round one."""
        members = self._model.members
        is_strong = (members.Iz > members.Iy * (1 + ROUND_OFF)) | (members.is_tapered & ~members.is_round)
        return self._of_spans(is_strong[self._parts.member] | self._sections.monosymmetry.any(axis=1))

    # Compression

    def _strut_factors(self, compression: Floats) -> _StrutFactors:
        greatest = np.maximum.reduceat(compression.max(axis=2), self.spans.first, axis=1)
        least = np.minimum.reduceat(compression.min(axis=2), self.spans.first, axis=1)
        is_uneven = (greatest > 0) & (least < EVEN_ENOUGH * greatest)
        found = self._solved_struts(compression, is_uneven)
        if_even = (np.where(greatest > 0, force / greatest, np.inf) for force in self._even_forces)
        return _StrutFactors(*(np.where(is_uneven, *pair) for pair in zip(found, if_even, strict=True)))

    @cached_property
    def _even_forces(self) -> _StrutFactors:
        """The critical forces, if the compression is the same all along."""
        return self._solved_struts(np.ones((1, *self._weights.shape)), self._can_move[None])

    def _solved_struts(self, compression: Floats, is_wanted: Bools) -> _StrutFactors:
        bending, twisting, coupling = self._work_of_compression(compression)
        is_coupled = self._has_one_braced_flange
        uncoupled = critical_factors(self._stacks, [bending], is_wanted & ~is_coupled & self._bends_alone)
        coupled = critical_factors(self._stacks, [bending, twisting, coupling], is_wanted & is_coupled)
        twisted = critical_factors(self._stacks, [twisting], is_wanted & self._may_twist)
        return _StrutFactors(np.minimum(uncoupled, coupled), twisted)

    @cached_property
    def _may_twist(self) -> Bools:
        """Under compression. No code asks it of a closed or a solid section, unless the span's section varies."""
        is_open = self._model.members.has_shape(*OPEN_KINDS)[self._parts.member]
        return self._of_spans(is_open) | self._is_varied

    @cached_property
    def _bends_alone(self) -> Bools:
        """Where plain bending is wanted. In a space model, the analysis of the whole frame finds it too."""
        return self._is_varied | (self._model.dimension < 3)

    def _work_of_compression(self, compression: Floats) -> list[Work]:
        weights = compression * self._weights
        return [
            Work(weights, "slope", "slope"),
            Work(weights * self._sections.polar_radius_squared, "twist_rate", "twist_rate"),
            Work(2 * weights * self._sections.axis_height, "slope", "twist_rate"),
        ]

    def _force_in_parts(self, factors: Floats, even_force: Floats, compression: Floats) -> Floats:
        """(states, parts). A part with little compression is no weaker than it would be if all had the same."""
        at_buckling = np.where(compression > 0, self._by_part(factors) * compression, 0)
        return np.maximum(at_buckling, self._by_part(even_force))

    def _torsional_lengths(self, forces: Floats) -> Floats:
        """At which the part's own section has this critical force; a taper has it at its shallow end."""
        sections = self._sections
        weakest = np.arange(len(self._parts)), sections.EIw.argmin(axis=1)
        warping = sections.EIw[weakest]
        uniform = sections.GJ[weakest]
        by_warping = forces * sections.polar_radius_squared[weakest] - uniform
        lengths = np.pi * np.sqrt(warping / by_warping.clip(min=0))
        lengths = np.minimum(lengths, LONGEST_TORSIONAL_LENGTH * self.spans.length)
        unheld_lengths = self._bracing.twisting.unheld_length
        warps = warping > LEAST_WARPING * uniform * self.spans.length**2
        lengths = np.where(warps & (unheld_lengths > 0), lengths, unheld_lengths)
        return np.where(self._stated_lengths < lengths, self._stated_lengths, lengths)

    def _minor_forces(self, bending: Floats, twisting: Floats) -> Floats:
        """The codes couple bending with twisting by the shear centre, so a force that is coupled already is undone."""
        sections = self._sections
        is_coupled = self._has_one_braced_flange[self.spans.of_part]
        coupling = np.nan_to_num(sections.axis_height[:, 0] ** 2 / sections.polar_radius_squared[:, 0])
        is_undone = is_coupled & (coupling > 0)
        forces = np.where(is_undone, bending + coupling * bending**2 / (twisting - bending).clip(min=0), bending)
        is_left_out = (self._model.dimension == 3) & ~is_coupled
        return np.where(is_left_out | self._bracing.stated.all_along.all(axis=0), np.inf, forces)

    @cached_property
    def _stated_lengths(self) -> Floats:
        """By part: `buckling_length_minor`, or NaN."""
        stated = self._model.steel.buckling_length_minor
        return np.full(len(self._parts), np.nan) if stated is None else stated[self._parts.member]

    # Both together

    def _on_all_loads(
        self, bendings: list[SampledBending], compression: Floats, on_moments: Floats, struts: _StrutFactors
    ) -> Floats:
        """A stated length scales the axial forces, so that alone they would buckle the span over that length."""
        stated_forces = np.pi**2 * self._sections.EIy.min(axis=1) / self._stated_lengths**2
        scales = np.minimum(*self._even_forces)[0] / np.minimum.reduceat(stated_forces, self.spans.first)
        scales = np.where(np.isfinite(scales), scales, 1)
        by_dunkerley = 1 / (1 / on_moments + scales / struts.bending + scales / struts.twisting)
        if not self._is_varied.any():
            return by_dunkerley
        axial_work = self._work_of_compression(compression * scales[self.spans.of_part, None])
        is_wanted = np.broadcast_to(self._is_varied, on_moments.shape)
        found = [critical_factors(self._stacks, self._work_of(each) + axial_work, is_wanted) for each in bendings]
        return np.where(self._is_varied, np.min(found, axis=0), by_dunkerley)

    @cached_property
    def _is_varied(self) -> Bools:
        """A rigid link stands for a joint, and is no change of section."""
        members = self._model.members
        rows = self._parts.member
        values = np.nan_to_num([members.properties[name][rows] for name in ("A", "I", "Iy", "yield_stress")])
        values[:, is_link(self._model)[rows]] = np.nan
        first = self.spans.first
        differs = np.fmax.reduceat(values, first, axis=1) > np.fmin.reduceat(values, first, axis=1)
        return differs.any(axis=0) | self._of_spans(members.is_tapered[rows])
