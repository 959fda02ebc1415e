"""What `trussfe.solve` returns for an exact answer."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from trussfe.errors import listed
from trussfe.messages import HasMessages, Message, MessageKind, Messages
from trussfe.model import Bools, Floats
from trussfe.numerics.exact.number import Exact
from trussfe.numerics.exact.time_limit import time_limit
from trussfe.numerics.exact.writing import inequality
from trussfe.results.exact.extremes import DEPENDS, NO_FORM, Unwritten, value_text
from trussfe.results.exact.response import ExactResponse
from trussfe.results.json_tree import TableMaker, document, plain
from trussfe.results.results import Results
from trussfe.results.tables import CASE_TABLES, Column, Heading, Names, ResultTable, Selection, numbers
from trussfe.results.weights import Weights

NO_FORMULA = MessageKind(
    "no-formula", "note", "An exact answer leaves out a value that depends on the symbols or has no short form."
)


class ExactResults(HasMessages):
    """As `Results`, but its arrays hold SymPy expressions. Only what docs/exact.md names is public."""

    def __init__(self, response: ExactResponse, in_numbers: Results | None, messages: Messages) -> None:
        """`in_numbers` are the results at the symbols' own values, if all have one."""
        self.response = response
        self.in_numbers = in_numbers
        self.messages = messages
        self.model = response.floats.model
        self.system = response.floats.system
        self.cases = response.cases
        self.node_ids = response.node_ids
        self.support_ids = response.support_ids
        self.bar_ids = response.bar_ids
        self.beam_ids = response.beam_ids
        self.limits = in_numbers.limits if in_numbers else []

    def __repr__(self) -> str:
        return f"<ExactResults: {self.model.kind}, cases {listed(self.cases)}>"

    @cached_property
    def symbols(self) -> dict[str, Any]:
        symbols = self.response.field.symbols
        return dict(zip(symbols, _expressions(list(symbols.values())), strict=True))

    @property
    def assumptions(self) -> list[str]:
        return [inequality(positive).python for positive in self.response.field.assumed]

    @property
    def carried(self) -> Bools:
        return self.response.floats.carried

    @cached_property
    def displacements(self) -> Floats:
        return self._array("displacements")

    @cached_property
    def reactions(self) -> Floats:
        return self._array("reactions")

    @cached_property
    def bar_forces(self) -> Floats:
        return self._array("forces")[:, :, 0]

    @cached_property
    def end_forces(self) -> Floats:
        return self._array("end_forces").reshape(len(self.cases), len(self.beam_ids), 2, len(self.model.dofs))

    def to_dict(self, stations: int = 0) -> dict[str, Any]:
        """What `trussfe solve --exact --format json` prints."""
        with time_limit(self.model.symbols):
            return plain(document(self, self.limits, Selection.of(self, stations=stations)))

    def table(self, name: str, case: int, stations: int = 0) -> ResultTable:
        """Its columns hold an `Exact`, an `Unwritten` or NaN. All tables are to be made within `time_limit`."""
        return self.response.table(name, case, stations)

    def envelope(self, name: str, cases: Sequence[int]) -> ResultTable:
        return self.response.envelope(name, cases)

    def lone_envelope(self, made: ResultTable, case: int) -> ResultTable:
        return self.envelope(made.name, [case])

    def weights(self) -> Weights:
        floats = self.response.floats.weights()
        weights = np.array(list(self.response.weights().values()), dtype=object)
        lengths = np.array(list(self.response.lengths().values()), dtype=object)
        return floats._replace(lengths=lengths, weights=weights)

    def inactive(self, case: int) -> dict[str, list[str] | None]:
        """An exact analysis is linear, so no bar is slack and no support lifts."""
        return {}

    def gaps(self, selection: Selection) -> list[Message]:
        """Notes on the values that exist, but are not given."""
        names_by_reason: dict[str, dict[str, None]] = {DEPENDS.why: {}, NO_FORM.why: {}}
        for made in self._tables(selection):
            for name, value in _unwritten_in(made):
                names_by_reason[value.why][name] = None
        given = "no value" if self.response.field.symbols else "only a decimal"
        return [
            Message(NO_FORMULA, f"{given} is given where it {why}: {listed(list(names), 6)}")
            for why, names in names_by_reason.items()
            if names
        ]

    def json_extras(self, selection: Selection) -> dict[str, Any]:
        return {}

    def json_heading(self) -> dict[str, Any]:
        symbols = list(self.response.field.symbols)
        return {"analysis": "first-order", "symbols": symbols, "assumptions": self.assumptions}

    def json_accuracy(self, case: int) -> dict[str, Any]:
        return {"equilibrium": 0, "error": 0}

    def json_table(self, make: TableMaker) -> TableMaker:
        """It is made at once, so that the work is within the caller's time limit, and fails before any is written."""
        made = make()
        columns: dict[Heading, Column] = {heading: _as_text(column) for heading, column in made.columns.items()}
        return lambda: made._replace(columns=dict(columns), repeats=False)

    def json_notes(self, selection: Selection) -> list[Message]:
        return self.gaps(selection)

    def json_value(self, value: Any) -> str | None:
        return value_text(value)

    def _tables(self, selection: Selection) -> Iterator[ResultTable]:
        for name in selection.case_tables:
            for case in selection.cases:
                yield self.table(name, case, selection.stations)
        if "envelope" in selection.tables and selection.has_range:
            for name in CASE_TABLES:
                yield self.envelope(name, selection.enveloped)

    def _array(self, name: str) -> Floats:
        """(cases, ids, columns)."""
        with time_limit(self.model.symbols):
            tables = [self.table(name, case) for case in range(len(self.cases))]
            values = np.empty((len(tables), len(tables[0].ids), len(tables[0].columns)), dtype=object)
            for case, made in enumerate(tables):
                for column, heading in enumerate(made.columns):
                    values[case, :, column] = numbers(made, heading)
            return _expressions(values)


def _expressions(values: Any) -> Floats:
    """An array of SymPy expressions, with None for what has no formula."""
    from trussfe.numerics.exact.expressions import to_sympy

    def expression(value: Any) -> Any:
        return to_sympy(value) if isinstance(value, Exact) else None

    return np.vectorize(expression, otypes=[object])(values)


def _unwritten_in(made: ResultTable) -> Iterator[tuple[str, Unwritten]]:
    """Each value that has no formula, with a name such as `AB.Mz.max`."""
    for heading, column in made.columns.items():
        if isinstance(column, Names) or heading[-1].endswith("_at"):
            continue
        for row, value in enumerate(column):
            if isinstance(value, Unwritten):
                owner = made.ids[row // (made.rows_each or 1)]
                yield ".".join([owner, *heading]), value


def _as_text(column: Column) -> Names:
    if isinstance(column, Names):
        return column
    return Names([value_text(value) for value in column], np.arange(len(column)))
