"""What could be read as another structure is named, and the advice, when it is followed, gives the right answer."""

import math

import pytest
import sympy
import sympy.abc
import yaml

import trussfe
from tests.reading.common import refusal, saved
from tests.support import run
from trussfe import load

UNITS = {"units": {"length": "m", "force": "kN"}}
PROPPED = UNITS | {
    "defaults": {"section": "IPE 300", "material": "S355"},
    "nodes": {"A": [0, 0], "B": [6, 0]},
    "members": {"AB": ["A", "B"]},
    "supports": {"A": "fixed", "B": "roller"},
    "loads": [{"member": "AB", "wy": -10}],
}
GERBER = {
    "type": "beam",
    "defaults": {"EI": 20000},
    "nodes": {"A": 0, "H": 4, "B": 10},
    "members": {"AH": ["A", "H"], "HB": ["H", "B"]},
    "supports": {"A": "fixed", "B": "roller"},
    "loads": [{"member": "AH HB", "wy": -10}],
}
TRIANGLE = {
    "defaults": {"EA": 1000},
    "nodes": {"A": [0, 0], "B": [4, 3], "C": [8, 0]},
    "members": {"AB": ["A", "B"], "BC": ["B", "C"], "AC": ["A", "C"]},
    "supports": {"A": "pin", "C": "roller"},
}
CANTILEVER = {
    "type": "beam",
    "nodes": {"A": 0, "B": "a"},
    "members": {"AB": ["A", "B"]},
    "supports": {"A": "fixed"},
}
LETTERS = {"parameters": dict.fromkeys("EIwPa", 1)}


def codes(model):
    return [message.code for message in load(model).messages]


def results(model, **options):
    return trussfe.solve(load(model), **options).to_dict()["cases"]["default"]


def with_member(model, name, **cells):
    start, end = name
    return model | {"members": model["members"] | {name: {"start": start, "end": end, **cells}}}


@pytest.mark.parametrize(
    "model",
    [
        PROPPED,
        PROPPED | {"supports": {"A": "pin", "B": "roller"}, "loads": [{"member": "AB", "at": 2, "fy": -1}]},
        PROPPED | {"nodes": {"A": [0, 0, 0], "B": [0, 0, 6]}, "loads": [{"member": "AB", "wx": 1}]},
        TRIANGLE | {"supports": {"A": "fixed", "C": "fixed"}, "loads": [{"member": "AB", "wy": 1, "axes": "local"}]},
    ],
)
def test_beams_without_a_type_get_a_warning(model):
    assert codes(model) == ["beam-as-truss"]
    assert codes(model | {"type": "truss"}) == []


def test_the_type_gives_the_propped_cantilever():
    reaction = results(PROPPED | {"type": "frame"})["reactions"]["A"]
    assert (reaction["fy"], reaction["mz"]) == pytest.approx((5 * 60 / 8, 10 * 36 / 8))


def test_trusses_without_a_type_get_no_warning():
    assert codes(TRIANGLE | {"loads": [{"member": "AC", "wy": -1}]}) == ["taken-for-truss"]
    assert codes(PROPPED | {"loads": [{"member": "AB", "wx": 1}, {"self_weight": 1}]}) == []


@pytest.mark.parametrize(
    ("supports", "expected"),
    [
        ({"A": "fixed", "H": "hinge", "B": "roller"}, ["hinge-as-support"]),
        ({"A": "fixed", "x=4": "Hinged"}, ["hinge-as-support"]),
        ({"A": "hinge", "H": "pin", "B": "hinged"}, []),
        ({"A": "fixed", "H": "hinged support"}, []),
    ],
)
def test_a_hinge_between_two_members_may_be_no_support(supports, expected):
    assert codes(GERBER | {"supports": supports}) == expected


@pytest.mark.parametrize(
    "model",
    [
        GERBER | {"hinges": ["H"]},
        GERBER | {"nodes": {"A": 0, "H": {"x": 4, "hinge": True}, "B": 10}},
        with_member(GERBER, "HB", hinge_start=True),
    ],
)
def test_advice_on_hinges_gives_the_statics_of_a_hinged_beam(model):
    assert "'release_end: pin' to the member that ends there" in refusal(model)
    reactions = results(with_member(GERBER, "AH", release_end="pin"))["reactions"]
    assert (reactions["A"]["fy"], reactions["A"]["mz"], reactions["B"]["fy"]) == pytest.approx((70, 200, 30))


