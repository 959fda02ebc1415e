"""What a model's mass needs before anything can vibrate, and what must be said of it."""

import numpy as np

from trussfe.analysis.naming import named_rows
from trussfe.errors import ModelError
from trussfe.messages import Message, MessageKind
from trussfe.model import Model
from trussfe.system.assembly import System
from trussfe.system.continuous.masses import Masses

HOW_TO_GIVE_MASS = (
    "give the members a `material`, a `unit_weight` or a `mass_per_length`, the nodes a `mass`, or the model "
    "`masses: {CASE: 1}`"
)

LOADS_NOT_MASSES = MessageKind("loads-not-masses", "note", "No load counts as a mass in the frequencies.")
UPWARD_LOAD_NO_MASS = MessageKind(
    "upward-load-no-mass", "note", "Somewhere the loads that count as masses add up to an upward force."
)
WEIGHT_UNKNOWN = MessageKind(
    "weight-unknown", "warning", "Some members have no known weight, so the frequencies may be too high."
)
CENTRE_MASS_NOT_VERTICAL = MessageKind(
    "centre-mass-not-vertical", "warning", "The mass at a floor's centre takes no part in a vertical vibration."
)


def require_mass(masses: Masses, place: str, consequence: str) -> None:
    """Raises unless the model has mass, and all of it is known. `consequence` is such as `no frequencies`."""
    _refuse_missing_mass(masses.system.model)
    _require_gravity(masses.system.model)
    if not masses.lumped().sum():
        raise ModelError(f"{place}: the model has no mass, and so {consequence}; {HOW_TO_GIVE_MASS}")


def mass_messages(masses: Masses, effect: str) -> list[Message]:
    """`effect` is what too little mass would do, such as `the frequencies may be too high`."""
    model = masses.system.model
    return [*_loads_left_out(model), *_upward_loads(masses), *_unknown_weights(model, effect)]


def centre_mass_warnings(system: System, axis: int, place: str) -> list[Message]:
    """For an answer that is about the movement along one axis."""
    model = system.model
    centres = system.centres[model.nodes.mass[system.centres] > 0]
    if axis != model.up or not len(centres):
        return []
    text = (
        f"the mass of {named_rows('node', model.nodes.ids, centres, 4)} moves only with its floor, so it is missing "
        "from this vertical vibration; put its weight on the floor's beams, in a case that `masses` names"
    )
    return [Message(CENTRE_MASS_NOT_VERTICAL, text, place)]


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


def _unknown_weights(model: Model, effect: str) -> list[Message]:
    members = model.members
    is_rigid_link = np.isinf(members.EA) & (members.is_bar | np.isinf(members.EIz))
    has_no_mass = np.isnan(members.weight) & ~is_rigid_link
    has_no_mass &= (members.mass_per_length == 0) | (members.A > 0)  # with no area, that is all of its mass
    unknown = np.flatnonzero(has_no_mass).tolist()
    if not unknown:
        return []
    text = (
        f"no weight is known for {named_rows('member', members.ids, unknown, 6)}, so {effect}; "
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
