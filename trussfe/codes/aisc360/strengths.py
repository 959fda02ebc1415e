"""One limit state of a member, before it is compared with what is required."""

from typing import NamedTuple

import numpy as np

from trussfe.codes.aisc360.symbols import YIELDING, Safety
from trussfe.codes.terms import Operand, Term
from trussfe.model import Bools

EVERYWHERE = np.array(True)


class NominalStrength(NamedTuple):
    title: str
    clause: str
    value: Term
    applies: Bools = EVERYWHERE
    safety: Safety = YIELDING


def between(high: Term, low: Term, slenderness: Term, stocky: Operand, slender: Operand) -> Term:
    """The straight line on which a strength falls from `high` to `low`, between two limits of slenderness."""
    return high - (high - low) * (slenderness - stocky) / (slender - stocky)
