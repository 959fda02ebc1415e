"""Collects what is wrong with a model, and what was inferred, so that one run tells it all."""

from collections.abc import Callable, Collection
from typing import NamedTuple

import numpy as np

from trussfe.errors import ModelError, counted, listed, printable
from trussfe.messages import Message, MessageKind, Messages, Place
from trussfe.model import Bools

SCREENFUL = 20

_UNCODED_NOTE = MessageKind("uncoded-note", "note", "A note.")  # INTERIM: use a kind of your own
_UNCODED_WARNING = MessageKind("uncoded-warning", "warning", "A warning.")  # INTERIM: use a kind of your own


class Unreadable(Exception):
    """What is wrong with one value or header. Whoever catches it knows the place."""


class InputProblem(NamedTuple):
    place: str  # a `Place` where it is on one line; else a file's name, or an option such as `--set`
    text: str

    def __str__(self) -> str:
        return printable(f"{self.place}: {self.text}")


class FileError(ModelError):
    """The problems that stop the reading of one file. The model's other files are still read."""

    def __init__(self, *causes: InputProblem) -> None:
        super().__init__(*map(str, causes))
        self.causes = causes


def refusal(place: str, text: str) -> FileError:
    """The error to raise for one problem that stops the reading of a file."""
    return FileError(InputProblem(place, text))


class Report:
    def __init__(self) -> None:
        self.problems: dict[tuple[str, str], None] = {}  # (place, message), in order and without repeats
        self.unlisted = 0
        self.incomplete = False  # a whole table could not be read, so checking the others would mislead
        self.messages = Messages()

    def copy(self) -> "Report":
        other = Report()
        other.problems, other.unlisted, other.incomplete = dict(self.problems), self.unlisted, self.incomplete
        other.messages = Messages(self.messages)
        return other

    def error(self, place: Place | str, message: str) -> None:
        if len(self.problems) < 5 * SCREENFUL:
            self.problems[str(place), message] = None
        else:
            self.unlisted += 1

    def is_full(self) -> bool:
        """Whether another problem would go unshown, and so is not worth wording. If so, it is counted."""
        full = len(self.problems) >= SCREENFUL
        self.unlisted += full
        return full

    def fatal(self, place: Place | str, message: str) -> None:
        self.error(place, message)
        self.incomplete = True

    def error_rows(self, wrong: Bools, place: Callable[[int], str], message: str | Callable[[int], str]) -> None:
        """One problem for each row where `wrong` is true."""
        if not np.count_nonzero(wrong):
            return
        rows = np.flatnonzero(wrong)
        found = [
            (place(row), message if isinstance(message, str) else message(row)) for row in rows[:SCREENFUL].tolist()
        ]
        for problem in found:
            self.error(*problem)
        if len(set(found)) > 1:  # else the rows came from one line, such as a default or a load on a group
            self.unlisted += max(len(rows) - SCREENFUL, 0)

    def add(self, kind: MessageKind, place: Place | str, text: str) -> None:
        """Keep a note or a warning, with any control characters of the file made visible."""
        self.messages.add(kind, printable(text), printable(str(place)))

    def note(self, place: str, message: str) -> None:  # INTERIM: use add
        self.add(_UNCODED_NOTE, place, message)

    def warn(self, place: str, message: str) -> None:  # INTERIM: use add
        self.add(_UNCODED_WARNING, place, message)

    @property
    def notes(self) -> list[Message]:  # INTERIM: use messages.notes
        return self.messages.notes

    @property
    def warnings(self) -> list[Message]:  # INTERIM: use messages.warnings
        return self.messages.warnings

    def raise_problems(self) -> None:
        """Raise a `ModelError` if there is any problem; they are listed by file and line."""
        if not self.problems:
            return
        files: dict[str, int] = {}

        def position(problem: tuple[str, str]) -> tuple[int, int]:
            file, _, line = problem[0].rpartition(":")
            return files.setdefault(file, len(files)), int(line) if line.isdecimal() else 0

        # Causes are found before their consequences, so the first ones found are the ones to show.
        shown = sorted(list(self.problems)[:SCREENFUL], key=position)
        lines = [printable(f"{place}: {message}") for place, message in shown]
        if more := len(self.problems) - len(shown) + self.unlisted:
            lines.append(f"and {counted(more, 'more problem')}")
        raise ModelError(*lines)


def quoted(text: str) -> str:
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}...'"


def closest(word: str, known: Collection[str], cutoff: float = 0.6) -> str | None:
    from difflib import get_close_matches

    if len(known) > 2000 or len(word) > 100:  # too slow to compare, and among so many something is always close
        return None
    lowered = {name.lower(): name for name in reversed(list(known))}
    return next((lowered[match] for match in get_close_matches(word.lower(), lowered, 1, cutoff)), None)


def advice(word: str, known: Collection[str], otherwise: str = "") -> str:
    """`did you mean 'fy'?`, or else what to do, which by default is to choose one of `known`."""
    if match := closest(word, known):
        return f"did you mean '{match}'?"
    return otherwise or f"use one of {listed(list(known), 40).replace(' and ', ' or ')}"
