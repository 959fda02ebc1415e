"""A model's natural frequencies."""

from shlex import quote

import numpy as np

from trussfe.analysis.acting.vibration import RodsInVibration, rods_in_vibration
from trussfe.analysis.eigen.along_axis import lowest_mode_along
from trussfe.analysis.eigen.axial_effects import AxialEffects
from trussfe.analysis.eigen.bar_effects import bar_messages
from trussfe.analysis.eigen.checks import accuracy_warnings, require_count, require_stiffness
from trussfe.analysis.eigen.loose_beams import loose_beam_notes
from trussfe.analysis.eigen.mass_checks import HOW_TO_GIVE_MASS, centre_mass_warnings, mass_messages, require_mass
from trussfe.analysis.eigen.vibration import VibrationMode, VibrationProblem, vibration_modes
from trussfe.analysis.naming import named_rows
from trussfe.analysis.statics.solver import Solver
from trussfe.errors import MechanismError, ModelError, counted
from trussfe.messages import Message, MessageKind, Messages
from trussfe.model import Bools, Limit, Model
from trussfe.model.features import (
    CABLES,
    EARTHQUAKES,
    FOUNDATIONS,
    LARGE_DISPLACEMENT,
    LIFTING_SUPPORTS,
    LINEAR_STATICS,
    MOVING_LOADS,
    ONE_SIDED_BARS,
    PRESTRESSED_BARS,
    SECOND_ORDER,
    Capability,
)
from trussfe.model.prestress import relies_on_tension
from trussfe.numerics.factor import Factoriser
from trussfe.results.modes import Vibration
from trussfe.system.continuous.masses import Masses


def _cables_need_a_case(model: Model) -> str:
    return _needs_a_case(model, f"{CABLES.find(model)}: the frequencies of cables follow from their tension")


def _needs_a_case(model: Model, reason: str) -> str:
    return (
        f"{reason}, which depends on the loads; name the case that is there in service, as in `trussfe modes MODEL "
        f"--loaded {quote(model.loads.cases[int(model.loads.self_weight.argmax())])}`, and set no limit on frequency"
    )


VIBRATION_ANALYSIS = Capability(
    "a vibration analysis",
    supports=(*LINEAR_STATICS, ONE_SIDED_BARS, FOUNDATIONS),
    leaves_out={
        LIFTING_SUPPORTS: "Every support acts both ways, and a note names those that have `only`.",
        SECOND_ORDER: "Axial forces change the frequencies only with `--loaded`; a message says how much they would.",
        LARGE_DISPLACEMENT: "The frequencies are those of the shape as typed, unless `--loaded` names a case.",
        MOVING_LOADS: "A moving load never counts as a mass.",
        EARTHQUAKES: "It gives the modes alone; `solve` combines them.",
        PRESTRESSED_BARS: "A pretension holds a rod tight, but its force changes the frequencies only with `--loaded`.",
    },
    refusals={CABLES: _cables_need_a_case},
)

FEW_VIBRATION_MODES = MessageKind(
    "few-vibration-modes", "note", "The masses can move in fewer ways than the number of modes that was asked for."
)
ACTS_BOTH_WAYS = MessageKind(
    "acts-both-ways", "note", "The frequencies are for bars and supports that never go slack or lift off."
)
REPEATED_MODE_CUT = MessageKind(
    "repeated-mode-cut", "note", "The last mode shares its frequency with others that were not asked for."
)


def vibration(solver: Solver, count: int, lumped: bool) -> Vibration:
    """The lowest `count` modes. `lumped` puts half of each member's mass at each of its ends."""
    found = _vibration(solver, count, lumped)
    found.messages.extend(cut_cluster(found.modes))
    return found


def lowest_vibration(solver: Solver, limit: Limit) -> Vibration:
    """The one mode that a limit on frequency concerns. To that, it is no matter how many modes share its frequency."""
    return _vibration(solver, 1, lumped=False, limit=limit)


