"""Plastic collapse in each format, in `explain` and in `plot`."""

import csv
import json
from pathlib import Path

import jsonschema
import pytest

import trussfe
from tests.output.test_schemas import closed, keys_in
from tests.studies.plastic.models import UDL, beam, collapsed, portal, three_bars
from tests.support import run

SCHEMA = Path(__file__).parents[3] / "schemas/collapse.schema.json"
THREE_ANSWERS = beam(
    ["pin", {"fix": "uy", "only": "compression"}],
    [UDL | {"case": "dead"}, UDL | {"case": "wind", "wy": 4}, {"case": "pull", "node": "B", "fx": 1}],
    combinations={"ULS": {"dead": 1, "wind": 1}},
)


@pytest.fixture
def printed(tmp_path):
    def printed(command, tables, *options, exit_code=0):
        path = tmp_path / "model.json"
        path.write_text(json.dumps(tables))
        done = run(command, str(path), *options)
        assert done.exit_code == exit_code, done.stderr
        return done.stderr if exit_code else done.stdout

    return printed


def test_the_schema_is_in_step(printed):
    schema = json.loads(SCHEMA.read_text())
    outputs = [json.loads(printed("collapse", tables, "--format", "json")) for tables in (THREE_ANSWERS, three_bars())]
    for output in outputs:
        jsonschema.Draft202012Validator(closed(schema)).validate(output)
    assert set(keys_in(schema, "properties")) - set(keys_in(outputs)) == {"uz"}
    assert outputs[0]["cases"] == collapsed(THREE_ANSWERS).to_dict()["cases"]


@pytest.mark.parametrize("name", ["table", "markdown", "html", "latex"])
def test_a_page_has_each_kind_of_answer(name, printed):
    page = printed("collapse", THREE_ANSWERS, "--format", name, "--shapes")
    for words in "Collapse factor: 2.5", "agree", "cannot be carried alone", "never collapses":
        assert words in page


def test_csv(printed):
    rows = csv.DictReader(printed("collapse", THREE_ANSWERS, "--format", "csv", "--case", "dead").splitlines())
    (row,) = rows
    assert [float(row[key]) for key in ("factor", "at", "Mz", "rotation")] == pytest.approx([2.5, 2, 50, 1])
    assert len(printed("collapse", THREE_ANSWERS, "--format", "csv", "--shapes").splitlines()) == 1 + 4 * 2


def test_the_work_equation(printed):
    """The middle falls by 1, so the hinge turns by 1, and the load of 40 falls by a half on average."""
    assert "λ = W_p / W_e = 50 / 20 = 2.5" in printed("explain", THREE_ANSWERS, "--by", "collapse")
    assert "650 / 100 = 6.5" in str(trussfe.explain(trussfe.load(three_bars()), by="collapse"))
    assert "exact" in printed("explain", beam(), "--by", "collapse", "--exact", exit_code=2)


def test_the_figure_names_the_factor_and_the_hinges():
    figure = trussfe.plot(collapsed(portal()))
    texts = {text.get_text() for text in figure.findobj(lambda artist: hasattr(artist, "get_text"))}
    assert {"Plastic collapse: factor 2.143", "AB at 0", "BC at 4"} <= texts
