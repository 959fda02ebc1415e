"""Cuts a grid into blocks of like rows without knowing what they mean, for a draft that the user completes."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from trussfe.model import Bools, Ints
from trussfe.reading.layout.grid import CellGrid
from trussfe.reading.layout.header_rows import is_header, is_number, is_units


@dataclass
class LikeRows:
    """A block of rows that look alike, with what stands above them."""

    above: list[int] = field(default_factory=list)  # rows of words and comments since the block before
    rows: list[int] = field(default_factory=list)


def blocks_in(grid: CellGrid) -> Iterator[LikeRows]:
    """A block ends at a gap, at a title or a header, and in text where the rows change their width."""
    used = np.flatnonzero(grid.filled > 0)
    follows = _follows_closely(used)
    block = LikeRows()
    width = 0  # of the last rows found
    for index, row in enumerate(used.tolist()):
        if grid.is_comment[row]:
            if block.rows and follows[index] and _is_disabled_row(grid, row):
                continue
            is_data = False
        elif _has_numbers(grid, row):
            is_data = True
        else:
            if block.rows:
                width = len(grid.row(block.rows[-1]))
            is_last = index + 1 == len(used)
            is_above_numbers = not is_last and bool(follows[index + 1] and grid.numeric[used[index + 1]])
            is_data = _is_row_of_names(grid, row, block, width, is_above_numbers)
        if block.rows and not (is_data and follows[index] and _is_as_wide(grid, row, block.rows[-1])):
            yield block
            block = LikeRows()
        if is_data:
            block.rows.append(row)
        else:
            block.above.append(row)
    if block.rows:
        yield block


def _follows_closely(rows: Ints) -> Bools:
    """Whether each row follows the one before with no gap. Some programs leave an empty line after every line."""
    steps = np.diff(rows)
    is_double_spaced = len(rows) > 3 and (steps > 1).all()
    usual_step = 2 if is_double_spaced else 1
    return np.insert(steps <= usual_step, 0, False)


def _is_disabled_row(grid: CellGrid, row: int) -> bool:
    """Whether a comment is mostly numbers."""
    return grid.numeric[row] > 1 and 2 * grid.numeric[row] >= grid.filled[row]


def _has_numbers(grid: CellGrid, row: int) -> bool:
    """Not a title or a header that has a number in it, such as `Table 1: the nodes` or `Node 1 Node 2 E A`."""
    numeric = grid.numeric[row]
    filled = grid.filled[row]
    if not numeric:
        return False
    if filled > 1 and 3 * numeric >= 2 * filled:
        return True
    cells = grid.row(row)
    if filled > 1 and not grid.is_spaced:
        return any(cell.lstrip("-+.")[:1].isdigit() for cell in cells)
    words = " ".join(cells).split()
    numbers = sum(map(is_number, words))
    if not numbers:
        return False
    return is_number(words[0]) or 2 * numbers >= len(words) or len(words) < 4


def _is_row_of_names(grid: CellGrid, row: int, block: LikeRows, width: int, is_above_numbers: bool) -> bool:
    """Whether a row with no number is data, as `AB,A,B` is. One just above numbers is more likely their header."""
    cells = grid.row(row)
    if grid.filled[row] < 2 or is_header(cells) or is_units(cells):
        return False
    if block.rows:
        ids_are_numbers = is_number(grid.row(block.rows[-1])[0])
        return len(cells) == width and not (is_above_numbers and ids_are_numbers)
    if not block.above or grid.is_comment[block.above[-1]]:
        return len(cells) == width and not is_above_numbers
    header = grid.row(block.above[-1])
    fits_header = len(cells) == len(header) == grid.filled[block.above[-1]]
    return is_header(header) or (fits_header and not is_above_numbers)


def _is_as_wide(grid: CellGrid, row: int, before: int) -> bool:
    """Empty cells in a sheet, or between commas, do not make a row narrower."""
    if grid.is_spaced:
        return grid.filled[row] == grid.filled[before]
    return grid.is_sheet or grid.counts[row] == grid.counts[before]
