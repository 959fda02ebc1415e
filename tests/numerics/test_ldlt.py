"""What is handed to rslab."""

import numpy as np
from scipy import sparse

from tests.numerics.test_factor import laplacian, relative_error
from trussfe.numerics.factor import factorise


def test_entries_may_be_out_of_order_or_given_in_parts():
    matrix = laplacian(9)
    columns = np.repeat(np.arange(81), np.diff(matrix.indptr))
    order = np.lexsort((-matrix.indices, columns)).repeat(2)
    untidy = sparse.csc_array((matrix.data[order] / 2, matrix.indices[order], 2 * matrix.indptr), shape=matrix.shape)
    assert relative_error(factorise(untidy), matrix) < 1e-11


def test_a_matrix_with_hubs_is_solved_as_any_other():
    grid = laplacian(30)
    spokes = sparse.csc_array(np.full((900, 3), 1e-3))
    with_hubs = sparse.block_array([[sparse.eye_array(3), spokes.T], [spokes, grid + sparse.eye_array(900)]]).tocsc()
    assert relative_error(factorise(with_hubs), with_hubs) < 1e-11