def test_advice_on_soil_gives_the_beam_on_an_elastic_bed():
    assert codes(with_member(GERBER, "AH", k=15000)) == ["k-as-soil"]
    assert codes(with_member(PROPPED | {"type": "frame"}, "AB", k=15000)) == ["k-as-soil"]
    assert codes(with_member(PROPPED | {"type": "frame"}, "AB", k=15000, type="bar")) == []
    beam = GERBER | {
        "defaults": {"EI": 40000, "foundation": 15000},
        "nodes": {node: node / 2 for node in range(25)},
        "members": [[node, node + 1] for node in range(24)],
        "supports": {0: "pin", 24: "roller"},
        "loads": [{"node": 12, "fy": -80}],
    }
    by_sine_series = sum(2 * 80 / 12 / (40000 * (n * math.pi / 12) ** 4 + 15000) for n in range(1, 200, 2))
    assert results(beam)["displacements"]["12"]["uy"] == pytest.approx(-by_sine_series, rel=1e-3)


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (with_member(GERBER, "AH", EA=5), "EA is not used in member AH: a beam has no axial force"),
        (with_member(GERBER, "AH", GJ=5, Asz=1), "GJ and Asz are not used in member AH"),
        (with_member(GERBER, "AH", type="rigid", EI=5), "EI is not used in member AH: a rigid member"),
        (TRIANGLE | {"type": "truss", "defaults": {"EA": 1, "J": 2}}, "J is not used in members AB, BC and AC"),
    ],
)
def test_a_property_that_cannot_be_used_is_named(model, words):
    (note,) = load(model).notes
    assert words in note


def test_an_own_iy_does_not_bend_in_the_plane():
    assert codes(with_member(PROPPED | {"type": "frame"}, "AB", Iy="3000 cm^4"))[-1] == "idle-weak-axis"


@pytest.mark.parametrize("section", [{"section": "CHS 114.3x5"}, {"A": "1717 mm^2", "I": "257 cm^4"}])
def test_a_bar_with_its_own_area_takes_no_i_from_the_defaults(section):
    truss = TRIANGLE | UNITS | {"type": "truss", "defaults": {"material": "S235", **section}}
    model = load(with_member(with_member(truss, "AB", A="100 mm^2"), "BC", A="1700 mm^2"))
    assert math.isnan(model.members.EIz[0])
    assert math.isnan(model.members.Wz[0])
    assert model.members.Iz[1:] == pytest.approx(257e-8, rel=1e-3)
    assert [message.code for message in model.messages] == ["not-inherited"]


def test_advice_on_a_strut_gives_its_euler_load():
    inertia = 100e-6**2 / (4 * math.pi)  # of a solid rod
    truss = TRIANGLE | UNITS | {"type": "truss", "defaults": {"E": "200 GPa", "section": "CHS 114.3x5"}}
    truss |= {"loads": [{"node": "B", "fy": -12}], "limits": [{"of": "euler_ratio", "max": 1}]}
    (check,) = trussfe.solve(load(with_member(truss, "AB", A="100 mm^2", I=inertia))).limits
    assert check.value == pytest.approx(10 / (math.pi**2 * 200e6 * inertia / 25))


@pytest.mark.parametrize(
    ("in_space", "cells", "taken"),
    [
        (False, {"A": "20 cm^2"}, "the I and Wel_z of"),
        (False, {"A": "20 cm^2", "I": "500 cm^4", "Wel_z": "80 cm^3"}, ""),
        (False, {"A": "20 cm^2", "EI": 1000, "Wel_z": "80 cm^3"}, ""),
        (False, {"A": "45 cm^2", "section": "IPE 300"}, ""),  # a net area
        (True, {"A": "20 cm^2", "I": "800 cm^4", "Wel_z": "80 cm^3"}, "the Iy and J of"),
        (True, {"I": "800 cm^4", "Wel_z": "80 cm^3"}, "the Iy and J of"),
    ],
)
def test_a_bending_member_that_mixes_two_sections_gets_a_warning(in_space, cells, taken):
    frame = with_member(PROPPED | {"type": "frame"}, "BC")
    frame["nodes"] = {node: [x, 0, 0] if in_space else [x, 0] for x, node in enumerate("ABC")}
    warnings = load(with_member(frame, "AB", **cells)).warnings
    assert [taken in warning for warning in warnings] == ([True] if taken else [])


