"""The formulas of the shapes that are symmetric about both axes."""

import math
from collections.abc import Mapping
from typing import ClassVar

import numpy as np

from trussfe.catalogue.formulas import Number, ShapeFormulas, solid_torsion, tee_junction_torsion


class RectangleFormulas(ShapeFormulas):
    required = ("b", "h")

    def __init__(self, dimensions: Mapping[str, Number], pi: Number = math.pi) -> None:
        self.width = dimensions["b"]
        self.depth = dimensions["h"]

    def area(self) -> Number:
        return self.width * self.depth

    def inertia_z(self) -> Number:
        return self.area() * self.depth**2 / 12

    def inertia_y(self) -> Number:
        return self.area() * self.width**2 / 12

    def torsion_constant(self) -> Number:
        return solid_torsion(self.width, self.depth)

    def warping_constant(self) -> Number:
        """With a warping in proportion to y z, which is exact for a thin plate."""
        flatness = (self.depth**2 - self.width**2) / (self.depth**2 + self.width**2)
        return flatness**2 * self.area() ** 3 / 144

    def plastic_moduli(self) -> tuple[Number, Number]:
        return self.area() * self.depth / 4, self.area() * self.width / 4


class CircleFormulas(ShapeFormulas):
    """A tube whose wall reaches its centre."""

    required: ClassVar[tuple[str, ...]] = ("d",)
    solid_shear_factor = 0.9

    def __init__(self, dimensions: Mapping[str, Number], pi: Number = math.pi) -> None:
        self.diameter = self.width = self.depth = dimensions["d"]
        self.wall = dimensions.get("t", self.diameter / 2)
        self.pi = pi

    def area(self) -> Number:
        return self.pi * self.wall * (self.diameter - self.wall)

    def inertia_z(self) -> Number:
        bore = self.diameter - 2 * self.wall
        return self.area() * (self.diameter**2 + bore**2) / 16

    def inertia_y(self) -> Number:
        return self.inertia_z()

    def torsion_constant(self) -> Number:
        return 2 * self.inertia_z()

    def warping_constant(self) -> Number:
        return 0 * self.area()

    def plastic_moduli(self) -> tuple[Number, Number]:
        modulus = (self.diameter**3 - (self.diameter - 2 * self.wall) ** 3) / 6
        return modulus, modulus

    def closed_forms(self) -> dict[str, Number]:
        return super().closed_forms() | {"J": self.torsion_constant()}


class TubeFormulas(CircleFormulas):
    required = ("d", "t")

    def faults(self) -> list[str]:
        if np.any(2 * self.wall >= self.diameter):
            return ["the wall t must be less than half of d"]
        return []

    def wall_shear_areas(self) -> tuple[Number, Number]:
        """Cowper's, for nu = 0."""
        hollow_share = (1 - 2 * self.wall / self.diameter) ** 2
        factor = 6 / (7 + 20 * hollow_share / (1 + hollow_share) ** 2)
        shear_area = factor * self.area()
        return shear_area, shear_area


class BoxFormulas(ShapeFormulas):
    required = ("b", "h", "t")

    def __init__(self, dimensions: Mapping[str, Number], pi: Number = math.pi) -> None:
        self.width = dimensions["b"]
        self.depth = dimensions["h"]
        self.wall = dimensions["t"]
        self.outer_radius = dimensions.get("r_outer", 0.0)
        self.inner_radius = dimensions.get("r_inner", 0.0)
        self.corner_radius = self.outer_radius

    def faults(self) -> list[str]:
        if np.any(2 * (self.wall + self.inner_radius) >= np.minimum(self.width, self.depth)):
            return ["the wall t must be less than half of b and of h"]
        return []

    def area(self) -> Number:
        whole = self.width * self.depth - _fillets_area(self.outer_radius)
        hole = (self.width - 2 * self.wall) * (self.depth - 2 * self.wall)
        return whole - hole + _fillets_area(self.inner_radius)

    def inertia_z(self) -> Number:
        return self._inertia(self.width, self.depth)

    def inertia_y(self) -> Number:
        return self._inertia(self.depth, self.width)

    def _inertia(self, along: Number, across: Number) -> Number:
        """From its sides along the axis and across it."""
        whole = _plate_inertia(along, across) - _fillets_inertia(self.outer_radius, across / 2)
        hole = _plate_inertia(along - 2 * self.wall, across - 2 * self.wall)
        return whole - hole + _fillets_inertia(self.inner_radius, across / 2 - self.wall)

    def torsion_constant(self) -> Number:
        """That of EN 10210-2."""
        wall = self.wall
        radius = (self.outer_radius + self.inner_radius) / 2
        perimeter = 2 * (self.width + self.depth - 2 * wall) - 2 * (4 - math.pi) * radius
        enclosed = (self.width - wall) * (self.depth - wall) - (4 - math.pi) * radius**2
        thin_walled = 4 * enclosed**2 * wall / perimeter + perimeter * wall**3 / 3
        return np.minimum(thin_walled, solid_torsion(self.width, self.depth))

    def warping_constant(self) -> Number:
        width = self.width - self.wall
        depth = self.depth - self.wall
        return self.wall * (width * depth * (depth - width)) ** 2 / (24 * (width + depth))

    def plastic_moduli(self) -> tuple[Number, Number]:
        return self._plastic_modulus(self.width, self.depth), self._plastic_modulus(self.depth, self.width)

    def _plastic_modulus(self, along: Number, across: Number) -> Number:
        whole = along * across**2 / 4 - _fillets_modulus(self.outer_radius, across / 2)
        hole = (along - 2 * self.wall) * (across - 2 * self.wall) ** 2 / 4
        return whole - hole + _fillets_modulus(self.inner_radius, across / 2 - self.wall)

    def wall_shear_areas(self) -> tuple[Number, Number]:
        return 2 * self.depth * self.wall, 2 * self.width * self.wall


