"""Loads as rows that add up. In every table `case` indexes `Loads.cases`."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from typing import Any, TypeVar

import numpy as np

from trussfe.model.arrays import Bools, Floats, Ints, Places

POSITION_ROUND_OFF = 1e-9  # of a member's length: 10.3 - 6.9 is not quite 3.4


@dataclass(frozen=True, eq=False)
class NodeLoads:
    case: Ints
    node: Ints
    values: Floats  # (rows, 6)
    places: Places


@dataclass(frozen=True, eq=False)
class DistributedLoads:
    """Force per length of member, varying linearly over a stretch of it."""

    case: Ints
    member: Ints
    span: Floats  # (rows, 2): distances from the member's start, 0 <= from < to <= length
    intensity: Floats  # (rows, 2, 3): at the two ends of the span
    local: Bools  # in the member's axes, not the global ones
    projected: Bools  # global, and per length of the member's projection across each direction

    @staticmethod
    def in_global_axes(case: Ints, member: Ints, span: Floats, intensity: Floats) -> DistributedLoads:
        never = np.zeros(len(case), bool)
        return DistributedLoads(case, member, span, intensity, local=never, projected=never)


@dataclass(frozen=True, eq=False)
class PointLoads:
    case: Ints
    member: Ints
    at: Floats  # from the member's start, 0 <= at <= length
    values: Floats  # (rows, 6)
    local: Bools


@dataclass(frozen=True, eq=False)
class SelfStrains:
    """What a member would do if it were free."""

    case: Ints
    member: Ints
    elongation: Floats  # alpha dT L + too_long - too_short
    gradient: Floats  # (rows, 2): alpha dT_dy and alpha dT_dz
    alpha: Floats  # 0 where the member has none. This and the next two are as typed
    heating: Floats  # (rows, 3): dT, dT_dy and dT_dz
    misfit: Floats  # too_long - too_short


@dataclass(frozen=True, eq=False)
class Tributaries:
    """The area that each carrier takes. Rows of loads on one surface share this."""

    area: float  # that is covered
    normal: Floats
    members: Ints
    areas: Floats  # of each of `members`
    nodes: Ints  # that take some directly
    node_areas: Floats
    patches: Floats  # (patches, 4, 3): the covered area in convex pieces, for a picture
    nearest: Ints  # the member that takes most from each patch; -1 if a node does
    plane: Ints  # that each patch is in, where the surface has several levels


@dataclass(frozen=True, eq=False)
class SurfaceLoad:
    """A load per area, for reports. The analyses see only the ordinary loads that it became."""

    case: int  # indexes `Loads.cases`
    row: int  # in the table of loads, as it was typed
    place: str
    name: str  # what was typed under `surface`
    spanning: str
    pressure: Floats  # (3,): force per true area, in global axes
    tributaries: Tributaries
    corners: Ints  # the nodes that its outline names
    # These rows are in the tables of `Loads` too.
    distributed: DistributedLoads
    points: PointLoads
    forces: NodeLoads

    @property
    def applied(self) -> Floats:
        """(3,): the area times the pressure."""
        return self.tributaries.area * self.pressure

    @property
    def carried(self) -> Floats:
        """(3,): the sum of the loads that it became."""
        spread = np.diff(self.distributed.span)[:, 0] @ self.distributed.intensity.mean(axis=1)
        return spread + self.points.values[:, :3].sum(axis=0) + self.forces.values[:, :3].sum(axis=0)


@dataclass(frozen=True, eq=False)
class Loads:
    cases: list[str]  # never empty: a model without loads has the case `default`
    forces: NodeLoads  # in global axes
    settlements: NodeLoads  # in the support's axes, along held directions only
    distributed: DistributedLoads
    points: PointLoads
    strains: SelfStrains
    self_weight: Floats  # (cases,): the factor on every member's weight
    mass_factors: Floats  # (cases,): the share of each case's downward loads that is also mass
    combinations: list[str]
    factors: Floats  # (combinations, cases)
    distributed_moments: DistributedLoads | None = None  # their `intensity` is a moment per length; None if it has none
    sway_cases: tuple[int, ...] = ()  # the last of `cases`, which were made from the sway of a combination
    sway_weights: tuple[Floats, ...] = ()  # for each of those, the force on a member per unit of its weight
    surfaces: tuple[SurfaceLoad, ...] = ()
    variable_parts: frozenset[str] = frozenset()  # the combinations, varying ones too, that were made for limits

    def sway_of_weight(self) -> list[tuple[int, Floats]]:
        """Each sway case that includes self-weight, with the force on a member per unit of its weight."""
        return [(case, force) for case, force in zip(self.sway_cases, self.sway_weights, strict=True) if force.any()]

    @property
    def distinct_surfaces(self) -> list[SurfaceLoad]:
        """One of the `surfaces` for each way of sharing out. The others differ only in their cases and pressures."""
        return list({id(surface.tributaries): surface for surface in self.surfaces}.values())

    @property
    def names(self) -> list[str]:
        """Everything that has results: the cases, then the combinations."""
        return self.cases + self.combinations


LoadRows = TypeVar("LoadRows", NodeLoads, PointLoads, DistributedLoads)


def joined_rows(*parts: LoadRows) -> LoadRows:
    """The rows of several tables of one kind, one after another. Any `places` are those of the last."""
    names = [field.name for field in fields(parts[0]) if field.name != "places"]
    columns: dict[str, Any] = {name: np.concatenate([getattr(part, name) for part in parts]) for name in names}
    return replace(parts[-1], **columns)
