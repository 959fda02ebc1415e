"""What a first-order analysis must say of a case that is near its critical load, or past it."""

import shlex
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from trussfe.analysis.acting.wording import Choice
from trussfe.analysis.critical.factors import CaseModes, CriticalLoads
from trussfe.analysis.critical.normalised import is_normalised
from trussfe.analysis.critical.restraints import is_stopped, restraints_note
from trussfe.analysis.critical.rough import LowestModes, all_stand, rough_modes, worst_first
from trussfe.analysis.critical.screen import NEAR, SMALL
from trussfe.analysis.eigen.buckling import BucklingMode, FirstOrderState, factor_without_bowing
from trussfe.analysis.naming import like_cases, named_rows
from trussfe.analysis.statics.solution import Solution, is_one_sided
from trussfe.errors import AccuracyError, ModelError
from trussfe.messages import Message, MessageKind, Messages
from trussfe.model import Ints, Model

MOST_CASES = 8  # of a small model: so many of the worst get a full analysis
FEW_CASES = 2  # with one-sided bars or supports, so many always get a close look; in a large model, no more do
MOST_ONE_SIDED_CASES = 60
MOST_BUCKLED_CASES = 60
MODES_PAST_RESTRAINTS = 6
CLOSE_ENOUGH = 0.7  # a bound for all cases at once is seldom nearer to the worst single one

CRITICAL_LOAD_UNCHECKED = MessageKind(
    "critical-load-unchecked", "note", "A case may be near its critical load, but that could not be checked."
)
NEAR_CRITICAL_LOAD = MessageKind(
    "near-critical-load", "note", "A case is near its critical load, so the true sway and moments are larger."
)
PAST_CRITICAL_LOAD = MessageKind(
    "past-critical-load", "warning", "A case is past its critical load, so the structure cannot reach its results."
)
NOTHING_RESISTS = MessageKind(
    "nothing-resists", "warning", "The least sway makes a bar slack or lifts a support, and the structure then falls."
)
UNIT_STIFFNESS = MessageKind(
    "unit-stiffness", "note", "A stiffness of 1 is taken to stand for any value, so buckling is not checked."
)
LIFTS_OFF_ALONE = MessageKind(
    "lifts-off-alone", "note", "A load case would tip the structure alone, so only its combinations are checked."
)


@dataclass
class _Findings:
    modes: LowestModes = field(default_factory=dict)
    choices: dict[int, Choice] = field(default_factory=dict)  # where a bar or a support that changes decides the mode
    unchecked: list[int] = field(default_factory=list)  # cases

    def buckles(self, case: int) -> bool:
        return case in self.modes and self.modes[case].factor < 1

    def tips_at_once(self, case: int) -> bool:
        return case in self.choices and self.choices[case].tips_at_once

    def add(self, case: int, analysis: Callable[[int], CaseModes]) -> None:
        try:
            of_case = analysis(case)
        except (AccuracyError, ModelError):
            self.unchecked.append(case)
            return
        if not of_case.modes:
            return
        if case in self.modes and self.modes[case].factor < 0.999 * of_case.modes[0].factor:  # both are upper bounds
            return
        self.modes[case] = of_case.modes[0]
        if of_case.choice:
            self.choices[case] = of_case.choice


def with_buckling_messages(solution: Solution) -> Solution:
    """Each factor that it names is at or above the true one, so it never gives a false alarm."""
    model = solution.system.model
    names = model.loads.names
    is_small = len(solution.system.free) <= SMALL
    found = _findings(solution, is_small)
    messages = Messages([*solution.messages, *_pass_over_restrained(solution, found, is_small)])
    if found.unchecked:
        cases = named_rows("case", names, found.unchecked, 4)
        text = f"the critical load of {cases} could not be checked, though it may be near; `trussfe buckle` says why"
        messages.add(CRITICAL_LOAD_UNCHECKED, text)

    near = [case for case in worst_first(found.modes) if found.modes[case].factor < NEAR]
    near = _pass_over_unweighted(model, found, near, messages)
    if not near:
        return replace(solution, messages=messages)
    falling = [case for case in near if found.modes[case].factor == 0]
    if not falling and is_normalised(solution):
        text = "a stiffness of 1 is taken to stand for any value, so buckling is not checked; `trussfe buckle` does it"
        messages.add(UNIT_STIFFNESS, text)
        return replace(solution, messages=messages)

    if falling:
        messages.extend([falling_warning([names[case] for case in falling], found.choices[falling[0]])])
    standing = near[len(falling) :]
    if standing:
        past = [case for case in standing if found.modes[case].factor < 1]
        first = standing[0]
        text = _text(model, past or standing, found.modes[first], found.choices.get(first), is_exact=is_small)
        messages.add(PAST_CRITICAL_LOAD if past else NEAR_CRITICAL_LOAD, text)
    return replace(
        solution,
        messages=messages,
        critical_factor=found.modes[near[0]].factor,
        critical_case=near[0],
        buckled=tuple(case for case in near if found.modes[case].factor < 1 and not found.modes[case].is_caught),
    )


