"""Escaping, so that users' text stays text in Markdown, in CSV and on a terminal."""

import re
from collections.abc import Callable, Sequence

from trussfe.errors import printable


def markdown(text: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&$~#])", r"\\\1", printable(text))


def markdown_header(text: str) -> str:
    """As `markdown`, but a column such as `min_at [m]` stays easy to read: its signs cannot start any markup."""
    return re.sub(r"([\\`*<>|&$~#]|(?<![^\W_])_|\](?=[(\[]))", r"\\\1", printable(text))


def csv_cell(text: str) -> str:
    """An apostrophe keeps a spreadsheet from taking it for a formula."""
    looks_like_formula = text.lstrip().startswith(("=", "+", "-", "@"))
    if looks_like_formula and not re.fullmatch(r"-\d+(\.\d+)?(e-\d+)?", text):  # a negative number is none
        text = "'" + text
    if re.search(r'[",;\t\r\n]', text):
        text = '"' + text.replace('"', '""') + '"'
    return text


def formula_cell(formula: str | None) -> str:
    """An exact value, in brackets: a spreadsheet would take -P for a formula of its own, and 1/2 for a date."""
    if not formula:
        return ""
    if formula.lstrip("-").isdigit():
        return formula
    return f"({formula})"


def all_printable(texts: Sequence[str]) -> Sequence[str]:
    return _when_needed(r"[^ -~]", printable, texts)


def all_markdown(texts: Sequence[str]) -> Sequence[str]:
    return _when_needed(r"[^A-Za-z0-9 .-]", markdown, texts)


def all_csv_cells(texts: Sequence[str]) -> Sequence[str]:
    return _when_needed(r'[-=+@",;\t\r\n]', csv_cell, texts)


def _when_needed(pattern: str, escape: Callable[[str], str], texts: Sequence[str]) -> Sequence[str]:
    """One search spares a million ordinary ids a call each."""
    if re.search(pattern, "".join(texts)):
        return [escape(text) for text in texts]
    return texts
