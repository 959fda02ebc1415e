"""What a reader must know of bending members whose sections are not symmetric about both axes."""

import numpy as np

from trussfe.analysis.modelling.orientation import RY, RZ, UY, UZ, has_local_loads
from trussfe.analysis.naming import named_rows
from trussfe.messages import Message, MessageKind
from trussfe.model import Bools, Model

SHEAR_CENTRE = MessageKind(
    "shear-centre", "note", "The loads on a channel or an angle are taken to act through its shear centre."
)
PRINCIPAL_AXES = MessageKind(
    "principal-axes", "note", "The local axes of an angle that bends are its principal axes, and not its legs."
)
INPUT_ON_PRINCIPAL_AXES = MessageKind(
    "input-on-principal-axes", "warning", "A load or a release of an angle is in local axes, which are not its legs."
)


def unsymmetric_section_messages(model: Model) -> list[Message]:
    members = model.members
    is_angle = members.section_turns != 0
    twists = is_angle | (members.has_shape("channel") & ~members.is_bar & ~np.isinf(members.EIz))
    messages = []
    if twists.any():
        text = (
            f"the loads on {_named(model, twists)} are taken to act through the shear centre; a load through the "
            "centroid also twists a channel or an angle, so hold it against twisting"
        )
        if model.dimension == 3:
            text += ", or add that torque as a load"
        messages.append(Message(SHEAR_CENTRE, text, _place(model, twists)))
    if is_angle.any():
        text = (
            f"local y and z of {_named(model, is_angle)} are the principal axes of the angle, so Mz and Vy belong to "
            "its major axis, and My and Vz to its minor one; dy and dz are not along its legs"
        )
        messages.append(Message(PRINCIPAL_AXES, text, _place(model, is_angle)))
        messages += _input_warnings(model, is_angle)
    return messages


def _input_warnings(model: Model, is_angle: Bools) -> list[Message]:
    members = model.members
    releases = members.releases
    differs = (releases[:, :, [UY, RY]] != releases[:, :, [UZ, RZ]]).any(axis=(1, 2))
    differs |= (members.end_springs[:, :, 0] != members.end_springs[:, :, 1]).any(axis=1)
    is_affected = is_angle & (differs | has_local_loads(model))
    if not is_affected.any():
        return []
    turn = abs(np.degrees(members.section_turns[is_affected.argmax()]))
    text = (
        f"a load or a release of {_named(model, is_affected)} is in local axes, which are turned from the angle's "
        f"legs by {turn:.0f} degrees; give loads in global axes, and release both of its axes of bending or neither"
    )
    return [Message(INPUT_ON_PRINCIPAL_AXES, text, _place(model, is_affected))]


def _named(model: Model, which: Bools) -> str:
    return named_rows("member", model.members.ids, np.flatnonzero(which), 4)


def _place(model: Model, which: Bools) -> str:
    return model.members.places[int(which.argmax())]
