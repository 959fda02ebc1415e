"""A cable is a mechanism in a theory of small movements, though a real one stands."""

import numpy as np

from trussfe.analysis.naming import named_rows
from trussfe.analysis.stability.mechanisms import Mechanism
from trussfe.messages import Message, MessageKind
from trussfe.model import Bools, Ints, Model

CABLE_AS_MECHANISM = MessageKind(
    "cable-as-mechanism", "warning", "A mechanism moves a node of a cable, which only its tension would hold."
)


def cable_warnings(model: Model, modes: list[Mechanism]) -> list[Message]:
    """One warning, or none."""
    moves = np.zeros(len(model.nodes.ids), dtype=bool)
    for mode in modes:
        if mode.cause in ("joint", "linkage", "planar"):
            moves[mode.nodes] = True
    nodes = np.flatnonzero(moves & _is_on_cable(model))
    if not len(nodes):
        return []
    names = named_rows("node", model.nodes.ids, nodes, 4)
    if model.large_displacement:
        text = (
            f"a cable holds {names} only while it has tension, and a restraint there would take its load away; put "
            "`self_weight` in every case that acts alone, or give it a `pretension`"
        )
    else:
        text = (
            f"a real cable is held at {names} by its tension, which a linear or a second-order analysis does not "
            "count, and a restraint there would take its load away; give its members `type: cable`, or the model "
            "`analysis: large-displacement`"
        )
    return [Message(CABLE_AS_MECHANISM, text, model.nodes.places[nodes[0]])]


def _is_on_cable(model: Model) -> Bools:
    """The nodes where several bars meet and no other member, if all act only in tension or are pretensioned."""
    members = model.members
    strains = model.loads.strains
    is_shortened = np.zeros(len(members.ids), dtype=bool)
    is_shortened[strains.member[strains.elongation < 0]] = True
    if members.pretension is not None and members.unstressed_length is not None:
        is_shortened |= (members.pretension > 0) | ~np.isnan(members.unstressed_length)

    def at_nodes(chosen: Bools) -> Ints:
        return np.bincount(members.ends[chosen].ravel(), minlength=len(model.nodes.ids))

    count = at_nodes(np.ones(len(members.ids), dtype=bool))
    all_are_cables = at_nodes(members.is_bar & (is_shortened | (members.only > 0))) == count
    # To shorten one link of a chain tightens all of it.
    is_in_tight_chain = (count == 2) & (at_nodes(members.is_bar) == 2) & (at_nodes(is_shortened) > 0)
    return (all_are_cables & (count > 1)) | is_in_tight_chain
