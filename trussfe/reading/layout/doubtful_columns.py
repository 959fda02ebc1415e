"""Unknown columns that a table can be read without, but that may be input all the same."""

import re

from trussfe.reading.layout.headers import REMARKS, bare_word, split_unit
from trussfe.reading.layout.misnomers import LINE_MASS, other_way
from trussfe.reading.layout.unknown_columns import LABELS, numbers_in
from trussfe.reading.tables.cells import Cells, decoded, distinct, filled
from trussfe.reading.tables.report import quoted
from trussfe.reading.values.units import DIMENSIONS, parse_unit

_MASS = r"(line|added|extra)?masse?(perlength)?"
_PROPERTIES = (
    r"soil|bed|foundation|subgrade|winkler|gap|slack|shear(area|stiffness|rigidity)"
    r"|^(k[a-z]?|[kκ]?ga[sv]?[yz]?|[nf]0|g[ik]t?)$"
)
# A sheet works out lengths, forces and stresses for its members, but hardly any of these.
_INPUT_QUANTITIES = ("area", "inertia", "force per length", "bending stiffness", "force per volume", "degrees")
_MOST_JUDGED = 1000  # cells


def is_member_mass(kind: str, header: str, cells: Cells) -> bool:
    """Whether the column gives members a mass, without saying whether it is their own or one that they carry."""
    if kind != "members" or not _says_something(header, cells):
        return False
    _, unit = split_unit(header)
    return bool(re.fullmatch(_MASS, bare_word(header)) or re.fullmatch(r"(kg|t|lbm)/(m|ft)", unit))


def doubt_of_column(kind: str, header: str, cells: Cells, names: list[str | None]) -> str:
    """Why a column that is left out may change the answer; empty if nothing says so. `names` are the known columns."""
    if not _says_something(header, cells):
        return ""
    if is_member_mass(kind, header, cells):
        remedy = LINE_MASS
    elif kind == "members" and _may_be_a_property(header):
        remedy = other_way(kind, bare_word(header)) or "if it is a property, give it that name, such as A, I or k"
    elif kind == "loads" and "case" not in names and _may_be_cases(header, cells):
        remedy = "all these loads act together; if it names load cases, call it case"
    else:
        return ""
    return f"the column {quoted(header)} is not used: {remedy}. If it is no input, begin its header with _"


def _says_something(header: str, cells: Cells) -> bool:
    if header.startswith("_") or bare_word(header) in REMARKS:
        return False
    given = cells[filled(cells) & (cells != b"0")]
    return bool((numbers_in(given[:_MOST_JUDGED]) != 0).any())


def _may_be_a_property(header: str) -> bool:
    if re.search(_PROPERTIES, bare_word(header)):
        return True
    _, unit = split_unit(header)
    return bool(unit) and parse_unit(unit).dimension in [DIMENSIONS[quantity] for quantity in _INPUT_QUANTITIES]


def _may_be_cases(header: str, cells: Cells) -> bool:
    """Words that differ from row to row. Under a header such as `Name`, they must also be those of actions."""
    texts = decoded(distinct(cells[filled(cells)])[0][:_MOST_JUDGED])
    if len(texts) < 2 or re.fullmatch(r"(load|s|sl|sr)?(id|no|nr|number)|", bare_word(header)):
        return False
    if bare_word(header) in LABELS:
        return bool(re.search(r"\b(dead|live|wind|snow)\b", " ".join(texts).lower()))
    return True
