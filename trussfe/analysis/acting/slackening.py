"""The lowest eigenvalue of a small dense problem in which some rows may go slack.

With every row acting, the stiffness is 1 and G is diagonal. Let each row be slack by an amount y >= 0. At the
eigenvalue λ, the structure then gives way if y A(λ) y > 0, where A = E diag(1 / (1 - λ g)) Et - 1, and E holds the
rows' stretches. So every such y gives an upper bound on λ, and the search climbs from many starts to the best one.
"""

from typing import NamedTuple

import numpy as np

from trussfe.model import Floats
from trussfe.numerics.arrays import noise

LEFT_OVER = 1e-10  # the share of its stiffness that a slack row keeps, so that round-off makes no mechanism
LEADING_MODES = 6  # each gives two starts
MOST_SINGLE_STARTS = 96  # that begin with one slack row
SHAKEN_STARTS = 32
CLIMBING_STEPS = 40
MOST_ROUNDS = 30
NEGLIGIBLE = 1e-6  # of the greatest amount


class Slackening(NamedTuple):
    value: float
    amounts: Floats  # by row: how slack it is, or 0 if it acts
    mode: Floats


def worst_slackening(inverses: Floats, stretches: Floats, ceiling: float) -> Slackening | None:
    """None if no slack row gives an eigenvalue below `ceiling` and below that with every row acting.

    `inverses` are the g, largest first. `stretches` is (rows, modes): root k times how far each mode tightens each row.
    """
    if not len(stretches) or not len(inverses) or inverses[0] <= 0:
        return None
    value = min(ceiling, (1 - 1e-6) / inverses[0])
    worst = None
    for _ in range(MOST_ROUNDS):
        amounts = _best_amounts(inverses, stretches, value, worst)
        lower = _value_of(inverses, stretches, amounts, value)
        if lower >= value * (1 - 1e-7):
            break
        value = lower
        worst = Slackening(value, amounts, -(amounts @ stretches) / (1 - value * inverses))
    return worst


def _best_amounts(inverses: Floats, stretches: Floats, value: float, earlier: Slackening | None) -> Floats:
    """The y >= 0 that makes y A y greatest, as far as any start leads."""
    magnified = value * inverses / (1 - value * inverses)
    resisted = (1 + LEFT_OVER) * np.eye(len(stretches)) - stretches @ stretches.T
    gain = (stretches * magnified) @ stretches.T - resisted
    # A rigid row gives way far less than a rod does, so each gets its own scale.
    scales = (resisted.diagonal().clip(LEFT_OVER) + stretches**2 @ np.abs(magnified)) ** -0.5
    gain *= scales * scales[:, None]

    starts = _starts(gain, stretches[:, :LEADING_MODES] * scales[:, None])
    if earlier is not None:  # to force one more row slack turns its storey round
        last = _unit(earlier.amounts[:, None] / scales[:, None])
        shaken = last + _unit(noise(len(gain), SHAKEN_STARTS, seed=61))  # a start with symmetry keeps it
        starts = np.hstack([last, starts, last + starts[:, 2 * LEADING_MODES :], _unit(shaken.clip(0))])

    # With no negative eigenvalue, no step can go downhill.
    uphill = gain + max(-np.linalg.eigvalsh(gain)[0], 1e-3) * 1.01 * np.eye(len(gain))
    tops = _climbed(uphill, starts)
    heights = np.where(tops.any(axis=0), (tops * (gain @ tops)).sum(axis=0), -np.inf)
    best = _polished(gain, uphill, tops[:, heights.argmax()])
    return np.where(best > NEGLIGIBLE * best.max(), best * scales, 0.0)


def _starts(gain: Floats, of_modes: Floats) -> Floats:
    """Both signs of each mode, and then single rows."""
    of_modes = np.pad(of_modes, [(0, 0), (0, LEADING_MODES - of_modes.shape[1])])
    most_promising = np.argsort(-gain.diagonal(), kind="stable")[:MOST_SINGLE_STARTS]
    return _unit(np.hstack([of_modes, -of_modes, np.eye(len(gain))[:, most_promising]]).clip(0))


def _climbed(uphill: Floats, amounts: Floats) -> Floats:
    """The power method on each column, with negative amounts set to zero after every step."""
    for _ in range(CLIMBING_STEPS):
        amounts = _unit((uphill @ amounts).clip(0))
    return amounts


def _polished(gain: Floats, uphill: Floats, amounts: Floats) -> Floats:
    """At a top, the amounts are the first eigenvector of the rows that are slack."""
    for _ in range(MOST_ROUNDS):
        slack = np.flatnonzero(amounts)
        vector = np.zeros(len(amounts))
        vector[slack] = np.linalg.eigh(gain[np.ix_(slack, slack)])[1][:, -1]
        both_ways = _climbed(uphill, _unit(np.column_stack([vector, -vector]).clip(0)))
        heights = np.where(both_ways.any(axis=0), (both_ways * (gain @ both_ways)).sum(axis=0), -np.inf)
        if heights.max() <= amounts @ gain @ amounts + 1e-12:
            break
        amounts = both_ways[:, heights.argmax()]
    return amounts


def _value_of(inverses: Floats, stretches: Floats, amounts: Floats, above: float) -> float:
    """The λ at which y A y turns positive; `above` if that is no lower. It is convex in λ, so there is only one."""
    squares = (amounts @ stretches) ** 2
    resisted = max((1 + LEFT_OVER) * amounts @ amounts - squares.sum(), LEFT_OVER * amounts @ amounts)
    lowest = 1e-20 * above
    for _ in range(8):  # each narrows the range to a thirty-second
        values = np.geomspace(lowest, above, 33)
        softened = values[:, None] * inverses
        gives_way = (softened / (1 - softened)) @ squares > resisted
        if not gives_way.any():
            break
        first = int(gives_way.argmax())
        lowest = values[max(first - 1, 0)]
        above = values[first]
    return float(above)


def _unit(columns: Floats) -> Floats:
    return columns / np.sqrt((columns * columns).sum(axis=0)).clip(1e-300)
