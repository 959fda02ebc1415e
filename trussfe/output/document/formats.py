"""The formats that a document can be written in. A new one is a module in `writers`, and a line here."""

import os
from collections.abc import Iterator
from importlib import import_module
from typing import NamedTuple

from trussfe.output.document.blocks import Document


class DocumentFormat(NamedTuple):
    name: str  # as --format calls it
    suffixes: tuple[str, ...]
    writer: str  # its module in `writers`, which is imported only when it is used
    aliases: tuple[str, ...] = ()

    def write(self, document: Document) -> Iterator[str]:
        """The document, in chunks of text."""
        return import_module(f"trussfe.output.document.writers.{self.writer}").write(document)


FORMATS = (
    DocumentFormat("text", (".txt",), "as_text", aliases=("table",)),
    DocumentFormat("markdown", (".md",), "as_markdown"),
    DocumentFormat("html", (".html", ".htm"), "as_html"),
    DocumentFormat("latex", (".tex",), "as_latex"),
)


def format_named(name: str) -> DocumentFormat:
    for document_format in FORMATS:
        if name == document_format.name or name in document_format.aliases:
            return document_format
    known = ", ".join(document_format.name for document_format in FORMATS)
    raise ValueError(f"there is no format '{name}'; there are {known}")


def format_of_file(path: str | os.PathLike[str]) -> DocumentFormat | None:
    """The format that the file's suffix stands for, if any does."""
    suffix = os.path.splitext(path)[1].lower()
    for document_format in FORMATS:
        if suffix in document_format.suffixes:
            return document_format
    return None
