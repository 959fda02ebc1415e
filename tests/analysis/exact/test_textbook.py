"""Exact answers against closed forms."""

import math
import re

import pytest

import trussfe
from tests.analysis.exact.problems import PROBLEMS
from trussfe.results.json_tree import document, plain
from trussfe.results.tables import Selection

VALUES = {"L": 2.9, "span": 3.1, "a": 0.83, "x": 1.2, "t": 0.61, "nu": 0.27}
ONLY_REACTIONS = ["gable with fixed feet"]  # the formulas of its other tables take seconds to shorten


def model(folder, symbols, text):
    (folder / "m.yaml").write_text(f"symbols: [{', '.join(symbols.split())}]\n{text}\n")
    return trussfe.load(folder / "m.yaml")


def evaluated(text, symbols):
    values = {name: VALUES.get(name, 1.37 + place / 3) for place, name in enumerate(symbols.split())}
    return eval(text, {name: getattr(math, name) for name in ("sqrt", "sin", "cos", "tan", "pi")}, values)


@pytest.mark.parametrize("name", PROBLEMS)
def test_closed_form(name, tmp_path):
    symbols, text, answers = PROBLEMS[name]
    results = trussfe.solve(model(tmp_path, symbols, text))
    if name in ONLY_REACTIONS:
        tree = plain(document(results, [], Selection.of(results, tables=["reactions"])))
    else:
        tree = results.to_dict(stations=3)
    *_, case = tree["cases"].values()
    for path, answer in answers.items():
        found = case
        for key in path.split("."):
            found = found[key]
        if answer is None:
            assert found is None
        else:
            assert re.fullmatch(r"[\w ()*/+-]{1,200}", found)
            assert evaluated(found, symbols) == pytest.approx(evaluated(answer, symbols), rel=1e-12)
