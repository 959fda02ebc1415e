"""The declaration of `read`: parts of other files, and what the user says that they contain."""

from typing import Any, NamedTuple

from trussfe.reading.tables.columns import MATRICES, TABLES

OPEN_CHOICE = "CHOOSE"  # in a draft, where the user must decide
ALL_ROWS = range(1, 2**31)
SELECTORS = ("sheet", "variable", "key")


class FilePart(NamedTuple):
    """One entry of `read`. What the user has left out is empty or None."""

    place: str  # of the entry
    file: str
    selector: str  # one of SELECTORS, or empty
    name: str  # of that sheet, variable or key
    rows: range | None
    table: str
    columns: list[str] | dict[str, str] | None
    first_id: int | None

    @property
    def wanted_rows(self) -> range:
        return self.rows or ALL_ROWS


_TEXT = {"type": ["string", "number"]}
PART_KEYS: dict[str, dict[str, Any]] = {
    "file": {"description": "The path of a file, relative to the model.", "type": "string"},
    "sheet": {"description": "A sheet of a workbook.", **_TEXT},
    "variable": {"description": "A matrix of a MATLAB file.", "type": "string"},
    "key": {"description": "A key of a JSON or YAML file, such as `truss.bars`.", **_TEXT},
    "rows": {"description": "The file's own line or row numbers: `4-20`, `31-` or `7`.", **_TEXT},
    "table": {"description": "The table that the rows belong to.", "enum": [*TABLES, *MATRICES]},
    "columns": {
        "description": "The columns from the left, or new names for headers or keys. `_` leaves one out.",
        "type": ["array", "object"],
        "items": {"type": "string"},
        "additionalProperties": {"type": "string"},
    },
    "first_id": {"description": "The first row's id or node, where no column gives it.", "type": "integer"},
}
READ_SCHEMA = {
    "description": "Parts of other files, and what they contain.",
    "type": "array",
    "items": {"type": "object", "properties": PART_KEYS, "required": ["file"], "additionalProperties": False},
}
