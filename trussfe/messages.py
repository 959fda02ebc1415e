"""Notes and warnings as records, and the one collector that they all go through."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Literal

Severity = Literal["note", "warning"]


class Place(str):
    """A line of a file, or a cell of a sheet. It is also the text that is printed: `truss.xlsx:Nodes!B4`."""

    file: str
    line: int
    within: str  # what stands between the file and the number, such as `Nodes!B` or `nData row `

    def __new__(cls, file: str, line: int, within: str = "") -> Place:
        place = super().__new__(cls, f"{file}:{within}{line}")
        place.file = file
        place.line = line
        place.within = within
        return place

    def __reduce__(self) -> tuple[Any, ...]:
        return Place, (self.file, self.line, self.within)


@dataclass(frozen=True)
class MessageKind:
    """Declare each kind as a constant, in the module that finds its cause. `make manual` lists them all."""

    code: str  # programs select messages by it, so it never changes
    severity: Severity  # a note says what was assumed; a warning says what looks wrong
    meaning: str  # one sentence for the manual


class Message(str):
    """A note or a warning. It is also the line that is printed, because callers get `warnings` as a list of texts."""

    kind: MessageKind
    text: str  # without the place
    place: str  # such as `model.yaml:12`; empty if the cause is not on one line

    def __new__(cls, kind: MessageKind, text: str, place: Place | str = "") -> Message:
        message = super().__new__(cls, f"{place}: {text}" if place else text)
        message.kind = kind
        message.text = text
        message.place = str(place)
        return message

    def __reduce__(self) -> tuple[Any, ...]:
        return Message, (self.kind, self.text, self.place)

    @property
    def code(self) -> str:
        return self.kind.code

    @property
    def severity(self) -> Severity:
        return self.kind.severity

    def to_dict(self) -> dict[str, str | None]:
        return {"code": self.code, "severity": self.severity, "place": self.place or None, "text": self.text}


class Messages:
    """Keeps messages in the order in which they came, and each of them once."""

    def __init__(self, messages: Iterable[Message] = ()) -> None:
        self._messages = dict.fromkeys(messages)

    def __iter__(self) -> Iterator[Message]:
        return iter(self._messages)

    def __len__(self) -> int:
        return len(self._messages)

    def add(self, kind: MessageKind, text: str, place: Place | str = "") -> None:
        self._messages.setdefault(Message(kind, text, place))

    def extend(self, messages: Iterable[Message]) -> None:
        self._messages.update(dict.fromkeys(messages))

    @property
    def notes(self) -> list[Message]:
        return [message for message in self if message.severity == "note"]

    @property
    def warnings(self) -> list[Message]:
        return [message for message in self if message.severity == "warning"]

    def to_dict(self) -> dict[str, Any]:
        """The two keys that end the JSON of every command."""
        return {
            "warnings": [str(warning) for warning in self.warnings],
            "messages": [message.to_dict() for message in self],
        }


class HasMessages:
    """Gives a model or an answer its public `notes` and `warnings`."""

    messages: Messages

    @property
    def notes(self) -> list[Message]:
        return self.messages.notes

    @property
    def warnings(self) -> list[Message]:
        return self.messages.warnings
