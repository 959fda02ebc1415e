"""How much of the mass each vibration mode moves: along each axis, and by twisting about the up axis."""

from typing import NamedTuple

import numpy as np

from trussfe.analysis.eigen.problem import Form, Spectrum
from trussfe.model import Floats
from trussfe.numerics.arrays import ratio
from trussfe.system.assembly import System
from trussfe.system.continuous.space import Space

NO_SHARE = 1e-10  # of the mass: less is the error of the search
NO_INERTIA = 1e-10  # of the mass times the square of the model's size: all the mass is on one vertical line


class Momenta(NamedTuple):
    """For a mode x, and a unit movement r of the whole structure as one body."""

    of_whole: Floats  # (modes, movements): x M r
    of_free: Floats  # the same, without the mass that the supports hold
    modal_masses: Floats  # (modes,): x M x
    free_masses: Floats  # (movements,): r M r, without the mass that the supports hold


class _AtMasses(NamedTuple):
    """Movements where the mass is: (columns and then points, movements)."""

    whole: Floats
    free: Floats


def can_twist(system: System) -> bool:
    """Only a structure in space can turn about its up axis."""
    return system.translations == 3


def excitations(spectrum: Spectrum) -> Floats:
    """(modes, movements). Its square is a mode's effective mass, over the mass that the supports leave free there.

    The movements are the model's translations, and then the twist if it `can_twist`.
    """
    found = momenta(spectrum)
    return ratio(found.of_free, np.sqrt(found.modal_masses[:, None] * found.free_masses))


def momenta(spectrum: Spectrum) -> Momenta:
    """Of the movements of `excitations`. The twist is about the centre of the free mass."""
    space = spectrum.form.space
    masses = masses_of(spectrum.form)
    modes = np.vstack([spectrum.vectors[: space.columns], space.sampled(spectrum.vectors)])
    whole, free = _rigid_movements(space)
    if can_twist(space.system):
        centre_twist(space.system, masses, [whole, free])
    weighted = (masses[:, None] * modes).T
    return Momenta(weighted @ whole, weighted @ free, masses @ modes**2, masses @ free**2)


def masses_of(form: Form) -> Floats:
    """By column, and then by point."""
    assert form.at_joints is not None
    return np.append(form.at_joints, form.weights)


def _rigid_movements(space: Space) -> _AtMasses:
    """A bending member can move right up to its supports. A bar stays straight, so a restrained joint holds it back."""
    system = space.system
    of_all_joints = system.in_joint_axes(_of_joints(system))
    of_free_joints = np.where(system.free[:, None], of_all_joints, 0.0)
    unknowns = np.zeros((space.size, 2 * of_all_joints.shape[1]))
    unknowns[: space.columns] = np.hstack([of_all_joints, of_free_joints])
    whole, held_back = np.split(space.sampled(unknowns), 2, axis=1)
    if system.beds:  # the end shapes of a member on a bed do not add up to a rigid movement
        has_bed = system.model.members.bed_moduli(space.member, space.strips.direction[space.points.strip]) > 0
        whole = np.where(has_bed[:, None], space.sampled_if_straight(of_all_joints), whole)
    free = np.where(system.model.members.is_bar[space.member, None], held_back, whole)
    return _AtMasses(np.vstack([of_all_joints, whole]), np.vstack([of_free_joints, free]))


def _of_joints(system: System) -> Floats:
    """(columns, movements), in global axes."""
    joint_count, width = system.shape
    shifts = np.tile(np.eye(width, system.translations), (joint_count, 1))
    if not can_twist(system):
        return shifts
    model = system.model
    up = np.eye(3)[model.up]
    coordinates = model.nodes.coordinates
    arms = coordinates - coordinates[system.geometry.reached].mean(axis=0)
    twist = np.hstack([np.cross(up, arms), np.tile(up, (joint_count, 1))])[:, model.dofs]
    return np.column_stack([shifts, twist.ravel()])


def centre_twist(system: System, masses: Floats, movements: list[Floats]) -> None:
    """Moves the axis of the twist to the centre of the free mass, in place. That mass has the last `movements`."""
    free = movements[-1]
    level = [axis for axis in range(3) if axis != system.model.up]
    shifts = free[:, level]
    weighted = (masses[:, None] * shifts).T
    offset = np.linalg.lstsq(weighted @ shifts, weighted @ free[:, -1])[0]
    for part in movements:
        part[:, -1] -= part[:, level] @ offset
    inertia = masses @ free[:, -1] ** 2
    if inertia < NO_INERTIA * np.trace(weighted @ shifts) * system.geometry.extent**2:
        free[:, -1] = 0
