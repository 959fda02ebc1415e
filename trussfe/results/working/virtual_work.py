"""The unit load method: one displacement, as the sum of what each member and support adds to it."""

from collections.abc import Iterator
from dataclasses import fields, replace
from itertools import pairwise, product
from typing import NamedTuple, TypeVar

import numpy as np

from trussfe.analysis.statics.linear import solve_system
from trussfe.elements.actions import AXIAL_FORCE, MOMENT_Y, MOMENT_Z, PLANES, SHEAR_Y, SHEAR_Z, TORQUE, Action
from trussfe.errors import AccuracyError
from trussfe.model import DistributedLoads, Floats, Loads, Model, NodeLoads, PointLoads, SelfStrains
from trussfe.model.arrays import is_unknown
from trussfe.model.varying import Varying
from trussfe.results.results import Results
from trussfe.results.working.arithmetic import Value
from trussfe.results.working.loading import WorkedLoading
from trussfe.results.working.matrices import Working
from trussfe.results.working.response import FloatOrExactResults, WorkedResponse
from trussfe.system.assembly import System

_IN_ORDER_SHOWN = (MOMENT_Z, MOMENT_Y, TORQUE, AXIAL_FORCE, SHEAR_Y, SHEAR_Z)
_Table = TypeVar("_Table", NodeLoads, DistributedLoads, PointLoads, SelfStrains)


class WantedMovement(NamedTuple):
    """A node's movement in global axes, or, with `at`, a bending member's deflection in its own."""

    item: int
    dof: int
    at: Value = None


class Product(NamedTuple):
    """A real deformation, and the force from the unit load that does work on it."""

    item: int  # a member, or for a support the working's column
    part: str  # an action, or the joint at which an end spring is
    real: Value  # a force if there is a stiffness, and otherwise a deformation
    virtual: Value
    stiffness: Value
    share: Value


class Integral(NamedTuple):
    """An action over a stretch of a member. The polynomials are in x from the stretch's start, lowest power first."""

    item: int
    part: str
    start: Value
    end: Value
    real: Floats
    virtual: Floats
    rigidity: Value
    integral: Value
    share: Value


class _Stretch(NamedTuple):
    """Of a member, between loads: the polynomials of each action, as in `Integral`."""

    start: Value
    end: Value
    real: dict[Action, Floats]
    virtual: dict[Action, Floats]


def unit_response(working: Working, target: WantedMovement) -> WorkedResponse:
    """The same structure under a unit load alone, where and how the movement is wanted."""
    results = _solved_exactly(working, target) if working.is_exact else _solved_in_floats(working, target)
    return WorkedResponse(WorkedLoading(Working(results.system), 0), results)


def _solved_in_floats(working: Working, target: WantedMovement) -> FloatOrExactResults:
    with np.errstate(all="ignore"):  # overflow is looked for, and reported in words
        return Results(solve_system(System(_under_unit_load(working.model, target)), "eliminate"))


def _solved_exactly(working: Working, target: WantedMovement) -> FloatOrExactResults:
    from trussfe.analysis.exact.system import ExactSystem
    from trussfe.results.exact.response import verified_response

    target_in_floats = target if target.at is None else target._replace(at=target.at.sample)
    floats = System(_under_unit_load(working.exact.floats.model, target_in_floats))
    return verified_response(ExactSystem(_under_unit_load(working.model, target), floats, working.exact.field))


def _under_unit_load(model: Model, target: WantedMovement) -> Model:
    loads = model.loads
    case = np.zeros(1, dtype=int)
    item = np.array([target.item])
    unit = np.eye(6, dtype=model.nodes.coordinates.dtype)[[target.dof]]
    forces = _emptied(loads.forces)
    points = _emptied(loads.points)
    if target.at is None:
        forces = NodeLoads(case, item, unit, ["the unit load"])
    else:
        points = PointLoads(case, item, np.array([target.at]), unit, local=np.array([True]))
    alone = Loads(
        cases=["unit load"],
        forces=forces,
        points=points,
        settlements=_emptied(loads.settlements),
        distributed=_emptied(loads.distributed),
        strains=_emptied(loads.strains),
        self_weight=np.zeros(1),
        mass_factors=np.zeros(1),
        combinations=[],
        factors=np.zeros((0, 1)),
    )
    return replace(model, loads=alone, varying=Varying())


