"""How much of each limit is used: at every node or member, and at worst."""

from typing import NamedTuple

import numpy as np

from trussfe.errors import ModelError, named
from trussfe.model import QUANTITY_OF, Bools, Bound, Floats, Ints, Limit, Model
from trussfe.model.units import RESULT_KINDS
from trussfe.numerics.piecewise import Extremes
from trussfe.results.limit_check import LimitCheck, LimitUse
from trussfe.results.positions import MovingExtremes, Position, position_of
from trussfe.results.response import Response
from trussfe.studies.limits.sources import Source, sources_of

TIE = 1e-13  # of values that agree so closely, the first is reported
ROUND_OFF = 1e-12  # a value at its limit must not fail by this
# Where there is no ratio, the distance from the bound is scaled to rank above every ratio if broken, and near 0 if met.
_OUTRANKS = 1e150
_NEEDS = {
    "stress": "give A, and for a bending member a `section` or `shape`, or Wel_z (in space, Wel_y too)",
    "euler_ratio": "give E and I (and in a truss, `type: truss`)",
}


class _Worst(NamedTuple):
    """For each item."""

    rank: Floats  # the ratio, where there is one; minus infinity where the value is unknown
    value: Floats
    bound: Floats
    at: Floats
    case: Ints


def check_limits(results: Response) -> tuple[list[LimitCheck], list[LimitUse]]:
    limits = results.model.limits
    tallies = [_tallies(results, limit) for limit in limits]
    for block in results.blocks(np.flatnonzero(results.carried)):  # outermost, as all limits share a block's diagrams
        for of_limit in tallies:
            for tally in of_limit:
                tally.add(block)
    for tally in (tally for of_limit in tallies for tally in of_limit):
        tally.add_moving(len(results.cases))
    checks = [_worst_check(results, limit, of_limit) for limit, of_limit in zip(limits, tallies, strict=True)]
    return checks, [use for number, of_limit in enumerate(tallies) for use in _uses(number, of_limit)]


class _Tally:
    """The worst that each item of a source has met so far."""

    def __init__(self, limit: Limit, source: Source, cases: Bools) -> None:
        self.limit, self.source, self._cases = limit, source, cases
        self.min, self.max = self._evaluated(limit.min), self._evaluated(limit.max)
        self.moving: dict[int, MovingExtremes] = {}
        nothing = np.full(len(source.items), np.nan)
        self.worst = _Worst(np.full(len(nothing), -np.inf), nothing, nothing, nothing, np.zeros(len(nothing), int))

    def add(self, block: Ints) -> None:
        if not len(cases := block[self._cases[block]]):
            return
        found: Extremes | Floats
        if self.source.beyond and self.limit.min is None and not np.isnan(self.worst.value).all():
            found = self.source.beyond(cases, np.abs(self.worst.value))
        else:
            found = self.source.values(cases)
        if not isinstance(found, Extremes):
            nowhere = np.broadcast_to(np.nan, found.shape)
            found = Extremes(found, nowhere, found, nowhere)
        self._compare(found, cases)

    def add_moving(self, first: int) -> None:
        for case in (first + np.flatnonzero(self._cases[first:])).tolist():
            assert self.source.moving is not None
            self.moving[case] = found = self.source.moving(case)
            self._compare(Extremes(*(part[None] for part in found[:4])), np.array([case]))

    def position(self, model: Model, row: int) -> Position | None:
        """Of the vehicles, if a moving case governs this item."""
        case = int(self.worst.case[row])
        if (found := self.moving.get(case)) is None:
            return None
        details = found.max_position if self.worst.value[row] == found.max[row] else found.min_position
        return position_of(model, case, details[row].tolist())

    def _compare(self, found: Extremes, cases: Ints) -> None:
        if self.limit.min is None:
            lower = -found.min > found.max
            values, at = np.where(lower, found.min, found.max), np.where(lower, found.min_at, found.max_at)
            self._keep_worst(_ranks(np.abs(values), self.max), values, self.max, at, cases)
            return
        if self.limit.max is not None:
            self._keep_worst(_ranks(found.max, self.max), found.max, self.max, found.max_at, cases)
        self._keep_worst(_ranks(-found.min, -self.min), found.min, self.min, found.min_at, cases)

    def _keep_worst(self, ranks: Floats, values: Floats, bounds: Floats, at: Floats, cases: Ints) -> None:
        rows, items = _ties(ranks, ranks.max(axis=0)).argmax(axis=0), np.arange(ranks.shape[1])
        new = _Worst(ranks[rows, items], values[rows, items], bounds, at[rows, items], cases[rows])
        stays = _ties(self.worst.rank, new.rank)
        self.worst = _Worst(*(np.where(stays, *pair) for pair in zip(self.worst, new, strict=True)))

    def _evaluated(self, bound: Bound | None) -> Floats:
        if bound is None or not bound.per_length:
            return np.full(len(self.source.items), np.nan if bound is None else bound.constant)
        if self.source.lengths is None:
            raise ModelError(f"{self.limit.place}: L is a member's length, but this limit names none; name a `member`")
        return bound.constant + bound.per_length * self.source.lengths


def _ranks(values: Floats, most: Floats) -> Floats:
    """For values that must not exceed `most`. A positive bound limits a size, and a negative one demands a size."""
    with np.errstate(all="ignore"):
        ranks: Floats = values / most
        if not (most > 0).all():
            excess = values - most
            no_ratio = excess * np.where(excess > 0, _OUTRANKS, 1 / _OUTRANKS)
            ranks = np.where(most > 0, ranks, np.where((most < 0) & (values < 0), most / values, no_ratio))
    return np.fmax(ranks, -np.inf)


