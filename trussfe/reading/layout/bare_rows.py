"""The columns of rows that have no header: nData, eData, or two columns of a table that is named."""

from typing import NamedTuple

import numpy as np

from trussfe.errors import counted
from trussfe.messages import MessageKind
from trussfe.model import Bools, Floats
from trussfe.reading.layout.area import TableArea
from trussfe.reading.layout.grid import CellGrid
from trussfe.reading.layout.kinds import MAX_COLUMNS, Hint
from trussfe.reading.layout.unknown_columns import numbers_in
from trussfe.reading.tables.cells import filled
from trussfe.reading.tables.columns import MATRICES, SHORT_ROWS, TABLES
from trussfe.reading.tables.report import Report, Unreadable

NO_HEADER = MessageKind("no-header", "note", "A table has no header, so its columns are told by how many they are.")
DOUBTFUL_EDATA = MessageKind("doubtful-edata", "warning", "The values of eData do not look like i, j, E and A.")

# Young's moduli of aluminium and steel, each from its least to its greatest, in the usual units.
_IN_GPA: list[tuple[float, float]] = [(68, 73), (190, 215)]
_IN_MSI = [(10, 10.6), (28, 30)]
_MODULI = [(low * 10**power, high * 10**power) for low, high in _IN_GPA for power in (0, 2, 3, 4, 5, 6, 9)]  # to Pa
_MODULI += [(low * 10**power, high * 10**power) for low, high in _IN_MSI for power in (3, 6)]  # ksi and psi


class _Form(NamedTuple):
    name: str  # nData, eData, nodes or members
    headers: list[str]


def with_implied_headers(grid: CellGrid, area: TableArea, report: Report) -> TableArea:
    """The area with the headers and the kind of table that its width implies. Raises Unreadable if it implies none."""
    used = _used_columns(grid, area)
    form = _form_of(grid, area, used)
    if form is None:
        raise Unreadable(_no_header(area.hint, len(used)))
    if area.hint.name != form.name or form.name not in MATRICES:
        message = f"there is no header, so the columns are read as {' '.join(form.headers)}"
        report.add(NO_HEADER, grid.place(area.top), message)
    area = area._replace(start=used.start)
    if form.name == "eData":
        _check_members(grid, area, report)
    return area._replace(headers=form.headers, hint=Hint(MATRICES.get(form.name, form.name)))


def _used_columns(grid: CellGrid, area: TableArea) -> range:
    """From the first column that is not empty to the last."""
    stop = min(area.stop or MAX_COLUMNS, int(grid.counts[area.rows].max()))
    used = [index for index in range(area.start, stop) if filled(grid.column(index, area.rows)).any()]
    return range(used[0], used[-1] + 1) if used else range(area.start, area.start + 1)


def _form_of(grid: CellGrid, area: TableArea, used: range) -> _Form | None:
    widths = [len(used)]
    if not area.stop:  # empty cells may pad every row, and a row that is longer than most is at fault
        widths.append(int(np.bincount(grid.counts[area.rows]).argmax()) - used.start)
    for width in sorted(widths):
        for form in _forms(area.hint):
            if len(form.headers) == width:
                return form
    return None


def _forms(hint: Hint) -> list[_Form]:
    """Those that rows under this name may have."""
    forms = []
    for matrix, kind in MATRICES.items():
        if not hint.exact or hint.name in (matrix, kind):
            forms += [_Form(matrix, headers) for headers in SHORT_ROWS[matrix].values()]
        if hint.exact and hint.name == kind:
            forms.append(_Form(kind, SHORT_ROWS[kind][2]))
    return forms


def _no_header(hint: Hint, width: int) -> str:
    if hint.exact and hint.kind not in MATRICES.values():
        columns = " ".join(list(TABLES[hint.kind])[:6])
        return f"these rows of {hint.kind} have no header; add one, with columns such as {columns}"
    return (
        f"these rows have {counted(width, 'column')} and no header; add one, such as id,x,y or id,start,end,E,A"
        " (without one, nData is x y Fx Fy Rx Ry or x y z Fx Fy Fz Rx Ry Rz, and eData is i j E A)"
    )


def _check_members(grid: CellGrid, area: TableArea, report: Report) -> None:
    """The name eData says what the columns are, so there a doubt is only a warning."""
    rows = area.rows[filled(grid.column(area.start, area.rows))][:10_000]
    if not len(rows):
        return
    columns = [np.strings.replace(grid.column(area.start + index, rows), b",", b".") for index in range(4)]
    doubt = _doubt_of_members(*map(numbers_in, columns))
    if not doubt:
        return
    if area.hint.name != "eData":
        raise Unreadable(doubt)
    report.add(DOUBTFUL_EDATA, grid.place(area.top, area.start), doubt)


def _doubt_of_members(first: Floats, second: Floats, third: Floats, fourth: Floats) -> str:
    """Why four columns may not be `i j E A`; empty if nothing says so."""
    may_be_ids = (np.diff(first) > 0).all()
    highest_node = max(2 * len(first), second.max() + 1)
    may_be_nodes = ((third == np.floor(third)) & (third != second) & (third <= highest_node)).all()
    if may_be_ids and may_be_nodes and np.ptp(third) > 0:
        remedy = "add a header, such as start,end,E,A or id,start,end,material"
        return f"these four columns may be 'i j E A' or 'id i j material'; {remedy}"
    may_be_areas = not _is_modulus(third).all() or (fourth > np.maximum(third, 5e4)).all()
    if (may_be_areas and _is_modulus(fourth).all()) or (fourth > 1e5 * third).all():
        return "the last column looks like E, not A; add a header, such as start,end,A,E or start,end,E,A"
    return ""


def _is_modulus(values: Floats) -> Bools:
    return np.logical_or.reduce([(values >= low) & (values <= high) for low, high in _MODULI])
