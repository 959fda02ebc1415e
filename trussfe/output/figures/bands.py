"""The least and greatest values of a result along the members, in one case or over several."""

from collections.abc import Sequence

import numpy as np

from trussfe.model import Bools, Floats, Ints, Model
from trussfe.numerics.arrays import without_round_off
from trussfe.numerics.piecewise import Extremes, Pieces
from trussfe.results.envelope import Envelope, EnvelopeSide
from trussfe.results.peaks import signed_peak
from trussfe.results.positions import Position, VaryingExtremes
from trussfe.results.results import Results
from trussfe.system.member_lines import load_positions

MOST_POINTS = 20_000
MOST_MOVING_POINTS = 2_000  # each is an influence line
MOST_CUTS = 2_000
OF_BARS = ("N", "stress")  # the results that a bar has too

# The first axis of a band's arrays.
LEAST = 0
GREATEST = 1


class Band:
    """In the unit that is shown. As in the tables, a value that is smaller than its estimated error is zero.

    A member that lacks the result, or is not `shown`, has zeros.
    """

    def __init__(self, name: str, shown: Bools, beam: Ints, x: Floats, is_envelope: bool) -> None:
        members = len(shown)
        self._shown = shown
        self.name = name
        self.is_envelope = is_envelope
        self.beam = beam  # of each piece; a jump falls between two pieces
        self.x = x  # (pieces, points)
        self.lines = np.zeros((2, *x.shape))  # they are drawn from the member, so each includes zero
        self.has_lines = True
        self.extremes = np.zeros((2, members))
        self.at = np.zeros((2, members))
        self.known = np.zeros(members, dtype=bool)
        self._envelope = Envelope()

    @property
    def greater(self) -> Floats:
        """Each member's value of greatest magnitude, with its sign."""
        return signed_peak(self.extremes[LEAST], self.extremes[GREATEST])

    @property
    def largest(self) -> float:
        return float(np.abs(self.extremes).max())

    def governing_case(self, side: int, member: int) -> int:
        return int(self._sides()[side].case[member])

    def position(self, model: Model, side: int, member: int) -> Position | None:
        """Of the vehicles that give an extreme, if a moving case governs it."""
        return self._sides()[side].position(model, member)

    def include_extremes(self, results: Results, case: int) -> None:
        if results.model.cases[case].varies:
            self._include_varying(results, case)
        else:
            self._include_standing(results, case)
        for row, side in enumerate(self._sides()):
            self.extremes[row] = side.value
            self.at[row] = side.at

    def include_lines(self, results: Results, case: int) -> None:
        moves = results.model.cases[case].varies
        if moves and self.name == "stress":  # only its extremes are found
            self.has_lines = False
            return
        floor = 1e-9 * self.largest if moves else results.uncertainty(case, self.name)
        lines = without_round_off(np.nan_to_num(self._sampled(results, case)), floor)
        self.lines[LEAST] = np.minimum(self.lines[LEAST], lines[0])
        self.lines[GREATEST] = np.maximum(self.lines[GREATEST], lines[-1])

    def _sides(self) -> tuple[EnvelopeSide, EnvelopeSide]:
        return self._envelope.least, self._envelope.greatest

    def _include_standing(self, results: Results, case: int) -> None:
        geometry = results.system.geometry
        extremes = np.full(self.extremes.shape, np.nan)
        at = np.zeros(self.at.shape)
        if self.name in OF_BARS and len(geometry.bars):
            extremes[:, geometry.bars] = results.bar_results(case)[self.name]
        if len(geometry.beams):
            least, least_at, greatest, greatest_at = results.extremes(case, self.name)
            extremes[:, geometry.beams] = least, greatest
            at[:, geometry.beams] = least_at, greatest_at
        extremes = self._zero_where_unknown(without_round_off(extremes, results.uncertainty(case, self.name)))
        found = Extremes(extremes[[LEAST]], at[[LEAST]], extremes[[GREATEST]], at[[GREATEST]])
        self._envelope.include(np.array([case]), found)

    def _include_varying(self, results: Results, case: int) -> None:
        geometry = results.system.geometry
        parts = []
        if len(geometry.beams):
            parts.append((geometry.beams, results.varying.extremes(case, self.name)))
        if self.name in OF_BARS and len(geometry.bars):
            parts.append((geometry.bars, results.varying.table(case, "forces")[self.name,]))
        extremes = np.full(self.extremes.shape, np.nan)
        at = np.zeros(self.at.shape)
        positions = np.full((*at.shape, 2 * len(results.model.varying.moving)), np.nan)
        for members, part in parts:
            extremes[:, members] = part.min, part.max
            at[:, members] = np.nan_to_num([part.min_at, part.max_at])
            positions[:, members] = part.min_position, part.max_position
        extremes = self._zero_where_unknown(extremes)
        found = VaryingExtremes(
            min=extremes[LEAST],
            min_at=at[LEAST],
            min_position=positions[LEAST],
            max=extremes[GREATEST],
            max_at=at[GREATEST],
            max_position=positions[GREATEST],
        )
        self._envelope.include_varying(case, found)

    def _zero_where_unknown(self, extremes: Floats) -> Floats:
        """It also records which members have the result."""
        self.known = ~np.isnan(extremes[LEAST]) & self._shown
        return np.where(self.known, extremes, 0)

    def _sampled(self, results: Results, case: int) -> Floats:
        """(lines, pieces, points): one line, or the least and the greatest where a case has a range."""
        # At a point load a diagram gives the value beyond it, so the end of a piece is approached from inside.
        step = 1e-6 * np.ptp(self.x, axis=1, keepdims=True)
        x = np.hstack([self.x[:, :-1], self.x[:, -1:] - [2, 1] * step])
        beams = self.beam.repeat(x.shape[1])
        found: Floats | tuple[Floats, Floats]
        if results.model.cases[case].varies:
            found = results.varying.along(case, self.name, beams, x.ravel())
        elif self.name == "stress":
            found = results.diagrams(case).stresses(beams, x.ravel())
        else:
            found = results.diagrams(case).values(self.name, beams, x.ravel())
        values = np.reshape(found, (-1, *x.shape))
        values[..., -2] = 2 * values[..., -1] - values[..., -2]  # extrapolated to the end itself
        return values[..., :-1]


