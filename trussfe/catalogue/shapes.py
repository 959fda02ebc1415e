"""The properties of a cross-section from its dimensions. The depth `h` lies along local y, and `b` along local z."""

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np

from trussfe.errors import listed
from trussfe.model.properties import SECTION_PROPERTIES, SHEAR_AREAS
from trussfe.model.sections import Shape

Number = Any  # a float, an array of floats, or an exact number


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
    def has_rounded_corners(self) -> bool:
        return bool(self.corner_radius)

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

    def wall_shear_areas(self) -> tuple[Number, Number]:
        """Along local y and z, by the rule for its walls. They are for deformation, and not for strength."""
        return math.inf, math.inf

    def closed_forms(self) -> dict[str, Number]:
        """The properties that have a formula without a series or a fit. The shear areas are those of a solid bar."""
        area = self.area()
        inertia_z = self.inertia_z()
        inertia_y = self.inertia_y()
        return {
            "A": area,
            "I": inertia_z,
            "Iy": inertia_y,
            "Wel_z": 2 * inertia_z / self.depth,
            "Wel_y": 2 * inertia_y / self.width,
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
        return {name: found[name] for name in SECTION_PROPERTIES}


class _Rectangle(ShapeFormulas):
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
        return _solid_torsion(self.width, self.depth)


class _Circle(ShapeFormulas):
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

    def closed_forms(self) -> dict[str, Number]:
        return super().closed_forms() | {"J": self.torsion_constant()}


class _Tube(_Circle):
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


class _Box(ShapeFormulas):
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
        return np.minimum(thin_walled, _solid_torsion(self.width, self.depth))

    def wall_shear_areas(self) -> tuple[Number, Number]:
        return 2 * self.depth * self.wall, 2 * self.width * self.wall


class _ISection(ShapeFormulas):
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
        plates = 2 * _solid_torsion(self.width, self.flange) + self.web_depth * self.web**3 / 3
        return np.minimum(plates + 2 * self._junction_torsion(), _solid_torsion(self.width, self.depth))

    def _junction_torsion(self) -> Number:
        """What a junction of web and flange adds, by El Darwish and Johnston's fit to the largest circle inside it."""
        web = self.web
        flange = self.flange
        root = self.root
        between_roots = ((root + web / 2) ** 2 + (root + flange) ** 2 - root**2) / (2 * root + flange)
        diameter = np.where(web < 2 * (root + flange), between_roots, web)
        plates = np.minimum(web / flange, flange / web)
        rounding = np.minimum(root / flange, 2.5)
        fit = 0.2204 * plates + 0.1355 * rounding - 0.0865 * plates * rounding - 0.0725 * plates**2 - 0.042
        return np.maximum(fit, 0) * diameter**4

    def wall_shear_areas(self) -> tuple[Number, Number]:
        return self.depth * self.web, 5 / 3 * self.width * self.flange


SHAPES: dict[str, type[ShapeFormulas]] = {
    "rectangle": _Rectangle,
    "circle": _Circle,
    "tube": _Tube,
    "box": _Box,
    "I": _ISection,
}


def shape_properties(shape: Shape) -> dict[str, float]:
    """Each of `SECTION_PROPERTIES`, in the unit of the shape's dimensions."""
    properties = SHAPES[shape.kind](shape.dimensions).properties()
    return {name: float(value) for name, value in properties.items()}


def checked_shape(kind: str, dimensions: Mapping[str, float]) -> Shape:
    """Raises a `ValueError`, worded for the user, if the dimensions do not describe such a shape."""
    formulas = SHAPES[kind]
    missing = [name for name in formulas.required if name not in dimensions]
    if missing:
        raise ValueError(f"the shape {kind} needs {listed(formulas.required)}; add {listed(missing)}")
    allowed = formulas.required + formulas.optional
    surplus = [name for name in dimensions if name not in allowed]
    if surplus:
        raise ValueError(f"the shape {kind} has only {listed(allowed)}; remove {listed(surplus)}")
    for name, size in dimensions.items():
        is_left_out = name in formulas.optional and size == 0
        if not is_left_out and not 1e-20 <= size <= 1e20:
            raise ValueError(f"{name} is {size:g}, but must be positive, and between 1e-20 and 1e20; correct it")
    faults = formulas(dimensions).faults()
    if faults:
        raise ValueError(f"{faults[0]}; check the dimensions and their units")
    return Shape(kind, dimensions)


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


def _solid_torsion(width: Number, depth: Number) -> Number:
    """Saint-Venant's series for a rectangle. The sum of 1/n^5 over odd n is taken out, so few terms are needed."""
    long = np.maximum(width, depth)
    short = np.minimum(width, depth)
    rest = sum((1 - np.tanh(n * math.pi * long / short / 2)) / n**5 for n in (1, 3, 5, 7))
    return long * short**3 / 3 - 64 / math.pi**5 * short**4 * (1.0045237627951396 - rest)
