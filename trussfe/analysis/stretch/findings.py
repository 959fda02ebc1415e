"""What a static analysis must say where the stretch that it neglects would change its results by a tenth or more."""

from typing import NamedTuple

import numpy as np

from trussfe.analysis.naming import named_rows
from trussfe.analysis.statics.solution import Solution
from trussfe.analysis.stretch.screen import Screen
from trussfe.analysis.stretch.slopes import DeformedState, Loading, Slopes
from trussfe.analysis.stretch.snap import (
    SNAP_IS_NEAR,
    Snap,
    affordable_cases,
    cases_text,
    snap_of,
    snap_text,
    two_digits,
)
from trussfe.errors import AccuracyError, ModelError
from trussfe.messages import Message, MessageKind
from trussfe.model import Bools, Floats, Ints, Model
from trussfe.numerics.arrays import ratio

MATTERS = 0.1  # of a movement; the note on a critical load begins at the same share
SNAP_IS_CLOSE = 2.0  # under this factor, a second-order analysis falls well short too
LEAST_STIFFNESS = 0.01  # the share that compression is taken to leave
TAUT = 2.0  # where its own tension stiffens a member more than this, the first-order shape says little of the true one
NO_SLOPE = 3.0  # radians: no structure has such

SNAP_THROUGH = MessageKind(
    "snap-through", "warning", "A shallow structure is past the load at which it snaps through, or has over half of it."
)
NEAR_SNAP_THROUGH = MessageKind(
    "near-snap-through", "note", "A shallow structure has over a third of the load at which it snaps through."
)
SAGGING_CABLE = MessageKind(
    "sagging-cable", "warning", "Members in tension move by a large part of their sag, so their results are wrong."
)
HELD_AT_BOTH_ENDS = MessageKind(
    "held-at-both-ends", "warning", "A member bends between ends that cannot come together, which adds a tension."
)
LARGE_MOVEMENTS_UNCHECKED = MessageKind(
    "large-movements-unchecked", "note", "A case may snap through or move too far, but that could not be checked."
)
RISE_CHANGES = MessageKind(
    "rise-changes",
    "warning",
    "Heat or lack of fit changes the rise of a shallow part so much that its results are wrong.",
)


class Finding(NamedTuple):
    case: int
    members: Ints
    error: float  # of their movement, as a share of the true one
    tension: float | None = None  # what being held adds, where that can be told


def examine(solution: Solution, screen: Screen, cases: list[int]) -> tuple[list[Message], list[Snap]]:
    """At most one message of each kind, and the snaps, lowest first. `cases` are the suspects, worst first."""
    model = solution.system.model
    snaps: list[Snap | None] = []
    cables: list[Finding | None] = []
    held: list[Finding | None] = []
    reshaped: list[Finding | None] = []
    unchecked: dict[int, str] = {}  # why, by case
    for case in cases[: affordable_cases(solution)]:
        loading = _loading(solution, case)
        try:
            slopes = Slopes(solution.linear or solution, loading)
        except (ModelError, AccuracyError) as error:  # too many loads on a member, or too little memory
            unchecked[case] = " ".join(str(error).split())
            continue
        is_second_order = case in solution.second_order
        if _is_unreal(slopes, loading, is_second_order):
            continue
        suspects = screen.suspects(np.array([case]))
        snaps.append(snap_of(slopes, loading, suspects.flattening[:, 0] >= 1))
        cables.append(_cable(slopes, case, suspects.sagging[:, 0] >= 1, is_second_order))
        if not cables[-1]:  # a cable that is fixed at both ends is held too
            held.append(_held(slopes, case, suspects.held[:, 0] >= 1, is_second_order))
        if not (snaps[-1] or cables[-1] or held[-1]):
            reshaped.append(_reshaped(slopes, case, suspects.reshaped[:, 0] >= 1))

    lowest_first = sorted(filter(None, snaps), key=lambda snap: snap.factor)
    messages = [
        *_snap_messages(model, lowest_first),
        *_cable_warnings(model, _worst_first(cables)),
        *_held_warnings(model, _worst_first(held)),
        *_reshaped_warnings(model, _worst_first(reshaped)),
        *_unchecked_notes(model, unchecked),
    ]
    return messages, lowest_first


