"""Naming several things at once: by a list, a group, a section, a pattern or coordinates."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from trussfe.errors import listed
from trussfe.model import Bools, Ints, fits_pattern
from trussfe.reading.building.geometry import InputGeometry
from trussfe.reading.building.ids import Ids
from trussfe.reading.building.places import Location, PlaceFinder, leading_locations, place_words
from trussfe.reading.tables.cells import decoded, distinct, from_texts
from trussfe.reading.tables.raw import InputTable, RawTable
from trussfe.reading.tables.report import SCREENFUL, Report, Unreadable, misspelt, quoted
from trussfe.reading.values.numbers import Values

Sets = Mapping[str, Ints]  # the rows in each group, or of each section

MAX_MATCHES = 5 * 10**7  # in one column
LONGEST_NAME = 6  # words, of a name inside a list
_SCANS = 50  # searches of all the ids, which together cost about as much as an index of them


class _ListItem(NamedTuple):
    """One thing that a list names."""

    rows: Ints
    word_count: int  # that it takes up


class Selector:
    """`sets` are in order of precedence, after the ids. `at` tells which rows lie in a place."""

    def __init__(self, ids: Ids, sets: Sequence[Sets] = (), at: Callable[[Location], Bools] | None = None) -> None:
        self.ids = ids
        self.at = at
        self._lookups = 0
        self.sets = {name: rows for family in reversed(sets) for name, rows in family.items()}

    def matches(self, table: InputTable, name: str, report: Report) -> tuple[Ints, Ints]:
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
        found = self._meanings(table, name, others, decoded(texts), codes, report)
        counts = np.ones(table.size, int)
        counts[others] = np.array([len(items) for items in found])[codes]
        rows = rows.repeat(counts)
        items = single.repeat(counts)
        items[np.isin(rows, others)] = np.concatenate([found[code] for code in codes.tolist()])
        return rows, items

    def _meanings(
        self, table: InputTable, name: str, rows: Ints, texts: list[str], codes: Ints, report: Report
    ) -> list[Ints]:
        """What each of `texts` names, or -1 if it is at fault. `codes` tells which of them is in each of `rows`."""
        found = [np.array([-1])] * len(texts)
        uses = np.bincount(codes).tolist()
        failures = 0
        total = 0
        for code, text in enumerate(texts):
            try:
                found[code] = self.meaning(text)
            except Unreadable as error:
                report.error_rows(codes == code, lambda index: table.place(name, int(rows[index])), str(error))
                failures += 1
                if failures == SCREENFUL:
                    break
            total += uses[code] * len(found[code])
            if total > MAX_MATCHES:
                problem = f"the rows of {table.kind} name over {MAX_MATCHES:,} {self.ids.noun}s in all; use fewer rows"
                report.error(table.places[0], problem)
                report.raise_problems()
        return found

    def meaning(self, text: str) -> Ints:
        """The rows that a cell names, each once and in the model's order."""
        whole = self._named(text)
        if whole is not None:
            return whole
        return _union([rows for item in text.split(", ") for rows in self._parts(item)])

    @cached_property
    def _row_of(self) -> dict[str, int]:
        return {name: row for row, name in enumerate(self.ids.names)}

    @cached_property
    def _catalogue_spellings(self) -> Sets:
        """The sets that are sections of the catalogue, by their usual names."""
        spellings = {_catalogue_name(name): rows for name, rows in self.sets.items()}
        spellings.pop("", None)
        return spellings

    def _named(self, text: str) -> Ints | None:
        """The row with this id, or else the rows of the set with this name."""
        self._lookups += 1
        if self._lookups <= _SCANS:
            rows = np.flatnonzero(self.ids.cells == text.encode(errors="replace"))
            if len(rows):
                return rows[:1]
        elif text in self._row_of:
            return np.array([self._row_of[text]])
        return self.sets.get(text)

    def _parts(self, text: str) -> Iterator[Ints]:
        """The rows of each thing in a list whose items are separated by spaces."""
        if any(mark in text for mark in "<>") and (rows := self._named(text)) is not None:  # a name such as `y > 3`
            yield rows
            return
        words = place_words(text)
        if "*" in text and len(words) > 1:  # it may be one pattern with spaces in it
            rows = self._fitting(text)
            if len(rows):
                yield rows
                return
        position = 0
        while position < len(words):
            part = self._longest_name(words[position : position + LONGEST_NAME])
            if part is None and any(mark in words[position] for mark in "=<>"):
                part = self._located(words[position:])
            if part is None:
                part = _ListItem(self._word(words[position], text), word_count=1)
            position += part.word_count
            yield part.rows

    def _longest_name(self, words: list[str]) -> _ListItem | None:
        """The longest name that `words` begin with. So `IPE 300 IPE 400` is two sections."""
        for count in range(len(words), 0, -1):
            name = " ".join(words[:count])
            rows = self._named(name)
            if rows is None and self._catalogue_spellings:
                rows = self._catalogue_spellings.get(_catalogue_name(name))
            if rows is not None:
                return _ListItem(rows, count)
        return None

    def _word(self, word: str, text: str) -> Ints:
        """A word of `text` that is no name: a pattern, or a whole number that is spelt in another way."""
        if "*" in word:
            rows = self._fitting(word)
            if not len(rows):
                raise Unreadable(f"no {self.ids.noun} matches {quoted(word)}; the model has {listed(self.ids.names)}")
            return rows
        if word[:1].isdecimal():
            rows = self.ids.rows(from_texts([word]))
            if rows[0] >= 0:
                return rows
        is_list = any(self._named(other) is not None for other in text.split())  # else one name with spaces in it
        raise Unreadable(self._unknown(word if is_list else text))

    def _unknown(self, name: str) -> str:
        """The problem of a name that means nothing, with advice."""
        similar_set = None if name.isdecimal() else misspelt(name, self.sets)
        if similar_set:
            return f"there is no {self.ids.noun} or group {quoted(name)}; did you mean '{similar_set}'?"
        problem = self.ids.unknown(name)
        has_suggestion = problem.endswith("?")
        if self.sets and not has_suggestion:
            problem += f"; you can also name {listed(list(self.sets))}"
        return problem

    def _fitting(self, pattern: str) -> Ints:
        """The ids that match, or if none does, the groups and sections."""
        first, *middle, last = pattern.encode(errors="replace").split(b"*")
        cells = self.ids.cells
        rows = np.flatnonzero(np.strings.startswith(cells, first) & np.strings.endswith(cells, last))
        if middle or (first and last):  # the two ends alone do not decide it
            rows = rows[[fits_pattern(self.ids.names[row], pattern) for row in rows.tolist()]]
        if len(rows):
            return rows
        sets = [own for name, own in self.sets.items() if fits_pattern(name, pattern)]
        return _union(sets) if sets else rows

    def _located(self, words: list[str]) -> _ListItem:
        """What lies in the places that `words` begin with."""
        locations, word_count = leading_locations(words, is_name=lambda word: self._named(word) is not None)
        if self.at and not word_count and ("<" in words[0] or ">" in words[0]):
            raise Unreadable(f"{quoted(words[0])} is no name and no place; write a place as in 'y=0 x>0 x<=6'")
        if self.at is None or not word_count:
            raise Unreadable(self.ids.unknown(words[0]))
        text = quoted(" ".join(words[:word_count]))
        found = [self.at(location) for location in locations]
        if not all(lies.any() for lies in found):
            raise Unreadable(f"{text} names a place where there is no {self.ids.noun}; check the coordinates")
        return _ListItem(np.flatnonzero(np.any(found, axis=0)), word_count)


