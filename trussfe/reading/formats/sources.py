"""Gathers the raw tables and settings of a model from its files, folders and dicts."""

import os
import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from trussfe.errors import ModelError, listed
from trussfe.reading.formats.file import File, opened, standard_input, tell
from trussfe.reading.formats.registry import DOCUMENTS, JSON, SUFFIXES, format_of, is_from_a_program, suffix_of
from trussfe.reading.tables.cells import UNCALCULATED
from trussfe.reading.tables.columns import TABLES
from trussfe.reading.tables.raw import Found, RawTable, Setting, Unread
from trussfe.reading.tables.report import Report, quoted

_NONE = (b"None", b"none", b"NONE")
_MAY_BE_EMPTY = re.compile(b"[Nn=]")  # first letters
_MAY_BE_LOADS = (
    "this has numbers but is not read, and the model has no loads; if these are its loads, name it loads and give it a"
    " header such as node,fx,fy; if not, remove it"
)


class Sources:
    """The raw tables and settings of everything that has been read."""

    def __init__(self, report: Report) -> None:
        self.report = report
        self.tables: list[RawTable] = []
        self.settings: list[Setting] = []
        self.paths: dict[str, str] = {}  # as given, by real path
        self.names: list[str] = []
        self._account: list[RawTable | Unread] = []
        self._is_guessed = False  # some file's layout was not stated, so `read` could help

    def add(self, source: Any) -> None:
        try:
            if isinstance(source, Mapping):
                self.names.append("<dict>")
                self._dict(source)
            elif not isinstance(source, str | os.PathLike):
                raise ModelError(f"a {type(source).__name__} is not a model; give a path, or a dict of tables")
            elif source == "-":
                self.names.append("<stdin>")
                self._file(standard_input(self.report, self.paths))
            else:
                path = os.fsdecode(source)
                self.names.append(path)
                self._folder(path) if os.path.isdir(path) else self._file(opened(path, self.report, self.paths))
        except ModelError as error:
            tell(self.report, error)

    def check_left_out(self, type: str, dimension: int, has_loads: bool) -> None:
        """What was left out in good faith may turn out to matter, once the kind of model is known."""
        if not has_loads:
            for item in self._account:
                if isinstance(item, Unread) and item.has_numbers:
                    self.report.error(item.place, _MAY_BE_LOADS)
        turning = [column for table in self.tables for column in table.turning] if type == "frame" else []
        for place, header in turning:
            if dimension == 3:
                remedy = "if it does, name it roll; if not, begin its header with _"
                self.report.error(place, f"{quoted(header)} may turn the members' sections; {remedy}")
            elif not re.match("angle|theta|θ", header.lower()):  # in a plane, that is the member's slope
                self.report.warn(place, f"{quoted(header)} is not used; if it turns a section, give I as turned")

    def explained(self, error: ModelError) -> ModelError:
        """With an account of how each file was read, where a guess may be the cause."""
        if not self._is_guessed:
            return error
        from trussfe.reading.formats.account import with_account

        return with_account(error, self._account, [name for name in self.names if not name.startswith("<")])

    def _keep(self, found: Iterable[Found]) -> None:
        for item in found:
            if isinstance(item, Setting):
                self.settings.append(item)
                continue
            if isinstance(item, RawTable):
                item = _with_empty_cells(item, self.report)
                self.tables.append(item)
            elif not item.is_refused:
                say = self.report.warn if item.is_doubtful else self.report.note
                say(item.place, f"is left unread, since {item.reason}")
            self._account.append(item)

    def _dict(self, tables: Mapping[Any, Any]) -> None:
        from trussfe.reading.formats.document.python_data import read_entry

        for key, value in tables.items():
            self._keep(read_entry(str(key), value, File(f"<{key}>", b"", self.report, self.paths)))

    def _file(self, file: File) -> None:
        format, tables, problems = format_of(file), len(self.tables), len(self.report.problems)
        self._is_guessed |= format not in DOCUMENTS and hasattr(format.reader, "pieces")
        try:
            self._keep(format.reader.read(file))
        except ModelError as error:
            tell(self.report, error)
            self._keep([Unread.refused(file.name)])
            return
        is_foreign = format is JSON or not {"nodes", "members"} & {table.kind for table in self.tables[tables:]}
        if format in DOCUMENTS and is_foreign and len(self.report.problems) > problems and not file.has_parts:
            self._is_guessed = True
            self._keep([Unread.refused(file.name)] if len(self.tables) == tables else [])

    def _folder(self, folder: str) -> None:
        from trussfe.reading.layout.kinds import NAMED_AS_NO_INPUT, hint_of, is_no_input

        paths = files_in(folder)
        inputs = [path for path in paths if is_readable(path) and not is_no_input(os.path.basename(path))]
        if not inputs:
            raise ModelError(f"{folder}: this folder has no model; it needs files such as nodes.csv and members.csv")
        unnamed, foreign = [], []
        for path in _referring_first(inputs) + [path for path in paths if path not in inputs]:
            hint, count = hint_of(os.path.splitext(os.path.basename(path))[0]), len(self.tables)
            if os.path.realpath(path) in self.paths:  # a document has referred to it
                continue
            if path in inputs:
                file = opened(path, self.report, self.paths)
                if is_from_a_program(file):
                    foreign.append(self.paths.pop(os.path.realpath(path)))
                    continue
                file.optional = True
                self._file(file)
                if [table.kind for table in self.tables[count:]] == ["loads"] and hint.kind != "loads":
                    unnamed += [] if file.has_parts else [path]
            elif is_readable(path):
                self._keep([Unread(path, NAMED_AS_NO_INPUT, has_numbers=hint.kind == "loads")])
            elif hint.exact:
                reason = "a folder does not read its kind; if it is a part of the model, name it on the command line"
                self._keep([Unread(path, reason, has_numbers=hint.kind == "loads", is_doubtful=True)])
        # Saved reactions look just like loads, and would add to them.
        if unnamed and sum(table.kind == "loads" for table in self.tables) > 1:
            message = "this would add to the folder's other loads; if it should, put 'loads' in its name"
            raise ModelError(f"{unnamed[0]}: {message}, and if not, move it out")
        self._foreign(folder, [path for path in foreign if os.path.realpath(path) not in self.paths])

    def _foreign(self, folder: str, paths: list[str]) -> None:
        """A drawing or a deck is a whole structure. Beside tables of members, it is only their source or their copy."""
        if any(table.kind == "members" for table in self.tables):
            self._keep(Unread(path, "it is another program's file, and the model has its members") for path in paths)
        elif len(paths) > 1:
            names = listed([os.path.basename(path) for path in paths])
            raise ModelError(f"{folder}: this folder has several files of other programs, {names}; name one of them")
        elif paths:
            self._file(opened(paths[0], self.report, self.paths))


