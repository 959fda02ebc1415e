"""What the loads between a bar's pins add to its mean force and its mean stress.

The loads along a bar make its force vary. Those across it bend it as a simple beam. Its own weight and the sway of that
weight do not count as loads across it, as is usual for a truss, and a bar that carries only tension does not bend.
Nothing is added to a cable, whose force in the tables is its greatest.
"""

from collections.abc import Iterator
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from trussfe.elements.actions import ACTIONS, AXIAL_FORCE, PLANES
from trussfe.elements.element import Concentrated, Spread, Stretches
from trussfe.elements.fibres import Fibres
from trussfe.elements.geometry import to_local
from trussfe.elements.span_loads import point_loads, typed_spread_loads
from trussfe.model import Bools, Floats, Ints
from trussfe.model.properties import STRESS_MODULUS_Y, STRESS_MODULUS_Z
from trussfe.numerics.arrays import concatenated, ratio, sum_by, take_rows, without_round_off
from trussfe.numerics.piecewise import Extremes, Pieces, added, evaluate, turning_points
from trussfe.system.assembly import System
from trussfe.system.ramps import Ramps, sum_of_ramps

_NEGLIGIBLE = 1e-12  # of a load: what turning it into the bar's axes may leave in the other directions
_NEAREST_TO_EULER = 0.999  # a second-order analysis refuses a bar that is past its Euler load


class _BarLines(NamedTuple):
    """Along the bars that have typed loads or a taper, which repeat for each case in turn."""

    pieces: Pieces
    stretches: Stretches  # the same pieces, on the model's members
    force: Floats  # less its mean
    shears: list[Floats]  # from the loads along local y, and along local z
    moments: list[Floats]  # likewise


