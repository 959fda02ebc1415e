"""The form that every document is parsed into: lists and mappings of texts, each with its line."""

from collections.abc import Iterator
from typing import Any

NULLS = ("", "~", "null", "Null", "NULL")


class Branch:
    """A list, or a mapping whose keys and values alternate. Its items are texts and branches, each with a line."""

    __slots__ = ("is_mapping", "items", "lines")

    def __init__(self, is_mapping: bool, items: list[Any], lines: list[int]) -> None:
        self.is_mapping = is_mapping
        self.items = items
        self.lines = lines

    def pairs(self) -> Iterator[tuple[str, Any, int]]:
        """Each key, value and line. The keys of a list count from 0."""
        if self.is_mapping:
            return zip(self.items[::2], self.items[1::2], self.lines[::2], strict=True)
        return zip(map(str, range(len(self.items))), self.items, self.lines, strict=True)

    @property
    def keys(self) -> list[str]:
        """Those of a mapping."""
        return self.items[::2]

    @property
    def values(self) -> list[Any]:
        return self.items[1::2] if self.is_mapping else self.items

    @property
    def is_flat(self) -> bool:
        """Whether it holds nothing but texts."""
        return all(isinstance(item, str) for item in self.items)

    @property
    def is_flat_list(self) -> bool:
        return not self.is_mapping and self.is_flat
