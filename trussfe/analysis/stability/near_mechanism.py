"""Telling a structure that is nearly a mechanism from one that is only slender.

Both have a movement that strains little. Only in the first would a slight shift of the joints take that strain away.
"""

import numpy as np

from trussfe.errors import named
from trussfe.messages import Message, MessageKind
from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import norms, sum_by
from trussfe.numerics.joint_rows import JointRows
from trussfe.system.assembly import System

NEARLY = 2e-3  # of a member's length; coordinates rounded to a millimetre lift a flat joint to about 3e-4

FLAT_JOINT = MessageKind(
    "flat-joint",
    "warning",
    "The members at a joint are almost in line, or in one plane, so the structure is nearly a mechanism.",
)
NEAR_MECHANISM = MessageKind(
    "near-mechanism", "warning", "A slight shift of the joints would make the structure a mechanism."
)


def distance_to_mechanism(system: System, movement: Floats, forces: Floats) -> tuple[float, Ints]:
    """To first order, the shift of the joints, in member lengths, that frees this movement; and who moves most."""
    moves, rows, geometry = system.translations, slice(system.member_rows), system.geometry
    joints = system.by_node(movement[:, None])[0, :, :moves]
    travel = norms(joints)
    movers = np.flatnonzero(travel >= 0.5 * travel.max())
    if system.model.dimension == 1:
        return np.inf, movers
    ends, members = system.model.members.ends, system.deformations.member
    pushes = system.deformations.global_rows() if len(system.inclined) else system.B.values
    pulls = sum_by(members, pushes[rows, 1, :moves] * forces[rows, None], len(ends))
    along = geometry.directions[:, :moves]
    relative = joints.take(ends[:, 1], axis=0) - joints.take(ends[:, 0], axis=0)
    relative -= along * np.einsum("mi,mi->m", relative, along)[:, None]
    # Shifting a member's end changes the work of its force by its rotation crossed with that force.
    gradient = (
        relative * np.einsum("mi,mi->m", pulls, along)[:, None]
        - along * np.einsum("mi,mi->m", pulls, relative)[:, None]
    )
    gradient /= geometry.lengths[:, None]
    at_joints = sum_by(ends[:, 1], gradient, len(joints)) - sum_by(ends[:, 0], gradient, len(joints))
    sensitivity = float(norms(at_joints) @ geometry.shortest_at_joints())
    work = abs(float(forces @ system.B.times(movement)))
    return work / sensitivity if sensitivity else np.inf, movers


def near_mechanism_warnings(system: System, unit_rows: JointRows, row_scales: Floats, softest: Floats) -> list[Message]:
    """`softest` holds the movements that strain `unit_rows`, which are B's rows times `row_scales`, least."""
    ids, moves = system.model.nodes.ids, system.translations
    blocks = unit_rows.joint_blocks()[:, :moves, :moves]
    free = system.free.reshape(system.shape)[:, :moves]
    mean = np.einsum("nii->n", blocks).clip(max=50)[:, None, None]  # a diaphragm's leading node has thousands of rows
    least = np.linalg.eigvalsh(np.where(free[:, None] & free[:, :, None], blocks, mean * np.eye(moves)))[:, 0]
    flat = np.flatnonzero(least < (2 * NEARLY) ** 2 * mean[:, 0, 0])
    advice = (
        "the forces will be huge and sensitive to the coordinates; "
        "if you rounded the coordinates, the real structure is a mechanism"
    )
    warnings = []
    if len(flat):
        shape = "in line" if moves == 2 else "in one plane"
        joints = named("node", [ids[node] for node in flat])
        warnings.append(
            Message(
                FLAT_JOINT, f"nearly a mechanism: the members and supports at {joints} are almost {shape}, so {advice}"
            )
        )
    for mode in softest.T:
        distance, movers = distance_to_mechanism(system, mode / system.lever_arms, unit_rows.times(mode) * row_scales)
        if distance < NEARLY and not np.isin(movers, flat).any():
            warnings.append(
                Message(
                    NEAR_MECHANISM,
                    f"nearly a mechanism: shifting joints by {distance:.0e} of a member's length would let "
                    f"{named('node', [ids[node] for node in movers])} move freely, so {advice}",
                )
            )
            break
    return warnings
