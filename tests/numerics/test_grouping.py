import numpy as np

from trussfe.numerics.grouping import connected_parts, equal_pairs, numbers_in_ranges


def test_ranges_follow_each_other_and_an_empty_one_gives_nothing():
    owner, numbers = numbers_in_ranges(np.array([5, 2, 0]), np.array([7, 2, 3]))
    assert owner.tolist() == [0, 0, 2, 2, 2]
    assert numbers.tolist() == [5, 6, 0, 1, 2]


def test_equal_pairs_are_those_that_two_loops_find():
    left = [3, 9, 1, 3]
    right = [1, 3, 0, 3, 1]
    expected = [(i, j) for i in range(4) for j in range(5) if left[i] == right[j]]
    assert list(zip(*equal_pairs(np.array(left), np.array(right)), strict=True)) == expected


def test_each_connected_part_is_named_by_its_lowest_node():
    links = np.array([[6, 4], [1, 5], [4, 2], [6, 3], [3, 2]])
    assert connected_parts(links, 7).tolist() == [0, 1, 2, 2, 2, 1, 2]
