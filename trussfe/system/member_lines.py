"""Internal actions and deflected lines of the bending members under mixes of load cases, as exact polynomials."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from trussfe.elements.actions import AXIAL_FORCE, PLANES, TORQUE, XY_PLANE, XZ_PLANE, Action, Plane
from trussfe.elements.element import Spread, Stretches
from trussfe.elements.geometry import to_local
from trussfe.model import Bools, Floats, Ints
from trussfe.model.units import BEARINGS
from trussfe.numerics.arrays import sum_by
from trussfe.numerics.piecewise import Pieces, added, side_by_side
from trussfe.system.acting_loads import Acting, ActingLoads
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

    @classmethod
    def joined(cls, parts: "Sequence[PDelta]") -> "PDelta":
        """Of several cases, one after another."""
        shears = [side_by_side([part.shears[plane.number] for part in parts]) for plane in PLANES]
        return cls(Pieces.joined([part.pieces for part in parts]), np.stack(shears))


class _Bent(NamedTuple):
    deflection: Floats
    rotation: Floats  # of the section


def load_positions(system: System, acting: Floats) -> tuple[Ints, Floats]:
    """The bending members and the distances at which a load begins, ends or stands, in the cases that are `acting`.

    The element's own cuts are among them.
    """
    return ActingLoads(system, acting[None]).positions()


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

        With a first axis more, they hold several mixes, and the members repeat for each in turn. A bed allows only one.
        The members are cut into the pieces of `p_delta`, or into `pieces`, or else at their loads.
        A bed cuts them further.
        """
        self._system = system
        self._factors = np.atleast_2d(factors)
        self._beam_numbers = np.tile(np.arange(len(system.geometry.beams)), len(self._factors))
        self._beams = system.geometry.beams[self._beam_numbers]
        self._lengths = system.geometry.flexible_lengths[self._beams]
        self._loads = ActingLoads(system, self._factors)
        self._start_forces = start_forces.reshape(-1, 6)
        if p_delta:
            pieces = p_delta.pieces
        self.pieces = pieces or Pieces(self._lengths, *self._loads.positions())
        self._end_movements = self._local_end_movements(np.atleast_2d(movements))
        added_shears = p_delta.shears if p_delta else None
        self._on_beds: dict[int, BedLine] = {}  # by direction
        if system.beds:
            self.pieces, self._on_beds, added_shears = system.beds.lines(
                self.pieces, self._factors[0], self._end_movements, added_shears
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
                shear = added(shear, -plane.slope * turning[plane.normal])
            actions[plane.moment.name] = integral(shear, -plane.slope * jumps[plane.rotation])
        return actions | {BEARINGS[direction]: line.push for direction, line in self._on_beds.items()}

    def _point_loads(self) -> Floats:
        """(6, pieces): those at the start of each piece."""
        geometry = self._system.geometry
        points = self._system.point_loads
        rows = self._loads.points.rows
        acting = self._loads.points.where(points.at[rows] < geometry.flexible_lengths[points.member[rows]])
        loaded_pieces = self.pieces.at(self._loads.beams(acting, points.member), points.at[acting.rows])
        values = points.values[acting.rows] * acting.factor[:, None]
        return sum_by(loaded_pieces, values, len(self.pieces.member)).T.copy()

    def _intensities(self, ramps: Ramps) -> Floats:
        """(3, 2, pieces): the loads per length, as polynomials."""
        return sum_of_ramps(self.pieces, ramps)

    def _moment_intensities(self) -> Floats:
        """(3, terms, pieces): the moments per length about the local axes."""
        moments = self._system.spread_moments
        if moments is None or self._loads.moments is None:
            return np.zeros((3, 1, len(self.pieces.member)))
        return self._intensities(self._ramps(moments, self._loads.moments))

    def _ramps(self, spread: Spread, acting: Acting) -> Ramps:
        intensity = spread.intensity[acting.rows] * acting.factor[:, None, None]
        return Ramps.between(self._loads.beams(acting, spread.member), spread.span[acting.rows], intensity)

    # The displacements follow from the element's strains, fitted to the joints.

    def _local_end_movements(self, movements: Floats) -> Floats:
        """(beams, 2, 6), from the (mixes, columns) movements."""
        geometry = self._system.geometry
        ends = geometry.end_movements(self._system.by_node(movements.T), geometry.beams)
        return to_local(geometry.beam_axes, ends.reshape(len(movements), -1, 12)).reshape(-1, 2, 6)

    def _global_translation(self, axis: int) -> Floats:
        along_x, along_y, along_z = self._system.geometry.beam_axes[self._beam_numbers[self.pieces.member], :, axis].T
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
        geometry = self._system.geometry
        acting = self._loads.strains
        members = self._system.model.loads.strains.member[acting.rows] + geometry.member_count * acting.mix
        sums = sum_by(members, values[acting.rows] * acting.factor, geometry.member_count * len(self._factors))
        return sums.reshape(len(self._factors), -1)[:, geometry.beams].ravel()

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
        is_along_axis = np.abs(system.geometry.beam_axes[self._beam_numbers, 0]) > 1e-9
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
        rows = self._loads.points.rows
        acting = self._loads.points.where(points.at[rows] == geometry.flexible_lengths[points.member[rows]])
        couples = points.values[acting.rows, plane.rotation] * acting.factor
        at_end = plane.slope * self.pieces.at_ends(self._polynomials[plane.moment.name])
        at_end -= sum_by(self._loads.beams(acting, points.member), couples, len(self._beams))
        springs = self._system.model.members.end_springs[self._beams, :, plane.spring_column]
        return np.column_stack([self._start_forces[:, plane.rotation], at_end]) / springs
