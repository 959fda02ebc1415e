"""The loads and combinations as they were read, in tables."""

from collections.abc import Iterable, Iterator

import numpy as np

from trussfe.model import DOFS, FORCES, DistributedLoads, Floats, Ints, Model, NodeLoads
from trussfe.model.moving import Path, Track
from trussfe.output.document.blocks import Sheet, names
from trussfe.output.document.numerals import quantity
from trussfe.output.pages.layouts import labelled
from trussfe.output.pages.sentences import combination_sum, wheels_text
from trussfe.output.report.columns import either, given, in_units, picked, sheet
from trussfe.results.tables import Column, Names


def load_sheets(model: Model) -> Iterator[Sheet]:
    loads = model.loads
    weighed = np.flatnonzero(loads.self_weight)
    yield from _by_case(model, "Self-weight", weighed, {"factor": loads.self_weight[weighed]})
    yield from _on_nodes(model, "Loads on nodes", loads.forces, FORCES)
    yield from _on_nodes(model, "Settlements", loads.settlements, DOFS)
    yield from _distributed(model, "Distributed loads", loads.distributed, "w", per_length=1)
    if loads.distributed_moments:
        yield from _distributed(model, "Moments per length", loads.distributed_moments, "wm", per_length=0)
    yield from _point_loads(model)
    yield from _self_strains(model)
    yield from _moving(model)
    yield from _earthquakes(model)
    yield from _combinations(model)


def _by_case(model: Model, title: str, cases: Ints, columns: dict[str, Column]) -> Iterator[Sheet]:
    return sheet(title, {"case": picked(model.loads.cases, cases)}, columns)


def _components(model: Model, keys: tuple[str, ...], values: Floats) -> dict[str, Column]:
    units = model.units
    return {labelled(key, key, units): given(values[:, dof] / units.size(key)) for dof, key in enumerate(keys)}


def _on_nodes(model: Model, title: str, rows: NodeLoads, keys: tuple[str, ...]) -> Iterator[Sheet]:
    columns = {"node": picked(model.nodes.ids, rows.node), **_components(model, keys, rows.values)}
    return _by_case(model, title, rows.case, columns)


def _distributed(model: Model, title: str, rows: DistributedLoads, letters: str, per_length: int) -> Iterator[Sheet]:
    """Its columns are `letters` and an axis, and their unit is a force over `per_length` lengths."""
    columns: dict[str, Column] = {
        "member": picked(model.members.ids, rows.member),
        "axes": Names(["local", "projected", "global"], np.select([rows.local, rows.projected], [0, 1], 2)),
        labelled("from", "x", model.units): rows.span[:, 0],
        labelled("to", "x", model.units): rows.span[:, 1],
    }
    for axis, name in enumerate(letters + axis for axis in "xyz"):
        start, end = rows.intensity[:, :, axis].T
        acts = (start != 0) | (end != 0)
        columns[in_units(name, model, force=1, length=-per_length)] = np.where(acts, start, np.nan)
        if (start != end).any():
            columns[in_units(f"{name}_end", model, force=1, length=-per_length)] = np.where(acts, end, np.nan)
    return _by_case(model, title, rows.case, columns)


def _point_loads(model: Model) -> Iterator[Sheet]:
    rows = model.loads.points
    columns: dict[str, Column] = {
        "member": picked(model.members.ids, rows.member),
        "axes": either(rows.local, "local", "global"),
        labelled("at", "x", model.units): rows.at,
        **_components(model, FORCES, rows.values),
    }
    return _by_case(model, "Point loads on members", rows.case, columns)


def _self_strains(model: Model) -> Iterator[Sheet]:
    rows = model.loads.strains
    units = model.units
    uniform, along_y, along_z = rows.heating.T
    columns: dict[str, Column] = {
        "member": picked(model.members.ids, rows.member),
        "dT": given(uniform),
        "alpha": given(np.where(rows.heating.any(axis=1), rows.alpha, 0)),
        in_units("dT_dy", model, force=0, length=-1): given(along_y),
        in_units("dT_dz", model, force=0, length=-1): given(along_z),
        labelled("too_long", "elongation", units): given(rows.misfit / units.size("elongation")),
        labelled("elongation if free", "elongation", units): given(rows.elongation / units.size("elongation")),
    }
    return _by_case(model, "Heat and lack of fit", rows.case, columns)


def _moving(model: Model) -> Iterator[Sheet]:
    loads = model.varying.moving
    columns: dict[str, Column] = {
        labelled("axles", "fy", model.units): _lists(load.axles for load in loads),
        labelled("spacings", "x", model.units): _lists(np.diff(load.behind) for load in loads),
        in_units("lane", model, force=1, length=-1): given(np.array([load.lane for load in loads])),
        "path": names([_path_text(model, load.path) for load in loads]),
    }
    return sheet("Moving loads", {"case": names([model.varying.cases[load.case] for load in loads])}, columns)


def _path_text(model: Model, path: Path) -> str:
    if isinstance(path, Track):
        return f"{' to '.join(path.ends)}, {wheels_text(path, model.units)}"
    return ", ".join(model.nodes.ids[node] for node in path.nodes)


def _earthquakes(model: Model) -> Iterator[Sheet]:
    earthquakes = model.varying.earthquakes
    columns: dict[str, Column] = {
        "direction": names(["xyz"[earthquake.axis] for earthquake in earthquakes]),
        "periods [s]": _lists(earthquake.periods for earthquake in earthquakes),
        "accelerations [g]": _lists(earthquake.accelerations for earthquake in earthquakes),
        "damping": np.array([earthquake.damping for earthquake in earthquakes]),
        "rule": names([earthquake.rule for earthquake in earthquakes]),
    }
    cases = names([model.varying.cases[earthquake.case] for earthquake in earthquakes])
    return sheet("Spectra", {"case": cases}, columns)


def _lists(rows: Iterable[Floats]) -> Names:
    return names([", ".join(map(quantity, row)) for row in rows])


def _combinations(model: Model) -> Iterator[Sheet]:
    combinations = [model.cases[number] for number in model.cases.combinations()]
    sums = [combination_sum(model, case.number) for case in combinations]
    return sheet("Combinations", {"combination": names([case.name for case in combinations])}, {"is": names(sums)})