def files_in(folder: str) -> list[str]:
    """Without hidden files, and the ones that a spreadsheet leaves while it is open."""
    try:
        return [os.path.join(folder, name) for name in sorted(os.listdir(folder)) if not name.startswith((".", "~$"))]
    except OSError as error:
        raise ModelError(f"{folder}: cannot be read: {error.strerror}; check its permissions") from None


def is_readable(path: str) -> bool:
    return suffix_of(path) in SUFFIXES and os.path.isfile(path)


def _referring_first(paths: list[str]) -> list[str]:
    """Documents may refer to the other files, and one with `read` to other documents too."""

    def rank(path: str) -> int:
        if not any(suffix_of(path) in format.suffixes for format in DOCUMENTS):
            return 2
        return 0 if re.search(rb"""(?im)(^|["'])read["']?\s*:""", opened(path, Report(), {}).data) else 1

    return sorted(paths, key=rank)


def _with_empty_cells(table: RawTable, report: Report) -> RawTable:
    """Python writes None for an empty cell. A formula that was never calculated must not pass for one."""
    fields = dict(table.fields)
    for name, field in table.fields.items():
        column, cells = TABLES[table.kind][name], field.cells
        if cells.dtype.kind != "S" or not _MAY_BE_EMPTY.search(cells.astype("S1").tobytes()):
            continue
        if (is_uncalculated := cells == UNCALCULATED.encode()).any():
            message = "this formula has no saved result that can be trusted; recalculate the workbook in a spreadsheet"
            report.error_rows(is_uncalculated, field.lines.__getitem__, f"{name}: {message}, and save it as xlsx")
            report.incomplete = True
        if column.is_number or column.holds == "flag":
            fields[name] = field._replace(cells=np.where(np.isin(cells, _NONE), b"", cells))
    return table._replace(fields=fields)
