cimport cython

from circuitsat.support.types cimport ConstInts, Ints
from circuitsat.support.vector cimport IntVector


@cython.final
cdef class ClauseTable:
    cdef readonly int num_variables, count
    cdef Ints starts, literals, index_of, slots
    cdef ConstInts first, holders
    cdef IntVector key

    cdef int add(self) except -2
    cdef int find(self) noexcept
    cdef int find_binary(self, int left, int right) noexcept
    cdef size_t slot_of_key(self) noexcept

    cdef inline int width(self, int clause) noexcept:
        return self.starts[clause + 1] - self.starts[clause]
