"""The lowest vibration mode that has most of its kinetic energy along one global axis."""

import numpy as np

from trussfe.analysis.eigen.checks import MOST_MODES
from trussfe.analysis.eigen.participation import masses_of
from trussfe.analysis.eigen.vibration import VibrationMode, vibration_modes
from trussfe.analysis.statics.solver import Solver
from trussfe.errors import AccuracyError
from trussfe.model import Bools, Floats
from trussfe.system.continuous.masses import Masses

MOST = 0.499  # of the energy: a mode at just 45 degrees must count for both axes, and not by luck for neither
FIRST_COUNT = 4
_PLACES = (np.arange(64) + 0.5) / 64  # along a member: the mass at each point counts at the nearest of these


def lowest_mode_along(solver: Solver, masses: Masses, axis: int, slack: Bools | None) -> VibrationMode | None:
    """None if the structure has no such mode. Of modes that share a frequency, any mix counts."""
    count = FIRST_COUNT
    while True:
        modes = vibration_modes(solver, masses, count, False, slack)
        is_every_mode = len(modes) < count
        for first, mode in enumerate(modes):
            numbers = mode.cluster.numbers
            if first != numbers[0]:
                continue
            shares, mixes = np.linalg.eigh(_energy_shares(modes[first : numbers[-1] + 1], axis))
            if shares[-1] > MOST:
                return modes[first + int(np.abs(mixes[:, -1]).argmax())]
        if is_every_mode:
            return None
        if count >= MOST_MODES:
            raise AccuracyError(
                f"none of the lowest {count} modes moves mostly along {'xyz'[axis]}; remove `direction`"
            )
        count = min(2 * count, MOST_MODES)


def _energy_shares(modes: list[VibrationMode], axis: int) -> Floats:
    """(modes, modes): x M y along the axis alone, for shapes that are scaled to x M x = 1."""
    form = modes[0].form
    assert form is not None
    space = form.space
    system = space.system
    unknowns = np.column_stack([np.asarray(mode.shape.unknowns) for mode in modes])
    energies = masses_of(form) @ np.vstack([unknowns[: space.columns], space.sampled(unknowns)]) ** 2

    column = system.model.dofs.index(axis)
    at_joints = system.by_node(unknowns[: space.columns])[:, :, column]
    # Every member has a strip in the model's first direction, and that strip's points have all of its mass.
    points = np.flatnonzero(space.strips.direction[space.points.strip] == system.model.dofs[0])
    members = space.member[points]
    shares_of_length = space.x[points] / system.geometry.flexible_lengths[members]
    places = (shares_of_length * len(_PLACES)).astype(int).clip(max=len(_PLACES) - 1)
    in_members = np.array([mode.shape.curves(_PLACES)[members, places, axis] for mode in modes])

    assert form.at_joints is not None
    joint_masses = form.at_joints.reshape(system.shape)[:, column]
    products = (at_joints * joint_masses) @ at_joints.T + (in_members * form.weights[points]) @ in_members.T
    return products / np.sqrt(np.outer(energies, energies))
