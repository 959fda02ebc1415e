"""The tables of sections. Each is read only when a name of one of its families is asked for."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

from trussfe.catalogue.spelling import SectionName, parsed_name

MILLIMETRE = 1e-3
INCH = 0.0254


class SectionTable(NamedTuple):
    file: str
    families: tuple[str, ...]
    kind: str  # of its shapes; empty if that depends on the name
    unit: float = MILLIMETRE


class ListedSection(NamedTuple):
    """A row of one of the tables."""

    table: SectionTable
    designation: str
    header: list[str]
    cells: list[str]

    def figures(self) -> dict[str, float]:
        return {column: float(cell) for column, cell in zip(self.header, self.cells, strict=True) if cell}


HOLLOW_FAMILIES = ("CHS", "SHS", "RHS")
USUAL_HOLLOW = SectionTable("european_hollow", HOLLOW_FAMILIES, "")
OTHER_HOLLOW = SectionTable("european_hollow_other", HOLLOW_FAMILIES, "")

# The sections that suit any member, whichever way it is turned and loaded.
GENERAL_TABLES = (
    SectionTable("european_i", ("IPE", "HEA", "HEB", "HEM"), "I"),
    SectionTable("british_i", ("UB", "UC"), "I"),
    USUAL_HOLLOW,
    SectionTable("aisc_w", ("W",), "I", INCH),
    SectionTable("aisc_hss", ("HSS",), "", INCH),
)
SECTION_TABLES = (
    *GENERAL_TABLES,
    OTHER_HOLLOW,
    SectionTable("european_channels", ("UPN", "UPE", "PFC"), "channel"),
    SectionTable("european_angles", ("L", "2L"), "angle"),
    SectionTable("european_tees", ("T", "1/2IPE", "1/2HEA", "1/2HEB", "1/2HEM", "UBT", "UCT"), "tee"),
    SectionTable("aisc_channels", ("C", "MC"), "channel", INCH),
    SectionTable("aisc_angles", ("L", "2L"), "angle", INCH),
    SectionTable("aisc_tees", ("WT",), "tee", INCH),
    SectionTable("aisc_pipes", ("PIPE",), "tube", INCH),
)
FAMILIES = tuple(dict.fromkeys(family for table in SECTION_TABLES for family in table.families))


def tables_of(family: str) -> list[SectionTable]:
    return [table for table in SECTION_TABLES if family in table.families]


def listed_section(name: SectionName) -> ListedSection | None:
    for table in tables_of(name.family):
        if name in rows_of(table):
            return rows_of(table)[name]
    return None


@cache
def rows_of(table: SectionTable) -> dict[SectionName, ListedSection]:
    _source, header, *lines = Path(__file__).with_name(f"{table.file}.csv").read_text().splitlines()
    columns = header.split(",")[1:]
    rows = []
    for line in lines:
        label, *cells = line.split(",")
        if table.families == HOLLOW_FAMILIES:  # a line has one outer size, all its walls, and perhaps their finish
            walls, *finish = cells
            rows += [
                ListedSection(table, " ".join([f"{label}x{wall}", *finish]).strip(), [], []) for wall in walls.split()
            ]
        else:
            rows.append(ListedSection(table, label, columns, cells))
    return {name: row for row in rows if (name := parsed_name(row.designation))}
