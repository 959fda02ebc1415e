"""Where no answer is found: how near the search came, and what was in its way."""

from itertools import pairwise

import numpy as np

from trussfe.errors import listed
from trussfe.model import Floats
from trussfe.numerics.roots.samples import Point
from trussfe.studies.inverse.answer import Answer, Outcome
from trussfe.studies.inverse.targets import LIMITS, SeekTarget
from trussfe.studies.inverse.trials import ParameterTrials

FAR = 1e6  # times the model's own value: what lies beyond is reported as a trend
WIDE = 0.02  # relative: a stretch of values with no solution that is wider than this is no single point


def describe_shortfall(answer: Answer, trials: ParameterTrials) -> None:
    """Give the answer its `nearest` values, the `outcomes` there, and the `reason`."""
    points = trials.solved_points()
    nearest = _nearest(trials, points)
    trend = _trend(trials, nearest)
    if trend:  # a value that is far out says less than the trend does
        not_far = [point for point in points if not _is_far(point[0], trials.start[0])]
        if not_far:
            nearest = _nearest(trials, not_far)
    answer.outcomes = trials.outcomes[nearest]
    answer.nearest = answer.by_name(nearest)

    wishes = listed([_wish(target) for target in trials.targets])
    states = listed([_state(outcome) for outcome in answer.outcomes])
    lines = [
        f"no value of {listed(list(answer.units))}{_in_ranges(trials)} was found that gives {wishes}",
        f"the nearest is {answer.spelt(answer.nearest)}, where {states}",
        _cause(answer, trials, points, trend),
        _samples_used(trials),
        _sign_hint(trials, points),
    ]
    answer.reason = "\n".join(line for line in lines if line)


def _misses(trials: ParameterTrials, points: list[Point]) -> Floats:
    """(points, targets)."""
    return np.array([[outcome.miss for outcome in trials.outcomes[point]] for point in points])


def _nearest(trials: ParameterTrials, points: list[Point]) -> Point:
    """The point that misses least. Of those that are as good to six figures, the one nearest to the start."""
    misses = np.abs(_misses(trials, points))
    typical = np.median(misses, axis=0)
    sizes = np.linalg.norm(misses / np.where(typical > 0, typical, 1), axis=1)
    rivals = [point for point, size in zip(points, sizes, strict=True) if size <= sizes.min() * (1 + 1e-7)]
    return min(rivals, key=lambda point: float(np.linalg.norm(np.subtract(point, trials.start))))


def _is_far(value: float, start: float) -> bool:
    if value == 0:
        return False
    return not 1 / FAR < abs(value / (start or 1.0)) < FAR


def _wish(target: SeekTarget) -> str:
    if target == LIMITS:
        return "a worst limit that is just met"
    return f"{target.result} = {target.wanted}"


def _state(outcome: Outcome) -> str:
    value = f"{outcome.value:.6g} {outcome.unit}".strip()
    if not outcome.is_limit:
        return f"{outcome.of} is {value}"
    wanted = f"{outcome.wanted:.6g} {outcome.unit}".strip()
    verdict = "broken" if outcome.miss > 0 else "not reached"
    return f"the {outcome.of} is {verdict}, with {value} against {wanted}"


def _in_ranges(trials: ParameterTrials) -> str:
    if not any(unknown.has_range for unknown in trials.unknowns):
        return ""
    if len(trials.unknowns) > 1:
        return " in these ranges"
    [unknown] = trials.unknowns
    return f" between {unknown.low:g} and {unknown.high:g} {unknown.unit}".rstrip()


def _cause(answer: Answer, trials: ParameterTrials, points: list[Point], trend: str) -> str:
    """What was in the way. This and the functions below give a line, or nothing if they have nothing to say."""
    for place, outcome in enumerate(answer.outcomes):
        if _is_constant([trials.outcomes[point][place] for point in points]):
            return _no_change(answer, trials, outcome)
    if len(trials.unknowns) > 1:
        return "an answer may still exist; start nearer to it with --set, or give ranges with --between"
    return _jump(answer, trials, points) or trend or _obstacle(answer, trials)


