"""The command `size`: its formats, and the model that it saves."""

import csv
import itertools
import json

import jsonschema
import pytest

from tests.output.test_schemas import closed
from tests.studies.sizing.models import STEEL, bracket, portal
from tests.support import ROOT, run
from trussfe.studies.sizing import search, trials

SCHEMA = closed(json.loads((ROOT / "schemas/size.schema.json").read_text()))
MIXED = [{"member": "AC", "min": 1}, {"member": "BC", "from": "CHS 88.9x3.2, CHS 48.3x3.2"}]
BRACKET = bracket([{"of": "stress", "max": 200}], sizing=MIXED, units=STEEL["units"] | {"area": "mm^2"})
SHORT = [{"member": "AB DC", "from": "HEA 2*"}, {"member": "BC", "from": "IPE 3*"}]


@pytest.fixture
def written(tmp_path):
    def write(tables):
        (tmp_path / "model.json").write_text(json.dumps(tables))
        return tmp_path / "model.json"

    return write


def test_every_format_has_the_sizes(written):
    model = written(BRACKET)
    found = json.loads(run("size", model, "--format", "json").stdout)
    jsonschema.validate(found, SCHEMA)
    assert found["sizes"] == {"AC": {"A": pytest.approx(250, rel=2e-9)}, "BC": {"section": "CHS 48.3x3.2"}}
    rows = list(csv.DictReader(run("size", model, "--format", "csv").stdout.splitlines()))
    assert [(row["member"], row["governed_by"]) for row in rows] == [("AC", "limit"), ("BC", "min")]
    for style in ("table", "markdown"):
        text = run("size", model, "--format", style).stdout
        assert all(words in text for words in ("250", "stress in member AC", "the lightest section allowed"))


def test_nothing_passes_and_nothing_is_saved(written, tmp_path):
    model = written(BRACKET | {"sizing": [MIXED[0] | {"max": 200}, MIXED[1]]})
    done = run("size", model, "--format", "json", "--save", tmp_path / "sized.yaml")
    jsonschema.validate(json.loads(done.stdout), SCHEMA)
    assert done.exit_code == 1 and not (tmp_path / "sized.yaml").exists()
    assert "larger sizes for member AC" in done.stderr and "member AC has 250 MPa" in done.stderr


@pytest.mark.parametrize("option", ["--save", "-o"])
def test_an_input_is_never_replaced(written, option):
    model = written(BRACKET)
    done = run("size", model, option, model)
    assert done.exit_code == 2 and json.loads(model.read_text()) == BRACKET


def members(**own):
    return {name: {"start": name[0], "end": name[1], **own.get(name, {})} for name in ("AB", "BC", "DC")}


@pytest.mark.parametrize(
    ("tables", "name"),
    [
        (portal(sizing=SHORT, shear_deformation=True), "sized.yaml"),
        (portal(sizing=SHORT, defaults={"material": "S355", "EA": "rigid"}), "sized.csv"),
        (
            portal(sizing=SHORT, members=members(AB={"A": 1, "I": 1}, BC={"shape": "circle", "d": 0.1})),
            "sized.xlsx",
        ),
        (
            portal(
                sizing=[{"member": "HEA 200", "from": "HEA 2*"}, SHORT[1]],
                sections={"HEA 200": {"member": "AB DC"}, "IPE 330": {"member": "BC"}},
                loads=[
                    {"case": "dead", "member": "IPE 330", "wy": -12},
                    {"case": "wind", "member": "HEA 200", "wx": 2},
                ],
            ),
            "tables/",
        ),
        (
            BRACKET
            | {
                "defaults": {"material": "S355", "section": "CHS 88.9x5"},
                "limits": [{"of": "stress", "max": 170}, {"of": "euler_ratio", "max": 0.9}],
                "sizing": [{"member": "*", "min": 1}],
            },
            "sized.json",
        ),
    ],
    ids=["no sections", "rigid", "own properties", "named by section", "areas over a section"],
)
def test_the_saved_model_solves_as_the_design_did(tables, name, written, tmp_path):
    done = run("size", written(tables), "--format", "json", "--save", f"{tmp_path}/{name}")
    again = run("solve", tmp_path / name, "--format", "json")
    assert (done.exit_code, again.exit_code) == (0, 0), done.stderr + again.stderr
    design, found = json.loads(done.stdout), json.loads(again.stdout)
    assert found["weight"] == pytest.approx(design["weight"], rel=1e-13)
    assert [limit["value"] for limit in found["limits"]] == pytest.approx(
        [c["value"] for c in design["limits"]], rel=1e-10
    )


def test_a_saved_model_keeps_its_parameters_and_the_options(written, tmp_path):
    model = written(BRACKET | {"parameters": {"P": 10}, "loads": [{"node": "C", "fy": "-P"}]})
    assert run("size", model, "--set", "P=3", "--second-order", "--save", tmp_path / "sized.yaml").exit_code == 0
    text = (tmp_path / "sized.yaml").read_text()
    assert all(words in text for words in ("P: 3", "fy: -P", "analysis: second-order", "area: mm^2"))


def stop_after(monkeypatch, analyses):
    """As if Ctrl-C came during the next analysis of the search."""
    analyse = trials.analyse
    calls = itertools.count()

    def interrupted(*arguments):
        if next(calls) == analyses:
            raise KeyboardInterrupt
        return analyse(*arguments)

    monkeypatch.setattr(trials, "analyse", interrupted)


def test_ctrl_c_gives_the_best_so_far(written, tmp_path, monkeypatch):
    def stopped(*_, **__):
        raise KeyboardInterrupt

    monkeypatch.setattr(search, "descend", stopped)
    done = run("size", written(BRACKET), "--save", tmp_path / "sized.yaml")
    assert done.exit_code == 130
    assert "Sizes, the best so far" in done.stdout and "governed by" not in done.stdout
    assert run("solve", tmp_path / "sized.yaml").exit_code == 0

    found = json.loads(run("size", written(BRACKET), "--format", "json").stdout)
    jsonschema.validate(found, SCHEMA)
    assert found["sizes"]["AC"]["A"] > 250
    assert found["messages"][-1]["code"] == "search-stopped"


@pytest.mark.parametrize(("analyses", "printed"), [(0, False), (1, True)])
def test_ctrl_c_before_any_sizes_pass_saves_nothing(analyses, printed, written, tmp_path, monkeypatch):
    stop_after(monkeypatch, analyses)
    too_weak = BRACKET | {"limits": [{"of": "stress", "max": 20}]}
    done = run("size", written(too_weak), "--save", tmp_path / "sized.yaml")
    assert done.exit_code == 130
    assert ("before the search was stopped" in done.stdout) == printed
    assert [path.name for path in tmp_path.iterdir()] == ["model.json"]
