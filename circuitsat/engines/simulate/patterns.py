"""Rows of 512 patterns, aligned to cache lines."""

import cython
import numpy as np


@cython.final
@cython.cclass
class Rows:
    """``array`` shows the same memory to Python, with one row of eight words for each."""

    def __init__(self, count: cython.Py_ssize_t) -> None:
        block = np.zeros(8 * count + 8, np.uint64)
        skipped = -block.__array_interface__["data"][0] % 64 // 8
        self.words = block[skipped : skipped + 8 * count]
        self.array = block[skipped : skipped + 8 * count].reshape(count, 8)