def _pass_over_unweighted(model: Model, found: _Findings, cases: list[int], messages: Messages) -> list[int]:
    """Returns the cases without those that tip only alone, and adds a note on those.

    The other cases of their combinations, such as the weight, may hold the supports down.
    """
    unweighted = [case for case in cases if found.tips_at_once(case) and model.cases.is_in_a_combination(case)]
    if unweighted:
        text = (
            f"supports lift off under {named_rows('case', model.loads.names, unweighted, 4)} alone, and nothing then "
            "resists a sway; buckling is checked in the combinations"
        )
        messages.add(LIFTS_OFF_ALONE, text)
    return [case for case in cases if case not in unweighted]


def _pass_over_restrained(solution: Solution, found: _Findings, is_small: bool) -> list[Message]:
    """Takes out the modes that a restraint stops, with a note if they matter. A higher mode may then be the lowest."""
    near = [case for case in worst_first(found.modes) if found.modes[case].factor < NEAR]
    stopped = {case: found.modes.pop(case) for case in near if is_stopped(found.modes[case])}
    if not stopped:
        return []

    def free_modes(case: int) -> CaseModes:
        of_case = CriticalLoads(solution).of_case(case, MODES_PAST_RESTRAINTS, below=NEAR)
        return of_case._replace(modes=[mode for mode in of_case.modes if not is_stopped(mode)])

    if is_small:
        for case in list(stopped)[:FEW_CASES]:
            found.add(case, free_modes)
    case, mode = next(iter(stopped.items()))
    return [restraints_note(solution.system.model.loads.names[case], mode)] if mode.factor < 1 else []


def falling_warning(case_names: list[str], choice: Choice) -> Message:
    """For the cases whose critical factor is 0. `choice` is that of the first."""
    first, *others = case_names
    also = like_cases(others)
    text = (
        f"case {first} buckles under any load{also}, so its critical factor is 0: {choice.words}; "
        "add a member or a support that resists this movement"
    )
    return Message(NOTHING_RESISTS, text)


def _text(model: Model, cases: list[int], mode: BucklingMode, choice: Choice | None, is_exact: bool) -> str:
    """`mode` and `choice` are those of the first of the cases."""
    names = model.loads.names
    name = names[cases[0]]
    also = like_cases([names[case] for case in cases[1:]])
    factor = f"{mode.factor:.3g}" if is_exact else f"{mode.factor:.3g} or less"
    buckles = f"it buckles at {factor} times the loads, in {named_rows('member', model.members.ids, mode.members, 4)}"
    if choice and not _has_limit(model, cases[0]):  # the limit's own note says it
        buckles = choice.words if choice.is_limit else f"{buckles}, {choice.words}"
    option = f" --case {shlex.quote(name)}" if len(names) > 1 else ""
    run = f"run `trussfe buckle MODEL{option}`"

    if mode.is_caught:
        return (
            f"in case {name}{also}, without its slack bars {buckles}. It may then lean until one of "
            "those bars is tight again; solve with --second-order to see whether it stands"
        )
    if mode.factor <= 1:
        return (
            f"case {name} is past its critical load{also}, so the structure cannot reach these results: "
            f"{buckles}; {run}"
        )
    is_near = f"case {name} is near its critical load{also}: {buckles}"
    if mode.shape.bowing is not None:  # a bar that bows between its pins magnifies nothing
        return f"{is_near}; {run}"
    if choice and choice.is_limit:
        return f"{is_near}; {run}, or solve with --second-order"
    growth = 1 / (mode.factor - 1)
    return f"{is_near}; the true sway and moments may be {growth:.0%} larger: {run}, or solve with --second-order"


