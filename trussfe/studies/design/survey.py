"""The forces at the stations of every part, in one block of states."""

import numpy as np

from trussfe.elements.actions import PLANES, Action, Plane
from trussfe.model import Bools, Floats, Ints
from trussfe.studies.design.parts import SAME_PLACE, Parts
from trussfe.studies.design.states import States

DIVISIONS = 8  # of a part. The peak of each moment is a station too
NEGLIGIBLE = 1e-6  # of a force's greatest size in a part: a smaller change comes from no load
ENDS = [0, DIVISIONS]  # the stations at a part's near and far end
_TO_CUBIC = np.linalg.inv(np.vander(np.arange(4), increasing=True))  # from its values at 0, 1, 2 and 3


class Survey:
    """`x` is (states, parts, stations), and `forces` has the actions before those. All are in consistent units.

    In memory the parts come last. NumPy is then several times as fast, as it works along the longest axis.
    """

    def __init__(self, parts: Parts, states: States) -> None:
        self.parts = parts
        self.states = states
        even_x, even_forces = self._read(np.linspace(0, 1, DIVISIONS + 1)[None, :, None])
        peak_shares = np.stack([_place_of_peak(even_forces[plane.moment.dof]) for plane in PLANES], axis=1)
        peak_x, peak_forces = self._read(peak_shares)
        x = np.concatenate([np.broadcast_to(even_x, even_forces.shape[1:]), peak_x], axis=1)
        forces = np.concatenate([even_forces, peak_forces], axis=2)
        # A station lies a hair inside its part, where even a pin has some moment.
        for of_action in forces:
            sizes = np.abs(of_action)
            of_action[sizes <= SAME_PLACE * sizes.max(axis=1, keepdims=True)] = 0
        self.x = x.swapaxes(1, 2)
        self.forces = forces.swapaxes(2, 3)

    def of(self, action: Action) -> Floats:
        return self.forces[action.dof]

    def at(self, parts: Ints, stations: Ints) -> tuple[Floats, Floats]:
        """`x` and `forces` at these stations of these parts."""
        places = stations[:, None] * len(self.parts) + parts
        x, forces = (_in_a_row(values).take(places, axis=-1).swapaxes(-1, -2) for values in (self.x, self.forces))
        return x, forces

    def between_stations(self, action: Action, parts: Ints, shares: Floats) -> Floats:
        """(states, ...) at these shares of these parts, by the cubic through the four nearest stations."""
        places = shares.clip(0, 1) * DIVISIONS
        first = (places.astype(int) - 1).clip(0, DIVISIONS - 3)
        weights = np.polynomial.polynomial.polyval(places - first, _TO_CUBIC)
        values = _in_a_row(self.of(action))
        nearest = [values.take((first + step) * len(self.parts) + parts, axis=1) for step in range(len(weights))]
        return np.einsum("ns...,n...->s...", nearest, weights)

    def has_spread_load(self, plane: Plane) -> Bools:
        """(states, parts)."""
        shears = self.of(plane.shear)
        return np.ptp(shears, axis=2) > NEGLIGIBLE * np.abs(shears).max(axis=2)

    def has_straight_diagrams(self) -> Bools:
        """By part: whether every force, in every state, changes linearly along it."""
        is_straight = np.ones(len(self.parts), dtype=bool)
        for even in self.forces[..., : DIVISIONS + 1]:
            bends = np.abs(np.diff(even, 2, axis=2)).max(axis=2)
            is_straight &= (bends <= NEGLIGIBLE * np.abs(even).max(axis=2)).all(axis=0)
        return is_straight

    def has_load_at_near_end(self, plane: Plane) -> Bools:
        """(states, parts): whether the shear differs from that at the far end of the part before."""
        parts = self.parts
        signs = parts.sides[plane.number] * parts.senses
        near, far = np.moveaxis(self.of(plane.shear)[:, :, ENDS], 2, 0) * signs
        before = np.roll(far, 1, axis=1)
        return np.abs(near - before) > 1e-3 * np.maximum(np.abs(near), np.abs(before))

    def _read(self, shares: Floats) -> tuple[Floats, Floats]:
        """The distances and the forces at (states or 1, n, parts or 1) shares of the way along each part."""
        parts = self.parts
        count = shares.shape[1]
        x = parts.inside(np.arange(len(parts)), shares)
        forces = self.states.forces(np.tile(parts.member, count), x.reshape(len(x), -1))
        return x, forces.reshape(len(forces), -1, count, len(parts))


def _in_a_row(values: Floats) -> Floats:
    """With the parts and the stations along one axis, as they lie in memory."""
    return values.swapaxes(-1, -2).reshape(*values.shape[:-2], -1)


def _place_of_peak(values: Floats) -> Floats:
    """Where the size of (states, stations, parts) values is greatest, from 0 to 1: at the top of a parabola."""
    greatest = np.abs(np.nan_to_num(values)).argmax(axis=1)
    middle = greatest.clip(1, DIVISIONS - 1)
    before, at, after = (np.take_along_axis(values, (middle + step)[:, None], axis=1)[:, 0] for step in (-1, 0, 1))
    bend = before - 2 * at + after
    is_a_top = bend * at < 0
    step = np.divide(before - after, 2 * bend, out=np.zeros_like(bend), where=is_a_top)
    return np.where(is_a_top, middle + step.clip(-1, 1), greatest) / DIVISIONS
