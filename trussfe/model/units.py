"""The units that results are shown in."""

from collections.abc import Mapping
from dataclasses import dataclass, field

QUANTITY_OF = {
    **dict.fromkeys(["ux", "uy", "uz", "u", "dx", "dy", "dz", "elongation"], "displacement"),
    **dict.fromkeys(["rx", "ry", "rz"], "rotation"),
    **dict.fromkeys(["fx", "fy", "fz", "N", "Vy", "Vz"], "force"),
    **dict.fromkeys(["mx", "my", "mz", "T", "My", "Mz"], "moment"),
    **dict.fromkeys(["x", "min_at", "max_at"], "length"),
    "stress": "stress",
    "strain": "strain",
    "euler_ratio": "ratio",
}


@dataclass(frozen=True)
class Units:
    """Both mappings are empty for a model without units."""

    labels: Mapping[str, str] = field(default_factory=dict)  # length, force, moment, stress, displacement, rotation
    sizes: Mapping[str, float] = field(default_factory=dict)  # of each labelled unit, in `length` and `force`

    def label(self, result: str) -> str:
        """The unit of a result such as `uy` or `Mz`; empty if it has none."""
        return self.labels.get(QUANTITY_OF[result], "")

    def size(self, result: str) -> float:
        """What to divide a consistent value of this result by, to show it."""
        return self.sizes.get(QUANTITY_OF[result], 1.0)
