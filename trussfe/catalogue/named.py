"""Rolled and hollow steel sections by name. A table is read only when a name of its family is asked for."""

import re
from collections.abc import Iterator, Mapping
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from trussfe.catalogue.shapes import shape_properties
from trussfe.model.properties import SECTION_PROPERTIES, SHAPE_DIMENSIONS
from trussfe.model.sections import Section, Shape

_MILLIMETRE = 1e-3
_INCH = 0.0254
_HOLLOW = "european_hollow"
_TABLE_OF = {
    **dict.fromkeys(["IPE", "HEA", "HEB", "HEM"], "european_i"),
    **dict.fromkeys(["UB", "UC"], "british_i"),
    **dict.fromkeys(["CHS", "SHS", "RHS"], _HOLLOW),
    "W": "aisc_w",
    "HSS": "aisc_hss",
}
_AMERICAN = ("W", "HSS")
FAMILIES = tuple(_TABLE_OF)

_LONGEST_NAME = 40  # characters
_NAME = re.compile(r"(?P<before>[A-Z _-]*)(?P<sizes>[0-9.][0-9./X -]*)(?P<after>[A-Z]*)")
_FRACTION = re.compile(r"(?:(?P<whole>[0-9]+)[- ]+)?(?P<top>[0-9]+)/(?P<bottom>[1-9][0-9]*)")
_DECIMAL = re.compile(r"[0-9]*\.?[0-9]+")


class _SectionName(NamedTuple):
    """What is left of a name without its case, its spacing and the spelling of its numbers."""

    family: str
    sizes: tuple[float, ...]


class _Listed(NamedTuple):
    """A row of one of the tables."""

    designation: str
    header: list[str]
    cells: list[str]

    def figures(self) -> dict[str, float]:
        return {column: float(cell) for column, cell in zip(self.header, self.cells, strict=True)}


@lru_cache(maxsize=256)  # a sweep reads the same model again and again
def find_section(text: str) -> Section | None:
    """A European hollow section may have any size, since its properties follow from its name."""
    name = _parsed(text)
    if name is None or name.family not in _TABLE_OF:
        return None
    table = _TABLE_OF[name.family]
    if table == _HOLLOW:
        return _european_hollow(name)
    row = _rows(table).get(name)
    if row is None:
        return None
    return _tabulated(name, row)


def matching_sections(pattern: str) -> list[Section]:
    """One section by its name, a family such as `IPE`, or those that match a pattern with `*`."""
    from fnmatch import fnmatchcase

    if section := find_section(pattern):
        return [section]
    pattern = _compact(pattern)
    if pattern in (*FAMILIES, "HE"):
        pattern += "*"
    pattern = re.sub(r"[?\[]", r"[\g<0>]", pattern)  # only `*` is special
    found = []
    for designation in _designations():
        is_match = any(fnmatchcase(form, pattern) for form in _forms(designation))
        if is_match and (section := find_section(designation)):
            found.append(section)
    return found


def similar_sections(text: str) -> list[str]:
    """Up to three names that may have been meant: the nearest sizes of its family, or else the nearest spellings."""
    from difflib import get_close_matches

    name = _parsed(text)
    if name and (nearest := _nearest_sizes(name)):
        return nearest[:3]
    designation_of = {_compact(designation): designation for designation in _designations()}
    matches = get_close_matches(_compact(text[:_LONGEST_NAME]), designation_of, 3, 0.7)
    return [designation_of[match] for match in matches]


def _nearest_sizes(name: _SectionName) -> list[str]:
    """The designations of its family, from the one whose first sizes differ least."""
    if name.family not in _TABLE_OF:
        return []
    wanted = name.sizes
    if name.family == "RHS" and len(wanted) == 3:
        *sides, wall = wanted
        wanted = (max(sides), min(sides), wall)
    differences = {}
    for other, row in _rows(_TABLE_OF[name.family]).items():
        if other.family == name.family and len(other.sizes) >= len(wanted):
            differences[row.designation] = [abs(size - aim) for size, aim in zip(other.sizes, wanted, strict=False)]
    return sorted(differences, key=lambda designation: differences[designation])


