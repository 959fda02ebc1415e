"""`buckle` with large displacements: the factor at the first limit point or bifurcation of each case."""

from collections.abc import Sequence

import numpy as np

from trussfe.analysis.critical.factors import CaseModes
from trussfe.analysis.large.cases import cautions, is_loose_as_typed, require_ready
from trussfe.analysis.large.critical import first_mode
from trussfe.analysis.large.following import path_of
from trussfe.analysis.large.path import Ending, FollowedPath
from trussfe.analysis.large.reasons import NO_SHARE, critical_words, failure_reason, not_converged
from trussfe.analysis.nonlinear.reasons import refuse_or_note
from trussfe.analysis.static import LARGE_DISPLACEMENT_ANALYSIS
from trussfe.analysis.statics.solver import Solver
from trussfe.messages import Message, MessageKind
from trussfe.progress import stage
from trussfe.results.modes import Buckling

MOST_DESCRIBED = 5  # cases

FIRST_CRITICAL_POINT = MessageKind(
    "first-critical-point",
    "note",
    "With large displacements, a case has one factor: where its path stops being stable.",
)
NO_CRITICAL_POINT = MessageKind(
    "no-critical-point", "note", "With large displacements, a case stays stable as far as its path was followed."
)


def critical_points(solver: Solver, cases: Sequence[int]) -> Buckling:
    """Of these standing cases."""
    system = solver.system
    names = system.model.loads.names
    LARGE_DISPLACEMENT_ANALYSIS.require(system.model)
    is_loose = is_loose_as_typed(solver)
    messages = require_ready(solver, is_loose)
    by_case: dict[str, CaseModes | None] = {}
    failures = {}
    for number, case in enumerate(cases):
        stage("following each case", number, len(cases))
        path = path_of(system, case, target=np.inf, is_loose=is_loose)
        if path.ending is Ending.STALLED:
            raise not_converged(path, case)
        if path.ending is Ending.GIVES_WAY and path.last.share < NO_SHARE:
            by_case[names[case]] = None
            failures[case] = failure_reason(path)
            continue
        by_case[names[case]] = first_mode(path)
        if number < MOST_DESCRIBED:
            messages.extend(_described(path, names[case]))
    messages.extend(refuse_or_note(system, failures))
    return Buckling(system, messages, by_case)


def _described(path: FollowedPath, name: str) -> list[Message]:
    factor = f"{path.last.share:.4g} times its loads"
    if path.ending is Ending.OUT_OF_RANGE:
        text = f"case {name} has no limit point or bifurcation up to {factor}, and was followed no further"
        return [Message(NO_CRITICAL_POINT, text)]
    text = f"in case {name}, {critical_words(path, f'at {factor}')}; the path is not followed beyond that"
    return [Message(FIRST_CRITICAL_POINT, text), *cautions(path, name)]
