"""Loads between the joints, and the end forces that hold a loaded member still."""

from typing import NamedTuple

import numpy as np

from trussfe.elements.actions import PLANES
from trussfe.elements.deformations import Deformations
from trussfe.elements.element import Concentrated, Element, Spread
from trussfe.elements.geometry import Geometry, to_global, to_local
from trussfe.model import POSITION_ROUND_OFF, Bools, Floats, Ints
from trussfe.numerics.arrays import concatenated


class BarShares(NamedTuple):
    """What each load on a bar puts on the bar's joints."""

    case: Ints
    member: Ints
    forces: Floats  # (rows, 2, 3), in global axes


def span_loads(element: Element, on_bars: bool) -> tuple[Spread, Concentrated]:
    """With self-weight: those on bars in global axes, or those on bending members in local axes."""
    geometry = element.geometry
    spread = typed_spread_loads(geometry, on_bars)
    cases_with_weight = np.flatnonzero(geometry.model.loads.self_weight).tolist()
    weights = [_self_weight(element, case, on_bars) for case in cases_with_weight]
    if weights:
        spread = concatenated(spread, *weights)
    return spread, point_loads(geometry, on_bars)


def typed_spread_loads(geometry: Geometry, on_bars: bool) -> Spread:
    """As `span_loads`, without self-weight."""
    typed = geometry.model.loads.distributed
    rows = np.flatnonzero(geometry.model.members.is_bar[typed.member] == on_bars)
    members = typed.member[rows]
    intensity = typed.intensity[rows]
    is_projected = typed.projected[rows]
    if is_projected.any():
        # The share of a member's length that is seen along each global axis.
        squares = geometry.directions[members[is_projected]] ** 2
        is_loaded = intensity[is_projected].any(axis=1)
        across = (np.roll(squares, 1, axis=1) + np.roll(squares, 2, axis=1)) * is_loaded
        intensity[is_projected] *= np.sqrt(across)[:, None]
    intensity = _turned(geometry, members, intensity.reshape(-1, 6), typed.local[rows], on_bars)
    return Spread(typed.case[rows], members, typed.span[rows], intensity.reshape(-1, 2, 3))


def point_loads(geometry: Geometry, on_bars: bool) -> Concentrated:
    """As `span_loads`."""
    typed = geometry.model.loads.points
    rows = np.flatnonzero(geometry.model.members.is_bar[typed.member] == on_bars)
    members = typed.member[rows]
    values = _turned(geometry, members, typed.values[rows], typed.local[rows], on_bars)
    lengths = geometry.flexible_lengths[members]
    is_at_end = typed.at[rows] / lengths > 1 - POSITION_ROUND_OFF
    return Concentrated(typed.case[rows], members, np.where(is_at_end, lengths, typed.at[rows]), values)


def _self_weight(element: Element, case: int, on_bars: bool) -> Spread:
    geometry = element.geometry
    model = geometry.model
    members, shares, weights = element.weight_ramps(geometry.bars if on_bars else geometry.beams)
    span = geometry.flexible_lengths[members, None] * shares
    intensity = np.zeros((len(members), 2, 3), geometry.dtype)
    intensity[:, :, model.up] = -model.loads.self_weight[case] * weights
    is_local = np.zeros(len(members), dtype=bool)
    intensity = _turned(geometry, members, intensity.reshape(-1, 6), is_local, on_bars)
    return Spread(np.full(len(members), case), members, span, intensity.reshape(-1, 2, 3))


def _turned(geometry: Geometry, members: Ints, vectors: Floats, is_local: Bools, on_bars: bool) -> Floats:
    """In place: into global axes on bars, and into local axes on bending members."""
    if not len(members):
        return vectors
    if on_bars:
        vectors[is_local] = to_global(geometry.axes(members[is_local]), vectors[is_local])
    else:
        axes = geometry.beam_axes[geometry.beam_number[members[~is_local]]]
        vectors[~is_local] = to_local(axes, vectors[~is_local])
    return vectors


def bar_shares(element: Element) -> BarShares:
    """By the lever rule, but along a tapered bar, whose stiffer end takes more."""
    lengths = element.geometry.flexible_lengths
    spread, points = span_loads(element, on_bars=True)
    start, end = (spread.span / lengths[spread.member, None]).T[:, :, None]
    first = spread.intensity[:, 0]
    last = spread.intensity[:, 1]
    extent = np.diff(spread.span)
    point_forces = points.values[:, :3]
    total = np.concatenate([extent * (first + last) / 2, point_forces])
    on_end = np.concatenate(
        [
            extent * (first * (2 * start + end) + last * (start + 2 * end)) / 6,
            point_forces * (points.at / lengths[points.member])[:, None],
        ]
    )
    on_end = on_end + element.beyond_lever_rule(spread, points)
    return BarShares(
        np.concatenate([spread.case, points.case]),
        np.concatenate([spread.member, points.member]),
        np.stack([total - on_end, on_end], axis=1),
    )


def fixed_end_forces(deformations: Deformations, spread: Spread, points: Concentrated) -> Floats:
    """(cases, beams, 2, 6), in local axes: what joints that do not move put on each member, given its own ends."""
    geometry = deformations.geometry
    if not len(spread.member) and not len(points.member):
        return np.zeros((len(geometry.model.loads.cases), len(geometry.beams), 2, 6), geometry.dtype)
    forces = deformations.element.holding_forces(spread, points)
    if deformations.softened_planes:
        forces += deformations.end_forces(_restoring_forces(deformations, spread, points, forces))
    return forces


def _restoring_forces(deformations: Deformations, spread: Spread, points: Concentrated, end_forces: Floats) -> Floats:
    """The basic forces, (rows, cases), that take back what shear strain and end springs yield under these forces."""
    basic = np.zeros((len(deformations.member), len(end_forces)), end_forces.dtype)
    for softened in deformations.softened_planes:
        beams = deformations.geometry.beam_number[softened.members]
        weights = deformations.end_weights(softened.rows)
        tilts = deformations.element.shear_tilts(softened.plane, spread, points, end_forces)[:, beams].T
        moments = end_forces[:, beams, :, softened.plane.rotation]  # (rows, cases, 2)
        in_springs = np.einsum("rce,re->rc", moments, softened.springs * weights)
        yielded = weights.sum(axis=1)[:, None] * tilts + in_springs
        # A rigid row yields nothing, and a structure that is solved without stiffness needs only forces that balance.
        k = deformations.softened_stiffness(softened)
        basic[softened.rows] = -np.where(k < np.inf, k, 0)[:, None] * yielded
    return basic


def balancing_matrices(geometry: Geometry) -> Floats:
    """(beams, 2, 6, 6): the forces on both ends of each unloaded bending member, from those on its start."""
    matrices = np.tile([np.eye(6), -np.eye(6)], (len(geometry.beams), 1, 1, 1))
    for plane in PLANES:
        matrices[:, 1, plane.rotation, plane.translation] = plane.slope * geometry.flexible_lengths[geometry.beams]
    return matrices
