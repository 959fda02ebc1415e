"""The section at any point of a member, whose depth, width or diameter may change linearly along it."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from trussfe.catalogue.formulas import Number, ShapeFormulas
from trussfe.catalogue.shapes import SHAPES
from trussfe.model import Floats, Ints, Members, Shape
from trussfe.model.properties import SECTION_PROPERTIES
from trussfe.model.rigidities import RIGIDITIES
from trussfe.model.weights import WeightRamps
from trussfe.numerics.arrays import distinct_rows, ratio
from trussfe.numerics.grouping import groups_alike, ranks_within

# The dimensions that may change, by kind of shape. The centroid of these shapes stays in the middle.
TAPERING = {"rectangle": ("b", "h"), "circle": ("d",), "tube": ("d",), "box": ("b", "h"), "I": ("b", "h")}
GREATEST_RATIO = 1e4  # of a dimension at the two ends: beyond it, round-off swamps the flexibility of the thin end
PRISMATIC = 0  # the profile of every member that has one section

# A weight that is a parabola becomes this many linear loads. They change no moment by more than 1e-7 of wL²/8.
_WEIGHT_STEPS = 32
_UNCHANGING = Shape("rectangle", {"b": 1.0, "h": 2.0})  # stands for the shape of any prismatic member

PropertiesOf = Callable[[ShapeFormulas], Mapping[str, Floats]]


class LocalSections(NamedTuple):
    """At some points of members, by the names of their columns. What a member does not have is NaN."""

    dimensions: dict[str, Floats]
    properties: dict[str, Floats]


class Profiles:
    """The different tapers of a model. Members with the same shape and the same end dimensions share a profile.

    `shares` are of the way from the start to the end. Their last axis goes with `profiles`.
    """

    def __init__(self, members: Members) -> None:
        tapered = np.flatnonzero(members.is_tapered & (members.shape >= 0))
        at_ends = [np.nan_to_num(sizes[tapered]) for sizes in members.end_dimensions.values()]
        first, profile = distinct_rows(np.column_stack([members.shape[tapered], *at_ends]))
        self.of_member: Ints = np.full(len(members.ids), PRISMATIC)
        self.of_member[tapered] = profile + 1
        self.count = len(first) + 1

        shapes = [_UNCHANGING, *(members.shapes[number] for number in members.shape[tapered[first]].tolist())]
        self._kinds = np.array([shape.kind for shape in shapes])
        self._names_by_kind: dict[str, set[str]] = {}
        for shape in shapes:
            self._names_by_kind.setdefault(shape.kind, set()).update(shape.dimensions)
        self._at_start = {name: np.nan_to_num(sizes) for name, sizes in _dimension_table(shapes).items()}
        self._at_end = dict(self._at_start)
        for name in members.end_dimensions.keys() & self._at_start.keys():
            given = np.append(np.nan, members.end_dimensions[name][tapered[first]])
            self._at_end[name] = np.where(np.isnan(given), self._at_start[name], given)

    def growth(
        self, profiles: Ints, shares: Floats, properties_of: PropertiesOf = lambda shape: shape.elastic_properties()
    ) -> dict[str, Floats]:
        """Each property over its value at the start."""
        shares = np.broadcast_to(shares, np.broadcast_shapes(shares.shape, profiles.shape))
        found: dict[str, Floats] = {}
        for kind, columns in self._by_kind(profiles):
            own = profiles[columns]
            sizes = {name: self._at_start[name][own] for name in self._names_by_kind[kind]}
            changing = [name for name in sizes if (self._at_end[name][own] != sizes[name]).any()]
            sizes_here = sizes | {name: self._size(name, own, shares[..., columns]) for name in changing}
            at_start = properties_of(SHAPES[kind](sizes))
            here = properties_of(SHAPES[kind](sizes_here))
            for name, values in here.items():
                growth = np.where(at_start[name] == 0, 1.0, ratio(np.asarray(values), np.asarray(at_start[name])))
                found.setdefault(name, np.empty(shares.shape))[..., columns] = growth
        return found

    def area_growth(self, profiles: Ints, shares: Floats) -> Floats:
        return self.growth(profiles, shares, lambda shape: {"A": shape.area()})["A"]

    def change(self, profiles: Ints, start: Floats, end: Floats) -> Floats:
        """The most that any dimension changes between these two shares, as a part of its lesser value."""
        changes = [np.zeros(len(profiles))]
        for name in self._at_start:
            first = self._size(name, profiles, start)
            last = self._size(name, profiles, end)
            changes.append(ratio(np.abs(last - first), np.minimum(first, last)))
        return np.max(changes, axis=0)

    def _size(self, name: str, profiles: Ints, shares: Floats) -> Floats:
        at_start = self._at_start[name][profiles]
        return at_start + (self._at_end[name][profiles] - at_start) * shares

    def _by_kind(self, profiles: Ints) -> Iterator[tuple[str, Ints]]:
        """Each kind of shape, and where it is among these profiles."""
        for kind in self._names_by_kind:
            yield kind, np.flatnonzero((self._kinds == kind)[profiles])


def sections_at(members: Members, rows: Ints, shares: Floats) -> LocalSections:
    """Of any members, tapered or not, at these shares of their lengths. The last axis of `shares` goes with `rows`.

    Each property grows as its formula does, from the member's own value at its start, which may be that of a table.
    """
    ones = np.ones(np.broadcast_shapes(shares.shape, rows.shape))
    table = _dimension_table([*members.shapes, Shape("", {})])  # the last is for -1
    dimensions = {name: sizes[members.shape[rows]] * ones for name, sizes in table.items()}
    for name in members.end_dimensions.keys() & dimensions.keys():
        change = np.nan_to_num(members.end_dimensions[name][rows] - dimensions[name])
        dimensions[name] = dimensions[name] + change * shares

    profiles = Profiles(members)
    growth = profiles.growth(profiles.of_member[rows], shares, lambda shape: shape.properties())
    properties = {name: members.properties[name][rows] * growth[name] for name in SECTION_PROPERTIES}
    return LocalSections(dimensions, properties)


def shortened(members: Members, shares: Floats) -> Members:
    """With the sections that each member has between these two shares of its length, which are (2, members)."""
    found = sections_at(members, np.arange(len(members.ids)), shares)
    profiles = Profiles(members)
    growth = profiles.growth(profiles.of_member, shares[0])
    arrays = {name: values[0] for name, values in found.properties.items()}
    for rigidity in RIGIDITIES:
        arrays[rigidity.name] = members.array(rigidity.name) * growth[rigidity.of_section]

    shapes = list(members.shapes)
    numbers = np.array(members.shape)
    for member in np.flatnonzero(profiles.of_member != PRISMATIC).tolist():
        whole = shapes[numbers[member]]
        numbers[member] = len(shapes)
        shapes.append(replace(whole, dimensions={name: found.dimensions[name][0, member] for name in whole.dimensions}))
    at_ends = {
        name: np.where(np.isnan(sizes), np.nan, found.dimensions[name][1])
        for name, sizes in members.end_dimensions.items()
    }
    return replace(members.with_arrays(arrays), shape=numbers, shapes=shapes, end_dimensions=at_ends)


def mean_area_growth(shape: Shape, at_end: Mapping[str, float]) -> float:
    """Over the area at the start. Simpson's rule is exact for it."""
    shares = np.array([0.0, 0.5, 1.0])
    changing = {name: shape.dimensions[name] * (1 - shares) + size * shares for name, size in at_end.items()}
    start, middle, end = SHAPES[shape.kind]({**shape.dimensions, **changing}).area()
    return float((start + 4 * middle + end) / (6 * start))


