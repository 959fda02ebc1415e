"""The factors on a case's loads at which the structure buckles: K x = λ G x, with G from its axial forces."""

from typing import NamedTuple

import numpy as np

from trussfe.analysis.eigen.modes import Bowing, ModeShape, shapes_of
from trussfe.analysis.eigen.problem import Form, Spectrum
from trussfe.analysis.eigen.spectrum import lowest_modes
from trussfe.analysis.statics.solution import Solution
from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.arrays import without_round_off
from trussfe.numerics.factor import Singular
from trussfe.system.assembly import System
from trussfe.system.continuous.axial import AxialLoads, bar_euler_loads, mean_axial_forces, waves_under
from trussfe.system.continuous.chords import rigid_chords
from trussfe.system.continuous.mesh import TOLERANCE, Waves, cut_at, mesh_for
from trussfe.system.continuous.space import Space
from trussfe.system.continuous.stiffness import Stiffness, Tangent
from trussfe.system.continuous.strips import ACROSS, strips_of

LEADING = 0.1  # a member buckles in a mode if its compression does this share of the most work that any member's does
FAR = 1e5  # times the load that would crush the stiffest member: no real mode lies beyond it
CLEAR_STRETCH = 0.01  # in a shape whose largest translation is 1
CLEAR_OF_ROUND_OFF = 1e-13  # the share of its diagonal that a stiffness can spare, if it surely stands


class BucklingMode(NamedTuple):
    factor: float
    error: float  # relative
    members: Ints  # those that buckle, the chief one first
    shape: ModeShape
    is_caught: bool = False  # whichever way it goes, a slack bar becomes tight again and may stop it


class FirstOrderState(NamedTuple):
    """The forces of one case or several, and what acts under them."""

    forces: Floats  # (rows, cases)
    factors: Floats  # (load cases, cases)
    error: Floats  # by case, as a force
    slack: Bools | None  # the rows that do not act
    free: Bools  # the columns that can move

    @classmethod
    def of(cls, solution: Solution, cases: Ints) -> "FirstOrderState":
        """With every bar and support acting."""
        return cls(
            forces=solution.forces[:, cases],
            factors=solution.factors(cases),
            error=solution.force_scale[cases] * solution.force_error[cases],
            slack=None,
            free=solution.system.free,
        )

    @property
    def round_off(self) -> Floats:
        """For each case, the size up to which a force counts as none."""
        return 10 * self.error


