"""Members whose section changes along them, from the integrals of their true flexibility.

The rigidities of `Members` are those at the start. `Panels` says how they change from there.
"""

from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from trussfe.catalogue.tapers import PRISMATIC, Profiles, weight_ramps
from trussfe.elements.actions import ACTIONS, AXIAL_FORCE, PLANES, TORQUE, Action, Plane
from trussfe.elements.element import Concentrated, Spread, Stretches
from trussfe.elements.fibres import Fibres, StressSection
from trussfe.elements.geometry import Geometry
from trussfe.elements.panels import Panels
from trussfe.elements.prismatic import Prismatic
from trussfe.elements.shapes import RIGIDITY_POINTS, Strips, StripShapes, Variation, strip_shapes
from trussfe.model import Bools, Floats, Ints, Members, Model
from trussfe.model.properties import STRESS_MODULUS_Y, STRESS_MODULUS_Z
from trussfe.model.rigidities import RIGIDITIES
from trussfe.model.weights import WeightRamps
from trussfe.numerics.arrays import ratio, take_rows
from trussfe.numerics.interpolation import gauss_rule
from trussfe.numerics.piecewise import derivative, product

_PROPERTY_OF = {rigidity.name: rigidity.of_section for rigidity in RIGIDITIES}
_ACROSS = {plane.moment: plane.translation for plane in PLANES}  # the direction of the strip that each bends
_BEND = np.array([-1.0, 1.0])  # the end moments of a constant moment
_PANELS_OF: WeakKeyDictionary[Members, Panels] = WeakKeyDictionary()  # so that an element costs nothing to make


