"""In words: why a case cannot be carried, or why its displacements are not certain."""

import numpy as np

from trussfe.analysis.eigen.buckling import BucklingMode
from trussfe.analysis.naming import named_rows
from trussfe.analysis.nonlinear.failures import Runaway
from trussfe.analysis.nonlinear.rows import SignedRows
from trussfe.analysis.stability.verdict import diagnose
from trussfe.errors import AccuracyError, CollapseError
from trussfe.messages import Message, MessageKind
from trussfe.model import Bools, Floats, Model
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


def buckling_reason(model: Model, mode: BucklingMode | None, share_carried: float) -> str:
    """`mode` is the lowest under the case's first-order forces. It was seen to carry `share_carried` of its loads."""
    if mode is not None and mode.factor <= 1:
        members = named_rows("member", model.members.ids, mode.members, 4)
        return (
            f"it buckles at {mode.factor:.3g} times these loads, in {members}; make it stiffer, or lower "
            "the loads. `trussfe buckle` shows how it buckles"
        )
    when = f"at about {share_carried:.2f} times these loads" if share_carried else "under these loads"
    reason = f"its axial forces grow as it deflects, and it buckles {when}"
    if mode is not None:
        reason += f", though the critical factor of its first-order forces is {mode.factor:.3g}"
    return f"{reason}; make it stiffer, or lower the loads"


def unsettled(case_name: str) -> AccuracyError:
    return AccuracyError(
        f"in case {case_name}, the search for the slack bars and lifted supports does not settle; "
        "look for members that are far stiffer or shorter than the rest"
    )


def refuse_or_note(system: System, reasons: dict[int, str]) -> list[Message]:
    """A note on each case that cannot be carried. Raises `CollapseError` unless each is a part of a combination."""
    names = system.model.loads.names
    fatal = [case for case in reasons if not _is_part_of_combination(system.model, case)]
    if fatal:
        lines = [f"Case {names[case]} cannot be carried: {reasons[case]}." for case in fatal[:MOST_EXPLAINED]]
        if len(fatal) > MOST_EXPLAINED:
            lines.append(f"Nor can {named_rows('case', names, fatal[MOST_EXPLAINED:])}.")
        raise CollapseError("\n".join(lines), diagnose(system))

    notes = []
    for case, reason in reasons.items():
        cause, _, _remedy = reason.partition(";")
        text = (
            f"case {names[case]} has no results, since it cannot be carried alone ({cause}); "
            "it counts only in its combinations"
        )
        notes.append(Message(CASE_NOT_CARRIED, text))
    return notes


def _is_part_of_combination(model: Model, case: int) -> bool:
    cases = model.cases
    if cases[case].combines:
        return False
    return any(cases[combination].factors[case] for combination in cases.standing(cases.combinations()))


def free_play_warning(model: Model, plays: dict[int, str]) -> Message:
    """`plays` says what moves in each case that leaves free play. The first is described, and the others are named."""
    first, *others = plays
    names = model.loads.names
    text = (
        f"case {names[first]} leaves free play: {plays[first]} over a short distance. The forces are right, but the "
        "displacements show only one of the positions that it can take. Pretension (`too_short`) takes up the play "
        "of bars"
    )
    if others:
        text += f". There is free play in {named_rows('case', names, others)} too"
    return Message(FREE_PLAY, text)
