"""Internal actions and deflected lines of the bending members under one mix of load cases, as exact polynomials."""

from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from trussfe.elements.actions import AXIAL_FORCE, PLANES, TORQUE, XY_PLANE, XZ_PLANE, Action, Plane
from trussfe.elements.element import Spread, Stretches
from trussfe.elements.geometry import to_local
from trussfe.model import Bools, Floats, Ints
from trussfe.model.units import BEARINGS
from trussfe.numerics.arrays import sum_by
from trussfe.numerics.piecewise import Pieces, added
from trussfe.system.assembly import System
from trussfe.system.ramps import Ramps, sum_of_ramps

if TYPE_CHECKING:
    from trussfe.elements.bed import BedLine

_LOCAL_DISPLACEMENTS = ("dx", "dy", "dz", "rx", "ry", "rz")  # by local degree of freedom
_GLOBAL_TRANSLATIONS = ("ux", "uy", "uz")


class PDelta(NamedTuple):
    """What the axial force adds to the shear on the deflected shape: N times the slope."""

    pieces: Pieces  # cut at every load, and perhaps elsewhere too
    shears: Floats  # (planes, terms, pieces)


class _Bent(NamedTuple):
    deflection: Floats
    rotation: Floats  # of the section


def load_positions(system: System, acting: Floats) -> tuple[Ints, Floats]:
    """The bending members and the distances at which a load begins, ends or stands, in the cases that are `acting`.

    The element's own cuts are among them.
    """
    spread = system.spread_loads
    points = system.point_loads
    rows = system.span_loads_in(acting)
    members = np.concatenate([spread.member[rows.spread].repeat(2), points.member[rows.points]])
    distances = np.concatenate([spread.span[rows.spread].ravel(), points.at[rows.points]])
    moments = system.spread_moments
    if moments:
        acts = acting[moments.case] != 0
        members = np.append(members, moments.member[acts].repeat(2))
        distances = np.append(distances, moments.span[acts])
    cut_members, cuts = system.element.cuts()
    bends = ~system.model.members.is_bar[cut_members]
    return system.geometry.beam_number[np.append(members, cut_members[bends])], np.append(distances, cuts[bends])


def pieces_between_loads(system: System, acting: Floats) -> Pieces:
    """The bending members, cut at their `load_positions`."""
    geometry = system.geometry
    return Pieces(geometry.flexible_lengths[geometry.beams], *load_positions(system, acting))


