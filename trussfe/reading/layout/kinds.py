"""Which table a name or a row of headers stands for."""

import re
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from trussfe.model import DOFS
from trussfe.model.properties import FOR_STRENGTH, SECTION_MODULI
from trussfe.reading.layout.headers import ENDS, REMARKS, UNKNOWN, Meaning, column_of, likely_column, squeezed
from trussfe.reading.tables.columns import FLAGS, MATRICES, PROPERTIES, SERIALS, SIZES, SPRINGS, TABLES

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
    "lateral_restraints": "lateralrestraint",
    "parameters": "parameter",
    "settings": "setting",
}
_KINDS = {word + plural: kind for kind, words in _NAMES.items() for word in words.split() for plural in ("", "s")}
_KINDS.update(ndata="nData", edata="eData")
_NO_LOAD_ALONE = ("from", "to", "at", "angle", "value")
_LOADS = [name for name, column in TABLES["loads"].items() if column.is_number and name not in _NO_LOAD_ALONE]
# The columns that no stiffness needs beside A and I.
DESCRIPTIONS = (*SIZES, "shape", "group", *SECTION_MODULI, *FOR_STRENGTH)
AT_NODES = ("loads", "supports")  # tables whose rows have a node in place of an id
_SUPPORTS = {"fix", *FLAGS, *SPRINGS}
NAMED_AS_NO_INPUT = "its name says that it is no part of the model"

# A header is taken for a table's when it has a column from each of these sets.
_SIGNATURES: dict[str, list[set[str]]] = {
    "nodes": [{"x"}],
    "members": [{"start", "along"}, {"end", "along"}],
    "supports": [{"node"}, {*_SUPPORTS, "direction"}],
    "loads": [{"node", "member", "self_weight", "surface"}, {*_LOADS, "direction"}],
    "moving": [{"path"}, {"axles", "lane"}],
    "seismic": [{"spectrum"}, {"direction"}],
    "combinations": [{"case"}, {"factor"}],
    "cases": [{"case"}, {"kind"}],
    "limits": [{"of"}, {"max", "min"}],
    "lateral_restraints": [{"member", "node"}, {"flange"}],
    "grid": [{"axis"}, {"at"}],
    "parameters": [{"id"}, {"value"}],
    "settings": [{"key"}, {"value"}],
    "materials": [{"id"}, {"E", "G", "nu", "alpha", "unit_weight"}],
    "sections": [{"id"}, {*PROPERTIES, "shape", "member"}],
}
# Tables whose names people also give to sheets of their own, and the columns that tell them from those.
_TELLING = {
    "seismic": ("spectrum",),
    "moving": ("path", "axles", "spacings", "lane"),
    "sizing": ("min", "max", "from"),
    "diaphragms": ("node",),
    "lateral_restraints": ("flange", "every"),
    "cases": ("kind",),
}
_LEADERS = ("id", "x", "start", "node", "member", "case", "of", "key", "path")  # the columns that a table begins with


class Hint(NamedTuple):
    """What a title, a file's name or a sheet's name says of a table."""

    name: str = ""  # a kind of table, nData or eData
    exact: bool = False  # it says nothing else: `Node data`, but not `roof_nodes`
    binding: bool = False  # the header cannot overrule it

    @property
    def kind(self) -> str:
        return MATRICES.get(self.name, self.name)

    @classmethod
    def stated(cls, name: str) -> "Hint":
        """Of a table that the user has named, under its key or in `read`."""
        return cls(name, exact=True, binding=True)


def hint_of(title: str) -> Hint:
    """What a title or a name says. Digits and whatever is in brackets do not count."""
    words = re.findall(r"[^\W\d_]+", re.sub(r"\(.*\)", "", title[:200]).lower())
    whole = "".join(words)
    without_filler = re.sub("^table(of)?|(data|table|list|properties)$", "", whole)
    for form in (whole, without_filler):
        if form in _KINDS:
            return Hint(_KINDS[form], exact=True)
    if whole in ("cases", "seismic"):  # as one word among others, it may be about anything
        return Hint(whole, exact=True)
    if whole.endswith("lateralrestraints"):  # its last word alone would mean the supports
        return Hint("lateral_restraints")
    for word in reversed(words):
        if word in _KINDS:
            return Hint(_KINDS[word])
    return Hint()


@lru_cache(maxsize=4096)
def _column(kind: str, header: str) -> Meaning:
    return column_of(kind, header) if len(header) < 100 else UNKNOWN


@lru_cache(maxsize=1024)
def is_known(header: str) -> bool:
    """Whether a header means a column of any table."""
    header = header.strip(' \t"')
    return header[:1].isalpha() and any(_column(kind, header).name for kind in TABLES)


