"""Colours, pens and numbers."""

from typing import NamedTuple

from trussfe.model import Units

# Blue against vermilion, and the rest of the Okabe-Ito palette, stay apart in each common kind of colour blindness.
TENSION = "#0072b2"
COMPRESSION = "#d55e00"
LOAD = "#8e3b76"
REACTION = "#00795a"
MOVED = "#0072b2"
FLOOR = "#b88400"
SLACK = "#a8438c"
INK = "#1c2128"
GREY = "#5f6873"
FAINT = "#b9c0c8"
PAPER = "#ffffff"
CLEAR = "#ffffff00"

FILLS, GHOSTS, SUPPORTS, MEMBERS, JOINTS, ARROWS = range(6)  # layers, from the back


class Pen(NamedTuple):
    colour: str
    width: float
    layer: float = MEMBERS
    fill: str = "none"
    dashed: bool = False


def sign_colour(value: float) -> str:
    """The colour of tension for a positive value, of compression for a negative one, and grey for zero."""
    if value == 0:
        return GREY
    return TENSION if value > 0 else COMPRESSION


def tint(colour: str, strength: float) -> str:
    """The colour mixed with white: a `strength` of 0 is white, and 1 is the colour itself."""
    parts = [round(255 - strength * (255 - part)) for part in bytes.fromhex(colour.removeprefix("#"))]
    return "#" + bytes(parts).hex()


def number(value: float, unit: str = "", signed: bool = False) -> str:
    """To four digits, or to the nearest whole number where that is no longer than an exponent."""
    value *= 1 + 1e-11  # so that round-off does not send equal values, such as 131.25, different ways
    text = f"{value:.0f}" if 9999 <= abs(value) < 1e7 else f"{value + 0.0:.4g}"
    text = text.replace("e+0", "e").replace("e+", "e").replace("e-0", "e-").replace("-", "−")
    if signed and value > 0:
        text = "+" + text
    return f"{text} {unit.replace('*', '·')}".strip()


def with_unit(title: str, unit: str) -> str:
    return f"{title} [{unit.replace('*', '·')}]" if unit else title


def compound_unit(units: Units, pattern: str) -> str:
    """Such as `{force}/{length}`; empty for a model without units."""
    force = units.label("fx")
    length = units.label("x")
    return pattern.format(force=force, length=length) if force and length else ""
