cimport cython

from circuitsat.support.types cimport Ints, Longs
from circuitsat.support.vector cimport IntVector


@cython.final
cdef class Order:
    cdef Ints older, newer
    cdef Longs stamps
    cdef long long clock
    cdef int newest, cursor

    cdef void bump(self, IntVector variables) noexcept
