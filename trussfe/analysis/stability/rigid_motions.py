"""The rigid-body motions that the supports allow a connected part of a structure."""

from typing import NamedTuple

import numpy as np

from trussfe.model import Bools, Floats, Ints, Model
from trussfe.numerics.arrays import norms, without_round_off
from trussfe.numerics.null_space import localised
from trussfe.system.assembly import System

# Of the six components of a motion: a turn is told by its rotation, and not by the slide that goes with it.
_PREFERENCE_FOR_TURNS = np.array([1e-4, 1e-4, 1e-4, 1, 1, 1])


class RigidMotion(NamedTuple):
    movements: Floats  # (the part's nodes, dofs), in the joints' axes, with rotations times their lever arms
    direction: Floats  # of the slide, or of the axis of the turn
    centre: Floats | None  # a point on that axis; None for a slide


def rigid_motions(system: System, nodes: Ints, supported: Bools) -> list[RigidMotion]:
    """Slides first, then turns. `supported` is (nodes, dofs): where a support or a spring acts.

    Here, a motion is six numbers: a slide along, and a turn about, each global axis.
    """
    model = system.model
    extent = system.geometry.extent
    points = model.nodes.coordinates[nodes]
    middle = points.mean(axis=0)
    movements = _unit_movements(system, nodes, (points - middle) / extent)
    tolerance = max(1e-9, 10 * system.row_round_off.max(initial=0))
    slide_components = [dof for dof in model.dofs if dof < 3]
    all_components = slide_components + _turn_components(model)

    slides = localised(_unresisted(movements[supported], slide_components, tolerance))[0]
    # Bars in one line can "turn" about it without moving; that is no motion.
    motionless = _unresisted(movements.reshape(-1, 6), all_components, tolerance)
    excluded = np.vstack([movements[supported], slides.T, motionless.T])
    turns = localised(_unresisted(excluded, all_components, tolerance), _PREFERENCE_FOR_TURNS)[0]

    motions = []
    for motion in without_round_off(np.hstack([slides, turns]), 1e-12).T:
        slide, turn = np.split(motion, 2)
        if turn.any():
            centre = middle + extent * np.cross(turn, slide) / (turn @ turn)
            motions.append(RigidMotion(movements @ motion, turn / norms(turn), centre))
        else:
            motions.append(RigidMotion(movements @ motion, slide / norms(slide), centre=None))
    return motions


def _turn_components(model: Model) -> list[int]:
    """Those about which the model can turn as a whole, even if its joints have no rotations."""
    if model.dimension == 3:
        return [3, 4, 5]
    if model.dimension == 2 or model.type == "beam":
        return [5]
    return []


def _unit_movements(system: System, nodes: Ints, offsets: Floats) -> Floats:
    """(nodes, dofs, 6): how each joint moves, in its own axes, for a unit of each component of a motion."""
    movements = np.tile(np.eye(6), (len(nodes), 1, 1))
    movements[:, :3, 3:] = np.cross(np.eye(3), offsets[:, None]).transpose(0, 2, 1)
    in_joint_axes = system.joint_axes[nodes, None] @ movements.reshape(-1, 2, 3, 6)
    return in_joint_axes.reshape(-1, 6, 6)[:, system.model.dofs]


def _unresisted(rows: Floats, components: list[int], tolerance: float) -> Floats:
    """(6, motions): a basis of the motions, made of these `components`, that are square to all `rows`."""
    padded = np.vstack([rows, np.zeros((6, 6))])  # so that each component has a singular value
    _, resistances, vectors = np.linalg.svd(padded[:, components], full_matrices=False)
    return np.eye(6)[:, components] @ vectors[resistances <= tolerance].T