@pytest.mark.parametrize("nodes", ["\n  A: (0,0)\n  B: (4, 3)\n  C: 8, 0", " {A: (0,0), B: (4,3), C: (8,0)}"])
def test_coordinates_in_round_brackets(tmp_path, nodes):
    others = {key: table for key, table in TRIANGLE.items() if key != "nodes"} | {"loads": [{"node": "B", "fy": -12}]}
    (path,) = saved(tmp_path, model_yaml=f"{yaml.safe_dump(others)}nodes:{nodes}\n")
    assert all("square brackets, as in 'B: [4, 3]'" in line for line in refusal(path).splitlines())


@pytest.mark.parametrize(
    ("model", "load_row", "words"),
    [
        (TRIANGLE, {"node": "B", "fz": -1}, "write fy if it is vertical"),
        (TRIANGLE, {"member": "AB", "wz": -1}, "write wy if it is vertical"),
        (TRIANGLE, {"node": "B", "mz": 1}, "give the model 'type: frame'"),
        (GERBER, {"node": "H", "fx": 1}, "give the model 'type: frame'"),
        (GERBER, {"node": "H", "my": 1}, "write mz if it turns in the plane"),
        (GERBER | {"type": "truss"}, {"node": "H", "fy": 1}, "give the model 'type: beam'"),
    ],
)
def test_no_advice_removes_a_load(model, load_row, words):
    problem = refusal(model | {"loads": [load_row]})
    assert words in problem
    assert "remove" not in problem


def test_advice_on_letters_gives_the_formula():
    assert "write 'E*I'" in refusal(CANTILEVER | LETTERS | {"defaults": {"EI": "EI"}})
    model = CANTILEVER | {"defaults": {"EI": "E*I"}, "loads": [{"node": "B", "fy": "-P"}]}
    assert "add it to the list symbols" in refusal(model)
    model["symbols"] = ["E", "I", "P", "a"]
    found = sympy.sympify(results(model, exact=True)["displacements"]["B"]["uy"], sympy.abc._clash1)
    assert found == sympy.sympify("-P*a**3/(3*E*I)", sympy.abc._clash1)


@pytest.mark.parametrize(("typed", "advised"), [("-wa^2/8", "'-w*a^2/8'"), ("P/EI", "'P/(E*I)'"), ("Pb", "symbols")])
def test_letters_that_are_run_together(typed, advised):
    assert refusal(CANTILEVER | LETTERS | {"loads": [{"node": "B", "mz": typed}]}).endswith(advised)


def test_advice_on_a_shear_rigidity_gives_the_force_method_s_reaction():
    beam = GERBER | {"nodes": {"A": 0, "H": 8, "B": 16}, "supports": {"A": "pin", "H": "roller", "B": "roller"}}
    assert "write GAy" in refusal(beam | {"defaults": {"EI": 60000, "GA": 20000}})
    sag = 5 * 10 * 16**4 / (384 * 60000) + 10 * 16**2 / (8 * 20000)
    flexibility = 16**3 / (48 * 60000) + 16 / (4 * 20000)
    reactions = results(beam | {"defaults": {"EI": 60000, "G": 10000, "Asy": 2}})["reactions"]
    assert reactions["H"]["fy"] == pytest.approx(sag / flexibility)


