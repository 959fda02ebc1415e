"""A second opinion on lateral buckling: Vlasov's beam on a fine mesh of cubic elements. It uses nothing of trussfe.

The beam lies along x, with y up. Loads are positive downwards, and a sagging moment is positive. Units are kN and m.
"""

from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

import numpy as np
import scipy.linalg

E = 210e6
G = 81e6
ELEMENTS = 48  # every place in a `Girder` must be a multiple of its length over this
GAUSS, GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(3)
MOVEMENT, SLOPE, TWIST, WARPING = range(4)


class PlateSection(NamedTuple):
    """Heights are from the shear centre."""

    area: float
    major: float
    minor: float
    torsion: float
    warping: float
    wagner: float
    top: float
    centre: float
    bottom: float


@cache
def of_plates(kind, b, h, tw, tf, is_upside_down=False):
    """Each plate is (y from, y to, z from, z to). A double angle is a tee with a split stem."""
    plates = [(h - tf, h, -b / 2, b / 2), (tf if kind == "I" else 0, h - tf, -tw / 2, tw / 2)]
    if kind == "I":
        plates.append((0, tf, -b / 2, b / 2))
    shear_centre = h / 2 if kind == "I" else h - tf / 2

    def integral(function):
        total = 0
        for low, high, left, right in plates:
            y = (low + high) / 2 + (high - low) / 2 * GAUSS[:, None] - shear_centre
            z = (left + right) / 2 + (right - left) / 2 * GAUSS
            weights = np.outer(GAUSS_WEIGHTS, GAUSS_WEIGHTS) * (high - low) * (right - left) / 4
            total += (function(y, z) * weights).sum()
        return total

    area = integral(lambda y, z: 1)
    centre = integral(lambda y, z: y) / area
    major = integral(lambda y, z: (y - centre) ** 2)
    minor = integral(lambda y, z: z**2)
    wagner = integral(lambda y, z: (y - centre) * (y**2 + z**2)) / major
    torsion = sum(
        (high - low) * (right - left) * min(high - low, right - left) ** 2 for low, high, left, right in plates
    )
    warping = tf * b**3 * (h - tf) ** 2 / 24 if kind == "I" else (b**3 * tf**3 / 4 + h**3 * tw**3) / 36
    heights = np.array([wagner, h - shear_centre, centre, -shear_centre])
    return PlateSection(
        area, major, minor, torsion / 3, warping, *(-heights[[0, 3, 2, 1]] if is_upside_down else heights)
    )


@dataclass
class Girder:
    length: float
    section: object  # from x to a `PlateSection`
    supports: dict  # from x to `pin` or `fixed`
    points: list = field(default_factory=list)  # (x, force)
    spread: list = field(default_factory=list)  # (from, to, force per length)
    end_moments: tuple = (0, 0)
    compression: float = 0
    load_height: str = "top"
    hinges: list = field(default_factory=list)
    braces: list = field(default_factory=list)  # (x, flange)
    held_along: list = field(default_factory=list)  # (from, to, flange)
    unheld: list = field(default_factory=list)  # the supports that are no forks
    springs: list = field(default_factory=list)  # (x, MOVEMENT or TWIST, stiffness)
    clamps: list = field(default_factory=list)  # (x, SLOPE or WARPING)

    @property
    def step(self):
        return self.length / ELEMENTS

    def node(self, x):
        assert abs(x / self.step - round(x / self.step)) < 1e-9
        return round(x / self.step)

    def intensity(self, x):
        return sum(force for start, end, force in self.spread if start < x < end)


def cubics(share, length):
    """(value, slope and curvature; the four end values)."""
    s = share
    value = [1 - 3 * s**2 + 2 * s**3, s - 2 * s**2 + s**3, 3 * s**2 - 2 * s**3, s**3 - s**2]
    slope = [6 * s**2 - 6 * s, 1 - 4 * s + 3 * s**2, 6 * s - 6 * s**2, 3 * s**2 - 2 * s]
    curvature = [12 * s - 6, 6 * s - 4, 6 - 12 * s, 6 * s - 2]
    return np.array([value, slope, curvature]) * [1, length, 1, length] / length ** np.arange(3)[:, None]


def end_moments_of_elements(girder):
    """(elements, 2), from the bending in the plane."""
    step = girder.step
    dofs = 2 * np.arange(ELEMENTS)[:, None] + np.arange(4)
    count = 2 * ELEMENTS + 2
    for x in girder.hinges:
        dofs[girder.node(x), 1] = count
        count += 1
    bending = sum(
        np.outer(*2 * [cubics((1 + at) / 2, step)[2]]) * w for at, w in zip(GAUSS, GAUSS_WEIGHTS, strict=True)
    )
    middles = (np.arange(ELEMENTS) + 0.5) * step
    matrices = np.array([E * girder.section(x).major * bending * step / 2 for x in middles])
    on_ends = -np.outer([girder.intensity(x) for x in middles], [step / 2, step**2 / 12, step / 2, -(step**2) / 12])
    stiffness = np.zeros((count, count))
    np.add.at(stiffness, (dofs[:, :, None], dofs[:, None]), matrices)
    loads = np.bincount(dofs.ravel(), on_ends.ravel())
    for x, force in girder.points:
        loads[2 * girder.node(x)] -= force
    loads[[1, 2 * ELEMENTS + 1]] += np.array(girder.end_moments) * [-1, 1]
    is_free = np.ones(count, dtype=bool)
    for x, kind in girder.supports.items():
        is_free[2 * girder.node(x) + np.arange(2 if kind == "fixed" else 1)] = False
    movements = np.zeros(count)
    movements[is_free] = np.linalg.solve(stiffness[is_free][:, is_free], loads[is_free])
    return (np.einsum("eij,ej->ei", matrices, movements[dofs]) - on_ends)[:, [1, 3]] * [-1, 1]


