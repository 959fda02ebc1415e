"""Tables from a Python dict: nested as in YAML, or as NumPy arrays, which are never taken apart."""

import os
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from trussfe.messages import Place
from trussfe.reading.formats.document.branch import Branch
from trussfe.reading.formats.document.rows import names_text
from trussfe.reading.formats.document.tree import read_tree, top_key
from trussfe.reading.formats.file import File
from trussfe.reading.layout.headers import REMARKS, column_of, unknown_column
from trussfe.reading.tables.cells import Cells, as_text, from_texts, number_text
from trussfe.reading.tables.columns import IN_PAIRS, KEY_COLUMN, MATRICES, OFFSETS, SHORT_ROWS, TABLES
from trussfe.reading.tables.raw import Found, RawColumn, RawTable, RowPlaces
from trussfe.reading.tables.report import Unreadable, quoted, refusal

_DEEPEST = 4  # a table, its rows, a list in a cell, and the points or pairs in that
# A dict of columns has one of these, or else the column that the keys of its rows would fill.
_NEEDED = {
    "nodes": {"x"},
    "members": {"start", "along"},
    "loads": {"node", "member", "self_weight"},
    "limits": {"of"},
}


def read_entry(key: str, value: Any, file: File) -> Iterator[Found]:
    """One table or setting of a dict. Its rows count from 1, as lines do."""
    key = top_key(key) or key
    kind = MATRICES.get(key, key)
    try:
        if key in TABLES and _is_structured_array(value):
            value = {name: value[name] for name in value.dtype.names}
        if key in SHORT_ROWS and isinstance(value, np.ndarray) and value.ndim == 2:
            yield matrix_table(key, value, RowPlaces(file.name, range(1, len(value) + 1)))
        elif kind in TABLES and _is_columns(kind, value):
            yield _column_table(kind, value, file)
        else:
            yield from read_tree(Branch(True, [key, _branch(value, 0, 0)], [1, 1]), file)
    except Unreadable as error:
        raise refusal(file.name, str(error)) from None


def matrix_table(name: str, matrix: Cells, lines: RowPlaces) -> RawTable:
    """Rows without headers: nData, eData, or the short rows of nodes and members."""
    width = matrix.shape[1]
    if width not in SHORT_ROWS[name]:
        forms = " or ".join(f"'{' '.join(names)}'" for names in SHORT_ROWS[name].values())
        raise Unreadable(f"{name} has {width} columns; its rows must be {forms}")
    columns = zip(SHORT_ROWS[name][width], np.asanyarray(matrix).T, strict=True)
    return RawTable(MATRICES.get(name, name), {key: RawColumn(_cells(column), lines) for key, column in columns}, lines)


def _is_structured_array(value: Any) -> bool:
    return hasattr(value, "dtype") and bool(getattr(value.dtype, "names", None))


def _is_list(value: Any) -> bool:
    return isinstance(value, (list, tuple, range)) or getattr(value, "ndim", 0) > 0


def _is_columns(kind: str, value: Any) -> bool:
    """Whether the keys are headers and not ids: `{"x": xs, "y": ys}`, not `{"A": [0, 0], "B": [4, 0]}`."""
    if hasattr(value, "columns") and hasattr(value, "items"):  # a data frame
        return True
    if not isinstance(value, Mapping) or len(value) > 100 or not any(map(_is_list, value.values())):
        return False
    names = {column_of(kind, str(key)).name for key in value}
    if names.isdisjoint(_NEEDED.get(kind, {KEY_COLUMN[kind]})):
        return False
    if None not in names or kind not in SHORT_ROWS:
        return True
    too_long_for_rows = any(_is_list(column) and len(column) > 4 for column in value.values())
    return too_long_for_rows or ("id" in value and len(names) > 2)


