"""The limits as the optimisers see them: a row for each bound at each node or member in each case.

The worst of several cases has corners, where an optimiser stalls; each case alone is smooth.
"""

from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from trussfe.model import Bools, Floats, Ints, Limit
from trussfe.model.units import RESULT_KINDS
from trussfe.numerics.piecewise import Extremes
from trussfe.results.response import Response
from trussfe.studies.limits.check import cases_of, check_limits
from trussfe.studies.limits.source import Source, chosen_rows
from trussfe.studies.limits.sources import sources_of


class ConstraintBlock(NamedTuple):
    """The rows for one bound of one limit on one source, case by case. Each is met if `use` is at most `room`."""

    limit: int
    of: str
    subject: str
    items: Ints
    cases: Ints
    scale: Floats  # (items,): what a value is multiplied by, to give its use
    room: Floats  # (items,): 1 for a bound that limits a size, -1 for one that demands a size, and 0 for a bound of 0
    use: Floats  # (cases, items)

    @property
    def is_upper_bound(self) -> bool:
        return bool(self.scale[0] > 0)


class NoCaseCarried(Exception):
    """No case of some limit can be carried."""


class _SourceValues(NamedTuple):
    """Of one source."""

    source: Source
    lows: Floats  # (cases, items)
    highs: Floats


class _Blank(NamedTuple):
    """What is the same in every trial."""

    rows: Ints  # which of the source's items the bound is on
    block: ConstraintBlock  # without its uses


class Constraints:
    def __init__(self, limits: Sequence[Limit]) -> None:
        self.limits = limits
        self._blanks: dict[tuple[int, int], list[_Blank]] = {}  # by limit and source

    def blocks(self, results: Response, numbers: Sequence[int] | None = None) -> list[ConstraintBlock]:
        """Of all the limits, or of those with these numbers."""
        if numbers is None:
            numbers = range(len(self.limits))
        carried = carried_cases(results)
        found: dict[Hashable, list[_SourceValues]] = {}
        blocks = []
        for number in numbers:
            limit = self.limits[number]
            cases = _cases(results, limit, carried)
            # Models often have a limit on stress for each group, and one look at all the members serves them all.
            is_shared = RESULT_KINDS[limit.of].limit == "members"
            key = (limit.of, cases.tobytes()) if is_shared else number
            if key not in found:
                sources = sources_of(results, replace(limit, members=None) if is_shared else limit)
                found[key] = [_values(results, source, cases, carried) for source in sources]
            for place, values in enumerate(found[key]):
                if (number, place) not in self._blanks:
                    rows = chosen_rows(values.source.items, limit.members if is_shared else None)
                    self._blanks[number, place] = _blanks(number, limit, values, cases, rows)
                if not results.layout.suits_other_sections:
                    self._blanks[number, place] = _with_lengths(self._blanks[number, place], limit, values.source)
                blocks += [_filled(blank, values, results) for blank in self._blanks[number, place]]
        return blocks


def carried_cases(results: Response) -> Bools:
    """For each of `Model.cases`, whether the structure carries it."""
    return results.model.cases.mask(lambda case: results.is_carried(case.number))


def uses(blocks: Sequence[ConstraintBlock]) -> Floats:
    """By row."""
    if not blocks:
        return np.zeros(0)
    return np.concatenate([block.use.ravel() for block in blocks])


def by_row(blocks: Sequence[ConstraintBlock], values: Sequence[Floats | float]) -> Floats:
    """From a value for each block, or for each of its items."""
    rows = [np.broadcast_to(value, block.use.shape).ravel() for block, value in zip(blocks, values, strict=True)]
    return np.concatenate(rows)


def _cases(results: Response, limit: Limit, carried: Bools) -> Ints:
    """Those that have rows for this limit."""
    cases = np.array(cases_of(results, limit))
    if not carried[cases].any():
        raise NoCaseCarried
    if not RESULT_KINDS[limit.of].by_case:
        return np.array([results.carried.argmax()])  # any one case will do
    return cases


