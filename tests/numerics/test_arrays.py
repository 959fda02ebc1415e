import math
from fractions import Fraction

import numpy as np

from trussfe.model.arrays import is_known, is_unknown


def test_only_nan_is_unknown_among_floats_and_exact_numbers():
    values = [1.5, math.inf, math.nan, Fraction(1, 3)]
    expected = [False, False, True, False]
    assert [is_unknown(value) for value in values] == expected
    assert is_unknown(np.array(values, dtype=object)).tolist() == expected
    assert (~is_known(np.array(values, dtype=object))).tolist() == expected
