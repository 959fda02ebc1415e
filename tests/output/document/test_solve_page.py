"""The one page of `solve` shows floats and exact values, in every format."""

import pytest

import trussfe
from tests.output.document.specimens import written
from trussfe.output.pages.solve_page import solve_page
from trussfe.results.tables import Selection

# Its tip sinks by P L^3/(3 EI) = 2/3.
CANTILEVER = {
    "type": "beam",
    "nodes": {"A": [0], "B": [2]},
    "members": {"AB": {"start": "A", "end": "B", "EI": 4}},
    "supports": {"A": "fixed"},
    "loads": [{"node": "B", "fy": -1}],
}


@pytest.fixture(scope="module")
def pages():
    """Of floats, and of exact values."""
    both = [trussfe.solve(trussfe.load(CANTILEVER), exact=exact) for exact in (False, True)]
    return [list(solve_page(results, Selection.of(results), narrowed=False)) for results in both]


@pytest.mark.parametrize(
    ("style", "decimal", "exact"),
    [
        ("text", " -0.666667 ", " -2/3 = -0.666667 "),
        ("markdown", " -0.666667 |", r"\frac{2}{3}$ = -0.666667 |"),
        ("html", '<td class="number">-0.666667</td>', '<td><span class="math">-2/3</span> = -0.666667</td>'),
        ("latex", "& $-0.666667$ &", r"\frac{2}{3}$ = -0.666667 &"),
    ],
)
def test_the_tip_deflection_is_on_the_page(pages, style, decimal, exact):
    of_floats, of_formulas = pages
    assert decimal in written(style, *of_floats)
    assert exact in written(style, *of_formulas)
