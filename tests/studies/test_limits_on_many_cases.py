"""A limit on the critical factor finds the case that governs, though most get no analysis of their own."""

import numpy as np
import pytest

import trussfe
from trussfe.analysis.critical.rough import all_stand

EULER_LOAD = np.pi**2 * 1000 / (2 * 4) ** 2


def flagpoles(loads, **limit):
    return solved_flagpoles(loads, **limit).limits[0]


def solved_flagpoles(loads, **limit):
    """Cantilevers that stand apart. Each case is its load on each of them."""
    poles = range(len(loads[0]))
    tables = {
        "type": "frame",
        "defaults": {"EA": 1e6, "EI": 1000},
        "nodes": {f"{end}{pole}": [3 * pole, y] for pole in poles for end, y in (("foot", 0), ("top", 4))},
        "members": {f"pole{pole}": [f"foot{pole}", f"top{pole}"] for pole in poles},
        "supports": {f"foot{pole}": "fixed" for pole in poles},
        "loads": [
            {"case": f"c{case}", "node": f"top{pole}", "fy": -load}
            for case, of_case in enumerate(loads)
            for pole, load in enumerate(of_case)
        ],
        "limits": [{"of": "critical_factor"} | limit],
    }
    return trussfe.solve(trussfe.load(tables))


@pytest.mark.parametrize("seed", range(4))
def test_the_heaviest_load_on_any_pole_governs(seed):
    loads = np.random.default_rng(seed).uniform(-10, 10, (14, 5))
    check = flagpoles(loads.tolist(), min=10)
    assert check.case == f"c{loads.max(axis=1).argmax()}"
    assert check.value == pytest.approx(EULER_LOAD / loads.max(), rel=1e-7)


def test_cases_without_compression_meet_any_min():
    assert flagpoles([[-1.0], [-2.0], [-3.0], [-4.0]], min=10).ok


@pytest.mark.parametrize(("share", "stands"), [(0.9999, True), (1.0001, False), (3.0, False), (100.0, False)])
def test_one_factorisation_shows_whether_cases_stand(share, stands):
    solution = solved_flagpoles([[1.0, 0.5], [0.2, 2.0]], min=1).solution
    assert all_stand(solution, [0, 1], share * EULER_LOAD / 2) == stands


def test_a_max_sees_the_highest_factor():
    check = flagpoles([[float(load)] for load in range(1, 9)], min=1, max=100)
    assert check.case == "c0" and check.value == pytest.approx(EULER_LOAD, rel=1e-7)
