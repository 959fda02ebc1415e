"""Where a command's answer goes, and in what format. Every answer is written through here."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from trussfe.cli.terminal import allows_colour
from trussfe.messages import MessageKind, Messages
from trussfe.output import files
from trussfe.progress import stage

if TYPE_CHECKING:
    from trussfe.output.formats import Printout

PLAIN_TEXT = ("table", "text")
STANDARD_OUTPUT = "-"

# A name that ends in one of these promises more than plain text. Each has the format that it stands for, if any.
PROMISES = {
    ".json": "json",
    ".csv": "csv",
    ".md": "markdown",
    ".xlsx": "xlsx",
    ".vtu": "vtu",
    **dict.fromkeys([".pdf", ".xml", ".yaml", ".svg", ".png"]),
}
PLAIN_TEXT_FILE = MessageKind(
    "plain-text-file", "warning", "The file of `-o` gets plain text, although its name promises another format."
)


class Destination(NamedTuple):
    """-o and --format."""

    path: str | None
    format: str
    is_default_format: bool  # neither --format nor the name of the file chose it
    offered: Sequence[str]  # the formats of the command

    @property
    def is_terminal(self) -> bool:
        return not is_file(self.path) and sys.stdout.isatty()

    @property
    def is_plain_text(self) -> bool:
        return self.format in PLAIN_TEXT

    @property
    def allows_bold(self) -> bool:
        return allows_colour(self.is_terminal)

    def refuse_inputs(self, inputs: Iterable[str]) -> None:
        """`write` does this too. Call it sooner to spare the user a long wait."""
        if self.path:
            files.refuse_inputs(self.path, inputs)

    def print(self, printout: Printout, messages: Messages, inputs: Iterable[str] = ()) -> None:
        """Write an answer. `inputs` are the files that it must not replace."""
        self.warn_of_suffix(messages)
        write(self.rendered(printout, messages), self.path, inputs)

    def rendered(self, printout: Printout, messages: Messages) -> Iterator[str]:
        """The text of an answer, which is made only as it is read."""
        from trussfe.output.formats import WRITERS

        yield from WRITERS[self.format](printout, messages, self.allows_bold)

    def warn_of_suffix(self, messages: Messages) -> None:
        suffix = suffix_of(self.path)
        if not self.is_default_format or suffix not in PROMISES:
            return
        promised = PROMISES[suffix]
        remedy = f"add --format {promised}" if promised in self.offered else "--help lists the formats"
        messages.add(PLAIN_TEXT_FILE, f"{self.path} gets plain text, in spite of its name; {remedy}")


def is_file(path: str | None) -> bool:
    return path not in (None, STANDARD_OUTPUT)


def suffix_of(path: str | None) -> str:
    return os.path.splitext(path or "")[1].lower()


def are_one_file(first: str | None, second: str | None) -> bool:
    if not first or not second:
        return False
    return os.path.realpath(first) == os.path.realpath(second)


def write(chunks: Iterable[str | bytes], path: str | None, inputs: Iterable[str] = ()) -> None:
    """To a file, whole or not at all, or to standard output."""
    if path is not None and is_file(path):
        stage("writing")
        with files.atomic_write(path, inputs) as stream:
            stream.writelines(files.encoded(chunks))
    else:
        stage("")  # whatever reads standard output may share the terminal
        sys.stdout.buffer.writelines(files.encoded(chunks))
        sys.stdout.buffer.flush()
