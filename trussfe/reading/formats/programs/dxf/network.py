"""Joins a drawing's lines into nodes and members, with a group for each layer."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from trussfe.errors import counted
from trussfe.messages import MessageKind, Place
from trussfe.model import Floats, Ints
from trussfe.reading.formats.programs.dxf.entities import LEAVE_OUT, Mark
from trussfe.reading.formats.programs.rows import ImportedRows, Row
from trussfe.reading.tables.report import SCREENFUL, Report, quoted, refusal

LINE_DRAWN_TWICE = MessageKind("line-drawn-twice", "note", "A line lies on top of another, and the two are one member.")
STRAY_POINT = MessageKind("stray-point", "warning", "A drawing has a POINT where no line ends, so it is no node.")
ENDS_NEARLY_MEET = MessageKind("ends-nearly-meet", "warning", "Two lines have ends that are very near, but not joined.")
LAYER_IN_LAYER = MessageKind(
    "layer-names-overlap", "warning", "One layer's name is a word of another's, so its group holds both layers."
)

MEET = 1e-6  # of the drawing's size
NEARLY_MEET = 0.02  # of the shortest line at either end

LayerNames = dict[str, None]  # a set that keeps its order


class _DrawnMember(NamedTuple):
    start: int
    end: int
    place: Place
    layers: LayerNames


class LineNetwork:
    """Nodes are numbered from 0, in the order in which they were first drawn."""

    def __init__(self, lines: list[Mark], report: Report) -> None:
        self.report = report
        ends = _coordinates(lines)  # two rows for each line
        self.tolerance = MEET * float(np.linalg.norm(np.ptp(ends, axis=0)))
        if not self.tolerance > 1e-50:
            raise refusal(lines[0].place, "the drawing's lines have no length; draw them again")
        ends = ends.round(6 - int(np.log10(self.tolerance))) + 0.0  # turning a block leaves round-off

        joints = _first_that_meets(ends, self.tolerance).reshape(-1, 2)  # each is known by the first end there
        real_lines = np.flatnonzero(joints[:, 0] != joints[:, 1])  # a line of no length is only a dot
        self.dots = [lines[line] for line in np.flatnonzero(joints[:, 0] == joints[:, 1])]
        first_ends = np.unique(joints[real_lines])
        self.points = ends[first_ends]
        self.places = [lines[end // 2].place for end in first_ends]
        self.dimension = 3 if (np.abs(self.points[:, 2]) > self.tolerance).any() else 2
        self.tree = KDTree(self.points)
        self.node_layers: dict[int, LayerNames] = {}
        self.members: dict[frozenset[int], _DrawnMember] = {}  # by their two nodes
        self._add_members([lines[line] for line in real_lines], np.searchsorted(first_ends, joints[real_lines]))

    def _add_members(self, lines: list[Mark], nodes: Ints) -> None:
        """A line that is drawn twice looks like one, as where two closed polylines share a side."""
        repeated = []
        for line, (start, end) in zip(lines, nodes.tolist(), strict=True):
            key = frozenset((start, end))
            if key in self.members:
                repeated.append(line)
                self.members[key].layers[line.layer] = None
            else:
                self.members[key] = _DrawnMember(start, end, line.place, {line.layer: None})
        if repeated:
            count = counted(len(repeated), "line")
            message = f"a line that is drawn on top of another is not a second member ({count})"
            self.report.add(LINE_DRAWN_TWICE, repeated[0].place, message)

    def _nodes_at(self, marks: list[Mark]) -> list[int | None]:
        """None where no line ends."""
        gaps, nodes = self.tree.query(_coordinates(marks))
        return [node if gap <= self.tolerance else None for gap, node in zip(gaps, nodes.tolist(), strict=True)]

    def add_points(self, points: list[Mark]) -> None:
        """Puts the node at each point in the group of that point's layer."""
        strays = []
        for point, node in zip(points, self._nodes_at(points), strict=True):
            if node is None:
                strays.append(point)
            else:
                self.node_layers.setdefault(node, {})[point.layer] = None
        groups = {layer for layers in self.node_layers.values() for layer in layers}
        remedy = "move it to an end, or split the line there"
        for point in strays:
            if point.layer in groups:  # a load on that group would miss it
                problem = f"no line ends at this POINT, {self._position(point.points[0].xyz)}"
                raise refusal(point.place, f"{problem}, so group {quoted(point.layer)} would lack it; {remedy}")
        if strays:
            layer = quoted(strays[0].layer)
            message = f"no line ends at this POINT, so it is no node, and its layer {layer} names none; {remedy}"
            self.report.add(STRAY_POINT, strays[0].place, message)

    def check_circles(self, circles: list[Mark]) -> None:
        """One around a node is the symbol of a joint."""
        for circle, node in zip(circles, self._nodes_at(circles), strict=True):
            if node is None:
                raise refusal(circle.place, f"this CIRCLE is not around a node, and cannot be a member; {LEAVE_OUT}")

    def check_gaps(self) -> None:
        gaps = self._small_gaps()
        letter = self._prefix("N")
        for count, ((one, other), gap) in enumerate(list(gaps.items())[:SCREENFUL], 1):
            more = ""
            if count == SCREENFUL and len(gaps) > SCREENFUL:
                more = f" ({len(gaps) - SCREENFUL:,} more pairs do too)"
            self.report.add(
                ENDS_NEARLY_MEET,
                self.places[other],
                f"the ends {letter}{one + 1} and {letter}{other + 1}, at {self._position(self.points[other])}, nearly "
                f"meet{more}, but they are {gap:.3g} apart and are not joined; "
                "if they are one joint, snap them together",
            )

    def _small_gaps(self) -> dict[tuple[int, int], float]:
        """The gap between each pair of nodes that nearly meet."""
        ends = np.array([(member.start, member.end) for member in self.members.values()])
        lengths = np.linalg.norm(self.points[ends[:, 1]] - self.points[ends[:, 0]], axis=1)
        shortest = np.full(len(self.points), np.inf)
        np.minimum.at(shortest, ends.ravel(), lengths.repeat(2))
        distances, nearest = self.tree.query(self.points, 2)  # the first of the two is the node itself
        gaps = distances[:, 1]
        others = nearest[:, 1]
        near = np.flatnonzero(gaps < NEARLY_MEET * np.minimum(shortest, shortest[others])).tolist()
        return {(min(node, others[node]), max(node, others[node])): gaps[node] for node in near}

    def layers(self) -> dict[str, Place]:
        """A place for each layer that has a node or a member."""
        places = {}
        for node, layers in self.node_layers.items():
            for layer in layers:
                places[layer] = self.places[node]
        for member in self.members.values():
            for layer in member.layers:
                places[layer] = member.place
        return places

    def check_layer_names(self) -> None:
        """Each word of a group's name is a group too."""
        layers = self.layers()
        for layer, place in layers.items():
            words = [word for word in layer.split() if word != layer and word in layers]
            if words:
                message = f"the group {quoted(words[0])} also includes layer {quoted(layer)}, whose name has that word"
                self.report.add(LAYER_IN_LAYER, place, f"{message}; to keep them apart, rename one of the layers")

    def _prefix(self, letter: str) -> str:
        """Of ids. They must differ from the names of layers, such as 1 or M1, since an id would hide that group."""
        words = [word for layer in self.layers() for word in layer.split()]
        stems = {word.rstrip("0123456789") for word in words if word[-1].isdigit()}
        while letter in stems:
            letter += "_"
        return letter

    def rows(self) -> ImportedRows:
        rows = ImportedRows()
        node_prefix = self._prefix("N")
        node_ids = [f"{node_prefix}{node + 1}" for node in range(len(self.points))]
        for node, point in enumerate(self.points.tolist()):
            row: Row = {"id": node_ids[node]}
            row.update(zip("xyz", point[: self.dimension], strict=False))
            row["group"] = ", ".join(self.node_layers.get(node, {}))
            rows.add("nodes", self.places[node], row)
        member_prefix = self._prefix("M")
        for number, member in enumerate(self.members.values(), 1):
            row = {"id": f"{member_prefix}{number}", "start": node_ids[member.start], "end": node_ids[member.end]}
            row["group"] = ", ".join(member.layers)
            rows.add("members", member.place, row)
        return rows

    def _position(self, point: Sequence[float]) -> str:
        return "(" + ", ".join(f"{value:g}" for value in point[: self.dimension]) + ")"


def _coordinates(marks: list[Mark]) -> Floats:
    return np.array([point.xyz for mark in marks for point in mark.points], float).reshape(-1, 3)


def _first_that_meets(points: Floats, tolerance: float) -> Ints:
    """For each point, the first one that is at the same node."""
    # Points in one small cell meet for certain. Comparing one of each keeps a crowd from giving too many pairs.
    cells = np.floor((points - points.min(axis=0)) / (tolerance / 4))
    _, first_in_cell, cell_of_point = np.unique(cells, axis=0, return_index=True, return_inverse=True)
    pairs = KDTree(points[first_in_cell]).query_pairs(tolerance, output_type="ndarray")
    size = len(first_in_cell)
    links = coo_array((np.ones(len(pairs)), (pairs[:, 0], pairs[:, 1])), shape=(size, size))
    count, node_of_cell = connected_components(links)
    first_at_node = np.full(count, len(points))
    np.minimum.at(first_at_node, node_of_cell, first_in_cell)
    return first_at_node[node_of_cell[cell_of_point.ravel()]]
