"""Finds the tables in a grid: under titles and comments, stacked or side by side, with or without headers."""

import re

import numpy as np

from trussfe.errors import ModelError
from trussfe.model import Ints
from trussfe.reading.layout.blocks import Block, read_block
from trussfe.reading.layout.grid import Grid
from trussfe.reading.layout.header_rows import (
    headed,
    is_number,
)
from trussfe.reading.layout.kinds import (
    MAX_COLUMNS,
    Hint,
    are_results,
    hint_of,
    is_known,
    kind_of,
    only_has_the_name,
)
from trussfe.reading.layout.openings import MAX_PREAMBLE, Openings
from trussfe.reading.tables.raw import Found, Unread
from trussfe.reading.tables.report import Report, Unreadable

MAX_TABLES = 500  # in one file or sheet


def read_grid(grid: Grid, delimiter: str, hint: Hint, report: Report, optional: bool = False) -> list[Found]:
    """`hint` is what the name of the file or sheet says. An `optional` grid may contain other things than tables."""
    layout = _Layout(grid, delimiter, hint)
    blocks = layout.blocks()
    if optional and not len(layout.rows) and (grid.lettered or not hint.name):
        return []
    if optional and (unread := _left_unread(grid, layout.rows, blocks, hint)):
        return [unread]
    if not blocks:
        example = "id,x,y for nodes, start,end,E,A for members, node,fix for supports or node,fx,fy for loads"
        if len(layout.rows):
            report.fatal(grid.place(int(layout.rows[0])), f"no table is found here; add a header, such as {example}")
        else:  # as a failed export leaves it
            report.fatal(grid.place(0), "there is no table here; save it again, or leave it out of the model")
        return [Unread.refused(grid.name)]
    found: list[Found] = []
    for block in blocks:
        place = grid.place(block.top, block.start)
        try:
            table = read_block(grid, block, delimiter, report)
        except Unreadable as error:
            report.fatal(place, str(error))
            found.append(Unread.refused(place))
            continue
        if not len(table.lines):
            report.warn(place, f"this table of {table.kind} has no rows")
        found.append(table._replace(captions=layout.captions(block)))
    if layout.passed_numbers:
        report.note(
            grid.place(layout.passed_numbers[0]), "this is above the table's header, so it is taken for a title"
        )
    for row, message in layout.doubts:
        report.warn(grid.place(row), message)
    if len(hidden := layout.commented_rows(blocks)):
        report.note(
            grid.place(int(hidden[0])), "this looks like a row, but begins as a comment does, so it is left out"
        )
    return found


def _left_unread(grid: Grid, rows: Ints, blocks: list[Block], hint: Hint) -> Unread | None:
    """Why a file or a sheet that nobody has named is no part of the model, if it is not."""
    name = re.split(r"[:/\\]", grid.name)[-1]
    may_be_results = blocks and not hint.exact and hint.kind not in ("loads", "supports")
    if may_be_results and all(block.headers and are_results(name, block.headers) for block in blocks):
        return Unread(grid.name, "it contains results", has_numbers=True)
    if all(only_has_the_name(hint, headers) for headers in [block.headers for block in blocks] or [[]]):
        return Unread(grid.name, f"its headers are not those of a table of {hint.kind}", is_doubtful=True)
    if hint.name or any(_may_be_input(block, grid) for block in blocks):
        return None
    is_doubtful = bool(blocks or (grid.numeric[rows] > 1).any())
    has_numbers = 2 * np.count_nonzero((grid.numeric[rows] > 0) & (grid.filled[rows] > 1)) >= len(rows)
    reason = "neither its name nor its headers are those of a table"
    return Unread(grid.name, reason, is_doubtful or bool(has_numbers), is_doubtful)


def _may_be_input(block: Block, grid: Grid) -> bool:
    if block.hint.name or block.headers:
        return bool(block.hint.name) or any(map(is_known, block.headers))
    return not grid.lettered and grid.counts[block.top] in (4, 6, 9)


