"""Rigid members and diaphragms, as constraints.

Their rows are given a moderate stiffness, the penalty, and are then prestressed until they have their right shape
again. What a row still lacks of that shape is its gap, which is scaled to a length. `TiedEquations` need
none of this: they leave no gap.
"""

from typing import NamedTuple

import numpy as np

from trussfe.analysis.naming import named_rows
from trussfe.elements.deformations import STRETCH, TWIST
from trussfe.errors import AccuracyError, ModelError
from trussfe.messages import Message, MessageKind
from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import EPSILON, dots, max_norms, noise, ratio
from trussfe.numerics.iteration import Equations
from trussfe.system.assembly import System
from trussfe.system.diaphragms import DISTANCE

MOST_STEPS = 300

REDUNDANT_RIGID_MEMBERS = MessageKind(
    "redundant-rigid-members", "note", "Equilibrium alone does not give the forces in some rigid members."
)
REDUNDANT_DIAPHRAGM_SUPPORTS = MessageKind(
    "redundant-diaphragm-supports", "note", "Only the resultant of a diaphragm's horizontal reactions is known."
)


class _Owners(NamedTuple):
    """The members and diaphragms that some rigid rows belong to."""

    place: str  # of the first
    names: str


def enforce_rigidity(system: System, equations: Equations, movements: Floats, forces: Floats) -> list[Message]:
    """Correct a solution of `equations` in place, so that no rigid row deforms. Returns notes."""
    rigid = system.rigid
    if not len(rigid) or equations.closes_rigid_rows:
        return []
    tolerance = max(1e-10, 10 * float(system.row_round_off[rigid].max()))
    largest_misfit = max_norms(system.v0[rigid] * _gap_scales(system))
    imposed = np.maximum(largest_misfit, equations.movement_size(system.settlements))

    lasting_gaps, redundant = _lasting_gaps(system, equations, imposed)
    of_round_off = 10 * tolerance * imposed + EPSILON * system.geometry.lengths_between_nodes.max()
    impossible = np.flatnonzero(max_norms(lasting_gaps) > of_round_off)
    if len(impossible):
        case = impossible[0]
        raise _infinite_force(system, _widest(system, lasting_gaps[:, case]), system.model.loads.cases[case])

    first_movement = equations.movement_size(movements)
    gaps = restore_lengths(system, equations, movements, forces, EPSILON) - lasting_gaps
    allowed = tolerance * np.maximum(equations.movement_size(movements), imposed)
    allowed += 1e3 * EPSILON * np.maximum(first_movement, max_norms(lasting_gaps))
    unclosed = np.flatnonzero(max_norms(gaps) > allowed)
    if len(unclosed):
        owners = _owners(system, _widest(system, gaps[:, unclosed[0]]))
        raise AccuracyError(
            f"{owners.place}: the forces in {owners.names} cannot be trusted, because rigid parts are almost, but not "
            "quite, in line; give exact coordinates, such as 1/3 for 0.333333, or a real EA"
        )

    notes = _notes_on_members(system, redundant[redundant < system.tie_rows.start])
    notes += _notes_on_ties(system, redundant[redundant >= system.tie_rows.start], forces, equations.force_size(forces))
    return notes


def restore_lengths(
    system: System, equations: Equations, movements: Floats, forces: Floats, precision: float
) -> Floats:
    """Take the deformation of the penalties out of a balanced solution, in place. Returns the gaps that are left."""
    if not len(system.rigid) or equations.closes_rigid_rows:
        return np.zeros((len(system.rigid), forces.shape[1]))
    gaps = forces[system.rigid] / equations.k[system.rigid, None] * _gap_scales(system)
    tolerance = np.maximum(precision * max_norms(gaps), EPSILON * equations.movement_size(movements))
    # A rough solve has seven digits: enough for a small gap, unless a self-stress must be told from round-off.
    rough_below = 1e7 * precision * max_norms(gaps) if _surely_independent(system) else 0.0
    added_movements, added_forces = _close(system, equations, gaps, tolerance, rough_below)
    movements += added_movements
    forces += added_forces
    return gaps


