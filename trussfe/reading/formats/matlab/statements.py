"""Splits a MATLAB or Octave script into its statements."""

import re
from collections.abc import Iterator
from typing import NamedTuple

CONTINUED = "\x01"  # stands for a line break after `...`
BLANKS = f" {CONTINUED}"

_NOISE = re.compile(r"""(?<![\w)\]}.'])'(?:[^'\n]|'')*'|"[^"\n]*"|[%#].*|\.\.\..*\n""")  # a string, a comment or `...`
_WITH_CONDITION = re.compile(r"(if|elseif|for|parfor|while|switch|case|until)\b")
_ALONE = re.compile(r"(else|otherwise|try|do|unwind_protect(_cleanup)?)\b")
_END_OF_CONDITION = re.compile(r"(?<=[\w)\]}'?])[ \x01]+(?=[A-Za-z\[])|(?<=[)\]])(?=[A-Za-z])")
_LAST_END = re.compile(r"(?<= )end(if|for|while)?$")
_OPENING = ("[", "(", "{")
_CLOSING = ("]", ")", "}")


class Statement(NamedTuple):
    line: int  # that it begins on
    text: str  # without comments, and with `?` for each string


def statements(text: str) -> Iterator[Statement]:
    code = _NOISE.sub(_in_place_of, _without_block_comments(text))
    line = 1
    start = 0
    depth = 0
    for mark in re.finditer(r"[\[\](){};,\n]|\Z", code):
        if mark[0] in _OPENING:
            depth += 1
        elif mark[0] in _CLOSING:
            depth = max(depth - 1, 0)
        elif depth == 0 or mark[0] == "":
            for statement in _taken_apart(code[start : mark.start()].strip(" ")):
                if statement:
                    yield Statement(line, statement)
            line += code.count("\n", start, mark.end()) + code.count(CONTINUED, start, mark.end())
            start = mark.end()


def _in_place_of(noise: re.Match[str]) -> str:
    if noise[0].startswith("..."):
        return CONTINUED
    return "" if noise[0].startswith(("%", "#")) else "?"


def _without_block_comments(text: str) -> str:
    """With empty lines from `%{` to `%}`, or from Octave's `#{` to `#}`."""
    lines = []
    depth = 0
    for line in text.replace("\t", " ").replace(CONTINUED, " ").split("\n"):
        if line.strip() in ("%{", "#{"):
            depth += 1
        lines.append("" if depth else line)
        if depth and line.strip() in ("%}", "#}"):
            depth -= 1
    return "\n".join(lines) + "\n"


def _taken_apart(statement: str) -> Iterator[str]:
    """`if (heavy) P = 60 end` needs no commas to be three statements."""
    outline = outside_brackets(statement)
    start = 0
    while gap := _gap_after_keyword(outline, start):
        yield statement[start : gap.start()]
        start = gap.end()
    if end := _LAST_END.search(outline, start + 1):
        yield statement[start : end.start()].strip(" ")
        yield end[0]
    else:
        yield statement[start:]


def _gap_after_keyword(outline: str, start: int) -> re.Match[str] | None:
    """Where the keyword at `start` ends, with its condition, if another statement follows it."""
    if keyword := _WITH_CONDITION.match(outline, start):
        return _END_OF_CONDITION.search(outline, keyword.end() + 1)
    if keyword := _ALONE.match(outline, start):
        return _END_OF_CONDITION.search(outline, keyword.end())
    return None


def outside_brackets(text: str) -> str:
    """The text with spaces in place of what is inside brackets."""
    pieces = []
    depth = 0
    for piece in re.split(r"([\[\](){}])", text):
        if depth and piece in _CLOSING:
            depth -= 1
        pieces.append(" " * len(piece) if depth else piece)
        if piece in _OPENING:
            depth += 1
    return "".join(pieces)
