"""Optional columns of a text table or a sheet that contain only words of the user's own.

People's sheets have columns such as `value` and `only` for their remarks, and such a sheet must still open.
"""

import re
from collections.abc import Collection

from trussfe.reading.layout.unknown_columns import BEGINS_A_VALUE
from trussfe.reading.tables.cells import as_text, decoded, distinct
from trussfe.reading.tables.columns import END_SPRINGS, TABLES
from trussfe.reading.tables.raw import Field, RawTable, Table
from trussfe.reading.tables.report import Report, closest

_OPTIONAL = {
    "nodes": {"mass"},
    "members": {"only", "toward", *END_SPRINGS},
    "supports": {"only", "value"},
    "loads": {"magnitude", "angle", "value"},
    "limits": {"min", "between"},
}
_SIGNS = ("tension", "compression", "both", "none", "t", "c", "T", "C", "tie", "cable", "strut")


def without_wordy_columns(tables: list[RawTable], type: str, symbols: str, report: Report) -> list[RawTable]:
    """A column stays if any cell could be meant as input, even a misspelt one: its other cells are then errors."""
    if not any(map(_doubtful, tables)):
        return tables
    nodes, parameters = Table("nodes", tables), Table("parameters", tables)
    names = [*_ids(parameters), *_words(symbols), "pi", "rigid"]

    def is_input(kind: str, name: str, field: Field) -> bool:
        if name == "toward":
            return type == "frame" and "z" in nodes.names
        texts = [text for text in decoded(distinct(as_text(field.cells))[0][:1000]) if text]
        if name == "only":
            return not texts or _resembles(texts, _SIGNS)
        if not texts or any(map(BEGINS_A_VALUE.match, texts)):
            return True
        return _resembles(texts, names if TABLES[kind][name].is_number else _ids(nodes))

    def cleared(table: RawTable) -> RawTable:
        wordy = [name for name in _doubtful(table) if not is_input(table.kind, name, table.fields[name])]
        for name in wordy:
            report.warn(
                table.fields[name].place,
                f"the column {name} is left out, as nothing in it can apply to this model; "
                "correct it, or begin its header with _ if it is a remark",
            )
        return table._replace(fields={name: field for name, field in table.fields.items() if name not in wordy})

    return list(map(cleared, tables))


def _doubtful(table: RawTable) -> list[str]:
    """None where the table would say nothing without them."""
    if not table.delimiter or "direction" in table.fields:
        return []
    optional = _OPTIONAL.get(table.kind, set())
    others = (TABLES[table.kind][name] for name in table.fields.keys() - optional)
    if table.kind in ("loads", "limits") and not any(column.is_number for column in others):
        return []
    return [name for name in table.fields if name in optional]


def _ids(table: Table) -> list[str]:
    return decoded(table.texts("id")) if "id" in table.names else []


def _words(text: str) -> list[str]:
    return re.findall(r"\w+", text)


def _resembles(texts: list[str], known: Collection[str]) -> bool:
    exact, long = set(known), [word for word in known if len(word) > 4]  # any word is like some short one
    return any(word in exact or closest(word, long, 0.7) for text in texts for word in (text, *_words(text)))
