"""A growable array of 32-bit integers: ``items[:size]`` is its content."""

from collections.abc import Iterable

import cython
import numpy as np
from cython.cimports.libc.stdlib import qsort


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def compare(left: cython.p_const_void, right: cython.p_const_void) -> cython.int:
    return cython.cast(cython.p_int, left)[0] - cython.cast(cython.p_int, right)[0]


@cython.final
@cython.cclass
class IntVector:
    def __init__(self, capacity: cython.Py_ssize_t = 16) -> None:
        self.items = np.empty(max(capacity, 1), np.int32)
        self.size = 0

    @staticmethod
    def of(items: Iterable[int]) -> "IntVector":
        vector: IntVector = IntVector()
        for item in items:
            vector.push(item)  # type: ignore[attr-defined]
        return vector

    def reserve(self, capacity: cython.Py_ssize_t) -> cython.int:
        if capacity > self.items.shape[0]:
            grown = np.empty(capacity, np.int32)
            grown[: self.size] = np.asarray(self.items)[: self.size]
            self.items = grown
        return 0

    def resize(self, size: cython.Py_ssize_t, fill: cython.int) -> cython.int:
        if size > self.items.shape[0]:
            self.reserve(max(size, 2 * self.size))
        index: cython.Py_ssize_t
        for index in range(self.size, size):
            self.items[index] = fill
        self.size = size
        return 0

    def sort(self) -> cython.void:
        count: cython.Py_ssize_t = self.size
        if count > 16:
            qsort(cython.address(self.items[0]), count, cython.sizeof(cython.int), compare)
            return
        index: cython.Py_ssize_t
        for index in range(1, count):
            literal: cython.int = self.items[index]
            hole: cython.Py_ssize_t = index
            while hole and self.items[hole - 1] > literal:
                self.items[hole] = self.items[hole - 1]
                hole -= 1
            self.items[hole] = literal

    def to_array(self, first: cython.Py_ssize_t = 0) -> np.typing.NDArray[np.int32]:
        """A copy of the items from index ``first`` on."""
        return np.asarray(self.items)[first : self.size].copy()
