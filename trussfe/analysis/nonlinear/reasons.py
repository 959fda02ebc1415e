"""In words: why a case cannot be carried, or why its displacements are not certain."""

from typing import NamedTuple

import numpy as np

from trussfe.analysis.naming import named_rows
from trussfe.analysis.nonlinear.failures import Runaway
from trussfe.analysis.nonlinear.rows import SignedRows
from trussfe.analysis.statics.solution import Solution
from trussfe.errors import AccuracyError, CollapseError
from trussfe.messages import Message, MessageKind
from trussfe.model import Bools, Floats
from trussfe.numerics.arrays import norms
from trussfe.system.assembly import System

MOST_EXPLAINED = 5  # of the cases that cannot be carried

CASE_NOT_CARRIED = MessageKind(
    "case-not-carried", "note", "A load case cannot be carried alone, so it counts only in its combinations."
)
FREE_PLAY = MessageKind(
    "free-play",
    "warning",
    "Slack bars or lifted supports let the structure move a little, so its displacements are not unique.",
)
SLIGHT_PLAY = MessageKind(
    "slight-play", "note", "There is free play, but it is small beside the structure and beside its displacements."
)

NO_PLAY = 0.01  # of its own case's largest movement: less is lost in any drawing, and in any limit's margin
SLIGHT_BESIDE_MOVEMENTS = 0.5  # of the largest of all cases
SLIGHT_BESIDE_MEMBERS = 1e-3  # of their mean length: no structure is built more truly than this


class FoundPlay(NamedTuple):
    what_moves: str
    distance: float


def what_moves(rows: SignedRows, movement: Floats, slack: Bools) -> str:
    """Such as `with bar AC slack, nodes B and C can move freely`."""
    system = rows.system
    model = system.model
    strains = np.abs(rows.B.times(movement[:, None])[:, 0] / rows.sizes)
    opens = slack & (strains > 1e-6 * strains[slack].max(initial=0))
    slack_bars = system.geometry.bars[opens[rows.of_bars]]
    lifted_nodes = model.supports.node[rows.lifting[opens[rows.of_supports]]]
    travel = norms(movement.reshape(system.shape)[:, : system.translations])
    moving_nodes = np.flatnonzero(travel > 1e-6 * travel.max())

    moving = named_rows("node", model.nodes.ids, moving_nodes)
    if not len(slack_bars) and set(lifted_nodes) == set(moving_nodes):
        return f"{moving} can lift off and move freely"
    causes = []
    if len(slack_bars):
        causes.append(f"{named_rows('bar', model.members.ids, slack_bars)} slack")
    if len(lifted_nodes):
        causes.append(f"{named_rows('node', model.nodes.ids, lifted_nodes)} lifted off")
    return f"with {' and '.join(causes)}, {moving} can move freely"


def runaway_reason(rows: SignedRows, failure: Runaway) -> str:
    return f"{what_moves(rows, failure.movement, failure.slack)}; add a member or a support that resists this movement"


def unsettled(case_name: str) -> AccuracyError:
    return AccuracyError(
        f"in case {case_name}, the search for the slack bars and lifted supports does not settle; "
        "look for members that are far stiffer or shorter than the rest"
    )


def not_carried(system: System, reasons: dict[int, str]) -> CollapseError:
    """`reasons` are by case."""
    from trussfe.analysis.stability.verdict import diagnose  # a run that succeeds starts sooner without it

    names = system.model.loads.names
    cases = list(reasons)
    lines = [f"Case {names[case]} cannot be carried: {reasons[case]}." for case in cases[:MOST_EXPLAINED]]
    if len(cases) > MOST_EXPLAINED:
        lines.append(f"Nor can {named_rows('case', names, cases[MOST_EXPLAINED:])}.")
    return CollapseError("\n".join(lines), diagnose(system), [names[case] for case in cases])


def refuse_or_note(system: System, reasons: dict[int, str]) -> list[Message]:
    """A note on each case that cannot be carried. Raises `CollapseError` unless each is a part of a combination."""
    names = system.model.loads.names
    fatal = {case: reason for case, reason in reasons.items() if not system.model.cases.is_in_a_combination(case)}
    if fatal:
        raise not_carried(system, fatal)

    notes = []
    for case, reason in reasons.items():
        cause, _, _remedy = reason.partition(";")
        text = (
            f"case {names[case]} has no results, since it cannot be carried alone ({cause}); "
            "it counts only in its combinations"
        )
        notes.append(Message(CASE_NOT_CARRIED, text))
    return notes


def free_play_messages(solution: Solution, plays: dict[int, FoundPlay]) -> list[Message]:
    """One message for all the cases whose play matters, or none. The first is described, and the others are named."""
    cases = [case for case, play in plays.items() if play.distance > NO_PLAY * solution.movement_scale[case]]
    if not cases:
        return []
    first, *others = cases
    names = solution.system.model.loads.names
    beside_movements = SLIGHT_BESIDE_MOVEMENTS * solution.movement_scale.max()
    beside_members = SLIGHT_BESIDE_MEMBERS * solution.system.geometry.lengths_between_nodes.mean()
    if max(plays[case].distance for case in cases) < min(beside_movements, beside_members):
        text = (
            f"there is slight free play in {named_rows('case', names, cases, 3)}, where bars are slack or supports "
            "have lifted. The forces are right, and the displacements show one of the possible positions"
        )
        return [Message(SLIGHT_PLAY, text)]

    text = (
        f"case {names[first]} leaves free play: {plays[first].what_moves} over a short distance. The forces are "
        "right, but the displacements show only one of the positions that it can take. Pretension (`too_short`) "
        "takes up the play of bars"
    )
    if others:
        text += f". There is free play in {named_rows('case', names, others)} too"
    return [Message(FREE_PLAY, text)]
