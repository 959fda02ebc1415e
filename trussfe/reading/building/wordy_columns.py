"""Optional columns of a text table or a sheet that contain only words of the user's own.

People's sheets have columns such as `value` and `only` for their remarks, and such a sheet must still open.
"""

import re
from collections.abc import Collection

import numpy as np

from trussfe.messages import MessageKind
from trussfe.model.properties import END_DIMENSIONS
from trussfe.reading.layout.unknown_columns import BEGINS_A_VALUE
from trussfe.reading.tables.cells import as_text, decoded, distinct, filled
from trussfe.reading.tables.columns import END_SPRINGS, TABLES
from trussfe.reading.tables.raw import InputTable, RawTable
from trussfe.reading.tables.report import Report, closest

WORDY_COLUMN = MessageKind(
    "column-of-remarks", "warning", "An optional column holds nothing that can apply to the model, so it is left out."
)

_SHEAR_STIFFNESSES = ("GAy", "GAz")
_BEDS = ("foundation", "foundation_x", "foundation_z")
_OF_MEMBERS = ("only", "toward", "along", "within", "mass_per_length", "unstressed_length", "gap")
_OPTIONAL = {
    "nodes": {"mass"},
    "members": {*_OF_MEMBERS, *_SHEAR_STIFFNESSES, *_BEDS, *END_SPRINGS},
    "sections": {*_SHEAR_STIFFNESSES, *END_DIMENSIONS.values()},
    "materials": {*_SHEAR_STIFFNESSES},
    "supports": {"only", "value"},
    "moving": {"surface", "spanning", "track", "member"},
    "loads": {"surface", "spanning", "magnitude", "angle", "between", "value"},
    "limits": {"min", "between", "variable"},
}
_MAY_NAME_CROSSINGS = ("along", "within", "toward", "between")
_SIGNS = ("tension", "compression", "both", "none", "t", "c", "T", "C", "tie", "cable", "strut")
_MOST_JUDGED = 1000  # different cells of a column


def without_wordy_columns(tables: list[RawTable], type: str, symbols: str, report: Report) -> list[RawTable]:
    """A column stays if any cell could be meant as input, even a misspelt one: its other cells are then errors."""
    if not any(map(_doubtful, tables)):
        return tables
    nodes = InputTable("nodes", tables)
    has_grid = InputTable("grid", tables).size > 0
    value_words = [*_ids(InputTable("parameters", tables)), *_words(symbols), "pi", "rigid"]
    cleared = []
    for table in tables:
        fields = dict(table.fields)
        for name in _doubtful(table):
            if has_grid and name in _MAY_NAME_CROSSINGS:
                continue
            if not _is_input(table, name, type, nodes, value_words):
                report.add(
                    WORDY_COLUMN,
                    fields.pop(name).place,
                    f"the column {name} is left out, as nothing in it can apply to this model; "
                    "correct it, or begin its header with _ if it is a remark",
                )
        cleared.append(table._replace(fields=fields))
    return cleared


def _doubtful(table: RawTable) -> list[str]:
    """Its optional columns, unless the table would say nothing without them."""
    if not table.delimiter or "direction" in table.fields:
        return []
    optional = _OPTIONAL.get(table.kind, set())
    has_other_numbers = any(TABLES[table.kind][name].is_number for name in table.fields.keys() - optional)
    if table.kind in ("loads", "limits") and not has_other_numbers:
        return []
    return [name for name in table.fields if name in optional]


def _is_input(table: RawTable, name: str, type: str, nodes: InputTable, value_words: list[str]) -> bool:
    """Whether a column could be meant as input. `value_words` are those that may stand for a number."""
    if name in ("along", "within"):
        return "start" not in table.fields
    if name in ("surface", "spanning", "track", "member"):
        return _has_surfaces(table)
    if name == "gap":
        return "shape" in table.fields
    if name in END_DIMENSIONS.values() and "A" in table.fields:  # a section that gives its area cannot taper
        return not filled(table.fields["A"].cells).all()
    if name == "toward":
        return type == "frame" and "z" in nodes.names
    different, _ = distinct(as_text(table.fields[name].cells))
    texts = [text for text in decoded(different[:_MOST_JUDGED]) if text]
    if not texts:
        return True
    if name == "variable":
        return _resembles([text.lower() for text in texts], ("true", "false", "yes", "no", "y", "n", "1", "0"))
    if name == "only":
        return _resembles(texts, _SIGNS)
    if any(map(BEGINS_A_VALUE.match, texts)):
        return True
    if name == "unstressed_length":  # such as L - 0.01
        return _resembles(texts, [*value_words, "L"])
    if TABLES[table.kind][name].is_number:
        return _resembles(texts, value_words)
    return _resembles(texts, _ids(nodes))


def _has_surfaces(table: RawTable) -> bool:
    """Whether it has both columns of a surface, or a row of loads that names nothing else."""
    if "surface" in table.fields and "spanning" in table.fields:
        return True
    targets = table.fields.keys() & {"node", "member", "self_weight", "path"}
    return not (targets and np.any([filled(table.fields[name].cells) for name in targets], axis=0).all())


def _ids(table: InputTable) -> list[str]:
    return decoded(table.texts("id")) if "id" in table.names else []


def _words(text: str) -> list[str]:
    return re.findall(r"\w+", text)


def _resembles(texts: list[str], known: Collection[str]) -> bool:
    """Whether any text, or any word in one, is known or is close to something that is."""
    exact = set(known)
    long = [word for word in known if len(word) > 4]  # any word is like some short one
    for text in texts:
        for word in (text, *_words(text)):
            if word in exact or closest(word, long, 0.7):
                return True
    return False
