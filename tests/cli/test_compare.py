"""`trussfe compare`. A simple span has M = w L^2 / 8, reactions of w L / 2, and a weight of its area times 80 L."""

import csv
import io
import json

import jsonschema
import pytest
import yaml

import trussfe
from tests.cli.test_summary import rows
from tests.output.test_schemas import closed
from tests.support import ROOT, run

BEAM = """
type: beam
units: {length: m, force: kN}
parameters: {L: 4}
nodes: {A: [0], B: [L]}
members: {AB: {start: A, end: B, E: 2e8, I: 1e-4, A: 0.01, unit_weight: 80}}
supports: {A: pin, B: roller}
loads: [{case: dead, member: AB, wy: -10}, {case: snow, member: AB, wy: -1}]
limits: [{of: Mz, max: 25}, {of: Vy, max: 100}]
"""


@pytest.fixture
def compare(tmp_path):
    def compare(old, new, *options, saved=False):
        old_path = tmp_path / "old.yaml"
        old_path.write_text(old)
        if saved:
            old_path = tmp_path / "old.json"
            run("solve", "-", "--format", "json", "-o", old_path, input=old)
        return run("compare", old_path, "-", *options, input=new)

    return compare


def test_it_says_what_changed_and_exits_0(compare):
    done = compare(BEAM, BEAM.replace("wy: -10", "wy: -15").replace("A: 0.01", "A: 0.02"))
    text = done.stdout
    assert done.exit_code == 0 and text.startswith("The change BREAKS 1 limit. Limits met: 1 of 2.")
    assert "Weight: 3.2 kN before, 6.4 kN now (+100%)." in text
    assert [list(row.values()) for row in rows(text, "Changes in the input")] == [
        ["members", "AB", "A: 0.01", "A: 0.02"],
        ["loads", "case dead, member AB", "wy: -10", "wy: -15"],
    ]
    moment = rows(text, "Limits\n")[0]
    assert [moment[key] for key in ("old", "new", "new use [%]", "")] == ["20", "30", "120", "BROKEN, was ok"]
    assert [(row["old"], row["new"], row["change [%]"]) for row in rows(text, "Reactions")] == [("20", "30", "50")] * 2


def test_the_order_of_rows_is_no_change_but_a_repeated_load_is(compare):
    model = yaml.safe_load(BEAM)
    model["loads"].reverse()
    model["limits"].reverse()
    assert not trussfe.compare(trussfe.load(yaml.safe_load(BEAM)), trussfe.load(model)).changed
    model["loads"].append(model["loads"][0])
    [added] = rows(compare(BEAM, yaml.safe_dump(model)).stdout, "Changes in the input")
    assert (added["old"], added["new"]) == ("", "wy: -1")


def test_a_removed_limit_is_not_lost_among_the_others(compare):
    text = compare(BEAM, BEAM.replace("{of: Mz, max: 25}, ", "")).stdout
    assert text.startswith("The change removes 1 limit.") and "removed, was ok" in text


@pytest.mark.parametrize("saved", [False, True])
def test_set_changes_the_new_side_and_case_narrows_both(compare, saved):
    tree = json.loads(compare(BEAM, BEAM, "--set", "L=8", "--case", "snow", "--format", "json", saved=saved).stdout)
    [moment] = [change for change in tree["largest"] if (change["of"], change["bound"]) == ("Mz", "max")]
    assert (moment["old"]["value"], moment["new"]["value"]) == pytest.approx((2, 8))
    assert tree["whole_input"] != saved and not tree["new"]["ok"]
    schema = json.loads((ROOT / "schemas/compare.schema.json").read_text())
    jsonschema.Draft202012Validator(closed(schema)).validate(tree)


def test_other_units_are_no_change_in_the_results(compare):
    in_mm = BEAM.replace("force: kN}", "force: kN, displacement: mm}")
    assert "are the same" in compare(BEAM, in_mm, saved=True).stdout


def test_a_mechanism_is_an_outcome(compare):
    done = compare(BEAM, BEAM.replace(", B: roller", ""))
    assert done.exit_code == 0 and done.stdout.startswith("The new model CANNOT BE SOLVED.")
    assert rows(done.stdout, "Changes in the input")[0]["row"] == "node B"


def test_it_fits_one_screen_unless_every_row_is_asked_for(compare):
    model = yaml.safe_load(BEAM)
    model["loads"] += [{"case": "dead", "member": "AB", "fy": -1, "at": step / 20} for step in range(1, 70)]
    text = compare(BEAM, yaml.safe_dump(model)).stdout
    assert text.count("\n") == 50 and "of 69)" in text
    assert len(rows(compare(BEAM, yaml.safe_dump(model), "--all").stdout, "Changes in the input")) == 69


def test_csv_and_markdown(compare):
    new = BEAM.replace("wy: -10", "wy: -15")
    table = list(csv.DictReader(io.StringIO(compare(BEAM, new, "--format", "csv").stdout)))
    [ratio] = [row for row in table if row["of"] == "Mz ratio"]
    assert (float(ratio["old"]), float(ratio["new"])) == pytest.approx((0.8, 1.2))
    assert "**The change BREAKS 1 limit." in compare(BEAM, new, "--format", "markdown").stdout


def test_python_takes_results_and_their_dictionaries():
    results = trussfe.solve(trussfe.load(yaml.safe_load(BEAM)))
    longer = trussfe.load(yaml.safe_load(BEAM), parameters={"L": 5})
    assert not trussfe.compare(results.to_dict(), results).changed
    assert "BREAKS" in str(trussfe.compare(results, longer))
    with pytest.raises(trussfe.ModelError, match="`old` must be"):
        trussfe.compare("old.yaml", longer)


@pytest.mark.parametrize("tree", [{"cases": {}}, {"cases": {}, "envelope": 3, "limits": []}])
def test_a_damaged_run_is_refused(tmp_path, tree):
    (tmp_path / "old.json").write_text(json.dumps(tree))
    done = run("compare", tmp_path / "old.json", "-", input=BEAM)
    assert done.exit_code == 2 and "--format json" in done.stderr
