"""Channels, angles, tees, pipes and cold-formed sections: their names, and their published properties."""

import csv
from pathlib import Path

import pytest

import trussfe
from trussfe.catalogue import (
    find_material,
    find_section,
    matching_sections,
    sections_to_choose,
    shape_properties,
    similar_sections,
)


def listed(name, length):
    (figures,) = trussfe.sections(name, length).values()
    return figures


def test_european_sections_have_their_published_properties():
    """The tables have three digits, and round the toes of the largest angles more than their radii say."""
    loose = {"L": 0.025, "UPN": 0.021}
    for row in csv.DictReader(Path(__file__).with_name("published_sample.csv").read_text().splitlines()[1:]):
        name = row.pop("name")
        figures = listed(name, "cm")
        for column, published in row.items():
            tolerance = 0.018 if column == "Iw" else loose.get(name.split()[0], 0.008)
            if published:
                assert figures[column] == pytest.approx(float(published), rel=tolerance), (name, column)


def test_unsymmetric_sections_agree_with_a_mesh_of_their_outline():
    """The warping constant and the shear centre are by the theory of thin walls, which the mesh does not assume."""
    loose = {"J": 0.025, "Iw": 0.12, "shear_centre_y": 0.05, "shear_centre_z": 0.05}
    for row in csv.DictReader(Path(__file__).with_name("meshed_sample.csv").read_text().splitlines()[1:]):
        name = row.pop("name")
        figures = listed(name, "mm")
        for column, meshed in row.items():
            assert figures[column] == pytest.approx(float(meshed), rel=loose.get(column, 5e-4)), (name, column)


@pytest.mark.parametrize("family, tolerance", [("W", 0.021), ("WT", 0.018), ("Pipe", 0.035), ("C", 0.053)])
def test_american_sections_agree_with_their_dimensions(family, tolerance):
    for section in matching_sections(family)[::5]:
        calculated = shape_properties(section.shape)
        for column, published in section.properties.items():
            if family != "C" or column not in ("J", "Iw"):  # which AISC finds for flanges that do not slope
                assert calculated[column] == pytest.approx(published, rel=tolerance), (section.name, column)


@pytest.mark.parametrize(
    "name, length, published",
    [
        ("2L4X3-1/2X3/8 LLBB", "in", {"A": 5.36, "I": 8.3, "Iy": 10.8, "Wpl_y": 5.08}),
        ("2L4X3-1/2X3/8X3/4LLBB", "in", {"Iy": 15.3, "Wel_y": 3.95, "Wpl_y": 7.09, "Wpl_z": 5.32, "gap": 0.75}),
        ("2L4X3-1/2X3/8X3/8 SLBB", "in", {"I": 5.92, "Iy": 18.5, "Wel_z": 2.32, "Wpl_y": 7.44, "h": 3.5}),
        ("L5x3x3/8", "in", {"I": 7.35, "Iy": 2.01, "I_major": 8.16, "I_minor": 1.2, "principal_angle": -20.0}),
        ("L 100x65x8", "cm", {"centroid_y": 3.27, "centroid_z": 1.55, "principal_angle": -22.4}),
        ("PFC 200x90x30", "cm", {"shear_centre_z": -(3.60 - 0.35 + 3.12)}),
        ("WT10.5x28.5", "in", {"centroid_y": 10.5 - 2.85, "shear_centre_y": 2.85 - 0.65 / 2}),
        ("HSS16.000X0.375", "in", {"t": 0.349, "A": 17.2}),
    ],
)
def test_listed_figures(name, length, published):
    figures = listed(name, length)
    assert {column: figures[column] for column in published} == pytest.approx(published, rel=0.007)


@pytest.mark.parametrize("tee, whole", [("UBT 165x152x20", "UB 305x165x40"), ("1/2 HEB 200", "HEB 200")])
def test_a_cut_tee_is_half_of_its_section(tee, whole):
    half = listed(tee, "cm")
    both = listed(whole, "cm")
    assert 2 * half["A"] == pytest.approx(both["A"], rel=3e-4)
    assert 2 * (half["I"] + half["A"] * half["centroid_y"] ** 2) == pytest.approx(both["I"], rel=3e-4)
    assert 2 * half["A"] * half["centroid_y"] == pytest.approx(both["Wpl_z"], rel=3e-4)


@pytest.mark.parametrize(
    "name, finish, spellings",
    [
        ("CHS 244.5x10", "hot", ["CHS 244.5x10 hot", "HFCHS 244.5x10", "244.5x10 CHS hot-finished"]),
        ("SHS 200x8 cold", "cold", ["SHS 200x200x8 cold", "CFSHS200x8", "SHS 200x8 CF", "SHS 200x8 (cold formed)"]),
        ("HSS16.000x0.375", "cold", ["HSS16.000X0.375"]),
        ("L 100x100x10", "", ["L100x10", "100x100x10 EA"]),
        ("L4x4x1/2", "", ["L4X4X1/2", "L 4 x 4 x 0.5"]),
        ("2L4x3-1/2x3/8 LLBB", "", ["2L4X3-1/2X3/8LLBB", "2 L 4x3.5x3/8x0 llbb"]),
        ("2L 100x100x10x12", "", ["2L100x100x10x12 LLBB"]),
        ("Pipe10STD", "", ["Pipe 10 Std", "PIPE10STD"]),
        ("Pipe3-1/2XS", "", ["Pipe 3 1/2 XS"]),
        ("Pipe2XXS", "", ["pipe2xxs"]),
        ("UPN 200", "", ["UNP200"]),
        ("PFC 200x90x30", "", ["200x90x30 PFC"]),
        ("1/2 IPE 300", "", ["1/2IPE300"]),
    ],
)
def test_spellings(name, finish, spellings):
    sections = [find_section(text) for text in [name, *spellings]]
    assert {(section.name, section.shape.finish) for section in sections} == {(name, finish)}


@pytest.mark.parametrize(
    "text, meant",
    [
        ("2L4x3-1/2x3/8", "2L4x3-1/2x3/8 LLBB"),
        ("L 90x150x10", "L 150x90x10"),
        ("Pipe10", "Pipe10STD"),
        ("IPE 300 cold", "IPE 300"),
        ("PFC 200x90", "PFC 200x90x30"),
    ],
)
def test_near_miss(text, meant):
    assert (find_section(text), similar_sections(text)[0]) == (None, meant)


def test_patterns_keep_to_their_family_and_their_kind():
    def names(pattern):
        return {section.name for section in sections_to_choose(pattern)}

    assert names("W*x13") == {"W4x13", "W8x13"}
    assert names("C1*x50") == {"C15x50"}
    assert names("C*") == names("CHS")
    assert names("U* 2*x22") == {"UB 254x102x22"}
    assert names("UP* 200") == {"UPN 200", "UPE 200"}
    assert names("SHS 200*") < names("SHS 200* hot")
    assert {name[-5:] for name in names("SHS 200* cold")} == {" cold"}
    assert {name[:3] for name in names("L2* AISC")} == {"L2x", "L2-"}


@pytest.mark.parametrize("text, grade", [("S355J2H", "S355"), ("A572 Gr. 50", "A572-50"), ("A500 Grade C", "A500")])
def test_spellings_of_steels(text, grade):
    assert find_material(text).grade == grade


def test_another_grade_of_a_steel_is_not_taken_for_it():
    assert [find_material(text) for text in ("A500 Gr B", "A572", "A572-65")] == [None] * 3
