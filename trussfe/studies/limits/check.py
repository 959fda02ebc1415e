"""How much of each limit is used: at every node or member, and at worst."""

from itertools import chain

import numpy as np

from trussfe.errors import AccuracyError, CollapseError, ModelError, named
from trussfe.model import Bools, Floats, Limit
from trussfe.model.features import SOLVABLE, Capability
from trussfe.model.units import RESULT_KINDS, ResultKind
from trussfe.results.limit_check import LimitCheck, LimitUse
from trussfe.results.response import Response
from trussfe.studies.limits.source import Source, id_of
from trussfe.studies.limits.sources import sources_of
from trussfe.studies.limits.tally import Tally

LIMITS = Capability("limits", supports=SOLVABLE)


def check_limits(
    results: Response, strict: bool = True, only_worst: bool = False
) -> tuple[list[LimitCheck], list[LimitUse]]:
    """Each limit where it is used most, and each limit at all its nodes or members.

    If the analysis behind a limit fails, a `strict` check raises its error, and another marks that limit not checked.
    If `only_worst` matters, the use of other bending members under moving loads may come out too low.
    """
    model = results.model
    LIMITS.require(model)
    by_limit: dict[int, list[Tally]] = {}
    reasons = {}
    for number, limit in enumerate(model.limits):
        try:
            by_limit[number] = _tallies(results, limit)
        except (AccuracyError, CollapseError) as error:
            if strict and isinstance(error, AccuracyError):
                raise AccuracyError(f"{limit.place}: the limit on {limit.of} is not checked: {error}") from None
            if strict:
                raise
            reasons[number] = " ".join(str(error).split())
    fill(results, list(chain.from_iterable(by_limit.values())), only_worst)

    checks = []
    uses = []
    for number, limit in enumerate(model.limits):
        reason = reasons.get(number) or _deciding_doubt(results, by_limit[number])
        if reason:
            checks.append(LimitCheck.failed(limit, reason))
            uses += _uses(number, [tally for tally in by_limit.get(number, []) if not _is_checked(tally).all()])
            continue
        _refuse_gaps(results, limit, by_limit[number])
        checks.append(_worst_check(results, limit, by_limit[number]))
        uses += _uses(number, by_limit[number])
    return checks, uses


def fill(results: Response, tallies: list[Tally], only_worst: bool = False) -> None:
    """Gives the tallies every case that the structure carries."""
    for block in results.blocks(np.flatnonzero(results.carried)):  # outermost, as all limits share a block's diagrams
        for tally in tallies:
            tally.add(block)
    for tally in tallies:
        for case in results.model.cases.varying():
            tally.add_varying(case, only_worst)


def _deciding_doubt(results: Response, tallies: list[Tally]) -> str:
    """The reason of a doubt that would break a limit which is otherwise met. Empty if there is none."""
    for tally in tallies:
        doubt = tally.source.doubt
        if doubt and tally.is_met.all():
            if not _is_checked(tally).all():
                return doubt.reason
            source = tally.source._replace(values=doubt.values)
            estimated = Tally(tally.limit, source, where_it_applies(results, tally.limit))
            fill(results, [estimated])
            if not estimated.is_met.all():
                return doubt.reason
    return ""


def _is_checked(tally: Tally) -> Bools:
    doubt = tally.source.doubt
    if doubt is None or doubt.is_unchecked is None:
        return np.ones(len(tally.source.items), dtype=bool)
    return ~doubt.is_unchecked


def cases_of(results: Response, limit: Limit) -> list[int]:
    """The numbers of the cases that a limit names, or of all if it names none."""
    if limit.cases is None:
        return list(range(len(results.model.cases)))
    return limit.cases.tolist()


def _tallies(results: Response, limit: Limit) -> list[Tally]:
    if results.solution.by_statics and RESULT_KINDS[limit.of].is_movement:
        raise ModelError(f"{limit.place}: a limit on {limit.of} needs displacements; give every member its stiffness")
    applies = where_it_applies(results, limit)
    varying = results.model.cases.varying(np.flatnonzero(applies).tolist())
    sources = sources_of(results, limit, only_the_worst=True)
    if varying:
        _require_varying_values(results, limit, sources, varying)
    return [Tally(limit, source, applies) for source in sources]


def where_it_applies(results: Response, limit: Limit) -> Bools:
    """For each case of the model, whether to check the limit in it. Refuses cases in which that cannot be done."""
    cases = results.model.cases
    kind = RESULT_KINDS[limit.of]
    chosen = cases_of(results, limit)
    varying = cases.varying(chosen)
    if varying and kind.eigenproblem == "buckling":
        why = "buckling is not found for loads that move or shake"
        raise _varying_refusal(results, limit, varying, why, "limit euler_ratio instead")
    if varying and kind.by_case and not kind.is_signed and limit.min is not None:
        why = f"only the greatest {limit.of} is found for loads that move or shake"
        raise _varying_refusal(results, limit, varying, why, "remove the min")
    if not any(results.is_carried(case) for case in chosen):
        raise ModelError(
            f"{limit.place}: the limit on {limit.of} has nothing to check, because the structure cannot carry "
            f"{named('case', [cases[case].name for case in chosen])} alone; name a combination"
        )
    applies = np.zeros(len(cases), dtype=bool)
    if kind.by_case:
        applies[chosen] = True
    else:
        applies[results.carried.argmax()] = True  # any one case will do
    return applies


