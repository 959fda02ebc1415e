"""The forces that a frame which sways is designed for."""

import numpy as np
import pytest
from matplotlib.text import Text

import trussfe
from tests.studies.design.frames import AREA, EI, SECTION, YIELD_STRESS, designed, frame, length_of, moment_of, portal


def with_leaning_column(own, leaning, push, height=5, **more):
    nodes = {"A": [0, 0], "B": [0, height], "C": [3, height], "D": [3, 0]}
    members = {"AB": {}, "BC": {"type": "bar", "EA": "rigid"}, "DC": {"type": "bar"}}
    loads = [{"node": "B", "fy": -own, "fx": push}, {"node": "C", "fy": -leaning}]
    return frame(nodes, members, {"A": "fixed", "D": "pin"}, loads, **more)


def base_moment(own, leaning, push, rigidity, height=5):
    """Of that cantilever in second order. With nothing leaning, it is the second benchmark problem of AISC 360."""
    u = height * np.sqrt(own / rigidity)
    flexibility = height * (np.tan(u) / u - 1) / own
    return push / (1 - flexibility * leaning / height) * height * np.tan(u) / u


@pytest.mark.parametrize("push", [0, 10, -10])
def test_the_eurocode_leans_a_soft_frame_in_second_order(push):
    design = designed(with_leaning_column(200, 300, push))
    lean = 2 / np.sqrt(5) / 200
    assert moment_of(design, "AB") == pytest.approx(base_moment(200, 300, abs(push) + 500 * lean, EI), rel=1e-4)
    assert length_of(design, "AB") == pytest.approx(5, rel=1e-3)
    assert "second-order analysis with sway imperfections" in design.assumptions[0]


@pytest.mark.parametrize(("method", "alpha"), [("LRFD", 1), ("ASD", 1.6)])
@pytest.mark.parametrize(("own", "height"), [(200, 5), (1600, 1.5)])
def test_the_direct_analysis(method, alpha, own, height):
    own /= alpha
    share = alpha * own / (AREA * YIELD_STRESS)
    tau = 4 * share * (1 - share) if share > 0.5 else 1
    design = designed(with_leaning_column(own, 100, 20, height, code=f"AISC 360 {method}"))
    push = 20 + 0.002 * (own + 100)
    expected = base_moment(alpha * own, alpha * 100, alpha * push, 0.8 * tau * EI, height) / alpha
    assert moment_of(design, "AB") == pytest.approx(expected, rel=1e-4)


def test_a_combination_that_leans_is_not_leant_again():
    data = with_leaning_column(200, 300, 0, combinations={"ULS": {"default": 1, "sway_x": 0.01}})
    assert moment_of(designed(data), "AB") == pytest.approx(base_moment(200, 300, 5, EI), rel=1e-4)


def test_the_beam_of_a_portal_gets_the_amplified_moment():
    assert moment_of(designed(portal(500)), "BC") > 1.5 * 500 * 4 / 200


def test_the_beam_under_a_mast_gets_the_amplified_moment_and_the_mast_its_length():
    nodes = {"A": [0, 0], "B": [0, 5], "C": [4, 0]}
    design = designed(frame(nodes, "AB AC", {"A": "pin", "C": "roller"}, [{"node": "B", "fy": -300, "fx": 5}]))
    u = 5 * np.sqrt(300 / EI)
    if_clamped = 5 * np.tan(u) / u  # the moment at the base, per unit of push
    assert moment_of(design, "AC") == pytest.approx(5 * if_clamped / (1 - 300 * if_clamped * 4 / (3 * EI)), rel=1e-3)
    assert moment_of(design, "AB") == pytest.approx(5 * 5, rel=1e-4)
    assert length_of(design, "AB") > 10


def test_a_frame_that_stands_only_at_its_full_stiffness_does_not_pass():
    design = designed(portal(850, code="AISC 360 LRFD"))
    assert not design.ok
    assert "cannot carry case default" in design.members["BC"].not_checked[0]


def test_the_limit_runs_the_same_analysis():
    data = portal(500, limits=[{"of": "utilisation", "max": 1}])
    worst = max(member.utilisation for member in designed(data).members.values())
    assert trussfe.solve(trussfe.load(data)).to_dict()["limits"][0]["value"] == pytest.approx(worst)


def with_earthquake(load):
    data = portal(load, combinations={"ULS": {"default": 1, "quake": 1}}, gravity=9.81)
    data["nodes"] = [{"id": name, "x": x, "y": y, "mass": y / 4} for name, (x, y) in data["nodes"].items()]
    data["seismic"] = [{"case": "quake", "direction": "x", "spectrum": [[0, 0.4], [9, 0.4]]}]
    return data


