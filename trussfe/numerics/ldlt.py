"""The sparse LDLt factorisation of rslab: its ordering, its two precisions, its threads and its memory."""

import os
import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from trussfe.model import Floats
from trussfe.numerics.arrays import max_norms, noise
from trussfe.numerics.joint_rows import Matrix
from trussfe.numerics.memory import address_space_left, release_freed_memory, require_memory
from trussfe.numerics.threads import meanwhile

Solve = Callable[[Floats], Floats]  # for a block of columns

# Minimum fill orders three times as fast as nested dissection. Its factor is as good up to this many entries of the
# matrix, unless the mesh is solid, which shows in the entries for each unknown, or in the operations for each entry.
MINIMUM_FILL_ENTRIES = 5_000_000
MINIMUM_FILL_DENSITY = 19
MINIMUM_FILL_WORK = 20_000
# More effort orders no better. Uneven halves allow smaller separators, which save a fifth of the work on most grids.
DISSECTION = {
    "ordering": "metis",
    "nd_fm_passes": 2,
    "nd_init_trials": 1,
    "nd_max_overshoot": 1.3,
    "nd_max_imbalance": 0.4,
}
# A hub is an unknown that touches very many others, as a floor's movement does. Hubs leave no small separator to find,
# but minimum fill sets them aside for last. It is used if they have this share of the entries.
HUB_SHARE = 0.02
MINIMUM_FILL_WITH_HUBS = {"ordering": "amf", "amf_dense_alpha": 2.0}
# Single precision halves the factorisation but adds solves: it pays from this many operations for each entry of the
# factor, and more for each column to solve.
SINGLE_WORK = 100
SINGLE_WORK_PER_COLUMN = 350
LEAST_GAIN = 50  # of each step of refinement
PROVEN_RESIDUAL = 1e-6  # after the last step
SCALAR_GATE = 512  # operations: rslab hands a larger update to its matrix kernels
LONG_WORK = 1e10  # operations, or about a third of a second
ORDERING_BYTES = 60  # for each entry of the matrix
THREAD_ADDRESSES = 300e6  # what the allocators may reserve for each core, without using it

_lost_threads = False


class Singular(Exception):
    """A pivot vanished."""


def _after_fork() -> None:
    """A forked child inherits rslab's pool without its threads, and would wait for them for ever."""
    global _lost_threads
    _lost_threads = "rslab" in sys.modules


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)


class Ordering:
    """The order of elimination for one sparsity pattern. rslab finds the joints in it, and orders those.

    Every matrix is stored by columns, with its rows in order and none twice.
    """

    def __init__(self, matrix: Matrix) -> None:
        if address_space_left() < np.inf:  # rslab's allocator would reserve a gigabyte at a time, and starve NumPy
            os.environ.setdefault("MIMALLOC_ARENA_RESERVE", "32MiB")
        self._pattern = matrix.indptr, matrix.indices
        numbers = np.arange(matrix.shape[0], dtype=matrix.indices.dtype)
        self._is_lower = matrix.indices >= _columns(matrix, numbers)
        if _has_many_hubs(matrix):
            self._analyse(matrix, **MINIMUM_FILL_WITH_HUBS)
            return
        may_be_flat = matrix.nnz <= min(MINIMUM_FILL_ENTRIES, MINIMUM_FILL_DENSITY * matrix.shape[0])
        if may_be_flat:
            self._analyse(matrix, ordering="amf")
        if not may_be_flat or self._operations > MINIMUM_FILL_WORK * matrix.nnz:
            release_freed_memory()
            self._analyse(matrix, **DISSECTION)

    def fits(self, matrix: Matrix) -> bool:
        """Whether the matrix has the pattern that was ordered."""
        starts, rows = self._pattern
        if not (np.array_equal(starts, matrix.indptr) and np.array_equal(rows, matrix.indices)):
            return False
        self._pattern = matrix.indptr, matrix.indices  # so that only one copy is kept
        return True

    def favours_single(self, columns: int) -> bool:
        least_work = SINGLE_WORK + SINGLE_WORK_PER_COLUMN * columns
        return bool(self._operations > least_work * self._symbolic.factor_nnz)

    def in_double(self, matrix: Matrix) -> tuple[Solve, int]:
        """The solve, and the number of negative pivots."""
        factor = self._factor(matrix.data[self._is_lower])
        return _solve_of(factor), _negative_pivots(factor)

    def in_single(self, matrix: Matrix) -> Solve | None:
        """None unless the matrix is positive definite, and so well conditioned that refinement converges quickly."""
        diagonal = matrix.diagonal()
        if not diagonal.min() > 0:
            return None
        scale = diagonal[:, None] ** -0.5  # a unit diagonal keeps any units within the range of single precision
        try:
            factor = self._factor(_scaled_to_single(matrix, scale[:, 0])[self._is_lower], scaling="identity")
        except Singular:
            return None
        if _negative_pivots(factor):
            return None
        solve_scaled = _solve_of(factor)

        def solve(loads: Floats) -> Floats:
            scaled = loads * scale
            sizes = max_norms(scaled).clip(np.finfo(float).tiny)
            scaled /= sizes
            movements: Floats = np.multiply(solve_scaled(scaled), scale, out=scaled)
            movements *= sizes
            return movements

        lower = matrix
        if matrix.data[~self._is_lower].any():
            lower = type(matrix)((matrix.data * self._is_lower, matrix.indices, matrix.indptr), shape=matrix.shape)
        return solve if _refines_quickly(lower, solve, scale) else None

    def _analyse(self, matrix: Matrix, **settings: Any) -> None:
        import rslab

        threads = _threads_for(ORDERING_BYTES * matrix.nnz)
        self._symbolic: Any = rslab.analyze(matrix, path="ldlt", threads=threads, **settings)
        self._operations: int = self._symbolic.estimate_memory()["factor_flops"]

    def _factor(self, values: Floats, **settings: Any) -> Any:
        """From the values of the lower triangle alone: given a matrix, rslab would copy its pattern several times."""
        if self._operations > LONG_WORK:
            release_freed_memory()
        threads = _threads_for(self._symbolic.memory_plan(values.dtype.name)["peak_bytes"])

        def factor(stop: Any = None) -> Any:
            return self._symbolic.factor(values, threads=threads, interrupt=stop, scalar_gate=SCALAR_GATE, **settings)

        try:
            return _interruptibly(factor) if self._operations > LONG_WORK else factor()
        except RuntimeError:
            raise Singular from None