def _require_varying_values(results: Response, limit: Limit, sources: list[Source], varying: list[int]) -> None:
    if any(source.varying is None for source in sources):
        why = f"{limit.of} is not found for loads that move or shake"
        raise _varying_refusal(results, limit, varying, why, "remove the limit")


def _varying_refusal(results: Response, limit: Limit, varying: list[int], why: str, remedy: str) -> ModelError:
    return ModelError(
        f"{limit.place}: this limit cannot be checked in {results.model.cases.described(varying)}, because {why}; "
        f"name only other cases under `case`, or {remedy}"
    )


def _refuse_gaps(results: Response, limit: Limit, tallies: list[Tally]) -> None:
    """A limit must not pass because it checked nothing. Only a node may lack the value: a hinge has no rotation."""
    kind = RESULT_KINDS[limit.of]
    for tally in tallies:
        skipped = tally.source.items[np.isnan(tally.worst.value)]
        if tally.source.subject == "member" and len(skipped):
            ids = [results.model.members.ids[member] for member in skipped]
            raise ModelError(
                f"{limit.place}: the limit on {limit.of} would have to skip {named('member', ids)}: "
                f"{kind.needs}, or name the members to check under `member`"
            )
    if all(np.isnan(tally.worst.value).all() for tally in tallies):
        raise ModelError(
            f"{limit.place}: the limit on {limit.of} matches nothing; name {_what_has(kind)}, or remove the limit"
        )


def _what_has(kind: ResultKind) -> str:
    if kind.limit == "members":
        return "a member that has it"
    if kind.limit == "storeys":
        return "a level, and a case with horizontal loads"
    if kind.limit == "spans":
        return "a bending member, or two nodes under `between`"
    if "reactions" in kind.tables:
        return "a supported node"
    return "a joint that has it"


def _worst_check(results: Response, limit: Limit, tallies: list[Tally]) -> LimitCheck:
    model = results.model
    tally, row = _worst_item(tallies)
    worst = tally.worst
    source = tally.source
    span = None
    if source.spans is not None:
        first, last = source.spans[row]
        span = (results.node_ids[first], results.node_ids[last])
    at = _distances(tally)[row]
    return LimitCheck(
        of=limit.of,
        min=None if limit.min is None else float(tally.min[row]),
        max=None if limit.max is None else float(tally.max[row]),
        value=float(worst.value[row]),
        bound=float(tally.bound[row]),
        ratio=float(tally.rank[row]) + 0.0 if tally.has_ratio[row] else None,
        ok=all(each.is_met.all() for each in tallies),
        subject=source.subject,
        id=id_of(model, source.subject, source.items[row]),
        at=None if np.isnan(at) else float(at),
        span=span,
        case=model.cases[worst.case[row]].name if RESULT_KINDS[limit.of].by_case else None,
        place=limit.place,
        position=source.position(row) if source.position else worst.position(model, row),
        movement=source.movement,
        storey=source.storeys[row] if source.storeys else "",
    )


def _worst_item(tallies: list[Tally]) -> tuple[Tally, int]:
    """Its tally and its row. Of equals, it is that of the first case, then of the first source, then the first item."""
    highest = max(tally.rank.max() for tally in tallies)
    rivals = []
    for number, tally in enumerate(tallies):
        rows = tally.rows_that_reach(highest)
        if len(rows):
            row = int(rows[tally.worst.case[rows].argmin()])
            rivals.append((tally.worst.case[row], number, row))
    _, number, row = min(rivals)
    return tallies[number], row


def _distances(tally: Tally) -> Floats:
    assert tally.worst.at is not None  # a tally offers NaN for a result that has none
    return tally.worst.at


def _uses(number: int, tallies: list[Tally]) -> list[LimitUse]:
    """One for each kind of subject: bars and bending members come from different sources."""
    subjects = dict.fromkeys(tally.source.subject for tally in tallies)
    return [_use(number, [tally for tally in tallies if tally.source.subject == subject]) for subject in subjects]


def _use(number: int, tallies: list[Tally]) -> LimitUse:
    """Of tallies with one subject, without the items that have no value."""
    is_known = ~np.isnan(np.concatenate([tally.worst.value for tally in tallies]))

    def joined(arrays: list[Floats]) -> Floats:
        return np.concatenate(arrays)[is_known]

    return LimitUse(
        number=number,
        subject=tallies[0].source.subject,
        items=joined([tally.source.items for tally in tallies]),
        use=joined([_share_used(tally) for tally in tallies]),
        ok=joined([tally.is_met for tally in tallies]),
        is_checked=joined([_is_checked(tally) for tally in tallies]),
        value=joined([tally.worst.value for tally in tallies]),
        case=joined([tally.worst.case for tally in tallies]),
        at=joined([_distances(tally) for tally in tallies]),
        min=joined([tally.min for tally in tallies]),
        max=joined([tally.max for tally in tallies]),
    )


def _share_used(tally: Tally) -> Floats:
    without_ratio = np.where(tally.is_met, 0.0, np.inf)
    return np.where(tally.has_ratio, tally.rank.clip(min=0), without_ratio)
