"""The ids of a table, and the references that other tables make to them."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from trussfe.errors import listed
from trussfe.model import Bools, Ints
from trussfe.reading.tables.cells import Cells, as_text, characters, decoded, distinct, filled, find, from_texts
from trussfe.reading.tables.raw import InputTable
from trussfe.reading.tables.report import Report, advice, quoted
from trussfe.reading.values.numbers import plain_numbers


class Ids:
    """`words` may stand in place of an id, and are numbered after the ids. An id that is spelt the same wins."""

    def __init__(self, noun: str, cells: Cells, words: Sequence[str] = ()) -> None:
        self.noun = noun
        self.count = len(cells)  # without the words
        self.cells = np.concatenate([cells, from_texts(words)]) if words else cells
        self.names = decoded(self.cells)
        self.elsewhere: dict[str, str] = {}  # what is to be said of the names of other things in the same table

    def rows(self, references: Cells) -> Ints:
        """The row that each reference means, or -1. One that matches no id as typed may be a whole number."""
        if not len(self.cells):
            return np.full(len(references), -1)
        rows = find(references, self.cells)
        if np.count_nonzero(rows < 0):
            missed = np.flatnonzero((rows < 0) & filled(references))
            if len(missed):
                texts, codes = distinct(references[missed])
                rows[missed] = self._rows_by_number(texts)[codes]
        return rows

    def _rows_by_number(self, references: Cells) -> Ints:
        """Programs write the id 4 as 4.0 or 4.000e+00, in a reference or in the id itself."""
        numbers = _whole_numbers(references)
        rows = find(numbers, self.cells)
        if (rows < 0).any():
            with_point = np.where(np.strings.find(self.cells, b".") >= 0, self.cells, b"")
            rows = np.where(rows < 0, find(numbers, _whole_numbers(with_point)), rows)
        return np.where(filled(numbers), rows, -1)

    def resolve(self, table: InputTable, name: str, report: Report) -> Ints:
        """The rows that a column refers to, with -1 where it is empty or at fault."""
        if name not in table.names:
            return np.full(table.size, -1)
        rows = self.rows(table.texts(name))
        report.error_rows(
            (rows < 0) & table.given(name), table.at(name), lambda row: self.unknown(table.text(name, row))
        )
        return rows

    def referred(self, members: InputTable, defaults: InputTable, name: str, report: Report) -> Ints:
        """The row that each member names, itself or by default; -1 for none."""
        rows = self.resolve(members, name, report)
        if name in defaults.names:
            rows[~members.given(name)] = self.resolve(defaults, name, report)[0]
        return rows

    def unknown(self, text: str) -> str:
        """The problem of a reference that means nothing, with advice."""
        if text in self.elsewhere:
            return f"{quoted(text)} {self.elsewhere[text]}; name its nodes, or another {self.noun}"
        own = self.names[: self.count]
        if text in ("null", "~"):
            remedy = "ids are kept as typed, so to give none, leave the key out"
        else:
            remedy = f"the model has {listed(own)}" if own else f"the model has no {self.noun}s, so define it"
            if not text.isdecimal():  # any number is close to some other
                remedy = advice(text, self.names, remedy)
        return f"there is no {self.noun} {quoted(text)}; {remedy}"


def _whole_numbers(texts: Cells) -> Cells:
    """`4` for `4.0`, and an empty cell for what is no whole number."""
    has_comma = np.strings.endswith(texts, b",0") | np.strings.endswith(texts, b",00")  # 1,000 may be a thousand
    if has_comma.any():
        texts = np.where(has_comma, np.strings.replace(texts, b",", b"."), texts)
    numbers = plain_numbers(texts, filled(texts))
    whole = (np.abs(numbers) < 1e15) & (numbers == np.floor(numbers)) & (np.strings.find(texts, b"_") < 0)
    return np.where(whole, as_text(np.where(whole, numbers, 0)), b"")


def read_ids(table: InputTable, report: Report) -> Ids:
    """Refuses an id that is repeated."""
    noun = table.kind.removesuffix("s")
    cells = table.texts("id")
    check_names(table, "id", report)
    first = find(cells, cells)
    report.error_rows(
        (first != np.arange(table.size)) & table.given("id"),
        table.at("id"),
        lambda row: (
            f"{noun} {quoted(table.text('id', row))} is repeated: it is already defined at "
            f"{table.place('id', int(first[row]))}; give each {noun} its own id"
        ),
    )
    return Ids(noun, cells)


def rows_by_code(codes: Ints, count: int) -> list[Ints]:
    """The rows that have each of the codes from 0 to `count` - 1."""
    order = codes.argsort(kind="stable")
    stops = np.bincount(codes, minlength=count).cumsum().tolist()
    return [order[start:stop] for start, stop in pairwise([0, *stops])]


def read_groups(table: InputTable, default: str = "") -> dict[str, Ints]:
    """The rows in each group. `default` stands in for an empty cell."""
    if "group" not in table.names:
        if not default:
            return {}
        return dict.fromkeys(_group_names(default), np.arange(table.size))
    texts, codes = distinct(table.texts("group"))
    parts: dict[str, list[Ints]] = {}
    for text, rows in zip(decoded(texts), rows_by_code(codes, len(texts)), strict=True):
        for name in _group_names(text or default):
            parts.setdefault(name, []).append(rows)
    return {name: _in_order(pieces) for name, pieces in parts.items()}


def _in_order(pieces: list[Ints]) -> Ints:
    """The rows of several pieces, each of which is in order."""
    if len(pieces) == 1:
        return pieces[0]
    return np.sort(np.concatenate(pieces))


def _group_names(text: str) -> list[str]:
    """A cell names a group with each of its items, with each of its words, and with all of them."""
    items = text.split(", ")
    words = text.replace(", ", " ").split()
    return [name for name in dict.fromkeys([text, *items, *words]) if name]


def check_names(table: InputTable, name: str, report: Report) -> None:
    """Refuses the cells of a column that contain a control character."""
    codes = characters(table.texts(name))
    is_control = (codes > 0) & (codes < ord(" "))  # zeros only pad a cell
    if np.count_nonzero(is_control):
        problem = f"this {name} contains a line break or another control character; remove it, or close the quotes"
        report.error_rows(np.asarray(is_control.any(axis=1)), table.at(name), problem)


def require(table: InputTable, name: str, report: Report, remedy: str = "add it", given: Bools | None = None) -> None:
    """Refuses the rows that leave a column empty, or else those where `given` is false.

    A row that is already known to be at fault, as by a misspelt key, is not blamed again.
    """
    if not table.size:
        return
    missing = ~(table.given(name) if given is None else given)
    if not np.count_nonzero(missing):
        return
    faulty = {place for place, _ in report.problems}
    for row in np.flatnonzero(missing)[: len(faulty)].tolist():
        if table.places[row] in faulty:
            missing[row] = False
    report.error_rows(missing, table.at(), f"this row of {table.kind} has no {quoted(name)}; {remedy}")
