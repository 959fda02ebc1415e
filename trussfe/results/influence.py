"""What `trussfe.influence` returns."""

from typing import Any

import numpy as np

from trussfe.analysis.has_messages import HasMessages
from trussfe.messages import Messages
from trussfe.model import FORMAT, Floats, Model
from trussfe.model.moving import Path
from trussfe.numerics.arrays import without_round_off
from trussfe.numerics.piecewise import Pieces, evaluate, turning_points

MOST_POINTS, STEPS = 5000, 20  # of the whole line, and along each curved member


class Influence(HasMessages):
    """How one result varies as a unit downward load travels along a path. `s` is the distance along that path."""

    def __init__(
        self, model: Model, of: str, unit: str, path: Path, distances: Floats, line: tuple[Floats, Floats], floor: float
    ) -> None:
        """`line` is where each piece starts, and the pieces' polynomials."""
        self.model, self.of, self.unit, self.path, self.distances = model, of, unit, path, distances
        self.messages = Messages()
        starts, self._polynomial = line
        self._pieces = pieces = Pieces(distances[-1:], np.zeros(len(starts), int), starts)
        self._floor = floor = max(floor, 1e-13 * float(np.abs(self._polynomial).max()))

        places = turning_points(self._polynomial)
        found = pieces.extremes(places, evaluate(self._polynomial, places), floor)
        self.min, self.max = (float(without_round_off(side, floor)[0]) for side in (found.min, found.max))
        self.min_at, self.max_at = float(found.min_at[0]), float(found.max_at[0])

        ends, beginnings = self._cleared(self._polynomial.sum(axis=0)[:-1]), self._cleared(self._polynomial[0, 1:])
        steps = np.flatnonzero(np.abs(beginnings - ends) > 1000 * floor)
        self.jumps = [(float(starts[step + 1]), float(ends[step]), float(beginnings[step])) for step in steps]
        even = self._places()
        self.s: Floats = np.insert(even, even.searchsorted(starts[steps + 1]), starts[steps + 1])
        self.values = self.at(self.s)
        self.values[self.s.searchsorted(starts[steps + 1])] = ends[steps]

    def __repr__(self) -> str:
        return f"<Influence: {self.of}, from {self.min:.6g} to {self.max:.6g}>"

    def at(self, s: Any) -> Floats:
        """The exact values at these distances: just beyond a jump, and zero off the path."""
        s = np.asarray(s, dtype=float)
        on, pieces = s.ravel().clip(0, self.distances[-1]), self._pieces
        piece = pieces.at(np.zeros(s.size, int), on)
        values = evaluate(self._polynomial[:, piece], (on - pieces.start[piece]) / pieces.length[piece])
        is_off = np.abs(on - s.ravel()) > 1e-9 * self.distances[-1]
        return np.where(is_off, 0.0, self._cleared(values)).reshape(s.shape)

    def points(self) -> Floats:
        """(len(s), 3): where the load stands."""
        corners = self.model.nodes.coordinates[self.path.nodes]
        return np.column_stack([np.interp(self.s, self.distances, along) for along in corners.T])

    def to_dict(self) -> dict[str, Any]:
        """What `trussfe influence --format json` prints."""
        nodes = zip(self.path.nodes.tolist(), self.distances.tolist(), strict=True)
        return {
            "format": FORMAT,
            "title": self.model.title,
            "units": dict(self.model.units.labels),
            "of": self.of,
            "unit": self.unit,
            **{key: getattr(self, key) for key in ("min", "min_at", "max", "max_at")},
            "jumps": [dict(zip(("s", "before", "after"), jump, strict=True)) for jump in self.jumps],
            "path": [{"node": self.model.nodes.ids[node], "s": s} for node, s in nodes],
            "line": [{"s": s, "value": value} for s, value in zip(self.s.tolist(), self.values.tolist(), strict=True)],
        }

    def _cleared(self, values: Floats) -> Floats:
        return without_round_off(values, self._floor)

    def _places(self) -> Floats:
        """The joints, the section, the two peaks, and even steps along the bending members."""
        bends = ~self.model.members.is_bar[self.path.members]
        count = int(np.clip(MOST_POINTS // max(bends.sum(), 1), 2, STEPS))
        steps = self.distances[:-1][bends, None] + np.diff(self.distances)[bends, None] * np.arange(1, count) / count
        places = np.append(self._pieces.start, self.distances[-1])
        for more in np.unique([self.min_at, self.max_at]), steps.ravel():
            beyond = places.searchsorted(more).clip(1, len(places) - 1)
            is_new = np.minimum(more - places[beyond - 1], places[beyond] - more) > 1e-9 * self.distances[-1]
            places = np.sort(np.append(places, more[is_new]))
        return places
