"""What a model can use beyond plain members and loads, and how each analysis states which of it it supports.

A feature that an analysis does not list is refused there. So a new feature is refused everywhere, until someone has
made it work and has listed it.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field

import numpy as np

from trussfe.errors import ModelError
from trussfe.model.arrays import Bools, Places
from trussfe.model.structure import Model


@dataclass(frozen=True, eq=False)
class Feature:
    name: str  # as messages and the manual call it
    find: Callable[[Model], str | None]  # where a model first uses it, or "" if on no one line; None if it does not


def _first_place(uses: Bools, places: Places | None = None) -> str | None:
    """`uses` has a row, of any shape, for each of `places`."""
    if not uses.any():
        return None
    if places is None:
        return ""
    return places[int(np.argwhere(uses)[0, 0])]


def _if(is_used: bool) -> str | None:
    return "" if is_used else None


def _bending_members(model: Model) -> str | None:
    return _first_place(~model.members.is_bar, model.members.places)


def _releases(model: Model) -> str | None:
    return _first_place(model.members.releases, model.members.places)


def _semi_rigid_ends(model: Model) -> str | None:
    return _first_place(model.members.end_springs != np.inf, model.members.places)


def _rigid_members(model: Model) -> str | None:
    members = model.members
    bends_rigidly = (members.EIy == np.inf) | (members.EIz == np.inf) | (np.inf == members.GJ)
    return _first_place((np.inf == members.EA) | (bends_rigidly & ~members.is_bar), members.places)


def _shear_deformation(model: Model) -> str | None:
    members = model.members
    shears = (members.GAy != np.inf) | (members.GAz != np.inf)
    return _first_place(shears & ~members.is_bar, members.places)


def _offsets(model: Model) -> str | None:
    offsets = model.members.offsets
    return None if offsets is None else _first_place(offsets != 0, model.members.places)


def _foundations(model: Model) -> str | None:
    moduli = model.members.foundation
    return None if moduli is None else _first_place(moduli != 0, model.members.places)


def _tapers(model: Model) -> str | None:
    members = model.members
    return _first_place(members.is_tapered, members.places) if members.end_dimensions else None


def _one_sided_bars(model: Model) -> str | None:
    return _first_place(_but_cables(model, model.members.only != 0), model.members.places)


def _cables(model: Model) -> str | None:
    is_cable = model.members.is_cable
    return None if is_cable is None else _first_place(is_cable, model.members.places)


def _prestressed_bars(model: Model) -> str | None:
    members = model.members
    if members.pretension is None or members.unstressed_length is None:
        return None
    is_given = ~np.isnan(members.pretension) | ~np.isnan(members.unstressed_length)
    return _first_place(_but_cables(model, is_given), members.places)


def _but_cables(model: Model, uses: Bools) -> Bools:
    is_cable = model.members.is_cable
    return uses if is_cable is None else uses & ~is_cable


def _lifting_supports(model: Model) -> str | None:
    return _first_place(model.supports.pushes_only)


def _spring_supports(model: Model) -> str | None:
    return _first_place(model.supports.springs != 0)


def _inclined_supports(model: Model) -> str | None:
    return _first_place(model.supports.axes != np.eye(3, dtype=int))


def _diaphragms(model: Model) -> str | None:
    return model.diaphragms.places[0] if model.diaphragms.names else None


def _springs(model: Model) -> str | None:
    return model.springs.places[0] if model.springs else None


def _span_loads(model: Model) -> str | None:
    loads = model.loads
    return _if(len(loads.distributed.case) + len(loads.points.case) > 0)


def _distributed_moments(model: Model) -> str | None:
    return _if(model.loads.distributed_moments is not None)


def _self_weight(model: Model) -> str | None:
    return _first_place(model.loads.self_weight != 0)


def _self_strains(model: Model) -> str | None:
    return _if(len(model.loads.strains.case) > 0)


def _settlements(model: Model) -> str | None:
    settlements = model.loads.settlements
    return _first_place(settlements.values != 0, settlements.places)


def _combinations(model: Model) -> str | None:
    return _if(bool(model.loads.combinations or model.varying.combinations))


def _sway(model: Model) -> str | None:
    return _if(bool(model.loads.sway_cases))


def _moving_loads(model: Model) -> str | None:
    return model.varying.moving[0].place if model.varying.moving else None


def _earthquakes(model: Model) -> str | None:
    return model.varying.earthquakes[0].place if model.varying.earthquakes else None


def _second_order(model: Model) -> str | None:
    return _if(model.second_order)


def _large_displacement(model: Model) -> str | None:
    return _if(model.large_displacement)


def _symbols(model: Model) -> str | None:
    return next(iter(model.unvalued.values()), None)


BENDING_MEMBERS = Feature("bending members", _bending_members)
RELEASES = Feature("end releases", _releases)
SEMI_RIGID_ENDS = Feature("semi-rigid ends", _semi_rigid_ends)
RIGID_MEMBERS = Feature("rigid members", _rigid_members)
SHEAR_DEFORMATION = Feature("shear deformation", _shear_deformation)
TAPERS = Feature("tapered members", _tapers)
OFFSETS = Feature("offsets", _offsets)
FOUNDATIONS = Feature("elastic foundations", _foundations)
ONE_SIDED_BARS = Feature("bars that have `only`", _one_sided_bars)
CABLES = Feature("cables", _cables)
PRESTRESSED_BARS = Feature("bars that have `pretension` or `unstressed_length`", _prestressed_bars)
LIFTING_SUPPORTS = Feature("supports that have `only`", _lifting_supports)
SPRING_SUPPORTS = Feature("spring supports", _spring_supports)
INCLINED_SUPPORTS = Feature("inclined supports", _inclined_supports)
DIAPHRAGMS = Feature("diaphragms", _diaphragms)
SPRINGS_BETWEEN_NODES = Feature("springs between nodes", _springs)
SPAN_LOADS = Feature("loads along members", _span_loads)
DISTRIBUTED_MOMENTS = Feature("moments per length", _distributed_moments)
SELF_WEIGHT = Feature("self-weight", _self_weight)
SELF_STRAINS = Feature("heat and lack of fit", _self_strains)
SETTLEMENTS = Feature("settlements", _settlements)
COMBINATIONS = Feature("combinations", _combinations)
SWAY = Feature("sway", _sway)
MOVING_LOADS = Feature("moving loads", _moving_loads)
EARTHQUAKES = Feature("seismic cases", _earthquakes)
SECOND_ORDER = Feature("a second-order analysis", _second_order)
LARGE_DISPLACEMENT = Feature("a large-displacement analysis", _large_displacement)
SYMBOLS = Feature("symbols without a value", _symbols)

# Four sets that many analyses support alike. Never add to them, since that would declare the new feature to work in
# all of those at once. It joins `FEATURES` alone, and then each analysis where it has been made to work.
LINEAR_STRUCTURE = (
    BENDING_MEMBERS,
    RELEASES,
    SEMI_RIGID_ENDS,
    RIGID_MEMBERS,
    SHEAR_DEFORMATION,
    SPRING_SUPPORTS,
    INCLINED_SUPPORTS,
    DIAPHRAGMS,
)
STANDING_LOADS = (SPAN_LOADS, SELF_WEIGHT, SELF_STRAINS, SETTLEMENTS, COMBINATIONS, SWAY)
LINEAR_STATICS = (*LINEAR_STRUCTURE, *STANDING_LOADS, DISTRIBUTED_MOMENTS, SPRINGS_BETWEEN_NODES, TAPERS, OFFSETS)
# What one analysis of `solve` or another takes. It is for the commands that only use or show its results.
SOLVABLE = (
    *LINEAR_STATICS,
    FOUNDATIONS,
    CABLES,
    PRESTRESSED_BARS,
    ONE_SIDED_BARS,
    LIFTING_SUPPORTS,
    SECOND_ORDER,
    LARGE_DISPLACEMENT,
    MOVING_LOADS,
    EARTHQUAKES,
)
FEATURES = (*SOLVABLE, SYMBOLS)


def features_of(model: Model) -> list[Feature]:
    return [feature for feature in FEATURES if feature.find(model) is not None]


@dataclass(frozen=True, eq=False)
class Capability:
    """What one analysis, study or exporter supports. Declare it as a constant, in the module that does the work."""

    name: str  # as it stands in a message, such as `an OpenSeesPy script`
    supports: Collection[Feature]  # the answer takes these into account, or they cannot change it
    # It runs with these too, but leaves them out. Each has a sentence on what it does, for the manual.
    leaves_out: Mapping[Feature, str] = field(default_factory=dict)
    # For a refused feature: the whole message, where there is better advice than the plain refusal gives.
    refusals: Mapping[Feature, Callable[[Model], str]] = field(default_factory=dict)

    def refuses(self, feature: Feature) -> bool:
        return feature not in self.supports and feature not in self.leaves_out

    def require(self, model: Model) -> None:
        """Raises a `ModelError` that names the first feature of the model that is not supported."""
        feature = _first_used(model, self.refuses)
        if feature is None:
            return
        if feature in self.refusals:
            raise ModelError(self.refusals[feature](model))
        if feature is SYMBOLS:
            model.require_values()  # its message names them
        problem = f"{self.name} cannot be used with {feature.name}; use a copy of the model that has none"
        place = feature.find(model)
        raise ModelError(f"{place}: {problem}" if place else problem)


@dataclass(frozen=True, eq=False)
class FastPath:
    """What a quicker way to the same answer supports. A model with any other feature takes the slower way."""

    supports: Collection[Feature]

    def covers(self, model: Model) -> bool:
        return _first_used(model, lambda feature: feature not in self.supports) is None


def _first_used(model: Model, counts: Callable[[Feature], bool]) -> Feature | None:
    for feature in FEATURES:
        if counts(feature) and feature.find(model) is not None:
            return feature
    return None
