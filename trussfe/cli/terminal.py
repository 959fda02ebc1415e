"""What goes to standard error, and the codes with which the command ends."""

import os
import sys
from collections.abc import Iterable
from typing import NoReturn

import click

from trussfe.errors import printable
from trussfe.messages import Message, MessageKind, Messages, Place
from trussfe.progress import stage

NOT_MET = 1
BAD_INPUT = 2
MECHANISM = 3
UNTRUSTWORTHY = 4
INTERRUPTED = 130  # as a shell reports SIGINT
PIPE_CLOSED = 141  # and SIGPIPE

COLOURS = {"note": "cyan", "warning": "yellow"}


class ToldMessages(Messages):
    """The one collector of a command's messages. It prints each as it comes, so that an error cannot lose it."""

    def add(self, kind: MessageKind, text: str, place: Place | str = "") -> None:
        self.extend([Message(kind, text, place)])

    def extend(self, messages: Iterable[Message]) -> None:
        known = set(self)
        new = Messages(message for message in messages if message not in known)
        super().extend(new)
        for message in new.notes + new.warnings:
            label = f"{message.severity}: "
            if allows_colour(sys.stderr.isatty()):
                label = click.style(label, fg=COLOURS[message.severity])
            tell(message, label)


def allows_colour(is_terminal: bool) -> bool:
    return is_terminal and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"


def tell(text: str, label: str = "") -> None:
    stage("")  # it wipes the line of progress
    click.echo(label + "\n".join(map(printable, text.split("\n"))), err=True)


def fail(text: str, code: int) -> NoReturn:
    tell(text)
    sys.exit(code)


def fail_if_unmet(reasons: list[str]) -> None:
    """End with exit code 1, if there is any reason to."""
    if reasons:
        fail("\n".join(reasons), NOT_MET)
