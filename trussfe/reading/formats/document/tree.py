"""Tables from the nested mappings and lists of a YAML or JSON document, or of a Python dict."""

from collections.abc import Iterator
from functools import lru_cache

from trussfe.messages import Place
from trussfe.reading.formats.document.branch import NULLS, Branch
from trussfe.reading.formats.document.read_key import parts_of
from trussfe.reading.formats.document.rows import cell_text, table_of
from trussfe.reading.formats.file import File, suffix_of
from trussfe.reading.formats.registry import SUFFIXES, format_of
from trussfe.reading.layout.headers import REMARKS, column_of, squeezed
from trussfe.reading.layout.kinds import hint_of
from trussfe.reading.layout.misnomers import other_way
from trussfe.reading.tables.columns import MATRICES, PROPERTIES, TABLES
from trussfe.reading.tables.raw import FileParts, Found, Given, Setting
from trussfe.reading.tables.report import FileError, Unreadable, advice, quoted, refusal
from trussfe.reading.tables.setting_keys import GROUPS, NAMED_GROUPS, SETTINGS

_TOP_KEYS = {squeezed(key): key for key in [*TABLES, *MATRICES, *SETTINGS, *GROUPS, "read"]}
_EXAMPLES = {
    "project": "{job: 2417, author: A. Silva}",
    "load_code": "{name: EN 1990, sway: 1/200}",
    "steel_code": "{name: EN 1993-1-1, gamma_M1: 1.1}",
    "units": "{length: m, force: kN}",
    "defaults": "{E: 200, A: 10}",
    "masses": "{dead: 1, live: 0.3}",
}


def read_tree(root: Branch | str, file: File) -> Iterator[Found]:
    """The tables, settings and parts of a document, in its own order."""
    report = file.report
    if not isinstance(root, Branch) or not root.is_mapping:
        report.fatal(Place(file.name, 1), "this is not a model; it must be a mapping with the keys nodes and members")
        return
    first_lines: dict[str, int] = {}
    for key, value, line in root.pairs():
        name = top_key(key)
        if key == "$schema" or (name is None and report.is_full()):
            continue
        place = Place(file.name, line)
        spelling = squeezed(key)  # not the name, since `bars` and `beams` may both be members
        if name is None:
            report.error(place, f"{quoted(key)} is not a table or a setting; {_home_of(key)}")
        elif spelling in first_lines:
            report.error(place, f"{key} is repeated: it is already at line {first_lines[spelling]}; join the two")
        elif name == "read":
            yield FileParts(parts_of(value, place, report))
        elif name in GROUPS:
            yield from _group(name, value, place, file)
        elif name in SETTINGS:
            yield from _setting(name, value, place, file)
        else:
            yield from _table(name, value, place, file)
        first_lines.setdefault(spelling, line)


@lru_cache(maxsize=256)
def top_key(key: str) -> str | None:
    """The table or setting that a key means. A table has the same other names as in a CSV file."""
    if name := _TOP_KEYS.get(squeezed(key)):
        return name
    hint = hint_of(key)
    is_plain = not key.startswith("_") and not any(character in "(0123456789" for character in key)
    return hint.name if hint.exact and is_plain else None


def _group(group: str, value: Branch | str, place: Place, file: File) -> Iterator[Setting]:
    """The settings under a key such as `units`."""
    if isinstance(value, Branch) and value.is_mapping:
        for key, inner, line in value.pairs():
            yield from _setting(f"{group}.{key}", inner, Place(file.name, line), file)
    elif group in NAMED_GROUPS and isinstance(value, str):
        yield from _setting(group, value, place, file)
    elif value not in NULLS:
        file.report.error(place, f"{group} must be a mapping; write it as in '{group}: {_EXAMPLES[group]}'")


def _setting(key: str, value: Branch | str, place: Place, file: File) -> list[Setting]:
    """One setting, or none if its value is at fault."""
    try:
        return [Setting(key, _setting_text(key, value), place)]
    except Unreadable as error:
        file.report.error(place, str(error))
        return []


def _setting_text(key: str, value: Branch | str) -> str:
    if isinstance(value, str):
        return "" if value in NULLS and key != "title" else value.strip()
    if key == "symbols" and value.is_flat_list:
        return " ".join(value.items)
    group, _, header = key.partition(".")
    name = column_of("members", header).name
    if group == "defaults" and name:
        return cell_text(TABLES["members"][name], value)
    raise Unreadable(f"{key} takes one value, not a list or a mapping; put text in quotes")


def _table(name: str, value: Branch | str, place: Place, file: File) -> list[Given]:
    if isinstance(value, str):
        return [] if value in NULLS else _text_table(name, value, place, file)
    try:
        return [table_of(name, value, file.name, file.report)]
    except Unreadable as error:
        file.report.fatal(place, str(error))
        return []


def _text_table(name: str, text: str, place: Place, document: File) -> list[Given]:
    """A table that is given as CSV text, or as the path of a file."""
    from trussfe.reading.formats.delimited.reader import read_table

    stripped = text.strip()
    if "\n" in stripped or (text.endswith("\n") and suffix_of(stripped) not in SUFFIXES):
        return read_table(name, text, document, first_line=place.line + 1)
    try:
        file = document.beside(stripped, place)
    except FileError as error:
        document.report.keep(error)
        return []
    if format_of(file).signature:
        raise refusal(place, f"{quoted(file.name)} is not a CSV file; name it under read instead")
    return read_table(name, file.text, file)


def _home_of(key: str) -> str:
    """Where an unknown key belongs."""
    hint = hint_of(key)
    if hint.exact:
        return f"did you mean '{hint.name}'?"
    if key.lower() in ("job", "author", "client", "revision", "date"):
        return "put it under project"
    if key.lower() in (*REMARKS, "name"):
        return "put it in the title, or in a comment after #"
    if key != "G" and (remedy := other_way("model", squeezed(key))):
        return remedy
    if column_of("sections", key).name in PROPERTIES:
        return "put it under defaults"
    return advice(key, _TOP_KEYS.values())
