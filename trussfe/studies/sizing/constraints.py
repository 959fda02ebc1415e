"""The limits as the optimisers see them: a row for each bound at each node or member in each case.

The worst of several cases has corners, where an optimiser stalls; each case alone is smooth.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from trussfe.model import Bools, Bound, Floats, Ints, Limit
from trussfe.model.units import RESULT_KINDS
from trussfe.numerics.piecewise import Extremes
from trussfe.results.response import Response
from trussfe.studies.limits.check import check_limits
from trussfe.studies.limits.source import Source
from trussfe.studies.limits.sources import sources_of

# A result that must stay large is turned over, so that it grows with the flexibility, as a deflection does.
POWERS = {"critical_factor": -1, "frequency": -2}


class Block(NamedTuple):
    """The rows for one bound of one limit on one source, case by case. Each is met if `use` is at most `room`."""

    limit: int
    of: str
    subject: str
    items: Ints
    cases: Ints
    scale: Floats  # (items,): what a value is multiplied by, to give its use
    room: Floats  # (items,): 1 for a bound that limits a size, -1 for one that demands a size, and 0 for a bound of 0
    use: Floats  # (cases, items)


class NotCarried(Exception):
    """No case of some limit can be carried."""


class _Found(NamedTuple):
    source: Source
    lows: Floats  # (cases, items)
    highs: Floats


class Constraints:
    def __init__(self, limits: Sequence[Limit]) -> None:
        self.limits = limits
        self._blanks: dict[tuple[int, int], list[tuple[Ints, Block]]] = {}  # by limit and source: all but the uses

    def blocks(self, results: Response, numbers: Sequence[int] | None = None) -> list[Block]:
        """Of all the limits, or of those with these numbers."""
        carried, shared, blocks = carried_cases(results), dict[object, list[_Found]](), []
        for number in range(len(self.limits)) if numbers is None else numbers:
            limit = self.limits[number]
            cases = np.arange(len(carried)) if limit.cases is None else limit.cases
            if not carried[cases].any():
                raise NotCarried
            if not RESULT_KINDS[limit.of].by_case:
                cases = np.array([results.carried.argmax()])
            # Models often have a limit on stress for each group, and one look at all the members serves them all.
            is_shared = RESULT_KINDS[limit.of].limit == "members"
            if (key := (limit.of, cases.tobytes()) if is_shared else number) not in shared:
                sources = sources_of(results, replace(limit, members=None) if is_shared else limit)
                shared[key] = [_values(results, source, cases, carried) for source in sources]
            for place, found in enumerate(shared[key]):
                if (number, place) not in self._blanks:
                    own = limit.members if is_shared else None
                    self._blanks[number, place] = list(_blanks(number, limit, found, cases, own))
                blocks += [_filled(blank, items, found, results) for items, blank in self._blanks[number, place]]
        return blocks


def _blanks(number: int, limit: Limit, found: _Found, cases: Ints, own: Ints | None) -> Iterator[tuple[Ints, Block]]:
    """For each bound, which of the source's items it is on, and its block. The first values scale a bound of zero."""
    source = found.source
    items = np.arange(len(source.items)) if own is None else np.flatnonzero(np.isin(source.items, own))
    typical = np.nan_to_num(np.fmax(-found.lows, found.highs)[:, items], posinf=0).max(initial=0) or 1.0
    for sign, bounds in _sides(limit, source) if len(items) else ():
        scale, room = sign / np.where(bounds == 0, typical, np.abs(bounds))[items], sign * np.sign(bounds[items])
        yield items, Block(number, limit.of, source.subject, source.items[items], cases, scale, room, np.zeros(0))


def _filled(blank: Block, items: Ints, found: _Found, results: Response) -> Block:
    use, room = (found.highs if blank.scale[0] > 0 else found.lows)[:, items] * blank.scale, blank.room
    if blank.of in POWERS and (room < 0).all():
        use, room = (-use) ** POWERS[blank.of], -room
    if not np.isfinite(use).all():
        if blank.subject == "member" and np.isnan(use[carried_cases(results)[blank.cases]]).any():
            check_limits(results)  # which says what is missing
        use = np.where(np.isnan(use), room - 1, use).clip(-1e30, 1e30)  # what has no value breaks no limit
    return blank._replace(room=room, use=use)


def carried_cases(results: Response) -> Bools:
    """As `Response.carried`, with the moving cases too."""
    return np.append(results.carried, np.ones(len(results.model.moving.names), bool))


def uses(blocks: Sequence[Block]) -> Floats:
    return np.concatenate([np.zeros(0), *(block.use.ravel() for block in blocks)])


def by_row(blocks: Sequence[Block], values: Sequence[Floats | float]) -> Floats:
    """From a value for each block, or for each of its items."""
    rows = (np.broadcast_to(value, block.use.shape).ravel() for block, value in zip(blocks, values, strict=True))
    return np.concatenate(list(rows))


def _values(results: Response, source: Source, cases: Ints, carried: Bools) -> _Found:
    """NaN in a case that is not carried."""
    lows, highs = np.full((2, len(carried), len(source.items)), np.nan)
    for block in results.blocks(np.sort(cases[carried[cases] & (cases < len(results.cases))])):
        found = source.values(block)
        lows[block], highs[block] = (found.min, found.max) if isinstance(found, Extremes) else (found, found)
    for case in cases[cases >= len(results.cases)].tolist():
        assert source.moving is not None
        moving = source.moving(case)
        lows[case], highs[case] = moving.min, moving.max
    return _Found(source, lows[cases], highs[cases])


def _sides(limit: Limit, source: Source) -> Iterator[tuple[int, Floats]]:
    """1 and the upper bound at each item, and -1 and the lower."""

    def evaluated(bound: Bound) -> Floats:
        lengths = np.zeros(len(source.items)) if source.lengths is None else source.lengths
        return bound.constant + bound.per_length * lengths

    if limit.max is not None:
        yield 1, evaluated(limit.max)
    if limit.min is not None:
        yield -1, evaluated(limit.min)
    elif limit.max is not None and limit.of not in ("u", "euler_ratio", "deflection", "drift", *POWERS):
        yield -1, -evaluated(limit.max)