def _column_table(kind: str, columns: Any, file: File) -> RawTable:
    sizes = {len(column) for _, column in columns.items() if _is_list(column)}
    if len(sizes) != 1:
        raise Unreadable(f"the columns have different lengths, {sorted(sizes)}; make them equal")
    lines = RowPlaces(file.name, range(1, sizes.pop() + 1))
    place = Place(file.name, 1)
    fields: dict[str, RawColumn] = {}
    for key, column in columns.items():
        name, unit = column_of(kind, str(key))
        if name in fields:
            file.report.error(place, f"{name} is given twice; keep one")
        elif name is not None:
            if name in OFFSETS and _is_list(column):
                column = [_vector(item) if _is_list(item) else item for item in column]
            cells = _cells(column) if _is_list(column) else _cells([column]).repeat(len(lines))
            if TABLES[kind][name].holds == "id":  # a data frame leaves NaN in an empty cell, which is not a name
                cells = as_text(cells)
                cells = np.where(cells == b"nan", b"", cells)
            fields[name] = RawColumn(cells, lines, unit, place)
        elif key not in REMARKS and key != "id" and not str(key).startswith("_"):
            file.report.error(place, unknown_column(kind, str(key)))
    return RawTable(kind, fields, lines)


def _cells(column: Any) -> Cells:
    """A column from a list, or from anything that NumPy takes for a flat array."""
    if isinstance(column, np.ndarray) and hasattr(column, "mask"):
        column = column.tolist()  # what is masked becomes None
    if isinstance(column, list | tuple) and set(map(type, column)) not in ({float}, {int}):
        return _cells_of_items(column)
    array = np.asarray(column)
    if array.ndim != 1:
        raise Unreadable(f"a column has the shape {array.shape}; give each column as a flat array")
    if array.dtype.kind == "f":
        return np.ascontiguousarray(array, float)
    if array.dtype.kind in "iu":
        return np.ascontiguousarray(array)
    if array.dtype.kind == "b":
        return np.where(array, b"true", b"false")
    if array.dtype.kind == "U":  # four bytes for each character, of which ASCII needs only one
        codes = np.ascontiguousarray(array, array.dtype.newbyteorder("=")).view(np.uint32)
        if codes.max(initial=0) < 128:
            return np.strings.strip(codes.astype(np.uint8).view(f"S{array.itemsize // 4}"))
    return _cells_of_items(array.tolist())


def _cells_of_items(items: Iterable[Any]) -> Cells:
    texts = [_names(item) if _is_list(item) else _text(item) for item in items]
    return from_texts([text.strip() for text in texts])


def _vector(components: Iterable[Any]) -> str:
    return ", ".join(map(_text, components))


def _names(items: Any) -> str:
    if not all(isinstance(item, str) and item[:1].isalpha() for item in items):
        raise Unreadable("a cell contains a list of numbers; give each column as a flat list or array")
    return names_text(list(items)) or "none"


def _text(value: Any) -> str:
    if isinstance(value, str):
        return str(value)
    if type(value) is float:
        return number_text(value)
    if value is None:
        return ""
    if isinstance(value, (bool, np.bool_)):
        return str(value).lower()
    if isinstance(value, (int, np.integer)):
        return str(value) if abs(int(value)) < 1e300 else "inf"
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    # A complex number would lose its imaginary part, and a quantity its unit.
    if not isinstance(value, complex | np.complexfloating) and not hasattr(value, "units"):
        try:
            return number_text(float(value))
        except (TypeError, ValueError, OverflowError):
            pass
    raise Unreadable(f"{quoted(type(value).__name__)} is no kind of value for a model; use text or real numbers")


def _branch(value: Any, row: int, depth: int) -> Branch | str:
    """A value as a document would hold it. `row` is the row of the table that it is in, or 0 for the table itself."""
    if type(value) is str:
        return value
    if type(value) is float or type(value) is int:  # the usual values are spared the slow tests below
        return _text(value)
    is_mapping = isinstance(value, Mapping)
    if not is_mapping and not _is_list(value):
        return _text(value)
    if depth >= _DEEPEST:
        raise Unreadable(f"row {row} is nested too deep; a row holds values, lists of values, or a list of points")
    branch = Branch(is_mapping, [], [])
    if is_mapping:
        for number, (key, item) in enumerate(value.items(), 1):
            line = row or number
            own_depth = depth + 1
            if key in IN_PAIRS and _is_list(item):  # its pairs may lie one level deeper than other values
                own_depth = _DEEPEST - 2
            branch.items += [_text(key), _branch(item, line, own_depth)]
            branch.lines += [line, line]
    else:
        for number, item in enumerate(value, 1):
            line = row or number
            branch.items.append(_branch(item, line, depth + 1))
            branch.lines.append(line)
    return branch
