"""Which of a folder's files are read, and in what order."""

import os
import re
from typing import NamedTuple

from trussfe.reading.formats.file import opened, stem_of, suffix_of
from trussfe.reading.formats.registry import DOCUMENTS, SUFFIXES
from trussfe.reading.layout.kinds import NAMED_AS_NO_INPUT, hint_of, is_no_input
from trussfe.reading.tables.raw import Unread
from trussfe.reading.tables.report import Report, refusal


class FolderFiles(NamedTuple):
    inputs: list[str]  # in the order in which to read them
    others: list[str]


def list_folder(folder: str) -> FolderFiles:
    paths = files_in(folder)
    inputs = [path for path in paths if is_readable(path) and not is_no_input(os.path.basename(path))]
    if not inputs:
        raise refusal(folder, "this folder has no model; it needs files such as nodes.csv and members.csv")
    return FolderFiles(sorted(inputs, key=_turn_of), [path for path in paths if path not in inputs])


def files_in(folder: str) -> list[str]:
    """The paths in a folder, without hidden files and the ones that a spreadsheet leaves while it is open."""
    try:
        names = sorted(os.listdir(folder))
    except OSError as error:
        raise refusal(folder, f"cannot be read: {error.strerror}; check its permissions") from None
    return [os.path.join(folder, name) for name in names if not name.startswith((".", "~$"))]


def is_readable(path: str) -> bool:
    return suffix_of(path) in SUFFIXES and os.path.isfile(path)


def _turn_of(path: str) -> int:
    """Documents go first, since they may refer to the other files. One with `read` may refer to documents too."""
    if not any(suffix_of(path) in format.suffixes for format in DOCUMENTS):
        return 2
    has_read = re.search(rb"""(?im)(^|["'])read["']?\s*:""", opened(path, Report(), {}).data)
    return 0 if has_read else 1


def why_unread(path: str) -> Unread | None:
    """What to say of a file that is not one of a folder's inputs; None if nobody would expect it to be read."""
    hint = hint_of(stem_of(path))
    may_be_loads = hint.kind == "loads"
    if is_readable(path):
        return Unread(path, NAMED_AS_NO_INPUT, has_numbers=may_be_loads)
    if hint.exact:
        reason = "a folder does not read its kind; if it is a part of the model, name it on the command line"
        return Unread(path, reason, has_numbers=may_be_loads, is_doubtful=True)
    return None
