"""What the elastic beds carry, and where they pull, which soil cannot."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trussfe.analysis.naming import named_rows
from trussfe.elements.actions import AXIAL_FORCE
from trussfe.elements.geometry import Geometry, to_global
from trussfe.messages import Message, MessageKind
from trussfe.model import Bools, Floats, Ints, Model
from trussfe.model.units import BEARINGS
from trussfe.numerics.grouping import connected_parts
from trussfe.numerics.piecewise import evaluate, sign_changes
from trussfe.results.peaks import first_greatest
from trussfe.results.response import Response
from trussfe.results.standing import StandingResponse

# Both are the pull over the push, each added up over members that are joined to each other.
# A long beam under one point load has 7%, which its own weight nearly always takes away. A rigid footing has 11% when
# its load stands a third of its length off centre, and its peak pressure is then a quarter too low.
MUCH = 0.1
LITTLE = 1e-3  # the peak pressure is then right to three digits
MUCH_AT_PEAK = 1 / 3  # where a case has no one state: the greatest pull over the greatest push, in that same footing
LEVEL = 0.5  # the least upward part of a bed's direction. Round a steeper member, such as a pile, soil is on both sides
NO_WEIGHT = 0.9  # a case whose pull is this share of its push has no weight in it, as wind alone has none

BED_PULLS = MessageKind("bed-pulls", "warning", "An elastic foundation holds a member down, which soil cannot do.")
BED_PULLS_A_LITTLE = MessageKind(
    "bed-pulls-a-little", "note", "An elastic foundation pulls, but only a little, or in a case that has no weight."
)


class _Pull(NamedTuple):
    """In one case, of the joined members whose pull has the greatest share."""

    share: float
    case: int
    members: Ints  # those that are pulled, most first
    start: float  # of the stretch of the first of them that is pulled most
    end: float


class _PeakPull(NamedTuple):
    """The greatest in a case that varies."""

    share: float  # of the greatest push
    case: int
    member: int
    size: float
    at: float


class _OneSigned(NamedTuple):
    """Parts of members, in order, on each of which the bearing has one sign."""

    member: Ints
    start: Floats
    end: Floats
    push: Floats  # in all, and positive if it is upward


def bed_pushes(response: StandingResponse, cases: Ints) -> Floats:
    """(cases, 3): the whole push of all the beds, in global axes and consistent units."""
    system = response.system
    assert system.beds
    solution = response.solution
    on_ends = _holding_forces(response, cases)
    on_ends += system.beds.end_forces(solution.forces[system.bed_rows][:, cases])
    for row, case in enumerate(cases.tolist()):
        if case in solution.second_order:
            on_ends[row] += solution.second_order[case].end_forces
    return -_resultants(system.geometry, on_ends)


def loads_on_beds(response: StandingResponse, cases: Ints) -> Floats:
    """(cases, 3): the part of the loads that goes straight into the beds, and so is not among those at the joints."""
    return _resultants(response.system.geometry, _holding_forces(response, cases))


def _holding_forces(response: StandingResponse, cases: Ints) -> Floats:
    """(cases, beams, 2, 6): what the beds add to the forces that hold the members' ends still."""
    assert response.system.beds
    return np.tensordot(response.solution.factors(cases).T, response.system.beds.fixed_end_forces, 1)


def _resultants(geometry: Geometry, end_forces: Floats) -> Floats:
    """(cases, 3): the sum in global axes of (cases, beams, 2, 6) local end forces."""
    return to_global(geometry.beam_axes, end_forces[..., :3].sum(axis=2)).sum(axis=1)


def pull_messages(response: Response) -> list[Message]:
    """Of the cases that act by themselves: for the worst that stands still, and for the worst that varies."""
    cases = response.model.cases
    alone = _acting_alone(response.model)
    return [*_of_standing(response, cases.standing(alone)), *_of_varying(response, cases.varying(alone))]


def _of_standing(response: StandingResponse, cases: list[int]) -> list[Message]:
    model = response.model
    pulls = [_pull(response, case) for case in cases if response.carried[case]]
    found = [pull for pull in pulls if pull is not None and pull.share > LITTLE]
    if not found:
        return []
    may_be_parts = len(model.loads.cases) > 1 and not model.loads.combinations
    serious = [pull for pull in found if pull.share > MUCH and not (may_be_parts and pull.share > NO_WEIGHT)]
    worst = max(serious or found, key=lambda pull: round(min(pull.share, 1e6), 6))
    where = _where(model, worst)
    if serious:
        others = f" (and in {len(serious) - 1} more)" if len(serious) > 1 else ""
        text = (
            f"in case {model.cases[worst.case].name}{others} {where}. Soil cannot pull, so the member would lift there "
            "and press harder elsewhere; add the weight that holds it down, or split it and take the bed from that part"
        )
        return [Message(BED_PULLS, text)]
    remedy = "combine it with the weight that acts with it" if worst.share > MUCH else "a little weight would end that"
    text = f"in case {model.cases[worst.case].name} {where}. Soil cannot pull; {remedy}"
    return [Message(BED_PULLS_A_LITTLE, text)]


