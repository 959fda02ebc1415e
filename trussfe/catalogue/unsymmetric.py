"""Channels, tees, angles and double angles. Their areas and moments are integrated over their outlines."""

import math
from abc import abstractmethod
from collections.abc import Mapping
from functools import cached_property
from typing import ClassVar

import numpy as np

from trussfe.catalogue.formulas import Number, SectionConstants, ShapeFormulas, solid_torsion, tee_junction_torsion
from trussfe.catalogue.outline import Corner, Outline, Points, rolled, rounded, sharp, with_mirror_image

OUTER_CORNERS = 6  # that each shape lists; one with fewer repeats some


class UnsymmetricFormulas(ShapeFormulas):
    """Each is drawn with `h` along y and `b` along z. Its properties are about its principal axes."""

    optional: ClassVar[tuple[str, ...]] = ("r",)

    def __init__(self, dimensions: Mapping[str, Number], pi: Number = math.pi) -> None:
        self.dimensions = dimensions
        self.width = dimensions["b"]
        self.depth = dimensions["h"]
        self.web = dimensions.get("tw", dimensions.get("t"))
        self.flange = dimensions.get("tf", dimensions.get("t"))
        self.root = dimensions.get("r", 0.0)
        self.toe = dimensions.get("r_toe", 0.0)

    @property
    def has_short_formulas(self) -> bool:
        return False

    @abstractmethod
    def drawn_outline(self) -> Points: ...

    @abstractmethod
    def drawn_corners(self) -> list[Corner]:
        """Those at which the stress may be greatest. A rounded toe counts as sharp, which is safe."""

    @abstractmethod
    def drawn_shear_centre(self) -> Number:
        """As z + iy, by the theory of thin walls."""

    @cached_property
    def _drawn(self) -> Outline:
        return Outline(self.drawn_outline())

    @cached_property
    def centroid(self) -> Points:
        """In the drawing."""
        return self._drawn.centroid()

    @cached_property
    def _outline(self) -> Outline:
        return Outline(self._in_local_axes(self._drawn.points))

    @cached_property
    def _second_moments(self) -> tuple[Number, Number, Number]:
        return self._outline.second_moments()

    @cached_property
    def outer_corners(self) -> Points:
        """From the centroid, in local axes."""
        return self._in_local_axes(sharp(self.drawn_corners()))

    def _in_local_axes(self, drawn: Points) -> Points:
        return rolled(drawn - self.centroid[..., None], self.principal_angle())

    def shear_centre(self) -> Points:
        """From the centroid, along the axes of the drawing."""
        offset = self.drawn_shear_centre() - self.centroid
        return self._cleared(offset.real) + 1j * self._cleared(offset.imag)

    def centroid_from_edges(self) -> Points:
        """From the lowest z and the lowest y of the drawing."""
        points = self._drawn.points
        return self.centroid - (points.real.min(axis=-1) + 1j * points.imag.min(axis=-1))

    def area(self) -> Number:
        return self._drawn.area()

    def inertia_z(self) -> Number:
        return self._second_moments[0]

    def inertia_y(self) -> Number:
        return self._second_moments[1]

    def extreme_fibres(self) -> tuple[Number, Number]:
        return np.abs(self.outer_corners.imag).max(axis=-1), np.abs(self.outer_corners.real).max(axis=-1)

    def plastic_moduli(self) -> tuple[Number, Number]:
        return self._outline.plastic_modulus(), Outline(1j * self._outline.points).plastic_modulus()

    def constants(self) -> SectionConstants:
        corners = self.outer_corners
        angle = self.principal_angle()
        shear_centre = self.shear_centre() * np.exp(1j * angle)
        third_moment = self._outline.third_moment()
        symmetric = super().constants()
        return symmetric._replace(
            y_max=corners.imag.max(axis=-1),
            y_min=corners.imag.min(axis=-1),
            z_max=corners.real.max(axis=-1),
            z_min=corners.real.min(axis=-1),
            shear_centre_y=self._cleared(shear_centre.imag),
            shear_centre_z=self._cleared(shear_centre.real),
            monosymmetry_z=self._cleared(2 * shear_centre.imag - third_moment.imag / symmetric.Iz),
            monosymmetry_y=self._cleared(2 * shear_centre.real - third_moment.real / symmetric.Iy),
            principal_angle=angle,
            product_of_inertia=(symmetric.Iz - symmetric.Iy) * np.sin(2 * angle) / 2,
        )

    def _cleared(self, length: Number) -> Number:
        """Without the round-off of a length that symmetry makes zero."""
        return length * (np.abs(length) > 1e-10 * self.depth) + 0.0  # which is not -0

    def _at_root_and_toe(self, thickness: str) -> tuple[Number, Number]:
        """Of a plate, which may slope."""
        mean = self.dimensions[thickness]
        return self.dimensions.get(f"{thickness}_root", mean), self.dimensions.get(f"{thickness}_toe", mean)

    def _broken(self, rules: Mapping[str, Number]) -> list[str]:
        return [rule for rule, holds in rules.items() if not np.all(holds)]


