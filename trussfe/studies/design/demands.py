"""What the code is asked to check, for one block of states."""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from trussfe.codes.checks import SteelCode
from trussfe.codes.demand import (
    CrossSection,
    Demand,
    FlexuralBuckling,
    InternalForces,
    LateralBuckling,
    MomentDiagram,
    Steel,
)
from trussfe.elements.actions import AXIAL_FORCE, MOMENT_Z, PLANES, XY_PLANE, XZ_PLANE, Plane
from trussfe.elements.corners import is_upside_down
from trussfe.model import Bools, Floats, Ints, Model
from trussfe.results.working_units import WorkingUnits
from trussfe.studies.design.bracing import Bracing
from trussfe.studies.design.families import Family, section_of, steel_of
from trussfe.studies.design.flexural import CriticalForces, FlexuralStability
from trussfe.studies.design.lateral import LateralFactors, LateralStability
from trussfe.studies.design.omissions import is_link
from trussfe.studies.design.survey import ENDS, Survey


class Groundwork(NamedTuple):
    """What is the same for every block of states."""

    model: Model
    code: SteelCode
    units: WorkingUnits
    families: list[tuple[Family, Bools]]
    bracing: Bracing
    flexural: FlexuralStability
    lateral: LateralStability


class PointBatch(NamedTuple):
    """Some stations of some parts of one family. Every array of its demand broadcasts to the shape of `x`."""

    demand: Demand
    cases: Ints
    parts: Ints
    members: Ints
    stations: Ints
    x: Floats  # (states, parts, stations), in the model's length


class _Points(NamedTuple):
    """A batch, before anything is known of buckling."""

    parts: Ints
    stations: Ints
    x: Floats
    section: CrossSection
    steel: Steel
    forces: InternalForces


