"""The columns of the members table, with the defaults where a member gives nothing."""

from collections.abc import Callable
from typing import Any

import numpy as np

from trussfe.errors import named
from trussfe.model import Bools, Floats, Ints
from trussfe.reading.building.geometry import InputGeometry
from trussfe.reading.tables.cells import repeated
from trussfe.reading.tables.raw import InputTable
from trussfe.reading.tables.report import quoted
from trussfe.reading.values.numbers import Values

_MOST_REFUSED_APART = 3  # with more members at fault, the cause is probably one default or one section


class MemberColumns:
    def __init__(self, table: InputTable, defaults: InputTable, geometry: InputGeometry, values: Values) -> None:
        self.table = table
        self.defaults = defaults
        self.geometry = geometry
        self.values = values
        self.report = values.report

    def has(self, name: str) -> bool:
        return name in self.table.names or name in self.defaults.names

    def same(self, value: Any) -> Any:
        """An array over the members, from such an array or from one value, which is then stored only once."""
        if not isinstance(value, np.ndarray):
            return repeated(value, self.table.size)
        if value.ndim == 0:
            return repeated(value.item(), self.table.size)
        return value

    def words(self, name: str, interpret: Callable[[str], Any], blank: Any) -> Any:
        """For each member, what `interpret` makes of its word or of the default; `blank` if there is neither."""
        if not self.has(name):
            return np.array([blank]).repeat(self.table.size, axis=0)
        meanings, codes = self.values.words(self.defaults, name, interpret, blank)
        default = meanings[codes[0]]
        meanings, codes = self.values.words(self.table, name, interpret, default)
        return np.array(meanings).take(codes, axis=0)

    def numbers(self, name: str) -> Floats:
        """NaN where there is none. `L` is the member's length."""
        numbers = self.own_numbers(name)
        if name not in self.defaults.names:
            return numbers
        default = self._along(self.defaults, name, np.zeros(self.table.size, int))
        return np.where(self.table.given(name), numbers, default)

    def own_numbers(self, name: str) -> Floats:
        """As `numbers`, but without the default."""
        if name not in self.table.names:
            return self.same(np.nan)
        return self._along(self.table, name, np.arange(self.table.size))

    def _along(self, table: InputTable, name: str, rows: Ints) -> Floats:
        return self.values.numbers_along(table, name, rows, self.geometry.safe_lengths)

    def source(self, name: str, member: int) -> tuple[InputTable, int]:
        """The table and the row where a member's value was written."""
        if self.table.text(name, member) or name not in self.defaults.names:
            return self.table, member
        return self.defaults, 0

    def place(self, name: str, member: int) -> str:
        table, row = self.source(name, member)
        return table.place(name, row)

    def named(self, which: Any) -> tuple[str, str]:
        """The place of the first of the members where `which` is true, and words such as `members AB and BC`."""
        rows = np.flatnonzero(self.same(which)).tolist()
        ids = self.geometry.members.names
        return self.table.places[rows[0]], named("member", [ids[row] for row in rows])

    def refuse(self, name: str, wrong: Bools, message: str | Callable[[int], str]) -> None:
        """Reports a problem at the place of this value, for each member where it is `wrong`."""
        self.report.error_rows(wrong, lambda member: self.place(name, member), message)

    def refuse_members(self, wrong: Any, predicate: str) -> None:
        """Reports `member 'AB' PREDICATE` at the member's row. `wrong` is for each member, or one for all."""
        if not np.count_nonzero(wrong):
            return
        ids = self.geometry.members.names
        rows = np.flatnonzero(self.same(wrong)).tolist()
        if len(rows) > _MOST_REFUSED_APART:
            predicate = f"(as do {len(rows) - 1:,} more) {predicate}"
            rows = rows[:1]
        for row in rows:
            self.report.error(self.table.places[row], f"member {quoted(ids[row])} {predicate}")
