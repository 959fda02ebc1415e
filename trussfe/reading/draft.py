"""Drafts a model that reads other people's files through `read`."""

import math
import os
from collections.abc import Mapping, Sequence
from itertools import islice

import yaml

from trussfe.errors import ModelError, counted, listed, printable
from trussfe.reading.formats.contents import FileContents
from trussfe.reading.formats.file import File, opened, suffix_of
from trussfe.reading.formats.registry import DOCUMENTS, contents_of, format_of
from trussfe.reading.layout.kinds import NAMED_AS_NO_INPUT, hint_of, is_no_input
from trussfe.reading.sources.folders import files_in, is_readable
from trussfe.reading.sources.gathering import read_whole
from trussfe.reading.sources.proposals import Proposal, proposals_for
from trussfe.reading.tables.parts import ALL_ROWS, OPEN_CHOICE
from trussfe.reading.tables.report import SCREENFUL, Report, Unreadable

MAX_BLOCKS = 200  # of one sheet or file

_HEAD = f"""\
# A draft. Below, each part of `read` says what some rows of your files contain.
# Replace every {OPEN_CHOICE}, and delete the parts that are no input. Your files stay as they are.
#
#   table      some of its columns (write _ for a column to leave out)
#   nodes      id x y z, and any of: fx fy fz mz fix fix_x fix_y (1 is restrained) free_x free_y (0 is restrained)
#   members    id start end E A I material section
#   materials  id E A (and sections: id A I)
#   supports   node fix, or node fix_x fix_y fix_rz, or node free_x free_y, or node direction value
#   loads      case node fx fy fz mz, or member wy, or node direction value
#
# Rows without ids are numbered from 1; add first_id: 0 to a part whose rows count from 0.
# What your files do not say can be written here, as in any model:
# type: frame
# units: {{length: m, force: kN}}
# defaults: {{E: 200 GPa, A: 500 mm^2}}

read:
"""


def draft(sources: Sequence[str], folder: str) -> str:
    """The YAML of a draft for these files and folders. It will be saved in `folder`, so its paths start there."""
    lines = []
    for path in _paths(sources):
        lines += _lines_for_file(path, _relative(path, folder), is_named=path in sources)
    if not any(line.startswith("-") for line in lines):
        reasons = [line.removeprefix("# ") for line in lines if line]
        problem = f"{sources[0]}: no rows of values are found; name the files with the model's tables"
        raise ModelError(*reasons[:SCREENFUL], problem)
    return _HEAD + "".join(f"  {line}".rstrip() + "\n" for line in lines)


def _paths(sources: Sequence[str]) -> list[str]:
    """The files that are named, and those of the folders, each once."""
    paths = []
    for source in sources:
        if os.path.isdir(source):
            paths += [path for path in files_in(source) if _may_be_input(path)]
        else:
            paths.append(source)
    by_real_path = {os.path.realpath(path): path for path in paths}
    return list(by_real_path.values())


def _may_be_input(path: str) -> bool:
    return is_readable(path) or (suffix_of(path) in (".in", ".inp", ".prn") and os.path.isfile(path))


def _relative(path: str, folder: str) -> str:
    try:
        return os.path.relpath(os.path.realpath(path), os.path.realpath(folder)).replace(os.sep, "/")
    except ValueError:  # on another drive
        return os.path.abspath(path)


def _lines_for_file(path: str, reference: str, is_named: bool) -> list[str]:
    """`reference` is the path as the draft gives it. A damaged file is refused only if the user has named it."""
    file = opened(path, Report(), {})
    try:
        contents = None if _is_model(file) else contents_of(file)
    except ModelError as error:
        if is_named:
            raise
        return _comment(error.problems[0])
    if contents is None:
        return [*_comment(f"{reference}: trussfe can read this file by itself"), _part({"file": reference})]
    if not contents.names:
        return _comment(f"{reference}: left out, since no {contents.selector} in it is written out as rows")
    lines = []
    if contents.singles:
        singles = [f"{name} = {value[:40]}" for name, value in contents.singles.items()]
        lines += _comment(f"{reference}: these single values are not read: {listed(singles, 12)}")
    for name in contents.names:
        lines += _lines_for_sheet(file, reference, contents, name)
    return lines


