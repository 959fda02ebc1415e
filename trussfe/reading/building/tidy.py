"""Brings raw tables to one form: every row has its id, a nodes table holds only nodes, and flags become `fix`."""

import re

import numpy as np

from trussfe.errors import counted
from trussfe.messages import MessageKind
from trussfe.model import FORCES, Bools
from trussfe.reading.building.directions import by_direction
from trussfe.reading.building.flags import flags_as_fix
from trussfe.reading.building.selectors import part_of
from trussfe.reading.tables.cells import as_text, decoded, filled
from trussfe.reading.tables.columns import FLAGS, SPRINGS
from trussfe.reading.tables.raw import RawColumn, RawTable
from trussfe.reading.tables.report import Report
from trussfe.reading.values.numbers import plain_numbers

SPARE_ROWS = MessageKind("spare-rows", "note", "Some rows have nothing but their id or node, so they are left out.")
COUNTED_FROM_ZERO = MessageKind(
    "nodes-from-zero", "note", "The nodes have no ids and a member names node 0, so they are counted from 0."
)

_TEMPLATE_KEY = {"nodes": "id", "members": "id", "supports": "node", "loads": "node"}  # what a template fills in
_BESIDE_NODES = {"loads": FORCES, "supports": ("fix", *SPRINGS)}  # the columns of other tables that nodes may have


def tidied(tables: list[RawTable], type: str, report: Report) -> list[RawTable]:
    """The tables of a model of this type, in their usual form."""
    result = []
    for table in tables:
        table = _without_spare_rows(table, report)
        if not len(table.lines):
            continue
        if table.kind == "nodes":
            table = _numbered(table, _first_node(table, tables, report))
        elif table.kind in ("members", "materials", "sections", "diaphragms"):
            table = _numbered(table, 1)
        if table.kind in ("nodes", "supports") and not table.fields.keys().isdisjoint(FLAGS):
            table = flags_as_fix(table, type, report)
        if table.kind == "nodes":
            result += _split_nodes(table)
        elif table.kind in ("loads", "supports") and not table.fields.keys().isdisjoint(["direction", "value"]):
            result += by_direction(table, report)
        else:
            result.append(table)
    return result


def _without_spare_rows(table: RawTable, report: Report) -> RawTable:
    """A template numbers more rows than its user fills in."""
    key = _TEMPLATE_KEY.get(table.kind)
    if not table.delimiter or key not in table.fields or len(table.fields) < 2:
        return table
    used = np.zeros(len(table.lines), bool)
    for name, field in table.fields.items():
        if name != key:
            used |= filled(field.cells)
            if used.all():
                return table
    blank = np.flatnonzero(~used)
    # More than one word may be a whole row with the wrong separator, which must be refused and not left out.
    used[blank] = [not re.fullmatch(r"[\w.-]*", text) for text in decoded(table.fields[key].cells[blank])]
    if used.all():
        return table
    spare = counted(int(np.count_nonzero(~used)), "row")
    text = f"only the {key} is filled in, so {spare} of {table.kind} will be left out"
    report.add(SPARE_ROWS, table.lines[int(used.argmin())], text)
    return part_of(table, np.flatnonzero(used))


def _first_node(nodes: RawTable, tables: list[RawTable], report: Report) -> int:
    """The number that nodes without ids are counted from."""
    if "id" in nodes.fields and filled(nodes.fields["id"].cells).any():
        return 1
    members = [table for table in tables if table.kind == "members"]
    ends = [table.fields[end] for table in members for end in ("start", "end") if end in table.fields]
    for field in ends:
        zeros = np.flatnonzero(_is_zero(field))
        if len(zeros):
            text = "the nodes have no ids and this member names node 0, so the nodes are counted from 0"
            report.add(COUNTED_FROM_ZERO, field.lines[int(zeros[0])], text)
            return 0
    return 1


def _is_zero(field: RawColumn) -> Bools:
    cells = field.cells
    if cells.dtype.kind != "S":
        return cells == 0
    may_be_zero = np.isin(cells.astype("S1"), [b"0", b"-", b"+", b"."])  # by the first character, which is quick
    return plain_numbers(cells, may_be_zero) == 0


def _numbered(table: RawTable, first: int) -> RawTable:
    """With its ids as text. A row that has none gets its number, counted from `first`."""
    typed = table.fields.get("id")
    if typed is not None and filled(typed.cells).all():
        cells = as_text(typed.cells)
    else:
        cells = as_text(np.arange(first, first + len(table.lines)))
        if typed is not None:
            cells = np.where(filled(typed.cells), typed.cells, cells)
    lines = table.lines if typed is None else typed.lines
    return table._replace(fields={**table.fields, "id": RawColumn(cells, lines)})


def _split_nodes(table: RawTable) -> list[RawTable]:
    """The nodes, and the loads and supports that were written beside them."""
    fields = dict(table.fields)
    others = []
    for kind, names in _BESIDE_NODES.items():
        moved = {name: fields.pop(name) for name in names if name in fields}
        if moved:
            is_used = [filled(field.cells) & ~_is_zero(field) for field in moved.values()]
            every_node = RawTable(kind, {"node": fields["id"], **moved}, table.lines)
            others.append(part_of(every_node, np.flatnonzero(np.any(is_used, axis=0))))
    return [table._replace(fields=fields), *others]
