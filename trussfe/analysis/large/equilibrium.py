"""The equilibrium of one case in its deformed shape: the residual, the tangent, and the moves that they give."""

from typing import NamedTuple

import numpy as np

from trussfe.analysis.large.division import OVER_SOFT, Division
from trussfe.analysis.large.parts import GAP, PER_SHARE, Pose, Resistance
from trussfe.analysis.large.tangent import TangentFactor, TangentPattern, weakened, with_fixed_moments
from trussfe.analysis.nonlinear.driver import settle
from trussfe.analysis.nonlinear.failures import Stalled
from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.arrays import norms
from trussfe.numerics.rotations import NO_ROTATION, composed, quaternions_of

TOLERANCE = 1e-10
MOST_STEPS = 16
MORE_FOR_SLACK = 24
MOST_TURN = 1.0  # of one correction: more means that the iteration is lost
MOST_TURN_WHILE_SLACK = 0.1
CUT_TURN = 0.01  # what such a move is cut down to
MOST_CUT_MOVES = 5
NEARLY_SETTLED = 1e-8  # from here, one more step with the old factor of a large tangent is enough
LEAST_GAIN = 20  # of a step with an old factor, if that is to be kept


class Displaced(NamedTuple):
    """Where an iteration stands."""

    pose: Pose
    own_forces: list[Floats]  # by part


class Imbalance(NamedTuple):
    """A state, with what its parts do. The sizes count a moment as a force, and a rotation as a length."""

    state: Displaced
    resistances: list[Resistance]  # by part
    unbalanced: Floats  # by column: the loads, less what the parts take. Where it is held, minus the reaction
    force_size: float
    movement_size: float
    of_forces: float  # the relative size of `unbalanced`
    of_gaps: float

    @property
    def slack(self) -> Bools:
        """Of all the rows that can be."""
        by_part = [found.slack.ravel() for found in self.resistances if found.slack is not None]
        return np.concatenate([np.zeros(0, dtype=bool), *by_part])

    @property
    def buckled(self) -> Ints:
        """The members that are past their own critical load."""
        by_part = [found.buckled for found in self.resistances if found.buckled is not None]
        return np.concatenate([np.zeros(0, dtype=int), *by_part])


class Move(NamedTuple):
    """A change of state, as the tangent gives it."""

    movements: Floats  # by column
    share: float
    closing: float = 0.0  # the share of the gaps that it closes


