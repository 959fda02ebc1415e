"""Limit points and bifurcations, against closed forms and the classical benchmarks."""

import numpy as np
import pytest
from pytest import approx

import trussfe
from tests.support.large import LARGE, arch, arch_limit, first_factor, results_of, rod


@pytest.mark.parametrize("rise", [0.002, 0.3, 3])
def test_the_limit_point_of_two_bars(rise, back_end):
    assert first_factor(arch(1, rise)) == approx(arch_limit(rise), rel=1e-6)


@pytest.mark.parametrize("excess", [1.0001, 2, 15.6, 1e4])
def test_no_load_jumps_over_a_snap(excess):
    """At 15.6 times the limit, the linear solution is an equilibrium on the far side."""
    with pytest.raises(trussfe.MechanismError, match=r"limit point at .* with node B moving along y") as raised:
        results_of(arch(excess * arch_limit()))
    share = float(str(raised.value).split(" at ")[1].partition("%")[0]) / 100
    assert share == approx(1 / excess, rel=5e-3)
    assert share < 1


def test_a_small_snap_is_not_hidden_by_a_part_that_moves_far_more():
    tables = arch(15.6 * arch_limit())
    tables["nodes"] |= {"D": [20, 0]}
    tables["members"] |= {"CD": {"start": "C", "end": "D", "EA": 100}}
    tables["supports"] |= {"D": "roller"}
    tables["loads"].append({"node": "D", "fx": 1000})
    assert first_factor(tables) == approx(1 / 15.6, rel=1e-6)


def test_williams_toggle():
    span, rise = 12.94 * np.cos(0.02985), 12.94 * np.sin(0.02985)
    tables = arch(1, type="frame", defaults={"EA": 1.885e6, "EI": 9270}, supports={"A": "fixed", "C": "fixed"})
    tables["nodes"] = {"A": [0, 0], "B": [span, rise], "C": [2 * span, 0]}
    found = trussfe.buckle(trussfe.load(tables))
    assert found.factors["default"] == approx([33.96], abs=0.005)
    assert found.by_case["default"].curve.movements[-1] == approx(-0.232, abs=0.001)


def test_the_star_dome():
    nodes = {"crown": [0, 0, 8.216]}
    members = {}
    for number in range(6):
        angle = number * np.pi / 3
        nodes[f"R{number}"] = [25 * np.cos(angle), 25 * np.sin(angle), 6.216]
        nodes[f"P{number}"] = [50 * np.cos(angle + np.pi / 6), 50 * np.sin(angle + np.pi / 6), 0]
        for other in "crown", f"R{(number + 1) % 6}", f"P{number}", f"P{(number - 1) % 6}":
            members[f"R{number}{other}"] = [f"R{number}", other]
    supports = {f"P{number}": "pin" for number in range(6)}
    tables = {"nodes": nodes, "members": members, "supports": supports, "loads": [{"node": "crown", "fz": -1}]}
    found = trussfe.buckle(trussfe.load(LARGE | tables | {"defaults": {"EA": 1e4}}))
    assert found.factors["default"] == approx([3.15655], rel=5e-6)
    assert found.by_case["default"].curve.movements[-1] == approx(-0.768, abs=0.001)


def test_lees_frame():
    tables = arch(0, type="frame", defaults={"E": 720, "A": 6, "I": 2}, loads=[{"member": "BC", "at": 24, "fy": -0.1}])
    tables["nodes"] = {"A": [0, 0], "B": [0, 120], "C": [120, 120]}
    assert first_factor(tables) == approx(18.555, abs=0.003)  # NAFEMS has 18.552, and OpenSees 18.558


PINNED = {"release_start": "pin", "release_end": "pin"}
PUSH = [{"node": "B", "fx": -1}]


@pytest.mark.parametrize(
    ("tables", "factor"),
    [
        (rod(PUSH), np.pi**2 / 4),
        (rod(PUSH, dimension=3), np.pi**2 / 4),
        (rod(PUSH, member=PINNED, supports={"A": "pin", "B": "roller"}), np.pi**2),
        (rod(PUSH, member={"type": "bar"}, supports={"A": "pin", "B": "roller"}), np.pi**2),
        (rod([{"member": "AB", "dT": 1}], supports={"A": "fixed", "B": "fixed"}, alpha=1e-8), 4 * np.pi**2),
        (rod([{"member": "AB", "wx": -1}]), 7.837347),
        (rod(PUSH, member={"type": "rigid"}, supports={"A": {"fix": "pin", "krz": 10}}), 10),
    ],
    ids=["pole", "round pole", "hinged", "bar", "heated", "Greenhill", "rigid"],
)
def test_a_straight_column_bifurcates(tables, factor):
    assert first_factor(tables) == approx(factor, rel=1e-6)


