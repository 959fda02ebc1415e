"""What the counts of `trussfe new building` decide: the grid, the braced bays and the sections."""

from string import ascii_uppercase
from typing import NamedTuple

from trussfe.starters.layouts import multiple_of


class _Sections(NamedTuple):
    column: str
    brace: str


# By the most storeys that they are a start for.
_SECTIONS = {
    5: _Sections("HEB 260", "CHS 139.7x3.2"),
    10: _Sections("HEM 300", "CHS 193.7x6.3"),
    100: _Sections("HEM 1000", "CHS 323.9x10"),
}


def building(bays: int, bays_y: int, storeys: int) -> dict[str, str]:
    """The texts for the template. The end walls are braced throughout, and the long walls but for their last bay."""
    x_labels = [_letters(line) for line in range(bays + 1)]
    level_labels = ["G", *(f"L{level}" for level in range(1, storeys + 1))]
    but_the_last = f" x<{x_labels[-1]}" if bays > 2 else ""
    sections = next(sections for most, sections in _SECTIONS.items() if storeys <= most)
    return {
        "x_lines": _labelled_lines(x_labels, "span"),
        "y_lines": ", ".join(multiple_of("span", line) for line in range(bays_y + 1)),
        "levels": _labelled_lines(level_labels, "height"),
        "x_braced": f"y=0 y={multiple_of('span', bays_y)}{but_the_last}",
        "y_braced": f"x=A x={x_labels[-1]}",
        **sections._asdict(),
    }


def _letters(line: int) -> str:
    """A to Z, and then AA, BB and so on."""
    rounds, letter = divmod(line, len(ascii_uppercase))
    return ascii_uppercase[letter] * (rounds + 1)


def _labelled_lines(labels: list[str], spacing: str) -> str:
    return ", ".join(f"{label}: {multiple_of(spacing, line)}" for line, label in enumerate(labels))
