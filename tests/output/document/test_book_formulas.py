"""People read a formula as a book has it, and programs read it in Python's syntax."""

import pytest

from trussfe.numerics.exact.field import Field


@pytest.fixture(scope="module")
def forms():
    field = Field({"P": 0.3, "phi": 0.4, "Delta_1": 0.5, "philip": 0.6})
    load, phi, delta, philip = field.symbols.values()
    degree = field.pi / 180
    values = {
        "cos 40°": (40 * degree).cos(),
        "sin 12.5°": (25 * degree / 2).sin(),
        "cos(π/7)": (field.pi / 7).cos(),
        "(P cos 40°)/2": load * (40 * degree).cos() / 2,
        "P/(2 cos 40°)": load / (2 * (40 * degree).cos()),
        "P tan φ°": load * (phi * degree).sin() / (phi * degree).cos(),
        "sin(φ - 20°)": phi.sin() * (20 * degree).cos() - phi.cos() * (20 * degree).sin(),
        "cos(φ)": phi.cos(),
        "2/√29": 2 / field.number(29).sqrt(),
        "-P/(9 √3)": -load / (9 * field.number(3).sqrt()),
        "√29 P/5": field.number(29).sqrt() * load / 5,
        "Δ_1 philip": delta * philip,
    }
    return {text: field.written(value) for text, value in values.items()}


def test_the_text_is_that_of_a_book(forms):
    assert [form.text for form in forms.values()] == list(forms)


def test_tex_is_too(forms):
    assert forms["cos 40°"].tex == r"\cos {40}^{\circ}"
    assert forms["2/√29"].tex == r"\frac{2}{\sqrt{29}}"


def test_programs_get_radians_and_the_names_as_typed(forms):
    assert forms["cos 40°"].python == "cos(2*pi/9)"
    assert forms["2/√29"].python == "2*sqrt(29)/29"
    assert forms["P tan φ°"].python == "P*tan(pi*phi/180)"
