"""Which table a name or a row of headers stands for."""

import re
from functools import lru_cache
from typing import NamedTuple

from trussfe.model import DOFS
from trussfe.reading.layout.headers import REMARKS, column_of, likely_column, squeezed
from trussfe.reading.tables.columns import FLAGS, PROPERTIES, SERIALS, SIZES, SPRINGS, TABLES

MAX_COLUMNS = 200
_NAMES = {
    "nodes": "node joint point coordinate coord vertex vertice",
    "members": "member element elem bar beam edge connectivity",
    "materials": "material",
    "sections": "section crosssection",
    "supports": "support restraint constraint boundarycondition bc",
    "loads": "load nodeload nodalload jointload memberload spanload",
    "combinations": "combination combo loadcombination",
    "limits": "limit",
    "diaphragms": "diaphragm",
    "moving": "moving movingload",
    "sizing": "sizing",
    "parameters": "parameter",
    "settings": "setting",
}
_KINDS = {word + plural: kind for kind, words in _NAMES.items() for word in words.split() for plural in ("", "s")}
_KINDS.update(ndata="nData", edata="eData")
_NO_LOAD_ALONE = ("from", "to", "at", "angle", "value")
_LOADS = [name for name, column in TABLES["loads"].items() if column.is_number and name not in _NO_LOAD_ALONE]
DESCRIPTIONS = (*SIZES, "shape", "group", "Wel_y", "Wel_z")  # columns that no stiffness needs beside A and I
_SUPPORTS = {"fix", *FLAGS, *SPRINGS}
NAMED_AS_NO_INPUT = "its name says that it is no part of the model"

# A header is taken for a table's when it has a column from each of these sets.
_SIGNATURES: dict[str, list[set[str]]] = {
    "nodes": [{"x"}],
    "members": [{"start"}, {"end"}],
    "supports": [{"node"}, {*_SUPPORTS, "direction"}],
    "loads": [{"node", "member", "self_weight"}, {*_LOADS, "direction"}],
    "moving": [{"path"}, {"axles", "lane"}],
    "combinations": [{"case"}, {"factor"}],
    "limits": [{"of"}, {"max", "min"}],
    "parameters": [{"id"}, {"value"}],
    "settings": [{"key"}, {"value"}],
    "materials": [{"id"}, {"E", "G", "nu", "alpha", "unit_weight"}],
    "sections": [{"id"}, {*PROPERTIES, "shape", "member"}],
}
# Tables whose names people also give to sheets of their own, and the columns that tell them from those.
_TELLING = {"moving": ("path", "axles", "spacings", "lane"), "sizing": ("min", "max", "from"), "diaphragms": ("node",)}
_LEADERS = ("id", "x", "start", "node", "member", "case", "of", "key", "path")  # the columns that a table begins with


class Hint(NamedTuple):
    """What a title, a file's name or a sheet's name says of a table."""

    name: str = ""  # a kind of table, nData or eData
    exact: bool = False  # it says nothing else: `Node data`, but not `roof_nodes`
    binding: bool = False  # the header cannot overrule it

    @property
    def kind(self) -> str:
        return {"nData": "nodes", "eData": "members"}.get(self.name, self.name)


def hint_of(title: str) -> Hint:
    words = re.findall(r"[^\W\d_]+", re.sub(r"\(.*\)", "", title[:200]).lower())
    for form in ("".join(words), re.sub("^table(of)?|(data|table|list|properties)$", "", "".join(words))):
        if form in _KINDS:
            return Hint(_KINDS[form], exact=True)
    return Hint(next((_KINDS[word] for word in reversed(words) if word in _KINDS), ""))


@lru_cache(maxsize=4096)
def _column(kind: str, header: str) -> tuple[str | None, str]:
    return column_of(kind, header) if len(header) < 100 else (None, "")


def is_known(header: str) -> bool:
    header = header.strip(' \t"')
    return header[:1].isalpha() and any(_column(kind, header)[0] for kind in TABLES)


def names_a_load(headers: list[str]) -> bool:
    return any(squeezed(header) in map(squeezed, _LOADS) for header in headers)


def columns_of(kind: str, headers: list[str]) -> list[tuple[str | None, str]]:
    """The column and unit of each header, where their neighbours decide what one alone cannot."""
    found = [_column(kind, header) for header in headers]
    words = [squeezed(header) for header in headers]

    def others(name: str, weak: tuple[str, ...]) -> list[int]:
        return [index for index, (column, _) in enumerate(found) if column == name and words[index] not in weak]

    if kind == "members":
        for index, word in enumerate(words[:-1]):  # node0 and node1, where node1 is the end
            if word.endswith("0") and words[index + 1] == f"{word[:-1]}1" and found[index + 1][0] == "start":
                found[index : index + 2] = ("start", ""), ("end", "")
        for letter, end in (("i", "start"), ("j", "end")):
            spots = [index for index, header in enumerate(headers) if header.lower() == letter]
            if named := others(end, (letter,)):  # so a later i is the inertia, in the wrong case
                for index in spots:
                    found[index] = (letter.upper(), "") if index > named[0] else found[index]
            elif spots:
                first = headers.index(letter) if letter in headers else spots[0]
                for index in spots:
                    found[index] = (end if index == first else letter.upper(), "")
    for weak in (SERIALS, ("name", "label", "tag")):  # these are the id only where nothing else is
        if others("id", weak):
            found = [(None, "") if word in weak else pair for word, pair in zip(words, found, strict=True)]
    names = [name for name, _ in found]
    if (
        "shape" not in names or "A" in names or "EA" in names
    ):  # a catalogue may list both t and T, which only describe its sections
        found = [(None, "") if pair[0] in DESCRIPTIONS and names.count(pair[0]) > 1 else pair for pair in found]
    only_loads = kind == "loads" and sum(name is None for name, _ in found) == 1 and not others("member", ())
    if (kind == "supports" or only_loads) and "id" in words and not others("node", ()):
        found[words.index("id")] = ("node", "")
    return found