def test_a_deep_cantilever_tips_sideways():
    """Prandtl's load. Its bending before that adds about EIy / EIz."""
    assert first_factor(rod([{"node": "B", "fy": -3}], dimension=3, I=1e4)) == approx(4.0126 / 3, rel=2e-4)


def test_a_straight_column_is_not_returned_past_its_critical_load():
    with pytest.raises(trussfe.MechanismError, match="bifurcation at 50% of its loads"):
        results_of(rod([{"node": "B", "fx": -(np.pi**2) / 2}]))


def test_a_crooked_column_follows_the_elastica_past_that_load():
    """Timoshenko's table: the tip turns by 60 degrees under 1.152 times the critical load."""
    found = results_of(rod([{"node": "B", "fx": -1.152 * np.pi**2 / 4, "fy": 1e-4}]))
    assert found.displacements[0, 1] == approx([0.741 - 1, 0.593, np.pi / 3], abs=2e-3)


def test_a_structure_in_tension_has_no_factor():
    found = trussfe.buckle(trussfe.load(arch(-1)))
    assert not len(found.factors["default"])
    assert "no limit point or bifurcation up to" in found.notes[0]


@pytest.mark.parametrize(("stiffness", "most_error"), [("rigid", 1e-4), (1e10, 0.05)])
def test_round_off_in_a_long_chain_of_stiff_members_is_in_the_error(stiffness, most_error):
    along = np.array([0.6, 0.8])
    tables = rod([{"node": 12, "fx": -0.6, "fy": -0.8}], supports={0: "fixed"}) | {
        "defaults": {"EA": stiffness, "EI": 1},
        "nodes": {node: (along * node / 12).tolist() for node in range(13)},
        "members": {f"m{node}": [node, node + 1] for node in range(12)},
    }
    found = trussfe.buckle(trussfe.load(tables))
    [mode] = found.by_case["default"].modes
    assert abs(mode.factor / (np.pi**2 / 4) - 1) < mode.error < most_error
    assert "bifurcation" in found.notes[0]


def test_a_column_that_folds_over_and_hangs_has_no_critical_point():
    found = trussfe.buckle(trussfe.load(rod([{"node": "B", "fx": -0.3, "fy": 0.1}])))
    assert [message.code for message in found.messages] == ["no-critical-point"]


def test_a_wire_that_only_its_load_tightens_has_no_critical_point():
    found = trussfe.buckle(trussfe.load(arch(5, rise=0)))
    assert [message.code for message in found.messages] == ["no-critical-point"]


def test_the_mode_of_a_limit_point_goes_the_way_of_the_snap():
    [mode] = trussfe.buckle(trussfe.load(arch(1))).to_dict()["cases"]["default"]["modes"]
    assert mode["shape"]["B"]["uy"] == approx(-1)


def test_a_bar_that_is_crushed_to_nothing_names_its_strain():
    tables = arch(0, rise=0, supports={"A": "pin", "B": "roller", "C": "roller"}, loads=[{"node": "B", "fx": -2e5}])
    with pytest.raises(trussfe.AccuracyError, match=r"beyond 50% .* a strain of 100%"):
        results_of(tables)


@pytest.mark.parametrize("spring", [0.2, 21])
def test_an_arch_that_is_pulled_through_a_soft_spring_does_not_jump(spring):
    """The spring's movement hides that of the arch. The limit comes at a drop of h (1 - 1 / √3)."""
    at_limit = arch_limit() / spring + 0.3 * (1 - 3**-0.5)
    tables = arch(0, loads=[{"node": "D", "uy": -at_limit / 0.52}])
    tables["nodes"]["D"] = [5, -999.7]
    tables["members"]["BD"] = {"start": "B", "end": "D", "EA": 1000 * spring}
    tables["supports"]["D"] = "pin"
    with pytest.raises(trussfe.MechanismError, match=r"limit point at 5[23].*% .* node B moving along y"):
        results_of(tables)


def test_a_snap_behind_a_far_softer_hanging_spring_is_a_limit_point():
    tables = arch(0, loads=[{"node": "D", "fy": -2 * arch_limit()}])
    tables["nodes"]["D"] = [5, -1000]
    tables["members"]["BD"] = {"start": "B", "end": "D", "EA": 200}
    tables["supports"]["D"] = {"fix": ["ux"]}
    with pytest.raises(trussfe.MechanismError, match="limit point at 50% of its loads"):
        results_of(tables)
