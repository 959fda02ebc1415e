"""What a reader must know before trusting the sizes."""

from collections.abc import Iterator

import numpy as np

from trussfe.errors import named
from trussfe.messages import Message, MessageKind
from trussfe.model import Bools, Bound, Limit, Model
from trussfe.results.response import Response
from trussfe.studies.sizing.constraints import Constraints
from trussfe.studies.sizing.sizes import Sizes

BUCKLING_NOT_LIMITED = MessageKind(
    "buckling-not-limited", "warning", "A sized member is in compression, and no limit guards against its buckling."
)
OLD_SECOND_MOMENT = MessageKind(
    "old-second-moment", "warning", "Only a member's area was chosen, so its buckling is checked with its old I."
)
WEIGHT_LEFT_OUT = MessageKind(
    "weight-left-out", "warning", "The weight of a design leaves out members whose weight is unknown."
)


def cautions(sizes: Sizes, results: Response) -> Iterator[Message]:
    """About the results of the chosen sizes."""
    members = results.model.members
    is_sized = sizes.of_member >= 0
    is_area = is_sized & sizes.is_area[sizes.of_member]
    is_compressed = _compressed(results)
    is_guarded = _guarded(results.model)

    is_unguarded = is_sized & is_compressed & ~is_guarded
    if is_unguarded.any():
        remedy = "add for them a limit such as {of: euler_ratio, max: 0.5} or {of: critical_factor, min: 10}"
        if (is_unguarded & is_area).any():
            remedy = f"choose from sections, such as 'from: CHS*', and {remedy}"
        elif results.model.steel.code:
            remedy = "add the limit {of: utilisation, max: 1}"
        text = (
            f"no limit guards against the buckling of {_named(sizes, is_unguarded)}, in compression, "
            f"so the sizes may be unsafe; {remedy}"
        )
        yield Message(BUCKLING_NOT_LIMITED, text, _place(sizes, is_unguarded))

    has_section = (members.section >= 0) | members.is_round | (members.Wz > 0)
    keeps_old_section = is_area & is_compressed & is_guarded & has_section
    if keeps_old_section.any():
        text = (
            f"buckling is checked with the I of the old section for {_named(sizes, keeps_old_section)}, although "
            "the area has changed; to let the I change too, choose from sections, such as 'from: CHS*'"
        )
        yield Message(OLD_SECOND_MOMENT, text, _place(sizes, keeps_old_section))

    has_no_weight = np.isnan(members.weight)
    if has_no_weight.any():
        text = f"the weight leaves out {_named(sizes, has_no_weight)}; give A and a `material` or a `unit_weight`"
        yield Message(WEIGHT_LEFT_OUT, text, _place(sizes, has_no_weight))


def _named(sizes: Sizes, which: Bools) -> str:
    ids = sizes.model.members.ids
    return named("member", [ids[member] for member in np.flatnonzero(which)], 6)


def _place(sizes: Sizes, which: Bools) -> str:
    """Of the first of these members: its row under `sizing`, or else its own."""
    member = int(which.argmax())
    size = sizes.of_member[member]
    if size < 0:
        return sizes.model.members.places[member]
    return sizes.all[size].row.place


def _compressed(results: Response) -> Bools:
    """In any case, by more than a millionth of the greatest axial force."""
    compression = np.zeros(len(results.model.members.ids))
    if results.model.type == "beam":
        return compression > 0
    # With a bound of 1, the use of each row is the tension or the compression itself.
    limit = Limit("N", min=None, max=Bound(1.0), nodes=None, members=None, cases=None, between=None, scope={}, place="")
    largest = 0.0
    for block in Constraints([limit]).blocks(results):
        largest = max(largest, block.use.max())
        if not block.is_upper_bound:
            compression[block.items] = block.use.max(axis=0)
    return compression > 1e-6 * largest


def _guarded(model: Model) -> Bools:
    """The members that cannot buckle, or whose buckling some limit sees."""
    members = model.members
    is_guarded = np.isinf(members.EIz)
    for limit in model.limits:
        if limit.of in ("euler_ratio", "utilisation"):
            is_guarded[slice(None) if limit.members is None else limit.members] = True
        elif limit.of == "critical_factor":
            is_guarded |= ~(np.isnan(members.EIy) & np.isnan(members.EIz))
    return is_guarded
