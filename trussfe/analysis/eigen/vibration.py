"""Natural frequencies: K x = ω² M x."""

from typing import NamedTuple

import numpy as np

from trussfe.analysis.eigen.directions import movement_of
from trussfe.analysis.eigen.modes import ModeShape, shapes_of
from trussfe.analysis.eigen.participation import NO_SHARE, excitations
from trussfe.analysis.eigen.problem import Form, Spectrum
from trussfe.analysis.eigen.repeated import clusters_of, turned_onto_axes
from trussfe.analysis.eigen.search import block_for
from trussfe.analysis.eigen.spectrum import lowest_modes
from trussfe.analysis.statics.solver import Solver
from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.arrays import sum_by
from trussfe.system.continuous.masses import Masses
from trussfe.system.continuous.mesh import Waves, cut_at, mesh_for
from trussfe.system.continuous.space import Space
from trussfe.system.continuous.strips import ACROSS, ALONG, TWIST, strips_of

# The search is made again for the rest of a large cluster, but only within these two.
SMALL = 3000  # degrees of freedom
MOST_REPEATS = 40


class Cluster(NamedTuple):
    """The modes that share a frequency, even those beyond the number that was asked for."""

    numbers: Ints  # from 0
    participation: Floats  # of them all together
    is_whole: bool  # if not, there may be more


class VibrationMode(NamedTuple):
    frequency: float  # in hertz
    error: float  # relative
    participation: Floats  # along each of the model's translations
    twist: float  # the same, about the up axis through the centre of mass; zero unless the model is in space
    shape: ModeShape
    cluster: Cluster
    stiffness: float  # x K x, for the shape as it is scaled
    form: Form | None  # the mass, on the shapes that the mode was found on; None if those are displaced

    @property
    def movement(self) -> str:
        """Such as `vertically (along z)`. It speaks for all the modes that have this frequency."""
        return movement_of(self.shape, self.cluster.participation)


class VibrationProblem:
    """The members' masses lie along them, or are `lumped` at their ends."""

    ceiling = np.inf

    def __init__(self, masses: Masses, lumped: bool) -> None:
        system = masses.system
        members = np.arange(len(system.model.members.ids))
        self.system = system
        self._masses = masses
        self._has_point_masses = masses.has_points and not lumped
        self._on_arms = None  # (members, 2): the lumped masses that are at the tips of arms
        if lumped:  # the strips then serve only to draw the members, and to move the masses on arms
            self._strips = strips_of(system, members, (ALONG, *ACROSS) if system.geometry.arms else ACROSS)
            self._between_masses = cut_at(system, np.zeros(0, dtype=int), np.zeros(0))
            self._moves_mass = np.zeros(len(self._strips.member), dtype=bool)
            joint_masses = masses.lumped()
            if system.geometry.arms:
                lumps = masses.lumped_at_ends()
                self._on_arms = np.where(system.geometry.arms.lengths > 0, lumps, 0)
                nodes = system.model.members.ends.ravel()
                joint_masses = masses.at_nodes + sum_by(nodes, (lumps - self._on_arms).ravel(), system.shape[0])
        else:
            self._strips = strips_of(system, members, (ALONG, *ACROSS, TWIST))
            self._between_masses = cut_at(system, *masses.positions())
            self._moves_mass = self._strips.direction != TWIST
            joint_masses = masses.at_nodes

        self._least_order: Ints | int = 2

        # These are by strip, and per length.
        self._twists = self._strips.direction == TWIST
        at_ends = [masses.twisting(self._strips.member, share * self._strips.length) for share in (0, 1)]
        greatest_twisting = np.where(self._twists, np.maximum(*at_ends), 0.0)
        greatest_mass = masses.greatest()[self._strips.member]
        self._greatest_inertia = np.where(self._moves_mass, greatest_mass, greatest_twisting)

        self._at_joints = np.zeros(system.shape)
        self._at_joints[:, : system.translations] = joint_masses[:, None]
        model = system.model
        if model.nodes.mass_moment.any():
            self._at_joints[:, 3:] = model.nodes.mass_moment[:, None] * system.joint_axes[:, :, model.up] ** 2

    def waves(self, value: float) -> Waves:
        """`value` is ω². The wave number n solves n⁴ = shear n² + bending."""
        strips = self._strips
        inertia = self._greatest_inertia * min(value, 1e100)
        bending = inertia * strips.bending_flexibility / strips.length
        shear = inertia * strips.shear_flexibility * strips.length
        swinging = np.sqrt(shear / 2 + np.hypot(shear / 2, np.sqrt(bending)))
        return Waves(swinging, dying=np.zeros(len(swinging)))

    def form(self, waves: Waves) -> Form:
        mesh = mesh_for(self.system.element, self._strips, self._between_masses, waves, self._least_order)
        if self._on_arms is not None:
            space = Space(self.system, self._strips, mesh, False, piece_ends=True)
            return Form(space, _at_member_ends(space, self._on_arms), self._at_joints.ravel())
        space = Space(self.system, self._strips, mesh, False, self._has_point_masses)
        points = space.points
        masses = self._masses.per_length(space.member, space.x) * points.weight
        if self._has_point_masses:
            masses += self._masses.at_piece_ends(space.mesh.pieces, points)
        twisting = np.zeros(len(masses))
        rows = np.flatnonzero(self._twists[points.strip])
        twisting[rows] = self._masses.twisting(space.member[rows], space.x[rows]) * points.weight[rows]
        return Form(space, np.where(self._moves_mass[points.strip], masses, twisting), self._at_joints.ravel())


