"""Naming several things at once: by a list, a group, a section, a pattern or coordinates."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property

import numpy as np

from trussfe.errors import listed
from trussfe.model import Bools, Ints, fits_pattern
from trussfe.reading.building.geometry import Geometry
from trussfe.reading.building.ids import Ids
from trussfe.reading.tables.cells import decoded, distinct, from_texts
from trussfe.reading.tables.raw import RawTable, Table
from trussfe.reading.tables.report import SCREENFUL, Report, Unreadable, closest, quoted
from trussfe.reading.values.numbers import Values
from trussfe.reading.values.units import is_unit

Sets = Mapping[str, Ints]  # the rows in each group, or of each section

MAX_MATCHES = 5 * 10**7  # in one column
COORDINATE_TOLERANCE = 1e-6  # of the model's size
LONGEST_NAME = 6  # words, of a name inside a list
_SCANS = 50  # searches of all the ids, which together cost about as much as an index of them
_COORDINATE = re.compile(r"([xyzXYZ])=(.+)")


class Selector:
    """`sets` are in order of precedence, after the ids. `at` tells which rows lie at coordinates such as {0: "4"}."""

    def __init__(
        self, ids: Ids, sets: Sequence[Sets] = (), at: Callable[[dict[int, str]], Bools] | None = None
    ) -> None:
        self.ids, self.at, self._lookups = ids, at, 0
        self.sets = {name: rows for family in reversed(sets) for name, rows in family.items()}

    def matches(self, table: Table, name: str, report: Report) -> tuple[Ints, Ints]:
        """Each row of the table, in order, beside each thing that it names; -1 where it is empty or at fault."""
        rows = np.arange(table.size)
        if name not in table.names:
            return rows, np.full(table.size, -1)
        references = table.texts(name)
        single = self.ids.rows(references)
        others = ((single < 0) & table.given(name)).nonzero()[0]
        if not len(others):
            return rows, single
        texts, codes = distinct(references[others])
        found = [np.array([-1])] * len(texts)
        failures = total = 0
        for code, (text, uses) in enumerate(zip(decoded(texts), np.bincount(codes).tolist(), strict=True)):
            try:
                found[code] = self.meaning(text)
            except Unreadable as error:
                report.error_rows(codes == code, lambda index: table.place(name, int(others[index])), str(error))
                if (failures := failures + 1) == SCREENFUL:
                    break
            if (total := total + uses * len(found[code])) > MAX_MATCHES:
                message = f"the rows of {table.kind} name over {MAX_MATCHES:,} {self.ids.noun}s in all; use fewer rows"
                report.error(table.places[0], message)
                report.raise_problems()
        counts = np.ones(table.size, int)
        counts[others] = np.array([len(items) for items in found])[codes]
        rows, items = rows.repeat(counts), single.repeat(counts)
        items[np.isin(rows, others)] = np.concatenate([found[code] for code in codes.tolist()])
        return rows, items

    def meaning(self, text: str) -> Ints:
        """The rows that a cell names, each once and in the model's order."""
        if (whole := self._named(text)) is not None:
            return whole
        return _union([rows for item in text.split(", ") for rows in self._parts(item)])

    @cached_property
    def _row_of(self) -> dict[str, int]:
        return {name: row for row, name in enumerate(self.ids.names)}

    @cached_property
    def _catalogue_spellings(self) -> Sets:
        return {usual: rows for name, rows in self.sets.items() if (usual := _catalogue_name(name))}

    def _named(self, text: str) -> Ints | None:
        self._lookups += 1
        if self._lookups > _SCANS:
            rows = np.array([self._row_of[text]] if text in self._row_of else [], int)
        else:
            rows = np.flatnonzero(self.ids.cells == text.encode(errors="replace"))[:1]
        return rows if len(rows) else self.sets.get(text)

    def _parts(self, text: str) -> Iterator[Ints]:
        words = re.sub(" ?= ?", "=", " ".join(text.split())).split(" ")
        if "*" in text and len(words) > 1 and len(rows := self._fitting(text)):
            yield rows
            return
        position = 0
        while position < len(words):
            rows, used = self._longest_name(words[position : position + LONGEST_NAME])
            if not used:
                rows, used = (
                    self._located(words[position:])
                    if "=" in words[position]
                    else (self._word(words[position], text), 1)
                )
            position += used
            yield rows

    def _longest_name(self, words: list[str]) -> tuple[Ints, int]:
        """So that `IPE 300 IPE 400` is two sections."""
        for count in range(len(words), 0, -1):
            name = " ".join(words[:count])
            rows = self._named(name)
            if rows is None and self._catalogue_spellings:
                rows = self._catalogue_spellings.get(_catalogue_name(name))
            if rows is not None:
                return rows, count
        return np.zeros(0, int), 0

    def _word(self, word: str, text: str) -> Ints:
        noun = self.ids.noun
        if "*" in word:
            if not len(rows := self._fitting(word)):
                raise Unreadable(f"no {noun} matches {quoted(word)}; the model has {listed(self.ids.names)}")
            return rows
        if word[:1].isdecimal() and (rows := self.ids.rows(from_texts([word])))[0] >= 0:
            return rows
        if not any(self._named(other) is not None for other in text.split()):
            word = text  # no list, but one name with spaces in it
        if not word.isdecimal() and (match := closest(word, self.sets)):
            raise Unreadable(f"there is no {noun} or group {quoted(word)}; did you mean '{match}'?")
        message = self.ids.unknown(word)
        if self.sets and not message.endswith("?"):
            message += f"; you can also name {listed(list(self.sets))}"
        raise Unreadable(message)

    def _fitting(self, pattern: str) -> Ints:
        """The ids that match, or if none does, the groups and sections."""
        first, *middle, last = pattern.encode(errors="replace").split(b"*")
        cells, names = self.ids.cells, self.ids.names
        rows = np.flatnonzero(np.strings.startswith(cells, first) & np.strings.endswith(cells, last))
        if middle or (first and last):
            rows = rows[[fits_pattern(names[row], pattern) for row in rows.tolist()]]
        if len(rows):
            return rows
        return _union([rows, *(own for name, own in self.sets.items() if fits_pattern(name, pattern))])

    def _located(self, words: list[str]) -> tuple[Ints, int]:
        """The coordinates that `words` begin with, and how many words they take. `x=0 x=4` is two places."""
        places: list[dict[int, str]] = [{}]
        used = axis = 0
        for word in words:
            if term := _COORDINATE.fullmatch(word):
                axis = "xyz".index(term[1].lower())
                places += [{}] * (axis in places[-1])
                places[-1][axis] = term[2]
            elif used and is_unit(word) and self._named(word) is None:
                places[-1][axis] += f" {word}"
            else:
                break
            used += 1
        if self.at is None or not used:
            raise Unreadable(self.ids.unknown(words[0]))
        text = quoted(" ".join(words[:used]))
        if any(place.keys() != places[0].keys() for place in places):
            raise Unreadable(f"{text} can be read in two ways; put a comma and a space between the places")
        found = [self.at(place) for place in places]
        if not all(lies.any() for lies in found):
            raise Unreadable(f"{text} names a place where there is no {self.ids.noun}; check the coordinates")
        return np.flatnonzero(np.any(found, axis=0)), used


