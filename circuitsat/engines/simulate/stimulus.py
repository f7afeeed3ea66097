"""The pool that the simulator draws its random inputs from, which is cheaper than making them."""

from __future__ import annotations

import numpy as np

from circuitsat.model.arrays import WordArray

# How often each of a row's eight words is thinned by half, in the sparse part of the pool.
_HALVINGS = np.array([0, 1, 1, 2, 2, 3, 4, 6])


def fill_pool(pool: WordArray, random: np.random.Generator) -> None:
    """The first half is fair. The second says when a biased input departs from its habit."""
    pool[:] = random.bit_generator.random_raw(pool.shape)
    sparse, halvings = pool[len(pool) // 2 :], random.permutation(_HALVINGS)
    for halving in range(halvings.max()):
        words = halvings > halving
        sparse[:, words] &= random.bit_generator.random_raw((len(sparse), int(words.sum())))
