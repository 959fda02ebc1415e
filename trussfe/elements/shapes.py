"""The shapes that a member can take in one plane, as polynomials, for many members at once.

A member's strains are its curvature and its shear strain, each a Legendre series on every piece, and the turn of each
end spring. They are scaled so that their energy is half the sum of their squares. The least strains that fit the
member to its joints give the four end shapes, which are those of the linear analysis. The strains that leave the joints
still give the internal shapes. These do no work on the end shapes or on each other, so each has a stiffness of 1.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from trussfe.model import Bools, Floats, Ints
from trussfe.numerics.arrays import distinct_rows, take_rows
from trussfe.numerics.interpolation import gauss_rule, legendre_integrals, legendre_values

END_SHAPES = 4  # the movement across and the rotation, at the start and then at the end
RIGIDITY_POINTS = 14  # Gauss points on each piece, where the rigidity varies
_END_MOVEMENT = 2
_END_ROTATION = 3
_AS_A_BODY = np.array([[1.0, 0.0], [0.0, 1.0], [1.0, 1.0], [0.0, 1.0]])  # those four, for a shift and for a tilt


class Strips(NamedTuple):
    """A strip is one way in which a member's axis can move: along its x, y or z, or by twisting.

    Stretching and twisting follow the same equations as a strip that deforms only in shear, so they share its shapes.
    """

    member: Ints
    direction: Ints  # the local degree of freedom that it moves
    length: Floats  # the flexible one
    flexibility: Floats  # (strips, 4), as rotation per moment: of bending, of shear, and of the two end springs
    released: Bools  # (strips, 4), as the end shapes

    @property
    def bending_flexibility(self) -> Floats:
        return self.flexibility[:, 0]

    @property
    def shear_flexibility(self) -> Floats:
        return self.flexibility[:, 1]

    def take(self, rows: Ints) -> "Strips":
        return take_rows(self, rows)


class Shapes(NamedTuple):
    """Both are (members, pieces, terms, shapes): Legendre coefficients on each piece of a member of unit length."""

    deflection: Floats
    slope: Floats


class StripShapes(NamedTuple):
    """Strips with equal proportions share one entry of `shapes`."""

    shapes: Shapes
    kind: Ints  # for each strip, its entry
    scales: Floats  # (strips, shapes): from the slope of a member of unit length to the true slope


class _Strains(NamedTuple):
    """What each of some strains does to a member that is clamped at its start."""

    slope: Floats  # (members, pieces, terms, strains)
    turn: Floats  # (members, strains): of the far joint


class Variation(NamedTuple):
    """How the rigidity of strips changes along them."""

    traits: Floats  # (strips, any): strips that agree in these vary alike
    # For some of the strips, (2, strips, pieces, RIGIDITY_POINTS): the rigidity in bending and that in shear, each
    # times the mean of its inverse.
    rigidities: Callable[[Ints], Floats]


def strip_shapes(strips: Strips, piece_lengths: Floats, order: int, variation: Variation | None = None) -> StripShapes:
    """`piece_lengths` is (strips, pieces). Without a `variation`, the flexibility is spread evenly along each strip."""
    length = strips.length[:, None]
    total = strips.flexibility.sum(axis=1, keepdims=True)
    piece_shares = piece_lengths / length
    flexibility_shares = strips.flexibility / total.clip(1e-300)
    traits = [piece_shares, flexibility_shares, strips.released]
    if variation:
        traits.append(variation.traits)
    first, kind = distinct_rows(np.hstack(traits))
    rigidities = variation.rigidities(first) if variation else None
    basis = _strain_basis(piece_shares[first], np.sqrt(flexibility_shares[first]), order, rigidities)
    shapes = _unit_shapes(piece_shares[first], basis, strips.released[first])
    if not total.any():  # they stay straight
        shapes = Shapes(shapes.deflection[..., :END_SHAPES], shapes.slope[..., :END_SHAPES])
    scales = np.sqrt(total).repeat(shapes.slope.shape[3], axis=1)
    scales[:, :END_SHAPES] = length ** [-1, 0, -1, 0]
    return StripShapes(shapes, kind, scales)


def _unit_shapes(pieces: Floats, basis: _Strains, released: Bools) -> Shapes:
    """Of members of unit length, with pieces of these lengths. `released` is as in `Strips`."""
    at_ends = np.zeros((len(pieces), END_SHAPES, basis.turn.shape[1]))
    at_ends[:, _END_MOVEMENT] = _total(basis.slope, pieces)
    at_ends[:, _END_ROTATION] = basis.turn

    joined = np.eye(END_SHAPES) * ~released[:, None]
    fit = np.linalg.pinv(joined @ _AS_A_BODY) @ joined
    misfit = joined - joined @ _AS_A_BODY @ fit  # what moving as a body cannot take up
    strains = _end_and_internal_strains(misfit @ at_ends, misfit)
    as_a_body = fit @ (np.eye(END_SHAPES, strains.shape[2]) - at_ends @ strains)
    shift, tilt = as_a_body.transpose(1, 0, 2)

    slope = basis.slope @ strains[:, None]
    slope[:, :, 0] += tilt[:, None]
    deflection = _integral(slope, pieces)
    deflection[:, :, 0] += shift[:, None]
    return Shapes(deflection, slope)


def _strain_basis(pieces: Floats, amplitudes: Floats, order: int, rigidities: Floats | None) -> _Strains:
    """Every strain that any of the members has. `amplitudes` are the roots of their four flexibilities."""
    member_count, piece_count = pieces.shape
    terms = order + 2  # room to integrate twice
    normalised = np.eye(terms, order) * np.sqrt(2 * np.arange(order) + 1)
    series = np.einsum("pq,tj->ptqj", np.eye(piece_count), normalised).reshape(piece_count, terms, -1)
    series = series / np.sqrt(pieces)[:, :, None, None]
    level = np.broadcast_to(np.eye(terms, 1), (member_count, piece_count, terms, 1))

    in_bending = in_shear = series
    if rigidities is not None:
        in_bending, in_shear = (_of_unit_energy(series, values, order) for values in rigidities)

    curvature = _Strains(_integral(in_bending, pieces), _total(in_bending, pieces))
    shear = _Strains(in_shear, np.zeros((1, piece_count * order)))
    start_spring = _Strains(level, np.ones((1, 1)))
    end_spring = _Strains(0 * level, np.ones((1, 1)))
    kinds = list(zip(amplitudes.T, [curvature, shear, start_spring, end_spring], strict=True))
    present = [(sizes, strains) for sizes, strains in kinds if sizes.any()]
    if not present:  # one blank strain keeps the arrays from being empty
        present = [(np.zeros(member_count), start_spring)]
    return _Strains(
        np.concatenate([sizes[:, None, None, None] * strains.slope for sizes, strains in present], axis=3),
        np.concatenate([sizes[:, None] * strains.turn for sizes, strains in present], axis=1),
    )


def _of_unit_energy(series: Floats, rigidities: Floats, order: int) -> Floats:
    """Mixes of each piece's strains that do no work on each other under these (members, pieces, points) rigidities."""
    places, weights = gauss_rule(RIGIDITY_POINTS)
    values = legendre_values(places, order) * np.sqrt(2 * np.arange(order) + 1)
    energies = values.T @ ((rigidities * weights)[..., None] * values)
    mixes = np.linalg.inv(np.linalg.cholesky(energies)).mT
    by_piece = series.reshape(*series.shape[:3], -1, order)
    return (by_piece.swapaxes(2, 3) @ mixes[:, None]).swapaxes(2, 3).reshape(series.shape)


