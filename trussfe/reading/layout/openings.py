"""Finds where the next table of a grid begins, past its titles and comments, and what heads it."""

import re
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from trussfe.messages import MessageKind
from trussfe.reading.layout.area import TableArea
from trussfe.reading.layout.header_rows import (
    count_filled,
    from_two_rows,
    is_header,
    is_number,
    is_pair,
    is_setting,
    only_numbers_columns,
    rejoined,
)
from trussfe.reading.layout.header_search import HEADER_REACH, Header, comments_above, header_in_comments
from trussfe.reading.layout.kinds import (
    AT_NODES,
    MAX_COLUMNS,
    Hint,
    hint_of,
    is_known,
    kind_under,
    names_a_load,
    side_by_side,
)
from trussfe.reading.layout.used_rows import UsedRows
from trussfe.reading.tables.report import Report, refusal

MAX_PREAMBLE = 1000  # rows above a table

NUMBERS_IN_TITLE = MessageKind("numbers-in-title", "note", "A row with a number, above a header, is taken for a title.")
SETTING_IN_TITLE = MessageKind("setting-in-title", "warning", "A setting above a table is taken for a title.")
NUMBERED_COLUMNS = MessageKind(
    "numbered-columns", "warning", "A first row such as 0, 1, 2, 3 is taken for the numbers of the columns."
)
_TITLE_OF_RESULTS = r"(support |nodal )?(reactions|displacements|results):?"


class Opening(NamedTuple):
    position: int  # of the first row under the header
    areas: list[TableArea]  # side by side, and as yet without rows


class _Candidate(NamedTuple):
    """A row that may be a title, a header or the first row of a table."""

    position: int
    row: int
    cells: list[str]
    below: list[str]  # the cells of the next row
    has_number: bool
    is_data: bool  # it is mostly numbers, or begins with two


class _Preamble:
    """What the rows above a table have said so far."""

    def __init__(self, hint: Hint) -> None:
        self.hint = hint
        self.titles: dict[int, Hint] = {}  # by column
        self.passed: list[int] = []  # the positions of rows of several cells since the last title

    def take_name(self, hint: Hint) -> None:
        if hint.exact and not self.hint.binding:
            self.hint = hint

    def take_titles(self, titles: dict[int, Hint]) -> None:
        self.titles = titles
        self.passed = []
        if len(titles) == 1:
            self.take_name(*titles.values())


