"""Critical factors of plane models against a fine mesh, and against published examples."""

from dataclasses import replace

import numpy as np
import pytest

import trussfe
from tests.studies.design.girders import found_factor, model_of, prismatic
from tests.studies.design.thin_walled import SLOPE, WARPING, E, G, Girder, critical_factor, of_plates
from trussfe.catalogue.shapes import SHAPES

pytestmark = pytest.mark.usefixtures("no_buckling_guard")

SIZES = {"b": 0.15, "h": 0.3, "tw": 0.008, "tf": 0.012}
SECTION = of_plates("I", **SIZES)
COLUMNS = prismatic("I", SIZES, SECTION)
SIMPLE = Girder(6, lambda x: SECTION, {0: "pin", 6: "roller"})
EVEN = [(0, 6, 2.0)]
UPLIFT = [(0, 6, -2.0)]
BUILT_IN = {"supports": {0: "fixed"}, "clamps": [(0, SLOPE), (0, WARPING)]}
THREE_SUPPORTS = {0: "pin", 3: "pin", 6: "pin"}
GIRDERS = {
    "point on top": {"points": [(3, 5.0)]},
    "point below": {"points": [(1.5, 5.0)], "load_height": "bottom"},
    "part loaded": {"spread": [(1, 2.5, 3.0)], "load_height": "centre"},
    "uplift with purlins": {"spread": UPLIFT, "braces": [(2, "top"), (4, "top")]},
    "uplift with a deck": {"spread": UPLIFT, "held_along": [(0, 6, "top")]},
    "deck on a part": {"spread": EVEN, "held_along": [(0, 1.5, "top")]},
    "hogging under a deck": {"supports": {0: "fixed", 6: "pin"}, "spread": EVEN, "held_along": [(0, 6, "top")]},
    "cantilever": {**BUILT_IN, "points": [(6, 1.0)]},
    "cantilever with a braced tip": {**BUILT_IN, "spread": EVEN, "braces": [(6, "top")]},
    "overhang": {"supports": {0: "pin", 4.5: "pin"}, "points": [(6, 3.0)], "spread": EVEN},
    "hinge": {"supports": {0: "fixed", 6: "pin"}, "hinges": [1.5], "points": [(0.5, 5.0)]},
    "unheld support": {"supports": THREE_SUPPORTS, "unheld": [3], "spread": EVEN},
    "unheld at its axis": {"supports": THREE_SUPPORTS, "unheld": [3], "spread": EVEN, "load_height": "centre"},
}


def designed(model, member="M0", code="EN 1993-1-1"):
    return trussfe.design(trussfe.load({**model, "steel_code": code})).to_dict()["members"][member]["checks"]


@pytest.mark.parametrize("name", GIRDERS)
def test_a_girder_however_it_is_drawn(name):
    girder = replace(SIMPLE, **GIRDERS[name])
    expected = pytest.approx(critical_factor(girder), rel=0.01)
    assert found_factor(model_of(girder, COLUMNS, joints=[1.5])) == expected
    girder.supports = {x: "pin" if kind == "roller" else kind for x, kind in girder.supports.items()}
    assert found_factor(model_of(girder, COLUMNS, joints=[1.5, 3], backwards=[0, 2], degrees=30)) == expected


def test_the_top_flange_of_an_upright_member_is_on_the_side_of_its_y():
    girder = replace(SIMPLE, supports={0: "pin", 6: "pin"}, spread=UPLIFT, braces=[(3, "top")])
    assert found_factor(model_of(girder, COLUMNS, degrees=90)) == pytest.approx(critical_factor(girder), rel=0.01)


@pytest.mark.parametrize("seed", range(8))
def test_random_loads_and_braces(seed):
    random = np.random.default_rng(seed)
    places = (random.permutation(np.arange(1, 24)) / 4).tolist()
    girder = replace(
        SIMPLE,
        points=[(x, random.uniform(-5, 5)) for x in places[:2]],
        spread=[(*sorted(places[2:4]), random.uniform(-3, 3))],
        braces=[(x, str(random.choice(["top", "bottom", "both"]))) for x in places[4 : 4 + seed % 4]],
        load_height=str(random.choice(["top", "centre", "bottom"])),
    )
    model = model_of(girder, COLUMNS, joints=[places[0], places[9]], backwards=[seed % 3])
    assert found_factor(model) == pytest.approx(critical_factor(girder), rel=0.01)


