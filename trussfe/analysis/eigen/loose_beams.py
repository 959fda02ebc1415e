"""Beams at the level of a diaphragm that it does not hold, and that swing sideways in a mode by themselves."""

import numpy as np

from trussfe.analysis.eigen.vibration import VibrationMode
from trussfe.analysis.naming import named_rows
from trussfe.messages import Message, MessageKind
from trussfe.model import Ints
from trussfe.model.centres import SAME_PLACE
from trussfe.numerics.arrays import norms
from trussfe.system.assembly import System
from trussfe.system.continuous.strips import ACROSS, is_held_by_floor

SWINGS = 0.5  # in a shape whose largest translation is 1
ALONE = 3  # times the floors' own greatest movement: a beam that moves less goes with them
_PLACES = np.linspace(0, 1, 5)

BEAM_SWINGS_IN_FLOOR = MessageKind(
    "beam-swings-in-floor", "note", "In a mode, a beam at the level of a diaphragm swings sideways by itself."
)


def loose_beam_notes(system: System, modes: list[VibrationMode]) -> list[Message]:
    """For the lowest mode in which one does."""
    model = system.model
    if not len(system.ties.dof) or system.translations < 3:
        return []
    loose = _loose_beams(system)
    if not len(loose):
        return []
    in_plan = np.arange(3) != model.up
    for number, mode in enumerate(modes, 1):
        of_floors = norms(mode.shape.joints()[system.ties.nodes.ravel(), :3][:, in_plan]).max()
        swings = norms(mode.shape.curves(_PLACES)[loose][:, :, in_plan]).max(axis=1)
        swinging = loose[swings > max(SWINGS, ALONE * of_floors)]
        if len(swinging):
            text = (
                f"mode {number} is a sideways swing of {named_rows('member', model.members.ids, swinging, 4)}, at the "
                "level of a diaphragm; a floor holds a beam only if both of its nodes are in the diaphragm, and "
                "one axis of its section is level"
            )
            return [Message(BEAM_SWINGS_IN_FLOOR, text)]
    return []


def _loose_beams(system: System) -> Ints:
    model = system.model
    beams = system.geometry.beams
    heights = model.nodes.coordinates[:, model.up]
    _, first_ties = np.unique(system.ties.diaphragm, return_index=True)
    levels = heights[system.ties.nodes[first_ties, 0]]
    distances = np.abs(heights[model.members.ends[beams], None] - levels).max(axis=1)
    beams = beams[distances.min(axis=1) <= SAME_PLACE * system.geometry.extent]
    for direction in ACROSS:
        beams = beams[~is_held_by_floor(system, beams, np.full(len(beams), direction))]
    return beams
