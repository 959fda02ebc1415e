"""Equilibrium in the deformed shape, against closed forms and against the linear analysis under tiny loads."""

import numpy as np
import pytest
from pytest import approx

import trussfe
from tests.support.large import LARGE, arch, arch_load, results_of, rod
from trussfe.numerics.rotations import quaternions_of, rotation_matrices


@pytest.mark.parametrize(
    ("load", "shortening", "deflection"),
    [(1, 0.056433, 0.301721), (2, 0.160642, 0.493457), (5, 0.387628, 0.713792), (10, 0.554996, 0.810609)],
)
def test_the_elastica(load, shortening, deflection):
    found = results_of(rod([{"node": "B", "fy": -load}], member={"EA": "rigid"}))
    assert found.displacements[0, 1, :2] == approx([-shortening, -deflection], abs=1e-6)
    assert found.errors[0] < 1e-6
    assert not found.warnings


def test_results_along_a_much_bent_member_follow_from_statics():
    found = results_of(rod([{"node": "B", "fy": -2}]))
    x = np.linspace(0, 1, 7)
    along = found.along("AB", x)
    tip = np.array([1, 0]) + found.displacements[0, 1, :2]
    shifts = found.diagrams(0).values("ux", np.zeros(len(x), dtype=int), x)
    assert along["Mz"] == approx(-2 * (tip[0] - x - shifts), abs=1e-6)
    assert along["N"] == approx(-2 * np.sin(along["rz"]), abs=1e-6)
    assert along["Vy"] == approx(2 * np.cos(along["rz"]), abs=1e-6)
    cosine, sine = tip / np.hypot(*tip)
    assert found.end_forces[0, 0] == approx(np.array([[2 * sine, 2 * cosine, 2 * tip[0]], [-2 * sine, -2 * cosine, 0]]))
    assert found.reactions[0, 0] == approx([0, 2, 2 * tip[0]])


def test_one_member_rolls_up_into_a_circle():
    found = results_of(rod([{"node": "B", "mz": 2 * np.pi}]))
    assert found.displacements[0, 1] == approx([-1, 0, 2 * np.pi], abs=1e-9)
    assert found.along("AB", 0.5)["dy"] == approx(1 / np.pi, rel=1e-6)


def test_a_rod_in_space_rolls_into_exactly_half_a_circle():
    results = results_of(rod([{"node": "B", "mz": np.pi}], dimension=3, A=4e3, J=0.02))
    assert results.displacements[0, 1, :3] == approx([-1, 2 / np.pi, 0], abs=1e-8)


def test_a_deflection_is_measured_square_to_the_turned_chord():
    """End moments bend it into an arc of 1 radian, and a support turns that as a whole."""
    loads = [{"node": "A", "mz": -1}, {"node": "B", "mz": 1, "uy": 0.5}]
    tables = rod(loads, supports={"A": "pin", "B": "roller"}) | {"limits": [{"of": "deflection", "max": 1}]}
    assert results_of(tables).limits[0].value == approx(1 - np.cos(0.5), rel=1e-6)


def test_a_moment_of_fixed_direction_makes_a_helix():
    moment = np.array([2.0, 0.0, 2.0])
    found = results_of(rod([{"node": "B", "mx": 2, "mz": 2}], dimension=3))
    angle = np.linalg.norm(moment)
    axis = moment / angle
    along = axis[0] * axis
    across = np.eye(3)[0] - along
    tip = along + (np.sin(angle) * across + (1 - np.cos(angle)) * np.cross(axis, across)) / angle
    assert found.displacements[0, 1] == approx([*(tip - [1, 0, 0]), *moment], abs=1e-8)


