"""Refusing work that would not fit, before the system kills it."""

import ctypes
import math
import os
from collections.abc import Iterator
from contextlib import suppress

from trussfe.errors import AccuracyError

NEGLIGIBLE = 50e6
PROCESS = "/proc/self"
CGROUPS = "/sys/fs/cgroup"
# By the controllers that /proc/self/cgroup names, in version 2 and 1: the file of the limit, and what counts as used.
_CGROUP_FILES = {"": ("memory.max", "anon"), "memory": ("memory.limit_in_bytes", "total_rss")}


def _number(path: str, label: str = "") -> float:
    """The first number in a file, or the one after `label`."""
    with open(path) as file:
        words = file.read().split()
    place = words.index(label) + 1 if label else 0
    return float(words[place])


def _left_in_cgroups() -> Iterator[float]:
    """A limit may be set on the process's own group or, as Slurm does, on any group above it."""
    from pathlib import Path  # a small model never asks, and starts sooner without it

    groups = dict.fromkeys(_CGROUP_FILES, "/")
    with suppress(OSError, ValueError), open(f"{PROCESS}/cgroup") as lines:
        for line in lines:
            _, controllers, path = line.rstrip("\n").split(":", 2)
            groups |= dict.fromkeys(controllers.split(","), path)
    for controller, (limit, used) in _CGROUP_FILES.items():
        own = Path(groups[controller].lstrip("/"))
        for level in (own, *own.parents):
            group = Path(CGROUPS, controller, level)
            with suppress(OSError, ValueError):
                yield _number(f"{group}/{limit}") - _number(f"{group}/memory.stat", used)


def available_bytes() -> float:
    """The least that the machine and the control groups leave; infinite where none can be read."""
    room = [math.inf, *_left_in_cgroups()]
    with suppress(OSError, ValueError, AttributeError):
        room.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    with suppress(OSError, ValueError):
        room.append(1024 * (_number("/proc/meminfo", "MemAvailable:") + _number("/proc/meminfo", "SwapFree:")))
    return max(min(room), 0)


def address_space_left() -> float:
    """What `ulimit -v` leaves. It counts memory that is only reserved, too."""
    try:
        return max(_number(f"{PROCESS}/limits", "space") - 1024 * _number(f"{PROCESS}/status", "VmSize:"), 0)
    except (OSError, ValueError):
        return math.inf


def release_freed_memory() -> None:
    """glibc keeps what NumPy has freed, where rslab, which has an allocator of its own, cannot use it."""
    with suppress(OSError, AttributeError, TypeError):  # another C library
        ctypes.CDLL(None).malloc_trim(0)


def require_memory(size: float, purpose: str, reserved: float = 0) -> None:
    """Raises unless `size` bytes fit. `reserved` is the address space that the step takes beyond those."""
    if size + reserved <= NEGLIGIBLE:
        return
    if size > NEGLIGIBLE:
        free = available_bytes()
        if size > free:
            raise _shortage(purpose, size, f"only {free / 1e9:.2f} GB is free; use a larger machine")
    left = address_space_left()
    if size + reserved > left:
        raise _shortage(purpose, size + reserved, f"`ulimit -v` leaves only {left / 1e9:.2f} GB; raise that limit")


def _shortage(purpose: str, size: float, shortage: str) -> AccuracyError:
    return AccuracyError(
        f"the model does not fit in memory: {purpose} needs {size / 1e9:.2f} GB more, but {shortage}, "
        "solve fewer load cases at a time, or use symmetry to make the model smaller"
    )