class Demands:
    def __init__(self, groundwork: Groundwork, survey: Survey) -> None:
        self._groundwork = groundwork
        self.survey = survey
        self._force = groundwork.units.per_model_force
        self._length = groundwork.units.per_model_length
        self._moment = self._force * self._length

    def batches(self) -> list[PointBatch]:
        return self._batches

    def at(self, state: int, part: int, station: int) -> Demand:
        """Of one point, from which a sheet can be written."""
        batch = next(batch for batch in self._batches if part in batch.parts)
        index = (state, int(np.searchsorted(batch.parts, part)), int(np.searchsorted(batch.stations, station)))
        return _of_point(batch.demand, batch.x.shape, index)

    @cached_property
    def _batches(self) -> list[PointBatch]:
        cases = self.survey.states.cases
        members = self.survey.parts.member
        return [
            PointBatch(self._demand(points), cases, points.parts, members[points.parts], points.stations, points.x)
            for points in self._points
        ]

    @cached_property
    def _points(self) -> list[_Points]:
        """Where every diagram is straight and the section is constant, the ends are the worst points."""
        survey = self.survey
        is_tapered = self._groundwork.model.members.is_tapered[survey.parts.member]
        is_straight = survey.has_straight_diagrams() & ~is_tapered
        every_station = np.arange(survey.x.shape[2])
        sorts = [
            (is_straight, np.array(ENDS)),
            (~is_straight & ~is_tapered, every_station),
            (is_tapered, every_station),
        ]
        found = []
        for family, is_in_family in self._groundwork.families:
            for is_of_sort, stations in sorts:
                parts = np.flatnonzero(is_of_sort & is_in_family[survey.parts.member])
                if len(parts):
                    found.append(self._points_of(family, parts, stations))
        return found

    def _points_of(self, family: Family, parts: Ints, stations: Ints) -> _Points:
        groundwork = self._groundwork
        members = self.survey.parts.member[parts]
        x, (axial, shear_y, shear_z, torque, about_y, about_z) = self.survey.at(parts, stations)
        forces = InternalForces(
            N=axial * self._force,
            V_major=shear_y * self._force,
            V_minor=shear_z * self._force,
            M_major=about_z * self._moment * self._section_sides[parts, None],
            M_minor=about_y * self._moment,
            T=torque * self._moment,
        )
        shares = x / self.survey.parts.geometry.flexible_lengths[members, None]
        section = section_of(groundwork.model, family, members, shares, groundwork.units)
        return _Points(
            parts, stations, x, section, steel_of(groundwork.model, family, members, groundwork.units), forces
        )

    @cached_property
    def _section_sides(self) -> Floats:
        """By part: -1 where a tee's flange lies on the side of local -y, as it may in a plane model, and else 1."""
        parts = self.survey.parts
        model = self._groundwork.model
        is_turned = model.members.has_shape("tee", "double_angle")[parts.member] & (model.dimension < 3)
        if is_turned.any():
            is_turned &= is_upside_down(parts.geometry, parts.member)
        return np.where(is_turned, -1.0, 1.0)

    def _demand(self, points: _Points) -> Demand:
        survey = self.survey
        is_bar = self._groundwork.model.members.is_bar[survey.parts.member]
        return Demand(
            section=points.section,
            steel=points.steel,
            forces=points.forces,
            greatest_compression=_on(points, self._greatest_compression) * self._force,
            major=self._flexural(points, XY_PLANE),
            minor=self._flexural(points, XZ_PLANE),
            lateral=self._lateral(points),
            span_length=_on(points, self._groundwork.lateral.spans.length) * self._length,
            is_bar=_on(points, is_bar),
            bowing_level=_on(points, ~is_bar & survey.states.is_second_order) * survey.states.load_level,
        )

    # Flexural buckling

    def _flexural(self, points: _Points, plane: Plane) -> FlexuralBuckling:
        critical_force = _on(points, self._critical_forces[plane.number].force) * self._force
        inertia = points.section.properties["I" if plane is XY_PLANE else "Iy"]
        length = np.pi * np.sqrt(points.steel.E * inertia / critical_force)
        steel = self._groundwork.model.steel
        stated = steel.buckling_length_major if plane is XY_PLANE else steel.buckling_length_minor
        if stated is not None:
            stated = _on(points, stated[self.survey.parts.member]) * self._length
            length = np.where(np.isnan(stated), length, stated)
        return FlexuralBuckling(length, self._diagram_on(points, self._flexural_diagrams[plane.number]))

    @cached_property
    def _critical_forces(self) -> list[CriticalForces]:
        major, minor = (self._groundwork.flexural.critical_forces(self.survey, plane) for plane in PLANES)
        return [major, minor._replace(force=np.minimum(minor.force, self._lateral_factors.minor_force))]

    @cached_property
    def _flexural_diagrams(self) -> list[MomentDiagram]:
        pairs = zip(self._critical_forces, PLANES, strict=True)
        return [found.segments.diagram(self.survey, plane, found.sways) for found, plane in pairs]

    @cached_property
    def _greatest_compression(self) -> Floats:
        in_parts = -self.survey.of(AXIAL_FORCE).min(axis=2, initial=0)
        return np.maximum(*(found.segments.greatest(in_parts) for found in self._critical_forces))

    # Lateral-torsional buckling

    def _lateral(self, points: _Points) -> LateralBuckling:
        bracing = self._groundwork.bracing
        factors = self._lateral_factors
        compresses_plus = self._compresses_plus_flange(points)

        def of_compressed_flange(of_plus: Floats, of_minus: Floats) -> Floats:
            return of_plus if of_plus is of_minus else np.where(compresses_plus, of_plus, of_minus)

        plus, minus = (self._diagram_on(points, diagram) for diagram in self._flange_diagrams)
        unbraced_length = of_compressed_flange(
            _on(points, bracing.plus_flange.unheld_length), _on(points, bracing.minus_flange.unheld_length)
        )
        return LateralBuckling(
            unbraced_length=unbraced_length * self._length,
            torsional_length=_on(points, factors.torsional_length) * self._length,
            moments=MomentDiagram(*map(of_compressed_flange, plus, minus)),
            greatest_moment=_on(points, self._greatest_moments) * self._moment,
            moment_factor=_on(points, factors.on_moments),
            load_factor=_on(points, factors.on_all_loads),
            is_uniform=_on(points, self._groundwork.lateral.is_uniform),
            greatest_usage=_on(points, self._greatest_usage),
        )

    def _compresses_plus_flange(self, points: _Points) -> Bools:
        """If it changes along no part whose flanges are held differently, one station speaks for all, to save work."""
        bracing = self._groundwork.bracing
        moments = points.forces.M_major * _on(points, bracing.points.side * self._section_sides)
        mostly_sags = moments.sum(axis=2, keepdims=True) >= 0
        at_stations = np.where(moments == 0, mostly_sags, moments > 0)
        at_first = at_stations[:, :, :1]
        is_held_alike = _on(points, bracing.plus_flange.is_same_as(bracing.minus_flange))
        return at_first if (is_held_alike | (at_stations == at_first)).all() else at_stations

    @cached_property
    def _lateral_factors(self) -> LateralFactors:
        return self._groundwork.lateral.factors(self.survey, self._groundwork.code.uses_critical_moments)

    @cached_property
    def _flange_diagrams(self) -> list[MomentDiagram]:
        bracing = self._groundwork.bracing
        return [flange.diagram(self.survey, XY_PLANE) for flange in (bracing.plus_flange, bracing.minus_flange)]

    @cached_property
    def _greatest_moments(self) -> Floats:
        return self._groundwork.lateral.spans.greatest(np.abs(self.survey.of(MOMENT_Z)).max(axis=2))

    @cached_property
    def _greatest_usage(self) -> Floats:
        usage = np.full(self.survey.x.shape[:2], np.nan)
        usage[:, is_link(self._groundwork.model)[self.survey.parts.member]] = 0
        for points in self._points:
            if not self._groundwork.lateral.is_uniform[points.parts].all():
                of_points = self._groundwork.code.section_usage(points.section, points.steel, points.forces)
                usage[:, points.parts] = of_points.max(axis=2)
        return np.where(self._groundwork.lateral.is_uniform, np.nan, self._groundwork.lateral.spans.greatest(usage))

    def _diagram_on(self, points: _Points, diagram: MomentDiagram) -> MomentDiagram:
        fields = [_on(points, field) for field in diagram]
        scale = self._moment * _on(points, self._section_sides)
        return MomentDiagram(*(field if field.dtype == bool else field * scale for field in fields))


def _on(points: _Points, by_part: Any) -> Any:
    """From an array over the parts, or over the states and the parts, to one that broadcasts with the points."""
    by_part = np.atleast_2d(by_part)
    if by_part.shape[1] == 1:
        return by_part[:, :, None]
    return by_part.take(points.parts, axis=1)[:, :, None]


def _of_point(record: Any, shape: tuple[int, ...], index: tuple[int, ...]) -> Any:
    """The same record, with one number in place of each array."""
    if isinstance(record, np.ndarray):
        return np.array(np.broadcast_to(record, shape)[index])
    if isinstance(record, Mapping):
        return {key: _of_point(value, shape, index) for key, value in record.items()}
    if isinstance(record, tuple):
        return type(record)(*(_of_point(field, shape, index) for field in record))
    return record