def test_the_spans_of_a_continuous_beam_do_not_help_each_other():
    girder = replace(SIMPLE, supports=THREE_SUPPORTS, spread=[(0, 3, 4.0), (3, 6, 1.0)])
    expected = min(critical_factor(girder, span) for span in [(0, 3), (3, 6)])
    assert found_factor(model_of(girder, COLUMNS)) == pytest.approx(expected, rel=0.01)
    assert expected < critical_factor(girder)


@pytest.mark.parametrize(("ratio", "tabulated"), [(1, 1.0), (0.5, 1.31), (0, 1.77), (-0.5, 2.33), (-1, 2.55)])
def test_c1_for_end_moments(ratio, tabulated):
    """The table is for a section that does not warp."""
    model = model_of(replace(SIMPLE, end_moments=(1, ratio)), prismatic("I", SIZES, SECTION, Iw=1e-14))
    under_even_moment = np.pi / 6 * np.sqrt(E * SECTION.minor * G * SECTION.torsion)
    assert found_factor(model) == pytest.approx(tabulated * under_even_moment, rel=0.01)


@pytest.mark.parametrize("is_upside_down", [False, True])
@pytest.mark.parametrize("kind", ["tee", "double_angle"])
@pytest.mark.parametrize("name", ["point on top", "uplift with purlins", "unheld support"])
def test_a_stem_either_way_up(name, kind, is_upside_down):
    section = of_plates("tee", b=0.16, h=0.15, tw=0.024, tf=0.012, is_upside_down=is_upside_down)
    sizes = {"b": 0.16, "h": 0.15, "tw": 0.024, "tf": 0.012} if kind == "tee" else {"b": 0.08, "h": 0.15, "t": 0.012}
    girder = replace(SIMPLE, section=lambda x: section, **GIRDERS[name])
    model = model_of(girder, prismatic(kind, sizes, section, roll=180 * is_upside_down), backwards=[0])
    assert found_factor(model) == pytest.approx(critical_factor(girder), rel=0.015)


@pytest.mark.parametrize(
    ("name", "haunch"),
    [("point on top", 1.5), ("point on top", 6), ("cantilever", 1.5), ("cantilever", 6), ("hogging under a deck", 6)],
)
def test_a_haunch_or_a_taper(name, haunch):
    def depth(x):
        return float(np.interp(x, [0, haunch], [0.6, 0.3]))

    def section(x):
        """Its torsion constant, with the flanges' ends and the junctions, is the catalogue's."""
        sizes = {**SIZES, "h": depth(x)}
        return of_plates("I", **sizes)._replace(torsion=SHAPES["I"](sizes).elastic_properties()["J"])

    def columns(start, end):
        return {"shape": "I", **SIZES, "h": depth(start), "h_end": depth(end)}

    girder = replace(SIMPLE, section=section, **GIRDERS[name])
    found = found_factor(model_of(girder, columns, joints=[haunch], backwards=[0]))
    assert found == pytest.approx(critical_factor(girder), rel=0.02)


@pytest.mark.parametrize("braces", [{"braces": [(2, "top"), (4, "top")]}, {"held_along": [(0, 6, "bottom")]}])
def test_a_strut_with_one_braced_flange_twists_about_it(braces):
    girder = replace(SIMPLE, compression=100.0, **braces)
    slenderness = np.sqrt(SECTION.area * 355e3 / (100 * critical_factor(girder)))
    phi = (1 + 0.49 * (slenderness - 0.2) + slenderness**2) / 2  # curve c, of a welded section
    expected = SECTION.area * 355e3 / (phi + np.sqrt(phi**2 - slenderness**2))
    assert designed(model_of(girder, COLUMNS))["compression"]["resistance"] == pytest.approx(expected, rel=0.03)


