"""The constants of every shape, against sums over small squares and against the formulas of thin walls."""

import numpy as np
import pytest

from trussfe.catalogue import checked_shape, section_constants

SIZES = {"b": 60.0, "h": 100.0}
PLATES = SIZES | {"tw": 6.0, "tf": 10.0}
# Each has its dimensions, and whether a point lies in it.
SHAPES = {
    "rectangle": (SIZES, lambda y, z: (abs(y) < 50) & (abs(z) < 30)),
    "box": (SIZES | {"t": 5.0}, lambda y, z: (abs(y) < 50) & (abs(z) < 30) & ((abs(y) > 45) | (abs(z) > 25))),
    "I": (PLATES, lambda y, z: (abs(y) < 50) & (abs(z) < 30) & ((abs(y) > 40) | (abs(z) < 3))),
    "channel": (PLATES, lambda y, z: (abs(y) < 50) & (abs(z) < 30) & ((abs(y) > 40) | (z < -24))),
    "tee": (PLATES, lambda y, z: (abs(y) < 50) & (abs(z) < 30) & ((y > 40) | (abs(z) < 3))),
    "angle": (SIZES | {"t": 8.0}, lambda y, z: (abs(y) < 50) & (abs(z) < 30) & ((y < -42) | (z < -22))),
    "double_angle": (
        SIZES | {"t": 8.0, "gap": 10.0},
        lambda y, z: (abs(y) < 50) & (abs(abs(z) - 35) < 30) & ((y > 42) | (abs(z) < 13)),
    ),
}


@pytest.mark.parametrize("kind", SHAPES)
def test_constants_agree_with_sums_over_squares(kind):
    dimensions, contains = SHAPES[kind]
    found = section_constants(kind, dimensions)
    y, z = np.mgrid[-69.75:70:0.5, -69.75:70:0.5]
    inside = contains(y, z)
    y = y[inside] - y[inside].mean()
    z = z[inside] - z[inside].mean()
    assert found.product_of_inertia == pytest.approx((y * z).sum() / 4, abs=1e-3)

    cosine, sine = np.cos(found.principal_angle), np.sin(found.principal_angle)
    y, z = cosine * y + sine * z, cosine * z - sine * y
    assert abs((y * z).sum()) < 1e-9 * (y * y).sum()
    sums = [len(y), (y * y).sum(), (z * z).sum(), abs(y - np.median(y)).sum(), abs(z - np.median(z)).sum()]
    assert [found.A, found.Iz, found.Iy, found.Wpl_z, found.Wpl_y] == pytest.approx(np.array(sums) / 4, rel=3e-4)
    assert [found.y_max, found.y_min, found.z_max, found.z_min] == pytest.approx(
        [y.max(), y.min(), z.max(), z.min()], abs=0.36
    )
    about_z = 2 * found.shear_centre_y - (y * (y * y + z * z)).sum() / (y * y).sum()
    about_y = 2 * found.shear_centre_z - (z * (y * y + z * z)).sum() / (z * z).sum()
    assert [found.monosymmetry_z, found.monosymmetry_y] == pytest.approx([about_z, about_y], abs=0.02)


@pytest.mark.parametrize("kind", SHAPES)
def test_arrays_of_dimensions_give_arrays_of_constants(kind):
    dimensions, _ = SHAPES[kind]
    depths = np.array([[50.0, 100.0, 300.0]])
    together = section_constants(kind, dimensions | {"h": depths})
    for number, depth in enumerate(depths[0]):
        one_of_them = [np.broadcast_to(values, depths.shape)[0, number] for values in together]
        assert one_of_them == pytest.approx(list(section_constants(kind, dimensions | {"h": depth})))


def test_thin_walls_tend_to_the_textbook_formulas():
    b, h, t = 60, 100, 1e-3
    channel = section_constants("channel", {"b": b, "h": h, "tw": t, "tf": t})
    assert channel.z_min - channel.shear_centre_z == pytest.approx(3 * b**2 / (6 * b + h), rel=1e-3)
    assert channel.Iw == pytest.approx(t * b**3 * h**2 / 12 * (3 * b + 2 * h) / (6 * b + h), rel=1e-3)
    assert pytest.approx((2 * b + h) * t**3 / 3, rel=1e-3) == channel.J

    angle = section_constants("angle", {"b": b, "h": b, "t": t})
    assert (angle.Iz, angle.Iy) == pytest.approx((b**3 * t / 3, b**3 * t / 12), rel=1e-3)
    assert (angle.shear_centre_z, angle.monosymmetry_y) == pytest.approx((-b / 8**0.5, -b * 2**0.5), rel=1e-3)
    assert (angle.shear_centre_y, angle.monosymmetry_z) == (0, 0)
    assert section_constants("tee", PLATES).monosymmetry_z > 0  # it is more stable with its flange in compression


@pytest.mark.parametrize(
    "kind, changes, words",
    [
        ("channel", {"tf": 50}, "half of h"),
        ("channel", {"r": 45}, "root radius"),
        ("tee", {"tf": 100}, "less than h"),
        ("tee", {"tw": 60}, "less than b"),
        ("angle", {"t": 60}, "less than b and h"),
        ("angle", {"gap": 1}, "remove gap"),
        ("double_angle", {"gap": -1}, "must be positive"),
    ],
)
def test_impossible_dimensions(kind, changes, words):
    with pytest.raises(ValueError, match=words):
        checked_shape(kind, SHAPES[kind][0] | changes)
