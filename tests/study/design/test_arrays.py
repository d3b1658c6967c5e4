from collections import Counter
from itertools import combinations

import pytest

from precast_cli.study.design.arrays import orthogonal_array


@pytest.mark.parametrize(
    ("levels", "rows"),
    [
        ([3], 3),
        ([2] * 3, 4),
        ([2] * 7, 8),
        ([3] * 4, 9),
        ([4] * 5, 16),
        ([2, 4, 4], 16),
        ([3, 2, 3, 3, 3, 3, 3, 3], 18),
        ([5] * 6, 25),
        ([3] * 13, 27),
        ([2, 3], 6),
        ([6, 2, 5], 60),
    ],
)
def test_arrays_are_orthogonal(levels, rows):
    array = orthogonal_array(levels)
    assert len(array) == rows
    assert [len(set(column)) for column in zip(*array, strict=True)] == levels
    for one, other in combinations(range(len(levels)), 2):
        counts = Counter((row[one], row[other]) for row in array)
        assert set(counts.values()) == {rows // (levels[one] * levels[other])}
