"""`trussfe.explain` and `trussfe.report`, and the `Page` that they return."""

import re

import pytest

import trussfe
from tests.output.figures.specimens import OPEN_SQUARE, cantilever_truss
from tests.support import EXAMPLES, run

# Two bars at a slope of 3 in 4, with (40, -60) at the apex: AB carries -25, and BC -75.
TWO_BARS = EXAMPLES / "two-bars.yaml"
# P L^3 / 3 EI = 6 * 8 / 3000 = 2/125 in the case `tip`.
CANTILEVER = {
    "type": "beam",
    "nodes": {"A": [0], "B": [2]},
    "members": {"AB": {"start": "A", "end": "B", "EI": 1000}},
    "supports": {"A": "fixed"},
    "loads": [{"case": "tip", "node": "B", "fy": -6}, {"case": "twist", "node": "B", "mz": 1}],
}


@pytest.mark.parametrize("name", ["text", "markdown", "html", "latex"])
def test_a_working_is_what_the_command_prints(name):
    text = trussfe.explain(trussfe.load(TWO_BARS), by="joints").render(name)
    assert text == run("explain", TWO_BARS, "--by", "joints", "--format", name).stdout
    assert "75" in text


def test_a_working_takes_cases_members_and_exact_values():
    text = str(trussfe.explain(trussfe.load(CANTILEVER), by="virtual-work", of="B.uy", cases="tip", exact=True))
    assert "-2/125" in text and "twist" not in text
    assert "working for member BC only" in " ".join(str(trussfe.explain(trussfe.load(TWO_BARS), members="BC")).split())


def test_a_working_warns_that_it_is_linear():
    page = trussfe.explain(trussfe.load(CANTILEVER | {"analysis": "second-order"}))
    assert [warning.code for warning in page.warnings] == ["linear-working"]


def test_only_the_stiffness_method_works_a_mechanism():
    model = trussfe.load(OPEN_SQUARE | {"defaults": {"EA": 1}})
    assert "The structure is a mechanism" in str(trussfe.explain(model))
    with pytest.raises(trussfe.MechanismError):
        trussfe.explain(model, by="joints")


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"by": "guessing"}, "no method 'guessing'"),
        ({"by": "virtual-work"}, "of='B.uy'"),
        ({"by": "joints", "of": "B.uy"}, "is for the stiffness method and virtual work"),
        ({"by": "virtual-work", "of": "AB.N"}, "one displacement or rotation"),
        ({"by": "joints", "members": "AB"}, "for the stiffness method"),
        ({"members": ["AC"]}, "no member 'AC'"),
        ({"cases": "storm"}, "no case 'storm'"),
    ],
)
def test_a_bad_request_for_a_working_is_refused(options, words):
    with pytest.raises(trussfe.ModelError, match=words):
        trussfe.explain(trussfe.load(TWO_BARS), **options)


def test_a_working_that_is_too_big_can_be_had_for_one_member():
    model = trussfe.load(cantilever_truss(40) | {"defaults": {"EA": 1e9}})
    with pytest.raises(trussfe.ModelError, match="name a few in `members`"):
        trussfe.explain(model)
    assert "member 2 only" in " ".join(str(trussfe.explain(model, members=[2])).split())


def test_a_report_is_what_the_command_writes_and_can_be_rendered_again():
    page = trussfe.report(trussfe.load(TWO_BARS))
    assert page.render() == run("report", TWO_BARS, "--format", "text").stdout
    assert re.search(r"BC +-75 +compression", page.render())
    assert r"\begin{document}" in page.render("latex")


def test_a_report_holds_the_warnings_that_it_shows():
    page = trussfe.report(trussfe.load(CANTILEVER | {"loads": [{"node": "B", "fy": -600}]}))
    (warning,) = page.warnings
    assert "displacements are too large" in warning and f"Warning: {warning}" in page.render()


def test_a_report_of_a_mechanism_describes_it():
    assert "It is not solved" in trussfe.report(trussfe.load(OPEN_SQUARE)).render()


@pytest.mark.parametrize("call", [trussfe.explain, trussfe.report])
def test_what_is_no_model_or_no_format_is_refused(call):
    with pytest.raises(trussfe.ModelError, match="expected a model"):
        call(CANTILEVER)
    with pytest.raises(trussfe.ModelError, match="no format 'pdf'"):
        call(trussfe.load(CANTILEVER)).render("pdf")


def test_a_symbol_without_a_value_is_not_reported_at_a_sample():
    model = trussfe.load(CANTILEVER | {"symbols": ["P"], "loads": [{"node": "B", "fy": "-P"}]})
    with pytest.raises(trussfe.ModelError, match="no value for symbol P"):
        trussfe.report(model)
