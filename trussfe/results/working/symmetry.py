"""A plane structure that is its own mirror image about a vertical line, and the equations of one half of it."""

from typing import NamedTuple

import numpy as np

from trussfe.model import DOFS, Floats, Ints
from trussfe.results.working.arithmetic import Value
from trussfe.results.working.matrices import Working
from trussfe.results.working.reduction import Reduction
from trussfe.results.working.response import WorkedResponse

ALIKE = 1e-10  # floats that differ by less than this share are mirror images: far below the six figures shown
_MIRRORED = {"ux": -1, "uy": 1, "rz": -1}


class Mirror(NamedTuple):
    """Of the unknowns that a reduction keeps."""

    reduction: Reduction
    line: Value  # its x
    R: Floats  # R r is the mirror image of the movements r
    from_left: Ints  # the unknowns, in the order of their nodes along x

    @property
    def is_in_pairs(self) -> bool:
        """Each unknown has just one as its image. Sloping rigid members can mix several."""
        return bool(((self.R != 0).sum(axis=1) == 1).all())


class Half(NamedTuple):
    """The unknowns are S times those at the places `own`, for which K times them is `right`."""

    mirror: Mirror
    is_antisymmetric: bool
    own: Ints
    S: Floats
    K: Floats
    right: Floats

    @property
    def following(self) -> Ints:
        return np.setdiff1d(np.arange(len(self.S)), self.own)

    @property
    def shared(self) -> Ints:
        """Those of `own` that are their own image."""
        return self.own[self.mirror.R[self.own, self.own] != 0]


def mirror_of(reduction: Reduction) -> Mirror | None:
    """None unless the nodes, the stiffnesses, the supports and what is rigid are all symmetric."""
    working = reduction.working
    arithmetic = working.arithmetic
    if len(reduction.kept) < 2 or not set(working.model.dof_names) <= set(_MIRRORED):
        return None
    points = (working.exact.floats.model if working.is_exact else working.model).nodes.coordinates[working.nodes, :2]
    images = _images(points)
    if images is None:
        return None

    reflection = _reflection(working, images)
    mirrored = arithmetic.product(reflection, reduction.Z)
    R = mirrored[reduction.kept]
    arms = working.lever_arms
    scales = arms[:, None] / arms[reduction.kept]
    if not _alike(working, mirrored, arithmetic.product(reduction.Z, R), scales):
        return None
    mirrored_k = working.gram(arithmetic.product(working.B, reflection), working.k)
    if not _alike(working, mirrored_k, working.K, 1 / np.outer(arms, arms)):
        return None

    x = working.model.nodes.coordinates[working.nodes, 0]
    line = arithmetic.sum(x[[0, images[0]]]) / 2
    from_left = np.argsort(points[reduction.kept // len(working.model.dofs), 0], kind="stable")
    return Mirror(reduction, line, R, from_left)


def half_of(mirror: Mirror, solved: WorkedResponse) -> Half | None:
    """None unless the loads are symmetric or antisymmetric, and the solver's answer is that of the half."""
    reduction = mirror.reduction
    working = reduction.working
    right = reduction.right_side(solved.loading)[-1]
    if not (right != 0).any():
        return None
    mirrored = working.arithmetic.product(mirror.R.T, right)
    for sign in (1, -1):
        if _alike(working, sign * mirrored, right, 1 / working.lever_arms[reduction.kept]):
            half = _half(mirror, sign, right)
            saves_a_pair = (half.S[half.following] != 0).any()
            if saves_a_pair and _is_the_solvers(half, solved):
                return half
    return None


def _images(points: Floats) -> Ints | None:
    """For each point, the place of its mirror image; None if one has none, or all are on the line."""
    x = points[:, 0]
    mirrored = np.column_stack([x.min() + x.max() - x, points[:, 1]])
    matches = np.abs(mirrored[:, None] - points).max(axis=2) <= ALIKE * np.ptp(points, axis=0).max()
    if (matches.sum(axis=1) != 1).any() or matches.diagonal().all():
        return None
    return np.asarray(matches.argmax(axis=1))


def _reflection(working: Working, images: Ints) -> Floats:
    """From the movements of the joints to their mirror image, both in the joints' own axes."""
    arithmetic = working.arithmetic
    signs = np.array([_MIRRORED[DOFS[dof]] for dof in working.model.dofs])
    columns = np.arange(len(working.columns)).reshape(len(images), -1)
    turns = [working.joint_turn(node) for node in working.nodes.tolist()]
    reflection = arithmetic.zeros(columns.size, columns.size)
    for place, image in enumerate(images.tolist()):
        turn = arithmetic.product(turns[image] * signs, turns[place].T)
        reflection[np.ix_(columns[image], columns[place])] = arithmetic.cleared(turn, ALIKE)
    return reflection


def _half(mirror: Mirror, sign: int, right: Floats) -> Half:
    """The half has half the strain energy, and its loads do half the work."""
    reduction = mirror.reduction
    working = reduction.working
    arithmetic = working.arithmetic
    order = mirror.from_left
    arms = working.lever_arms[reduction.kept]
    identity = arithmetic.identity(len(order))
    conditions = arithmetic.cleared(identity - sign * mirror.R, ALIKE * arms / arms[:, None])
    reduced = arithmetic.row_reduced(conditions[:, order], arms[order])
    following = order[reduced.pivots]
    own = np.setdiff1d(order, following)
    S = identity[:, own]
    S[following] = 0 - reduced.matrix[:, np.argsort(order)[own]]
    K = working.gram(arithmetic.product(reduction.B, S), working.k) / 2
    return Half(mirror, sign < 0, own, S, K, arithmetic.product(S.T, right) / 2)


def _is_the_solvers(half: Half, solved: WorkedResponse) -> bool:
    """Whether the solver's movements keep the relations, and meet the equations of the half."""
    working = solved.working
    arithmetic = working.arithmetic
    kept = half.mirror.reduction.kept
    movements = solved.u[kept]
    own = movements[half.own]
    if not _alike(working, arithmetic.product(half.S, own), movements, working.lever_arms[kept], share=1e-7):
        return False
    forces = arithmetic.product(half.K, own)
    return _alike(working, forces, half.right, 1 / working.lever_arms[kept[half.own]], share=1e-7)


def _alike(working: Working, first: Floats, second: Floats, scales: Floats, share: float = ALIKE) -> bool:
    """Multiplying by `scales` gives all the entries one unit."""
    if working.is_exact:
        return bool((first == second).all())
    return bool(np.abs((first - second) * scales).max() <= share * np.abs(second * scales).max())
