"""A document with every kind of block, and with awkward text wherever a user's text can stand."""

import numpy as np

from trussfe.output.document.blocks import (
    Chapter,
    Document,
    Drawing,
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
    good_or_bad,
    names,
)
from trussfe.output.document.formats import format_named
from trussfe.output.document.prose import say

AWKWARD = "</script><b>a_b$c</b> \\end{document} [x](y) *%#&|~^` {} \x1b[1m 橋"
SVG = b'<svg xmlns="http://www.w3.org/2000/svg" width="40" height="20"><path d="M0 0L40 20" stroke="red"/></svg>'


def written(style, *blocks, **options):
    return "".join(format_named(style).write(Document(blocks, **options)))


def every_block(text):
    values = np.array([[4.0, -1.5e-7], [-1.5e-7, 3.0]])
    matrix = Matrix(say("$K_{}$", text), values, [text, "b"], [text, "b"], partition=1)
    columns = [(text, names([text, "B"])), ("N [kN]", np.array([1.5, np.nan]))]
    return [
        Heading(text, 1),
        Verdict(text, "bad"),
        Paragraph([text, text], "warning"),
        Paragraph([text], "aligned"),
        say("{} has $L = ⟨{}^2⟩$ and $N_{}$.", text, 3.0, text),
        Listing([text, say("$B^T$")]),
        Formula(say("M_{} = w L^2/8", text)),
        Sheet(text, columns, statuses=good_or_bad(np.array([True, False]))),
        Chapter(text, [Sheet(text, columns, "input"), Sheet(text, columns, "working", grouped=True)], folded=True),
        matrix,
        MatrixEquation(matrix, np.array([1.0, 2.0])),
        Figure(text, lambda: Drawing(SVG, 40, 20), text, [("#0072b2", text)]),
        Interactive(lambda: "<canvas></canvas>"),
        Tabs(text, [text, "two"], [Chapter(text, [Paragraph(["first tab"])]), Chapter("two", [Paragraph(["second"])])]),
    ]
