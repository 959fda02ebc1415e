"""Cables, and the `unstressed_length` or `pretension` of a cable or a bar."""

from dataclasses import replace

import numpy as np

from trussfe.model import Bools, Floats, Members
from trussfe.model.members import PRESTRESS_COLUMNS
from trussfe.reading.building.members.columns import MemberColumns

# No real member is stretched to so many times its length, or is so many times as long as its span.
MOST_STRETCH = 10
MOST_SLACK = 900


def with_cables(members: Members, columns: MemberColumns, is_cable: Bools) -> Members:
    """A cable is a bar that takes only tension, and that hangs."""
    if not is_cable.any():
        return members
    pushes = is_cable & (members.only < 0) & columns.table.given("only")
    columns.refuse("only", pushes, "a cable takes only tension; remove only, or write 'type: bar'")
    columns.refuse_members(
        is_cable & np.isinf(members.EA), "is a cable, which cannot be rigid; give its real EA, or a large one"
    )
    columns.refuse_members(
        is_cable & members.is_tapered, "is a cable, which cannot taper; divide it into cables of one section each"
    )
    return replace(members, is_cable=np.ascontiguousarray(is_cable), only=np.where(is_cable, 1, members.only))


def with_prestress(members: Members, columns: MemberColumns) -> Members:
    """A member's own value wins over a default of either kind."""
    length, force = (_values(members, columns, name) for name in PRESTRESS_COLUMNS)
    own_length, own_force = (columns.table.given(name) for name in PRESTRESS_COLUMNS)
    length = np.where(own_force & ~own_length, np.nan, length)
    force = np.where(own_length & ~own_force, np.nan, force)
    force = np.where(np.isnan(length) & (force == 0), np.nan, force)

    has_both = ~np.isnan(length) & ~np.isnan(force)
    columns.refuse("pretension", has_both, "pretension and unstressed_length each fix the other; keep one of them")
    columns.refuse("unstressed_length", length <= 0, "unstressed_length must be more than zero; correct it")
    columns.refuse(
        "pretension",
        (force < 0) & (members.only > 0),
        "pretension cannot be negative in a member that takes only tension; to let it hang loose, give an "
        "unstressed_length that is longer than the distance between its nodes",
    )
    columns.refuse(
        "pretension", force <= -members.EA, "this pretension would crush the bar to nothing; check its size and its EA"
    )
    spans = columns.geometry.lengths
    columns.refuse(
        "unstressed_length",
        (length > 0) & ((MOST_STRETCH * length < spans) | (length > MOST_SLACK * spans)),
        "unstressed_length is nothing like the distance between the member's nodes; check its unit",
    )
    columns.refuse(
        "pretension",
        force > (MOST_STRETCH - 1) * members.EA,
        "this pretension would stretch the member to many times its length; check its unit, and those of E and A",
    )
    is_given = ~np.isnan(length) | ~np.isnan(force)
    if not is_given.any():
        return members
    columns.refuse_members(
        is_given & np.isinf(members.EA), "is rigid, so it can have no pretension or unstressed_length; give its real EA"
    )
    columns.refuse_members(
        is_given & members.is_tapered,
        "tapers, so it can have no pretension or unstressed_length; give it the load too_short",
    )
    return replace(members, unstressed_length=length, pretension=force)


def _values(members: Members, columns: MemberColumns, name: str) -> Floats:
    """A default applies to the bars and cables alone, so it is refused only if there are none."""
    if not columns.has(name):
        return columns.same(np.nan)
    values = columns.numbers(name)
    is_misplaced = ~np.isnan(values) & ~members.is_bar
    if name == "pretension":
        is_misplaced &= values != 0
    if members.is_bar.any():
        is_misplaced &= columns.table.given(name)
    remedy = "add 'type: bar' or 'type: cable' to its row, or give it the load too_short"
    columns.refuse(name, is_misplaced, f"{name} applies to bars and cables, but this is a bending member; {remedy}")
    return np.where(members.is_bar, values, np.nan)