class OpeningFinder:
    """Finds one opening after another. What it passes over is told later, since the grid may prove to be no input."""

    def __init__(self, used: UsedRows) -> None:
        self.used = used
        self.grid = used.grid
        self._titles_with_numbers: list[int] = []
        self._doubts: list[tuple[MessageKind, int, str]] = []  # with the row and the text

    def find(self, first: int, hint: Hint) -> Opening | None:
        """The next opening from the position `first` on, or None if no table follows."""
        above = _Preamble(hint)
        for position in range(first, min(first + MAX_PREAMBLE, len(self.used))):
            candidate = self._candidate(position)
            for comment in reversed(comments_above(self.grid, candidate.row)):
                above.take_name(hint_of(" ".join(comment.cells)))
            if opening := self._under_unusual_header(candidate, above.hint):
                return opening
            titles = {} if candidate.is_data else self.used.titles(candidate.cells)
            if titles:
                if above.titles and above.passed:  # the rows under the title before must not pass for titles too
                    break
                above.take_titles(titles)
            elif opening := self._under_header(candidate, above):
                return opening
            elif candidate.is_data:
                return self._at_bare_rows(candidate, above)
            else:
                self._pass_over(candidate, above)
        if above.passed and (first > 0 or above.hint.exact):  # rows under a name, with no header that is recognised
            return self._under_row(above.passed[0], above.hint)
        return None

    def tell_what_was_passed_over(self, report: Report) -> None:
        if self._titles_with_numbers:
            message = "this is above the table's header, so it is taken for a title"
            report.add(NUMBERS_IN_TITLE, self.grid.place(self._titles_with_numbers[0]), message)
        for kind, row, message in self._doubts:
            report.add(kind, self.grid.place(row), message)

    def _candidate(self, position: int) -> _Candidate:
        cells = self.used.cells(position)
        are_numbers = [is_number(cell) for cell in cells if cell]
        is_data = len(are_numbers) > 1 and (2 * sum(are_numbers) > len(are_numbers) or all(are_numbers[:2]))
        below = self.used.cells(position + 1) if position + 1 < len(self.used) else []
        if self.grid.is_spaced and not is_data:
            cells = rejoined(cells, len(below))
        return _Candidate(position, self.used.row(position), cells, below, any(are_numbers), is_data)

    def _under_unusual_header(self, candidate: _Candidate, hint: Hint) -> Opening | None:
        """A header that only numbers the columns, one that is left out above names and values, or one of two rows."""
        position = candidate.position
        cells = candidate.cells
        if candidate.below and only_numbers_columns(cells):
            if candidate.is_data:
                message = "this row is taken for the columns' numbers; if it is data, add a header"
                self._doubts.append((NUMBERED_COLUMNS, candidate.row, message))
            start = 0 if cells[0] else 1  # after a data frame's index
            return Opening(position + 1, [TableArea(candidate.row, [], hint, start)])
        if hint.exact and hint.kind in ("settings", "parameters") and is_pair(cells, hint.kind):
            return Opening(position, [TableArea(candidate.row, ["name", "value"], hint)])
        if count_filled(cells) > 1 and not candidate.has_number:
            joined = from_two_rows(cells, candidate.below)
            if is_header(joined):
                return Opening(position + 2, self._areas(Header(self.used.row(position + 1), joined), hint))
        return None

    def _under_header(self, candidate: _Candidate, above: _Preamble) -> Opening | None:
        """The header is this row, or a comment above it."""
        if not candidate.is_data and (is_header(candidate.cells) or self._is_faulty_header(candidate, above)):
            return Opening(candidate.position + 1, self._areas(Header(candidate.row, candidate.cells), above.hint))
        if header := header_in_comments(self.grid, candidate.row):
            return Opening(candidate.position, self._areas(header, above.hint))
        return None

    def _under_row(self, position: int, hint: Hint) -> Opening:
        """Take a row for the header, though it is not recognised, so that the message can say what is wrong with it."""
        return Opening(position + 1, self._areas(Header(self.used.row(position), self.used.cells(position)), hint))

    def _at_bare_rows(self, candidate: _Candidate, above: _Preamble) -> Opening:
        """Rows of numbers, with no header that can be recognised."""
        position = candidate.position
        if position - 1 in above.passed and self._could_head_next_row(position - 1):
            return self._under_row(position - 1, above.hint)
        if len(above.titles) < 2:
            return Opening(position, [TableArea(candidate.row, [], above.hint)])
        spans = pairwise([*above.titles, 10 * MAX_COLUMNS])
        return Opening(
            position, [TableArea(candidate.row, [], above.titles[start], start, stop) for start, stop in spans]
        )

    def _pass_over(self, candidate: _Candidate, above: _Preamble) -> None:
        if self.used.filled(candidate.position) < 2:
            return
        above.passed.append(candidate.position)
        if is_setting(candidate.cells):
            message = "this is taken for a title; to apply it, put it under a header key,value"
            self._doubts.append((SETTING_IN_TITLE, candidate.row, message))
        elif candidate.has_number:
            self._titles_with_numbers.append(candidate.row)

    def _could_head_next_row(self, position: int) -> bool:
        """Whether words above a row of numbers are headers that are not recognised, and not a title."""
        words = self.used.filled(position)
        numbers = self.used.filled(position + 1)
        if self.grid.is_spaced:
            return words == numbers and not self.used.after_gap[position + 1]
        return words >= numbers

    def _is_faulty_header(self, candidate: _Candidate, above: _Preamble) -> bool:
        """Whether this is a header with a mistake in it, and not a line such as `Name,Ann` above the real one."""
        cells = candidate.cells
        count = count_filled(cells)
        following = candidate.position + 1
        fits_next_row = following < len(self.used) and self.used.filled(following) == count
        if count < 2 or (self.grid.is_spaced and not fits_next_row):
            return False
        is_half_known = above.hint.exact and 2 * sum(map(is_known, cells)) >= count
        is_under_title = bool(above.titles)
        if names_a_load(cells) or is_half_known or (is_under_title and fits_next_row):
            return not self._has_header_below(candidate.position, count, is_under_title)
        return False

    def _has_header_below(self, position: int, count: int, is_under_title: bool) -> bool:
        """Whether a true header comes before any row of `count` values, and before the next table."""
        for below in range(position + 1, min(position + HEADER_REACH, len(self.used))):
            cells = self.used.cells(below)
            if self.used.titles(cells):
                return False
            if is_under_title and below > position + 1 and self.used.after_gap[below]:
                return False
            if self.used.filled(below) == count and any(map(is_number, cells)):
                return False
            if is_header(cells):
                return True
        return False

    def _areas(self, header: Header, hint: Hint) -> list[TableArea]:
        """The table under a header, or the tables that stand side by side under it."""
        self._refuse_results(header.row)
        spans = [] if hint.binding else side_by_side(header.cells)
        contradicts_name = hint.exact and hint.kind in AT_NODES and all(span.kind != hint.kind for span in spans)
        if not spans or contradicts_name:
            return [TableArea(header.row, header.cells, Hint(kind_under(hint, header.cells)))]
        areas = []
        for span in spans:
            headers = header.cells[span.start : span.stop]
            kind = kind_under(Hint(), headers)  # beside others, nothing says if directions are loads or supports
            stop = span.stop if span.stop < len(header.cells) else None
            areas.append(TableArea(header.row, headers, Hint(kind), span.start, stop))
        return areas

    def _refuse_results(self, header_row: int) -> None:
        before = int(np.searchsorted(self.used.rows, header_row)) - 1
        if before >= 0 and re.fullmatch(_TITLE_OF_RESULTS, " ".join(self.used.cells(before)).strip().lower()):
            message = "these look like results, which would be read as loads; remove them, or title them Loads"
            raise refusal(self.grid.place(self.used.row(before)), message)
