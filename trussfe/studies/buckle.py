"""The critical load factors of a model's cases."""

from collections.abc import Mapping, Sequence

import numpy as np

from trussfe.analysis.critical.factors import CaseIsMechanism, CaseModes, CriticalLoads
from trussfe.analysis.critical.guard import falling_warning
from trussfe.analysis.critical.restraints import is_stopped, restraints_note
from trussfe.analysis.eigen.checks import accuracy_warnings, require_count, require_stiffness
from trussfe.analysis.lowest_factor import modes_that_may_govern
from trussfe.analysis.naming import named_rows
from trussfe.analysis.nonlinear.reasons import refuse_or_note
from trussfe.analysis.statics.linear import solve_cases
from trussfe.analysis.statics.solution import Solution, is_one_sided
from trussfe.analysis.statics.solver import Solver
from trussfe.analysis.stretch.slopes import Loading
from trussfe.analysis.stretch.snap import snap_warnings, snaps_before_buckling
from trussfe.errors import ModelError, counted, named
from trussfe.messages import Message, MessageKind, Messages
from trussfe.model.features import (
    CABLES,
    EARTHQUAKES,
    FOUNDATIONS,
    LARGE_DISPLACEMENT,
    LIFTING_SUPPORTS,
    LINEAR_STATICS,
    MOVING_LOADS,
    ONE_SIDED_BARS,
    PRESTRESSED_BARS,
    SECOND_ORDER,
    Capability,
)
from trussfe.numerics.factor import Factoriser
from trussfe.progress import stage
from trussfe.results.modes import Buckling
from trussfe.results.response import Response
from trussfe.studies.tipping import tipping_warnings
from trussfe.system.assembly import System
from trussfe.system.continuous.axial import bar_euler_loads

BUCKLING_ANALYSIS = Capability(
    "a buckling analysis",
    supports=(
        *LINEAR_STATICS,
        ONE_SIDED_BARS,
        LIFTING_SUPPORTS,
        FOUNDATIONS,
        LARGE_DISPLACEMENT,
        CABLES,
        PRESTRESSED_BARS,
    ),
    leaves_out={
        SECOND_ORDER: "The factors are for the axial forces of a first-order analysis.",
        MOVING_LOADS: "A moving case gets no factor, so name the other cases with `--case`.",
        EARTHQUAKES: "A seismic case gets no factor, so name the other cases with `--case`.",
    },
)

FEW_CASES = 2  # for so few, a look at all together saves nothing

FEW_BUCKLING_MODES = MessageKind("few-buckling-modes", "note", "A case has fewer buckling modes than were asked for.")
MODE_TIGHTENS_BAR = MessageKind(
    "mode-tightens-bar",
    "note",
    "The first buckling mode makes a slack bar tight again, so the structure may carry more.",
)
MODE_DECIDES_BARS = MessageKind(
    "mode-decides-bars", "note", "A critical factor depends on bars or supports that change as the structure sways."
)
BAR_BUCKLING_LEFT_OUT = MessageKind(
    "bar-buckling-left-out",
    "warning",
    "A bar in compression has no I, so the factors leave out its buckling between the pins.",
)


def buckling(solver: Solver, cases: Sequence[int], count: int, warns_of_tipping: bool = False) -> Buckling:
    """The lowest `count` modes of each of these standing cases. `solve` has a warning of its own for beams that tip."""
    system = solver.system
    BUCKLING_ANALYSIS.require(system.model)
    require_count(count)
    if system.model.large_displacement:
        from trussfe.studies.critical_points import critical_points

        found = critical_points(solver, cases)
        found.messages.extend(_unchecked_bars(system, {name: modes for name, modes in found.by_case.items() if modes}))
        return found
    solution = _first_order(solver)

    critical = CriticalLoads(solution)
    by_case: dict[int, CaseModes | None] = {}
    failures: dict[int, str] = {}
    for number, case in enumerate(cases):
        stage("finding each case's modes", number, len(cases))
        try:
            by_case[case] = critical.of_case(case, count)
        except CaseIsMechanism as failure:
            by_case[case] = None
            failures[case] = str(failure)
    return _with_messages(solution, by_case, failures, count, warns_of_tipping)


def governing_buckling(solver: Solver, cases: list[int]) -> Buckling:
    """As `buckling` for one mode, but a case may have none if it is proven not to have the lowest factor."""
    model = solver.system.model
    if model.large_displacement or is_one_sided(model) or len(cases) <= FEW_CASES:
        return buckling(solver, cases, 1)
    BUCKLING_ANALYSIS.require(model)
    solution = _first_order(solver)
    stage("finding the lowest critical factor")
    return _with_messages(solution, modes_that_may_govern(solution, cases), failures={}, count=1)


def _first_order(solver: Solver) -> Solution:
    system = solver.system
    place = PRESTRESSED_BARS.find(system.model)
    if place is not None:
        raise ModelError(
            f"{place}: linear buckling would multiply `pretension` and `unstressed_length` along with the loads; "
            "use `analysis: large-displacement`, which keeps them as they are"
        )
    solver.factoriser = solver.factoriser or Factoriser()
    solver.require_stable()  # a mechanism is the first thing to say
    require_stiffness(system, BUCKLING_ANALYSIS.name)
    return solve_cases(solver)


