"""The parameters that are varied, each in its own unit."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from trussfe.errors import ModelError, counted, listed
from trussfe.model import Model
from trussfe.reading import reread
from trussfe.reading.tables.report import Unreadable, advice, quoted
from trussfe.reading.values.numbers import Values
from trussfe.reading.values.units import Dimension, scan_unit

Range = Sequence[str | float]  # the lowest value and the highest

_END_OF_NUMBER = re.compile(r"[\d.)](?![\d.]|[eE][-+]?\d)")  # or of a bracket: where a unit may follow


class Unknown(NamedTuple):
    name: str
    unit: str  # empty for a bare number
    start: float  # the model's own value
    low: float = -math.inf
    high: float = math.inf

    @property
    def has_range(self) -> bool:
        return math.isfinite(self.low)

    def text(self, value: float) -> str:
        """As it would be typed after --set."""
        return _with_unit(value, self.unit)


def read_unknowns(model: Model, names: Sequence[str], ranges: Sequence[Range]) -> list[Unknown]:
    """There is no range, one for all the parameters `names`, or one for each."""
    for name in names:
        _require_parameter(model, name)
        if names.count(name) > 1:
            raise ModelError(f"--vary {name}: this parameter is named twice; name it once")
    if len(ranges) not in (0, 1, len(names)) or any(len(pair) != 2 for pair in ranges):
        raise ModelError(
            f"--between: there are {counted(len(ranges), 'range')} for {counted(len(names), 'parameter')}; "
            "give LOW and HIGH once for each --vary, in the same order"
        )
    values = reread(model, {}).values
    if not ranges:
        return [_unknown(name, None, values) for name in names]
    if len(ranges) == 1:
        return [_unknown(name, ranges[0], values) for name in names]
    return [_unknown(name, bounds, values) for name, bounds in zip(names, ranges, strict=True)]


def _require_parameter(model: Model, name: str) -> None:
    known = [*model.parameters, *model.unvalued]
    if name in known:
        return
    if known:
        remedy = advice(name, known, f"the model has {listed(known)}")
    else:
        remedy = f"define it under parameters, as in 'parameters: {{{name}: 1}}', and use it in the model"
    raise ModelError(f"--vary {name}: there is no parameter {quoted(name)}; {remedy}")


def _unknown(name: str, bounds: Range | None, values: Values) -> Unknown:
    value, dimension = values.parameter(name, 0)
    unit = "" if dimension is None else _own_unit(name, dimension, values)
    unit_size = values.evaluate(_with_unit(1.0, unit)).value
    start = _in_unit(value, unit_size)
    if bounds is None:
        return Unknown(name, unit, start)

    option = f"--between {bounds[0]} {bounds[1]}"
    numbers = []
    for text in map(str, bounds):
        try:
            number, given_dimension = values.evaluate(text)
        except Unreadable as error:
            raise ModelError(f"{option}: {error}") from None
        if given_dimension is None:  # a bare number is in the parameter's own unit
            numbers.append(number)
        elif given_dimension == dimension:
            numbers.append(_in_unit(number, unit_size))
        else:
            remedy = f"give it in {unit}" if unit else f"leave the unit out, or give {name} a unit in the model"
            raise ModelError(f"{option}: {quoted(text)} does not have the kind of unit that {name} has; {remedy}")
    low, high = sorted(numbers)
    if low == high:
        raise ModelError(f"{option}: the range is empty; give two different values")
    return Unknown(name, unit, start, low, high)


def _with_unit(value: float, unit: str) -> str:
    """Such as `2.5 cm^2`; and `2.5 /K` for the unit `1/K`."""
    return f"{value!r} {unit.removeprefix('1')}".strip()


def _in_unit(value: float, unit_size: float) -> float:
    """Without the round-off of the division."""
    return float(f"{value / unit_size:.15g}")


def _own_unit(name: str, dimension: Dimension, values: Values) -> str:
    """The unit that it is written in. For a product such as `200 GPa * 10 cm^2`, that of the model."""
    written = values.written_out(name)
    for number in _END_OF_NUMBER.finditer(written):
        unit, end = scan_unit(written, number.end(), values.names)
        if unit and unit.dimension == dimension:
            text = written[number.end() : end].strip()
            return f"1{text}" if text.startswith("/") else text
    return _unit_of_model(name, dimension, values)


def _unit_of_model(name: str, dimension: Dimension, values: Values) -> str:
    """Such as `kN*m^2` or `1/K`."""
    if any(power % 1 for power in dimension):
        raise ModelError(f"--vary {name}: its unit has a root in it; vary a parameter that it is made from")
    length, force, temperature, angle, time = dimension
    labels = values.units.labels
    factors = [(labels.get("force"), force), (labels.get("length"), length), ("K", temperature)]
    factors += [("rad", angle), ("s", time)]
    above = [_raised(label, power) for label, power in factors if power > 0]
    below = [_raised(label, -power) for label, power in factors if power < 0]
    return "/".join(["*".join(above) or "1", *below])


def _raised(label: str | None, power: float) -> str:
    return f"{label}" if power == 1 else f"{label}^{power:g}"