def _vibration(solver: Solver, count: int, lumped: bool, limit: Limit | None = None) -> Vibration:
    system = solver.system
    model = system.model
    VIBRATION_ANALYSIS.require(model)
    require_count(count)
    solver.factoriser = solver.factoriser or Factoriser()
    _require_stable_unloaded(solver)
    messages = Messages(solver.guarded.warnings)
    require_stiffness(system, VIBRATION_ANALYSIS.name)

    place = model.members.places[0]
    masses = Masses(system)
    require_mass(masses, place, "no frequencies")
    rods = RodsInVibration(slack=None, messages=[])
    if model.members.only.any():
        rods = rods_in_vibration(solver, masses, VibrationProblem(masses, lumped))
    if limit is None or limit.axis is None:
        modes = vibration_modes(solver, masses, count, lumped, rods.slack)
    else:
        modes = [_mode_in_direction(solver, masses, limit.axis, limit.place, rods.slack)]
        messages.extend(centre_mass_warnings(system, limit.axis, limit.place))
    require_modes(model, modes, lumped)

    messages.extend(rods.messages)
    messages.extend(_acting_both_ways(model, with_bars=rods.slack is None))
    messages.extend(found_messages(masses, modes, count))
    if not lumped:  # whoever asks for that has chosen a rougher answer
        messages.extend(bar_messages(masses, modes))
    messages.extend(loose_beam_notes(system, modes))
    axial_effects = AxialEffects(solver, modes)
    messages.extend(axial_effects.messages())
    return Vibration(system, messages, modes, float(masses.lumped().sum()), lumped, axial_effects.lowered_frequency)


def _require_stable_unloaded(solver: Solver) -> None:
    """A taut wire is no mechanism, but it has no frequencies without its tension."""
    model = solver.system.model
    try:
        solver.require_stable()
    except MechanismError:
        if not (model.large_displacement and relies_on_tension(model)):
            raise
        reason = f"{PRESTRESSED_BARS.find(model)}: this structure is held in place only by its tension"
        raise ModelError(_needs_a_case(model, reason)) from None


def require_modes(model: Model, modes: list[VibrationMode], lumped: bool) -> None:
    if not modes:
        remedy = "leave out --lumped" if lumped else HOW_TO_GIVE_MASS
        place = model.members.places[0]
        raise ModelError(f"{place}: no mass in the model is free to move, so it has no frequencies; {remedy}")


def found_messages(masses: Masses, modes: list[VibrationMode], count: int) -> Messages:
    """On the number of the modes, their mass and their accuracy, where `count` were asked for."""
    messages = Messages()
    if len(modes) < count:
        ways = counted(len(modes), "way")
        messages.add(FEW_VIBRATION_MODES, f"the model's masses can move in only {ways}, so it has no more modes")
    messages.extend(mass_messages(masses, "the frequencies may be too high"))
    messages.extend(accuracy_warnings([mode.error for mode in modes], "the frequencies"))
    return messages


def _mode_in_direction(solver: Solver, masses: Masses, axis: int, place: str, slack: Bools | None) -> VibrationMode:
    mode = lowest_mode_along(solver, masses, axis, slack)
    if mode is None:
        raise ModelError(
            f"{place}: no mode of this model moves mostly along {'xyz'[axis]}; give mass to nodes or members that "
            "can move that way, or remove `direction`"
        )
    return mode


def cut_cluster(modes: list[VibrationMode]) -> list[Message]:
    count = len(modes)
    cluster = modes[-1].cluster
    needed = int(cluster.numbers[-1]) + 1
    if needed <= count:
        return []
    more = counted(needed - count, "more mode")
    if cluster.is_whole:
        text = f"mode {count} shares its frequency with {more}; `--count {needed}` shows all the mass that they move"
    else:
        text = (
            f"mode {count} shares its frequency with at least {more}, and its shape and shares are those of just one "
            "mix of them; raise `--count` until a higher frequency appears"
        )
    return [Message(REPEATED_MODE_CUT, text)]


def _acting_both_ways(model: Model, with_bars: bool) -> list[Message]:
    bars = np.flatnonzero(model.members.only)
    nodes = model.supports.node[model.supports.pushes_only]
    parts = []
    if with_bars and len(bars):
        parts.append(named_rows("bar", model.members.ids, bars, 6))
    if len(nodes):
        parts.append(f"the supports of {named_rows('node', model.nodes.ids, nodes, 6)}")
    if not parts:
        return []
    text = (
        f"the frequencies take {' and '.join(parts)} to act both ways; "
        "the true ones are lower if any goes slack or lifts off"
    )
    return [Message(ACTS_BOTH_WAYS, text)]
