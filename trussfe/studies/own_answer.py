"""Checking an answer that was found by hand, such as `B.uy=-4.17`, and guessing why a wrong one is wrong."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trussfe.errors import ModelError, listed
from trussfe.model import QUANTITY_OF, Model
from trussfe.reading import reread
from trussfe.reading.tables.report import Unreadable
from trussfe.reading.values.numbers import Values
from trussfe.reading.values.units import is_unit
from trussfe.results.results import Results
from trussfe.studies.inverse.targets import quantity_of
from trussfe.studies.result_names import ResultName, result_name

OPTION = "--answer"
ARITHMETIC = 1e-6  # the relative tolerance of a fraction or a formula, which has no last digit
NEARLY = 0.02  # a smaller relative miss comes from rounding
# A decimal, and perhaps its unit.
_DECIMAL = re.compile(
    r"(?P<number>[-+]?(?=\.?\d)\d*(?:\.(?P<decimals>\d*))?(?:[eE](?P<power>[-+]?\d{1,3}))?)(?P<unit>.*)"
)
_SIGNS = {
    "N": "tension is positive",
    "stress": "tension is positive",
    "reaction": "a reaction acts on the structure, along the global axes, and an anticlockwise moment is positive",
    "moment": "a positive bending moment stretches the member's local -y face (-z for My), as when a beam sags",
    "movement": "a movement is positive along the axes, and a rotation anticlockwise",
}


class CheckedAnswer(NamedTuple):
    result: str  # this and the next are as they were typed
    typed: str
    is_right: bool
    value: float | None  # the right one; None if it depends on symbols
    unit: str
    cause: str  # a likely one, for a wrong answer; empty if none fits


class _Typed(NamedTuple):
    """In the unit that the result is shown in."""

    value: float
    tolerance: float

    def matches(self, value: float) -> bool:
        return abs(self.value - value) <= self.tolerance * (1 + 1e-9)


def only_case(model: Model, chosen: list[int]) -> int:
    """The one case that an answer is about."""
    cases = model.cases.shown(chosen or None) or chosen
    if len(cases) != 1:
        names = listed([model.cases[case].name for case in cases])
        raise ModelError(f"{OPTION} is about one case; choose one of {names} with --case")
    if model.cases[cases[0]].varies:
        raise ModelError(f"{OPTION}: a seismic or a moving case has no one value of a result; see --table envelope")
    return cases[0]


def check_answer(results: Results, case: int, text: str, has_symbols: bool) -> CheckedAnswer:
    """`text` is RESULT=VALUE. If the model `has_symbols` with no value, `results` are at its samples."""
    model = results.model
    result, _, typed_text = (part.strip() for part in text.rpartition("="))
    if not result or not typed_text:
        raise ModelError(f"{OPTION} {text}: this is not RESULT=VALUE; write it as in {OPTION} B.uy=-4.17")
    if model.reread is None:
        raise ModelError(f"{OPTION} is for a model that can be solved by hand, and this one is too large; use --expect")
    name = result_name(model, result, OPTION)
    value = name.value(results, case)
    typed = _read(model, name, typed_text, reread(model, samples=model.samples or None).values, has_symbols)
    round_off = results.uncertainty(case, name.result) + abs(value) * float(results.errors[case])
    typed = typed._replace(tolerance=typed.tolerance + round_off)
    is_right = typed.matches(value)
    cause = "" if is_right else _likely_cause(model, name, typed, value, has_symbols)
    unit = model.units.label(name.result)
    return CheckedAnswer(result, typed_text, is_right, None if has_symbols else value, unit, cause)


def _read(model: Model, name: ResultName, text: str, values: Values, has_symbols: bool) -> _Typed:
    unit_size = model.units.size(name.result)

    def number(of: str) -> float:
        try:
            found = values.number(of, OPTION, quantity_of(name.result), unit_size, None)
        except Unreadable as error:
            raise ModelError(f"{name.text}={text}: {error}") from None
        return float(np.ravel(found)[0]) / unit_size

    value = number(text)
    if not math.isfinite(value):
        raise ModelError(f"{name.text}={text}: this is not a finite number")
    decimal = _DECIMAL.fullmatch(text)
    is_decimal = decimal is not None and (not decimal["unit"] or _is_a_unit(decimal["unit"], values))
    # Zero is not a rounding of any other value, and beside symbols a number is exact.
    if decimal is None or not is_decimal or has_symbols or value == 0:
        return _Typed(value, ARITHMETIC * abs(value))
    last_digit = float(f"1e{int(decimal['power'] or 0) - len(decimal['decimals'] or '')}")
    return _Typed(value, abs(value / float(decimal["number"])) * last_digit / 2)


def _is_a_unit(text: str, values: Values) -> bool:
    return is_unit(text.strip()) and text.strip() not in values.names


def _likely_cause(model: Model, name: ResultName, typed: _Typed, value: float, has_symbols: bool) -> str:
    if value == 0:
        return "look again at the equilibrium, or the supports, that make it zero"
    if typed.value == 0:
        return ""
    if typed.matches(-value):
        return f"the sign is wrong: {_sign_rule(model, name)}"
    if not has_symbols and abs(typed.value / value - 1) < NEARLY:
        return "it is close, so keep more digits in the steps before it"
    for factor, cause in _factors(model, name):
        if _is_near(typed, factor * value):
            return cause
        if _is_near(typed, -factor * value):
            return f"{cause}. The sign is wrong too: {_sign_rule(model, name)}"
    return ""


def _is_near(typed: _Typed, value: float) -> bool:
    """One digit alone would fit too many causes."""
    return typed.matches(value) and abs(typed.value / value - 1) < 2.5 * NEARLY


def _factors(model: Model, name: ResultName) -> Iterator[tuple[float, str]]:
    """Each ratio of a wrong answer to the right one that has a usual cause."""
    yield 2, "it is too large by a factor of two: look for a lost half, as in wL/2 or the area of a triangle"
    yield 0.5, "it is too small by a factor of two: look for a half too many, or a part that was left out"
    unit = model.units.label(name.result)
    if QUANTITY_OF[name.result] == "rotation":
        yield 180 / math.pi, f"it seems to be in degrees, and the unit is {unit or 'the radian'}"
        yield math.pi / 180, f"it seems to be in radians, and the unit is {unit or 'the radian'}"
    advice = f"the unit here is {unit}, unless you type another" if unit else "use the units of the model"
    for power in 1, 2, 3, 4, 6, 9, 12:
        yield 10.0**power, f"it is {10**power:,} times too large, so check your units: {advice}"
        yield 10.0**-power, f"it is {10**power:,} times too small, so check your units: {advice}"
    if re.search(r"\b(in|ft)\b", unit):
        for factor in 12, 144, 1728:
            yield factor, f"it is {factor:,} times too large, so check your feet and inches: {advice}"
            yield 1 / factor, f"it is {factor:,} times too small, so check your feet and inches: {advice}"


def _sign_rule(model: Model, name: ResultName) -> str:
    if name.result in model.force_names:
        return _SIGNS["reaction"]
    if name.result in ("My", "Mz"):
        return _SIGNS["moment"]
    if QUANTITY_OF[name.result] in ("displacement", "rotation"):
        return _SIGNS["movement"]
    return _SIGNS.get(name.result, "compare your convention with the one in the manual's page on theory and signs")
