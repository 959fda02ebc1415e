"""What a model says for the design of its steel members."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from trussfe.model.arrays import Floats, Ints, Places

FLANGES = ("top", "bottom", "both", "none")
NO_FLANGE = FLANGES.index("none")
LOAD_SIDES = {"top": 1.0, "centre": 0.0, "bottom": -1.0}


@dataclass(frozen=True, eq=False)
class LateralRestraints:
    """One entry for each member and place of each row. With no node, distance or spacing, it holds all along."""

    member: Ints
    node: Ints  # at one end of the member, or -1
    flange: Ints  # indexes `FLANGES`
    at: Floats  # from the member's start, or NaN
    spacing: Floats  # or NaN; `spacing_per_length` times the span's length adds to it
    spacing_per_length: Floats
    places: Places


@dataclass(frozen=True, eq=False)
class LoadHeights:
    """By member: where its transverse loads act."""

    side: Floats  # a value of `LOAD_SIDES`
    distance: Floats  # along local y, where `side` is 0


@dataclass(frozen=True, eq=False)
class SteelInput:
    """An array runs over the members, and is NaN where a member gives no value. It is None if no member gives one."""

    code: str = ""  # a key of `codes.registry.STEEL_CODES`; empty if the model names none
    options: Mapping[str, float | str] = field(default_factory=dict)  # all that the code has, with their defaults
    place: str = ""  # where the code is named
    buckling_length_major: Floats | None = None
    buckling_length_minor: Floats | None = None
    net_area: Floats | None = None
    restraints: LateralRestraints | None = None
    load_heights: LoadHeights | None = None  # None if all loads act on top