def _ties(ranks: Floats, best: Floats | float) -> Bools:
    """Where a rank is as high as `best`, to round-off."""
    return ranks >= best * (1 - TIE * np.sign(best))


def _has_ratio(worst: _Worst) -> Bools:
    has: Bools = (worst.bound != 0) & (worst.rank < _OUTRANKS**0.5)
    return has


def _tallies(results: Response, limit: Limit) -> list[_Tally]:
    if results.solution.by_statics and QUANTITY_OF[limit.of] in ("displacement", "rotation"):
        raise ModelError(f"{limit.place}: a limit on {limit.of} needs displacements; give every member its stiffness")
    names = results.model.case_names
    chosen = np.arange(len(names)) if limit.cases is None else limit.cases
    if moving := [names[case] for case in chosen[chosen >= len(results.cases)]]:
        _refuse_moving(limit, moving)
    elif not results.carried[chosen].any():
        raise ModelError(
            f"{limit.place}: the limit on {limit.of} has nothing to check, because the structure cannot carry "
            f"{named('case', [results.cases[case] for case in chosen])} alone; name a combination"
        )
    cases = np.zeros(len(names), dtype=bool)
    cases[chosen if RESULT_KINDS[limit.of].by_case else results.carried.argmax()] = True
    return [_Tally(limit, source, cases) for source in sources_of(results, limit)]


def _refuse_moving(limit: Limit, cases: list[str]) -> None:
    if limit.of == "critical_factor":
        why, remedy = "buckling is not found for loads that move", "limit euler_ratio instead"
    elif limit.of in ("u", "deflection", "drift", "euler_ratio") and limit.min is not None:
        why, remedy = f"only the greatest {limit.of} is found for loads that move", "remove the min"
    else:
        return
    raise ModelError(
        f"{limit.place}: this limit cannot be checked in the moving {named('case', cases)}, because {why}; "
        f"name only other cases under `case`, or {remedy}"
    )


def _worst_check(results: Response, limit: Limit, tallies: list[_Tally]) -> LimitCheck:
    _refuse_gaps(results, limit, tallies)
    highest = max(tally.worst.rank.max() for tally in tallies)
    # Of equals, take the first case, then the first source, then the first item.
    rivals = [(tally, np.flatnonzero(_ties(tally.worst.rank, highest))) for tally in tallies]
    firsts = [(tally, rows[tally.worst.case[rows].argmin()]) for tally, rows in rivals if len(rows)]
    tally, row = min(firsts, key=lambda first: first[0].worst.case[first[1]])
    worst, source = tally.worst, tally.source
    ids = {"node": results.node_ids, "member": results.model.members.ids}.get(source.subject)
    ends = None if source.spans is None else source.spans[row]
    return LimitCheck(
        of=limit.of,
        min=None if limit.min is None else float(tally.min[row]),
        max=None if limit.max is None else float(tally.max[row]),
        value=float(worst.value[row]),
        bound=float(worst.bound[row]),
        ratio=float(worst.rank[row]) + 0.0 if _has_ratio(worst)[row] else None,
        ok=bool(highest <= 1 + ROUND_OFF),
        subject=source.subject,
        id=ids[source.items[row]] if ids else "",
        at=None if np.isnan(worst.at[row]) else float(worst.at[row]),
        span=None if ends is None else (results.node_ids[ends[0]], results.node_ids[ends[1]]),
        case=results.model.case_names[worst.case[row]] if RESULT_KINDS[limit.of].by_case else None,
        place=limit.place,
        position=tally.position(results.model, int(row)),
    )


def _refuse_gaps(results: Response, limit: Limit, tallies: list[_Tally]) -> None:
    """A limit must not pass because it checked nothing. Only a node may lack the value: a hinge has no rotation."""
    for tally in tallies:
        skipped = tally.source.items[np.isnan(tally.worst.value)]
        if tally.source.subject == "member" and len(skipped):
            raise ModelError(
                f"{limit.place}: the limit on {limit.of} would have to skip "
                f"{named('member', [results.model.members.ids[member] for member in skipped])}: "
                f"{_NEEDS.get(limit.of, 'give E and I')}, or name the members to check under `member`"
            )
    if all(np.isnan(tally.worst.value).all() for tally in tallies):
        kind = RESULT_KINDS[limit.of]
        owner = {"members": "a member that has it", "spans": "a bending member, or two nodes under `between`"}.get(
            kind.limit or "", "a supported node" if "reactions" in kind.tables else "a joint that has it"
        )
        raise ModelError(f"{limit.place}: the limit on {limit.of} matches nothing; name {owner}, or remove the limit")


def _uses(number: int, tallies: list[_Tally]) -> list[LimitUse]:
    """One for each kind of subject: bars and bending members come from different sources."""
    parts: dict[str, list[list[Floats]]] = {}
    for tally in tallies:
        worst, ok = tally.worst, tally.worst.rank <= 1 + ROUND_OFF
        use = np.where(_has_ratio(worst), worst.rank.clip(min=0), np.where(ok, 0.0, np.inf))
        columns = tally.source.items, use, ok, worst.value, worst.case, worst.at, tally.min, tally.max
        parts.setdefault(tally.source.subject, []).append([column[~np.isnan(worst.value)] for column in columns])
    return [
        LimitUse(number, subject, *map(np.concatenate, zip(*of_subject, strict=True)))
        for subject, of_subject in parts.items()
    ]
