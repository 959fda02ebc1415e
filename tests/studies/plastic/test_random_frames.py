"""Properties that the plastic collapse of any frame has."""

from itertools import pairwise

import numpy as np
import pytest

import trussfe
from tests.studies.plastic.models import only_case

PLASTIC_MOMENTS = 60.0, 100.0, 150.0


def random_frame(seed, mirror=1, split=False):
    """Leaning bays and storeys, with a varying load and a point load on each member. A mirrored one runs backwards."""
    rng = np.random.default_rng(seed)
    columns, levels = rng.integers(2, 4, size=2)
    nodes = {
        f"n{i}_{j}": np.array([mirror * (5 * i + rng.uniform(-1, 1)), 3 * j + rng.uniform(-0.7, 0.7)])
        for i in range(columns)
        for j in range(levels)
    }
    pairs = [(f"n{i}_{j - 1}", f"n{i}_{j}") for i in range(columns) for j in range(1, levels)]
    pairs += [(f"n{i - 1}_{j}", f"n{i}_{j}") for i in range(1, columns) for j in range(1, levels)]
    members = {}
    loads = []
    for start, end in pairs:
        strength = float(rng.choice(PLASTIC_MOMENTS))
        first, last, force = (rng.uniform([-3, -20], [5, 2], (3, 2)) * [mirror, 1]).tolist()
        couple = mirror * rng.uniform(-20, 20)
        share = rng.uniform(0.1, 0.9)
        if mirror < 0:
            start, end, first, last, share = end, start, last, first, 1 - share
        point = {"fx": force[0], "fy": force[1], "mz": couple}
        stops = [(start, first), (end, last)]
        if split:
            middle = f"{start}-{end}"
            nodes[middle] = nodes[start] + share * (nodes[end] - nodes[start])
            stops.insert(1, (middle, (first + share * np.subtract(last, first)).tolist()))
            loads.append({"node": middle, **point})
        else:
            loads.append({"member": f"{start}.{end}", "at": share * np.hypot(*(nodes[end] - nodes[start])), **point})
        for (here, (wx, wy)), (there, (wx_end, wy_end)) in pairwise(stops):
            members[f"{here}.{there}"] = {"start": here, "end": there, "Mp": strength}
            loads.append({"member": f"{here}.{there}", "wx": wx, "wy": wy, "wx_end": wx_end, "wy_end": wy_end})
    return {
        "type": "frame",
        "nodes": {name: place.tolist() for name, place in nodes.items()},
        "members": members,
        "supports": {f"n{i}_0": str(rng.choice(["pin", "fixed"])) for i in range(columns)},
        "loads": loads,
    }


@pytest.mark.parametrize("seed", range(5))
def test_splitting_or_mirroring_changes_nothing(seed):
    plain = only_case(random_frame(seed))
    for twin in only_case(random_frame(seed, mirror=-1)), only_case(random_frame(seed, split=True)):
        assert twin["factor"] == pytest.approx(plain["factor"], rel=1e-7)
        assert len(twin["hinges"]) == len(plain["hinges"])


@pytest.mark.parametrize("seed", range(5))
def test_the_first_hinge_never_comes_later(seed, no_buckling_guard):
    tables = random_frame(seed)
    elastic = trussfe.solve(trussfe.load(tables | {"defaults": {"EA": 1e7, "EI": 1e5}})).to_dict()
    usages = [
        max(-extremes["Mz"]["min"], extremes["Mz"]["max"]) / tables["members"][member]["Mp"]
        for member, extremes in elastic["cases"]["default"]["extremes"].items()
    ]
    assert 1 / max(usages) <= only_case(tables)["factor"]
