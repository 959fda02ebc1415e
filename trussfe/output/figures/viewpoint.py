"""The direction from which a model is seen."""

from typing import NamedTuple

import numpy as np

from trussfe.model import Floats, Model
from trussfe.numerics.arrays import norms

TURNS = (30.0, 24.0, 36.0, 18.0, 56.0, 64.0)
TILTS = (20.0, 14.0, 26.0)
TILTS_IF_LOW = (30.0, 24.0, 36.0)  # a roof or a floor is seen from higher up
FLAT = 1e-3  # of their size: points that are so near a plane lie in it
MOST_COMPARED = 150  # members; with more, no viewpoint is clear


class Angle(NamedTuple):
    """In degrees. With both zero, the model is seen from the front."""

    turn: float
    tilt: float


def upright(model: Model) -> Floats:
    """The rows are the directions right, away and up, as seen from the front."""
    if model.dimension < 3 or model.up == 1:
        return np.array([[1.0, 0, 0], [0, 0, -1], [0, 1, 0]])
    if model.up == 2:
        return np.eye(3)
    return np.array([[0.0, 1, 0], [0, 0, 1], [1, 0, 0]])


def camera(model: Model, angle: Angle) -> Floats:
    """(3, 2): from global components to right and up on the paper."""
    right, away, up = upright(model)
    turn, tilt = np.radians(angle)
    turned_right = np.cos(turn) * right + np.sin(turn) * away
    turned_away = np.cos(turn) * away - np.sin(turn) * right
    return np.column_stack([turned_right, np.cos(tilt) * up + np.sin(tilt) * turned_away])


def square_on(model: Model, points: Floats) -> Angle | None:
    """The viewpoint that faces these points, from above, the front or the right. None unless they span one plane."""
    offsets = (points - points.mean(axis=0)) @ upright(model).T
    _, directions = np.linalg.eigh(offsets.T @ offsets)
    thickness, width, length = np.ptp(offsets @ directions, axis=0)
    if model.dimension < 3 or thickness > FLAT * length or width <= FLAT * length:
        return None
    normal = directions[:, 0].round(9)
    right, away, up = normal * np.sign(normal @ [1e-6, -1e-3, 1])
    turn = np.arctan2(right, -away) if right or away else 0.0
    return Angle(float(np.degrees(turn)), float(np.degrees(np.arcsin(up))))


def clearest_angle(model: Model) -> Angle:
    """Of a few ordinary viewpoints, the one that keeps each joint farthest from the members that do not meet there."""
    if model.dimension < 3:
        return Angle(0.0, 0.0)
    width, depth, height = np.ptp(model.nodes.coordinates @ upright(model).T, axis=0)
    tilts = TILTS_IF_LOW if height < 0.3 * min(width, depth) else TILTS
    angles = [Angle(turn, tilt) for tilt in tilts for turn in TURNS]
    if len(model.members.ids) > MOST_COMPARED or len(model.nodes.ids) > 2 * MOST_COMPARED:
        return angles[0]
    return min(angles, key=lambda angle: _confusion(model, angle, max(width, depth, height)))


def _confusion(model: Model, angle: Angle, size: float) -> float:
    """A sum over all pairs of a joint and another member, which grows as they come near on the paper."""
    points = model.nodes.coordinates
    ends = model.members.ends
    flat = (points - points[0]) @ camera(model, angle) / size
    starts = flat[ends[:, 0]]
    chords = flat[ends[:, 1]] - starts
    offsets = flat[:, None] - starts
    nearest = (np.einsum("nmi,mi->nm", offsets, chords) / norms(chords).clip(1e-9) ** 2).clip(0, 1)
    gaps = norms(offsets - nearest[..., None] * chords)
    gaps[ends.T, np.arange(len(ends))] = np.inf
    return round(float((1 / (gaps + 0.01) ** 2).sum()), 6)
