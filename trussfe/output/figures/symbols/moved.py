"""A structure in a moved position: deflected, or in a mode."""

from typing import NamedTuple

import numpy as np

from trussfe.model import Floats, Ints
from trussfe.output.figures.paper.canvas import Canvas
from trussfe.output.figures.paper.style import FAINT, GHOSTS, Pen
from trussfe.output.figures.scene import TRANSLATIONS, Scene
from trussfe.output.figures.symbols.inactive import Inactive, draw_inactive
from trussfe.output.figures.symbols.joints import PaperPose, draw_joints
from trussfe.output.figures.symbols.structure import draw_diaphragms, draw_members
from trussfe.output.figures.symbols.supports import draw_supports

MOST_POINTS = 60_000


class Curves(NamedTuple):
    """How members move between their joints."""

    member: Ints  # of each piece, in order
    x: Floats  # (pieces, points)
    moves: Floats  # (pieces, points, 3)


def all_dofs(scene: Scene, movements: Floats) -> Floats:
    """(nodes, 6), from (nodes, dofs). What is unknown is zero."""
    full = np.zeros((len(movements), 6))
    full[:, scene.model.dofs] = np.nan_to_num(movements)
    return full


def drop(scene: Scene) -> Floats:
    """The shift of a whole moved shape. Bars on one line move along it, so theirs is drawn below them."""
    if scene.is_axial:
        return np.array([0, -(scene.size[1] + 34)])
    return np.zeros(2)


def draw_moved(
    scene: Scene, canvas: Canvas, moves: Floats, colour: str, curves: Curves | None, inactive: Inactive
) -> None:
    """`moves` is (nodes, 6). It and `curves` are in global axes and the model's lengths, and already magnified."""
    to_paper = scene.camera * scene.scale
    shifts = moves[:, TRANSLATIONS] @ to_paper + drop(scene)
    pose = PaperPose.straight(scene.nodes + shifts, scene.members + scene.end_shifts(moves) + drop(scene))
    straight = inactive.without_slack(np.arange(len(scene.members)))
    if curves:
        straight = np.setdiff1d(straight, curves.member)
    draw_diaphragms(scene, canvas, pose.nodes)
    draw_members(scene, canvas, colour, straight, pose.members[straight])
    if curves:
        lines = scene.on_members(curves.member, curves.x) + curves.moves @ to_paper + drop(scene)
        acting = ~np.isin(curves.member, inactive.slack)
        draw_members(scene, canvas, colour, curves.member[acting], lines[acting])
        _follow_curves(pose, curves.member, lines)
    if scene.is_axial and scene.labelled:
        ties = np.stack([scene.nodes, pose.nodes], axis=1)
        canvas.draw(ties[scene.geometry.reached & scene.shown_nodes], Pen(FAINT, 0.6, GHOSTS))
    draw_supports(scene, canvas, FAINT, moves=moves)
    draw_joints(scene, canvas, colour, pose)
    draw_inactive(scene, canvas, inactive, pose.members)


def _follow_curves(pose: PaperPose, members: Ints, lines: Floats) -> None:
    """Move the ends of these members onto their curves, and turn them to the curves' tangents."""
    curved, starts, counts = np.unique(members, return_index=True, return_counts=True)
    first_pieces = lines[starts]
    last_pieces = lines[starts + counts - 1]
    pose.members[curved] = np.stack([first_pieces[:, 0], last_pieces[:, -1]], axis=1)
    pose.inward[curved] = np.stack([first_pieces[:, 1], last_pieces[:, -2]], axis=1) - pose.members[curved]
