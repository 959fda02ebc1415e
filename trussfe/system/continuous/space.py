"""All the shapes of a set of strips. The unknowns are the system's columns, and then the internal amplitudes."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from trussfe.elements.shapes import END_SHAPES, Shapes, Strips
from trussfe.model import Floats, Ints
from trussfe.numerics.arrays import concatenated, distinct_values
from trussfe.numerics.block_sums import BlockSum
from trussfe.numerics.interpolation import gauss_rule, legendre_values
from trussfe.numerics.joint_rows import Matrix
from trussfe.numerics.matrices import stacked
from trussfe.numerics.memory import require_memory
from trussfe.system.assembly import System
from trussfe.system.continuous.chords import RigidChords
from trussfe.system.continuous.gathers import BlockGather, ShapeLayout, SparseGather, split
from trussfe.system.continuous.mesh import ORDERS, Mesh
from trussfe.system.continuous.strips import end_movements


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
    def __init__(
        self,
        system: System,
        strips: Strips,
        mesh: Mesh,
        slopes: bool,
        piece_ends: bool = False,
        chords: RigidChords | None = None,
    ) -> None:
        """It samples slopes or else movements, at Gauss points and, with no weight, at `piece_ends`.

        The slopes of the `chords` come after those. `points`, `member` and `x` leave them out.
        """
        self.system = system
        self.strips = strips
        self.mesh = mesh
        self._piece_ends = piece_ends
        self.batches = [self._batch(chosen) for chosen in self._alike()]
        self.columns: int = system.B.shape[1]
        self.size = self.columns + sum(batch.scales.size for batch in self.batches) - END_SHAPES * len(strips.member)
        self.points = self._points()

        entries = sum(batch.pieces.size * batch.terms * batch.scales.shape[1] for batch in self.batches)
        require_memory(80.0 * entries, "the members' shapes")
        self.is_small = system.B.is_dense
        self._kind_of_gather = BlockGather if self.is_small else SparseGather
        self.samples = [self._samples(batch, slopes) for batch in self.batches]

        self.chords = chords
        self.lengths: Floats = self.points.weight  # that each sample stands for
        self._of_chords = slice(len(self.points.weight), None)
        if chords:
            self.lengths = np.append(self.points.weight, chords.lengths)
            self._chord_slopes = chords.slopes(self.size, dense=self.is_small)

    @cached_property
    def values(self) -> Matrix:
        """(samples, unknowns). A small model's can only be transposed, and multiply an array."""
        return self._values.quickest() if self.is_small else self._values

    def sparse_values(self) -> Matrix:
        """`values` as a sparse array of SciPy's, and without the chords."""
        return SparseGather(self._layout).rows(self.samples)

    @cached_property
    def ends(self) -> BlockGather | SparseGather:
        """From the system's columns to the four end movements of each strip."""
        return self._kind_of_gather(self._layout.of_ends_alone())

    @cached_property
    def member(self) -> Ints:
        """Of each point."""
        return self.strips.member[self.points.strip]

    @cached_property
    def x(self) -> Floats:
        """Each point's distance from its member's start."""
        pieces = self.mesh.pieces
        return pieces.start[self.points.piece] + pieces.length[self.points.piece] * self.points.place

    def by_batch(self, at_points: Floats) -> list[Floats]:
        """Views that are (strips, points, ...)."""
        return split(at_points, [sample.shape[:2] for sample in self.samples])

    def sampled(self, unknowns: Floats) -> Floats:
        """As `values @ unknowns`, which is quicker only if that matrix is used many times."""
        width = unknowns.shape[1]
        values = [np.zeros((0, width))]
        for sample, amplitudes in zip(self.samples, self._gather.amplitudes(unknowns), strict=True):
            strip_count, point_count, _ = sample.shape
            values.append((sample @ amplitudes).reshape(strip_count * point_count, width))
        if self.chords:
            values.append(self._chord_slopes @ unknowns)
        return np.vstack(values)

    def sampled_if_straight(self, movements: Floats) -> Floats:
        """(points, n): on the straight lines between the strips' ends, for (columns, n) movements of the joints."""
        columns, weights = end_movements(self.system, self.strips)
        start, _, end, _ = np.einsum("sec,secn->esn", weights, movements[columns])[:, self.points.strip]
        return start + (end - start) * (self.x / self.strips.length[self.points.strip])[:, None]

    def strip_matrices(self, weights: Floats) -> list[Floats]:
        """For each batch, (strips, shapes, shapes): the weighted sum over the points of one shape times another."""
        parts = zip(self.samples, self.by_batch(weights), strict=True)
        return [(sample * weight[:, :, None]).mT @ sample for sample, weight in parts]

    def assembled(self, weights: Floats) -> Matrix:
        """(unknowns, unknowns): the weighted sum over all the samples of one shape times another."""
        if self.is_small:
            return self._values.gram(weights).quickest()
        return self.with_chords(self._gather.summed(self.strip_matrices(weights)), weights)

    def with_chords(self, matrix: Matrix, weights: Floats) -> Matrix:
        """With the chords' part of that sum added. The matrix is over all the unknowns, or over the columns alone."""
        if not self.chords:
            return matrix
        slopes = self._chord_slopes[:, : matrix.shape[0]]
        return matrix + slopes.T @ (slopes * weights[self._of_chords, None])

    def chords_at_worst(self, weights: Floats) -> Floats:
        """By column: a diagonal matrix that is no stiffer, in any direction, than the chords' part of that sum."""
        sizes = abs(self._chord_slopes[:, : self.columns])
        return sizes.T @ (weights[self._of_chords].clip(max=0) * sizes.sum(axis=1))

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
        for batch, amplitudes in zip(self.batches, self._gather.amplitudes(unknowns), strict=True):
            length = self.strips.length[batch.strips, None]
            scaled = amplitudes * (batch.scales * length)[:, :, None]
            series = batch.shapes.deflection[batch.kind] @ scaled[:, None]  # (strips, pieces, terms, columns)
            x = length * places
            rank = (pieces.start[batch.pieces][:, None] <= x[:, :, None]).sum(axis=2) - 1  # of each place's piece
            piece = batch.pieces[:, :1] + rank
            terms = legendre_values(pieces.places(piece, x), batch.terms)
            curves[batch.strips] = np.einsum("spt,sptc->spc", terms, series[np.arange(len(rank))[:, None], rank])
        return curves

    def squared_slopes(self, unknowns: Floats) -> Floats:
        """(strips, columns): the integral of the square of the slope."""
        integrals = np.zeros((len(self.strips.member), unknowns.shape[1]))
        for batch, amplitudes in zip(self.batches, self._gather.amplitudes(unknowns), strict=True):
            series = batch.shapes.slope[batch.kind] @ (amplitudes * batch.scales[:, :, None])[:, None]
            mean_squares = 1 / (2 * np.arange(batch.terms) + 1)  # of the Legendre polynomials
            lengths = self.mesh.pieces.length[batch.pieces]
            integrals[batch.strips] = np.einsum("sp,spc->sc", lengths, mean_squares @ series**2)
        return integrals

    def _alike(self) -> list[Ints]:
        """The strips of each batch."""
        pieces = self.mesh.pieces
        piece_counts = (pieces.last - pieces.first + 1)[self.strips.member]
        has_strain = self.strips.flexibility > 0
        is_bar = self.system.model.members.is_bar[self.strips.member]
        has_bed = self.system.model.members.bed_moduli(self.strips.member, self.strips.direction) > 0
        traits = (piece_counts, self.mesh.order, *has_strain.T, is_bar, has_bed)
        ranges = (len(pieces.member) + 1, ORDERS[-1] + 1, 2, 2, 2, 2, 2, 2)
        keys = np.ravel_multi_index(traits, ranges)
        return [np.flatnonzero(keys == key) for key in distinct_values(keys)]

    def _batch(self, chosen: Ints) -> Batch:
        pieces = self.mesh.pieces
        strips = self.strips.take(chosen)
        piece_count = pieces.last[strips.member[0]] - pieces.first[strips.member[0]] + 1
        own_pieces = pieces.first[strips.member, None] + np.arange(piece_count)
        found = self.system.element.shapes(strips, pieces.length[own_pieces], int(self.mesh.order[chosen[0]]))
        moduli = self.system.model.members.bed_moduli(strips.member, strips.direction)
        if moduli.any():
            from trussfe.system.continuous.on_beds import shapes_on_beds

            found = shapes_on_beds(found, moduli, pieces.length[own_pieces])
        return Batch(chosen, own_pieces, found.shapes, found.kind, found.scales)

    def _rule(self, batch: Batch) -> tuple[Floats, Floats]:
        """The places along each piece, and their weights."""
        is_bar = self.system.model.members.is_bar[self.strips.member[batch.strips[0]]]
        places, weights = gauss_rule(2 if is_bar else batch.terms)
        if self._piece_ends:
            return np.append(places, [0, 1]), np.append(weights, [0, 0])
        return places, weights

    def _points(self) -> Points:
        parts = [Points(np.zeros(0, dtype=int), np.zeros(0, dtype=int), np.zeros(0), np.zeros(0))]
        for batch in self.batches:
            places, weights = self._rule(batch)
            pieces = batch.pieces[:, :, None]
            grid = Points(batch.strips[:, None, None], pieces, places, weights * self.mesh.pieces.length[pieces])
            parts.append(Points(*(column.ravel() for column in np.broadcast_arrays(*grid))))
        return concatenated(*parts)

    def _samples(self, batch: Batch, slopes: bool) -> Floats:
        """(strips, points, shapes)."""
        if slopes:
            series = batch.shapes.slope
            scales = batch.scales
        else:
            series = batch.shapes.deflection
            scales = batch.scales * self.strips.length[batch.strips, None]
        places, _ = self._rule(batch)
        values = legendre_values(places, batch.terms) @ series
        values = np.where(np.abs(values) < 1e-15, 0, values).reshape(len(values), -1, values.shape[3])
        return values[batch.kind] * scales[:, None]

    @cached_property
    def _values(self) -> Matrix:
        of_strips = self._gather.rows(self.samples)
        if not self.chords:
            return of_strips
        if isinstance(of_strips, BlockSum):
            return of_strips.above(self._chord_slopes)
        return stacked(of_strips, self._chord_slopes)

    @cached_property
    def _gather(self) -> BlockGather | SparseGather:
        return self._kind_of_gather(self._layout)

    @cached_property
    def _layout(self) -> ShapeLayout:
        order = np.concatenate([np.zeros(0, dtype=int), *(batch.strips for batch in self.batches)])
        columns, weights = end_movements(self.system, self.strips)
        sizes = [batch.scales.shape for batch in self.batches]
        return ShapeLayout(sizes, columns[order], weights[order], self.columns)
