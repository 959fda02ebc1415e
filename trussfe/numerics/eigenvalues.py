"""The largest eigenvalues of G x = μ K x, for a positive definite K, by the block method of Davidson.

K is only multiplied, and the factor only suggests new directions, so its round-off does not reach the answer. Each
estimate is a Rayleigh quotient: it is never above the true value.
"""

from collections.abc import Callable

import numpy as np

from trussfe.model import Floats
from trussfe.numerics.arrays import dots, ratio

Operator = Callable[[Floats], Floats]  # on a block of columns


class Subspace:
    """A basis that grows towards the eigenvectors, by up to `block` vectors of `size` entries at a time."""

    def __init__(self, K: Operator, G: Operator, size: int, block: int) -> None:
        self._K = K
        self._G = G
        self.block = block
        self._basis = np.empty((size, room(block)), order="F")  # orthonormal under K
        self._projected = np.zeros((0, 0))  # G in that basis
        self.values: Floats = np.zeros(0)  # of the whole basis, largest first
        self._turn = np.zeros((0, 0))  # from the basis to the vectors of those values
        self.residuals: Floats = np.zeros(0)  # each bounds the distance from its value to an eigenvalue
        self._latest: tuple[Operator, Floats] | None = None  # a solve and its corrections, until the basis grows

    def vectors(self, count: int) -> Floats:
        return self._basis[:, : len(self.values)] @ self._turn[:, :count]

    def extend(self, directions: Floats) -> bool:
        """Adds them to the basis. Returns whether any of them was new."""
        self._latest = None
        if len(self.values) + directions.shape[1] > self._basis.shape[1]:
            self._restart(self._basis.shape[1] // 2)
        old = len(self.values)
        directions = self._orthonormal(directions[:, : self._basis.shape[1] - old])
        used = old + directions.shape[1]
        self._basis[:, old:used] = directions
        border = self._basis[:, :used].T @ self._G(directions)
        self._projected = np.block([[self._projected, border[:old]], [border.T]])
        values, turn = np.linalg.eigh(self._projected)
        self.values = values[::-1]
        self._turn = np.ascontiguousarray(turn[:, ::-1])
        return bool(used > old)

    def converge(self, solve: Operator, wanted: int, tolerance: float, floor: float, steps: int) -> bool:
        """Iterates until the `wanted` values stand to a relative `tolerance`, and returns whether they do.

        Those under `floor` need only stay under it.
        """
        for step in range(steps + 1):
            values = self.values[: self.block]
            corrections = self._corrections(solve)
            round_off = 1e-13 * np.abs(self.values).max(initial=0)
            allowed = np.where(values > floor, tolerance * values, 0.1 * (floor - values.clip(0)))
            unsettled = self.residuals > np.maximum(allowed, round_off)
            if not unsettled[:wanted].any():
                return True
            if step < steps and not self.extend(corrections.compress(unsettled, axis=1)):
                return True  # the basis spans all that the factor can reach
        return False

    def errors(self, count: int) -> Floats:
        """Relative. A value's error is the square of its residual over the gap to those that are not yet known."""
        values = self.values[:count]
        residuals = self.residuals[:count]
        next_value = self.values[self.block] if len(self.values) > self.block else 0.0
        gaps = values - next_value
        squared = np.where(gaps > residuals, 10 * ratio(residuals**2, gaps), np.inf)
        round_off = 1e-14 * np.abs(self.values).max(initial=0)
        return ratio(np.minimum(residuals, squared) + round_off, values)

    def _corrections(self, solve: Operator) -> Floats:
        """Of the leading vectors. It also sets their `residuals`."""
        if self._latest is None or self._latest[0] is not solve:
            vectors = self.vectors(self.block)
            unbalanced = self._G(vectors)
            unbalanced -= self._K(vectors) * self.values[: self.block]
            corrections = solve(unbalanced)
            self.residuals = np.sqrt(np.abs(dots(corrections, unbalanced)))
            self._latest = solve, corrections
        return self._latest[1]

    def _restart(self, kept: int) -> None:
        kept = min(kept, len(self.values))
        self._basis[:, :kept] = self.vectors(kept)
        self.values = self.values[:kept]
        self._turn = np.eye(kept)
        self._projected = np.diag(self.values)

    def _orthonormal(self, directions: Floats) -> Floats:
        """The part of them that the basis lacks. A second pass is needed where the first took most of one away."""
        basis = self._basis[:, : len(self.values)]
        for _ in range(3):
            forces = self._K(directions)
            overlap = basis.T @ forces
            products = directions.T @ forces
            scale = ratio(np.ones(len(products)), np.sqrt(products.diagonal().clip(0)))
            sizes, turn = np.linalg.eigh((products - overlap.T @ overlap) * scale * scale[:, None])
            kept = sizes > 1e-12
            directions = (directions - basis @ overlap) @ (scale[:, None] * turn[:, kept] / np.sqrt(sizes[kept]))
            if sizes[kept].min(initial=1) > 1e-3:
                break
        return directions


def room(block: int) -> int:
    """How many vectors a `Subspace` keeps."""
    return max(8 * block, 48)
