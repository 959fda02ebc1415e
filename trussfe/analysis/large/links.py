"""Links between two nodes, which are rigid, elastic or free in each of six directions that turn with the first node.

A link joins a member's end to its joint where there is a release, an end spring or an offset. It also joins a node to
the ground, where a support does more than hold it along the global axes.
"""

import numpy as np

from trussfe.analysis.large.parts import Pose, Resistance, RowLaw
from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import norms
from trussfe.numerics.rotations import (
    NO_ROTATION,
    composed,
    cross_matrices,
    crossed,
    in_axes,
    rotation_matrices,
    rotation_vectors,
    swing,
    undone,
)

SMALL_ANGLE = 0.05  # under this, the series keep more digits than the formulas
_FIRST_SLIDE, _FIRST_TURN, _SECOND_SLIDE, _SECOND_TURN = (slice(start, start + 3) for start in range(0, 12, 3))


class Links:
    """A `Part`. Its deformations are the second node's movement and its rotation vector, as seen from the first."""

    def __init__(self, ends: Ints, axes: Floats, arms: Floats, law: RowLaw, dofs: list[int]) -> None:
        """`axes` is (links, 3, 3), `arms` lead from the first node to the second, and `law` has a row for each dof."""
        self.ends = ends
        self.dofs = dofs
        self.law = law
        self._axes = axes
        self._arms = arms
        self._columns = np.append(dofs, np.add(dofs, 6))

    def unloaded(self) -> Floats:
        return np.zeros((len(self.ends), len(self.dofs)))

    def resistance(self, pose: Pose, own_forces: Floats) -> Resistance:
        turns = pose.turns[self.ends] if len(pose.turns) else np.tile(NO_ROTATION, (len(self.ends), 2, 1))
        apart = pose.movements[self.ends[:, 1], :3] - pose.movements[self.ends[:, 0], :3]
        axes = self._axes @ rotation_matrices(turns[:, 0]).mT
        slides = (axes @ (apart - swing(turns[:, 0], self._arms))[:, :, None])[:, :, 0]
        angles = rotation_vectors(in_axes(composed(undone(turns[:, 0]), turns[:, 1]), self._axes))
        reach = self._arms + apart

        per_spin = _angles_per_spin(angles) @ axes
        B = np.zeros((len(axes), 6, 12))
        B[:, :3] = np.concatenate([-axes, axes @ cross_matrices(reach), axes, np.zeros_like(axes)], axis=2)
        B[:, 3:, _FIRST_TURN] = -per_spin
        B[:, 3:, _SECOND_TURN] = per_spin

        forces = np.zeros((len(axes), 6))
        forces[:, self.dofs] = self.law.forces(own_forces)
        on_second = np.einsum("irc,ir->ic", B[:, :, 6:], forces)
        twisting = axes.mT @ _moments_per_angle(angles, forces[:, 3:]) @ per_spin
        geometric = _geometric_stiffness(reach, on_second, twisting)

        columns = self._columns
        deformations = np.hstack([slides, angles])[:, self.dofs]
        return self.law.resistance(
            pose.share, own_forces, deformations, B[:, self.dofs][:, :, columns], geometric[:, columns][:, :, columns]
        )


def _geometric_stiffness(reach: Floats, on_second: Floats, twisting: Floats) -> Floats:
    """(links, 12, 12): the forces turn with the first node, and `twisting` is what bending adds to the moment."""
    force = cross_matrices(on_second[:, :3])
    moment = cross_matrices(on_second[:, 3:])
    tangent = np.zeros((len(reach), 12, 12))
    tangent[:, _SECOND_SLIDE, _FIRST_TURN] = -force
    tangent[:, _SECOND_TURN, _FIRST_TURN] = -moment - twisting
    tangent[:, _SECOND_TURN, _SECOND_TURN] = twisting
    tangent[:, :6] = -tangent[:, 6:]
    tangent[:, _FIRST_TURN, _FIRST_TURN] += cross_matrices(reach) @ force
    tangent[:, _FIRST_TURN, _FIRST_SLIDE] -= force
    tangent[:, _FIRST_TURN, _SECOND_SLIDE] += force
    return (tangent + tangent.mT) / 2


def _angles_per_spin(angles: Floats) -> Floats:
    """(links, 3, 3): how a rotation vector changes under a small further rotation."""
    crossing = cross_matrices(angles)
    return np.eye(3) - crossing / 2 + _coefficients(angles)[0] * (crossing @ crossing)


def _moments_per_angle(angles: Floats, moments: Floats) -> Floats:
    """(links, 3, 3): the derivative of the transpose of `_angles_per_spin`, times `moments`."""
    coefficient, its_slope = _coefficients(angles)
    outer = angles[:, :, None] * moments[:, None]
    along = np.trace(outer, axis1=1, axis2=2)[:, None, None] * np.eye(3)
    twice_crossed = crossed(angles, crossed(angles, moments))
    of_coefficient = its_slope * twice_crossed[:, :, None] * angles[:, None]
    return coefficient * (along + outer - 2 * outer.mT) - cross_matrices(moments) / 2 + of_coefficient


def _coefficients(angles: Floats) -> tuple[Floats, Floats]:
    """(1 - a/2 cot(a/2)) / a^2 for each angle a, and its derivative over a."""
    size = norms(angles)[:, None, None]
    a = size.clip(SMALL_ANGLE)
    coefficient = (1 - a / 2 / np.tan(a / 2)) / a**2
    slope = (a**2 + 4 * np.cos(a) + a * np.sin(a) - 4) / (4 * a**4 * np.sin(a / 2) ** 2)
    is_small = size < SMALL_ANGLE
    series = 1 / 12 + size**2 / 720 + size**4 / 30240
    return np.where(is_small, series, coefficient), np.where(is_small, 1 / 360 + size**2 / 7560, slope)
