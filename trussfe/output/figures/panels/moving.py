"""Each moving case: its path, and its vehicle in the middle of it."""

import numpy as np

from trussfe.output.figures.panels.model import structure_panel
from trussfe.output.figures.paper.canvas import Canvas
from trussfe.output.figures.paper.lettering import shortened
from trussfe.output.figures.scene import Scene
from trussfe.output.figures.subject import Rows, Subject
from trussfe.output.figures.symbols.names import name_nodes
from trussfe.output.figures.symbols.vehicles import distances_along, draw_path, draw_vehicle, is_in_scene
from trussfe.output.pages.sentences import moving_lines

MOST_CASES = 6


def panels(subject: Subject, view: str) -> Rows:
    if not subject.scene.model.varying.moving:
        return subject.nothing("the model has no moving loads to draw; add a `moving` table")
    return [[canvas] for canvas in moving_panels(subject.scene)]


def moving_panels(scene: Scene) -> list[Canvas]:
    varying = scene.model.varying
    names = [varying.cases[case] for case in varying.moving_cases[:MOST_CASES]]  # they come first
    canvases = [structure_panel(scene, f"Moving case {shortened(name)}") for name in names]
    for load, line in zip(varying.moving, moving_lines(scene.model), strict=False):
        if load.case < MOST_CASES:
            canvas = canvases[load.case]
            if not is_in_scene(scene, load.path):
                canvas.notes += [line, "Its path leaves this part, and is not drawn."]
                continue
            draw_path(scene, canvas, load.path)
            if len(load.axles):
                length = distances_along(scene, load.path)[-1]
                first_axle = min((length + load.behind[-1]) / 2, length)
                draw_vehicle(scene, canvas, load, first_axle, way=1, labelled=True)
            name_nodes(scene, canvas, np.append(load.path.nodes[:1], load.path.nodes[-1:]))
            canvas.notes.append(line)
    return canvases