def _lasting_gaps(system: System, equations: Equations, imposed: Floats) -> tuple[Floats, Ints]:
    """The part of each case's misfits that no movement takes up, and the redundant rows.

    A random misfit is closed beside those of the cases: the rows in which some of it is left are the redundant ones.
    """
    rigid = system.rigid
    if _surely_independent(system):
        return np.zeros((len(rigid), len(imposed))), np.zeros(0, dtype=int)
    misfits = (system.B.times(system.settlements) - system.v0)[rigid] * _gap_scales(system)
    gaps = np.hstack([misfits, noise(len(rigid), 1, seed=2)])
    _close(system, equations, gaps, np.append(1e-12 * imposed, 1e-7))
    of_random_misfit = gaps[:, -1]
    return gaps[:, :-1], rigid[np.abs(of_random_misfit) > 1e-5]


def _surely_independent(system: System) -> bool:
    """Ties alone are, unless supports restrain a diaphragm in its plane. Knowing that saves a third of the solves."""
    ties = system.tie_rows
    has_rigid_members = system.rigid[0] != ties.start
    if has_rigid_members:
        return False
    is_held = system.held.reshape(system.shape)[system.B.nodes[ties]]
    return not system.B.values[ties][is_held].any()


def following_columns(system: System) -> Ints | None:
    """The column that each tie sets, if the ties are the only rigid rows and so can simply be eliminated.

    A small model gains nothing by it.
    """
    ties = system.ties
    if system.B.is_dense or not len(ties.dof) or not _surely_independent(system):
        return None
    if (ties.dof == DISTANCE).any() or np.isin(ties.nodes, system.inclined).any():
        return None
    return ties.nodes[:, 1] * system.shape[1] + np.searchsorted(system.model.dofs, ties.dof)


def _gap_scales(system: System) -> Floats:
    """(rigid rows, 1): what turns a deformation into a length. It is 1 for a stretch."""
    return 2**0.5 / system.row_sizes[system.rigid, None]


def _close(
    system: System, equations: Equations, gaps: Floats, tolerance: Floats, rough_below: Floats | float = 0.0
) -> tuple[Floats, Floats]:
    """Shrink `gaps` in place by conjugate residuals. Returns the movements and the balanced forces that do it."""
    rigid = system.rigid
    to_length = _gap_scales(system)
    k = equations.k[rigid, None] / to_length**2
    rows, columns = equations.B.shape
    cases = gaps.shape[1]

    # A state has four parts, which are stacked so that one sum adds them all.
    movement_part = slice(columns)
    force_part = slice(columns, columns + rows)
    prestrain_part = slice(force_part.stop, force_part.stop + len(rigid))  # what causes the first two
    closing_part = slice(prestrain_part.stop, prestrain_part.stop + len(rigid))  # the change in the gaps
    total = np.zeros((closing_part.stop, cases))
    direction = np.zeros((closing_part.stop, cases))

    def multiple_nearest_to(changes: Floats, closing: Floats) -> Floats:
        """Of `closing`, measured by the energy in the penalties."""
        weighted = k * closing
        return ratio(dots(weighted, changes), dots(weighted, closing))

    done = max_norms(gaps) <= tolerance
    for _ in range(MOST_STEPS):
        if done.all():
            break
        forces = np.zeros((rows, cases))
        forces[rigid] = np.where(done, 0.0, k * to_length * gaps)
        is_rough_enough = done | (max_norms(gaps) < rough_below)
        movements, _ = equations.equilibrate(0.0, forces, roughly=bool(is_rough_enough.all()))
        response = np.vstack([movements, forces, gaps, equations.B.times(movements)[rigid] * to_length])
        direction = response - direction * multiple_nearest_to(response[closing_part], direction[closing_part])

        # A prestress that closes next to nothing is a self-stress: chasing round-off with it would wreck the forces.
        prestrain_size = np.maximum(max_norms(direction[prestrain_part]), max_norms(gaps))
        done |= max_norms(direction[closing_part]) <= 1e-8 * prestrain_size

        step = direction * np.where(done, 0, -multiple_nearest_to(gaps, direction[closing_part]))
        total += step
        gaps += step[closing_part]
        done |= max_norms(gaps) <= tolerance
    return total[movement_part], total[force_part]


