"""An envelope skips the members that cannot govern, by bounds on their polynomials."""

import numpy as np
import pytest
from numpy.polynomial.polynomial import polyval

from tests.support import solved
from tests.support.models import random_frame, random_span_loads
from trussfe.numerics.piecewise import bounds
from trussfe.results import standing
from trussfe.results.tables import envelope


@pytest.mark.parametrize("degree", range(8))
def test_bounds_enclose_the_polynomial_closely(degree):
    curves = np.random.default_rng(degree).normal(size=(degree + 1, 200))
    (low, high), sampled = bounds(curves), polyval(np.linspace(0, 1, 301), curves)
    gaps = np.array([sampled.min(axis=1) - low, high - sampled.max(axis=1)]) / np.abs(curves).sum(axis=0)
    assert gaps.min() > -1e-15
    assert gaps.max() < 0.1


def combined_frame(dimension, count):
    """The last six combinations repeat the one before, so whole blocks of them cannot govern."""
    rng = np.random.default_rng(count)
    frame = random_frame(rng, dimension)
    for member in frame["members"]:
        member |= {"Wel_z": rng.uniform(1e-3, 2e-3)} | ({"Wel_y": 5e-4} if dimension == 3 else {})
    frame["loads"] = [load | {"case": rng.choice(list("abc")).item()} for load in random_span_loads(rng, frame)]
    factors = rng.uniform(-1, 1.5, (count, 3))[np.minimum(np.arange(count), count - 7)]
    frame["combinations"] = {f"c{n}": dict(zip("abc", row.tolist(), strict=True)) for n, row in enumerate(factors)}
    return frame


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(standing, "MOST_BLOCK_CASES", 3)


@pytest.mark.parametrize("dimension", [2, 3])
@pytest.mark.parametrize("count", [12, 30])
def test_skipping_changes_no_envelope(dimension, count):
    results, cases = solved(combined_frame(dimension, count)), np.arange(3, 3 + count)
    columns, members = envelope(results, "extremes", cases.tolist()).columns, np.arange(len(results.beam_ids))
    for name in {name for name, _ in columns}:
        least, least_at, most, most_at = np.stack([results.extremes(case, name) for case in cases], axis=1)
        for side, values, places in ("min", least, least_at), ("max", most, most_at):
            rows, slack = columns[name, f"{side}_case"].picks - 3, 1e-12 * np.abs(values).max()
            assert columns[name, side] == pytest.approx(getattr(values, side)(axis=0), abs=slack)
            assert columns[name, side] == pytest.approx(values[rows, members], abs=slack)
            assert columns[name, f"{side}_at"] == pytest.approx(places[rows, members], abs=1e-6)


@pytest.mark.parametrize("name", ["Mz", "u", "uy", "stress", "deflection"])
def test_skipping_changes_no_limit(name):
    results = solved(combined_frame(2, 30) | {"limits": [{"of": name, "max": 1, "member": ["m1", "m2", "m6"]}]})
    [use] = [use for use in results.limit_uses if use.subject == "member"]
    each = np.array([results.extremes(case, name) for case in range(len(results.cases))])[:, ::2, [1, 2, 6]]
    assert np.abs(use.value) == pytest.approx(np.abs(each).max(axis=(0, 1)), rel=1e-12)