class MemberLines:
    """In consistent units. A point load at a member's very end acts on its end force, not on the lines."""

    def __init__(
        self,
        system: System,
        factors: Floats,
        start_forces: Floats,
        movements: Floats,
        p_delta: PDelta | None = None,
        pieces: Pieces | None = None,
    ) -> None:
        """`factors` is by load case, `start_forces` is (beams, 6), and `movements` is by column of the system.

        The members are cut into the pieces of `p_delta`, or into `pieces`, or else at their loads.
        A bed cuts them further.
        """
        self._system = system
        self._beams = system.geometry.beams
        self._lengths = system.geometry.flexible_lengths[self._beams]
        self._factors = factors
        self._loads = system.span_loads_in(factors)
        self._start_forces = start_forces
        if p_delta:
            pieces = p_delta.pieces
        self.pieces = pieces or pieces_between_loads(system, factors)
        self._end_movements = self._local_end_movements(movements)
        added_shears = p_delta.shears if p_delta else None
        self._on_beds: dict[int, BedLine] = {}  # by direction
        if system.beds:
            self.pieces, self._on_beds, added_shears = system.beds.lines(
                self.pieces, factors, self._end_movements, added_shears
            )
        self._polynomials = self._actions(added_shears)

    def polynomial(self, name: str) -> Floats:
        """Of an internal action; of the local `dx`, `dy` and `dz`, or the global `ux`, `uy` and `uz`; or of the
        section's rotation about the local axes, `rx`, `ry` and `rz`; or of the bearing of a bed.
        """
        if name not in self._polynomials:
            if name in _GLOBAL_TRANSLATIONS:
                self._polynomials[name] = self._global_translation(_GLOBAL_TRANSLATIONS.index(name))
            else:
                self._polynomials[name] = self._local_displacement(_LOCAL_DISPLACEMENTS.index(name))
        return self._polynomials[name]

    # The internal actions follow from the start forces and the loads, by statics.

    def _actions(self, added_shears: Floats | None) -> dict[str, Floats]:
        integral = self.pieces.integral
        intensity = list(self._intensities(self._ramps(self._system.spread_loads, self._loads.spread)))
        for direction, line in self._on_beds.items():
            intensity[direction] = added(intensity[direction], line.push)
        turning = self._moment_intensities()
        jumps = self._point_loads()
        jumps[:, self.pieces.first] += self._start_forces.T
        actions = {
            AXIAL_FORCE.name: -integral(intensity[AXIAL_FORCE.dof], jumps[AXIAL_FORCE.dof]),
            TORQUE.name: -integral(turning[0], jumps[TORQUE.dof]),
        }
        for plane in PLANES:
            shear = integral(intensity[plane.translation], jumps[plane.translation])
            if added_shears is not None:
                shear = added(shear, added_shears[plane.number])
            actions[plane.shear.name] = shear
            if self._system.spread_moments:
                shear = added(shear, -plane.slope * turning[plane.rotation - TORQUE.dof])
            actions[plane.moment.name] = integral(shear, -plane.slope * jumps[plane.rotation])
        return actions | {BEARINGS[direction]: line.push for direction, line in self._on_beds.items()}

    def _point_loads(self) -> Floats:
        """(6, pieces): those at the start of each piece."""
        geometry = self._system.geometry
        points = self._system.point_loads
        rows = self._loads.points
        rows = rows[points.at[rows] < geometry.flexible_lengths[points.member[rows]]]
        loaded_pieces = self.pieces.at(geometry.beam_number[points.member[rows]], points.at[rows])
        values = points.values[rows] * self._factors[points.case[rows], None]
        return sum_by(loaded_pieces, values, len(self.pieces.member)).T.copy()

    def _intensities(self, ramps: Ramps) -> Floats:
        """(3, 2, pieces): the loads per length, as polynomials."""
        return sum_of_ramps(self.pieces, ramps)

    def _moment_intensities(self) -> Floats:
        """(3, terms, pieces): the moments per length about the local axes."""
        moments = self._system.spread_moments
        if moments is None:
            return np.zeros((3, 1, len(self.pieces.member)))
        return self._intensities(self._ramps(moments, np.flatnonzero(self._factors[moments.case] != 0)))

    def _ramps(self, spread: Spread, rows: Ints) -> Ramps:
        beams = self._system.geometry.beam_number[spread.member[rows]]
        intensity = spread.intensity[rows] * self._factors[spread.case[rows], None, None]
        return Ramps.between(beams, spread.span[rows], intensity)

    # The displacements follow from the element's strains, fitted to the joints.

    def _local_end_movements(self, movements: Floats) -> Floats:
        """(beams, 2, 6)."""
        system = self._system
        ends = system.geometry.end_movements(system.by_node(movements[:, None])[0], self._beams).reshape(-1, 12)
        return to_local(system.geometry.beam_axes, ends).reshape(-1, 2, 6)

    def _global_translation(self, axis: int) -> Floats:
        along_x, along_y, along_z = self._system.geometry.beam_axes[self.pieces.member, :, axis].T
        return added(along_x * self.polynomial("dx"), along_y * self.polynomial("dy"), along_z * self.polynomial("dz"))

    def _local_displacement(self, dof: int) -> Floats:
        if dof not in self._system.model.dofs:
            return np.zeros((2, len(self.pieces.member)))
        for plane in PLANES:
            if dof == plane.translation:
                return self._with_beds(dof, self._bending(plane).deflection)
            if dof == plane.rotation:
                return self._with_beds(plane.translation, self._bending(plane).rotation, plane)
        return self._with_beds(dof, self._stretching()) if dof == AXIAL_FORCE.dof else self._twisting()

    def _with_beds(self, direction: int, line: Floats, turning_in: Plane | None = None) -> Floats:
        """A bed's own deflection or rotation replaces the integrated one, which loses digits along a long member."""
        if direction not in self._on_beds:
            return line
        on_bed = self._on_beds[direction]
        has_bed = self._system.model.members.bed_moduli(self._beams, direction)[self.pieces.member] > 0
        own = turning_in.slope * on_bed.slope if turning_in else on_bed.deflection
        return added(np.where(has_bed, 0, line), own)

    @cached_property
    def _releases(self) -> Bools:
        return self._system.model.members.releases[self._beams]

    def _strain(self, action: Action) -> Floats:
        """The elastic part."""
        stretches = Stretches(self._beams[self.pieces.member], self.pieces.start, self.pieces.length)
        return self._system.element.strain(action, stretches, self._polynomials[action.name])

    def _free_strain(self, values: Floats) -> Floats:
        """Add up, for each bending member, a column of the self-strain loads."""
        strains = self._system.model.loads.strains
        rows = self._loads.strains
        factored = values[rows] * self._factors[strains.case[rows]]
        return sum_by(strains.member[rows], factored, self._system.geometry.member_count)[self._beams]

    def _stretching(self) -> Floats:
        free_elongation = self._free_strain(self._system.model.loads.strains.elongation)
        strain = self._strain(AXIAL_FORCE)
        strain[0] += (free_elongation / self._lengths)[self.pieces.member]
        return self._along_axis(strain, AXIAL_FORCE.dof)

    def _twisting(self) -> Floats:
        line = self._along_axis(self._strain(TORQUE), TORQUE.dof)
        line[0, self._spinning()[self.pieces.member]] = np.nan
        return line

    def _spinning(self) -> Bools:
        """The members that can spin about their own axes, together with a hinge. Their twist has no value."""
        system = self._system
        each = np.arange(len(self._beams))
        twists_freely = self._releases[:, :, TORQUE.dof]
        is_pinned = self._releases[:, :, XY_PLANE.rotation] & self._releases[:, :, XZ_PLANE.rotation]
        anchor = np.where(twists_freely[:, 0], 1, 0)  # the end that the twist is measured from
        is_loose = is_pinned[each, anchor] & (is_pinned | twists_freely)[each, 1 - anchor]
        undetermined = system.hinges.undetermined_globally[system.model.members.ends[self._beams, anchor]]
        is_along_axis = np.abs(system.geometry.beam_axes[:, 0]) > 1e-9
        return is_loose & (undetermined & is_along_axis).any(axis=1)

    def _along_axis(self, strain: Floats, dof: int) -> Floats:
        """Integrate a stretch or a twist from the end that is not released."""
        line = self.pieces.integral(strain)
        start, end = self._end_movements[:, :, dof].T
        at_start = np.where(self._releases[:, 0, dof], end - self.pieces.at_ends(line), start)
        line[0] += at_start[self.pieces.member]
        return line

    def _bending(self, plane: Plane) -> _Bent:
        """A member that is clamped at its start, then tilted and shifted to fit. A hinge's rotation is never needed."""
        pieces = self.pieces
        curvature = self._strain(plane.moment)
        curvature[0] -= self._free_strain(self._system.model.loads.strains.gradient[:, plane.number])[pieces.member]
        turn = pieces.integral(curvature)
        line = pieces.integral(added(turn, -self._strain(plane.shear)))

        slides = self._releases[:, :, plane.translation]
        start, end = self._end_movements[:, :, plane.translation].T
        misfit_at_end = end - pieces.at_ends(line)
        tilt = (misfit_at_end - start) / self._lengths
        if slides.any():
            tilt = np.where(slides.any(axis=1), self._tilt_by_joints(plane, turn), tilt)
        shift = np.where(slides[:, 0], misfit_at_end - tilt * self._lengths, start)
        turn[0] += tilt[pieces.member]
        return _Bent(pieces.plus_line(line, shift, tilt), plane.slope * turn)

    def _tilt_by_joints(self, plane: Plane, turn: Floats) -> Floats:
        """From the rotation of a joint that the member is fixed to, which is all that holds a member that slides."""
        rotations = self._end_movements[:, :, plane.rotation] - self._spring_turns(plane)
        at_start, at_end = plane.slope * rotations.T
        return np.where(self._releases[:, 0, plane.rotation], at_end - self.pieces.at_ends(turn), at_start)

    def _spring_turns(self, plane: Plane) -> Floats:
        """(beams, 2): by how much each joint turns more than the member's end. A load on that end passes the spring."""
        geometry = self._system.geometry
        points = self._system.point_loads
        rows = self._loads.points
        rows = rows[points.at[rows] == geometry.flexible_lengths[points.member[rows]]]
        couples = points.values[rows, plane.rotation] * self._factors[points.case[rows]]
        at_end = plane.slope * self.pieces.at_ends(self._polynomials[plane.moment.name])
        at_end -= sum_by(geometry.beam_number[points.member[rows]], couples, len(self._beams))
        springs = self._system.model.members.end_springs[self._beams, :, plane.spring_column]
        return np.column_stack([self._start_forces[:, plane.rotation], at_end]) / springs
