"""Which column a header or a key means, and what to say if it means none."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from trussfe.reading.layout.misnomers import DOWNWARDS, other_way
from trussfe.reading.tables.columns import FLAGS, TABLES
from trussfe.reading.tables.report import closest, misspelt, quoted
from trussfe.reading.values.units import is_unit

# Columns for people, not for the analysis.
REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks", "description")
ENDS = {"i": "start", "j": "end"}
_PUNCTUATION = dict.fromkeys(map(ord, " \t\n_-–.,:;'’\"#*·/()[]{}?"))
_WIDE_BRACKETS = str.maketrans("（）［］", "()[]")
_NUMBERING = re.compile(r"(id|idx|index|no|nr|num|number|name|label|tag)$")
_FILLERS = ("in", "along", "direction", "dir", "global", "applied", "external", "ext", "nodal")
_LEGEND = re.compile(
    r"01|10|yn|yesno|truefalse|((1|true)=?(fixed|held|restrained|constrained|yes)|(0|false)=?(free|no))*"
)


class Meaning(NamedTuple):
    """What a header says."""

    name: str | None  # of the column; None if the header means no column
    unit: str = ""


UNKNOWN = Meaning(None)


@lru_cache(maxsize=1024)
def squeezed(text: str) -> str:
    """`F_x`, `Fx` and `f x` are one name."""
    if not text.isascii():
        from unicodedata import normalize

        text = normalize("NFKC", text)
    letters = text.lower().translate(_PUNCTUATION)
    if text.startswith(("-", "_")):  # -Fy is not Fy
        return text[0] + letters
    return letters


@cache
def spellings(kind: str) -> dict[str, str]:
    """Every squeezed header of a table, and its column. Later columns win, so a member's i and j are properties."""
    columns = TABLES[kind].values()
    known = {word: column.name for column in columns for word in [squeezed(column.name), *column.spellings.split()]}
    if kind == "members":  # `B end` follows `A end`; the width at the end is written only as `b_end`
        known["bend"] = "end"
    return known


def _named(kind: str, header: str) -> str | None:
    """The column that a header without a unit means."""
    if header in TABLES[kind]:
        return header
    known = spellings(kind)
    word = squeezed(header)
    if word in known:
        return known[word]
    if name := _numbered(kind, word):
        return name
    words = [word for word in re.split(r"[ _]+", header.lower()) if word not in _FILLERS]
    if name := known.get(squeezed(" ".join(words))):
        return name if TABLES[kind][name].holds != "id" else None
    name = known.get(squeezed(" ".join(words[:-1])))
    return name if name and squeezed(name) == words[-1] else None  # as in `Area A`


def _numbered(kind: str, word: str) -> str | None:
    """The column of ids that a squeezed header such as `Start Node No.` or `node_index` means."""
    stem = _NUMBERING.sub("", word)
    if kind == "members" and len(stem) == 1:  # i and j are the ends here, since no property is numbered
        return ENDS.get(stem)
    name = spellings(kind).get(stem)
    return name if name and TABLES[kind][name].holds == "id" else None


@lru_cache(maxsize=1024)
def column_of(kind: str, header: str) -> Meaning:
    """The column that a header means, if any, and the unit that it states."""
    if header in TABLES[kind]:
        return Meaning(header)
    if header.startswith("_"):  # the way to leave a column out
        return UNKNOWN
    if kind == "members" and header in ENDS:
        return Meaning(ENDS[header])
    if header == "#":
        return Meaning(spellings(kind).get("id"))
    header = header.translate(_WIDE_BRACKETS)
    for opening, closing in ("[]", "()"):
        if header.endswith(closing) and header.find(opening) > 0:
            return _with_brackets(kind, header, header.find(opening))
    if name := spellings(kind).get(squeezed(header)):
        return Meaning(name)
    return _with_bare_unit(kind, header) or Meaning(_named(kind, header))


def _with_brackets(kind: str, header: str, opening: int) -> Meaning:
    """A header that ends in brackets, which hold a unit, an axis, a symbol or a legend."""
    inside = header[opening + 1 : -1].strip()
    name = _named(kind, header[:opening].strip())
    if name is None or squeezed(inside) in ("x", "y", "z", "i", "j", "1", "2"):  # as in Load (x), or Node (i)
        end = name if name in ENDS.values() else None
        return Meaning(spellings(kind).get(squeezed(header), end))
    if squeezed(inside) == squeezed(name):  # as in Area (A)
        return Meaning(name)
    column = TABLES[kind][name]
    if column.is_number and inside not in ("", "-", "–", "1"):
        return Meaning(name, inside)
    if column.holds == "flag" and not _LEGEND.fullmatch(squeezed(inside)):  # it could reverse the flag's sense
        return UNKNOWN
    return Meaning(name)


