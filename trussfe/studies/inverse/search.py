"""From the question to an answer that a full solve has confirmed."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

import numpy as np

from trussfe.errors import AccuracyError, ModelError, UncheckedMemberError, counted, listed
from trussfe.messages import MessageKind
from trussfe.model import Model, matching
from trussfe.model.features import SOLVABLE, SYMBOLS, Capability
from trussfe.numerics.roots.line import roots_on_line
from trussfe.numerics.roots.newton import roots_in_space
from trussfe.numerics.roots.samples import Point, Root, Search
from trussfe.results.results import Results
from trussfe.studies.inverse.answer import Answer
from trussfe.studies.inverse.shortfall import describe_shortfall
from trussfe.studies.inverse.targets import LIMITS, read_target
from trussfe.studies.inverse.trials import ParameterTrials
from trussfe.studies.inverse.unknowns import read_unknowns

SMALL = 2000  # members: a hundred solves of such a model take a few seconds at most

SEEKING = Capability("a search for a parameter", supports=(*SOLVABLE, SYMBOLS))

ANSWER_BREAKS_LIMIT = MessageKind(
    "answer-breaks-limit", "warning", "With the answer of `seek`, a limit of the model is broken, or cannot be checked."
)
ANSWER_ONE_OF_MANY = MessageKind(
    "answer-one-of-many", "note", "Values right beside the answer of `seek` meet the target too."
)
OTHER_ANSWERS = MessageKind("other-answers", "note", "`seek` found more than one answer.")
SEARCH_NOT_THOROUGH = MessageKind(
    "search-not-thorough", "note", "`seek` did not look everywhere, so another answer may exist."
)
DOUBTFUL_ANSWER = MessageKind(
    "doubtful-answer",
    "warning",
    "The target hardly depends on the parameter, so only a few digits of the answer can be trusted.",
)


def read_question(
    model: Model, vary: str | Sequence[str], until: str | Sequence[str], between: Sequence[Any], case: str | None
) -> ParameterTrials:
    """The arguments are those of `trussfe.seek`. Raises `ModelError` if they do not make a question."""
    SEEKING.require(model)
    names = _as_list(vary)
    target_texts = _as_list(until)
    is_one_range = len(between) > 0 and np.isscalar(between[0])
    ranges = [between] if is_one_range else between
    if not names or len(names) != len(target_texts):
        raise ModelError(
            f"--vary names {counted(len(names), 'parameter')} and --until names "
            f"{counted(len(target_texts), 'target')}; give one target for each parameter"
        )
    unknowns = read_unknowns(model, names, ranges)
    targets = [read_target(model, text) for text in target_texts]
    if targets.count(LIMITS) > 1:
        raise ModelError("--until limits: this is one target, and can fix only one parameter; name a result as well")

    trials = ParameterTrials(model, unknowns, targets, _chosen_case(model, case, is_needed=targets != [LIMITS]))
    if trials.samples and (trials.has_limits or len(ranges)):
        option = "--until limits" if trials.has_limits else "--between"
        symbols = listed(list(trials.samples))
        raise ModelError(f"{option}: this needs numbers, but there is no value for {symbols}; give one with --set")
    return trials


def find_answer(trials: ParameterTrials, solve: Callable[[Model], Results], exact: bool) -> Answer:
    """`solve` is the full solve, with all its checks. If a symbol has no value, the answer is always `exact`."""
    model = trials.model
    if trials.is_invalid(trials.start):
        raise trials.failures[trials.start]
    search = _search(trials)
    roots = [root for root in search.roots if not _is_degenerate(trials, root.point)]

    answer = Answer(
        model,
        case=None if trials.targets == [LIMITS] else model.cases[trials.case].name,
        units={unknown.name: unknown.unit for unknown in trials.unknowns},
        starts={unknown.name: unknown.start for unknown in trials.unknowns},
        outcomes=[],
    )
    if not trials.solved_points():
        failure = next(failure for point, failure in trials.failures.items() if trials.within_bounds(point))
        if not isinstance(failure, UncheckedMemberError):
            raise failure
        answer.reason = str(failure)
        return answer
    if not roots:
        describe_shortfall(answer, trials)
        return answer

    best, *others = roots
    point = _inside_limits(trials, best.point)
    _confirm(answer, trials, point, solve)
    answer.others = [answer.by_name(root.point) for root in others if not _has_negative_symbol(trials, root.point)]
    _add_doubts(answer, best, search.is_thorough)
    if exact or model.unvalued:
        from trussfe.studies.inverse.closed_form import add_closed_form

        add_closed_form(answer, trials, point)
    return answer


def _as_list(texts: str | Sequence[str]) -> list[str]:
    return [texts] if isinstance(texts, str) else list(texts)


def _chosen_case(model: Model, name: str | None, is_needed: bool) -> int:
    """The case that the results are taken from. It is not needed if the only target is the limits."""
    cases = model.cases
    chosen = cases.typed() if name is None else matching(name, cases.names)
    if not chosen:
        raise ModelError(f"--case {name}: the model has no such case; it has {listed(cases.names, 20)}")
    case = cases[chosen[0]]
    if is_needed and len(chosen) > 1:
        rivals = listed([cases[number].name for number in chosen], 20)
        raise ModelError(f"a result belongs to one case, and there are several: {rivals}; choose one with --case")
    if is_needed and case.varies:
        cause = "moving loads" if case.kind.moves else "an earthquake"
        raise ModelError(
            f"case {case.name} has {cause}, so a result has no one value in it; write the target as a "
            "limit in the model, and use --until limits"
        )
    return case.number


def _search(trials: ParameterTrials) -> Search:
    unknowns = trials.unknowns
    # With large displacements, each value near the limit of what the structure carries costs a whole path.
    thorough = len(trials.model.members.ids) <= SMALL and not trials.model.large_displacement
    if len(unknowns) > 1:
        low = np.array([unknown.low for unknown in unknowns])
        high = np.array([unknown.high for unknown in unknowns])
        return roots_in_space(trials, np.array(trials.start), low, high, thorough)
    [unknown] = unknowns
    # The capacity for a load is wanted in the direction in which the load acts, and a symbol is meant to be positive.
    keep_sign = trials.has_limits or unknown.name in trials.model.symbols
    return roots_on_line(trials, unknown.start, unknown.low, unknown.high, thorough, keep_sign)


def _is_degenerate(trials: ParameterTrials, point: Point) -> bool:
    """Two joints move alike as they come together, but where they meet there is no model, and so no answer."""
    rounded = tuple(float(f"{value:.6g}") for value in point)
    return np.allclose(rounded, point, rtol=1e-7, atol=0) and trials.is_invalid(rounded)


def _has_negative_symbol(trials: ParameterTrials, point: Point) -> bool:
    """A symbol is positive, so a negative value is no second answer, unless a range asks for one."""
    for unknown, value in zip(trials.unknowns, point, strict=True):
        if value < 0 and unknown.name in trials.model.symbols and not unknown.has_range:
            return True
    return False


def _inside_limits(trials: ParameterTrials, point: Point) -> Point:
    """Round-off must not leave the answer where `solve` would call the limit broken."""
    if not trials.has_limits:
        return point
    target = trials.targets.index(LIMITS)
    for candidate in _points_beside(point):
        sample = trials(candidate)
        if sample is None:
            continue
        allowed_excess = 1e-13 if sample.noise[target] else 0.0  # a limit of zero has no tolerance
        if sample.values[target] <= allowed_excess:
            return candidate
    return point


def _points_beside(point: Point) -> Iterator[Point]:
    """The point itself, and then with one parameter at a time changed by a little more and more."""
    yield point
    for share in (1e-13, 1e-11, 1e-9):
        for sign in (1, -1):
            for parameter in range(len(point)):
                moved = list(point)
                moved[parameter] *= 1 + sign * share
                yield tuple(moved)


def _confirm(answer: Answer, trials: ParameterTrials, point: Point, solve: Callable[[Model], Results]) -> None:
    """Make `point` the answer, with the results and the messages of a full solve there."""
    reading = trials.reading(point)
    results = solve(reading.model)
    outcomes = trials.measured(results, reading)
    for full, tried in zip(outcomes, trials.outcomes[point], strict=True):
        if not abs(full.miss - tried.miss) <= full.noise + tried.noise:
            raise AccuracyError(f"a full solve does not confirm {full.of}, so the answer cannot be trusted")
    answer.results = results
    answer.outcomes = outcomes
    answer.numbers = answer.by_name(point)
    answer.parameters = answer.numbers

    reading.values.check_parameter_units()  # again, now that the targets have used them too
    known = set(trials.model.messages)
    found = [*reading.model.messages.notes, *reading.values.report.messages.warnings, *results.messages]
    answer.messages.extend(message for message in found if message not in known)
    for check in results.limits:
        if check.not_checked:
            text = f"with this answer, the limit on {check.of} is not checked: {check.not_checked}"
            answer.messages.add(ANSWER_BREAKS_LIMIT, text, check.place)
        elif not check.ok:
            text = f"with this answer, the limit on {check.of} is broken; `trussfe solve` shows by how much"
            answer.messages.add(ANSWER_BREAKS_LIMIT, text, check.place)


def _add_doubts(answer: Answer, root: Root, is_thorough: bool) -> None:
    """Say whether the answer is the only one, and how well it is known."""
    messages = answer.messages
    if not root.is_isolated:
        text = "other values right beside this answer meet the target too, so it is only one of many"
        messages.add(ANSWER_ONE_OF_MANY, text)
    if answer.others:
        others = "; ".join(answer.spelt(other) for other in answer.others)
        messages.add(OTHER_ANSWERS, f"there is more than one answer: also {others}. Use --between to choose")
    elif root.is_isolated and not is_thorough:
        messages.add(SEARCH_NOT_THOROUGH, "another answer may exist; to look for one, use --between")
    if root.error > 1e-6:
        digits = counted(max(int(-np.log10(root.error)), 0), "significant digit")
        text = f"only about {digits} of the answer can be trusted, since the target hardly depends on it"
        messages.add(DOUBTFUL_ANSWER, text)
