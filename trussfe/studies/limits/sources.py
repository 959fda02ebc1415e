"""The values that a limit applies to. A result that needs more than a table's column has its function in `SOURCES`."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from trussfe.model import Floats, Ints, Limit
from trussfe.numerics.arrays import concatenated
from trussfe.results.positions import VaryingExtremes
from trussfe.results.response import Response
from trussfe.results.results import Results
from trussfe.studies.limits.in_bars import bar_extremes, varying_bar_extremes
from trussfe.studies.limits.in_tables import in_tables
from trussfe.studies.limits.over_spans import deflections, drifts
from trussfe.studies.limits.source import Doubt, Source, chosen_rows


def sources_of(results: Response, limit: Limit, only_the_worst: bool = False) -> list[Source]:
    """Those that have any item. For `only_the_worst`, a case that cannot govern may be given any milder value."""
    find = SOURCES.get(limit.of, in_tables)
    if only_the_worst and limit.of == "critical_factor" and limit.max is None:
        find = partial(_critical_factors, only_the_lowest=True)
    return [source for source in find(results, limit) if len(source.items)]


def _euler_ratios(results: Response, limit: Limit) -> Iterator[Source]:
    geometry = results.system.geometry
    chosen = chosen_rows(np.arange(geometry.member_count), limit.members)
    euler_loads = results.layout.weakest_euler_loads(results.system.element, chosen)

    def ratios(least_forces: Floats) -> Floats:
        return np.where(least_forces < 0, -least_forces, 0.0) / euler_loads

    def values(cases: Ints) -> Floats:
        least_forces = np.empty((len(cases), geometry.member_count))
        least_forces[:, geometry.bars] = bar_extremes(results, cases, "N").min
        if results.beam_ids:
            least_forces[:, geometry.beams] = results.extremes(cases, "N").min
        return ratios(least_forces[:, chosen])

    def varying(case: int) -> VaryingExtremes:
        forces = _varying_axial_forces(results, case).take(chosen)
        unknown = np.full(len(chosen), np.nan)
        return VaryingExtremes(
            min=unknown,
            min_at=unknown,
            max=ratios(forces.min),
            max_at=unknown,
            min_position=forces.max_position,
            max_position=forces.min_position,
        )

    yield Source("member", chosen, values, geometry.flexible_lengths[chosen], varying=varying)


def _varying_axial_forces(results: Response, case: int) -> VaryingExtremes:
    """Of every member, in the model's order."""
    in_bars = varying_bar_extremes(results, case, "N")
    if not results.beam_ids:
        return in_bars
    in_beams = results.varying.extremes(case, "N")
    bars_first = concatenated(in_bars, in_beams)
    geometry = results.system.geometry
    return bars_first.take(np.argsort(np.append(geometry.bars, geometry.beams)))


def _critical_factors(results: Response, limit: Limit, only_the_lowest: bool = False) -> Iterator[Source]:
    from trussfe.studies.buckle import buckling, governing_buckling

    solver = results.solution.solver
    carried = np.flatnonzero(results.carried)
    chosen = carried[chosen_rows(carried, limit.cases)].tolist()
    found = governing_buckling(solver, chosen) if only_the_lowest else buckling(solver, chosen, 1)
    results.solution.messages.extend(found.messages)
    lowest = np.full((len(results.cases), 1), np.nan)
    for case, (name, factors) in zip(chosen, found.factors.items(), strict=True):
        lowest[case] = found.snap_factors.get(name, factors.min(initial=np.inf))
    yield _of_structure(lambda cases: lowest[cases])


def _frequencies(results: Response, limit: Limit) -> Iterator[Source]:
    from trussfe.studies.modes import lowest_vibration

    found = lowest_vibration(results.solution.solver, limit)
    results.solution.messages.extend(found.messages)
    doubt = None
    if not np.isnan(found.lowered_frequency):
        reason = (
            f"compression lowers the frequency from {found.frequencies[0]:.3g} Hz to about "
            f"{found.lowered_frequency:.3g} Hz, which is only an estimate; stiffen the members that are in compression"
        )
        doubt = Doubt(lambda cases: np.array([[found.lowered_frequency]]), reason)
    source = _of_structure(lambda cases: found.frequencies[None, :1])
    yield source._replace(movement=found.modes[0].movement, doubt=doubt)


def _of_storeys(results: Response, limit: Limit) -> Iterator[Source]:
    from trussfe.studies.limits.in_storeys import in_storeys

    return in_storeys(results, limit)


def _utilisations(results: Response, limit: Limit) -> Iterator[Source]:
    from trussfe.studies.limits.utilisation import utilisations

    assert isinstance(results, Results)  # a design asks whether the structure collapses
    return utilisations(results, limit)


def _of_structure(values: Callable[[Ints], Floats]) -> Source:
    return Source("structure", np.zeros(1, dtype=int), values)


SOURCES: dict[str, Callable[[Response, Limit], Iterator[Source]]] = {
    "euler_ratio": _euler_ratios,
    "deflection": deflections,
    "drift": drifts,
    "storey_drift": _of_storeys,
    "storey_shear": _of_storeys,
    "stability_coefficient": _of_storeys,
    "critical_factor": _critical_factors,
    "frequency": _frequencies,
    "utilisation": _utilisations,
}
