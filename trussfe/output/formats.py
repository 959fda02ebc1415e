"""The one registry of what `--format` can name, for the commands that print a page."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, NamedTuple

from trussfe.messages import Messages
from trussfe.output.document import formats as document_formats
from trussfe.output.document.blocks import Block, Document


class Printout(NamedTuple):
    """An answer in each of its forms. They are functions, so that only the form that is wanted is made."""

    page: Callable[[], Iterable[Block]]
    json: Callable[[], dict[str, Any]]
    csv: Callable[[], Iterable[str]]
    has_own_warnings: bool = False  # its JSON's key `warnings` is released with another content


# Takes an answer, the messages of its run, and whether headings may be bold. Gives the text, piece by piece.
Writer = Callable[[Printout, Messages, bool], Iterable[str]]


def _write_json(printout: Printout, messages: Messages, bold: bool) -> Iterable[str]:
    from trussfe.output.export.json_text import json_text

    tree = printout.json()
    ending = messages.to_dict()
    if printout.has_own_warnings:
        del ending["warnings"]
    return json_text(tree | ending)


def _write_csv(printout: Printout, messages: Messages, bold: bool) -> Iterable[str]:
    return printout.csv()


def _write_page(name: str, printout: Printout, messages: Messages, bold: bool) -> Iterable[str]:
    return document_formats.format_named(name).write(Document(printout.page(), bold_headings=bold))


WRITERS: dict[str, Writer] = {
    "table": partial(_write_page, "text"),
    **{page.name: partial(_write_page, page.name) for page in document_formats.FORMATS},
    "json": _write_json,
    "csv": _write_csv,
}
