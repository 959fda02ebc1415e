"""Collects what is wrong with a model, and what was inferred, so that one run tells it all."""

import re
from collections.abc import Callable, Collection
from typing import NamedTuple

import numpy as np

from trussfe.errors import ModelError, counted, listed, printable
from trussfe.messages import MessageKind, Messages, Place
from trussfe.model import Bools

SCREENFUL = 20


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
    """The problems, notes and warnings of one reading of a model."""

    def __init__(self) -> None:
        self.problems: dict[InputProblem, None] = {}  # in order and without repeats
        self.unlisted = 0  # problems that are only counted
        self.incomplete = False  # a whole table could not be read, so checking the others would mislead
        self.messages = Messages()

    def copy(self) -> "Report":
        other = Report()
        other.problems = dict(self.problems)
        other.unlisted = self.unlisted
        other.incomplete = self.incomplete
        other.messages = Messages(self.messages)
        return other

    def add(self, kind: MessageKind, place: str, text: str) -> None:
        """Keep a note or a warning, with any control characters of the file made visible."""
        self.messages.add(kind, printable(text), printable(place))

    def error(self, place: str, message: str) -> None:
        if len(self.problems) < 5 * SCREENFUL:
            self.problems[InputProblem(place, message)] = None
        else:
            self.unlisted += 1

    def is_full(self) -> bool:
        """Whether another problem would go unshown, and so is not worth wording. If so, it is counted."""
        if len(self.problems) < SCREENFUL:
            return False
        self.unlisted += 1
        return True

    def fatal(self, place: str, message: str) -> None:
        """A problem that leaves a whole table unread."""
        self.error(place, message)
        self.incomplete = True

    def keep(self, error: FileError) -> None:
        """Add the problems that stopped one file to those of the others."""
        for place, text in error.causes:
            self.fatal(place, text)

    def error_rows(self, wrong: Bools, place: Callable[[int], str], message: str | Callable[[int], str]) -> None:
        """One problem for each row where `wrong` is true."""
        if not np.count_nonzero(wrong):
            return
        rows = np.flatnonzero(wrong)
        different = set()
        for row in rows[:SCREENFUL].tolist():
            problem = InputProblem(place(row), message if isinstance(message, str) else message(row))
            self.error(problem.place, problem.text)
            different.add(problem)
        if len(different) > 1:  # else the rows came from one line, such as a default or a load on a group
            self.unlisted += max(len(rows) - SCREENFUL, 0)

    def raise_problems(self) -> None:
        """Raise a `ModelError` if there is any problem; they are listed by file and line."""
        if not self.problems:
            return
        # Causes are found before their consequences, so the first ones found are the ones to show.
        shown = list(self.problems)[:SCREENFUL]
        lines = [str(problem) for problem in _by_file_and_line(shown)]
        more = len(self.problems) - len(shown) + self.unlisted
        if more:
            lines.append(f"and {counted(more, 'more problem')}")
        raise ModelError(*lines)


def _by_file_and_line(problems: list[InputProblem]) -> list[InputProblem]:
    """Files stay in the order in which they came, and so do the cells of a workbook, whose sheets count rows anew."""
    by_file: dict[str, list[InputProblem]] = {}
    for problem in problems:
        file = problem.place.file if isinstance(problem.place, Place) else ""
        by_file.setdefault(file, []).append(problem)
    return [problem for in_file in by_file.values() for problem in sorted(in_file, key=_line_of)]


def _line_of(problem: InputProblem) -> int:
    place = problem.place
    return place.line if isinstance(place, Place) and not place.within else 0


def quoted(text: str) -> str:
    """The text in quotes, cut short if it is long."""
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}...'"


def closest(word: str, known: Collection[str], cutoff: float = 0.6) -> str | None:
    """The known name that is most like the word, in any letter case; None if none is close."""
    from difflib import get_close_matches

    if len(known) > 2000 or len(word) > 100:  # too slow to compare, and among so many something is always close
        return None
    by_lower_case: dict[str, str] = {}
    for name in known:
        by_lower_case.setdefault(name.lower(), name)
    matches = get_close_matches(word.lower(), by_lower_case, 1, cutoff)
    return by_lower_case[matches[0]] if matches else None


def misspelt(word: str, known: Collection[str]) -> str | None:
    """The known name of which the word is a slip of the keys, or the first letters. Likeness alone is not enough."""
    match = closest(word, known)
    return match if match and _is_slip(word.lower(), match.lower()) else None


def _is_slip(word: str, name: str) -> bool:
    """Another number, an added axis or a `non` makes another thing: S275 is not S235, nor rollerx a roller."""
    from difflib import SequenceMatcher

    word, name = (re.sub(r"[\s_-]", "", text) for text in (word, name))
    if word == name or (word.isalpha() and sorted(word) == sorted(name)):
        return True
    numbers = re.findall(r"\d+", name)
    if numbers and numbers != re.findall(r"\d+", word):
        return False
    if len(word) > 2 and name.startswith(word):
        return True
    if re.fullmatch(rf"(un|non|[xyz]){re.escape(name)}|{re.escape(name)}[xyz]", word) and word[-1] != word[-2]:
        return False
    shared = sum(block.size for block in SequenceMatcher(None, word, name).get_matching_blocks())
    longest = max(len(word), len(name))
    return longest - shared <= (2 if longest > 6 else 1)


def advice(word: str, known: Collection[str], otherwise: str = "", by_likeness: bool = False) -> str:
    """`did you mean 'fy'?`, or else what to do, which by default is to choose one of `known`.

    `by_likeness` is for the names of files and sheets, which their user knows when they are shown.
    """
    match = closest(word, known) if by_likeness else misspelt(word, known)
    if match:
        return f"did you mean '{match}'?"
    return otherwise or f"use one of {listed(list(known), 40).replace(' and ', ' or ')}"
