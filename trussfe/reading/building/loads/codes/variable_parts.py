"""What is left of a combination without its dead cases, for a limit that has `variable: true`."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from trussfe.model import Bools
from trussfe.reading.building.ids import Ids, rows_by_code
from trussfe.reading.building.loads.cases import SWAYS
from trussfe.reading.building.selectors import Selector, taken
from trussfe.reading.tables.cells import decoded, distinct, from_texts
from trussfe.reading.tables.raw import InputTable, RawColumn, RawTable
from trussfe.reading.tables.report import Report


class VariableParts(NamedTuple):
    rows: list[RawTable]  # of the combinations that are made
    stand_ins: dict[str, str]  # for what has dead load: the combination without it, or nothing if that is empty


def variable_parts(
    limits: InputTable, is_variable: Bools, table: InputTable, cases: list[str], dead: Collection[str]
) -> VariableParts:
    """`table` has all the combinations. Only those that such a limit covers get a part, which does not sway."""
    cells, combination_of_row = distinct(table.texts("id"))
    names = decoded(cells)
    covered = _covered(limits, is_variable, cases + names)
    terms = decoded(table.texts("case"))
    factors = decoded(table.texts("factor"))
    left_out = {*dead, *(name for name in SWAYS if name not in cases)}

    stand_ins = dict.fromkeys(dead, "")
    made: dict[frozenset[tuple[str, str]], str] = {}
    part_of_row: dict[int, str] = {}
    for name, rows in zip(names, rows_by_code(combination_of_row, len(names)), strict=True):
        if name not in covered or not any(terms[row] in dead for row in rows):
            continue
        kept = [row for row in rows.tolist() if terms[row] not in left_out]
        contents = frozenset((terms[row], factors[row]) for row in kept)
        if kept and contents not in made:
            made[contents] = f"variable part of {name}"
            part_of_row |= dict.fromkeys(kept, made[contents])
        stand_ins[name] = made.get(contents, "")
    return VariableParts(_copied_rows(table, part_of_row), stand_ins)


def _covered(limits: InputTable, is_variable: Bools, names: list[str]) -> set[str]:
    """Those of `names` that one of these limits applies to. Its faults are told when the limits are read."""
    if not limits.given("case")[is_variable].all():
        return set(names)
    rows, numbers = Selector(Ids("case", from_texts(names))).matches(limits, "case", Report())
    return {names[number] for number in numbers[is_variable[rows] & (numbers >= 0)].tolist()}


def _copied_rows(table: InputTable, new_ids: dict[int, str]) -> list[RawTable]:
    """`new_ids` has the rows to copy, each with the id of its copy."""
    rows = sorted(new_ids)
    ids = from_texts([new_ids[row] for row in rows])
    parts = []
    for part in taken(table, np.array(rows, int)).parts:
        own, ids = np.split(ids, [len(part.lines)])
        parts.append(part._replace(fields=part.fields | {"id": RawColumn(own, part.lines)}))
    return parts