def _emptied(table: _Table) -> _Table:
    """With no rows, but with the same kind of number."""
    columns = [column.name for column in fields(table) if column.name != "places"]
    return replace(table, **{name: getattr(table, name)[:0] for name in columns})


class VirtualWork:
    """The terms of one case. Raises unless their total is the solver's own value."""

    def __init__(self, real: WorkedResponse, unit: WorkedResponse, target: WantedMovement) -> None:
        self.real = real
        self.unit = unit
        self.working = real.working
        geometry = self.working.system.geometry
        self._bar_members = geometry.bars.tolist()  # the rows of B begin with theirs
        self._stretches = {beam: list(self._stretches_of(beam)) for beam in geometry.beams.tolist()}

        self.bars = list(self._bars())
        self.integrals = list(self._integrals())
        self.strains = [*self._strains_of_bars(), *self._strains_of_beams()]
        self.end_springs = list(self._end_springs())
        self.springs = list(self._springs())
        self.connectors = list(self._connectors())
        self.settlements = list(self._settlements())

        terms: list[Product | Integral] = [*self.bars, *self.integrals, *self.strains, *self.end_springs]
        self.of_members: Floats = np.array(
            [self._summed([term for term in terms if term.item == member]) for member in self.working.members]
        )
        self.total: Value = self._verified([*terms, *self.springs, *self.connectors, *self.settlements], target)

    def _verified(self, terms: list[Product | Integral], target: WantedMovement) -> Value:
        arithmetic = self.working.arithmetic
        case = self.real.loading.case
        real = self.real.results.solution
        unit = self.unit.results.solution
        total = self._summed(terms)
        expected = self.real.movement(target.item, target.dof, target.at)
        size = len(terms) * arithmetic.largest(np.array([term.share for term in terms]))
        size += float(real.movement_scale[case] * unit.force_scale[0])  # forces that were taken for round-off
        relative_error = 1e-10 + 10 * float(real.error[case] + unit.error[0])
        if not arithmetic.agree(total, expected, size * relative_error):
            raise AccuracyError(
                "virtual work and the stiffness method do not agree on this displacement, so the working is not "
                "shown; look for members that are far stiffer or shorter than the rest"
            )
        return expected if expected == 0 else total

    def _summed(self, terms: list[Product | Integral]) -> Value:
        return self.working.arithmetic.sum(np.array([term.share for term in terms]))

    def _bars(self) -> Iterator[Product]:
        working = self.working
        for row, bar in enumerate(self._bar_members):
            N = self.real.q[row]
            n = self.unit.q[row]
            share = 0 * N if working.rigid[row] else N * n / working.k[row]
            yield Product(bar, AXIAL_FORCE.name, N, n, working.rigidity(AXIAL_FORCE, bar), share)

    def _stretches_of(self, beam: int) -> Iterator[_Stretch]:
        cuts = sorted({*self.real.cuts(beam), *self.unit.cuts(beam), self.working.length(beam)})
        actions = [action for action in _IN_ORDER_SHOWN if action.dof in self.working.model.dofs]
        for start, end in pairwise(cuts):
            if self.working.is_exact:
                self.working.exact.field.assume_sign(end - start)
            real = {action: self.real.polynomial(action.name, beam, start, end) for action in actions}
            virtual = {action: self.unit.polynomial(action.name, beam, start, end) for action in actions}
            yield _Stretch(start, end, real, virtual)

    def _integral(self, first: Floats, second: Floats, stretch: _Stretch) -> Value:
        """Of the product of two polynomials."""
        powers = np.add.outer(np.arange(len(first)), np.arange(len(second))).ravel() + 1
        length = stretch.end - stretch.start
        return self.working.arithmetic.dot(np.outer(first, second).ravel(), length**powers / powers)

    def _integrals(self) -> Iterator[Integral]:
        for beam, stretches in self._stretches.items():
            for stretch in stretches:
                yield from self._integrals_over(beam, stretch)

    def _integrals_over(self, beam: int, stretch: _Stretch) -> Iterator[Integral]:
        for action, real in stretch.real.items():
            virtual = stretch.virtual[action]
            rigidity = self.working.rigidity(action, beam)
            # A rigidity may be unknown where the releases leave no such deformation at the joints.
            if rigidity == np.inf or is_unknown(rigidity):
                continue
            if action == MOMENT_Z or (virtual != 0).any():
                integral = self._integral(real, virtual, stretch)
                share = integral / rigidity
                yield Integral(beam, action.name, stretch.start, stretch.end, real, virtual, rigidity, integral, share)

    def _strains_of_bars(self) -> Iterator[Product]:
        """The free elongation times n."""
        for row, bar in enumerate(self._bar_members):
            elongation = self.real.loading.v0[row]
            if elongation != 0:
                n = self.unit.q[row]
                yield Product(bar, "bar", elongation, n, None, elongation * n)

    def _strains_of_beams(self) -> Iterator[Product]:
        """The free strain or curvature times the area under n or m."""
        working = self.working
        strains = working.model.loads.strains
        lengths = working.system.geometry.flexible_lengths[strains.member]
        per_length = np.column_stack([strains.elongation / lengths, -strains.gradient])
        actions = [AXIAL_FORCE, *(plane.moment for plane in PLANES)]
        one = np.ones(1, dtype=int)
        for beam, stretches in self._stretches.items():
            own = strains.member == beam
            free = working.arithmetic.product(self.real.loading.weights[strains.case[own]], per_length[own])
            for action, strain in zip(actions, free, strict=True):
                if strain != 0 and action.dof in working.model.dofs:
                    areas = [self._integral(one, stretch.virtual[action], stretch) for stretch in stretches]
                    area = working.arithmetic.sum(np.array(areas))
                    yield Product(beam, action.name, strain, area, None, strain * area)

    def _end_springs(self) -> Iterator[Product]:
        model = self.working.model
        planes = [plane for plane in PLANES if plane.rotation in model.dofs]
        for beam in self._stretches:
            real = self.real.end_forces(beam).total.reshape(2, -1)
            virtual = self.unit.end_forces(beam).total.reshape(2, -1)
            for plane, end in product(planes, (0, 1)):
                k = model.members.end_springs[beam, end, plane.spring_column]
                if k != np.inf:
                    M = real[end, model.dofs.index(plane.rotation)]
                    m = virtual[end, model.dofs.index(plane.rotation)]
                    yield Product(beam, model.nodes.ids[model.members.ends[beam, end]], M, m, k, M * m / k)

    def _springs(self) -> Iterator[Product]:
        for row, column in zip(np.flatnonzero(self.working.springs), self.working.sprung.tolist(), strict=True):
            R = self.real.reactions[column]
            r = self.unit.reactions[column]
            k = self.working.k[row]
            yield Product(column, "", R, r, k, R * r / k)

    def _connectors(self) -> Iterator[Product]:
        """Of the springs between nodes. The item is the row of B."""
        for row in np.flatnonzero(self.working.connectors & ~self.working.rigid).tolist():
            F = self.real.q[row]
            f = self.unit.q[row]
            k = self.working.k[row]
            yield Product(row, "", F, f, k, F * f / k)

    def _settlements(self) -> Iterator[Product]:
        settlements = self.real.loading.settlements
        for column in np.flatnonzero(settlements != 0).tolist():
            r = self.unit.reactions[column]
            yield Product(column, "", settlements[column], r, None, -r * settlements[column])
