"""The setting `project`: free text that every format keeps as it was typed."""

import pytest

import trussfe
from tests.support import run

STRUCTURE = "nodes: {A: 0, B: 1}\nmembers: {AB: [A, B]}\nsupports: {A: pin}\n"
PROJECT = {"job": "007", "Checked by": "=A. Silva, P.E.", "rev.": "1,50 # 2", "date": "2024-01-02"}


@pytest.mark.parametrize("target", ["out.yaml", "out.json", "out.csv", "out.xlsx", "out/"])
def test_every_format_keeps_the_project_and_its_order(tmp_path, target):
    model = tmp_path / "model.yaml"
    model.write_text(f"project: {PROJECT}\n{STRUCTURE}")
    assert run("convert", model, "-o", f"{tmp_path}/{target}").exit_code == 0
    assert list(trussfe.load(tmp_path / target).project.items()) == list(PROJECT.items())


@pytest.mark.parametrize(("line", "project"), [("", {}), ("project: Mill Lane", {"name": "Mill Lane"})])
def test_one_text_alone_is_the_name(tmp_path, line, project):
    model = tmp_path / "model.yaml"
    model.write_text(f"{line}\n{STRUCTURE}")
    assert trussfe.load(model).project == project
