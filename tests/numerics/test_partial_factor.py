import numpy as np
import pytest

from trussfe.numerics.factor import Singular
from trussfe.numerics.partial_factor import PartialFactor

SIZE = 120


def free_chain():
    """Unit springs in a row. The last unknown stands for a support that has no spring."""
    differences = np.diff(np.eye(SIZE + 1)[:SIZE], axis=0)
    return PartialFactor(differences.T @ differences, inner=np.arange(1, SIZE), outer=np.array([0]))


def test_a_chain_that_hangs_from_one_more_spring():
    loads = np.eye(SIZE + 1)[:, [SIZE - 1]]
    movements = free_chain().factor(np.array([[0.5]]))(loads)[:, 0]
    assert movements == pytest.approx([*(2.0 + np.arange(SIZE)), 0])


def test_a_negative_spring_is_refused():
    with pytest.raises(Singular):
        free_chain().factor(np.array([[-0.5]]))
