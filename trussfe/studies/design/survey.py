"""The forces at the stations of every part, in one block of states."""

import numpy as np

from trussfe.elements.actions import PLANES, Action, Plane
from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.arrays import without_round_off
from trussfe.studies.design.parts import SAME_PLACE, Parts
from trussfe.studies.design.states import States

DIVISIONS = 8  # of a part. The peak of each moment is a station too
NEGLIGIBLE = 1e-6  # of a force's greatest size in a part: a smaller change comes from no load
ENDS = [0, DIVISIONS]  # the stations at a part's near and far end
_TO_CUBIC = np.linalg.inv(np.vander(np.arange(4), increasing=True))  # from its values at 0, 1, 2 and 3


class Survey:
    """`x` is (states, parts, stations), and `forces` has the actions before those. All are in consistent units."""

    def __init__(self, parts: Parts, states: States) -> None:
        self.parts = parts
        self.states = states
        even_shares = np.broadcast_to(np.linspace(0, 1, DIVISIONS + 1), (1, len(parts), DIVISIONS + 1))
        even_x, even_forces = self._read(even_shares)
        peak_shares = np.stack([_place_of_peak(even_forces[plane.moment.dof]) for plane in PLANES], axis=2)
        peak_x, peak_forces = self._read(peak_shares)
        self.x = np.concatenate([np.broadcast_to(even_x, even_forces.shape[1:]), peak_x], axis=2)
        forces = np.concatenate([even_forces, peak_forces], axis=3)
        # A station lies a hair inside its part, where even a pin has some moment.
        self.forces = without_round_off(forces, SAME_PLACE * np.abs(forces).max(axis=3, keepdims=True))

    def of(self, action: Action) -> Floats:
        return self.forces[action.dof]

    def between_stations(self, action: Action, parts: Ints, shares: Floats) -> Floats:
        """(states, ...) at these shares of these parts, by the cubic through the four nearest stations."""
        places = shares.clip(0, 1) * DIVISIONS
        first = (places.astype(int) - 1).clip(0, DIVISIONS - 3)
        weights = (places - first)[..., None] ** np.arange(4) @ _TO_CUBIC
        return (self.of(action)[:, parts[..., None], first[..., None] + np.arange(4)] * weights).sum(axis=-1)

    def has_spread_load(self, plane: Plane) -> Bools:
        """(states, parts)."""
        shears = self.of(plane.shear)
        return np.ptp(shears, axis=2) > NEGLIGIBLE * np.abs(shears).max(axis=2)

    def has_straight_diagrams(self) -> Bools:
        """By part: whether every force, in every state, changes linearly along it."""
        even = self.forces[..., : DIVISIONS + 1]
        bends = np.abs(even[..., : DIVISIONS - 1] - 2 * even[..., 1:DIVISIONS] + even[..., 2:]).max(axis=3)
        return (bends <= NEGLIGIBLE * np.abs(even).max(axis=3)).all(axis=(0, 1))

    def has_load_at_near_end(self, plane: Plane) -> Bools:
        """(states, parts): whether the shear differs from that at the far end of the part before."""
        parts = self.parts
        signs = parts.sides[plane.number] * np.where(parts.is_backwards, -1, 1)
        near, far = np.moveaxis(self.of(plane.shear)[:, :, ENDS], 2, 0) * signs
        before = np.roll(far, 1, axis=1)
        return np.abs(near - before) > 1e-3 * np.maximum(np.abs(near), np.abs(before))

    def _read(self, shares: Floats) -> tuple[Floats, Floats]:
        """The distances and the forces at (states or 1, parts, n) shares of the way along each part."""
        parts = self.parts
        count = shares.shape[2]
        x = parts.inside(np.arange(len(parts))[:, None], shares)
        forces = self.states.forces(parts.member.repeat(count), x.reshape(len(x), -1))
        return x, forces.reshape(len(forces), -1, len(parts), count)


def _place_of_peak(values: Floats) -> Floats:
    """Where the size of evenly spaced values is greatest, from 0 to 1: at the top of a parabola through the nearest."""
    greatest = np.abs(np.nan_to_num(values)).argmax(axis=2)
    middle = greatest.clip(1, DIVISIONS - 1)
    before, at, after = (np.take_along_axis(values, (middle + step)[..., None], axis=2)[..., 0] for step in (-1, 0, 1))
    bend = before - 2 * at + after
    is_a_top = bend * at < 0
    step = np.divide(before - after, 2 * bend, out=np.zeros_like(bend), where=is_a_top)
    return np.where(is_a_top, middle + step.clip(-1, 1), greatest) / DIVISIONS
