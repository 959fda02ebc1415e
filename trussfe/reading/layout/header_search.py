"""Looks for a header in the rows above some others.

What counts as one depends on who asks. Reading by guess takes only headers that it knows, a draft takes any that match
the columns one for one, and a part of `read` takes those that the user has renamed.
"""

import re
from itertools import zip_longest
from typing import NamedTuple

from trussfe.reading.layout.grid import CellGrid
from trussfe.reading.layout.header_rows import count_filled, from_two_rows, is_header, is_number, is_units, rejoined
from trussfe.reading.layout.headers import split_unit, squeezed
from trussfe.reading.layout.kinds import MAX_COLUMNS, is_known

HEADER_REACH = 10  # rows above a table in which its header is looked for


class Header(NamedTuple):
    row: int
    cells: list[str]


def rows_above(row: int) -> range:
    """Those within reach, the nearest first."""
    return range(row - 1, max(row - HEADER_REACH, 0) - 1, -1)


def comments_above(grid: CellGrid, row: int) -> list[Header]:
    """The comments between a row and the one before, the nearest first, without their marks."""
    comments = []
    for above in rows_above(row):
        if grid.filled[above] and not grid.is_comment[above]:
            break
        if grid.is_comment[above] and grid.filled[above] <= MAX_COLUMNS:
            comments.append(Header(above, grid.uncommented_row(above)))
    return comments


def header_in_comments(grid: CellGrid, row: int) -> Header | None:
    """As NumPy and MATLAB write it. Words that do not match the row below one for one are just a comment."""
    for comment in comments_above(grid, row):
        width = len(grid.row(row))
        text = " ".join(comment.cells)
        is_one_text = grid.is_spaced or len(comment.cells) == 1
        headers = re.split(r"[\s,;]+", text) if is_one_text else comment.cells
        fits = width <= len(headers) <= grid.counts[row]
        heads_ids = not grid.is_spaced and grid.row(comment.row)[0] == "#"  # as in `#,x,y`
        if (fits or heads_ids) and is_header(headers):
            return Header(comment.row, headers)
        listed = re.split("[:=]", text)[-1]  # as in `Columns: i, j, A, E` or `eData = [i j A E]`
        names = re.findall(r"[^\s,;\[\]]+", listed)
        if len(names) == width and all(map(is_known, names)) and is_header(names):
            return Header(comment.row, names)
    return None


def headers_that_fit(grid: CellGrid, above: list[int], row: int) -> list[str]:
    """The words in the last of the rows `above`, known or not, if they match the columns of `row`; else empty."""
    if not above:
        return []
    headers = grid.uncommented_row(above[-1])
    if len(above) > 1:
        headers = _with_row_before(grid.uncommented_row(above[-2]), headers, grid.is_spaced)
    is_comment = grid.is_comment[above[-1]]
    if is_comment:  # as in `# loads: joint number, Fx, Fy`
        separator = " " if grid.delimiter in (" ", "\t") else ","
        listed = separator.join(headers).rpartition(":")[2].strip()
        headers = re.split(r" *, *" if "," in listed else " +", listed)
    if is_comment or grid.is_spaced:
        width = len(grid.row(row))
        headers = rejoined(headers, width)
        return headers if width > 1 and len(headers) == width else []
    return headers if count_filled(headers) > 1 else []


def _with_row_before(upper: list[str], lower: list[str], is_spaced: bool) -> list[str]:
    """The headers of two rows, where the lower has only units or only half of each; else the lower row."""
    if not is_units(lower) or is_header(lower):
        joined = from_two_rows(upper, lower)
        return joined if is_header(joined) else lower
    if is_spaced and len(lower) != len(upper):
        return []
    units = [cell.strip("[]()-–") for cell in lower[: len(upper)]]
    return [f"{header} [{unit}]" if unit else header for header, unit in zip_longest(upper, units)]


def header_with(grid: CellGrid, row: int, wanted: list[str]) -> Header | None:
    """The nearest row that has all the wanted headers: this one, or one above it."""
    for candidate in _rows_with_words(grid, row):
        if wanted:
            if all(matching_headers(name, candidate.cells) for name in wanted):
                return candidate
        elif not any(map(is_number, candidate.cells)):
            return candidate
    return None


def nearest_words(grid: CellGrid, row: int) -> list[str]:
    """The nearest row that has words and no number: this one, or one above it. Empty if there is none."""
    header = header_with(grid, row, [])
    return header.cells if header else []


def _rows_with_words(grid: CellGrid, row: int) -> list[Header]:
    candidates = [Header(candidate, grid.uncommented_row(candidate)) for candidate in [row, *rows_above(row)]]
    return [candidate for candidate in candidates if any(cell and not is_number(cell) for cell in candidate.cells)]


def matching_headers(name: str, headers: list[str]) -> list[int]:
    """The columns that a user's name for a header stands for.

    A key also stands for those inside it: `colour` for `colour.red`. A header's unit may be left off.
    """
    if name in headers:
        return [index for index, header in enumerate(headers) if header == name]
    inner = [index for index, header in enumerate(headers) if header.startswith(f"{name}.")]
    if inner:
        return inner
    alike = []
    for index, header in enumerate(headers):
        without_unit, _ = split_unit(header)
        if squeezed(name) in (squeezed(header), squeezed(without_unit)):
            alike.append(index)
    return alike
