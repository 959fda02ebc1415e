"""A section, which keeps its shape and dimensions, and a material, which keeps its grade."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from trussfe.model.properties import PROPERTIES, SHEAR_AREAS

UNSYMMETRIC_KINDS = ("channel", "tee", "angle", "double_angle")  # these have one axis of symmetry, or none
OPEN_KINDS = ("I", *UNSYMMETRIC_KINDS)


@dataclass(frozen=True, slots=True)
class Shape:
    """The outline of a cross-section. `catalogue.shape_properties` evaluates it."""

    kind: str  # rectangle, circle, tube, box, I, or one of `UNSYMMETRIC_KINDS`
    # By the names of their columns. The catalogue adds the radii `r_outer`, `r_inner` and `r_toe`, and the thicknesses
    # `tf_root`, `tf_toe`, `tw_root` and `tw_toe` at the two ends of a plate that slopes.
    dimensions: Mapping[str, float]
    finish: str = ""  # of a hollow section: `hot` or `cold`; empty if it is not known
    principal_angle: float = 0.0  # of an angle: the roll from its legs to its principal axes, in radians

    @property
    def is_round(self) -> bool:
        return self.kind in ("circle", "tube")

    @property
    def is_doubly_symmetric(self) -> bool:
        return self.kind not in UNSYMMETRIC_KINDS

    @property
    def thickness(self) -> float:
        """Of its thickest plate, or of a solid bar, which the strength of steel depends on."""
        plates = [self.dimensions[name] for name in ("t", "tw", "tf") if name in self.dimensions]
        if plates:
            return max(plates)
        return min(self.dimensions.values())

    def scaled(self, size: float) -> Shape:
        """In another unit of length, in which the present one measures `size`."""
        return replace(self, dimensions={name: length * size for name, length in self.dimensions.items()})


@dataclass(frozen=True)
class Section:
    name: str
    properties: Mapping[str, float]  # the known ones, by column name. Typed ones win over those of the shape
    shape: Shape | None = None
    designation: str = ""  # its name in the catalogue; empty if the model itself describes it
    # An angle's `properties` are about its principal axes. These are what tables list in their place.
    about_legs: Mapping[str, float] = field(default_factory=dict)

    @property
    def stated_values(self) -> dict[str, float]:
        """What tells a reader which section it is: its properties, and its dimensions unless a designation has them."""
        if self.shape is None or self.designation:
            return dict(self.properties)
        return {**self.properties, **self.shape.dimensions}

    def scaled(self, size: float) -> Section:
        """In another unit of length, in which the present one measures `size`."""
        shape = self.shape.scaled(size) if self.shape else None
        return Section(
            self.name, _scaled(self.properties, size), shape, self.designation, _scaled(self.about_legs, size)
        )

    def without_shear_areas(self) -> Section:
        properties = {name: value for name, value in self.properties.items() if name not in SHEAR_AREAS}
        return replace(self, properties=properties)


def _scaled(properties: Mapping[str, float], size: float) -> dict[str, float]:
    return {name: value * size ** PROPERTIES[name].quantity.length for name, value in properties.items()}


class Strengths(NamedTuple):
    """Those of a grade of steel, in plates up to some thickness."""

    thickness: float
    yield_stress: float
    tensile_strength: float


@dataclass(frozen=True)
class Material:
    name: str
    properties: Mapping[str, float]  # the known ones, by column name
    grade: str = ""  # its name in the catalogue, such as `S355`; empty if the model itself describes it
    strengths: tuple[Strengths, ...] = ()  # of its grade, from the thinnest plates
