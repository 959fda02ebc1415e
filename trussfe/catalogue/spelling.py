"""The name of a section, however people write it."""

import re
from typing import NamedTuple

LONGEST_NAME = 40  # characters

_NAME = re.compile(r"(?P<before>(?:2 ?(?=L)|1/2 ?(?=[A-Z]))?[A-Z _-]*)(?P<sizes>[0-9.][0-9./X -]*)(?P<after>[A-Z]*)")
_VARIANT = re.compile(r"[ _(-]*(LLBB|SLBB|STD|XXS|XS|HOT(?:[ -]FINISHED)?|COLD(?:[ -]FORMED)?|HF|CF)\)?$")
_FINISH_FIRST = re.compile(r"(HF|CF)[ -]?([CSR]HS.*)")
_FRACTION = re.compile(r"(?:(?P<whole>[0-9]+)[- ]+)?(?P<top>[0-9]+)/(?P<bottom>[1-9][0-9]*)")
_DECIMAL = re.compile(r"[0-9]*\.?[0-9]+")

_USUAL_VARIANT = {"HF": "HOT", "CF": "COLD"}
USUAL_FAMILY = {"UNP": "UPN", "UKPFC": "PFC", "EA": "L", "UA": "L", "RSA": "L", "UKA": "L", "LNP": "L"}


class SectionName(NamedTuple):
    """What is left of a name without its case, its spacing and the spelling of its numbers."""

    family: str
    sizes: tuple[float, ...]
    variant: str = ""  # such as COLD, LLBB or STD


def parsed_name(text: str) -> SectionName | None:
    """The letters may stand before the sizes, after them or both: `RHS 200x100x8`, `200x100x8 RHS`, `HE 200 B`."""
    plain = " ".join(text.upper().split()).replace("×", "X").replace(",", ".").replace("½ ", "1/2 ")
    if len(plain) >= LONGEST_NAME:
        return None
    plain, variant = _without_variant(plain)
    parts = _NAME.fullmatch(plain)
    if not parts:
        return None
    sizes = []
    for piece in parts["sizes"].split("X"):
        size = _parsed_size(piece.strip(" -"))
        if size is None:
            return None
        sizes.append(size)
    family = re.sub("[ _-]", "", parts["before"] + parts["after"])
    family = USUAL_FAMILY.get(family, family)
    return SectionName(family, _usual_sizes(family, sizes), variant)


def compact(text: str) -> str:
    return "".join(text.upper().split()).replace("×", "X")


def _without_variant(plain: str) -> tuple[str, str]:
    if first := _FINISH_FIRST.fullmatch(plain):
        return first[2], _USUAL_VARIANT[first[1]]
    if last := _VARIANT.search(plain):
        word = re.split("[ -]", last[1])[0]
        return plain[: last.start()], _USUAL_VARIANT.get(word, word)
    return plain, ""


def _usual_sizes(family: str, sizes: list[float]) -> tuple[float, ...]:
    """Two equal sides may be written once or twice."""
    if family == "SHS" and len(sizes) == 3 and sizes[0] == sizes[1]:
        return tuple(sizes[1:])
    if family in ("L", "2L") and len(sizes) == 2:
        return (sizes[0], *sizes)
    return tuple(sizes)


def _parsed_size(text: str) -> float | None:
    """Such as `168.3`, `1/4` or `3-1/2`."""
    if _DECIMAL.fullmatch(text):
        return float(text)
    if fraction := _FRACTION.fullmatch(text):
        return int(fraction["whole"] or 0) + int(fraction["top"]) / int(fraction["bottom"])
    return None