class Equilibrium:
    """Columns are node by node, each with the model's `dofs`, in global axes."""

    def __init__(self, division: Division) -> None:
        system = division.system
        dofs = system.model.dofs
        self.division = division
        self.parts = division.parts
        self.dofs = dofs
        self.free: Bools = ~division.held[:, dofs].ravel()
        self.lever_arms: Floats = np.tile(system.lever_arms[: len(dofs)], len(division.points))
        self.columns = [
            (part.ends[:, :, None] * len(dofs) + np.searchsorted(dofs, part.dofs)).reshape(len(part.ends), -1)
            for part in self.parts
        ]
        self.pattern = TangentPattern(self.columns, self.free)
        self._loads = division.loads[:, dofs].ravel()
        self._settlements = division.settlements[:, dofs].ravel()
        self.stiffness = division.penalties.sliding / OVER_SOFT**0.5  # gives a size to movements that should be zero

    def unloaded(self) -> Displaced:
        """As it was typed."""
        count = len(self.division.points)
        turns = np.tile(NO_ROTATION, (count if self.dofs[-1] >= 3 else 0, 1))
        return Displaced(Pose(0.0, np.zeros((count, 6)), turns), [part.unloaded() for part in self.parts])

    def imbalance(self, state: Displaced) -> Imbalance:
        pose = state.pose
        resistances = [part.resistance(pose, own) for part, own in zip(self.parts, state.own_forces, strict=True)]
        end_forces = [found.end_forces for found in resistances]
        unbalanced = pose.share * self._loads - self.gathered(end_forces)

        moved = float(np.abs(self.movements(pose) * self.lever_arms).max())
        force_size = max(self.force_size(end_forces), abs(pose.share) * np.abs(self._loads / self.lever_arms).max())
        movement_size = max(moved, force_size / self.stiffness, 1e-300)
        # A structure that is only heated or moved may have no forces but round-off.
        force_size = max(force_size, 1e-6 * moved * self.division.penalties.sliding / OVER_SOFT, 1e-300)
        of_forces = np.abs(unbalanced / self.lever_arms).max(initial=0, where=self.free) / force_size
        of_gaps = max(found.gap for found in resistances) / movement_size
        if not np.isfinite(of_forces + of_gaps):
            raise Stalled
        return Imbalance(state, resistances, unbalanced, force_size, movement_size, of_forces, of_gaps)

    def factor(self, here: Imbalance) -> TangentFactor:
        """Raises `Stalled` if the tangent is singular."""
        effects = [found.effects for found in here.resistances]
        moments = here.state.pose.share * self.division.loads[:, 3:]
        if len(self.dofs) < 6 or not moments.any():
            return self.pattern.factor(effects)
        try:
            symmetric = self.pattern.factor(effects)
        except Stalled:  # the whole need not be singular too: it is not in a rod that is rolled into a half circle
            symmetric = self.pattern.factor([weakened(of_part) for of_part in effects])
        return with_fixed_moments(symmetric, moments, self.free)

    def moves(self, here: Imbalance, factor: TangentFactor) -> tuple[Move, Move]:
        """The one that restores equilibrium under the same loads, and the one for a unit more of their share."""
        settling = Move(self._settlements, share=1.0)
        restoring = here.unbalanced - self.gathered([found.effects[:, :, GAP] for found in here.resistances])
        if self._settlements.any():
            loading = self._loads - self.gathered(self.effects_of(here, settling))
        else:
            loading = self._loads - self.gathered([found.effects[:, :, PER_SHARE] for found in here.resistances])
        movements = factor.solve(np.column_stack([restoring, loading]))
        return Move(movements[:, 0], share=0.0, closing=1.0), Move(movements[:, 1] + self._settlements, share=1.0)

    def effects_of(self, here: Imbalance, move: Move) -> list[Floats]:
        """By part: the change of its end forces."""
        causes = self._causes(move)
        return [np.einsum("icd,id->ic", found.effects, by) for found, by in zip(here.resistances, causes, strict=True)]

    def moved(self, here: Imbalance, move: Move) -> Displaced:
        pose = here.state.pose
        steps = np.zeros(pose.movements.shape)
        steps[:, self.dofs] = move.movements.reshape(len(steps), -1)
        turns = composed(quaternions_of(steps[:, 3:]), pose.turns) if len(pose.turns) else pose.turns
        own_forces = [
            found.own_forces + np.einsum("ifd,id->if", found.changes, by)
            for found, by in zip(here.resistances, self._causes(move), strict=True)
        ]
        return Displaced(Pose(pose.share + move.share, pose.movements + steps, turns), own_forces)

    def balanced(self, start: Displaced, across: Move | None = None) -> Imbalance:
        """The equilibrium under the same share of the loads; or, if given, in the plane that is square to `across`.

        It may be unstable. Raises `Stalled`.
        """
        can_go_slack = self.division.system.model.members.only.any() or self.division.ground_links is not None
        most_steps = MOST_STEPS + MORE_FOR_SLACK if can_go_slack else MOST_STEPS
        return settle(_Correction(self, across), start, 1, TOLERANCE, most_steps).residual

    def movements(self, pose: Pose) -> Floats:
        """By column."""
        return pose.movements[:, self.dofs].ravel()

    def gathered(self, end_forces: list[Floats]) -> Floats:
        """By column: the sum of an (items, columns) array for each part."""
        total = np.zeros(len(self.free))
        for columns, values in zip(self.columns, end_forces, strict=True):
            total += np.bincount(columns.ravel(), values.ravel(), len(total))
        return total

    def force_size(self, end_forces: list[Floats]) -> float:
        sizes = []
        for columns, values in zip(self.columns, end_forces, strict=True):
            sizes.append(np.abs(values / self.lever_arms[columns[0]]).max())
        return float(max(sizes))

    def greatest_turn(self, movements: Floats) -> float:
        """Of any node or chord, under these small movements."""
        by_node = movements.reshape(-1, len(self.dofs))
        count = self.division.system.translations
        turns = [np.abs(by_node[:, count:]).max(initial=0)]
        for part in self.parts:
            start, end = part.ends.T
            lengths = norms(self.division.points[end] - self.division.points[start])
            apart = norms(by_node[end, :count] - by_node[start, :count])
            turns.append((apart[lengths > 0] / lengths[lengths > 0]).max(initial=0))
        return float(max(turns))

    def _causes(self, move: Move) -> list[Floats]:
        """By part: what its `effects` are to be multiplied by."""
        return [
            np.hstack([move.movements[columns], np.broadcast_to([move.closing, move.share], (len(columns), 2))])
            for columns in self.columns
        ]


