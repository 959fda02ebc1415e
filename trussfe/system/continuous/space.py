"""All the shapes of a set of strips. The unknowns are the system's columns, and then the internal amplitudes."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from trussfe.elements.shapes import END_SHAPES, Shapes, gauss_rule, legendre_values, member_shapes
from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import distinct_values
from trussfe.numerics.joint_rows import Matrix
from trussfe.numerics.matrices import block_diagonal, from_entries
from trussfe.numerics.memory import require_memory
from trussfe.system.assembly import System
from trussfe.system.continuous.mesh import Mesh
from trussfe.system.continuous.strips import Strips, end_movements

DENSE_ENTRIES = 400_000


class Batch(NamedTuple):
    """Strips with equally many pieces, terms and shapes. Those with equal proportions share one entry of `shapes`."""

    strips: Ints
    pieces: Ints  # (strips, pieces)
    shapes: Shapes
    kind: Ints  # indexes `shapes`
    scales: Floats  # (strips, shapes): from the slope of a member of unit length to the true slope

    @property
    def terms(self) -> int:
        return int(self.shapes.slope.shape[2])


class Points(NamedTuple):
    """Where the strips are sampled: batch by batch, strip by strip, and piece by piece."""

    strip: Ints
    piece: Ints
    place: Floats  # from 0 to 1 along the piece
    weight: Floats  # the length that it stands for


class Space:
    def __init__(self, system: System, strips: Strips, mesh: Mesh, slopes: bool, piece_ends: bool = False) -> None:
        """It samples slopes or else movements, at Gauss points and, with no weight, at `piece_ends`."""
        self.system, self.strips, self.mesh, self._slopes, self._piece_ends = system, strips, mesh, slopes, piece_ends
        self.batches = [self._batch(chosen) for chosen in self._alike()]
        self.columns: int = system.B.shape[1]
        self._amplitudes = sum(batch.scales.size for batch in self.batches)
        self.size = self.columns + self._amplitudes - END_SHAPES * len(strips.member)
        self.points = self._points()
        entries = sum(batch.pieces.size * batch.terms * batch.scales.shape[1] for batch in self.batches)
        require_memory(80.0 * entries, "the members' shapes")
        largest = max(len(self.points.strip), self.size) * max(self._amplitudes, self.size)
        self.is_dense = system.B.is_dense and largest <= DENSE_ENTRIES
        self.samples = [self._sampled(batch, self._rule(batch)[0], slopes) for batch in self.batches]

    @cached_property
    def values(self) -> Matrix:
        """(points, unknowns)."""
        return block_diagonal(self.samples, self.is_dense) @ self._gather

    @cached_property
    def ends(self) -> Matrix:
        """From the system's columns to the four end movements of each strip, batch by batch."""
        columns, weights = self._end_movements
        rows = np.arange(len(columns))[:, None]
        return from_entries(rows, columns, weights, (len(rows), self.columns), self.is_dense)

    @cached_property
    def member(self) -> Ints:
        """Of each point."""
        return self.strips.member[self.points.strip]

    @cached_property
    def x(self) -> Floats:
        """Each point's distance from its member's start."""
        pieces, piece = self.mesh.pieces, self.points.piece
        x: Floats = pieces.start[piece] + pieces.length[piece] * self.points.place
        return x

    def by_batch(self, at_points: Floats) -> list[Floats]:
        """Views that are (strips, points, ...)."""
        parts = np.split(at_points, np.cumsum([sample[..., 0].size for sample in self.samples], dtype=int))
        return [
            part.reshape(*sample.shape[:2], *part.shape[1:]) for part, sample in zip(parts, self.samples, strict=False)
        ]

    def sampled(self, unknowns: Floats) -> Floats:
        """As `values @ unknowns`, which is quicker only if that matrix is used many times."""
        parts = zip(self.samples, self._amplitudes_of(unknowns), strict=True)
        values = [(sample @ own).reshape(sample[..., 0].size, unknowns.shape[1]) for sample, own in parts]
        return np.vstack([np.zeros((0, unknowns.shape[1])), *values])

    def strip_matrices(self, weights: Floats) -> list[Floats]:
        """For each batch, (strips, shapes, shapes): the weighted sum over the points of one shape times another."""
        parts = zip(self.samples, self.by_batch(weights), strict=True)
        return [(sample * weight[:, :, None]).mT @ sample for sample, weight in parts]

    def assembled(self, matrices: list[Floats]) -> Matrix:
        """(unknowns, unknowns), from `strip_matrices`."""
        return self._gather.T @ (block_diagonal(matrices, self.is_dense) @ self._gather)

    def end_forces(self, at_points: Floats) -> Floats:
        """(strips, 4, cases): the work of (points, cases) forces on each strip's end shapes."""
        forces = np.zeros((len(self.strips.member), END_SHAPES, at_points.shape[1]))
        for batch, sample, part in zip(self.batches, self.samples, self.by_batch(at_points), strict=True):
            forces[batch.strips] = sample[:, :, :END_SHAPES].mT @ part
        return forces

    def curves(self, unknowns: Floats, places: Floats) -> Floats:
        """(strips, places, columns): the movements at `places`, from 0 to 1 along each member."""
        pieces = self.mesh.pieces
        curves = np.zeros((len(self.strips.member), len(places), unknowns.shape[1]))
        for batch, own in zip(self.batches, self._amplitudes_of(unknowns), strict=True):
            length = self.strips.length[batch.strips, None]
            series = batch.shapes.deflection[batch.kind] @ (own * (batch.scales * length)[:, :, None])[:, None]
            piece = (pieces.start[batch.pieces][:, None] <= (length * places)[:, :, None]).sum(axis=2) - 1
            number = batch.pieces[:, :1] + piece
            terms = legendre_values((length * places - pieces.start[number]) / pieces.length[number], batch.terms)
            curves[batch.strips] = np.einsum("spt,sptc->spc", terms, series[np.arange(len(piece))[:, None], piece])
        return curves

    def _amplitudes_of(self, unknowns: Floats) -> list[Floats]:
        """For each batch, (strips, shapes, columns)."""
        parts = np.split(self._gather @ unknowns, np.cumsum([batch.scales.size for batch in self.batches], dtype=int))
        pairs = zip(parts, self.batches, strict=False)
        return [part.reshape(*batch.scales.shape, unknowns.shape[1]) for part, batch in pairs]

    def _alike(self) -> list[Ints]:
        flexible, pieces = self.strips.flexibility > 0, self.mesh.pieces
        counts = (pieces.last - pieces.first + 1)[self.strips.member]
        is_bar = self.system.model.members.is_bar[self.strips.member]
        keys = (counts * 16 + self.mesh.order) * 32 + flexible @ [16, 8, 4, 2] + is_bar
        return [np.flatnonzero(keys == key) for key in distinct_values(keys)]

    def _batch(self, chosen: Ints) -> Batch:
        strips, pieces = self.strips, self.mesh.pieces
        member, length, flexibility = strips.member[chosen], strips.length[chosen, None], strips.flexibility[chosen]
        own = pieces.first[member, None] + np.arange(pieces.last[member[0]] - pieces.first[member[0]] + 1)
        total = flexibility.sum(axis=1, keepdims=True)
        proportions = np.hstack(
            [pieces.length[own] / length, flexibility / total.clip(1e-300), strips.released[chosen]]
        )
        first, kind = _distinct_rows(proportions)
        shares, flexibility, released = np.split(proportions[first], [-8, -4], axis=1)
        shapes = member_shapes(shares, flexibility, released > 0, int(self.mesh.order[chosen[0]]))
        if not total.any():  # it stays straight
            shapes = Shapes(*(series[..., :END_SHAPES] for series in shapes))
        scales = np.sqrt(total).repeat(shapes.slope.shape[3], axis=1)
        scales[:, :END_SHAPES] = length ** [-1, 0, -1, 0]
        return Batch(chosen, own, shapes, kind, scales)

    def _rule(self, batch: Batch) -> tuple[Floats, Floats]:
        is_bar = self.system.model.members.is_bar[self.strips.member[batch.strips[0]]]
        places, weights = gauss_rule(2 if is_bar else batch.terms)
        return (np.append(places, [0, 1]), np.append(weights, [0, 0])) if self._piece_ends else (places, weights)

    def _points(self) -> Points:
        parts = [[np.zeros(0, dtype=int)] * 2 + [np.zeros(0)] * 2]
        for batch in self.batches:
            places, weights = self._rule(batch)
            pieces = batch.pieces[:, :, None]
            columns = batch.strips[:, None, None], pieces, places, weights * self.mesh.pieces.length[pieces]
            parts.append([column.ravel() for column in np.broadcast_arrays(*columns)])
        return Points(*map(np.concatenate, zip(*parts, strict=True)))

    def _sampled(self, batch: Batch, places: Floats, slopes: bool) -> Floats:
        """(strips, points, shapes)."""
        values = legendre_values(places, batch.terms) @ (batch.shapes.slope if slopes else batch.shapes.deflection)
        values = np.where(np.abs(values) < 1e-15, 0, values).reshape(len(values), -1, values.shape[3])
        scales = batch.scales if slopes else batch.scales * self.strips.length[batch.strips, None]
        sampled: Floats = values[batch.kind] * scales[:, None]
        return sampled

    @cached_property
    def _gather(self) -> Matrix:
        """From the unknowns to the amplitudes of every strip's shapes."""
        at_end = np.concatenate(
            [np.zeros(0, dtype=bool)]
            + [np.tile(np.arange(batch.scales.shape[1]) < END_SHAPES, len(batch.strips)) for batch in self.batches]
        )
        columns, weights = self._end_movements
        return from_entries(
            np.append(np.flatnonzero(at_end).repeat(3), np.flatnonzero(~at_end)),
            np.append(columns, np.arange(self.columns, self.size)),
            np.append(weights, np.ones(self.size - self.columns)),
            (self._amplitudes, self.size),
            self.is_dense,
        )

    @cached_property
    def _end_movements(self) -> tuple[Ints, Floats]:
        order = np.concatenate([np.zeros(0, dtype=int), *(batch.strips for batch in self.batches)])
        columns, weights = end_movements(self.system, self.strips)
        return columns[order].reshape(-1, 3), weights[order].reshape(-1, 3)


def _distinct_rows(rows: Floats) -> tuple[Ints, Ints]:
    """The first of each distinct row, and which of those each row is."""
    order = np.lexsort(rows.T)
    new = np.append(True, (np.diff(rows[order], axis=0) != 0).any(axis=1))
    kind = np.empty(len(rows), dtype=int)
    kind[order] = np.cumsum(new) - 1
    return order[new], kind
