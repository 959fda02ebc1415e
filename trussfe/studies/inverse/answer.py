"""What `trussfe.seek` returns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import isfinite
from typing import TYPE_CHECKING, Any, NamedTuple

from trussfe.messages import HasMessages, Messages
from trussfe.model import FORMAT, Model
from trussfe.results.results import Results

if TYPE_CHECKING:
    from trussfe.numerics.exact.writing import Written


class Outcome(NamedTuple):
    """How one target came out."""

    of: str
    unit: str
    wanted: float
    value: float
    miss: float  # zero where the target is met, and of opposite signs on the two sides
    noise: float  # how much of the miss may be round-off
    is_limit: bool = False

    def to_dict(self) -> dict[str, Any]:
        value = self.value if isfinite(self.value) else None
        return {"of": self.of, "unit": self.unit, "wanted": self.wanted, "value": value}


@dataclass(eq=False)
class Answer(HasMessages):
    """Only what docs/python.md names is public. Each parameter is in its own unit."""

    model: Model  # with its own values
    case: str | None
    units: dict[str, str]  # of the parameters
    starts: dict[str, float]
    outcomes: list[Outcome]  # at the answer, or else at the nearest
    parameters: Mapping[str, float | str] = field(default_factory=dict)  # empty if there is no answer; text if exact
    numbers: dict[str, float] = field(default_factory=dict)  # the same in floats, unless they rest on samples
    formulas: "dict[str, Written]" = field(default_factory=dict)
    assumptions: "list[Written]" = field(default_factory=list)  # about the symbols in the formulas
    results: Results | None = None  # of the full solve that confirmed it
    others: list[dict[str, float]] = field(default_factory=list)
    nearest: dict[str, float] = field(default_factory=dict)  # where there is no answer
    reason: str = ""  # why there is none
    messages: Messages = field(default_factory=Messages)

    @property
    def found(self) -> bool:
        return bool(self.parameters)

    def __repr__(self) -> str:
        return f"<Answer: {dict(self.parameters) or 'none'}>"

    def by_name(self, values: Sequence[float]) -> dict[str, float]:
        """One value for each parameter, under its name."""
        return dict(zip(self.units, values, strict=True))

    def spelt(self, values: dict[str, float], digits: int = 6) -> str:
        """Such as `A = 12.5 cm^2, h = 3`."""
        parts = [f"{name} = {value:.{digits}g} {self.units[name]}".strip() for name, value in values.items()]
        return ", ".join(parts)

    def to_dict(self) -> dict[str, Any]:
        """What `trussfe seek --format json` prints."""
        return {
            "format": FORMAT,
            "title": self.model.title,
            "case": self.case,
            "found": self.found,
            "parameters": dict(self.parameters),
            "parameter_units": self.units,
            "assumptions": [assumption.python for assumption in self.assumptions],
            "targets": [outcome.to_dict() for outcome in self.outcomes],
            "others": self.others,
            "nearest": self.nearest or None,
            **Messages([*self.model.messages, *self.messages]).to_dict(),
        }
