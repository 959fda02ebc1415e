"""Checks what `trussfe new --set` is given, and writes it as a model in metres and kilonewtons needs it."""

import re
from collections.abc import Collection, Mapping

from trussfe.errors import ModelError, listed, printable
from trussfe.reading.tables.report import Unreadable, advice, quoted
from trussfe.reading.values.arithmetic import Scope
from trussfe.reading.values.unit_system import UnitSystem
from trussfe.reading.values.units import parse_unit

_LENGTH_PARAMETER = re.compile(r"^  (\w+): [\d.]+ m$", re.MULTILINE)


def with_choices(kind: str, text: str, given: Mapping[str, str]) -> str:
    """The text of a small starter, with the given values for its parameters, which are all lengths."""
    require_known(kind, given, _LENGTH_PARAMETER.findall(text))
    lines = {name: f"  {name}: {measure(name, value, 'm')}" for name, value in given.items()}
    return _LENGTH_PARAMETER.sub(lambda line: lines.get(line[1], line[0]), text)


def require_known(kind: str, given: Collection[str], known: Collection[str]) -> None:
    for name in given:
        if name not in known:
            others = f"it has {listed(list(known))}" if known else "it has none, so edit the file instead"
            raise _refusal(f"{kind} has no parameter {quoted(name)}; {advice(name, known, others)}")


def count(name: str, text: str, allowed: range) -> int:
    """The whole number that `text` gives for the parameter `name`."""
    if not re.fullmatch(r"[0-9]{1,9}(\.0*)?", text) or int(float(text)) not in allowed:
        whole = "an even" if allowed.step == 2 else "a whole"
        raise _refusal(f"{name} cannot be {quoted(text)}; give {whole} number from {allowed[0]} to {allowed[-1]:,}")
    return int(float(text))


def measure(name: str, text: str, unit: str) -> str:
    """A positive value with its unit. One that has none is in `unit`."""
    units = UnitSystem()
    units.declare("length", "m")
    units.declare("force", "kN")
    try:
        value, dimension = Scope(units).evaluate(text)
    except Unreadable as error:
        raise _refusal(f"{name}: {error}") from None
    if dimension not in (None, parse_unit(unit).dimension):
        raise _refusal(f"{name} cannot be {quoted(text)}; give it in {unit}, or in another unit of that kind")
    if not 1e-3 <= value <= 1e6:
        raise _refusal(f"{name} cannot be {quoted(text)}; give a positive size, from 0.001 to 1,000,000 {unit}")
    is_number_and_unit = dimension and re.fullmatch(r"[\d.]+ ?[a-zA-Z][\w/^]*", text)
    return text if is_number_and_unit else f"{value:.12g} {unit}"


def _refusal(message: str) -> ModelError:
    return ModelError(printable(f"--set: {message}"))
