"""What `trussfe.influence` returns."""

from typing import Any, NamedTuple

import numpy as np

from trussfe.messages import HasMessages, Messages
from trussfe.model import FORMAT, Floats, Model
from trussfe.model.moving import Path, Track
from trussfe.numerics.arrays import without_round_off
from trussfe.numerics.piecewise import Pieces, evaluate, turning_points

MOST_POINTS = 5000  # of the whole line
MOST_STEPS = 20  # along each curved member


class PiecewiseLine(NamedTuple):
    starts: Floats  # of the pieces, along the path
    polynomials: Floats  # (terms, pieces), in the share of the way along each piece
    round_off: float  # the size up to which a value counts as zero


class Influence(HasMessages):
    """How one result varies as a unit downward load travels along a path. `s` is the distance along that path."""

    def __init__(
        self, model: Model, of: str, unit: str, path: Path, distances: Floats, line: PiecewiseLine, messages: Messages
    ) -> None:
        """`distances` are those of the path's corners."""
        self.model = model
        self.of = of
        self.unit = unit
        self.path = path
        self.distances = distances
        self.messages = messages
        self._polynomials = line.polynomials
        self._pieces = Pieces(distances[-1:], np.zeros(len(line.starts), dtype=int), line.starts)
        self._round_off = max(line.round_off, 1e-13 * float(np.abs(line.polynomials).max()))
        self._same_place = 1e-9 * distances[-1]

        places = turning_points(line.polynomials)
        extremes = self._pieces.extremes(places, evaluate(line.polynomials, places), self._round_off)
        self.min = float(self._cleared(extremes.min)[0])
        self.max = float(self._cleared(extremes.max)[0])
        self.min_at = float(extremes.min_at[0])
        self.max_at = float(extremes.max_at[0])

        # These three are by border between two pieces.
        borders = line.starts[1:]
        before = self._cleared(line.polynomials.sum(axis=0)[:-1])
        after = self._cleared(line.polynomials[0, 1:])
        jumps = np.flatnonzero(np.abs(after - before) > 1000 * self._round_off)
        self.jumps = [(float(borders[jump]), float(before[jump]), float(after[jump])) for jump in jumps]

        # A jump is listed twice: with the value before it, and then with the value after it.
        self.s: Floats = np.sort(np.append(self._places(), borders[jumps]))
        self.values = self.at(self.s)
        self.values[self.s.searchsorted(borders[jumps])] = before[jumps]

    def __repr__(self) -> str:
        return f"<Influence: {self.of}, from {self.min:.6g} to {self.max:.6g}>"

    def at(self, s: Any) -> Floats:
        """The exact values at these distances: just beyond a jump, and zero off the path."""
        s = np.asarray(s, dtype=float)
        pieces = self._pieces
        on_path = s.ravel().clip(0, self.distances[-1])
        piece = pieces.at(np.zeros(s.size, dtype=int), on_path)
        values = evaluate(self._polynomials[:, piece], pieces.places(piece, on_path))
        is_off_path = np.abs(on_path - s.ravel()) > self._same_place
        return np.where(is_off_path, 0.0, self._cleared(values)).reshape(s.shape)

    def points(self) -> Floats:
        """(len(s), 3): where the load stands."""
        corners = self.path.corners(self.model.nodes.coordinates)
        return np.column_stack([np.interp(self.s, self.distances, coordinates) for coordinates in corners.T])

    def to_dict(self) -> dict[str, Any]:
        """What `trussfe influence --format json` prints."""
        nodes = zip(self.path.nodes.tolist(), self.distances.tolist(), strict=False)  # a track has none
        points = zip(self.s.tolist(), self.values.tolist(), strict=True)
        return {
            "format": FORMAT,
            "title": self.model.title,
            "units": dict(self.model.units.labels),
            "of": self.of,
            "unit": self.unit,
            "min": self.min,
            "min_at": self.min_at,
            "max": self.max,
            "max_at": self.max_at,
            "jumps": [{"s": s, "before": before, "after": after} for s, before, after in self.jumps],
            "path": [{"node": self.model.nodes.ids[node], "s": s} for node, s in nodes],
            "line": [{"s": s, "value": value} for s, value in points],
            **Messages([*self.model.messages, *self.messages]).to_dict(),
        }

    def _cleared(self, values: Floats) -> Floats:
        return without_round_off(values, self._round_off)

    def _places(self) -> Floats:
        """The joints, the section, the two peaks, and even steps along the bending members."""
        places = np.append(self._pieces.start, self.distances[-1])
        places = self._with_new_places(places, np.unique([self.min_at, self.max_at]))
        return self._with_new_places(places, self._even_steps())

    def _even_steps(self) -> Floats:
        bends = ~self.model.members.is_bar[self.path.members]
        if isinstance(self.path, Track):
            bends = np.full(len(self.distances) - 1, bends.any() and self.path.is_exact)
        affordable = MOST_POINTS // max(int(bends.sum()), 1)
        count = int(np.clip(affordable, 2, MOST_STEPS))
        starts = self.distances[:-1][bends, None]
        lengths = np.diff(self.distances)[bends, None]
        return (starts + lengths * np.arange(1, count) / count).ravel()

    def _with_new_places(self, places: Floats, more: Floats) -> Floats:
        """The sorted `places`, with those of `more` that are not among them yet."""
        following = places.searchsorted(more).clip(1, len(places) - 1)
        distance_to_nearest = np.minimum(more - places[following - 1], places[following] - more)
        return np.sort(np.append(places, more[distance_to_nearest > self._same_place]))
