"""Tapered members, against closed forms, quadrature and their own halves."""

import random

import numpy as np
import pytest
import yaml
from numpy.testing import assert_allclose

import trussfe
from tests.support import run
from trussfe.catalogue import find_section
from trussfe.catalogue.tapers import sections_at

pytestmark = pytest.mark.usefixtures("no_buckling_guard")

E = 2e8
WEDGE = {"shape": "rectangle", "b": 0.1, "h": 0.6, "h_end": 0.2}
HAUNCH = {"shape": "I", "b": 0.2, "tw": 0.008, "tf": 0.012, "h": 0.6, "h_end": 0.2}
PLACES, WEIGHTS = np.polynomial.legendre.leggauss(50)
TIP_LOAD = [{"node": "B", "fy": -50}]


def one_member(section, supports=None, loads=TIP_LOAD, end=(4, 0), **others):
    return {
        "type": "frame",
        "defaults": {"E": E, "G": 8e7, "unit_weight": 77, "alpha": 1e-5},
        "nodes": {"A": [0] * len(end), "B": list(end)},
        "members": {"AB": {"start": "A", "end": "B", **section}},
        "supports": supports or {"A": "fixed"},
        "loads": loads,
        **others,
    }


def solved(tables, case="default"):
    return trussfe.solve(trussfe.load(tables)).to_dict()["cases"][case]


def envelope(tables):
    return trussfe.solve(trussfe.load(tables)).to_dict()["envelope"]


def integral(function, start=0.0, end=4.0):
    return function(start + (PLACES + 1) / 2 * (end - start)) @ WEIGHTS / 2 * (end - start)


def haunch_inertia(x):
    h = 0.6 - 0.1 * x
    return (0.2 * h**3 - 0.192 * (h - 0.024) ** 3) / 12


@pytest.mark.parametrize("tip", [0.2, 0.006, 0.00012])
@pytest.mark.parametrize("is_backwards", [False, True])
def test_a_wedge_deflects_and_is_stressed_as_the_closed_forms_say(tip, is_backwards):
    section = WEDGE | {"h_end": tip}
    if is_backwards:
        section |= {"start": "B", "end": "A", "h": tip, "h_end": 0.6}
    found = solved(one_member(section))
    slope = (0.6 - tip) / 4
    share = tip / 0.6
    deflection = 12 * 50 / (E * 0.1 * slope**3) * (-np.log(share) - 1.5 + 2 * share - share**2 / 2)
    assert found["displacements"]["B"]["uy"] == pytest.approx(-deflection, rel=1e-8)
    stress = found["extremes"]["AB"]["stress"]  # greatest where the depth is twice that at the tip
    assert stress["max"] == pytest.approx(6 * 50 / (4 * 0.1 * tip * slope), rel=1e-8)
    assert stress["max_at"] == pytest.approx(tip / slope if is_backwards else 4 - tip / slope, rel=1e-4)


def test_a_prop_takes_what_closes_the_gap_under_load_and_heat():
    loads = [{"member": "AB", "wy": -20, "dT_dy": 30}]
    found = solved(one_member(HAUNCH, {"A": "fixed", "B": "roller"}, loads))
    gap = integral(lambda x: 10 * (4 - x) ** 3 / (E * haunch_inertia(x))) + 1e-5 * 30 * 4**2 / 2
    per_force = integral(lambda x: (4 - x) ** 2 / (E * haunch_inertia(x)))
    assert found["reactions"]["B"]["fy"] == pytest.approx(gap / per_force, rel=1e-10)


def test_a_cone_weighs_and_sags_as_a_cone():
    found = solved(one_member({"shape": "circle", "d": 0.4, "d_end": 0.1}, loads=[{"self_weight": 1}]))

    def diameter(x):
        return 0.4 - 0.075 * x

    def moment(x):
        return integral(lambda s: 77 * np.pi / 4 * diameter(s) ** 2 * (s - x), x)

    sag = integral(lambda x: np.vectorize(moment)(x) * (4 - x) / (E * np.pi / 64 * diameter(x) ** 4))
    assert found["reactions"]["A"]["fy"] == pytest.approx(77 * np.pi * 4 / 12 * (0.16 + 0.04 + 0.01), rel=1e-12)
    assert found["reactions"]["A"]["mz"] == pytest.approx(moment(0), rel=1e-12)
    assert found["displacements"]["B"]["uy"] == pytest.approx(-sag, rel=1e-6)


@pytest.mark.parametrize("tip", [0.2, 0.004])
def test_a_pinned_cone_buckles_at_the_mean_of_its_ends(tip):
    """With I as the fourth power, P = pi^2 E sqrt(I1 I2) / L^2."""
    cone = {"shape": "circle", "d": 0.4, "d_end": tip}
    tables = one_member(cone, {"A": "pin", "B": "roller"}, [{"node": "B", "fx": -1}])
    modes = trussfe.buckle(trussfe.load(tables), count=2).to_dict()["cases"]["default"]["modes"]
    first = np.pi**3 * E * (0.4 * tip) ** 2 / 64 / 16
    assert [mode["factor"] for mode in modes] == pytest.approx([first, 4 * first], rel=1e-6)