class ChannelFormulas(UnsymmetricFormulas):
    """The web is on the side of -z, and the flanges point to +z."""

    required = ("b", "h", "tw", "tf")

    def faults(self) -> list[str]:
        room = np.minimum(self.depth / 2 - self.flange, self.width - self.web)
        rules = {
            "the flange tf must be less than half of h": 2 * self.flange < self.depth,
            "the web tw must be less than b": self.web < self.width,
            "the root radius r must fit between the flanges, and beside the web": self.root <= room,
        }
        return self._broken(rules)

    def drawn_outline(self) -> Points:
        at_root, at_toe = self._at_root_and_toe("tf")
        top = self.depth / 2
        upper = [
            Corner(self.web, top - at_root, self.root),
            Corner(self.width, top - at_toe, self.toe),
            Corner(self.width, top),
            Corner(0.0, top),
        ]
        return rounded(upper + [corner._replace(y=-corner.y) for corner in reversed(upper)])

    def drawn_corners(self) -> list[Corner]:
        corners = [Corner(z, y) for z in (0.0, self.width) for y in (self.depth / 2, -self.depth / 2)]
        return corners + corners[:2]

    def drawn_shear_centre(self) -> Number:
        return self.web / 2 - self._centroid_from_web() * self._flange_leverage() + 0j

    def warping_constant(self) -> Number:
        lost = self.area() * self._centroid_from_web() ** 2 * (self._flange_leverage() - 1)
        return (self.depth - self.flange) ** 2 / 4 * (self.inertia_y() - lost)

    def _centroid_from_web(self) -> Number:
        return self.centroid.real - self.web / 2

    def _flange_leverage(self) -> Number:
        """What Iz would be if all the area lay in the flanges, over what it is."""
        return self.area() * (self.depth - self.flange) ** 2 / (4 * self.inertia_z())

    def torsion_constant(self) -> Number:
        plates = 2 * solid_torsion(self.width, self.flange) + (self.depth - 2 * self.flange) * self.web**3 / 3
        junctions = 2 * _corner_junction_torsion(self.web, self.flange, self.root)
        return np.minimum(plates + junctions, solid_torsion(self.width, self.depth))

    def wall_shear_areas(self) -> tuple[Number, Number]:
        return self.depth * self.web, 5 / 3 * self.width * self.flange


class TeeFormulas(UnsymmetricFormulas):
    """The flange is on the side of +y."""

    required = ("b", "h", "tw", "tf")

    def faults(self) -> list[str]:
        room = np.minimum(self.depth - self.flange, (self.width - self.web) / 2)
        rules = {
            "the flange tf must be less than h": self.flange < self.depth,
            "the web tw must be less than b": self.web < self.width,
            "the root radius r must fit under the flange, and beside the web": self.root <= room,
        }
        return self._broken(rules)

    def drawn_outline(self) -> Points:
        flange_at_root, flange_at_toe = self._at_root_and_toe("tf")
        web_at_root, web_at_toe = self._at_root_and_toe("tw")
        side = [
            Corner(web_at_toe / 2, -self.depth, self.toe / 2),
            Corner(web_at_root / 2, -flange_at_root, self.root),
            Corner(self.width / 2, -flange_at_toe, self.toe),
            Corner(self.width / 2, 0.0),
        ]
        return rounded(side + [corner._replace(z=-corner.z) for corner in reversed(side)])

    def drawn_corners(self) -> list[Corner]:
        return _tee_corners(self.width, self.depth, self.web, self.flange)

    def drawn_shear_centre(self) -> Number:
        return -0.5j * self.flange

    def warping_constant(self) -> Number:
        return ((self.width * self.flange) ** 3 / 4 + ((self.depth - self.flange / 2) * self.web) ** 3) / 36

    def torsion_constant(self) -> Number:
        stem = solid_torsion(2 * (self.depth - self.flange), self.web) / 2  # which has one free end
        plates = solid_torsion(self.width, self.flange) + stem
        junction = tee_junction_torsion(self.web, self.flange, self.root)
        return np.minimum(plates + junction, solid_torsion(self.width, self.depth))

    def wall_shear_areas(self) -> tuple[Number, Number]:
        return 5 / 6 * self.depth * self.web, 5 / 6 * self.width * self.flange


