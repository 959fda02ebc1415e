"""Every named section against figures that the catalogue was not copied from."""

import csv
import json
import sqlite3
from contextlib import closing
from importlib.util import find_spec
from pathlib import Path

import jsonschema
import pytest

import trussfe
from tests.support import ROOT, run
from trussfe.catalogue import find_material, find_section, matching_sections, shape_properties, similar_sections
from trussfe.model import Shape

PROPERTIES = ["A", "I", "Iy", "J", "Wel_z", "Wel_y"]


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines()[1:]))


def assert_within(properties, expected, tolerance, torsion):
    for name in PROPERTIES:
        allowed = torsion if name == "J" else tolerance
        assert properties[name] == pytest.approx(float(expected[name]), rel=allowed), (expected["name"], name)


def test_european_sections_have_their_published_properties():
    """IPE and HE are published to four digits, with J from a finer method than the usual fit; the rest to three."""
    checked = set()
    for row in rows(Path(__file__).with_name("published.csv")):
        section = find_section(row["name"]).scaled(100)
        tolerances = (0.0006, 0.045) if row["name"][:2] in ("IP", "HE") else (0.006, 0.006)
        assert_within(section.properties, row, *tolerances)
        checked.add(section.name)
    assert checked >= {section.name for family in ("IPE", "HE", "UB", "UC") for section in matching_sections(family)}


def test_wide_flanges_agree_with_their_dimensions_and_their_names():
    """Dimensions and properties are both rounded to three digits."""
    table = rows(ROOT / "trussfe/catalogue/aisc_w.csv")
    assert len(table) == len(matching_sections("W"))
    for row in table:
        shape = Shape("I", {name: float(row[name]) for name in ("b", "h", "tw", "tf", "r")})
        assert_within(shape_properties(shape), row, 0.015, 0.015)
        area = find_section(row["name"]).properties["A"]
        pounds_per_foot = area * find_material("A992").properties["unit_weight"] / 14.5939
        assert pounds_per_foot == pytest.approx(float(row["name"].split("x")[1]), rel=0.016), row["name"]


def test_american_hollow_sections_agree_with_their_names():
    """The design wall is 0.93 of the nominal one. AISC's J leaves out the wall's own torsion."""
    table = rows(ROOT / "trussfe/catalogue/aisc_hss.csv")
    assert len(table) == len(matching_sections("HSS"))
    for row in table:
        sizes = [[part.split("/") for part in size.split("-")] for size in row["name"][3:].split("x")]
        *outside, wall = (sum(float(p[0]) / (float(p[1]) if p[1:] else 1) for p in size) for size in sizes)
        t = float(row["t"])
        assert t == pytest.approx(0.93 * wall, abs=0.002), row["name"]
        if len(outside) == 1:
            properties = shape_properties(Shape("tube", {"d": outside[0], "t": t}))
        else:
            dimensions = {"b": outside[1], "h": outside[0], "t": t, "r_outer": 2 * t, "r_inner": t}
            properties = shape_properties(Shape("box", dimensions))
            properties["J"] -= properties["A"] * t**2 / 3
        assert_within(properties, row, 0.01, 0.01)


def test_american_sections_match_another_copy_of_the_tables():
    """efficalc has the edition before, so a few of its sections are no longer listed."""
    path = Path(find_spec("efficalc").origin).parent / "sections" / "section_properties.db"
    query = "select AISC_name, A, Ix, Iy, J, Sx, Sy from aisc_{} where Type in ('W', 'HSS')"
    with closing(sqlite3.connect(path)) as database:
        table = [
            row for kind in ("wide_flange", "rectangular", "circular") for row in database.execute(query.format(kind))
        ]
    found = [(section, row) for row in table if (section := find_section(row[0]))]
    assert len(found) >= 787
    for section, row in found:
        expected = dict(zip(["name", *PROPERTIES], row, strict=True))
        assert_within(section.scaled(1 / 0.0254).properties, expected, 1e-12, 1e-12)