def _has_limit(model: Model, case: int) -> bool:
    limits = [limit for limit in model.limits if limit.of == "critical_factor"]
    return any(limit.cases is None or case in limit.cases for limit in limits)


def _findings(solution: Solution, is_small: bool) -> _Findings:
    """A rough look at all the cases, if there are many or the model is large, and then a close look at the worst."""
    found = _Findings()
    cases = _carried_cases(solution).tolist()
    critical = CriticalLoads(solution)
    try:
        if is_one_sided(solution.system.model):
            _look_at_one_sided(solution, critical, cases, found, is_small)
            return found
        if not is_small:
            return _Findings(rough_modes(solution, np.array(cases)))
        if len(cases) > MOST_CASES:
            rough = rough_modes(solution, np.array(cases))
            cases = worst_first(rough)
            worst = {case: rough[case] for case in cases[:MOST_CASES]}
            if _bars_bow_first(solution, worst):
                return _Findings(worst)
            far = [case for case, mode in worst.items() if mode.factor >= NEAR]
            if far and all_stand(solution, far, NEAR):
                cases = [case for case in worst if case not in far]
            found.modes = {case: rough[case] for case in cases[MOST_CASES:] if rough[case].factor < 1}
        elif len(cases) > FEW_CASES and all_stand(solution, cases, NEAR):
            return found
    except (AccuracyError, ModelError):
        return _Findings(unchecked=cases)
    _look_closely(solution.system.model, critical, cases, found)
    return found


def _look_closely(model: Model, critical: CriticalLoads, cases: list[int], found: _Findings) -> None:
    """Adds to `found` the lowest mode of each of the first `cases`, which are in order from the worst."""
    lowest_mode = partial(critical.of_case, count=1, below=NEAR)
    for case in cases[:MOST_CASES]:
        found.add(case, lowest_mode)
    if not model.limits:
        return
    # A limit may name only a milder case, so go on while they buckle.
    for number in range(MOST_CASES, min(len(cases), MOST_BUCKLED_CASES)):
        if not found.buckles(cases[number - 1]):
            break
        if not found.buckles(cases[number]):
            found.add(cases[number], lowest_mode)


def _bars_bow_first(solution: Solution, modes: LowestModes) -> bool:
    """Whether these are all modes between pins that lie beyond the loads, and one analysis shows none to be lower."""
    if not modes or not all(mode.shape.bowing and 1 <= mode.factor < NEAR for mode in modes.values()):
        return False
    state = FirstOrderState.of(solution, np.array(list(modes)))
    try:
        return max(mode.factor for mode in modes.values()) < factor_without_bowing(solution, state, NEAR)
    except AccuracyError:
        return False


def _look_at_one_sided(
    solution: Solution, critical: CriticalLoads, cases: list[int], found: _Findings, is_small: bool
) -> None:
    """The rough ranking cannot see which bars will go slack. So it goes on until no other case can be much worse."""
    least_possible = 0.0
    if len(cases) > FEW_CASES or not is_small:
        found.modes = rough_modes(solution, np.array(cases))
        cases = [*worst_first(found.modes), *(case for case in cases if case not in found.modes)]
    if len(cases) > FEW_CASES and is_small:
        least_possible = critical.least_possible_factor(np.array(cases))
    if least_possible >= NEAR:
        return
    most = MOST_ONE_SIDED_CASES if is_small else FEW_CASES
    for number, case in enumerate(cases[:most], start=1):
        found.add(case, partial(critical.estimate, below=NEAR, roughly=not is_small))
        lowest = min((mode.factor for mode in found.modes.values()), default=np.inf)
        has_verdict = lowest < 1 or (least_possible >= 1 and lowest < NEAR)
        if number >= FEW_CASES and has_verdict and least_possible >= CLOSE_ENOUGH * lowest > 0:
            return


def _carried_cases(solution: Solution) -> Ints:
    return np.flatnonzero(~np.isnan(solution.force_error))
