"""In words: the bars and supports that decide a critical factor by going slack, or by taking hold."""

from typing import NamedTuple

from trussfe.analysis.naming import named_rows
from trussfe.analysis.nonlinear.rows import OneSidedRows
from trussfe.model import Bools

MOST_NAMED = 4


class Choice(NamedTuple):
    """How the first mode differs from the case at rest, where that decides its factor."""

    words: str  # a whole clause if it `is_limit`, and else one that begins with `if`
    is_limit: bool  # the factor is that at which a rod or a support gives way, and is no eigenvalue
    tips_at_once: bool = False  # the least sway lifts a support, and nothing then resists it


def describe_change(rows: OneSidedRows, tightened: Bools, slackened: Bools) -> Choice:
    states = [*_named(rows, slackened, "slack", "lifted off"), *_named(rows, tightened, "tight", "resting")]
    return Choice(f"if it sways the worst way ({'; '.join(states)})", is_limit=False)


def describe_giving_way(rows: OneSidedRows, slackened: Bools, factor: float) -> Choice:
    states = " and ".join(_named(rows, slackened, "slack", "lifted off"))
    return Choice(f"at {factor:.3g} times the loads its sway leaves {states}, and it then gives way", is_limit=True)


def describe_fall(rows: OneSidedRows, slackened: Bools, factor: float) -> Choice:
    """`factor` is 0 if nothing holds the `slackened` rows tight."""
    if factor:
        return describe_giving_way(rows, slackened, factor)
    states = " and ".join(_named(rows, slackened, "slack", "lifted off"))
    lifts = bool(slackened[rows.of_supports].any())
    return Choice(f"the least sway leaves {states}, and nothing then resists it", is_limit=True, tips_at_once=lifts)


def _named(rows: OneSidedRows, chosen: Bools, of_bars: str, of_supports: str) -> list[str]:
    """Such as `bar AC slack` and `node B lifted off`."""
    model = rows.system.model
    bars = rows.system.geometry.bars[chosen[rows.of_bars]]
    nodes = model.supports.node[rows.lifting[chosen[rows.of_supports]]]
    parts = []
    if len(bars):
        parts.append(f"{named_rows('bar', model.members.ids, bars, MOST_NAMED)} {of_bars}")
    if len(nodes):
        parts.append(f"{named_rows('node', model.nodes.ids, nodes, MOST_NAMED)} {of_supports}")
    return parts
