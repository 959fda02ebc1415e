"""The beams whose axial force a diaphragm hides."""

import numpy as np

from trussfe.analysis.statics.floor_beams import axial_forces, most_pushed, pushed_floor_beams, pushes_along_floors
from trussfe.model import Floats, Ints
from trussfe.results.results import Results
from trussfe.results.standing import StandingResponse


def beams_with_hidden_force(results: Results, cases: list[int]) -> Ints:
    """Those that a brace pushes along, in the cases that stand still or have an earthquake."""
    system = results.system
    found = [pushed_floor_beams(results.solution, results.model.cases.standing(cases))]
    if len(system.ties.dof):
        for case in results.model.cases.seismic(cases):
            pushes = np.abs(results.varying.seismic.bounds(case, _pushes)).max(axis=0)
            greatest = np.abs(results.varying.seismic.bounds(case, _forces)).max(keepdims=True)[0]
            found.append(most_pushed(system, pushes[..., None], greatest, round_off=1e-6 * greatest))
    return np.unique(np.concatenate(found))


def _forces(response: StandingResponse, cases: Ints) -> Floats:
    return axial_forces(response.solution, cases).T


def _pushes(response: StandingResponse, cases: Ints) -> Floats:
    return np.moveaxis(pushes_along_floors(response.system, axial_forces(response.solution, cases)), -1, 0)
