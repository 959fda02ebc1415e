"""Works out the numbers and matrices of a script by MATLAB's rules."""

import re
from typing import NamedTuple

from trussfe.reading.formats.matlab.statements import BLANKS, CONTINUED
from trussfe.reading.tables.cells import number_text
from trussfe.reading.tables.report import Unreadable, quoted
from trussfe.reading.values.arithmetic import FUNCTIONS, Amount, Scope
from trussfe.reading.values.unit_system import UnitSystem

_MAX_LENGTH = 1000
_OPERAND = r"(?:[\d.]+(?:[eEdD][-+]?\d+)?|\w+)"
_FIRST_POWER = re.compile(rf"(?<![\w.]){_OPERAND} *\^ *([-+]?) *{_OPERAND}(?![\w.])(?= *\^)")
_MATRIX = re.compile(rf"(-? ?{_OPERAND} *\.?\* *|- *)?\[([^\[\]]*)\](\.?')?( *\.?[*/] *{_OPERAND}(?:\^-?\d+)?)?")


class WrittenMatrix(NamedTuple):
    """A matrix that a script writes out in brackets."""

    rows: list[list[str]]
    lines: list[int]  # of its rows
    problems: list[tuple[int, str]]  # each with its line; they matter only if the matrix is used


class Scalars(Scope):
    """The numbers that the script has assigned so far."""

    def __init__(self) -> None:
        super().__init__(UnitSystem())
        self.values = {"true": 1.0, "false": 0.0}
        self.names = self.values
        self.lines: dict[str, int] = {}  # the last line that assigned or may have changed each variable

    def parameter(self, name: str, depth: int) -> Amount:
        return Amount(self.values[name])

    def assigned(self) -> dict[str, str]:
        """The variables whose numbers are known."""
        return {name: number_text(value) for name, value in self.values.items() if name in self.lines}

    def forget(self, name: str, line: int) -> None:
        self.values.pop(name, None)
        self.lines[name] = line

    def number(self, text: str) -> float:
        """The value of some arithmetic. Raises Unreadable if it cannot be known."""
        if len(text) > _MAX_LENGTH:
            raise Unreadable(f"{quoted(text)} is longer than {_MAX_LENGTH:,} characters; split it up")
        text = re.sub(r"\.([*/^])", r"\1", text.replace(CONTINUED, " ")).replace("**", "^")
        for word, bracket in re.findall(r"(?<![\w.])([A-Za-z_]\w*)( *\()?", text):
            self._check_known(word, is_called=bool(bracket))
        # From the inside out, since a model's own arithmetic has other rules for powers and for angles.
        while innermost := re.search(r"(?:(?<![\w.])([A-Za-z]\w*) *)?\(([^()]*)\)", text):
            function, argument = innermost.groups()
            value = self._without_brackets(argument)
            try:
                text = self._substituted(text, innermost, FUNCTIONS[function](value) if function else value)
            except (ArithmeticError, ValueError):
                raise Unreadable(f"{function}({value:g}) has no finite, real value; correct the arithmetic") from None
        return self._without_brackets(text)

    def _check_known(self, word: str, is_called: bool) -> None:
        """A word must be a known variable or pi, or else a function that is called."""
        since = ""
        if word in self.values:
            is_known = not is_called
        elif word in self.lines:
            is_known = False
            since = f" (see line {self.lines[word]})"
        else:
            is_known = word in FUNCTIONS if is_called else word == "pi"
        if not is_known:
            raise Unreadable(
                f"{quoted(word)} has no value that can be known without running the script{since}; give a number"
            )

    def _without_brackets(self, text: str) -> float:
        while power := _FIRST_POWER.search(text):  # a^b^c is (a^b)^c
            if power[1]:
                raise Unreadable("MATLAB and Octave differ on a power of a signed power, as in a^-b^c; add brackets")
            text = self._substituted(text, power, self.evaluate(power[0]).value)
        value, dimension = self.evaluate(text.strip())
        if dimension:
            raise Unreadable(f"{quoted(text)} is not a number; write a number or arithmetic")
        return value

    def _substituted(self, text: str, span: re.Match[str], value: float) -> str:
        """The text with a new variable, which has this value, in place of the span."""
        name = f"_{len(self.values)}"
        while name in self.values:
            name += "_"
        self.values[name] = value
        return f"{text[: span.start()]} {name} {text[span.end() :]}"

    def matrix(self, source: str, line: int) -> WrittenMatrix | None:
        """None unless it is written out, as `[...]`, `[...]'`, `2*[...]` or `[...]/2`."""
        form = _MATRIX.fullmatch(source)
        if not form:
            return None
        before, body, is_transposed, after = form.groups("")
        matrix = WrittenMatrix([], [], [])
        for text in re.split(r"(?<=[;\n])", body):
            if elements := _elements(text.rstrip(";\n")):
                indent = text.removesuffix(text.lstrip(BLANKS))
                row_line = line + indent.count(CONTINUED)
                matrix.lines.append(row_line)
                try:
                    matrix.rows.append([self._cell(before, element, after) for element in elements])
                except Unreadable as error:
                    matrix.rows.append([""] * len(elements))
                    matrix.problems.append((row_line, str(error)))
            line += text.count("\n") + text.count(CONTINUED)
        return _transposed(matrix) if is_transposed else matrix

    def _cell(self, before: str, element: str, after: str) -> str:
        if before or after:
            return number_text(self.number(f"{before}({element}){after}"))
        return element if element.removeprefix("-").isdigit() else number_text(self.number(element))


def _transposed(matrix: WrittenMatrix) -> WrittenMatrix | None:
    """None if its rows differ in length."""
    if len({len(row) for row in matrix.rows}) > 1:
        return None
    columns = [list(column) for column in zip(*matrix.rows, strict=True)]
    return WrittenMatrix(columns, matrix.lines[:1] * len(columns), matrix.problems)


def _elements(row: str) -> list[str]:
    """As in MATLAB, `1 -2` is two numbers and `1 - 2` is one."""
    row = re.sub(r" ?(\.?[*/^]|[-+](?= )) ?", r"\1", " ".join(row.replace(CONTINUED, " ").split()))
    elements = [""]
    depth = 0
    for piece in re.split(r"( ?, ?| )", row):
        is_separator = piece != "" and piece.strip(" ,") == ""
        if is_separator and depth == 0:
            elements.append("")
        else:
            elements[-1] += piece
            depth += piece.count("(") - piece.count(")")
    return elements if elements[-1] else elements[:-1]