@pytest.mark.parametrize(
    "layout",
    [
        {},
        {"braces": [(2, "both"), (4, "both")]},
        {"braces": [(x, "both") for x in (0.5, 1.5, 2.5, 3.5, 4.5, 5.5)]},
        {"braces": [(2, "bottom"), (4, "bottom")]},
        {"supports": {0: "fixed", 6: "fixed"}},
        {"supports": {0: "fixed", 6: "pin"}, "held_along": [(0, 6, "top")]},
        BUILT_IN,
    ],
)
def test_the_envelope_of_an_axle_is_no_stronger_than_its_worst_place(layout):
    girder = replace(SIMPLE, **layout)
    model = {**model_of(girder, COLUMNS), "moving": [{"case": "axle", "path": "N0 N48", "axles": [5]}]}
    del model["loads"]
    worst = min(critical_factor(replace(girder, points=[(x, 5.0)])) for x in (1.5, 2.25, 3, 6))
    assert 0.4 * worst < found_factor(model) <= worst


def rolled(section, length, loads):
    return {
        "type": "frame",
        "units": {"length": "m", "force": "kN"},
        "nodes": {"A": [0, 0, 0], "B": [length, 0, 0]},
        "members": {"M0": {"start": "A", "end": "B", "section": section, "material": "S275"}},
        "supports": {"A": ["ux", "uy", "uz", "rx"], "B": ["uy", "uz", "rx"]},
        "loads": loads,
    }


def test_the_critical_moment_of_p364_3():
    """The book's 355.7 is that of an even moment, times its C1 of 2.65."""
    checks = designed(rolled("UB 457x191x67", 9, [{"node": "A", "my": 10}, {"node": "B", "my": -10}]))
    assert 2.65 * checks["bending_major"]["Mcr"] == pytest.approx(355.7, rel=0.01)


def test_the_column_of_p364_11():
    model = rolled("UC 203x203x46", 5, [{"node": "B", "fx": -590, "my": 30, "mz": 1}])
    checks = designed(model, code={"name": "EN 1993-1-1", "lateral_torsional": "rolled"})
    assert checks["combined"]["utilisation"] == pytest.approx(0.96, abs=0.01)


def aisc_strength(girder, **sizes):
    model = model_of(girder, lambda start, end: {**COLUMNS(start, end), **sizes})
    design = trussfe.design(trussfe.load({**model, "steel_code": "AISC 360 LRFD"}))
    assert not any(member.not_checked for member in design.members.values())
    return max((member.checks["bending_major"] for member in design.members.values()), key=lambda c: c.utilisation)


def test_to_aisc_a_built_in_cantilever_has_a_cb_of_one():
    cantilever = aisc_strength(replace(SIMPLE, **GIRDERS["cantilever"]))
    euler_load = np.pi**2 * E * SECTION.minor / 6**2
    under_even_moment = np.sqrt(euler_load * (G * SECTION.torsion + np.pi**2 * E * SECTION.warping / 6**2))
    assert (cantilever.clause, cantilever.resistance) == ("F2", pytest.approx(0.9 * under_even_moment, rel=0.01))


def test_to_aisc_an_overhang_or_a_taper_has_its_own_elastic_strength():
    overhang = replace(SIMPLE, length=12, supports={0: "pin", 8: "pin"}, points=[(12, 3.0)])
    assert 1 / aisc_strength(overhang).utilisation == pytest.approx(0.9 * critical_factor(overhang), rel=0.01)
    beam = replace(SIMPLE, spread=EVEN)
    tapered = aisc_strength(beam, h_end=0.301, J=None, Iw=None)
    assert 1 / tapered.utilisation == pytest.approx(0.9 * critical_factor(beam), rel=0.03)
    assert tapered.at == pytest.approx(3, abs=0.1)


def test_a_rigid_end_zone_is_no_change_of_section():
    model = model_of(replace(SIMPLE, spread=EVEN, compression=10), COLUMNS, joints=[0.125])
    model["members"]["M0"] = {"start": "N0", "end": "N1", "EA": "rigid", "EI": "rigid"}
    design = trussfe.design(trussfe.load({**model, "steel_code": "EN 1993-1-1"}))
    checks = design.to_dict()["members"]["M1"]["checks"]
    assert design.ok and checks["combined"]["clause"] == "6.3.3"
    assert checks["bending_major"]["Mcr"] == pytest.approx(9 * critical_factor(replace(SIMPLE, spread=EVEN)), rel=0.03)
