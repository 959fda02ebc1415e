"""The table `seismic` as people type it, what is refused, and what is said of the modes."""

import json

import pytest

import trussfe
from tests.analysis.seismic.test_closed_forms import SLOPING, G, post, quake
from tests.support import EXAMPLES, assert_close, run, solved

TWO_MASSES = {
    "nodes": {"A": [0, 0], "B": {"x": 0, "y": 3, "mass": 10}, "C": {"x": 0, "y": 6, "mass": 10}},
    "members": [["A", "B"], ["B", "C"]],
}
NO_UNITS = {name: table for name, table in post().items() if name != "units"}


def codes(tables):
    """Without the note on the post's properties that a plane frame has no use for."""
    return [message["code"] for message in solved(tables).to_dict()["messages"] if message["code"] != "unused-property"]


@pytest.mark.parametrize("cell", ["0 0.2 1 0.4", "0, 0.2; 1, 0.4", "[[0,0.2],[1,0.4]]", "0 s 0.2 g, 2/2 s 0.4g"])
def test_a_spectrum_in_one_cell(cell):
    [earthquake] = trussfe.load(post(seismic=[quake(spectrum=cell)])).varying.earthquakes
    assert (earthquake.periods.tolist(), earthquake.accelerations.tolist()) == ([0, 1], [0.2, 0.4])


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "yaml"])
def test_a_converted_model_has_the_same_earthquake(suffix, tmp_path):
    copy = tmp_path / f"copy.{suffix}"
    assert run("convert", "-", "-o", copy, input=json.dumps(post(seismic=[quake(spectrum=SLOPING)]))).exit_code == 0
    [earthquake] = trussfe.load(copy).varying.earthquakes
    assert [list(pair) for pair in zip(earthquake.periods, earthquake.accelerations, strict=True)] == SLOPING


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (post(seismic=[quake("z")]), "no direction of this plane frame"),
        (post(seismic=[quake(spectrum=[0, 0.2, 1])]), "odd number"),
        (post(seismic=[quake(spectrum=[[0, 0.2, 1]])]), "list of pairs"),
        (post(seismic=[quake(spectrum=[[1, 0.2], [0.5, 0.1]])]), "periods must rise"),
        (post(seismic=[quake(spectrum=[[0, -0.2]])]), "as positive"),
        (post(seismic=[quake(damping=5)]), "0.05 for 5%"),
        (post(seismic=[quake(rule="ABS")]), "CQC or SRSS"),
        (post(seismic=[quake(modes=1.5)]), "whole number"),
        (post(seismic=[quake(modes=501)]), "at most 500"),
        (post(seismic=[quake(), quake()]), "already shakes"),
        (post(loads=[{"case": "quake", "node": "B", "fx": 1}]), "both a seismic case and a load case"),
        (post(nodes={"A": [0, 0], "B": [0, 3]}), "has no mass"),
        (post(supports={"A": "fixed", "B": ["ux"]}), "no mass is free to move along x"),
        (post(supports={"A": "fixed", "B": "fixed"}), "no mass is free to move along x"),
        (post(analysis="second-order"), "--table storeys"),
        (post(gravity=9810), "remove `gravity`"),
        (NO_UNITS, "the size of g"),
    ],
)
def test_refusals(tables, words):
    with pytest.raises(trussfe.ModelError, match=words):
        solved(tables)


def test_gravity_stands_in_for_units():
    assert_close(solved(NO_UNITS | {"gravity": 10}).to_dict()["seismic"][0]["base_shear"], 50, 1e-8)


def test_a_spectrum_in_metres_per_second_squared_is_doubted():
    assert codes(post(seismic=[quake(spectrum=[[0, 2.4], [0.2, 6]])])) == ["strong-spectrum"]


def test_too_few_modes_are_a_warning_and_the_default_has_enough():
    assert codes(post(**TWO_MASSES, seismic=[quake(modes=1)])) == ["mass-not-captured"]
    assert codes(post(**TWO_MASSES)) == []


