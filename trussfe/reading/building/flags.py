"""Columns of true and false. Those of supports, one for each direction, are brought to the column `fix`."""

from typing import NamedTuple

import numpy as np

from trussfe.errors import listed
from trussfe.messages import MessageKind
from trussfe.model import DOFS, Bools, Floats, Ints
from trussfe.reading.tables.cells import as_text, decoded, distinct, filled, from_texts
from trussfe.reading.tables.columns import FLAGS
from trussfe.reading.tables.raw import InputTable, RawColumn, RawTable
from trussfe.reading.tables.report import SCREENFUL, Report, Unreadable, quoted
from trussfe.reading.values.numbers import Values, plain_numbers

ODD_FLAG = MessageKind(
    "odd-flag", "warning", "A flag of a support is a large number or a fraction, so it may be a force out of place."
)

_TRUE = ("true", "yes", "y", "wahr", "vrai", "verdadero")
_FALSE = ("false", "no", "n", "falsch", "faux", "falso")
_HELD = ("fixed", "fix", "held", "restrained")
_FREE = ("", "free")  # an empty cell is free in every kind of column


class _FlagCells(NamedTuple):
    """The different cells of one column."""

    words: list[str]  # in lower case
    numbers: Floats  # NaN for a word
    of_row: Ints


def read_flags(table: InputTable, name: str, purpose: str, values: Values) -> Bools:
    """Whether each row says true. `purpose` tells what that does, as in `to give each member its own size`."""

    def is_true(text: str) -> bool:
        if text.lower() not in (*_TRUE, *_FALSE, "1", "0"):
            raise Unreadable(f"{quoted(text)} is not true or false; write '{name}: true' {purpose}")
        return text.lower() in (*_TRUE, "1")

    meanings, codes = values.words(table, name, is_true, False)
    return np.array(meanings)[codes]


def variable_limits(limits: InputTable, values: Values) -> Bools:
    """For each limit, whether it leaves out the dead cases."""
    return read_flags(limits, "variable", "to leave out the dead cases", values)


def flags_as_fix(table: RawTable, type: str, report: Report) -> RawTable:
    """A table of nodes or supports, in a model of this type, with `fix` in place of its flags."""
    fields = dict(table.fields)
    flags = {name: fields.pop(name) for name in FLAGS if name in fields}
    letters = [name for name in flags if name.startswith("R")]
    if letters and type != "truss":
        report.error(
            next(iter(flags.values())).place or table.lines[0],
            f"in a {type}, {listed(letters)} could be taken for rotations; list the restrained directions under fix, "
            "as in 'ux uy rz', or use flags named fix_ux, fix_uy and fix_rz",
        )
        flags = {}
    held = np.zeros(len(table.lines), int)  # a bit for each of `DOFS`
    for name, field in flags.items():
        held[_is_held(name, field, report)] |= 1 << _dof_of(name)

    nothing = "free" if table.kind == "supports" else ""
    cells = from_texts([_directions(bits) or nothing for bits in range(held.max() + 1)])[held]
    if "fix" in fields:
        typed = as_text(fields["fix"].cells)
        has_both = filled(typed) & (held > 0)
        report.error_rows(has_both, lambda row: table.lines[row], "this row has fix and flags; keep one")
        cells = np.where(filled(typed), typed, cells)
    fields["fix"] = RawColumn(cells, table.lines)
    return table._replace(fields=fields)


def _dof_of(name: str) -> int:
    """The index in `DOFS` for a column such as `Rx`, `free_x` or `fix_rx`."""
    if name.endswith(("rx", "ry", "rz")):
        return DOFS.index(name[-2:])
    return DOFS.index(f"u{name[-1]}")


def _directions(bits: int) -> str:
    return " ".join(name for dof, name in enumerate(DOFS) if bits & (1 << dof))


def _is_held(name: str, field: RawColumn, report: Report) -> Bools:
    """For each row."""
    texts, of_row = distinct(as_text(field.cells))
    words = [word.lower().replace("−", "-") for word in decoded(texts)]
    if "t" in words:  # without a T beside it, F could be fixed or free
        words = [{"t": "true", "f": "false"}.get(word, word) for word in words]
    cells = _FlagCells(words, plain_numbers(texts, filled(texts)), of_row)
    if name.startswith("free"):
        return _is_not_free(name, field, cells, report)
    return _is_fixed(name, field, cells, report)


def _is_fixed(name: str, field: RawColumn, cells: _FlagCells, report: Report) -> Bools:
    words, numbers, of_row = cells
    says_held = np.array([word in (*_TRUE, *_HELD, "x", "-1") for word in words])
    held = (np.isfinite(numbers) & (numbers != 0)) | says_held
    unclear = [code for code in np.flatnonzero(~held & (numbers != 0)) if words[code] not in _FALSE + _FREE]
    for code in unclear[:SCREENFUL]:
        problem = f"{name}: {quoted(words[code])} is not a flag; write 1 or TRUE to restrain it, and 0 or FALSE if free"
        report.error_rows(of_row == code, lambda row: field.lines[row], problem)
    is_odd = held & ((np.abs(numbers) >= 10) | (numbers % 1 > 0))
    if is_odd.any():
        first = int(is_odd.argmax())
        text = f"{name} is {words[first]}, which only restrains it; if it is a force, check the columns' order"
        report.add(ODD_FLAG, field.lines[int((of_row == first).argmax())], text)
    return held[of_row]


def _is_not_free(name: str, field: RawColumn, cells: _FlagCells, report: Report) -> Bools:
    words, numbers, of_row = cells
    held = (numbers == 0) | np.isin(words, _FALSE + _HELD)
    free = (numbers == 1) | np.isin(words, _TRUE + _FREE)
    report.error_rows(
        (~held & ~free)[of_row],
        lambda row: field.lines[row],
        lambda row: f"{name}: {quoted(words[of_row[row]])} is not a flag; write 0 to restrain it, and 1 if it is free",
    )
    return held[of_row]
