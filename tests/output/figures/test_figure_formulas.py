"""A model with symbols is labelled with formulas, and never with the numbers of a sample."""

import re

import pytest
from matplotlib.text import Text

import trussfe
from tests.output.explain.problems import PROPPED
from trussfe.errors import MechanismError, ModelError

SIMPLE = PROPPED.replace("fixed", "pin")
TWO_BARS = """
symbols: [P, Q, L]
nodes: {A: [0, 0], B: [4*L, 3*L], C: [8*L, 0]}
members: {AB: [A, B], BC: [B, C]}
supports: {A: pin, C: pin}
loads: [{node: B, fy: -P}, {node: B, fy: Q}]
"""
EVERY_LOAD = """
symbols: [P, M, w, q, g, T, d, e, k, m, a, L]
type: frame
units: {length: m, force: kN, displacement: mm}
defaults: {EA: 1000, EI: 100, alpha: 1/1000}
nodes: {A: [0, 0], B: [L, 0]}
members: {AB: [A, B]}
supports: {A: fixed, B: {ky: k}}
loads:
  - {case: all, member: AB, at: a, fy: -P}
  - {case: all, node: B, mz: M}
  - {case: all, member: AB, wy: -w}
  - {case: all, member: AB, wy: -q}
  - {case: all, member: AB, dT: T}
  - {case: all, member: AB, too_long: e}
  - {case: all, node: A, uy: -d}
combinations: {factored: {all: g}}
"""


@pytest.fixture
def model(tmp_path):
    def load(text):
        path = tmp_path / "model.yaml"
        path.write_text(text)
        return trussfe.load(path)

    return load


def texts(subject, **options):
    found = {text.get_text() for text in trussfe.plot(subject, **options).findobj(Text)}
    assert not re.search(r"\d\.\d", " ".join(found))
    return found


def test_a_propped_cantilever_has_the_formulas_of_the_beam_tables(model):
    found = texts(model(PROPPED))
    assert {"w", "L", "5wL/8", "3wL/8", "−3wL/8", "wL²/8", "−wL²/8", "9wL²/128"} <= found
    assert "[?]" not in found


def test_exact_results_are_drawn_too(model):
    assert "wL²/8" in texts(trussfe.solve(model(SIMPLE)), views="moment")


def test_every_load_is_a_formula(model):
    found = texts(model(EVERY_LOAD), views="model")
    assert {"Pg [kN]", "Mg [kN·m]", "g (w + q) [kN/m]", "ky = k [kN/m]", "L [m]", "uy = −gd [mm]"} <= found
    assert "[?]" not in " ".join(found)


def test_a_sign_that_depends_on_the_symbols_is_not_claimed(model):
    """At the joint, 2 N (3/5) = Q - P."""
    found = texts(model(TWO_BARS), views="forces")
    assert found & {"5 (Q − P)/6", "−5 (P − Q)/6"}
    assert "Some signs depend on the symbols" in " ".join(found)


def test_a_peak_with_no_one_formula_is_marked(model):
    """With a great enough moment at B, the peak is at that end."""
    loaded = SIMPLE.replace("[w, ", "[w, M, ").replace("wy: -w}", "wy: -w}, {node: B, mz: M/100}")
    assert {"[?]", "M/100"} <= texts(model(loaded), views="moment")


@pytest.mark.parametrize("view", ["deflected", "stress", "envelope", "limits", "buckling", "vibration"])
def test_a_view_that_needs_numbers_is_refused(model, view):
    with pytest.raises(ModelError, match=f"the view {view} cannot be labelled with formulas.*w, EI and L with --set"):
        trussfe.plot(model(PROPPED), views=view)


def test_of_a_mechanism_only_the_model_is_drawn(model):
    loose = model(TWO_BARS.replace("C: pin", "C: roller"))
    assert "it is a mechanism" in " ".join(texts(loose))
    with pytest.raises(MechanismError):
        trussfe.plot(loose, views="forces")
