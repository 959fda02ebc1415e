"""The cases that have no one state, but only a least and a greatest value of each result: traffic and earthquakes."""

from dataclasses import dataclass, field

import numpy as np

from trussfe.model.arrays import Floats
from trussfe.model.moving import MovingLoad


@dataclass(frozen=True, eq=False)
class Earthquake:
    """A shaking of all the supports along one global axis, given by its response spectrum."""

    case: int  # indexes `Varying.cases`
    axis: int
    periods: Floats  # in seconds, rising
    accelerations: Floats  # in g, at each of those
    damping: float  # as a share of the critical damping
    rule: str  # CQC or SRSS
    mode_count: int | None  # None for as many as move most of the mass
    place: str


@dataclass(frozen=True, eq=False)
class Varying:
    """These cases, and the combinations that include them, are kept apart from those of `Loads`."""

    moving: tuple[MovingLoad, ...] = ()
    earthquakes: tuple[Earthquake, ...] = ()
    cases: list[str] = field(default_factory=list)  # each has only moving loads, or only earthquakes
    combinations: list[str] = field(default_factory=list)
    static_factors: Floats = field(default_factory=lambda: np.zeros((0, 0)))  # (names, the first of `Loads.cases`)
    factors: Floats = field(default_factory=lambda: np.zeros((0, 0)))  # (names, cases)
    is_alone: bool = False  # the model has no other loads, so its case `default` is not shown

    @property
    def names(self) -> list[str]:
        return self.cases + self.combinations

    @property
    def kinds(self) -> str:
        """Of its cases: `moving`, `seismic`, or `moving and seismic`."""
        rows = {"moving": self.moving, "seismic": self.earthquakes}
        return " and ".join(kind for kind, own in rows.items() if own)

    @property
    def first_cause(self) -> tuple[str, str]:
        """For a refusal: a place in the model, and what stands there. There must be a case."""
        if self.moving:
            return self.moving[0].place, "a moving load"
        return self.earthquakes[0].place, "an earthquake"

    @property
    def moving_cases(self) -> list[int]:
        """Indexes `cases`, as does the next."""
        return sorted({load.case for load in self.moving})

    @property
    def seismic_cases(self) -> list[int]:
        return sorted({earthquake.case for earthquake in self.earthquakes})
