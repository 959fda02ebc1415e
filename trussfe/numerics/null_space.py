"""The movements that a matrix of unit rows maps to nothing."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.arrays import EPSILON, max_norms, noise, norms, without_round_off
from trussfe.numerics.factor import Singular, factorise
from trussfe.numerics.joint_rows import JointRows, Matrix, with_added_diagonal
from trussfe.numerics.restraints import Solve, restrained, shifted_solver

NO_STRAIN = 1e-10  # |B v| / |v| of a mechanism; a stable cantilever of 20,000 bays has 3e-9
SOFT = 2e-6  # the shifted factor cannot tell strains below this apart, so the block must hold all such modes
BLOCK = 8
MOST_MODES = 400
MOST_ENTRIES = 12_000_000


@dataclass(frozen=True, eq=False)
class NullSpace:
    """`spread` modes, then those of a single joint. Holding every mode's pivot takes those modes away."""

    count: int  # more than the modes that are held here, when there are too many to find
    exact: bool  # whether `count` is certain
    spread: Floats  # (columns, modes)
    joints: Ints
    joint_modes: Floats  # (joints, width)
    pivots: Ints
    moving: Bools  # the columns that any mode, found or not, moves
    softest: Floats  # (columns, a few): the movements that strain least, of those that do strain
    solve: Solve | None  # roughly inverts Bt B, if that was factorised

    def modes(self, most: int) -> Floats:
        """The first modes, as columns."""
        joints = self.joints[: max(most - self.spread.shape[1], 0)]
        width = self.joint_modes.shape[1]
        single = np.zeros((len(self.moving) // width, width, len(joints)))
        single[joints, :, np.arange(len(joints))] = self.joint_modes[: len(joints)]
        return np.hstack([self.spread[:, :most], single.reshape(len(self.moving), len(joints))])


class _SoftMovements(NamedTuple):
    """The movements that strain least."""

    block: Floats  # (columns, movements), orthonormal
    strains: Floats  # of each, ascending
    solve: Solve | None = None
    total: int | None = None  # the number of modes, if there are more than the block holds
    is_total_exact: bool = True


def null_space(rows: JointRows, free: Bools, preference: Floats | float = 1.0) -> NullSpace:
    """The modes over the `free` columns. Pivots go where a mode times `preference` is largest."""
    blocks = rows.joint_blocks()
    joints, joint_modes, joint_pivots = _single_joint_modes(rows, blocks, free)
    remaining = free.copy()
    remaining[joint_pivots] = False
    if rows.is_dense or remaining.sum() <= BLOCK:
        soft = _SoftMovements(*_by_strain(rows, unit_columns(len(free), np.flatnonzero(remaining))))
    else:
        soft = _by_iteration(rows, blocks, remaining)

    found = int((soft.strains <= NO_STRAIN).sum())
    spread = soft.block[:, :found]
    tolerance = _round_off_in_modes(soft.strains, found)
    moving = norms(spread) > tolerance * norms(spread).max(initial=0)
    columns_of_joints = joints[:, None] * rows.width + np.arange(rows.width)
    moving[columns_of_joints[joint_modes != 0]] = True
    if soft.total is not None and soft.solve is not None:
        spread = _readable_modes(rows, soft.solve, spread, remaining, preference)
    spread, pivots = localised(spread, preference)
    spread_count = found if soft.total is None else soft.total
    return NullSpace(
        count=spread_count + len(joints),
        exact=soft.is_total_exact,
        spread=without_round_off(spread, tolerance * max_norms(spread)),
        joints=joints,
        joint_modes=joint_modes,
        pivots=np.concatenate([pivots, joint_pivots]),
        moving=moving,
        softest=soft.block[:, found : found + BLOCK // 2],
        solve=soft.solve,
    )


def _by_iteration(rows: JointRows, joint_blocks: Floats, free: Bools) -> _SoftMovements:
    """For a large matrix. If all of a small block is soft, the modes are counted, and a larger block is tried."""
    weights = np.repeat(np.einsum("nii->n", joint_blocks) / rows.width, rows.width)
    gram = restrained(rows.gram(np.ones(rows.shape[0])), free)
    solve = shifted_solver(gram, free, weights)
    block, strains = _softest(rows, solve, noise(len(free), BLOCK, seed=1))
    if strains[-1] < SOFT:
        fewest = _count_below(gram, 1e-13 * weights[free])
        most = _count_below(gram, 1e-11 * weights[free])
        room = max(min(MOST_MODES, MOST_ENTRIES // len(free)), 4 * BLOCK)
        if most <= room or strains[-1] > NO_STRAIN:
            size = min(min(most, room) + BLOCK, int(free.sum()))
            block, strains = _softest(rows, solve, noise(len(free), size, seed=1))
        if strains[-1] <= NO_STRAIN and block.shape[1] < free.sum():
            return _SoftMovements(block, strains, solve, max(fewest, len(strains)), is_total_exact=fewest == most)
    return _SoftMovements(block, strains, solve)


def _round_off_in_modes(strains: Floats, found: int) -> float:
    """Relative. A mode is polluted by the softest movement that does strain, in the ratio of their strains."""
    pollution = 0.0
    if 0 < found < len(strains):
        pollution = 10 * max(strains[found - 1], EPSILON) / strains[found]
    return float(np.clip(pollution, 1e-9, 1e-5))


def _readable_modes(rows: JointRows, solve: Solve, modes: Floats, free: Bools, preference: Floats | float) -> Floats:
    """A few random modes move everything. The nearest mode to a push on one joint is one that a person can read."""
    pushes = unit_columns(len(free), pivot_rows(modes, preference)[:BLOCK])
    modes, _ = _softest(rows, solve, pushes)
    # Round-off mixes in a little of the neighbouring modes, so look again where it clearly moves.
    clearly_moves = (np.abs(modes) > 0.1 * max_norms(modes)).reshape(rows.node_count, -1).any(axis=1)
    region = free & clearly_moves.repeat(rows.width)
    if region.sum() < free.sum() / 2:
        nearby = null_space(rows, region, preference).spread
        if nearby.size:
            return nearby[:, :BLOCK]
    return modes


def unit_columns(size: int, rows: Ints) -> Floats:
    """These columns of the identity."""
    columns = np.zeros((size, len(rows)))
    columns[rows, np.arange(len(rows))] = 1
    return columns


def pivot_rows(basis: Floats, preference: Floats | float = 1.0) -> Ints:
    """The rows that QR with pivoting picks: each is the largest once those before it are projected out."""
    weighted = basis * np.reshape(preference, (-1, 1))
    left = norms(weighted) ** 2
    directions = np.zeros((0, basis.shape[1]))
    pivots = []
    for _ in range(basis.shape[1]):
        pivot = int(np.argmax(left >= left.max() - 1e-6 * abs(left.max())))  # the first of equals, on any machine
        direction = weighted[pivot] - (directions @ weighted[pivot]) @ directions
        directions = np.vstack([directions, direction / norms(direction)])
        left -= (weighted @ directions[-1]) ** 2
        left[pivot] = -np.inf
        pivots.append(pivot)
    return np.array(pivots, dtype=int)


def localised(basis: Floats, preference: Floats | float = 1.0) -> tuple[Floats, Ints]:
    """The basis in which each vector is 1 at its own pivot and 0 at the others', and so is as local as it can be."""
    pivots = np.sort(pivot_rows(basis, preference))
    return basis @ np.linalg.inv(basis[pivots]), pivots


def _single_joint_modes(rows: JointRows, blocks: Floats, free: Bools) -> tuple[Ints, Floats, Ints]:
    """Modes that move one joint alone: the joint, the movement and the pivot of each.

    They are found from the joints' own blocks, however many there are.
    """
    width = rows.width
    free_by_joint = free.reshape(-1, width)
    candidates = np.flatnonzero(free_by_joint.any(axis=1))
    mask = free_by_joint[candidates]
    values, vectors = np.linalg.eigh(np.where(mask[:, None] & mask[:, :, None], blocks[candidates], np.eye(width)))
    suspect = values[:, 0] < 1e-12 * np.maximum(values[:, -1], 1)
    candidates = candidates[suspect]
    vectors = (vectors * mask[:, :, None])[suspect]
    # An eigenvalue is a squared strain, which round-off swamps: measure the strain itself.
    number = np.full(rows.node_count, -1)
    number[candidates] = np.arange(len(candidates))
    touching = number[rows.nodes] >= 0
    owner = number[rows.nodes][touching]
    squares = np.zeros((len(candidates), width))
    np.add.at(squares, owner, np.einsum("rd,rdm->rm", rows.values[touching], vectors[owner]) ** 2)
    null = (squares <= NO_STRAIN**2) & (values[suspect] < 0.5)
    return _eliminated(candidates, vectors, null)


def _eliminated(candidates: Ints, vectors: Floats, null: Bools) -> tuple[Ints, Floats, Ints]:
    """Gaussian elimination on each joint's projector onto its `null` vectors gives its modes and their pivots."""
    width = null.shape[1]
    projectors = np.einsum("nim,nm,njm->nij", vectors, null, vectors)
    each = np.arange(len(candidates))
    modes = np.zeros((len(candidates), width, width))
    pivots = np.zeros((len(candidates), width), dtype=int)
    wanted = np.arange(width) < null.sum(axis=1)[:, None]
    for step in range(width):
        pivots[:, step] = np.einsum("nii->ni", projectors).round(9).argmax(axis=1)
        column = projectors[each, :, pivots[:, step]]
        modes[:, step] = column / np.where(wanted[:, step], column[each, pivots[:, step]], 1)[:, None]
        projectors = projectors - modes[:, step, :, None] * column[:, None, :]
    joints = np.broadcast_to(candidates[:, None], wanted.shape)[wanted]
    return joints, without_round_off(modes[wanted], 1e-9), joints * width + pivots[wanted]


def _by_strain(rows: JointRows, block: Floats) -> tuple[Floats, Floats]:
    """Turn an orthonormal block so that its columns strain independently, least first."""
    strained = rows.times(block)
    if len(strained) > block.shape[1]:
        strained = np.asarray(np.linalg.qr(strained, mode="r"))
    _, strains, turn = np.linalg.svd(strained)
    return block @ turn[::-1].T, np.concatenate([np.zeros(block.shape[1] - len(strains)), strains[::-1]])


def _softest(rows: JointRows, solve: Solve, block: Floats) -> tuple[Floats, Floats]:
    """Inverse iteration on a block, until the strains of its softer half settle."""
    block, strains = _by_strain(rows, np.linalg.qr(solve(block))[0])
    for _ in range(12):
        soft = strains < SOFT
        # For a soft mode the same step is written as a correction, which leaves only the round-off of B v.
        step = solve(np.where(soft, rows.transposed_times(rows.times(block)), block))
        step = np.where(soft, block - step, step)
        before = strains
        block, strains = _by_strain(rows, np.linalg.qr(step)[0])
        settled = (strains > 0.7 * before) | (strains < 10 * EPSILON)
        if settled[: max(int(soft.sum()) + 1, len(soft) // 2)].all():
            break
    return block, strains


def _count_below(gram: Matrix, levels: Floats) -> int:
    """How many eigenvalues lie below a level: by Sylvester's law, the negative pivots once it is subtracted."""
    try:
        return factorise(with_added_diagonal(gram, -levels)).negative_pivots()
    except Singular:
        return _count_below(gram, 1.5 * levels)
