"""What is wanted: a result with a value, as in `B.uy=-5 mm`, or the worst limit just met."""

import math
import re
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from trussfe.errors import ModelError
from trussfe.model import QUANTITY_OF, Model
from trussfe.model.units import RESULT_KINDS
from trussfe.reading.tables.report import Unreadable
from trussfe.reading.values.arithmetic import Amount
from trussfe.reading.values.numbers import Values
from trussfe.reading.values.units import DIMENSIONS
from trussfe.results.limit_check import LimitCheck
from trussfe.results.results import Results
from trussfe.studies.inverse.answer import Outcome
from trussfe.studies.result_names import ResultName, member_length, result_name

# What follows the id in a result's name, such as `.uy`, `.Mz.min`, `.Mz@2.5` or `.Mz@(L/2)`.
_BRACKETS = r"\((?:[^()]|\([^()]*\))*\)"
_RESULT_ENDING = re.compile(rf"\.(?:{'|'.join(RESULT_KINDS)})\b(?:\.min|\.max|@[\w.]+|@{_BRACKETS})?")
_START_OF_WORD = re.compile(r"(?<![\w.])\S")
_FAR_INSIDE = -1e3  # the least excess that a limit is given


class SeekTarget(NamedTuple):
    """Both parts are as they were typed. `wanted` is arithmetic, which may name other results."""

    result: str
    wanted: str = ""

    def measure(self, results: Results, values: Values, case: int) -> Outcome:
        """How the target comes out in these results. `values` are those of the reading of their model."""
        if self == LIMITS:
            return _limit_outcome(results)
        model = results.model
        noise = []  # of each result that is used

        def value_of(name: ResultName) -> float:
            value = name.value(results, case)
            noise.append(results.uncertainty(case, name.result) + abs(value) * float(results.errors[case]))
            return value

        name = result_name(model, self.result, "--until")
        value = value_of(name)
        text = self.with_results(model, values, lambda other: value_of(other) * model.units.size(other.result))
        wanted = self._wanted_number(model, name, text, values)
        unit = model.units.label(name.result)
        return Outcome(self.result, unit, wanted, value, miss=value - wanted, noise=sum(noise))

    def with_results(self, model: Model, values: Values, value_of: Callable[[ResultName], Any]) -> str:
        """The wanted value, with each result in it made a parameter. `value_of` is in the model's length and force."""
        parts = []
        position = 0
        for ending in _RESULT_ENDING.finditer(self.wanted):
            before = self.wanted[position : ending.start()]
            start = _start_of_id(model, before)
            name = result_name(model, before[start:] + ending.group(), "--until")
            dimension = DIMENSIONS[quantity_of(name.result)] if model.units.label(name.result) else None
            parameter = f"_result_{ending.start()}"
            values.define(parameter, Amount(value_of(name), dimension))
            parts += [before[:start], parameter]
            position = ending.end()
        parts.append(self.wanted[position:])
        return "".join(parts)

    def _wanted_number(self, model: Model, name: ResultName, text: str, values: Values) -> float:
        """`text` is from `with_results`. The number is in the unit that the result `name` is shown in."""
        lengths = None
        if name.subject == "member" and "L" not in values.names and re.search(r"\bL\b", text):
            lengths = np.array([member_length(model, name.item)])
        unit_size = model.units.size(name.result)
        try:
            number = values.number(text, "--until", quantity_of(name.result), unit_size, lengths)
        except Unreadable as error:
            problem = str(error).replace(text, self.wanted)
            raise ModelError(f"--until {self.result}={self.wanted}: {problem}") from None
        return float(np.ravel(number)[0]) / unit_size


LIMITS = SeekTarget("limits")  # the worst limit is to be just met


def read_target(model: Model, text: str) -> SeekTarget:
    if text.strip().lower() == LIMITS.result:
        if not model.limits:
            raise ModelError("--until limits: the model has no limits; add one, as in 'limits: [{of: uy, max: 10}]'")
        return LIMITS
    result, _, wanted = text.rpartition("=")
    if not result.strip() or not wanted.strip():
        raise ModelError(f"--until {text}: this is not RESULT=VALUE; write it as in --until B.uy=-5, or --until limits")
    return SeekTarget(result.strip(), wanted.strip())


def quantity_of(result: str) -> str:
    """As the reader of values names it."""
    quantity = QUANTITY_OF[result]
    return quantity if quantity in DIMENSIONS else "number"


def worst_limit(results: Results) -> LimitCheck:
    return max(results.limits, key=_excess)


def _start_of_id(model: Model, text: str) -> int:
    """Where the id that ends `text` starts: the longest that the model has, or else the last word."""
    starts = [word.start() for word in _START_OF_WORD.finditer(text)]
    for start in starts:
        if (
            text[start:] in model.nodes.ids
            or text[start:] in model.members.ids
            or (model.springs and text[start:] in model.springs.ids)
        ):
            return start
    return starts[-1] if starts else 0


def _limit_outcome(results: Results) -> Outcome:
    worst = worst_limit(results)
    what = f"limit on {worst.of}"
    if worst.subject == "node":
        what += f" at {worst.id}"
    elif worst.subject != "structure":
        what += f" in {worst.id}"
    if worst.case is not None and len(results.model.cases) > 1:
        what += f", case {worst.case}"
    is_on_size = worst.min is None
    return Outcome(
        of=what,
        unit=results.model.units.label(worst.of),
        wanted=math.copysign(worst.bound, worst.value) if is_on_size else worst.bound,
        value=worst.value,
        miss=_excess(worst),
        noise=float(np.nanmax(results.errors)) if worst.bound else 0.0,
        is_limit=True,
    )


def _excess(check: LimitCheck) -> float:
    """Positive if the limit is broken, and relative to its bound, if that is not zero."""
    if check.min is None:
        excess = abs(check.value) - check.bound
    elif check.max is None:
        excess = check.min - check.value
    else:
        excess = max(check.min - check.value, check.value - check.max)

    if check.bound:
        return max(excess / abs(check.bound), _FAR_INSIDE)
    if check.ok:  # the moment at a pin is always at a bound of zero, and must not pass for an answer
        return excess or _FAR_INSIDE
    return max(excess, _FAR_INSIDE)
