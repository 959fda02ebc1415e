"""The sizes that `trussfe size` may choose. No other analysis looks at them."""

from collections.abc import Mapping
from dataclasses import dataclass

from trussfe.model.arrays import Ints
from trussfe.model.sections import Section


@dataclass(frozen=True, eq=False)
class SizingRow:
    members: Ints
    each: bool  # every member has a size of its own
    min: float  # the least area, or NaN where there are `sections`
    max: float  # infinite if not given
    sections: Mapping[str, Section]  # to choose from, by name; empty where the area is free
    label: str  # what was typed under `member`
    place: str


@dataclass(frozen=True, eq=False)
class Sizing:
    rows: tuple[SizingRow, ...] = ()  # no member is in two
    area_label: str = ""  # of the unit that areas are typed and shown in
    area_size: float = 1.0  # of that unit, in the model's length squared
