"""The commands `buckle` and `modes`, in every format."""

import csv
import json

import jsonschema
import numpy as np
import pytest

from tests.output.test_schemas import closed
from tests.support import EXAMPLES, ROOT, run

POLE, BAY, BUILDING = (EXAMPLES / f"{name}.yaml" for name in ("flagpole", "x-brace", "building"))
POLE_FACTOR = np.pi**2 * 210e6 * np.pi * (0.1683**4 - 0.1523**4) / 64 / 16**2 / 10


@pytest.mark.parametrize(("command", "model"), [("buckle", BUILDING), ("buckle", BAY), ("modes", POLE), ("modes", BAY)])
def test_the_json_fits_its_schema(command, model):
    schema = json.loads((ROOT / f"schemas/{command}.schema.json").read_text())
    jsonschema.validate(json.loads(run(command, model, "--format", "json").stdout), closed(schema))


@pytest.mark.parametrize("style", ["table", "markdown", "csv"])
def test_every_format_has_the_factor_and_can_have_the_shapes(style):
    assert f"{POLE_FACTOR:.5f}"[:6] in run("buckle", POLE, "--format", style).stdout
    assert f"{-np.pi / 16:.6f}"[:7] in run("buckle", POLE, "--format", style, "--shapes").stdout


def test_csv_is_one_plain_table_over_the_chosen_cases():
    rows = list(csv.DictReader(run("buckle", BAY, "--format", "csv", "--case", "*d", "--count", 2).stdout.splitlines()))
    assert [(row["case"], row["mode"]) for row in rows] == [("dead", "1"), ("dead", "2"), ("wind", "1"), ("wind", "2")]
    rows = list(csv.DictReader(run("modes", POLE, "--format", "csv", "--lumped").stdout.splitlines()))
    assert [float(row["participation_ux"]) for row in rows] == pytest.approx([1, 0])


def test_each_says_what_acts():
    assert "except slack bar DB" in run("buckle", BAY, "--case", "storm").stdout
    assert "take bars AC and DB to act both ways" in run("modes", BAY).stderr


@pytest.mark.parametrize("command", ["buckle", "modes"])
def test_a_mechanism_and_a_bad_count_are_refused(command):
    assert run(command, EXAMPLES / "mechanism.yaml").exit_code == 3
    assert [run(command, POLE, "--count", count).exit_code for count in (0, 501)] == [2, 2]


def test_modes_takes_the_shared_case_option_and_says_that_it_changes_nothing():
    done = run("modes", BAY, "--case", "storm")
    assert done.stdout == run("modes", BAY).stdout and "--case changes nothing" in done.stderr
    assert run("modes", BAY, "--case", "calm").exit_code == 2
