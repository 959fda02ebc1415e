"""From the text of a deck, with the files that it includes, to lines of control and cards of bulk data."""

import os
import re
from collections.abc import Generator, Iterator, Sequence

import numpy as np

from trussfe.errors import ModelError
from trussfe.messages import MessageKind, Place
from trussfe.model import Floats
from trussfe.reading.formats.file import File
from trussfe.reading.formats.programs.rows import LARGEST
from trussfe.reading.tables.report import quoted, refusal

NO_ENDDATA = MessageKind("no-enddata", "warning", "A NASTRAN deck ends without ENDDATA, so it may be cut short.")
AFTER_ENDDATA = MessageKind("after-enddata", "note", "A NASTRAN deck has lines after ENDDATA, which are not read.")
INCLUDED_ENDDATA = MessageKind(
    "included-enddata", "warning", "An included file ends a NASTRAN deck, so the lines after its INCLUDE are not read."
)

MAX_LINES = 10_000_000
MAX_DEPTH = 20  # of files that include each other

Line = tuple[Place, str]

_REAL = re.compile(r"([-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+))(?:[ED]([-+]?[0-9]+)|([-+][0-9]+))?")  # 4.-3 is 0.004
_OVERFLOW = re.compile(r"-?([1-9][0-9]*|[0-9]*\.[-+0-9ED]*)")  # no mark such as +1, nor a line's number such as 0010
_INTEGER = re.compile("[-+]?[0-9]{1,16}")


class Card:
    """Its data fields count from 0, eight to a line, without the name and the continuation marks."""

    def __init__(self, name: str, fields: list[str], place: Place) -> None:
        self.name = name
        self.fields = fields
        self.place = place

    def __str__(self) -> str:
        return f"{self.name} {self.text(0)}".strip()

    def refusal(self, message: str) -> ModelError:
        return refusal(self.place, f"{self} {message}")

    def text(self, index: int) -> str:
        return self.fields[index] if index < len(self.fields) else ""

    def wording(self) -> str:
        """Its fields as one text, which is the same for two cards that say the same."""
        return ",".join(self.fields).rstrip(",")

    def filled(self, start: int) -> list[int]:
        """The fields from `start` on that are not blank."""
        return [index for index in range(start, len(self.fields)) if self.fields[index]]

    def is_integer(self, index: int) -> bool:
        return bool(_INTEGER.fullmatch(self.text(index)))

    def integer(self, index: int, blank: int | None = None) -> int:
        """`blank` is the value of a blank field, or None if it must not be blank. So it is in `real`."""
        if not self.text(index) and blank is not None:
            return blank
        if not self.is_integer(index):
            raise self.misfit(index, "a whole number")
        return int(self.fields[index])

    def real(self, index: int, blank: float | None = 0.0) -> float:
        if not self.text(index) and blank is not None:
            return blank
        match = _REAL.fullmatch(self.text(index))
        if not match:
            raise self.misfit(index, "a number")
        mantissa, exponent, exponent_without_letter = match.groups()
        value = float(f"{mantissa}e{exponent or exponent_without_letter or 0}")
        if abs(value) > LARGEST:
            raise self.misfit(index, "a number")
        return value

    def vector(self, index: int) -> Floats:
        return np.array([self.real(index + axis) for axis in range(3)])

    def components(self, index: int) -> set[int]:
        """The degrees of freedom that digits such as 123 name, counted from 0."""
        if not re.fullmatch("0?|[1-6]{1,6}", self.text(index)):
            raise self.misfit(index, "digits from 1 to 6")
        return {int(digit) - 1 for digit in self.text(index).strip("0")}

    def require_blank(self, start: int) -> None:
        """Raises if any field from `start` on is filled."""
        extra = self.filled(start)
        if extra:
            raise self.misfit(extra[0], "nothing")

    def misfit(self, index: int, wanted: str) -> ModelError:
        """The error for a field that does not hold what is `wanted`."""
        line, field = divmod(index, 8)
        where = f"field {field + 2}"  # NASTRAN counts from 1, and the name is the first
        if line:
            where += f" of continuation {line}"
        found = quoted(self.text(index)) if self.text(index) else "nothing"
        return self.refusal(f"needs {wanted} in {where}, but has {found}; correct it, and check the columns")


def sections(file: File) -> tuple[list[Line], list[Line]]:
    """The lines before BEGIN BULK, and those after it. A file without it is all bulk data."""
    control: list[Line] = []
    lines: list[Line] = []
    has_begun = False
    has_ended = False
    for place, text in _lines(file, file, 0):
        word = text.lstrip().upper()
        if len(lines) == MAX_LINES:
            raise refusal(place, f"the deck has more than {MAX_LINES:,} lines; split it up")
        if word.startswith("ENDDATA"):
            has_ended = True
        elif re.fullmatch(r"BEGIN\s+BULK", word):
            if not has_begun:  # an included file may say it again
                control = lines
                lines = []
            has_begun = True
        elif re.match(r"BEGIN\b", word):
            raise refusal(place, f"trussfe cannot read {quoted(word)}; give the whole structure under one BEGIN BULK")
        else:
            lines.append((place, text))
    if control and lines and not has_ended:
        last_place, _ = lines[-1]
        file.report.add(NO_ENDDATA, last_place, "the deck ends without ENDDATA; add it, unless the file was cut short")
    return control, lines


