"""In words: why a case cannot be carried, or why its displacements are not certain."""

import numpy as np

from trussfe.analysis.nonlinear.newton import Runaway
from trussfe.analysis.nonlinear.rows import Rows
from trussfe.analysis.stability.verdict import check_system
from trussfe.errors import AccuracyError, CollapseError, named
from trussfe.messages import Message, MessageKind
from trussfe.model import Bools, Floats
from trussfe.numerics.arrays import norms
from trussfe.system.assembly import System

CASE_NOT_CARRIED = MessageKind(
    "case-not-carried", "note", "A load case cannot be carried alone, so it counts only in its combinations."
)
FREE_PLAY = MessageKind(
    "free-play",
    "warning",
    "Slack bars or lifted supports let the structure move a little, so its displacements are not unique.",
)


def what_moves(rows: Rows, movement: Floats, slack: Bools) -> str:
    """Such as `with bar AC slack, nodes B and C can move freely`."""
    system, model = rows.system, rows.system.model
    strains = rows.B.times(movement[:, None])[:, 0] / rows.sizes
    opening = slack & (np.abs(strains) > 1e-6 * np.abs(strains[slack]).max(initial=0))
    bars = system.geometry.bars[opening[: len(system.geometry.bars)]]
    lifted = model.supports.node[rows.lifting[opening[rows.of_supports]]]
    causes = [f"{named('bar', [model.members.ids[bar] for bar in bars])} slack"] * bool(len(bars))
    causes += [f"{named('node', [model.nodes.ids[node] for node in lifted])} lifted off"] * bool(len(lifted))
    travel = norms(movement.reshape(system.shape)[:, : system.translations])
    moving = named("node", [model.nodes.ids[node] for node in np.flatnonzero(travel > 1e-6 * travel.max())])
    if not len(bars) and set(lifted) == set(np.flatnonzero(travel > 1e-6 * travel.max())):
        return f"{moving} can lift off and move freely"
    return f"with {' and '.join(causes)}, {moving} can move freely"


def runaway_reason(rows: Rows, failure: Runaway) -> str:
    assert failure.movement is not None
    return f"{what_moves(rows, failure.movement, failure.slack)}; add a member or a support that resists this movement"


def unsettled(case: str) -> AccuracyError:
    return AccuracyError(
        f"in case {case}, the search for the slack bars and lifted supports does not settle; "
        "look for members that are far stiffer or shorter than the rest"
    )


def refuse_or_note(system: System, failures: dict[int, str]) -> list[Message]:
    """Raises `CollapseError`, unless each case that cannot be carried is only a part of some combination."""
    loads = system.model.loads
    if fatal := [case for case in failures if case >= len(loads.cases) or not loads.factors[:, case].any()]:
        lines = [f"Case {loads.names[case]} cannot be carried: {failures[case]}." for case in fatal[:5]]
        lines += [f"Nor can {named('case', [loads.names[case] for case in fatal[5:]])}."] * (len(fatal) > 5)
        raise CollapseError("\n".join(lines), check_system(system))
    return [
        Message(
            CASE_NOT_CARRIED,
            f"case {loads.names[case]} has no results, since it cannot be carried alone ({reason.partition(';')[0]}); "
            "it counts only in its combinations",
        )
        for case, reason in failures.items()
    ]


def buckling_reason(factor: float, members: list[str], reached: float) -> str:
    """`factor` is the case's critical load factor, and `reached` the share of its loads that it was seen to carry."""
    if factor > 1:
        when = f"at about {reached:.2f} times these loads" if reached else "under these loads"
        linear = f", though the critical factor of its first-order forces is {factor:.3g}" * bool(members)
        return (
            f"its axial forces grow as it deflects, and it buckles {when}{linear}; make it stiffer, or lower the loads"
        )
    return (
        f"it buckles at {factor:.3g} times these loads, in {named('member', members, 4)}; make it stiffer, or lower "
        "the loads. `trussfe buckle` shows how it buckles"
    )


def play_warning(cases: list[str], first: str) -> Message:
    """`first` says what moves in the first of the cases."""
    also = f". There is free play in {named('case', cases[1:])} too" * (len(cases) > 1)
    return Message(
        FREE_PLAY,
        f"case {cases[0]} leaves free play: {first} over a short distance. The forces are right, but the "
        "displacements show only one of the positions that it can take. Pretension (`too_short`) takes up the play "
        f"of bars{also}",
    )
