"""A document as one HTML file that needs no other, and may load nothing."""

import base64
import hashlib
from collections.abc import Iterable, Iterator
from importlib.resources import files
from itertools import chain, groupby

from trussfe.output.document.blocks import (
    Block,
    Calculation,
    Chapter,
    Document,
    Figure,
    Formula,
    Heading,
    Interactive,
    Listing,
    Matrix,
    MatrixEquation,
    Paragraph,
    Sheet,
    Tabs,
    Verdict,
    illustrated,
)
from trussfe.output.document.layout import Piece, SpeltEquation, SpeltMatrix, laid_out
from trussfe.output.document.prose import Prose, say
from trussfe.output.document.writers import html_tables, html_text
from trussfe.output.document.writers.html_text import escaped, running_text

UNTITLED = "trussfe"
WIDTH = 110  # characters of a matrix that fit a printed page
_LINE_CLASSES = {"plain": "line", "quiet": "line quiet", "note": "note", "warning": "warning"}


def write(document: Document) -> Iterator[str]:
    blocks = iter(document.blocks)
    first = next(blocks, Paragraph([]))
    title = first.text if isinstance(first, Heading) and first.level == 1 else UNTITLED
    script = '"use strict";\n' + _resource("document.js") + document.script
    yield _head(title, _resource("document.css") + document.styles, script)
    yield from _blocks(chain([first], blocks))
    yield f"<script>{script}</script>\n</body>\n</html>\n"


def _resource(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def _head(title: str, styles: str, script: str) -> str:
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = f"default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{escaped(title)}</title>
<style>
{styles}</style>
</head>
<body>
"""


def _blocks(blocks: Iterable[Block]) -> Iterator[str]:
    """Verdicts, sheets or figures that follow each other stand side by side, where there is room."""
    for row_class, neighbours in groupby(illustrated(blocks), _row_class):
        if row_class:
            yield f'<div class="{row_class}">'
        for block in neighbours:
            if isinstance(block, Chapter):
                yield from _chapter(block, "")
            elif isinstance(block, Tabs):
                yield from _tabs(block)
            else:
                yield _block(block)
        if row_class:
            yield "</div>\n"


def _row_class(block: Block) -> str:
    match block:
        case Verdict():
            return "verdicts"
        case Sheet():
            return "sheets"
        case Figure():
            return "figures wide" if block.is_wide else "figures"
    return ""


def _block(block: Block | Piece) -> str:
    match block:
        case Heading():
            return f"<h{block.level}>{running_text(block.text)}</h{block.level}>\n"
        case Paragraph():
            return _paragraph(block)
        case Prose():
            return f"<p>{running_text(block)}</p>\n"
        case Listing():
            lead = f"<p>{running_text(block.lead)}</p>\n" if block.lead else ""
            return f"{lead}<ul>\n" + "".join(f"<li>{running_text(line)}</li>\n" for line in block.lines) + "</ul>\n"
        case Formula():
            return f'<div class="display">{running_text(say("${}$", block.mathematics))}</div>\n'
        case Calculation():
            return html_text.calculation(block.steps)
        case Verdict():
            return f'<p class="verdict {block.status}">{running_text(block.text)}</p>\n'
        case Sheet():
            return html_tables.table(block)
        case Matrix() | MatrixEquation():
            return "".join(_block(piece) for piece in laid_out([block], WIDTH))
        case SpeltMatrix():
            return html_text.matrix(block)
        case SpeltEquation():
            return html_text.equation(block)
        case Figure():
            return _figure(block)
        case Interactive():
            return block.html()
    raise TypeError(f"HTML cannot show a {type(block).__name__}")


def _paragraph(paragraph: Paragraph) -> str:
    lines = [running_text(line) for line in paragraph.lines]
    if paragraph.tone == "aligned":
        return "<pre>" + "\n".join(lines) + "</pre>\n"
    body = "".join(f'<p class="{_LINE_CLASSES[paragraph.tone]}">{line}</p>\n' for line in lines)
    return f'<div class="lines">{body}</div>\n'


def _chapter(chapter: Chapter, css_class: str) -> Iterator[str]:
    heading = f"<h2>{running_text(chapter.title)}</h2>"
    yield f'<section class="{css_class}">'
    if chapter.folded:
        yield f"<details><summary>{heading}</summary>\n"
        yield from _blocks(chapter.blocks)
        yield "</details>"
    else:
        yield heading + "\n"
        yield from _blocks(chapter.blocks)
    yield "</section>\n"


def _tabs(tabs: Tabs) -> Iterator[str]:
    yield '<div class="tabs">'
    if len(tabs.names) > 1:
        buttons = ""
        for place, name in enumerate(tabs.names):
            pressed = "true" if place == tabs.opening else "false"
            buttons += f'<button type="button" aria-pressed="{pressed}">{escaped(name)}</button>'
        label = escaped(tabs.label)
        yield f'<nav aria-label="{label}"><span>{label}</span>{buttons}</nav>\n'
    for chapter in tabs.chapters:
        yield from _chapter(chapter, "part")
    yield "</div>\n"


def _figure(figure: Figure) -> str:
    """The drawing is an image, so that nothing in it can touch the page."""
    drawing = figure.draw()
    attributes = f'alt="{escaped(figure.title)}" width="{drawing.width}" height="{drawing.height}"'
    if len(drawing.box):
        attributes += f' data-box="{" ".join(f"{side:.2f}" for side in drawing.box)}"'
    source = base64.b64encode(drawing.svg).decode()
    keys = ""
    for colour, meaning in figure.keys:
        keys += f'<span class="key"><i style="background:{colour}"></i>{running_text(meaning)}</span>'
    return (
        f'<figure style="--width:{drawing.width}px"><h3>{running_text(figure.title)}</h3>'
        f'<img {attributes} src="data:image/svg+xml;base64,{source}">'
        f"<figcaption>{keys}{running_text(figure.caption)}</figcaption></figure>\n"
    )