def _with_bare_unit(kind: str, header: str) -> Meaning | None:
    """A header such as `x_mm`, `E, GPa`, `Fy / kN` or `x in m`."""
    for position, character in enumerate(header[:60]):
        if character not in " _,/":
            continue
        unit = header[position:].lstrip(" _,/").removeprefix("in ")
        name = _named(kind, header[:position]) if is_unit(unit) else None
        if name and TABLES[kind][name].is_number:
            return Meaning(name, unit)
    return None


def split_unit(header: str) -> tuple[str, str]:
    """The name and the unit of a header such as `Breite [mm]`, whatever the name means. The unit may be empty."""
    form = re.fullmatch(r"(.*?) *[\[(](.+)[\])]", header)
    if form and is_unit(form[2].strip()):
        return form[1], form[2].strip()
    return header, ""


def bare_word(header: str) -> str:
    """A header squeezed, and without what it has in brackets."""
    return squeezed(header.partition("[")[0].partition("(")[0])


@lru_cache(maxsize=1024)
def likely_column(kind: str, header: str) -> str | None:
    """The column that a header may be a misspelling of."""
    word = bare_word(header)
    others = [spelling for spelling in spellings(kind) if len(spelling) > 3]  # any word is like some short one
    match = closest(word, TABLES[kind], 0.75) or closest(word, others, 0.75)
    if match is None or match in TABLES[kind]:
        return match
    return spellings(kind)[match]


def has_unclear_sense(kind: str, header: str) -> bool:
    """Whether a header may be a support's, without saying if 1 is restrained or free."""
    stems = "dof|bc|free|flag|boundary|code|disp"
    unclear = re.fullmatch(rf"({stems}).*|.*({stems})|[udt]?[xyz]", squeezed(header))
    has_legend = column_of(kind, re.split(r"[\[(]", header)[0].strip()).name in FLAGS
    return kind in ("nodes", "supports") and bool(unclear or has_legend)


def unknown_column(kind: str, header: str) -> str:
    """What to say of a header that means no column."""
    return misnamed_column(kind, header) or f"{quoted(header)} is not a column of {kind}; {_remedy(kind, header)}"


def misnamed_column(kind: str, header: str) -> str:
    """What to say of an unknown header that is plainly meant as input; empty for any other."""
    word = squeezed(header)
    if has_unclear_sense(kind, header):
        return (
            f"{quoted(header)} does not say whether 1 means restrained or free; name such columns fix_x, fix_y and so"
            " on if 1 is restrained, or free_x, free_y if 1 is free (a settlement is a row of loads)"
        )
    if header.isdecimal() or ":" in header:
        return ""
    if word in ("unit", "units"):
        remedy = "put a unit after its value, as in 4.5 m, or in the value's header, as in x [m]"
    elif word in ("density", "rho") and "unit_weight" in TABLES[kind]:
        remedy = "give unit_weight, which is the density times gravity"
    else:
        remedy = other_way(kind, bare_word(header)) or _suggestion(kind, bare_word(header))
    return f"{quoted(header)} is not a column of {kind}; {remedy}" if remedy else ""


def _suggestion(kind: str, word: str) -> str:
    """The column of which a word is a misspelling, or which it names but for the axis; empty if there is none."""
    known = spellings(kind)
    long_spellings = [spelling for spelling in known if len(spelling) > 3]  # any word is like some short one
    spelling = f"{word}x"
    if spelling not in known:
        spelling = misspelt(word, TABLES[kind]) or misspelt(word, long_spellings) or ""
    if len(word) < 3 and spelling != f"{word}x":  # among so short names, one letter is all the meaning
        return ""
    name = spelling if spelling in TABLES[kind] else known.get(spelling)
    if not name or name == word:  # which is known, but another header means it too
        return ""
    along_axes = [name[:-1] + axis for axis in "xyz"]
    if not set(along_axes) <= TABLES[kind].keys() or not set("xyz").isdisjoint(word):
        return f"did you mean '{name}'?"
    question = "did you mean '{}', '{}' or '{}'?".format(*along_axes)
    return f"{question} Mind that {DOWNWARDS}" if name[:-1] in ("f", "w") else question


def _remedy(kind: str, header: str) -> str:
    if header.isdecimal():
        return "name the columns, or if a comma has split a number, write decimals with a point and no thousands mark"
    if ":" in header:
        return "put a space after the colon"
    return f"its columns are {' '.join(name for name, column in TABLES[kind].items() if column.holds != 'flag')}"