def _is_unreal(slopes: Slopes, loading: Loading, is_second_order: bool) -> bool:
    """Whether the first-order slopes come from a slip in units or from free play. A very flat cable has such too."""
    if slopes.mean_slopes.max() < NO_SLOPE:
        return False
    may_have_play = len(loading.slack) > 0 or len(loading.lifted) > 0
    may_be_slip = len(slopes.system.geometry.beams) > 0 and not is_second_order
    return may_have_play or may_be_slip


def _loading(solution: Solution, case: int) -> Loading:
    slack = np.zeros(0, dtype=int)
    lifted = np.zeros(0, dtype=int)
    if solution.slack is not None and solution.lifted is not None:
        slack = np.flatnonzero(solution.slack[:, case])
        lifted = solution.system.model.supports.node[solution.lifted[:, case]]
    return Loading(case, slack, lifted, SNAP_IS_NEAR)


def _cable(slopes: Slopes, case: int, is_suspect: Bools, is_second_order: bool) -> Finding | None:
    """A cable's sag grows as it moves. That takes back some of its slope, and as much again of its force."""
    if not is_suspect.any():
        return None
    stiffening = -slopes.growth(slopes.of_stretch)
    is_cable = is_suspect & slopes.is_shallow & (stiffening > MATTERS / 4)
    if not is_cable.any():
        return None
    relief = -ratio(slopes.of_axial_forces.forces, slopes.first_order.forces)
    is_cable &= relief > stiffening / 2
    # These are exact for two bars, whose second-order analysis has the first two terms in its own way.
    stiffening = np.where(is_cable, stiffening, 0)
    true_share = _share_moved(1.0, 3 * stiffening, 2 * stiffening**2)
    reported_share = _share_moved(1.0, 2 * stiffening, 0.0) if is_second_order else 1.0
    errors = reported_share / true_share - 1
    if errors.max() < MATTERS:
        return None
    return Finding(case, np.flatnonzero(errors >= MATTERS), float(errors.max()))


def _held(slopes: Slopes, case: int, is_suspect: Bools, is_second_order: bool) -> Finding | None:
    """The stretch gives a tension that grows with the square of the slope, and that tension flattens the slope."""
    if not is_suspect.any():
        return None
    tensions = slopes.of_stretch.forces
    is_stretched = is_suspect & (tensions > 0)
    if not is_stretched.any():
        return None
    of_tensions = slopes.answer(
        shears=slopes.shears(DeformedState(slopes.first_order.slopes, tensions), load_factor=0.0)
    )
    stiffening = np.where(is_stretched, -slopes.growth(of_tensions), 0).clip(0)
    stiffness_left = (1 - slopes.growth(slopes.of_axial_forces)).clip(LEAST_STIFFNESS) if is_second_order else 1.0
    matters = _held_error(stiffness_left, stiffening) >= MATTERS
    if not matters.any():
        return None

    # The pieces of one beam have one tension, and are judged together. Other members may only slope with them.
    stretch = slopes.stretch(slopes.first_order.slopes)
    tension = tensions[np.where(matters, tensions * stretch, 0).argmax()]
    pieces = np.flatnonzero(np.isclose(tensions, tension, rtol=0.01, atol=0))
    shares = stretch[pieces] / stretch[pieces].sum()
    of_beam = max(-slopes.growth(of_tensions)[pieces] @ shares, 0.0)
    left_in_beam = max(1 - slopes.growth(slopes.of_axial_forces)[pieces] @ shares, LEAST_STIFFNESS)
    error = float(_held_error(left_in_beam if is_second_order else 1.0, of_beam))
    if error < MATTERS:
        return None
    if left_in_beam > TAUT:
        return Finding(case, pieces, error)
    return Finding(case, pieces, error, float(tension * _share_moved(left_in_beam, 0.0, of_beam) ** 2))


def _reshaped(slopes: Slopes, case: int, is_suspect: Bools) -> Finding | None:
    """With next to no force, the stretch alone tells the error."""
    if not is_suspect.any():
        return None
    errors = np.where(is_suspect & slopes.is_shallow, np.abs(slopes.growth(slopes.of_stretch)), 0)
    if errors.max() < MATTERS:
        return None
    return Finding(case, np.flatnonzero(errors >= MATTERS), float(errors.max()))


