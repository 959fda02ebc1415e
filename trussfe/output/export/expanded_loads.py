"""A written model in which each load on a surface has become the ordinary rows that it stands for."""

from collections.abc import Iterator

import numpy as np

from trussfe.model import FORCES, Floats, Model
from trussfe.model.loads import SurfaceLoad
from trussfe.reading.building.loads.columns import END_INTENSITIES, INTENSITIES
from trussfe.reading.building.written import WrittenModel
from trussfe.reading.tables.columns import TABLES

Row = dict[str, str]


def with_expanded_loads(written: WrittenModel, model: Model) -> WrittenModel:
    surfaces = {surface.row: surface for surface in model.loads.surfaces}
    if not surfaces:
        return written
    typed = written.tables["loads"]
    rows: list[Row] = []
    for number, cells in enumerate(zip(*typed.values(), strict=True)):
        row = dict(zip(typed, cells, strict=True))
        if number in surfaces:
            rows += ({"case": row.get("case", ""), **made} for made in _rows_of(surfaces[number], model))
        else:
            rows.append(row)
    columns = {name: [row.get(name, "") for row in rows] for name in TABLES["loads"]}
    used = {name: cells for name, cells in columns.items() if any(cells)}
    return written._replace(tables={**written.tables, "loads": used})


def _rows_of(surface: SurfaceLoad, model: Model) -> Iterator[Row]:
    ids = model.members.ids
    acts = surface.pressure != 0
    if not acts.any():  # its case must stay
        yield {"member": ids[surface.tributaries.members[0]], INTENSITIES[model.up]: "0"}
        return
    spread = surface.distributed
    for member, span, (first, last) in zip(spread.member.tolist(), spread.span, spread.intensity, strict=True):
        row = {"member": ids[member], "from": _text(span[0]), "to": _text(span[1])}
        for axis in np.flatnonzero(acts).tolist():
            row[INTENSITIES[axis]] = _text(first[axis])
            if _text(last[axis]) != _text(first[axis]):
                row[END_INTENSITIES[axis]] = _text(last[axis])
        yield row
    points = surface.points
    for member, at, values in zip(points.member.tolist(), points.at, points.values, strict=True):
        yield {"member": ids[member], "at": _text(at), **_forces(values, model)}
    for node, values in zip(surface.forces.node.tolist(), surface.forces.values, strict=True):
        yield {"node": model.nodes.ids[node], **_forces(values, model)}


def _forces(values: Floats, model: Model) -> Row:
    """A moment without a unit is read in the unit that moments are shown in."""
    return {name: _text(value / model.units.size(name)) for name, value in zip(FORCES, values, strict=True) if value}


def _text(value: float) -> str:
    return f"{value:.12g}"
