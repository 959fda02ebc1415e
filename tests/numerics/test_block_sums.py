import numpy as np
import pytest

from trussfe.numerics.block_sums import Blocks, BlockSum

DENSE = np.array([[1.0, 0, 2, 0], [3, 0, 4, 0], [0, 0, 5, 6]])


@pytest.fixture
def blocks():
    square = Blocks(np.array([[0, 1]]), np.array([[2, 0]]), np.array([[[2.0, 1], [4, 3]]]))
    with_a_column_twice = Blocks(np.array([[2]]), np.array([[2, 3, 3]]), np.array([[[5.0, 2, 4]]]))
    return BlockSum([square, with_a_column_twice], DENSE.shape)


def test_it_multiplies_as_the_dense_matrix_does(blocks):
    vectors = np.arange(8.0).reshape(4, 2)
    assert np.array_equal(blocks.toarray(), DENSE)
    assert np.array_equal(blocks @ vectors, DENSE @ vectors)
    assert np.array_equal(blocks.T @ vectors[:3, 0], DENSE.T @ vectors[:3, 0])


def test_the_gram_matrix_with_dense_rows_below(blocks):
    lower = np.array([[0.0, 7, 0, 8], [0, 9, 0, 0]])
    whole = np.vstack([DENSE, lower])
    weights = np.arange(1.0, 6)
    assert np.array_equal(blocks.above(lower).gram(weights).toarray(), whole.T @ np.diag(weights) @ whole)
