"""The section at the samples of every part: its two ends, and the Gauss points between them."""

from typing import NamedTuple

import numpy as np

from trussfe.catalogue.shapes import section_constants
from trussfe.catalogue.tapers import sections_at
from trussfe.elements.corners import is_upside_down
from trussfe.model import Bools, Floats, Shape
from trussfe.numerics.interpolation import gauss_rule
from trussfe.studies.design.families import shear_moduli
from trussfe.studies.design.segments import Segments
from trussfe.studies.design.sideways.points import ChainPoints

_PLACES, _WEIGHTS = gauss_rule(9)
SAMPLES = np.concatenate([[0], _PLACES, [1]])  # shares of the way from a part's near end
WEIGHTS = np.pad(_WEIGHTS, 1)
ENDS = [0, -1]  # of the samples


class SampledSections(NamedTuple):
    """Each is (parts, samples). A height is along the chain's local y, from the shear centre."""

    EIy: Floats
    GJ: Floats
    EIw: Floats
    warping_growth: Floats  # of a taper: the slope of its depth over its depth
    plus_height: Floats  # of that flange's outer face
    minus_height: Floats
    axis_height: Floats
    load_height: Floats
    reaction_height: Floats
    monosymmetry: Floats  # Wagner's constant
    polar_radius_squared: Floats  # about the shear centre


class _Outline(NamedTuple):
    """Along the member's local y, from its axis."""

    plus: Floats
    minus: Floats
    shear_centre: Floats
    monosymmetry: Floats
    shear_centre_across: Floats


def sampled_sections(points: ChainPoints, spans: Segments) -> SampledSections:
    parts = points.parts
    model = parts.geometry.model
    members = model.members
    rows = parts.member
    ones = np.ones((len(parts), len(SAMPLES)))
    properties = {name: members.properties[name][rows, None] * ones for name in ("A", "I", "Iy", "J", "Iw")}
    outline = _outlines(points)
    growth = np.zeros_like(ones)
    plus = outline.plus[:, None] * ones
    minus = outline.minus[:, None] * ones

    tapered = np.flatnonzero(members.is_tapered[rows])
    if len(tapered):
        x = parts.inside(tapered, SAMPLES[:, None])
        local = sections_at(members, rows[tapered], x / parts.geometry.flexible_lengths[rows[tapered]])
        for name, values in properties.items():
            values[tapered] = local.properties[name].T
        depth = np.fmax(*(local.dimensions.get(name, x * np.nan) for name in ("h", "d"))).T
        plus[tapered] = depth / 2
        minus[tapered] = -depth / 2
        growth[tapered] = ((depth[:, -1] - depth[:, 0]) / parts.length[tapered])[:, None] / depth

    centre = outline.shear_centre[:, None]
    modulus = members.E[rows, None]
    is_rigid = (members.EIz == np.inf)[rows, None] & ~members.is_bar[rows, None]
    own_radius_squared = np.nan_to_num((properties["I"] + properties["Iy"]) / properties["A"])
    return SampledSections(
        EIy=_with_rigid(modulus * properties["Iy"], is_rigid, spans),
        GJ=_with_rigid(shear_moduli(model)[rows, None] * properties["J"], is_rigid, spans),
        EIw=_with_rigid(np.nan_to_num(modulus * properties["Iw"]), is_rigid, spans),
        warping_growth=growth,
        plus_height=plus - centre,
        minus_height=minus - centre,
        axis_height=-centre * ones,
        load_height=_load_heights(points, plus, minus) - centre,
        reaction_height=_reaction_heights(points, plus, minus) - centre,
        monosymmetry=outline.monosymmetry[:, None] * ones,
        polar_radius_squared=own_radius_squared + centre**2 + outline.shear_centre_across[:, None] ** 2,
    )


def _outlines(points: ChainPoints) -> _Outline:
    """By part, along the chain's local y."""
    geometry = points.parts.geometry
    members = geometry.model.members
    rows = points.parts.member
    numbers, of_part = np.unique(members.shape[rows], return_inverse=True)
    table = np.array([_outline(members.shapes[number] if number >= 0 else None) for number in numbers.tolist()])
    own = _Outline(*table[of_part].T)
    side = points.side
    if geometry.model.dimension < 3:
        side = np.where(is_upside_down(geometry, rows), -side, side)
    return _Outline(
        plus=np.where(side > 0, own.plus, -own.minus),
        minus=np.where(side > 0, own.minus, -own.plus),
        shear_centre=side * own.shear_centre,
        monosymmetry=side * own.monosymmetry,
        shear_centre_across=own.shear_centre_across,
    )


def _outline(shape: Shape | None) -> _Outline:
    if shape is None:
        return _Outline(*np.zeros(len(_Outline._fields)))
    found = section_constants(shape.kind, shape.dimensions)
    return _Outline(found.y_max, found.y_min, found.shear_centre_y, found.monosymmetry_z, found.shear_centre_z)


def _load_heights(points: ChainPoints, plus: Floats, minus: Floats) -> Floats:
    """From the axis."""
    rows = points.parts.member
    stated = points.parts.geometry.model.steel.load_heights
    sides = points.top_sides()[rows]
    distances = np.zeros(len(rows))
    if stated is not None:
        sides = sides * stated.side[rows]
        distances = points.side * stated.distance[rows]
    return np.select([sides[:, None] > 0, sides[:, None] < 0], [plus, minus], distances[:, None])


def _reaction_heights(points: ChainPoints, plus: Floats, minus: Floats) -> Floats:
    """From the axis. A member that is loaded on top stands on its bottom flange; any other is carried at its axis."""
    rows = points.parts.member
    stated = points.parts.geometry.model.steel.load_heights
    bottom = np.where(points.top_sides()[rows, None] > 0, minus, plus)
    return bottom if stated is None else np.where(stated.side[rows, None] > 0, bottom, 0.0)


def _with_rigid(rigidities: Floats, is_rigid: Bools, spans: Segments) -> Floats:
    """A rigid member is as stiff as the stiffest in its span. Any stiffer, and it would stop their warping."""
    if not is_rigid.any():
        return rigidities
    greatest = spans.greatest(np.nan_to_num(rigidities, posinf=0).max(axis=1)[None]).T
    return np.where(is_rigid, greatest, rigidities)
