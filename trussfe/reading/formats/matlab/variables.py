"""Follows the statements of a MATLAB script, which is never run, to find what each variable is at its end.

A value counts only if every statement after it is known to leave it alone.
"""

import re
from contextlib import suppress
from typing import NamedTuple

from trussfe.messages import Place
from trussfe.reading.formats.file import File
from trussfe.reading.formats.matlab.statements import BLANKS, CONTINUED, Statement, outside_brackets, statements
from trussfe.reading.formats.matlab.values import Scalars, WrittenMatrix
from trussfe.reading.tables.report import SCREENFUL, FileError, InputProblem, Unreadable, quoted, refusal
from trussfe.reading.values.arithmetic import FUNCTIONS

_OPENERS = ("if", "for", "parfor", "while", "switch", "try", "do", "unwind_protect")
_CLOSER = re.compile(r"end(if|for|parfor|while|switch|function|_try_catch|_unwind_protect)?$|until\b")
_KEYWORDS = (*_OPENERS, "elseif", "else", "case", "otherwise", "catch", "break", "continue", "return")
# Commands that change no variable. Any other lone word may be another script, which can change them all.
_DRAWING = "close clf cla figure hold grid box axis view legend colorbar colormap drawnow shg title xlabel ylabel"
_PRINTING = "clc home format disp fprintf printf echo diary more warning who whos save print"
_OTHERS = "zlabel rotate3d zoom tic toc pause beep addpath pkg size length numel zeros ones"
_HARMLESS = f"{_DRAWING} {_PRINTING} {_OTHERS}".split()
_CLEARING = ("clear", "clearvars")
_REACHES_VARIABLES = re.compile(
    r"(?<![\w.])(evalc?|evalin|assignin|run|source|feval|builtin|keyboard|uiimport|uiopen|global|syms)\b"
)


class _Change(NamedTuple):
    """A statement after which a variable cannot be known."""

    line: int
    cause: str


