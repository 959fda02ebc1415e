"""The modes of structures that have very stiff parts beside soft ones, and the count that vouches for them."""

import numpy as np
import pytest
from scipy.linalg import eigh
from scipy.optimize import brentq

import trussfe
from tests.support.reference import _local_stiffness
from trussfe.analysis.eigen.search import ModeSearch
from trussfe.errors import CollapseError

E, EI, POST, TOP = 3e7, 17500.0, 3.0, 1.0


def post(spring, **changes):
    """On a rotational spring, with a rigid extension."""
    return {
        "type": "frame",
        "defaults": {"EA": 1e6, "EI": EI},
        "nodes": {"A": [0, 0], "B": [0, POST], "T": [0, POST + TOP]},
        "members": {"AB": ["A", "B"], "BT": {"start": "B", "end": "T", "type": "rigid"}},
        "supports": {"A": {"fix": "pin", "krz": spring}},
        "loads": [{"node": "T", "fy": -1}],
    } | changes


@pytest.mark.parametrize(("spring", "count"), [(20, 1), (20, 3), (0.2, 1), (0.2, 2)])
def test_a_post_on_a_soft_spring_buckles_as_its_equation_says(spring, count):
    def moment_at_top(load):
        wave = np.sqrt(load / EI)
        turn = load / (spring * wave)
        cos, sin = np.cos(wave * POST), np.sin(wave * POST)
        return cos - turn * sin - TOP * wave * (sin + turn * cos)

    expected = brentq(moment_at_top, spring / 8, spring / 4, xtol=1e-14)
    assert trussfe.buckle(trussfe.load(post(spring)), count).factors["default"][0] == pytest.approx(expected, rel=1e-6)


def test_such_a_post_collapses_in_second_order_past_its_critical_load():
    with pytest.raises(CollapseError, match="buckl"):
        trussfe.solve(trussfe.load(post(20, loads=[{"node": "T", "fy": -50}], analysis="second-order")))


def with_joint_zones(seed):
    """A frame with masses at its joints, and its frequencies from member matrices with the zones as offsets."""
    rng = np.random.default_rng(seed)
    lines, levels, zone = rng.integers(2, 4), rng.integers(2, 5), rng.choice([0.03, 0.2, 0.4])
    places = {(i, j): np.array([6.0 * i, 3.0 * j]) for j in range(levels) for i in range(lines)}
    masses = rng.uniform(5, 20, len(places))
    nodes = {f"n{k}": {"x": x, "y": y, "mass": masses[k]} for k, (x, y) in enumerate(places.values())}
    members, K = [], np.zeros((3 * len(places),) * 2)
    for i, j in list(places)[lines:]:
        for other in [(i, j - 1), (i - 1, j)][: 1 + (i > 0)]:
            ends = [list(places).index(joint) for joint in (other, (i, j))]
            length = np.linalg.norm(places[i, j] - places[other])
            c, s = along = (places[i, j] - places[other]) / length
            name, section = f"m{ends[0]}_{ends[1]}", {"A": rng.uniform(0.1, 0.4), "Iz": rng.uniform(0.002, 0.012)}
            nodes |= {name + "a": list(places[other] + zone * along), name + "b": list(places[i, j] - zone * along)}
            members += [
                {"start": f"n{ends[0]}", "end": name + "a", "type": "rigid"},
                {"start": name + "a", "end": name + "b", "E": E, **section},
                {"start": name + "b", "end": f"n{ends[1]}", "type": "rigid"},
            ]
            T = np.zeros((12, len(K)))
            for first, joint, arm in (0, ends[0], zone), (6, ends[1], -zone):
                T[[first, first + 1, first + 5], 3 * joint : 3 * joint + 3] = [[c, s, 0], [-s, c, arm], [0, 0, 1]]
            K += T.T @ _local_stiffness(E, 1, section, length - 2 * zone) @ T
    M, free = np.diag(np.outer(masses, [1, 1, 0]).ravel()), slice(3 * lines, None)
    inverses = eigh(M[free, free], K[free, free], eigvals_only=True)[::-1][: 2 * (len(places) - lines)]
    tables = {"type": "frame", "nodes": nodes, "members": members, "supports": {"y=0": "fixed"}}
    return trussfe.load(tables), inverses**-0.5 / (2 * np.pi)


@pytest.mark.parametrize("seed", range(5))
def test_frames_with_rigid_joint_zones_have_the_frequencies_of_offset_members(seed):
    model, expected = with_joint_zones(seed)
    for count in 1, 2 + seed:
        found = trussfe.modes(model, count)
        assert found.frequencies == pytest.approx(expected[:count], rel=1e-6)
        assert "doubtful-modes" not in [message.code for message in found.messages]


def test_the_count_finds_a_mode_that_the_search_has_lost(monkeypatch):
    verify_count = ModeSearch.verify_count

    def without_the_lowest(search):
        others = search.subspace.vectors(search.subspace.block)[:, 1:]
        lowest = search.values[0]
        search.subspace._restart(0)
        search.subspace.extend(others)
        assert search.values[0] > 2 * lowest
        verify_count(search)

    monkeypatch.setattr(ModeSearch, "verify_count", without_the_lowest)
    model, expected = with_joint_zones(1)
    assert trussfe.modes(model, 2).frequencies == pytest.approx(expected[:2], rel=1e-6)


def test_a_simple_span_that_is_pinned_to_both_of_its_joints_vibrates():
    member = {"start": "A", "end": "B", "release_start": "pin", "release_end": "pin", "EI": EI, "A": 1}
    tables = {"type": "beam", "gravity": 1, "nodes": {"A": [0], "B": [6]}, "supports": {"A": "pin", "B": "roller"}}
    found = trussfe.modes(trussfe.load(tables | {"members": [member | {"unit_weight": 2}]}), 2)
    assert found.frequencies == pytest.approx(np.array([1, 4]) * np.pi / 72 * np.sqrt(EI / 2))