def _has_many_hubs(matrix: Matrix) -> bool:
    heights = np.diff(matrix.indptr)
    of_hubs = heights[heights > np.sqrt(matrix.shape[0])]
    return bool(of_hubs.sum() > HUB_SHARE * matrix.nnz)


def _threads_for(size: float) -> int:
    """The threads for a step of this many bytes; 0 means all. Refuses one that would not fit, as rslab would abort."""
    reserved = 0.25 * size + 70e6
    require_memory(size, "the factorisation", reserved)
    cramped = address_space_left() < 2 * (size + reserved) + THREAD_ADDRESSES * (os.cpu_count() or 1)
    return 1 if _lost_threads or cramped else 0


def _interruptibly(work: Callable[[Any], Any]) -> Any:
    """Python handles Ctrl-C only in its main thread, and not while that is inside rslab: so the work gets another."""
    import rslab

    stop = rslab.Interrupt()
    with meanwhile(lambda: work(stop), cancel=stop.cancel) as outcome:
        return outcome()


def _negative_pivots(factor: Any) -> int:
    return int(factor.inertia[1])


def _solve_of(factor: Any) -> Solve:
    process = os.getpid()

    def solve(loads: Floats) -> Floats:
        if os.getpid() != process:
            raise RuntimeError("this result was made before the process forked; solve or check the model again here")
        return factor.solve_many(np.ascontiguousarray(loads, dtype=factor.dtype))

    return solve


def _columns(matrix: Matrix, values: Any) -> Any:
    """One value for each column, spread over that column's entries."""
    return np.repeat(values, np.diff(matrix.indptr))


def _scaled_to_single(matrix: Matrix, scale: Floats) -> Any:
    values = scale.take(matrix.indices)
    values *= matrix.data
    values *= _columns(matrix, scale)
    return values.astype(np.float32)


def _refines_quickly(lower: Matrix, solve: Solve, scale: Floats) -> bool:
    """Whether a few steps of refinement balance a random load. `lower` is the lower triangle of the matrix.

    No step can balance the part of a load that drives a mechanism, and the chance that this part of a random load is
    below `PROVEN_RESIDUAL` is about that number.
    """
    residual = noise(lower.shape[0], 1, seed=9) / scale
    size = np.sqrt(lower.shape[0])
    while size > PROVEN_RESIDUAL:
        step = solve(residual)
        residual -= lower @ step + lower.T @ step - step / scale**2
        before = size
        size = np.linalg.norm(residual * scale)
        if not size * LEAST_GAIN <= before:
            return False
    return True