class BucklingProblem:
    """With several cases, each point takes the most compression that any gives it."""

    def __init__(self, system: System, state: FirstOrderState, below: float = np.inf) -> None:
        """To look only `below` some factor is a quick check: a member with very many axial loads is then sampled."""
        self.system = system
        self._round_off = state.round_off
        self._basic_forces = state.forces
        self._axial_loads = AxialLoads(system, state.factors)
        self._loaded_members, positions = self._axial_loads.positions()
        self._between_loads = cut_at(system, self._loaded_members, positions, exact=below == np.inf)
        self._strips = strips_of(system, np.arange(len(system.model.members.ids)), ACROSS)

        self.mean_forces = without_round_off(mean_axial_forces(system, state.forces), self._round_off)
        compression, tension = self._axial_loads.extremes(self._between_loads, self.mean_forces, state.forces)
        self._compression = without_round_off(compression, self._round_off.min())  # each member's greatest
        self._tension = without_round_off(tension, self._round_off.min())

        self._chords = rigid_chords(system)
        self._chord_forces = np.zeros((0, state.forces.shape[1]))
        if self._chords:
            in_chords = self._chords.axial_forces(state.forces, state.factors)
            self._chord_forces = without_round_off(in_chords, self._round_off)
        most_in_chords = -self._chord_forces.min(initial=0)
        self.is_compressed = bool(most_in_chords or self._compression[self._strips.member].any())

        greatest_compression = max(self._compression.max(), most_in_chords) or 1.0
        crushing_factor = (
            self._greatest_stiffness() * system.geometry.lengths_between_nodes.max() / greatest_compression
        )
        self.ceiling = min(FAR * crushing_factor, below)

    def waves(self, value: float) -> Waves:
        members = self._strips.member
        return waves_under(self._strips, value * self._compression[members], value * self._tension[members])

    def most_phase(self, waves: Waves) -> float:
        """In radians along any one member."""
        return float((waves.swinging * self._strips.length).max(initial=0))

    def waves_of_first_mode(self) -> Waves:
        """Enough for a close estimate, before any factor is known: no member buckles later than a clamped one."""
        lengths = self._strips.length
        most_phase = self.most_phase(self.waves(1.0))
        waves = self.waves((np.pi / most_phase) ** 2 if most_phase else 0.0)
        return Waves(waves.swinging, np.minimum(waves.dying, 16 * np.pi / lengths))

    def form(self, waves: Waves) -> Form:
        # A force that varies along a member bends it even where it is small, so the waves do not tell all.
        force_varies = np.isin(self._strips.member, self._loaded_members)
        has_waves = waves.swinging + waves.dying > 0
        least_order = np.where(force_varies & has_waves, 4, 2)
        mesh = mesh_for(self.system.element, self._strips, self._between_loads, waves, least_order)
        space = Space(self.system, self._strips, mesh, slopes=True, chords=self._chords)
        compression = -self.axial_forces(space).min(axis=1)
        return Form(space, compression * space.lengths)

    def axial_forces(self, space: Space) -> Floats:
        """(samples, cases)."""
        forces = self.mean_forces[space.member] + self._axial_loads.forces_at(space.member, space.x)
        forces += self._axial_loads.forces_of_beds(space.member, space.x, self._basic_forces)
        return np.vstack([without_round_off(forces, self._round_off), self._chord_forces])

    def _greatest_stiffness(self) -> float:
        """Of any elastic row of B, or of any member against bowing, as force per length."""
        of_rows = self.system.k * self.system.row_sizes**2
        flexibility = self._strips.flexibility.sum(axis=1)
        against_bowing = 1 / (flexibility * self._strips.length**2)[flexibility > 0]
        return float(max(of_rows[np.isfinite(of_rows)].max(initial=1e-300), against_bowing.max(initial=0)))


def buckling_modes(solution: Solution, state: FirstOrderState, count: int, below: float = np.inf) -> list[BucklingMode]:
    """Up to `count` modes of one case, with the lowest positive factors."""
    force_error = float(state.error[0])
    problem = BucklingProblem(solution.system, state, below)
    modes = modes_between_pins(solution.system, problem.mean_forces[:, 0], force_error, count)
    if problem.is_compressed:
        spectrum = lowest_modes(problem, solution.solver, count, state.slack, state.free)
        for mode in modes_of(spectrum, force_error):
            modes.append(mode._replace(is_caught=is_caught_by_slack_bars(mode.shape, state.slack)))
    modes.sort(key=lambda mode: mode.factor)
    return modes[:count]


def factor_without_bowing(solution: Solution, state: FirstOrderState, below: float) -> float:
    """A bound under every mode of the state's cases, but for those between a bar's pins. It is at most `below`."""
    problem = BucklingProblem(solution.system, state, below)
    if not problem.is_compressed:
        return below
    return float(lowest_modes(problem, solution.solver, 1, state.slack, state.free).values.min(initial=below))


def is_proven_to_stand(solution: Solution, state: FirstOrderState, factor: float) -> bool:
    """Whether one factorisation shows that none of the state's cases buckles under this factor. Every row acts."""
    system = solution.system
    problem = BucklingProblem(system, state, below=factor)
    if any(mode.factor < factor for mode in modes_between_pins(system, problem.mean_forces.min(axis=1), 0.0, 1)):
        return False
    if not problem.is_compressed:
        return True
    waves = problem.waves(factor)
    if problem.most_phase(waves) > 2 * np.pi:  # at which even a clamped member buckles
        return False
    form = problem.form(waves)
    if form.space.mesh.error(waves).max(initial=0) > 2 * TOLERANCE:
        return False
    stiffness = Stiffness(system.B, solution.solver.equations.k, system.free, solution.solver.factoriser)
    for_round_off = -CLEAR_OF_ROUND_OFF * stiffness.matrix.diagonal()
    try:
        return not Tangent(stiffness, form.space, -factor * form.weights, for_round_off).negative
    except Singular:
        return False


