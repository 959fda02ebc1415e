"""Rows of cells in one buffer of bytes, so that a million of them are split and read at array speed."""

import math
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from trussfe.model import Bools, Ints
from trussfe.reading.tables.cells import Cells, check_size
from trussfe.reading.tables.report import refusal

MAX_CELLS = 50_000_000
CELL_END = "\x1f"  # between cells that are already apart, and may hold any delimiter
ROW_END = "\x1e"

_WORD = 8  # bytes that are copied at a time
_PADDING = bytes(_WORD)  # so that a whole word can be read at any cell
_FIRST_BYTES = np.array([2 ** (8 * size) - 1 for size in range(_WORD + 1)], "<u8")  # masks for a word
_STARTS_NUMBER = np.isin(np.arange(256), list(b"0123456789+-."))
_SPACE = ord(" ")
_TOO_LARGE = f"this has over {MAX_CELLS:,} cells; split it into several files"


class CellSpans:
    """Cell n is `data[starts[n]:stops[n]]`. Row r has `counts[r]` cells, from the cell `first[r]` on."""

    def __init__(self, data: bytes, starts: Ints, stops: Ints, counts: Ints) -> None:
        self.data = data
        self.starts = starts
        self.stops = stops
        self.counts = counts
        self.first = np.cumsum(counts, dtype=np.int32) - counts

    @classmethod
    def between(cls, text: str, delimiter: str, source: str, row_end: str = "\n") -> "CellSpans":
        """The cells between delimiters. `source` is the file to blame if there are too many."""
        data = _buffer(text, row_end, source)
        codes = np.frombuffer(data, np.uint8)
        stops = _positions((codes == ord(delimiter)) | (codes == ord(row_end)), source)
        starts = np.zeros_like(stops)
        np.add(stops[:-1], 1, out=starts[1:])
        last_cells = np.flatnonzero(codes.take(stops) == ord(row_end)).astype(np.int32)
        return cls(data, starts, stops, np.diff(last_cells, prepend=np.int32(-1)))

    @classmethod
    def of_words(cls, text: str, source: str) -> "CellSpans":
        """The cells between runs of spaces and tabs. None of a row's cells is empty."""
        data = _buffer(text, "\n", source)
        codes = np.frombuffer(data, np.uint8)
        is_row_end = codes == ord("\n")
        is_blank = is_row_end | (codes == _SPACE) | (codes == ord("\t"))
        # The padding counts as a last word, in no row, so that even an empty text has a cell.
        starts = _positions(~is_blank & np.insert(is_blank[:-1], 0, True), source)
        stops = _positions(~is_blank & np.append(is_blank[1:], True), source) + 1
        cells_so_far = np.searchsorted(starts, _positions(is_row_end, source)).astype(np.int32)
        return cls(data, starts, stops, np.diff(cells_so_far, prepend=np.int32(0)))

    @classmethod
    def of_rows(cls, rows: Iterable[Sequence[str]], source: str) -> "CellSpans":
        """From cells that are already apart. They lose the spaces around them."""
        spans = cls.between(ROW_END.join(map(CELL_END.join, rows)), CELL_END, source, ROW_END)
        spans.trim()
        return spans

    @property
    def codes(self) -> Cells:
        """The buffer as an array of bytes."""
        return np.frombuffer(self.data, np.uint8)

    def blank_tabs(self) -> None:
        """Take each tab for a space."""
        self.data = self.data.replace(b"\t", b" ")

    def trim(self) -> None:
        """Leave out the spaces at both ends of every cell."""
        if b" " not in self.data:
            return
        codes = self.codes
        edges = np.flatnonzero(np.diff(codes == _SPACE, prepend=False)).astype(np.int32)
        run_starts = edges[::2].copy()
        run_stops = edges[1::2].copy()
        indented = np.flatnonzero(codes.take(self.starts) == _SPACE)
        self.starts[indented] = run_stops[np.searchsorted(run_starts, self.starts[indented])]
        padded = np.flatnonzero((codes.take(self.stops - 1) == _SPACE) & (self.stops > self.starts))
        self.stops[padded] = run_starts[np.searchsorted(run_stops, self.stops[padded])]

    def replace_rows(self, rows: Mapping[int, list[str]]) -> None:
        """Give these rows other cells. After this, `cells_at` and `rows_of` do not work."""
        if not rows:
            return
        added = CellSpans.of_rows(rows.values(), "")
        self.first[list(rows)] = len(self.starts) + added.first
        self.counts[list(rows)] = added.counts
        self.starts = np.append(self.starts, len(self.data) + added.starts)
        self.stops = np.append(self.stops, len(self.data) + added.stops)
        self.data += added.data

    def cells_at(self, positions: Ints) -> Ints:
        """The cell that each of these bytes is in, or follows."""
        return np.searchsorted(self.starts, positions, "right") - 1

    def rows_of(self, cells: Ints) -> Ints:
        return np.searchsorted(self.first, cells, "right") - 1

    def count_filled(self) -> Ints:
        """For each row, how many of its cells are not empty."""
        return self._count(self.stops > self.starts)

    def count_numeric(self) -> Ints:
        """For each row, how many of its cells begin as a number does."""
        return self._count(_STARTS_NUMBER.take(self.codes.take(self.starts)))

    def _count(self, flags: Bools) -> Ints:
        if flags.all():
            return self.counts
        before = np.zeros(len(flags) + 1, np.int32)
        np.cumsum(flags, dtype=np.int32, out=before[1:])
        return before.take(self.first + self.counts) - before.take(self.first)

    def cell(self, cell: int) -> bytes:
        return self.data[self.starts[cell] : self.stops[cell]]

    def row(self, row: int) -> list[str]:
        """The cells of a row, without the empty ones at its end."""
        cells = slice(self.first[row], self.first[row] + self.counts[row])
        starts = self.starts[cells]
        stops = self.stops[cells]
        used = np.flatnonzero(stops > starts)
        if not len(used):
            return []
        width = used[-1] + 1
        spans = zip(starts[:width].tolist(), stops[:width].tolist(), strict=True)
        return [self.data[start:stop].decode(errors="replace").strip() for start, stop in spans]

    def column(self, index: int, rows: Ints) -> Cells:
        """The cells of these rows in one column, which are empty where a row is too short."""
        cells = self.first.take(rows) + index
        starts = self.starts.take(cells, mode="clip")
        sizes = np.where(self.counts.take(rows) > index, self.stops.take(cells, mode="clip") - starts, 0)
        width = int(sizes.max(initial=0))
        check_size(len(rows), width)
        word_count = max(math.ceil(width / _WORD), 1)
        word_at: Cells = np.ndarray(len(self.data) - _WORD + 1, "<u8", self.data, strides=1)  # at every byte
        words = np.empty((len(rows), word_count), "<u8")
        for word in range(word_count):
            offsets = np.minimum(starts + _WORD * word, len(word_at) - 1)
            words[:, word] = word_at[offsets] & _FIRST_BYTES.take(sizes - _WORD * word, mode="clip")
        return words.view(f"S{_WORD * word_count}")[:, 0]

    def is_followed_by(self, index: int, rows: Ints, mark: bytes) -> Bools:
        """Whether, in the text, the mark comes straight after each row's cell in this column."""
        stops = self.stops.take(self.first.take(rows) + index, mode="clip")
        is_followed = self.counts.take(rows) > index
        for offset, code in enumerate(mark):
            is_followed &= self.codes.take(stops + offset, mode="clip") == code
        return is_followed


def _buffer(text: str, row_end: str, source: str) -> bytes:
    data = b"".join([text.encode(errors="replace"), row_end.encode(), _PADDING])
    if len(data) >= 2**31:
        raise refusal(source, _TOO_LARGE)
    return data


def _positions(is_marked: Bools, source: str) -> Ints:
    if np.count_nonzero(is_marked) > MAX_CELLS:
        raise refusal(source, _TOO_LARGE)
    return np.flatnonzero(is_marked).astype(np.int32)
