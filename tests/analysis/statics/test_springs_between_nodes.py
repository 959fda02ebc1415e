"""Springs between nodes, against closed forms, semi-rigid ends, spring supports and equilibrium."""

import base64
import json
import math
from xml.etree import ElementTree

import numpy as np
import pytest
import yaml

import trussfe
from tests.support import assert_close, checked, default_case, run, solved

EI, KY, KRZ = 8000.0, 5000.0, 4000.0
TIP = -10 * (5**3 / (3 * EI) + 1 / KY + 2**2 / KRZ)


def spring(start, end, **stiffness):
    return {"start": start, "end": end, "type": "spring", **stiffness}


def cantilever(**stiffness):
    """It is 5 long, with a spring 2 from its tip."""
    stiffness = {"kx": 1e5, "ky": KY, "krz": KRZ} | stiffness
    return {
        "type": "frame",
        "defaults": {"EA": 2e6, "EI": EI},
        "nodes": {"A": [0, 0], "B": [3, 0], "C": [3, 0], "D": [5, 0]},
        "members": {"AB": ["A", "B"], "joint": spring("B", "C", **stiffness), "CD": ["C", "D"]},
        "supports": {"A": "fixed"},
        "loads": [{"node": "D", "fy": -10}],
    }


def deck(**stiffness):
    """A beam that is clamped at both ends, with a spring at mid-span."""
    return {
        "type": "beam",
        "defaults": {"EI": EI},
        "nodes": {"A": 0, "B": 4, "C": 4, "D": 8},
        "members": {"AB": ["A", "B"], "DC": ["D", "C"], "joint": spring("B", "C", **stiffness)},
        "supports": {"A": "fixed", "D": "fixed"},
    }


def test_a_spring_in_a_cantilever():
    results = solved(cantilever())
    case = results.to_dict()["cases"]["default"]
    assert case["displacements"]["D"]["uy"] == pytest.approx(TIP)
    expected = {"ux": 0, "uy": -10 / KY, "rz": -20 / KRZ, "fx": 0, "fy": -10, "mz": -20}
    assert case["springs"] == {"joint": pytest.approx(expected)}
    assert not results.warnings and not results.model.messages
    stability = checked(cantilever())
    assert (stability.verdict, stability.warnings) == ("determinate", [])


def test_a_model_without_springs_has_no_table_of_them():
    tables = cantilever() | {"members": {"AD": ["A", "D"]}}
    assert "springs" not in default_case(tables)


def test_an_exact_answer():
    tables = cantilever(ky="k", kx="rigid") | {"symbols": ["k"]}
    found = trussfe.solve(trussfe.load(tables), exact=True).to_dict()["cases"]["default"]["springs"]["joint"]
    assert (found["uy"], found["mz"]) == ("-10/k", "-20")


def test_a_direction_without_stiffness_is_a_mechanism():
    with pytest.raises(trussfe.MechanismError):
        solved(cantilever(krz=0))


@pytest.mark.parametrize("analysis", ["linear", "second-order"])
def test_rigid_translations_make_it_a_semi_rigid_end(analysis):
    sprung = cantilever(kx="rigid", ky="rigid") | {"analysis": analysis}
    sprung["loads"] = [{"node": "D", "fx": -200}, {"member": "AB CD", "wy": -1}]
    plain = sprung | {"members": {"AB": ["A", "B"], "CD": {"start": "B", "end": "D", "krz_start": KRZ}}}
    assert_close(solved(sprung).displacements[0, 3], solved(plain).displacements[0, 3], 1e-7)
    factors = [trussfe.buckle(trussfe.load(tables), count=1).factors["default"] for tables in (sprung, plain)]
    assert_close(*factors, 1e-7)


def test_a_mass_on_a_spring_needs_no_member():
    tables = deck(ky=KY)
    tables["members"]["DC"] = ["D", "B"]
    tables["nodes"]["C"] = {"x": 4, "mass": 2}
    in_series = 1 / (1 / KY + 8**3 / (192 * EI))
    found = trussfe.modes(trussfe.load(tables), count=1)
    assert found.frequencies[0] == pytest.approx(math.sqrt(in_series / 2) / (2 * math.pi))


