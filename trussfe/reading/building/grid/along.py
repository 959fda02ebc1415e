"""The members that one row makes, from its `along` and its `within`."""

import math
import re
from typing import NamedTuple

import numpy as np

from trussfe.model import Bools, Ints
from trussfe.reading.building.grid.crossings import Crossings
from trussfe.reading.building.places import Location, PlaceFinder, leading_locations, place_words
from trussfe.reading.tables.report import Unreadable, quoted

_DIRECTION = re.compile(r"(?P<first>[xyz])((?P<sign>[-+])(?P<second>(?!(?P=first))[xyz]))?")


class GridRun(NamedTuple):
    """The members in one direction and one place. One starts at each crossing of the `starts`."""

    starts: list[Ints]  # for each axis, the numbers of some lines
    steps: list[int]  # for each axis, by how many lines a member's end is beyond its start

    @property
    def member_count(self) -> int:
        return math.prod(len(lines) for lines in self.starts)

    def ends(self, crossings: Crossings) -> Ints:
        """(members, 2): the crossings that they join."""
        end_lines = [lines + step for lines, step in zip(self.starts, self.steps, strict=True)]
        start = np.ravel_multi_index(np.ix_(*self.starts), crossings.shape)
        end = np.ravel_multi_index(np.ix_(*end_lines), crossings.shape)
        return np.column_stack([start.ravel(), end.ravel()])


def runs_of(along: str, within: str, crossings: Crossings, finder: PlaceFinder) -> list[GridRun]:
    """One for each direction of `along` in each place of `within`. Raises Unreadable if one would be empty."""
    runs = []
    places = [_lines_within(location, crossings, finder) for location in _places(within)]
    for direction in re.sub(r" ?([-+]) ?", r"\1", along).replace(",", " ").split():
        steps = _steps(direction, len(crossings.axes))
        for is_within in places:
            run = GridRun([_starts(lines, step) for lines, step in zip(is_within, steps, strict=True)], steps)
            if not run.member_count:
                where = f"within {quoted(within)}" if within else "in this grid"
                raise Unreadable(f"no two crossings are neighbours along {direction} {where}; check the grid's lines")
            runs.append(run)
    if not runs:
        raise Unreadable("along names no direction; write x, y, z, or a diagonal such as x+z")
    return runs


def _steps(direction: str, dimension: int) -> list[int]:
    parts = _DIRECTION.fullmatch(direction.lower())
    if not parts:
        raise Unreadable(f"along cannot be {quoted(direction)}; write x, y, z, or a diagonal such as x+z or x-z")
    steps = {parts["first"]: 1}
    if parts["second"]:
        steps[parts["second"]] = 1 if parts["sign"] == "+" else -1
    for name in steps:
        _require_axis("xyz".index(name), dimension)
    return [steps.get(name, 0) for name in "xyz"[:dimension]]


def _require_axis(axis: int, dimension: int) -> None:
    if axis >= dimension:
        raise Unreadable(f"the grid has no lines in {'xyz'[axis]}; use {' or '.join('xyz'[:dimension])}")


def _places(within: str) -> list[Location]:
    """An empty text is the whole grid."""
    if not within:
        return [[]]
    places = []
    for item in within.split(", "):
        words = place_words(item)
        locations, word_count = leading_locations(words, is_name=lambda _word: False)
        if word_count < len(words):
            raise Unreadable(f"within takes places, not {quoted(words[word_count])}; write one as in 'y=0 x>0 x<=6'")
        places += locations
    return places


def _lines_within(location: Location, crossings: Crossings, finder: PlaceFinder) -> list[Bools]:
    """For each axis, which of its lines pass through the place."""
    is_within = [np.ones(count, bool) for count in crossings.shape]
    for test in location:
        _require_axis(test.axis, len(is_within))
        is_within[test.axis] &= finder.passes(test, crossings.axes[test.axis].coordinates)
    return is_within


def _starts(is_within: Bools, step: int) -> Ints:
    """The lines in the place from which a step stays in it."""
    if step == 0:
        return np.flatnonzero(is_within)
    lower = np.flatnonzero(is_within[:-1] & is_within[1:])
    return lower if step > 0 else lower + 1
