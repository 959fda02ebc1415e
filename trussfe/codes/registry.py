"""The codes that `steel_code` can name. A code's folder is imported only when a design needs it."""

from __future__ import annotations

from collections.abc import Mapping
from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from trussfe.codes.checks import SteelCode


class CodeOption(NamedTuple):
    """A key of the setting `steel_code`. It is a partial factor, unless it has `choices`."""

    default: float | str
    meaning: str
    choices: tuple[str, ...] = ()


class CodeEntry(NamedTuple):
    folder: str  # its `code.py` has `make_code(name, options)`
    spellings: str  # other names, separated by spaces, in lower case and without punctuation
    options: Mapping[str, CodeOption]


_EUROCODE_OPTIONS = {
    "gamma_M0": CodeOption(1.0, "The partial factor for cross-sections."),
    "gamma_M1": CodeOption(1.0, "The partial factor for buckling."),
    "gamma_M2": CodeOption(1.25, "The partial factor for rupture in tension."),
    "lateral_torsional": CodeOption("general", "`general` is 6.3.2.2, and `rolled` is 6.3.2.3.", ("general", "rolled")),
}
STEEL_CODES = {
    "EN 1993-1-1": CodeEntry("en1993", "en1993 en1993112005 ec3 eurocode3", _EUROCODE_OPTIONS),
    "AISC 360 LRFD": CodeEntry("aisc360", "aisclrfd aisc36022lrfd", {}),
    "AISC 360 ASD": CodeEntry("aisc360", "aiscasd aisc36022asd", {}),
}


def steel_code(name: str, options: Mapping[str, float | str]) -> SteelCode:
    return import_module(f"trussfe.codes.{STEEL_CODES[name].folder}.code").make_code(name, options)
