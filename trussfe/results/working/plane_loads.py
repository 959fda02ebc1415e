"""The loads of one case as single forces on free bodies, and the actions that they cause along a member."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from trussfe.model import Floats
from trussfe.results.working.along_members import Reach
from trussfe.results.working.arithmetic import Value
from trussfe.results.working.free_bodies import ABOUT_Z, IN_PLANE, PLANE_DOFS, Balance, FreeBodies, Push
from trussfe.results.working.response import WorkedResponse

TERMS = 4  # of a polynomial: the moment under a load that changes linearly is a cubic


class Resultant(NamedTuple):
    """Of a rectangle or a triangle of spread load, along one global axis."""

    member: int
    axis: int
    intensity: Value  # the greatest
    length: Value
    is_triangle: bool
    force: Value
    at: Value  # from the member's start


class PlaneLoads:
    """Each load has a size, and acts along a global axis or about z. Only the solver's loads and cuts are used."""

    def __init__(self, bodies: FreeBodies, solved: WorkedResponse) -> None:
        self.bodies = bodies
        self.solved = solved
        self.pushes: list[Push] = []
        self._sizes: list[Value] = []
        self._spread = solved.loading.spread_loads()
        self._points = solved.loading.point_loads()
        self.resultants = list(self._resultants())
        self._add_on_joints()
        self._add_on_members()
        self.sizes = bodies.arithmetic.zeros(len(self._sizes))
        self.sizes[:] = self._sizes

    def row(self, balance: Balance) -> Floats:
        """Over the loads."""
        return self.bodies.coefficients(balance, self.pushes, len(self.sizes))

    def total(self, balance: Balance) -> Value:
        return self.bodies.arithmetic.dot(self.row(balance), self.sizes)

    def reaches(self, beam: int, at_start: Floats) -> list[Reach]:
        """N, V and M along a member, from their values at its start."""
        working = self.bodies.working
        found = []
        for start, end in pairwise(sorted({*self.solved.cuts(beam), working.length(beam)})):
            if working.is_exact:
                working.exact.field.assume_sign(end - start)
            terms = [from_start(self.bodies, at_start), *self._passed(beam, (start + end) / 2)]
            polynomials = zip(IN_PLANE, working.arithmetic.total(*terms), strict=True)
            found.append(Reach(start, end, {action.name: polynomial for action, polynomial in polynomials}))
        return found

    def _add(self, part: int, point: Floats, force: Floats) -> None:
        for size, direction in zip(force, self.bodies.units, strict=True):
            if size != 0:
                self.pushes.append(Push(len(self._sizes), part, point, direction))
                self._sizes.append(size)

    def _add_on_joints(self) -> None:
        bodies = self.bodies
        working = bodies.working
        loading = self.solved.loading
        on_joints = self.solved.in_global_axes(loading.joint_loads)
        for bar, shares in loading.shares.items():
            joints = np.ix_(working.nodes.searchsorted(working.model.members.ends[bar]), range(len(shares) // 2))
            on_joints[joints] = bodies.arithmetic.total(on_joints[joints], shares.reshape(2, -1))
        for node, values in zip(working.nodes.tolist(), on_joints, strict=True):
            self._add(node, bodies.points[node], bodies.in_plane(values))

    def _add_on_members(self) -> None:
        bodies = self.bodies
        for resultant in self.resultants:
            self._add_along(resultant.member, resultant.at, resultant.force * bodies.units[resultant.axis])
        points = self._points
        for member, at, values in zip(points.member.tolist(), points.at, points.values, strict=True):
            self._add_along(member, at, bodies.arithmetic.product(values[PLANE_DOFS], bodies.axes(member)))

    def _add_along(self, member: int, at: Value, force: Floats) -> None:
        bodies = self.bodies
        start = bodies.points[bodies.working.model.members.ends[member, 0]]
        point = bodies.arithmetic.total(start, at * bodies.axes(member)[0, :2])
        self._add(bodies.member_part(member), point, force)

    def _resultants(self) -> Iterator[Resultant]:
        arithmetic = self.bodies.arithmetic
        loads = self._spread
        for member, (start, end), intensity in zip(loads.member.tolist(), loads.span, loads.intensity, strict=True):
            length = end - start
            in_global_axes = arithmetic.product(intensity[:, :2], self.bodies.axes(member)[:2, :2])
            for axis, (first, last) in enumerate(in_global_axes.T):
                is_falling = abs(first) > abs(last)
                even = last if is_falling else first
                extra = arithmetic.sum(np.array([first if is_falling else last, -even]))
                if even != 0:
                    yield Resultant(member, axis, even, length, False, even * length, start + length / 2)
                if extra != 0:
                    at = start + (1 if is_falling else 2) * length / 3
                    yield Resultant(member, axis, extra, length, True, extra * length / 2, at)

    def _passed(self, beam: int, x: Value) -> Iterator[Floats]:
        """What each load between the start and x adds to the polynomials."""
        points = self._points
        for row in np.flatnonzero(points.member == beam):
            if points.at[row] < x:
                along, across, couple = points.values[row, PLANE_DOFS]
                yield from_start(self.bodies, np.array([-along, across, -couple - across * points.at[row]]))
        spread = self._spread
        for row in np.flatnonzero(spread.member == beam):
            start, end = spread.span[row]
            first, last = spread.intensity[row, :, :2]
            slope = self.bodies.arithmetic.total(last, -first) / (end - start)
            if start < x:
                yield self._from_on(start, first, slope)
            if end < x:
                yield -self._from_on(end, last, slope)

    def _from_on(self, start: Value, intensity: Floats, slope: Floats) -> Floats:
        """The polynomials of a spread load that begins at `start`, and does not end."""
        arithmetic = self.bodies.arithmetic
        load = arithmetic.zeros(2, TERMS)
        load[:, 0] = arithmetic.total(intensity, -start * slope)
        load[:, 1] = slope
        shear = self._integrated(load[1], start)
        return np.array([-self._integrated(load[0], start), shear, self._integrated(shear, start)])

    def _integrated(self, polynomial: Floats, start: Value) -> Floats:
        integral = self.bodies.arithmetic.zeros(TERMS)
        integral[1:] = polynomial[:-1] / np.arange(1, TERMS)
        integral[0] = -value_at(self.bodies, integral, start)
        return integral


def from_start(bodies: FreeBodies, at_start: Floats) -> Floats:
    """(actions, terms): N, V and M along a member that has no load."""
    polynomials = bodies.arithmetic.zeros(len(IN_PLANE), TERMS)
    polynomials[:, 0] = at_start
    polynomials[ABOUT_Z, 1] = at_start[1]
    return polynomials


def value_at(bodies: FreeBodies, polynomial: Floats, x: Value) -> Value:
    return bodies.arithmetic.dot(polynomial, np.array([x**power for power in range(len(polynomial))]))
