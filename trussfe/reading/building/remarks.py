"""Columns of a text table or a sheet that have the name of an input, but there are only remarks."""

from copy import copy

import numpy as np

from trussfe.messages import MessageKind
from trussfe.model import Bools
from trussfe.model.properties import FOR_STRENGTH, PROPERTIES, SECTION_MODULI, SHAPE_DIMENSIONS
from trussfe.reading.tables.cells import as_text, filled
from trussfe.reading.tables.raw import InputTable, RawColumn, RawTable
from trussfe.reading.tables.report import Report
from trussfe.reading.values.numbers import Values

SHAPE_BESIDE_SECTION = MessageKind(
    "shape-beside-section", "note", "A member names its section, so the shape in its row is only a label."
)
MODULUS_LEFT_OUT = MessageKind(
    "section-modulus-left-out",
    "warning",
    "A section modulus or a strength is not a positive number, so it is left out.",
)


def without_remarks(table: InputTable, has_sections: bool, values: Values) -> InputTable:
    """A table of members, sections or materials, with those cells emptied."""
    if not any(part.delimiter for part in table.parts):
        return table
    parts = []
    for part in table.parts:
        if part.delimiter:
            part = _with_usable_moduli(part, values)
            if has_sections:
                part = _without_shape_labels(part, values.report)
        parts.append(part)
    return InputTable(table.kind, parts)


def _with_usable_moduli(table: RawTable, values: Values) -> RawTable:
    """No stiffness needs them, and catalogues put 0 or a word where they have none."""
    fields = dict(table.fields)
    for name in SECTION_MODULI | FOR_STRENGTH:
        if name in fields:
            fields[name] = _usable(fields[name], name, values)
    return table._replace(fields=fields)


def _usable(field: RawColumn, name: str, values: Values) -> RawColumn:
    trial = copy(values)
    trial.report = Report()
    numbers = trial.converted(field, name, PROPERTIES[name].quantity.name)
    is_usable = numbers >= 0 if name == "Iw" else numbers > 0
    unusable = filled(field.cells) & ~is_usable
    if trial.report.problems:
        place, why = next(iter(trial.report.problems))
    elif unusable.any():
        place = field.lines[int(unusable.argmax())]
        why = f"{name} is not positive"
    else:
        return field
    text = f"{why}; until it is corrected it is left out"
    if name not in FOR_STRENGTH:
        text += ", and gives no bending stress"
    values.report.add(MODULUS_LEFT_OUT, place, text)
    if place == field.place:  # the header's unit is at fault
        field = field._replace(unit="")
    return _emptied(field, unusable)


def _without_shape_labels(table: RawTable, report: Report) -> RawTable:
    fields = dict(table.fields)
    if "section" not in fields or "shape" not in fields:
        return table
    is_label = filled(fields["section"].cells) & filled(fields["shape"].cells)
    if not is_label.any():
        return table
    text = "this member names its section, so its shape and dimensions are only a label"
    report.add(SHAPE_BESIDE_SECTION, table.lines[int(is_label.argmax())], text)
    for name in ("shape", *SHAPE_DIMENSIONS):
        if name in fields:
            fields[name] = _emptied(fields[name], is_label)
    return table._replace(fields=fields)


def _emptied(field: RawColumn, rows: Bools) -> RawColumn:
    return field._replace(cells=np.where(rows, b"", as_text(field.cells)))