def test_the_shape_in_space_does_not_depend_on_the_axes_or_on_which_way_members_run():
    def bent_arm(turn, members):
        points = {"A": [0, 0, 0], "B": [3, 0, 0], "C": [3, 2, 0]}
        load = dict(zip(("fx", "fy", "fz"), (turn @ [0, 0, -12]).tolist(), strict=True))
        tables = {
            "type": "frame",
            "defaults": {"E": 2e8, "G": 8e7, "A": 0.002, "I": 1e-6, "Iy": 1e-6, "J": 2e-6},
            "nodes": {name: (turn @ point).tolist() for name, point in points.items()},
            "members": members,
            "supports": {"A": "fixed"},
            "loads": [{"node": "C"} | load],
        }
        return results_of(LARGE | tables).displacements[0, 2].reshape(2, 3) @ turn

    plain = bent_arm(np.eye(3), {"AB": ["A", "B"], "BC": ["B", "C"]})
    assert plain[0] == approx([-0.135060, -0.269049, -1.382598], rel=5e-4)  # OpenSees, with 60 elements a member
    turn = rotation_matrices(quaternions_of(np.random.default_rng(0).normal(size=3)))
    assert bent_arm(turn, {"AB": ["B", "A"], "BC": ["C", "B"]}) == approx(plain, abs=1e-8)


def test_heat_curls_a_free_member_without_force():
    found = results_of(rod([{"member": "AB", "dT": 0.01, "dT_dy": 1}], alpha=1))
    assert found.displacements[0, 1] == approx([1.01 * np.sin(1) - 1, -1.01 * (1 - np.cos(1)), -1])
    assert not found.reactions.any()


@pytest.mark.parametrize(
    ("member", "support"),
    [({"type": "rigid"}, {"fix": "pin", "krz": 1}), ({"EA": "rigid", "EI": "rigid", "krz_start": 1}, "fixed")],
)
def test_a_rigid_lever_on_a_spring(member, support):
    found = results_of(rod([{"node": "B", "fy": 1 / np.cos(1)}], member=member, supports={"A": support}))
    assert found.displacements[0, 1] == approx([np.cos(1) - 1, np.sin(1), 1])


def test_an_offset_turns_with_its_joint():
    tables = rod([{"node": "B", "mz": 2}], member={"offset_end": [-0.5, 0]})
    tip = np.array([np.sin(1), 1 - np.cos(1)]) / 2 + np.array([np.cos(1), np.sin(1)]) / 2
    assert results_of(tables).displacements[0, 1] == approx([*(tip - [1, 0]), 1])


def test_a_shallow_arch_near_its_limit(back_end):
    found = results_of(arch(arch_load(0.18)))
    assert found.displacements[0, 1] == approx([0, -0.12], rel=1e-9)
    assert found.bar_forces[0] == approx(1e5 * (np.hypot(5, 0.18) / np.hypot(5, 0.3) - 1), rel=1e-9)


def test_a_combination_is_solved_as_a_whole():
    loads = [{"case": "snow", "node": "B", "fy": -20}, {"case": "lift", "node": "B", "fy": 20 - arch_load(0.2)}]
    found = results_of(arch(0, loads=loads, combinations={"both": {"snow": 1, "lift": 1}}))
    assert np.isnan(found.displacements[0]).all()
    assert "case snow has no results" in found.notes[0]
    assert found.displacements[2, 1, 1] == approx(-0.1)


def every_kind_of_member(dimension, size):
    flat = [0] * (dimension - 2)
    in_space = dimension == 3
    loads = [
        {"node": "B", "fx": 10, "mz": 3},
        {"member": "BC", "wy": -4},
        {"member": "DC", "at": 0, "fx": 2, "mz": 1},
        {"member": "CE", "wmz": 1},
        {"member": "DE", "wy": -1},
        {"member": "AB", "dT": 10, "dT_dy": 50},
        {"member": "AC", "too_short": 0.002},
        {"node": "D", "uy": -0.001},
        {"node": "A", "rz": 0.001},
        {"member": "BC", "at": 2, "fy": -5, "mz": 2},
        {"self_weight": 1},
        *[{"node": "C", "fz": 3, "my": 1}, {"member": "BC", "wz": 1, "dT_dz": 30}] * in_space,
    ]
    return {
        "type": "frame",
        "up": "y",
        "defaults": {"E": 2e8, "G": 8e7, "A": 0.01, "I": 1e-4, "alpha": 1e-5, "unit_weight": 78}
        | ({"Iy": 4e-5, "J": 5e-5} if in_space else {}),
        "nodes": {
            "A": [0, 0, *flat],
            "B": [0.3, 3, *flat],
            "C": [4, 3.5, 0.7][:dimension],
            "D": [4, 0, *flat],
            "E": [7, 3, *flat],
        },
        "members": {
            "AB": {"start": "A", "end": "B", "Asy": 0.002, "krz_end": 9000},
            "BC": {"start": "B", "end": "C", "release_end": "pin", "offset_start": [0.2, 0.1, *flat]},
            "DC": {"start": "C", "end": "D", "shape": "rectangle", "b": 0.1, "h": 0.3, "h_end": 0.2},
            "CE": {"start": "C", "end": "E", "EA": "rigid"},
            "AC": {"start": "A", "end": "C", "type": "bar", "only": "tension", "A": 1e-4},
            "DE": {"start": "D", "end": "E", "type": "bar"},
        },
        "supports": {
            "A": "fixed",
            "D": {"fix": "pin", "krz": 3000},
            "E": {"ky": 500, "kz": 300} if in_space else {"fix": ["uy"], "angle": 20},
        },
        "loads": loads,
        "combinations": {"tiny": {"default": size}},
    }


