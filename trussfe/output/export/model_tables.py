"""A model as CSV tables: stacked in one file, or as a folder with a file for each."""

import os
import re
import shutil
import time
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path

from trussfe.errors import ModelError
from trussfe.output.files import refuse_inputs, refuse_read_only
from trussfe.reading.building.written import Columns, WrittenModel
from trussfe.reading.tables.cells import GUARDED
from trussfe.reading.tables.columns import TABLES

PLAIN_NUMBER = re.compile(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][-+]?[0-9]+)?")  # as JSON spells one
_NEEDS_QUOTES = re.compile('[,";|\n]| [#%] ')  # a delimiter, a quote, or what would begin a comment


def all_tables(written: WrittenModel) -> dict[str, Columns]:
    """The settings as a table, and then the model's other tables."""
    settings = {"key": list(written.settings), "value": list(written.settings.values())}
    return {"settings": settings, **written.tables}


def as_csv(written: WrittenModel) -> Iterator[str]:
    """The tables stacked under their names."""
    yield "\n".join(f"{kind}\n{_csv_table(kind, columns)}" for kind, columns in all_tables(written).items())


def write_folder(written: WrittenModel, folder: str, inputs: Iterable[str]) -> None:
    """Replaces the folder as a whole, since a table left from an earlier model would be read with the new ones."""
    tables = all_tables(written)
    target = Path(os.path.realpath(folder))
    draft = _spare_name_beside(target)
    try:
        if target.exists():
            _refuse_losses(Path(folder), tables, inputs)
        draft.mkdir()
        try:
            _write_tables(tables, draft)
            _replace_folder(target, draft)
        finally:
            shutil.rmtree(draft, ignore_errors=True)
    except OSError as error:
        raise ModelError(f"{folder}: cannot be written: {error.strerror}; check the path and its free space") from None


def _csv_table(kind: str, columns: Columns) -> str:
    cells = []
    for name, texts in columns.items():
        is_number = TABLES[kind][name].is_number or kind == "settings"
        cells.append([_csv_cell(text, is_number) for text in texts])
    rows = [tuple(columns), *zip(*cells, strict=True)]
    return "\n".join(map(",".join, rows)) + "\n"


def _csv_cell(text: str, is_number: bool) -> str:
    """An apostrophe keeps a spreadsheet from running a cell as a formula, and the reader takes it off again."""
    if text and text[0] in GUARDED and not (is_number and PLAIN_NUMBER.fullmatch(text)):
        text = "'" + text
    if _NEEDS_QUOTES.search(text):
        return '"' + text.replace('"', '""') + '"'
    return text


def _spare_name_beside(path: Path) -> Path:
    return path.parent / f".trussfe-{os.urandom(6).hex()}.tmp"


def _write_tables(tables: dict[str, Columns], folder: Path) -> None:
    now = time.time_ns()
    for kind, columns in tables.items():
        text = _csv_table(kind, columns)
        encoding = "utf-8" if text.isascii() else "utf-8-sig"  # Excel takes a file for UTF-8 only if it has the mark
        path = folder / f"{kind}.csv"
        path.write_bytes(text.encode(encoding, "replace"))
        os.utime(path, ns=(now, now))  # one time for all tells them from a file that is added or edited later


def _replace_folder(target: Path, draft: Path) -> None:
    """Gives the draft the target's name. If that fails, the target is put back."""
    old = _spare_name_beside(target)
    try:
        if target.exists():
            draft.chmod(target.stat().st_mode)
            target.rename(old)
        draft.rename(target)
    finally:
        if old.exists() and not target.exists():
            old.rename(target)
        shutil.rmtree(old, ignore_errors=True)


def _refuse_losses(folder: Path, new_tables: Collection[str], inputs: Iterable[str]) -> None:
    """Only the tables of an earlier conversion may be replaced, and only those that are unchanged may be deleted."""
    refuse_read_only(folder)
    settings = folder / "settings.csv"
    is_ours = _has_our_headers(settings)
    for path in sorted(folder.iterdir()):
        refuse_inputs(path, inputs)
        if not (is_ours and _has_our_headers(path)):
            raise ModelError(f"{folder}: '{path.name}' is in this folder and would be lost; name a new or empty folder")
        if path.stem not in new_tables and path.stat().st_mtime_ns != settings.stat().st_mtime_ns:
            raise ModelError(
                f"{path}: this model has no {path.stem} table, but this file would be read as part of it; "
                "move or delete the file, or name a new folder"
            )
        refuse_read_only(path)


def _has_our_headers(path: Path) -> bool:
    if path.suffix != ".csv" or path.stem not in TABLES or not path.is_file():
        return False
    with path.open(encoding="utf-8-sig", errors="replace") as lines:
        headers = lines.readline().strip().split(",")
    return set(headers) <= set(TABLES[path.stem])
