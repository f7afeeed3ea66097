cimport cython

from circuitsat.support.types cimport Floats
from circuitsat.support.vector cimport IntVector


@cython.final
cdef class Activity:
    cdef Floats scores
    cdef float increment

    cdef int bump(self, IntVector cube) except -1
    cdef void sort(self, IntVector cube) noexcept
