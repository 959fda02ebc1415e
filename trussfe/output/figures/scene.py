"""Where a model falls on the paper: one parallel projection and one scale, shared by all its views."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from trussfe.elements.geometry import Geometry
from trussfe.model import DOFS, Bools, Floats, Ints, Model
from trussfe.numerics.arrays import norms, sum_by
from trussfe.output.figures.cutout import Cutout
from trussfe.output.figures.paper.canvas import Canvas
from trussfe.output.figures.paper.directions import unit
from trussfe.output.figures.viewpoint import Angle, camera, clearest_angle, square_on, upright

if TYPE_CHECKING:
    from trussfe.output.figures.formulas import Formulas

# Sizes on the paper are in points.
SMALLEST_BOX = np.array([300.0, 190.0])  # that the structure fills
LARGEST_BOX = np.array([620.0, 560.0])
LANDSCAPE = np.array([1.4, 1])  # a long girder may take a wider page, to make room for its labels
ROOMY_MEMBER = 68.0  # long enough for its labels
CROWDED = 25_000.0  # the length of all the lines in one panel
MOST_LABELLED = 150  # members

# Places in a vector of six, such as a movement or a force.
TRANSLATIONS = slice(0, 3)
ROTATIONS = slice(3, 6)
UY = DOFS.index("uy")
RZ = DOFS.index("rz")


def is_rotation(dof: int) -> bool:
    return bool(dof >= ROTATIONS.start)


def axis_of(dof: int) -> int:
    """The axis that a movement is along, or about."""
    return "xyz".index(DOFS[dof][-1])


class Scene:
    def __init__(
        self,
        model: Model,
        angle: Angle | None = None,
        sagging_up: bool = False,
        formulas: "Formulas | None" = None,
        cutout: Cutout | None = None,
    ) -> None:
        """With `formulas`, the labels are exact, and `model` is the same model at the sample values.

        With a `cutout`, the arrays are still those of the whole model, and the symbols draw only what is shown.
        """
        self.cutout = cutout
        self.shown_nodes: Bools = cutout.nodes if cutout else np.ones(len(model.nodes.ids), bool)
        self.shown_members: Bools = cutout.members if cutout else np.ones(len(model.members.ids), bool)
        self.member_count = int(self.shown_members.sum())
        self.formulas = formulas
        self.has_symbols = bool(formulas and formulas.field.symbols)  # then no value can be called the greatest
        self.sagging_up = sagging_up  # moments are drawn on the side that they compress
        self.model = model
        self.geometry = Geometry(model)
        if cutout and angle is None:
            angle = square_on(model, model.nodes.coordinates[model.members.ends[cutout.members].ravel()])
        self.angle = clearest_angle(model) if angle is None else angle
        self.camera = camera(model, self.angle)
        self.is_axial = model.dof_names == ["ux"]  # bars and springs on one line
        self.labelled = self.member_count <= MOST_LABELLED

        chords = self._chords()
        points = [model.nodes.coordinates[self.shown_nodes], chords[self.shown_members].reshape(-1, 3)]
        self._points = np.concatenate(points)
        flat = self._points @ self.camera
        self._corner = flat.min(axis=0)
        spread = (flat.max(axis=0) - self._corner).clip(1e-9 * self.geometry.extent)
        typical_length = float(np.median(self.geometry.lengths_between_nodes[self.shown_members]))
        self.scale = self._scale(spread, typical_length)  # points for a unit of length

        # From here on, all is on the paper.
        self.size: Floats = spread * self.scale
        self.nodes = self.place(model.nodes.coordinates)
        self.members = self.place(chords)  # (members, 2, 2)
        self.lengths = norms(self.members[:, 1] - self.members[:, 0])
        self.typical = typical_length * self.scale
        self.crowded = bool(self.lengths[self.shown_members].sum() > CROWDED)
        self.weight = self._line_weight()
        # Beside these, a label is as near to a neighbour as to its own member.
        is_dense = model.dimension == 2 and self.member_count >= 30
        self.cramped = (self.lengths < 0.8 * ROOMY_MEMBER) & is_dense
        self.outward = self._away_from_members()
        self.diaphragms = _diaphragm_outlines(model, self.shown_nodes)

    @cached_property
    def whole(self) -> "Scene":
        """The scene without its cutout."""
        return Scene(self.model, None, self.sagging_up, self.formulas) if self.cutout else self

    def shown(self, members: Ints) -> Ints:
        """Those of these members that are drawn."""
        return members[self.shown_members[members]]

    def surrounds(self, points: Floats) -> bool:
        """Whether these global points are all in the box round the cutout."""
        if not self.cutout:
            return True
        nearest = points.clip(self._points.min(axis=0), self._points.max(axis=0))
        return bool(np.abs(points - nearest).max() <= 1e-3 * self.geometry.extent)

    def place(self, points: Floats) -> Floats:
        """From global coordinates to the paper."""
        return (points @ self.camera - self._corner) * self.scale

    def canvas(self, title: str) -> Canvas:
        canvas = Canvas(self.size, title)
        if self.formulas:
            canvas.numbering = self.formulas.labels()
        return canvas

    def on_members(self, members: Ints, x: Floats) -> Floats:
        """(members, points, 2), at (members, points) distances from their starts."""
        start = self.members[members, :1]
        end = self.members[members, 1:]
        shares = x / self.geometry.flexible_lengths[members, None]
        return start + shares[..., None] * (end - start)

    def end_shifts(self, moves: Floats) -> Floats:
        """(members, 2, 2): how far the members' ends go on the paper, if the nodes have these (nodes, 6) movements."""
        at_ends = self.geometry.end_movements(moves[:, self.model.dofs], np.arange(len(self.members)))
        return at_ends[..., TRANSLATIONS] @ self.camera * self.scale

    def arm_lines(self, nodes: Floats, member_ends: Floats) -> Floats:
        """(arms, 2, 2), if the nodes and the members' ends are at these places on the paper."""
        arms = self.geometry.arms
        if not arms:
            return np.zeros((0, 2, 2))
        roots = self.model.members.ends[arms.member, arms.end]
        return np.stack([nodes[roots], member_ends[arms.member, arms.end]], axis=1)[self.shown_members[arms.member]]

    def outside(self, points: Floats) -> Floats:
        """From the middle of the structure towards each point, as a share of its half-width and half-height."""
        return (2 * points - self.size) / self.size.clip(20)

    def amplitude(self, most: float) -> float:
        """How far a diagram or a movement may stand off the structure, in points."""
        if self.model.dimension == 1 or not (self.labelled or self.crowded):
            return most
        return float(np.clip(0.3 * self.typical, 0.5 * most, most))

    def _chords(self) -> Floats:
        """(members, 2, 3): where the ends of each member are drawn, in global coordinates."""
        chords = self.geometry.end_points()
        if self.is_axial and self.labelled:
            chords[:, :, 1] = _lanes(chords[:, :, 0])[:, None] * 0.11 * self.geometry.extent
        return chords

    def _scale(self, spread: Floats, typical_length: float) -> float:
        """Large enough for labels on the shorter members, if the structure then fits its box."""
        room = ROOMY_MEMBER
        if self.model.dimension == 3 and not self.cutout:
            room *= 2
        elif self.model.type == "frame":
            room *= 1.4
        lengths = self.geometry.lengths_between_nodes[self.shown_members]
        short_length = min(typical_length, 1.2 * float(np.quantile(lengths, 0.08)))
        roomy = room / max(short_length, typical_length / 1.7)

        largest_box = LARGEST_BOX * LANDSCAPE if self.labelled and self.model.type == "truss" else LARGEST_BOX
        least = float((SMALLEST_BOX / spread).min())
        most = float((largest_box / spread).min())
        return min(max(roomy, least), most, 2000 / self.geometry.extent)

    def _line_weight(self) -> float:
        """A factor on the width of every line, which is under 1 where members are many or short."""
        total_length = self.lengths[self.shown_members].sum()
        by_total_length = float(np.clip(np.sqrt(0.25 * CROWDED / total_length.clip(1)), 0.12, 1))
        thinnest = 0.12 if self.crowded else 0.6
        return min(by_total_length, max(self.typical / 12, thinnest))

    def _away_from_members(self) -> Floats:
        """(nodes, 2): the side of each node that its members leave free."""
        ways = unit(self.members[:, 1] - self.members[:, 0]) * self.shown_members[:, None]
        inward = np.stack([ways, -ways], axis=1).reshape(-1, 2)
        return -sum_by(self.model.members.ends.ravel(), inward, len(self.nodes))


