"""The warnings that a structure moves too far for the theory of small displacements."""

from typing import NamedTuple

import numpy as np

from trussfe.analysis.critical.normalised import is_normalised
from trussfe.analysis.statics.solution import Solution
from trussfe.analysis.stretch.screen import Screen, can_slope
from trussfe.elements.actions import MOMENT_Y, MOMENT_Z, SHEAR_Y, SHEAR_Z
from trussfe.messages import Message, MessageKind
from trussfe.model import QUANTITY_OF, Floats, Model
from trussfe.numerics.arrays import norms
from trussfe.results.standing import StandingResponse

LARGE_ROTATION = 0.1  # radians; taking it as small is then wrong by half a percent
FAR_PAST_CRITICAL = 0.02  # such a factor has its own warning, and its forces would need very many shapes

LARGE_DISPLACEMENTS = MessageKind(
    "large-displacements", "warning", "A member turns, bends or stretches too far for the theory of small movements."
)


class LargeMovements(NamedTuple):
    messages: list[Message]
    snap_factor: float = np.inf  # the lowest of any case, where one is low enough to be spoken of
    snap_case: str = ""
    snaps: tuple[tuple[int, float], ...] = ()  # each case that has such a factor, and that factor, lowest first


def large_movements(response: StandingResponse) -> LargeMovements:
    """The messages name what the theory misses first, and then that a member moves too far."""
    if response.model.large_displacement:
        return LargeMovements([])
    solution = response.solution
    if solution.by_statics or is_normalised(solution):
        return LargeMovements([])
    found = _of_neglected_stretch(solution)
    return found._replace(messages=found.messages + _of_large_rotations(response))


def _of_neglected_stretch(solution: Solution) -> LargeMovements:
    if not can_slope(solution) or solution.critical_factor < FAR_PAST_CRITICAL:
        return LargeMovements([])
    with np.errstate(all="ignore"):  # a case that is not carried is NaN, and is never suspected
        screen = Screen(solution)
        cases = screen.worst_cases()
        if not cases:
            return LargeMovements([])
        from trussfe.analysis.stretch.findings import examine  # most models start sooner without it

        messages, snaps = examine(solution, screen, cases)
    if not snaps:
        return LargeMovements(messages)
    name = solution.system.model.loads.names[snaps[0].case]
    return LargeMovements(messages, snaps[0].factor, name, tuple((snap.case, snap.factor) for snap in snaps))


def _of_large_rotations(response: StandingResponse) -> list[Message]:
    """One warning, about the first case in which a member turns, bends or stretches too far; or none."""
    solution = response.solution
    if solution.critical_factor < 1:  # that has its own, stronger warning
        return []
    analysis = "second-order" if solution.second_order else "linear"
    for case in np.flatnonzero(_upper_bounds(response) > LARGE_ROTATION).tolist():
        relative = _relative_movements(response, case)
        if relative.max() > LARGE_ROTATION:
            member = response.model.members.ids[int(relative.argmax())]
            text = (
                f"displacements are too large for a {analysis} analysis: in case {response.cases[case]}, one part "
                f"of member {member} moves by {relative.max():.3g} times its length relative to another; "
                f"check the units of E, A, I and the loads, and if they are right, {_advice(response.model)}"
            )
            return [Message(LARGE_DISPLACEMENTS, text)]
    return []


def _upper_bounds(response: StandingResponse) -> Floats:
    """For each case, a cheap bound on `_relative_movements`. It spares the exact look in nearly all."""
    model = response.model
    shortest = response.system.geometry.lengths_between_nodes.min()
    if not response.beam_ids:
        return 4 * response.solution.movement_scale / shortest
    turn_per_movement = np.array([model.units.size(name) for name in model.dof_names])
    turn_per_movement[[QUANTITY_OF[name] == "displacement" for name in model.dof_names]] /= shortest
    turn_per_force = _turns_per_end_force(response)
    bounds = np.empty(len(response.cases))
    for cases in response.blocks(np.arange(len(bounds))):
        of_joints = np.nan_to_num(np.abs(response.displacements[cases])).max(axis=1) * turn_per_movement
        forces = np.abs(response.end_forces[cases])
        of_beams = np.zeros((len(cases), len(response.beam_ids)))
        for column, name in enumerate(model.force_names):
            if name in turn_per_force:
                at_either_end = np.maximum(forces[:, :, 0, column], forces[:, :, 1, column])
                of_beams += at_either_end * turn_per_force[name]
        bounds[cases] = 4 * of_joints.max(axis=1) + np.nan_to_num(of_beams).max(axis=1) / 2
    return bounds


def _turns_per_end_force(response: StandingResponse) -> dict[str, Floats]:
    """For each shear and moment: the most that one unit of it can turn each bending member."""
    units = response.model.units
    beams = response.system.geometry.beams
    lengths = response.system.geometry.flexible_lengths[beams]
    element = response.system.element
    of_springs = (1 / response.model.members.end_springs[beams]).sum(axis=(1, 2))
    turns = {}
    for force, moment, shear, bending in (("fy", "mz", SHEAR_Y, MOMENT_Z), ("fz", "my", SHEAR_Z, MOMENT_Y)):
        by_moment = lengths / element.least_rigidity(bending, beams) + of_springs
        turns[force] = lengths * by_moment + 1 / element.least_rigidity(shear, beams)
        turns[moment] = by_moment * units.size(moment)
    return turns


def _relative_movements(response: StandingResponse, case: int) -> Floats:
    """How far one part of each member moves relative to another, over its length."""
    model = response.model
    geometry = response.system.geometry
    joints = response.displacements[case, :, : response.system.translations]
    start, end = model.members.ends.T
    relative = norms(joints.take(end, axis=0) - joints.take(start, axis=0))
    if response.beam_ids:
        across = ("dy", "dz") if model.dimension == 3 else ("dy",)
        for name in across:
            found = response.extremes(case, name)
            relative[geometry.beams] = np.fmax(relative[geometry.beams], found.max - found.min)
    relative *= model.units.size("u") / geometry.lengths_between_nodes
    if model.dofs == [0]:  # springs in a line stay linear, and their coordinates only set their order
        relative[np.isnan(model.members.A)] = 0
    return relative


def _advice(model: Model) -> str:
    solve = "solve with --large-displacement"
    return f"write it as a frame and {solve}" if model.type == "beam" else solve
