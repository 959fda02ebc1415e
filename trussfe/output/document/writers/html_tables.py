"""A sheet as an HTML table, which the page's script can sort and search."""

from trussfe.output.document.blocks import Sheet
from trussfe.output.document.layout import SpeltColumn, SpeltSheet, spelt_sheet
from trussfe.output.document.writers.html_text import escaped, running_text, script_data
from trussfe.output.escaping import all_printable

MOST_ROWS = 500  # a longer table shows its first rows; the script sorts and searches all of it
FIRST_ROWS = 100
MOST_UNBROKEN_ROWS = 30  # a longer table may break across printed pages
_ROW_CLASSES = {"wary": "wary", "bad": "broken"}


def table(sheet: Sheet) -> str:
    spelt = spelt_sheet(sheet)
    shown = sheet.rows if sheet.rows <= MOST_ROWS else FIRST_ROWS
    is_sortable = sheet.role != "working" and not sheet.grouped  # a working's rows are read in their order
    classes = "sheet"
    if shown > MOST_UNBROKEN_ROWS:
        classes += " long"
    if not is_sortable:
        classes += " fixed"
        shown = sheet.rows
    head = "".join(_header(column, is_sortable) for column in spelt.columns)
    body = "\n".join(_row(sheet, spelt, row) for row in range(shown))
    rest = _rest(sheet, spelt, shown) if shown < sheet.rows else ""
    return (
        f'<div class="{classes}" data-subject="{escaped(spelt.columns[0].header)}">'
        f'<h3>{running_text(sheet.title)}</h3><div class="scroll"><table>\n<thead><tr>{head}</tr></thead>\n'
        f"<tbody>\n{body}\n</tbody></table></div>{rest}</div>\n"
    )


def _alignment(column: SpeltColumn) -> str:
    return "" if column.is_text else ' class="number"'


def _header(column: SpeltColumn, is_sortable: bool) -> str:
    content = running_text(column.header)
    if is_sortable:
        purpose = f"Sort by {escaped(column.header or 'this column')}"
        content = f'<button type="button" aria-label="{purpose}">{content}</button>'
    return f'<th scope="col"{_alignment(column)}>{content}</th>'


def _row(sheet: Sheet, spelt: SpeltSheet, row: int) -> str:
    classes = []
    if sheet.statuses is not None:
        status = sheet.statuses.choices[sheet.statuses.picks[row]]
        if status in _ROW_CLASSES:
            classes.append(_ROW_CLASSES[status])
    if row in spelt.group_starts:
        classes.append("group")
    opening = f'<tr class="{" ".join(classes)}">' if classes else "<tr>"
    cells = "".join(f"<td{_alignment(column)}>{running_text(column.cells[row])}</td>" for column in spelt.columns)
    return f"{opening}{cells}</tr>"


def _rest(sheet: Sheet, spelt: SpeltSheet, shown: int) -> str:
    """All the cells, for the script. One string a column loads many times as fast as an array of them."""
    columns = ["\t".join(all_printable(column.cells)) for column in spelt.columns]  # printable text holds no tab
    return script_data("cells", columns) + f'<p class="extent">The first {shown} of {sheet.rows:,} rows.</p>'