def _held_error(stiffness_left: Floats | float, stiffening: Floats | float) -> Floats:
    """By what share the movement is too large without the tension. Both are shares of the first-order stiffness."""
    return 1 / (stiffness_left * _share_moved(stiffness_left, 0.0, stiffening)) - 1


def _share_moved(linear: Floats | float, square: Floats | float, cube: Floats | float) -> Floats:
    """The share t of the first-order movement at which these times t, t^2 and t^3 add up to 1. None is negative."""
    with np.errstate(divide="ignore"):  # each term alone gives a bound, from which Newton's method falls to the root
        share = np.minimum(np.divide(1, linear), np.minimum(np.divide(1, square) ** 0.5, np.divide(1, cube) ** (1 / 3)))
    for _ in range(5):
        excess = share * (linear + share * (square + share * cube)) - 1
        share = share - excess / (linear + share * (2 * square + 3 * share * cube))
    return share


def _worst_first(findings: list[Finding | None]) -> list[Finding]:
    return sorted(filter(None, findings), key=lambda finding: -finding.error)


def _snap_messages(model: Model, snaps: list[Snap]) -> list[Message]:
    if not snaps:
        return []
    if snaps[0].factor < 1:
        past = [snap for snap in snaps if snap.factor < 1]
        text = (
            f"{snap_text(model, past)}, so it cannot reach these results; make that part deeper or stiffer, and check "
            "it with --large-displacement"
        )
        return [Message(SNAP_THROUGH, text)]
    kind = SNAP_THROUGH if snaps[0].factor < SNAP_IS_CLOSE else NEAR_SNAP_THROUGH
    text = (
        f"{snap_text(model, snaps)}, so its true movements and forces are larger than these; "
        "solve with --large-displacement, and for a greater margin, make that part deeper or stiffer"
    )
    return [Message(kind, text)]


def _cable_warnings(model: Model, findings: list[Finding]) -> list[Message]:
    if not findings:
        return []
    text = (
        f"{_where(model, findings)} the movement is large beside the sag, as in a cable, so the movements and the "
        "tension here are not the true ones, with or without --second-order; solve with --large-displacement, "
        "and give the members `type: cable` if they hang under their own weight"
    )
    return [Message(SAGGING_CABLE, text)]


def _held_warnings(model: Model, findings: list[Finding]) -> list[Message]:
    if not findings:
        return []
    tension = findings[0].tension
    if tension is None:
        text = (
            f"{_where(model, findings)} the deflection is large, and the member hangs by its tension, as a cable "
            "does, so the true deflection and moments are smaller than these; solve with --second-order, and if "
            "this warning stays, with --large-displacement"
        )
    else:
        amount = model.units.with_label(two_digits(tension / model.units.size("N")), "N")
        text = (
            f"{_where(model, findings)} the deflection is large, and the ends are held apart; that adds a tension of "
            f"about {amount}, which these results leave out, so the true deflection and moments are smaller. If an end "
            "can slide, let it; if not, use a stiffer section, or solve with --large-displacement"
        )
    return [Message(HELD_AT_BOTH_ENDS, text)]


def _reshaped_warnings(model: Model, findings: list[Finding]) -> list[Message]:
    if not findings:
        return []
    text = (
        f"{_where(model, findings)} heat or lack of fit changes the rise or the sag by a large part, so the movements "
        "here are not the true ones; type the shape that it has afterwards, or solve with --large-displacement"
    )
    return [Message(RISE_CHANGES, text)]


def _unchecked_notes(model: Model, reasons: dict[int, str]) -> list[Message]:
    if not reasons:
        return []
    cases = list(reasons)
    text = (
        f"in {cases_text(model, cases)}, snap-through and the other effects of large movements could not be checked, "
        f"though they may matter: {reasons[cases[0]]}"
    )
    return [Message(LARGE_MOVEMENTS_UNCHECKED, text)]


def _where(model: Model, findings: list[Finding]) -> str:
    cases = cases_text(model, [finding.case for finding in findings])
    return f"in {cases}, at {named_rows('member', model.members.ids, findings[0].members, 4)}"
