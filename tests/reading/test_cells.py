"""Short columns take another path than long ones, and must give the same answers."""

import numpy as np
import pytest

from trussfe.reading.tables.cells import as_text, distinct, filled, find, from_texts


@pytest.mark.parametrize("size", [0, 1, 7, 50, 51, 100, 101, 400])
def test_columns_of_any_length(size):
    random = np.random.default_rng(size)
    among, wanted = (random.choice(["", "1", "10", "A", "é", "top chord", "a"], size).tolist() for _ in range(2))
    cells = from_texts(among)
    assert find(from_texts(wanted), cells).tolist() == [among.index(text) if text in among else -1 for text in wanted]
    texts, codes = distinct(cells)
    assert [text.decode() for text in texts] == list(dict.fromkeys(among))
    assert texts[codes].tolist() == cells.tolist()
    assert filled(cells).tolist() == [bool(text) for text in among]
    assert as_text(np.arange(size)).tolist() == [b"%d" % number for number in range(size)]


@pytest.mark.parametrize("size", [3, 300])
@pytest.mark.parametrize("type", ["i2", ">i4", "i8", "f8"])
def test_whole_numbers_as_text(size, type):
    numbers = range(-7 * size, 70 * size, 77)
    assert as_text(np.repeat(numbers, 2).astype(type)[::2]).tolist() == [b"%d" % number for number in numbers]
