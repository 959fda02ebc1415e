"""The lists and mappings of a document that is not a model, as rows of cells for `read`."""

import re
from collections.abc import Iterator
from functools import partial

from trussfe.model import DOFS
from trussfe.reading.formats.contents import FileContents, RawSheet
from trussfe.reading.formats.document.branch import NULLS, Branch
from trussfe.reading.layout.header_rows import is_header
from trussfe.reading.layout.kinds import MAX_COLUMNS
from trussfe.reading.layout.spans import CELL_END, ROW_END
from trussfe.reading.tables.raw import RowPlaces
from trussfe.reading.tables.report import Unreadable, advice, quoted

_NO_CELL = str.maketrans(dict.fromkeys(["\0", CELL_END, ROW_END], " "))  # characters that a grid cannot store


def contents_of_tree(root: Branch | str, file: str) -> FileContents:
    found = dict(_tables_and_values(root, ""))
    keys = [key for key, value in found.items() if isinstance(value, Branch) and value.items]
    singles = {key: value for key, value in found.items() if isinstance(value, str)}

    def sheet(key: str, _rows: range) -> RawSheet:
        return _sheet(_at(root, key), file)

    return FileContents("key", keys, sheet, singles)


def _tables_and_values(value: Branch | str, key: str) -> Iterator[tuple[str, Branch | str]]:
    """The tables and the single values, each with its dotted key."""
    if isinstance(value, str) or _is_table(value):
        yield key, value
    else:
        for name, inner, _ in value.pairs():
            yield from _tables_and_values(inner, f"{key}.{name}" if key else name)


def _is_table(branch: Branch) -> bool:
    """Whether its items are rows, and not tables themselves."""
    sample = branch.values[:20]
    rows = [item for item in sample if isinstance(item, Branch)]
    if not rows:
        return True
    are_all_rows = len(rows) == len(sample)
    if are_all_rows and all(row.is_flat for row in rows):
        share_a_key = not set(rows[0].keys).isdisjoint(rows[-1].keys)
        return not branch.is_mapping or not rows[0].is_mapping or share_a_key
    cells = [cell for row in rows for cell in row.values if isinstance(cell, Branch)]
    if not all(cell.is_mapping or cell.is_flat for cell in cells):
        return False
    if not branch.is_mapping:
        return True
    have_the_same_keys = all(row.is_mapping and row.items and row.keys == rows[0].keys for row in rows)
    return are_all_rows and len(rows) > 1 and have_the_same_keys


def _at(value: Branch | str, key: str) -> Branch:
    """What a key names. Dots lead from a key to one inside it, unless they are a part of its name."""
    if isinstance(value, str):
        raise Unreadable("this key has a single value, not rows; name a list or a mapping")
    if not key:
        return value
    names = [name for name, _, _ in value.pairs()]
    matches = [name for name in names if key == name or key.startswith(f"{name}.")]
    if not matches:
        raise Unreadable(f"there is no key {quoted(key)}; {advice(key.partition('.')[0], names)}")
    name = max(matches, key=len)
    if matches.count(name) > 1:
        raise Unreadable(f"the file has the key {quoted(name)} twice; keep one")
    return _at(value.values[names.index(name)], key.removeprefix(name).removeprefix("."))


def _has_named_rows(branch: Branch) -> bool:
    """Whether it is a list of rows that each stand under their own name, as in `- A: [0, 0]`."""
    rows = branch.items
    if branch.is_mapping or not rows:
        return False
    if not all(isinstance(row, Branch) and row.is_mapping and len(row.keys) == 1 for row in rows):
        return False
    names = {row.keys[0] for row in rows}
    return len(names) > 1 or bool(re.fullmatch(r"[A-Z]{1,2}|[A-Za-z]?\d+", names.pop()))


def _as_mapping(named_rows: Branch) -> Branch:
    items = [item for row in named_rows.items for item in row.items]
    return Branch(True, items, [line for row in named_rows.items for line in row.lines])


def _sheet(branch: Branch, file: str) -> RawSheet:
    if _has_named_rows(branch):
        return _of_rows(_as_mapping(branch), file)
    if not _may_be_columns(branch):
        return _of_rows(branch, file)
    if not branch.is_flat:
        is_long = len(branch.values[0].items) > MAX_COLUMNS
        if is_long or is_header(branch.keys):  # as {"x": [...], "y": [...]}, and not {"A": [0, 0], "B": [4, 0]}
            return _of_columns(branch, file)
    return _of_rows(branch, file)._replace(transposed=partial(_of_columns, branch, file))


def _may_be_columns(branch: Branch) -> bool:
    """Whether it is a mapping of single values, or of lists that are equally long."""
    if not branch.is_mapping or not 0 < len(branch.values) <= MAX_COLUMNS:
        return False
    if branch.is_flat:
        return True
    are_lists = all(isinstance(value, Branch) and value.is_flat_list for value in branch.values)
    return are_lists and len({len(column.items) for column in branch.values}) == 1


def _of_columns(branch: Branch, file: str) -> RawSheet:
    if branch.is_flat:
        rows = [branch.values]
        lines = branch.lines[:1]
    else:
        rows = list(map(list, zip(*(column.items for column in branch.values), strict=True)))
        lines = branch.values[0].lines
    cells = [[_cell(text) for text in row] for row in rows]
    return RawSheet.of_values(cells, RowPlaces(file, lines))._replace(headers=branch.keys)


def _of_rows(branch: Branch, file: str) -> RawSheet:
    records = [_record(value) for value in branch.values]
    headers = list({key: None for record in records for key in record})
    if len(headers) > MAX_COLUMNS:
        raise Unreadable(f"these rows have over {MAX_COLUMNS} different keys; name an inner key, such as truss.bars")
    rows = [[record.get(header, "") for header in headers] for record in records]
    if branch.is_mapping:
        rows = [[key.translate(_NO_CELL), *row] for key, row in zip(branch.keys, rows, strict=True)]
    has_keys = any(isinstance(value, Branch) and value.is_mapping for value in branch.values)
    sheet = RawSheet.of_values(rows, RowPlaces(file, [line for _, _, line in branch.pairs()]))
    return sheet._replace(headers=headers if has_keys else (), keyed=branch.is_mapping)


def _cell(text: str) -> str:
    return "" if text in NULLS else text.translate(_NO_CELL)


def _record(row: Branch | str) -> dict[str, str]:
    """The cells of a row, by their keys. Those of a list count from 0."""
    if isinstance(row, str):
        return {"0": _cell(row)}
    record: dict[str, str] = {}
    for key, cell in _cells(row, ""):
        if key in record:
            raise Unreadable(f"a row has the key {quoted(key)} twice; keep one")
        record[key] = _cell(cell)
    return record


def _cells(row: Branch, prefix: str) -> Iterator[tuple[str, str]]:
    """What is nested in a row gets a key such as `position.x` or `ends.0`. A list of directions is one cell."""
    for key, value, _ in row.pairs():
        if isinstance(value, str):
            yield prefix + key, value
        elif not value.is_mapping and value.items and all(item in DOFS for item in value.items):
            yield prefix + key, " ".join(value.items)
        else:
            yield from _cells(value, f"{prefix}{key}.")
