"""What the frequencies leave out of a bar: it is taken to stay straight, and to stretch evenly.

Its inertia in a mode is a load along it. The energy that this would store between its pins, beside that of the mode,
is the share by which ω² is too high.
"""

from typing import NamedTuple

import numpy as np

from trussfe.analysis.eigen.vibration import VibrationMode
from trussfe.analysis.naming import named_rows
from trussfe.elements.actions import AXIAL_FORCE
from trussfe.messages import Message, MessageKind
from trussfe.model import Floats, Ints, Model
from trussfe.numerics.arrays import norms
from trussfe.system.continuous.masses import Masses

TOO_HIGH = 0.02  # of a frequency: less is within what is known of a real structure's mass and joints
LEADING = 0.1  # of the most that any bar does to the mode: those that do less are not named

BARS_RAISE_FREQUENCY = MessageKind(
    "bars-raise-frequency",
    "note",
    "A frequency is over 2% too high, because bars are taken to stay straight and to stretch evenly.",
)
BAR_VIBRATION_LEFT_OUT = MessageKind(
    "bar-vibration-left-out", "note", "A bar would vibrate between its pins at less than the lowest frequency."
)

_AS_BENDING_MEMBERS = "use `type: frame`, and members with `release_start: pin` and `release_end: pin` in place of bars"


class _Bars(NamedTuple):
    """Those that have a mass, each with its own lowest frequencies between still pins. Inf stands for none."""

    member: Ints
    mass: Floats
    stretching: Floats
    bending: Floats


def bar_messages(masses: Masses, modes: list[VibrationMode]) -> list[Message]:
    """One at most. Only a bar's own mass counts: a load on it stands for a deck, which rests on the joints."""
    bars = _bars_with_mass(masses)
    if not len(bars.member):
        return []
    if bars.bending.min() < modes[0].frequency:
        return [_slower_bars(masses.system.model, bars, modes[0].frequency)]
    for number, mode in enumerate(modes, 1):
        # Among the higher modes, the bars' own bending modes would mix with them, and no estimate holds.
        shares = _shares_left_out(bars, mode, with_bending=number == 1)
        excess = np.sqrt(1 + shares.sum()) - 1
        if excess > TOO_HIGH:
            leading = bars.member[shares >= LEADING * shares.max()]
            return [_too_high(masses.system.model, number, excess, leading)]
    return []


def _bars_with_mass(masses: Masses) -> _Bars:
    """A bar with `only` is a rod or a cable, whose frequency across it follows from its tension, so it gets none."""
    system = masses.system
    bars = system.geometry.bars
    bars = bars[masses.own[bars] > 0]
    per_length = masses.own[bars]
    lengths = system.geometry.flexible_lengths[bars]
    stretching = np.sqrt(system.element.least_rigidity(AXIAL_FORCE, bars) / per_length) / (2 * lengths)
    # Between pins, ω² m = EI (π/L)⁴, which is the Euler load times (π/L)².
    bending = np.sqrt(system.element.weakest_euler_loads(bars) / per_length) / (2 * lengths)
    can_bend = (bending > 0) & (system.model.members.only[bars] == 0) & (system.model.dimension > 1)
    return _Bars(bars, per_length * lengths, stretching, np.where(can_bend, bending, np.inf))


def _shares_left_out(bars: _Bars, mode: VibrationMode, with_bending: bool) -> Floats:
    """By bar, from its first two waves between the pins: that of its middle's movement, and that of its tilt."""
    system = mode.shape.system
    start, end = system.geometry.end_movements(mode.shape.joints(), bars.member)[:, :, :3].swapaxes(0, 1)
    along = system.geometry.directions[bars.member]

    shares = np.zeros(len(bars.member))
    for half_waves, movement in (1, start + end), (2, start - end):
        of_stretching = np.einsum("bj,bj->b", movement, along) ** 2
        of_bending = (norms(movement) ** 2 - of_stretching) * with_bending
        moving_mass = 2 * bars.mass / (half_waves * np.pi) ** 2
        shares += moving_mass * of_stretching * (mode.frequency / (half_waves * bars.stretching)) ** 2
        shares += moving_mass * of_bending * (mode.frequency / (half_waves**2 * bars.bending)) ** 2
    modal_mass = mode.stiffness / (2 * np.pi * mode.frequency) ** 2
    return shares / modal_mass


def _too_high(model: Model, number: int, excess: float, bars: Ints) -> Message:
    if model.dimension == 1:
        assumption = "to stretch evenly"
        remedy = "divide each bar into several"
    else:
        assumption = "to stay straight and to stretch evenly"
        remedy = _AS_BENDING_MEMBERS
    text = (
        f"the frequency of mode {number} is about {excess:.0%} too high, and higher ones may be too, because bars are "
        f"taken {assumption} (most of all {named_rows('bar', model.members.ids, bars, 4)}); "
        f"to include their own vibration, {remedy}"
    )
    return Message(BARS_RAISE_FREQUENCY, text)


def _slower_bars(model: Model, bars: _Bars, frequency: float) -> Message:
    slower = np.flatnonzero(bars.bending < frequency)
    slower = slower[np.argsort(bars.bending[slower].round(9), kind="stable")]
    text = (
        f"bars are taken to stay straight, but {named_rows('bar', model.members.ids, bars.member[slower], 4)} would "
        f"vibrate between the pins from about {bars.bending.min():.3g} Hz, which is under the lowest frequency here; "
        f"to include that, {_AS_BENDING_MEMBERS}"
    )
    return Message(BAR_VIBRATION_LEFT_OUT, text)
