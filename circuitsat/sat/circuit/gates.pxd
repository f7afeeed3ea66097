cimport cython

from circuitsat.support.types cimport Ints


@cython.final
cdef class Gates:
    cdef readonly int num_variables
    cdef readonly object cnf
    cdef readonly Ints fanin_starts, fanins
    cdef Ints demand_starts, demands

    cdef inline bint is_leaf(self, int literal) noexcept:
        return self.fanin_starts[literal >> 1] == self.fanin_starts[(literal >> 1) + 1]
