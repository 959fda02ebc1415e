"""Ctrl-C and termination, which must always stop the command, and leave no draft of an output file behind."""

import _thread
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

AGAIN_AFTER = 0.005  # seconds


class Interrupted(KeyboardInterrupt):
    """Raised again if it is lost. Python drops an interrupt that comes while `float` is wording its own error."""

    pending: "signal.Signals | None" = None  # the signal that has come, until the command stops for it

    def __del__(self) -> None:
        if Interrupted.pending:
            timer = threading.Timer(AGAIN_AFTER, _thread.interrupt_main, [Interrupted.pending])
            timer.daemon = True
            timer.start()


def is_terminating() -> bool:
    """Whether the signal that has come asks to stop at once, as Ctrl-C does not."""
    return Interrupted.pending == signal.SIGTERM


def _interrupt(number: int, _: object) -> None:
    Interrupted.pending = signal.Signals(number)
    raise Interrupted


@contextmanager
def stopping_at_signals() -> Iterator[None]:
    """Exits as a shell reports the signal, with 128 and its number, however the block ends after one."""
    caught = [number for number in (signal.SIGINT, signal.SIGTERM) if signal.getsignal(number) != signal.SIG_IGN]
    for number in caught:
        signal.signal(number, _interrupt)
    try:
        yield
    finally:
        for number in caught:
            signal.signal(number, signal.SIG_DFL)
        pending = Interrupted.pending
        Interrupted.pending = None
        if pending:
            raise SystemExit(128 + pending)
