cimport cython
from libc.stdint cimport int64_t

from circuitsat.support.types cimport Longs


@cython.final
cdef class MinHeap:
    cdef Longs keys
    cdef Py_ssize_t size

    cdef int push(self, int64_t key) except -1
    cdef int64_t pop(self) noexcept
