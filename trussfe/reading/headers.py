"""Which column a header or key means, and which table a name means."""

from functools import cache

from trussfe.reading.columns import TABLES
from trussfe.reading.report import closest, quoted
from trussfe.reading.units import is_unit

# Columns for people, not for the analysis.
REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks", "description")
_PUNCTUATION = dict.fromkeys(map(ord, " \t\n_-–.,:;'’\"#*·/()[]{}"))


def squeezed(text: str) -> str:
    """`F_x`, `Fx` and `f x` are one name."""
    if not text.isascii():
        from unicodedata import normalize

        text = normalize("NFKC", text)
    return ("-" if text.startswith("-") else "") + text.lower().translate(_PUNCTUATION)  # -Fy is not Fy


@cache
def spellings(kind: str) -> dict[str, str]:
    """Every squeezed header of a table, and its column. Later columns win, so a member's i and j are properties."""
    columns = TABLES[kind].values()
    return {word: column.name for column in columns for word in [squeezed(column.name), *column.spellings.split()]}


def column_of(kind: str, header: str) -> tuple[str | None, str]:
    """The column that a header means, if any, and the unit that it states."""
    if header in TABLES[kind]:
        return header, ""
    if kind == "members" and header in ("i", "j"):
        return ("start" if header == "i" else "end"), ""
    known = spellings(kind)
    if header == "#":
        return known.get("id"), ""
    if header.endswith(("]", ")")) and (cut := header.find("[" if header[-1] == "]" else "(")) > 0:
        unit = header[cut + 1 : -1].strip()
        name = known.get(squeezed(header[:cut]))
        if name is None or squeezed(unit) in ("x", "y", "z", "i", "j", "1", "2"):  # as in Load (x), or Node (i)
            return known.get(squeezed(header), name if name in ("start", "end") else None), ""
        if squeezed(unit) == squeezed(name):  # as in Area (A)
            return name, ""
        if TABLES[kind][name].is_number:
            return name, "" if unit in ("", "-", "–", "1") else unit
        # A legend beside a flag could reverse its sense.
        if TABLES[kind][name].holds == "flag" and squeezed(unit) not in (
            "",
            "01",
            "10",
            "1fixed",
            "1held",
            "truefalse",
        ):
            return None, ""
        return name, ""
    if name := known.get(squeezed(header)):
        return name, ""
    for cut, character in enumerate(header[:60]):  # as in x_mm, `E, GPa` or `Fy / kN`
        if character in " _,/" and (name := known.get(squeezed(header[:cut]))) and TABLES[kind][name].is_number:
            unit = header[cut:].lstrip(" _,/")
            unit = unit[3:] if unit.startswith("in ") else unit
            if is_unit(unit):
                return name, unit
    return None, ""


def likely_column(kind: str, header: str, cutoff: float = 0.6) -> str | None:
    word = squeezed(header.partition("[")[0].partition("(")[0])
    sure = max(cutoff, 0.75)
    names = TABLES[kind]
    match = closest(word, names, sure) or closest(word, spellings(kind), sure) or closest(word, names, cutoff)
    return match if match is None or match in TABLES[kind] else spellings(kind)[match]


def unknown_column(kind: str, header: str) -> str:
    word = squeezed(header)
    stems = ("dof", "bc", "free", "flag", "boundary", "code", "disp")
    if kind in ("nodes", "supports") and (
        word.startswith(stems) or word.endswith(stems) or word in ("x", "y", "z", "ux", "uy", "uz", "dx", "dy", "dz")
    ):
        return (
            f"{quoted(header)} does not say whether 1 means held or free; if 1 is held, name such columns fix_x, fix_y"
            " and so on, or else list the held directions in a column named fix (a settlement is a row of loads)"
        )
    if header.isdecimal():
        remedy = "a comma may have split a number, so write decimals with a point and thousands without a separator"
    elif ":" in header:
        remedy = "put a space after the colon"
    elif match := likely_column(kind, header):
        has_axis = set("xyz") & set(word) or match[-1] not in "xyz"
        remedy = f"did you mean '{match}'?" if has_axis else "did you mean '{0}x', '{0}y' or '{0}z'?".format(match[:-1])
    else:
        remedy = f"its columns are {' '.join(name for name, c in TABLES[kind].items() if c.holds != 'flag')}"
    return f"{quoted(header)} is not a column of {kind}; {remedy}"
