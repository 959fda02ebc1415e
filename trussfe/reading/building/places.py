"""Places such as `y=0 x<=6` or `z=L1`: what they say, and which coordinates lie in them."""

import re
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from trussfe.errors import listed
from trussfe.model import Bools, Floats, GridLines
from trussfe.reading.tables.report import Unreadable, quoted
from trussfe.reading.values.numbers import Values
from trussfe.reading.values.units import is_unit

COORDINATE_TOLERANCE = 1e-6  # of the model's size
_CONDITION = re.compile(r"(?P<axis>[xyzXYZ])(?P<relation>[<>]=?|=)(?P<value>.+)")
_NUMBER = re.compile(r"[-+]?[\d.]+([eE][-+]?\d+)?")


class CoordinateTest(NamedTuple):
    """One word of a place, such as `x<=6`."""

    axis: int
    relation: str  # one of = < <= > >=
    value: str  # a length, or the label of a grid line


Location = list[CoordinateTest]  # all of which must hold


def place_words(text: str) -> list[str]:
    """The words of a text, of which `x <= 6` is one."""
    spaced = " ".join(text.split())
    return re.sub(" ?= ?", "=", re.sub(r"\b([xyzXYZ]) ?([<>]) ?", r"\1\2", spaced)).split(" ")


def leading_locations(words: list[str], is_name: Callable[[str], bool]) -> tuple[list[Location], int]:
    """The places that `words` begin with, and how many words they take. A word that `is_name` is no unit."""
    tests: list[CoordinateTest] = []
    word_count = 0
    for word in words:
        parts = _CONDITION.fullmatch(word)
        if parts:
            tests.append(CoordinateTest("xyz".index(parts["axis"].lower()), parts["relation"], parts["value"]))
        elif tests and is_unit(word) and not is_name(word):
            tests[-1] = tests[-1]._replace(value=f"{tests[-1].value} {word}")
        else:
            break
        word_count += 1
    return _locations(tests, " ".join(words[:word_count])), word_count


def _locations(tests: list[CoordinateTest], text: str) -> list[Location]:
    """`x=0 x=4` is two places. A comparison beside them holds in both."""
    comparisons = [test for test in tests if test.relation != "="]
    points: list[dict[int, CoordinateTest]] = [{}]
    for test in tests:
        if test.relation == "=":
            if test.axis in points[-1]:
                points.append({})
            points[-1][test.axis] = test
    sides = {(test.axis, test.relation[0]) for test in comparisons}
    has_rival_bounds = len(points) > 1 and len(sides) < len(comparisons)
    if has_rival_bounds or any(point.keys() != points[0].keys() for point in points):
        raise Unreadable(
            f"{quoted(text)} can be read in two ways; write each place in full, in a list such as "
            "[x=0 y=4, x=6 y=4], which has no brackets in a cell"
        )
    return [[*point.values(), *comparisons] for point in points]


class PlaceFinder:
    """Tells which coordinates pass a test, in a model of this `size`."""

    def __init__(self, grid: GridLines, size: float, values: Values) -> None:
        self.grid = grid
        self.tolerance = COORDINATE_TOLERANCE * size
        self.values = values

    def holds(self, location: Location, points: Floats, kind: str) -> Bools:
        """Whether each of the (points, dimension) lies there. `kind` is that of the model, such as `plane truss`."""
        dimension = points.shape[1]
        lies = np.ones(len(points), bool)
        for test in location:
            if test.axis >= dimension:
                raise Unreadable(f"a {kind} has no coordinate {'xyz'[test.axis]}; use {' or '.join('xyz'[:dimension])}")
            lies &= self.passes(test, points[:, test.axis])
        return lies

    def passes(self, test: CoordinateTest, coordinates: Floats) -> Bools:
        """`coordinates` are along the test's axis. One that is at fault passes, so that it is not blamed again."""
        beyond = coordinates - self._coordinate(test)
        is_above = beyond > self.tolerance
        is_below = beyond < -self.tolerance
        if test.relation == "<":
            return is_below | np.isnan(beyond)
        if test.relation == ">":
            return is_above | np.isnan(beyond)
        if test.relation == "<=":
            return ~is_above
        if test.relation == ">=":
            return ~is_below
        fits = ~is_above & ~is_below
        if not fits.any():
            self._refuse_numbered_label(test)
        return fits

    def _lines(self, axis: int) -> Mapping[str, float]:
        return self.grid[axis] if axis < len(self.grid) else {}

    def _coordinate(self, test: CoordinateTest) -> float:
        """A plain number is always a length, even where a grid line has it as its label."""
        name = "xyz"[test.axis]
        lines = self._lines(test.axis)
        if test.value in lines and not _NUMBER.fullmatch(test.value):
            if test.value in self.values.names and abs(self._length(test) - lines[test.value]) > self.tolerance:
                raise Unreadable(f"{quoted(test.value)} is both a parameter and a grid line; rename one of them")
            return lines[test.value]
        if lines and test.value.isidentifier() and test.value not in (*self.values.names, "pi"):
            raise Unreadable(f"the grid has no line {quoted(test.value)} in {name}; it has {listed(list(lines))}")
        return self._length(test)

    def _length(self, test: CoordinateTest) -> float:
        return float(self.values.number(test.value, "xyz"[test.axis], "length", 1.0))

    def _refuse_numbered_label(self, test: CoordinateTest) -> None:
        name = "xyz"[test.axis]
        line = self._lines(test.axis).get(test.value)
        if line is not None and abs(line - self._coordinate(test)) > self.tolerance:
            raise Unreadable(
                f"nothing lies at {name}={test.value}, since a number is a coordinate and not a label; "
                f"for the grid line {test.value}, write {name}={line:.10g}"
            )
