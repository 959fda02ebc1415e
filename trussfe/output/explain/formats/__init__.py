"""Writing a worked solution: as a document for people, as JSON or CSV for programs, or as Matrix Market files."""

from collections.abc import Iterator, Sequence

from trussfe.messages import Messages
from trussfe.output.document.blocks import Block, Document
from trussfe.output.document.common_factor import with_common_factor
from trussfe.output.document.formats import format_named
from trussfe.output.explain.formats.as_data import as_csv, working_data
from trussfe.output.export.json_text import json_text


def write_working(blocks: Sequence[Block], style: str, messages: Messages, bold: bool = False) -> Iterator[str]:
    """`style` is json, csv or the name of a document format. Only JSON holds the messages."""
    if style == "json":
        return json_text(working_data(blocks, messages))
    if style == "csv":
        return as_csv(blocks)
    return format_named(style).write(Document(with_common_factor(blocks), bold_headings=bold))
