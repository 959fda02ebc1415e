"""The model as it was read."""

from trussfe.output.figures.paper.canvas import Canvas
from trussfe.output.figures.scene import Scene
from trussfe.output.figures.subject import Rows, Subject
from trussfe.output.figures.symbols.dimensions import draw_axes, draw_dimensions
from trussfe.output.figures.symbols.joints import draw_joints, semi_rigid
from trussfe.output.figures.symbols.loads import draw_loads
from trussfe.output.figures.symbols.names import name_all_nodes, name_diaphragms, name_members
from trussfe.output.figures.symbols.span_loads import heaviest_span_load
from trussfe.output.figures.symbols.structure import (
    draw_described_members,
    draw_diaphragms,
    draw_local_axes,
    draw_masses,
    draw_members,
    mark_nodes,
)
from trussfe.output.figures.symbols.supports import draw_supports


def panels(subject: Subject, view: str) -> Rows:
    if not subject.cases:
        return [[model_panel(subject.scene, subject.local_axes)]]
    heaviest = heaviest_span_load(subject.scene, subject.cases)
    return [[model_panel(subject.scene, subject.local_axes, case, heaviest) for case in subject.cases]]


def model_panel(scene: Scene, local_axes: bool = False, case: int | None = None, heaviest: float = 0.0) -> Canvas:
    """With the loads of `case`, if one is given."""
    canvas = scene.canvas("Model" if case is None else "Model and loads")
    if scene.formulas:
        canvas.numbering = scene.formulas.of_model(case)
    draw_diaphragms(scene, canvas)
    draw_described_members(scene, canvas)
    name_diaphragms(scene, canvas)
    draw_supports(scene, canvas, described=True)
    mark_nodes(scene, canvas)
    draw_joints(scene, canvas)
    if semi_rigid(scene).any() and not scene.crowded:
        canvas.notes.append("A spiral on a member is a semi-rigid end.")
    if local_axes:
        draw_local_axes(scene, canvas)
    if case is not None:
        draw_loads(scene, canvas, case, heaviest)
    draw_masses(scene, canvas)
    if scene.model.steel.restraints:
        from trussfe.output.figures.symbols.restraints import draw_restraints

        draw_restraints(scene, canvas, scene.model.steel.restraints)
    if scene.model.springs:
        from trussfe.output.figures.symbols.springs import name_springs

        name_springs(scene, canvas, scene.model.springs)
    if not scene.crowded:
        name_all_nodes(scene, canvas)
        name_members(scene, canvas)
    draw_dimensions(scene, canvas)
    if scene.model.dimension < 3:  # every panel of a space model gets them
        draw_axes(scene, canvas)
    return canvas


def structure_panel(scene: Scene, title: str) -> Canvas:
    canvas = scene.canvas(title)
    draw_diaphragms(scene, canvas)
    draw_members(scene, canvas)
    draw_supports(scene, canvas)
    draw_joints(scene, canvas)
    return canvas


def load_panel(scene: Scene, case: int, heaviest: float, title: str) -> Canvas:
    """The loads of one case, on the bare structure."""
    canvas = structure_panel(scene, title)
    draw_loads(scene, canvas, case, heaviest)
    return canvas
