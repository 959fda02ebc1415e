"""The solving of a few equations, written out."""

from collections.abc import Sequence

import numpy as np

from trussfe.model import Floats
from trussfe.output.document.blocks import Listing
from trussfe.output.document.numerals import operand
from trussfe.output.document.prose import Prose, say
from trussfe.output.explain.short.lines import packed
from trussfe.output.explain.steps.formulas import equal, products, sum_of
from trussfe.results.working.elimination import Elimination, eliminated
from trussfe.results.working.matrices import Working

MOST_BY_HAND = 8  # equations
MOST_EXACTLY_BY_HAND = 4  # the formulas of an elimination soon outgrow those of its answer


def solving(working: Working, matrix: Floats, right: Floats, names: Sequence[str], answer: Floats) -> Listing:
    """The equations have been shown, and are numbered from 1. `answer` is the value of each unknown."""
    steps = None
    if len(names) <= (MOST_EXACTLY_BY_HAND if working.is_exact else MOST_BY_HAND):
        steps = eliminated(working.arithmetic, matrix, right)
    if steps is None:
        values = [say("${} = {}$", name, value) for name, value in zip(names, answer, strict=True)]
        return Listing(packed(values), say("Solving the equations together gives:"))
    reduced = [_reduced_row(steps, row, names) for row in range(len(names)) if (steps.multipliers[row] != 0).any()]
    found = [_substituted(steps, row, names[row], answer) for row in reversed(range(len(names)))]
    if not reduced:
        return Listing(packed(found))
    return Listing(reduced + packed(found), say("Eliminate one unknown after another, and then substitute back:"))


def _reduced_row(steps: Elimination, row: int, names: Sequence[str]) -> Prose:
    """`(2') = (2) - 0.5 (1): 3 y = 6`."""
    terms = [(1, say(f"({row + 1})"))]
    for earlier in range(row):
        prime = "'" if (steps.multipliers[earlier] != 0).any() else ""
        terms.append((-steps.multipliers[row, earlier], say(f"({earlier + 1}{prime})")))
    left = sum_of(zip(steps.upper[row], names, strict=True))
    return say(f"$({row + 1}') = {{}}$: ${{}} = {{}}$", sum_of(terms), left, steps.right[row])


def _substituted(steps: Elimination, row: int, name: str, answer: Floats) -> Prose:
    later = np.arange(len(answer)) > row
    known = [term for term in products(-steps.upper[row, later], answer[later]) if term[0] != 0]
    pivot = operand(steps.upper[row, row])
    if known:
        quotient = say("({})/{}", sum_of([(steps.right[row], None), *known]), pivot)
    elif steps.right[row] == 0:
        quotient = say("0")
    else:
        quotient = say("{}/{}", operand(steps.right[row]), pivot)
    return say("${}$", equal(say("{}", name), quotient, answer[row]))
