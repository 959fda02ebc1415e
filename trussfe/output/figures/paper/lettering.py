"""Fonts, and the room that text takes."""

from functools import lru_cache

from matplotlib.font_manager import FontProperties, findfont, fontManager, get_font
from matplotlib.textpath import text_to_path

from trussfe.errors import printable

BUNDLED = "DejaVu Sans"  # comes with matplotlib, so figures are alike on every machine
LONGEST_LABEL = 40  # letters

# Sizes, in points.
SMALL = 7.0
NOTE = 7.5
LABEL = 8.0
HEADING = 9.5
TITLE = 12.0


def font(text: str, size: float, bold: bool = False) -> FontProperties:
    """The bundled font, and after it the installed ones that have the other letters of `text`."""
    others = sorted({family for family in map(_family_with, text) if family and family != BUNDLED})
    # The others may have no bold face, of which matplotlib would complain.
    weight = "bold" if bold and not others else "normal"
    return FontProperties(family=[BUNDLED, *others, "sans-serif"], style="normal", size=size, weight=weight)


def width(text: str, size: float, bold: bool = False) -> float:
    return size * sum(_advance(letter, bold) for letter in text)


def shortened(text: str, most: int = LONGEST_LABEL) -> str:
    text = printable(text)
    return text if len(text) <= most else text[: most - 1] + "…"


def wrapped(text: str, room: float, size: float, bold: bool = False) -> list[str]:
    lines: list[str] = []
    for word in printable(text).split():
        word = shortened(word, int(room / size * 1.5))
        if lines and width(f"{lines[-1]} {word}", size, bold) <= room:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


def unprintable(text: str) -> list[str]:
    """The letters that no installed font has."""
    return [letter for letter in sorted(set(text)) if not _family_with(letter)]


@lru_cache(maxsize=4096)
def _advance(letter: str, bold: bool) -> float:
    """The width of a letter, over the size of its font."""
    if _family_with(letter) != BUNDLED:
        return 1.0
    face = font("", 100, bold)
    # Between two bars, since a space on its own has no width.
    framed = text_to_path.get_text_width_height_descent(f"|{letter}|", face, False)[0]
    frame = text_to_path.get_text_width_height_descent("||", face, False)[0]
    return float(framed - frame) / 100


@lru_cache(maxsize=4096)
def _family_with(letter: str) -> str | None:
    if letter.isascii() or get_font(findfont(font("", LABEL))).get_char_index(ord(letter)):
        return BUNDLED
    for name, path in sorted((entry.name, entry.fname) for entry in fontManager.ttflist if entry.weight == 400):
        try:
            if not name.startswith("Last Resort") and get_font(path).get_char_index(ord(letter)):
                return name
        except (OSError, RuntimeError):  # matplotlib's list of fonts outlives those that are uninstalled
            continue
    return None