def test_a_seismic_case_gets_sway_lengths_and_amplified_moments():
    light = designed(with_earthquake(1))
    heavy = designed(with_earthquake(250))
    critical_load = np.pi**2 * EI / length_of(heavy, "AB") ** 2
    assert length_of(heavy, "AB") > 2 * 4
    gain = 1 / (1 - 250 / critical_load)
    assert gain < moment_of(heavy, "BC") / moment_of(light, "BC") < 1.1 * gain
    assert "cannot be amplified" in designed(with_earthquake(600)).members["BC"].not_checked[0]


@pytest.mark.parametrize(
    ("load_code", "code"),
    [("ASCE 7 ASD", "AISC 360 LRFD"), ("ASCE 7 ASD", "EN 1993-1-1"), ("ASCE 7 LRFD", "AISC 360 ASD")],
)
def test_loads_and_strengths_of_different_methods_are_refused(load_code, code):
    data = portal(10, code=code, load_code=load_code, cases={"dead": {"kind": "dead"}})
    data["loads"] = [{**load, "case": "dead"} for load in data["loads"]]
    with pytest.raises(trussfe.ModelError, match="use ASD in both"):
        designed(data)
    assert designed({**data, "load_code": "ASCE 7 ASD", "steel_code": "AISC 360 ASD"}).ok


def random_frame(seed, mirror=1, is_split=False, is_reversed=False):
    """Two storeys under a pitched roof, some braced and some not. Each member's pieces are named after it."""
    rng = np.random.default_rng(seed)
    width, first, second = rng.uniform(3, 6, 3)
    eaves = first + second
    points = {"A": (0, 0), "B": (0, first), "C": (0, eaves), "R": (width / 2, eaves + 1)}
    points |= {"D": (width, eaves), "E": (width, first), "F": (width, 0)}
    nodes = {name: [mirror * float(x), float(y)] for name, (x, y) in points.items()}
    members = {}
    for number, (start, end) in enumerate(["AB", "BC", "CR", "RD", "DE", "EF", "BE"]):
        depth = rng.uniform(0.15, 0.3)
        stops = [start, end]
        if is_split:
            stops.insert(1, f"{start}{end}")
            nodes[stops[1]] = (0.7 * np.array(nodes[start]) + 0.3 * np.array(nodes[end])).tolist()
        for piece in range(len(stops) - 1):
            ends = stops[piece : piece + 2][:: -1 if is_reversed and (number + piece) % 2 else 1]
            members[f"{start}{end}-{piece}"] = {"start": ends[0], "end": ends[1], **SECTION, "h": depth}
    supports = {"A": "pin", "F": "fixed"} | ({"B": ["ux"], "C": ["ux"]} if seed % 3 == 0 else {})
    size = [300, 10, 120][seed % 3]
    loads = [{"node": name, "fy": -size * rng.uniform(0.3, 1)} for name in "BCDE"]
    loads += [{"node": "R", "fy": -20, "fx": mirror * rng.uniform(0, 4)}]
    return frame(nodes, members, supports, loads, code=["EN 1993-1-1", "AISC 360 LRFD"][seed % 2])


def utilisations(data):
    worst = {}
    for name, member in designed(data).members.items():
        worst[name[:2]] = max(worst.get(name[:2], 0), member.utilisation)
    return worst


@pytest.mark.parametrize("seed", range(4))
def test_splitting_mirroring_or_reversing_changes_no_utilisation(seed):
    changed = random_frame(seed, mirror=-1, is_split=True, is_reversed=True)
    assert utilisations(changed) == pytest.approx(utilisations(random_frame(seed)), rel=2e-3)


def test_a_strut_beside_slack_rods_is_not_said_to_sway():
    rod = {"type": "bar", "only": "tension"}
    nodes = {"A": [0, 0], "B": [0, 3], "C": [12, 3], "D": [12, 0]}
    members = {"AB": {}, "BC": {"type": "bar"}, "DC": {}, "AC": rod, "DB": rod}
    design = designed(frame(nodes, members, {"A": "pin", "D": "pin"}, [{"node": "B", "fx": 100, "fy": -10}]))
    assert f"the lowest critical factor of any mode is {np.pi**2 * EI / 12**2 / 100:.3g}" in design.assumptions[0]


def test_a_design_is_drawn_in_its_utilisation():
    figure = trussfe.plot(designed(portal(500)))
    assert any("Utilisation" in text.get_text() for text in figure.findobj(Text))
