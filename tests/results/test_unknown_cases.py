"""A case that cannot be carried alone is unknown throughout, and must not spoil the others."""

import json
from dataclasses import replace

import jsonschema
import numpy as np
import pytest

import trussfe
from tests.studies.test_limits import FRAME
from tests.support import solved
from trussfe.output.document.blocks import Document
from trussfe.output.document.formats import format_named
from trussfe.output.export.json_text import json_text
from trussfe.output.pages.solve_data import solve_csv
from trussfe.output.pages.solve_page import solve_page
from trussfe.results.json_tree import document
from trussfe.results.results import Results
from trussfe.results.schema import solve_schema
from trussfe.results.tables import Selection
from trussfe.studies.limits.check import check_limits
from trussfe.studies.saved_run import compare_with_saved_run

PER_CASE = ("movements", "forces", "equilibrium", "movement_error", "force_error", "movement_scale", "force_scale")


def without_first_case(*limits):
    solution = solved(FRAME | {"limits": list(limits), "combinations": {}}).solution
    results = Results(replace(solution, **{name: getattr(solution, name) * [np.nan, 1] for name in PER_CASE}))
    results.limits, _ = check_limits(results)
    return results


def leaves(tree):
    for key, branch in tree.items() if isinstance(tree, dict) else enumerate(tree):
        if isinstance(branch, dict | list):
            yield from leaves(branch)
        elif key != "x":
            yield branch


def test_it_is_null_and_the_envelope_and_limits_pass_over_it():
    results = without_first_case({"of": "N", "max": 10}, {"of": "deflection", "max": 1})
    selection = Selection.of(results, stations=3)
    tree = json.loads("".join(json_text(document(results, results.limits, selection))))
    jsonschema.validate(tree, solve_schema())
    assert tree == results.to_dict(stations=3) and set(leaves(tree["cases"]["dead"])) == {None}
    assert tree["envelope"]["reactions"]["A"]["fx"] == pytest.approx(
        {"min": 25, "min_case": "push", "max": 25, "max_case": "push"}
    )
    assert (tree["limits"][0]["case"], tree["limits"][0]["ratio"]) == ("push", pytest.approx(2))
    page = format_named("text").write(Document(solve_page(results, selection, narrowed=False)))
    assert "cannot carry this case alone" in "".join(page)
    assert "\ndead,A,,,\n" in "".join(solve_csv(results, selection, False))
    assert results.warnings == []
    assert compare_with_saved_run(results, tree, "saved", 0).ok
    assert not compare_with_saved_run(solved(FRAME), tree, "saved", 1e-6).ok


def test_a_limit_on_it_alone_is_refused():
    with pytest.raises(trussfe.ModelError, match="cannot carry case dead alone"):
        without_first_case({"of": "N", "max": 10, "case": "dead"})
