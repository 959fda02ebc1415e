"""The text of the script. Only input goes into it: no stiffness matrix, fixed-end force or result of ours."""

from collections.abc import Iterator, Mapping
from importlib.resources import files
from typing import Any

import numpy as np

from trussfe.elements.element import Spread
from trussfe.model import DOFS, DistributedLoads, Floats, Model, features
from trussfe.results.standing import ENDS
from trussfe.system.assembly import System
from trussfe.version import __version__


def _moving_case_refusal(model: Model) -> str:
    load = model.varying.moving[0]
    return (
        f"{load.place}: an OpenSeesPy script cannot represent the moving case {model.varying.cases[load.case]}; "
        "remove the `moving` table, and put the vehicle in one position as ordinary loads"
    )


OPENSEES_SCRIPT = features.Capability(
    "an OpenSeesPy script",
    supports=(*features.LINEAR_STATICS, features.ONE_SIDED_BARS, features.LIFTING_SUPPORTS, features.SECOND_ORDER),
    refusals={features.MOVING_LOADS: _moving_case_refusal},
)

Row = dict[str, Any]
Name = str | tuple[str, str]  # an id; or for an arm and its tip, the member's id and `start` or `end`
RIGID = "rigid"
GAUSS_COUPLES = 5  # two would do in a linear analysis
_SENSES = {1: "tension", -1: "compression"}
_MATTERS_IN = {"EA": "ux", "EIz": "rz", "EIy": "ry", "GJ": "rx", "GAy": "rz", "GAz": "ry"}  # a model with this freedom
_SHEAR_RIGIDITIES = ("GAy", "GAz")
_OPENING = f'''"""A model for OpenSeesPy 3.8, written by trussfe {__version__}.

It prints the displacements and reactions of every case and combination, as `trussfe solve --format json` does.
The tables are in the model's units of length and force, and in radians. Six values are along and about x, y and z.
"""

import collections
import itertools
import json
import math
import sys

import openseespy.opensees as ops

RIGID = {RIGID!r}
'''


def script_text(system: System) -> Iterator[str]:
    """The script of a system that `solvable_system` has passed: OpenSees itself may print numbers for a mechanism.

    Every value is written by `ascii`, which makes any text a literal that Python can only read as that same text.
    """
    model = system.model
    OPENSEES_SCRIPT.require(model)
    yield _OPENING
    for name, value in _settings(model).items():
        yield f"{name} = {value!a}\n"
    yield _table("NODES", _nodes(system), "None for a node that no member reaches.")
    yield _table(
        "MEMBERS", _members(system), "`z` is the local z axis. A joint lists the directions that are not released."
    )
    yield _table("SPRINGS", _springs(model), "Between nodes. A joint lists the stiffnesses, along the global axes.")
    yield _table("SUPPORTS", _supports(system), "A joint lists the restraints and springs, along the support's axes.")
    yield _table(
        "HINGES", _hinges(system), "Rotations that have no value. SUPPORTS restrains those that nothing resists."
    )
    yield _table("DIAPHRAGMS", _diaphragms(system), "The nodes of each.")
    yield f"CENTRES = {[model.nodes.ids[node] for node in system.centres]!a}  # they only follow their diaphragms\n"
    yield _table("COMBINATIONS", _combinations(model), "The factor on each case.")
    yield "\n# The values of a strain are the free elongation, and alpha times dT_dy and dT_dz.\nLOADS = [\n"
    for row in _loads(system):
        yield f"    {row!a},\n"
    yield "]\n\n"
    yield files(__package__).joinpath("program.py.in").read_text(encoding="utf-8")


def _table(name: str, rows: Mapping[Any, Any], comment: str) -> str:
    lines = "".join(f"    {key!a}: {row!a},\n" for key, row in rows.items())
    return f"\n# {comment}\n{name} = {{\n{lines}}}\n"


def _settings(model: Model) -> dict[str, Any]:
    return {
        "TITLE": model.title,
        "UNITS": dict(model.units.labels),
        "UNIT_SIZES": {name: float(model.units.size(name)) for name in (*model.dof_names, *model.force_names)},
        "DIRECTIONS": model.dof_names,
        "UP": model.up,
        "SECOND_ORDER": model.second_order,
        "CASES": model.loads.cases,
    }


def _combinations(model: Model) -> dict[str, dict[str, float]]:
    combinations = {}
    for case in model.cases:
        if case.combines:
            combinations[case.name] = {name: factor for factor, name in model.cases.terms(case.number)}
    return combinations


