"""Variants of one structure as one system, in which they stand side by side and do not touch."""

from collections.abc import Mapping
from dataclasses import fields, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from trussfe.model import Floats, Ints, Model
from trussfe.numerics.arrays import norms
from trussfe.numerics.stacks import SparseStack
from trussfe.system.assembly import System
from trussfe.system.hinges import Hinges

Table = TypeVar("Table")


def stacked_model(model: Model, count: int) -> Model:
    """This many copies, one after another in every table. Diaphragms and springs between nodes are not copied."""
    if count == 1:
        return model
    node_count = len(model.nodes.ids)
    member_count = len(model.members.ids)
    steps = {"node": node_count, "ends": node_count, "member": member_count}

    def copied(table: Table) -> Table:
        return _copied_table(table, count, steps)

    loads = model.loads
    moments = loads.distributed_moments
    return replace(
        model,
        nodes=copied(model.nodes),
        members=copied(model.members),
        supports=copied(model.supports),
        loads=replace(
            loads,
            forces=copied(loads.forces),
            settlements=copied(loads.settlements),
            distributed=copied(loads.distributed),
            distributed_moments=copied(moments) if moments else None,
            points=copied(loads.points),
            strains=copied(loads.strains),
        ),
    )


def _copied_table(table: Any, count: int, steps: Mapping[str, int]) -> Any:
    """The columns in `steps` hold the numbers of nodes or members, which grow by that much from copy to copy."""
    columns: dict[str, Any] = {}
    for name in (column.name for column in fields(table)):
        values = getattr(table, name)
        if name in steps:
            shifts = steps[name] * np.arange(count)
            columns[name] = np.add.outer(shifts, values).reshape(-1, *values.shape[1:])
        elif name == "ids":
            columns[name] = values * count
        elif isinstance(values, np.ndarray):
            columns[name] = _copied_rows(values, count)
        elif isinstance(values, Mapping) and name != "groups":
            columns[name] = {key: _copied_rows(array, count) for key, array in values.items()}
    return replace(table, **columns)


def _copied_rows(values: Floats, count: int) -> Floats:
    shape = (count * len(values), *values.shape[1:])
    if len(values) and values.strides[0] == 0:  # a view of one value stays one
        return np.broadcast_to(values[0], shape)
    return np.broadcast_to(values, (count, *values.shape)).reshape(shape)


class StackedSystem(System):
    """Of a `stacked_model`. Every variant has the rows, the free columns and the hinges of `single`.

    What it gives by variant has the variants as its last axis.
    """

    def __init__(self, model: Model, single: System) -> None:
        self.single = single
        self.count = len(model.nodes.ids) // single.shape[0]
        super().__init__(model)

    @cached_property
    def rows_by_variant(self) -> Ints:
        """(rows of `single`, variants). The bars of all variants come first, then their beams, then their springs."""
        parts = np.split(np.arange(len(self.k)), [self.deformations.beam_rows.start, self.member_rows])
        return np.concatenate([part.reshape(self.count, -1).T for part in parts])

    def of_rows(self, values: Floats) -> Floats:
        """From (rows, ...) to (rows of `single`, ..., variants)."""
        return np.ascontiguousarray(np.moveaxis(values.take(self.rows_by_variant, axis=0), 1, -1))

    def of_columns(self, values: Floats) -> Floats:
        """From (columns, n) to (columns of `single`, n, variants)."""
        return values.reshape(self.count, -1, values.shape[1]).transpose(1, 2, 0).copy()

    def as_rows(self, values: Floats) -> Floats:
        """The inverse of `of_rows`, for (rows of `single`, n, variants)."""
        rows = np.empty((len(self.k), values.shape[1]))
        rows[self.rows_by_variant] = values.transpose(0, 2, 1)
        return rows

    def as_columns(self, values: Floats) -> Floats:
        """The inverse of `of_columns`."""
        return values.transpose(2, 0, 1).reshape(-1, values.shape[1])

    @cached_property
    def extents(self) -> Floats:
        """(variants,): each one's own `Geometry.extent`."""
        points = self.of_columns(self.model.nodes.coordinates)[self.single.geometry.reached]
        return norms(np.ptp(points, axis=0).T)

    @cached_property
    def own_lever_arms(self) -> Floats:
        """(columns of `single`, 1, variants)."""
        node_count, width = self.single.shape
        is_translation = np.tile(np.arange(width) < self.translations, node_count)
        return np.where(is_translation[:, None, None], 1.0, self.extents)

    @cached_property
    def entries(self) -> tuple[Ints, Ints, Floats]:
        """Of B, row by row, where any variant has one: the rows, the columns, and the (entries, variants) values."""
        single = self.single.B
        values = self.of_rows(self.B.values)
        row, end, dof = np.nonzero(values.any(axis=3))
        return row, single.nodes[row, end] * single.width + dof, values[row, end, dof]

    @cached_property
    def stacked_B(self) -> SparseStack:
        rows, columns, values = self.entries
        return SparseStack(rows, columns, values, len(self.single.k))

    @cached_property
    def stacked_Bt(self) -> SparseStack:
        rows, columns, values = self.entries
        return SparseStack(columns, rows, values, len(self.single.free))

    def _resisted(self, forces: Floats) -> Floats:
        return self.as_columns(self.stacked_Bt.times(self.of_rows(forces)))

    def _hinges(self) -> Hinges:
        *masks, loaded = self.single.hinges
        idle, undetermined, globally = (np.tile(mask, (self.count, 1)) for mask in masks)
        return Hinges(idle, undetermined, globally, loaded)