def test_mass_on_a_support_is_no_reason_for_a_warning():
    found = solved(post(nodes={"A": {"x": 0, "y": 0, "mass": 50}, "B": {"x": 0, "y": 3, "mass": 10}})).to_dict()
    assert_close([found["seismic"][0]["participation"], found["seismic"][0]["base_shear"]], [1, 5 * G], 1e-8)
    assert found["warnings"] == []


@pytest.mark.parametrize(("mass", "code"), [(2, "rigid-mass-left-out"), (20, "mass-not-captured")])
def test_mass_that_is_tied_to_the_ground_is_a_warning_only_if_it_matters(mass, code):
    tables = post()
    tables["nodes"]["C"] = {"x": 2, "y": 0, "mass": mass}
    tables["members"]["AC"] = {"start": "A", "end": "C", "type": "rigid"}
    assert codes(tables) == [code]


def test_a_ground_beam_between_supports_is_no_reason_for_a_warning():
    tables = post(seismic=[quake(modes=1)], supports={"A": "fixed", "C": "fixed"})
    tables["nodes"]["C"] = [2, 0]
    tables["members"]["AC"] = {"start": "A", "end": "C", "mass_per_length": 1}
    assert codes(tables) == ["rigid-mass-left-out"]


def test_srss_of_close_modes_gets_a_note():
    tables = post(3, seismic=[quake(rule="SRSS")])
    tables["members"]["AB"] |= {"roll": 45, "Iy": 1.05e-4}
    assert codes(tables) == ["close-modes"]


def test_seek_and_size_see_the_earthquake():
    """The foot's moment is 15 g, so the section needs that over its limit of stress."""
    tables = post(parameters={"h": 0.2}, limits=[{"of": "stress", "max": 1e5}])
    tables["defaults"] = {"E": 2e8, "unit_weight": 0, "shape": "rectangle", "b": 0.1, "h": "h"}
    done = run(
        "seek",
        "-",
        "--vary",
        "h",
        "--until",
        "limits",
        "--between",
        "0.29",
        "0.31",
        "--format",
        "json",
        input=json.dumps(tables),
    )
    assert f"{(6 * 15 * G / 1e5 / 0.1) ** 0.5:.6f}"[:-1] in done.stdout

    tables = post(
        sizing=[{"member": "AB", "from": ["IPE 330", "IPE 360", "IPE 400"]}], limits=[{"of": "stress", "max": 2e5}]
    )
    tables["defaults"] = {"material": "S355", "section": "IPE 100"}
    assert "IPE 360" in run("size", "-", input=json.dumps(tables)).stdout  # 713 cm3 is too little, and 904 is enough


def test_every_format_has_the_base_shear():
    model = EXAMPLES / "earthquake.yaml"
    shear = trussfe.solve(trussfe.load(model)).to_dict()["seismic"][0]["base_shear"]
    last_row = run("solve", model, "--table", "seismic", "--format", "csv").stdout.splitlines()[-1].split(",")
    assert (last_row[:3], float(last_row[-1])) == (["quake", "x", "all"], pytest.approx(shear))
    assert f"{shear:.6g}" in run("solve", model, "--summary").stdout


@pytest.mark.parametrize(("load", "masses", "warns"), [(24, {}, True), (6, {}, False), (24, {"roof": 1}, False)])
def test_a_heavy_load_that_is_no_mass_gets_a_warning(load, masses, warns):
    """The post weighs 0.01 m² x 3 m x 80 kN/m³ = 2.4 kN."""
    tables = post(nodes={"A": [0, 0], "B": [0, 3]}, loads=[{"case": "roof", "node": "B", "fy": -load}], masses=masses)
    tables["defaults"]["unit_weight"] = 80
    warnings = [text for text in solved(tables).warnings if "own mass" in text]
    assert ["weighs 10 times as much" in text for text in warnings] == [True] * warns