@pytest.mark.parametrize("seed", range(4))
def test_moments_balance_when_the_nodes_are_apart(seed):
    random = np.random.default_rng(seed)
    points = random.uniform(-3, 3, (4, 3))
    load = random.uniform(-1, 1, 3)
    stiffness = dict(zip(["kx", "ky", "kz", "krx", "kry", "krz"], random.uniform(1e3, 1e4, 6).tolist(), strict=True))
    tables = cantilever(**stiffness) | {"nodes": dict(zip("ABCD", points.tolist(), strict=True))}
    tables["defaults"] |= {"EIy": EI, "GJ": EI}
    tables["loads"] = [{"node": "D", **dict(zip(["fx", "fy", "fz"], load.tolist(), strict=True))}]
    results = solved(tables)
    assert_close(results.reactions[0, 0], [*-load, *-np.cross(points[3] - points[0], load)])
    assert_close(results.springs[0, 0, 9:], np.cross(points[3] - points[1:3].mean(axis=0), load))
    assert "rigid arms" in results.model.notes[0]


@pytest.mark.parametrize(("stiffness", "warnings"), [({"kx": 5}, 0), ({"kx": 5, "ky": 5}, 1)])
def test_a_truss_cannot_carry_the_couple_of_a_sideways_spring(stiffness, warnings):
    tables = {
        "nodes": {"A": [0, 0], "B": [1, 0], "C": [2, 0]},
        "members": {"AB": {"start": "A", "end": "B", "k": 10}, "BC": spring("B", "C", **stiffness)},
        "supports": {"A": "pin", "B C": "uy"},
        "loads": [{"node": "C", "fx": 1}],
    }
    assert default_case(tables)["displacements"]["C"]["ux"] == pytest.approx(0.3)
    assert sum("couple" in warning for warning in trussfe.load(tables).warnings) == warnings


def test_a_chain_of_springs_alone():
    tables = {"nodes": {"A": 0, "B": 1, "C": 2}, "supports": {"A": "fixed"}, "loads": [{"node": "C", "fx": 1}]}
    tables["members"] = {"AB": spring("A", "B", kx=10), "CB": spring("C", "B", kx=5)}
    assert default_case(tables)["displacements"]["C"]["ux"] == pytest.approx(0.3)
    with pytest.raises(trussfe.ModelError, match="only springs"):
        trussfe.load(tables | {"type": "frame"})


def test_an_isolator_in_an_earthquake():
    """All of the mass takes the spectrum's acceleration, since it has one mode."""
    tables = {
        "type": "frame",
        "units": {"length": "m", "force": "kN"},
        "nodes": {"G": [0, 0], "A": [0, 0], "B": {"x": 0, "y": 3, "mass": 10}},
        "members": {
            "isolator": spring("G", "A", kx=1000, ky="rigid", krz="rigid"),
            "AB": {"start": "A", "end": "B", "type": "rigid"},
        },
        "supports": {"G": "fixed"},
        "seismic": [{"direction": "x", "spectrum": [[0, 0.2], [5, 0.2]]}],
    }
    found = solved(tables).to_dict()["envelope"]["springs"]["isolator"]
    shear = 10 * 0.2 * 9.80665
    assert [found[name]["max"] for name in ("fx", "ux", "mz")] == pytest.approx([shear, shear / 1000, 3 * shear])


def test_buckling_tells_of_a_long_spring_in_compression():
    tables = cantilever() | {"loads": [{"node": "D", "fx": -10}]}
    assert not trussfe.buckle(trussfe.load(tables)).warnings
    tables["nodes"]["C"] = [3.5, 0]
    assert "P-Delta effect over the length of spring joint" in trussfe.buckle(trussfe.load(tables)).warnings[0]


def test_second_order_tells_of_a_large_slip_under_load():
    loads = [{"node": "D", "fx": -200, "fy": -1}]
    for ky, warnings in (KY, 0), (50, 1):
        results = solved(cantilever(ky=ky) | {"loads": loads, "analysis": "second-order"})
        assert sum("sideways slip" in warning for warning in results.warnings) == warnings


def test_limits_on_a_spring():
    limits = [{"of": "mz", "member": "joint", "max": 40}, {"of": "uy", "member": "joint", "max": 1e-3}]
    moment, slip = solved(cantilever() | {"limits": limits}).to_dict()["limits"]
    assert (moment["spring"], moment["ratio"], moment["ok"]) == ("joint", pytest.approx(0.5), True)
    assert (slip["ratio"], slip["ok"]) == (pytest.approx(2), False)


def test_a_span_goes_on_through_a_spring():
    (limit,) = solved(cantilever() | {"limits": [{"of": "deflection", "max": "L/50"}]}).to_dict()["limits"]
    assert (limit["span"], limit["value"]) == (["A", "D"], pytest.approx(-TIP))


