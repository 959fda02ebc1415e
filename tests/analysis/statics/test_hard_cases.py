"""Where other programs lose their digits, or mistake a slender structure for a mechanism."""

import numpy as np
import pytest

import trussfe
from benchmarks.workloads import roof, with_cases, with_loose_joints
from tests.support import assert_close, checked, solved
from tests.support.models import cantilever_forces, cantilever_truss, random_truss, square_grid
from tests.support.reference import solve_truss_exactly


def estimate(results):
    return results.to_dict()["cases"]["default"]["accuracy"]["error"]


def error_of(found, exact):
    return np.abs(found - exact).max() / np.abs(exact).max()


@pytest.mark.slow
@pytest.mark.parametrize("library", ["rslab", "scipy"])
def test_cantilever_of_20000_bays(library, monkeypatch):
    monkeypatch.setenv("TRUSSFE_BACKEND", library)
    results, exact = solved(cantilever_truss(20_000)), cantilever_forces(20_000)
    np.testing.assert_allclose(results.bar_forces[0], exact, rtol=1e-6, atol=1e-6)
    # By virtual work, the tip moves along the load by the sum of N^2 L / EA.
    sag = (exact**2 * np.repeat([1, 1, 1, 2**0.5], 20_000)).sum() / 1e18
    tip = results.displacements[0, 20_000] @ [np.sin(0.4), -np.cos(0.4)]
    assert max(error_of(results.bar_forces[0], exact), abs(tip / sag - 1)) <= results.solution.error[0] < 1e-6
    assert results.warnings == []


@pytest.mark.slow
def test_cantilever_of_20000_bays_is_determinate():
    found = checked(cantilever_truss(20_000))
    assert (found.verdict, found.warnings) == ("determinate", [])


@pytest.mark.parametrize(
    ("bays", "bay"), [pytest.param(20_000, 7_000, marks=pytest.mark.slow), (2_000, 0), (2_000, 1_999)]
)
def test_a_long_cantilever_without_one_diagonal(bays, bay):
    truss = cantilever_truss(bays)
    truss["members"] = np.delete(truss["members"], 3 * bays + bay, axis=0)
    with pytest.raises(trussfe.MechanismError) as refusal:
        solved(truss)
    found = refusal.value.diagnosis
    assert (found.mechanisms, found.self_stresses) == (1, 0)
    assert len(found.moving_nodes) == 2 * (bays - bay)
    assert sorted(int(node) % (bays + 1) for node in found.fix[0]["member"]) in ([bay + 1, bay + 2], [0, bay + 1])


@pytest.mark.parametrize("contrast", [1, 1e5, 1e10, 1e13])
@pytest.mark.parametrize("seed", range(10))
def test_the_estimate_is_not_optimistic(seed, contrast, back_end):
    rng = np.random.default_rng(seed)
    truss = random_truss(rng, 2 + seed % 2, spare=seed % 3)
    for row in truss["members"]:
        row["EA"] *= contrast ** (rng.random() < 0.7)
    try:
        results = solved(truss)
    except trussfe.AccuracyError:
        assert contrast > 1e10
        return
    displacements, forces = solve_truss_exactly(truss)
    error = max(error_of(results.displacements[0], displacements), error_of(results.bar_forces[0], forces))
    assert error <= estimate(results)
    assert error < 1e-6 or "significant digit" in results.warnings[0]


def test_springs_in_series_with_a_contrast_of_1e10(back_end):
    members = [{"start": 1, "end": 2, "k": 1e3}, {"start": 2, "end": 3, "k": 1e13}, {"start": 3, "end": 4, "k": 1e3}]
    results = solved(
        {"nodes": [[0], [1], [2], [3]], "members": members, "supports": {1: "pin"}, "loads": [{"node": 4, "fx": 1}]}
    )
    assert_close(results.bar_forces[0], [1, 1, 1], 1e-13)
    np.testing.assert_allclose(results.bar_results(0)["elongation"], [1e-3, 1e-13, 1e-3], rtol=1e-12)
    assert results.warnings == []


def test_no_digit_can_be_trusted():
    """A redundant panel that turns on a far softer spring: its self-stress is lost in the round-off of the turn."""
    panel = {
        "defaults": {"EA": 1e17},
        "nodes": [[0, 0], [1.1, 0.3], [0.9, 1.2], [-0.2, 0.8]],
        "members": [[1, 2], [2, 3], [3, 4], [4, 1], [1, 3], [2, 4]],
        "supports": {1: "pin", 2: {"ky": 1}},
        "loads": [{"node": 3, "fx": 1e-3}],
    }
    with pytest.raises(trussfe.AccuracyError, match="stable, but"):
        solved(panel)


def test_a_long_truss_of_rigid_bars_does_not_move():
    results = solved(cantilever_truss(300) | {"defaults": {"EA": "rigid"}})
    assert_close(results.bar_forces[0], cantilever_forces(300), 1e-10)
    assert not results.displacements.any()


