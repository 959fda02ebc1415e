"""Finds angles that seem to be in degrees where radians are taken, and the reverse.

Each `text` has its parameters written out, so that where a number came from can be seen in it.
"""

import math
import re

import numpy as np

from trussfe.messages import Message, MessageKind
from trussfe.model import Floats
from trussfe.reading.tables.report import quoted

ANGLE_UNIT = MessageKind(
    "angle-unit", "warning", "An angle is read in radians but seems to be in degrees, or the other way round."
)

_TAKES_ANGLE = r"(?i)\b(?:sin|cos|tan)d? *\("
_GIVES_RADIANS = r"(?i)\ba(?:sin|cos|tan) *\("
_GIVES_DEGREES = r"(?i)\ba(?:sin|cos|tan)d *\("
_PI = r"(?i)\bpi\b|π|\b3\.14|\b6\.28|\b0?\.0174"
_TO_DEGREES = r"(?i)/[ (]*(?:2 *\*[ (]*)?(?:pi\b|π|3\.14|6\.28|0?\.0174)|\b57\.[23]"
_USUAL_RADIANS = math.pi * np.array([1 / 6, 1 / 4, 1 / 3, 1 / 2, 1, 3 / 2])


def argument_doubts(function: str, typed: str, text: str, value: float) -> list[Message]:
    """A warning if a bare number seems to be in the wrong unit for a function such as `sin` or `sind`.

    `typed` is the argument as it stands in the call.
    """
    call = quoted(f"{function}({typed})")
    if function in ("sin", "cos", "tan") and seems_degrees(text, value):
        remedy = f"if it is in degrees, write {function}d in place of {function}, or else add the unit rad"
        return [Message(ANGLE_UNIT, f"{call} takes {value:g} as radians; {remedy}")]
    if function in ("sind", "cosd", "tand") and seems_radians(text, value):
        remedy = f"write {function.removesuffix('d')} in place of {function}"
        return [Message(ANGLE_UNIT, f"{call} takes {value:g} as degrees, but it seems to be in radians; {remedy}")]
    return []


def cell_doubts(typed: str, text: str, value: float, in_degrees: bool) -> list[Message]:
    """A warning if a cell, which was `typed` so, seems not to be in the unit that it is read in."""
    if in_degrees and seems_radians(text, value):
        doubt = (
            f"{quoted(typed)} is read as {value:.4g} degrees, but it seems to be in radians; use asind, acosd or"
            " atand, which give degrees, or write the unit rad after it"
        )
        return [Message(ANGLE_UNIT, doubt)]
    if not in_degrees and gives_degrees(text):
        doubt = f"{quoted(typed)} is in degrees, but is not read in them; write the unit deg after it"
        return [Message(ANGLE_UNIT, doubt)]
    return []


def ends_in_degrees(text: str) -> bool:
    """Whether its only unit of angle is a `deg` at the end, as in `atan(3/4) deg`."""
    return bool(re.fullmatch(r"(?:(?!deg|rad|°).)*(deg\w*|°)\)*", text))


def seems_degrees(text: str, value: float) -> bool:
    """Angles in radians are seldom round numbers, and seldom more than a full turn, unless pi made them."""
    text = _outside_sines(text)
    if re.search(_PI, text) or re.search(_GIVES_RADIANS, text):
        return False
    is_round = abs(value) >= 2 and (2 * value) % 1 == 0
    return is_round or abs(value) > 2 * math.pi or gives_degrees(text)


def gives_degrees(text: str) -> bool:
    text = _outside_sines(text)
    return bool(re.search(_GIVES_DEGREES, text)) and not re.search(_PI, text)


def seems_radians(text: str, value: float) -> bool:
    """It comes from asin and the like, or it is made with pi and is at most a full turn."""
    text = _outside_sines(text)
    if re.search(_TO_DEGREES, text) or re.search(_GIVES_DEGREES, text) or value == 0:
        return False
    if re.search(_GIVES_RADIANS, text):
        return True
    return bool(re.search(r"(?i)\bpi\b|π", text) and abs(value) <= 2 * math.pi)


def are_usual_radians(numbers: Floats) -> bool:
    """Whether some are not zero, and all of those are such as 1.57 and 0.785."""
    sizes = np.abs(numbers[np.abs(numbers) > 0])
    if not len(sizes):
        return False
    return _are_all_usual(sizes[:10]) and _are_all_usual(sizes)  # the first few mostly settle it


def _are_all_usual(sizes: Floats) -> bool:
    is_near = np.abs(sizes[:, None] / _USUAL_RADIANS - 1) < 8e-4
    return bool(is_near.any(axis=1).all())


def _outside_sines(text: str) -> str:
    """With 1 in place of each call of sin, cos and tan, whose results are no angles."""
    while call := re.search(_TAKES_ANGLE, text):
        text = text[: call.start()] + "1" + text[_end_of_bracket(text, call.end()) :]
    return text


def _end_of_bracket(text: str, start: int) -> int:
    """Where the text goes on after the bracket that is open at `start`."""
    depth = 1
    for position in range(start, len(text)):
        if text[position] == "(":
            depth += 1
        elif text[position] == ")":
            depth -= 1
        if depth == 0:
            return position + 1
    return len(text)
