"""Chapter H: axial force and bending together."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from trussfe.codes.aisc360.strengths import NominalStrength
from trussfe.codes.aisc360.symbols import DesignBasis, Profile
from trussfe.codes.checks import Check
from trussfe.codes.terms import Term, choose, fact, least, sqrt
from trussfe.model import Bools


class Ratios(NamedTuple):
    """Each required strength over the available one."""

    axial: Term
    major: Term
    minor: Term


def least_available(strengths: Sequence[NominalStrength], basis: DesignBasis, symbol: str) -> Term:
    """Of those that apply at each point."""
    available = []
    for number, strength in enumerate(strengths, 1):
        if strength.applies.any():
            own = basis.available(strength.value, strength.safety, f"{symbol},{number}")
            available.append(choose((fact(strength.applies, "", ""), own), otherwise=np.inf))
    lowest = least(*available) if len(available) > 1 else available[0]
    return lowest.named(symbol, "least available strength")


def interaction(profile: Profile, ratios: Ratios, applies: Bools) -> Check:
    title = "Bending with axial force"
    if profile.kind in ("tube", "circle"):
        bending = sqrt(ratios.major**2 + ratios.minor**2)
    else:
        bending = ratios.major + ratios.minor
    if profile.kind == "angle":
        return Check("combined", title, "H2", applies, (ratios.axial + bending).named("utilisation", "sum", "H2-1"))
    axial = ratios.axial.named("p", "share of the axial strength that is used")
    total = choose((axial >= 0.2, axial + 8 * bending / 9), otherwise=axial / 2 + bending)
    return Check("combined", title, "H1", applies, total.named("utilisation", "left side of the interaction", "H1-1"))