def _nodes(system: System) -> dict[Name, list[float] | None]:
    model = system.model
    diaphragms = model.diaphragms
    reached = np.asarray(system.exists.any(axis=1))
    points = model.nodes.coordinates.copy()
    for number in range(len(diaphragms.names)):  # OpenSees drops a node that round-off puts on another level
        nodes = diaphragms.node[(diaphragms.diaphragm == number) & reached[diaphragms.node]]
        points[nodes, model.up] = points[nodes[:1], model.up]
    rows = zip(model.nodes.ids, points.tolist(), reached, strict=True)
    places: dict[Name, list[float] | None] = {name: point if is_reached else None for name, point, is_reached in rows}
    for tip, member, end in _arms(system):
        places[tip] = system.geometry.end_points(np.array([member]))[0, end].tolist()
    return places


def _arms(system: System) -> Iterator[tuple[Name, int, int]]:
    """The name of each arm and of its tip, its member, and its end."""
    arms = system.geometry.arms
    if arms:
        for member, end in zip(arms.member.tolist(), arms.end.tolist(), strict=True):
            yield (system.model.members.ids[member], ENDS[end]), member, end


def _add_arms(system: System, rows: dict[Name, Row]) -> None:
    """Each is a rigid member of its own, and its member ends at its tip."""
    model = system.model
    if not system.geometry.arms:
        return
    rigid = {
        name: RIGID for name, dof in _MATTERS_IN.items() if dof in model.dof_names and name not in _SHEAR_RIGIDITIES
    }
    for (tip, member, end), across in zip(_arms(system), system.geometry.arms.across(), strict=True):
        row = rows[model.members.ids[member]]
        local_z = (across[1] + 0.0).tolist() if model.dimension == 3 else [0.0, 0.0, 1.0]
        rows[tip] = {"start": row[ENDS[end]], "end": tip, "z": local_z, **rigid, "weight": 0.0}
        row[ENDS[end]] = tip


def _stiffness(value: float) -> float | str:
    return RIGID if np.isinf(value) else float(value)


def _joint(model: Model, stiffnesses: Floats) -> Row:
    """Those of six stiffnesses that are not zero, by the name of their direction."""
    return {DOFS[dof]: _stiffness(stiffnesses[dof]) for dof in model.dofs if stiffnesses[dof]}


def _members(system: System) -> dict[Name, Row]:
    model = system.model
    members = model.members
    axes = system.geometry.axes(np.arange(len(members.ids)))
    has_self_weight = model.loads.self_weight.any()
    rows: dict[Name, Row] = {}
    for member, name in enumerate(members.ids):
        start, end = members.ends[member]
        local_z = axes[member, 2] + 0.0  # with no negative zero
        row: Row = {"start": model.nodes.ids[start], "end": model.nodes.ids[end], "z": local_z.tolist()}
        row |= _rigidities(model, member)
        if has_self_weight:
            row["weight"] = float(members.weight[member])
        if members.only[member]:
            row["only"] = _SENSES[members.only[member]]
        if not members.is_bar[member]:
            row |= _end_joints(model, member)
        rows[name] = row
    if members.end_dimensions:
        from trussfe.output.export.opensees.tapers import add_tapers

        add_tapers(system, rows)
    _add_arms(system, rows)
    return rows


def _rigidities(model: Model, member: int) -> Row:
    """Those that matter to this member in this kind of structure."""
    names = ["EA"] if model.members.is_bar[member] else list(_MATTERS_IN)
    row: Row = {}
    for name in names:
        value = getattr(model.members, name)[member]
        if _MATTERS_IN[name] not in model.dof_names:
            continue
        if np.isfinite(value):
            row[name] = float(value)
        elif name not in _SHEAR_RIGIDITIES:
            row[name] = RIGID  # so is one that is missing: it has no effect, or the model would have been refused
    return row


def _end_joints(model: Model, member: int) -> Row:
    """A joint for each end that is released or semi-rigid."""
    members = model.members
    row = {}
    for end, key in enumerate(("start_joint", "end_joint")):
        about_y, about_z = members.end_springs[member, end]
        stiffnesses = np.array([np.inf, np.inf, np.inf, np.inf, about_y, about_z])
        stiffnesses[members.releases[member, end]] = 0
        if np.isfinite(stiffnesses[model.dofs]).any():
            row[key] = _joint(model, stiffnesses)
    return row


