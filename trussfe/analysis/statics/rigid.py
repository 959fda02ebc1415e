"""Rigid members and diaphragms, as constraints.

Their rows are given a moderate stiffness, the penalty, and are then prestressed until they have their right shape
again. What a row still lacks of that shape is its gap, which is scaled to a length.
"""

import numpy as np

from trussfe.elements.deformations import STRETCH, TWIST
from trussfe.errors import AccuracyError, ModelError, named
from trussfe.messages import Message, MessageKind
from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import EPSILON, dots, max_norms, noise, ratio
from trussfe.numerics.iteration import Equations
from trussfe.system.assembly import System

MOST_STEPS = 300

REDUNDANT_RIGID_MEMBERS = MessageKind(
    "redundant-rigid-members", "note", "Equilibrium alone does not give the forces in some rigid members."
)
REDUNDANT_DIAPHRAGM_SUPPORTS = MessageKind(
    "redundant-diaphragm-supports", "note", "Only the resultant of a diaphragm's horizontal reactions is known."
)


def enforce_rigidity(system: System, equations: Equations, movements: Floats, forces: Floats) -> list[Message]:
    """Correct a solution of `equations` in place, so that no rigid row deforms. Returns notes."""
    rigid, cases = system.rigid, system.model.loads.cases
    if not len(rigid):
        return []

    def worst(gaps: Floats) -> Ints:
        rows: Ints = rigid[np.abs(gaps) > 1e-3 * np.abs(gaps).max()]
        return rows

    # What is left of the imposed misfits, and of random ones, is what only redundant rows cannot take up.
    to_length = _gap_scales(system)
    misfits = (system.B.times(system.settlements) - system.v0)[rigid] * to_length
    left = np.hstack([misfits, noise(len(rigid), 1, seed=2)])
    imposed = np.maximum(max_norms(system.v0[rigid] * to_length), equations.movement_size(system.settlements))
    if _surely_independent(system):
        left[:] = 0
    _close(system, equations, left, np.append(1e-12 * imposed, 1e-7))
    left, redundant = left[:, :-1], rigid[np.abs(left[:, -1]) > 1e-5]
    tolerance = max(1e-10, 10 * float(system.row_round_off[rigid].max()))
    for case in np.flatnonzero(max_norms(left) > 10 * tolerance * imposed + EPSILON * system.geometry.lengths.max()):
        raise _infinite_force(system, worst(left[:, case]), cases[case])

    first = equations.movement_size(movements)
    gaps = restore_lengths(system, equations, movements, forces, EPSILON) - left
    allowed = tolerance * np.maximum(equations.movement_size(movements), imposed)
    allowed += 1e3 * EPSILON * np.maximum(first, max_norms(left))
    for case in np.flatnonzero(max_norms(gaps) > allowed):
        place, names = _owners(system, worst(gaps[:, case]))
        raise AccuracyError(
            f"{place}: the forces in {names} cannot be trusted, because rigid parts are almost, but not quite, in "
            "line; give exact coordinates, such as 1/3 for 0.333333, or a real EA"
        )
    return _redundancy_notes(system, redundant, forces, equations.force_size(forces))


def restore_lengths(
    system: System, equations: Equations, movements: Floats, forces: Floats, precision: float
) -> Floats:
    """Take the deformation of the penalties out of a balanced solution, in place. Returns the gaps that are left."""
    gaps = forces[system.rigid] / equations.k[system.rigid, None]
    if len(gaps):
        gaps *= _gap_scales(system)
        tolerance = np.maximum(precision * max_norms(gaps), EPSILON * equations.movement_size(movements))
        # A rough solve has seven digits: enough for a small gap, unless a self-stress must be told from round-off.
        rough_below = 1e7 * precision * max_norms(gaps) * _surely_independent(system)
        moved, stressed = _close(system, equations, gaps, tolerance, rough_below)
        movements += moved
        forces += stressed
    return gaps


def _surely_independent(system: System) -> bool:
    """Ties alone are, unless supports restrain a diaphragm in its plane. Knowing that saves a third of the solves."""
    ties = system.tie_rows
    held = system.held.reshape(system.shape)[system.B.nodes[ties]]
    return bool(system.rigid[0] == ties.start and not system.B.values[ties][held].any())


def _gap_scales(system: System) -> Floats:
    """(rigid rows, 1): what turns a deformation into a length. It is 1 for a stretch."""
    scales: Floats = 2**0.5 / system.row_sizes[system.rigid, None]
    return scales


