"""A model's parameters, as the names that its arithmetic may use."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from trussfe.messages import MessageKind
from trussfe.reading.tables.report import SCREENFUL, Report, Unreadable, quoted
from trussfe.reading.values.arithmetic import FUNCTIONS, Amount, Scope
from trussfe.reading.values.notation import MAX_LENGTH
from trussfe.reading.values.unit_system import UnitSystem
from trussfe.reading.values.units import DIMENSIONS, Unit, is_unit, parse_unit

SET_WITHOUT_UNIT = MessageKind(
    "set-without-unit", "warning", "A value of --set has no unit, but the parameter was written in another unit."
)

MOST_DOUBTS = 5  # warnings; one slip is often copied down a column
MOST_USES = 200  # cells of one column whose parameters are compared
_RESERVED = ("pi", "rigid", "inf", "nan", "infinity")
_WORD = re.compile(r"(?<![\w.])[^\W\d]\w*")


class AlreadyReported(Unreadable):
    """A value uses a parameter that is itself at fault."""


class Parameters(Scope):
    """Works out each parameter once, and reports its faults where it is defined."""

    def __init__(
        self,
        units: UnitSystem,
        parameters: Mapping[str, tuple[str, str]],
        report: Report,
        samples: Mapping[str, Any] | None = None,
    ) -> None:
        """`parameters` has the text and the place of each. `samples` replace the values of some, not their units."""
        super().__init__(units)
        self.report = report
        self.samples = samples or {}
        self.names = parameters
        self._parameters = parameters
        self._amounts: dict[str, Amount | None] = {}  # None for one that is at fault
        self._open: list[str] = []  # those being worked out, of which each uses the next
        self._written_out: dict[str, str] = {}
        self._bare_uses: dict[tuple[str, Unit], dict[str, None]] = {}  # by column and unit, the cells' texts
        self._doubts_told: set[str] = set()
        for name, (_, place) in parameters.items():
            if not name.isidentifier() or name in FUNCTIONS or name.lower() in _RESERVED:
                report.error(place, f"{quoted(name)} cannot name a parameter; choose a word such as span or P_1")
            try:
                self.parameter(name, 0)
            except AlreadyReported:
                if len(report.problems) > SCREENFUL:
                    report.raise_problems()

    def parameter(self, name: str, depth: int) -> Amount:
        if name in self._open:
            circle = " -> ".join([*self._open[self._open.index(name) :], name])
            raise Unreadable(f"it depends on itself ({circle}); give one of these a number")
        if name not in self._amounts:
            self._work_out(name, depth)
        amount = self._amounts[name]
        if amount is None:
            raise AlreadyReported
        return amount

    def _work_out(self, name: str, depth: int) -> None:
        text, place = self._parameters[name]
        self._open.append(name)
        try:
            value, dimension = self.evaluate(text, depth=depth)
            self._amounts[name] = Amount(self.samples.get(name, value), dimension)
            self._written_out[name] = f"({self.written_out(text)[:MAX_LENGTH]})"
            self._tell_doubts(place, f"parameter {name}")
        except Unreadable as error:
            self._amounts[name] = None
            self._tell(place, f"parameter {name}", error)
        self._open.pop()

    def define(self, name: str, amount: Amount) -> None:
        """A name for a value that has been worked out elsewhere."""
        self.names = {*self.names, name}
        self._amounts[name] = amount

    def written_out(self, text: str) -> str:
        return _WORD.sub(lambda word: self._written_out.get(word[0], word[0]), text)

    def _record_use(self, column: str, text: str, unit: Unit) -> None:
        if not self.names:
            return
        texts = self._bare_uses.setdefault((column, unit), {})
        if len(texts) < MOST_USES:
            texts[text] = None

    def check_parameter_units(self) -> None:
        """Call this when every table has been read."""
        if any(unit.size != 1 for _, unit in self._bare_uses):
            from trussfe.reading.values.parameter_units import Use, warn_of_two_units

            uses = [Use(name, text, unit) for (name, unit), texts in self._bare_uses.items() for text in texts]
            bare = [name for name, amount in self._amounts.items() if amount and amount.dimension is None]
            warn_of_two_units(uses, {name: self._parameters[name] for name in bare}, self.units, self.report)

    def _tell_doubts(self, place: str, name: str) -> None:
        """Warns of the doubts about the text evaluated last. The same slip in another place is not told again."""
        for doubt in self.doubts:
            if doubt not in self._doubts_told and len(self._doubts_told) < MOST_DOUBTS:
                self._doubts_told.add(doubt)
                self.report.add(doubt.kind, place, f"{name}: {doubt}")
        self.doubts = []

    def _tell(self, place: str, name: str, error: Unreadable) -> None:
        if not isinstance(error, AlreadyReported):
            self.report.error(place, f"{name}: {error}")


def overridden(name: str, written: str, value: str, units: UnitSystem, report: Report) -> str:
    """A parameter's text after --set. A bare number keeps the written unit, if that is the model's own."""
    unit = _unit_at_end(written)
    may_have_a_unit = re.search("[a-df-zA-DF-Z°'\"]", value)  # any letter but the e of an exponent
    if unit is None or may_have_a_unit:
        return value
    if _is_models_own(unit, units):
        is_one_number = re.fullmatch(r"[-+]?[\d.]+([eE][-+]?\d+)?", value)
        return f"{value} {unit}" if is_one_number else f"({value}) {unit}"
    report.add(
        SET_WITHOUT_UNIT,
        "--set",
        f"{name}={value} has no unit, so it is in the model's units, not in {unit} as written there; "
        f"write {name}='{value} {unit}' if that is meant",
    )
    return value


def _unit_at_end(text: str) -> str | None:
    match = re.fullmatch(r".*?[\d)] *(?![eE][-+]?\d)((?:[^\W\d]|°).*)", text)
    return match[1] if match and is_unit(match[1]) else None


def _is_models_own(unit: str, units: UnitSystem) -> bool:
    """Whether a bare number is in this unit, in every kind of input that has its dimension."""
    size = units.size(unit)
    if not size:
        return False
    dimension = parse_unit(unit).dimension
    inputs = [quantity for quantity in DIMENSIONS if quantity not in ("displacement", "rotation")]
    return all(
        np.isclose(size, units.bare(quantity), atol=0) for quantity in inputs if DIMENSIONS[quantity] == dimension
    )
