"""Which way a vibration mode moves, in words."""

import numpy as np

from trussfe.analysis.eigen.modes import ModeShape
from trussfe.analysis.largest import first_largest
from trussfe.errors import listed
from trussfe.model import Floats, Ints, Model
from trussfe.numerics.arrays import norms

OVERALL = 0.1  # of the mass: a mode that moves less in every direction is local, or its parts move against each other
NAMED = 0.25  # of the greatest share: a direction with less is not named
TURNING = 0.7  # of the joints' movement that goes round the middle of the plan, in a mode that is called a turn
_PLACES = np.linspace(0, 1, 5)


def movement_of(shape: ModeShape, shares: Floats) -> str:
    """Completes "the mode moves ...". `shares` is the participation of all the modes that have its frequency."""
    model = shape.system.model
    if shares.max() >= OVERALL:
        return _along(model, np.array(model.dofs)[np.flatnonzero(shares >= NAMED * shares.max())])
    if _turns_in_plan(shape):
        return f"by turning about {'xyz'[model.up]}"
    curves = shape.curves(_PLACES)
    if np.abs(curves).max() < 1e-3:  # the shape is then scaled by a rotation
        return "by twisting its members"
    member, _, axis = np.unravel_index(first_largest(curves, tolerance=1e-4), curves.shape)
    return f"{_along(model, np.array([axis]))}, most in member {model.members.ids[member]}"


def _along(model: Model, axes: Ints) -> str:
    level = ["xyz"[axis] for axis in axes if axis != model.up]
    ways = []
    if level:
        ways.append(f"horizontally (along {listed(level)})")
    if model.up in axes:
        ways.append(f"vertically (along {'xyz'[model.up]})")
    return " and ".join(ways)


def _turns_in_plan(shape: ModeShape) -> bool:
    system = shape.system
    model = system.model
    if system.translations < 3:
        return False
    joints = np.flatnonzero(system.geometry.reached)
    movements = shape.joints()[joints, :3]
    if np.abs(movements).max() < 0.5:  # the members move, and the joints hardly do
        return False
    arms = model.nodes.coordinates[joints] - model.nodes.coordinates[joints].mean(axis=0)
    arms[:, model.up] = 0
    around = np.cross(arms, movements)[:, model.up].sum()
    return bool(abs(around) > TURNING * norms(arms) @ norms(movements))
