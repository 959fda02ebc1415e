"""Warns where a word, or the lack of one, makes another structure than its author probably has in mind."""

import numpy as np

from trussfe.errors import named
from trussfe.messages import MessageKind
from trussfe.model import Bools, Ints, Model
from trussfe.reading.building.geometry import InputGeometry
from trussfe.reading.building.loads.columns import END_INTENSITIES, INTENSITIES, LoadColumns
from trussfe.reading.building.selectors import Selector
from trussfe.reading.building.supports import direction_words
from trussfe.reading.layout.misnomers import HINGE
from trussfe.reading.tables.cells import decoded, distinct
from trussfe.reading.tables.raw import InputTable
from trussfe.reading.tables.report import Report

BEAM_AS_TRUSS = MessageKind(
    "beam-as-truss", "warning", "A model states no type, so it is a truss, but it is loaded and held as beams are."
)
TAKEN_FOR_TRUSS = MessageKind(
    "taken-for-truss", "note", "A model states no type, so it is a truss, and loads across members go to their joints."
)
HINGE_AS_SUPPORT = MessageKind(
    "hinge-as-support", "warning", "`hinge` makes a pinned support, at a node where a hinge in the beam may be meant."
)

_PARALLEL = 1e-6  # the sine of an angle that only round-off makes


def check_unstated_type(model: Model, supports: InputTable, loads: LoadColumns) -> None:
    """Pinned and rigid joints give much the same forces, unless loads stand across the members."""
    geometry = loads.geometry
    rows = _rows_across_members(loads)
    rows = rows[~np.isin(loads.member[rows], model.members.cables)]  # a cable is meant to take such loads
    if not len(rows):
        return
    members = np.unique(loads.member[rows])
    lacks_web = ~_is_kinked(geometry)[geometry.ends[members]].all(axis=1)
    is_clamped = _rows_with(supports, {"fixed", "clamped", "encastre"}).any()
    place = loads.table.places[int(rows[0])]
    if not is_clamped and not lacks_web.any():
        text = "the model states no type, so it is a truss: its joints are pinned, and take the loads across its bars"
        loads.report.add(TAKEN_FOR_TRUSS, place, text)
        return
    names = named("member", [model.members.ids[member] for member in members.tolist()])
    loads.report.add(
        BEAM_AS_TRUSS,
        place,
        f"the load is across {names}, but the model states no type, so it is a truss: no joint and no support takes a "
        "moment; add 'type: frame' or 'type: beam' (or use --type), or 'type: truss' if the joints are pinned",
    )


def _rows_across_members(loads: LoadColumns) -> Ints:
    rows = loads.on_members(["fx", "fy", "fz", *INTENSITIES, *END_INTENSITIES])
    if not len(rows):
        return rows
    along = np.where(loads.local[rows, None], [1.0, 0.0, 0.0], loads.geometry.directions(loads.member[rows]))
    is_across = np.zeros(len(rows), bool)
    for names in (("fx", "fy", "fz"), INTENSITIES, END_INTENSITIES):
        for axis, name in enumerate(names):
            is_across |= loads.acting([name])[rows] & (np.abs(along[:, axis]) < 1 - _PARALLEL)
    return rows[is_across]


def _is_kinked(geometry: InputGeometry) -> Bools:
    """For each node, whether members meet there at an angle, as they do at every joint of a truss."""
    nodes = geometry.ends.ravel()
    directions = geometry.directions(np.arange(len(geometry.ends))).repeat(2, axis=0)
    of_one_member = np.zeros_like(geometry.coordinates)
    of_one_member[nodes] = directions
    sines = np.linalg.norm(np.cross(directions, of_one_member[nodes]), axis=1)
    return np.bincount(nodes[sines > _PARALLEL], minlength=len(of_one_member)) > 0


def check_hinged_supports(model: Model, supports: InputTable, nodes: Selector, report: Report) -> None:
    """Where only one bending member ends, a hinge can be nothing but a support."""
    if model.type == "truss":
        return
    says_hinge = _rows_with(supports, {"hinge", "hinged"}) & ~_rows_with(supports, {"support"})
    if not says_hinge.any():
        return
    rows, node = nodes.matches(supports, "node", report)
    members = model.members
    meeting = np.bincount(members.ends[~members.is_bar].ravel(), minlength=len(model.nodes.ids))
    is_doubtful = says_hinge[rows] & (meeting[node] > 1)
    if is_doubtful.any():
        names = named("node", [model.nodes.ids[index] for index in node[is_doubtful].tolist()])
        report.add(
            HINGE_AS_SUPPORT,
            supports.place("fix", int(rows[is_doubtful][0])),
            f"this makes a pinned support at {names}, and the members stay rigidly joined there; write pin if that is "
            f"meant. If not, remove this support, and {HINGE}",
        )


def _rows_with(supports: InputTable, words: set[str]) -> Bools:
    """The rows whose `fix` has any of these words."""
    if "fix" not in supports.names:
        return np.zeros(supports.size, bool)
    texts, codes = distinct(supports.texts("fix"))
    return np.array([not words.isdisjoint(direction_words(text)) for text in decoded(texts)])[codes]