class _Layout(Openings):
    """Adds where each table stops."""

    def __init__(self, grid: Grid, delimiter: str, hint: Hint) -> None:
        super().__init__(grid, delimiter)
        self.file_hint = hint
        self.wordy = grid.numeric[self.rows] == 0
        # Where a table could stop and the next begin, as indices into `rows`.
        breaks = self.wordy | self.after_gap
        if breaks.sum() > 2000:  # rows of names alone: it takes a gap or a title to start a table among them
            narrow = self.wordy & (grid.filled[self.rows] <= (2 if delimiter == " " else 1))
            breaks = (self.after_gap & (self.wordy | (np.diff(grid.counts[self.rows], prepend=0) != 0))) | narrow
        self.breaks = np.flatnonzero(breaks)
        self.preambles: dict[int, int] = {}  # for each table's top row, the first row after the table before it

    def blocks(self) -> list[Block]:
        blocks: list[Block] = []
        position, hint, preamble = 0, self.file_hint, 0
        while position < len(self.rows):
            position, opened = self.opening(position, hint)
            if not opened:
                break
            stop = self._closing(position, opened)
            rows = self.rows[position : self._without_captions(position, stop, opened)]
            blocks += [block._replace(rows=rows) for block in opened]
            self.preambles[opened[0].top] = preamble
            preamble = int(rows[-1] if len(rows) else opened[0].top) + 1
            position, hint = stop, self.file_hint if self.file_hint.binding else Hint()
            if len(blocks) > MAX_TABLES:
                raise ModelError(f"{self.grid.place(opened[0].top)}: over {MAX_TABLES} tables in one file; join them")
        return blocks

    def captions(self, block: Block) -> list[tuple[str, str]]:
        """The place and text of the titles and comments above a table's rows."""
        above = range(self.preambles[block.top], block.rows[0] if len(block.rows) else 0)[-20:]
        rows = [row for row in above if row != block.top and self.grid.filled[row]]
        return [(self.grid.place(row), " ".join(self.grid.row(row)[:MAX_COLUMNS])) for row in rows]

    def _closing(self, first: int, opened: list[Block]) -> int:
        """Where the rows of these tables stop."""
        block = opened[0]
        for position in map(int, self.breaks[np.searchsorted(self.breaks, first + (not block.headers)) :]):
            row = int(self.rows[position])
            if self.wordy[position] and self._begins_another(self.cells(row), bool(self.after_gap[position]), block):
                return position
            if position > first and self.after_gap[position]:
                commented = self.commented_header(position)
                if commented and commented[1] != block.headers and kind_of(commented[1], Hint()) != block.hint.kind:
                    return position
                widths = self.grid.counts[self.rows[position - 1 : position + 1]]
                if not block.headers and len(opened) == 1 and widths[0] != widths[1] and widths[1] in (4, 6, 9):
                    return position
        return len(self.rows)

    def _begins_another(self, cells: list[str], after_gap: bool, block: Block) -> bool:
        """Rows can look like titles and headers: `bar1,node1,node2`, or `x,y,z` for member x from node y to z."""
        if titles := self.titles(cells):
            if len(cells) == 1 or (len(titles) == 1 and not (all(cells) and len(cells) == len(block.headers))):
                return True
            return after_gap and not any(map(str.isdigit, "".join(cells)))
        if len(cells) < 2 or not headed(cells):
            return False
        if cells[block.start : block.stop] == block.headers:
            return True
        if kind_of(cells, Hint()) == block.hint.kind and block.hint.kind in ("nodes", "members"):
            return False
        could_be_ends = block.hint.kind == "members" and (max(map(len, cells)) == 1 or len(set(cells)) < len(cells))
        return after_gap or (all(map(is_known, filter(None, cells))) and not could_be_ends)

    def _without_captions(self, first: int, stop: int, opened: list[Block]) -> int:
        """Lone words at the foot of a table are a caption or the next table's title, after a gap or if they say so."""
        if len(opened[0].headers) == 1:
            return stop
        for position in range(stop - 1, max(first - 1, stop - MAX_PREAMBLE), -1):
            cells = self.cells(int(self.rows[position]))
            words = re.findall(r"[^\s,;|]+", " ".join(cells))
            numbers = sum(map(is_number, words))
            is_title = len(words) > 1 and any(word.isalpha() and hint_of(word).name for word in words)
            if self.delimiter == " " and len(cells) > 1:  # only a title, and only under rows of numbers
                stands_out = self.after_gap[position] or len(cells) != len(opened[0].headers)
                is_lone = is_title and stands_out and numbers < 2 <= self.grid.numeric[self.rows[first]]
            else:
                is_lone = sum(map(bool, cells)) == 1
            if not is_lone or 2 * numbers > len(words) - (not is_title):
                break
            if self.after_gap[position] or (is_title and stop < len(self.rows)) or words[0].lower() == "end":
                stop = position
        return stop

    def commented_rows(self, blocks: list[Block]) -> Ints:
        """Comments among a table's rows that are shaped as they are, as when an id begins with #."""
        grid = self.grid
        rows = np.flatnonzero(grid.is_comment & (grid.filled > 1))
        shaped = np.zeros(len(rows), bool)
        for block in blocks:
            width = grid.counts[block.top]
            shaped |= (
                (rows > block.top) & (grid.counts[rows] == width) & ((grid.numeric[rows] > 0) | (self.delimiter != " "))
            )
        return np.asarray(rows[shaped & ~np.isin(rows, [block.top for block in blocks])])
