"""The sum of many loads that each change linearly over a stretch of a member."""

from typing import NamedTuple

import numpy as np

from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import sum_by
from trussfe.numerics.piecewise import Pieces


class Ramps(NamedTuple):
    beam: Ints
    start: Floats
    end: Floats
    first: Floats  # (ramps, 3): the intensity at the start
    slope: Floats  # (ramps, 3): its change per length

    @classmethod
    def between(cls, beam: Ints, span: Floats, intensity: Floats) -> "Ramps":
        """From the (ramps, 2) distances at which they start and end, and the (ramps, 2, 3) intensities there."""
        start, end = span.T
        first, last = intensity.transpose(1, 0, 2)
        return cls(beam, start, end, first, slope=(last - first) / (end - start)[:, None])


def sum_of_ramps(pieces: Pieces, ramps: Ramps) -> Floats:
    """(3, 2, pieces): the polynomials of the sum. The pieces must be cut wherever a ramp starts or ends."""
    count = len(pieces.member)
    if count == len(pieces.first):  # every ramp covers its whole member
        total = sum_by(ramps.beam, np.stack([ramps.first, ramps.slope], axis=2), count)
    else:
        total = _by_blocks(pieces, ramps)
    total[:, :, 1] *= pieces.length[:, None]
    return total.transpose(1, 2, 0)


def _by_blocks(pieces: Pieces, ramps: Ramps) -> Floats:
    """(pieces, 3, 2): the value at each piece's start, and the slope.

    The pieces under a ramp are covered by a few blocks of 1, 2, 4... pieces, as in a segment tree. So ramps that
    overlap cost no more than others, and unlike a running sum, a ramp leaves no round-off beyond its end.
    """
    count = len(pieces.member)
    total = np.zeros((count, 3, 2))
    block_size = 1
    remaining = np.arange(len(ramps.beam))
    # Each remaining ramp has yet to cover the blocks from `low` up to `high`.
    low = pieces.at(ramps.beam, ramps.start)
    high = pieces.at(ramps.beam, np.nextafter(ramps.end, 0)) + 1
    while len(remaining):
        # A block at either side that has no partner in the range is covered at this size.
        odd_left = low % 2 == 1
        odd_right = high % 2 == 1
        ramp = np.append(remaining[odd_left], remaining[odd_right])
        block = np.append(low[odd_left], high[odd_right] - 1)
        distance = pieces.start[block * block_size] - ramps.start[ramp]
        at_block = ramps.first[ramp] + ramps.slope[ramp] * distance[:, None]

        block_of_piece = np.arange(count) // block_size
        sums = sum_by(block, np.stack([at_block, ramps.slope[ramp]], axis=2), count)[block_of_piece]
        sums[:, :, 0] += sums[:, :, 1] * (pieces.start - pieces.start[block_of_piece * block_size])[:, None]
        total += sums

        block_size *= 2
        low = (low + 1) // 2
        high = high // 2
        goes_on = low < high
        remaining = remaining[goes_on]
        low = low[goes_on]
        high = high[goes_on]
    return total
