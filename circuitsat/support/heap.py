"""A binary heap of 64-bit keys. A caller packs its priority above its item in one key."""

import cython
import numpy as np
from cython.cimports.libc.stdint import int64_t


@cython.final
@cython.cclass
class MinHeap:
    def __init__(self) -> None:
        self.keys = np.empty(16, np.int64)
        self.size = 0

    def push(self, key: int64_t) -> cython.int:
        if self.size == self.keys.shape[0]:
            self.keys = np.resize(self.keys, 2 * self.size)
        hole: cython.Py_ssize_t = self.size
        self.size += 1
        while hole and self.keys[(hole - 1) >> 1] > key:
            self.keys[hole] = self.keys[(hole - 1) >> 1]
            hole = (hole - 1) >> 1
        self.keys[hole] = key
        return 0

    def pop(self) -> int64_t:
        """Remove and return the least key. The heap must not be empty."""
        least: int64_t = self.keys[0]
        self.size -= 1
        moved: int64_t = self.keys[self.size]
        hole: cython.Py_ssize_t = 0
        while 2 * hole + 1 < self.size:
            child: cython.Py_ssize_t = 2 * hole + 1
            child += child + 1 < self.size and self.keys[child + 1] < self.keys[child]
            if self.keys[child] >= moved:
                break
            self.keys[hole] = self.keys[child]
            hole = child
        self.keys[hole] = moved
        return least
