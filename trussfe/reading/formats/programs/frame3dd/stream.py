"""The numbers of a Frame3DD file, one by one or as counted tables."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from trussfe.messages import MessageKind, Place
from trussfe.reading.formats.file import File
from trussfe.reading.formats.programs.rows import LARGEST, MAX_ROWS
from trussfe.reading.formats.programs.signs import frame3dd_lines
from trussfe.reading.tables.cells import number_text
from trussfe.reading.tables.report import quoted, refusal

ROW_REPLACED = MessageKind(
    "frame3dd-row-replaced", "warning", "A row of a Frame3DD file replaces an earlier one, and is not added to it."
)

_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")


class NumberedRow(NamedTuple):
    """A row of a table: the number of a node or an element, and the values after it."""

    id: str
    values: list[float]
    place: Place


class _FilledLine(NamedTuple):
    number: int
    words: list[str]


class NumberStream:
    """Frame3DD ignores line ends. Here a row must end with its line, or one lost value would shift all the others.

    Each method that reads takes `what` it expects, for its errors.
    """

    def __init__(self, file: File) -> None:
        self.file = file
        lines = frame3dd_lines(file.text)
        next(lines)  # the title
        self.lines = [_FilledLine(number, words) for number, words in enumerate(lines, 2) if words]
        self.line = 0  # this and `word` point at the next number
        self.word = 0

    @property
    def is_finished(self) -> bool:
        return self.line == len(self.lines)

    @property
    def place(self) -> Place:
        """Of the next number, or of the last one if none is left."""
        if not self.lines:
            return Place(self.file.name, 1)
        line = self.lines[-1] if self.is_finished else self.lines[self.line]
        return Place(self.file.name, line.number)

    def numbers_ahead(self) -> list[int]:
        """How many there are on each of the lines to come, as far as the first that has anything else."""
        counts = []
        for line in self.lines[self.line :]:
            if not all(map(_NUMBER.fullmatch, line.words)):
                break
            counts.append(len(line.words))
        return counts

    def number(self, what: str) -> float:
        if self.is_finished:
            raise refusal(self.place, f"the file ends where Frame3DD expects {what}; add it, or check the counts above")
        words = self.lines[self.line].words
        word = words[self.word]
        if not _NUMBER.fullmatch(word) or abs(float(word)) > LARGEST:
            remedy = "correct it, or put # before it if it is a comment"
            raise refusal(self.place, f"Frame3DD expects {what} here, not {quoted(word)}; {remedy}")
        self.word += 1
        if self.word == len(words):
            self.line += 1
            self.word = 0
        return float(word)

    def row(self, what: str, width: int) -> list[float]:
        place = self.place
        numbers = [self.number(what) for _ in range(width)]
        if self.word:
            size = f"{width} values" if width > 1 else "one value"
            raise refusal(place, f"Frame3DD expects {what} here, which is {size}; check this line and the count above")
        return numbers

    def count(self, what: str) -> int:
        place = self.place
        [count] = self.row(f"the number of {what}", 1)
        if not count.is_integer() or not 0 <= count <= MAX_ROWS:
            raise refusal(place, f"the number of {what} cannot be {count:g}; give a whole number up to {MAX_ROWS:,}")
        return int(count)

    def switch(self, what: str) -> bool:
        place = self.place
        value = self.number(f"the switch for {what}")
        if value not in (0, 1):
            raise refusal(place, f"the switch for {what} is {value:g}; give 0 or 1, or check the count above")
        return value == 1

    def table(self, what: str, width: int) -> Iterator[NumberedRow]:
        for _ in range(self.count(what)):
            place = self.place
            number, *values = self.row(f"a row of {what}", width)
            yield NumberedRow(number_text(number), values, place)

    def last_of_each(self, what: str, width: int) -> list[NumberedRow]:
        """A table in which Frame3DD lets a row replace an earlier one."""
        rows: dict[str, NumberedRow] = {}
        for row in self.table(what, width):
            if row.id in rows:
                line = rows[row.id].place.line
                message = f"this row replaces line {line}, as in Frame3DD; if both should count, add them up"
                self.file.report.add(ROW_REPLACED, row.place, message)
            rows[row.id] = row
        return list(rows.values())

    def skip_plot_settings(self) -> None:
        """Older files have no zoom scale, so their first line of gravity comes one value earlier."""
        self.number("the exaggeration of plots")
        self.number("the zoom scale of plots")
        after_next = self.line + 1
        gravity_follows_count = after_next < len(self.lines) and len(self.lines[after_next].words) == 3
        if self.word or not gravity_follows_count:
            self.number("the step for internal forces")
