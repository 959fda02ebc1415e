"""Single and double angles, in metres, from the tables of single ones."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction

from trussfe.catalogue.entries import dimensions_in, published_in, section_of
from trussfe.catalogue.shapes import shape_of
from trussfe.catalogue.spelling import SectionName
from trussfe.catalogue.tables import INCH, ListedSection, SectionTable, listed_section, rows_of
from trussfe.catalogue.unsymmetric import AngleOnItsLegs
from trussfe.model.sections import Section

_AMERICAN_GAPS = ("", "x3/8", "x3/4")  # those that AISC lists
_WITH_LEGS_SWAPPED = {"b": "h", "I": "Iy", "Wel_z": "Wel_y", "Wpl_z": "Wpl_y", "Centroid_y": "Centroid_z"}
_WITH_LEGS_SWAPPED |= {second: first for first, second in _WITH_LEGS_SWAPPED.items()}


def single_angle(name: SectionName) -> Section | None:
    """Its longer leg is `h`."""
    row = listed_section(name)
    if row is None:
        return None
    figures = row.figures()
    shape = shape_of("angle", dimensions_in(figures))
    published: dict[str, float] = {column: figures[column] for column in ("A", "J", "Iw") if column in figures}
    if "I_minor" in figures:
        published["I"] = figures["I"] + figures["Iy"] - figures["I_minor"]
        published["Iy"] = figures["I_minor"]
    about_legs = {name: float(value) for name, value in AngleOnItsLegs(shape.dimensions).properties().items()}
    section = section_of(row.designation, shape, published)
    return replace(section, about_legs=about_legs | published_in(figures)).scaled(row.table.unit)


def double_angle(name: SectionName) -> Section | None:
    """A fourth size is the gap. Unequal angles must say whether their long or their short legs are back to back."""
    row = listed_section(SectionName("L", name.sizes[:3]))
    if row is None or len(name.sizes) > 4:
        return None
    figures = row.figures()
    is_equal = figures["h"] == figures["b"]
    if name.variant not in ("LLBB", "SLBB") and (name.variant or not is_equal):
        return None
    if name.variant == "SLBB":
        figures = {_WITH_LEGS_SWAPPED.get(column, column): figure for column, figure in figures.items()}
    gap = name.sizes[3] if len(name.sizes) == 4 else 0.0
    shape = shape_of("double_angle", dimensions_in(figures) | {"gap": gap})
    designation = _designation(row, gap, "" if is_equal else name.variant)
    return section_of(designation, shape, _of_pair(figures, gap)).scaled(row.table.unit)


def double_angle_designations(table: SectionTable) -> Iterator[str]:
    for name, row in rows_of(table).items():
        variants = [""] if name.sizes[0] == name.sizes[1] else [" LLBB", " SLBB"]
        gaps = _AMERICAN_GAPS if table.unit == INCH else [""]
        for variant in variants:
            for gap in gaps:
                yield f"2{row.designation}{gap}{variant}"


def _designation(row: ListedSection, gap: float, variant: str) -> str:
    fraction = Fraction(gap)
    is_fraction = row.table.unit == INCH and gap < 1 and fraction.denominator <= 16
    designation = f"2{row.designation}"
    if gap:
        designation += f"x{fraction}" if is_fraction else f"x{gap:g}"
    return f"{designation} {variant}".strip()


def _of_pair(single: Mapping[str, float], gap: float) -> dict[str, float]:
    """What follows from the published properties of one angle, if it has any."""
    if "A" not in single:
        return {}
    pair = {column: 2 * single[column] for column in ("A", "I", "J", "Wel_z", "Wpl_z", "Iw")}
    arm = single["Centroid_z"] + gap / 2
    pair["Iy"] = 2 * single["Iy"] + pair["A"] * arm**2
    pair["Wel_y"] = pair["Iy"] / (single["b"] + gap / 2)
    pair["Wpl_y"] = pair["A"] * arm
    return pair
