"""What one row is: a header, a row of units or a setting. Also its headers, where they are not one to a cell."""

import re
from collections.abc import Iterator
from itertools import islice, zip_longest

from trussfe.reading.layout.kinds import is_known, kind_of, names_of, score
from trussfe.reading.tables.columns import TABLES
from trussfe.reading.tables.setting_keys import SETTINGS, TYPES
from trussfe.reading.values.units import is_unit

BARE_WIDTHS = (4, 6, 9)  # of eData and nData, whose rows need no header
_MOST_WORDS = 4  # in one header


def is_number(cell: str) -> bool:
    return bool(re.fullmatch(r"[-+−]?[.,]?\d[\d.,]*([eEdD][-+−]?\d+)?;?", cell))


def count_filled(cells: list[str]) -> int:
    return len(cells) - cells.count("")


def is_header(cells: list[str]) -> bool:
    """Whether a row is the header of some table."""
    cells = [cell for cell in cells if not cell.startswith("_")]
    known = sum(map(is_known, cells))
    if known < min(2, len(cells)) or 3 * known < count_filled(cells) or any(map(is_number, cells)):
        return False
    kind = kind_of(cells)
    return bool(kind) and (score(kind, cells) > 1 or count_filled(cells) == 1)


def is_units(cells: list[str]) -> bool:
    """Whether a row has only units. Capitals alone, such as `N K`, are names."""
    units = [cell.strip("[]()") for cell in cells if cell.strip("[]()-–")]
    are_capitals = all(len(cell) == 1 and cell.isupper() for cell in cells)
    return bool(units) and all(map(is_unit, units)) and not are_capitals


def is_setting(cells: list[str]) -> bool:
    """Whether a row is plainly a setting and its value. `Type,Warren` and `Title,Roof` are only remarks."""
    if len(cells) != 2:
        return False
    key = cells[0].lower()
    value = cells[1].lower()
    if key == "type":
        return value in TYPES
    if key == "up":
        return value in ("x", "y", "z")
    return key.startswith(("units.", "defaults."))


def is_pair(cells: list[str], kind: str) -> bool:
    """Whether a row of parameters or settings is a name and its value, where the header has been left out."""
    if len(cells) != 2 or is_header(cells):
        return False
    if kind == "parameters":
        return is_number(cells[1])
    return is_setting(cells) or cells[0].lower() in SETTINGS


def only_numbers_columns(cells: list[str]) -> bool:
    """As pandas, MATLAB and R head a matrix: `0 1 2 3`, `Var1 Var2 Var3 Var4` or `V1 V2 V3 V4`."""
    if cells and not cells[0]:  # above a data frame's index
        cells = cells[1:]
    if len(cells) not in BARE_WIDTHS:
        return False
    if first := re.fullmatch(r"(V|Var|Column|[ne]Data_?)1", cells[0]):
        return cells == [f"{first[1]}{number}" for number in range(1, len(cells) + 1)]
    return cells == [str(number) for number in range(len(cells))]


def rejoined(words: list[str], count: int) -> list[str]:
    """Where spaces separate the cells, the one way to make `count` headers of words such as `Node i Node j E A`.

    The words stay as they are if there is no way, or more than one.
    """
    if not 1 < count < len(words) <= 24 or any(_are_different_columns(kind, words) for kind in TABLES):
        return words
    ways: set[tuple[str, ...]] = set()
    for kind in ("nodes", "members", "supports", "loads"):
        ways.update(islice(_ways_to_join(kind, [], words, count), 2))
    return list(ways.pop()) if len(ways) == 1 else words


def _ways_to_join(kind: str, headers: list[str], words: list[str], count: int) -> Iterator[tuple[str, ...]]:
    """Each way to go on from `headers` to `count` of them, with these words."""
    if len(headers) == count:
        if not words and score(kind, headers) == count:
            yield tuple(headers)
        return
    for size in range(1, min(len(words), _MOST_WORDS) + 1):
        longer = [*headers, " ".join(words[:size])]
        if _are_different_columns(kind, longer):
            yield from _ways_to_join(kind, longer, words[size:], count)


def from_two_rows(upper: list[str], lower: list[str]) -> list[str]:
    """`Load` over `x` and `y` is `Load x` and `Load y`. Empty unless every column then has a known header."""
    pairs = list(zip_longest(upper, lower, fillvalue=""))
    if not any(below and not above for above, below in pairs):  # no word above spans several columns
        return []
    headers = []
    group = ""
    for above, below in pairs:
        group = above or group
        unit = above.strip("[]()")
        if below and is_unit(unit):
            headers.append(f"{below} [{unit}]")
        elif below.lower() in ("x", "y", "z") and len(group) > 3:
            headers.append(f"{group} {below}")
        else:
            headers.append(below or above)
    written = [header for header in headers if header]
    return headers if any(_are_different_columns(kind, written) for kind in TABLES) else []


def _are_different_columns(kind: str, headers: list[str]) -> bool:
    """Whether each header means a column of this table, and no two mean the same."""
    names = set(names_of(kind, headers))
    return None not in names and len(names) == len(headers)
