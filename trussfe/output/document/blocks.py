"""The blocks that every document is made of, whatever it is set in. Any text in them may be `Prose`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np

from trussfe.model import Bools, Floats
from trussfe.output.document.numerals import Numeral, Value
from trussfe.output.document.prose import Prose, say
from trussfe.results.tables import Column, Names

Status = Literal["good", "wary", "bad"]
Tone = Literal["plain", "quiet", "note", "warning", "aligned"]  # the spaces in aligned lines are kept
Role = Literal["results", "input", "working"]
Columns = list[tuple[str, Column]]  # each with its header


class Heading(NamedTuple):
    text: str
    level: int  # 1 for the title of the document, down to 3
    is_tight: bool = False  # plain text spends no line on an underline, or on a gap below it


class Paragraph(NamedTuple):
    """Each of its lines starts a new line, and plain text does not fold them. `Prose` is a paragraph that is folded."""

    lines: Sequence[str]
    tone: Tone = "plain"


class Listing(NamedTuple):
    """Short items, one under another."""

    lines: Sequence[str]
    lead: str = ""  # the sentence that introduces them


class Formula(NamedTuple):
    """Mathematics on a line of its own."""

    mathematics: Prose  # without dollar signs


class CalculationStep(NamedTuple):
    remark: str  # what is worked out, and why in this way
    lines: Sequence[Prose]  # mathematics, without dollar signs. Each but the first continues the one before


class Calculation(NamedTuple):
    """Many short steps, set more tightly than prose and formulas would be. The last is the result."""

    steps: Sequence[CalculationStep]


class Verdict(NamedTuple):
    """One sentence that says whether something passes."""

    text: str
    status: Status


class Sheet(NamedTuple):
    """A table. A column is `Names`, floats, or an object array of exact values.

    The role says how its numbers are written. Results have six figures, and an exact one has its decimal beside it.
    Input keeps the digits that were typed. A working's are written as by hand, and its tables are cut to fit the page.
    """

    title: str
    columns: Columns
    role: Role = "results"
    statuses: Names | None = None  # a `Status` for each row; a cell should say the same in words
    grouped: bool = False  # rows that start with the same name belong together

    @property
    def rows(self) -> int:
        return row_count(self.columns)


class CommonFactor(NamedTuple):
    """What is pulled out in front of a matrix."""

    value: Value
    numeral: Numeral


class Matrix(NamedTuple):
    name: str
    values: Floats  # in full, whatever the factor
    rows: list[str]  # their labels
    columns: list[str]
    partition: int = 0  # rules follow this many rows and columns
    scaled: bool = False  # `with_common_factor` gives one factor to all the matrices that have this mark
    factor: CommonFactor | None = None


class MatrixEquation(NamedTuple):
    """The matrix, times the unknowns that its columns name, equals `right`."""

    matrix: Matrix
    right: Floats

    @property
    def right_sheet(self) -> Sheet:
        return Sheet("Right-hand side", [("row", names(self.matrix.rows)), ("value", self.right)], "working")


class Drawing(NamedTuple):
    svg: bytes
    width: int  # CSS pixels
    height: int
    box: Sequence[float] = ()  # for a page's script: the left, bottom, width and height of what it shows


class Stroke(NamedTuple):
    """Lines that share a pen. Colours are written as `#rrggbb`, and sizes are in points."""

    lines: Floats  # (lines, points, 2)
    colour: str | None
    width: float
    fill: str | None
    is_dashed: bool


class Lettering(NamedTuple):
    text: str
    centre: Floats
    angle: float  # in degrees
    size: float
    colour: str
    is_bold: bool


class Sketch(NamedTuple):
    """A drawing for a format that cannot read SVG. It is drawn in this order, from its lower left corner."""

    width: float
    height: float
    strokes: Sequence[Stroke]
    letterings: Sequence[Lettering]


class Figure(NamedTuple):
    title: str
    draw: Callable[[], Drawing]  # only a format that shows drawings calls it
    caption: str = ""
    keys: Sequence[tuple[str, str]] = ()  # each colour, with what it means
    is_wide: bool = False  # it would print too small beside another
    sketch: Callable[[], Sketch] | None = None  # without it, LaTeX has only the stand-in

    @property
    def stand_in(self) -> Prose:
        """What a format says in its place, if it cannot show drawings."""
        return say("Figure, drawn in HTML and Markdown: {}. {}", self.title, self.caption)


class Illustration(NamedTuple):
    """Figures that the text does not depend on. Only HTML and LaTeX make them; the other formats leave them out."""

    figures: Callable[[], list[Figure]]


class Interactive(NamedTuple):
    """Our own HTML, which works with the document's script. The other formats leave it out."""

    html: Callable[[], str]


class Chapter(NamedTuple):
    """Blocks under a heading of level 2."""

    title: str
    blocks: Iterable[Block]
    folded: bool = False  # HTML shows only the heading, until it is clicked


class Tabs(NamedTuple):
    """Chapters of which HTML shows one at a time. Paper and the other formats show them all."""

    label: str
    names: Sequence[str]  # one for each chapter's button
    chapters: Iterable[Chapter]
    opening: int = 0


Leaf = (
    Heading | Paragraph | Prose | Listing | Formula | Calculation | Verdict | Sheet | Matrix | MatrixEquation | Figure
)
Block = Leaf | Illustration | Interactive | Chapter | Tabs


class Document(NamedTuple):
    """The blocks may be a stream, which is read once, while the document is written."""

    blocks: Iterable[Block]
    bold_headings: bool = False  # for plain text on a terminal
    styles: str = ""  # for HTML: more CSS
    script: str = ""  # for HTML: more JavaScript


def leaves(blocks: Iterable[Block]) -> Iterator[Leaf]:
    """The blocks as paper shows them: chapters and tabs are opened out, and what is interactive is left out."""
    for block in blocks:
        if isinstance(block, Chapter):
            yield Heading(block.title, 2)
            yield from leaves(block.blocks)
        elif isinstance(block, Tabs):
            yield from leaves(block.chapters)
        elif not isinstance(block, Interactive | Illustration):
            yield block


def illustrated(blocks: Iterable[Block]) -> Iterator[Block]:
    """With the figures of each illustration in its place."""
    for block in blocks:
        if isinstance(block, Illustration):
            yield from block.figures()
        else:
            yield block


def names(texts: Sequence[str], repeats: int = 1) -> Names:
    """A column of these texts, each in `repeats` rows."""
    return Names(texts, np.arange(len(texts)).repeat(repeats))


def row_count(columns: Columns) -> int:
    _, column = columns[0]
    return len(column.picks) if isinstance(column, Names) else len(column)


def good_or_bad(is_good: Bools) -> Names:
    """The statuses of a sheet's rows."""
    return Names(["good", "bad"], np.where(is_good, 0, 1))
