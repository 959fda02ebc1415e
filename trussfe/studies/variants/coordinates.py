"""How a model follows the coordinates of its variants: as it would if it were read again with them."""

from dataclasses import replace
from typing import NamedTuple, NoReturn

import numpy as np

from trussfe.errors import ModelError
from trussfe.model import FORCES, POSITION_ROUND_OFF, Bools, DistributedLoads, Floats, Ints, Model
from trussfe.model.axes import VERTICAL_SINE
from trussfe.model.features import DIAPHRAGMS, OFFSETS, SPRINGS_BETWEEN_NODES, SWAY
from trussfe.model.members import BED_COLUMNS
from trussfe.model.properties import PROPERTIES
from trussfe.numerics.arrays import norms
from trussfe.reading import reread
from trussfe.reading.building.build import Reading
from trussfe.reading.building.loads.columns import (
    END_INTENSITIES,
    END_MOMENTS,
    INTENSITIES,
    MOMENTS,
    POSITIONS,
    LoadColumns,
)
from trussfe.reading.building.members.orientation import aimed_nodes
from trussfe.reading.tables.columns import END_SPRINGS

_FIXED_TO_THE_SHAPE = (DIAPHRAGMS, OFFSETS, SPRINGS_BETWEEN_NODES, SWAY)  # the reader works these out from the nodes
_STIFFNESS_COLUMNS = (*PROPERTIES, *BED_COLUMNS, *END_SPRINGS)


class _AsTyped(NamedTuple):
    """What the model was told, and does not keep. A share is how much of a change of length a position follows."""

    has_k: Bools  # by member: it has a stiffness as a spring, in place of EA
    aimed_nodes: Ints  # by member: the node that `toward` names, or -1
    spread_shares: Floats  # (rows, 2), of the distributed loads
    moment_shares: Floats  # likewise
    point_shares: Floats  # (rows,)


class MovedNodes:
    """`points` is (variants, nodes, axes). Raises `ModelError` if the model has something that cannot follow them."""

    def __init__(self, model: Model, points: Floats) -> None:
        for feature in _FIXED_TO_THE_SHAPE:
            place = feature.find(model)
            if place is not None:
                _refuse(place, feature.name)
        if model.loads.surfaces:
            _refuse(model.loads.surfaces[0].place, "loads on surfaces")
        self._model = model
        self._points = points
        self._lengths = norms(_chords(model, model.nodes.coordinates[None]))[0]
        self._typed = _as_typed(reread(model)) if model.reread else _with_nothing_typed(model)

    def moved(self, stacked: Model, variants: slice) -> Model:
        """The `stacked` copies of the model, with the coordinates of these variants."""
        model = self._model
        given = self._points[variants]
        points = np.zeros((*given.shape[:2], 3))
        points[:, :, : model.dimension] = given
        chords = _chords(model, points)
        lengths = norms(chords)
        largest = np.abs(given).max(axis=(1, 2))[:, None]
        self._require(lengths > 1e-14 * largest, variants, "has zero length; keep its two nodes apart")

        members = stacked.members
        if self._typed.has_k.any():
            gains = np.where(self._typed.has_k, lengths / self._lengths, 1)
            members = replace(members, EA=members.EA * gains.ravel())
        if model.members.toward.any():
            members = replace(members, toward=self._toward(points, chords, variants).reshape(-1, 3))
        nodes = replace(stacked.nodes, coordinates=points.reshape(-1, 3))
        return self._with_loads_along(replace(stacked, nodes=nodes, members=members), lengths, variants)

    def _toward(self, points: Floats, chords: Floats, variants: slice) -> Floats:
        members = self._model.members
        aimed = self._typed.aimed_nodes
        is_aimed = members.toward.any(axis=1)
        to_nodes = points[:, aimed] - points[:, members.ends[:, 0]]
        toward = np.where((is_aimed & (aimed >= 0))[:, None], to_nodes, members.toward)
        is_across = norms(np.cross(chords, toward)) > VERTICAL_SINE * norms(chords) * norms(toward)
        self._require(is_across | ~is_aimed, variants, "lies along its `toward`; aim it at something to one side")
        return toward

    def _with_loads_along(self, stacked: Model, lengths: Floats, variants: slice) -> Model:
        own = self._model.loads
        loads = stacked.loads
        typed = self._typed

        def followed(members: Ints, positions: Floats, shares: Floats) -> Floats:
            """(variants x rows, n), from the (rows, n) positions along these members."""
            length = lengths[:, members, None]
            moved = positions - shares * self._lengths[members, None] + shares * length
            is_inside = np.abs(moved - length / 2) <= length * (0.5 + POSITION_ROUND_OFF)
            fits = is_inside.all(axis=2) & (np.diff(moved) > 0).all(axis=2)
            self._require(fits, variants, "is too short for its load; place that by its length, as in L/2", members)
            return moved.clip(0, length).reshape(-1, positions.shape[1])

        def spread(of_one: DistributedLoads, of_all: DistributedLoads, shares: Floats) -> DistributedLoads:
            return replace(of_all, span=followed(of_one.member, of_one.span, shares))

        at = followed(own.points.member, own.points.at[:, None], typed.point_shares[:, None])
        strains = loads.strains
        elongation = strains.alpha * strains.heating[:, 0] * lengths.ravel()[strains.member] + strains.misfit
        loads = replace(
            loads,
            distributed=spread(own.distributed, loads.distributed, typed.spread_shares),
            points=replace(loads.points, at=at[:, 0]),
            strains=replace(strains, elongation=elongation),
        )
        if own.distributed_moments and loads.distributed_moments:
            moments = spread(own.distributed_moments, loads.distributed_moments, typed.moment_shares)
            loads = replace(loads, distributed_moments=moments)
        return replace(stacked, loads=loads)

    def _require(self, holds: Bools, variants: slice, problem: str, members: Ints | None = None) -> None:
        """`holds` is (variants, members), for these members or for all."""
        if holds.all():
            return
        variant, column = np.argwhere(~holds)[0]
        member = column if members is None else members[column]
        name = self._model.members.ids[member]
        raise ModelError(f"coordinates: in variant {variants.start + variant}, member {name} {problem}")