@pytest.mark.parametrize(
    "changes",
    [
        {"analysis": "nonlinear"},
        {"supports": {"A": "roller_x"}},
        {"supports": {"A": "spring"}},
        {"supports": {"A": "unfixed"}},
        {"loads": [{"node": "B", "fy": "-3 klb"}]},
        {"loads": [{"node": "B", "weight": 3}]},
        {"loads": [{"member": "AB", "wy2": 3}]},
        {"limits": [{"of": "shear_stress", "max": 1}]},
        {"defaults": {"type": "semi-rigid"}},
        {"defaults": {"shape": "hollow_circle", "d": 1}},
        {"defaults": {"plastic_modulus": 1}},
        {"defaults": {"Wpl_x": 1}},
        {"defaults": {"polar_moment_of_inertia": 1}},
        {"defaults": {"material": "S335"}, "materials": {"S235": {"E": 2e8}}},
        {"springs": {"B": 1}},
    ],
)
def test_a_name_that_only_looks_like_another_is_not_taken_for_it(changes):
    assert "did you mean" not in refusal(PROPPED | {"type": "frame"} | changes)


TABLES = {
    "nodes_csv": "id,x,y\nA,0,0\nB,4,3\nC,8,0\n",
    "members_csv": "start,end\nA,B\nB,C\nA,C\n",
    "supports_csv": "node,fix\nA,pin\nC,roller\n",
    "loads_csv": "node,fy\nB,-12\n",
}


def drafted(folder, source="."):
    done = run("new", "--from", folder / source, "-o", folder / "draft.yaml")
    assert done.exit_code == 0, done.stderr
    return folder / "draft.yaml"


def test_a_column_of_masses_stops_only_the_frequencies(tmp_path):
    beam = UNITS | {"type": "beam", "nodes": {1: 0, 2: 12}, "supports": {1: "pin", 2: "roller"}}
    (members,) = saved(tmp_path, members_csv="start,end,EI,A,unit_weight,mass [kg/m]\n1,2,240000,0.2,25,1500\n")
    model = load(beam, members)
    assert "call it mass_per_length" in model.warnings[0]
    with pytest.raises(trussfe.ModelError, match="mass \\[kg/m\\]"):
        trussfe.modes(model)
    members.write_text(members.read_text().replace("mass", "mass_per_length"))
    frequency = trussfe.modes(load(beam, members), count=1).to_dict()["modes"][0]["frequency"]
    assert frequency == pytest.approx(math.pi / (2 * 12**2) * math.sqrt(240000 / (1.5 + 5 / 9.80665)), rel=1e-4)


@pytest.mark.parametrize(
    "table",
    [
        {"loads_csv": "node,fx,fy,Lastfall\nB,0,-12,Schnee\nB,5,0,Sturm\n"},
        {"loads_csv": "node,fx,fy,Name\nB,0,-12,snow\nB,5,0,wind\n"},
        {"members_csv": "start,end,Soil\nA,B,0\nB,C,0\nA,C,5000\n"},
        {"members_csv": "start,end,Querschnitt [mm2]\nA,B,1\nB,C,2\nA,C,3\n"},
    ],
)
def test_a_column_that_may_be_input_gets_a_warning_and_an_open_choice(tmp_path, table):
    saved(tmp_path, **TABLES | table)
    assert codes(tmp_path) == ["doubtful-column"]
    assert "a choice is still open" in refusal(drafted(tmp_path))


def test_a_draft_names_the_columns_that_it_leaves_out(tmp_path):
    saved(tmp_path, **TABLES | {"members_csv": "start,end,Length [m],Colour\nA,B,5,red\nB,C,5,red\nA,C,8,blue\n"})
    assert codes(tmp_path) == ["unused-column"]
    draft = drafted(tmp_path)
    assert "These columns are left out: Length [m] and Colour" in draft.read_text()
    assert codes(draft) == []
    saved(tmp_path, loads_csv="node,fy,fx\nB,-12,5\n")
    assert "nothing is read from column 3 ('fx') on" in load(draft).warnings[0]


