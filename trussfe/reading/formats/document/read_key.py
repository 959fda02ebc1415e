"""From the `read` key of a document to its parts."""

import re
from typing import Any

from trussfe.messages import Place
from trussfe.reading.formats.document.branch import NULLS, Branch
from trussfe.reading.layout.kinds import hint_of
from trussfe.reading.tables.columns import TABLES
from trussfe.reading.tables.parts import ALL_ROWS, OPEN_CHOICE, PART_KEYS, SELECTORS, FilePart
from trussfe.reading.tables.report import Report, Unreadable, advice, quoted

_EXAMPLE = "- {file: in.txt, rows: 3-9, table: nodes, columns: [id, x, y]}"


def parts_of(value: Branch | str, place: Place, report: Report) -> list[FilePart]:
    """The sound parts of a list, or a lone part. `place` is that of the key `read`."""
    if value in NULLS:
        return []
    if isinstance(value, str) or value.is_mapping:
        value = Branch(False, [value], [place.line])
    parts = []
    for _, item, line in value.pairs():
        own_place = Place(place.file, line)
        try:
            parts.append(_part(item, own_place))
        except Unreadable as error:
            report.fatal(own_place, str(error))
    return parts


def _part(item: Branch | str, place: Place) -> FilePart:
    given = _keys(item)
    columns = _columns(given["columns"]) if "columns" in given else None
    _check_choices_are_made(given.get("table", ""), columns or [])
    selector = _selector(given)
    _check_needed_keys(given)
    first_id = _first_id(given["first_id"]) if "first_id" in given else None
    return FilePart(
        place=place,
        file=given["file"],
        selector=selector,
        name=given.get(selector, ""),
        rows=_rows(given["rows"]) if "rows" in given else None,
        table=_table(given["table"]) if "table" in given else "",
        columns=columns,
        first_id=first_id,
    )


def _check_choices_are_made(table: str, columns: list[str] | dict[str, str]) -> None:
    names = columns.values() if isinstance(columns, dict) else columns
    if any(name.startswith(OPEN_CHOICE) for name in [table, *names]):
        what = "the name of a table" if table == OPEN_CHOICE else "a column's name, or _ to leave it out"
        raise Unreadable(f"a choice is still open; replace {OPEN_CHOICE} with {what}, or delete this part")


def _selector(given: dict[str, Any]) -> str:
    selectors = [key for key in SELECTORS if key in given]
    if len(selectors) > 1:
        raise Unreadable(f"this part has both {selectors[0]} and {selectors[1]}; keep one")
    return selectors[0] if selectors else ""


def _check_needed_keys(given: dict[str, Any]) -> None:
    needing_a_table = [key for key in ("columns", "variable", "key") if key in given]
    if needing_a_table and "table" not in given:
        raise Unreadable(f"this part has {needing_a_table[0]} but no table; add one, as in 'table: nodes'")
    if "first_id" in given and "columns" not in given:
        raise Unreadable("this part has first_id but no columns; name them, as in 'columns: [x, y]'")


def _first_id(text: str) -> int:
    if not re.fullmatch(r"\d{1,7}", text):
        raise Unreadable(f"first_id cannot be {quoted(text)}; give a whole number, such as 0")
    return int(text)


def _keys(item: Branch | str) -> dict[str, Any]:
    """The values of a part by their keys, without the empty ones."""
    if not isinstance(item, Branch) or not item.is_mapping:
        raise Unreadable(f"this is not a part of read; write each as in '{_EXAMPLE}'")
    given: dict[str, Any] = {}
    for key, value, _ in item.pairs():
        if key not in PART_KEYS:
            raise Unreadable(f"{quoted(key)} is not a key of a part of read; {advice(key, PART_KEYS)}")
        if key in given:
            raise Unreadable(f"{key} is given twice in this part; keep one")
        if key != "columns" and not isinstance(value, str):
            raise Unreadable(f"{key} takes one value, not a list or a mapping; write it as in '{_EXAMPLE}'")
        if value != "":
            given[key] = value
    if "file" not in given:
        raise Unreadable(f"this part of read names no file; write it as in '{_EXAMPLE}'")
    return given


def _columns(value: Branch | str) -> list[str] | dict[str, str]:
    is_empty_list = isinstance(value, Branch) and not value.is_mapping and not value.items
    if isinstance(value, str) or not value.is_flat or is_empty_list:
        raise Unreadable('columns must be a list of names, as in [id, "x [mm]", _], or a mapping, as in {von: start}')
    if not value.is_mapping:
        return value.items
    renamed = {old: new for old, new, _ in value.pairs()}
    if len(renamed) < len(value.values):
        raise Unreadable("columns renames one header twice; keep one")
    return renamed


def _rows(text: str) -> range:
    if form := re.fullmatch(r"(\d{1,9}) *(?:([-–]) *(\d{1,9})?)?", text.strip()):
        first, dash, last = form.groups()
        runs_to_the_end = dash and not last
        rows = range(int(first), ALL_ROWS.stop if runs_to_the_end else int(last or first) + 1)
        if rows and rows.start > 0:
            return rows
    raise Unreadable(f"rows cannot be {quoted(text)}; count from 1, and write 4-20, 31- (to the end) or 7")


def _table(text: str) -> str:
    hint = hint_of(text)
    if not hint.exact:
        raise Unreadable(f"there is no table {quoted(text)}; {advice(text, TABLES)}")
    return hint.name
