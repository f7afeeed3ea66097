cimport cython
from libc.stdint cimport uint64_t

from circuitsat.support.types cimport Ints, Words
from circuitsat.support.vector cimport IntVector


@cython.final
cdef class Covers:
    cdef Words keys
    cdef Ints numbers
    cdef IntVector starts, cubes

    cdef int number_of(self, uint64_t table) except -1
    cdef Py_ssize_t slot_of(self, uint64_t table) noexcept
    cdef int grow(self) except -1
    cdef uint64_t cover(self, uint64_t lower, uint64_t upper, int position, int cube) except? 0

    cdef inline int size(self, int number) noexcept:
        return self.starts.items[number + 1] - self.starts.items[number]