def test_supports_with_ids_of_their_own(tmp_path):
    saved(tmp_path, **TABLES | {"supports_csv": "ID,Location,Type\nA,A,pin\nB,C,roller\n"})
    assert "call the column that has the supported nodes node" in refusal(tmp_path)
    draft = drafted(tmp_path)
    draft.write_text(draft.read_text().replace("[CHOOSE, CHOOSE, fix]", "[_, node, fix]"))
    saved(tmp_path, supports_csv="ID,node,Type\nA,A,pin\nB,C,roller\n")
    for source in (draft, [tmp_path / name.replace("_", ".") for name in TABLES]):
        model = load(*source) if isinstance(source, list) else load(source)
        reactions = trussfe.solve(model).to_dict()["cases"]["default"]["reactions"]
        assert (reactions["A"]["fy"], reactions["C"]["fy"]) == pytest.approx((6, 6))


def test_a_header_that_may_name_sections_or_areas(tmp_path):
    members = "start,end,E,Cross Section #\nA,B,2,1\nB,C,2,1\nA,C,2,2\n"
    saved(tmp_path, **TABLES | {"members_csv": members, "sections_csv": "id,A\n1,0.5\n2,0.1\n"})
    assert "write section if it names a section, or A if it is an area" in refusal(tmp_path)
    saved(tmp_path, members_csv=members.replace("Cross Section #", "Querschnitt"))
    assert "names-left-out" in codes(tmp_path)
    saved(tmp_path, members_csv=members.replace("Cross Section #", "section"))
    assert load(tmp_path).members.A.tolist() == [0.5, 0.5, 0.1]


def test_a_draft_passes_over_the_numbers_of_a_data_frame_s_columns(tmp_path):
    nodes = "0,1,2,3,4,5\n0,0,0,0,1,1\n4,3,0,-12,0,0\n8,0,0,0,0,1\n"
    saved(tmp_path, nData_csv=nodes, eData_csv="0,1,2,3\n1,2,2e8,0.001\n2,3,2e8,0.001\n1,3,2e8,0.001\n")
    assert results(drafted(tmp_path))["forces"]["3"]["N"] == pytest.approx(8)


def test_a_draft_reads_rows_that_stand_under_their_names(tmp_path):
    tables = {kind: [{name: row} for name, row in TRIANGLE[kind].items()] for kind in ("nodes", "members", "supports")}
    tables["nodes"] = [{name: {"x": x, "y": y}} for name, (x, y) in TRIANGLE["nodes"].items()]
    tables["members"] = [{name: {"start": name[0], "end": name[1]}} for name in TRIANGLE["members"]]
    tables["supports"] = [{name: {"fix": fix}} for name, fix in TRIANGLE["supports"].items()]
    saved(tmp_path, other_yaml=yaml.safe_dump({"course": "statics", **tables, "loads": [{"B": {"fy": -12}}]}))
    assert results(drafted(tmp_path, "other.yaml"))["forces"]["AB"]["N"] == pytest.approx(-10)


def test_a_draft_finds_a_table_that_has_only_a_title_beside_one_with_headers(tmp_path):
    saved(tmp_path, sheet_csv="Node,X,Y,,,Bars,,\n1,0,0,,,1,1,2\n2,4,3,,,2,2,3\n3,8,0,,,3,1,3\n")
    draft = drafted(tmp_path)
    draft.write_text(draft.read_text().replace("CHOOSE, CHOOSE, CHOOSE", "id, start, end"))
    assert load(draft).members.ends.tolist() == [[0, 1], [1, 2], [0, 2]]


@pytest.mark.parametrize(
    ("rows", "cases", "expected"),
    [
        ("node,fx,case\nB,4,wind 1 # left\nB,-4,wind 1 # right\n", 2, ["mark-in-case"]),
        ("case,node,fx\nW1 # left,B,4\nW1 # right,B,-4\n", 2, ["mark-in-case"]),
        ("node,fx,case\nB,4,W1 # left\nB,-4,W1 # right\n", 1, ["case-cut-short"]),
        ("node,fx,case\nB,4,wind 1  # left\nB,-4,wind 1  # right\n", 1, []),
        ("node,fx,case\nB,4,W1 # left\nB,-4,W2 # right\n", 2, []),
    ],
)
def test_cases_never_merge_at_a_mark_without_a_word(tmp_path, rows, cases, expected):
    saved(tmp_path, **TABLES | {"loads_csv": rows})
    assert (len(load(tmp_path).loads.cases), codes(tmp_path)) == (cases, expected)