def weight_ramps(members: Members, rows: Ints) -> WeightRamps:
    """The weight of these members, as linear loads. On each stretch they have the true force and the true moment.

    An area is a straight line along the member, or a parabola where a solid shape changes in both directions.
    """
    profiles = Profiles(members)
    start, middle, end = profiles.area_growth(profiles.of_member[rows], np.array([[0.0], [0.5], [1.0]]))
    curvature = 2 * (start + end) - 4 * middle  # the factor on the square of the share
    steps = np.where(np.abs(curvature) > 1e-12 * middle, _WEIGHT_STEPS, 1)
    row, rank = ranks_within(steps)
    shares = np.stack([rank, rank + 1]) / steps[row]
    growth = start[row] + (end - start)[row] * shares - curvature[row] * shares * (1 - shares)
    growth -= (curvature / steps**2 / 6)[row]  # a chord lies this far above the parabola, on average
    return WeightRamps(rows[row], shares.T, (members.weight[rows[row]] * growth).T)


def taper_fault(shape: Shape, at_end: Mapping[str, float]) -> str:
    """Why this shape cannot have these dimensions at its end, and what to do. Empty if it can."""
    return _fault(shape.kind, shape.dimensions, at_end)


def doubtful_tapers(members: Members, rows: Ints) -> Ints:
    """Of these tapered members with a shape: all that have a `taper_fault`, with the others of their kind."""
    shapes = members.shape[rows]
    kinds = np.array([list(SHAPES).index(shape.kind) for shape in members.shapes], dtype=int)[shapes]
    at_start = {name: sizes[shapes] for name, sizes in _dimension_table(members.shapes).items()}
    at_end = {name: sizes[rows] for name, sizes in members.end_dimensions.items()}
    is_blank = [np.isnan(sizes) for sizes in (*at_start.values(), *at_end.values())]
    is_doubtful = np.zeros(len(rows), dtype=bool)
    for group in groups_alike(np.column_stack([kinds, *is_blank])):
        kind = members.shapes[shapes[group[0]]].kind
        is_doubtful[group] = bool(_fault(kind, _given(at_start, group), _given(at_end, group)))
    return rows[is_doubtful]


