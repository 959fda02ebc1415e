"""Pulling one factor out in front of a document's matrices, as a textbook does."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from trussfe.model import Floats
from trussfe.output.document.blocks import Block, CommonFactor, Matrix, MatrixEquation
from trussfe.output.document.numerals import Numeral, number, summand

WORTHWHILE = 0.9  # a power of ten must leave less than this share of the text


def with_common_factor(blocks: Sequence[Block]) -> Iterator[Block]:
    """The same blocks, in which the matrices that are marked `scaled` have the factor that suits them all."""
    in_order = [block.matrix if isinstance(block, MatrixEquation) else block for block in blocks]
    factor = common_factor([each.values for each in in_order if isinstance(each, Matrix) and each.scaled])
    for block in blocks:
        if isinstance(block, Matrix) and block.scaled:
            yield block._replace(factor=factor)
        elif isinstance(block, MatrixEquation) and block.matrix.scaled:
            yield block._replace(matrix=block.matrix._replace(factor=factor))
        else:
            yield block


def common_factor(matrices: Sequence[Floats]) -> CommonFactor | None:
    """The factor that leaves the least to read in all of them; none unless it saves a good part."""
    if not any(values.dtype == object for values in matrices):
        return _power_of_a_thousand(matrices)
    from trussfe.output.document.exact_numerals import shared_factor

    factor = shared_factor(matrices)
    return None if factor is None else CommonFactor(factor, summand(factor))


def _power_of_a_thousand(matrices: Sequence[Floats]) -> CommonFactor | None:
    sizes = np.abs(np.concatenate([[], *(values[values != 0] for values in matrices)]))
    if not len(sizes):
        return None
    largest = sizes.max()
    is_easy_to_read = 0.01 <= largest < 10_000
    can_be_scaled = 1e-290 < largest < 1e290
    if is_easy_to_read or not can_be_scaled:
        return None
    distinct, counts = np.unique(sizes, return_counts=True)

    def length_left(power: int) -> int:
        return int(counts @ [len(number(size)) for size in distinct / 10.0**power])

    highest = 3 * math.floor(math.log10(largest) / 3)
    best = min(highest, highest - 3, 0, key=length_left)
    if length_left(best) >= WORTHWHILE * length_left(0):
        return None
    return CommonFactor(10.0**best, Numeral(f"10^{best}", f"10^{{{best}}}"))