def score(kind: str, headers: list[str]) -> int:
    """How many of the headers are this table's; 0 if it lacks those that the table cannot do without."""
    names = {name for name, _ in columns_of(kind, headers) if name}
    if kind not in _SIGNATURES or not all(names & needed for needed in _SIGNATURES[kind]):
        return 0
    return len(names)


def kind_of(headers: list[str], hint: Hint) -> str:
    """Empty if the headers are no table's."""
    scores = {kind: score(kind, headers) for kind in _SIGNATURES}
    shaped = any(name in ("A", "I", "EA", "EI", "shape") for name, _ in columns_of("sections", headers))
    best = max(scores, key=lambda kind: (scores[kind], kind == hint.kind, shaped and kind == "sections"))
    return best if scores[best] else ""


def kind_under(hint: Hint, headers: list[str]) -> str:
    """The table that has this name and these headers; empty if they do not tell."""
    kind = kind_of(headers, hint)
    if hint.binding or not kind:
        return hint.kind
    if needs_a_name(headers):
        return hint.kind if hint.kind in ("loads", "supports") else ""
    if hint.kind == "supports" and {name for name, _ in columns_of("loads", headers)} <= {"node", None, *DOFS}:
        return "supports"  # `node ux uy` has flags there, and no settlements
    if not hint.exact:
        return kind
    # An exact name gives way only to headers that are all another table's, as when `bc` stands above loads.
    is_plain = score(kind, headers) >= sum(map(is_known, headers)) and 4 * score(kind, headers) >= 3 * _said(headers)
    if hint.kind in ("loads", "supports") and kind not in ("loads", "supports"):
        is_plain = False
    return kind if is_plain and (kind == "loads" or not score(hint.kind, headers)) else hint.kind


def _said(headers: list[str]) -> int:
    """How many of the headers are meant to be read."""
    return sum(bool(header) and header.lower() not in REMARKS and not header.startswith("_") for header in headers)


def needs_a_name(headers: list[str]) -> bool:
    """`node direction value` may be loads or supports."""
    names = {name for kind in ("loads", "supports") for name, _ in columns_of(kind, headers)}
    return (
        {"node", "direction"} <= names
        and names.isdisjoint({*_LOADS, *_SUPPORTS, "member"})
        and not any(score(kind, headers) for kind in ("nodes", "members"))
    )


def side_by_side(headers: list[str]) -> list[tuple[int, int, str]]:
    """The start, stop and kind of each table, where a row holds the headers of several."""
    if len(headers) > 60:
        return []
    whole = max(score(kind, headers) for kind in _SIGNATURES)
    if whole == _said(headers):
        return []
    # From the right: the best way to cut up the headers from each column on, and how many it accounts for.
    best: dict[int, tuple[float, list[tuple[int, int, str]]]] = {len(headers): (0, [])}
    for start in reversed(range(len(headers))):
        if start and not any(name in _LEADERS for kind in TABLES for name, _ in columns_of(kind, [headers[start]])):
            continue
        options = []
        for stop in sorted(best):
            if stop - start > 1 and (kind := kind_of(headers[start:stop], Hint())):
                penalty = 0.4 if start and headers[start - 1] else 0.2  # a cut must explain more, and likes a gap
                total = best[stop][0] + score(kind, headers[start:stop]) - penalty
                options.append((total, [(start, stop, kind), *best[stop][1]]))
        if options:
            best[start] = max(options, key=lambda option: round(option[0], 3))
    parts = best.get(0, (0, []))[1]
    return parts if len(parts) > 1 else []


def is_no_input(name: str) -> bool:
    """Whether the name of a file or a sheet says that it contains results or prose."""
    words = " ".join(re.findall("[a-z]+", name.lower()))
    others = r"results?|outputs?|reactions|reaction forces?|displacements|deflections|expect(ed)?|readme|licen[cs]e"
    says_input = re.search("input|prescribed|imposed|settlement|support displacement", words)
    return not says_input and bool(re.search(rf"\b({others})\b", words))


def only_has_the_name(hint: Hint, headers: list[str]) -> bool:
    """Whether headers under a name such as `Sizing` are a person's own, since none is even like that table's."""
    if hint.kind not in _TELLING or kind_of(headers, Hint()):
        return False
    meant = {_column(hint.kind, header)[0] or likely_column(hint.kind, header) for header in headers}
    return meant.isdisjoint(_TELLING[hint.kind])


def are_results(name: str, headers: list[str]) -> bool:
    """Whether headers that are no table's, or the name above them, speak of what an analysis finds."""
    found = r"stress|reaction|deflect|utili[sz]ation|(axial|internal|normal|bar|member|element) ?forces?"
    words = " ".join(re.findall("[a-z]+", " ".join([name, *headers]).lower()))
    says_input = re.search("load|input|pre ?stress|initial|allow|yield|limit|support", words)
    return bool(re.search(found, words)) and not says_input and not kind_of(headers, Hint())
