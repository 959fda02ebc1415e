"""The HTML and the data for `viewer.js`, which draws a model that the reader can turn and zoom."""

import base64
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from trussfe.analysis.eigen.modes import ModeShape
from trussfe.model import Floats, Ints
from trussfe.output.document.blocks import Interactive
from trussfe.output.document.writers.html_text import escaped, script_data
from trussfe.output.escaping import all_printable
from trussfe.output.figures.bands import bands
from trussfe.output.figures.panels.modes import magnified
from trussfe.output.figures.paper import style
from trussfe.output.figures.scene import TRANSLATIONS, Scene
from trussfe.output.figures.symbols.inactive import Inactive
from trussfe.output.figures.symbols.support_symbol import OUTLINES, OUTLINES_IN_WORDS
from trussfe.output.figures.symbols.supports import support_kinds
from trussfe.output.figures.viewpoint import upright
from trussfe.results.results import Results

SHADES = 8  # of tension, and with a minus sign of compression
SLACK_SHADE = SHADES + 1
POINTS_ON_A_MEMBER = 21
COLOURS = {
    "tension": style.TENSION,
    "compression": style.COMPRESSION,
    "moved": style.MOVED,
    "slack": style.SLACK,
    "faint": style.FAINT,
    "ink": style.INK,
    "floor": style.FLOOR,
}
NO_VIEWER = Interactive(lambda: "")

# The typed arrays of JavaScript.
FLOAT32 = "<f4"
INT32 = "<i4"
INT8 = "i1"


def of_forces(scene: Scene, results: Results, case: int) -> Interactive:
    """The members, shaded by their axial forces."""
    if not _is_needed(scene):
        return NO_VIEWER
    (forces,) = bands(results, ["N"], [case], with_lines=False)
    shades = np.sign(forces.greater) * np.ceil(SHADES * np.abs(forces.greater) / (forces.largest or 1))
    keys = [(style.TENSION, "tension"), (style.COMPRESSION, "compression")]
    slack = Inactive.of(results, [case]).slack
    if len(slack):
        shades[slack] = SLACK_SHADE
        keys.append((style.SLACK, "slack"))
    return _viewer(scene, {"shades": _packed(shades, INT8)}, keys)


def of_movement(scene: Scene, moves: Floats) -> Interactive:
    """`moves` is (nodes, 6), already magnified."""
    if not _is_needed(scene):
        return NO_VIEWER
    of_points = scene.geometry.skeleton_movements(moves)[:, TRANSLATIONS]
    return _viewer(scene, {"moves": _packed_moves(scene, of_points)}, [(style.COMPRESSION, "moved")])


def of_modes(
    scene: Scene, shapes: Mapping[str, ModeShape], marked: Sequence[int] | Ints = (), swings: bool = True
) -> Interactive:
    """Plays each mode. One that does not swing grows from rest and goes back, as a buckling mode does."""
    if scene.is_axial:  # it would only slide along itself
        return NO_VIEWER
    modes = [_packed_moves(scene, magnified(scene.whole, shape, POINTS_ON_A_MEMBER).moves) for shape in shapes.values()]
    state = {"modes": modes, "marked": [int(member) for member in marked], "swings": swings}
    buttons = '<button type="button" class="play"></button>'
    if len(shapes) > 1:
        buttons += "".join(f'<button type="button" class="mode">{escaped(name)}</button>' for name in shapes)
    keys = [(style.MOVED, "the mode, at a size and speed for the eye")]
    if not swings:
        keys.append((style.COMPRESSION, "what buckles"))
    return _viewer(scene, state, keys, f'<div class="controls">{buttons}</div>')


def shared_parts(scene: Scene, has_modes: bool) -> Interactive:
    """What all the figures and viewers of a page share: the tip under the pointer, and the shape of the model."""
    model = scene.model
    shape: dict[str, Any] = {
        "members": "\t".join(all_printable(model.members.ids)),
        "nodes": "\t".join(all_printable(model.nodes.ids)),
        "ends": _packed(model.members.ends, INT32),
        "drawn": _packed(np.where(scene.shown_members[:, None, None], scene.members, np.nan), FLOAT32),
    }
    if _is_needed(scene) or has_modes:
        shape |= _shape_in_space(scene.whole)
    return Interactive(lambda: f'<div id="tip" role="tooltip" hidden></div>\n{script_data("shape", shape)}\n')


def _shape_in_space(scene: Scene) -> dict[str, Any]:
    model = scene.model
    skeleton = scene.geometry.skeleton()
    points = skeleton.points @ upright(model).T
    centre = (points.min(axis=0) + points.max(axis=0)) / 2
    shape: dict[str, Any] = {
        "points": _packed((points - centre) / scene.geometry.extent, FLOAT32),
        "supports": np.column_stack([model.supports.node, support_kinds(model)]).tolist(),
        "outlines": [np.round(outline, 3).tolist() for outline in OUTLINES.values()],
        "diaphragms": [outline.tolist() for outline in scene.diaphragms],
        "axes": upright(model).T.tolist() if model.dimension == 3 else [],
        "angle": list(scene.angle),
        "colours": COLOURS,
    }
    if len(skeleton.arms):
        shape |= {"tips": _packed(skeleton.members, INT32), "arms": _packed(skeleton.arms, INT32)}
    if model.springs:
        shape["springs"] = _packed(model.springs.ends, INT32)
    return shape


def _is_needed(scene: Scene) -> bool:
    """A still figure shows all there is of a small plane model."""
    return scene.model.dimension == 3 or not scene.labelled


def _packed(values: Floats | Ints, number_type: str) -> str:
    return base64.b64encode(values.astype(number_type).tobytes()).decode()


def _packed_moves(scene: Scene, moves: Floats) -> str:
    return _packed(moves @ upright(scene.model).T / scene.geometry.extent, FLOAT32)


def _viewer(scene: Scene, state: Mapping[str, Any], keys: Sequence[tuple[str, str]], controls: str = "") -> Interactive:
    legend = "".join(f'<span class="key"><i style="background:{colour}"></i>{words}</span>' for colour, words in keys)
    drag = "Drag to turn, and with Shift to move." if scene.model.dimension == 3 else "Drag to move."
    springs = " Between nodes, a ring is a spring." if scene.model.springs else ""
    classes = "viewer player" if controls else "viewer"
    return Interactive(
        lambda: (
            f'<figure class="{classes}">{controls}'
            f'<canvas tabindex="0" aria-label="The model"></canvas>{script_data("state", state)}'
            f"<figcaption>{legend}{drag} Click and scroll to zoom; double-click to start again. "
            f"Of the supports, {OUTLINES_IN_WORDS}.{springs}</figcaption></figure>\n"
        )
    )