def _parsed(text: str) -> _SectionName | None:
    """The letters may stand before the sizes, after them or both: `RHS 200x100x8`, `200x100x8 RHS`, `HE 200 B`."""
    plain = " ".join(text.upper().split()).replace("×", "X").replace(",", ".")
    if len(plain) >= _LONGEST_NAME:
        return None
    parts = _NAME.fullmatch(plain)
    if not parts:
        return None
    sizes = []
    for piece in parts["sizes"].split("X"):
        size = _parsed_size(piece.strip(" -"))
        if size is None:
            return None
        sizes.append(size)
    family = re.sub("[ _-]", "", parts["before"] + parts["after"])
    if family == "SHS" and len(sizes) == 3 and sizes[0] == sizes[1]:
        del sizes[0]
    return _SectionName(family, tuple(sizes))


def _parsed_size(text: str) -> float | None:
    """Such as `168.3`, `1/4` or `3-1/2`."""
    if _DECIMAL.fullmatch(text):
        return float(text)
    if fraction := _FRACTION.fullmatch(text):
        return int(fraction["whole"] or 0) + int(fraction["top"]) / int(fraction["bottom"])
    return None


def _compact(text: str) -> str:
    return "".join(text.upper().split()).replace("×", "X")


def _forms(designation: str) -> set[str]:
    """The ways to write it that a pattern may follow."""
    name = _compact(designation)
    letter_last = re.sub(r"HE(.)(\d+)", r"HE\2\1", name)
    both_sides = re.sub(r"SHS(\d+X)", r"SHS\1\1", name)
    return {name, letter_last, both_sides}


def _designations() -> Iterator[str]:
    for table in dict.fromkeys(_TABLE_OF.values()):
        for row in _rows(table).values():
            yield row.designation


@cache
def _rows(table: str) -> dict[_SectionName, _Listed]:
    _source, header, *lines = Path(__file__).with_name(f"{table}.csv").read_text().splitlines()
    columns = header.split(",")[1:]
    rows = []
    for line in lines:
        label, *cells = line.split(",")
        if table == _HOLLOW:  # a line has one outer size, and all its walls
            rows += [_Listed(f"{label}x{wall}", [], []) for wall in cells[0].split()]
        else:
            rows.append(_Listed(label, columns, cells))
    return {name: row for row in rows if (name := _parsed(row.designation))}


def _european_hollow(name: _SectionName) -> Section | None:
    """Hot-finished, so the corners have the radii 1.5 t and t."""
    *sides, wall = name.sizes
    side_count = 2 if name.family == "RHS" else 1
    if len(sides) != side_count:
        return None
    depth = sides[0]
    width = sides[-1]
    if name.family == "CHS":
        shape = Shape("tube", {"d": depth, "t": wall})
        least_width = 2 * wall
    else:
        shape = Shape("box", {"b": width, "h": depth, "t": wall, "r_outer": 1.5 * wall, "r_inner": wall})
        least_width = 4 * wall
    if not 0 < least_width < width <= depth:
        return None
    sizes = "x".join(f"{size:g}" for size in name.sizes)
    return _section(f"{name.family} {sizes}", shape, {}, _MILLIMETRE)


def _tabulated(name: _SectionName, row: _Listed) -> Section:
    figures = row.figures()
    if name.family == "HSS":
        shape = _american_hollow(name.sizes[:-1], figures["t"])
    else:
        shape = Shape("I", {column: figures[column] for column in SHAPE_DIMENSIONS if column in figures})
    published = {column: figure for column, figure in figures.items() if column in SECTION_PROPERTIES}
    return _section(row.designation, shape, published, _INCH if name.family in _AMERICAN else _MILLIMETRE)


def _american_hollow(sides: tuple[float, ...], wall: float) -> Shape:
    if len(sides) == 1:
        return Shape("tube", {"d": sides[0], "t": wall})
    depth, width = sides
    return Shape("box", {"b": width, "h": depth, "t": wall, "r_outer": 2 * wall, "r_inner": wall})


def _section(designation: str, shape: Shape, published: Mapping[str, float], metres: float) -> Section:
    """Published properties win over those of the shape. `metres` is the size of the unit that both are in."""
    properties = {**shape_properties(shape), **published}
    return Section(designation, properties, shape, designation).scaled(metres)