class _Correction:
    """A `Problem`: Newton's method, with the share of the loads as one more unknown if there is a plane to stay in."""

    def __init__(self, equilibrium: Equilibrium, across: Move | None) -> None:
        self._equilibrium = equilibrium
        self._across = across
        self._factor: TangentFactor | None = None
        self._last_size = np.inf
        self._cut_moves = 0
        self._slack_sets: set[bytes] = set()

    def residual(self, state: Displaced) -> tuple[Imbalance, Floats]:
        here = self._equilibrium.imbalance(state)
        return here, np.array([max(here.of_forces, here.of_gaps)])

    def corrected(self, state: Displaced, residual: Imbalance, step: int, done: Bools) -> tuple[Displaced, Floats]:
        equilibrium = self._equilibrium
        factor = self._factor_for(residual)
        move, loading = equilibrium.moves(residual, factor)
        across = self._across
        self._slack_sets.add(residual.slack.tobytes())
        if len(self._slack_sets) > 1 and factor.negative_pivots and move.movements @ residual.unbalanced < 0:
            # With those rows slack it topples, and the tangent leads uphill: away from the row that will catch it.
            move = move._replace(movements=-move.movements)
        elif across is not None:
            share = -(across.movements @ move.movements) / (across.movements @ loading.movements + across.share)
            move = Move(move.movements + share * loading.movements, float(share), closing=1.0)
        if residual.slack.any() and self._cut_moves < MOST_CUT_MOVES:
            move = self._within_play(move)
        size = np.abs(move.movements * equilibrium.lever_arms).max()
        may_be_lost = not size < MOST_TURN * equilibrium.division.system.geometry.flexible_lengths.min()
        if may_be_lost and not equilibrium.greatest_turn(move.movements) < MOST_TURN:
            raise Stalled
        return equilibrium.moved(residual, move), np.array([size / residual.movement_size])

    def _within_play(self, move: Move) -> Move:
        """Slack rows leave the tangent nearly singular, but a small part of its move shows which of them take hold."""
        turn = self._equilibrium.greatest_turn(move.movements)
        if turn <= MOST_TURN_WHILE_SLACK:
            return move
        excess = turn / CUT_TURN
        self._cut_moves += 1
        return Move(move.movements / excess, move.share / excess, move.closing)

    def _factor_for(self, here: Imbalance) -> TangentFactor:
        size = max(here.of_forces, here.of_gaps)
        is_good_enough = size < min(NEARLY_SETTLED, self._last_size / LEAST_GAIN) and not len(here.slack)
        self._last_size = size
        if self._factor is None or self._equilibrium.pattern.is_dense or not is_good_enough:
            self._factor = self._equilibrium.factor(here)
        return self._factor