def names_a_load(headers: list[str]) -> bool:
    return any(squeezed(header) in map(squeezed, _LOADS) for header in headers)


def columns_of(kind: str, headers: list[str]) -> list[Meaning]:
    """What each header of a row means, where its neighbours decide what one alone cannot."""
    meanings = [_column(kind, header) for header in headers]
    words = [squeezed(header) for header in headers]
    if kind == "members":
        _settle_ends_from_zero(meanings, words)
        _settle_i_and_j(meanings, words, headers)
        _settle_b_end(meanings)
    _settle_ids(meanings, words)
    _drop_repeated_descriptions(meanings)
    if "id" in words and _id_is_the_node(kind, meanings):
        meanings[words.index("id")] = Meaning("node")
    return meanings


def names_of(kind: str, headers: list[str]) -> list[str | None]:
    """The column that each header of a row means, or None."""
    return [meaning.name for meaning in columns_of(kind, headers)]


def _settle_b_end(meanings: list[Meaning]) -> None:
    """Without another column for the end node, `b_end` is that, as in `a_end, b_end`."""
    names = [meaning.name for meaning in meanings]
    if "b_end" in names and "start" in names and "end" not in names:
        meanings[names.index("b_end")] = Meaning("end")


def _settle_ends_from_zero(meanings: list[Meaning], words: list[str]) -> None:
    """After `node0`, `node1` is the end."""
    for index, (word, following) in enumerate(pairwise(words)):
        if word.endswith("0") and following == f"{word[:-1]}1" and meanings[index + 1].name == "start":
            meanings[index] = Meaning("start")
            meanings[index + 1] = Meaning("end")


def _settle_i_and_j(meanings: list[Meaning], words: list[str], headers: list[str]) -> None:
    """In either letter case, i and j are the ends if nothing else is, and after the ends they are I and J."""
    for letter, end in ENDS.items():
        lettered = [index for index, header in enumerate(headers) if header.lower() == letter]
        if not lettered:
            continue
        named = [index for index, meaning in enumerate(meanings) if meaning.name == end and words[index] != letter]
        if named:
            properties = [index for index in lettered if index > named[0]]
        else:
            chosen = headers.index(letter) if letter in headers else lettered[0]
            meanings[chosen] = Meaning(end)
            properties = [index for index in lettered if index != chosen]
        for index in properties:
            meanings[index] = Meaning(letter.upper())


def _settle_ids(meanings: list[Meaning], words: list[str]) -> None:
    """Headers such as `No.` and `Name` are the id only where nothing else is."""
    for weak in (SERIALS, ("name", "label", "tag")):
        if any(meaning.name == "id" and word not in weak for meaning, word in zip(meanings, words, strict=True)):
            for index, word in enumerate(words):
                if word in weak:
                    meanings[index] = UNKNOWN


def _drop_repeated_descriptions(meanings: list[Meaning]) -> None:
    """A catalogue may list both t and T. They only describe its sections, unless those are worked out from a shape."""
    names = [meaning.name for meaning in meanings]
    if "shape" in names and "A" not in names and "EA" not in names:
        return
    for index, name in enumerate(names):
        if name in DESCRIPTIONS and names.count(name) > 1:
            meanings[index] = UNKNOWN


def _id_is_the_node(kind: str, meanings: list[Meaning]) -> bool:
    """Whether the header `id` must stand for the node, since nothing else says where a support or a load is."""
    names = [meaning.name for meaning in meanings]
    if "node" in names:
        return False
    if kind == "loads":
        return names.count(None) == 1 and "member" not in names
    return kind == "supports"


def score(kind: str, headers: list[str]) -> int:
    """How many of the headers are this table's; 0 if it lacks those that the table cannot do without."""
    return _score(kind, tuple(headers))


@lru_cache(maxsize=4096)  # one row is scored for every table, and by several steps
def _score(kind: str, headers: tuple[str, ...]) -> int:
    names = {name for name in names_of(kind, list(headers)) if name}
    if kind not in _SIGNATURES or not all(names & needed for needed in _SIGNATURES[kind]):
        return 0
    return len(names)


def kind_of(headers: list[str], preferred: str = "") -> str:
    """The table that most of these headers belong to, or the `preferred` one in a tie; empty if they are no table's."""
    scores = {kind: score(kind, headers) for kind in _SIGNATURES}
    best = max(scores.values())
    if not best:
        return ""
    tied = [kind for kind in scores if scores[kind] == best]
    if preferred in tied:
        return preferred
    if "sections" in tied and not {"A", "I", "EA", "EI", "shape"}.isdisjoint(names_of("sections", headers)):
        return "sections"
    return tied[0]


