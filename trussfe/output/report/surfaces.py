"""The loads on surfaces: how each is shared out, and that none of it is lost."""

from collections.abc import Iterator

import numpy as np

from trussfe.model import Floats, Model
from trussfe.model.loads import SurfaceLoad
from trussfe.numerics.arrays import sum_by
from trussfe.output.document.blocks import Block, Sheet, names
from trussfe.output.figures.panels.tributary import tributary_panels
from trussfe.output.figures.scene import Scene
from trussfe.output.report.columns import given, in_units, picked, sheet
from trussfe.output.report.drawings import figures
from trussfe.results.tables import Column


def surface_blocks(scene: Scene) -> Iterator[Block]:
    model = scene.model
    yield from figures(tributary_panels(scene))
    yield from _rows(model)
    yield from _totals(model)
    for surface in model.loads.distinct_surfaces:
        yield from _tributary_areas(model, surface)


def _rows(model: Model) -> Iterator[Sheet]:
    surfaces = model.loads.surfaces
    pressures = np.array([surface.pressure for surface in surfaces])
    columns: dict[str, Column] = {
        "surface": names([surface.name for surface in surfaces]),
        "spanning": names([surface.spanning for surface in surfaces]),
        in_units("area", model, force=0, length=2): np.array([surface.tributaries.area for surface in surfaces]),
    }
    for axis, name in enumerate("xyz"):
        columns[in_units(f"w{name}", model, force=1, length=-2)] = given(pressures[:, axis])
    cases = picked(model.loads.cases, np.array([surface.case for surface in surfaces]))
    return sheet("Surface loads, per true area", {"case": cases}, columns)


def _totals(model: Model) -> Iterator[Sheet]:
    surfaces = model.loads.surfaces
    cases, case_of = np.unique([surface.case for surface in surfaces], return_inverse=True)
    applied = sum_by(case_of, np.array([surface.applied for surface in surfaces]), len(cases))
    carried = sum_by(case_of, np.array([surface.carried for surface in surfaces]), len(cases))
    columns: dict[str, Floats] = {}
    for axis, name in enumerate("xyz"):
        if any(surface.pressure[axis] for surface in surfaces):
            columns[in_units(f"area × w{name}", model, force=1, length=0)] = applied[:, axis]
            columns[in_units(f"f{name} on the carriers", model, force=1, length=0)] = carried[:, axis]
    return sheet("Totals of the surface loads", {"case": picked(model.loads.cases, cases)}, columns)


def _tributary_areas(model: Model, surface: SurfaceLoad) -> Iterator[Sheet]:
    found = surface.tributaries
    carriers = [model.members.ids[member] for member in found.members.tolist()]
    carriers += [f"node {model.nodes.ids[node]}" for node in found.nodes.tolist()]
    areas = {in_units("area", model, force=0, length=2): np.append(found.areas, found.node_areas)}
    return sheet(f"Tributary areas of {surface.name}, spanning {surface.spanning}", {"carrier": names(carriers)}, areas)