def test_a_wedge_vibrates_as_kirchhoff_found():
    tables = one_member(WEDGE | {"h": 0.1, "h_end": 1e-5}, loads=[], gravity=9.81)
    frequency = trussfe.modes(trussfe.load(tables), count=1).to_dict()["modes"][0]["frequency"]
    assert 2 * np.pi * frequency == pytest.approx(5.3151 / 16 * np.sqrt(E * 0.01 / 12 * 9.81 / 77), rel=3e-4)


def test_a_tapered_bar_shares_a_load_by_its_stiffness_and_is_stressed_most_where_it_is_thin():
    loads = [{"member": "AB", "at": 2, "fx": 100}]
    limits = [{"of": "stress", "max": 1e6}]
    tables = one_member(WEDGE | {"type": "bar"}, {"A": "pin", "B": "pin"}, loads, limits=limits)
    results = trussfe.solve(trussfe.load(tables)).to_dict()
    on_end = 100 * np.log(0.6 / 0.4) / np.log(0.6 / 0.2)
    assert results["cases"]["default"]["reactions"]["B"]["fx"] == pytest.approx(-on_end)
    assert abs(results["limits"][0]["value"]) == pytest.approx(on_end / 0.02)


def test_a_catalogue_section_starts_with_its_table_and_keeps_its_fillets():
    units = {"length": "m", "force": "kN"}
    members = trussfe.load(one_member({"section": "IPE 400", "h_end": 0.7}, units=units)).members
    found = sections_at(members, np.array([0]), np.array([[0.0], [0.5]]))
    table = find_section("IPE 400").properties
    assert [found.properties[name][0, 0] for name in ("A", "I", "Iw")] == [table[name] for name in ("A", "I", "Iw")]
    assert found.dimensions["h"][1, 0] == pytest.approx(0.55)
    assert found.properties["A"][1, 0] == pytest.approx(table["A"] + 0.15 * 0.0086, rel=1e-3)


def random_portal(seed, share=None):
    """In space, with a tapered rafter that is cut at this share of its length."""
    draw = random.Random(seed)
    shape = draw.choice([{"shape": "I", "tw": 0.01, "tf": 0.02}, {"shape": "box", "t": 0.01}])
    start = {"h": draw.uniform(0.2, 0.9), "b": draw.uniform(0.15, 0.3)}
    end = {"h": draw.uniform(0.2, 0.9), "b": draw.uniform(0.15, 0.3)}
    at_start = draw.choice([{}, {"krz_start": 2e4}, {"release_start": "rz"}, {"offset_start": [0.2, 0, 0]}])
    at_end = draw.choice([{}, {"kry_end": 1e3}, {"release_end": "pin"}])
    nodes = {"A": [0, 0, 0], "B": [0, 4, 0], "C": [6, 4, 0], "D": [6, 0, 0]}
    post = {"shape": "tube", "d": 0.2, "d_end": 0.3, "t": 0.01}
    members = {"AB": {"start": "A", "end": "B", **post}, "DC": {"start": "D", "end": "C", **post}}

    def part(first, last):
        return shape | first | {f"{name}_end": size for name, size in last.items()}

    if share is None:
        members["r1"] = {"start": "B", "end": "C", **part(start, end), **at_start, **at_end}
    else:
        arm = at_start.get("offset_start", [0])[0]
        nodes["M"] = [arm + share * (6 - arm), 4, 0]
        middle = {name: start[name] + share * (end[name] - start[name]) for name in start}
        members["r1"] = {"start": "B", "end": "M", **part(start, middle), **at_start}
        members["r2"] = {"start": "M", "end": "C", **part(middle, end), **at_end}
    loads = [
        {"self_weight": 1},
        {"member": "r*", "wy": -20, "wz": 1, "dT": 10, "dT_dy": 20},
        {"node": "B", "fx": 10, "fy": -300, "mx": 3},
    ]
    return {
        "type": "frame",
        "shear_deformation": draw.random() < 0.5,
        "gravity": 9.81,
        "defaults": {"E": E, "G": 8e7, "unit_weight": 77, "alpha": 1e-5},
        "nodes": nodes,
        "members": members,
        "supports": {"A": "fixed", "D": "fixed"},
        "loads": [{"case": "main", **load} for load in loads],
        "combinations": {"swayed": {"main": 1.2, "sway_x": 0.005}},
    }


def main_numbers(case):
    rafters = [extremes for name, extremes in case["extremes"].items() if name.startswith("r")]
    peaks = [max(extremes[name]["max"] for extremes in rafters) for name in ("stress", "Mz")]
    return [*peaks, *case["reactions"]["A"].values()]


