import tracemalloc
from itertools import pairwise

import numpy as np
import pytest

from circuitsat.model.arrays import row_sums, starts_of


@pytest.mark.parametrize("rows", [0, 3, 40_000])
@pytest.mark.parametrize(("kind", "scale"), [(bool, 1), (np.int64, 2**59), (object, 10**30)])
def test_row_sums_are_exact(rows, kind, scale):
    random = np.random.default_rng(rows)
    starts = 2 + starts_of(random.integers(4, size=rows))
    items = (random.integers(3, size=starts[-1] + 2).astype(object) * scale).astype(kind)
    listed = items.tolist()
    assert row_sums(starts, items).tolist() == [sum(listed[a:b]) for a, b in pairwise(starts)]


def test_row_sums_take_no_memory_for_each_item():
    starts, items = starts_of(np.full(500_000, 10)), np.ones(5_000_000, np.uint8)
    tracemalloc.start()
    try:
        row_sums(starts, items)
        assert tracemalloc.get_traced_memory()[1] < 2 * len(items)
    finally:
        tracemalloc.stop()