def _given(dimensions: Mapping[str, Floats], group: Ints) -> dict[str, Floats]:
    return {name: sizes[group] for name, sizes in dimensions.items() if not np.isnan(sizes[group[0]])}


def _fault(kind: str, at_start: Mapping[str, Number], at_end: Mapping[str, Number]) -> str:
    """As `taper_fault`. In arrays, one shape with a fault is enough."""
    if kind not in TAPERING:
        return f"the shape {kind} cannot taper, as its centroid would move; use members of one section each"
    for name, sizes in at_end.items():
        if name not in TAPERING[kind]:
            allowed = " or ".join(f"{other}_end" for other in TAPERING[kind])
            return f"the shape {kind} has no {name}; write {allowed}"
        growth = sizes / at_start[name] * (1 + 1e-9)
        fits = (growth >= 1 / GREATEST_RATIO) & (growth <= GREATEST_RATIO * (1 + 2e-9))
        if not np.all(fits):
            start = np.ravel(at_start[name])[np.argmin(fits)]
            end = np.ravel(sizes)[np.argmin(fits)]
            return (
                f"{name} goes from {start:g} to {end:g}, but a member cannot taper to nothing; give each end "
                f"at least 1/{GREATEST_RATIO:,.0f} of the other's {name}"
            )
    faults = SHAPES[kind]({**at_start, **at_end}).faults()
    if faults:
        return f"at the member's end, {faults[0]}; check the dimensions and their units"
    return ""


def _dimension_table(shapes: list[Shape]) -> dict[str, Floats]:
    """By name, with NaN for a shape that lacks it."""
    names = dict.fromkeys(name for shape in shapes for name in shape.dimensions)
    return {name: np.array([shape.dimensions.get(name, np.nan) for shape in shapes]) for name in names}
