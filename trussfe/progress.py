"""Long work names its stages here; whoever wants to show or time them listens."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

Listener = Callable[[str, float | None], None]  # of a stage's name, and the share of it that is done, if known

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


def stage(name: str, done: int = 0, total: int = 0) -> None:
    """Call it again with the same name as `done` grows towards `total`."""
    if listener := _listener.get():
        listener(name, done / total if total > 1 else None)


@contextmanager
def listening(listener: Listener | None) -> Iterator[None]:
    """With None, nobody hears the stages of the block."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)