def _values(results: Response, source: Source, cases: Ints, carried: Bools) -> _SourceValues:
    """NaN in a case that is not carried."""
    known = results.model.cases
    lows = np.full((len(known), len(source.items)), np.nan)
    highs = lows.copy()
    chosen = cases[carried[cases]].tolist()
    for block in results.blocks(sorted(known.standing(chosen))):
        found = source.values(block)
        if isinstance(found, Extremes):
            lows[block] = found.min
            highs[block] = found.max
        else:
            lows[block] = highs[block] = found
        if source.doubt:  # the sizes must leave no doubt
            lows[block] = np.fmin(lows[block], source.doubt.values(block))
            highs[block] = np.fmax(highs[block], source.doubt.values(block))
    for case in known.varying(chosen):
        assert source.varying is not None
        varying = source.varying(case)
        lows[case] = varying.min
        highs[case] = varying.max
        if source.doubt:
            highs[case] = np.fmax(highs[case], source.doubt.values(np.array([case]))[0])
    return _SourceValues(source, lows[cases], highs[cases])


def _blanks(number: int, limit: Limit, values: _SourceValues, cases: Ints, rows: Ints) -> list[_Blank]:
    """One for each bound, on these rows of the source. The first values give a bound of zero its scale."""
    if not len(rows):
        return []
    source = values.source
    magnitudes = np.fmax(-values.lows, values.highs)[:, rows]
    typical = np.nan_to_num(magnitudes, posinf=0).max(initial=0) or 1.0
    blanks = []
    for sign, of_all_items in _sides(limit, source):
        bounds = of_all_items[rows]
        block = ConstraintBlock(
            limit=number,
            of=limit.of,
            subject=source.subject,
            items=source.items[rows],
            cases=cases,
            scale=sign / np.where(bounds == 0, typical, np.abs(bounds)),
            room=sign * np.sign(bounds),
            use=np.zeros(0),
        )
        blanks.append(_Blank(rows, block))
    return blanks


def _with_lengths(blanks: list[_Blank], limit: Limit, source: Source) -> list[_Blank]:
    """For the spans of this trial. Of two crossing beams, the sections decide which one props the other."""
    renewed = []
    for blank, (sign, of_all_items) in zip(blanks, _sides(limit, source), strict=False):
        bounds = np.abs(of_all_items[blank.rows])
        scale = np.divide(sign, bounds, out=blank.block.scale.copy(), where=bounds != 0)
        renewed.append(blank._replace(block=blank.block._replace(scale=scale)))
    return renewed


def _sides(limit: Limit, source: Source) -> Iterator[tuple[int, Floats]]:
    """1 and the upper bound at each item, and -1 and the lower."""
    if limit.max is not None:
        yield 1, source.bounds(limit.max)
    if limit.min is not None:
        yield -1, source.bounds(limit.min)
    elif limit.max is not None and RESULT_KINDS[limit.of].is_signed:  # a max alone bounds the magnitude
        yield -1, -source.bounds(limit.max)


def _filled(blank: _Blank, values: _SourceValues, results: Response) -> ConstraintBlock:
    block = blank.block
    side = values.highs if block.is_upper_bound else values.lows
    use = side[:, blank.rows] * block.scale
    room = block.room
    power = RESULT_KINDS[block.of].flexibility_power
    if power is not None and (room < 0).all():  # turned over, it grows with the flexibility, as a deflection does
        use = (-use) ** power
        room = -room
    if not np.isfinite(use).all():
        if block.subject == "member" and np.isnan(use[carried_cases(results)[block.cases]]).any():
            check_limits(results)  # which says what is missing
        use = np.where(np.isnan(use), room - 1, use).clip(-1e30, 1e30)  # what has no value breaks no limit
    return block._replace(room=room, use=use)