def _at_member_ends(space: Space, masses: Floats) -> Floats:
    """By point: these (members, 2) masses at the points that are the members' ends, and zero at the others."""
    points = space.points
    pieces = space.mesh.pieces
    is_start = (points.place == 0) & (points.piece == pieces.first[space.member])
    is_end = (points.place == 1) & (points.piece == pieces.last[space.member])
    return np.select([is_start, is_end], list(masses[space.member].T), 0.0)


def vibration_modes(
    solver: Solver, masses: Masses, count: int, lumped: bool, slack: Bools | None = None
) -> list[VibrationMode]:
    """Up to `count` modes, with the lowest frequencies. The `slack` rows of B do not act."""
    return modes_of_problem(VibrationProblem(masses, lumped), solver, count, slack, solver.system.free)


def modes_of_problem(
    problem: VibrationProblem, solver: Solver, count: int, slack: Bools | None, free: Bools
) -> list[VibrationMode]:
    """Likewise, where the `free` columns can move."""
    spectrum, is_whole = with_whole_clusters(problem, solver, count, slack, free)
    clusters = clusters_of(spectrum.values)
    if len(clusters) < len(spectrum.values):
        spectrum = turned_onto_axes(spectrum, excitations(spectrum))
    shares = excitations(spectrum) ** 2
    shares = np.where(shares < NO_SHARE, 0, shares.clip(max=1))
    shares, twists = np.hsplit(shares, [solver.system.translations])
    frequencies = np.sqrt(spectrum.values) / (2 * np.pi)
    errors = spectrum.errors / 2  # a root has half the relative error
    shapes = shapes_of(spectrum._replace(vectors=spectrum.vectors[:, :count]))

    modes = []
    for numbers in clusters:
        cluster = Cluster(numbers, shares[numbers].sum(axis=0), is_whole or count - 1 not in numbers)
        for number in numbers[numbers < count]:
            shape = shapes[number]
            scale = np.linalg.norm(np.asarray(shape.unknowns)) / np.linalg.norm(spectrum.vectors[:, number])
            mode = VibrationMode(
                frequency=float(frequencies[number]),
                error=float(errors[number]),
                participation=shares[number],
                twist=float(twists[number].sum()),
                shape=shape,
                cluster=cluster,
                stiffness=float(scale**2),
                form=spectrum.form,
            )
            modes.append(mode)
    return modes


def with_whole_clusters(
    problem: VibrationProblem, solver: Solver, count: int, slack: Bools | None, free: Bools | None = None
) -> tuple[Spectrum, bool]:
    """The lowest `count` modes and those that share the last frequency; and whether that is surely all of them."""
    if free is None:
        free = solver.system.free
    wanted = count
    while True:
        spectrum = lowest_modes(problem, solver, wanted, slack, free, with_repeats=True)
        block = block_for(wanted)
        if len(spectrum.values) < block or count - 1 not in clusters_of(spectrum.values)[-1]:
            return spectrum, True
        if len(free) > SMALL or block >= count + MOST_REPEATS:
            return spectrum, False
        wanted = 2 * block - count
