"""From the question to an answer that a full solve has confirmed."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from trussfe.analysis.has_messages import as_messages
from trussfe.errors import AccuracyError, ModelError, counted, listed
from trussfe.messages import MessageKind
from trussfe.model import Model, matching
from trussfe.numerics.roots.line import roots_on_line
from trussfe.numerics.roots.newton import roots_in_space
from trussfe.numerics.roots.samples import Point, Root, Search
from trussfe.results.results import Results
from trussfe.studies.inverse.answer import Answer
from trussfe.studies.inverse.shortfall import describe_shortfall
from trussfe.studies.inverse.targets import LIMITS, Target, read_target
from trussfe.studies.inverse.trials import Trials
from trussfe.studies.inverse.unknowns import read_unknowns

SMALL = 2000  # members: a hundred solves of such a model take a few seconds at most

ANSWER_BREAKS_LIMIT = MessageKind(
    "answer-breaks-limit", "warning", "With the answer of `seek`, a limit of the model is broken."
)
ANSWER_ONE_OF_MANY = MessageKind(
    "answer-one-of-many", "note", "Values right beside the answer of `seek` meet the target too."
)
OTHER_ANSWERS = MessageKind("other-answers", "note", "`seek` found more than one answer.")
SEARCH_NOT_THOROUGH = MessageKind(
    "search-not-thorough", "note", "The model is large, so `seek` did not look for other answers."
)
DOUBTFUL_ANSWER = MessageKind(
    "doubtful-answer",
    "warning",
    "The target hardly depends on the parameter, so only a few digits of the answer can be trusted.",
)


def read_question(
    model: Model, vary: str | Sequence[str], until: str | Sequence[str], between: Sequence[Any], case: str | None
) -> Trials:
    vary, until = ([each] if isinstance(each, str) else list(each) for each in (vary, until))
    if len(between) and np.isscalar(between[0]):
        between = [between]
    if not vary or len(vary) != len(until):
        raise ModelError(
            f"--vary names {counted(len(vary), 'parameter')} and --until names {counted(len(until), 'target')}; "
            "give one target for each parameter"
        )
    unknowns, targets = read_unknowns(model, vary, between), [read_target(model, text) for text in until]
    if targets.count(Target(LIMITS)) > 1:
        raise ModelError("--until limits: this is one target, and can fix only one parameter; name a result as well")
    trials = Trials(model, unknowns, targets, _case(model, case, is_needed=targets != [Target(LIMITS)]))
    if trials.samples and (trials.has_limits or len(between)):
        option, symbols = "--until limits" if trials.has_limits else "--between", listed(list(trials.samples))
        raise ModelError(f"{option}: this needs numbers, but there is no value for {symbols}; give one with --set")
    return trials


def _case(model: Model, name: str | None, is_needed: bool) -> int:
    names = model.case_names
    typed = [case for case in range(model.moving.is_alone, len(names)) if case not in model.loads.sway_cases]
    chosen = typed if name is None else matching(name, names)
    if not chosen:
        raise ModelError(f"--case {name}: the model has no such case; it has {listed(names, 20)}")
    if len(chosen) > 1 and is_needed:
        rivals = listed([names[case] for case in chosen], 20)
        raise ModelError(f"a result belongs to one case, and there are several: {rivals}; choose one with --case")
    if chosen[0] >= len(model.loads.names) and is_needed:
        raise ModelError(
            f"case {names[chosen[0]]} has moving loads, so a result has no one value in it; write the target as a "
            "limit in the model, and use --until limits"
        )
    return chosen[0]


def find_answer(trials: Trials, solve: Callable[[Model], Results], exact: bool) -> Answer:
    """`solve` is the full solve, with all its checks. If a symbol has no value, the answer is always `exact`."""
    model, unknowns = trials.model, trials.unknowns
    if trials(trials.start) is None and isinstance(mistake := trials.failures[trials.start], ModelError):
        raise mistake
    search = _search(trials)
    search = search._replace(roots=[root for root in search.roots if not _is_degenerate(trials, root.point)])
    if not any(map(trials.within_bounds, trials.outcomes)):
        raise next(failure for point, failure in trials.failures.items() if trials.within_bounds(point))
    case = None if trials.targets == [Target(LIMITS)] else model.loads.names[trials.case]
    units, starts = {each.name: each.unit for each in unknowns}, {each.name: each.start for each in unknowns}
    answer = Answer(model, case, units, starts, [])
    if not search.roots:
        describe_shortfall(answer, trials)
        return answer
    point = _inside_limits(trials, search.roots[0].point)
    _confirm(answer, trials, point, solve)
    _add_doubts(answer, _without_negative_symbols(trials, search))
    if exact or model.unvalued:
        from trussfe.studies.inverse.closed_form import add_closed_form

        add_closed_form(answer, trials, point)
    return answer


def _search(trials: Trials) -> Search:
    _, _, start, low, high = map(np.array, zip(*trials.unknowns, strict=True))
    thorough = len(trials.model.members.ids) <= SMALL
    if len(start) > 1:
        return roots_in_space(trials, start, low, high, thorough)
    # The capacity for a load is wanted in the direction in which the load acts, and a symbol is meant to be positive.
    keep_sign = trials.has_limits or trials.unknowns[0].name in trials.model.symbols
    return roots_on_line(trials, start.item(), low.item(), high.item(), thorough, keep_sign)


def _is_degenerate(trials: Trials, point: Point) -> bool:
    """Two joints move alike as they come together, but where they meet there is no model, and so no answer."""
    rounded = tuple(float(f"{x:.6g}") for x in point)
    is_beside = np.allclose(rounded, point, rtol=1e-7, atol=0)
    return is_beside and trials(rounded) is None and isinstance(trials.failures[rounded], ModelError)


def _without_negative_symbols(trials: Trials, search: Search) -> Search:
    """A symbol is positive, so a negative value is no second answer, unless the range asks for one."""
    positive = [each.name in trials.model.symbols and np.isinf(each.low) for each in trials.unknowns]
    best, *others = search.roots
    return search._replace(roots=[best, *(root for root in others if (np.array(root.point)[positive] >= 0).all())])


def _inside_limits(trials: Trials, point: Point) -> Point:
    """Round-off must not leave the answer where `solve` would call the limit broken."""
    if not trials.has_limits:
        return point
    place = trials.targets.index(Target(LIMITS))
    shifts = (sign * share * row for share in (0, 1e-13, 1e-11, 1e-9) for sign in (1, -1) for row in np.eye(len(point)))
    for shift in shifts:
        moved = tuple((point * (1 + shift)).tolist())
        if (sample := trials(moved)) and sample.values[place] <= 1e-13 * bool(sample.noise[place]):
            return moved
    return point


def _confirm(answer: Answer, trials: Trials, point: Point, solve: Callable[[Model], Results]) -> None:
    reading = trials.reading(point)
    answer.results = results = solve(reading.model)
    answer.outcomes = trials.measured(results, reading)
    for full, tried in zip(answer.outcomes, trials.outcomes[point], strict=True):
        if not abs(full.miss - tried.miss) <= full.noise + tried.noise:
            raise AccuracyError(f"a full solve does not confirm {full.of}, so the answer cannot be trusted")
    answer.parameters = answer.numbers = dict(zip(answer.units, point, strict=True))
    reading.values.check_parameter_units()  # again, now that the targets have used them too
    known = {*trials.model.notes, *trials.model.warnings}
    found = as_messages([*reading.model.notes, *results.notes], "note")
    found += as_messages([*reading.values.report.warnings, *results.warnings], "warning")
    answer.messages.extend(message for message in found if message not in known)
    for check in results.limits:
        if not check.ok:
            text = f"with this answer, the limit on {check.of} is broken; `trussfe solve` shows by how much"
            answer.messages.add(ANSWER_BREAKS_LIMIT, text, check.place)


def _add_doubts(answer: Answer, search: Search) -> None:
    best: Root = search.roots[0]
    answer.others = [dict(zip(answer.units, root.point, strict=True)) for root in search.roots[1:]]
    if not best.is_isolated:
        answer.messages.add(
            ANSWER_ONE_OF_MANY, "other values right beside this answer meet the target too, so it is only one of many"
        )
    if answer.others:
        others = "; ".join(map(answer.spelt, answer.others))
        answer.messages.add(OTHER_ANSWERS, f"there is more than one answer: also {others}. Use --between to choose")
    elif best.is_isolated and not search.is_thorough:
        answer.messages.add(SEARCH_NOT_THOROUGH, "another answer may exist; to look for one, use --between")
    if best.error > 1e-6:
        digits = counted(max(int(-np.log10(best.error)), 0), "significant digit")
        answer.messages.add(
            DOUBTFUL_ANSWER, f"only about {digits} of the answer can be trusted, since the target hardly depends on it"
        )