def _is_constant(outcomes: list[Outcome]) -> bool:
    """Whether one value fits all, each within its own round-off. That may be huge in some, and must excuse no other."""
    if len(outcomes) < 2 or len({outcome.of for outcome in outcomes}) > 1:
        return False
    misses = np.array([outcome.miss for outcome in outcomes])
    values = np.array([outcome.value for outcome in outcomes])
    noise = np.array([outcome.noise for outcome in outcomes])
    if np.max(misses - noise) > np.min(misses + noise):
        return False
    # A result that is tiny beside its target is lost in the miss. A limit's noise is that of its miss alone.
    return outcomes[0].is_limit or bool(np.max(values - noise) <= np.min(values + noise))


def _no_change(answer: Answer, trials: ParameterTrials, outcome: Outcome) -> str:
    result = f"the worst value of the {outcome.of}" if outcome.is_limit else outcome.of
    text = f"{result} does not change with {listed(list(answer.units))}"
    if _in_ranges(trials):
        return f"{text}{_in_ranges(trials)}; widen --between, or vary another parameter"
    return f"{text}; vary a parameter that it depends on"


def _trend(trials: ParameterTrials, nearest: Point) -> str:
    """For one parameter whose nearest value is far out."""
    if len(trials.unknowns) > 1:
        return ""
    [unknown] = trials.unknowns
    [value] = nearest
    if not _is_far(value, unknown.start) or value in (unknown.low, unknown.high):
        return ""
    if abs(value) < abs(unknown.start or 1.0):
        way = "goes to zero"
    elif value > 0:
        way = "grows"
    else:
        way = "falls"
    return f"it comes a little nearer as {unknown.name} {way}, but never gets there"


def _jump(answer: Answer, trials: ParameterTrials, points: list[Point]) -> str:
    """For one parameter, if the miss changes its sign between two neighbouring points."""
    [unknown] = trials.unknowns
    misses = {point[0]: trials.outcomes[point][0] for point in points}
    clear = [value for value, outcome in misses.items() if abs(outcome.miss) > outcome.noise]
    jumps = [(low, high) for low, high in pairwise(clear) if misses[low].miss * misses[high].miss < 0]
    if not jumps:
        return ""
    value, beyond = min(jumps, key=lambda jump: abs(jump[0] - unknown.start))
    failed = [point for point in trials.failures if value < point[0] < beyond]
    if failed and beyond - value > WIDE * max(abs(value), abs(beyond), abs(unknown.start)):
        why = str(trials.failures[failed[0]]).splitlines()[0]
        ends = [answer.spelt({unknown.name: end}, 3) for end in (value, beyond)]
        return f"it passes the target between {ends[0]} and {ends[1]}, where the model cannot be solved: {why}"
    if abs(value) < (abs(unknown.start) or 1.0) / FAR:
        value = 0
    return f"near {answer.spelt({unknown.name: value}, 3)}, it jumps past the target without meeting it"


def _obstacle(answer: Answer, trials: ParameterTrials) -> str:
    """For one parameter, if the nearest value is at the end of its range, or next to one that failed."""
    [unknown] = trials.unknowns
    value = answer.nearest[unknown.name]
    if value in (unknown.low, unknown.high):
        return "that is the end of the range; widen --between to look beyond it"
    tried = sorted(point for point in [*trials.outcomes, *trials.failures] if trials.within_bounds(point))
    place = tried.index((value,))
    # Close to a limit point, round-off decides which of the last values is the nearest.
    all_but_equal = [point for point in tried if abs(point[0] - value) <= 1e-6 * abs(value)]
    for neighbour in [*tried[max(place - 1, 0) : place + 2], *all_but_equal]:
        if neighbour in trials.failures:
            why = str(trials.failures[neighbour]).splitlines()[0]
            return f"the model cannot be solved just beyond that, at {answer.spelt(answer.by_name(neighbour))}: {why}"
    return ""


def _samples_used(trials: ParameterTrials) -> str:
    if not trials.samples:
        return ""
    values = listed([f"{name} = {value:.6g}" for name, value in trials.samples.items()])
    return f"these numbers are for the trial values {values}; for others there may be an answer"


def _sign_hint(trials: ParameterTrials, points: list[Point]) -> str:
    """A deflection is often asked for without its minus sign."""
    for place, target in enumerate(trials.targets):
        if target == LIMITS:
            continue
        outcomes = [trials.outcomes[point][place] for point in points]
        agreement = [outcome.value * outcome.wanted for outcome in outcomes]
        if min(agreement) < 0 and max(agreement) <= 0:
            sign = "positive" if outcomes[0].wanted > 0 else "negative"
            return f"{target.result} was never {sign}; check the sign of the target"
    return ""