def _chords(model: Model, points: Floats) -> Floats:
    start, end = model.members.ends.T
    return points.take(end, axis=1) - points.take(start, axis=1)


def _refuse(place: str, what: str) -> NoReturn:
    problem = f"coordinates cannot vary in a model with {what}; make them parameters, and load and solve each variant"
    raise ModelError(f"{place}: {problem}" if place else problem)


def _as_typed(reading: Reading) -> _AsTyped:
    loads = reading.loads
    values = reading.values
    if loads.runs is not None:
        _refuse(loads.table.places[int(loads.table.given("between").argmax())], "loads that have `between`")
    columns = reading.properties.columns
    sizes_of_loads = [name for name in loads.numbers if name not in POSITIONS]
    for table, names in [
        (loads.table, sizes_of_loads),
        (columns.table, _STIFFNESS_COLUMNS),
        (columns.defaults, _STIFFNESS_COLUMNS),
    ]:
        for name in names:
            rows = np.flatnonzero(values.rows_with_length(table, name))
            if len(rows):
                _refuse(table.place(name, int(rows[0])), f"the length L in {name}")

    def of_spread(names: tuple[str, ...]) -> Floats:
        rows = loads.on_members(names)
        return np.column_stack([_shares(loads, "from", rows, 0.0), _shares(loads, "to", rows, 1.0)])

    governing = reading.governing
    return _AsTyped(
        has_k=columns.same(~np.isnan(governing.get("k", np.nan)) & np.isnan(governing.get("EA", np.nan))),
        aimed_nodes=aimed_nodes(columns),
        spread_shares=of_spread(INTENSITIES + END_INTENSITIES),
        moment_shares=of_spread(MOMENTS + END_MOMENTS),
        point_shares=_shares(loads, "at", loads.on_members(FORCES), 0.0),
    )


def _shares(loads: LoadColumns, name: str, rows: Ints, blank: float) -> Floats:
    """The factor on L in these rows of a column of positions, and `blank` in its empty cells."""
    if name not in loads.numbers:
        return np.full(len(rows), blank)
    lengths = loads.lengths(loads.geometry)[rows]
    own, double, triple = (loads.values.numbers_along(loads.table, name, rows, n * lengths) for n in (1, 2, 3))
    is_given = loads.table.given(name)[rows]
    is_curved = is_given & ~(np.abs(own - 2 * double + triple) <= POSITION_ROUND_OFF * lengths)
    if is_curved.any():
        _refuse(loads.table.place(name, int(rows[is_curved][0])), f"a `{name}` that is not in proportion to L")
    return np.where(is_given, (double - own) / lengths, blank)


def _with_nothing_typed(model: Model) -> _AsTyped:
    """For a model that cannot be read again. It must have nothing whose meaning depends on how it was typed."""
    members = model.members
    loads = model.loads
    is_loaded = len(loads.distributed.case) + len(loads.points.case) + len(loads.strains.case) > 0
    may_have_k = np.isfinite(members.EA) & (members.EA != members.E * members.A)
    if is_loaded or loads.distributed_moments or members.toward.any() or may_have_k.any():
        raise ModelError(
            "coordinates cannot vary, as this model is large or sized and does not remember how its loads and members "
            "were typed; load it from its tables, with any one entry under `parameters`"
        )
    count = len(members.ids)
    return _AsTyped(np.zeros(count, dtype=bool), np.full(count, -1), np.zeros((0, 2)), np.zeros((0, 2)), np.zeros(0))
