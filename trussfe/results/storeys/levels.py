"""Where the levels of a building are, and between which nodes each storey's drift is measured."""

from typing import NamedTuple

import numpy as np

from trussfe.model import Bools, Floats, Ints, Model
from trussfe.numerics.arrays import distinct_values
from trussfe.numerics.grouping import snapped
from trussfe.system.assembly import System

SAME_LEVEL = 1e-4  # of the model's size: a few millimetres in a building
UPRIGHT = 0.1  # the most that a column leans, as a sine


class Storeys(NamedTuple):
    """From the lowest up. Each is named by the level at its top."""

    names: list[str]
    levels: Floats  # the base, and then the top of each storey, along the up axis
    level_of_node: Ints  # the storey whose top the node is at, or -1
    is_above: Bools  # (storeys, nodes): the node is higher than the storey's foot
    storey: Ints  # this and the next two have a row for each column of each storey, storey by storey
    nodes: Ints  # (columns, 2): the foot and the head
    scale: Floats  # the height of the storey, over that from the foot to the head

    @property
    def heights(self) -> Floats:
        return np.diff(self.levels)

    @property
    def first_columns(self) -> Ints:
        return np.searchsorted(self.storey, np.arange(len(self.names)))


def storeys_of(system: System) -> Storeys:
    """There are none in a structure without columns."""
    model = system.model
    heights = model.nodes.coordinates[:, model.up]
    tolerance = SAME_LEVEL * system.geometry.extent
    is_column = _is_column(model)
    below = _nodes_below(model, is_column)
    base = heights[model.members.ends[is_column]].min(initial=np.inf)
    tops = distinct_values(snapped(heights[_floor_nodes(model, is_column, below, tolerance)], tolerance))
    levels = np.append(base, tops[tops > base + tolerance])

    is_at_top = np.abs(heights - levels[1:, None]) <= tolerance
    is_above = heights > levels[:-1, None] + tolerance
    storey, heads = np.nonzero(is_at_top & (below >= 0))
    feet = below[heads]
    # A column may be several members. Its foot is the first node down it that is not above the storey's foot.
    while (goes_on := is_above[storey, feet] & (below[feet] >= 0)).any():
        feet[goes_on] = below[feet[goes_on]]
    level_of_node = np.full(len(heights), -1)
    number, node = np.nonzero(is_at_top)
    level_of_node[node] = number
    return Storeys(
        names=[_name(model, level, tolerance) for level in levels[1:].tolist()],
        levels=levels,
        level_of_node=level_of_node,
        is_above=is_above,
        storey=storey,
        nodes=np.column_stack([feet, heads]),
        scale=np.diff(levels)[storey] / (heights[heads] - heights[feet]),
    )


def _is_column(model: Model) -> Bools:
    """By member."""
    start, end = model.nodes.coordinates[model.members.ends.T]
    in_plan = np.delete(end - start, model.up, axis=1)
    is_upright = np.linalg.norm(in_plan, axis=1) <= UPRIGHT * np.linalg.norm(end - start, axis=1)
    return is_upright & (model.dimension > 1)


def _nodes_below(model: Model, is_column: Bools) -> Ints:
    """By node: the foot of the column whose head it is, or -1."""
    ends = model.members.ends[is_column]
    upwards = np.argsort(model.nodes.coordinates[ends, model.up], axis=1)
    feet, heads = np.take_along_axis(ends, upwards, axis=1).T
    below = np.full(len(model.nodes.ids), -1)
    below[heads] = feet
    return below


def _floor_nodes(model: Model, is_column: Bools, below: Ints, tolerance: float) -> Bools:
    """The heads of columns at which there is a floor: a diaphragm, a beam, a level bar, a mass, or the roof.

    Under the highest diaphragm only diaphragms count, so that a landing or a rail makes no storey.
    """
    heights = model.nodes.coordinates[:, model.up]
    ends = model.members.ends
    is_level = np.abs(heights[ends[:, 1]] - heights[ends[:, 0]]) <= tolerance
    has_floor = model.nodes.mass > 0
    has_floor[ends[~is_column & (is_level | ~model.members.is_bar)]] = True
    has_column_above = np.isin(np.arange(len(heights)), below)
    has_floor |= ~has_column_above
    in_diaphragms = model.diaphragms.node
    if len(in_diaphragms):
        has_floor &= heights > heights[in_diaphragms].max() + tolerance
        has_floor[in_diaphragms] = True
    return has_floor & (below >= 0)


def _name(model: Model, level: float, tolerance: float) -> str:
    """The grid's label, or else such as `z=3.5`."""
    labels = model.grid[model.up] if model.grid else {}
    for label, height in labels.items():
        if abs(height - level) <= tolerance:
            return label
    return f"{'xyz'[model.up]}={level:g}"
