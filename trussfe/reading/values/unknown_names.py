"""What to advise when arithmetic has a name that is no parameter."""

import re
from collections.abc import Collection

from trussfe.reading.tables.report import advice, quoted

_DEFINE = "define it under parameters, or for an answer in letters add it to the list symbols"


def remedy_for_name(name: str, text: str, known: Collection[str], has_length: bool) -> str:
    """`name` stands in `text`. If the text `has_length`, it may use L besides the `known` names."""
    if name == "L":
        return f"L is a member's length only in a row that names members; elsewhere, {_DEFINE}"
    factors = _as_factors(name, {*known, "L"} if has_length else known)
    if factors:
        return f"to multiply, write {quoted(_with_product(text, name, factors))}"
    # Short names that look alike, such as I and EI, are different things.
    comparable = [other for other in known if len(name) > 3 or other.lower() == name.lower()]
    return advice(name, comparable, f"write a number, or {_DEFINE}")


def _with_product(text: str, name: str, factors: list[str]) -> str:
    """The text, with the factors in place of the name. As a divisor they need brackets."""
    product = "*".join(factors)
    text = re.sub(rf"(/ *){name}\b((?:\^|\*\*)\d+)?", rf"\1({product}\2)", text)
    return re.sub(rf"\b{name}\b", product, text)


def _as_factors(word: str, names: Collection[str]) -> list[str]:
    """The names that a word is made of, as EI is of E and I; empty if it is not."""
    ways: dict[int, list[str]] = {0: []}  # by the number of letters that they make
    for end in range(1, min(len(word), 30) + 1):
        for start in list(ways):
            if word[start:end] in names:
                ways.setdefault(end, [*ways[start], word[start:end]])
    return ways.get(len(word), [])
