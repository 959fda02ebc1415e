"""Sections, materials, joints and what is said of unlikely values."""

import numpy as np
import pytest

from tests.reading.building.test_rules import member, supported
from tests.reading.common import FRAME, SPACE, TRUSS, refusal
from trussfe import ModelError, load
from trussfe.elements.geometry import Geometry

UNITS = {"units": {"length": "m", "force": "kN"}}
STEEL = {"E": 2e8, "A": 0.005, "I": 8e-5}
RECTANGLE = {"shape": "rectangle", "b": 2, "h": 3}
INF = np.inf


@pytest.mark.parametrize(
    "tables",
    [
        member(**RECTANGLE),
        member(defaults={"E": 10} | RECTANGLE),
        member(section="s") | {"sections": {"s": RECTANGLE}},
        FRAME | {"sections": {"s": RECTANGLE | {"member": "A*"}}},
    ],
)
def test_shape_gives_the_properties_wherever_it_is_written(tables):
    members = load(tables).members
    assert [getattr(members, name)[0] for name in ("EA", "EIz", "EIy", "Wz", "Wy", "GAy")] == [60, 45, 20, 3, 2, INF]


def test_typed_property_wins_over_the_shape():
    assert load(member(**RECTANGLE, I=1)).members.EIz[0] == 10
    members = load(member(**RECTANGLE, EI=7, EA="rigid")).members
    assert (members.EIz[0], members.EA[0], members.A[0]) == (7, INF, 6)


@pytest.mark.parametrize(
    "own", [{"A": 2, **RECTANGLE}, {"A": 2, "shape": "UB", "h": "deep"}, {"shape": "angle"}, {"d": "12 mm"}]
)
def test_labels_stay_labels(own):
    model = load(member(**own))
    assert (model.members.EA[0], model.members.EIz[0]) == (20, 30) and np.isnan(model.members.Wz[0])
    assert "only a label" in model.notes[0]


def test_catalogue_in_the_models_units():
    tables = member(defaults={"material": "s 355", "section": "CHS 100x10"}, section="ipe300")
    model = load(tables | {"units": {"length": "cm", "force": "kN"}})
    members = model.members
    assert pytest.approx([53.8, 9 * np.pi], rel=1e-3) == members.A and members.Iz[0] == pytest.approx(8356, rel=1e-3)
    assert [members.E[0], members.unit_weight[0], model.gravity] == pytest.approx([21000, 78.5e-6, 980.665])
    assert (members.section_names, members.is_round.tolist()) == (["IPE 300", "CHS 100x10"], [False, True])
    assert members.sections[0].properties["Wel_z"] == pytest.approx(557, rel=1e-3) and members.material_names == [
        "S355"
    ]


def test_own_row_wins_over_the_catalogue():
    assert load(member(section="IPE 300") | {"sections": {"IPE 300": {"A": 7}}}).members.A[0] == 7


def test_section_is_given_to_a_group():
    tables = member(defaults={"material": "S235", "section": "IPE 200"}, group="posts") | UNITS
    members = load(tables | {"sections": {"IPE 300": {"member": "posts"}}}).members
    assert pytest.approx([53.8e-4, 28.5e-4], rel=1e-3) == members.A
    remark = member(defaults={"E": 1}, section="s") | {"sections": {"s": {"A": 3, "member": "top chords"}}}
    remark["members"]["BC"] = {"start": "B", "end": "C", "section": "s"}
    assert load(remark).members.A.tolist() == [3, 3]


def test_default_section_leaves_room_for_rigid_and_lends_no_modulus_to_another():
    model = load(member(defaults={"material": "S235", "section": "IPE 200", "EA": "rigid"}, I=1e-4) | UNITS)
    assert model.members.EA.tolist() == [INF, INF] and not model.warnings
    assert np.isnan(model.members.Wz).tolist() == [True, False]


def test_shear_areas():
    defaults = {"E": 10, "G": 4} | RECTANGLE
    assert load(member(defaults=defaults, Asy=2, Asz=1)).members.GAy.tolist() == [8, INF]
    members = load(member(SPACE, defaults, Asz="rigid") | {"shear_deformation": True}).members
    assert (members.GAy.tolist(), members.GAz.tolist()) == ([20, 20], [INF, 20])
    assert "no shear area for members AB and BC" in load(FRAME | {"shear_deformation": "yes"}).warnings[0]


@pytest.mark.parametrize(
    "own, rigid",
    [
        ({"type": "rigid"}, "EA EIy EIz GJ"),
        ({"EI": "rigid"}, "EIy EIz"),
        ({"EI": "rigid", **RECTANGLE}, "EIy EIz"),
        ({"EI": "rigid", "Iy": 1}, "EIz"),
        ({"EIy": "rigid"}, "EIy"),
    ],
)
def test_what_is_rigid(own, rigid):
    model = load(member(SPACE, {"E": 1, "G": 1, "A": 1, "I": 2, "Iy": 1, "J": 1}, **own))
    assert [name for name in ("EA", "EIy", "EIz", "GJ") if getattr(model.members, name)[0] == INF] == rigid.split()
    assert not model.warnings