def _supports(system: System) -> dict[str, Row]:
    """The model's supports, and restraints on the rotations that nothing resists."""
    model = system.model
    supports = model.supports
    stiffnesses = np.zeros((len(model.nodes.ids), 6))
    stiffnesses[:, model.dofs] = np.where(system.idle, np.inf, 0).reshape(system.shape)
    stiffnesses[supports.node] += np.where(supports.held, np.inf, supports.springs)
    rows = {}
    for support, node in enumerate(supports.node):
        row: Row = {"joint": _joint(model, stiffnesses[node])}
        if node in system.inclined:
            row["axes"] = supports.axes[support].tolist()
        if supports.pushes_only[support]:
            row["only"] = "compression"
        rows[model.nodes.ids[node]] = row
    restrained = np.flatnonzero(stiffnesses.any(axis=1))
    for node in np.setdiff1d(restrained, supports.node):
        rows[model.nodes.ids[node]] = {"joint": _joint(model, stiffnesses[node]), "is_only_a_hinge": True}
    return rows


def _springs(model: Model) -> dict[str, Row]:
    springs = model.springs
    if springs is None:
        return {}
    rows = {}
    for number, name in enumerate(springs.ids):
        start, end = (model.nodes.ids[node] for node in springs.ends[number])
        joint = _joint(model, springs.stiffness[number])
        rows[name] = {"start": start, "end": end, "joint": joint, "on_arms": bool(springs.is_apart[number])}
    return rows


def _hinges(system: System) -> dict[str, list[str]]:
    model = system.model
    unknown = system.undetermined() & system.exists.any(axis=1, keepdims=True)
    names = np.array(model.dof_names)
    return {model.nodes.ids[node]: names[unknown[node]].tolist() for node in np.flatnonzero(unknown.any(axis=1))}


def _diaphragms(system: System) -> dict[str, list[str]]:
    model = system.model
    ties = system.ties
    rows = {}
    for number in np.unique(ties.diaphragm):
        nodes = np.unique(ties.nodes[ties.diaphragm == number])
        rows[model.diaphragms.names[number]] = [model.nodes.ids[node] for node in nodes]
    return rows


def _loads(system: System) -> Iterator[Row]:
    model = system.model
    loads = model.loads
    yield from _load_rows(model, "force", loads.forces, "node", {"values": loads.forces.values})
    yield from _load_rows(model, "settlement", loads.settlements, "node", {"values": loads.settlements.values})

    spread = loads.distributed
    columns = {
        "from": spread.span[:, 0],
        "to": spread.span[:, 1],
        "first": spread.intensity[:, 0],
        "last": spread.intensity[:, 1],
        "axes": np.select([spread.local, spread.projected], ["local", "projected"], "global"),
    }
    yield from _load_rows(model, "distributed", spread, "member", columns)

    points = loads.points
    columns = {"at": points.at, "values": points.values, "axes": np.where(points.local, "local", "global")}
    yield from _load_rows(model, "point", points, "member", columns)

    moments = loads.distributed_moments
    if moments:
        yield from _moment_rows(model, moments)

    strains = loads.strains
    columns = {"values": np.column_stack([strains.elongation, strains.gradient])}
    yield from _load_rows(model, "strain", strains, "member", columns)

    for case in np.flatnonzero(loads.self_weight):
        yield {"case": loads.cases[case], "kind": "self_weight", "factor": float(loads.self_weight[case])}
    if model.members.end_dimensions:
        from trussfe.output.export.opensees.tapers import weight_rows

        yield from weight_rows(system)


def _moment_rows(model: Model, moments: DistributedLoads) -> Iterator[Row]:
    """OpenSees has no moment per length, but couples at the Gauss points move a member's ends just as it does."""
    from trussfe.elements.spread_moments import couples

    axes = np.where(moments.local, "local", "global")
    for points in couples(Spread(moments.case, moments.member, moments.span, moments.intensity), GAUSS_COUPLES):
        yield from _load_rows(
            model, "point", points, "member", {"at": points.at, "values": points.values, "axes": axes}
        )


def _load_rows(model: Model, kind: str, table: Any, target: str, columns: dict[str, Floats]) -> Iterator[Row]:
    """A row for each load of one of the model's tables. `target` is `node` or `member`, whichever they act on."""
    ids = model.nodes.ids if target == "node" else model.members.ids
    loaded = getattr(table, target)
    cells = {name: column.tolist() for name, column in columns.items()}
    for load, case in enumerate(table.case):
        row = {"case": model.loads.cases[case], "kind": kind, target: ids[loaded[load]]}
        yield row | {name: values[load] for name, values in cells.items()}