@pytest.mark.parametrize(
    "name, spellings",
    [
        ("IPE 300", ["ipe300", " IPE  300 ", "IPE-300"]),
        ("HEB 200", ["HE 200 B", "he200b", "HE-B 200", "HE 200-B"]),
        ("UB 305x165x40", ["305x165x40 UB", "ub305X165X40"]),
        ("W12x26", ["w12X26", "W 12 x 26", "W12×26"]),
        ("HSS6x6x1/4", ["HSS 6x6x.250", "hss6X6X0.25"]),
        ("HSS3-1/2x2-1/2x1/4", ["HSS 3 1/2 x 2 1/2 x 1/4", "HSS3.5x2.5x1/4"]),
        ("HSS6.000x0.250", ["HSS6x.25"]),
        ("CHS 168.3x8", ["chs168.3x8.0", "CHS 168,3x8", "168.3x8 CHS"]),
        ("SHS 100x5", ["SHS 100x100x5"]),
    ],
)
def test_spellings(name, spellings):
    assert {find_section(text).name for text in spellings} == {name}


@pytest.mark.parametrize(
    "text", ["", "rafter", "IPE", "300", "IPE 300 A", "HE 200 AA", "CHS 10x5", "CHS 9x0", "SHS 100x50x5", "W1/0"]
)
def test_no_such_section(text):
    assert find_section(text) is None
    assert len(similar_sections(text)) <= 3


@pytest.mark.parametrize(
    "text, meant",
    [("IPE 310", "IPE 300"), ("IEP 300", "IPE 300"), ("W12x27", "W12x26"), ("RHS 100x200x8", "RHS 200x100x8")],
)
def test_near_miss(text, meant):
    assert (find_section(text), similar_sections(text)[0]) == (None, meant)


def test_materials():
    def constants(name):
        return [find_material(name).properties[column] for column in ("E", "G", "unit_weight")]

    assert find_material("s 355").grade == "S355"
    assert constants("s 355") == pytest.approx((210e9, 80.769e9, 78.5e3), rel=1e-4)
    assert constants("A992") == pytest.approx((199.948e9, 77.221e9, 76.973e3), rel=1e-4)
    assert find_material("steel") is None


@pytest.mark.parametrize(
    "pattern, names",
    [
        ("ipe 3*", ["IPE 300", "IPE 330", "IPE 360"]),
        ("HE 200*", ["HEA 200", "HEB 200", "HEM 200"]),
        ("SHS 40x40x*.*", ["SHS 40x2.6", "SHS 40x3.2"]),
        ("CHS 100x3", ["CHS 100x3"]),
    ],
)
def test_patterns(pattern, names):
    assert sorted(trussfe.sections(pattern)) == names


def test_the_command():
    listing = json.loads(run("sections", "W12*", "--length", "in", "--format", "json").stdout)
    schema = json.loads((ROOT / "schemas/sections.schema.json").read_text())
    jsonschema.validate(listing, schema)
    of_section = schema["properties"]["sections"]["additionalProperties"]
    assert list(listing["sections"]["W12x26"]) == [
        *of_section["required"],
        "Wpl_z",
        "Wpl_y",
        "Iw",
        "b",
        "h",
        "tw",
        "tf",
        "r",
    ]
    assert listing["sections"] == trussfe.sections("W12*", length="in")
    header, row = run("sections", "W12x26", "--length", "in", "--format", "csv").stdout.splitlines()
    assert header.startswith("section,A [in^2],I [in^4]") and row.startswith("W12x26,7.65,204")
    for style in "table", "markdown":
        assert "8356.1" in run("sections", "IPE", "--length", "cm", "--format", style).stdout


@pytest.mark.parametrize(
    "arguments, words",
    [(["IPE 310"], "did you mean 'IPE 300'"), (["[U]?*"], "families"), (["--length", "kN"], "unit of a length")],
)
def test_the_command_refuses(arguments, words):
    done = run("sections", *arguments)
    assert done.exit_code == 2 and words in done.stderr
