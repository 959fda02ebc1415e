"""The consistent units that a code works in, and in which its sheets are written."""

from typing import NamedTuple

from trussfe.codes.checks import SteelCode
from trussfe.codes.terms import Powers
from trussfe.model import Units
from trussfe.model.properties import Quantity
from trussfe.reading.values.units import parse_unit

_AMERICAN_LENGTHS = (0.0254, 0.3048)  # m


class WorkingUnits(NamedTuple):
    force: str
    length: str
    per_model_force: float  # how many of `force` are in the model's unit
    per_model_length: float

    @classmethod
    def of(cls, code: SteelCode, units: Units) -> "WorkingUnits":
        model_force = parse_unit(units.labels["force"]).size
        model_length = parse_unit(units.labels["length"]).size
        force = "N"
        length = "mm"
        if not code.is_always_metric and round(model_length, 9) in _AMERICAN_LENGTHS:
            force = "kip"
            length = "in"
        return cls(force, length, model_force / parse_unit(force).size, model_length / parse_unit(length).size)

    def factor(self, quantity: Quantity | Powers) -> float:
        """What a value in the model's consistent units is multiplied by, to be in these."""
        return self.per_model_force**quantity.force * self.per_model_length**quantity.length