class Tapered(Prismatic):
    """For a model in which some members taper. The others have a profile that does not change."""

    def __init__(self, geometry: Geometry) -> None:
        super().__init__(geometry)
        model = geometry.model
        if model.members not in _PANELS_OF:
            _PANELS_OF[model.members] = Panels(Profiles(model.members), _properties_in_use(model))
        self._panels = _PANELS_OF[model.members]
        self._profiles = self._panels.profiles
        self._profile = self._profiles.of_member

    def rigidity_at(self, action: Action, members: Ints, x: Floats) -> Floats:
        return self._rigidity(action, members) * self._growth_at(members, x)[_property(action)]

    def section_at(self, members: Ints, x: Floats) -> StressSection:
        at_start = super().section_at(members, x)
        growth = self._growth_at(members, x)
        return at_start._replace(
            area=at_start.area * growth["A"],
            Wz=at_start.Wz * growth[STRESS_MODULUS_Z],
            Wy=at_start.Wy * growth[STRESS_MODULUS_Y],
        )

    def weight_at(self, members: Ints, x: Floats) -> Floats:
        growth = self._profiles.area_growth(self._profile[members], x / self._lengths(members))
        return super().weight_at(members, x) * growth

    # Stiffness

    def least_rigidity(self, action: Action, members: Ints) -> Floats:
        return self._rigidity(action, members) * self._panels.least_growth(_property(action))[self._profile[members]]

    def least_areas(self, members: Ints) -> Floats:
        return super().least_areas(members) * self._panels.least_growth("A")[self._profile[members]]

    def is_symmetric(self, members: Ints) -> Bools:
        return self._profile[members] == PRISMATIC

    def axial_stiffness(self, action: Action, members: Ints) -> Floats:
        return super().axial_stiffness(action, members) / self._mean_softness(action, members)

    def bending_stiffness(self, plane: Plane, members: Ints, moments: Floats) -> Floats:
        factors = self._bending_factors(plane, members, moments, moments)
        return self._rigidity(plane.moment, members) / self._lengths(members) / factors

    def bending_flexibility(self, plane: Plane, members: Ints, real: Floats, virtual: Floats) -> Floats:
        factors = self._bending_factors(plane, members, real, virtual)
        return self._lengths(members) / self._rigidity(plane.moment, members) * factors

    def shear_flexibility(self, action: Action, members: Ints) -> Floats:
        return super().shear_flexibility(action, members) * self._mean_softness(action, members)

    # Loads between the ends

    def weight_ramps(self, members: Ints) -> WeightRamps:
        return weight_ramps(self.geometry.model.members, members)

    def holding_forces(self, spread: Spread, points: Concentrated) -> Floats:
        """Those of a prismatic member balance the loads. They are corrected by forces that balance each other."""
        forces = super().holding_forces(spread, points)
        dofs = self.geometry.model.dofs
        for action in AXIAL_FORCE, TORQUE:
            if action.dof in dofs:
                self._correct_along_axis(action, spread, points, forces)
        for plane in PLANES:
            if plane.rotation in dofs:
                self._correct_in_plane(plane, spread, points, forces)
        return forces

    def shear_tilts(self, plane: Plane, spread: Spread, points: Concentrated, end_forces: Floats) -> Floats:
        beams = self.geometry.beams
        on_start = self._work(self._shares_of_start(plane.shear), plane.translation, spread, points)
        mean_shears = end_forces[:, :, 0, plane.translation] + on_start
        return plane.slope * mean_shears * self._lengths(beams) * self.shear_flexibility(plane.shear, beams)

    def beyond_lever_rule(self, spread: Spread, points: Concentrated) -> Floats:
        count = self._profiles.count
        excess = self._panels.pieces.plus_line(-self._shares_of_start(AXIAL_FORCE), np.ones(count), -np.ones(count))
        of_spread, of_points = self._under_loads(excess, spread, points)
        forces = np.vstack(
            [np.einsum("re,rei->ri", of_spread, spread.intensity), of_points[:, None] * points.values[:, :3]]
        )
        axes = self.geometry.directions[np.append(spread.member, points.member)]
        return axes * (forces * axes).sum(axis=1, keepdims=True)

    # Lines

    def cuts(self) -> tuple[Ints, Floats]:
        return self._cuts

    def strain(self, action: Action, stretches: Stretches, polynomial: Floats) -> Floats:
        at_start = super().strain(action, stretches, polynomial)
        return self.softened(_property(action), stretches, at_start)

    def fibres(self, stretches: Stretches, axial: Floats, about_z: Floats, about_y: Floats) -> Fibres:
        section = super().section_at(stretches.member, stretches.start)
        return Fibres(
            self.section_at(stretches.member, stretches.start),
            self.softened("A", stretches, axial / section.area),
            self.softened(STRESS_MODULUS_Z, stretches, about_z / section.Wz),
            self.softened(STRESS_MODULUS_Y, stretches, about_y / section.Wy),
            in_space=self.geometry.model.dimension == 3,
        )

    def softened(self, name: str, stretches: Stretches, polynomial: Floats) -> Floats:
        if not polynomial.any():
            return polynomial
        lengths = self._lengths(stretches.member)
        profiles = self._profile[stretches.member]
        softness = self._panels.softness_on(name, profiles, stretches.start / lengths, stretches.length / lengths)
        return product(polynomial, softness)

    # Buckling and vibration

    def euler_loads(self, members: Ints) -> Floats:
        loads = []
        for plane in PLANES:
            factors = self._panels.euler_factors(_property(plane.moment))[self._profile[members]]
            loads.append(factors * self._rigidity(plane.moment, members) / self._lengths(members) ** 2)
        return np.stack(loads)

    def wave_gains(self, stretches: Stretches) -> Floats:
        """A wave's length goes with the square root of EI in buckling, and with its fourth root in vibration."""
        members = stretches.member
        growth = self._growth_at(members, stretches.start + np.array([[0.0], [1.0]]) * stretches.length)
        gains = []
        for plane in PLANES:
            if plane.rotation in self.geometry.model.dofs:
                softness = 1 / growth[_property(plane.moment)].min(axis=0) / self._mean_softness(plane.moment, members)
                gains += [softness**0.5, softness**0.25]
        return np.max(gains, axis=0) if gains else super().wave_gains(stretches)

    def shapes(self, strips: Strips, piece_lengths: Floats, order: int) -> StripShapes:
        if self.is_symmetric(strips.member).all() or not strips.flexibility.any():
            return super().shapes(strips, piece_lengths, order)

        def rigidities(chosen: Ints) -> Floats:
            return self._relative_rigidities(strips.take(chosen), piece_lengths[chosen])

        traits = np.column_stack([self._profile[strips.member], strips.direction])
        return strip_shapes(strips, piece_lengths, order, Variation(traits, rigidities))

    def mean_weights(self) -> Floats:
        return super().mean_weights() * self._panels.mean_growth("A")[self._profile]

    def polar_radii_squared(self, members: Ints, x: Floats) -> Floats:
        table = self.geometry.model.members
        growth = self._growth_at(members, x)
        return ratio(table.Iy[members] * growth["Iy"] + table.Iz[members] * growth["I"], table.A[members] * growth["A"])

    @cached_property
    def _cuts(self) -> tuple[Ints, Floats]:
        members, panels = self._panels.panels_of(self._profile)
        shares = self._panels.pieces.start[panels]
        inside = shares > 0
        return members[inside], (shares * self._lengths(members))[inside]

    def _growth_at(self, members: Ints, x: Floats) -> dict[str, Floats]:
        return self._profiles.growth(self._profile[members], x / self._lengths(members))

    def _mean_softness(self, action: Action, members: Ints) -> Floats:
        return self._panels.mean_softness(_property(action))[self._profile[members]]

    def _bending_matrices(self, plane: Plane, members: Ints) -> Floats:
        """(members, 2, 2): the turn of each end under a unit moment on each, in units of L/EI at the start."""
        return self._panels.bending_flexibility(_property(plane.moment))[self._profile[members]]

    def _bending_factors(self, plane: Plane, members: Ints, real: Floats, virtual: Floats) -> Floats:
        return np.einsum("...i,...ij,...j->...", real, self._bending_matrices(plane, members), virtual)

    def _relative_rigidities(self, strips: Strips, piece_lengths: Floats) -> Floats:
        """As `Variation.rigidities` gives them."""
        places, _ = gauss_rule(RIGIDITY_POINTS)
        starts = np.cumsum(piece_lengths, axis=1) - piece_lengths
        growth = self._growth_at(strips.member, starts.T[:, None] + piece_lengths.T[:, None] * places[:, None])
        in_bending = in_shear = np.ones(growth["A"].shape)
        for action in ACTIONS:
            relative = growth[_property(action)] * self._mean_softness(action, strips.member)
            in_shear = np.where(strips.direction == action.dof, relative, in_shear)
            if action in _ACROSS:
                in_bending = np.where(strips.direction == _ACROSS[action], relative, in_bending)
        return np.stack([in_bending, in_shear]).transpose(0, 3, 1, 2)

    # By Betti's theorem, a load strains a member as much as it works on the line that a unit end force would give.

    def _correct_along_axis(self, action: Action, spread: Spread, points: Concentrated, forces: Floats) -> None:
        """In place, so that the member does not stretch, or does not twist."""
        beams = self.geometry.beams
        is_held = ~self.geometry.model.members.releases[beams, :, action.dof].any(axis=1) & ~self.is_symmetric(beams)
        on_start = self._work(self._shares_of_start(action), action.dof, spread, points)
        excess = np.where(is_held, forces[:, :, 0, action.dof] + on_start, 0)
        forces[..., action.dof] += excess[..., None] * _BEND

    def _correct_in_plane(self, plane: Plane, spread: Spread, points: Concentrated, forces: Floats) -> None:
        """In place, so that the ends turn only as far as their releases let them."""
        beams = self.geometry.beams
        lengths = self._lengths(beams)
        flexibility = self._bending_matrices(plane, beams)
        turns = np.einsum("bij,cbj->cbi", flexibility, forces[..., plane.rotation])
        for end, sag in enumerate(self._panels.sags(_property(plane.moment))):
            turns[..., end] += plane.slope * lengths * self._work(sag, plane.translation, spread, points)
            turns[..., end] += self._work(derivative(sag) / self._panels.pieces.length, plane.rotation, spread, points)

        releases = self.geometry.model.members.releases[beams]
        is_pinned = releases[:, :, plane.rotation] | self.is_symmetric(beams)[:, None]
        slides = releases[:, 0, plane.translation] | releases[:, 1, plane.translation]
        stiffness = _end_stiffness(flexibility, is_pinned, slides)
        moments = -np.einsum("bij,cbj->cbi", stiffness, turns)
        forces[..., plane.rotation] += moments
        forces[..., plane.translation] -= (plane.slope * moments.sum(axis=2) / lengths)[..., None] * _BEND

    def _shares_of_start(self, action: Action) -> Floats:
        """On the panels: the share of a load that goes to the start, if the member is held against this strain."""
        pieces = self._panels.pieces
        passed = pieces.integral(self._panels.softness(_property(action)))
        shares = -passed / pieces.at_ends(passed)[pieces.member]
        shares[0] += 1
        return shares

    def _under_loads(self, line: Floats, spread: Spread, points: Concentrated) -> tuple[Floats, Floats]:
        """What a unit at either end of each spread load does on a line, (rows, 2), and what each point load does."""
        lengths = self._lengths(spread.member)[:, None]
        of_spread = self._panels.under_ramps(line, self._profile[spread.member], spread.span / lengths) * lengths
        of_points = self._panels.values(line, self._profile[points.member], points.at / self._lengths(points.member))
        return of_spread, of_points

    def _work(self, line: Floats, dof: int, spread: Spread, points: Concentrated) -> Floats:
        """(cases, beams): of the loads in one direction, on a line over the panels."""
        intensity = spread.intensity[:, :, dof] if dof < 3 else np.zeros((len(spread.member), 2))
        rows = np.flatnonzero(intensity.any(axis=1))
        acting = take_rows(spread, rows)
        of_spread, of_points = self._under_loads(line, acting, points)
        work = np.append((of_spread * intensity[rows]).sum(axis=1), of_points * points.values[:, dof])
        return self._by_case_and_beam(
            np.append(acting.case, points.case), np.append(acting.member, points.member), work
        )


