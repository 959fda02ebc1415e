"""Where one table lies in a grid."""

from typing import NamedTuple

import numpy as np

from trussfe.model import Ints
from trussfe.reading.layout.kinds import Hint


class TableArea(NamedTuple):
    top: int  # the header's row, or else the first row
    headers: list[str]  # empty if it has none
    hint: Hint  # what table it is, as far as that is known
    start: int = 0  # its first column
    stop: int | None = None  # the column after its last; None where nothing is to its right
    rows: Ints = np.zeros(0, int)  # without its header, and without empty rows and comments
    above: range = range(0)  # the rows between the table before and its own: titles, comments and its header
