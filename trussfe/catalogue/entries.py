"""From a name or a row of a table to a section, in metres."""

from collections.abc import Mapping

from trussfe.catalogue.shapes import SHAPES, shape_of, shape_properties
from trussfe.catalogue.spelling import SectionName
from trussfe.catalogue.tables import MILLIMETRE, ListedSection
from trussfe.model.properties import SECTION_PROPERTIES
from trussfe.model.sections import Section, Shape


def european_hollow(name: SectionName) -> Section | None:
    """Of any size, since its properties follow from its name. It is hot-finished unless the name says otherwise."""
    *sides, wall = name.sizes
    side_count = 2 if name.family == "RHS" else 1
    if len(sides) != side_count or name.variant not in ("", "HOT", "COLD"):
        return None
    depth = sides[0]
    width = sides[-1]
    finish = "cold" if name.variant == "COLD" else "hot"
    if name.family == "CHS":
        shape = Shape("tube", {"d": depth, "t": wall}, finish)
        least_width = 2 * wall
    else:
        outer, inner = _corner_radii(wall, finish)
        shape = Shape("box", {"b": width, "h": depth, "t": wall, "r_outer": outer, "r_inner": inner}, finish)
        least_width = 2 * (wall + inner)
    if not 0 < least_width < width <= depth:
        return None
    sizes = "x".join(f"{size:g}" for size in name.sizes)
    designation = f"{name.family} {sizes}"
    if finish == "cold":
        designation += " cold"
    return section_of(designation, shape, {}).scaled(MILLIMETRE)


def _corner_radii(wall: float, finish: str) -> tuple[float, float]:
    """The outer and the inner, by EN 10210-2 or EN 10219-2. The wall is in mm."""
    if finish == "hot":
        return 1.5 * wall, wall
    if wall <= 6:
        return 2 * wall, wall
    if wall <= 10:
        return 2.5 * wall, 1.5 * wall
    return 3 * wall, 2 * wall


def tabulated(name: SectionName, row: ListedSection) -> Section:
    figures = row.figures()
    if name.family == "HSS":
        shape = _american_hollow(name.sizes[:-1], figures["t"])
    else:
        shape = shape_of(row.table.kind, dimensions_in(figures))
    return section_of(row.designation, shape, published_in(figures)).scaled(row.table.unit)


def _american_hollow(sides: tuple[float, ...], wall: float) -> Shape:
    if len(sides) == 1:
        return Shape("tube", {"d": sides[0], "t": wall}, "cold")
    depth, width = sides
    return Shape("box", {"b": width, "h": depth, "t": wall, "r_outer": 2 * wall, "r_inner": wall}, "cold")


def dimensions_in(figures: Mapping[str, float]) -> dict[str, float]:
    """The columns of dimensions are those that begin with a small letter."""
    return {column: figure for column, figure in figures.items() if column[0].islower()}


def published_in(figures: Mapping[str, float]) -> dict[str, float]:
    return {column: figure for column, figure in figures.items() if column in SECTION_PROPERTIES}


def section_of(designation: str, shape: Shape, published: Mapping[str, float]) -> Section:
    """Published properties win over those of the shape."""
    if {"Wpl_z", "Wpl_y", "Iw"} <= published.keys():  # which are slow to integrate
        found = {**SHAPES[shape.kind](shape.dimensions).elastic_properties(), **published}
    else:
        found = {**shape_properties(shape), **published}
    return Section(designation, {name: float(found[name]) for name in SECTION_PROPERTIES}, shape, designation)