def bands(
    results: Results, names: Sequence[str], cases: Sequence[int], with_lines: bool = True, shown: Bools | None = None
) -> list[Band]:
    """A band for each name, over all the `cases`. `shown` chooses the members; by default, all."""
    if shown is None:
        shown = np.ones(len(results.model.members.ids), bool)
    moves = bool(results.model.cases.varying(cases))
    pieces = _pieces(results, cases)
    kept = np.flatnonzero(shown[results.system.geometry.beams[pieces.member]])
    count = 0
    if with_lines:
        most_points = MOST_MOVING_POINTS if moves else MOST_POINTS
        count = int(np.clip(most_points // max(len(kept), 1), 3, _points_per_piece(results)))
    x = pieces.start[kept, None] + np.linspace(0, 1, count) * pieces.length[kept, None]
    is_envelope = len(cases) > 1 or moves
    found = [Band(name, shown, pieces.member[kept], x, is_envelope) for name in names]
    # With the cases outermost nothing is worked out twice: the results keep only their latest diagrams.
    for case in cases:
        for band in found:
            band.include_extremes(results, case)
    if x.size:
        for case in cases:
            for band in found:
                band.include_lines(results, case)
    return found


def _pieces(results: Results, cases: Sequence[int]) -> Pieces:
    """The bending members, cut wherever a load of one of these cases starts, ends or stands."""
    model = results.model
    geometry = results.system.geometry
    acting = np.any([model.cases[case].factors for case in cases], axis=0)
    if model.cases.varying(cases):  # any case may be combined with a moving one
        acting[:] = True
    members, cuts = load_positions(results.system, acting.astype(float))
    if len(cases) > 1 and len(cuts) > MOST_CUTS:  # cuts grow with the cases, and so would each case's cost
        members = members[:0]
        cuts = cuts[:0]
    return Pieces(geometry.flexible_lengths[geometry.beams], members, cuts)


def _points_per_piece(results: Results) -> int:
    """Enough for a smooth curve. A line on a bed swings, so a long member needs more."""
    if not results.system.beds:
        return 41
    radians = max(float((bed.waves * bed.lengths).max()) for bed in results.system.beds.each.values())
    return max(41, int(6 * radians))
