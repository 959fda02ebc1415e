"""Writing out the numbers of tables and matrices, and cutting them to fit a page that is measured in characters."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from trussfe.output.document.blocks import Block, Leaf, Matrix, MatrixEquation, Role, Sheet, leaves
from trussfe.output.document.numerals import Numeral, number, result_texts, typed_texts
from trussfe.output.document.prose import continued
from trussfe.results.tables import Column, Names

GAP = 2  # between columns
MOST_ROWS = 48  # of one part of a matrix
MOST_ROWS_WITH_ZEROS = 12  # a larger matrix is mostly zeros, and whole rows of them would only hide the rest
MATRIX_FRAME = 6  # the indent, the brackets and the gap before the labels
EQUATION_FRAME = 22  # the same for an equation, with its signs


class SpeltColumn(NamedTuple):
    header: str
    cells: Sequence[str]
    is_text: bool  # text is set to the left, and numbers to the right


class SpeltSheet(NamedTuple):
    """A sheet, or some of its columns, with its numbers written out."""

    title: str
    columns: list[SpeltColumn]
    group_starts: list[int]  # the rows at which a later group starts


class SpeltMatrix(NamedTuple):
    """A matrix, or a part of one, with its numbers written out."""

    name: str
    factor: Numeral | None
    cells: list[list[Numeral]]
    rows: list[str]
    columns: list[str]
    rule_row: int = 0  # rules go before these, if they are not 0
    rule_column: int = 0
    part: str = ""  # which part of the matrix it is, if not the whole


class SpeltEquation(NamedTuple):
    matrix: SpeltMatrix
    right: SpeltMatrix


Piece = Leaf | SpeltMatrix | SpeltEquation


def laid_out(blocks: Iterable[Block], width: int) -> Iterator[Piece]:
    """The blocks for a page of this width. Each matrix and equation is spelt, and in parts if need be."""
    for block in leaves(blocks):
        if isinstance(block, Matrix):
            yield from _matrix_parts(block, width)
        elif isinstance(block, MatrixEquation):
            yield from _equation_parts(block, width)
        else:
            yield block


def longest(texts: Iterable[str]) -> int:
    return max(map(len, texts), default=0)


def spelt_column(header: str, column: Column, role: Role) -> SpeltColumn:
    if isinstance(column, Names):
        return SpeltColumn(header, [column.choices[pick] for pick in column.picks.tolist()], is_text=True)
    if role == "working":
        return SpeltColumn(header, [number(value) for value in column], is_text=False)
    if column.dtype == object:
        from trussfe.output.document.exact_numerals import with_decimal

        return SpeltColumn(header, [with_decimal(value) for value in column], is_text=True)
    cells = typed_texts(column) if role == "input" else result_texts(column)
    return SpeltColumn(header, cells, is_text=False)


def spelt_sheet(sheet: Sheet) -> SpeltSheet:
    """In a grouped sheet, only the first row of each group shows its name."""
    columns = [spelt_column(header, column, sheet.role) for header, column in sheet.columns]
    if not sheet.grouped:
        return SpeltSheet(sheet.title, columns, [])
    subjects = columns[0].cells
    starts = [row for row in range(1, len(subjects)) if subjects[row] != subjects[row - 1]]
    first_rows = {0, *starts}
    shown = [subject if row in first_rows else "" for row, subject in enumerate(subjects)]
    columns[0] = columns[0]._replace(cells=shown)
    return SpeltSheet(sheet.title, columns, starts)


def sheet_parts(sheet: Sheet, width: int) -> Iterator[SpeltSheet]:
    """A sheet that is too wide goes on below, where its leading names are repeated."""
    whole = spelt_sheet(sheet)
    first_number = next((place for place, column in enumerate(whole.columns) if not column.is_text), 1)
    leading = whole.columns[:first_number]
    others = whole.columns[first_number:]
    room = width - sum(_column_width(column) for column in leading)
    for run in _runs([_column_width(column) for column in others], room):
        title = continued(whole.title) if run.start else whole.title
        yield SpeltSheet(title, leading + others[run], whole.group_starts)


def _spelt_matrix(matrix: Matrix) -> SpeltMatrix:
    values = matrix.values
    factor = None
    if matrix.factor:
        values = values / matrix.factor.value
        factor = matrix.factor.numeral
    cells = [[number(value) for value in row] for row in values.tolist()]
    return SpeltMatrix(matrix.name, factor, cells, matrix.rows, matrix.columns, matrix.partition, matrix.partition)


def _spelt_equation(equation: MatrixEquation) -> SpeltEquation:
    right = Matrix("", equation.right[:, None], [], [])
    return SpeltEquation(_spelt_matrix(equation.matrix), _spelt_matrix(right))


def _column_width(column: SpeltColumn) -> int:
    return max(len(column.header), longest(column.cells)) + GAP


def _equation_parts(equation: MatrixEquation, width: int) -> Iterator[Piece]:
    """One that is too wide becomes its matrix, and then its right-hand side."""
    whole = _spelt_equation(equation)
    matrix = whole.matrix
    needed = EQUATION_FRAME + len(matrix.factor or "")
    needed += sum(longest(column) + GAP for column in zip(*matrix.cells, strict=True))
    needed += longest(matrix.columns) + longest(row[0] for row in whole.right.cells) + longest(matrix.rows)
    if needed <= width:
        yield whole
    else:
        yield from _matrix_parts(equation.matrix, width)
        yield equation.right_sheet


def _matrix_parts(matrix: Matrix, width: int) -> Iterator[SpeltMatrix]:
    whole = _spelt_matrix(matrix)
    room = width - MATRIX_FRAME - longest(whole.rows)
    if whole.factor:
        room -= len(f"{whole.factor} × ")
    widths = [longest(column) + GAP for column in zip(whole.columns, *whole.cells, strict=True)]
    runs = _runs(widths, room)
    if len(runs) == 1 and len(whole.rows) <= MOST_ROWS:
        yield whole
        return
    for run in runs:
        yield from _parts_of_columns(matrix, whole, run)


def _parts_of_columns(matrix: Matrix, whole: SpeltMatrix, run: slice) -> Iterator[SpeltMatrix]:
    rows = list(range(len(whole.rows)))
    if len(rows) > MOST_ROWS_WITH_ZEROS:
        rows = [row for row in rows if (matrix.values[row, run] != 0).any()] or [0]
    part = f"columns {run.start + 1} to {run.stop} of {len(whole.columns)}"
    if len(rows) < len(whole.rows):
        part += "; rows not shown are zero"
    rule_column = matrix.partition - run.start if run.start <= matrix.partition < run.stop else 0
    for page in _runs([1] * len(rows), MOST_ROWS):
        shown = rows[page]
        above_rule = len([row for row in shown if row < matrix.partition])
        yield whole._replace(
            cells=[whole.cells[row][run] for row in shown],
            rows=[whole.rows[row] for row in shown],
            columns=whole.columns[run],
            rule_row=above_rule if above_rule < len(shown) else 0,
            rule_column=rule_column,
            part=f"{part}, continued" if page.start else part,
        )


def _runs(widths: Sequence[int], room: int) -> list[slice]:
    """Consecutive runs that each fit the room, as few and as even as may be."""
    fewest = len(_run_starts(widths, room))
    if fewest == 1:
        return [slice(0, len(widths))]
    least_room = next((limit for limit in range(room) if len(_run_starts(widths, limit)) == fewest), room)
    edges = [*_run_starts(widths, least_room), len(widths)]
    return [slice(start, stop) for start, stop in pairwise(edges)]


def _run_starts(widths: Sequence[int], room: int) -> list[int]:
    starts = [0]
    used = 0
    for place, width in enumerate(widths):
        if used and used + width > room:
            starts.append(place)
            used = 0
        used += width
    return starts