def test_rigid_link_needs_no_properties_even_under_self_weight():
    tables = member(defaults={"unit_weight": 3}, A=2) | {"loads": [{"self_weight": 1}]}
    tables["members"]["BC"] = {"start": "B", "end": "C", "type": "rigid"}
    assert load(tables).members.weight.tolist() == [6, 0]


@pytest.mark.parametrize(
    "defaults, own, released, spring",
    [
        ({}, {"krz_end": "10/L"}, False, 2),
        ({"krz_end": "10/L"}, {}, False, 2),
        ({"krz_end": 7}, {"krz_end": 0}, True, INF),
        ({"krz_end": 7}, {"krz_end": "rigid"}, False, INF),
        ({"krz_end": 7}, {"release_end": "pin"}, True, INF),
        ({"release_end": "pin"}, {"krz_end": 7}, False, 7),
        ({"krz_end": 0}, {"type": "bar"}, False, INF),
    ],
)
def test_semi_rigid_end(defaults, own, released, spring):
    members = load(member(defaults=defaults, **own)).members
    assert (members.releases[0, 1, 5], members.end_springs[0, 1, 1]) == (released, spring)


@pytest.mark.parametrize("toward, y", [("C", [0, 1, 0]), ("-y", [0, -1, 0]), ("x", [0.8, 0, -0.6])])
def test_toward(toward, y):
    axes = Geometry(load(member(SPACE, {"roll": 30}, toward=toward))).beam_axes[0]
    assert axes == pytest.approx(np.array([[0.6, 0, 0.8], y, np.cross([0.6, 0, 0.8], y)]))


def test_one_sided_bars_and_supports_and_masses():
    tables = supported(member(defaults={"only": "tension"}, type="bar"), {"ky": 5, "only": "compression"}, {"fix": "x"})
    tables["nodes"] = tables["nodes"] | {"C": {"x": 7, "y": 4, "mass": "1500 kg"}}
    tables["loads"] = [{"case": case, "node": "C", "fy": -1} for case in ("dead", "Live")]
    model = load(tables | UNITS | {"masses": {"Live": 0.3}, "analysis": "second-order", "gravity": 10})
    assert (model.members.only.tolist(), model.supports.pushes_only.tolist()) == ([1, 0], [True])
    assert (model.nodes.mass.tolist(), model.loads.mass_factors.tolist()) == ([0, 0, 1.5], [0, 0.3])
    assert model.second_order and model.gravity == 10 and np.isnan(load(FRAME).gravity)


@pytest.mark.parametrize(
    "tables, words",
    [
        (member(section="IPE 300"), "must state its units"),
        (member(section="IPE 301") | UNITS, "did you mean 'IPE 300'"),
        (member(material="S356") | UNITS, "S355"),
        (member(shape="rectangel", b=1, h=1), "did you mean 'rectangle'"),
        (member(shape="tube", d=1), "add t"),
        (member(shape="circle", d="wide"), "neither a number"),
        (member(defaults=RECTANGLE, h=5), "must be in one row"),
        (member(section="s") | {"sections": {"s": {"b": 1, "h": 1}}}, "no shape"),
        (FRAME | {"sections": {name: {"A": 1, "member": "AB"} for name in "st"}}, "take it out of one"),
        (member(Asy=1), "needs G"),
        (member(krz_end=-1), "negative"),
        (member(kry_end=1), "use krz_end"),
        (member(krz_end=1, release_end="pin"), "would do nothing"),
        (member(krz_end=1, type="bar"), "pinned already"),
        (member(krz_end=0, release_start="uy rz"), "set it free"),
        (member(toward="x"), "no meaning"),
        (member(SPACE, toward="B"), "lies along member 'AB'"),
        (member(SPACE, toward="y", roll=5), "keep one"),
        (member(SPACE, toward="Q"), "no node 'Q'"),
        (member(only="tension"), "bending member"),
        (member(defaults={"only": "tension"}), "bending member"),
        (member(type="bar", only="tensoin"), "did you mean 'tension'"),
        (supported(FRAME, {"fix": "pin", "only": "tension"}), "not tension"),
        (supported(FRAME, {"fix": "ux", "only": "compression"}), "leaves free"),
        (supported(FRAME, {"fix": "uy", "only": "compression"}, {"ky": 1}), "also pulls"),
        (FRAME | {"analysis": "nonlinear"}, "analysis cannot be"),
        (FRAME | {"gravity": -9.81}, "must be positive"),
        (FRAME | {"masses": {"dead": 1}}, "no load case 'dead'"),
        (FRAME | {"masses": {"default": -1}}, "negative"),
        (TRUSS | {"defaults": {"krz_end": 0}}, "states no type"),
    ],
)
def test_one_mistake_gives_one_message(tables, words):
    message = refusal(tables)
    assert words in message and "\n" not in message