def _lanes(spans: Floats) -> Ints:
    """Bars on one line may lie side by side. A longer one goes above, to clear the joints that it passes."""
    starts, ends = np.sort(spans, axis=1).T
    lanes = np.full(len(spans), -1)
    for member in np.argsort(ends - starts, kind="stable"):
        overlapping = (starts < ends[member]) & (starts[member] < ends)
        lanes[member] = lanes[overlapping].max(initial=-1) + 1
    return lanes


def _diaphragm_outlines(model: Model, shown: Bools) -> list[Ints]:
    """For each diaphragm, the nodes round the edge of its plan: their convex hull, by the monotone chain."""
    plan = model.nodes.coordinates @ upright(model)[:2].T
    outlines = []
    for index in range(len(model.diaphragms.names)):
        nodes = model.diaphragms.node[model.diaphragms.diaphragm == index]
        nodes = nodes[shown[nodes]]
        if len(nodes) < 2:
            continue
        nodes = nodes[np.lexsort(plan[nodes].T)]
        out = _half_hull(nodes, plan)
        back = _half_hull(nodes[::-1], plan)
        outlines.append(np.array(out + back[1:-1]))
    return outlines


def _half_hull(nodes: Ints, plan: Floats) -> list[int]:
    """Of nodes in order across the plan, those of the chain that only ever turns left."""
    points = dict(zip(nodes.tolist(), plan[nodes].tolist(), strict=True))
    chain: list[int] = []
    for node, point in points.items():
        while len(chain) > 1 and not _turns_left(points[chain[-2]], points[chain[-1]], point):
            chain.pop()
        chain.append(node)
    return chain


def _turns_left(before: list[float], corner: list[float], after: list[float]) -> bool:
    return (corner[0] - before[0]) * (after[1] - corner[1]) > (corner[1] - before[1]) * (after[0] - corner[0])