def _widest(system: System, gaps: Floats) -> Ints:
    """The rigid rows whose gaps, in one case, are worth naming."""
    return system.rigid[np.abs(gaps) > 1e-3 * np.abs(gaps).max()]


def _owners(system: System, rows: Ints) -> _Owners:
    model = system.model
    members = np.unique(system.deformations.member[rows[rows < system.member_rows]]).tolist()
    ties = rows[rows >= system.tie_rows.start] - system.tie_rows.start
    connectors = rows[(rows >= system.member_rows) & (rows < system.tie_rows.start)] - system.connector_rows.start
    names = []
    places = []
    if members:
        names.append(named_rows("rigid member", model.members.ids, members))
        places.append(model.members.places[members[0]])
    if system.connectors and len(connectors):
        springs = np.unique(system.connectors.spring[connectors])
        names.append(named_rows("rigid spring", system.connectors.springs.ids, springs))
        places.append(system.connectors.springs.places[int(springs[0])])
    if len(ties):
        names.append(named_rows("diaphragm", model.diaphragms.names, np.unique(system.ties.diaphragm[ties])))
        places.append(system.ties.place(ties[0]))
    return _Owners(places[0], " and ".join(names))


def _infinite_force(system: System, rows: Ints, case: str) -> ModelError:
    is_of_member = rows < system.member_rows
    if is_of_member.all() and (system.deformations.kind[rows] == STRETCH).all():
        change = "length"
        remedy = "give a real EA"
    elif (rows < system.tie_rows.start).any():
        change = "shape"
        remedy = "give a real stiffness in place of `rigid`"
    else:
        change = "shape"
        remedy = "take the supports that move out of the diaphragm, or move them all together"
    place, names = _owners(system, rows)
    return ModelError(
        f"{place}: case {case} forces {names} to change {change}, which would take an infinite force; {remedy}"
    )


def _notes_on_members(system: System, redundant: Ints) -> list[Message]:
    if not len(redundant):
        return []
    names = _owners(system, redundant).names
    kinds = system.deformations.kind[redundant[redundant < system.member_rows]]
    has_no_spring = len(kinds) == len(redundant)
    if has_no_spring and (kinds == STRETCH).all():
        outcome = f"axial force of {names}; the result is the limit of equal, growing EA"
    elif has_no_spring and not np.isin(kinds, [STRETCH, TWIST]).any():
        outcome = f"moments in {names}; the result is the limit of equal, growing EI"
    else:
        outcome = f"forces in {names}; the result is one of many that balance, so give real stiffnesses to rely on it"
    return [Message(REDUNDANT_RIGID_MEMBERS, f"equilibrium alone does not give the {outcome}")]


def _notes_on_ties(system: System, redundant: Ints, forces: Floats, force_sizes: Floats) -> list[Message]:
    """Redundant ties matter only where they carry a force into a support."""
    at_supports = redundant[system.supported[system.B.nodes[redundant]].any(axis=(1, 2))]
    tie_forces = np.abs(forces[at_supports]) * system.row_sizes[at_supports, None]
    loaded = at_supports[(tie_forces > 1e-9 * force_sizes).any(axis=1)]
    if not len(loaded):
        return []
    text = (
        f"the supports restrain {_owners(system, loaded).names} more often than a rigid body needs, so only the "
        "resultant of their horizontal reactions is known; do not rely on how it is shared among them"
    )
    return [Message(REDUNDANT_DIAPHRAGM_SUPPORTS, text)]
