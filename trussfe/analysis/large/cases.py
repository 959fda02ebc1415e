"""The solution of every standing case with large displacements."""

from collections.abc import Sequence

import numpy as np

from trussfe.analysis.eigen.checks import require_stiffness
from trussfe.analysis.large.curve import load_curve
from trussfe.analysis.large.equilibrium import Equilibrium, Imbalance
from trussfe.analysis.large.following import NotHeldError, path_of
from trussfe.analysis.large.path import Ending, FollowedPath
from trussfe.analysis.large.readings import StateReader
from trussfe.analysis.large.reasons import failure_reason, not_converged
from trussfe.analysis.naming import named_rows
from trussfe.analysis.nonlinear.reasons import not_carried, refuse_or_note
from trussfe.analysis.nonlinear.rows import NO_FORCE
from trussfe.analysis.stability.verdict import require_stable
from trussfe.analysis.statics.linear import lost_digits
from trussfe.analysis.statics.missing import refuse_moments_on_hinges, refuse_unknown_weights
from trussfe.analysis.statics.solution import Deformed, Solution
from trussfe.analysis.statics.solver import Solver
from trussfe.errors import MechanismError, ModelError
from trussfe.messages import Message, MessageKind, Messages
from trussfe.model import Model
from trussfe.model.prestress import relies_on_tension
from trussfe.progress import stage
from trussfe.system.assembly import System

LARGE_STRAIN = 0.1  # no material of a structure is linear so far, and other measures of strain differ by as much
ROUND_OFF = 1e-12

LARGE_STRAINS = MessageKind(
    "large-strains", "warning", "A member stretches by more than a large-displacement analysis is meant for."
)
CASES_NOT_FOLLOWED = MessageKind(
    "cases-not-followed", "note", "With large displacements, `--case` leaves out the cases that no limit needs."
)
HELD_BY_LOADS = MessageKind(
    "held-by-loads", "note", "A structure with no cable and no prestress is a mechanism until its loads tighten it."
)
STABILITY_NOT_PROVEN = MessageKind(
    "stability-not-proven",
    "warning",
    "Large moments keep their directions in space, so a static analysis cannot prove that the shape is stable.",
)


def require_ready(solver: Solver, is_loose: bool = False) -> Messages:
    """Raises unless the structure stands and has all that this analysis needs. Gives the warnings on its geometry."""
    system = solver.system
    if system.model.type == "beam":
        raise ModelError(
            "a large-displacement analysis cannot be used with a model of type beam, whose nodes cannot move along "
            "it; write `type: frame`, give each node an x and a y, and hold it along x with a pin or a fixed support"
        )
    refuse_unknown_weights(system.model)
    refuse_moments_on_hinges(system)
    warnings = Messages() if is_loose or relies_on_tension(system.model) else Messages(solver.guarded.warnings)
    require_stiffness(system, "a large-displacement analysis")
    return warnings


def is_loose_as_typed(solver: Solver) -> bool:
    """Whether it is a mechanism that has no cable and no prestress. Its loads may still tighten it."""
    if relies_on_tension(solver.system.model) or solver.by_statics:
        return False
    try:
        solver.require_stable()
    except MechanismError:
        return True
    return False


def solve_displaced(solver: Solver, chosen: Sequence[int] = ()) -> Solution:
    """Raises `CollapseError` unless each case that cannot be carried is only a part of some combination.

    If cases are `chosen`, the others have no results, unless a limit needs them.
    """
    system = solver.system
    cases = _cases_to_follow(system.model, chosen)
    is_loose = is_loose_as_typed(solver)
    solution = _unsolved(solver, require_ready(solver, is_loose))
    failures = {}
    is_held = True
    for number, case in enumerate(cases):
        stage("solving each case", number, len(cases))
        try:
            path = path_of(system, case, is_loose=is_loose)
        except NotHeldError as error:
            failures[case] = error.reason
            is_held &= system.model.cases.is_in_a_combination(case) or not error.is_loose
            continue
        if path.ending is Ending.STALLED:
            raise not_converged(path, case)
        if path.ending is Ending.ARRIVED:
            _record(solution, case, path)
        else:
            failures[case] = failure_reason(path)
    if not is_held:
        _require_no_mechanism(system)
    if chosen and not solution.deformed:
        raise not_carried(system, failures)
    if is_loose:
        solution.messages.add(
            HELD_BY_LOADS,
            "as it is typed the structure is a mechanism, and only the tension from its loads holds it; if that is "
            "not meant, `trussfe check --format json` describes how it can move",
        )
    solution.messages.extend(refuse_or_note(system, failures))
    solution.messages.extend(_notes_on_others(system.model, cases))
    solution.messages.extend(lost_digits(system.model.loads.names, np.nan_to_num(solution.error)))
    return solution


def _cases_to_follow(model: Model, chosen: Sequence[int]) -> list[int]:
    if not chosen or model.loads.variable_parts:
        return model.cases.standing()
    needed = set(chosen)
    for limit in model.limits:
        needed.update(model.cases.standing() if limit.cases is None else limit.cases.tolist())
    return sorted(needed)


