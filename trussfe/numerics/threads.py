"""Giving a second core something to do. It pays only for long calls that NumPy, rslab or the system runs."""

import math
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import copy_context
from typing import TypeVar

from trussfe.numerics.memory import address_space_left

T = TypeVar("T")

LEAST_SIZE = 2_000_000  # entries in the arrays of the work; a shorter task is over before it gets a core of its own


def deserves_a_thread(size: int) -> bool:
    """Never under `ulimit -v`, where the addresses that a thread reserves may be missed."""
    return size >= LEAST_SIZE and (os.cpu_count() or 1) > 1 and address_space_left() == math.inf


@contextmanager
def meanwhile(
    work: Callable[[], T], in_thread: bool = True, cancel: Callable[[], None] = lambda: None
) -> Iterator[Callable[[], T]]:
    """Do `work` during the block. Gives a function, to be called once, that waits for its value or raises its error.

    With no thread, that function does the work itself. No thread outlives the block, so a later fork is safe: `cancel`
    tells the work to stop early, if it can.
    """
    if not in_thread:
        yield work
        return
    values: list[T] = []
    errors: list[BaseException] = []
    finished = threading.Event()

    def run() -> None:
        try:
            values.append(work())
        except BaseException as error:
            errors.append(error)
        finished.set()

    def result() -> T:
        while not finished.wait(0.1):  # on Windows a wait without a limit is deaf to Ctrl-C
            pass
        if errors:
            raise errors.pop()
        return values.pop()

    worker = threading.Thread(target=copy_context().run, args=[run])  # the context holds NumPy's error state
    try:
        with suppress(RuntimeError):  # the system allows no more threads
            worker.start()
        yield result if worker.ident else work
    finally:
        cancel()
        if worker.ident:
            worker.join()