def test_beam_in_1000_pieces():
    pieces = np.arange(1, 1001)
    beam = {
        "type": "beam",
        "defaults": {"EI": 1e5},
        "nodes": np.linspace(0, 10, 1001)[:, None],
        "supports": {1: "fixed"},
    }
    beam |= {"members": np.column_stack([pieces, pieces + 1]), "loads": {"member": pieces, "wy": np.full(1000, -1.0)}}
    results, x = solved(beam), np.linspace(0, 10, 1001)
    assert error_of(results.displacements[0, :, 0], -(x**2) * (600 - 40 * x + x**2) / 24e5) <= estimate(results) < 1e-8
    assert_close(results.end_forces[0, :, 0, 0], 10 - x[:-1], 1e-10)
    assert (checked(beam).verdict, results.warnings) == ("determinate", [])


def test_portal_with_EA_1e12_times_EI(back_end):
    portal = {
        "type": "frame",
        "defaults": {"EI": 2e4, "EA": 2e16},
        "nodes": [[0, 0], [0, 4], [6, 4], [6, 0]],
        "members": [[1, 2], [2, 3], [3, 4]],
        "supports": {1: "fixed", 4: "fixed"},
        "loads": [{"node": 2, "fx": 10}],
    }
    results = solved(portal)
    # Slope-deflection: with k = h/L, the base moment is (P h / 2) (3k + 1) / (6k + 1).
    assert_close(results.reactions[0], [[-5, -8 / 3, 12], [-5, 8 / 3, 12]], 1e-10)
    assert results.warnings == []


def test_coordinates_offset_by_1e6(back_end):
    results = solved(cantilever_truss(30, offset=1e6))
    assert error_of(results.bar_forces[0], cantilever_forces(30)) <= estimate(results) < 1e-6
    in_line = np.outer([0, 1, 3], [0.3, 0.1]) + 1e6
    with pytest.raises(trussfe.MechanismError):
        solved({"defaults": {"EA": 1}, "nodes": in_line, "members": [[1, 2], [2, 3]], "supports": {1: "pin", 3: "pin"}})


@pytest.mark.parametrize("metre", [1e-3, 1, 1e3])
def test_millimetres_against_metres(metre):
    def portal(supports):
        return {
            "type": "frame",
            "defaults": {"E": 2e8 / metre**2, "A": "rigid", "I": 1e-4 * metre**4},
            "nodes": metre * np.array([[0, 0], [0, 4], [6, 4], [6, 0]]),
            "members": [[1, 2], [2, 3], [3, 4]],
            "supports": supports,
            "loads": [{"node": 2, "fx": 10}],
        }

    assert_close(solved(portal({1: "fixed", 4: "fixed"})).reactions[0, 0] / [1, 1, metre], [-5, -8 / 3, 12], 1e-12)
    assert checked(portal({1: "roller", 4: "roller"})).mechanisms == 1


def test_a_joint_that_only_round_off_holds(back_end):
    nodes = [[0, 0.3], [1, 0.1 + 0.2], [2, 0.3]]
    with pytest.raises(trussfe.MechanismError):
        solved({"defaults": {"EA": 1}, "nodes": nodes, "members": [[1, 2], [2, 3]], "supports": {1: "pin", 3: "pin"}})


def test_many_cases_together_are_as_each_alone():
    tables = with_cases(roof(30), 160)
    together = solved(tables)
    for case in 0, 159:
        rows = tables["loads"]["case"] == f"case{case}"
        alone = solved(tables | {"loads": {key: column[rows] for key, column in tables["loads"].items()}})
        assert error_of(together.bar_forces[case], alone.bar_forces[0]) < together.solution.error[case] < 1e-9
        assert together.reactions[case, :, 2].sum() == pytest.approx(-tables["loads"]["fz"][rows].sum())


def test_three_mechanisms_planted_in_a_roof():
    loose = [1100, 1400, 1700]
    found = checked(with_loose_joints(roof(30), loose))
    assert (found.mechanisms, found.moving_nodes) == (3, list(map(str, loose)))
    assert all("coplanar" in mode.text for mode in found.modes)


def test_many_mechanisms_are_all_found():
    found = checked(square_grid(40))
    assert (found.mechanisms, len(found.fix)) == (40, 40)
    assert all(len(mode.nodes) == 41 for mode in found.modes)


@pytest.mark.parametrize("library", ["rslab", "scipy"])
def test_thousands_of_mechanisms_give_a_count_and_the_first_few(library, monkeypatch):
    monkeypatch.setenv("TRUSSFE_BACKEND", library)
    ladder = cantilever_truss(3000)
    found = checked(ladder | {"members": ladder["members"][:9000]})
    assert (found.mechanisms, found.self_stresses, found.count_is_exact) == (3000, 0, True)
    assert len(found.moving_nodes) == 6000
    assert [len(mode.nodes) for mode in found.modes] == [2] * 8
