"""What becomes of a column whose header is not known: it is recognised by its cells, left out, or refused."""

import re

import numpy as np

from trussfe.model import Floats
from trussfe.reading.layout.headers import (
    REMARKS,
    column_of,
    has_unclear_sense,
    likely_column,
    misnamed_column,
    squeezed,
    unknown_column,
)
from trussfe.reading.layout.kinds import AT_NODES, DESCRIPTIONS
from trussfe.reading.tables.cells import Cells, decoded, distinct, filled
from trussfe.reading.tables.columns import SERIALS, TABLES
from trussfe.reading.tables.report import quoted
from trussfe.reading.values.numbers import plain_numbers

LABELS = (*REMARKS, "name", "label", "group", "layer", "tag", "colour", "color", "level", "floor", "storey", "story")
_DERIVED = ("length", "l", "cos", "sin", "dx", "dy", "dz")  # what a sheet works out for a member
_MECHANICS = (
    r"load|force|moment|udl|temp|heat|therm|hinge|pin|releas|spring|stiff|weight|dens|rho|gamma|strain|prestress"
    r"|tension|cable|rigid|offset|settle|case|dir|fix|support|restrain|roller|vert|horiz|dead|live|wind|snow|misfit"
    r"|offit|active|eccent|taper|haunch|^([pqwft][xyz]?\d?|[dlδ]l|sw|units?)$"
)
# A number, arithmetic, or a load's symbol.
BEGINS_A_VALUE = re.compile(r"[-−+(]|\.?\d|\w+ ?[*(] ?[\d.]|\w+/\d|[FHPQVW]\d?$")
_TURNING = (
    r"rot|roll|angle|orient|twist|turn|beta|theta|phi|psi|[βθφψ]|^(ref|k|third|aux)(node|point|vec|[xyz]|$)|vec|axis"
)


def index_columns(headers: list[str]) -> range:
    """The columns that a data frame writes its index in: those without a name, before all those with one."""
    for index, header in enumerate(headers):
        if squeezed(header) not in ("", "unnamed0", "unnamed01", "index", "idx"):
            return range(index)
    return range(0)


def numbers_in(cells: Cells) -> Floats:
    """NaN for each cell that is empty or no plain number."""
    return plain_numbers(cells, filled(cells))


def counts_up(cells: Cells) -> bool:
    numbers = numbers_in(cells)
    return bool((numbers == np.floor(numbers)).all() and (np.diff(numbers) > 0).all())


def missing_key(kind: str, names: list[str | None]) -> str:
    """The column that says which node or member a row is about, if the table needs one and no header means it."""
    if kind in AT_NODES:
        return "" if {"node", "member", "self_weight"} & set(names) else "node"
    return "id" if "id" in TABLES[kind] and "id" not in names else ""


def by_its_cells(kind: str, headers: list[str], index: int, cells: Cells, missing: str) -> str | None:
    """The column that an unknown or an unclear header means, where its place and its cells tell."""
    if not filled(cells).any():
        return None
    header = headers[index]
    leading = index_columns(headers)
    if index in leading:
        return "id" if missing == "id" and index == leading[-1] else None
    if missing == "id" and index == 0 and _holds_ids(header, cells):
        return "id"
    return _by_its_words(header, cells) if has_unclear_sense(kind, header) else None


def _holds_ids(header: str, cells: Cells) -> bool:
    """Whether an unknown first column names the rows. Without it, references would go to the rows' numbers."""
    word = squeezed(header)
    if header.startswith("_") or word in LABELS + _DERIVED or re.search(_MECHANICS, word) or len(cells) < 2:
        return False
    is_short = all(re.fullmatch(r"[A-Za-z]{0,2}\d*", text) for text in decoded(cells[:1000]))
    return is_short and bool(filled(cells).all()) and len(distinct(cells)[0]) == len(cells)


def _by_its_words(header: str, cells: Cells) -> str | None:
    """Under a header such as `ux` or `dof`, words say what 1 and 0 do not."""
    words = set(" ".join(decoded(distinct(cells)[0][:1000])).lower().split())
    if axis := re.fullmatch(r"(?:dof|bc)?([ur]?)([xyz])", squeezed(header)):
        return f"fix_{axis[1] or 'u'}{axis[2]}" if words <= {"fixed", "held", "restrained", "free"} else None
    is_neutral = squeezed(header) in ("dof", "bc", "boundarycondition")
    return "fix" if is_neutral and words & {"pin", "pinned", "roller", "fixed"} else None


