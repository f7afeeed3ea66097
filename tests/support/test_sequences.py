"""The number sequences that schedule restarts and unrollings."""

import numpy as np

from circuitsat.support.sequences import evenly_spread, luby


def test_luby_follows_its_recursive_definition():
    terms = [1]
    for power in range(1, 8):
        terms = [*terms, *terms, 2**power]
    assert [luby(position + 1) for position in range(len(terms))] == terms


def test_no_prefix_of_the_spread_leaves_a_large_gap():
    for count in range(1, 200):
        points = sorted(map(evenly_spread, range(count)))
        assert np.diff([*points, 1]).max() < 2 / count
