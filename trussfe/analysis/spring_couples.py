"""Warnings of what buckling and second order leave out: the couple of a spring's force, once its nodes have moved."""

import numpy as np

from trussfe.analysis.naming import named_rows
from trussfe.analysis.statics.solution import Solution
from trussfe.elements.deformations import TWIST
from trussfe.messages import Message, MessageKind
from trussfe.model import Bools, Floats
from trussfe.numerics.arrays import norms
from trussfe.system.connectors import Connectors

SPRING_TILT_LEFT_OUT = MessageKind(
    "spring-tilt-left-out", "warning", "A long spring is in compression, but its own P-Delta effect is left out."
)
SPRING_SLIP_LEFT_OUT = MessageKind(
    "spring-slip-left-out", "warning", "A spring slides far under a large force, whose moment is left out."
)

LONG = 0.02  # of the shortest member at its nodes: about the share by which it could lower a critical factor
NOTICEABLE = 0.05  # of the greatest end moment in the case
ROUND_OFF = 1e-6  # of the greatest force in the case


def spring_couple_warnings(solution: Solution, connectors: Connectors) -> list[Message]:
    system = solution.system
    model = system.model
    if model.dofs == [0]:
        return []
    found = connectors.results(solution.forces[system.connector_rows], system.by_node(solution.movements))
    deformations, forces = np.zeros((2, *found.shape[:2], 6))
    deformations[..., model.dofs], forces[..., model.dofs] = np.split(found, 2, axis=2)

    causes = {
        SPRING_TILT_LEFT_OUT: (
            _is_long_and_compressed(solution, connectors, forces[..., :3]),
            "the P-Delta effect over the length of {}, in compression, is left out, so the structure may buckle "
            "sooner; put its nodes at one place and reach them with members of 'type: rigid', or use a bar with k",
        ),
        SPRING_SLIP_LEFT_OUT: (
            _slips_far(solution, np.cross(deformations[..., :3], forces[..., :3])),
            "the force in {} times its sideways slip is a moment that is left out, and it is not small; add it by "
            "hand, or use a short member whose bending gives that stiffness",
        ),
    }
    springs = connectors.springs
    warnings = []
    for kind, (applies, text) in causes.items():
        rows = np.flatnonzero(applies)
        if len(rows):
            names = named_rows("spring", springs.ids, rows)
            warnings.append(Message(kind, text.format(names), springs.places[int(rows[0])]))
    return warnings


def _is_long_and_compressed(solution: Solution, connectors: Connectors, forces: Floats) -> Bools:
    """By spring. `forces` is (cases, springs, 3)."""
    system = solution.system
    ends = connectors.springs.ends
    start, end = system.model.nodes.coordinates[ends.T]
    lengths = norms(end - start)
    is_long = lengths > LONG * system.geometry.shortest_at_joints()[ends].min(axis=1)
    is_compressed = (forces * (end - start)).sum(axis=2) < -ROUND_OFF * solution.force_scale[:, None] * lengths
    return is_long & is_compressed.any(axis=0)


def _slips_far(solution: Solution, couples: Floats) -> Bools:
    """By spring, in a second-order analysis of bending members. `couples` is (cases, springs, 3)."""
    system = solution.system
    bending_rows = np.flatnonzero(system.deformations.kind > TWIST)
    if not solution.second_order or not len(bending_rows):
        return np.zeros(couples.shape[1], dtype=bool)
    moments = np.abs(solution.forces[bending_rows]).max(axis=0)
    least = np.maximum(NOTICEABLE * moments, ROUND_OFF * solution.force_scale * system.geometry.extent)
    return np.asarray((norms(couples) > least[:, None]).any(axis=0))
