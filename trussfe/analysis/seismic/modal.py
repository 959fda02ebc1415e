"""The modes that an earthquake excites, and how strongly.

A rule such as CQC gives the peak of a result as the root of r ρ r, where r has its value in each mode. With ρ = L Lᵀ,
that is the plain length of Lᵀ r. So the modes are mixed by L once, into *patterns* of acceleration that are not
correlated, and the peak of any linear result is the root of the sum of its squares in the patterns.
"""

from typing import NamedTuple

import numpy as np

from trussfe.analysis.eigen.checks import MOST_MODES
from trussfe.analysis.eigen.participation import NO_SHARE, excitations, momenta
from trussfe.analysis.eigen.problem import Form, Spectrum
from trussfe.analysis.eigen.repeated import clusters_of
from trussfe.analysis.eigen.vibration import VibrationProblem, with_whole_clusters
from trussfe.analysis.statics.solver import Solver
from trussfe.model import Floats, Ints
from trussfe.model.varying import Earthquake
from trussfe.system.continuous.masses import Masses

ENOUGH = 0.9  # of the mass, as EN 1998-1 and ASCE 7 ask
FIRST_COUNT = 6


class ExcitedModes(NamedTuple):
    """What one earthquake does. Modes that share a period act as one, and each array has a row for each period."""

    earthquake: Earthquake
    numbers: list[Ints]  # of the modes that have each period, from 0
    periods: Floats
    shares: Floats  # of the mass that is free to move in the earthquake's direction
    accelerations: Floats  # in g
    base_shears: Floats
    base_shear: float  # combined over the modes
    free_mass: float
    errors: Floats  # relative
    is_every_mode: bool  # the structure has no other
    is_whole: bool  # if not, more modes may share the last period
    form: Form
    patterns: Floats  # (unknowns of the form, patterns)

    @property
    def captured(self) -> float:
        return min(float(self.shares.sum()), 1.0)

    @property
    def mode_count(self) -> int:
        return sum(map(len, self.numbers))


class _Found(NamedTuple):
    spectrum: Spectrum
    asked: int
    is_whole: bool

    @property
    def is_every_mode(self) -> bool:
        return len(self.spectrum.values) < self.asked


class ModeStore:
    """The modes of one linear structure. All its earthquakes share them, and more are found as they are needed."""

    def __init__(self, solver: Solver, masses: Masses) -> None:
        self._solver = solver
        self._problem = VibrationProblem(masses, lumped=False)
        self._found: _Found | None = None

    def excited_by(self, earthquake: Earthquake) -> ExcitedModes:
        model = self._solver.system.model
        column = model.dofs.index(earthquake.axis)
        found, count = self._enough_for(earthquake, column)
        spectrum = found.spectrum
        every_cluster = clusters_of(spectrum.values)
        clusters = [cluster for cluster in every_cluster if cluster[0] < count]
        belongs = np.zeros((len(spectrum.values), len(clusters)))  # each mode to its cluster
        for number, cluster in enumerate(clusters):
            belongs[cluster, number] = 1

        moved = momenta(spectrum)
        shares = excitations(spectrum)[:, column] ** 2 @ belongs
        is_excited = shares >= NO_SHARE
        factors = (moved.of_whole[:, column] / moved.modal_masses)[:, None] * belongs * is_excited
        periods = 2 * np.pi / np.sqrt(spectrum.values @ belongs / belongs.sum(axis=0))
        accelerations = np.interp(periods, earthquake.periods, earthquake.accelerations)
        base_shears = (moved.of_whole[:, column] @ factors) * accelerations * model.gravity

        mixes = _uncorrelated(earthquake, periods[is_excited])
        peaks = (factors * accelerations * model.gravity)[:, is_excited]
        return ExcitedModes(
            earthquake=earthquake,
            numbers=clusters,
            periods=periods,
            shares=np.where(is_excited, shares, 0.0),
            accelerations=accelerations,
            base_shears=base_shears,
            base_shear=float(np.linalg.norm(base_shears[is_excited] @ mixes)),
            free_mass=float(moved.free_masses[column]),
            errors=spectrum.errors[:count] / 2,  # a root has half the relative error
            is_every_mode=found.is_every_mode and len(clusters) == len(every_cluster),
            is_whole=found.is_whole or len(clusters) < len(every_cluster),
            form=spectrum.form,
            patterns=spectrum.vectors @ (peaks @ mixes),
        )

    def _enough_for(self, earthquake: Earthquake, column: int) -> tuple[_Found, int]:
        """Modes, and how many of them to use: as many as are asked for, or the fewest that move enough mass."""
        if earthquake.mode_count is not None:
            return self._at_least(earthquake.mode_count), earthquake.mode_count
        found = self._at_least(FIRST_COUNT)
        while True:
            captured = np.cumsum(excitations(found.spectrum)[:, column] ** 2)
            if (captured >= ENOUGH).any():
                return found, int(np.argmax(captured >= ENOUGH)) + 1
            if found.is_every_mode or found.asked >= MOST_MODES:
                return found, len(captured)
            found = self._at_least(min(2 * found.asked, MOST_MODES))

    def _at_least(self, count: int) -> _Found:
        if self._found is None or (self._found.asked < count and not self._found.is_every_mode):
            spectrum, is_whole = with_whole_clusters(self._problem, self._solver, count, None)
            self._found = _Found(spectrum, count, is_whole)
        return self._found


def correlations(periods: Floats, damping: float) -> Floats:
    """(modes, modes): Der Kiureghian's coefficients, for one damping in all modes."""
    r = periods[:, None] / periods
    return 8 * damping**2 * (1 + r) * r**1.5 / ((1 - r**2) ** 2 + 4 * damping**2 * r * (1 + r) ** 2)


def _uncorrelated(earthquake: Earthquake, periods: Floats) -> Floats:
    """(periods, patterns): L."""
    if earthquake.rule == "SRSS":
        return np.eye(len(periods))
    values, vectors = np.linalg.eigh(correlations(periods, earthquake.damping))
    return vectors * np.sqrt(values.clip(min=0))
