"""Which load cases the sways of the combinations become. A code makes hundreds of combinations, so those share them."""

from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np

from trussfe.model import Bools, Floats, Loads
from trussfe.reading.building.loads.cases import sway_name


class SwayCase(NamedTuple):
    name: str
    factors: Floats  # on the load cases whose downward loads it follows
    shares: Floats  # (3,): of those loads, along x, y and z


class SwayCases:
    """`down` and `up` say which of the load cases have a load that acts that way."""

    def __init__(self, loads: Loads, down: Bools, up: Bools) -> None:
        self._loads = loads
        self._down = down
        self._up = up
        self._numbers: dict[Hashable, int] = {}
        self._uses: list[tuple[int, int, Any]] = []  # a combination, a sway case, and its factor there
        self.cases: list[SwayCase] = []

    def add_own(self, combination: int, shares: Floats) -> None:
        """A case for this combination alone."""
        name = sway_name(self._loads.combinations[combination])
        self._use(combination, name, SwayCase(name, self._loads.factors[combination], shares), 1)

    def add_shared(self, combination: int, shares: Floats) -> None:
        """The same forces from as few cases as can be. `shares` has one axis, and the same size in every call."""
        factors = self._loads.factors[combination]
        axis = int(np.flatnonzero(shares != 0)[0])
        vertical = np.flatnonzero((factors != 0) & (self._down | self._up))
        if all(factors[case] > 0 and not self._up[case] for case in vertical):
            # No load lessens another, so the sway of the sum is the sum of the sways.
            for case in vertical.tolist():
                alone = np.zeros_like(factors)
                alone[case] = 1
                name = f"sway_{'xyz'[axis]} of {self._loads.cases[case]}"
                self._use(combination, (axis, case), SwayCase(name, alone, shares), factors[case])
        else:
            key = (axis, *((case, str(factors[case])) for case in vertical.tolist()))
            name = sway_name(self._loads.combinations[combination])
            self._use(combination, key, SwayCase(name, factors, shares), 1)

    def _use(self, combination: int, key: Hashable, case: SwayCase, factor: Any) -> None:
        """An earlier case with this `key` serves for this one, even if it leans the other way."""
        number = self._numbers.setdefault(key, len(self.cases))
        if number == len(self.cases):
            self.cases.append(case)
        leans_alike = case.shares @ self.cases[number].shares > 0
        self._uses.append((combination, number, factor if leans_alike else -factor))

    def factors(self) -> Floats:
        """(combinations, sway cases)."""
        factors = np.zeros_like(self._loads.factors, shape=(len(self._loads.combinations), len(self.cases)))
        for combination, number, factor in self._uses:
            factors[combination, number] = factor
        return factors