def kind_under(hint: Hint, headers: list[str]) -> str:
    """The table that has this name and these headers; empty if they do not tell."""
    kind = kind_of(headers, hint.kind)
    if hint.binding or not kind:
        return hint.kind
    if needs_a_name(headers):
        return hint.kind if hint.kind in AT_NODES else ""
    if hint.kind == "supports" and set(names_of("loads", headers)) <= {"node", None, *DOFS}:
        return "supports"  # `node ux uy` has flags there, and no settlements
    if hint.kind == "cases" and not score("cases", headers):  # people also give that name to their loads
        return kind
    if hint.exact and not _overrules(kind, hint.kind, headers):
        return hint.kind
    return kind


def _overrules(kind: str, named: str, headers: list[str]) -> bool:
    """An exact name gives way only to headers that are all another table's, as when `bc` stands above loads."""
    if named in AT_NODES and kind not in AT_NODES:
        return False
    own = score(kind, headers)
    if own < sum(map(is_known, headers)) or 4 * own < 3 * _meant_to_be_read(headers):
        return False
    return kind == "loads" or not score(named, headers)


def _meant_to_be_read(headers: list[str]) -> int:
    """How many of the headers are neither empty, a remark nor left out."""
    return sum(bool(header) and header.lower() not in REMARKS and not header.startswith("_") for header in headers)


def needs_a_name(headers: list[str]) -> bool:
    """`node direction value` may be loads or supports."""
    names = {*names_of("loads", headers), *names_of("supports", headers)}
    return (
        {"node", "direction"} <= names
        and names.isdisjoint({*_LOADS, *_SUPPORTS, "member"})
        and not any(score(kind, headers) for kind in ("nodes", "members"))
    )


class HeaderSpan(NamedTuple):
    """The headers of one table, in a row that has those of several."""

    start: int
    stop: int
    kind: str


class _Division(NamedTuple):
    """One way to share the headers from some column on among tables."""

    merit: float  # how many headers it accounts for, less a little for each cut
    spans: list[HeaderSpan]


def side_by_side(headers: list[str]) -> list[HeaderSpan]:
    """The tables whose headers share this row, from the left; empty unless there are several."""
    if len(headers) > 60:
        return []
    if max(score(kind, headers) for kind in _SIGNATURES) == _meant_to_be_read(headers):
        return []
    best = {len(headers): _Division(0, [])}  # by the column that it begins at, worked out from the right
    for start in reversed(range(len(headers))):
        if start and not _may_begin_a_table(headers[start]):
            continue
        has_gap = start == 0 or not headers[start - 1]
        penalty = 0.2 if has_gap else 0.4  # a cut must explain more, and likes a gap
        divisions = []
        for stop, rest in sorted(best.items()):
            own = headers[start:stop]
            kind = kind_of(own) if len(own) > 1 else ""
            if kind and (has_gap or kind != "cases"):  # `case` and `kind` may be the last columns of loads
                merit = rest.merit + score(kind, own) - penalty
                divisions.append(_Division(merit, [HeaderSpan(start, stop, kind), *rest.spans]))
        if divisions:
            best[start] = max(divisions, key=lambda division: round(division.merit, 3))
    if 0 in best and len(best[0].spans) > 1:
        return best[0].spans
    return []


def _may_begin_a_table(header: str) -> bool:
    return any(names_of(kind, [header])[0] in _LEADERS for kind in TABLES)


def is_no_input(name: str) -> bool:
    """Whether the name of a file or a sheet says that it contains results or prose."""
    words = _words_of(name)
    others = r"results?|outputs?|reactions|reaction forces?|displacements|deflections|expect(ed)?|readme|licen[cs]e"
    says_input = re.search("input|prescribed|imposed|settlement|support displacement", words)
    return not says_input and bool(re.search(rf"\b({others})\b", words))


def _words_of(text: str) -> str:
    """Only its words, in lower case, with one space between them."""
    return " ".join(re.findall("[a-z]+", text.lower()))


def only_has_the_name(hint: Hint, headers: list[str]) -> bool:
    """Whether headers under a name such as `Sizing` are a person's own, since none is even like that table's."""
    if hint.kind not in _TELLING or kind_of(headers):
        return False
    meant = {_column(hint.kind, header).name or likely_column(hint.kind, header) for header in headers}
    return meant.isdisjoint(_TELLING[hint.kind])


def are_results(name: str, headers: list[str]) -> bool:
    """Whether headers that are no table's, or the name above them, speak of what an analysis finds."""
    found = r"stress|reaction|deflect|utili[sz]ation|(axial|internal|normal|bar|member|element) ?forces?"
    words = _words_of(" ".join([name, *headers]))
    says_input = re.search("load|input|pre ?stress|initial|allow|yield|limit|support", words)
    return bool(re.search(found, words)) and not says_input and not kind_of(headers)
