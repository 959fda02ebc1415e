"""One short bar or one restraint for each mechanism."""

from typing import Any, NamedTuple

import numpy as np

from trussfe.analysis.largest import first_largest
from trussfe.analysis.stability.mechanisms import Mechanism
from trussfe.errors import listed
from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import norms, without_round_off
from trussfe.system.assembly import System

Repair = dict[str, Any]  # {"member": [node, node]} or {"support": node, "fix": [dof]}, perhaps with "replace"

MOST_SWINGING = 12  # members from whose ends a brace may start
NEIGHBOURS = 40  # nodes, near each of those ends, to which it may go


class _Brace(NamedTuple):
    nodes: Ints
    direction: Floats  # from the first to the second


def describe_repair(repair: Repair) -> str:
    if "member" in repair:
        start, end = repair["member"]
        return f"add a bar from {start} to {end}"
    text = f"restrain {listed(repair['fix'])} at node {repair['support']}"
    if "replace" in repair:
        text += ", in place of its support's normal"
    return text


def find_repairs(
    system: System, basis: Floats, modes: list[Mechanism], other_pivots: Ints, preference: Floats
) -> list[Repair]:
    """Gaussian elimination, which is also the proof: each repair stops a mode that those before it leave free.

    `other_pivots` belong to mechanisms beyond `basis`; holding them stops those, and none of `basis`.
    """
    preference = preference * _preference_for_restraints(system)
    remaining = basis.T.copy()  # by mode: what the repairs so far leave of it
    repairs: list[Repair] = []
    for number, mode in enumerate(modes):
        movement = without_round_off(remaining[number], 1e-7 * np.abs(remaining[number]).max())
        remaining[number] = movement
        column = first_largest(movement * preference)
        brace = _shortest_brace(system, movement) if _suits_a_brace(system, mode, column) else None
        if brace is None:
            repairs.append(_restraint(system, column))
            strains = remaining[:, column].copy()
        else:
            repairs.append({"member": [system.model.nodes.ids[node] for node in brace.nodes]})
            strains = _stretches(system, brace, remaining)

        # Take from each later mode as much of this one as leaves the repair unstrained.
        later = np.flatnonzero(strains)
        later = later[later > number]
        remaining[later] -= np.outer(strains[later] / strains[number], movement)
    return repairs + [_restraint(system, column) for column in other_pivots.tolist()]


def _preference_for_restraints(system: System) -> Floats:
    """By column. A restraint is best put at a support that is there already, unless that one has axes of its own."""
    preference = np.ones(system.shape)
    preference[system.model.supports.node] = 3
    preference[system.inclined] = 1e-3
    rotations = preference[:, system.translations :]
    rotations[system.hinges.undetermined] = 1e-4
    return preference.ravel()


def _suits_a_brace(system: System, mode: Mechanism, column: int) -> bool:
    """`column` is where a restraint would go in its place."""
    if _has_normal(system, column // system.shape[1]):
        return True
    return mode.cause in ("joint", "linkage") and system.model.dimension > 1


def _has_normal(system: System, node: int) -> bool:
    """Whether its support is given by a normal, and so can restrain nothing else."""
    return system.model.dimension == 3 and node in system.inclined


def _restraint(system: System, column: int) -> Repair:
    model = system.model
    node, dof = divmod(column, system.shape[1])
    first_rotation = system.translations
    is_rotation = dof >= first_rotation
    if _has_normal(system, node):
        fixes_rotations = is_rotation or system.held.reshape(system.shape)[node, first_rotation:].any()
        names = model.dof_names if fixes_rotations else model.dof_names[:first_rotation]
        return {"support": model.nodes.ids[node], "fix": names, "replace": True}

    dofs = {dof}
    if is_rotation and system.hinges.undetermined[node, dof - first_rotation]:
        # Holding a rotation that is part of a hinge stops only the hinge, unless the rest of that is held too.
        dofs.update(np.flatnonzero(system.idle.reshape(system.shape)[node]).tolist())
    return {"support": model.nodes.ids[node], "fix": [model.dof_names[each] for each in sorted(dofs)]}


def _stretches(system: System, brace: _Brace, modes: Floats) -> Floats:
    """How much each of `modes`, which is (modes, columns), stretches the brace."""
    start_direction, end_direction = (system.joint_axes[brace.nodes] @ brace.direction)[:, : system.translations]
    row = np.zeros((2, system.shape[1]))
    row[:, : system.translations] = [-start_direction, end_direction]
    return np.einsum("mnd,nd->m", modes.reshape(-1, *system.shape)[:, brace.nodes], row)


def _shortest_brace(system: System, mode: Floats) -> _Brace | None:
    """A short bar that the mode would clearly stretch, near the members that swing most; None if there is none."""
    points = system.model.nodes.coordinates
    ends = system.model.members.ends
    travel = np.zeros(points.shape)
    travel[:, : system.translations] = system.by_node(mode[:, None])[0, :, : system.translations]
    sway = norms(travel.take(ends[:, 1], axis=0) - travel.take(ends[:, 0], axis=0))
    if sway.max() <= 1e-6 * np.abs(travel).max():
        return None
    swinging = _most_swinging(sway / system.geometry.lengths_between_nodes)

    pairs = _pairs_near(system, np.unique(ends[swinging]))
    start, end = pairs.T
    chords = points[end] - points[start]
    lengths = norms(chords).clip(1e-300)
    stretches = np.abs(np.einsum("pi,pi->p", travel[end] - travel[start], chords)) / lengths
    stretches[lengths < 0.01 * system.geometry.lengths_between_nodes.min()] = 0  # the two nodes coincide
    useful = np.flatnonzero(stretches >= max(0.3 * stretches.max(), 0.05 * sway[swinging].max()))
    if not len(useful):
        return None
    is_shortest = lengths[useful] <= lengths[useful].min() * (1 + 1e-9)
    best = useful[is_shortest][0]
    return _Brace(pairs[best], chords[best] / lengths[best])


def _most_swinging(angles: Floats) -> Ints:
    """The members that turn by the largest of these `angles`. Equal ones keep the model's order."""
    swinging = np.flatnonzero(angles > 0.05 * angles.max())
    shares = (angles[swinging] / angles.max()).round(6)
    return swinging[np.argsort(-shares, kind="stable")[:MOST_SWINGING]]


def _pairs_near(system: System, anchors: Ints) -> Ints:
    """(pairs, 2): each of the nodes `anchors` with each of its neighbours, once, and with the lower number first."""
    points = system.model.nodes.coordinates
    joints = np.flatnonzero(system.geometry.reached)
    distances = np.stack([norms(points[joints] - points[anchor]) for anchor in anchors])
    count = min(NEIGHBOURS + 1, len(joints))  # an anchor is its own nearest
    nearest = joints[np.argpartition(distances, count - 1, axis=1)[:, :count]]
    pairs = np.column_stack([anchors.repeat(count), nearest.ravel()])
    return np.unique(np.sort(pairs, axis=1), axis=0)