def modes_of(spectrum: Spectrum, force_error: float) -> list[BucklingMode]:
    """Each eigenvector, with the members that buckle in it. `force_error` is that of the axial forces."""
    space = spectrum.form.space
    squared_slopes = space.sampled(spectrum.vectors) ** 2
    modes = []
    for number, shape in enumerate(shapes_of(spectrum)):
        squares = squared_slopes[:, number]
        work = spectrum.form.weights * squares
        error_from_forces = force_error * (space.lengths @ squares) / abs(work.sum())
        error = float(spectrum.errors[number] + error_from_forces)
        members = _members_that_buckle(space, work, spectrum.vectors[:, number])
        modes.append(BucklingMode(float(spectrum.values[number]), error, members, shape))
    return modes


def modes_between_pins(system: System, mean_forces: Floats, force_error: float, count: int) -> list[BucklingMode]:
    """The lowest `count` modes in which a bar bows alone.

    It does so without moving its joints, so these modes are Euler's, and no other mode has a part in them.
    """
    bars = system.geometry.bars
    compression = -mean_forces[bars]
    with np.errstate(divide="ignore", invalid="ignore"):
        euler_factors = np.where(compression > 0, bar_euler_loads(system) / compression, np.nan)
    planes, rows = np.nonzero(np.isfinite(euler_factors))
    weakest = np.argsort(euler_factors[planes, rows], kind="stable")[:count]
    planes = planes[weakest]
    rows = rows[weakest]

    half_waves = np.arange(1, count + 1)
    factors = euler_factors[planes, rows][:, None] * half_waves**2
    lowest = np.argsort(factors, axis=None, kind="stable")[:count]
    modes = []
    for candidate, harmonic in zip(*np.unravel_index(lowest, factors.shape), strict=True):
        row = rows[candidate]
        bowing = Bowing(int(bars[row]), ACROSS[planes[candidate]], int(half_waves[harmonic]))
        error = float(force_error / compression[row] + 1e-15)
        modes.append(
            BucklingMode(float(factors[candidate, harmonic]), error, bars[[row]], ModeShape(system, bowing=bowing))
        )
    return modes


def _members_that_buckle(space: Space, work: Floats, vector: Floats) -> Ints:
    """Those whose compression does much of the `work`, by sample. If floors or arms do it, those that give way."""
    system = space.system
    in_members, in_chords = np.split(work, [len(space.member)])
    work_by_member = np.bincount(space.member, in_members, system.geometry.member_count)
    if in_chords.sum() <= work_by_member.clip(0).sum():
        return _leading_members(work_by_member)
    rows = slice(system.member_rows)
    strains = system.B.times(vector[: space.columns, None])[rows, 0]
    energies = np.nan_to_num(system.k[rows], posinf=0) * strains**2
    energy_by_member = np.bincount(system.deformations.member, energies, system.geometry.member_count)
    if not energy_by_member.any():  # only springs give way
        is_on_chord = np.isin(system.model.members.ends, system.ties.nodes)
        if system.geometry.arms:
            is_on_chord |= system.geometry.arms.lengths > 0
        return np.flatnonzero(is_on_chord.any(axis=1))
    return _leading_members(energy_by_member)


def _leading_members(work: Floats) -> Ints:
    """Those that have much of the `work`, most first. Equal ones keep the model's order."""
    leading = np.flatnonzero(work >= LEADING * work.max())
    shares = (work[leading] / work.max()).round(4)
    return leading[np.argsort(-shares, kind="stable")]


def is_caught_by_slack_bars(shape: ModeShape, slack: Bools | None) -> bool:
    """Whether the mode tightens some slack bar, and so does its opposite."""
    if slack is None or shape.unknowns is None:
        return False
    system = shape.system
    bars = system.geometry.bars
    stretches = system.B.times(shape.unknowns[: len(system.free), None])[: len(bars), 0]
    tightening = (stretches * system.model.members.only[bars])[slack[: len(bars)]]
    return bool((tightening > CLEAR_STRETCH).any() and (tightening < -CLEAR_STRETCH).any())
