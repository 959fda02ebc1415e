"""Slips that would give a wrong number or a check that cannot fail, and sound models that look like them."""

import numpy as np
import pytest

import trussfe

AB = {"start": "A", "end": "B"}


def cantilever(**changes):
    return {
        "type": "frame",
        "units": {"length": "m", "force": "kN"},
        "defaults": {"material": "S355", "section": "IPE 300"},
        "nodes": {"A": [0, 0], "B": [4, 0]},
        "members": {"AB": AB},
        "supports": {"A": "fixed"},
        "loads": [{"node": "B", "fy": -10}],
    } | changes


def with_mass(mass):
    return {"nodes": {"A": [0, 0], "B": {"x": 4, "y": 0, "mass": mass}}}


def as_mass(load):
    return {"loads": [{"case": "G", **load}], "masses": {"G": 1}}


@pytest.mark.parametrize(
    "changes",
    [
        {"members": {"AB": AB | {"I": "604 cm^4"}}},
        {"members": {"AB": AB | {"section": "IPE 300", "I": "604 cm^4"}}},
        {"defaults": {"E": 2e8, "shape": "rectangle", "b": 0.1, "h": 0.2, "I": 0.2 * 0.1**3 / 12}},
        {"members": {"AB": AB | {"I": 6e-6}}, "defaults": {"E": 2e8, "A": 5e-3, "I": 8e-5, "Wel_z": 5e-4}},
    ],
)
def test_a_modulus_does_not_go_with_another_inertia(changes):
    model = trussfe.load(cantilever(**changes))
    assert np.isnan(model.members.Wz).all()
    assert sum("Wel_z is unknown" in note for note in model.notes) == 1


@pytest.mark.parametrize(
    ("own", "modulus"), [({"I": "8360 cm^4"}, 557e-6), ({"I": "604 cm^4", "Wel_z": "80.5 cm^3"}, 80.5e-6)]
)
def test_a_modulus_stays_beside_its_own_inertia(own, modulus):
    model = trussfe.load(cantilever(members={"AB": AB | own}))
    assert model.members.Wz[0] == pytest.approx(modulus, rel=1e-3)
    assert not model.notes


@pytest.mark.parametrize("of", ["deflection", "drift", "u", "euler_ratio", "frequency", "critical_factor"])
@pytest.mark.parametrize("least", [-0.02, 0])
def test_a_min_that_cannot_be_broken_is_refused(of, least):
    with pytest.raises(trussfe.ModelError, match=f"{of} is never negative"):
        trussfe.load(cantilever(limits=[{"of": of, "min": least}]))


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"limits": [{"of": "deflection", "max": 20}]}, "read as 20 m"),
        ({"limits": [{"of": "uy", "min": -20}]}, "read as -20 m"),
        ({"limits": [{"of": "stress", "max": 235e6}]}, "more than any material"),
        ({"combinations": {"U": {"default": 1, "sway_x": -200}}}, "'sway_x: -1/200'"),
        ({"loads": [{"self_weight": 9.81}]}, "'self_weight: 1'"),
        (with_mass(800), "read as 800 t"),
        ({"members": {"AB": AB | {"h_end": 600}}}, "'h_end: 600 mm'"),
        ({"members": {"AB": AB | {"offset_start": [0, 300], "offset_end": [0, "300 mm"]}}}, "an arm of length 300,"),
        (as_mass({"member": "AB", "wy": 10}), "adds no mass"),
        (as_mass({"node": "B", "fx": -10}), "adds no mass"),
        ({"members": {"AB": AB | {"section": "IPE 300", "A": "rigid"}}}, "'EA: rigid'"),
        ({"defaults": {"material": "S355", "shape": "rectangle", "b": 100, "h": 200}}, "<defaults>:2: A is read as"),
    ],
)
def test_a_slip_gets_one_warning(changes, words):
    (warning,) = trussfe.load(cantilever(**changes)).warnings
    assert words in warning


@pytest.mark.parametrize(
    "changes",
    [
        {"limits": [{"of": "deflection", "max": "2 m"}, {"of": "u", "max": 0.02}, {"of": "stress", "max": 235e3}]},
        {"limits": [{"of": "deflection", "min": "-L/250", "max": "L/250"}, {"of": "u", "min": 0, "max": 0.1}]},
        {"combinations": {"U": {"default": 1.35, "sway_x": 0.3}}},
        {"loads": [{"self_weight": 9.81}], "members": {"AB": AB | {"unit_weight": 7.85}}},
        with_mass(50),
        with_mass("800 t"),
        with_mass(800) | {"units": {"length": "m", "force": "N"}},
        as_mass({"self_weight": 1}),
        as_mass({"member": "AB", "fy": -1, "at": 1}),
        as_mass({"member": "AB", "wy": 10, "axes": "local"}) | {"members": {"AB": ["B", "A"]}},
        {"loads": [{"member": "HE 200 B", "wy": -1}], "defaults": {"material": "S355", "section": "HEB 200"}},
        {"nodes": {"A": [0, 0, 0], "B": [0, 0, 5], "K": [0, 3, 0]}, "members": {"AB": AB | {"toward": "K"}}},
    ],
)
def test_a_sound_model_gets_none(changes):
    assert not trussfe.load(cantilever(**changes)).warnings


def test_a_diaphragms_loose_node_takes_a_horizontal_load_with_or_without_a_link():
    model = cantilever(
        nodes={"A": [0, 0, 0], "B": [0, 0, 3], "C": [4, 0, 0], "D": [4, 0, 3], "M": [2, 1, 3]},
        members={"AB": AB, "CD": ["C", "D"]},
        supports={"z=0": "fixed"},
        diaphragms={"roof": "z=3"},
        loads=[{"node": "M", "fx": 10}],
    )
    assert trussfe.solve(trussfe.load(model)).reactions[0, :, 0].sum() == pytest.approx(-10)
    model["members"]["link"] = {"start": "M", "end": "B", "type": "rigid"}
    assert trussfe.solve(trussfe.load(model)).reactions[0, :, 0].sum() == pytest.approx(-10)


@pytest.mark.parametrize(
    ("header", "cell"), [("Wel_z", "0"), ("Wel_y", "-1"), ("Wel_z", "n/a"), ("Wel y [cm3]", "80"), ("t,T", "6,9")]
)
def test_a_catalogues_other_columns_do_not_stop_a_solve(header, cell):
    model = cantilever(units={}, defaults={"E": 2e8, "section": "s"}, sections=f"id,A,I,{header}\ns,1,1e-4,{cell}\n")
    results = trussfe.solve(trussfe.load(model))
    assert results.displacements[0, 1, 1] == pytest.approx(-10 * 4**3 / (3 * 2e4))


def test_a_shape_beside_a_section_in_a_table_is_a_label():
    members = "id,start,end,section,shape,b,h\nAB,A,B,s,rectangle,0.1,0.1\n"
    model = trussfe.load(cantilever(defaults={"E": 2e8}, members=members, sections={"s": {"A": 0.01, "I": 1e-4}}))
    assert model.members.EIz[0] == pytest.approx(2e4)


def test_shapes_that_oust_the_default_area_may_be_labels():
    model = cantilever(defaults={"E": 2e8, "A": 0.02, "I": 1e-4})
    members = "id,start,end,shape,b,h\nAB,A,B,rectangle,0.1,0.1\n"
    (warning,) = trussfe.load(model | {"members": members}).warnings
    assert "_shape" in warning
    relabelled = trussfe.load(model | {"members": members.replace("shape", "_shape")})
    assert relabelled.members.EIz[0] == pytest.approx(2e4)
