"""The table of cases, and what floats and exact answers have in common."""

import json

import numpy as np
import pytest

import trussfe
from trussfe.results.tables import CASE_TABLES, Names, numbers, text_in
from trussfe.studies.saved_run import compare_with_saved_run

BEAM = {
    "type": "frame",
    "defaults": {"E": 2e8, "A": 0.01, "I": 1e-4},
    "nodes": {"A": [0, 0], "B": [6, 0]},
    "members": {"AB": ["A", "B"]},
    "supports": {"A": "pin", "B": "roller"},
    "loads": [{"case": "dead", "member": "AB", "wy": -2}, {"case": "lift", "member": "AB", "wy": 3}],
}
CART = {"moving": [{"case": "cart", "path": ["A", "B"], "axles": [10]}]}


def test_each_case_says_what_it_is():
    combinations = {"ULS1": {"dead": 1.35, "sway_x": 0.01}, "SLS cart": {"dead": 1, "cart": 0.5}}
    cases = trussfe.load(BEAM | CART | {"combinations": combinations}).cases

    def names(numbers):
        return [cases[number].name for number in numbers]

    assert names(cases.typed()) == ["dead", "lift", "ULS1", "cart", "SLS cart"]
    assert names(cases.varying()) == ["cart", "SLS cart"]
    assert names(cases.for_envelope()) == ["ULS1", "SLS cart"]
    assert cases.standing() == [0, 1, 2, 3]
    assert cases.sways() == [2]
    assert [case.limit_state for case in cases if case.combines] == ["ULS", "SLS"]
    assert cases.terms(cases.named(["SLS*"])[0]) == [(1, "dead"), (0.5, "cart")]
    with pytest.raises(trussfe.ModelError, match="no case 'snow'"):
        cases.named(["snow"])


def test_the_empty_case_beside_moving_loads_is_not_shown():
    cases = trussfe.load(BEAM | CART | {"loads": []}).cases
    assert [cases[number].name for number in cases.shown()] == ["cart"]


def test_exact_tables_have_the_rows_and_headings_of_floats():
    model = trussfe.load(BEAM)
    floats = trussfe.solve(model)
    exact = trussfe.solve(model, exact=True)
    for name in CASE_TABLES:
        for make in (lambda r, name=name: r.table(name, 0), lambda r, name=name: r.envelope(name, [0, 1])):
            assert list(make(exact).columns) == list(make(floats).columns)
            assert make(exact).ids == make(floats).ids
    extremes = exact.envelope("extremes", [0, 1])
    assert repr(numbers(extremes, ("Mz", "min"))[0]) == "-27/2"  # w L^2 / 8
    assert (text_in(extremes, ("Mz", "min_case"), 0), text_in(extremes, ("Mz", "max_case"), 0)) == ("lift", "dead")


def test_a_standing_case_that_governs_beside_a_moving_one_has_no_position():
    reactions = trussfe.solve(trussfe.load(BEAM | CART)).envelope("reactions", [0, 1, 2])
    assert isinstance(reactions.columns["fy", "max_position"], Names)
    np.testing.assert_allclose(
        [numbers(reactions, ("fy", "min")), numbers(reactions, ("fy", "max"))], [[-9] * 2, [10] * 2]
    )
    assert [text_in(reactions, ("fy", "min_position"), row) for row in (0, 1)] == ["", ""]
    assert [text_in(reactions, ("fy", "max_position"), row) for row in (0, 1)] == ["0", "6"]


@pytest.mark.parametrize("exact", [False, True])
def test_the_json_ends_with_the_messages(exact):
    soft = BEAM | {"defaults": {"E": 2e3, "A": 0.01, "I": 1e-4}}
    results = trussfe.solve(trussfe.load(soft), exact=exact)
    tree = results.to_dict()
    assert list(tree)[-2:] == ["warnings", "messages"]
    (message,) = [message for message in tree["messages"] if message["code"] == "large-displacements"]
    assert message["text"] in tree["warnings"]
    assert message["text"] in results.warnings


def test_a_saved_run_is_accepted_with_and_without_its_messages():
    results = trussfe.solve(trussfe.load(BEAM))
    saved = json.loads(json.dumps(results.to_dict()))
    with_messages = compare_with_saved_run(results, saved | {"warnings": ["another"]}, "saved", 0)
    del saved["warnings"], saved["messages"]
    assert with_messages.ok
    assert with_messages == compare_with_saved_run(results, saved, "saved", 0)
