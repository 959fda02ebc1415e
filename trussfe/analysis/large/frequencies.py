"""The frequencies about a large-displacement equilibrium. The members are cut finer until those settle."""

import numpy as np

from trussfe.analysis.eigen.vibration import VibrationMode
from trussfe.analysis.large.cases import cautions, is_loose_as_typed, require_ready
from trussfe.analysis.large.following import finer, path_of
from trussfe.analysis.large.inertia import DisplacedInertia
from trussfe.analysis.large.path import Ending, FollowedPath
from trussfe.analysis.large.readings import StateReader
from trussfe.analysis.large.reasons import failure_reason, not_converged
from trussfe.analysis.large.vibration import DisplacedSpectrum, displaced_modes, displaced_spectrum
from trussfe.analysis.naming import named_rows
from trussfe.analysis.nonlinear.reasons import not_carried
from trussfe.analysis.statics.solver import Solver
from trussfe.errors import ModelError
from trussfe.messages import Messages
from trussfe.system.continuous.masses import Masses

TOLERANCE = 4e-5  # of an eigenvalue
MOST_ROUNDS = 8
MOST_UNKNOWNS = 150_000  # no further round is begun from here
LEAST_GAIN = 4  # in accuracy, from halving the pieces


def displaced_vibration(masses: Masses, case: int, count: int, lumped: bool, messages: Messages) -> list[VibrationMode]:
    """Up to `count` modes. Raises `CollapseError` if the structure cannot carry the case."""
    system = masses.system
    solver = Solver(system)
    is_loose = is_loose_as_typed(solver)
    messages.extend(require_ready(solver, is_loose))
    path = _carried(path_of(system, case, is_loose=is_loose), case)
    messages.extend(cautions(path, system.model.loads.names[case]))

    panel_count = 2
    spectrum = _spectrum(path, case, masses, count, lumped, panel_count)
    has_own_mass = not lumped and (path.equilibrium.division.rods or len(system.model.members.cables))
    for _ in range(MOST_ROUNDS if has_own_mass else 0):
        coarse = spectrum.values
        panel_count *= 2
        division = path.equilibrium.division
        if division.rods:
            halves = finer(division.pieces, np.full(len(division.pieces.member), 2))
            path = _carried(path_of(system, case, is_loose=is_loose, pieces=halves), case)
        spectrum = _spectrum(path, case, masses, count, lumped, panel_count)
        changes = np.ones(len(spectrum.values))  # for a mode that the coarse shapes lacked
        shared = min(len(coarse), len(changes))
        changes[:shared] = np.abs(coarse[:shared] / spectrum.values[:shared] - 1) / (LEAST_GAIN - 1)
        spectrum = spectrum._replace(errors=spectrum.errors + changes)
        if changes[:count].max(initial=0) <= TOLERANCE or spectrum.inertia.size > MOST_UNKNOWNS:
            break
    return displaced_modes(system, spectrum, count)


def _carried(path: FollowedPath, case: int) -> FollowedPath:
    if path.ending is Ending.STALLED:
        raise not_converged(path, case)
    if path.ending is not Ending.ARRIVED:
        raise not_carried(path.equilibrium.division.system, {case: failure_reason(path)})
    return path


def _spectrum(
    path: FollowedPath, case: int, masses: Masses, count: int, lumped: bool, panel_count: int
) -> DisplacedSpectrum:
    model = masses.system.model
    hanging = StateReader(path.equilibrium, path.last.here).hanging_cables()
    if hanging and not lumped:
        cables = model.members.cables
        is_limp = hanging.greatest_tensions() <= 1e-9 * path.last.here.force_size
        limp = cables[is_limp & masses.lumped_at_ends()[cables].any(axis=1)]
        if len(limp):
            raise ModelError(
                f"{model.members.places[limp[0]]}: case {model.loads.names[case]} leaves "
                f"{named_rows('cable', model.members.ids, limp)} with no tension, and so with no frequency; name a "
                "case that has `self_weight`, or give a `pretension`"
            )
    inertia = DisplacedInertia(path.equilibrium, path.last.here, hanging, masses, lumped, panel_count)
    return displaced_spectrum(inertia, count)
