"""A model's natural frequencies, and what must be said of its mass."""

import numpy as np

from trussfe.analysis.eigen.modes import doubts, require_count, require_stiffness
from trussfe.analysis.eigen.vibration import vibration_modes
from trussfe.analysis.statics.solver import Solver
from trussfe.errors import ModelError, counted, named
from trussfe.messages import Message, MessageKind, Messages
from trussfe.model import Model
from trussfe.numerics.factor import Factoriser
from trussfe.results.modes import Vibration
from trussfe.system.continuous.masses import Masses

_HOW_TO_GIVE = "give the members a `material` or a `unit_weight`, the nodes a `mass`, or the model `masses: {CASE: 1}`"

FEW_VIBRATION_MODES = MessageKind(
    "few-vibration-modes", "note", "The masses can move in fewer ways than the number of modes that was asked for."
)
ACTS_BOTH_WAYS = MessageKind(
    "acts-both-ways", "note", "The frequencies are for bars and supports that never go slack or lift off."
)
LOADS_NOT_MASSES = MessageKind("loads-not-masses", "note", "No load counts as a mass in the frequencies.")
WEIGHT_UNKNOWN = MessageKind(
    "weight-unknown", "warning", "Some members have no known weight, so the frequencies may be too high."
)


def vibration(solver: Solver, count: int, lumped: bool) -> Vibration:
    system, model = solver.system, solver.system.model
    require_count(count)
    if model.missing_mass:
        place, what = model.missing_mass
        raise ModelError(
            f"{place}: the frequencies would be wrong, as trussfe cannot represent {what}; remove that mass, or "
            "give the node an ordinary `mass` and remove the setting missing_mass"
        )
    solver.factoriser = solver.factoriser or Factoriser()
    _require_gravity(model)
    messages = Messages(solver.guarded.warnings)
    require_stiffness(solver, "a vibration analysis")
    masses = Masses(system)
    if not (total := float(masses.lumped().sum())):
        raise ModelError(f"{model.members.places[0]}: the model has no mass, and so no frequencies; {_HOW_TO_GIVE}")
    modes = vibration_modes(solver, masses, count, lumped)
    if not modes:
        raise ModelError(
            f"{model.members.places[0]}: no mass in the model is free to move, so it has no frequencies; "
            + ("leave out --lumped" if lumped else _HOW_TO_GIVE)
        )
    messages.extend(_what_acts(model))
    if len(modes) < count:
        messages.add(
            FEW_VIBRATION_MODES,
            f"the model's masses can move in only {counted(len(modes), 'way')}, so it has no more modes",
        )
    messages.extend(_loads_left_out(model))
    messages.extend(_missing_mass(model))
    messages.extend(doubts(np.array([mode.error for mode in modes]), "the frequencies"))
    return Vibration(system, messages, modes, total, lumped)


def _require_gravity(model: Model) -> None:
    if np.isnan(model.gravity) and (np.nan_to_num(model.members.weight).any() or model.loads.mass_factors.any()):
        raise ModelError(
            f"{model.members.places[0]}: a weight becomes a mass only through gravity, and this model has no units to "
            "tell its size; add `units`, or `gravity: 9.81` if lengths are in metres (386.1 if in inches)"
        )


def _missing_mass(model: Model) -> list[Message]:
    members = model.members
    is_link = np.isinf(members.EA) & (members.is_bar | np.isinf(members.EIz))
    if not len(unknown := np.flatnonzero(np.isnan(members.weight) & ~is_link)):
        return []
    return [
        Message(
            WEIGHT_UNKNOWN,
            f"no weight is known for "
            f"{named('member', [members.ids[member] for member in unknown], 6)}, so the frequencies may be too high; "
            "give A and a `material` or a `unit_weight`, or `unit_weight: 0` if no mass is meant",
            members.places[int(unknown[0])],
        )
    ]


def _loads_left_out(model: Model) -> list[Message]:
    loads = model.loads
    downward = (loads.forces.values[:, model.up] < 0).any() or len(loads.distributed.case) or len(loads.points.case)
    if loads.mass_factors.any() or not downward:
        return []
    return [
        Message(
            LOADS_NOT_MASSES,
            "no load counts as a mass; to count the floors or the roof, name their cases, as in `masses: {dead: 1}`",
        )
    ]


def _what_acts(model: Model) -> list[Message]:
    members, supports = model.members, model.supports
    bars = [members.ids[bar] for bar in np.flatnonzero(members.only)]
    nodes = [model.nodes.ids[node] for node in supports.node[supports.pushes_only]]
    parts = [named("bar", bars, 6)] * bool(bars) + [f"the supports of {named('node', nodes, 6)}"] * bool(nodes)
    if not parts:
        return []
    return [
        Message(
            ACTS_BOTH_WAYS,
            f"every bar and support is taken to act both ways, including {' and '.join(parts)}; "
            "the true frequencies are lower if any goes slack or lifts off",
        )
    ]
