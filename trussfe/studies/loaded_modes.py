"""A model's natural frequencies about the equilibrium of one case."""

from dataclasses import replace

import numpy as np

from trussfe.analysis.case_by_case import solve_alone
from trussfe.analysis.eigen.bar_effects import bar_messages
from trussfe.analysis.eigen.checks import require_count, require_stiffness
from trussfe.analysis.eigen.loaded import LoadedVibrationProblem, acting_in
from trussfe.analysis.eigen.loose_beams import loose_beam_notes
from trussfe.analysis.eigen.mass_checks import require_mass
from trussfe.analysis.eigen.vibration import VibrationMode, modes_of_problem
from trussfe.analysis.naming import named_rows
from trussfe.analysis.static import LARGE_DISPLACEMENT_ANALYSIS, SECOND_ORDER_ANALYSIS
from trussfe.analysis.statics.linear import solve_cases
from trussfe.analysis.statics.solution import Solution
from trussfe.analysis.statics.solver import Solver
from trussfe.errors import ModelError, listed
from trussfe.messages import Message, MessageKind, Messages
from trussfe.model import Model
from trussfe.model.prestress import material_lengths
from trussfe.model.varying import Varying
from trussfe.numerics.factor import Factoriser
from trussfe.results.modes import Vibration
from trussfe.studies.modes import cut_cluster, found_messages, require_modes
from trussfe.system.assembly import System
from trussfe.system.continuous.masses import Masses

NO_FORCE = 1e-9  # of the case's forces

IDLE_IN_VIBRATION = MessageKind(
    "idle-in-vibration",
    "warning",
    "With `--loaded`, a bar that has `only` carries nothing, so it may not act in a swing.",
)


def loaded_case(model: Model, name: str) -> int:
    """The number of the one case that this name or pattern fits."""
    cases = model.cases
    numbers = cases.named([name])
    if len(numbers) > 1:
        names = listed([cases[number].name for number in numbers])
        raise ModelError(f"the frequencies are found under one case, but '{name}' fits {names}; name one of them")
    if cases.varying(numbers):
        raise ModelError(
            f"the frequencies need loads that stay in one place, so they cannot take {cases.described(numbers)}; "
            "name an ordinary load case or combination"
        )
    return numbers[0]


def standing_model(model: Model) -> Model:
    """Without its moving and seismic cases. The other cases keep their numbers."""
    return replace(model, varying=Varying())


def loaded_vibration(system: System, case: int, count: int, lumped: bool) -> Vibration:
    """The lowest `count` modes. Raises `CollapseError` if the structure cannot carry the case."""
    model = system.model
    require_count(count)
    require_stiffness(system, "a vibration analysis")
    masses = Masses(system)
    require_mass(masses, model.members.places[0], "no frequencies")
    messages = Messages()
    if model.large_displacement:
        modes = _with_large_displacements(masses, case, count, lumped, messages)
    else:
        modes = _in_second_order(masses, case, count, lumped, messages)
    require_modes(model, modes, lumped)
    messages.extend(found_messages(masses, modes, count))
    messages.extend(cut_cluster(modes))
    spans = system.geometry.flexible_lengths
    total_mass = float(masses.lumped().sum() + masses.own @ (material_lengths(model.members, spans) - spans))
    return Vibration(system, messages, modes, total_mass, lumped, np.nan, loaded=model.cases[case].name)


def _with_large_displacements(
    masses: Masses, case: int, count: int, lumped: bool, messages: Messages
) -> list[VibrationMode]:
    from trussfe.analysis.large.frequencies import displaced_vibration

    LARGE_DISPLACEMENT_ANALYSIS.require(masses.system.model)
    return displaced_vibration(masses, case, count, lumped, messages)


def _in_second_order(masses: Masses, case: int, count: int, lumped: bool, messages: Messages) -> list[VibrationMode]:
    system = masses.system
    SECOND_ORDER_ANALYSIS.require(system.model)
    solver = Solver(system)
    solver.factoriser = Factoriser()
    solution = solve_alone(solve_cases(solver), case)
    acting = acting_in(solution, case)
    problem = LoadedVibrationProblem(masses, lumped, solution, case)
    modes = modes_of_problem(problem, solver, count, acting.slack, acting.free)

    messages.extend(solution.messages.warnings)
    messages.extend(idle_bar_warnings(solution, case))
    if modes:
        if not lumped:
            messages.extend(bar_messages(masses, modes))
        messages.extend(loose_beam_notes(system, modes))
    return modes


def idle_bar_warnings(solution: Solution, case: int) -> list[Message]:
    """For the bars with `only` that are neither tight nor slack."""
    system = solution.system
    members = system.model.members
    bars = system.geometry.bars
    has_no_force = np.abs(solution.forces[: len(bars), case]) <= NO_FORCE * solution.force_scale[case]
    is_idle = has_no_force & (members.only[bars] != 0)
    if solution.slack is not None:
        is_idle &= ~solution.slack[bars, case]
    if not is_idle.any():
        return []
    text = (
        f"the frequencies count {named_rows('bar', members.ids, bars[is_idle], 6)} as acting both ways, but this case "
        "leaves them without force, so they go slack in each swing and the true frequencies are lower; give a "
        "`pretension` if there is one, or leave out --loaded"
    )
    return [Message(IDLE_IN_VIBRATION, text)]
