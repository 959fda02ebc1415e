"""The note that a plane frame would buckle out of its plane first, which its critical factors leave out."""

import numpy as np

from trussfe.analysis.naming import named_rows
from trussfe.analysis.statics.solution import Solution
from trussfe.elements.actions import XY_PLANE
from trussfe.elements.deformations import STRETCH
from trussfe.messages import Message, MessageKind
from trussfe.model import Floats, Ints, Model
from trussfe.system.assembly import System

IN_LINE = 0.999  # the cosine of the angle between two pieces of one straight member

OUT_OF_PLANE = MessageKind(
    "out-of-plane", "note", "Unless it is braced, a member of a plane frame buckles out of the plane too early."
)


def out_of_plane_notes(solution: Solution) -> list[Message]:
    """One, if a member between pinned ends would buckle sideways under its loads, or would break a limit on the factor.

    Every joint is taken to be braced, except one that only joins two members in a line.
    """
    system = solution.system
    model = system.model
    beams = system.geometry.beams
    if model.dimension == 3 or not len(beams):
        return []
    euler_loads = system.element.euler_loads(beams)
    sideways_loads = np.full(system.geometry.member_count, np.inf)
    of_other_plane = euler_loads[1 - XY_PLANE.number]
    sideways_loads[beams] = np.where(of_other_plane < euler_loads[XY_PLANE.number], of_other_plane, np.inf)
    rows = np.flatnonzero(system.deformations.kind == STRETCH)
    members = system.deformations.member[rows]
    if np.isinf(sideways_loads).all() or not len(rows):
        return []

    # By Rayleigh's quotient, the pieces of one column share their compression and their stiffness by length.
    lengths = system.geometry.lengths_between_nodes
    run = _straight_runs(system)[members]
    run_lengths = np.bincount(run, lengths[members])[run]
    run_loads = np.bincount(run, (sideways_loads * lengths**3)[members])[run] / run_lengths**3
    compression = np.zeros((run.max() + 1, solution.forces.shape[1]))
    np.add.at(compression, run, -np.nan_to_num(solution.forces[rows]) * lengths[members, None])
    inverse_factors = compression[run] / (run_lengths * run_loads)[:, None]

    shortfalls = inverse_factors * _required_factors(model, inverse_factors.shape[1])
    case = int(shortfalls.max(axis=0).argmax())
    too_weak = np.flatnonzero(shortfalls[:, case] > 1)
    too_weak = too_weak[np.argsort(-inverse_factors[too_weak, case].round(9), kind="stable")]
    if not len(too_weak):
        return []
    factor = 1 / inverse_factors[too_weak[0], case]
    if factor >= solution.critical_factor:
        return []
    text = (
        f"only buckling in the plane is checked. In case {model.loads.names[case]}, "
        f"{named_rows('member', model.members.ids, members[too_weak], 4)} would buckle out of the plane from "
        f"{factor:.3g} times the loads, if pinned at the joints and not braced between them; "
        "make sure of that bracing, or model the frame in 3D"
    )
    return [Message(OUT_OF_PLANE, text)]


def _required_factors(model: Model, case_count: int) -> Floats:
    """By standing case: 1, or more if a limit asks for it."""
    required = np.ones(case_count)
    for limit in model.limits:
        if limit.of == "critical_factor" and limit.min is not None:
            cases = np.arange(case_count) if limit.cases is None else limit.cases[limit.cases < case_count]
            required[cases] = np.maximum(required[cases], limit.min.constant)
    return required


def _straight_runs(system: System) -> Ints:
    """By member: a number that it shares with those that continue it in a line, through joints that nothing holds."""
    model = system.model
    nodes = model.members.ends.ravel()
    is_passed = (np.bincount(nodes, minlength=system.shape[0]) == 2) & ~system.supported.any(axis=1)
    ends = np.flatnonzero(is_passed[nodes])
    first, second = (ends[np.argsort(nodes[ends], kind="stable")] // 2).reshape(-1, 2).T
    directions = system.geometry.directions
    continues = np.abs((directions[first] * directions[second]).sum(axis=1)) > IN_LINE
    continues &= ~model.members.is_bar[first] & ~model.members.is_bar[second]
    first = first[continues]
    second = second[continues]

    run = np.arange(system.geometry.member_count)
    while (run[first] != run[second]).any():
        np.minimum.at(run, np.maximum(run[first], run[second]), np.minimum(run[first], run[second]))
        while (run[run] != run).any():
            run = run[run]
    return run
