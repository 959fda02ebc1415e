"""The forces at the samples of every part, in its chain's frame."""

from typing import NamedTuple

import numpy as np

from trussfe.elements.actions import AXIAL_FORCE, MOMENT_Z, SHEAR_Y
from trussfe.model import Bools, Floats
from trussfe.studies.design.segments import Segments
from trussfe.studies.design.sideways.points import ChainPoints
from trussfe.studies.design.sideways.sections import ENDS, SAMPLES, WEIGHTS, SampledSections
from trussfe.studies.design.survey import DIVISIONS, Survey

ROUND_OFF = 1e-6  # of the greatest shear in a part


class SampledBending(NamedTuple):
    """Each is (states, parts, samples)."""

    moments: Floats  # positive if they compress the `plus` flange
    loads: Floats  # the transverse force that each sample stands for, towards `minus`
    reactions: Floats  # likewise; they are at the parts' ends
    of_posts: Floats | None = None  # the tipping moments of `FreePosts`, if there are any


def _from_stations() -> tuple[Floats, Floats]:
    """(stations, samples): the value and the slope of the polynomial through a part's even stations."""
    series = np.polynomial.legendre
    to_series = np.linalg.inv(series.legvander(np.linspace(-1, 1, DIVISIONS + 1), DIVISIONS))
    places = 2 * SAMPLES - 1
    return series.legval(places, to_series), 2 * series.legval(places, series.legder(to_series))


_VALUES, _SLOPES = _from_stations()


def sampled_compression(survey: Survey) -> Floats:
    return -np.nan_to_num(survey.of(AXIAL_FORCE)[:, :, : DIVISIONS + 1]) @ _VALUES


def sampled_bending(survey: Survey, points: ChainPoints, is_propped: Bools) -> SampledBending:
    """A jump in the shear is a load, except at the points that `is_propped`, where it is a reaction."""
    parts = points.parts
    moments = np.nan_to_num(survey.of(MOMENT_Z)[:, :, : DIVISIONS + 1]) * points.side[:, None]
    signs = points.side * parts.senses
    shears = np.nan_to_num(survey.of(SHEAR_Y)[:, :, : DIVISIONS + 1]) * signs[:, None]  # the slope of the moments

    loads = shears @ (-_SLOPES * WEIGHTS)
    jumps = np.zeros((len(shears), points.count))
    jumps[:, points.far] += shears[:, :, -1]
    jumps[:, points.near] -= shears[:, :, 0]
    jumps *= np.where(points.ends_chain, 1, 0.5)
    loads[:, :, ENDS] = (jumps * ~is_propped)[:, points.of_parts]
    reactions = np.zeros_like(loads)
    reactions[:, :, ENDS] = (jumps * is_propped)[:, points.of_parts]
    loads[np.abs(loads) < ROUND_OFF * np.abs(shears[:, :, :1])] = 0
    return SampledBending(moments @ _VALUES, loads, reactions)


def worst_bending(
    survey: Survey,
    bending: SampledBending,
    spans: Segments,
    bays: Segments,
    sections: SampledSections,
    tells_flanges_apart: Bools,
) -> list[SampledBending]:
    """For states that are only bounds: the most that each case can compress the one flange, and the other.

    Unless a span's bracing `tells_flanges_apart`, a moment of either sign counts for both. Where there are loads at
    all, an even load acts in the direction that tips it over. In each of the `bays` between holds against twisting, it
    does the work of one point load that would give the span its greatest moment, or its greatest shear.
    """
    cases = survey.states.cases
    same_case = [cases == case for case in cases.tolist()]
    most = np.stack([bending.moments[own].max(axis=0, initial=0) for own in same_case])
    least = np.stack([-bending.moments[own].min(axis=0, initial=0) for own in same_case])
    is_loaded = spans.greatest(np.stack([bending.loads[own].any(axis=(0, 2)) for own in same_case]))
    reactions = np.stack([np.abs(bending.reactions[own]).max(axis=0) for own in same_case])
    reactions *= np.sign(sections.reaction_height)
    shears = spans.greatest(np.nan_to_num(np.abs(survey.of(SHEAR_Y))).max(axis=2))
    of_posts = bending.of_posts
    if of_posts is not None:
        of_posts = np.stack([of_posts[own].max(axis=0) for own in same_case])
    worst = []
    for sign, own, other in (1, most, least), (-1, least, most):
        has_own = spans.greatest(own.max(axis=2)) > ROUND_OFF * spans.greatest(other.max(axis=2))
        sizes = np.where(tells_flanges_apart[:, None], own, np.maximum(own, other)) * has_own[..., None]
        point_load = np.maximum(4 * spans.greatest(sizes.max(axis=2)) / spans.length, shears * has_own) * is_loaded
        even_load = 2 * point_load / np.minimum(bays.length, spans.length)
        loads = (even_load * spans.parts.length)[..., None] * WEIGHTS * np.sign(sections.load_height)
        worst.append(SampledBending(sign * sizes, loads, reactions, of_posts))
    return worst