def _is_model(file: File) -> bool:
    """Whether it is a YAML or JSON file in trussfe's own format."""
    if format_of(file) not in DOCUMENTS:
        return False
    try:
        return bool(read_whole(file)) and not file.report.problems
    except ModelError:
        return False


def _lines_for_sheet(file: File, reference: str, contents: FileContents, name: str) -> list[str]:
    """The comments and the parts for one sheet, variable or key, or for a text file, whose `name` is empty."""
    keys = {"file": reference}
    where = reference
    if name:
        keys[contents.selector] = name
        where += f", {contents.selector} {name}"
    title = name.rpartition(".")[2] if contents.selector == "key" else name
    try:
        proposals = list(islice(proposals_for(contents, name, hint_of(title or file.stem)), MAX_BLOCKS + 1))
        if len(proposals) > MAX_BLOCKS:
            raise Unreadable(f"it has over {MAX_BLOCKS} blocks of rows, so its parts must be written by hand")
    except (ModelError, Unreadable) as error:
        return _comment(f"{where}: left out: {str(error).splitlines()[0]}")
    if not proposals:
        return _comment(f"{where}: left out, since no rows of values are found in it")
    lines = []
    for proposal in proposals:
        lines += _description(proposal, where)
        for part in _parts(proposal, keys):
            lines.append(f"# {part}  # {NAMED_AS_NO_INPUT}" if is_no_input(name or file.stem) else part)
    return lines


def _description(proposal: Proposal, where: str) -> list[str]:
    """Comments that say where a block is, and show its first rows."""
    if proposal.rows:
        where += f", from row {proposal.rows.start}"
    size = counted(proposal.size, "row")
    if not proposal.tables:
        size += ", left out"
    lines = _comment(f"{where}: {size}") + [f"#   {line}" for line in _aligned(proposal.shown)]
    left_out = [header for table in proposal.tables for header in table.left_out]
    if left_out:
        lines.append(f"# These columns are left out: {printable(listed(left_out, 40))}")
    if proposal.rows and proposal.may_begin_with_header:
        lines.append(f"# If the first row only numbers the columns, begin rows at {proposal.rows.start + 1}.")
    return lines


def _parts(proposal: Proposal, keys: Mapping[str, object]) -> list[str]:
    if proposal.rows:
        keys = {**keys, "rows": _as_written(proposal.rows)}
    return [_part({**keys, "table": table.table, "columns": table.columns}) for table in proposal.tables]


def _as_written(rows: range) -> str | int:
    if rows.stop == ALL_ROWS.stop:
        return f"{rows.start}-"
    return f"{rows.start}-{rows[-1]}" if len(rows) > 1 else rows.start


def _part(keys: Mapping[str, object]) -> str:
    """One item of `read`, on one line."""
    text = _one_line(keys, quotes=None)
    if not text.isprintable():  # only double quotes keep a line break in a name on the same line
        text = _one_line(keys, quotes='"')
    return f"- {text}"


def _one_line(keys: Mapping[str, object], quotes: str | None) -> str:
    return yaml.safe_dump(
        keys, default_style=quotes, default_flow_style=True, sort_keys=False, allow_unicode=True, width=math.inf
    ).strip()


def _comment(text: str) -> list[str]:
    return ["", f"# {printable(text)}"]


def _aligned(rows: list[list[str]]) -> list[str]:
    """The rows as lines. Those that have as many cells as the last are set in columns."""
    rows = [[printable(cell[:40]) for cell in row] for row in rows]
    full_rows = [row for row in rows if len(row) == len(rows[-1])]
    widths = [max(map(len, column)) for column in zip(*full_rows, strict=True)]
    lines = []
    for row in rows:
        line = "  ".join(map(str.ljust, row, widths)) if row in full_rows else " ".join(row)
        lines.append(line if len(line) <= 200 else f"{line[:197]}...")
    return lines
