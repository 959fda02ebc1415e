"""A section, which keeps its shape and dimensions, and a material, which keeps its grade."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

from trussfe.model.properties import PROPERTIES, SHEAR_AREAS


@dataclass(frozen=True, slots=True)
class Shape:
    """The outline of a cross-section. `catalogue.shape_properties` evaluates it."""

    kind: str  # rectangle, circle, tube, box or I
    # By the names of their columns. A hollow section of the catalogue also has `r_outer` and `r_inner`, at its corners.
    dimensions: Mapping[str, float]

    @property
    def is_round(self) -> bool:
        return self.kind in ("circle", "tube")

    def scaled(self, size: float) -> Shape:
        """In another unit of length, in which the present one measures `size`."""
        return Shape(self.kind, {name: length * size for name, length in self.dimensions.items()})


@dataclass(frozen=True)
class Section:
    name: str
    properties: Mapping[str, float]  # the known ones, by column name. Typed ones win over those of the shape
    shape: Shape | None = None
    designation: str = ""  # its name in the catalogue; empty if the model itself describes it

    @property
    def stated_values(self) -> dict[str, float]:
        """What tells a reader which section it is: its properties, and its dimensions unless a designation has them."""
        if self.shape is None or self.designation:
            return dict(self.properties)
        return {**self.properties, **self.shape.dimensions}

    def scaled(self, size: float) -> Section:
        """In another unit of length, in which the present one measures `size`."""
        properties = {name: value * size ** PROPERTIES[name].quantity.length for name, value in self.properties.items()}
        shape = self.shape.scaled(size) if self.shape else None
        return Section(self.name, properties, shape, self.designation)

    def without_shear_areas(self) -> Section:
        properties = {name: value for name, value in self.properties.items() if name not in SHEAR_AREAS}
        return replace(self, properties=properties)


@dataclass(frozen=True)
class Material:
    name: str
    properties: Mapping[str, float]  # the known ones, by column name
    grade: str = ""  # its name in the catalogue, such as `S355`; empty if the model itself describes it
