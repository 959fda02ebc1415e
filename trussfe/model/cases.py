"""The one table of a model's cases. A case's number is its row, and its column in the arrays of a solution."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from trussfe.errors import ModelError, listed, named
from trussfe.model.arrays import Bools, Floats
from trussfe.model.loads import Loads
from trussfe.model.patterns import matching
from trussfe.model.varying import Varying

LimitState = Literal["ULS", "SLS"]
LIMIT_STATES: tuple[LimitState, ...] = ("ULS", "SLS")


@dataclass(frozen=True)
class CaseKind:
    """Code asks a case what it can do, such as `case.varies`, so that a new kind is declared here alone."""

    name: str
    combines: bool = False  # it is a sum of other cases
    moves: bool = False  # it has a moving load
    shakes: bool = False  # it has an earthquake
    is_typed: bool = True  # the user wrote it
    is_shown: bool = True

    @property
    def varies(self) -> bool:
        """It has no one state, only a least and a greatest value of each result."""
        return self.moves or self.shakes


LOAD_CASE = CaseKind("load case")
EMPTY_CASE = CaseKind("empty case", is_typed=False, is_shown=False)  # `default`, in a model with only cases that vary
SWAY_CASE = CaseKind("sway case", is_typed=False)  # made from the sway of a combination
COMBINATION = CaseKind("combination", combines=True)
MOVING_CASE = CaseKind("moving case", moves=True)
MOVING_COMBINATION = CaseKind("moving combination", combines=True, moves=True)
SEISMIC_CASE = CaseKind("seismic case", shakes=True)
SEISMIC_COMBINATION = CaseKind("seismic combination", combines=True, shakes=True)
MOVING_SEISMIC_COMBINATION = CaseKind("moving and seismic combination", combines=True, moves=True, shakes=True)


@dataclass(frozen=True, eq=False)
class Case:
    number: int
    name: str
    kind: CaseKind
    factors: Floats  # on each of `Loads.cases`
    varying_factors: Floats  # on each of `Varying.cases`

    @property
    def combines(self) -> bool:
        return self.kind.combines

    @property
    def varies(self) -> bool:
        return self.kind.varies

    @property
    def limit_state(self) -> LimitState | None:
        """A name that starts with ULS or SLS states it."""
        for state in LIMIT_STATES:
            if self.name.startswith(state):
                return state
        return None


def _kind_of_varying(varying: Varying, row: int) -> CaseKind:
    """`row` indexes `Varying.names`."""
    shakes = varying.factors[row, varying.seismic_cases].any()
    if row < len(varying.cases):
        return SEISMIC_CASE if shakes else MOVING_CASE
    if not shakes:
        return MOVING_COMBINATION
    moves = varying.factors[row, varying.moving_cases].any()
    return MOVING_SEISMIC_COMBINATION if moves else SEISMIC_COMBINATION


class Cases:
    """Those that stand still come first: the load cases, then their combinations. Those that vary follow."""

    def __init__(self, loads: Loads, varying: Varying) -> None:
        self._rows: list[Case] = []
        self._variable_parts = loads.variable_parts
        self._add_standing(loads, varying)
        self._add_varying(loads, varying)
        self._load_cases = loads.cases
        self._varying_cases = varying.cases
        self.names = [case.name for case in self._rows]

    def _add_standing(self, loads: Loads, varying: Varying) -> None:
        none_that_vary = np.zeros(len(varying.cases))
        for number, name in enumerate(loads.cases):
            kind = LOAD_CASE
            if number in loads.sway_cases:
                kind = SWAY_CASE
            elif varying.is_alone:
                kind = EMPTY_CASE
            # Whole numbers, so that they keep exact arithmetic exact.
            itself = np.zeros(len(loads.cases), dtype=np.int8)
            itself[number] = 1
            self._add(name, kind, itself, none_that_vary)
        for name, factors in zip(loads.combinations, loads.factors, strict=True):
            self._add(name, COMBINATION, factors, none_that_vary)

    def _add_varying(self, loads: Loads, varying: Varying) -> None:
        for row, name in enumerate(varying.names):
            typed_factors = varying.static_factors[row]
            factors = np.pad(typed_factors, (0, len(loads.cases) - len(typed_factors)))  # none on the sway cases
            self._add(name, _kind_of_varying(varying, row), factors, varying.factors[row])

    def _add(self, name: str, kind: CaseKind, factors: Floats, varying_factors: Floats) -> None:
        if name in self._variable_parts:
            kind = replace(kind, is_typed=False, is_shown=False)
        self._rows.append(Case(len(self._rows), name, kind, factors, varying_factors))

    def __getitem__(self, number: int) -> Case:
        return self._rows[number]

    def __iter__(self) -> Iterator[Case]:
        return iter(self._rows)

    def __len__(self) -> int:
        return len(self._rows)

    def mask(self, test: Callable[[Case], bool]) -> Bools:
        """For each case, whether it passes the test."""
        return np.array([test(case) for case in self._rows], dtype=bool)

    def standing(self, among: Iterable[int] | None = None) -> list[int]:
        """The numbers of those that have one state. This and the next six look among all cases by default."""
        return self._numbers(lambda case: not case.varies, among)

    def varying(self, among: Iterable[int] | None = None) -> list[int]:
        return self._numbers(lambda case: case.varies, among)

    def moving(self, among: Iterable[int] | None = None) -> list[int]:
        return self._numbers(lambda case: case.kind.moves, among)

    def seismic(self, among: Iterable[int] | None = None) -> list[int]:
        return self._numbers(lambda case: case.kind.shakes, among)

    def combinations(self, among: Iterable[int] | None = None) -> list[int]:
        return self._numbers(lambda case: case.combines and case.kind.is_shown, among)

    def typed(self, among: Iterable[int] | None = None) -> list[int]:
        return self._numbers(lambda case: case.kind.is_typed, among)

    def shown(self, among: Iterable[int] | None = None) -> list[int]:
        return self._numbers(lambda case: case.kind.is_shown, among)

    def sways(self) -> list[int]:
        """The numbers of the sway cases, in the order of `Loads.sway_weights`."""
        return self._numbers(lambda case: case.kind is SWAY_CASE, None)

    def _numbers(self, test: Callable[[Case], bool], among: Iterable[int] | None) -> list[int]:
        if among is None:
            among = range(len(self._rows))
        return [number for number in among if test(self._rows[number])]

    def described(self, numbers: Sequence[int]) -> str:
        """Of cases that vary. Such as `the moving case truck`, or `the seismic cases Ex and Ey`."""
        kinds = {"moving": self.moving(numbers), "seismic": self.seismic(numbers)}
        words = " and ".join(word for word, own in kinds.items() if own)
        return f"the {words} {named('case', [self.names[number] for number in numbers])}"

    def is_in_a_combination(self, number: int) -> bool:
        """Such a load case may never act alone, as wind never acts without the weight of the roof."""
        if self._rows[number].combines:
            return self.names[number] in self._variable_parts
        return any(self._rows[combination].factors[number] for combination in self.standing(self.combinations()))

    def for_envelope(self) -> list[int]:
        """What an envelope covers unless cases are named: the combinations, or every case if there is none."""
        return self.combinations() or self.shown()

    def ultimate(self) -> list[int]:
        return [case for case in self.shown() if self[case].limit_state == "ULS"]

    def for_design(self) -> list[int]:
        """What the steel is checked in unless cases are named: the `ULS*` combinations, or else the envelope's."""
        return self.ultimate() or self.for_envelope()

    def named(self, patterns: Sequence[str]) -> list[int]:
        """The numbers of the cases that fit any of these names or patterns, such as `ULS*`."""
        numbers: set[int] = set()
        for pattern in patterns:
            rows = matching(pattern, self.names)
            if not rows:
                raise ModelError(f"the model has no case '{pattern}'; it has {listed(self.names, 20)}")
            numbers.update(rows)
        return sorted(numbers)

    def terms(self, number: int) -> list[tuple[float, str]]:
        """The factor and the name of each load case, moving case and seismic case that is in this case."""
        case = self._rows[number]
        standing = zip(case.factors.tolist(), self._load_cases, strict=True)
        varying = zip(case.varying_factors.tolist(), self._varying_cases, strict=True)
        return [(factor, name) for factor, name in [*standing, *varying] if factor]
