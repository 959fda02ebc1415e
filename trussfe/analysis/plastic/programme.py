"""The linear programmes on Bt q = f. They are scaled, so that the solver's tolerances suit a model in any units."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import OptimizeResult, linprog
from scipy.sparse import block_array, csr_array, diags_array, eye_array, vstack

from trussfe.analysis.plastic.lines import GoverningLines, YieldPoints
from trussfe.errors import AccuracyError
from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.joint_rows import Matrix

_TOLERANCES = {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-9}
_MOST_PIVOTS = 3  # for each unknown and each bound: ten times the usual, so the solver is going round in circles
_SOLVED = 0
_INFEASIBLE = 2
_SMALLEST_ACTION = 1e-9  # of the loads: anything less is round-off
_NO_FORCE = 1e-7  # of the least strength
_SURPLUS_COST = 1e-6  # of moving a hinge more than is needed, where to move it at all gains 1
_RESERVE_COST = 1e-4  # of moving one that is only in reserve


class NotCarried(Exception):
    """No forces balance the loads, since some bars and supports act one way only."""


class Inequalities(NamedTuple):
    """`on_forces` q + `on_factor` times the factor <= `limits`."""

    on_forces: Matrix
    on_factor: Floats
    limits: Floats

    def divided(self, sizes: Floats) -> "Inequalities":
        return Inequalities(diags_array(1 / sizes) @ self.on_forces, self.on_factor / sizes, self.limits / sizes)

    def plus(self, others: "Inequalities") -> "Inequalities":
        return Inequalities(
            vstack([self.on_forces, others.on_forces], format="csr"),
            np.append(self.on_factor, others.on_factor),
            np.append(self.limits, others.limits),
        )

    def values(self, state: "PlasticState") -> Floats:
        """The left sides."""
        return self.on_forces @ state.forces + self.on_factor * state.factor


class PlasticState(NamedTuple):
    """Basic forces that balance the loads times the factor."""

    forces: Floats
    factor: float


class Flow(NamedTuple):
    """A mechanism, at any scale."""

    movements: Floats  # by column of the system
    at_stations: Floats  # the rotation or the stretch at each, in the sense of its sign
    slack: Ints  # the bars that move freely
    lifted: Ints  # the nodes that leave their supports


class CollapseProgramme:
    """Of one case. Springs, diaphragms and the axial forces of bending members have no bounds."""

    def __init__(self, lines: GoverningLines) -> None:
        system = lines.system
        geometry = system.geometry
        self.lines = lines
        self._system = system
        self._loads = system.f @ lines.factors
        self._transposed = csr_array(csr_array(system.B.matrix).T)
        self._free = np.flatnonzero(system.free)
        # An action over its arm is a force.
        self._arms = np.where(system.model.members.is_bar, 1.0, geometry.flexible_lengths)[lines.pieces.member]
        stations = lines.first_stations()
        strengths = lines.strengths(stations) / self._arms[stations.piece]
        self._force = float(strengths.min()) if len(strengths) else 1.0
        self._units = diags_array(self._force / system.row_sizes)  # q, from the unknowns

        per_arm = 1 / (self._force * system.lever_arms[self._free])
        self._balance = diags_array(per_arm) @ self._transposed[self._free] @ self._units
        self._balanced_loads = per_arm * self._loads[self._free]
        self._one_sided_bars = np.flatnonzero(system.model.members.only[geometry.bars])  # as rows of B
        supports = system.model.supports
        self._lifting = supports.node[supports.pushes_only & geometry.reached[supports.node]]
        self._signs = self._sign_rules().divided(np.full(len(self._one_sided_bars) + len(self._lifting), self._force))

    def first_guess(self) -> float:
        """A factor that makes the loads as large as the least strength. Infinite if there are none."""
        along_members = np.abs(self.lines.governing.of_loads).max(axis=0) / self._arms / self._force
        size = max(np.abs(self._balanced_loads).max(initial=0), along_members.max(), *np.abs(self._signs.on_factor))
        return float(1 / size) if size else np.inf

    def strongest(self, stations: YieldPoints, guess: float) -> PlasticState | None:
        """The state with the greatest factor that passes no strength at the stations. None if it has no end.

        It finds the least multiple of the strengths that carries the guessed factor, which is never unbounded.
        """
        bounds = self._bounds(stations)
        count = self._units.shape[0]
        answer = _minimum(
            costs=np.append(np.zeros(count), 1),
            free_count=count,
            A_ub=block_array([[bounds.on_forces @ self._units, csr_array(-bounds.limits[:, None])]]),
            b_ub=-guess * bounds.on_factor,
            A_eq=block_array([[self._balance, csr_array((len(self._free), 1))]]),
            b_eq=guess * self._balanced_loads,
        )
        if answer.status == _INFEASIBLE and len(self._signs.limits):
            raise NotCarried
        unknowns = _unknowns(answer)
        multiple = unknowns[-1]
        forces = self._units @ unknowns[:-1]
        actions = bounds.values(PlasticState(forces, guess))[: len(stations.piece)]
        if multiple <= 0 or actions.max(initial=0) < _SMALLEST_ACTION:
            return None
        return PlasticState(forces / multiple, float(guess / multiple))

    def relieved(
        self, factor: float, stations: YieldPoints, wishes: Inequalities, weights: Floats
    ) -> PlasticState | None:
        """Of the states at this factor, one that passes the limits of `wishes` by the least weighted sum of shares.

        The parts that do not collapse can have many states, and nothing should be read from a chance one.
        None if the stations allow no state at this factor.
        """
        bounds = self._bounds(stations)
        wishes = wishes.divided(wishes.limits)
        count = self._units.shape[0]
        wish_count = len(wishes.limits)
        answer = _minimum(
            costs=np.append(np.zeros(count), weights),
            free_count=count,
            A_ub=block_array(
                [[bounds.on_forces @ self._units, None], [wishes.on_forces @ self._units, -eye_array(wish_count)]]
            ),
            b_ub=np.append(bounds.limits, wishes.limits) - factor * np.append(bounds.on_factor, wishes.on_factor),
            A_eq=block_array([[self._balance, csr_array((len(self._free), wish_count))]]),
            b_eq=factor * self._balanced_loads,
        )
        if answer.status != _SOLVED:
            return None
        return PlasticState(self._units @ answer.x[:count], factor)

    def yield_limits(self, stations: YieldPoints) -> Inequalities:
        return Inequalities(*self.lines.governing.terms(stations), self.lines.strengths(stations))

    def imbalance(self, state: PlasticState) -> float:
        """The largest force that is left over at a joint, as a share of the largest that meets at one."""
        unknowns = state.forces / self._units.diagonal()
        left_over = self._balance @ unknowns - state.factor * self._balanced_loads
        return float(np.abs(left_over).max(initial=0) / np.abs(unknowns).max(initial=1))

    def flow(self, state: PlasticState, stations: YieldPoints, in_reserve: Bools) -> Flow:
        """A mechanism that yields only at these stations, and at as many of them as it can.

        It moves those that are `in_reserve` only if it must.
        """
        count = len(stations.piece)
        loose = np.flatnonzero(self._signs.values(state) > -_NO_FORCE)
        bounds = self._bounds(stations)
        deformations = (bounds.on_forces[np.append(np.arange(count), count + loose)] @ self._units).T.tocsc()
        wanted = np.flatnonzero(~in_reserve)
        # The unknowns: the joints' movements, what each bound yields, and a first unit of that for each wanted one.
        free_count = len(self._free)
        surplus_costs = np.append(
            np.where(in_reserve, _RESERVE_COST, _SURPLUS_COST), np.full(len(loose), _SURPLUS_COST)
        )
        is_plastic = np.concatenate([np.zeros(free_count), np.ones(count), np.zeros(len(loose)), np.ones(len(wanted))])
        answer = _minimum(
            costs=np.concatenate([np.zeros(free_count), surplus_costs, -np.ones(len(wanted))]),
            free_count=free_count,
            capped_count=len(wanted),
            A_ub=-is_plastic[None],
            b_ub=[-1],
            A_eq=block_array([[self._balance.T, -deformations, -deformations[:, wanted]]]),
            b_eq=np.zeros(deformations.shape[0]),
        )
        of_joints, yielded, given_way, first_units = np.split(
            _unknowns(answer), np.cumsum([free_count, count, len(loose)])
        )
        yielded[wanted] += first_units
        freed = np.zeros(len(self._signs.limits))
        freed[loose] = given_way
        return self._unscaled_flow(of_joints, yielded / self._arms[stations.piece], freed)

    def _unscaled_flow(self, of_joints: Floats, at_stations: Floats, freed: Floats) -> Flow:
        system = self._system
        slackening, lifts = np.split(freed, [len(self._one_sided_bars)])
        movements = np.zeros(system.B.shape[1])
        movements[self._free] = of_joints / system.lever_arms[self._free]
        movements[self._up_columns()] += lifts
        least = _SMALLEST_ACTION * np.abs(of_joints).max(initial=1)
        slack = system.geometry.bars[self._one_sided_bars[slackening > least]]
        return Flow(movements, at_stations, slack, np.sort(self._lifting[lifts > least]))

    def _bounds(self, stations: YieldPoints) -> Inequalities:
        """Those of the strengths, and then those of the signs."""
        return self.yield_limits(stations).divided(self._force * self._arms[stations.piece]).plus(self._signs)

    def _up_columns(self) -> Ints:
        """Of the supports that can lift."""
        model = self._system.model
        if not len(self._lifting):
            return self._lifting
        return self._lifting * len(model.dofs) + model.dofs.index(model.up)

    def _sign_rules(self) -> Inequalities:
        """A one-sided bar's force has its sign, and a support that can lift does not pull."""
        system = self._system
        each_row = eye_array(system.B.shape[0], format="csr")
        signs = system.model.members.only[system.geometry.bars[self._one_sided_bars]]
        of_bars = diags_array(-signs.astype(float)) @ each_row[self._one_sided_bars]

        columns = self._up_columns()
        is_spring = np.zeros(system.B.shape[0])
        is_spring[system.spring_rows] = 1
        # A reaction is what the members need, beyond the load. The force of a support's spring is no part of that.
        pulls = -self._transposed[columns] @ diags_array(1 - is_spring)
        on_factor = np.append(np.zeros(len(signs)), self._loads[columns])
        return Inequalities(vstack([of_bars, pulls], format="csr"), on_factor, np.zeros(len(on_factor)))


def _minimum(costs: Floats, free_count: int, capped_count: int = 0, **constraints: Matrix) -> OptimizeResult:
    """The first `free_count` unknowns have either sign, and the rest are not negative. The last ones are at most 1."""
    ranges = np.tile([0, np.inf], (len(costs), 1))
    ranges[:free_count, 0] = -np.inf
    ranges[len(costs) - capped_count :, 1] = 1
    options = _TOLERANCES | {"maxiter": _MOST_PIVOTS * (len(costs) + constraints["A_ub"].shape[0])}
    return linprog(costs, bounds=ranges, method="highs-ds", options=options, **constraints)


def _unknowns(answer: OptimizeResult) -> Floats:
    if answer.status != _SOLVED:
        raise untrustworthy("the linear programme could not be solved")
    return np.array(answer.x)


def untrustworthy(reason: str) -> AccuracyError:
    return AccuracyError(
        f"no collapse factor can be trusted, as {reason}; look for a near mechanism, or for members that are far "
        "stronger or shorter than the rest (`Mp: rigid` and `Np: rigid` are exact)"
    )
