"""JSON. Python's own parser judges it, but gives neither lines, repeated keys nor numbers as they were typed."""

import json
import re
from collections.abc import Iterable

from trussfe.errors import ModelError
from trussfe.messages import Place
from trussfe.reading.formats.contents import FileContents
from trussfe.reading.formats.document.branch import Branch
from trussfe.reading.formats.document.keys import contents_of_tree
from trussfe.reading.formats.document.tree import read_tree
from trussfe.reading.formats.file import File
from trussfe.reading.layout.kinds import hint_of
from trussfe.reading.tables.columns import LOAD_KINDS
from trussfe.reading.tables.raw import Found, Unread
from trussfe.reading.tables.report import refusal

MAX_DEPTH = 100
_TOKEN = re.compile(r'"[^"\\]*(?:\\.[^"\\]*)*"|[][{}\n]|[^][{}\s,:"]+')  # a string, a bracket, a line end or a word


def read(file: File) -> Iterable[Found]:
    root = _parse(file)
    if isinstance(root, Branch) and not root.is_mapping and hint_of(file.stem).exact:  # as nodes.json
        root = Branch(True, [file.stem, root], [1, 1])
    if not _are_results(root):
        return read_tree(root, file)
    if not file.optional:
        raise refusal(Place(file.name, 1), "these are results, not a model; name the model's file")
    return [Unread(file.name, "it contains results")]


def contents(file: File) -> FileContents:
    return contents_of_tree(_parse(file), file.name)


def _are_results(root: Branch | str) -> bool:
    """Whether trussfe wrote it. Another program's model may have `cases` too."""
    if not isinstance(root, Branch) or not root.is_mapping:
        return False
    if {"cases", "verdict", "modes"}.isdisjoint(root.keys):
        return False
    if _describes_cases(root):
        return False
    return "format" in root.keys or {"nodes", "joints"}.isdisjoint(root.keys)


def _describes_cases(root: Branch) -> bool:
    """Whether it has a model's table `cases`, whose rows have a kind."""
    cases = dict(zip(root.keys, root.values, strict=True)).get("cases")
    if isinstance(cases, str) or "load_code" in root.keys:
        return True
    rows = cases.values if cases else []
    return any(row in LOAD_KINDS if isinstance(row, str) else row.is_mapping and "kind" in row.keys for row in rows)


def _parse(file: File) -> Branch | str:
    if not file.text.strip():
        raise refusal(Place(file.name, 1), "the file is empty; start from 'trussfe new truss'")
    try:
        json.loads(file.text, strict=False, object_hook=len, parse_int=len, parse_float=len)  # nothing is kept
    except json.JSONDecodeError as error:
        return _almost_json(file, error)
    except RecursionError:
        pass  # the depth is refused below, with its line
    return _branches(file.text, file.name)


def _almost_json(file: File, error: json.JSONDecodeError) -> Branch | str:
    """YAML's parser forgives a last comma, single quotes and keys without quotes."""
    from trussfe.reading.formats.document.yaml_format import parse

    if line := _line_of_comment(file.text):
        message = "JSON has no comments; remove this one, or write the model in YAML, where a comment begins with #"
        raise refusal(Place(file.name, line), message)
    try:
        return parse(file.text.expandtabs(1), file.name, is_json=True)
    except ModelError:
        message = f"this is not valid JSON: {error.msg.lower()}; check the commas, colons, brackets and quotes"
        raise refusal(Place(file.name, error.lineno), message) from None


def _line_of_comment(text: str) -> int | None:
    """The first line with `//` or `/*` that is neither in a string nor after a `#`."""
    for token in _TOKEN.finditer(text):
        if not token[0].startswith('"') and re.search(r"/[/*]", token[0]):
            line_start = text.rfind("\n", 0, token.start()) + 1
            if "#" not in text[line_start : token.end()]:
                return text.count("\n", 0, line_start) + 1
    return None


def _branches(text: str, file: str) -> Branch | str:
    """From valid JSON, in which commas and colons say nothing more."""
    current = Branch(False, [], [])
    outer: list[Branch] = []
    line = 1
    for match in _TOKEN.finditer(text):
        token = match[0]
        if token == "\n":
            line += 1
            continue
        if token in "]}":
            current = outer.pop()
            continue
        current.lines.append(line)
        if token[0] == '"':
            current.items.append(_unescaped(token) if "\\" in token else token[1:-1])
        elif token in "[{":
            if len(outer) >= MAX_DEPTH:
                raise refusal(Place(file, line), f"this is nested more than {MAX_DEPTH} deep; a model needs only 4")
            branch = Branch(token == "{", [], [])
            current.items.append(branch)
            outer.append(current)
            current = branch
        else:
            current.items.append("" if token == "null" else token)
    return current.items[0]


def _unescaped(string: str) -> str:
    return json.loads(string, strict=False).encode(errors="replace").decode()  # half of an escaped pair is no character