@pytest.mark.parametrize(("seed", "analysis"), [(0, "linear"), (1, "linear"), (5, "linear"), (2, "second-order")])
def test_splitting_a_tapered_member_changes_no_result(seed, analysis):
    whole, split = (solved(random_portal(seed, share) | {"analysis": analysis}, "swayed") for share in (None, 0.37))
    assert_allclose(main_numbers(split), main_numbers(whole), rtol=1e-6)


def test_splitting_a_tapered_member_changes_no_mode():
    models = [trussfe.load(random_portal(3, share)) for share in (None, 0.61)]
    whole, split = (trussfe.modes(model, count=3).to_dict()["modes"] for model in models)
    assert [mode["frequency"] for mode in split] == pytest.approx([mode["frequency"] for mode in whole], rel=1e-6)


def test_a_moving_load_finds_the_greatest_stress_and_the_true_reaction():
    moving = [{"case": "van", "path": ["A", "B"], "axles": [50]}]
    found = envelope(one_member(WEDGE, loads=[], moving=moving))
    assert found["extremes"]["AB"]["stress"]["max"] == pytest.approx(37500, rel=1e-7)

    lane = [{"case": "van", "path": ["B", "A"], "lane": 20}]
    found = envelope(one_member(HAUNCH, {"A": "fixed", "B": "roller"}, [], moving=lane))
    gap, per_force = (integral(lambda x, n=n: (4 - x) ** n / haunch_inertia(x)) for n in (3, 2))
    assert found["reactions"]["B"]["fy"]["max"] == pytest.approx(10 * gap / per_force, rel=1e-8)


def test_sizing_keeps_the_end_and_takes_the_lightest_section_that_passes():
    common = {"units": {"length": "m", "force": "kN"}, "limits": [{"of": "stress", "max": 150e3}]}
    haunch = {"start": "B", "end": "A", "h_end": 0.6}
    loads = [*TIP_LOAD, {"self_weight": 1}]
    design = trussfe.size(
        trussfe.load(one_member(haunch, loads=loads, sizing=[{"member": "AB", "from": "IPE*"}], **common))
    )

    def passes(section):
        results = trussfe.solve(trussfe.load(one_member(haunch | {"section": section}, loads=loads, **common)))
        return results.limits[0].ok

    assert not passes("IPE 270")
    assert passes("IPE 300")
    assert design.chosen[0].section == "IPE 300"
    area = find_section("IPE 300").properties["A"] + 0.0071 * (0.6 - 0.3) / 2
    assert design.weight == pytest.approx(77 * 4 * area, rel=1e-3)
    assert design.chosen[0].weight == pytest.approx(design.weight)


@pytest.mark.parametrize(
    ("section", "problem"),
    [
        (WEDGE | {"h_end": 0}, "cannot taper to nothing"),
        (WEDGE | {"h_end": -0.2}, "cannot taper to nothing"),
        (HAUNCH | {"h_end": 0.02}, "at the member's end, the flange tf must be less than half of h"),
        ({"A": 0.01, "I": 1e-4, "h_end": 0.2}, "has h_end, but no shape"),
        (WEDGE | {"I": 1e-4}, "its I changes along it"),
        (WEDGE | {"EI": 1e4}, "its EI changes along it"),
        (WEDGE | {"d_end": 0.1}, "has no d; write b_end or h_end"),
        (HAUNCH | {"shape": "tee"}, "the shape tee cannot taper"),
        (WEDGE | {"foundation": 1000}, "elastic foundation"),
    ],
)
def test_a_taper_that_cannot_be_is_refused_at_its_line(section, problem, tmp_path):
    path = tmp_path / "model.yaml"
    path.write_text(yaml.safe_dump(one_member(section), sort_keys=False))
    with pytest.raises(trussfe.ModelError, match=rf"model.yaml:\d+: .*{problem}"):
        trussfe.load(path)


def test_a_taper_may_be_in_a_section_and_b_end_may_still_be_a_node():
    expected = solved(one_member(WEDGE))["displacements"]["B"]["uy"]
    members = "id,a_end,b_end,section\nAB,A,B,wedge\n"
    found = solved(one_member({}, sections={"wedge": WEDGE}) | {"members": members})
    assert found["displacements"]["B"]["uy"] == pytest.approx(expected)


def test_the_working_has_the_true_flexibilities_and_tables_of_formulas_are_refused(tmp_path):
    path = tmp_path / "model.yaml"
    path.write_text(yaml.safe_dump(one_member(HAUNCH, {"A": "fixed", "B": "roller"}, [{"member": "AB", "wy": -20}])))
    flexibility = integral(lambda x: (x / 4) ** 2 / (E * haunch_inertia(x)))
    (line,) = (line for line in run("explain", str(path)).stdout.splitlines() if "c_22 L/EI" in line)
    assert float(line.split()[-1]) == pytest.approx(flexibility, rel=1e-3)
    for method in "force", "slope-deflection", "moment-distribution":
        assert "tapered members" in run("explain", str(path), "--by", method).stderr
