"""The net downward load, against the sum of the loads at sampled places."""

import numpy as np
import pytest
import sympy

import trussfe
from trussfe.model.net_loads import net_along


def intensity_at(x, span, values):
    return sum(np.interp(x, ends, value, left=0, right=0) for ends, value in zip(span, values, strict=True))


@pytest.mark.parametrize("seed", range(10))
def test_the_net_load_is_the_positive_part_of_the_sum(seed):
    rng = np.random.default_rng(seed)
    owner = rng.integers(3, size=9)
    span = np.sort([rng.choice(6, 2, replace=False) for _ in owner]).astype(float)
    downward = rng.integers(-2, 5, size=(9, 2)).astype(float)
    net = net_along(owner, span, downward)
    x = rng.uniform(0, 5, 50)
    for one in range(3):
        given = owner == one
        found = given[net.row]
        expected = np.maximum(intensity_at(x, span[given], downward[given]), 0)
        assert intensity_at(x, net.span[found], net.downward[found]) == pytest.approx(expected, abs=1e-12)


def test_exact_sway_is_that_of_the_net_load():
    model = {
        "type": "frame",
        "symbols": ["w", "P", "L"],
        "defaults": {"EI": 1, "EA": 1},
        "nodes": {"A": [0, 0], "B": ["L", 0]},
        "members": {"AB": ["A", "B"]},
        "supports": {"A": "fixed"},
        "loads": [
            {"case": "G", "member": "AB", "wy": "-2*w"},
            {"case": "G", "node": "B", "fy": "-3*P"},
            {"case": "W", "member": "AB", "wy": "w", "from": "L/2"},
            {"case": "W", "node": "B", "fy": "P"},
        ],
        "combinations": {"c": {"G": 1, "W": 1, "sway_x": "1/2"}},
    }
    found = trussfe.solve(trussfe.load(model), exact=True).to_dict()["cases"]["c"]["reactions"]["A"]["fx"]
    w, P, L = sympy.symbols("w P L")
    assert sympy.expand(sympy.sympify(found) + (2 * w * L - w * L / 2 + 2 * P) / 2) == 0
