"""Snap-through: a shallow arch or dome flattens under its load, and so gives way long before it would buckle."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from trussfe.analysis.critical.normalised import is_normalised
from trussfe.analysis.naming import named_rows
from trussfe.analysis.statics.solution import Solution
from trussfe.analysis.stretch.path import peak_factor
from trussfe.analysis.stretch.screen import Screen, can_slope
from trussfe.analysis.stretch.slopes import Loading, Slopes, slopes_of
from trussfe.elements.actions import AXIAL_FORCE
from trussfe.messages import Message, MessageKind
from trussfe.model import Bools, Floats, Ints, Model

LEAST_SOFTENING = 0.06  # the share that the stretch must add to a slope for a snap to be possible; two bars need 0.096
SNAP_IS_NEAR = 3.0  # under this factor, a shallow arch sinks over a tenth more than first-order theory says
CLEARLY_LOWER = 0.9  # of the critical factor; it leaves room for the error of the peak, and for harmless flattening
MOST_STRAIN = 0.01  # of the members that flatten: a real material has failed by then, and the part is not shallow
MOST_CASES = 8
MOST_MEMBERS_EXAMINED = 20_000  # over all cases, though one case is always examined

SNAP_BEFORE_BUCKLING = MessageKind(
    "snap-before-buckling", "warning", "A shallow structure snaps through at less than its critical load factor."
)


class Snap(NamedTuple):
    case: int
    factor: float  # on the loads, to about a hundredth
    members: Ints  # those that flatten


def snap_of(slopes: Slopes, loading: Loading, is_suspect: Bools) -> Snap | None:
    """None unless some suspect members snap through, at less than the factor of `loading`."""
    if not is_suspect.any():
        return None
    softening = slopes.growth(slopes.of_stretch)
    work = -slopes.first_order.forces * slopes.stretch(slopes.first_order.slopes)
    members = np.arange(len(work))
    strains = -slopes.first_order.forces / slopes.system.element.least_rigidity(AXIAL_FORCE, members)
    is_flattening = is_suspect & slopes.is_shallow & (work > 0) & (softening * loading.factor > LEAST_SOFTENING)
    if not is_flattening.any():
        return None
    # A member that hardly slopes may gain a great share, and yet take no part.
    part_taken = np.where(is_flattening, work * softening, 0)
    takes_part = part_taken >= 0.1 * part_taken.max()
    below = min(loading.factor, MOST_STRAIN / strains[takes_part].max(initial=1e-300))
    factor = peak_factor(slopes, takes_part, below)
    if factor is None or factor >= below:
        return None
    return Snap(loading.case, float(factor), np.flatnonzero(takes_part))


def snaps_before_buckling(linear: Solution, loadings: Sequence[Loading]) -> list[Snap]:
    """Lowest first. Each loading has its case's lowest critical factor. Of many cases, only the worst are examined."""
    if not loadings or not can_slope(linear) or is_normalised(linear):
        return []
    flattening = _flattening(linear, [loading.case for loading in loadings])
    at_their_factors = flattening * [loading.factor for loading in loadings]
    soonest = int(flattening.max(axis=0).argmax())  # it may have the lowest factor of all, whatever its rank
    worst_first = np.argsort(-at_their_factors.max(axis=0), kind="stable")[: affordable_cases(linear)].tolist()
    if soonest not in worst_first:
        worst_first[-1] = soonest

    snaps = []
    for number in worst_first:
        loading = loadings[number]
        is_screened = not len(loading.slack) and not len(loading.lifted)  # in `linear`, everything acts
        is_suspect = (at_their_factors[:, number] >= 1) | (not is_screened)
        snap = _snap_in(linear, loading._replace(factor=CLEARLY_LOWER * loading.factor), is_suspect)
        if snap:
            snaps.append(snap)
    return sorted(snaps, key=lambda snap: snap.factor)


def cases_that_snap(linear: Solution, cases: list[int], below: float, known: list[int]) -> list[int]:
    """Those that snap through `below` this factor, apart from the `known` ones. Every bar and support acts.

    Of many cases, a member is examined only in the one that flattens it most.
    """
    if below == np.inf or not can_slope(linear) or is_normalised(linear):
        return []
    flattening = _flattening(linear, cases)
    is_suspect = flattening * below >= CLEARLY_LOWER
    if len(cases) > affordable_cases(linear):
        is_suspect &= flattening.argmax(axis=1)[:, None] == np.arange(len(cases))
    worst_first = np.argsort(-(flattening * is_suspect).max(axis=0), kind="stable").tolist()
    unknown = [number for number in worst_first if cases[number] not in known]

    none = np.zeros(0, dtype=int)
    snapping = []
    for number in unknown[: affordable_cases(linear)]:
        if _snap_in(linear, Loading(cases[number], none, none, below), is_suspect[:, number]):
            snapping.append(cases[number])
    return snapping


def _snap_in(linear: Solution, loading: Loading, is_suspect: Bools) -> Snap | None:
    slopes = slopes_of(linear, loading) if is_suspect.any() else None
    return None if slopes is None else snap_of(slopes, loading, is_suspect)


def _flattening(linear: Solution, cases: list[int]) -> Floats:
    """(members, cases): times a factor on the loads, it is 1 or more where a member may snap through by then."""
    return Screen(linear).suspects(np.array(cases)).flattening / SNAP_IS_NEAR


def snap_warnings(model: Model, snaps: list[Snap], loadings: Sequence[Loading]) -> list[Message]:
    """For a buckling analysis: one warning, or none, about what `snaps_before_buckling` found for these loadings."""
    if not snaps:
        return []
    critical = next(loading.factor for loading in loadings if loading.case == snaps[0].case)
    text = (
        f"{snap_text(model, snaps)}, before it can buckle at {critical:.3g}; "
        f"take {two_digits(snaps[0].factor)} as its critical factor, or make that part deeper or stiffer. "
        "`buckle --large-displacement` finds the exact factor"
    )
    return [Message(SNAP_BEFORE_BUCKLING, text)]


def snap_reason(linear: Solution, loading: Loading) -> str:
    """Why a second-order analysis finds no equilibrium, if it is that the case snaps through; otherwise empty."""
    snaps = snaps_before_buckling(linear, [loading])
    if not snaps or snaps[0].factor > 1:
        return ""
    return (
        f"{_how_it_snaps(linear.system.model, snaps[0])}; make that part deeper or stiffer, or lower the loads, "
        "and check it with --large-displacement"
    )


def snap_text(model: Model, snaps: list[Snap]) -> str:
    """It describes the first, and names the cases of the others."""
    return f"in {cases_text(model, [snap.case for snap in snaps])}, {_how_it_snaps(model, snaps[0])}"


def _how_it_snaps(model: Model, snap: Snap) -> str:
    members = named_rows("member", model.members.ids, snap.members, 4)
    return (
        f"the structure is so shallow at {members} that it flattens and snaps through at about "
        f"{two_digits(snap.factor)} times the loads"
    )


def cases_text(model: Model, cases: list[int]) -> str:
    """Such as `case snow (like cases wind and ice)`."""
    names = model.loads.names
    if len(cases) == 1:
        return f"case {names[cases[0]]}"
    return f"case {names[cases[0]]} (like {named_rows('case', names, cases[1:], 4)})"


def two_digits(value: float) -> str:
    """Such as `0.82` or `330`."""
    return f"{float(f'{value:.2g}'):g}"


def affordable_cases(solution: Solution) -> int:
    return min(max(MOST_MEMBERS_EXAMINED // solution.system.geometry.member_count, 1), MOST_CASES)
