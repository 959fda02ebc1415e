"""Hands the axial forces of the moving cases to the buckling guard."""

import numpy as np

from trussfe.analysis.critical.moving import AxialRange, MovingBuckling, buckling_in_moving_cases
from trussfe.analysis.critical.normalised import is_normalised
from trussfe.results.response import Response


def moving_buckling(response: Response) -> MovingBuckling:
    """With a warning or a note if any moving case may be near its critical load."""
    solution = response.solution
    model = response.model
    is_straight_beam = 0 not in model.dofs or model.dofs == [0]
    if solution.by_statics or is_straight_beam or any(is_normalised(even) for even in response.moving.evenly_loaded):
        return MovingBuckling([], [])
    moving = [number for number, case in enumerate(model.cases) if case.varies]
    return buckling_in_moving_cases(solution, {case: _axial_range(response, case) for case in moving})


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
