"""Hands the axial forces of the moving and seismic cases to the buckling guard."""

import numpy as np

from trussfe.analysis.critical.moving import AxialRange, MovingBuckling, buckling_in_moving_cases
from trussfe.analysis.critical.normalised import is_normalised
from trussfe.results.response import Response


def moving_buckling(response: Response) -> MovingBuckling:
    """With a warning or a note if any case that varies may be near its critical load."""
    solution = response.solution
    model = response.model
    is_straight_beam = 0 not in model.dofs or model.dofs == [0]
    loaded = response.varying.moving.evenly_loaded if model.varying.moving else [solution]
    if solution.by_statics or is_straight_beam or any(map(is_normalised, loaded)):
        return MovingBuckling([], [])
    ranges = {case: _axial_range(response, case) for case in model.cases.varying()}
    return buckling_in_moving_cases(solution.linear or solution, ranges)


def _axial_range(response: Response, case: int) -> AxialRange:
    geometry = response.system.geometry
    forces = np.zeros((2, geometry.member_count))
    if len(geometry.bars):
        in_bars = response.varying.table(case, "forces")["N",]
        forces[:, geometry.bars] = in_bars.min, in_bars.max
    if len(geometry.beams):
        in_beams = response.varying.extremes(case, "N")
        forces[:, geometry.beams] = in_beams.min, in_beams.max
    least, greatest = np.nan_to_num(forces) * response.model.units.size("N")
    return AxialRange(least, greatest)
