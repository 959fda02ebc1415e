"""How members are joined to their nodes: releases and semi-rigid ends."""

from functools import partial
from typing import NamedTuple

import numpy as np

from trussfe.model import DOFS, Bools, Floats
from trussfe.reading.building.geometry import InputGeometry
from trussfe.reading.building.members.columns import MemberColumns
from trussfe.reading.building.supports import direction_flags, direction_words
from trussfe.reading.tables.cells import repeated
from trussfe.reading.tables.report import quoted

SIDES = ("start", "end")
SPRING_ROTATIONS = ("ry", "rz")  # the last axis of `Members.end_springs`

_NOTHING_TO_RELEASE = (
    "a bar is pinned already and has nothing to release; remove the release, or make this a frame member"
)
_PIN_WORDS = ("pin", "pinned", "hinge", "hinged")


class Joints(NamedTuple):
    """As `Members.releases` and `Members.end_springs`."""

    releases: Bools
    springs: Floats


def read_ends(columns: MemberColumns, is_bar: Bools) -> Joints:
    size = columns.table.size
    releases = np.zeros((size, 2, 6), bool)
    springs = repeated(np.inf, size, 2, 2)
    for side, end in enumerate(SIDES):
        if columns.has(f"release_{end}"):
            releases[:, side] = _releases(columns, f"release_{end}", is_bar)
        for axis, rotation in enumerate(SPRING_ROTATIONS):
            if columns.has(f"k{rotation}_{end}"):
                dof = DOFS.index(rotation)
                released, stiffness = _semi_rigid(columns, end, rotation, releases[:, side, dof], is_bar)
                releases[:, side, dof] = released
                springs = springs.copy()  # it begins as a view of one value
                springs[:, side, axis] = stiffness
    if np.count_nonzero(releases):
        _check_releases(releases, columns)
    return Joints(releases, springs)


def _releases(columns: MemberColumns, name: str, is_bar: Bools) -> Bools:
    """(members, 6), for one end. A default does not apply to bars."""
    table = columns.table
    released = columns.words(name, partial(_released, geometry=columns.geometry), [False] * 6)
    wrong = is_bar & table.given(name) & released.any(axis=1)
    columns.report.error_rows(wrong, table.at(name), f"{name}: {_NOTHING_TO_RELEASE}")
    return released & ~is_bar[:, None]


def _released(text: str, geometry: InputGeometry) -> list[bool]:
    """Which of `DOFS` a cell frees."""
    words = direction_words(text)
    if words in (["none"], []):
        return [False] * 6
    if geometry.type == "truss":
        return [True] * 6  # whatever it says, it cannot apply to a bar
    directions = []
    for word in words:
        if word in _PIN_WORDS:
            directions += [rotation for rotation in SPRING_ROTATIONS if DOFS.index(rotation) in geometry.dofs]
        else:
            directions.append(word)
    return direction_flags(directions, geometry, ["pin", "none"])


def _semi_rigid(
    columns: MemberColumns, end: str, rotation: str, released: Bools, is_bar: Bools
) -> tuple[Bools, Floats]:
    """Whether one rotation of one end is released, and its spring. A member's own word wins over a default."""
    name = f"k{rotation}_{end}"
    release = f"release_{end}"
    stiffness = columns.numbers(name)
    own_spring = columns.table.given(name)
    own_release = columns.table.given(release)
    columns.refuse(name, stiffness < 0, f"{name} cannot be negative; correct it")
    columns.refuse(name, is_bar & own_spring & (stiffness > 0), f"{name}: {_NOTHING_TO_RELEASE}")
    release_wins = released & own_release & ~own_spring
    applies = ~is_bar & (stiffness >= 0) & ~release_wins
    is_spring = applies & (stiffness > 0)
    if DOFS.index(rotation) not in columns.geometry.dofs:
        columns.refuse(name, is_spring, f"a {columns.geometry.kind} has no {rotation}; use krz_{end}")
        return released, np.full(len(released), np.inf)
    has_both = is_spring & released & (own_spring == own_release)
    columns.refuse(name, has_both, f"{release} frees {rotation}, so {name} would do nothing; keep one of them")
    return np.where(applies, stiffness == 0, released), np.where(is_spring, stiffness, np.inf)


def _check_releases(releases: Bools, columns: MemberColumns) -> None:
    """Refuses those that let a member move while its nodes stand still."""
    ids = columns.geometry.members.names
    at_both_ends = dict(zip(DOFS, (releases[:, 0] & releases[:, 1]).T, strict=True))

    def refuse(wrong: Bools, how: str) -> None:
        columns.report.error_rows(
            wrong,
            columns.table.at(),
            lambda row: f"the releases of member {quoted(ids[row])} set it free: {how}; remove one of them",
        )

    refuse(at_both_ends["ux"], "ux is released at both ends, so it can slide along its axis")
    refuse(at_both_ends["rx"], "rx is released at both ends, so it can spin about its axis")
    for shear, moment in (("uy", "rz"), ("uz", "ry")):
        refuse(at_both_ends[shear], f"{shear} is released at both ends, so it can slide sideways")
        at_one_end = releases[:, :, DOFS.index(shear)].any(axis=1) & ~at_both_ends[shear]
        swings = at_both_ends[moment] & at_one_end
        refuse(swings, f"{moment} is released at both ends and {shear} at one, so it can swing")
