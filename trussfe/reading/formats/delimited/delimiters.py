"""Judges what stands between the cells of a text."""

import re
from collections.abc import Iterator

from trussfe.reading.formats.delimited.tidying import TRAILING_COMMENT, is_rule
from trussfe.reading.layout.kinds import is_known

_SAMPLE_SIZE = 50_000  # characters
_MOST_LINES = 200  # of the sample that count
_COMMENT_LINE = re.compile(r"\s*([#%][^,;\t]|[#%]$|//)")  # `#,x,y` is a header


def stated_delimiter(text: str) -> str:
    """The one in a first line such as `sep=;`, which Excel reads; empty if there is no such line."""
    stated = re.match(r'"?sep=([,;\t|])"?[,;]*\n', text)
    return stated[1] if stated else ""


def guess_delimiter(text: str) -> str:
    """The mark that parts the most known headers, or else the one that most rows have, or else a space."""
    lines = _telling_lines(text[:_SAMPLE_SIZE])
    rows = [line for line in lines if len(re.findall(r"(?<![A-Za-z])\d+", line)) > 1] or lines
    delimiter = _by_headers(lines) or _by_rows(rows)
    if delimiter == "\t" and _tabs_only_align(lines[0], rows):
        return " "
    return delimiter


def _telling_lines(sample: str) -> list[str]:
    """The lines that are part of a table, without the delimiters that are only in a comment or in quotes."""
    has_quotes = '"' in sample
    lines = []
    for line in sample.split("\n"):
        if has_quotes:
            line = re.sub(r'"[^"]*"', lambda cell: re.sub(r"[,;\t|]", "", cell[0]), line)
        elif comment := re.search(TRAILING_COMMENT, line):
            line = line[: comment.start()]
        if line.strip() and not _COMMENT_LINE.match(line) and not is_rule(line):
            lines.append(line)
        if len(lines) == _MOST_LINES:
            break
    return lines


def _by_headers(lines: list[str]) -> str:
    """Empty unless some delimiter parts two known headers."""
    lines = lines[:30]

    def known_by_line(delimiter: str) -> Iterator[int]:
        return (sum(map(is_known, line.split(delimiter)[:100])) for line in lines if delimiter in line)

    fitting = [delimiter for delimiter in ",;\t|" if any(known >= 2 for known in known_by_line(delimiter))]
    if len(fitting) > 1:
        return max(fitting, key=lambda delimiter: max(known_by_line(delimiter)))
    return fitting[0] if fitting else ""


def _by_rows(rows: list[str]) -> str:
    if _are_most([row for row in rows if re.search(r"\d,\s", row)], rows):
        return ","
    for delimiter in "\t;|,":
        if _are_most([row for row in rows if delimiter in row.strip().rstrip(";")], rows):
            commas_are_decimal = delimiter == "," and all(re.search(r"\d +-?\d", row) for row in rows)
            return " " if commas_are_decimal else delimiter
    return " "


def _are_most(some: list[str], rows: list[str]) -> bool:
    return 2 * len(some) > len(rows)


def _tabs_only_align(first_line: str, rows: list[str]) -> bool:
    """Whether all lines have as many words, though tabs alone do not part those words."""
    lines = [first_line, *rows]
    if len({len(line.split()) for line in lines}) > 1:
        return False
    is_ragged = len({line.rstrip().count("\t") for line in lines}) > 1
    spaces_part_numbers = all(re.search(r"\d(  +| (?!\d{3}\b))-?\d", row) for row in rows)  # not as in 1 200
    return is_ragged or spaces_part_numbers
