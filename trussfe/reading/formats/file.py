"""A file as the reader of a format gets it, and the record of all the files that a model has opened."""

import os
import sys
from functools import cached_property
from typing import IO, Any

from trussfe.reading.formats.text import decode
from trussfe.reading.tables.report import FileError, Report, advice, quoted, refusal

MAX_BYTES = 2**30
STANDARD_INPUT = "<stdin>"


class File:
    def __init__(self, name: str, data: bytes, report: Report, paths: dict[str, str]) -> None:
        self.name = name
        self.data = data
        self.report = report
        self.paths = paths  # shared by all the files of a model: their paths as given, by real path
        self.optional = False  # nobody named it: it was found in a folder, and may be no part of the model
        self.has_parts = False  # it is a document with `read`

    @cached_property
    def text(self) -> str:
        """With Unix line ends. The bytes are let go, since a large model has no room for both."""
        text = decode(self.data, self.name, self.report)
        self.data = b""
        return text

    @property
    def stem(self) -> str:
        return stem_of(self.name)

    def path_to(self, reference: str) -> str:
        """The path of a file that this one refers to."""
        path = os.path.join(os.path.dirname(self.name), reference)
        return path if os.path.exists(path) else path.replace("\\", "/")  # it may have been written on Windows

    def beside(self, reference: str, place: str) -> "File":
        """Open a file that this one refers to at `place`."""
        path = self.path_to(reference)
        if os.path.exists(path) and not os.path.isfile(path):
            raise refusal(place, f"{quoted(path)} is not a file; name a file")
        return opened(path, self.report, self.paths, place)


def stem_of(path: str) -> str:
    """A file's name, without its folder and its suffix."""
    return os.path.splitext(os.path.basename(path))[0]


def suffix_of(path: str) -> str:
    return os.path.splitext(path)[1].lower()


def opened(path: str, report: Report, paths: dict[str, str], referred_at: str = "") -> File:
    """A file is opened only once, so that no load counts twice and no files refer to each other for ever."""
    place = referred_at or path
    subject = quoted(path) if referred_at else "this file"
    try:
        real = os.path.realpath(path)
        if real in paths:
            raise refusal(place, f"{subject} is given twice; name it once")
        with open(path, "rb") as stream:
            data = _bytes_of(stream, place)
    except FileError:  # it is a ValueError too
        raise
    except FileNotFoundError:
        folder, name = os.path.split(path)
        folder = folder or "."
        near = os.listdir(folder) if os.access(folder, os.R_OK) else []
        remedy = advice(name, near, "check the path", by_likeness=True)
        raise refusal(place, f"{subject} does not exist; {remedy}") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise refusal(place, f"{subject} cannot be read: {cause}; check the path") from None
    paths[real] = path
    return File(path, data, report, paths)


def standard_input(report: Report, paths: dict[str, str]) -> File:
    remedy = "pipe a model in, or name a file"
    if sys.stdin is None or sys.stdin.closed:
        raise refusal(STANDARD_INPUT, f"standard input is closed; {remedy}")
    try:
        data = _bytes_of(getattr(sys.stdin, "buffer", sys.stdin), STANDARD_INPUT)
    except OSError as error:
        raise refusal(STANDARD_INPUT, f"cannot be read: {error.strerror}; {remedy}") from None
    return File(STANDARD_INPUT, data, report, paths)


def _bytes_of(stream: IO[Any], place: str) -> bytes:
    """Read in chunks, since a pipe may have no end."""
    chunks = []
    size = 0
    while chunk := stream.read(2**24):
        chunks.append(chunk.encode(errors="replace") if isinstance(chunk, str) else chunk)
        size += len(chunk)
        if size > MAX_BYTES:
            raise refusal(place, "the file is larger than 1 GB; split its tables into several files")
    return b"".join(chunks)
