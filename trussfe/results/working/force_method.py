"""The force method: redundants, the released structure, its flexibility by virtual work, and compatibility."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations_with_replacement, product
from typing import NamedTuple

import numpy as np

from trussfe.elements.actions import AXIAL_FORCE, MOMENT_Z, XY_PLANE
from trussfe.errors import ModelError
from trussfe.model import Floats
from trussfe.model.arrays import is_unknown
from trussfe.results.working.along_members import Reach
from trussfe.results.working.arithmetic import Value
from trussfe.results.working.elimination import eliminated
from trussfe.results.working.free_bodies import (
    ABOUT_Z,
    IN_PLANE,
    FreeBodies,
    UnknownForce,
    indeterminacy,
    objection_to_free_bodies,
)
from trussfe.results.working.matrices import Objection, Working, objection_to_tapers
from trussfe.results.working.plane_loads import PlaneLoads, from_start, value_at
from trussfe.results.working.statics import along_beams, at_start, equations_of, inverse, verify

MOST_REDUNDANTS = 12  # they have 78 coefficients


class Redundant(NamedTuple):
    quantity: UnknownForce
    typed: str = ""  # for messages; empty if trussfe chose it


class ReleasedState(NamedTuple):
    """Forces that are in equilibrium on the released structure."""

    values: Floats  # of the free bodies' unknowns
    reaches: dict[int, list[Reach]]  # by bending member


class Share(NamedTuple):
    """One term of a sum of virtual work: `size` over a stiffness, or else `size` times a movement that is imposed."""

    source: str  # Mz, N, Vy, bar, spring, strain, curvature or settlement
    size: Value
    stiffness: Value = None
    imposed: Value = None

    @property
    def work(self) -> Value:
        return self.size * self.imposed if self.stiffness is None else self.size / self.stiffness


class MovementAtRelease(NamedTuple):
    shares: list[Share]
    total: Value


class ForceCase(NamedTuple):
    loads: PlaneLoads
    released: ReleasedState
    gaps: list[MovementAtRelease]  # of the released structure under the loads, along each redundant
    settlements: Floats  # of the supports that were taken away
    right: Floats  # the settlements less the gaps
    redundants: Floats
    values: Floats  # of the free bodies' unknowns, in the real structure


def objection_to_force_method(working: Working) -> Objection | None:
    objection = objection_to_tapers(working, "the force method") or objection_to_free_bodies(
        working, "the force method"
    )
    if objection is not None:
        return objection
    degree = indeterminacy(working)
    if not degree:
        return Objection("the structure is statically determinate, so it has no redundant for the force method to find")
    if degree > MOST_REDUNDANTS:
        return Objection(f"the structure has {degree} redundants, and the force method shows at most {MOST_REDUNDANTS}")
    return None


class ForceMethod:
    """What all cases share. To the `wanted` redundants, it adds as many as are still needed."""

    def __init__(self, bodies: FreeBodies, wanted: Sequence[Redundant]) -> None:
        self.bodies = bodies
        self.working = bodies.working
        self.arithmetic = bodies.arithmetic
        self._release(wanted)
        count = len(self.redundants)
        self.units = [self._unloaded(values) for values in self._inverse[:, -count:].T]
        self.coefficients: dict[tuple[int, int], MovementAtRelease] = {}
        self.flexibility = self.arithmetic.zeros(count, count)
        for row, column in combinations_with_replacement(range(count), 2):
            movement = self._summed(self._elastic(self.units[row], self.units[column], None))
            self.coefficients[row, column] = movement
            self.flexibility[row, column] = movement.total
            self.flexibility[column, row] = movement.total
        if len(self.arithmetic.row_reduced(self.flexibility).rows) < count:
            raise _only_rigid_members()

    def worked(self, loads: PlaneLoads) -> ForceCase:
        """Raises unless the answer is the solver's."""
        arithmetic = self.arithmetic
        of_loads = [loads.total(balance) for balance in self._balances]
        of_loads += [self._of_loads_alone(quantity, loads) for quantity in self.redundants]
        values = arithmetic.product(self._inverse, -np.array(of_loads))
        released = ReleasedState(values, along_beams(loads, values))
        gaps = [self._gap(unit, released, loads) for unit in self.units]
        settlements = arithmetic.zeros(len(gaps))
        for place, quantity in enumerate(self.redundants):
            if quantity.kind == "reaction":
                settlements[place] = loads.solved.loading.settlements[quantity.item]
        right = arithmetic.total(settlements, -np.array([gap.total for gap in gaps]))
        elimination = eliminated(arithmetic, self.flexibility, right)
        if elimination is None:
            raise _only_rigid_members()
        redundants = elimination.unknowns
        final = arithmetic.total(values, *(X * unit.values for X, unit in zip(redundants, self.units, strict=True)))
        verify(loads, final, range(len(final)), "the force method")
        return ForceCase(loads, released, gaps, settlements, right, redundants, final)

    def _release(self, wanted: Sequence[Redundant]) -> None:
        """A force can be a redundant if equilibrium and the earlier redundants do not already give it."""
        equations = equations_of(self.bodies, self.bodies.balances())
        candidates = [*(redundant.quantity for redundant in wanted), *sorted(self.bodies.unknowns, key=self._rank)]
        matrix = np.array([*(equation.row for equation in equations), *map(self._row, candidates)])
        kept = self.arithmetic.row_reduced(matrix).rows
        for place, redundant in enumerate(wanted):
            if len(equations) + place not in kept:
                raise ModelError(f"{redundant.typed}: {self._why_not(place)}")
        self._balances = [equations[row].balance for row in kept if row < len(equations)]
        self.redundants = [candidates[row - len(equations)] for row in kept if row >= len(equations)]
        self._inverse = inverse(self.bodies, matrix[kept])

    def _why_not(self, earlier: int) -> str:
        degree = indeterminacy(self.working)
        if earlier >= degree:
            return f"the structure is indeterminate only to degree {degree}; leave this redundant out"
        others = " and the redundants before it" if earlier else ""
        return (
            f"this cannot be a redundant, as the structure would be a mechanism without it{others}; name another, or "
            "leave it out to let trussfe choose"
        )

    def _rank(self, quantity: UnknownForce) -> tuple[int, ...]:
        """As a book chooses: a beam's ties, props before walls, inner supports first, and a lone bar before its pin."""
        if quantity.kind == "bar" and self.bodies.beams:
            return (-1, -quantity.item)
        if quantity.kind != "reaction":
            return (1, -quantity.item)
        working = self.working
        members = working.model.members
        node = working.nodes[quantity.item // len(working.model.dofs)]
        is_joined = (members.ends == node).any(axis=1)
        is_of_lone_bar = is_joined.sum() == 1 and members.is_bar[is_joined].all()
        return (2 if is_of_lone_bar else 0, int(working.system.supported[node].sum()), -int(is_joined.sum()), -node)

    def _row(self, quantity: UnknownForce) -> Floats:
        """What the unknowns add to it."""
        bodies = self.bodies
        if quantity.kind != "section":
            row = self.arithmetic.zeros(len(bodies.unknowns))
            row[bodies.unknowns.index(quantity)] = bodies.units[0, 0]
            return row
        row = bodies.row(bodies.action_at_end(quantity.item, 0, quantity.axis)[0])
        if quantity.axis != ABOUT_Z:
            return row
        return self.arithmetic.total(row, quantity.at * self._row(quantity._replace(axis=1)))

    def _of_loads_alone(self, quantity: UnknownForce, loads: PlaneLoads) -> Value:
        """What the loads add to it."""
        nothing = self.arithmetic.zeros(len(self.bodies.unknowns))
        if quantity.kind != "section":
            return nothing[0]
        reaches = loads.reaches(quantity.item, at_start(self.bodies, quantity.item, nothing, loads))
        reach = next((reach for reach in reaches if quantity.at < reach.end), reaches[-1])
        return value_at(self.bodies, reach.polynomials[IN_PLANE[quantity.axis].name], quantity.at)

    def _unloaded(self, values: Floats) -> ReleasedState:
        reaches = {}
        for beam in self.bodies.beams:
            polynomials = from_start(self.bodies, at_start(self.bodies, beam, values, None))
            by_name = {action.name: polynomial for action, polynomial in zip(IN_PLANE, polynomials, strict=True)}
            length = self.working.length(beam)
            reaches[beam] = [Reach(0 * length, length, by_name)]
        return ReleasedState(values, reaches)

    def _summed(self, shares: Iterable[Share]) -> MovementAtRelease:
        kept = [share for share in shares if share.size != 0 and share.work != 0]
        terms = self.arithmetic.zeros(len(kept))
        terms[:] = [share.work for share in kept]
        return MovementAtRelease(kept, self.arithmetic.sum(terms))

    def _gap(self, unit: ReleasedState, released: ReleasedState, loads: PlaneLoads) -> MovementAtRelease:
        imposed = [*self._of_strains(unit, loads), *self._of_settlements(unit, loads)]
        return self._summed([*self._elastic(unit, released, loads), *imposed])

    def _elastic(self, unit: ReleasedState, real: ReleasedState, loads: PlaneLoads | None) -> Iterator[Share]:
        working = self.working
        for action, beam in product((MOMENT_Z, *IN_PLANE[:ABOUT_Z]), self.bodies.beams):
            rigidity = working.rigidity(action, beam)
            if deforms(rigidity):
                virtual = unit.reaches[beam][0].polynomials[action.name]
                for reach in real.reaches[beam]:
                    yield Share(action.name, self._integral(virtual, reach.polynomials[action.name], reach), rigidity)
        springs = dict(zip(working.sprung.tolist(), working.k[working.springs], strict=True))
        for quantity, virtual, force in zip(self.bodies.unknowns, unit.values, real.values, strict=True):
            if quantity.kind == "bar" and deforms(working.rigidity(AXIAL_FORCE, quantity.item)):
                size = virtual * force * working.length(quantity.item)
                yield Share("bar", size, working.rigidity(AXIAL_FORCE, quantity.item))
            elif quantity.kind == "reaction" and quantity.item in springs:
                yield Share("spring", virtual * force, springs[quantity.item])
        yield from self._of_end_springs(unit, real, loads)

    def _of_end_springs(self, unit: ReleasedState, real: ReleasedState, loads: PlaneLoads | None) -> Iterator[Share]:
        """The moment in a spring is the one on the joint's side of any couple at the member's very end."""
        bodies = self.bodies
        for beam, end in product(bodies.beams, (0, 1)):
            k = self.working.model.members.end_springs[beam, end, XY_PLANE.spring_column]
            if k != np.inf:
                balance, _ = bodies.action_at_end(beam, end, ABOUT_Z)
                row = bodies.row(balance)
                moment = self.arithmetic.sum(np.append(row * real.values, loads.total(balance) if loads else 0))
                yield Share("spring", self.arithmetic.dot(row, unit.values) * moment, k)

    def _of_strains(self, unit: ReleasedState, loads: PlaneLoads) -> Iterator[Share]:
        loading = loads.solved.loading
        for row in range(len(self.bodies.bars)):
            yield Share("strain", unit.values[self.bodies.reactions + row], imposed=loading.v0[row])
        strains = self.working.model.loads.strains
        one = np.ones(1, dtype=int)
        for beam, (reach,) in unit.reaches.items():
            own = strains.member == beam
            weights = loading.weights[strains.case[own]]
            elongation = self.arithmetic.dot(weights, strains.elongation[own])
            curvature = -self.arithmetic.dot(weights, strains.gradient[own, XY_PLANE.number])
            yield Share("strain", reach.polynomials[AXIAL_FORCE.name][0], imposed=elongation)
            yield Share("curvature", self._integral(one, reach.polynomials[MOMENT_Z.name], reach), imposed=curvature)

    def _of_settlements(self, unit: ReleasedState, loads: PlaneLoads) -> Iterator[Share]:
        """Of the supports that the released structure keeps."""
        for quantity, reaction in zip(self.bodies.unknowns, unit.values, strict=True):
            if quantity.kind == "reaction" and quantity not in self.redundants:
                yield Share("settlement", -reaction, imposed=loads.solved.loading.settlements[quantity.item])

    def _integral(self, first: Floats, second: Floats, reach: Reach) -> Value:
        """Of the product of two polynomials."""
        terms = [
            sign * first[one] * second[other] * x ** (one + other + 1) / (one + other + 1)
            for one, other in product(np.flatnonzero(first != 0).tolist(), np.flatnonzero(second != 0).tolist())
            for sign, x in ((1, reach.end), (-1, reach.start))
        ]
        return self.arithmetic.sum(np.array([0 * reach.end, *terms]))


def deforms(rigidity: Value) -> bool:
    """A rigidity may be unknown where the releases leave no such deformation at the joints."""
    return not is_unknown(rigidity) and bool(rigidity != np.inf)


def _only_rigid_members() -> ModelError:
    return ModelError(
        "some forces in this structure act only on members that are rigid against them, so compatibility cannot give "
        "those forces; give the rigid members a finite EA and EI, or leave out --by force to use the stiffness method"
    )
