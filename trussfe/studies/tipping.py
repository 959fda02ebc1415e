"""The warning that a beam of open section is past its lateral-torsional critical moment, which no analysis sees."""

from collections.abc import Iterator, Sequence

import numpy as np

from trussfe.analysis.naming import named_rows
from trussfe.messages import Message, MessageKind
from trussfe.model import Floats
from trussfe.model.sections import OPEN_KINDS
from trussfe.model.steel import NO_FLANGE
from trussfe.results.response import Response

LATERAL_TORSIONAL = MessageKind(
    "lateral-torsional-buckling", "warning", "Unless it is braced, a beam of open section tips over under its moments."
)

MARGIN = 0.7  # on the screen's critical moment, for changes of section and soft ends


def tipping_warnings(response: Response, cases: Sequence[int] = (), below: float = 1) -> list[Message]:
    """One, if a span's critical factor is `below` this in any of these cases, or by default of the envelope's."""
    model = response.model
    is_open = model.members.has_shape(*OPEN_KINDS) & ~model.members.is_bar
    if not is_open.any() or any(limit.of == "utilisation" for limit in model.limits):
        return []
    safe_moments = np.where(is_open[response.system.geometry.beams], _safe_moments(response), np.inf)
    carried = [case for case in cases or model.cases.for_envelope() if response.is_carried(case)]
    doubtful = sorted(_past_moments(response, carried, safe_moments / below))
    if not doubtful:
        return []
    from trussfe.studies.design.tipping_factors import TippingFactors  # few models get past the screen

    tipping = TippingFactors(response, doubtful)
    doubtful = tipping.deciding_cases(is_open, below)
    factors = np.where(is_open, tipping.of(doubtful), np.inf)
    worst = int(factors.min(axis=1).argmin())
    members = np.flatnonzero(factors[worst] < below)
    if not len(members):
        return []
    members = members[np.argsort(factors[worst, members].round(6), kind="stable")]
    text = (
        f"in case {model.cases[doubtful[worst]].name}, {named_rows('member', model.members.ids, members, 4)} would "
        f"fail by lateral-torsional buckling from {factors[worst].min():.3g} times the loads, which these results "
        "leave out; hold the compressed flange with a floor, purlins or stays, and say so in lateral_restraints"
    )
    return [Message(LATERAL_TORSIONAL, text)]


def _past_moments(response: Response, cases: list[int], moments: Floats) -> Iterator[int]:
    """The cases in which a bending member has more than its own of these moments, which are in consistent units."""
    model = response.model
    shown = moments / model.units.size("Mz")
    for block in response.blocks(model.cases.standing(cases)):
        found = response.extremes(block, "Mz")
        yield from block[(np.maximum(found.max, -found.min) > shown).any(axis=1)].tolist()
    for case in model.cases.varying(cases):
        bounds = response.varying.extremes(case, "Mz")
        if (np.maximum(bounds.max, -bounds.min) > shown).any():
            yield case


def _safe_moments(response: Response) -> Floats:
    """By bending member: under the critical moment of its bare span, with an even moment and loads high above it."""
    model = response.model
    members = model.members
    beams = response.system.geometry.beams
    restraints = model.steel.restraints
    if restraints is not None and ((restraints.flange == NO_FLANGE) | (restraints.node >= 0)).any():
        return np.zeros(len(beams))  # its spans may be any longer
    may_twist_at_an_end = response.spans.free_ends.any(axis=1) | (model.dimension == 3)
    lengths = response.spans.lengths * np.where(may_twist_at_an_end, 2, 1)
    heights = np.array([*(shape.dimensions.get("h", 0.0) for shape in members.shapes), 0.0])[members.shape[beams]] / 2
    if model.steel.load_heights is not None:
        heights = heights + np.abs(model.steel.load_heights.distance[beams])
    modulus = members.E[beams]
    euler_loads = np.pi**2 * modulus * members.Iy[beams] / lengths**2
    twisting = np.fmin(members.G[beams], modulus / 2.6) * members.properties["J"][beams] / euler_loads
    warping = np.nan_to_num(members.properties["Iw"][beams] / members.Iy[beams])
    return MARGIN * euler_loads * (np.sqrt(warping + twisting + heights**2) - heights)
