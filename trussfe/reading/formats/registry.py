"""Every file format that can be read, and how a file's format is recognised.

To add a format, write a module with a function `read(file: File) -> Iterable[Found]`, and list it in `FORMATS`. The
reader gives raw tables and settings. It tells `file.report` of problems, or raises a `refusal` if it cannot go on.
A format whose sheets, variables or rows can be chosen under `read` also has `contents`: see that module.
"""

import re
from collections.abc import Callable
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING, NamedTuple

from trussfe.reading.formats.file import File, suffix_of
from trussfe.reading.formats.programs import signs
from trussfe.reading.formats.text import is_binary

if TYPE_CHECKING:
    from trussfe.reading.formats.contents import FileContents

_HEAD = 100_000  # characters that a text is judged on


class Format(NamedTuple):
    module: str  # in this folder; it is imported only when a file needs it
    suffixes: tuple[str, ...]
    signature: Callable[[bytes], bool] | None = None  # of a binary format, whose bytes decide whatever its suffix
    resembles: Callable[[str], bool] | None = None  # of a text format: asked where no format owns the suffix
    borrows: tuple[str, ...] = ()  # suffixes of other formats, for which `resembles` is asked too

    @property
    def reader(self) -> ModuleType:
        return import_module(f"{__package__}.{self.module}")

    @property
    def has_contents(self) -> bool:
        """Whether a part of `read` can choose some rows of such a file."""
        return hasattr(self.reader, "contents")


def _is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def _is_mat(data: bytes) -> bool:
    has_version = data[124:128] in (b"\0\1IM", b"\1\0MI", b"\0\2IM") and b"\0" not in data[:4]
    return has_version or data.startswith((b"\x89HDF", b"Octave-1-"))


def _resembles_json(head: str) -> bool:
    return bool(re.match(r'\s*\{[{\s]*"', head))


def _resembles_script(head: str) -> bool:
    return not head.lstrip().startswith("{") and bool(re.search(r"(?im)^[^%#\n]{0,200}\b[ne]Data *= *\[", head))


def _resembles_yaml(head: str) -> bool:
    """Whether some table's key is followed by a value, a list or a mapping, and not by rows of CSV."""
    key = r"""(?im)^ *["']?(nodes|joints|members|elements|supports|loads|[ne]Data|defaults|read)["']? *:"""
    content = r"[ ]*(?:[^\s#,;]|(?:#.*)?\n(?:[ ]*(?:#.*)?\n){0,100}[ ]*(?:- |[\[{]|[^\n#,]*:))"
    return not head.strip() or head.lstrip().startswith("{") or bool(re.search(key + content, head))


YAML = Format("document.yaml_format", (".yaml", ".yml"), resembles=_resembles_yaml)
JSON = Format("document.json_format", (".json",), resembles=_resembles_json)
DOCUMENTS = (YAML, JSON)
DELIMITED = Format("delimited.reader", (".csv", ".tsv", ".tab"))  # also any text that resembles no other format
PROGRAMS = (
    Format("programs.dxf.drawing", (), signature=signs.is_binary_drawing),
    Format("programs.dxf.drawing", (".dxf",), resembles=signs.resembles_dxf),
    Format("programs.nastran.deck", (".bdf", ".nas"), resembles=signs.resembles_nastran),
    Format("programs.frame3dd", (".3dd",), resembles=signs.resembles_frame3dd, borrows=(".csv",)),
)
FORMATS = (  # in the order in which they are asked
    Format("workbook.sheets", (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"), signature=_is_workbook),
    Format("matlab.mat_file", (".mat",), signature=_is_mat),
    *PROGRAMS,
    JSON,
    Format("matlab.script", (".m",), resembles=_resembles_script),
    YAML,
    DELIMITED,
)
SUFFIXES = {".txt", ".dat", *(suffix for format in FORMATS for suffix in format.suffixes)}  # that a folder reads


def format_of(file: File) -> Format:
    """Some programs write text under a binary format's suffix, so only a text format owns its suffixes."""
    suffix = suffix_of(file.name)
    owner = None
    for format in FORMATS:
        if not format.signature:
            if suffix in format.suffixes:
                owner = format
        elif format.signature(file.data) or (suffix in format.suffixes and is_binary(file.data)):
            return format
    head = file.text[:_HEAD]
    for format in FORMATS:
        may_claim_it = owner is None or suffix in format.borrows
        if may_claim_it and format.resembles and format.resembles(head):
            return format
    return owner or DELIMITED


def is_from_a_program(file: File) -> bool:
    """One that is damaged is still known by its suffix."""
    return any(suffix_of(file.name) in format.suffixes for format in PROGRAMS) or format_of(file) in PROGRAMS


def contents_of(file: File) -> "FileContents | None":
    """A file's sheets, variables or keys; None if its format can only be read whole."""
    format = format_of(file)
    return format.reader.contents(file) if format.has_contents else None
