"""A system of equations over GF(2), as a matrix of bits. Its last column is the constant.

The first ``rank`` rows are independent. Row ``r`` has the pivot column ``pivots[r]``, and
``holders[c]`` is the row whose pivot is ``c``, or -1. ``work`` counts operations on words.
"""

import cython
import numpy as np
from cython.cimports.circuitsat.support.bits import lowest_bit
from cython.cimports.circuitsat.support.types import ConstBytes, ConstInts
from cython.cimports.libc.stdint import uint64_t

from circuitsat.model.arrays import IntArray, WordArray


@cython.final
@cython.cclass
class Tableau:
    def __init__(self, rows: cython.int, columns: cython.int) -> None:
        capacity: cython.Py_ssize_t = min(rows, columns) + 1
        self.columns, self.words = columns, columns // 64 + 1
        self.bits = np.zeros(capacity * self.words, np.uint64)
        self.pivots = np.zeros(capacity, np.int32)
        self.holders = np.full(columns, -1, np.int32)
        self.rank, self.work, self.inconsistent = 0, 0, False

    def eliminate(
        self, starts: ConstInts, columns: ConstInts, constants: ConstBytes, limit: cython.double
    ) -> bool:
        """Bring these equations into reduced row echelon form, pivoting on the lowest columns.

        Returns false if that takes more than ``limit`` work. A contradiction ends it early.
        """
        row: cython.int
        index: cython.int
        for row in range(constants.shape[0]):
            fresh = self.row(self.rank)
            for index in range(starts[row], starts[row + 1]):
                fresh[columns[index] >> 6] ^= cython.cast(uint64_t, 1) << (columns[index] & 63)
            fresh[self.columns >> 6] ^= cython.cast(uint64_t, constants[row]) << (self.columns & 63)
            self.keep_if_independent()
            if self.inconsistent or self.work > limit:
                return self.inconsistent
        for index in range(self.columns - 1, -1, -1):
            row = self.holders[index]
            later: cython.int = self.columns if row < 0 else self.next_bit(row, index + 1)
            while later < self.columns:
                if self.holders[later] >= 0:
                    self.add(row, self.holders[later], later >> 6)
                later = self.next_bit(row, later + 1)
            if self.work > limit:
                return False
        return True

    def keep_if_independent(self) -> cython.void:
        """Reduce the row after the last. If it is not kept and consistent, it ends up zero."""
        column: cython.int = self.next_bit(self.rank, 0)
        while column < self.columns and self.holders[column] >= 0:
            self.add(self.rank, self.holders[column], column >> 6)
            column = self.next_bit(self.rank, column + 1)
        if column < self.columns:
            self.pivots[self.rank], self.holders[column] = column, self.rank
            self.rank += 1
        else:
            self.inconsistent = column == self.columns

    def next_bit(self, row: cython.int, column: cython.int) -> cython.int:
        """The first set column from this one on; beyond the constant if there is none."""
        words = self.row(row)
        word: cython.Py_ssize_t = column >> 6
        rest: uint64_t = words[word] >> (column & 63) << (column & 63)
        self.work += 4
        while not rest:
            word += 1
            if word == self.words:
                return self.columns + 1
            rest = words[word]
        return 64 * word + lowest_bit(rest)

    def pivot(self, row: cython.int, column: cython.int) -> cython.void:
        """Make one of the row's columns its pivot, and keep the form reduced."""
        other: cython.int
        for other in range(self.rank):
            if other != row and self.has(other, column):
                self.add(other, row, 0)
        self.holders[self.pivots[row]] = -1
        self.pivots[row], self.holders[column] = column, row
        self.work += 2 * self.rank

    def matrix(self) -> WordArray:
        """The independent rows, as little-endian words. It is no copy."""
        return np.asarray(self.bits).reshape(-1, self.words)[: self.rank]

    def pivot_columns(self) -> IntArray:
        return np.asarray(self.pivots)[: self.rank].copy()