class BarLoads:
    """In consistent units. `factors` is always (cases, load cases), and results run over `Geometry.bars`."""

    def __init__(self, system: System) -> None:
        self._system = system
        self._model = system.model
        self._bars = system.geometry.bars
        self._lengths = system.geometry.flexible_lengths[self._bars]
        self._is_tapered = ~system.element.is_symmetric(self._bars)
        self._spread = concatenated(self._local_spread(), *self._weights_of_tapered())
        self._points = self._local_points()
        is_loaded = np.bincount(np.append(self._spread.member, self._points.member), minlength=len(self._bars)) > 0
        is_loaded |= self._is_tapered
        self._loaded = np.flatnonzero(is_loaded)
        self._number = np.cumsum(is_loaded) - 1  # a bar's place in `_loaded`

    @property
    def exist(self) -> bool:
        return bool(len(self._loaded) or self._model.loads.self_weight.any())

    def bent(self, factors: Floats) -> Bools:
        """(2, bars): whether a load acts along local y, and along local z, in any of these cases."""
        acts = (factors != 0).any(axis=0)
        is_bent = np.zeros((len(self._bars), 2), dtype=bool)
        spread = self._spread
        points = self._points
        np.logical_or.at(is_bent, spread.member, spread.intensity[:, :, 1:].any(axis=1) & acts[spread.case, None])
        np.logical_or.at(is_bent, points.member, (points.values[:, 1:] != 0) & acts[points.case, None])
        return is_bent.T

    @cached_property
    def moduli(self) -> Floats:
        """(2, bars): against the loads along local y, and along local z, at the start. NaN where it is unknown."""
        section = self._system.element.section_at(self._bars, 0 * self._lengths)
        return np.stack([section.Wz, section.Wy])

    def added_forces(self, factors: Floats) -> Extremes:
        """(cases, bars): the least and the greatest force, less the mean. A place is NaN where they are equal."""
        found = self._from_weight(factors)
        if len(self._loaded):
            lines = self._lines(factors)
            places = turning_points(lines.force)
            self._put(found, lines.pieces, places, evaluate(lines.force, places))
        return _without_empty_places(found)

    def added_stresses(self, factors: Floats, mean_forces: Floats | None = None) -> Extremes:
        """As `added_forces`, at the outermost fibres. Without a section modulus, the bending is left out.

        The (cases, bars) `mean_forces` matter in a tapered bar, and in second order, where they magnify the bending.
        """
        areas = self._model.members.A[self._bars]
        found = self._from_weight(factors)
        found = found._replace(min=found.min / areas, max=found.max / areas)
        if len(self._loaded):
            lines = self._lines(factors)
            case, loaded = np.divmod(lines.pieces.member, len(self._loaded))
            bars = self._loaded[loaded]
            gains = 1 / np.where(np.isnan(self.moduli), np.inf, self.moduli)[:, bars]
            if mean_forces is not None and self._model.analysis != "first-order":
                gains *= self._magnification(bars, mean_forces[case, bars])
            element = self._system.element
            stretches = lines.stretches
            axial = element.softened("A", stretches, lines.force / areas[bars])
            if mean_forces is not None and self._is_tapered.any():
                axial = added(axial, self._below_greatest(stretches, mean_forces[case, bars]))
            about_z = element.softened(STRESS_MODULUS_Z, stretches, lines.moments[0] * gains[0])
            about_y = element.softened(STRESS_MODULUS_Y, stretches, lines.moments[1] * gains[1])
            section = element.section_at(stretches.member, stretches.start)
            fibres = Fibres(section, axial, about_z, about_y, self._model.dimension == 3)
            places = fibres.candidates()
            self._put(found, lines.pieces, np.vstack([places, places]), np.vstack(fibres.at(places)))
        return _without_empty_places(found)

    def added_actions(self, factors: Floats, bars: Ints, x: Floats) -> Floats:
        """(actions, cases, points), as in `ACTIONS`: at the (cases, points) distances along these bars."""
        found = np.zeros((len(ACTIONS), *x.shape))
        weights = np.outer(factors @ self._model.loads.self_weight, self._weights_along[bars])
        found[AXIAL_FORCE.dof] = weights * (self._lengths[bars] / 2 - x)
        is_loaded = np.isin(bars, self._loaded)
        if not is_loaded.any():
            return found
        lines = self._lines(factors)
        repeated = self._repeated(np.arange(len(factors))[:, None], bars[is_loaded])
        pieces = lines.pieces.at(repeated, x[:, is_loaded])
        places = lines.pieces.places(pieces, x[:, is_loaded])
        polynomials = {AXIAL_FORCE: lines.force}
        for plane, shear, moment in zip(PLANES, lines.shears, lines.moments, strict=True):
            polynomials |= {plane.shear: shear, plane.moment: moment}
        for action, polynomial in polynomials.items():
            found[action.dof][:, is_loaded] = evaluate(polynomial[:, pieces], places)
        return found

    def _below_greatest(self, stretches: Stretches, forces: Floats) -> Floats:
        """The stress from these even forces, less that in the least section, which the table of bars shows."""
        element = self._system.element
        stresses = element.softened("A", stretches, forces[None] / self._model.members.A[stretches.member])
        stresses[0] -= forces / element.least_areas(stretches.member)
        return stresses

    def _magnification(self, bars: Ints, forces: Floats) -> Floats:
        """(2, bars). For an even load this is within 0.3% of the secant formula, and for a point load it is safe."""
        euler_loads = self._system.element.euler_loads(self._bars[bars])
        if self._model.members.has_unsymmetric_shapes:  # a load along either leg bends an angle about its minor axis
            is_angle = self._model.members.has_shape("angle")[self._bars[bars]]
            euler_loads = np.where(is_angle, np.fmin(*euler_loads), euler_loads)
        ratios = np.nan_to_num(-forces / euler_loads).clip(0, _NEAREST_TO_EULER)
        return (1 + 0.03 * ratios) / (1 - ratios)

    @cached_property
    def _weights_along(self) -> Floats:
        """Per length, along local x, for a factor of 1. That of a tapered bar is among the spread loads instead."""
        if not self._model.loads.self_weight.any():
            return np.zeros(len(self._bars))
        rises = self._system.geometry.directions[self._bars, self._model.up]
        return np.where(
            self._is_tapered | self._is_cable(self._bars), 0, -self._system.element.mean_weights()[self._bars] * rises
        )

    def _weights_of_tapered(self) -> Iterator[Spread]:
        """As `_local_spread`, along the bars, in each case that has self-weight."""
        if not self._is_tapered.any():
            return
        geometry = self._system.geometry
        members, shares, weights = self._system.element.weight_ramps(self._bars[self._is_tapered])
        along = -(weights * geometry.directions[members, self._model.up, None])[:, :, None] * [1, 0, 0]
        span = geometry.flexible_lengths[members, None] * shares
        for case in np.flatnonzero(self._model.loads.self_weight).tolist():
            intensity = along * self._model.loads.self_weight[case]
            yield Spread(np.full(len(members), case), np.searchsorted(self._bars, members), span, intensity)

    def _from_weight(self, factors: Floats) -> Extremes:
        """Half of the weight along the bar is added at one end, and taken off at the other."""
        at_start = np.outer(factors @ self._model.loads.self_weight, self._weights_along * self._lengths / 2)
        greatest_at = np.where(at_start > 0, 0.0, self._lengths)
        return Extremes(-np.abs(at_start), self._lengths - greatest_at, np.abs(at_start), greatest_at)

    def _put(self, found: Extremes, pieces: Pieces, places: Floats, values: Floats) -> None:
        """Into `found`, the extremes of the bars that have typed loads."""
        tolerance = _NEGLIGIBLE * np.abs(values).max(axis=0)
        for of_all, of_loaded in zip(found, pieces.extremes(places, values, tolerance), strict=True):
            of_all[:, self._loaded] = of_loaded.reshape(len(of_all), -1)

    def _lines(self, factors: Floats) -> _BarLines:
        count = len(self._loaded)
        lengths = np.tile(self._lengths[self._loaded], len(factors))
        spread = self._acting_spread(factors)
        points = self._acting_points(factors)
        cut_on, cuts = self._cuts(len(factors))
        on_bars = np.concatenate([spread.member.repeat(2), points.member, cut_on])
        pieces = Pieces(lengths, on_bars, np.concatenate([spread.span.ravel(), points.at, cuts]))
        stretches = Stretches(self._bars[self._loaded[pieces.member % count]], pieces.start, pieces.length)

        intensity = sum_of_ramps(pieces, Ramps.between(spread.member, spread.span, spread.intensity))
        weights = np.outer(factors @ self._model.loads.self_weight, self._weights_along[self._loaded]).ravel()
        intensity[AXIAL_FORCE.dof, 0] += weights[pieces.member]
        jumps = sum_by(pieces.at(points.member, points.at), points.values, len(pieces.member)).T

        def total(polynomial: Floats) -> Floats:
            return pieces.at_ends(pieces.integral(polynomial))[pieces.member]

        # With pinned ends, neither shear has a mean, and the force, less its mean, does not stretch the bar.
        force, *shears = (pieces.integral(intensity[axis], jumps[axis]) for axis in range(3))
        for shear in shears:
            shear[0] -= total(shear) / lengths[pieces.member]
        softened = partial(self._system.element.softened, "A", stretches)
        force[0] -= total(softened(force)) / total(softened(np.ones((1, len(pieces.member)))))
        return _BarLines(pieces, stretches, -force, shears, [pieces.integral(shear) for shear in shears])

    def _acting_spread(self, factors: Floats) -> Spread:
        """Each load, times its factor, in each case that it acts in. Its `member` is one of `_lines`."""
        case, row = np.nonzero(factors[:, self._spread.case])
        typed = take_rows(self._spread, row)
        intensity = typed.intensity * factors[case, typed.case, None, None]
        return Spread(case, self._repeated(case, typed.member), typed.span, intensity)

    def _acting_points(self, factors: Floats) -> Concentrated:
        """Likewise."""
        case, row = np.nonzero(factors[:, self._points.case])
        typed = take_rows(self._points, row)
        forces = typed.values * factors[case, typed.case, None]
        return Concentrated(case, self._repeated(case, typed.member), typed.at, forces)

    def _repeated(self, cases: Ints, bars: Ints) -> Ints:
        """The numbers that these loaded bars have in `_lines`, in these cases."""
        return cases * len(self._loaded) + self._number[bars]

    def _cuts(self, case_count: int) -> tuple[Ints, Floats]:
        """The element's own, on the bars of `_lines`."""
        members, cuts = self._system.element.cuts()
        on_bars = self._model.members.is_bar[members]
        repeated = self._repeated(np.arange(case_count)[:, None], np.searchsorted(self._bars, members[on_bars]))
        return repeated.ravel(), np.tile(cuts[on_bars], case_count)

    def _local_spread(self) -> Spread:
        """Its `member` indexes the bars."""
        spread = typed_spread_loads(self._system.geometry, on_bars=True)
        intensity = self._local(spread.case, spread.member, spread.intensity.reshape(-1, 6)).reshape(-1, 2, 3)
        return Spread(spread.case, np.searchsorted(self._bars, spread.member), spread.span, intensity)

    def _local_points(self) -> Concentrated:
        """Likewise, with forces only. A load at either end acts on the joint."""
        points = point_loads(self._system.geometry, on_bars=True)
        shares = ratio(points.at, self._system.geometry.flexible_lengths[points.member])
        case, member, at, values = take_rows(points, (shares > 0) & (shares < 1))
        return Concentrated(case, np.searchsorted(self._bars, member), at, self._local(case, member, values[:, :3]))

    def _local(self, cases: Ints, members: Ints, vectors: Floats) -> Floats:
        """From global (rows, 3 k) components, without the parts across a bar that do not bend it."""
        if not len(members):
            return vectors
        local = to_local(self._system.geometry.axes(members), vectors)
        local = without_round_off(local, _NEGLIGIBLE * np.abs(local).max(axis=1, keepdims=True))
        does_not_bend = np.isin(cases, self._model.loads.sway_cases) | (self._model.members.only[members] > 0)
        is_across = np.arange(vectors.shape[1]) % 3 > 0
        return np.where((does_not_bend[:, None] & is_across) | self._is_cable(members)[:, None], 0.0, local)

    def _is_cable(self, members: Ints) -> Bools:
        return np.isin(members, self._model.members.cables)


def _without_empty_places(found: Extremes) -> Extremes:
    is_even = ~(found.max > found.min)
    return found._replace(
        min_at=np.where(is_even, np.nan, found.min_at),
        max_at=np.where(is_even, np.nan, found.max_at),
    )
