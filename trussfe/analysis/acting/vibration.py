"""The bars that act one way, and that are slack in a vibration."""

from typing import NamedTuple

import numpy as np

from trussfe.analysis.acting.partners import one_of_each_pair
from trussfe.analysis.acting.search import ActingSearch, WorstMode
from trussfe.analysis.eigen.problem import Eigenproblem
from trussfe.analysis.naming import named_rows
from trussfe.analysis.nonlinear.rows import OneSidedRows
from trussfe.analysis.statics.prestress import bar_misfits
from trussfe.analysis.statics.solver import Solver
from trussfe.messages import Message, MessageKind
from trussfe.model import Bools, Floats
from trussfe.numerics.arrays import norms
from trussfe.system.continuous.masses import Masses

GENTLE_SHAKE = 0.01  # of gravity: about the most that people in a building put up with
USUAL_GRAVITY = 9.81

SLACK_IN_VIBRATION = MessageKind(
    "slack-in-vibration", "note", "Bars that nothing holds tight are left out of the frequencies, such as half of an X."
)


class RodsInVibration(NamedTuple):
    slack: Bools | None  # by row of B; None if all act
    messages: list[Message]


def rods_in_vibration(solver: Solver, masses: Masses, problem: Eigenproblem) -> RodsInVibration:
    """A bar that the weight or a pretension holds tight acts both ways. So does one that alone stops a mechanism."""
    system = solver.system
    rows = OneSidedRows(solver)
    none = np.zeros(len(rows.k), dtype=bool)
    undecided = none.copy()
    undecided[rows.of_bars] = (rows.sign != 0)[rows.of_bars] & ~_held_tight(solver, masses)[rows.of_bars]
    if not undecided.any():
        return RodsInVibration(None, [])

    search = ActingSearch(rows, problem.form(problem.waves(0.0)), ceiling=1e100)
    worst = WorstMode(np.inf, np.zeros(search.form.space.size), none)  # of very many pairs, the softer rod of each acts
    if search.is_quick_for(int(undecided.sum())):
        worst = search.worst(none, undecided, may_fall=False)
    slack = one_of_each_pair(search, worst, undecided, slack_at_rest=none)
    if not slack.any():
        return RodsInVibration(None, [])
    bars = named_rows("bar", system.model.members.ids, system.geometry.bars[slack[rows.of_bars]], 6)
    text = (
        f"the frequencies leave out the stiffness of {bars}: a bar that nothing holds tight goes slack in each swing, "
        "so only one rod of an X acts, and the softer way counts. Give a `pretension` if there is one"
    )
    return RodsInVibration(slack[: len(system.k)], [Message(SLACK_IN_VIBRATION, text)])


def _held_tight(solver: Solver, masses: Masses) -> Bools:
    """By bar: whether its force under the weight and the pretensions outlasts a gentle shake."""
    system = solver.system
    at_rest, shaken = forces_at_rest(solver, masses)
    round_off = 1e-6 * max(np.abs(at_rest).max(), np.abs(shaken).max())
    return system.model.members.only[system.geometry.bars] * at_rest > GENTLE_SHAKE * norms(shaken) + round_off


def forces_at_rest(solver: Solver, masses: Masses) -> tuple[Floats, Floats]:
    """By bar: its force under the weight and the pretensions; and (bars, axes), under the weight along each axis."""
    system = solver.system
    model = system.model
    bars = system.geometry.bars
    moves = system.translations
    gravity = USUAL_GRAVITY if np.isnan(model.gravity) else model.gravity
    loads = np.zeros((*system.shape, moves + 1))  # the weight along each axis, and then no load
    loads[:, :moves, :moves] = gravity * masses.lumped()[:, None, None] * np.eye(moves)
    misfits = np.zeros((len(system.k), moves + 1))
    misfits[: len(bars), -1] = _tightening_misfits(solver)
    _, forces = solver.solve(system.in_joint_axes(loads.reshape(-1, moves + 1)), misfits, roughly=True)

    forces = forces[: len(bars)]
    at_rest = forces[:, -1].copy()
    if model.up in model.dofs[:moves]:
        at_rest -= forces[:, model.dofs.index(model.up)]
    return at_rest, forces[:, :-1]


def _tightening_misfits(solver: Solver) -> Floats:
    """By bar: the lack of fit that tightens it most, in any load case."""
    model = solver.system.model
    strains = model.loads.strains
    only = model.members.only
    tightening = np.zeros(len(only))
    np.maximum.at(tightening, strains.member, -only[strains.member] * strains.misfit)
    misfits = (-only * tightening)[solver.system.geometry.bars]
    if model.members.pretension is None:
        return misfits
    return misfits + bar_misfits(solver.system)
