"""In words: why a second-order analysis finds no stable equilibrium."""

from trussfe.analysis.critical.factors import CaseModes
from trussfe.analysis.naming import named_rows
from trussfe.model import Model


def buckling_reason(model: Model, found: CaseModes, share_carried: float) -> str:
    """`found` is for the case's first-order forces. It was seen to carry `share_carried` of its loads."""
    mode = found.modes[0] if found.modes else None
    choice = found.choice
    if mode is not None and mode.factor <= 1:
        if choice and choice.is_limit:
            return f"it buckles, as {choice.words}; add a member or a support that resists this movement"
        which_way = f", {choice.words}" if choice else ""
        members = named_rows("member", model.members.ids, mode.members, 4)
        return (
            f"it buckles at {mode.factor:.3g} times these loads, in {members}{which_way}; make it stiffer, or "
            "lower the loads. `trussfe buckle` shows how it buckles"
        )
    when = f"at about {share_carried:.2f} times these loads" if share_carried else "under these loads"
    reason = f"its axial forces grow as it deflects, and it buckles {when}"
    if mode is not None:
        reason += f", though the critical factor of its first-order forces is {mode.factor:.3g}"
    return f"{reason}; make it stiffer, or lower the loads"
