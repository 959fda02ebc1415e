"""The model as it was read."""

from trussfe.output.figures.arrows import triad
from trussfe.output.figures.canvas import Canvas
from trussfe.output.figures.loads import draw_loads
from trussfe.output.figures.scene import Scene
from trussfe.output.figures.structure import (
    draw_joints,
    draw_local_axes,
    draw_members,
    mark_nodes,
    name_members,
    name_nodes,
)
from trussfe.output.figures.supports import draw_supports


def model_view(scene: Scene, case: int, local_axes: bool) -> Canvas:
    canvas = scene.canvas("Model and loads")
    draw_members(scene, canvas)
    draw_supports(scene, canvas, described=True)
    mark_nodes(scene, canvas)
    draw_joints(scene, canvas)
    if local_axes:
        draw_local_axes(scene, canvas)
    draw_loads(scene, canvas, case)
    if not scene.crowded:
        name_nodes(scene, canvas)
        name_members(scene, canvas)
    triad(scene, canvas)
    return canvas