@pytest.mark.parametrize("dimension", [2, 3])
def test_tiny_loads_give_the_first_order_results_with_every_kind_of_member(dimension):
    model = trussfe.load(every_kind_of_member(dimension, size=1e-7))
    small = trussfe.solve(model)
    large = trussfe.solve(model, large_displacement=True)
    for name in ("displacements", "reactions", "bar_forces", "end_forces"):
        expected = getattr(small, name)[1]
        assert getattr(large, name)[1] == approx(expected, abs=1e-6 * np.abs(expected).max())
    for member in small.beam_ids:
        along = large.along(member, [0, 1.3, 2], "tiny")
        for name, expected in small.along(member, [0, 1.3, 2], "tiny").items():
            assert along[name] == approx(expected, abs=1e-5 * np.abs(expected).max() + 1e-15)


def braced_bay(push, braces):
    members = {name: list(name) for name in ("AB", "BC", "DC")}
    members |= {name: {"start": name[0], "end": name[1], "only": "tension"} for name in braces}
    return LARGE | {
        "defaults": {"EA": 1e5},
        "nodes": {"A": [0, 0], "B": [0, 3], "C": [4, 3], "D": [4, 0]},
        "members": members,
        "supports": {"A": "pin", "D": "pin"},
        "loads": [{"node": "B", "fx": push, "fy": -20}, {"node": "C", "fy": -20}],
    }


def test_a_bay_with_slack_braces_leans_until_one_takes_hold():
    found = results_of(braced_bay(0, ["AC", "DB"]))
    shortening = 20 * 3 / 1e5
    assert abs(found.displacements[0, 1, 0]) == approx(shortening * 3 / 4, rel=0.01)
    assert len(found.to_dict()["cases"]["default"]["slack"]) == 1


def test_a_bay_whose_only_brace_goes_slack_gives_way():
    with pytest.raises(trussfe.MechanismError, match="gives way at once, with bar AC going slack"):
        results_of(braced_bay(-10, ["AC"]))


def test_a_support_lifts_off():
    supports = {"A": "fixed", "B": {"fix": ["uy"], "only": "compression"}}
    found = results_of(rod([{"node": "B", "fy": 1}], supports=supports))
    assert found.displacements[0, 1, 1] == approx(0.301721, abs=1e-6)
    assert found.to_dict()["cases"]["default"]["lifted"] == ["B"]


def test_a_large_strain_is_warned_of():
    assert "this analysis is for small strains" in results_of(arch(-3e4)).warnings[0]


def test_a_search_that_fails_says_what_was_reached_and_what_to_try(monkeypatch):
    """A member that cannot stretch cannot sag between two pins."""
    monkeypatch.setattr("trussfe.analysis.large.path.MOST_TRIALS", 3)
    loads = [{"member": "AB", "wy": -1}]
    supports = {"A": "pin", "B": "pin"}
    with pytest.raises(trussfe.AccuracyError, match=r"no equilibrium beyond 0% of the loads.*give it a real stiffness"):
        results_of(rod(loads, member={"EA": "rigid"}, supports=supports))
    assert results_of(rod(loads, member={"EA": 100}, supports=supports)).reactions[0, :, 1] == approx(0.5)


def test_a_beam_with_next_to_no_bending_stiffness_is_told_to_be_a_cable():
    with pytest.raises(trussfe.AccuracyError, match="use `type: cable`"):
        results_of(rod([{"node": "B", "fy": -1}], A=1e3, I=1e-10))
