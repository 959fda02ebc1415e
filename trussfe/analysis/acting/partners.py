"""The two rods of an X are partners: whatever tightens one slackens the other, so they never act together.

The lowest mode decides only the rods that it strains. Higher modes need the others settled too.
"""

import numpy as np

from trussfe.analysis.acting.search import ActingSearch, WorstMode
from trussfe.analysis.nonlinear.rows import OneSidedRows
from trussfe.model import Bools, Floats, Ints

OPPOSED = -0.7  # partners' stretches agree by nearly -1; those of three guys round a mast, by -0.5
MOST_ENTRIES = 50_000_000
UNSTRAINED = 1e-3  # of the greatest stretch


def one_of_each_pair(search: ActingSearch, mode: WorstMode, undecided: Bools, slack_at_rest: Bools) -> Bools:
    """The slack rows of `mode`, amended so that just one of any two partners acts.

    Where the mode strains neither, that is the one that is tight at rest, or else the softer.
    """
    rows = search.rows
    left_out = mode.slack & ~undecided
    bars = np.flatnonzero((rows.sign != 0) & ~left_out)
    bars = bars[bars < rows.of_bars.stop]
    if not undecided[bars].any() or len(bars) * len(rows.k) > MOST_ENTRIES:
        return mode.slack

    agreement = _agreement(rows, bars, left_out)
    stretches = search.stretches(mode.vector)[bars]
    stretches = np.trunc(stretches / (UNSTRAINED * _mode_size(search, mode)))
    slack = np.where(stretches == 0, slack_at_rest[bars], mode.slack[bars])
    is_open = undecided[bars]
    softness = -np.log(rows.k[bars]).round(6)
    for bar in np.lexsort((-softness, slack, -stretches, is_open)).tolist():  # those with the best claim come first
        if undecided[bars[bar]] and not is_open[bar]:
            continue
        partners = agreement[bar] < OPPOSED
        alike = is_open & (agreement[bar] > -OPPOSED)  # as in the next bay of the same wall
        if partners.any() and (is_open & partners).any():
            slack[alike] = False
            slack[is_open & partners] = True
            is_open &= ~partners & ~alike
        is_open[bar] = False

    amended = mode.slack.copy()
    amended[bars] = slack
    if (amended & ~mode.slack).any() and search.is_mechanism(amended):
        return mode.slack
    return amended


def _agreement(rows: OneSidedRows, bars: Ints, left_out: Bools) -> Floats:
    """(bars, bars), from -1 to 1: how a pull along one bar stretches another, beside what it does to each itself."""
    influence = rows.stretches(rows.factor(left_out)(rows.pulls(bars)))[bars]
    own = np.sqrt(influence.diagonal().clip(1e-300))
    return influence / own / own[:, None]


def _mode_size(search: ActingSearch, mode: WorstMode) -> float:
    """The root of its energy, or its greatest stretch if that is more."""
    return max(1.0, float(np.abs(search.stretches(mode.vector)).max()))