def _union(parts: list[Ints]) -> Ints:
    """Their rows, each once and in order."""
    rows = np.sort(np.concatenate(parts), kind="stable")  # on rows that are nearly in order, much faster than `unique`
    return rows[np.diff(rows, prepend=-1) > 0]


def _catalogue_name(name: str) -> str:
    """The usual spelling of a section, or nothing if it is not in the catalogue."""
    from trussfe.catalogue import find_section

    section = find_section(name)
    return section.name if section else ""


def node_selector(geometry: InputGeometry, values: Values) -> Selector:
    return Selector(geometry.nodes, [geometry.node_groups], lambda location: _nodes_at(location, geometry, values))


def member_selector(geometry: InputGeometry, values: Values, sections: Sets) -> Selector:
    def at(location: Location) -> Bools:
        return np.asarray(_nodes_at(location, geometry, values)[geometry.ends].all(axis=1))

    return Selector(geometry.members, [geometry.member_groups, sections], at)


def _nodes_at(location: Location, geometry: InputGeometry, values: Values) -> Bools:
    """For each node, whether it lies there."""
    finder = PlaceFinder(geometry.grid, geometry.size, values)
    return finder.holds(location, geometry.coordinates[:, : geometry.dimension], geometry.kind)


def each_row(rows: Ints, items: Ints) -> list[Ints]:
    """What `Selector.matches` found, row by row."""
    return np.split(items, np.flatnonzero(np.diff(rows)) + 1)


def part_of(table: RawTable, rows: Ints) -> RawTable:
    """These rows of a raw table."""
    fields = {name: field.take(rows) for name, field in table.fields.items()}
    return table._replace(fields=fields, lines=table.lines.take(rows))


def taken(table: InputTable, rows: Ints) -> InputTable:
    """These rows of a table, which are in order and may repeat."""
    parts = []
    first = 0
    for part in table.parts:
        own = rows[(rows >= first) & (rows < first + len(part.lines))] - first
        parts.append(part_of(part, own))
        first += len(part.lines)
    return InputTable(table.kind, parts)
