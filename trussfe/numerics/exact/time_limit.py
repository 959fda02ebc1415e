"""Stops exact work that takes too long, wherever it is: SymPy has no way to be told."""

import ctypes
import math
import os
import threading
from collections.abc import Collection, Iterator
from contextlib import contextmanager

import numpy as np

from trussfe.errors import AccuracyError, ModelError
from trussfe.numerics.exact.polynomials import TooHard

SECONDS = 30.0


class _OutOfTime(BaseException):
    """Not an `Exception`, so that no library catches it on the way."""


def way_to_numbers(symbols: Collection[str]) -> str:
    return "give every symbol a value and leave out --exact" if symbols else "leave out --exact"


@contextmanager
def time_limit(symbols: Collection[str] = ()) -> Iterator[None]:
    """Raises `AccuracyError` if the work inside is too long, or too large. Unlike a signal, it works in any thread."""
    seconds = _seconds()
    worker = ctypes.c_ulong(threading.get_ident())
    timer = threading.Timer(seconds, ctypes.pythonapi.PyThreadState_SetAsyncExc, (worker, ctypes.py_object(_OutOfTime)))
    timer.daemon = True
    way_out = way_to_numbers(symbols)
    if symbols:
        way_out = f"use fewer symbols or rounder coordinates, or {way_out}"
    try:
        try:
            timer.start()
            with np.errstate(all="ignore"):  # NaN stands for what is unknown
                yield
        finally:
            timer.cancel()
            timer.join()
    except _OutOfTime:
        raise AccuracyError(
            f"no exact answer was found in {seconds:g} seconds; {way_out}, or allow more with TRUSSFE_EXACT_SECONDS"
        ) from None
    except (TooHard, OverflowError) as reason:
        why = reason if isinstance(reason, TooHard) else "its numbers grow to hundreds of digits"
        raise AccuracyError(f"this model cannot be solved exactly, because {why}; {way_out}") from None


def _seconds() -> float:
    text = os.environ.get("TRUSSFE_EXACT_SECONDS", "")
    try:
        seconds = float(text or SECONDS)
    except ValueError:
        seconds = math.nan
    if not 0 < seconds <= 1e6:
        raise ModelError(f"TRUSSFE_EXACT_SECONDS: '{text}' is not a time; give a number of seconds, such as 120")
    return seconds