def _lines(file: File, main: File, depth: int) -> Generator[Line, None, bool]:
    """Without comments and blank lines, and with the lines of each included file in its place.

    An ENDDATA is the last of them. Returns whether there was one.
    """
    numbered = enumerate(file.text.split("\n"), 1)
    for number, text in numbered:
        include = re.match(r"(?i)\s*INCLUDE\b\s*(.*)", text)
        if include:
            place = Place(file.name, number)
            name = _included_name(include[1], numbered, place)
            if depth == MAX_DEPTH:
                raise refusal(place, f"files include each other more than {MAX_DEPTH} deep; join some of them")
            neighbour = main if os.path.exists(main.path_to(name)) else file
            has_ended = yield from _lines(neighbour.beside(name, place), main, depth + 1)
            if has_ended:
                message = f"ENDDATA in {quoted(name)} ends the deck, so this line and those below it are not read"
                _tell_of_rest(file, numbered, INCLUDED_ENDDATA, f"{message}; to read them, remove that ENDDATA")
                return True
        elif content := _without_comment(text):
            yield Place(file.name, number), content
            if content.lstrip().upper().startswith("ENDDATA"):
                _tell_of_rest(file, numbered, AFTER_ENDDATA, "this line and those below it follow ENDDATA: not read")
                return True
    return False


def _without_comment(text: str) -> str:
    return "" if text.startswith(("#", "//")) else text.partition("$")[0].rstrip()


def _tell_of_rest(file: File, rest: Iterator[tuple[int, str]], kind: MessageKind, message: str) -> None:
    """Gives the message at the first line that is lost after an ENDDATA, if any is."""
    for number, text in rest:
        content = _without_comment(text).lstrip().upper()
        if content and not content.startswith("ENDDATA"):
            file.report.add(kind, Place(file.name, number), message)
            return


def _included_name(text: str, following: Iterator[tuple[int, str]], place: Place) -> str:
    """A name in quotes may run over several lines."""
    if not text.startswith(("'", '"')):
        return text.partition("$")[0].strip()
    quote = text[0]
    name = text[1:].strip()
    while quote not in name:
        line = next(following, None)
        if line is None or len(name) > 1000:
            raise refusal(place, "the name after INCLUDE has no closing quote; add it")
        _, rest = line
        name += rest.strip()
    return name.partition(quote)[0]


def cards_in(lines: Sequence[Line]) -> list[Card]:
    """A continuation belongs to the card above it, unless its mark is that of an earlier card."""
    cards: list[Card] = []
    waiting: dict[str, Card] = {}  # by the mark at the end of their last line
    overflows: dict[str, Line] = {}  # the numbers that stand where a mark does, until a line continues them
    last_mark = ""
    for place, text in lines:
        head, fields, mark = _split(text.upper())
        label = head[1:].strip()  # of a continuation, after its + or *
        if head and head[0] not in "+*":
            card = Card(head.rstrip("* "), [], place)
            cards.append(card)
        elif label in waiting:
            card = waiting.pop(label)
            overflows.pop(label, None)
        elif not cards or (label and last_mark):
            remedy = "check its first field, and the last one of the line above"
            raise refusal(place, f"this line continues no card; {remedy}")
        if "*" not in head:  # it begins a line of eight fields, even after half a line of large ones
            _pad(card.fields, 8)
        card.fields += fields
        last_mark = mark[1:].strip()
        if last_mark:
            waiting[last_mark] = card
        if fields and fields[-1] and _OVERFLOW.fullmatch(mark.strip()):
            overflows[last_mark or mark] = (place, mark.strip())
    if overflows:
        place, number = next(iter(overflows.values()))
        remedy = "move it to a continuation line, or remove it"
        raise refusal(place, f"{number} stands after column 72, where NASTRAN reads no data; {remedy}")
    return cards


def _split(text: str) -> tuple[str, list[str], str]:
    """The first field, the data fields, and the continuation mark. A line has eight small fields or four large ones."""
    return _split_at_commas(text) if "," in text[:72] else _split_by_columns(text)


def _split_by_columns(text: str) -> tuple[str, list[str], str]:
    text = text.expandtabs(8)
    head = text[:8].strip()
    width = 16 if "*" in head else 8
    fields = [text[column : column + width].strip() for column in range(8, 72, width)]
    return head, fields, text[72:80].rstrip()


def _split_at_commas(text: str) -> tuple[str, list[str], str]:
    """Such a line may run on with more fields, so one beyond the last is a mark only if it is no number."""
    head, *fields = (field.strip() for field in text.split(","))
    count = 4 if "*" in head else 8
    beyond = fields[count:]
    if beyond and not any(beyond[1:]) and not re.match(r"[-0-9.]|\+[0-9]*\.", beyond[0]):
        return head, fields[:count], beyond[0]
    _pad(fields, count)
    return head, fields, ""


def _pad(fields: list[str], count: int) -> None:
    """Adds blank fields, up to a whole number of lines of `count`."""
    fields += [""] * (-len(fields) % count)