class ISectionFormulas(ShapeFormulas):
    required = ("b", "h", "tw", "tf")
    optional = ("r",)

    def __init__(self, dimensions: Mapping[str, Number], pi: Number = math.pi) -> None:
        self.width = dimensions["b"]
        self.depth = dimensions["h"]
        self.web = dimensions["tw"]
        self.flange = dimensions["tf"]
        self.root = dimensions.get("r", 0.0)
        self.web_depth = self.depth - 2 * self.flange
        self.corner_radius = self.root

    def faults(self) -> list[str]:
        faults = []
        if np.any(self.web_depth <= 0):
            faults.append("the flange tf must be less than half of h")
        if np.any(self.web >= self.width):
            faults.append("the web tw must be less than b")
        if np.any(2 * self.root > np.minimum(self.web_depth, self.width - self.web)):
            faults.append("the root radius r must fit between the flanges, and beside the web")
        return faults

    def area(self) -> Number:
        return 2 * self.width * self.flange + self.web_depth * self.web + _fillets_area(self.root)

    def inertia_z(self) -> Number:
        whole = _plate_inertia(self.width, self.depth)
        beside_web = _plate_inertia(self.width - self.web, self.web_depth)
        return whole - beside_web + _fillets_inertia(self.root, self.web_depth / 2)

    def inertia_y(self) -> Number:
        flanges = _plate_inertia(2 * self.flange, self.width)
        web = _plate_inertia(self.web_depth, self.web)
        return flanges + web + _fillets_inertia(self.root, -self.web / 2)

    def torsion_constant(self) -> Number:
        plates = 2 * solid_torsion(self.width, self.flange) + self.web_depth * self.web**3 / 3
        return np.minimum(
            plates + 2 * tee_junction_torsion(self.web, self.flange, self.root), solid_torsion(self.width, self.depth)
        )

    def warping_constant(self) -> Number:
        return _plate_inertia(self.flange, self.width) * (self.depth - self.flange) ** 2 / 2

    def plastic_moduli(self) -> tuple[Number, Number]:
        plates_z = self.width * self.flange * (self.depth - self.flange) + self.web * self.web_depth**2 / 4
        plates_y = self.flange * self.width**2 / 2 + self.web_depth * self.web**2 / 4
        about_z = plates_z + _fillets_modulus(self.root, self.web_depth / 2)
        about_y = plates_y + _fillets_modulus(self.root, -self.web / 2)
        return about_z, about_y

    def wall_shear_areas(self) -> tuple[Number, Number]:
        return self.depth * self.web, 5 / 3 * self.width * self.flange


def _plate_inertia(along: Number, across: Number) -> Number:
    """The second moment of a rectangle about its middle, from its sides along the axis and across it."""
    return along * across * (across**2 / 12)


def _fillets_area(radius: float) -> float:
    """Of four pieces, each between a square corner and its rounding."""
    return 4 * ((1 - math.pi / 4) * radius**2)


def _fillets_inertia(radius: float, edge: Number) -> Number:
    """Each reaches from a line at `edge` from the axis towards the axis, or away from it if `edge` is negative."""
    area = _fillets_area(radius) / 4
    first_moment = (5 / 6 - math.pi / 4) * radius**3  # about that line, as is the next
    second_moment = (1 - 5 * math.pi / 16) * radius**4
    return 4 * (area * edge**2 - 2 * edge * first_moment + second_moment)


def _fillets_modulus(radius: float, edge: Number) -> Number:
    """Their share of a plastic modulus. They lie as in `_fillets_inertia`."""
    return np.abs(_fillets_area(radius) * edge - 4 * (5 / 6 - math.pi / 4) * radius**3)
