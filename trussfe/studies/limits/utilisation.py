"""The limit on `utilisation`, whose values are those of a steel design."""

from collections.abc import Iterator

import numpy as np

from trussfe.errors import UncheckedMemberError, named
from trussfe.messages import Message, MessageKind
from trussfe.model import Floats, Ints, Limit, Model
from trussfe.results.positions import Position, VaryingExtremes
from trussfe.results.results import Results
from trussfe.results.steel import SteelDesign
from trussfe.studies.design.study import steel_design
from trussfe.studies.limits.source import Doubt, Source, chosen_rows

MEMBERS_NOT_CHECKED = MessageKind(
    "members-not-checked",
    "warning",
    "A limit on `utilisation` is broken, and some of its members could not be checked.",
)


def utilisations(results: Results, limit: Limit) -> Iterator[Source]:
    """A member that is not checked in full is in doubt: it may be beyond any bound."""
    model = results.model
    design = _design_for(results, limit)
    steel = np.flatnonzero([name in design.members for name in model.members.ids])
    chosen = steel[chosen_rows(steel, limit.members)]
    reasons = [design.members[model.members.ids[member]].not_checked for member in chosen.tolist()]
    is_unchecked = np.array([bool(reason) for reason in reasons], dtype=bool)

    def values(cases: Ints) -> Floats:
        return design.by_case[cases][:, chosen]

    def doubted_values(cases: Ints) -> Floats:
        return values(cases) + is_unchecked * _beyond_every_bound(model)

    def varying(case: int) -> VaryingExtremes:
        greatest = design.by_case[case, chosen]
        return VaryingExtremes.at_points(np.zeros(len(chosen)), greatest, model)

    def position(row: int) -> Position | None:
        member = design.members[model.members.ids[chosen[row]]]
        return member.governing.position if member.governing else None

    doubt = None
    if is_unchecked.any():
        doubt = Doubt(doubted_values, _why_not_checked(design, chosen[is_unchecked]), is_unchecked)
    yield Source("member", chosen, values, varying=varying, position=position, doubt=doubt)


def utilisation_messages(results: Results) -> Iterator[Message]:
    """Those of each design. A limit that is broken does not itself say what it could not check."""
    for design in results.steel_designs.values():
        yield from design.messages
    for number, reason in _gaps(results):
        if not results.limits[number].not_checked:
            text = f"this limit is broken, and it is not checked in full: {reason}"
            yield Message(MEMBERS_NOT_CHECKED, text, results.model.limits[number].place)


def require_full_checks(results: Results) -> None:
    """For a trial of a search, which must not take the checks that could be made for all of them."""
    for number, reason in _gaps(results):
        place = results.model.limits[number].place
        raise UncheckedMemberError(f"{place}: the limit on utilisation is not checked: {reason}")


def _gaps(results: Results) -> Iterator[tuple[int, str]]:
    """The number of each limit that has members which are not checked, and why they are not."""
    for use in results.limit_uses:
        if not use.is_checked.all():
            design = _design_for(results, results.model.limits[use.number])
            yield use.number, _why_not_checked(design, use.items[~use.is_checked])


def _design_for(results: Results, limit: Limit) -> SteelDesign:
    if "case" in limit.scope and limit.cases is not None:
        return steel_design(results, limit.cases.tolist())
    return steel_design(results)


def _beyond_every_bound(model: Model) -> float:
    """It is finite, so that a search for sizes can still tell a better trial from a worse one."""
    return 1.5 * max(limit.max.constant for limit in model.limits if limit.of == "utilisation" and limit.max)


def _why_not_checked(design: SteelDesign, members: Ints) -> str:
    """The first reason, with the members that share it."""
    ids = [design.model.members.ids[member] for member in members.tolist()]
    reason = design.members[ids[0]].not_checked[0]
    sharing = [name for name in ids if reason in design.members[name].not_checked]
    text = f"in {named('member', sharing, 4)}, {reason}"
    if any(list(design.members[name].not_checked) != [reason] for name in ids):
        text += ". `trussfe design` lists the other reasons"
    return text