def _notes_on_others(model: Model, followed: list[int]) -> list[Message]:
    others = [case for case in model.cases.for_envelope() if case not in followed]
    if not others:
        return []
    text = (
        f"this run does not follow {named_rows('case', model.cases.names, others, 3)}; leave out --case to see "
        "whether the structure carries every case"
    )
    return [Message(CASES_NOT_FOLLOWED, text)]


def cautions(path: FollowedPath, name: str) -> list[Message]:
    """On the last point of the path of this case."""
    found = []
    strain = path.last.strain
    if strain > LARGE_STRAIN:
        text = (
            f"in case {name}, a member has a strain of {strain:.0%}, but this analysis is for small strains; "
            "check the units of E, A and the loads"
        )
        found.append(Message(LARGE_STRAINS, text))
    if path.last.factor.negative_pivots:
        text = (
            f"in case {name}, the shape is in equilibrium, but under such large moments of fixed direction its "
            "stability depends on how they are applied; model what applies them, as forces on an arm"
        )
        found.append(Message(STABILITY_NOT_PROVEN, text))
    return found


def _require_no_mechanism(system: System) -> None:
    """Its message tells more than that tension does not hold the structure."""
    from trussfe.analysis.large.start import overlong_bars

    try:
        require_stable(system)
    except MechanismError as error:
        model = system.model
        bars = overlong_bars(system)
        can_move = np.isin(model.nodes.ids, error.diagnosis.moving_nodes)
        bars = bars[can_move[model.members.ends[bars]].any(axis=1)]
        if not len(bars):
            raise
        cause = (
            f"The unstressed length of {named_rows('bar', model.members.ids, bars)} is more than the distance between "
            "the nodes, and the loads settle no stable shape near the typed one. Type the nodes where that length puts "
            "them."
        )
        raise MechanismError(f"{cause}\n{error}", error.diagnosis) from None


def _unsolved(solver: Solver, messages: Messages) -> Solution:
    """With no case carried."""
    system = solver.system
    count = len(system.model.loads.names)
    row_count, column_count = system.B.shape
    return Solution(
        system=system,
        solver=solver,
        movements=np.full((column_count, count), np.nan),
        forces=np.full((row_count, count), np.nan),
        by_statics=False,
        equilibrium=np.full(count, np.nan),
        movement_error=np.full(count, np.nan),
        force_error=np.full(count, np.nan),
        movement_scale=np.zeros(count),
        force_scale=np.zeros(count),
        messages=messages,
        slack=np.zeros((len(system.model.members.ids), count), dtype=bool),
        lifted=np.zeros((len(system.model.supports.node), count), dtype=bool),
    )


def _record(solution: Solution, case: int, path: FollowedPath) -> None:
    assert solution.slack is not None
    assert solution.lifted is not None
    equilibrium = path.equilibrium
    here = _polished(path)
    reader = StateReader(equilibrium, here)
    rods = equilibrium.division.rods
    solution.movements[:, case] = reader.movements()
    solution.forces[:, case] = reader.basic_forces()
    solution.slack[:, case] = reader.slack(NO_FORCE * here.force_size)
    solution.lifted[:, case] = reader.lifted(NO_FORCE * here.force_size)
    solution.deformed[case] = Deformed(
        reactions=reader.reactions(),
        end_forces=reader.end_forces(),
        elongations=reader.elongations(),
        pieces=rods.pieces if rods else None,
        polynomials=reader.polynomials(),
        curve=load_curve(path),
        cables=reader.hanging_cables(),
    )

    solution.equilibrium[case] = here.of_forces
    solution.movement_scale[case] = here.movement_size
    solution.force_scale[case] = here.force_size
    of_movements, of_forces = _iteration_errors(equilibrium, here, path)
    solution.movement_error[case] = of_movements + reader.line_error() + ROUND_OFF
    solution.force_error[case] = of_forces + reader.line_error() + ROUND_OFF

    told = {message.kind for message in solution.messages}
    name = solution.system.model.loads.names[case]
    solution.messages.extend(message for message in cautions(path, name) if message.kind not in told)


def _polished(path: FollowedPath) -> Imbalance:
    """One more correction, which costs no factor, leaves only round-off."""
    equilibrium = path.equilibrium
    correction, _ = equilibrium.moves(path.last.here, path.last.factor)
    polished = equilibrium.imbalance(equilibrium.moved(path.last.here, correction))
    return min(polished, path.last.here, key=lambda here: max(here.of_forces, here.of_gaps))


def _iteration_errors(equilibrium: Equilibrium, here: Imbalance, path: FollowedPath) -> tuple[float, float]:
    """Of the movements and of the forces: twice what the next correction would change."""
    correction, _ = equilibrium.moves(here, path.last.factor)
    moved = np.abs(correction.movements * equilibrium.lever_arms).max()
    changed = equilibrium.force_size(equilibrium.effects_of(here, correction))
    return 2 * moved / here.movement_size, 2 * changed / here.force_size
