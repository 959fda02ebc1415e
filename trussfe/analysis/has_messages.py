"""The `notes` and `warnings` of whatever holds messages."""

from collections.abc import Iterable
from typing import Any

from trussfe.messages import Messages


class HasMessages:
    messages: Messages

    @property
    def notes(self) -> list[str]:
        return WritesThrough(self.messages, self.messages.notes)

    @property
    def warnings(self) -> list[str]:
        return WritesThrough(self.messages, self.messages.warnings)


class WritesThrough(list[str]):  # INTERIM: use `.messages`
    def __init__(self, messages: Messages, texts: Iterable[str]) -> None:
        super().__init__(texts)
        self._messages = messages

    def __reduce__(self) -> Any:
        return list, (list(self),)

    def __setitem__(self, at: Any, texts: Any) -> None:
        super().__setitem__(at, texts)
        self._messages._messages = dict.fromkeys([*texts, *self._messages])

    def extend(self, texts: Any) -> None:
        texts = list(texts)
        super().extend(texts)
        self._messages.extend(texts)

    def __iadd__(self, texts: Any) -> Any:  # type: ignore[misc]
        self.extend(texts)
        return self