def _with_messages(
    solution: Solution,
    by_case: Mapping[int, CaseModes | None],
    failures: dict[int, str],
    count: int,
    warns_of_tipping: bool = False,
) -> Buckling:
    """`failures` says why the cases that have None are mechanisms."""
    system = solution.system
    names = system.model.loads.names
    carried = {names[case]: found for case, found in by_case.items() if found}
    loadings = [
        Loading(case, found.slack, found.lifted, found.modes[0].factor)
        for case, found in by_case.items()
        if found and found.modes
    ]

    messages = Messages(solution.messages)
    messages.extend(refuse_or_note(system, failures))
    messages.extend(_notes_on_modes(carried, count))
    messages.extend(_messages_on_what_acts(carried))
    messages.extend(_doubtful_factors(carried))
    messages.extend(_unchecked_bars(system, carried))
    messages.extend(_notes_on_restraints(carried))
    snaps = snaps_before_buckling(solution, loadings)
    messages.extend(snap_warnings(system.model, snaps, loadings))
    if warns_of_tipping and system.model.members.shapes and carried:
        messages.extend(tipping_warnings(Response(solution), [case for case in by_case if case not in failures]))
    if system.connectors:
        from trussfe.analysis.spring_couples import spring_couple_warnings

        messages.extend(spring_couple_warnings(solution, system.connectors))
    by_name = {names[case]: found for case, found in by_case.items()}
    return Buckling(system, messages, by_name, {names[snap.case]: snap.factor for snap in snaps})


def _notes_on_restraints(carried: dict[str, CaseModes]) -> list[Message]:
    lowest = [(name, found.modes[0]) for name, found in carried.items() if found.modes]
    if not lowest:
        return []
    name, mode = min(lowest, key=lambda pair: pair[1].factor)
    return [restraints_note(name, mode)] if is_stopped(mode) else []


def _notes_on_modes(carried: dict[str, CaseModes], count: int) -> list[Message]:
    modes_by_case = {name: found.modes for name, found in carried.items() if found.modes}
    notes = []
    with_few = [name for name, modes in modes_by_case.items() if len(modes) < count and not carried[name].ends_early]
    if with_few:
        text = f"the model has fewer than {counted(count, 'buckling mode')} in {named('case', with_few)}"
        notes.append(Message(FEW_BUCKLING_MODES, text))
    caught = [name for name, modes in modes_by_case.items() if modes[0].is_caught]
    if caught:
        text = (
            f"in {named('case', caught)}, the first mode makes a slack bar tight again, so the structure may carry "
            "more than its factor says; `trussfe solve --second-order` shows whether it stands"
        )
        notes.append(Message(MODE_TIGHTENS_BAR, text))
    return notes


def _messages_on_what_acts(carried: dict[str, CaseModes]) -> list[Message]:
    """A warning for the cases that nothing holds up. One note for the others, which describes the worst."""
    choices = {name: found.choice for name, found in carried.items() if found.choice and found.modes}
    worst_first = sorted(choices, key=lambda name: carried[name].modes[0].factor)
    falling = [name for name in worst_first if carried[name].modes[0].factor == 0]
    standing = worst_first[len(falling) :]
    messages = []
    if falling:
        messages.append(falling_warning(falling, choices[falling[0]]))
    if standing:
        choice = choices[standing[0]]
        factor = carried[standing[0]].modes[0].factor
        buckles = "" if choice.is_limit else f"it buckles at {factor:.3g} times the loads "
        text = f"in case {standing[0]}, {buckles}{choice.words}"
        if len(standing) > 1:
            text += f". Such a change decides {named('case', standing[1:], 3)} too"
        messages.append(Message(MODE_DECIDES_BARS, text))
    return messages


def _doubtful_factors(carried: dict[str, CaseModes]) -> list[Message]:
    """Of the case with the largest error."""
    errors = {name: [mode.error for mode in found.modes] for name, found in carried.items() if not found.ends_early}
    if not errors:
        return []
    worst = max(errors, key=lambda name: np.nan_to_num(errors[name], nan=np.inf).max(initial=0))
    return accuracy_warnings(errors[worst], f"the factors of case {worst}")


def _unchecked_bars(system: System, carried: dict[str, CaseModes]) -> list[Message]:
    """A bar usually buckles between its pins long before its joints give way, so a factor without that misleads."""
    members = system.model.members
    bars = system.geometry.bars
    is_compressed = np.zeros(len(members.ids), dtype=bool)
    for found in carried.values():
        is_compressed[found.compressed] = True
    has_no_euler_load = np.isnan(bar_euler_loads(system)).all(axis=0)
    is_elastic = np.isfinite(members.EA[bars])
    unchecked = bars[is_compressed[bars] & has_no_euler_load & is_elastic].tolist()
    if not unchecked:
        return []
    text = (
        f"these factors leave out the buckling of {named_rows('bar', members.ids, unchecked, 6)} between the pins, "
        "which may come first; give every bar in compression a `section`, or an I"
    )
    return [Message(BAR_BUCKLING_LEFT_OUT, text, members.places[unchecked[0]])]
