"""Telling a structure that is nearly a mechanism from one that is only slender.

Both have a movement that strains little. Only in the first would a slight shift of the joints take that strain away.
"""

import numpy as np

from trussfe.analysis.naming import named_rows
from trussfe.messages import Message, MessageKind
from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import norms, sum_by
from trussfe.numerics.joint_rows import JointRows
from trussfe.system.assembly import System

NEARLY = 2e-3  # of a member's length; coordinates rounded to a millimetre lift a flat joint to about 3e-4

_CONSEQUENCE = (
    "the forces will be huge and sensitive to the coordinates; "
    "if you rounded the coordinates, the real structure is a mechanism"
)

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
    translations = system.by_node(movement[:, None])[0, :, : system.translations]
    travel = norms(translations)
    movers = np.flatnonzero(travel >= 0.5 * travel.max())
    if system.model.dimension == 1:
        return np.inf, movers
    sensitivity = float(sensitivity_to_shifts(system, translations, forces).sum())
    if not sensitivity:
        return np.inf, movers
    work = abs(float(forces @ system.B.times(movement)))
    return work / sensitivity, movers


def sensitivity_to_shifts(system: System, translations: Floats, forces: Floats) -> Floats:
    """By node: the most that the work of the `forces` changes, if it is shifted by its shortest member's length."""
    return norms(_gradient_of_work(system, translations, forces)) * system.geometry.shortest_at_joints()


def near_mechanism_warnings(system: System, unit_rows: JointRows, row_scales: Floats, softest: Floats) -> list[Message]:
    """`softest` holds the movements that strain `unit_rows`, which are B's rows times `row_scales`, least."""
    ids = system.model.nodes.ids
    warnings = []
    flat = _flat_joints(system, unit_rows)
    if len(flat):
        shape = "in line" if system.translations == 2 else "in one plane"
        cause = f"the members and supports at {named_rows('node', ids, flat)} are almost {shape}"
        warnings.append(Message(FLAT_JOINT, f"nearly a mechanism: {cause}, so {_CONSEQUENCE}"))
    for mode in softest.T:
        distance, movers = distance_to_mechanism(system, mode / system.lever_arms, unit_rows.times(mode) * row_scales)
        if distance < NEARLY and not np.isin(movers, flat).any():
            nodes = named_rows("node", ids, movers)
            cause = f"shifting joints by {distance:.0e} of a member's length would let {nodes} move freely"
            warnings.append(Message(NEAR_MECHANISM, f"nearly a mechanism: {cause}, so {_CONSEQUENCE}"))
            break
    return warnings


def _gradient_of_work(system: System, translations: Floats, forces: Floats) -> Floats:
    """(nodes, axes): how the work of the `forces` on the joints' `translations` changes as each joint is shifted."""
    count = system.translations
    start, end = system.model.members.ends.T
    rows = slice(system.member_rows)
    rows_of_B = system.deformations.global_rows() if len(system.inclined) else system.B.values
    end_forces = sum_by(system.deformations.member, rows_of_B[rows, 1, :count] * forces[rows, None], len(end))
    along = system.geometry.directions[:, :count]
    sideways = translations.take(end, axis=0) - translations.take(start, axis=0)
    sideways -= along * _row_dots(sideways, along)

    # Shifting a member's end changes the work of its force by its rotation crossed with that force.
    of_members = sideways * _row_dots(end_forces, along) - along * _row_dots(end_forces, sideways)
    of_members /= system.geometry.lengths_between_nodes[:, None]
    return sum_by(end, of_members, len(translations)) - sum_by(start, of_members, len(translations))


def _row_dots(left: Floats, right: Floats) -> Floats:
    """(rows, 1): the dot product of each row with its counterpart."""
    return np.einsum("mi,mi->m", left, right)[:, None]


def _flat_joints(system: System, unit_rows: JointRows) -> Ints:
    """The joints that have a free direction in which their own members hardly hold them."""
    count = system.translations
    blocks = unit_rows.joint_blocks()[:, :count, :count]
    total = np.einsum("nii->n", blocks).clip(max=50)  # a diaphragm's leading node has thousands of rows
    is_free = system.free.reshape(system.shape)[:, :count]
    both_free = is_free[:, None] & is_free[:, :, None]
    with_supports = np.where(both_free, blocks, total[:, None, None] * np.eye(count))
    least = np.linalg.eigvalsh(with_supports)[:, 0]
    return np.flatnonzero(least < (2 * NEARLY) ** 2 * total)