def _property(action: Action) -> str:
    """The property of the section that resists it."""
    return _PROPERTY_OF[action.rigidity]


def _properties_in_use(model: Model) -> list[str]:
    """The second moment about y is among them in a plane too, for buckling out of it."""
    names = ["A", "I", "Iy", STRESS_MODULUS_Z, STRESS_MODULUS_Y]
    if TORQUE.dof in model.dofs:
        names.append(_property(TORQUE))
    for plane in PLANES:
        if np.isfinite(model.members.array(plane.shear.rigidity)).any():
            names.append(_property(plane.shear))
    return names


def _end_stiffness(flexibility: Floats, is_pinned: Bools, slides: Bools) -> Floats:
    """(members, 2, 2): the end moments for a unit turn of each end, given the releases."""
    at_start = flexibility[:, 0, 0]
    at_end = flexibility[:, 1, 1]
    coupling = np.where(is_pinned.any(axis=1), 0, flexibility[:, 0, 1])
    inverse = np.array([[at_end, -coupling], [-coupling, at_start]]) / (at_start * at_end - coupling**2)
    in_pure_bending = np.outer(_BEND, _BEND)[:, :, None] / (at_start - 2 * coupling + at_end)
    stiffness = np.where(slides, in_pure_bending * ~is_pinned.any(axis=1), inverse)
    return (stiffness * ~is_pinned.T).transpose(2, 0, 1)
