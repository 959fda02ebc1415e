"""Chapter D."""

from collections.abc import Iterator

import numpy as np

from trussfe.codes.aisc360.strengths import NominalStrength
from trussfe.codes.aisc360.symbols import RUPTURE, Profile
from trussfe.codes.terms import given
from trussfe.model.properties import AREA


def tensile_strengths(profile: Profile) -> Iterator[NominalStrength]:
    yield NominalStrength("Tension", "D2", (profile.Fy * profile.A).named("P_n", "nominal strength", "D2-1"))

    net_area = profile.section.net_area
    area = given("A_e", np.where(np.isnan(net_area), profile.A.value, net_area), AREA, "effective net area")
    rupture = (profile.Fu * area).named("P_n", "nominal strength", "D2-2")
    yield NominalStrength("Rupture in tension", "D2", rupture, ~np.isnan(profile.Fu.value), RUPTURE)