class AngleOnItsLegs(UnsymmetricFormulas):
    """An angle as tables list it, about axes along its legs. From its heel, leg `h` points to +y and leg `b` to +z."""

    required = ("b", "h", "t")

    def faults(self) -> list[str]:
        room = np.minimum(self.width, self.depth) - self.web
        rules = {
            "the thickness t must be less than b and h": room > 0,
            "the root radius r must fit beside each leg": self.root <= room,
        }
        return self._broken(rules)

    def drawn_outline(self) -> Points:
        return rounded(self.drawn_corners())

    def drawn_corners(self) -> list[Corner]:
        return [
            Corner(0.0, 0.0),
            Corner(self.width, 0.0),
            Corner(self.width, self.flange, self.toe),
            Corner(self.web, self.flange, self.root),
            Corner(self.web, self.depth, self.toe),
            Corner(0.0, self.depth),
        ]

    def drawn_shear_centre(self) -> Number:
        return (self.web + 1j * self.flange) / 2

    def warping_constant(self) -> Number:
        return self.web**3 * ((self.width - self.web / 2) ** 3 + (self.depth - self.web / 2) ** 3) / 36

    def torsion_constant(self) -> Number:
        straightened = solid_torsion(self.width + self.depth - self.web, self.web)
        junction = _corner_junction_torsion(self.web, self.flange, self.root)
        return np.minimum(straightened + junction, solid_torsion(self.width, self.depth))

    def wall_shear_areas(self) -> tuple[Number, Number]:
        along_h = 5 / 6 * self.depth * self.web
        along_b = 5 / 6 * self.width * self.flange
        crossed = np.sin(self.principal_angle()) ** 2
        return 1 / ((1 - crossed) / along_h + crossed / along_b), 1 / (crossed / along_h + (1 - crossed) / along_b)


class AngleFormulas(AngleOnItsLegs):
    """Local z is its major principal axis. Its heel is on the side of -z, and the toe of leg `h` on that of +y."""

    @cached_property
    def _principal_angle(self) -> Number:
        about_z, about_y, product = Outline(self._drawn.points - self.centroid[..., None]).second_moments()
        return np.arctan2(2 * product, about_z - about_y) / 2

    def principal_angle(self) -> Number:
        return self._principal_angle


class DoubleAngleFormulas(UnsymmetricFormulas):
    """Two angles that act as one. Their legs `h` are back to back, and their legs `b` are on the side of +y."""

    required = ("b", "h", "t")
    optional = ("r", "gap")

    def __init__(self, dimensions: Mapping[str, Number], pi: Number = math.pi) -> None:
        super().__init__(dimensions)
        self.angle = AngleOnItsLegs(dimensions)
        self.gap = dimensions.get("gap", 0.0)

    def faults(self) -> list[str]:
        return self.angle.faults()

    def drawn_outline(self) -> Points:
        hanging = self.angle.drawn_outline().conj()[..., ::-1]
        return with_mirror_image(hanging + np.asarray(self.gap)[..., None] / 2)

    def drawn_corners(self) -> list[Corner]:
        return _tee_corners(2 * self.width + self.gap, self.depth, 2 * self.web + self.gap, self.flange)

    def drawn_shear_centre(self) -> Number:
        return -0.5j * self.flange

    def warping_constant(self) -> Number:
        return 2 * self.angle.warping_constant()

    def torsion_constant(self) -> Number:
        return 2 * self.angle.torsion_constant()

    def wall_shear_areas(self) -> tuple[Number, Number]:
        along_y, along_z = self.angle.wall_shear_areas()
        return 2 * along_y, 2 * along_z


UNSYMMETRIC: dict[str, type[UnsymmetricFormulas]] = {
    "channel": ChannelFormulas,
    "tee": TeeFormulas,
    "angle": AngleFormulas,
    "double_angle": DoubleAngleFormulas,
}


def _tee_corners(width: Number, depth: Number, stem: Number, flange: Number) -> list[Corner]:
    side = [Corner(width / 2, 0.0), Corner(width / 2, -flange), Corner(stem / 2, -depth)]
    return side + [corner._replace(z=-corner.z) for corner in side]


def _corner_junction_torsion(web: Number, flange: Number, root: Number) -> Number:
    """What a web adds where it meets the end of a flange, by El Darwish and Johnston's fit."""
    diameter = 2 * (3 * root + web + flange - np.sqrt(2 * (2 * root + web) * (2 * root + flange)))
    plates = np.minimum(web / flange, flange / web)
    rounding = np.minimum(root / flange, 2.5)
    fit = 0.2621 * plates + 0.1231 * rounding - 0.0752 * plates * rounding - 0.0945 * plates**2 - 0.0908
    return np.maximum(fit, 0) * diameter**4
