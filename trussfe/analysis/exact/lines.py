"""The internal actions and deflected lines of the bending members, as polynomials with exact coefficients."""

from itertools import pairwise

import numpy as np

from trussfe.analysis.exact.system import ExactSystem
from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.piecewise import Pieces
from trussfe.system.member_lines import MemberLines, load_positions
from trussfe.system.ramps import Ramps


class ExactPieces(Pieces):
    """The cuts of a member are in the order that they have at the first sample."""

    def __init__(self, lengths: Floats, members: Ints, cuts: Floats) -> None:
        owners = []
        stretches = []
        for member, length in enumerate(lengths):
            zero = length * 0
            for stretch in pairwise(sorted({zero, *cuts[members == member], length})):
                owners.append(member)
                stretches.append(stretch)
        self.member = np.array(owners, dtype=int)
        self.start, self.end = np.array(stretches, dtype=object).reshape(-1, 2).T
        self.length = self.end - self.start
        self.first = self.member.searchsorted(np.arange(len(lengths)))
        self.last = np.append(self.first, len(self.member))[1:] - 1

    def at(self, members: Ints, x: Floats) -> Ints:
        begun = [(self.start[self.member == member] <= place).sum() for member, place in zip(members, x, strict=True)]
        return self.first[members] + np.array(begun, dtype=int) - 1

    def integral(self, polynomial: Floats, jumps: Floats | float = 0.0) -> Floats:
        higher = polynomial * self.length / np.arange(1, len(polynomial) + 1)[:, None]
        constants = self.length * 0 + jumps
        for piece in np.setdiff1d(np.arange(len(constants)), self.first):
            constants[piece] += constants[piece - 1] + higher[:, piece - 1].sum()
        return np.vstack([constants, higher])


class ExactLines(MemberLines):
    def __init__(self, system: ExactSystem, factors: Floats, start_forces: Floats, movements: Floats) -> None:
        self._field = system.field
        geometry = system.geometry
        pieces = ExactPieces(geometry.flexible_lengths[geometry.beams], *load_positions(system, factors))
        super().__init__(system, self._field.array(factors), start_forces, movements, pieces=pieces)

    def _intensities(self, ramps: Ramps) -> Floats:
        pieces = self.pieces
        total: Floats = self._field.zeros(3, 2, len(pieces.member))
        for beam, start, end, first, slope in zip(*ramps, strict=True):
            for piece in range(pieces.first[beam], pieces.last[beam] + 1):
                if start <= pieces.start[piece] < end:
                    total[:, 0, piece] += first + slope * (pieces.start[piece] - start)
                    total[:, 1, piece] += slope * pieces.length[piece]
        return total

    def _spinning(self) -> Bools:
        """No exact result shows the twist, and the test for a spin needs floats."""
        return np.zeros(len(self._beams), dtype=bool)
