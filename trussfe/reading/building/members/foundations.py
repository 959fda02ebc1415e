"""The elastic beds that members lie on."""

from dataclasses import replace

import numpy as np

from trussfe.model import Floats, Members
from trussfe.model.members import BED_COLUMNS
from trussfe.reading.building.members.columns import MemberColumns


def with_foundations(members: Members, columns: MemberColumns) -> Members:
    """A default applies to the bending members alone, so it is refused only if there are none."""
    moduli = np.zeros((columns.table.size, len(BED_COLUMNS)))
    for direction, name in enumerate(BED_COLUMNS):
        if columns.has(name):
            moduli[:, direction] = _moduli(members, columns, direction)
    if not moduli.any():
        return members
    return replace(members, foundation=moduli)


def _moduli(members: Members, columns: MemberColumns, direction: int) -> Floats:
    name = BED_COLUMNS[direction]
    moduli = np.nan_to_num(columns.numbers(name))
    columns.refuse(name, moduli < 0, f"{name} cannot be negative; give the bed's stiffness, or 0 for no bed")
    on_bars = (moduli > 0) & members.is_bar
    if not members.is_bar.all():
        on_bars &= columns.table.given(name)
    remedy = "give the model 'type: frame'" if columns.geometry.type == "truss" else "give it 'type: beam'"
    columns.refuse(name, on_bars, f"{name} is a bed under a bending member, but this is a bar; {remedy}")

    has_bed = (moduli > 0) & ~members.is_bar
    if direction not in columns.geometry.dofs:
        problem = f"a {columns.geometry.kind} does not move along local {'xyz'[direction]}, so {name} would do nothing"
        columns.refuse(name, has_bed, f"{problem}; remove it, or write foundation for a bed across the member")
        return np.zeros(len(moduli))
    return np.where(has_bed, moduli, 0.0)
