# INTERIM: use write_working
from collections.abc import Iterator, Sequence

from trussfe.messages import Messages
from trussfe.output.document.blocks import Block
from trussfe.output.explain.formats import write_working


def as_markdown(document: Sequence[Block], bold: bool = False) -> Iterator[str]:
    return write_working(document, "markdown", Messages(), bold)
