"""Turning a basis of the null space into mechanisms that a user can follow."""

from typing import NamedTuple

import numpy as np

from trussfe.analysis.largest import first_largest
from trussfe.analysis.stability.causes import CauseFinder
from trussfe.analysis.stability.rigid_motions import RigidMotion, rigid_motions
from trussfe.errors import named
from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.arrays import max_norms, norms, without_round_off
from trussfe.numerics.grouping import connected_parts
from trussfe.numerics.null_space import pivot_rows
from trussfe.system.assembly import System


class Mechanism(NamedTuple):
    cause: str  # supports, disconnected, joint, planar, spin or linkage
    text: str
    nodes: Ints
    movements: Floats  # (nodes, dofs), in global axes; the largest translation is 1
    driven_by: list[str]

    @property
    def loading(self) -> str:
        if self.driven_by:
            return f"It is driven by {named('case', self.driven_by)}."
        return "No load case drives it, but the least disturbance would."


def describe_mechanisms(system: System, modes: Floats, pivots: Ints) -> tuple[Floats, list[Mechanism]]:
    """Returns another basis of the same `modes`, with the rigid-body motions first, and each one's description.

    `modes` is (columns, modes), with rotations times their lever arms. `pivots` has a column that moves in each.
    """
    links = np.vstack([system.model.joined_nodes, system.ties.nodes])
    part_of_node = connected_parts(links, system.shape[0])
    part_of_mode = part_of_node[pivots[: modes.shape[1]] // system.shape[1]]
    supported = system.supported
    rigid: dict[int, RigidMotion] = {}
    for part in np.unique(part_of_mode):
        nodes = np.flatnonzero(part_of_node == part)
        motions = rigid_motions(system, nodes, supported[nodes])
        rigid.update(_bring_out(system, motions, nodes, modes, np.flatnonzero(part_of_mode == part)))

    order = list(rigid) + [number for number in range(len(part_of_mode)) if number not in rigid]
    modes = modes[:, order]
    finder = CauseFinder(system, part_of_node)
    mechanisms = []
    for number, mode, is_driven in zip(order, modes.T, _is_driven(system, modes), strict=True):
        nodes, movements = _normalised(system, mode)
        cause = finder.cause_of(nodes, movements, int(part_of_mode[number]), rigid.get(number))
        driven_by = [system.model.loads.cases[case] for case in np.flatnonzero(is_driven)]
        mechanisms.append(Mechanism(cause.name, cause.text, nodes, movements, driven_by))
    return modes, mechanisms


def _bring_out(
    system: System, motions: list[RigidMotion], nodes: Ints, modes: Floats, of_part: Ints
) -> dict[int, RigidMotion]:
    """Put each rigid-body motion of one part in the place of the mode that is most like it. Changes `modes` in place.

    The part has these `nodes`, and the modes numbered `of_part`. Returns the motion of each mode that was replaced.
    """
    width = system.shape[1]
    columns = (nodes[:, None] * width + np.arange(width)).ravel()
    own_modes = modes[np.ix_(columns, of_part)]
    is_compared = system.free.reshape(system.shape)[nodes]
    is_compared[:, system.translations :] &= ~system.hinges.undetermined[nodes]
    compared_modes = own_modes[is_compared.ravel()]

    found = []
    mixes: list[Floats] = []  # of the modes, for each motion that is found among them
    for motion in motions:
        target = motion.movements[is_compared]
        mix = np.linalg.lstsq(compared_modes, target)[0]
        fits = norms(compared_modes @ mix - target) < 1e-6 * norms(target)
        if fits and np.linalg.matrix_rank(np.array([*mixes, mix]), rtol=1e-6) > len(mixes):
            found.append(motion)
            mixes.append(mix)
    if not found:
        return {}

    mixing = np.array(mixes).T
    replaced = of_part[pivot_rows(mixing)]
    rigid_modes = own_modes @ mixing
    modes[np.ix_(columns, replaced)] = without_round_off(rigid_modes, 1e-9 * max_norms(rigid_modes))
    return dict(zip(replaced.tolist(), found, strict=True))


def _is_driven(system: System, modes: Floats) -> Bools:
    """(modes, load cases): whether the loads do work on the mode."""
    loads = system.f * (system.free / system.lever_arms)[:, None]
    round_off = 1e-9 * np.outer(max_norms(modes), np.abs(loads).sum(axis=0))
    return np.abs(modes.T @ loads) > round_off


def _normalised(system: System, mode: Floats) -> tuple[Ints, Floats]:
    """The nodes that move, and their movements. The largest translation is 1, or the largest rotation if none."""
    joints = system.by_node((mode / system.lever_arms)[:, None])[0]
    joints = without_round_off(joints, 1e-10 * np.abs(mode).max() / system.lever_arms[: system.shape[1]])
    nodes = np.flatnonzero(joints.any(axis=1))
    movements = joints[nodes]
    translations = movements[:, : system.translations]
    leading = translations if translations.any() else movements
    return nodes, movements / leading.flat[first_largest(leading)] + 0.0  # the sum clears negative zeros
