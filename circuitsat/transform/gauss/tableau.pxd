cimport cython
from libc.stdint cimport uint64_t

from circuitsat.support.types cimport Ints, Words


@cython.final
cdef class Tableau:
    cdef Words bits
    cdef Ints pivots
    cdef Ints holders
    cdef readonly int columns, rank
    cdef readonly Py_ssize_t words
    cdef readonly double work
    cdef readonly bint inconsistent

    cdef int next_bit(self, int row, int column) noexcept
    cdef void keep_if_independent(self) noexcept
    cdef void pivot(self, int row, int column) noexcept

    cdef inline uint64_t *row(self, int row) noexcept:
        return &self.bits[row * self.words]

    cdef inline bint has(self, int row, int column) noexcept:
        return self.bits[row * self.words + (column >> 6)] >> (column & 63) & 1

    cdef inline void add(self, int target, int source, Py_ssize_t first_word) noexcept:
        cdef uint64_t *changed = self.row(target)
        cdef uint64_t *added = self.row(source)
        cdef Py_ssize_t word, words = self.words
        for word in range(first_word, words):
            changed[word] ^= added[word]
        self.work += 8 + words - first_word
