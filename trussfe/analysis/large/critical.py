"""The first critical point on the path of a case, as a buckling mode."""

import numpy as np

from trussfe.analysis.critical.factors import CaseModes
from trussfe.analysis.eigen.buckling import BucklingMode
from trussfe.analysis.eigen.modes import Bowing, ModeShape
from trussfe.analysis.large.curve import load_curve
from trussfe.analysis.large.division import Division
from trussfe.analysis.large.path import Ending, FollowedPath
from trussfe.analysis.large.readings import StateReader
from trussfe.analysis.large.reasons import bowing_bars, critical_movement, moving_members
from trussfe.analysis.largest import first_largest
from trussfe.analysis.nonlinear.rows import NO_FORCE
from trussfe.model import Floats
from trussfe.numerics.interpolation import hermite_cubic
from trussfe.numerics.rotations import crossed
from trussfe.system.continuous.axial import bar_euler_loads, mean_axial_forces

SAMPLES = 33  # along each member, for a picture


def first_mode(path: FollowedPath) -> CaseModes:
    """Of a path that was followed without a target. It has no mode if that path has no critical point."""
    system = path.equilibrium.division.system
    here = path.last.here
    reader = StateReader(path.equilibrium, here)
    no_force = NO_FORCE * here.force_size
    modes = []
    if path.ending is not Ending.OUT_OF_RANGE:
        movement = critical_movement(path)
        error = 10 * path.precision + reader.line_error()
        modes.append(BucklingMode(path.last.share, error, moving_members(path, movement), _shape(path, movement)))
    return CaseModes(
        modes=modes,
        slack=np.flatnonzero(reader.slack(no_force)),
        lifted=np.sort(system.model.supports.node[reader.lifted(no_force)]),
        compressed=np.flatnonzero(mean_axial_forces(system, reader.basic_forces()[:, None]) < -no_force),
        curve=load_curve(path) if modes else None,
    )


def _shape(path: FollowedPath, movement: Floats) -> ModeShape:
    division = path.equilibrium.division
    system = division.system
    bars = bowing_bars(path)
    if len(bars):
        euler_loads = bar_euler_loads(system)[:, system.geometry.bars.searchsorted(bars[0])]
        return ModeShape(system, bowing=Bowing(int(bars[0]), 1 + int(np.nanargmin(euler_loads)), half_waves=1))
    joints = movement[: system.shape[0]]
    lines = _lines(division, movement)
    largest = joints[:, :3] if 2 * np.abs(joints[:, :3]).max() >= np.abs(lines).max() else lines
    size = float(largest.flat[first_largest(largest, tolerance=1e-4)]) or 1.0
    if path.ending is Ending.LIMIT_POINT:  # it snaps one way only
        size = abs(size)
    unknowns = system.in_joint_axes(joints[:, system.model.dofs].reshape(-1, 1))[:, 0]
    return ModeShape(system, unknowns=unknowns / size, samples=lines / size)


def _lines(division: Division, movement: Floats) -> Floats:
    """(members, places, 3). Between the nodes of a bending member, it is the cubic that fits their rotations."""
    geometry = division.system.geometry
    rods = division.rods
    places = np.linspace(0, 1, SAMPLES if rods else 2)
    lines = np.column_stack([1 - places, places]) @ movement[division.member_ends, :3]
    if rods is None:
        return lines
    beams = np.arange(len(geometry.beams)).repeat(SAMPLES)
    x = (geometry.flexible_lengths[geometry.beams, None] * places).ravel()
    piece = rods.pieces.at(beams, x)
    within = rods.pieces.places(piece, x)[:, None]
    start, end = movement[rods.ends[piece].T]
    chords = geometry.directions[geometry.beams[beams]] * rods.pieces.length[piece, None]
    rises = end[:, :3] - start[:, :3]
    cubics = hermite_cubic(start[:, :3], rises, crossed(start[:, 3:], chords), crossed(end[:, 3:], chords), within)
    lines[geometry.beams] = cubics.reshape(-1, SAMPLES, 3)
    return lines