def test_a_beam_on_bearings_is_a_simple_span():
    tables = deck() | {"nodes": {"A": 0, "B": 0, "C": 8, "D": 8}, "loads": [{"member": "BC", "wy": -1}]}
    tables["members"] = {"BC": ["B", "C"], "left": spring("A", "B", ky=KY), "right": spring("D", "C", ky=KY)}
    (limit,) = solved(tables | {"limits": [{"of": "deflection", "max": "L/50"}]}).to_dict()["limits"]
    assert (limit["max"], limit["value"]) == pytest.approx((8 / 50, 5 * 8**4 / (384 * EI)))


def test_a_wheel_crosses_a_spring():
    """On either tip it puts the same share through the spring, but with the other sign."""
    tables = deck(ky=KY) | {"moving": [{"path": ["A", "B", "C", "D"], "axles": [10]}]}
    flexibility = 4**3 / (3 * EI)
    shear = 10 * flexibility / (2 * flexibility + 1 / KY)
    found = solved(tables).to_dict()["envelope"]["springs"]["joint"]
    assert [found["fy"]["min"], found["fy"]["max"], found["uy"]["max"]] == pytest.approx([-shear, shear, shear / KY])
    line = trussfe.influence(trussfe.load(tables), "A,B,C,D", of="joint.fy")
    assert [line.values.min(), line.values.max()] == pytest.approx([-shear / 10, shear / 10])


@pytest.mark.parametrize(
    ("changes", "problem"),
    [
        ({"ky": -1}, "cannot be negative"),
        ({"kz": 1}, "has no uz"),
        ({"kx": 0, "ky": 0, "krz": 0}, "no stiffness"),
        ({"E": 5}, "a spring has no E"),
        ({"k": 5}, "write kx, ky or kz"),
        ({"type": "beam", "end": "D"}, "add 'type: spring'"),
        ({"end": "B"}, "one node at both ends"),
        ({"end": "Q"}, "no node 'Q'"),
    ],
)
def test_a_bad_spring_is_refused_at_its_line(tmp_path, changes, problem):
    tables = cantilever()
    tables["members"]["joint"] |= changes
    (tmp_path / "model.yaml").write_text(yaml.safe_dump(tables))
    with pytest.raises(trussfe.ModelError, match=rf"model.yaml:\d+: .*{problem}"):
        trussfe.load(tmp_path / "model.yaml")


@pytest.mark.parametrize(
    ("table", "problem"),
    [
        ({"loads": [{"member": "joint", "wy": 1}]}, "'joint' is a spring"),
        ({"limits": [{"of": "Mz", "member": "joint", "max": 1}]}, "a spring has no Mz"),
    ],
)
def test_what_a_spring_does_not_have(table, problem):
    with pytest.raises(trussfe.ModelError, match=problem):
        trussfe.load(cantilever() | table)


@pytest.mark.parametrize("ending", ["csv", "yaml"])
def test_a_converted_model_keeps_its_springs(tmp_path, ending):
    (tmp_path / "model.json").write_text(json.dumps(cantilever(kx="rigid")))
    assert run("convert", tmp_path / "model.json", "-o", tmp_path / f"copy.{ending}").exit_code == 0
    assert trussfe.solve(trussfe.load(tmp_path / f"copy.{ending}")).displacements[0, 3, 1] == pytest.approx(TIP)


@pytest.mark.parametrize("options", [[], ["--full"], ["--by", "virtual-work", "--of", "D.uy"]])
def test_the_working_shows_the_spring(tmp_path, options):
    (tmp_path / "model.json").write_text(json.dumps(cantilever(kx="rigid")))
    done = run("explain", tmp_path / "model.json", *options)
    assert done.exit_code == 0, done.output
    assert "krz(joint)" in done.stdout


def test_a_vtu_file_has_the_spring_and_its_forces(tmp_path):
    (tmp_path / "model.json").write_text(json.dumps(cantilever()))
    assert run("solve", tmp_path / "model.json", "--format", "vtu", "-o", tmp_path / "model.vtu").exit_code == 0
    arrays = ElementTree.parse(tmp_path / "model.vtu").iter("DataArray")
    data = {array.get("Name"): base64.b64decode(array.text)[8:] for array in arrays}
    assert np.frombuffer(data["connectivity"], "<i8").tolist() == [0, 1, 2, 3, 1, 2]
    assert_close(np.frombuffer(data["spring force"])[6:], [0, -10, 0])
    assert_close(np.frombuffer(data["spring moment"])[6:], [0, 0, -20])
