"""The doubly symmetric shapes of PBARL and PBEAML. J and the shear factors are those of thin walls."""

import math
from collections.abc import Callable
from typing import NamedTuple

from trussfe.reading.formats.programs.nastran.cards import Card


class LibrarySection(NamedTuple):
    """Plane 1 is the element's xy plane. A shear factor of 0 means no shear deformation."""

    A: float
    I1: float = 0.0
    I2: float = 0.0
    J: float = 0.0
    K1: float = 0.0
    K2: float = 0.0
    nonstructural_mass: float = 0.0


class _LibraryShape(NamedTuple):
    dimensions: int  # how many it has
    section: Callable[..., LibrarySection | None]  # from them; None if they do not make the shape


def shaped(card: Card, shape: str, sizes: list[float]) -> LibrarySection:
    """The section of one of `SHAPES`, with these dimensions."""
    if shape == "I":
        _, lower_width, upper_width, _, lower_flange, upper_flange = sizes
        if lower_width != upper_width or lower_flange != upper_flange:
            remedy = f"write the {card.name.removesuffix('L')} that NASTRAN prints for it"
            raise card.refusal(f"has unequal flanges, so its shear centre is off its axis; {remedy}")
    section = SHAPES[shape].section(*sizes)
    if section is None:
        raise card.refusal("has dimensions that do not make its shape; correct them")
    return section


def _ring(outer: float, inner: float = 0.0, factor: float = 0.5) -> LibrarySection | None:
    if not outer > inner >= 0:
        return None
    inertia = math.pi / 4 * (outer**4 - inner**4)
    return LibrarySection(math.pi * (outer**2 - inner**2), inertia, inertia, 2 * inertia, factor, factor)


def _rectangle(width: float, depth: float) -> LibrarySection | None:
    short, long = sorted((width, depth))
    if short <= 0:
        return None
    J = long * short**3 * (1 / 3 - 0.21 * short / long * (1 - (short / long) ** 4 / 12))
    return LibrarySection(width * depth, width * depth**3 / 12, depth * width**3 / 12, J, 5 / 6, 5 / 6)


def _box(width: float, depth: float, flange: float, web: float) -> LibrarySection | None:
    inner_width = width - 2 * web
    inner_depth = depth - 2 * flange
    A = width * depth - inner_width * inner_depth
    if min(flange, web, inner_width, inner_depth, A) <= 0:
        return None
    I1 = (width * depth**3 - inner_width * inner_depth**3) / 12
    I2 = (depth * width**3 - inner_depth * inner_width**3) / 12
    J = 2 * ((width - web) * (depth - flange)) ** 2 / ((width - web) / flange + (depth - flange) / web)
    return LibrarySection(A, I1, I2, J, 2 * inner_depth * web / A, 2 * inner_width * flange / A)


def _i_shape(depth: float, width: float, flange: float, web: float) -> LibrarySection | None:
    clear = depth - 2 * flange
    A = 2 * width * flange + clear * web
    if min(flange, web, clear, A) <= 0 or web > width:
        return None
    I1 = (width * depth**3 - (width - web) * clear**3) / 12
    I2 = (2 * flange * width**3 + clear * web**3) / 12
    J = (2 * width * flange**3 + clear * web**3) / 3
    return LibrarySection(A, I1, I2, J, clear * web / A, 5 / 6 * 2 * width * flange / A)


def _i_of_two_flanges(
    depth: float, width: float, same_width: float, web: float, flange: float, same_flange: float
) -> LibrarySection | None:
    return _i_shape(depth, width, flange, web)


def _i_of_overhangs(overhangs: float, web: float, clear: float, depth: float) -> LibrarySection | None:
    return _i_shape(depth, overhangs + web, (depth - clear) / 2, web)


def _h_shape(clear: float, flanges: float, width: float, web: float) -> LibrarySection | None:
    """An I on its side."""
    upright = _i_shape(clear + flanges, width, flanges / 2, web)
    if upright is None:
        return None
    return upright._replace(I1=upright.I2, I2=upright.I1, K1=upright.K2, K2=upright.K1)


SHAPES = {
    "ROD": _LibraryShape(1, lambda radius: _ring(radius, factor=0.9)),
    "TUBE": _LibraryShape(2, _ring),
    "TUBE2": _LibraryShape(2, lambda radius, wall: _ring(radius, radius - wall)),
    "BAR": _LibraryShape(2, _rectangle),
    "BOX": _LibraryShape(4, _box),
    "I": _LibraryShape(6, _i_of_two_flanges),
    "I1": _LibraryShape(4, _i_of_overhangs),
    "H": _LibraryShape(4, _h_shape),
}
