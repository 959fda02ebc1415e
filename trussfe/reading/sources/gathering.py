"""Gathers the raw tables and settings of a model from its files, folders and dicts."""

import os
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from trussfe.errors import ModelError, listed
from trussfe.messages import MessageKind
from trussfe.reading.formats.file import STANDARD_INPUT, File, opened, standard_input, stem_of
from trussfe.reading.formats.registry import DOCUMENTS, JSON, format_of, is_from_a_program
from trussfe.reading.layout.kinds import hint_of
from trussfe.reading.sources.account import with_account
from trussfe.reading.sources.folders import list_folder, why_unread
from trussfe.reading.tables.cells import UNCALCULATED
from trussfe.reading.tables.columns import TABLES
from trussfe.reading.tables.raw import FileParts, Found, Given, RawTable, Setting, Unread
from trussfe.reading.tables.report import FileError, Report, quoted, refusal

LEFT_UNREAD = MessageKind("left-unread", "note", "A file or a sheet is plainly no part of the model, and is not read.")
MAYBE_INPUT = MessageKind("maybe-input", "warning", "A file or a sheet is not read, but may be meant as input.")
TURN_UNUSED = MessageKind("turn-unused", "warning", "A column that may turn the members' sections is not used.")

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
        self.names: list[str] = []  # of the sources
        self._account: list[RawTable | Unread] = []
        self._is_guessed = False  # some file's layout was not stated, so `read` could help

    def add(self, source: object) -> None:
        """Read a path, `-` for standard input, or a dict of tables. Its problems go to the report."""
        try:
            if isinstance(source, Mapping):
                self.names.append("<dict>")
                self._add_dict(source)
            elif not isinstance(source, str | os.PathLike):
                raise refusal("load", f"a {type(source).__name__} is not a model; give a path, or a dict of tables")
            elif source == "-":
                self.names.append(STANDARD_INPUT)
                self._add_file(standard_input(self.report, self.paths))
            else:
                path = os.fsdecode(source)
                self.names.append(path)
                if os.path.isdir(path):
                    self._add_folder(path)
                else:
                    self._add_file(opened(path, self.report, self.paths))
        except FileError as error:
            self.report.keep(error)

    def check_left_out(self, type: str, dimension: int, has_loads: bool) -> None:
        """What was left out in good faith may turn out to matter, once the kind of model is known."""
        if not has_loads:
            for item in self._account:
                if isinstance(item, Unread) and item.has_numbers:
                    self.report.error(item.place, _MAY_BE_LOADS)
        if type == "frame":
            for table in self.tables:
                for place, header in table.turning:
                    self._check_turning_column(place, header, dimension)

    def _check_turning_column(self, place: str, header: str, dimension: int) -> None:
        if dimension == 3:
            remedy = "if it does, name it roll; if not, begin its header with _"
            self.report.error(place, f"{quoted(header)} may turn the members' sections; {remedy}")
        elif not header.lower().startswith(("angle", "theta", "θ")):  # in a plane, that is the member's slope
            self.report.add(
                TURN_UNUSED, place, f"{quoted(header)} is not used; if it turns a section, give I as turned"
            )

    def explained(self, error: ModelError) -> ModelError:
        """The error with an account of how each file was read, where a guess may be the cause."""
        if not self._is_guessed:
            return error
        return with_account(error, self._account, [name for name in self.names if not name.startswith("<")])

    def _keep(self, item: Given) -> None:
        if isinstance(item, Setting):
            self.settings.append(item)
        elif isinstance(item, RawTable):
            table = _with_empty_cells(item, self.report)
            self.tables.append(table)
            self._account.append(table)
        else:
            if not item.is_refused:
                kind = MAYBE_INPUT if item.is_doubtful else LEFT_UNREAD
                self.report.add(kind, item.place, f"is left unread, since {item.reason}")
            self._account.append(item)

    def _add_dict(self, tables: Mapping[Any, Any]) -> None:
        from trussfe.reading.formats.document.python_data import read_entry

        for key, value in tables.items():
            file = File(f"<{key}>", b"", self.report, self.paths)
            for item in with_parts_read(read_entry(str(key), value, file), file):
                self._keep(item)

    def _add_file(self, file: File) -> list[str]:
        """Gives the kinds of its tables."""
        format = format_of(file)
        if format not in DOCUMENTS and format.has_contents:
            self._is_guessed = True
        problems_before = len(self.report.problems)
        kinds = []
        try:
            for item in with_parts_read(format.reader.read(file), file):
                self._keep(item)
                if isinstance(item, RawTable):
                    kinds.append(item.kind)
        except FileError as error:
            self.report.keep(error)
            self._keep(Unread.refused(file.name))
            return kinds
        has_problems = len(self.report.problems) > problems_before
        may_be_foreign = format is JSON or {"nodes", "members"}.isdisjoint(kinds)  # and so need `read`
        if format in DOCUMENTS and has_problems and may_be_foreign and not file.has_parts:
            self._is_guessed = True
            if not kinds:
                self._keep(Unread.refused(file.name))
        return kinds

    def _add_folder(self, folder: str) -> None:
        inputs, others = list_folder(folder)
        unnamed_loads = []
        from_programs = []
        for path in inputs:
            if self._is_read(path):
                continue
            file = opened(path, self.report, self.paths)
            if is_from_a_program(file):
                del self.paths[os.path.realpath(path)]  # it is opened again if it is needed
                from_programs.append(path)
                continue
            file.optional = True
            kinds = self._add_file(file)
            if kinds == ["loads"] and hint_of(stem_of(path)).kind != "loads" and not file.has_parts:
                unnamed_loads.append(path)
        for path in others:
            if not self._is_read(path) and (unread := why_unread(path)):
                self._keep(unread)
        # Saved reactions look just like loads, and would add to them.
        if unnamed_loads and sum(table.kind == "loads" for table in self.tables) > 1:
            remedy = "if it should, put 'loads' in its name, and if not, move it out"
            raise refusal(unnamed_loads[0], f"this would add to the folder's other loads; {remedy}")
        self._add_from_programs(folder, [path for path in from_programs if not self._is_read(path)])

    def _is_read(self, path: str) -> bool:
        """Whether a file has been opened, as when a document refers to it."""
        return os.path.realpath(path) in self.paths

    def _add_from_programs(self, folder: str, paths: list[str]) -> None:
        """A drawing or a deck is a whole structure. Beside tables of members, it is only their source or their copy."""
        if any(table.kind == "members" for table in self.tables):
            for path in paths:
                self._keep(Unread(path, "it is another program's file, and the model has its members"))
        elif len(paths) > 1:
            names = listed([os.path.basename(path) for path in paths])
            raise refusal(folder, f"this folder has several files of other programs, {names}; name one of them")
        elif paths:
            self._add_file(opened(paths[0], self.report, self.paths))


