"""Realistic, sound structures get no warning at all. A false alarm teaches people to skip warnings."""

from pathlib import Path

import pytest
import yaml

import trussfe
from tests.support import EXAMPLES, run

JOBS = sorted(Path(__file__).with_name("sound").iterdir())
STANDARD = ["pratt", "howe", "warren", "fink", "space-grid", "building"]
WITH_SECTIONS = ["steel-portal.yaml", "flagpole.yaml", "roof-truss.yaml", "pitched-portal.yaml"]


def assert_no_warning(model):
    last_case = model.cases.names[model.cases.standing()[-1]]
    answers = {
        "load": model,
        "check": trussfe.check(model),
        "solve": trussfe.solve(model),
        "buckle": trussfe.buckle(model, 1, last_case),
        "modes": trussfe.modes(model, 1),
    }
    assert {call: answer.warnings for call, answer in answers.items() if answer.warnings} == {}


@pytest.mark.parametrize("path", [*JOBS, *(EXAMPLES / name for name in WITH_SECTIONS)], ids=lambda path: path.name)
def test_a_real_job(path):
    assert_no_warning(trussfe.load(path))


@pytest.mark.parametrize("kind", STANDARD)
def test_a_standard_structure(kind):
    assert_no_warning(trussfe.load(yaml.safe_load(run("new", kind).stdout)))
