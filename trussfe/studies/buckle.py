"""The critical load factors of a model's cases."""

from collections.abc import Sequence

import numpy as np

from trussfe.analysis.critical.factors import CaseModes, CriticalLoads, NotCarried
from trussfe.analysis.eigen.modes import doubts, require_count, require_stiffness
from trussfe.analysis.nonlinear.reasons import refuse_or_note
from trussfe.analysis.statics.linear import solve_cases
from trussfe.analysis.statics.solver import Solver
from trussfe.errors import counted, named
from trussfe.messages import Message, MessageKind, Messages
from trussfe.model import Ints
from trussfe.numerics.factor import Factoriser
from trussfe.progress import stage
from trussfe.results.modes import Buckling
from trussfe.system.continuous.axial import bar_euler_loads

FEW_BUCKLING_MODES = MessageKind("few-buckling-modes", "note", "A case has fewer buckling modes than were asked for.")
MODE_TIGHTENS_BAR = MessageKind(
    "mode-tightens-bar",
    "note",
    "The first buckling mode makes a slack bar tight again, so the structure may carry more.",
)
BAR_BUCKLING_LEFT_OUT = MessageKind(
    "bar-buckling-left-out",
    "warning",
    "A bar in compression has no I, so the factors leave out its buckling between the pins.",
)


def buckling(solver: Solver, cases: Sequence[int], count: int) -> Buckling:
    system, names = solver.system, solver.system.model.loads.names
    require_count(count)
    solver.factoriser = solver.factoriser or Factoriser()
    _ = solver.guarded  # a mechanism is the first thing to say
    require_stiffness(solver, "a buckling analysis")
    solution = solve_cases(solver)
    critical, failures = CriticalLoads(solution), {}
    by_case: dict[str, CaseModes | None] = {}
    for number, case in enumerate(cases):
        stage("finding each case's modes", number, len(cases))
        try:
            by_case[names[case]] = critical.of_case(case, count)
        except NotCarried as failure:
            by_case[names[case]], failures[case] = None, str(failure)
    messages = Messages([*solution.messages, *refuse_or_note(system, failures)])
    found = {name: each for name, each in by_case.items() if each}
    if few := [name for name, each in found.items() if 0 < len(each.modes) < count]:
        messages.add(
            FEW_BUCKLING_MODES, f"the model has fewer than {counted(count, 'buckling mode')} in {named('case', few)}"
        )
    if caught := [name for name, each in found.items() if each.modes and each.modes[0].is_caught]:
        messages.add(
            MODE_TIGHTENS_BAR,
            f"in {named('case', caught)}, the first mode makes a slack bar tight again, so the structure may carry "
            "more than its factor says; `trussfe solve --second-order` shows whether it stands",
        )
    errors = np.array([mode.error for each in found.values() for mode in each.modes])
    messages.extend(doubts(errors, "the factors"))
    messages.extend(_unchecked_bars(solver, list(found.values())))
    return Buckling(system, messages, by_case)


def _unchecked_bars(solver: Solver, found: list[CaseModes]) -> list[Message]:
    """A bar usually buckles between its pins long before its joints give way, so a factor without that misleads."""
    system, members = solver.system, solver.system.model.members
    bars = system.geometry.bars
    unknown = np.isnan(bar_euler_loads(system)).all(axis=0) & np.isfinite(members.EA[bars])
    compressed: Ints = np.unique(np.concatenate([bars[:0], *(each.compressed for each in found)]))
    if not len(unchecked := np.intersect1d(bars[unknown], compressed)):
        return []
    return [
        Message(
            BAR_BUCKLING_LEFT_OUT,
            f"these factors leave out the buckling of "
            f"{named('bar', [members.ids[bar] for bar in unchecked], 6)} between the pins, which may come first; "
            "give every bar in compression a `section`, or an I",
            members.places[int(unchecked[0])],
        )
    ]