def with_parts_read(found: Iterable[Found], file: File) -> Iterator[Given]:
    """What a reader has found in a file, with the tables of the parts that it lists in place of that list."""
    for item in found:
        if isinstance(item, FileParts):
            from trussfe.reading.sources.parts import read_parts

            file.has_parts = True
            yield from read_parts(item.parts, file, read_whole)
        else:
            yield item


def read_whole(file: File) -> list[Given]:
    """Everything in a file, and in the parts that it lists."""
    return list(with_parts_read(format_of(file).reader.read(file), file))


def _with_empty_cells(table: RawTable, report: Report) -> RawTable:
    """Python writes None for an empty cell. A formula that was never calculated must not pass for one."""
    fields = dict(table.fields)
    for name, field in table.fields.items():
        cells = field.cells
        if cells.dtype.kind != "S" or not _MAY_BE_EMPTY.search(cells.astype("S1").tobytes()):
            continue
        is_uncalculated = cells == UNCALCULATED.encode()
        if is_uncalculated.any():
            message = "this formula has no saved result that can be trusted; recalculate the workbook in a spreadsheet"
            report.error_rows(is_uncalculated, field.lines.__getitem__, f"{name}: {message}, and save it as xlsx")
            report.incomplete = True
        column = TABLES[table.kind][name]
        if column.is_number or column.holds == "flag":
            fields[name] = field._replace(cells=np.where(np.isin(cells, _NONE), b"", cells))
    return table._replace(fields=fields)
