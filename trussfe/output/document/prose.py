"""Text that holds mathematics.

Any text in a block is a `str`. A plain one is shown letter for letter, so users' text stays text. `Prose` and `Numeral`
are kinds of `str` that also know how they are set as mathematics.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

from trussfe.output.document.numerals import Value, is_formula, number


class Prose(str):
    """Our own words, with mathematics between dollar signs, and `{}` for each of `names`. Make it with `say`.

    Mathematics is written as plain text shows it, such as `K_ff` and `B^T`, except that a square root is what stands
    between ⟨ and ⟩, and a power that is more than one digit stands between ⌈ and ⌉. Users' text goes only into `names`,
    so that it can never be taken for markup. So do numerals. As a `str`, it is the plain text.
    """

    template: str
    names: tuple[str, ...]

    def __new__(cls, template: str, names: Sequence[str] = ()) -> Prose:
        words = plain_formula(template).replace("$", "").split("{}")
        prose = super().__new__(cls, _woven(words, names))
        prose.template = template
        prose.names = tuple(names)
        return prose


class KeyedLabel(str):
    """A name as people read it, such as `ux(B)`. Programs get its `key`, such as `B.ux`."""

    key: str

    def __new__(cls, text: str, key: str) -> KeyedLabel:
        label = super().__new__(cls, text)
        label.key = key
        return label


class Stretch(NamedTuple):
    """A run of text that is all words, or all mathematics."""

    is_mathematics: bool
    ours: list[str]  # what stands before, between and after the names
    names: list[str]

    def set(self, set_ours: Callable[[str], str], set_name: Callable[[str], str]) -> str:
        return _woven([set_ours(part) for part in self.ours], [set_name(name) for name in self.names])


def plain_formula(formula: str) -> str:
    return formula.replace("⟨", "√(").replace("⟩", ")").replace("⌈", "(").replace("⌉", ")")


def say(template: str, *fillings: str | Value) -> Prose:
    """Each `{}` of the template takes a name, a value, or other prose."""
    templates = []
    names: list[str] = []
    for filling in fillings:
        if isinstance(filling, Prose):
            templates.append(filling.template)
            names += filling.names
        else:
            templates.append("{}")
            names.append(filling if isinstance(filling, str) else number(filling))
    return Prose(_woven(template.split("{}"), templates), names)


def joined(separator: str, parts: Iterable[str | Value]) -> Prose:
    fillings = list(parts)
    return say(separator.join(["{}"] * len(fillings)), *fillings)


def in_words(parts: Iterable[str]) -> Prose:
    """`A, B and C`."""
    *most, last = parts
    if not most:
        return say("{}", last)
    return say("{} and {}", joined(", ", most), last)


def capitalised(text: str) -> str:
    """With a capital first. Unlike `str.capitalize`, it keeps the capitals of any names in it."""
    return text[:1].upper() + text[1:]


def continued(title: str) -> Prose:
    return say("{}, continued", title)


def stretches(text: str) -> Iterator[Stretch]:
    """Any text, cut where its mathematics begins and ends. An exact value is mathematics wherever it stands."""
    prose = text if isinstance(text, Prose) else Prose("{}", [text])
    names = iter(prose.names)
    is_mathematics = False
    for template in prose.template.split("$"):
        ours = template.split("{}")
        own_names = [next(names) for _ in ours[1:]]
        if is_mathematics:
            yield Stretch(True, ours, own_names)
        else:
            yield from _around_formulas(ours, own_names)
        is_mathematics = not is_mathematics


def _around_formulas(ours: list[str], names: list[str]) -> Iterator[Stretch]:
    words = Stretch(False, ours[:1], [])
    for name, after in zip(names, ours[1:], strict=True):
        if is_formula(name):
            yield words
            yield Stretch(True, ["", ""], [name])
            words = Stretch(False, [after], [])
        else:
            words.names.append(name)
            words.ours.append(after)
    yield words


def _woven(around: Sequence[str], between: Sequence[str]) -> str:
    first, *rest = around
    return first + "".join([inner + after for inner, after in zip(between, rest, strict=True)])
