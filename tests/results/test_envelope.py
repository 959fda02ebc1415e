"""The envelope over cases and the signed peak, against plain loops."""

import numpy as np
import pytest

from trussfe.results.envelope import Envelope, HighestRanked
from trussfe.results.peaks import first_greatest, signed_peak
from trussfe.results.positions import VaryingExtremes


def moving(least, greatest, position):
    nowhere = np.full(len(least), np.nan)
    positions = np.full((len(least), 2), position)
    return VaryingExtremes(np.array(least), nowhere, np.array(greatest), nowhere, positions, -positions)


@pytest.mark.parametrize("blocks", [1, 2, 7])
def test_the_first_case_with_the_extreme_governs_however_the_cases_are_grouped(blocks):
    random = np.random.default_rng(blocks)
    values = random.integers(-3, 4, (7, 40)).astype(float)  # few values, so many ties
    values[random.random(values.shape) < 0.2] = np.nan
    envelope = Envelope()
    for cases in np.array_split(np.arange(7), blocks):
        envelope.include(cases, values[cases])
    for item, column in enumerate(values.T.tolist()):
        known = [value for value in column if not np.isnan(value)]
        for side, extreme in (envelope.least, min(known)), (envelope.greatest, max(known)):
            assert (side.value[item], side.case[item]) == (extreme, column.index(extreme))


def test_a_moving_case_brings_its_position_and_what_it_leaves_unknown_stays_unknown():
    envelope = Envelope()
    envelope.include(np.array([0]), np.array([[1.0, 1.0, 1.0]]))
    envelope.include_varying(1, moving([0.0, 2.0, np.nan], [0.5, 3.0, 0.0], position=7.0))
    envelope.include_varying(2, moving([0.5, 2.0, -9.0], [0.5, 4.0, 0.0], position=8.0))
    np.testing.assert_equal(envelope.least.value, [0, 1, np.nan])
    np.testing.assert_equal(envelope.least.case, [1, 0, 1])
    np.testing.assert_equal(envelope.greatest.value, [1, 4, 1])
    np.testing.assert_equal(envelope.greatest.vehicles[:, 0], [np.nan, -8, np.nan])


def test_ranks_that_tie_keep_the_first_case():
    ranks = np.array([[1.0, 1.0], [1 + 1e-14, 1 + 1e-12]])
    highest = HighestRanked(tie=1e-13)
    highest.offer(np.array([4, 5]), ranks, ranks)
    assert highest.side.case.tolist() == [4, 5]


def test_a_signed_peak_is_positive_in_a_tie_and_never_too_small():
    least = np.array([-3.0, -1.0, -2 - 1e-12, -5.0, 2.0, 0.0])
    greatest = np.array([2.0, 4.0, 2.0, -4.0, 3.0, 0.0])
    assert signed_peak(least, greatest).tolist() == [-3, 4, 2 + 1e-12, -5, 3, 0]


def test_round_off_does_not_choose_the_greatest():
    assert first_greatest(np.array([1, 5, 5 + 1e-12])) == 1
    assert first_greatest(np.array([-5, -1 - 1e-12, -1])) == 1
    assert first_greatest(np.array([5, 5 + 1e-6])) == 1
