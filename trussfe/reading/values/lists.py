"""Several values in one cell."""

import re

from trussfe.reading.values.units import is_unit

_PLAIN_NUMBERS = re.compile(r"(-?[\d.]+( |$))+")


def list_items(text: str) -> list[str]:
    """The values in a cell, which may have units and arithmetic: `2 * P 50 kN` is two values, as is `[2, 3]`."""
    if _PLAIN_NUMBERS.fullmatch(text):  # a large model may have very many such cells
        return text.split()
    items: list[str] = []
    open_brackets = 0
    for word in text.removeprefix("[").removesuffix("]").split():
        if items and (open_brackets > 0 or _continues(items[-1], word)):
            items[-1] += f" {word}"
        else:
            items.append(word)
        open_brackets += word.count("(") - word.count(")")
    return [item.removesuffix(",") for item in items]


def _continues(item: str, word: str) -> bool:
    """Whether the next word belongs to this value, as more arithmetic or as its unit."""
    ends_with_operator = re.search(r"[-+*/^]$", item)
    is_operator = re.match(r"[*/^]|[-+]$", word)
    if ends_with_operator or is_operator:
        return True
    ends_with_number = re.search(r"[\d.)]$", item) is not None
    return ends_with_number and is_unit(word.removesuffix(","))