def _of_varying(response: Response, cases: list[int]) -> list[Message]:
    """Only a combination can have the weight that holds a member down, so any other case gets just a note."""
    model = response.model
    found = [pull for case in cases for pull in _peak_pulls(response, case) if pull.share > LITTLE]
    if not found:
        return []
    serious = [pull for pull in found if pull.share > MUCH_AT_PEAK and model.cases[pull.case].combines]
    worst = max(serious or found, key=lambda pull: round(pull.share, 6))
    size = model.units.with_label(f"{worst.size:.4g}", "bearing")
    text = (
        f"in case {model.cases[worst.case].name} the foundation can pull on member {model.members.ids[worst.member]}, "
        f"with up to {size} at {_distance(model, worst.at)}. Soil cannot pull; add the weight that holds it down"
    )
    return [Message(BED_PULLS if serious else BED_PULLS_A_LITTLE, text)]


def _peak_pulls(response: Response, case: int) -> Iterator[_PeakPull]:
    """One for each direction in which members lie on a bed."""
    geometry = response.system.geometry
    for direction, slopes in _upward_parts(geometry).items():
        extremes = response.varying.extremes(case, BEARINGS[direction])
        pulls = np.where(slopes > 0, -extremes.min, extremes.max) * (slopes != 0)
        pushes = np.where(slopes > 0, extremes.max, -extremes.min) * (slopes != 0)
        beam = first_greatest(pulls)
        if pulls[beam] > 0:
            at = extremes.min_at[beam] if slopes[beam] > 0 else extremes.max_at[beam]
            share = pulls[beam] / max(pushes.max(), pulls[beam])
            yield _PeakPull(float(share), case, int(geometry.beams[beam]), pulls[beam], at)


def _upward_parts(geometry: Geometry) -> dict[int, Floats]:
    """By the direction of a bed across members: its upward part in each bending member, or zero if that is steep."""
    model = geometry.model
    parts = {}
    for direction in model.members.bed_directions:
        slopes = geometry.beam_axes[:, direction, model.up]
        lies_on_bed = (np.abs(slopes) > LEVEL) & (model.members.bed_moduli(geometry.beams, direction) > 0)
        if direction != AXIAL_FORCE.dof and lies_on_bed.any():
            parts[direction] = np.where(lies_on_bed, slopes, 0.0)
    return parts


def _distance(model: Model, x: float) -> str:
    return model.units.with_label(f"{x:.4g}", "x")


def _acting_alone(model: Model) -> list[int]:
    """The combinations, and the load cases that are in none of them."""
    cases = model.cases
    uses = np.array([np.append(case.factors, case.varying_factors) != 0 for case in cases])
    is_part = np.asarray(uses[[case.combines for case in cases]].any(axis=0))
    return [number for number in cases.shown() if cases[number].combines or not is_part[uses[number]].any()]


def _where(model: Model, pull: _Pull) -> str:
    ids = model.members.ids
    how_much = f"with {pull.share:.1%} of its push" if pull.share < 1 else "more than it pushes"
    most = f"most from {pull.start:.4g} to {_distance(model, pull.end)} along {ids[pull.members[0]]}"
    return f"the foundation pulls on {named_rows('member', ids, pull.members, 4)}, {how_much}, {most}"


def _pull(response: StandingResponse, case: int) -> _Pull | None:
    model = response.model
    ends = model.members.ends
    stretches = _stretches(response, case)
    pulled = -stretches.push.clip(max=0)
    pulled[pulled <= 100 * response.floors["force"][case]] = 0
    if not pulled.any():
        return None
    group = connected_parts(ends[stretches.member], len(model.nodes.ids))[ends[stretches.member, 0]]
    pulls = np.bincount(group, pulled)
    pushes = np.bincount(group, stretches.push.clip(min=0))
    # Members that carry next to nothing are judged beside those that carry most.
    shares = pulls / np.maximum(pushes, LITTLE * max(pushes.max(), pulls.max()))
    pulled[group != shares.argmax()] = 0

    by_member = np.bincount(stretches.member, pulled)
    members = np.argsort(-(by_member / by_member.max()).round(6), kind="stable")[: np.count_nonzero(by_member)]
    own = np.flatnonzero(stretches.member == members[0])
    most = own[_most_pulled_run(pulled[own])]
    return _Pull(float(shares.max()), case, members, stretches.start[most[0]], stretches.end[most[-1]])


def _most_pulled_run(pulled: Floats) -> Bools:
    """Of one member's stretches: those that follow each other, are all pulled, and have the greatest pull in all."""
    run = np.cumsum(pulled == 0)
    by_run = np.bincount(run, pulled)
    greatest = (by_run / by_run.max()).round(6).argmax()  # of two that are equal by symmetry, the first
    return (run == greatest) & (pulled > 0)


def _stretches(response: StandingResponse, case: int) -> _OneSigned:
    """Of the members that lie on a bed, and not in one."""
    geometry = response.system.geometry
    diagrams = response.diagrams(case)
    pieces = diagrams.pieces
    upward = np.zeros((1, len(pieces.member)))
    for direction, slopes in _upward_parts(geometry).items():
        upward = upward + slopes[pieces.member] * diagrams.polynomial(BEARINGS[direction])
    kept = np.flatnonzero(upward.any(axis=0))
    upward = upward[:, kept]

    places = np.vstack([np.zeros(len(kept)), sign_changes(upward), np.ones(len(kept))])
    areas = places * evaluate(upward / np.arange(1, len(upward) + 1)[:, None], places) * pieces.length[kept]
    x = pieces.start[kept] + places * pieces.length[kept]
    piece, part = np.nonzero(np.diff(places, axis=0).T > 1e-9)
    pushes = areas[part + 1, piece] - areas[part, piece]
    return _OneSigned(geometry.beams[pieces.member[kept[piece]]], x[part, piece], x[part + 1, piece], pushes)
