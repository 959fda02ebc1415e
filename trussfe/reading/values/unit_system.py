"""The units that one model declares, and the size of any other unit in them."""

import math
import re
from collections.abc import Mapping

from trussfe.model import Units
from trussfe.reading.tables.report import Unreadable, quoted
from trussfe.reading.values.units import GRAVITY, UNITS, Unit, fits, mismatch, parse_unit


class UnitSystem:
    """A model's `units`. Everything is converted to its `length` and `force`."""

    def __init__(self, known: Mapping[str, Unit] = UNITS) -> None:
        self.known = known
        self.labels: dict[str, str] = {}
        self._sizes = {"angle": known["deg"].size}  # of bare numbers, in the model's length and force
        self._base: dict[str, float] = {}  # the model's length and force, in metres and newtons

    def declare(self, quantity: str, text: str) -> None:
        """Makes `text` the unit of this quantity. `length` and `force` must come first."""
        unit = parse_unit(text, self.known)
        if not fits(unit.dimension, quantity):
            raise mismatch(text, unit.dimension, quantity, "the unit of ")
        if quantity in ("length", "force"):
            self._base[quantity] = unit.size
        else:
            self._sizes[quantity] = self.factor(unit, text)
        if quantity == "inertia":
            cube = self._sizes[quantity] ** 0.75
            self._sizes["section modulus"] = float(f"{cube:.15g}") if isinstance(cube, float) else cube
        self.labels[quantity] = text

    def size(self, text: str) -> float | None:
        """The size of a unit such as `m` or `kN/m^3` in the model's length and force; None if it lacks those."""
        if not self._base:
            return None
        try:
            return self.factor(parse_unit(text, self.known), text)
        except Unreadable:
            return None

    def standard_gravity(self) -> float:
        """In the model's length per second squared; NaN if it has no unit of length."""
        return GRAVITY / self._base.get("length", math.nan)

    def factor(self, unit: Unit, text: str) -> float:
        """The size of a unit in the model's length and force."""
        size = unit.size
        for quantity, power in zip(("length", "force"), unit.dimension, strict=False):
            if power and quantity not in self._base:
                raise Unreadable(
                    f"there is nothing to convert {quoted(text.strip())} to, since the model has no unit of {quantity};"
                    " add units, as in 'units: {length: m, force: kN}', or leave the unit out"
                )
            size /= self._base.get(quantity, 1.0) ** power
        if not isinstance(size, float):  # it is exact
            return size
        rounded = float(f"{size:.12g}")  # so that a foot is 12 inches, and not 12.000000000000002
        return rounded if abs(rounded - size) <= 1e-15 * size else size

    def bare(self, quantity: str) -> float:
        """The size of the unit that a number without one is in."""
        if quantity == "modulus" and quantity not in self._sizes:
            quantity = "stress"
        return self._sizes.get(quantity, 1.0)

    def of_results(self) -> Units:
        """The units that results are shown in: those declared, and those that follow from the length and the force."""
        length = self.labels.get("length")
        force = self.labels.get("force")
        implied = {"displacement": length}
        if length and force:
            implied["moment"] = f"{force}*{length}"
            implied["stress"] = f"{force}/{length}^2"
        labels = {}
        for quantity in ("length", "force", "moment", "stress", "displacement"):
            label = self.labels.get(quantity, implied.get(quantity))
            if label:
                labels[quantity] = label
        if labels or "rotation" in self.labels:
            labels["rotation"] = self.labels.get("rotation", "rad")
        typed_sizes = {quantity: self.bare(quantity) for quantity in ("modulus", "area", "inertia", "section modulus")}
        sizes = {quantity: self.bare(quantity) for quantity in labels}
        return Units(labels, sizes, typed_sizes, self._section_labels())

    def _section_labels(self) -> dict[str, str]:
        labels = {quantity: label for quantity, label in self.labels.items() if quantity in ("area", "inertia")}
        fourth_power = re.fullmatch(r"([a-zA-Z]+)\^?[4⁴]", labels.get("inertia", ""))
        if fourth_power:
            labels["section modulus"] = f"{fourth_power[1]}^3"
        return labels
