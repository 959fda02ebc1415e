"""What must be said of the modes that an earthquake was given."""

from collections.abc import Iterator

import numpy as np

from trussfe.analysis.eigen.checks import MOST_MODES, accuracy_warnings
from trussfe.analysis.seismic.modal import ENOUGH, ExcitedModes
from trussfe.errors import counted
from trussfe.messages import Message, MessageKind
from trussfe.model import Model
from trussfe.system.continuous.strips import ALONG

RIGID_PERIOD = 0.03  # seconds: a mass that vibrates faster just moves with the ground
MATTERS = 0.05  # of the base shear
CLOSE = 0.9  # EN 1998-1 takes two modes for independent if the shorter period is at most this share of the longer

MASS_NOT_CAPTURED = MessageKind(
    "mass-not-captured", "warning", "The modes of a seismic case move less than 90% of the mass."
)
RIGID_MASS_LEFT_OUT = MessageKind(
    "rigid-mass-left-out", "note", "Some mass just moves with the ground, and adds little to a seismic case."
)
REPEATED_MODES_MISSED = MessageKind(
    "repeated-modes-missed", "warning", "More modes than were found may share the last period of a seismic case."
)
CLOSE_MODES = MessageKind("close-modes", "note", "SRSS combines modes whose periods are too close for it.")


def mode_messages(model: Model, modes: ExcitedModes) -> Iterator[Message]:
    earthquake = modes.earthquake
    case = f"seismic case {model.varying.cases[earthquake.case]}"
    yield from accuracy_warnings(modes.errors.tolist(), f"the periods of {case}")
    if modes.captured < ENOUGH:
        yield _of_missing_mass(model, modes, case)
    if not modes.is_whole:
        text = f"more modes than were found share the last period of {case}, so its results may be low; raise `modes`"
        yield Message(REPEATED_MODES_MISSED, text, earthquake.place)
    periods = modes.periods[modes.base_shears > MATTERS * modes.base_shear]
    is_close = periods[1:] > CLOSE * periods[:-1]
    if earthquake.rule == "SRSS" and is_close.any():
        first = int(is_close.argmax())
        text = (
            f"{case} has modes with the periods {periods[first]:.3g} s and {periods[first + 1]:.3g} s, which SRSS "
            "takes for independent though they are close; use `rule: CQC`"
        )
        yield Message(CLOSE_MODES, text, earthquake.place)


def _of_missing_mass(model: Model, modes: ExcitedModes, case: str) -> Message:
    """Mass that moves with the ground has the spectrum's first acceleration, and no mode can ever capture it all."""
    earthquake = modes.earthquake
    percent = np.floor(1000 * modes.captured) / 10  # 89.99 must not read as 90
    fact = f"{case} moves only {percent:g}% of the mass along {'xyz'[earthquake.axis]}"
    fact += f" in its {counted(modes.mode_count, 'mode')}"
    is_rest_on_supports = 0 < ENOUGH * (1 - _share_between_supports(modes)) <= modes.captured
    if not modes.is_every_mode and modes.periods[-1] > RIGID_PERIOD and not is_rest_on_supports:
        remedy = "raise `modes`, or leave it out"
        if modes.mode_count >= MOST_MODES:
            remedy = "put the mass of each floor at its centre, so that its beams have fewer modes of their own"
        return Message(MASS_NOT_CAPTURED, f"{fact}, so its results may be too low; {remedy}", earthquake.place)

    ground = earthquake.accelerations[0]
    force = (1 - modes.captured) * modes.free_mass * ground * model.gravity
    size = model.units.with_label(f"{force / model.units.size('fx'):.3g}", "fx")
    text = f"{fact}; the rest is held so stiffly that it moves with the ground, and its force of {size} is left out"
    if np.hypot(modes.base_shear, force) <= (1 + MATTERS) * modes.base_shear:
        return Message(RIGID_MASS_LEFT_OUT, text, earthquake.place)
    remedy = f"if it is carried by members that you check, add {ground:g} times its weight as a load case"
    return Message(MASS_NOT_CAPTURED, f"{text}; {remedy}", earthquake.place)


def _share_between_supports(modes: ExcitedModes) -> float:
    """Of the free mass: that of ground beams, which could move this way only by stretching between their supports."""
    space = modes.form.space
    system = space.system
    axis = modes.earthquake.axis
    members = system.model.members
    is_held = system.held.reshape(system.shape)[:, system.model.dofs.index(axis)].copy()
    is_held[system.inclined] = False
    is_ground_beam = is_held[members.ends].all(axis=1) & ~members.is_bar
    counts = is_ground_beam[space.member] & (space.strips.direction[space.points.strip] == ALONG)
    masses = modes.form.weights * system.geometry.directions[space.member, axis] ** 2
    return float(masses[counts].sum()) / modes.free_mass
