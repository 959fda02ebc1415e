import math

import numpy as np
import pytest

from trussfe.codes.terms import PI, choose, constant, fact, given, greatest, least, sqrt, steps_of
from trussfe.model.properties import AREA, INERTIA, LENGTH, MODULUS
from trussfe.output.pages.calculation_lines import in_numbers, in_symbols, reasons


def reduction(length):
    """Of a strut of HEB 200 in S275, about its weak axis."""
    yield_stress = given("f_y", 275, MODULUS, "yield stress")
    area = given("A", 7810, AREA, "area")
    inertia = given("I", 2.003e7, INERTIA, "second moment of area")
    length = given("L", length, LENGTH, "buckling length")
    critical = (PI**2 * constant(210000, MODULUS) * inertia / length**2).named("N_cr", "critical force")
    slenderness = sqrt(area * yield_stress / critical).named("λ", "slenderness")
    phi = (0.5 * (1 + 0.49 * (slenderness - 0.2) + slenderness**2)).named("Φ", "auxiliary value")
    curve = 1 / (phi + sqrt(phi**2 - slenderness**2))
    return choose((slenderness <= 0.2, 1), otherwise=curve).named("χ", "reduction factor")


def on_a_calculator(text):
    python = text.replace("×", "*").replace("^", "**").replace("√", "sqrt").replace("π", "pi")
    return eval(python, {"sqrt": math.sqrt, "pi": math.pi})


def test_many_points_get_the_value_of_each_alone():
    lengths = np.array([100.0, 2500, 5000])
    assert reduction(lengths).value == pytest.approx([reduction(length).value for length in lengths])
    assert reduction(5000).value * 7810 * 275 == pytest.approx(998e3, rel=1e-3)  # by hand, on curve c


def test_the_numbers_put_in_give_each_result():
    steps = list(steps_of(reduction(5000), set()))
    assert [step.label.symbol for step in steps] == ["A", "f_y", "I", "L", "N_cr", "λ", "Φ", "χ"]
    for step in steps:
        assert on_a_calculator(in_numbers(step)) == pytest.approx(step.value, rel=2e-4)


def test_a_choice_shows_only_what_was_chosen_and_why():
    stocky = reduction(100)
    assert (in_symbols(stocky), reasons(stocky)) == ("1", ["λ ≤ 0.2"])
    assert "Φ" not in [step.label.symbol for step in steps_of(stocky, set())]
    slender = reduction(5000)
    assert (in_symbols(slender), reasons(slender)) == ("1 / (Φ + √(Φ^2 - λ^2))", ["λ > 0.2"])


def test_a_reason_names_what_settles_a_compound_condition():
    depth = given("h", 300)
    is_deep_and_rolled = (depth > 200) & fact(False, "it is rolled", "it is welded")
    assert reasons(choose((is_deep_and_rolled, 1), otherwise=2).named("a", "a")) == ["it is welded"]


def test_brackets_keep_the_meaning():
    a = given("a", -2)
    b = given("b", 3e7)
    term = (1 - (a - b) / (a * b) + a**2 * b**2 / b / b).named("c", "c")
    assert on_a_calculator(in_numbers(term)) == pytest.approx(term.value)


def test_terms_of_different_dimensions_cannot_be_added_or_compared():
    area = given("A", 1, AREA)
    with pytest.raises(TypeError, match="dimension"):
        area + given("L", 1, LENGTH)
    with pytest.raises(TypeError, match="dimension"):
        least(area, 1)
    assert greatest(area, 0).powers == area.powers


def test_an_unknown_value_is_not_passed_over():
    assert math.isnan(least(given("a", math.nan), 1).value)
