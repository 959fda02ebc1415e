"""Shapes against textbook formulas, and against integrals over a finely drawn outline."""

import math
import random

import numpy as np
import pytest

from trussfe.catalogue import checked_shape, matching_sections, shape_properties


def shaped(kind, dimensions):
    return shape_properties(checked_shape(kind, dimensions))


def outline(b, h, radius):
    """A quarter of a rounded rectangle's edge, as z + iy, from the z axis to the y axis."""
    arc = complex(b / 2 - radius, h / 2 - radius) + radius * np.exp(1j * np.linspace(0, np.pi / 2, 400))
    return np.concatenate([[b / 2], arc, [0.5j * h]])


def integrals(quarter):
    """A, Iz and Iy of four such quarters, as triangles that meet at the centre."""
    one, next = quarter[:-1], quarter[1:]
    areas = 2 * (one.conjugate() * next).imag
    moments = [(areas * (p**2 + p * q + q**2)).sum() / 6 for p, q in ((one.imag, next.imag), (one.real, next.real))]
    return np.array([areas.sum(), *moments])


def assert_agrees(section, b, h, expected):
    A, Iz, Iy = expected
    found = [section[name] for name in ("A", "I", "Iy", "Wel_z", "Wel_y")]
    assert found == pytest.approx((A, Iz, Iy, Iz / (h / 2), Iy / (b / 2)), rel=2e-5), (b, h)


@pytest.mark.parametrize("seed", range(20))
def test_shapes_agree_with_their_outlines(seed):
    chance = random.Random(seed)
    b, h, t, tf, r = (chance.uniform(*span) for span in [(80, 300), (100, 600), (2, 20), (3, 25), (0, 25)])
    solid = integrals(outline(b, h, 0))
    assert_agrees(shaped("rectangle", {"b": b, "h": h}), b, h, solid)
    assert_agrees(shaped("box", {"b": b, "h": h, "t": t}), b, h, solid - integrals(outline(b - 2 * t, h - 2 * t, 0)))
    disc = integrals(outline(b, b, b / 2))
    assert_agrees(shaped("circle", {"d": b}), b, b, disc)
    assert_agrees(shaped("tube", {"d": b, "t": t}), b, b, disc - integrals(outline(b - 2 * t, b - 2 * t, b / 2 - t)))
    root = complex(t / 2 + r, h / 2 - tf - r) + r * np.exp(1j * np.linspace(np.pi, np.pi / 2, 400))
    quarter = np.concatenate([[t / 2], root, [complex(b / 2, h / 2 - tf), complex(b / 2, h / 2), 0.5j * h]])
    assert_agrees(shaped("I", {"b": b, "h": h, "tw": t, "tf": tf, "r": r}), b, h, integrals(quarter))


@pytest.mark.parametrize("family", ["CHS", "SHS", "RHS"])
def test_every_hollow_section_agrees_with_its_outline(family):
    for section in matching_sections(family):
        *outside, t = map(float, section.name[4:].split("x"))
        h, b = outside[0], outside[-1]
        outer, inner = (b / 2, b / 2 - t) if family == "CHS" else (1.5 * t, t)
        expected = integrals(outline(b, h, outer)) - integrals(outline(b - 2 * t, h - 2 * t, inner))
        assert_agrees(section.scaled(1000).properties, b, h, expected)
        assert section.shape.is_round == (family == "CHS")


@pytest.mark.parametrize("ratio, factor", [(1, 0.1406), (1.5, 0.196), (2, 0.229), (3, 0.263), (10, 0.312)])
def test_torsion_of_a_rectangle_is_timoshenkos(ratio, factor):
    for b, h in (1, ratio), (ratio, 1):
        assert shaped("rectangle", {"b": b, "h": h})["J"] / ratio == pytest.approx(factor, abs=5e-4)


def test_thin_walls_tend_to_the_textbook_formulas():
    b, h, t = 100, 200, 0.01
    box, tube = shaped("box", {"b": b, "h": h, "t": t}), shaped("tube", {"d": h, "t": t})
    plates = shaped("I", {"b": b, "h": h, "tw": t, "tf": 2 * t})
    assert (box["J"], box["Asy"], box["Asz"]) == pytest.approx(
        (2 * t * (b * h) ** 2 / (b + h), 2 * h * t, 2 * b * t), rel=1e-3
    )
    assert (tube["J"], tube["Asy"]) == pytest.approx((math.pi * h**3 * t / 4, tube["A"] / 2), rel=1e-3)
    assert (plates["J"], plates["Asy"]) == pytest.approx(((16 * b + h) * t**3 / 3, h * t), rel=1e-3)
    assert shaped("rectangle", {"b": b, "h": h})["Asy"] == pytest.approx(b * h / 1.2)


@pytest.mark.parametrize(
    "shape, dimensions, words",
    [
        ("rectangle", {"b": 1}, "add h"),
        ("circle", {"d": 1, "t": 0.1}, "remove t"),
        ("circle", {"d": -1}, "must be positive"),
        ("circle", {"d": 1e99}, "between"),
        ("tube", {"d": 0.2, "t": 8}, "less than half of d"),
        ("box", {"b": 1, "h": 4, "t": 0.5}, "less than half of b"),
        ("I", {"b": 1, "h": 2, "tw": 0.1, "tf": 1}, "less than half of h"),
        ("I", {"b": 1, "h": 2, "tw": 1, "tf": 0.1}, "less than b"),
        ("I", {"b": 1, "h": 2, "tw": 0.1, "tf": 0.1, "r": 0.5}, "root radius"),
    ],
)
def test_impossible_dimensions(shape, dimensions, words):
    with pytest.raises(ValueError, match=words):
        shaped(shape, dimensions)
