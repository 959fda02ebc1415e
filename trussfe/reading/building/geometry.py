"""The nodes, the kind of structure that they make, and the members' ends."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from trussfe.errors import counted, listed
from trussfe.model import Bools, Floats, GridLines, Ints, Nodes, dofs_of, kind_name
from trussfe.model.structure import Springs
from trussfe.reading.building.ids import Ids, read_groups, read_ids, require
from trussfe.reading.building.settings import Settings, chosen
from trussfe.reading.tables.cells import repeated
from trussfe.reading.tables.columns import OFFSETS
from trussfe.reading.tables.raw import InputTable
from trussfe.reading.tables.report import Report, Unreadable, quoted
from trussfe.reading.values.numbers import Values


@dataclass(frozen=True, eq=False)
class InputGeometry:
    """The nodes and the lines between them, as they were read. Some may be at fault."""

    type: str
    dimension: int
    up: int | None  # None for a one-dimensional truss that does not say
    nodes: Ids
    members: Ids
    coordinates: Floats
    ends: Ints  # -1 where the reference is at fault
    offsets: Floats | None  # as in `Members`
    lengths: Floats  # between the arms; NaN for a member that is at fault
    reached: Bools  # for each node, whether a member ends there
    node_groups: dict[str, Ints]
    member_groups: dict[str, Ints]
    grid: GridLines = ()
    springs: Springs | None = None

    @cached_property
    def size(self) -> float:
        """The diagonal of the box around the structure."""
        points = self.coordinates[self.reached]
        return math.hypot(*np.ptp(np.where(np.isnan(points), 0.0, points), axis=0))

    @cached_property
    def safe_lengths(self) -> Floats:
        """For `L`. A member that is at fault has some length, so that its fault makes no second message."""
        return np.where(np.isnan(self.lengths), 1.0, self.lengths)

    def with_springs(self, springs: Springs) -> "InputGeometry":
        reached = self.reached | (springs.ends.min() < 0)
        reached[springs.ends] = True
        self.members.elsewhere = dict.fromkeys(springs.ids, "is a spring, which has no length, section or load")
        return replace(self, reached=reached, springs=springs)

    def directions(self, members: Ints) -> Floats:
        """The unit vector along each of these members."""
        start, end = self.ends[members].T
        chords = self.coordinates[end] - self.coordinates[start]
        if self.offsets is not None:
            chords += self.offsets[members, 1] - self.offsets[members, 0]
        return chords / self.lengths[members, None]

    @property
    def dofs(self) -> list[int]:
        return dofs_of(self.type, self.dimension)

    @property
    def kind(self) -> str:
        return kind_name(self.type, self.dimension)


def read_geometry(
    nodes: InputTable, members: InputTable, defaults: InputTable, settings: Settings, grid: GridLines, values: Values
) -> InputGeometry:
    report = values.report
    type = chosen(settings, "type", "truss")
    node_ids = read_ids(nodes, report)
    member_ids = read_ids(members, report)
    coordinates, dimension = _coordinates(nodes, type, values)
    ends = read_ends(members, defaults, node_ids, report)
    lengths = _lengths(coordinates, ends)

    def zero_length(row: int) -> str:
        start, end = (quoted(node_ids.names[node]) for node in ends[row])
        cause = f"both its ends are node {start}" if start == end else f"nodes {start} and {end} are at one point"
        return f"member {quoted(member_ids.names[row])} has zero length: {cause}; check its ends and their coordinates"

    is_zero = lengths <= max(_round_off(coordinates), 1e-100)
    report.error_rows(is_zero, members.at(), zero_length)
    lengths[is_zero] = np.nan

    offsets = None
    if any(name in table.names for name in OFFSETS for table in (members, defaults)):
        from trussfe.reading.building.offsets import OffsetReader, lengths_between_arms

        chords = np.where(np.isnan(lengths)[:, None], np.nan, coordinates[ends[:, 1]] - coordinates[ends[:, 0]])
        offsets = OffsetReader(members, defaults, type, dimension, values).offsets(chords, member_ids)
        lengths = lengths_between_arms(chords, offsets)

    reached = np.full(nodes.size, ends.min() < 0)  # a reference that is at fault may have meant any node
    reached[ends] = True
    return InputGeometry(
        type=type,
        dimension=dimension,
        up=_up(settings, type, dimension, report),
        nodes=node_ids,
        members=member_ids,
        coordinates=coordinates,
        ends=ends,
        offsets=offsets,
        lengths=lengths,
        reached=reached,
        node_groups=read_groups(nodes),
        member_groups=read_groups(members, defaults.text("group", 0)),
        grid=grid,
    )


def axis_of(text: str, geometry: InputGeometry) -> int:
    """The global axis that a cell names, such as `x`, if the structure can move along it."""
    axes = {"xyz"[dof]: dof for dof in geometry.dofs if dof < 3}
    name = text.lower().removeprefix("u")
    if name not in axes:
        raise Unreadable(f"{quoted(text)} is no direction of this {geometry.kind}; it moves along {listed(list(axes))}")
    return axes[name]


def read_nodes(table: InputTable, geometry: InputGeometry, values: Values) -> Nodes:
    return Nodes(
        ids=geometry.nodes.names,
        coordinates=geometry.coordinates,
        mass=_masses(table, "mass", values),
        mass_moment=_masses(table, "mass_moment", values),
        groups=geometry.node_groups,
        places=table.places,
    )


def _masses(table: InputTable, name: str, values: Values) -> Floats:
    if name not in table.names:
        return repeated(0.0, table.size)
    masses = np.nan_to_num(values.numbers(table, name))
    values.report.error_rows(masses < 0, table.at(name), f"{name} cannot be negative; correct it")
    return masses


def read_ends(members: InputTable, defaults: InputTable, nodes: Ids, report: Report) -> Ints:
    ends = np.empty((members.size, 2), int)
    for side, name in enumerate(("start", "end")):
        ends[:, side] = nodes.referred(members, defaults, name, report)
        if name not in defaults.names:
            require(members, name, report)
    return ends


def _lengths(coordinates: Floats, ends: Ints) -> Floats:
    chords = coordinates.take(ends[:, 1], axis=0) - coordinates.take(ends[:, 0], axis=0)
    lengths = np.sqrt(np.einsum("ij,ij->i", chords, chords))
    if ends.min() < 0:
        lengths[(ends < 0).any(axis=1)] = np.nan
    return lengths


def _round_off(coordinates: Floats) -> float:
    """What arithmetic and changes of unit may leave between two coordinates that are meant to be equal."""
    return 1e-14 * float(np.fmax.reduce(np.abs(coordinates), axis=None, initial=0.0))


def _coordinates(nodes: InputTable, type: str, values: Values) -> tuple[Floats, int]:
    """(nodes, 3), and the dimension of the structure."""
    dimension, is_odd = _typed_dimension(nodes, values.report)
    coordinates = np.zeros((nodes.size, 3))
    for axis in range(dimension):
        coordinates[:, axis] = values.numbers(nodes, "xyz"[axis])
    coordinates[is_odd] = np.nan
    if type == "beam":
        off_line = np.abs(coordinates[:, 1:] - coordinates[0, 1:]) > _round_off(coordinates)
        message = "this node is off the line of the first, but a beam lies along x; use type: frame"
        values.report.error_rows(np.asarray(off_line.any(axis=1)), nodes.at(), message)
        coordinates[:, 1:] = 0
        return coordinates, 1
    if type == "frame":
        return coordinates, max(dimension, 2)
    return coordinates, dimension


def _typed_dimension(nodes: InputTable, report: Report) -> tuple[int, Bools]:
    """How many coordinates most nodes have, or in a tie the first one; and which nodes have another number."""
    require(nodes, "x", report, "give its coordinates")
    has_x = nodes.given("x")
    has_y = nodes.given("y")
    has_z = nodes.given("z")
    report.error_rows(has_x & has_z & ~has_y, nodes.at(), "this node has z but no y; a plane model uses x and y")
    counts = np.ones(nodes.size, int)
    counts[has_y] = 2
    counts[has_z] = 3
    votes = np.bincount(counts[has_x], minlength=4)
    dimension = int(counts[0])
    if votes[dimension] < votes.max():
        dimension = int(votes.argmax())
    is_odd = counts != dimension
    report.error_rows(
        has_x & is_odd,
        nodes.at(),
        lambda row: (
            f"node {quoted(nodes.text('id', row))} has {counted(counts[row], 'coordinate')}, but "
            f"other nodes have {dimension}; give every node the same coordinates, zeros included"
        ),
    )
    return dimension, is_odd


def _up(settings: Settings, type: str, dimension: int, report: Report) -> int | None:
    is_on_a_line = type == "truss" and dimension == 1
    axis = "y"
    choices = "y"
    if dimension == 3:
        axis = "z"
        choices = "zy"
    elif is_on_a_line:
        choices = "xy"
    stated = settings.get("up")
    if stated and stated.value in choices:
        axis = stated.value
    elif stated:
        remedy = f"use {' or '.join(choices)}, and give the heights and the vertical loads along that axis"
        problem = f"up cannot be {stated.value} in {dimension}D; {remedy}"
        report.error(stated.place, problem)
    if is_on_a_line and axis != "x":
        return None
    return "xyz".index(axis)
