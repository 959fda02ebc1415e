"""What a model says for the design of its steel members."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from trussfe.model.arrays import Floats


@dataclass(frozen=True, eq=False)
class SteelInput:
    """An array runs over the members, and is NaN where a member gives no value. It is None if no member gives one."""

    code: str = ""  # a key of `codes.registry.STEEL_CODES`; empty if the model names none
    options: Mapping[str, float | str] = field(default_factory=dict)  # all that the code has, with their defaults
    place: str = ""  # where the code is named
    buckling_length_major: Floats | None = None
    buckling_length_minor: Floats | None = None
    net_area: Floats | None = None
