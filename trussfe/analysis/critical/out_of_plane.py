"""The note that a plane frame would buckle out of its plane first, which its critical factors leave out."""

import numpy as np

from trussfe.analysis.naming import named_rows
from trussfe.analysis.statics.solution import Solution
from trussfe.elements.actions import XY_PLANE, XZ_PLANE
from trussfe.elements.deformations import STRETCH
from trussfe.messages import Message, MessageKind
from trussfe.model import Floats, Ints, Model
from trussfe.model.steel import NO_FLANGE
from trussfe.numerics.arrays import sum_by
from trussfe.numerics.grouping import connected_parts
from trussfe.numerics.piecewise import Pieces
from trussfe.system.assembly import System

IN_LINE = 0.999  # the cosine of the angle between two pieces of one straight member

OUT_OF_PLANE = MessageKind(
    "out-of-plane", "note", "Unless it is braced, a member of a plane frame buckles out of the plane too early."
)


def out_of_plane_notes(solution: Solution) -> list[Message]:
    """One, if a member between pinned ends would buckle sideways under its loads, or would break a limit on the factor.

    Every joint is taken to be braced, except one that only joins two members in a line. So is every place that
    `lateral_restraints` names, at whichever flange.
    """
    system = solution.system
    model = system.model
    if model.dimension == 3 or not len(system.geometry.beams):
        return []
    euler_loads = _sideways_euler_loads(system)
    if np.isinf(euler_loads).all() or not (system.deformations.kind == STRETCH).any():
        return []

    members, inverse_factors = _inverse_factors(solution, euler_loads)
    shortfalls = inverse_factors * _required_factors(model, inverse_factors.shape[1])
    case = int(shortfalls.max(axis=0).argmax())
    too_weak = np.flatnonzero(shortfalls[:, case] > 1)
    if not len(too_weak):
        return []
    too_weak = too_weak[np.argsort(-inverse_factors[too_weak, case].round(9), kind="stable")]
    factor = 1 / inverse_factors[too_weak[0], case]
    if factor >= solution.critical_factor:
        return []

    weak_members = list(dict.fromkeys(members[too_weak].tolist()))
    text = (
        f"only buckling in the plane is checked. In case {model.loads.names[case]}, "
        f"{named_rows('member', model.members.ids, weak_members, 4)} would buckle out of the plane from "
        f"{factor:.3g} times the loads, if pinned at the joints and not braced between them; "
        "make sure of that bracing and say so in lateral_restraints, or model the frame in 3D"
    )
    return [Message(OUT_OF_PLANE, text)]


def _sideways_euler_loads(system: System) -> Floats:
    """By member. Infinite for a bar, and for a member that is no weaker that way than in the plane."""
    beams = system.geometry.beams
    by_plane = system.element.euler_loads(beams)
    sideways = by_plane[XZ_PLANE.number]
    loads = np.full(system.geometry.member_count, np.inf)
    loads[beams] = np.where(sideways < by_plane[XY_PLANE.number], sideways, np.inf)
    return loads


def _inverse_factors(solution: Solution, euler_loads: Floats) -> tuple[Ints, Floats]:
    """The member of each unbraced piece; and (pieces, cases), the compression of its run over what buckles that.

    By Rayleigh's quotient, the pieces of one run share their compression and their stiffness by length.
    """
    system = solution.system
    lengths = system.geometry.lengths_between_nodes
    rows = np.flatnonzero(system.deformations.kind == STRETCH)
    row_of_member = np.full(len(lengths), -1)
    row_of_member[system.deformations.member[rows]] = rows

    pieces, run = _unbraced_runs(system)
    has_axial_force = row_of_member[pieces.member] >= 0
    members = pieces.member[has_axial_force]
    run = run[has_axial_force]
    piece_lengths = pieces.length[has_axial_force] * (lengths / system.geometry.flexible_lengths)[members]

    run_lengths = np.bincount(run, piece_lengths)[run]
    run_loads = np.bincount(run, (euler_loads * lengths**2)[members] * piece_lengths)[run] / run_lengths**3
    run_loads *= _bays_in(system.model, members, run_lengths) ** 2
    compression = -np.nan_to_num(solution.forces[row_of_member[members]])
    of_runs = sum_by(run, compression * piece_lengths[:, None], run.max() + 1)
    return members, of_runs[run] / (run_lengths * run_loads)[:, None]


def _required_factors(model: Model, case_count: int) -> Floats:
    """By standing case: 1, or more if a limit asks for it."""
    required = np.ones(case_count)
    for limit in model.limits:
        if limit.of == "critical_factor" and limit.min is not None:
            cases = np.arange(case_count) if limit.cases is None else limit.cases[limit.cases < case_count]
            required[cases] = np.maximum(required[cases], limit.min.constant)
    return required


def _bays_in(model: Model, members: Ints, run_lengths: Floats) -> Floats:
    """Into how many bays evenly spaced braces divide the runs of these members. Infinite if they are held all along."""
    table = model.steel.restraints
    if table is None:
        return np.ones(len(members))
    of_member = np.zeros(len(model.members.ids))
    of_member[members] = run_lengths
    lengths = of_member[table.member]
    spacings = np.nan_to_num(table.spacing + table.spacing_per_length * lengths)
    counts = np.divide(lengths, spacings, out=np.full(len(lengths), np.inf), where=spacings > 0)
    is_spread = np.isnan(table.at) & (table.node < 0)
    bays = np.ones(len(of_member))
    np.maximum.at(bays, table.member[is_spread], counts[is_spread])
    return bays[members]


def _unbraced_runs(system: System) -> tuple[Pieces, Ints]:
    """The members, cut at their single braces, and the run of each piece.

    A run is a number shared by pieces that continue each other in a line, through joints that nothing holds.
    """
    model = system.model
    lengths = system.geometry.flexible_lengths
    nodes = model.members.ends.ravel()
    is_passed = (np.bincount(nodes, minlength=system.shape[0]) == 2) & ~system.supported.any(axis=1)
    table = model.steel.restraints
    if table is None:
        pieces = Pieces(lengths, np.zeros(0, dtype=int), np.zeros(0))
    else:
        pieces = Pieces(lengths, table.member, np.nan_to_num(table.at))
        is_passed[table.node[(table.node >= 0) & (table.flange != NO_FLANGE)]] = False
        is_all_along = np.isnan(table.at) & np.isnan(table.spacing) & (table.node < 0)
        for end in 0, 1:
            is_at_end = is_all_along | np.isclose(table.at / lengths[table.member], end)
            is_passed[model.members.ends[table.member[is_at_end], end]] = False
    ends = np.flatnonzero(is_passed[nodes])
    pairs = ends[np.argsort(nodes[ends], kind="stable")].reshape(-1, 2)
    first, second = pairs.T // 2
    directions = system.geometry.directions
    continues = np.abs((directions[first] * directions[second]).sum(axis=1)) > IN_LINE
    continues &= ~model.members.is_bar[first] & ~model.members.is_bar[second]
    piece_at_end = np.column_stack([pieces.first, pieces.last]).ravel()
    return pieces, connected_parts(piece_at_end[pairs[continues]], len(pieces.member))