def _close(
    system: System, equations: Equations, gaps: Floats, tolerance: Floats, rough_below: Floats | float = 0.0
) -> tuple[Floats, Floats]:
    """Shrink `gaps` in place by conjugate residuals. Returns the movements and the balanced forces that do it."""
    rigid, to_length = system.rigid, _gap_scales(system)
    k = equations.k[rigid, None] / to_length**2
    rows, columns = equations.B.shape
    # A state is a movement, the forces that go with it, the prestrain that causes it, and the change in the gaps.
    total, direction = np.zeros((2, columns + rows + 2 * len(rigid), gaps.shape[1]))
    prestrain, closing = slice(columns + rows, -len(rigid)), slice(-len(rigid), None)
    done = max_norms(gaps) <= tolerance
    for _ in range(MOST_STEPS):
        if done.all():
            break
        forces = np.zeros((rows, gaps.shape[1]))
        forces[rigid] = k * to_length * gaps * ~done
        movements, _ = equations.equilibrate(0.0, forces, roughly=bool((done | (max_norms(gaps) < rough_below)).all()))
        response = np.vstack([movements, forces, gaps, equations.B.times(movements)[rigid] * to_length])
        weighted = k * direction[closing]
        direction = response - direction * ratio(dots(weighted, response[closing]), dots(weighted, direction[closing]))
        # A prestress that closes next to nothing is a self-stress: chasing round-off with it would wreck the forces.
        done |= max_norms(direction[closing]) <= 1e-8 * np.maximum(max_norms(direction[prestrain]), max_norms(gaps))
        weighted = k * direction[closing]
        step = direction * np.where(done, 0, -ratio(dots(weighted, gaps), dots(weighted, direction[closing])))
        total += step
        gaps += step[closing]
        done |= max_norms(gaps) <= tolerance
    return total[:columns], total[columns : columns + rows]


def _owners(system: System, rows: Ints) -> tuple[str, str]:
    """The place of the first of these rigid rows, and the members and diaphragms that they belong to."""
    model, ties = system.model, rows[rows >= system.tie_rows.start] - system.tie_rows.start
    members = np.unique(system.deformations.member[rows[rows < system.member_rows]]).tolist()
    diaphragms = [model.diaphragms.names[number] for number in np.unique(system.ties.diaphragm[ties])]
    names = [named("rigid member", [model.members.ids[member] for member in members])] if members else []
    names += [named("diaphragm", diaphragms)] if diaphragms else []
    return model.members.places[members[0]] if members else system.ties.place(ties[0]), " and ".join(names)


def _infinite_force(system: System, rows: Ints, case: str) -> ModelError:
    place, names = _owners(system, rows)
    if rows[-1] < system.member_rows and (system.deformations.kind[rows] == STRETCH).all():
        change, remedy = "length", "give a real EA"
    elif rows[0] < system.member_rows:
        change, remedy = "shape", "give a real stiffness in place of `rigid`"
    else:
        change, remedy = "shape", "take the supports that move out of the diaphragm, or move them all together"
    return ModelError(
        f"{place}: case {case} forces {names} to change {change}, which would take an infinite force; {remedy}"
    )


def _redundancy_notes(system: System, redundant: Ints, forces: Floats, force_sizes: Floats) -> list[Message]:
    notes = []
    of_members, ties = redundant[redundant < system.member_rows], redundant[redundant >= system.member_rows]
    if len(of_members):
        names, kinds = _owners(system, of_members)[1], system.deformations.kind[of_members]
        if (kinds == STRETCH).all():
            outcome = f"axial force of {names}; the result is the limit of equal, growing EA"
        elif (kinds > TWIST).all():
            outcome = f"moments in {names}; the result is the limit of equal, growing EI"
        else:
            outcome = (
                f"forces in {names}; the result is one of many that balance, so give real stiffnesses to rely on it"
            )
        notes.append(Message(REDUNDANT_RIGID_MEMBERS, f"equilibrium alone does not give the {outcome}"))
    ties = ties[system.supported[system.B.nodes[ties]].any(axis=(1, 2))]
    ties = ties[(np.abs(forces[ties]) * system.row_sizes[ties, None] > 1e-9 * force_sizes).any(axis=1)]
    if len(ties):
        notes.append(
            Message(
                REDUNDANT_DIAPHRAGM_SUPPORTS,
                f"the supports restrain {_owners(system, ties)[1]} more often than a rigid body needs, so only the "
                "resultant of their horizontal reactions is known; do not rely on how it is shared among them",
            )
        )
    return notes
