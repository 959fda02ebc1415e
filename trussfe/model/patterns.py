"""Naming several things at once: lists, and patterns with `*`."""

from collections.abc import Sequence


def fits_pattern(name: str, pattern: str) -> bool:
    """`*` stands for any text, and every other character for itself."""
    if "*" not in pattern:
        return name == pattern
    first, *middle, last = pattern.split("*")
    position = len(first)
    for piece in middle:
        position = name.find(piece, position)
        if position < 0:
            return False
        position += len(piece)
    return name.startswith(first) and name.endswith(last) and position <= len(name) - len(last)


def matching(text: str, names: Sequence[str]) -> list[int]:
    """The rows of `names` that a name, a pattern, or a list of them means. Empty if any part matches nothing."""
    if text in names:
        return [names.index(text)]
    return _fitting_any([text], names) or _fitting_any(text.split(), names)


def _fitting_any(patterns: list[str], names: Sequence[str]) -> list[int]:
    """Empty if one of the patterns fits no name."""
    found: set[int] = set()
    for pattern in patterns:
        rows = [row for row, name in enumerate(names) if fits_pattern(name, pattern)]
        if not rows:
            return []
        found.update(rows)
    return sorted(found)
