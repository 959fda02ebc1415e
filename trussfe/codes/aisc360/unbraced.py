"""What the sections of chapter F share."""

from typing import NamedTuple

from trussfe.codes.demand import LateralBuckling
from trussfe.codes.terms import Term

LATERAL = "Lateral-torsional buckling"


class Unbraced(NamedTuple):
    """The unbraced length that a point lies in."""

    length: Term  # Lb
    gradient: Term  # Cb
    moment: Term  # at the point, with its sign
    span: LateralBuckling


def nominal_moment(moment: Term) -> Term:
    return moment.named("M_n", "nominal strength")
