"""The loads on members that act in each of some mixes of load cases."""

from typing import NamedTuple

import numpy as np

from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.arrays import take_rows
from trussfe.system.assembly import System


class Acting(NamedTuple):
    """Rows of a table of loads. A row stands once for each mix that it acts in."""

    rows: Ints
    mix: Ints
    factor: Floats

    def where(self, is_kept: Bools) -> "Acting":
        return take_rows(self, is_kept)


class ActingLoads:
    """`factors` is (mixes, load cases). The bending members are numbered through, for each mix in turn."""

    def __init__(self, system: System, factors: Floats) -> None:
        self._system = system
        self._factors = factors
        rows = system.span_loads_in((factors != 0).any(axis=0))
        self.spread = self._among(rows.spread, system.spread_loads.case)
        self.points = self._among(rows.points, system.point_loads.case)
        self.strains = self._among(rows.strains, system.model.loads.strains.case)
        self.moments: Acting | None = None
        if system.spread_moments:
            cases = system.spread_moments.case
            self.moments = self._among(np.arange(len(cases)), cases)

    def beams(self, acting: Acting, member_of_row: Ints) -> Ints:
        """The bending member that each of these loads is on."""
        geometry = self._system.geometry
        return geometry.beam_number[member_of_row[acting.rows]] + len(geometry.beams) * acting.mix

    def positions(self) -> tuple[Ints, Floats]:
        """The bending members and the distances at which a load begins, ends or stands, or the element has a cut."""
        system = self._system
        spread = system.spread_loads
        points = system.point_loads
        beams = [self.beams(self.spread, spread.member).repeat(2), self.beams(self.points, points.member)]
        distances = [spread.span[self.spread.rows].ravel(), points.at[self.points.rows]]
        if system.spread_moments and self.moments:
            beams.append(self.beams(self.moments, system.spread_moments.member).repeat(2))
            distances.append(system.spread_moments.span[self.moments.rows].ravel())

        cut_members, cuts = system.element.cuts()
        bends = ~system.model.members.is_bar[cut_members]
        first_beams = len(system.geometry.beams) * np.arange(len(self._factors))
        beams.append((first_beams[:, None] + system.geometry.beam_number[cut_members[bends]]).ravel())
        distances.append(np.tile(cuts[bends], len(self._factors)))
        return np.concatenate(beams), np.concatenate(distances)

    def _among(self, rows: Ints, case_of_row: Ints) -> Acting:
        factors = self._factors[:, case_of_row[rows]]
        mixes, places = np.nonzero(factors)
        return Acting(rows[places], mixes, factors[mixes, places])
