"""What changed in the input, as it was written. The format of the files and the order of their rows do not count."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from trussfe.errors import listed
from trussfe.reading import reread
from trussfe.reading.building.written import Columns, WrittenModel, as_written
from trussfe.studies.comparison.snapshot import Snapshot

# The columns that say what a row is about. Rows that agree in these are taken for one row that was edited.
IDENTITY = ("id", "of", "case", "node", "member", "between")

Row = tuple[tuple[str, str], ...]  # each column that is not empty, with its text


class InputChange(NamedTuple):
    table: str
    row: str
    old: str  # empty for what was added
    new: str  # empty for what was removed


def has_whole_input(side: Snapshot) -> bool:
    """A saved run has no input, and a very large model does not keep its own."""
    return side.model is not None and side.model.reread is not None


def input_changes(old: Snapshot, new: Snapshot) -> list[InputChange]:
    """Without the whole input of both, only the names of the cases, nodes and members are compared."""
    changes = []
    if old.analysis != new.analysis:
        changes.append(InputChange("settings", "analysis", old.analysis, new.analysis))
    if not (has_whole_input(old) and has_whole_input(new)):
        return changes + list(_changed_ids(old, new))
    before = _written(old)
    after = _written(new)
    changes += _changed_settings(before.settings, after.settings)
    for table in dict.fromkeys([*after.tables, *before.tables]):
        changes += _changed_rows(table, _rows(before.tables.get(table, {})), _rows(after.tables.get(table, {})))
    return changes


def _written(side: Snapshot) -> WrittenModel:
    assert side.model is not None
    return as_written(reread(side.model))


def _changed_ids(old: Snapshot, new: Snapshot) -> Iterator[InputChange]:
    for table, old_ids in old.ids.items():
        shared = set(old_ids) & set(new.ids[table])
        removed = [name for name in old_ids if name not in shared]
        added = [name for name in new.ids[table] if name not in shared]
        if removed or added:
            yield InputChange(table, "", listed(removed, 4), listed(added, 4))


def _changed_settings(old: Mapping[str, str], new: Mapping[str, str]) -> Iterator[InputChange]:
    for key in dict.fromkeys([*new, *old]):
        if key != "analysis" and old.get(key) != new.get(key):
            yield InputChange("settings", key, old.get(key, ""), new.get(key, ""))


def _rows(columns: Columns) -> Counter[Row]:
    """A load that is written twice acts twice, so rows are counted."""
    rows = zip(*columns.values(), strict=True)
    return Counter(tuple((name, text) for name, text in zip(columns, row, strict=True) if text) for row in rows)


def _changed_rows(table: str, old: Counter[Row], new: Counter[Row]) -> Iterator[InputChange]:
    removed: dict[Row, list[Row]] = defaultdict(list)
    for row in (old - new).elements():
        removed[_identity(row)].append(row)
    for row in (new - old).elements():
        before = removed[_identity(row)]
        if before:
            yield _edited(table, before.pop(0), row)
        else:
            yield InputChange(table, _name(row), "", _contents(row) or "(added)")
    for rows in removed.values():
        for row in rows:
            yield InputChange(table, _name(row), _contents(row) or "(removed)", "")


def _edited(table: str, old: Row, new: Row) -> InputChange:
    """With only the cells that differ."""
    before = _contents(tuple(cell for cell in old if cell not in new))
    after = _contents(tuple(cell for cell in new if cell not in old))
    return InputChange(table, _name(new), before or "(not given)", after or "(not given)")


def _identity(row: Row) -> Row:
    return tuple(cell for cell in row if cell[0] in IDENTITY)


def _name(row: Row) -> str:
    return ", ".join(text if column in ("id", "of") else f"{column} {text}" for column, text in _identity(row))


def _contents(row: Row) -> str:
    cells = [(column, text) for column, text in row if column not in IDENTITY]
    return ", ".join(text if column == "value" else f"{column}: {text}" for column, text in cells)
