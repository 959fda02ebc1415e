"""The linear structures that stand in for one whose bars can go slack.

A spectrum needs a linear structure. So there is one for each way that the building can lean, in which the bars that
this lean slackens have no stiffness. Each result is the worst over these structures.
"""

from dataclasses import replace
from itertools import product

import numpy as np

from trussfe.analysis.acting.partners import one_of_each_pair
from trussfe.analysis.acting.search import ActingSearch, WorstMode
from trussfe.analysis.acting.vibration import forces_at_rest
from trussfe.analysis.eigen.vibration import VibrationProblem
from trussfe.analysis.nonlinear.rows import OneSidedRows
from trussfe.analysis.statics.solver import Solver
from trussfe.model import Bools, Floats, Model
from trussfe.system.continuous.masses import Masses

LEFT_IN_SLACK = 1e-9  # of a bar's stiffness: it keeps its place among the members, and its mass
UNEVEN = 0.9  # the second push beside the first, so that no wall along a diagonal of the plan stays unloaded
AT_THE_TOP = 1.5  # the acceleration at the top of a building, over that of its spectrum


def slack_bars(solver: Solver, masses: Masses) -> list[Bools]:
    """For each linear structure, by member: whether it is slack there."""
    system = solver.system
    model = system.model
    none = np.zeros(len(model.members.ids), dtype=bool)
    if not model.members.only.any():
        return [none]
    problem = VibrationProblem(masses, lumped=True)
    search = ActingSearch(OneSidedRows(solver), problem.form(problem.waves(0.0)), ceiling=1e100)
    at_rest, _ = forces_at_rest(solver, masses)
    movements, forces = solver.solve(_pushes(masses))

    found = []
    if model.members.only[model.loads.strains.member].any():  # while a pretension lasts, the rods pull on each other
        found.append(none)
    for lean in range(movements.shape[1]):
        slack = none.copy()
        slack[system.geometry.bars] = _slackened(search, at_rest, movements[:, lean], forces[:, lean])
        if not any((slack == earlier).all() for earlier in found):
            found.append(slack)
    return found


def linear_model(model: Model, slack: Bools) -> Model:
    """All its supports, and all its bars but the `slack` ones, act both ways."""
    members = model.members
    softest = members.EA.min() if np.isfinite(members.EA.min()) else 1.0
    left = LEFT_IN_SLACK * np.where(np.isinf(members.EA), softest, members.EA)
    return replace(
        model,
        members=replace(members, EA=np.where(slack, left, members.EA), only=np.zeros_like(members.only)),
        supports=replace(model.supports, pushes_only=np.zeros_like(model.supports.pushes_only)),
    )


def _pushes(masses: Masses) -> Floats:
    """(columns, leans): every mass at the strongest acceleration, along all the level axes at once."""
    system = masses.system
    model = system.model
    axes = model.dofs[: system.translations]
    level = [place for place, axis in enumerate(axes) if axis != model.up] or [0]
    strongest = max(earthquake.accelerations.max() for earthquake in model.varying.earthquakes)
    sizes = AT_THE_TOP * strongest * model.gravity * UNEVEN ** np.arange(len(level))
    accelerations = np.array(list(product([1, -1], repeat=len(level)))) * sizes
    loads = np.zeros((*system.shape, len(accelerations)))
    loads[:, level] = masses.lumped()[:, None, None] * accelerations.T
    return system.in_joint_axes(loads.reshape(-1, len(accelerations)))


def _slackened(search: ActingSearch, at_rest: Floats, movements: Floats, forces: Floats) -> Bools:
    """By bar: those that a push loosens by more than the weight and the pretension tighten them."""
    rows = search.rows
    signs = rows.sign[rows.of_bars]
    pushed = signs * forces[rows.of_bars]
    slack = np.zeros(len(rows.k), dtype=bool)
    slack[rows.of_bars] = pushed + (signs * at_rest).clip(min=0) < -1e-6 * np.abs(pushed).max()
    if slack.any() and search.is_mechanism(slack):  # only a bar with a partner that takes over can go slack
        is_one_sided = np.zeros(len(rows.k), dtype=bool)
        is_one_sided[rows.of_bars] = signs != 0
        lean = np.pad(movements, (0, search.form.space.size - len(movements)))
        lean /= np.abs(search.stretches(lean)).max()
        none = np.zeros(len(rows.k), dtype=bool)
        slack = one_of_each_pair(search, WorstMode(np.inf, lean, none), is_one_sided, slack_at_rest=none)
    return slack[rows.of_bars]
