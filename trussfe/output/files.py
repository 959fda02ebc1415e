"""Writing a file so that it is whole or untouched."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from typing import TYPE_CHECKING, BinaryIO

from trussfe.errors import ModelError

if TYPE_CHECKING:
    from pathlib import Path

WRITE_BITS = 0o222


def encoded(chunks: Iterable[str | bytes]) -> Iterator[bytes]:
    """Text is always UTF-8 with Unix line ends, so that it is the same bytes everywhere."""
    for chunk in chunks:
        yield chunk.encode(errors="replace") if isinstance(chunk, str) else chunk


def refuse_inputs(path: str | Path, inputs: Iterable[str]) -> None:
    """Raise if `path` is one of `inputs`, under any name, or the file that the shell feeds in with `<`."""
    sources = list(inputs)
    if os.path.isfile("/dev/stdin"):
        sources.append("/dev/stdin")
    for source in sources:
        with suppress(OSError):
            if os.path.samefile(path, source):
                raise ModelError(f"{path}: this is an input of the model and would be overwritten; choose another name")


def refuse_read_only(path: str | Path) -> None:
    """Renaming a draft over a file would pass its mode by, and so would the superuser."""
    if not os.path.exists(path):
        return
    is_writable = os.stat(path).st_mode & WRITE_BITS and os.access(path, os.W_OK)
    if not is_writable:
        raise ModelError(f"{path}: this is read-only, and so is not replaced; choose another name, or make it writable")


@contextmanager
def atomic_write(path: str | Path, inputs: Iterable[str] = ()) -> Iterator[BinaryIO]:
    """A stream whose bytes replace `path` only if the block ends without an error."""
    refuse_inputs(path, inputs)
    try:
        with _replacing(path) if _can_be_replaced(path) else open(path, "ab") as stream:
            yield stream
    except BrokenPipeError:
        raise
    except OSError as error:
        raise ModelError(f"{path}: cannot be written: {error.strerror}; check the folder and its free space") from None


def write_together(folder: Path, contents: Mapping[str, Iterable[str]]) -> None:
    """Write files by name into a folder, which is made if need be. None replaces an earlier one until all are whole."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ModelError(f"{folder}: cannot be made a folder: {error.strerror}; choose another name") from None
    with ExitStack() as drafts:
        for name, chunks in contents.items():
            stream = drafts.enter_context(atomic_write(folder / name))
            stream.writelines(encoded(chunks))
            stream.flush()


def _can_be_replaced(path: str | Path) -> bool:
    """A device or a pipe cannot be, and nor may a log that the shell has opened as /dev/stdout."""
    if str(path).startswith(("/dev/std", "/dev/fd/")):
        return False
    return os.path.isfile(path) or not os.path.exists(path)


@contextmanager
def _replacing(path: str | Path) -> Iterator[BinaryIO]:
    refuse_read_only(path)
    target = os.path.realpath(path)
    draft = os.path.join(os.path.dirname(target), f".trussfe-{os.urandom(6).hex()}.tmp")
    try:
        with open(draft, "xb") as stream:
            yield stream
        if os.path.exists(target):
            os.chmod(draft, os.stat(target).st_mode)
        os.replace(draft, target)
    finally:
        with suppress(FileNotFoundError):
            os.remove(draft)
