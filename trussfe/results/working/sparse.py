"""K, B and f of a model of any size, for other programs."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from trussfe.errors import AccuracyError
from trussfe.model import Case, Floats, Ints
from trussfe.numerics.joint_rows import Matrix
from trussfe.results.working.matrices import elastic_stiffness, lacks_stiffness, numbered_columns
from trussfe.system.assembly import System


class Entries(NamedTuple):
    """The entries of a matrix that are not zero."""

    shape: tuple[int, int]
    rows: Ints
    columns: Ints
    values: Floats


class SparseSystem(NamedTuple):
    """The whole system over its numbered columns, exactly as it is assembled. Vectors have a column for each case."""

    K: Entries | None  # the lower triangle
    B: Entries
    f: Floats
    settlements: Floats
    v0: Floats


def sparse_system(system: System, cases: Sequence[int]) -> SparseSystem:
    from scipy.sparse import csr_array, tril

    k = elastic_stiffness(system)
    columns = numbered_columns(system)
    K = None
    if not lacks_stiffness(system):
        K = _entries(tril(csr_array(system.B.gram(k))[columns][:, columns]))
    chosen = [system.model.cases[number] for number in cases]
    v0 = _in_cases(system.v0, chosen)
    f = _in_cases(system.f, chosen) + system.B.transposed_times(k[:, None] * v0)
    if not np.isfinite(f).all() or (K is not None and not np.isfinite(K.values).all()):
        raise AccuracyError("the matrices overflow; look for extreme values among the loads, lengths and properties")
    B = _entries(csr_array(system.B.matrix)[:, columns])
    return SparseSystem(K, B, f[columns], _in_cases(system.settlements, chosen)[columns], v0)


def _entries(matrix: Matrix) -> Entries:
    listed = matrix.tocoo()
    kept = listed.data != 0
    return Entries(listed.shape, listed.row[kept], listed.col[kept], listed.data[kept])


def _in_cases(of_load_cases: Floats, cases: list[Case]) -> Floats:
    """A column for each of these cases, from one for each load case."""
    columns = [of_load_cases @ case.factors if case.combines else of_load_cases[:, case.number] for case in cases]
    return np.column_stack(columns) + 0.0  # adding zero turns -0 into 0