def _end_and_internal_strains(by_strain: Floats, by_ends: Floats) -> Floats:
    """(members, strains, shapes): the least solutions of `by_strain @ strains = by_ends`, then those for nothing."""
    left, sizes, right = np.linalg.svd(by_strain)
    binding = sizes > 1e-9
    inverse = np.divide(1, sizes, out=np.zeros_like(sizes), where=binding)
    count = sizes.shape[1]
    of_ends = right[:, :count].mT * inverse[:, None] @ left[:, :, :count].mT @ by_ends
    right[:, :count] *= ~binding[:, :, None]  # members with fewer internal shapes than the others get blank ones
    internal = right[:, binding.sum(axis=1).min() :].mT
    return np.concatenate([of_ends, internal], axis=2)


def _total(series: Floats, pieces: Floats) -> Floats:
    """The integral over the whole member."""
    return np.einsum("mpc,mp->mc", series[:, :, 0], pieces)


def _integral(series: Floats, pieces: Floats) -> Floats:
    """From the member's start. The last term of `series` is zero, and so leaves room."""
    integral = legendre_integrals(series.shape[2]) @ series * pieces[:, :, None, None]
    of_pieces = series[:, :, 0] * pieces[:, :, None]
    integral[:, :, 0] += np.cumsum(of_pieces, axis=1) - of_pieces
    return integral