def _union(parts: list[Ints]) -> Ints:
    rows = np.sort(np.concatenate(parts), kind="stable")  # on rows that are nearly in order, much faster than `unique`
    return np.asarray(rows[np.diff(rows, prepend=-1) > 0])


def _catalogue_name(name: str) -> str:
    """The usual spelling of a section, or nothing if it is not in the catalogue."""
    from trussfe.catalogue import find_section

    return section.name if (section := find_section(name)) else ""


def node_selector(geometry: Geometry, values: Values) -> Selector:
    return Selector(geometry.nodes, [geometry.node_groups], lambda place: _nodes_at(place, geometry, values))


def member_selector(geometry: Geometry, values: Values, sections: Sets) -> Selector:
    def at(place: dict[int, str]) -> Bools:
        return np.asarray(_nodes_at(place, geometry, values)[geometry.ends].all(axis=1))

    return Selector(geometry.members, [geometry.member_groups, sections], at)


def _nodes_at(place: dict[int, str], geometry: Geometry, values: Values) -> Bools:
    lies = np.ones(len(geometry.coordinates), bool)
    for axis, text in place.items():
        name = "xyz"[axis]
        if axis >= geometry.dimension:
            raise Unreadable(
                f"a {geometry.kind} has no coordinate {name}; use {' or '.join('xyz'[: geometry.dimension])}"
            )
        distances = np.abs(geometry.coordinates[:, axis] - values.number(text, name, "length", 1.0))
        lies &= ~(distances > COORDINATE_TOLERANCE * geometry.size)  # a node that is at fault is not blamed again
    return lies


def each_row(rows: Ints, items: Ints) -> list[Ints]:
    """What `Selector.matches` found, row by row."""
    return np.split(items, np.flatnonzero(np.diff(rows)) + 1)


def part_of(table: RawTable, rows: Ints) -> RawTable:
    fields = {name: field.take(rows) for name, field in table.fields.items()}
    return table._replace(fields=fields, lines=table.lines.take(rows))


def taken(table: Table, rows: Ints) -> Table:
    """These rows of a table, which are in order and may repeat."""
    parts, first = [], 0
    for part in table.parts:
        own = rows[(rows >= first) & (rows < first + len(part.lines))] - first
        parts.append(part_of(part, own))
        first += len(part.lines)
    return Table(table.kind, parts)
