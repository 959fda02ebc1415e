"""A model's natural frequencies, and what must be said of its mass."""

import numpy as np

from trussfe.analysis.acting.vibration import RodsInVibration, rods_in_vibration
from trussfe.analysis.eigen.axial_effects import AxialEffects
from trussfe.analysis.eigen.bar_effects import bar_messages
from trussfe.analysis.eigen.checks import accuracy_warnings, require_count, require_stiffness
from trussfe.analysis.eigen.loose_beams import loose_beam_notes
from trussfe.analysis.eigen.vibration import VibrationMode, VibrationProblem, vibration_modes
from trussfe.analysis.naming import named_rows
from trussfe.analysis.statics.solver import Solver
from trussfe.errors import ModelError, counted
from trussfe.messages import Message, MessageKind, Messages
from trussfe.model import Model
from trussfe.model.features import (
    LIFTING_SUPPORTS,
    LINEAR_STRUCTURE,
    MOVING_LOADS,
    ONE_SIDED_BARS,
    SECOND_ORDER,
    STANDING_LOADS,
    Capability,
)
from trussfe.numerics.factor import Factoriser
from trussfe.results.modes import Vibration
from trussfe.system.continuous.masses import Masses

_HOW_TO_GIVE = (
    "give the members a `material`, a `unit_weight` or a `mass_per_length`, the nodes a `mass`, or the model "
    "`masses: {CASE: 1}`"
)

VIBRATION_ANALYSIS = Capability(
    "a vibration analysis",
    supports=(*LINEAR_STRUCTURE, *STANDING_LOADS, ONE_SIDED_BARS),
    leaves_out={
        LIFTING_SUPPORTS: "Every support acts both ways, and a note names those that have `only`.",
        SECOND_ORDER: "Axial forces do not change the frequencies, and a message says how much they would.",
        MOVING_LOADS: "A moving load never counts as a mass.",
    },
)

FEW_VIBRATION_MODES = MessageKind(
    "few-vibration-modes", "note", "The masses can move in fewer ways than the number of modes that was asked for."
)
ACTS_BOTH_WAYS = MessageKind(
    "acts-both-ways", "note", "The frequencies are for bars and supports that never go slack or lift off."
)
LOADS_NOT_MASSES = MessageKind("loads-not-masses", "note", "No load counts as a mass in the frequencies.")
UPWARD_LOAD_NO_MASS = MessageKind(
    "upward-load-no-mass", "note", "Somewhere the loads that count as masses add up to an upward force."
)
REPEATED_MODE_CUT = MessageKind(
    "repeated-mode-cut", "note", "The last mode shares its frequency with others that were not asked for."
)
WEIGHT_UNKNOWN = MessageKind(
    "weight-unknown", "warning", "Some members have no known weight, so the frequencies may be too high."
)


def vibration(solver: Solver, count: int, lumped: bool) -> Vibration:
    """The lowest `count` modes. `lumped` puts half of each member's mass at each of its ends."""
    found = _vibration(solver, count, lumped)
    found.messages.extend(_cut_cluster(found.modes))
    return found


def lowest_vibration(solver: Solver) -> Vibration:
    """For a limit, to which it is no matter how many modes share the lowest frequency."""
    return _vibration(solver, 1, lumped=False)


