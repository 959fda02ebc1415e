"""Factorising a symmetric matrix. No back end is trusted: every answer is verified through B."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import NamedTuple

import numpy as np

from trussfe.errors import AccuracyError
from trussfe.model import Floats
from trussfe.numerics.arrays import EPSILON
from trussfe.numerics.joint_rows import Matrix, chosen_back_end, with_added_diagonal
from trussfe.numerics.ldlt import Ordering, Singular, Solve
from trussfe.progress import stage

__all__ = ["Factor", "Factoriser", "Singular", "Solve", "factorise", "inverse_of_root"]

WHOLE_TRIANGLE = 48  # rows: a smaller one is inverted in one call
FEW_COLUMNS = 3  # are multiplied sooner one by one, as BLAS copies the matrix for several
CLEAR_OF_ROUND_OFF = 1e-11


class Factor(NamedTuple):
    size: int
    solve: Solve
    negative_pivots: Callable[[], int]  # by Sylvester's law, the number of negative eigenvalues
    is_single: bool = False  # a solve has only a few right digits, but the matrix is proven to be far from singular


class Factoriser:
    """Factorises one matrix after another, and orders the unknowns again only when the sparsity pattern changes."""

    def __init__(self) -> None:
        self._ordering: Ordering | None = None

    def __call__(self, matrix: Matrix, indefinite: bool = False, refined_columns: int | None = None) -> Factor:
        """Of a sparse matrix, only the lower triangle is read. Unless `indefinite`, a negative pivot may be refused.

        A caller that refines its solutions may say for how many columns, and then gets a single-precision factor
        where that is quicker in all.
        """
        if matrix.shape[0] == 0:
            return Factor(0, np.copy, lambda: 0)
        if not (indefinite or matrix.diagonal().all()):
            raise Singular
        if isinstance(matrix, np.ndarray):
            return _dense_indefinite(matrix) if indefinite else _cholesky(matrix)
        if chosen_back_end() != "scipy":
            with _unless_rslab_fails():
                return self._rslab(matrix.tocsc(), refined_columns)
            stage("factorising with SciPy")
        return _scipy(matrix, indefinite)

    def order(self, pattern: Matrix) -> None:
        """Orders the unknowns ahead of the values, which another core can then work out."""
        if pattern.shape[0] and chosen_back_end() != "scipy":
            ones = np.ones(pattern.nnz, np.float32)  # rslab takes no truth values
            with _unless_rslab_fails():
                self._ordered(type(pattern)((ones, pattern.indices, pattern.indptr), shape=pattern.shape))

    def _ordered(self, matrix: Matrix) -> Ordering:
        if self._ordering is None or not self._ordering.fits(matrix):
            self._ordering = Ordering(matrix)
        return self._ordering

    def _rslab(self, matrix: Matrix, refined_columns: int | None) -> Factor:
        if not matrix.has_canonical_format:
            matrix = matrix.copy()
            matrix.sum_duplicates()
        ordering = self._ordered(matrix)
        if refined_columns and ordering.favours_single(refined_columns):
            solve = ordering.in_single(matrix)
            if solve is not None:
                return Factor(matrix.shape[0], solve, lambda: 0, is_single=True)
        solve, negative = ordering.in_double(matrix)
        return Factor(matrix.shape[0], solve, lambda: negative)


@contextmanager
def _unless_rslab_fails() -> Iterator[None]:
    try:
        yield
    except (Singular, AccuracyError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # missing or broken; a panic in its Rust core is not an Exception
        pass


def factorise(matrix: Matrix, indefinite: bool = False, refined_columns: int | None = None) -> Factor:
    return Factoriser()(matrix, indefinite, refined_columns)


def _cholesky(matrix: Floats) -> Factor:
    inverse = inverse_of_root(matrix)

    def solve(loads: Floats) -> Floats:
        if loads.ndim == 2 and loads.shape[1] <= FEW_COLUMNS:
            return (inverse.T @ (inverse @ loads.T[:, :, None]))[:, :, 0].T
        return inverse.T @ (inverse @ loads)

    return Factor(len(matrix), solve, lambda: 0)


def inverse_of_root(matrix: Floats) -> Floats:
    """The inverse of L, where the dense matrix is L Lt. Raises `Singular` unless it is positive definite."""
    if (matrix.diagonal() <= 0).any():
        raise Singular
    scale = matrix.diagonal() ** -0.5
    try:
        return _lower_inverse(np.linalg.cholesky(matrix * scale * scale[:, None])) * scale
    except np.linalg.LinAlgError:
        raise Singular from None


def _lower_inverse(lower: Floats) -> Floats:
    """Of a lower triangle, by halves. NumPy's own inverse does not see the zeros, and takes several times as long."""
    if len(lower) <= WHOLE_TRIANGLE:
        return np.linalg.inv(lower)
    first = slice(len(lower) // 2)
    second = slice(len(lower) // 2, None)
    inverse = np.zeros(lower.shape)
    inverse[first, first] = _lower_inverse(lower[first, first])
    inverse[second, second] = _lower_inverse(lower[second, second])
    inverse[second, first] = -inverse[second, second] @ (lower[second, first] @ inverse[first, first])
    return inverse


def _dense_indefinite(matrix: Floats) -> Factor:
    """NumPy has no LDLt, so the signs come from the eigenvalues."""
    if not (matrix.any(axis=1).all() and np.isfinite(matrix).all()):
        raise Singular
    if _is_clearly_definite(matrix):  # as most are, and this is found in a tenth of the time
        definite = cache(lambda: _cholesky(matrix))
        return Factor(len(matrix), lambda loads: definite().solve(loads), lambda: 0)
    scale = np.ones(len(matrix))
    for _ in range(8):  # Ruiz's scaling, since a diagonal entry of an indefinite matrix may vanish
        scale /= np.sqrt(np.abs(matrix * scale).max(axis=1) * scale)
    scaled = matrix * scale * scale[:, None]
    values = np.linalg.eigvalsh(scaled)
    if np.abs(values).min() <= EPSILON * np.abs(values).max():
        raise Singular
    inverse = cache(lambda: np.linalg.inv(scaled) * scale * scale[:, None])
    return Factor(len(matrix), lambda loads: inverse() @ loads, lambda: int((values < 0).sum()))


def _is_clearly_definite(matrix: Floats) -> bool:
    """Whether it stays positive definite when its diagonal is lowered by far more than round-off."""
    try:
        np.linalg.cholesky(with_added_diagonal(matrix, -CLEAR_OF_ROUND_OFF * np.abs(matrix.diagonal())))
    except np.linalg.LinAlgError:
        return False
    return True


def _scipy(matrix: Matrix, indefinite: bool) -> Factor:
    from scipy.sparse import csc_array, tril
    from scipy.sparse.linalg import splu

    # Mirrored by hand, because a sum of sparse matrices drops the explicit zeros.
    lower = tril(matrix)
    strict = tril(matrix, -1)
    rows = np.append(lower.row, strict.col)
    columns = np.append(lower.col, strict.row)
    whole = csc_array((np.append(lower.data, strict.data), (rows, columns)), shape=matrix.shape)
    try:
        factor = splu(whole, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
    except RuntimeError as error:
        if "singular" in str(error):
            raise Singular from None
        raise MemoryError(str(error)) from None
    if indefinite and (factor.perm_r != factor.perm_c).any():  # it left the diagonal, so U's signs mean nothing
        raise Singular
    return Factor(matrix.shape[0], factor.solve, lambda: int((factor.U.diagonal() < 0).sum()))
