"""YAML, read from the parser's events.

Events give line numbers, repeated keys and every scalar as typed, and are many times faster than PyYAML's loader.
"""

import gc
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import yaml
from yaml import events

from trussfe.messages import Place
from trussfe.reading.formats.document.branch import Branch
from trussfe.reading.formats.document.tree import read_tree
from trussfe.reading.formats.file import File
from trussfe.reading.tables.raw import Found
from trussfe.reading.tables.report import FileError, quoted, refusal

if TYPE_CHECKING:
    from trussfe.reading.formats.contents import FileContents

MAX_DEPTH = 20
MAX_ALIASED = 5_000_000  # values that aliases may add to those written out

_Loader: Any = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_TOO_DEEP = f"this is nested more than {MAX_DEPTH} deep; a model needs only 4"


def read(file: File) -> Iterator[Found]:
    return read_tree(parse(file.text, file.name), file)


def contents(file: File) -> "FileContents":
    from trussfe.reading.formats.document.keys import contents_of_tree

    return contents_of_tree(parse(file.text, file.name), file.name)


def parse(text: str, file: str, is_json: bool = False) -> Branch | str:
    """The one document of a text. With `is_json`, `null` is empty and `<<` is a key like any other."""
    was_collecting = gc.isenabled()
    gc.disable()  # nothing here makes a cycle, and collecting would take most of the time
    try:
        documents = _TreeBuilder(file, is_json).documents(_Loader(text))
    except yaml.YAMLError as error:
        raise _syntax_error(error, text, file) from None
    finally:
        if was_collecting:
            gc.enable()
    used = [index for index, root in enumerate(documents.items) if root != ""]
    if not used:
        raise refusal(Place(file, 1), "the file is empty; start from 'trussfe new truss'")
    if len(used) > 1:
        raise refusal(Place(file, documents.lines[used[1]]), "a second document begins here; keep one model in a file")
    return documents.items[used[0]]


def _syntax_error(error: yaml.YAMLError, text: str, file: str) -> FileError:
    if not isinstance(error, yaml.MarkedYAMLError) or error.problem_mark is None:
        before = text.encode(errors="replace")[: getattr(error, "position", 0)]
        return refusal(Place(file, before.count(b"\n") + 1), "there is a control character here; remove it")
    lines = text.rstrip("\n").split("\n")
    index = min(error.problem_mark.line, len(lines) - 1)
    remedy = "check the indentation, colons, brackets and quotes"
    if "\t" in lines[index]:
        remedy = "use spaces, not tabs"
    elif "mapping values" in str(error.problem):
        remedy = "check the indentation, and put text that holds a colon in quotes"
    elif error.context_mark and error.context_mark.line < index and "block" not in str(error.context):
        remedy += f" from here to line {index + 1}"  # something was opened and never closed
        index = error.context_mark.line
    return refusal(Place(file, index + 1), f"this is not valid YAML: {error.problem}; {remedy}")


class _TreeBuilder:
    def __init__(self, file: str, is_json: bool) -> None:
        self.file = file
        self.is_json = is_json
        self.anchors: dict[str, Branch | str] = {}
        self.sizes: dict[int, int] = {}  # of the branches that aliases repeat, by their identity
        self.aliased = 0  # values that aliases have added

    def fail(self, line: int, message: str) -> FileError:
        return refusal(Place(self.file, line), message)

    def documents(self, loader: Any) -> Branch:
        """A list of the text's documents."""
        current = Branch(False, [], [])
        outer: list[tuple[Branch, str | None]] = []  # each open branch's parent, and its own anchor
        for event in iter(loader.get_event, None):
            kind = type(event)
            if kind is events.ScalarEvent:
                is_null = self.is_json and event.value == "null" and not event.style
                current.items.append("" if is_null else event.value)
                current.lines.append(event.start_mark.line + 1)
                if event.anchor or event.tag:
                    self.check_tag(event)
                    self.anchors[event.anchor] = event.value
            elif kind is events.MappingStartEvent or kind is events.SequenceStartEvent:
                branch = Branch(kind is events.MappingStartEvent, [], [])
                self.attach(current, branch, event)
                if event.tag:
                    self.check_tag(event)
                if len(outer) >= MAX_DEPTH:
                    raise self.fail(current.lines[-1], _TOO_DEEP)
                outer.append((current, event.anchor))
                current = branch
            elif kind is events.MappingEndEvent or kind is events.SequenceEndEvent:
                parent, anchor = outer.pop()
                if current.is_mapping and "<<" in current.items and not self.is_json:
                    self.merge(current)
                if anchor:
                    self.anchors[anchor] = current
                current = parent
            elif kind is events.AliasEvent:
                self.attach(current, self.alias(event), event)
        return current

    def attach(self, parent: Branch, value: Branch | str, event: Any) -> None:
        line = event.start_mark.line + 1
        is_key = parent.is_mapping and len(parent.items) % 2 == 0
        if is_key and isinstance(value, Branch):
            raise self.fail(line, "a key cannot be a list or a mapping; check the brackets and colons")
        parent.items.append(value)
        parent.lines.append(line)

    def check_tag(self, event: Any) -> None:
        tag = event.tag or "str"
        if tag.removeprefix("tag:yaml.org,2002:") not in ("str", "int", "float", "map", "seq", "merge", "!"):
            raise self.fail(event.start_mark.line + 1, f"the tag {quoted(tag)} has no meaning in a model; remove it")

    def alias(self, event: Any) -> Branch | str:
        line = event.start_mark.line + 1
        if event.anchor not in self.anchors:
            raise self.fail(line, f"*{event.anchor} refers to nothing; mark an earlier value with &{event.anchor}")
        value = self.anchors[event.anchor]
        self.aliased += self.size(value, line, 0)
        if self.aliased > MAX_ALIASED:
            raise self.fail(line, f"aliases repeat more than {MAX_ALIASED:,} values; use defaults or sections instead")
        return value

    def size(self, value: Branch | str, line: int, depth: int) -> int:
        """How many values it holds. A long text counts as several."""
        if isinstance(value, str):
            return 1 + len(value) // 100
        if depth > MAX_DEPTH:
            raise self.fail(line, _TOO_DEEP)
        if id(value) not in self.sizes:
            self.sizes[id(value)] = 1 + sum(self.size(item, line, depth + 1) for item in value.items)
        return self.sizes[id(value)]

    def merge(self, branch: Branch) -> None:
        """Replace `<<: *other` by the other's keys, where the mapping lacks them."""
        merged = Branch(True, [], [])
        others = []
        for key, value, line in branch.pairs():
            if key == "<<":
                others += self.mappings_to_merge(value, line)
            else:
                merged.items += [key, value]
                merged.lines += [line, line]
        for other in others:
            taken = set(merged.keys)
            for key, value, line in other.pairs():
                if key not in taken:
                    merged.items += [key, value]
                    merged.lines += [line, line]
        branch.items = merged.items
        branch.lines = merged.lines

    def mappings_to_merge(self, value: Branch | str, line: int) -> list[Branch]:
        others: list[Any] = value.items if isinstance(value, Branch) and not value.is_mapping else [value]
        if not all(isinstance(other, Branch) and other.is_mapping for other in others):
            raise self.fail(line, "<< needs a mapping; write it as in '<<: *name'")
        return others
