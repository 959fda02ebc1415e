"""The force and the stress in a bar as a limit sees them: at their peaks, where the tables show their means."""

import numpy as np

from trussfe.model import Floats, Ints
from trussfe.model.units import RESULT_KINDS
from trussfe.numerics.arrays import without_round_off
from trussfe.numerics.piecewise import Extremes
from trussfe.results.positions import VaryingExtremes
from trussfe.results.response import Response

_CANCELLED = 1e-9  # of the mean: the force at the foot of a hanging wire is the difference of two equal numbers


def bar_extremes(results: Response, cases: Ints, of: str) -> Extremes:
    """(cases, bars), of `N` or `stress`, in cases that stand still."""
    means = results.bar_forces[cases] if of == "N" else results.bar_results(cases)[of]
    if RESULT_KINDS[of].of_cables or not results.bar_loads.exist:
        nowhere = np.broadcast_to(np.nan, means.shape)
        return Extremes(means, nowhere, means, nowhere)
    forces = results.bar_forces[cases] * results.model.units.size("N")
    added = _added(results, factors_of(results, cases.tolist()), of, forces)
    least = _sum(means, added.min)
    greatest = _sum(means, added.max)
    least, greatest = _one_sided(results, of, (means, means), least, greatest)
    return added._replace(min=least, max=greatest)


def varying_bar_extremes(results: Response, case: int, of: str) -> VaryingExtremes:
    """Of every bar. Traffic and inertia reach a bar through its joints, so only the standing loads make it vary."""
    means = results.varying.table(case, "forces")[of,]
    if not results.bar_loads.exist:
        return means
    factors = factors_of(results, [case])
    forces = results.varying.table(case, "forces")["N",]
    size = results.model.units.size("N")
    at_least = _added(results, factors, of, forces.min[None] * size)
    at_most = _added(results, factors, of, forces.max[None] * size)
    least = _sum(means.min, at_least.min[0])
    greatest = _sum(means.max, at_most.max[0])
    least, greatest = _one_sided(results, of, (means.min, means.max), least, greatest)
    return means._replace(min=least, min_at=at_least.min_at[0], max=greatest, max_at=at_most.max_at[0])


def _one_sided(
    results: Response, of: str, means: tuple[Floats, Floats], least: Floats, greatest: Floats
) -> tuple[Floats, Floats]:
    """The extremes, without the sign that `only` forbids. `means` are the least and the greatest mean."""
    # A slack rod hangs from both its ends, so its own weight does not compress it.
    carries_only_tension = results.model.members.only[results.system.geometry.bars] > 0
    least = np.where(carries_only_tension, np.maximum(least, np.minimum(means[0], 0)), least)
    if of == "N":
        carries_only_compression = results.model.members.only[results.system.geometry.bars] < 0
        greatest = np.where(carries_only_compression, np.minimum(greatest, np.maximum(means[1], 0)), greatest)
    return least, greatest


def factors_of(results: Response, cases: list[int]) -> Floats:
    """(cases, load cases). Of a case that varies, those on the loads that stand still."""
    factors = np.zeros((len(cases), len(results.model.loads.cases)))
    for row, case in enumerate(cases):
        own = results.model.cases[case].factors
        factors[row, : len(own)] = own
    return factors


def _added(results: Response, factors: Floats, of: str, mean_forces: Floats) -> Extremes:
    """In the unit that is shown."""
    loads = results.bar_loads
    found = loads.added_forces(factors) if of == "N" else loads.added_stresses(factors, mean_forces)
    size = results.model.units.size(of)
    return found._replace(min=found.min / size, max=found.max / size)


def _sum(means: Floats, added: Floats) -> Floats:
    return without_round_off(means + added, _CANCELLED * np.abs(means))