@pytest.mark.parametrize(
    "slip, words",
    [
        ({"E": 2e11}, "write 'E: 200000000000 Pa'"),
        ({"E": 210}, "write 'E: 210 GPa'"),
        ({"E": 210000}, "write 'E: 210000 MPa'"),
        ({"E": "200000 GPa"}, "stiffer than any material"),
        ({"E": "210 MPa"}, "softer than timber"),
        ({"G": 81000}, "write 'G: 81000 MPa'"),
        ({"unit_weight": 7850}, "write 'unit_weight: 7850 kgf/m^3'"),
        ({"unit_weight": 7.85e-5}, "N/mm^3"),
        ({"alpha": 12}, "12e-6"),
        ({"A": 5380}, "write 'A: 5380 mm^2'"),
        ({"A": 53.8}, "write 'A: 53.8 cm^2'"),
        ({"I": 8356}, "write 'I: 8356 cm^4'"),
        ({"I": "8e-5 mm^4"}, "too small"),
        ({"J": 20}, "write 'J: 20 cm^4'"),
        ({"Wel_z": 557}, "write 'Wel_z: 557 cm^3'"),
        ({"G": 8e7, "Asy": 2000}, "write 'Asy: 2000 mm^2'"),
    ],
)
def test_value_in_the_wrong_unit_gets_one_warning(slip, words):
    (warning,) = load(FRAME | UNITS | {"defaults": STEEL | slip}).warnings
    assert words in warning
    if not isinstance(next(iter(slip.values())), str):
        assert not load(FRAME | {"defaults": STEEL | slip}).warnings


def test_warning_names_the_line_that_gives_the_value():
    sections = {"unused": {"A": 1}, "s": {"shape": "rectangle", "b": 200, "h": 400}}
    (warning,) = load(member(defaults=STEEL, section="s") | UNITS | {"sections": sections}).warnings
    assert warning.startswith("<sections>:2") and "h: 300 mm" in warning
    millimetres = {"units": {"length": "mm", "force": "N"}, "gravity": 9.81, "defaults": {}}
    assert "on Earth it is 9806.65" in load(FRAME | millimetres).warnings[0]


@pytest.mark.parametrize(
    "defaults",
    [
        {"E": "5 MPa", "shape": "rectangle", "b": 0.3, "h": 0.3, "unit_weight": 11, "alpha": 2e-4},  # rubber
        {"E": "11 GPa", "G": "0.69 GPa", "shape": "rectangle", "b": 0.045, "h": 0.22, "unit_weight": 4},  # timber
        {"E": "30 GPa", "shape": "rectangle", "b": 0.25, "h": 6, "unit_weight": 25},  # a wall
        {"material": "S235", "shape": "rectangle", "b": 1, "h": 0.002},  # sheet
        {"material": "S235", "shape": "tube", "d": 4, "t": 0.01},
        {"material": "A36", "shape": "circle", "d": "1 mm"},
        {"material": "A992", "section": "W44x335", "EA": "rigid", "J": 1e-20},
    ],
)
def test_real_members_get_no_warning(defaults):
    assert not load(FRAME | UNITS | {"defaults": defaults}).warnings


def beams_in_a_row(*sections):
    return {
        "type": "frame",
        "defaults": {"E": 1},
        "nodes": {number: [number, 0] for number in range(len(sections) + 1)},
        "members": [{"id": f"m{at}", "start": at, "end": at + 1, **section} for at, section in enumerate(sections)],
        "supports": {0: "fixed"},
    }


def test_each_of_many_shapes_gets_its_own_properties():
    sections = [{"shape": "rectangle", "b": 1, "h": depth} for depth in (3, 2, 4)]
    members = load(beams_in_a_row(*sections[:2], {"shape": "circle", "d": 2}, sections[2])).members
    assert members.A.tolist() == pytest.approx([3, 2, np.pi, 4])
    assert [members.shapes[number].dimensions.get("h") for number in members.shape] == [3, 2, None, 4]


@pytest.mark.parametrize(
    ("bad", "words"),
    [({"h": 0.1}, "less than half"), ({"h": -7}, "h is -7"), ({"h_end": 0.1}, "member 'm1': at the member's end")],
)
def test_one_impossible_shape_among_sound_ones_is_the_only_error(bad, words):
    sections = [{"shape": "box", "b": 1, "h": depth, "t": 0.1, "h_end": 1} for depth in (3, 2, 4)]
    sections[1] |= bad
    with pytest.raises(ModelError, match=words) as caught:
        load(beams_in_a_row(*sections))
    assert len(str(caught.value).splitlines()) == 1
