"""What the report says, and in what order."""

import html
import re

import pytest

import trussfe
from tests.output.figures.specimens import TWO_BARS, beam_with_cases, run

SHED = {
    "type": "frame",
    "units": {"length": "m", "force": "kN", "stress": "MPa", "displacement": "mm"},
    "parameters": {"w": "5 kN/m"},
    "materials": {"steel": {"E": "200 GPa", "unit_weight": 80, "alpha": 1e-5}},
    "sections": {"plank": {"shape": "rectangle", "b": 0.1, "h": 0.3}},
    "defaults": {"material": "steel", "section": "plank"},
    "nodes": {"A": [500000.125, 0], "B": [500004.125, 0]},
    "members": {"AB": {"start": "A", "end": "B", "krz_start": 700, "group": "roof"}},
    "supports": {"A": "pin", "B": {"fix": "ux", "ky": 9000}},
    "loads": [
        {"case": "dead", "member": "roof", "wy": "-w"},
        {"case": "live", "member": "AB", "at": "L/2", "fy": -10},
        {"case": "live", "node": "A", "uy": -2},
        {"case": "sun", "member": "AB", "dT_dy": 20},
    ],
    "combinations": {"ULS": {"dead": 1.2, "live": 1.5}, "SLS": {"dead": 1}},
    "limits": [{"of": "stress", "max": 36, "case": "ULS"}, {"of": "deflection", "max": "L/250"}],
}


@pytest.fixture
def report(tmp_path, no_pictures):
    """A model's headings, and its tables by title."""

    def read(tables, *options):
        run("report", tables, tmp_path / "a.html", *options)
        page = (tmp_path / "a.html").read_text(encoding="utf-8")
        sheets = {
            html.unescape(title): [" | ".join(re.findall("<td.*?>(.*?)</td>", row)) for row in body.splitlines()]
            for title, body in re.findall(r"<h3>([^<]*)</h3><div.*?<tbody>\n(.*?)\n</tbody>", page, re.DOTALL)
        }
        return re.findall("<h2>(.*?)</h2>", page), sheets

    return read


def test_the_whole_input_is_there(report):
    _, sheets = report(SHED)
    assert sheets["Parameters"] == ["w | 5 kN/m"]
    assert sheets["Nodes"] == ["A | 500000.125 | 0", "B | 500004.125 | 0"]
    assert sheets["Supports"] == ["A | ux uy | ", "B | ux | 9000"]
    assert sheets["Members"] == ["AB | A | B | 4 | plank | steel | P1 | roof"]
    assert sheets["Released and semi-rigid ends"] == ["AB | A | 700"]
    assert {"0.1", "0.3", "0.03", "0.000225", "0.0015"} <= set(sheets["Sections"][0].split(" | "))
    assert {"200000", "80", "1e-05"} <= set(sheets["Materials"][0].split(" | "))
    assert sheets["Properties, as analysed"] == ["P1 | 0.03 | 6000000 | 45000 | 0.0015 | 2.4"]
    assert sheets["Distributed loads"] == ["dead | AB | global | 0 | 4 | -5"]
    assert sheets["Point loads on members"] == ["live | AB | global | 2 | -10"]
    assert sheets["Settlements"] == ["live | A | -2"]
    assert sheets["Heat and lack of fit"] == ["sun | AB | 1e-05 | 20"]
    assert sheets["Combinations"] == ["ULS | 1.2 dead + 1.5 live", "SLS | 1 dead"]
    assert sheets["Limits that are set (L is the length of the member or span)"] == [
        "1 | stress [MPa] | 36 | case ULS",
        "2 | deflection [mm] | L/250 | everything",
    ]


def test_the_input_is_followed_by_the_envelope_the_use_the_weight_and_the_cases(report):
    headings, sheets = report(SHED)
    assert [heading.split()[0] for heading in headings[:8]] == [
        "Input:",
        "Input:",
        "Stability",
        "ULS",
        "SLS",
        "Limits",
        "Cases",
        "Combination",
    ]
    # wL^2/8 + PL/4 = 27 kN m, over 0.0015 m^3
    assert sheets["Use by member"][0].replace("-18", "18") == "AB | 1: stress [MPa] | 36 | 18 | 2 | ULS | 50 | ok"
    assert sheets["Weight"][-1] == "total | 1 | 4 | 9.6"
    assert "ULS | 0 | 39" in sheets["Sum of the reactions"]


def test_only_the_governing_cases_are_given_in_full(report):
    loads = {f"c{number}": -1 - number / 100 for number in range(40)} | {"c17": -5, "c23": 3, "other": -9}
    tables = beam_with_cases(loads, limits=[{"of": "Mz", "max": 100, "case": "c3 c4"}])
    headings, sheets = report(tables, "--case", "c*", "--case", "c9")
    assert [heading for heading in headings if heading.startswith("Case ")] == [f"Case c{n}" for n in (4, 9, 17, 23)]
    assert len(sheets["Largest values in each case"]) == 40


def test_a_bar_of_a_truss_that_is_solved_by_statics_needs_no_properties(report):
    _, sheets = report(TWO_BARS)
    assert sheets["Members"] == ["AB | A | B | 5", "BC | B | C | 5"] and "Weight" not in sheets


def test_sections_are_listed_in_the_units_of_area_and_inertia():
    beam = {
        "type": "beam",
        "units": {"length": "ft", "force": "kip", "area": "in^2", "inertia": "in^4"},
        "nodes": {"A": [0], "B": [20]},
        "members": {"AB": {"start": "A", "end": "B", "section": "W24x55", "material": "A992"}},
        "supports": {"A": "fixed"},
    }
    lines = str(trussfe.report(trussfe.load(beam))).splitlines()
    header, _, row = lines[lines.index("Sections") + 1 :][:3]
    assert {"[in^2]", "[in^3]", "[in^4]"} <= set(header.split())
    assert {"16.2", "1350", "114"} <= set(row.split())  # A, Ix and Sx in AISC's table
