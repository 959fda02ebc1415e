"""The nodes that no member reaches. They are left out, so they must carry nothing."""

import numpy as np

from trussfe.errors import named
from trussfe.messages import MessageKind
from trussfe.model import Bools, Model
from trussfe.model.moving import Track
from trussfe.reading.building.loads.columns import DOF_OF_LOAD, LoadColumns
from trussfe.reading.building.members.columns import MemberColumns
from trussfe.reading.tables.raw import InputTable
from trussfe.reading.tables.report import quoted

LOOSE_NODE = MessageKind("loose-node", "warning", "No member reaches a node, so it is left out of the analysis.")


def check_loose_nodes(model: Model, nodes: InputTable, members: MemberColumns, loads: LoadColumns) -> None:
    geometry = members.geometry
    report = members.report
    if geometry.reached.all():
        return
    loose = ~geometry.reached
    report.error_rows(
        loose & (model.nodes.mass > 0),
        nodes.at("mass"),
        lambda row: _refusal(model, geometry.reached, row, "has a mass", "mass"),
    )
    report.error_rows(
        (loads.node >= 0) & loose[loads.node] & loads.acting(DOF_OF_LOAD),
        loads.table.at("node"),
        lambda row: _refusal(model, geometry.reached, loads.node[row], "is loaded", "load"),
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


def _refusal(model: Model, reached: Bools, node: int, carries: str, burden: str) -> str:
    """For a loose node that `carries` something, such as `has a mass`; `burden` is the noun for it."""
    ids = model.nodes.ids
    fault = f"node {quoted(ids[node])} {carries}, but no member reaches it"
    diaphragms = model.diaphragms
    own = diaphragms.diaphragm[diaphragms.node == node]
    if not len(own):
        return f"{fault}; connect it"
    remedy = f"share the {burden} among the diaphragm's joints"
    if model.type == "frame":
        joints = diaphragms.node[(diaphragms.diaphragm == own[0]) & reached[diaphragms.node]]
        joint = ids[joints[0]] if len(joints) else "JOINT"
        remedy = f"add the member '{{start: {ids[node]}, end: {joint}, type: rigid}}', or {remedy}"
    return f"{fault}, and diaphragm {quoted(diaphragms.names[own[0]])} does not restrain it vertically; {remedy}"
