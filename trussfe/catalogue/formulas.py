"""What every kind of shape gives. The depth `h` lies along local y, and `b` along local z."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar, NamedTuple

import numpy as np

from trussfe.model.properties import SECTION_PROPERTIES, SHEAR_AREAS

Number = Any  # a float, an array of floats, or an exact number


class SectionConstants(NamedTuple):
    """What a check of strength or stability needs, about the member's local axes, which are the principal ones.

    The defaults are those of a doubly symmetric shape. Each is a number, or an array if the dimensions are arrays.
    """

    A: Number
    Iz: Number
    Iy: Number
    J: Number
    Iw: Number
    Wpl_z: Number
    Wpl_y: Number
    y_max: Number  # this and the next five are from the centroid
    y_min: Number
    z_max: Number
    z_min: Number
    shear_centre_y: Number = 0.0
    shear_centre_z: Number = 0.0
    # Wagner's constants. The first is 2 y0 - (integral of y (y^2 + z^2) dA) / Iz: twice the zj of the Eurocode.
    monosymmetry_z: Number = 0.0  # for bending about z; positive if compression on the side of +y is the more stable
    monosymmetry_y: Number = 0.0  # likewise about y, for the side of +z
    # Only an angle has these two: the roll from its legs to its local axes, and the integral of y z about its legs.
    principal_angle: Number = 0.0
    product_of_inertia: Number = 0.0


class ShapeFormulas(ABC):
    """One kind of shape at some dimensions. What `closed_forms` uses also works in exact numbers, given their `pi`."""

    required: ClassVar[tuple[str, ...]]
    optional: ClassVar[tuple[str, ...]] = ()
    solid_shear_factor: ClassVar[float] = 5 / 6
    depth: Number
    width: Number
    corner_radius: Number = 0.0

    @abstractmethod
    def __init__(self, dimensions: Mapping[str, Number], pi: Number = math.pi) -> None: ...

    @property
    def has_short_formulas(self) -> bool:
        """Whether `closed_forms` is of use in exact numbers."""
        return not self.corner_radius

    def faults(self) -> list[str]:
        """The rules that its dimensions break. In arrays, one shape that breaks a rule is enough."""
        return []

    @abstractmethod
    def area(self) -> Number: ...

    @abstractmethod
    def inertia_z(self) -> Number: ...

    @abstractmethod
    def inertia_y(self) -> Number: ...

    @abstractmethod
    def torsion_constant(self) -> Number: ...

    @abstractmethod
    def warping_constant(self) -> Number:
        """About the shear centre."""

    @abstractmethod
    def plastic_moduli(self) -> tuple[Number, Number]:
        """About local z and y."""

    def principal_angle(self) -> Number:
        """The roll, in radians, from the axes of `h` and `b` to the principal axes."""
        return 0.0

    def extreme_fibres(self) -> tuple[Number, Number]:
        """The greatest distances from the centroid, along local y and z."""
        return self.depth / 2, self.width / 2

    def wall_shear_areas(self) -> tuple[Number, Number]:
        """Along local y and z, by the rule for its walls. They are for deformation, and not for strength."""
        return math.inf, math.inf

    def closed_forms(self) -> dict[str, Number]:
        """The properties that have a formula without a series or a fit. The shear areas are those of a solid bar."""
        area = self.area()
        inertia_z = self.inertia_z()
        inertia_y = self.inertia_y()
        along_y, along_z = self.extreme_fibres()
        return {
            "A": area,
            "I": inertia_z,
            "Iy": inertia_y,
            "Wel_z": inertia_z / along_y,
            "Wel_y": inertia_y / along_z,
            "Asy": self.solid_shear_factor * area,
            "Asz": self.solid_shear_factor * area,
        }

    def elastic_properties(self) -> dict[str, Number]:
        """What stiffness and stress need: A, I, Iy, J, Wel_z, Wel_y, Asy and Asz."""
        found = self.closed_forms()
        found["J"] = self.torsion_constant()
        for name, of_walls in zip(SHEAR_AREAS, self.wall_shear_areas(), strict=True):
            found[name] = np.minimum(of_walls, found[name])  # the rules for thin walls give thick ones too much
        return found

    def properties(self) -> dict[str, Number]:
        """Each of `SECTION_PROPERTIES`, in that order."""
        found = self.elastic_properties()
        found["Wpl_z"], found["Wpl_y"] = self.plastic_moduli()
        found["Iw"] = self.warping_constant()
        return {name: found[name] for name in SECTION_PROPERTIES}

    def constants(self) -> SectionConstants:
        plastic_z, plastic_y = self.plastic_moduli()
        return SectionConstants(
            A=self.area(),
            Iz=self.inertia_z(),
            Iy=self.inertia_y(),
            J=self.torsion_constant(),
            Iw=self.warping_constant(),
            Wpl_z=plastic_z,
            Wpl_y=plastic_y,
            y_max=self.depth / 2,
            y_min=-self.depth / 2,
            z_max=self.width / 2,
            z_min=-self.width / 2,
        )


def solid_torsion(width: Number, depth: Number) -> Number:
    """Saint-Venant's series for a rectangle. The sum of 1/n^5 over odd n is taken out, so few terms are needed."""
    long = np.maximum(width, depth)
    short = np.minimum(width, depth)
    rest = sum((1 - np.tanh(n * math.pi * long / short / 2)) / n**5 for n in (1, 3, 5, 7))
    return long * short**3 / 3 - 64 / math.pi**5 * short**4 * (1.0045237627951396 - rest)


def tee_junction_torsion(web: Number, flange: Number, root: Number) -> Number:
    """What a web adds where it meets the middle of a flange, by El Darwish and Johnston's fit."""
    between_roots = ((root + web / 2) ** 2 + (root + flange) ** 2 - root**2) / (2 * root + flange)
    diameter = np.where(web < 2 * (root + flange), between_roots, web)  # of the largest circle inside the junction
    plates = np.minimum(web / flange, flange / web)
    rounding = np.minimum(root / flange, 2.5)
    fit = 0.2204 * plates + 0.1355 * rounding - 0.0865 * plates * rounding - 0.0725 * plates**2 - 0.042
    return np.maximum(fit, 0) * diameter**4
