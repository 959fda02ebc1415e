"""Rolled and hollow steel sections, by their names and by patterns."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from trussfe.catalogue.entries import european_hollow, tabulated
from trussfe.catalogue.spelling import LONGEST_NAME, USUAL_FAMILY, SectionName, compact, parsed_name
from trussfe.catalogue.tables import (
    FAMILIES,
    GENERAL_TABLES,
    HOLLOW_FAMILIES,
    INCH,
    OTHER_HOLLOW,
    SECTION_TABLES,
    USUAL_HOLLOW,
    SectionTable,
    listed_section,
    rows_of,
    tables_of,
)
from trussfe.model.patterns import fits_pattern
from trussfe.model.sections import Section


class _Pattern(NamedTuple):
    glob: str  # for `fits_pattern`, without spaces
    family: str  # what it begins with, which may be no family
    kind: str  # HOT, COLD, EN or AISC; or empty


@lru_cache(maxsize=256)  # a sweep reads the same model again and again
def find_section(text: str) -> Section | None:
    """In metres. None if the catalogue has no such section."""
    name = parsed_name(text)
    if name is None:
        return None
    if name.family in HOLLOW_FAMILIES:
        return european_hollow(name)
    if name.family in ("L", "2L"):
        from trussfe.catalogue.angles import double_angle, single_angle

        return single_angle(name) if name.family == "L" else double_angle(name)
    row = listed_section(name)
    return None if row is None else tabulated(name, row)


def matching_sections(pattern: str, tables: Sequence[SectionTable] = SECTION_TABLES) -> list[Section]:
    """One section by its name, a family such as `IPE`, or those that match a pattern with `*`.

    A pattern that begins with a family keeps to it, so `W*` has no WT. Any other is looked for in `tables`.
    A last word `hot`, `cold`, `EN` or `AISC` keeps to the sections of that kind.
    """
    if section := find_section(pattern):
        return [section]
    wanted = _parsed_pattern(pattern)
    families: Sequence[str] = FAMILIES
    if wanted.family in FAMILIES:
        families = [wanted.family]
        tables = [table for table in tables_of(wanted.family) if wanted.kind or table is not OTHER_HOLLOW]
    if wanted.kind:
        tables = [table for table in tables if _has_kind(table, wanted.kind)]

    found = []
    for designation in _designations(tables, families):
        if wanted.kind and (wanted.kind == "COLD") != designation.endswith("cold"):
            continue
        is_match = any(fits_pattern(form, wanted.glob) for form in _forms(designation))
        if is_match and (section := find_section(designation)):
            found.append(section)
    return found


def sections_to_choose(pattern: str) -> list[Section]:
    """As `matching_sections`, but a pattern with no family, such as `*`, prefers those that suit any member."""
    return matching_sections(pattern, GENERAL_TABLES) or matching_sections(pattern)


def similar_sections(text: str) -> list[str]:
    """Up to three names that may have been meant: the nearest sizes of its family, or else the nearest spellings."""
    from difflib import get_close_matches

    name = parsed_name(text)
    if name and (nearest := _nearest_sizes(name)):
        return nearest[:3]
    designation_of = {compact(designation): designation for designation in _designations(SECTION_TABLES, FAMILIES)}
    matches = get_close_matches(compact(text[:LONGEST_NAME]), designation_of, 3, 0.7)
    return [designation_of[match] for match in matches]


def _parsed_pattern(text: str) -> _Pattern:
    text = text.upper().strip()
    kind = ""
    if last_word := re.search(r"(?<=[\s*])(HOT|COLD|EN|AISC)$", text):
        kind = last_word[0]
        text = text.removesuffix(kind)
    letters, rest = re.split(r"(?<=[A-Z])(?![A-Z])|$", compact(text), maxsplit=1)
    family = USUAL_FAMILY.get(letters, letters)
    if family == "C" and rest.startswith("*"):  # released models choose their tubes by `C*`
        family = "CHS"
    if not rest and family in (*FAMILIES, "HE"):
        rest = "*"
    return _Pattern(family + rest, family, kind)


def _has_kind(table: SectionTable, kind: str) -> bool:
    if kind in ("HOT", "COLD"):
        return table in (USUAL_HOLLOW, OTHER_HOLLOW)
    return (table.unit == INCH) == (kind == "AISC")


def _nearest_sizes(name: SectionName) -> list[str]:
    """The designations of its family, from the one whose first sizes differ least."""
    wanted = name.sizes
    if name.family in ("RHS", "L", "2L") and len(wanted) >= 3:
        wanted = (max(wanted[:2]), min(wanted[:2]), *wanted[2:])
    differences = {}
    for designation in _designations(tables_of(name.family), [name.family]):
        other = parsed_name(designation)
        if other and len(other.sizes) >= len(wanted) and (other.variant == "COLD") == (name.variant == "COLD"):
            gaps = [abs(size - aim) for size, aim in zip(other.sizes, wanted, strict=False)]
            differences[designation] = (gaps, len(other.sizes))
    return sorted(differences, key=lambda designation: differences[designation])


def _forms(designation: str) -> set[str]:
    """The ways to write it that a pattern may follow."""
    name = compact(designation).removesuffix("COLD")
    letter_last = re.sub(r"HE(.)(\d+)", r"HE\2\1", name)
    both_sides = re.sub(r"SHS(\d+X)", r"SHS\1\1", name)
    return {name, letter_last, both_sides}


def _designations(tables: Sequence[SectionTable], families: Sequence[str]) -> Iterator[str]:
    for table in tables:
        for name, row in rows_of(table).items():
            if name.family in families:
                yield row.designation
        if "2L" in families and "2L" in table.families:
            from trussfe.catalogue.angles import double_angle_designations

            yield from double_angle_designations(table)