def _vibration(solver: Solver, count: int, lumped: bool) -> Vibration:
    system = solver.system
    model = system.model
    VIBRATION_ANALYSIS.require(model)
    require_count(count)
    _refuse_missing_mass(model)
    _require_gravity(model)
    solver.factoriser = solver.factoriser or Factoriser()
    messages = Messages(solver.guarded.warnings)
    require_stiffness(system, VIBRATION_ANALYSIS.name)

    place = model.members.places[0]
    masses = Masses(system)
    total_mass = float(masses.lumped().sum())
    if not total_mass:
        raise ModelError(f"{place}: the model has no mass, and so no frequencies; {_HOW_TO_GIVE}")
    rods = RodsInVibration(slack=None, messages=[])
    if model.members.only.any():
        rods = rods_in_vibration(solver, masses, VibrationProblem(masses, lumped))
    modes = vibration_modes(solver, masses, count, lumped, rods.slack)
    if not modes:
        remedy = "leave out --lumped" if lumped else _HOW_TO_GIVE
        raise ModelError(f"{place}: no mass in the model is free to move, so it has no frequencies; {remedy}")

    messages.extend(rods.messages)
    messages.extend(_acting_both_ways(model, with_bars=rods.slack is None))
    if len(modes) < count:
        ways = counted(len(modes), "way")
        messages.add(FEW_VIBRATION_MODES, f"the model's masses can move in only {ways}, so it has no more modes")
    messages.extend(_loads_left_out(model))
    messages.extend(_upward_loads(masses))
    messages.extend(_unknown_weights(model))
    messages.extend(accuracy_warnings([mode.error for mode in modes], "the frequencies"))
    if not lumped:  # whoever asks for that has chosen a rougher answer
        messages.extend(bar_messages(masses, modes))
    messages.extend(loose_beam_notes(system, modes))
    axial_effects = AxialEffects(solver, modes)
    messages.extend(axial_effects.messages())
    return Vibration(system, messages, modes, total_mass, lumped, axial_effects.lowered_frequency)


def _cut_cluster(modes: list[VibrationMode]) -> list[Message]:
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


def _upward_loads(masses: Masses) -> list[Message]:
    model = masses.system.model
    members = masses.members_pulled_up()
    nodes = masses.nodes_pulled_up()
    places = []
    if len(members):
        places.append(named_rows("member", model.members.ids, members, 6))
    if len(nodes):
        places.append(named_rows("node", model.nodes.ids, nodes, 6))
    if not places:
        return []
    text = (
        f"the loads of the cases in `masses` add up to an upward force on {' and '.join(places)}; "
        "they count as no mass there, and take none from elsewhere"
    )
    return [Message(UPWARD_LOAD_NO_MASS, text)]


def _refuse_missing_mass(model: Model) -> None:
    if model.missing_mass:
        place, what = model.missing_mass
        raise ModelError(
            f"{place}: the frequencies would be wrong, as trussfe cannot represent {what}; give that mass as a "
            "node's `mass` or a member's `mass_per_length`, and then remove that column or the setting missing_mass"
        )


def _require_gravity(model: Model) -> None:
    has_weights = np.nan_to_num(model.members.weight).any() or model.loads.mass_factors.any()
    if has_weights and np.isnan(model.gravity):
        raise ModelError(
            f"{model.members.places[0]}: a weight becomes a mass only through gravity, and this model has no units to "
            "tell its size; add `units`, or `gravity: 9.81` if lengths are in metres (386.1 if in inches)"
        )


def _unknown_weights(model: Model) -> list[Message]:
    members = model.members
    is_rigid_link = np.isinf(members.EA) & (members.is_bar | np.isinf(members.EIz))
    has_no_mass = np.isnan(members.weight) & ~is_rigid_link
    has_no_mass &= (members.mass_per_length == 0) | (members.A > 0)  # with no area, that is all of its mass
    unknown = np.flatnonzero(has_no_mass).tolist()
    if not unknown:
        return []
    text = (
        f"no weight is known for {named_rows('member', members.ids, unknown, 6)}, so the frequencies may be too high; "
        "give A and a `material` or a `unit_weight`, or `unit_weight: 0` if no mass is meant"
    )
    return [Message(WEIGHT_UNKNOWN, text, members.places[unknown[0]])]


def _loads_left_out(model: Model) -> list[Message]:
    loads = model.loads
    if loads.mass_factors.any():
        return []
    has_downward_force = (loads.forces.values[:, model.up] < 0).any()
    has_span_load = len(loads.distributed.case) > 0 or len(loads.points.case) > 0
    if not (has_downward_force or has_span_load):
        return []
    text = "no load counts as a mass; to count the floors or the roof, name their cases, as in `masses: {dead: 1}`"
    return [Message(LOADS_NOT_MASSES, text)]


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
