"""What the library raises, and how its messages put things."""

from collections.abc import Sequence
from typing import Any


class ModelError(ValueError):
    """Bad input. Each of `problems` reads `FILE:LINE: what is wrong; what to do`."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return "\n".join(self.problems)


class MechanismError(Exception):
    """The structure can move without straining. `diagnosis` is what `trussfe.check` returns for it."""

    def __init__(self, message: str, diagnosis: Any) -> None:
        super().__init__(message, diagnosis)
        self.diagnosis = diagnosis  # a `Stability`, which is declared far above this layer

    def __str__(self) -> str:
        return str(self.args[0])


class CollapseError(MechanismError):
    """The structure stands, but cannot carry a case: it buckles, or moves once a bar is slack or a support lifts."""

    def __init__(self, message: str, diagnosis: Any, cases: Sequence[str] = ()) -> None:
        super().__init__(message, diagnosis)
        self.cases = cases  # the names of those that it cannot carry


class AccuracyError(Exception):
    """The structure is stable, but no trustworthy digits can be had, or it does not fit in memory."""


class UncheckedMemberError(AccuracyError):
    """In a trial of a search, a limit on utilisation has a member that could not be checked."""


def printable(text: str) -> str:
    """With control characters spelt out, so that they cannot steer a terminal or break a line."""
    if text.isprintable():
        return text
    return "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in text)


def listed(names: Sequence[str], most: int = 8) -> str:
    """`A, B and C`, or the first few and how many more."""
    if len(names) > most:
        return f"{', '.join(names[:most])} and {len(names) - most:,} more"
    if len(names) < 2:
        return "".join(names)
    return f"{', '.join(names[:-1])} and {names[-1]}"


def counted(number: int, noun: str) -> str:
    """`1 node`, `2 nodes`."""
    return f"{number:,} {_plural(noun, number)}"


def named(noun: str, names: Sequence[str], most: int = 8) -> str:
    """`node A`, `nodes A and B`."""
    return f"{_plural(noun, len(names))} {listed(names, most)}"


def _plural(noun: str, number: int) -> str:
    return noun if number == 1 else f"{noun}s"