def critical_factor(girder, between=None):
    """On all its loads. With `between`, only that stretch buckles."""
    step = girder.step
    first, last = (girder.node(x) for x in between or (0, girder.length))
    dofs = 4 * np.arange(ELEMENTS)[:, None] + np.arange(8)
    count = 4 * ELEMENTS + 4
    for x in girder.hinges:  # the flanges are not joined there
        dofs[girder.node(x), WARPING] = count
        count += 1
    stiffness = np.zeros((count, count))
    work = np.zeros((count, count))
    moments = end_moments_of_elements(girder)
    for element in range(first, last):
        own = np.ix_(dofs[element], dofs[element])
        of_element = _element_matrices(girder, element * step, *moments[element])
        stiffness[own] += of_element[0]
        work[own] += of_element[1]
    for x, force in girder.points:
        twist = 4 * girder.node(x) + TWIST
        work[twist, twist] += force * getattr(girder.section(x), girder.load_height)
    for x in girder.unheld:
        node = girder.node(x)
        shears = np.diff(moments)[node - 1 : node + 1, 0] / step
        reaction = shears[1] - shears[0] + (girder.intensity(x - step / 2) + girder.intensity(x + step / 2)) * step / 2
        height = getattr(girder.section(x), "bottom" if girder.load_height == "top" else "centre")
        work[(4 * node + TWIST,) * 2] -= reaction * height
    for x, dof, spring in girder.springs:
        stiffness[(4 * girder.node(x) + dof,) * 2] += spring
    constraints = np.array([*_constraints(girder, count), *np.eye(count)[~stiffness.any(axis=0)]])
    free = scipy.linalg.null_space(constraints)
    greatest = scipy.linalg.eigvalsh(free.T @ work @ free, free.T @ stiffness @ free)[-1]
    return 1 / greatest if greatest > 1e-6 else np.inf


def _element_matrices(girder, start, start_moment, end_moment):
    step = girder.step
    load = girder.intensity(start + step / 2)
    before, after = (girder.section(start + share * step) for share in (0.25, 0.75))
    rise = (after.top - before.top) / (step / 2)
    stiffness = np.zeros((8, 8))
    work = np.zeros((8, 8))
    for share, weight in zip((1 + GAUSS) / 2, GAUSS_WEIGHTS * step / 2, strict=True):
        section = girder.section(start + share * step)
        moment = start_moment + (end_moment - start_moment) * share + load * step**2 * share * (1 - share) / 2
        shear = (end_moment - start_moment) / step + load * step * (0.5 - share)
        v, twist = np.zeros((2, 3, 8))
        v[:, [0, 1, 4, 5]] = twist[:, [2, 3, 6, 7]] = cubics(share, step)
        flanges = twist[2] + 2 * rise / section.top * twist[1]
        for rigidity, strain in (
            (E * section.minor, v[2]),
            (G * section.torsion, twist[1]),
            (E * section.warping, flanges),
        ):
            stiffness += weight * rigidity * np.outer(strain, strain)
        polar = (section.major + section.minor) / section.area + section.centre**2
        terms = [
            (girder.compression, v[1], v[1]),
            (2 * (girder.compression * section.centre + moment), v[1], twist[1]),
            (2 * shear, v[1], twist[0]),
            (girder.compression * polar + moment * section.wagner, twist[1], twist[1]),
            (load * getattr(section, girder.load_height), twist[0], twist[0]),
        ]
        work += weight * sum(size * np.outer(left, right) for size, left, right in terms)
    return stiffness, (work + work.T) / 2


def _constraints(girder, count):
    def row(x, *values):
        found = np.zeros(count)
        found[4 * girder.node(x) + np.arange(4)] = values
        return found

    for x in set(girder.supports) - set(girder.unheld):
        yield row(x, 1, 0, 0, 0)
        yield row(x, 0, 0, 1, 0)
    for x, dof in girder.clamps:
        yield row(x, *np.eye(4)[dof])
    for x, flange in girder.braces:
        for own in ("top", "bottom") if flange == "both" else (flange,):
            yield row(x, 1, 0, getattr(girder.section(x), own), 0)
    for start, end, flange in girder.held_along:
        for x in np.arange(girder.node(start), girder.node(end) + 1) * girder.step:
            height = getattr(girder.section(x), flange)
            rise = (getattr(girder.section(x + 1e-6), flange) - height) / 1e-6
            yield row(x, 1, 0, height, 0)
            yield row(x, 0, 1, rise, height)
