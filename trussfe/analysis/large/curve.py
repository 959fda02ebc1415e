"""The share of the loads against the movement that tells most about a path."""

import numpy as np

from trussfe.analysis.large.path import FollowedPath
from trussfe.analysis.statics.solution import LoadCurve
from trussfe.model import Floats
from trussfe.numerics.interpolation import hermite_cubic

POINTS_PER_STEP = 8


def load_curve(path: FollowedPath) -> LoadCurve:
    """Of the greatest translation of a joint; or, if no joint moves to speak of, of the greatest rotation."""
    system = path.equilibrium.division.system
    joint_columns = len(system.lever_arms)
    waymarks = path.waymarks
    moved = np.abs(waymarks[-1].movements - waymarks[0].movements)[:joint_columns] * system.lever_arms
    moved = moved.reshape(system.shape)
    if moved[:, : system.translations].max() > 1e-3 * moved.max():
        moved[:, system.translations :] = 0
    column = int(np.argmax(moved > (1 - 1e-6) * moved.max()))  # the first of those that are equal by symmetry
    node, place = divmod(column, system.shape[1])

    values = np.array([[mark.share, mark.movements[column]] for mark in waymarks])
    slopes = np.array([[mark.heading.share, mark.heading.movements[column]] for mark in waymarks])
    shares, movements = _smooth(np.array([mark.travelled for mark in waymarks]), values, slopes).T
    return LoadCurve(node, system.model.dofs[place], shares, movements)


def _smooth(distances: Floats, values: Floats, slopes: Floats) -> Floats:
    """More rows of `values`, from the cubic that has these slopes at both ends of each step."""
    places = np.arange(POINTS_PER_STEP)[:, None] / POINTS_PER_STEP
    rises = np.diff(values, axis=0)[:, None]
    steps = np.diff(distances)[:, None, None]
    between = hermite_cubic(values[:-1, None], rises, steps * slopes[:-1, None], steps * slopes[1:, None], places)
    return np.vstack([between.reshape(-1, values.shape[1]), values[-1]])