def is_harmless(kind: str, header: str, cells: Cells) -> bool:
    """Whether an unknown column can be left out. One that could be a load, a support or a property cannot."""
    word = squeezed(re.split(r"[\[(]", header)[0])
    if header.startswith("_") or word in LABELS + SERIALS:
        return True
    if kind in ("loads", "supports", "limits") and _only_numbers_rows(header, word, cells):  # they need no id
        return True
    if kind == "members" and word in _DERIVED:
        return True
    is_misspelt = likely_column(kind, header) not in (None, *DESCRIPTIONS)
    if kind in ("parameters", "settings") or is_misspelt or has_unclear_sense(kind, header):
        return False
    if "I" in TABLES[kind] and re.fullmatch("[aeij].{0,2}", word):  # such as Ix, It or E1
        return False
    if kind in ("materials", "sections"):  # catalogues list much else, such as a yield stress fy and a depth
        return True
    if re.search(_MECHANICS, word) or _likely_load(header):
        return False
    return not _looks_like_input(kind, decoded(cells[filled(cells)][:1000]))


def _only_numbers_rows(header: str, word: str, cells: Cells) -> bool:
    if word == "id":
        return True
    if header != "#" and not re.fullmatch(r"(load|support)?(id|no|nr|number)", word):
        return False
    return decoded(cells[:1]) == ["1"] and counts_up(cells)


def _looks_like_input(kind: str, texts: list[str]) -> bool:
    """Whether the cells of an unknown column name supports, directions or cases, or are values."""
    words = " ".join(texts).lower()
    if re.search(r"\b(pin|pinned|hinged?|roller|fixed|free|local|global|projected|up|down|[xyz])\b", words):
        return True
    if kind in ("nodes", "supports") and re.search(r"\b(true|false)\b", words):
        return True
    if kind == "loads" and re.search(r"\b(dead|live|wind|snow)\b", words):
        return True
    return kind != "members" and any(BEGINS_A_VALUE.match(text) for text in texts)


def _likely_load(header: str) -> str | None:
    """An angle alone is no load, and sheets often work one out for each member."""
    name = likely_column("loads", header)
    return None if name in ("angle", "magnitude", "value") else name


def may_turn_sections(kind: str, header: str, cells: Cells) -> bool:
    """Harmless in a truss, but not in a frame. A column of zeros turns nothing."""
    words = {"members": _TURNING, "sections": "rotat|roll$|orient"}.get(kind)  # a catalogue has angles of its own
    if not words or header.startswith("_") or not re.search(words, squeezed(header)):
        return False
    return bool((numbers_in(cells)[filled(cells)] != 0).any())


def _are_whole(cells: Cells) -> bool:
    numbers = numbers_in(cells)
    return bool(((numbers == np.floor(numbers)) & (numbers >= 0)).all())


def looks_like_ids(cells: Cells) -> bool:
    return _are_whole(cells) and len(distinct(cells)[0]) == len(cells)


def doubt_of_leaving_out(kind: str, headers: list[str], header: str, cells: Cells) -> str:
    """In a table without ids, or with only `id` for its nodes, a column of node numbers must not be left out."""
    if not header.startswith("_") or not _are_whole(cells):
        return ""
    is_in_order = (numbers_in(cells) == np.arange(1, len(cells) + 1)).all()
    if kind == "nodes" and looks_like_ids(cells) and not is_in_order:
        return f"{quoted(header)} is left out, so the nodes are numbered by their rows; if it has their ids, name it id"
    if kind == "supports" and not any(column_of(kind, other).name == "node" for other in headers):
        return f"{quoted(header)} is left out, so the ids are taken for nodes; if it has the nodes, name it node"
    return ""


def why_refused(kind: str, header: str, cells: Cells, missing: str) -> str:
    """The message for a column that is not harmless.

    It never advises leaving out what may be the numbers of nodes, since supports and loads would move.
    """
    if message := misnamed_column(kind, header):
        return message
    load = _likely_load(header)
    if load and kind in ("nodes", "members"):
        return f"{quoted(header)} is not a column of {kind}; if it is {load}, move it to the loads table"
    if kind in AT_NODES and (missing or _are_whole(cells)):
        remedy = "if it has the nodes, name it node"
    elif (kind == "nodes" or missing) and looks_like_ids(cells):
        remedy = f"if it has the numbers of the {kind}, name it id"
    else:
        remedy = "if it is no input, begin its header with _ to leave it out"
    return f"{unknown_column(kind, header)}; {remedy}"
