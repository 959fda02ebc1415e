"""Finds where the rows of a table stop: at the next table, and above any caption at their foot."""

import re

import numpy as np

from trussfe.model import Ints
from trussfe.reading.layout.area import TableArea
from trussfe.reading.layout.header_rows import BARE_WIDTHS, count_filled, is_header, is_number
from trussfe.reading.layout.header_search import header_in_comments
from trussfe.reading.layout.kinds import hint_of, is_known, kind_of
from trussfe.reading.layout.openings import MAX_PREAMBLE, Opening
from trussfe.reading.layout.used_rows import UsedRows

_MOST_BREAKS = 2000  # that are each looked at


class ClosingFinder:
    def __init__(self, used: UsedRows) -> None:
        self.used = used
        self.grid = used.grid
        self.is_wordy = self.grid.numeric[used.rows] == 0  # by position: whether a row has no number
        self.breaks = self._breaks()

    def _breaks(self) -> Ints:
        """The positions at which a table could stop and the next begin."""
        after_gap = self.used.after_gap
        breaks = np.flatnonzero(self.is_wordy | after_gap)
        if len(breaks) <= _MOST_BREAKS:
            return breaks
        # Among so many rows of names alone, it takes a gap or a title to start a table.
        most_cells = 2 if self.grid.is_spaced else 1
        may_be_title = self.is_wordy & (self.grid.filled[self.used.rows] <= most_cells)
        changes_width = np.diff(self.grid.counts[self.used.rows], prepend=0) != 0
        return np.flatnonzero(may_be_title | (after_gap & (self.is_wordy | changes_width)))

    def next_table(self, opening: Opening) -> int:
        """The position at which the next table's title or header stands, or else the end."""
        area = opening.areas[0]
        earliest = opening.position if area.headers else opening.position + 1
        for position in self.breaks[np.searchsorted(self.breaks, earliest) :].tolist():
            if self.is_wordy[position] and self._is_title_or_header(position, area):
                return position
            if position == opening.position or not self.used.after_gap[position]:
                continue
            if self._is_under_another_comment(position, area) or self._begins_other_bare_rows(position, opening):
                return position
        return len(self.used)

    def _is_title_or_header(self, position: int, area: TableArea) -> bool:
        """Rows can look like titles and headers: `bar1,node1,node2`, or `x,y,z` for member x from node y to z."""
        cells = self.used.cells(position)
        after_gap = bool(self.used.after_gap[position])
        if titles := self.used.titles(cells):
            fills_a_row = all(cells) and len(cells) == len(area.headers)
            if len(cells) == 1 or (len(titles) == 1 and not fills_a_row):
                return True
            return after_gap and not any(character.isdigit() for character in "".join(cells))
        if cells[area.start : area.stop] == area.headers:
            return len(cells) > 1 and is_header(cells)
        # The last cells are asked first: they repeat from row to row, and their answers are kept.
        if not (after_gap or all(is_known(cell) for cell in reversed(cells) if cell)):
            return False
        if len(cells) < 2 or not is_header(cells):
            return False
        kind = area.hint.kind
        if kind in ("nodes", "members") and kind_of(cells) == kind:
            return False
        if after_gap:
            return True
        are_letters = max(map(len, cells)) == 1
        has_repeats = len(set(cells)) < len(cells)
        return not (kind == "members" and (are_letters or has_repeats))  # they could be an id and two ends

    def _is_under_another_comment(self, position: int, area: TableArea) -> bool:
        """Whether a comment just above is the header of another kind of table."""
        header = header_in_comments(self.grid, self.used.row(position))
        return header is not None and header.cells != area.headers and kind_of(header.cells) != area.hint.kind

    def _begins_other_bare_rows(self, position: int, opening: Opening) -> bool:
        """Whether rows without a header change to the width of nData or eData."""
        if len(opening.areas) > 1 or opening.areas[0].headers:
            return False
        width_before = self.grid.counts[self.used.row(position - 1)]
        width = self.grid.counts[self.used.row(position)]
        return width != width_before and width in BARE_WIDTHS

    def end_of_rows(self, opening: Opening, next_table: int) -> int:
        """The position after a table's last row.

        Lone words at its foot are a caption or the next table's title, if they follow a gap or if they say so.
        """
        if len(opening.areas[0].headers) == 1:  # all its rows are lone words
            return next_table
        end = next_table
        for position in reversed(range(max(opening.position, next_table - MAX_PREAMBLE + 1), next_table)):
            words = re.findall(r"[^\s,;|]+", " ".join(self.used.cells(position)))
            if not self._could_be_caption(position, words, opening):
                break
            titles_another = _names_a_table(words) and end < len(self.used)
            if self.used.after_gap[position] or titles_another or words[0].lower() == "end":
                end = position
        return end

    def _could_be_caption(self, position: int, words: list[str], opening: Opening) -> bool:
        """Whether a row is one text, of fewer numbers than words. A title may have as many, as in `2. Members`."""
        cells = self.used.cells(position)
        numbers = sum(map(is_number, words))
        others = len(words) - numbers
        is_title = _names_a_table(words)
        if numbers > others or (numbers == others and not is_title):
            return False
        if not self.grid.is_spaced or len(cells) <= 1:
            return count_filled(cells) == 1
        # Words with spaces between them look like cells, so only a title counts, and only under rows of numbers.
        stands_out = self.used.after_gap[position] or len(cells) != len(opening.areas[0].headers)
        is_under_numbers = self.grid.numeric[self.used.row(opening.position)] >= 2
        return is_title and stands_out and is_under_numbers and numbers < 2


def _names_a_table(words: list[str]) -> bool:
    """Whether one of several words is the name of a table."""
    return len(words) > 1 and any(word.isalpha() and hint_of(word).name for word in words)
