"""The nodes that no member reaches. A floor's centre carries what its floor can take; the others nothing."""

import numpy as np

from trussfe.errors import listed, named
from trussfe.messages import MessageKind
from trussfe.model import FORCES, Bools, Model
from trussfe.model.centres import floor_centres, floor_dofs
from trussfe.model.moving import Track
from trussfe.reading.building.loads.columns import DOF_OF_LOAD, LoadColumns
from trussfe.reading.building.members.columns import MemberColumns
from trussfe.reading.tables.raw import InputTable
from trussfe.reading.tables.report import Report, quoted

LOOSE_NODE = MessageKind("loose-node", "warning", "No member reaches a node, so it is left out of the analysis.")


def check_loose_nodes(model: Model, nodes: InputTable, members: MemberColumns, loads: LoadColumns) -> None:
    geometry = members.geometry
    report = members.report
    if "mass_moment" in nodes.names:
        _check_mass_moments(model, nodes, report)
    if geometry.reached.all():
        return
    centres = floor_centres(model, geometry.reached, geometry.size)
    _check_loads_on_centres(model, centres, loads)
    loose = ~geometry.reached & ~centres
    report.error_rows(
        loose & (model.nodes.mass + model.nodes.mass_moment > 0),
        nodes.at(),
        lambda row: _refusal(model, row, "has a mass"),
    )
    report.error_rows(
        (loads.node >= 0) & loose[loads.node] & loads.acting(DOF_OF_LOAD),
        loads.table.at("node"),
        lambda row: _refusal(model, loads.node[row], "is loaded"),
    )
    for table in (members.table, members.defaults):  # a node that sections point to has its use
        targets = geometry.nodes.rows(table.texts("toward"))
        loose[targets[targets >= 0]] = False
    for surface in model.loads.surfaces:  # and so has the corner of an outline
        loose[surface.corners] = False
    for load in model.varying.moving:
        if isinstance(load.path, Track):
            loose[load.path.named_nodes] = False
    unused = np.flatnonzero(loose).tolist()
    if unused:
        names = named("node", [model.nodes.ids[node] for node in unused])
        report.add(LOOSE_NODE, nodes.places[unused[0]], f"no member reaches {names}: left out of the analysis")


def _check_mass_moments(model: Model, nodes: InputTable, report: Report) -> None:
    has_moment = model.nodes.mass_moment > 0
    if 3 + model.up not in model.dofs:
        problem = f"the joints of a {model.kind} do not turn about the up axis, so mass_moment would do nothing"
        report.error_rows(has_moment, nodes.at("mass_moment"), f"{problem}; remove it, or use a space frame")
        return
    has_moment[model.diaphragms.node] = False
    problem = "mass_moment belongs to a floor, but this node is in no diaphragm; add it to one"
    report.error_rows(has_moment, nodes.at("mass_moment"), problem)


def _check_loads_on_centres(model: Model, centres: Bools, loads: LoadColumns) -> None:
    carried = [FORCES[dof] for dof in floor_dofs(model)]
    others = [name for name in DOF_OF_LOAD if name not in carried]
    loads.report.error_rows(
        (loads.node >= 0) & centres[loads.node] & loads.acting(others),
        loads.table.at("node"),
        lambda row: (
            f"no member reaches node {quoted(model.nodes.ids[loads.node[row]])}, and its diaphragm carries only "
            f"{listed(carried)}; put any other load on the floor's beams or joints, or on its `surface`"
        ),
    )


def _refusal(model: Model, node: int, carries: str) -> str:
    """For a loose node that `carries` something, such as `has a mass`."""
    fault = f"node {quoted(model.nodes.ids[node])} {carries}, but no member reaches it"
    diaphragms = model.diaphragms
    own = diaphragms.diaphragm[diaphragms.node == node]
    if len(own):
        floor = quoted(diaphragms.names[own[0]])
        return f"{fault}, and it is not level with any joint of diaphragm {floor}; put it at the level of that floor"
    if diaphragms.names:
        return f"{fault}; connect it, or put it in a diaphragm as the floor's centre"
    return f"{fault}; connect it"
