"""The symbols, and the sample values that stand in for them while a model is checked and solved in numbers."""

import keyword
import math
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple, Protocol, TypeVar

import numpy as np

from trussfe.errors import ModelError
from trussfe.model import Model
from trussfe.reading.building.settings import Settings
from trussfe.reading.tables.report import Report, quoted

MOST_SYMBOLS = 40
MOST_TRIALS = 200
MOST_TRIAL_MEMBERS = 20_000  # over all the trials


class _HasModel(Protocol):
    @property
    def model(self) -> Model: ...


Read = TypeVar("Read", bound=_HasModel)


class NeedsSamples(Exception):
    """A model cannot be read before these symbols, which have no value, have samples."""

    def __init__(self, names: list[str], member_count: int) -> None:
        self.names = names
        self.member_count = member_count


class _Faults(NamedTuple):
    """Of the model at some samples. The first count matters more."""

    problems: int
    overlaps: int


def read_symbols(settings: Settings, report: Report) -> dict[str, str]:
    """The place of each."""
    if "symbols" not in settings:
        return {}
    _, text, place = settings["symbols"]
    names = text.translate(str.maketrans(",;[]", "    ")).split()
    for name in filter(keyword.iskeyword, names):
        report.error(place, f"{quoted(name)} cannot name a symbol, as answers are in Python's syntax; choose another")
    if len(names) > MOST_SYMBOLS:
        report.error(place, f"there are more than {MOST_SYMBOLS} symbols; make some of them parameters with values")
        report.raise_problems()
    return dict.fromkeys(names, place)


def first_samples(names: list[str]) -> dict[str, float]:
    """Unrelated numbers that make sense as lengths, as radians and as ratios."""
    samples = {}
    for number, name in enumerate(sorted(names)):
        least = 1.1 if name[0] in "LlH" else 0.2  # L and H are usually the whole, and the others are parts
        share = math.sqrt((number + 0.637) / len(names))
        samples[name] = round(least + 0.283 * share, 6)
    return samples


def sampled(read: Callable[[dict[str, float]], Read], first: dict[str, float], member_count: int) -> Read:
    """The reading at the first samples that make the model valid, with as few members as can be over one another.

    So nodes at 0, a and L, joined in that order, are taken to have a < L.
    """
    best, least_faults = _attempt(read, first)
    current = first
    trials = min(MOST_TRIALS, MOST_TRIAL_MEMBERS // member_count) if first else 1
    changes = _changes(first)
    for _ in range(trials - 1):
        if not any(least_faults):
            break
        samples = current | next(changes)
        found, faults = _attempt(read, samples)
        if faults < least_faults:
            best = found
            least_faults = faults
        if faults == least_faults:
            current = samples
    if isinstance(best, ModelError):
        raise best
    return best


def _attempt(read: Callable[[dict[str, float]], Read], samples: dict[str, float]) -> tuple[Read | ModelError, _Faults]:
    try:
        reading = read(samples)
    except ModelError as error:
        return error, _Faults(problems=len(error.problems), overlaps=0)
    return reading, _Faults(problems=0, overlaps=_overlaps(reading.model))


def _changes(first: Mapping[str, float]) -> Iterator[dict[str, float]]:
    """New samples for some of the symbols, ever further from the first."""
    from random import Random

    random = Random(0)
    for trial in range(MOST_TRIALS):
        spread = min(0.02 * 1.3**trial, 1.5 + trial / 25)
        chosen = random.sample(list(first), random.randint(1, len(first)))
        yield {name: first[name] * math.exp(random.uniform(-spread, spread)) for name in chosen}


def _overlaps(model: Model) -> int:
    """How many members leave a node in the direction of another."""
    ends = model.members.ends
    chords = model.nodes.coordinates[ends[:, 1]] - model.nodes.coordinates[ends[:, 0]]
    directions = np.round(chords / np.linalg.norm(chords, axis=1, keepdims=True), 9)
    leaving = np.column_stack([ends.T.ravel(), np.vstack([directions, -directions])])  # a node, and a direction
    different = {tuple(row) for row in leaving.tolist()}
    return len(leaving) - len(different)
