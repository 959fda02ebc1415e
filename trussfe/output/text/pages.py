# INTERIM: use trussfe.output.document
from collections.abc import Iterable, Iterator

from trussfe.output.document.blocks import Block, Document, Sheet, names
from trussfe.output.document.blocks import Heading as Title
from trussfe.output.document.blocks import Paragraph as Lines
from trussfe.output.document.csv_table import csv_table
from trussfe.output.document.formats import format_named
from trussfe.output.document.numerals import DIGITS, UNKNOWN
from trussfe.output.document.numerals import quantity as figure

__all__ = ["DIGITS", "UNKNOWN", "Block", "Lines", "Sheet", "Title", "figure", "names"]


def as_text(page: Iterable[Block], bold: bool = False) -> Iterator[str]:
    return format_named("text").write(Document(page, bold))


def as_markdown(page: Iterable[Block]) -> Iterator[str]:
    return format_named("markdown").write(Document(page))


def as_csv(sheet: Sheet, header: bool = True) -> Iterator[str]:
    return csv_table(sheet.columns, header)