class ScriptVariables:
    def __init__(self, file: File) -> None:
        self.file = file.name
        self.scalars = Scalars()
        self.assigned: dict[str, None] = {}  # the names of all variables, in order
        self.written_out: dict[str, WrittenMatrix] = {}
        self.spoilt: dict[str, _Change] = {}
        self.depth = 0  # of conditions and loops, in which nothing can be known
        self.may_have_returned = False
        self.globals: set[str] = set()  # any function may change these
        for line, statement in _outside_functions(file):
            if statement == "return" and not self.depth:
                break
            self._follow(statement, line)

    def matrix(self, name: str) -> WrittenMatrix:
        """An assigned variable. The script is refused if its numbers cannot be known."""
        if name in self.spoilt:
            line, cause = self.spoilt[name]
            remedy = f"assign it once, as {name} = [ ... ], or run it in MATLAB and save the result as a .mat file"
            raise refusal(Place(self.file, line), f"{cause}, but the script is never run; {remedy}")
        matrix = self.written_out[name]
        if matrix.problems:
            raise FileError(*(InputProblem(Place(self.file, line), why) for line, why in matrix.problems[:SCREENFUL]))
        return matrix

    def _follow(self, statement: str, line: int) -> None:
        keyword = _keyword(statement)
        if keyword in _OPENERS:
            self.depth += 1
        elif _CLOSER.match(statement) and self.depth:
            self.depth -= 1
        if keyword == "return":
            self.may_have_returned = True
        if keyword in ("for", "parfor"):  # what is left assigns the counter
            statement = statement.removeprefix(keyword).lstrip(" (")
        statement = re.sub(r"^(?:\+\+|--) *(\w+)$|^(\w.*)(?:\+\+|--)$", r"\1\2 = ?", statement)  # as Octave counts
        signs = [sign.start() for sign in re.finditer(r"(?<![=<>~!])=(?!=)", outside_brackets(statement))]
        self._spoil_globals(statement, line)
        if keyword == "global":
            self.globals.update(statement.split()[1:])
        if _calls_into_variables(statement, self.assigned):
            self._spoil_all(statement, line)
        elif signs:
            target = statement[: signs[-1]].strip(BLANKS)
            source = statement[signs[-1] + 1 :].lstrip(BLANKS)
            source_line = line + statement.removesuffix(source).count(CONTINUED)
            self._assign(target, source.rstrip(BLANKS), source_line)
        elif keyword in _CLEARING:
            self._clear(statement, line)
        elif not self._is_harmless(statement, keyword):
            self._spoil_all(statement, line)

    def _is_harmless(self, statement: str, keyword: str) -> bool:
        """A call with arguments is a function's, which gets only copies of them."""
        if keyword in (*_KEYWORDS, *_HARMLESS) or _CLOSER.match(statement):
            return True
        is_call = bool(re.match(r"[\w.]+ *\( *[^ )]", statement)) and keyword != "load"
        return is_call or keyword in self.assigned or not keyword[:1].isalpha()

    def _assign(self, target: str, source: str, line: int) -> None:
        without_indices = re.sub(r"\(.*?\)|\{.*?\}", "", target)
        names = re.findall(r"(?<![\w.])[A-Za-z]\w*(?:\.\w+)*", without_indices)
        # The source is worked out first, since it may use the target's earlier value.
        matrix = None
        number = None
        if names == [target] and not self.depth and not self.may_have_returned:
            if target not in self.written_out:
                matrix = self.scalars.matrix(source, line)
            with suppress(Unreadable):  # it matters only if a matrix uses it
                number = self.scalars.number(source)
        for name in names:
            self.assigned.setdefault(name)
            self.assigned.setdefault(_structure_of(name))
            for changed in self._related(name):
                self._spoil(changed, f"{changed} is computed or changed here", line)
        if number is not None:
            self.scalars.values[target] = number
        if matrix is not None:
            self.written_out[target] = matrix
            del self.spoilt[target]

    def _related(self, name: str) -> list[str]:
        """A variable, the structures that it is a field of, and its own fields."""
        return [other for other in self.assigned if f"{name}.".startswith(f"{other}.") or other.startswith(f"{name}.")]

    def _clear(self, statement: str, line: int) -> None:
        """Anything but a plain list of names may clear them all."""
        named = [word for word in statement.split()[1:] if word not in ("all", "variables", "-all", "-variables")]
        is_plain = named and all(word.isidentifier() for word in named) and "(" not in statement
        for name in self.assigned:
            if not is_plain or _structure_of(name) in named:
                self._spoil(name, f"{name} is cleared here", line)

    def _spoil_all(self, statement: str, line: int) -> None:
        for name in self.assigned:
            self._spoil(name, f"{_shown(statement)} may change {name}", line)

    def _spoil_globals(self, statement: str, line: int) -> None:
        """Any unknown word may be a function that changes them."""
        if not self.globals:
            return
        used = set(re.findall(r"(?<![\w.])[A-Za-z]\w*\b(?! *=[^=])", statement))
        if used <= {*self.assigned, *FUNCTIONS, *_KEYWORDS, *_HARMLESS, "pi", "end", "global", *self.globals}:
            return
        for name in self.assigned:
            if _structure_of(name) in self.globals:
                self._spoil(name, f"{_shown(statement)} may change {name}, which is global", line)

    def _spoil(self, name: str, cause: str, line: int) -> None:
        self.scalars.forget(name, line)
        self.spoilt.setdefault(name, _Change(line, cause))


def _outside_functions(file: File) -> list[Statement]:
    """A function's variables are its own. In a file of functions alone, the first one is the script."""
    script = []
    first_function = []
    depth = 0  # within a function
    functions = 0
    nested_line = None  # of a function that begins inside the first
    for statement in statements(file.text):
        keyword = _keyword(statement.text)
        if keyword == "function":
            if functions == 1 and depth:
                nested_line = statement.line
            functions += 1
        elif not depth:
            script.append(statement)
            continue
        elif functions == 1:
            first_function.append(statement)
        if keyword in (*_OPENERS, "function"):
            depth += 1
        elif _CLOSER.match(statement.text):
            depth -= 1
    if nested_line and not depth and not script:  # with depth left over, functions have no `end` and are not nested
        message = "this nested function can change any variable, but the script is never run; move it to the end"
        raise refusal(Place(file.name, nested_line), message)
    return script or first_function


def _structure_of(name: str) -> str:
    """`truss` for `truss.bars`, and a plain variable's own name."""
    return name.partition(".")[0]


def _shown(statement: str) -> str:
    return quoted(" ".join(statement.replace("?", "...").replace(CONTINUED, " ").split()))


def _keyword(statement: str) -> str:
    """Its first word, unless that is assigned to: only Octave reserves `do`."""
    return "" if re.match(r"\w+ *=(?!=)", statement) else re.split(r"\W", statement, maxsplit=1)[0]


def _calls_into_variables(statement: str, variables: dict[str, None]) -> bool:
    """Whether it uses `eval` or the like, and not a variable that only has such a name, as in `run = 4`."""
    return any(
        use[1] not in variables and not re.match(r" *=(?!=)", statement[use.end() :])
        for use in _REACHES_VARIABLES.finditer(statement)
    )
