cimport cython

from circuitsat.model.kinds cimport INPUT, ITE, XOR
from circuitsat.support.rng cimport Random
from circuitsat.support.types cimport Bytes, ConstBytes, ConstInts, Ints
from circuitsat.support.vector cimport IntVector


@cython.final
cdef class Configuration:
    cdef ConstBytes kinds
    cdef ConstInts starts, fanins, first_parent, parents, needed
    cdef Bytes values, constrained
    cdef Ints surplus
    cdef IntVector moves, flips, candidates
    cdef Random random

    cdef int list_moves(self, int gate, int most) except -1
    cdef int list_selector_moves(self, int gate) except -1
    cdef int list_subsets(self, int size, int most) except -1
    cdef int add_pair(self, int first, int first_value, int second, int second_value) except -1

    cdef inline int value(self, int literal) noexcept:
        return self.values[literal >> 1] ^ (literal & 1)

    cdef inline int implied(self, int gate) noexcept:
        """The value that a gate's fan-ins give it."""
        cdef int first
        if self.kinds[gate] == ITE:
            first = self.starts[gate]
            return self.value(self.fanins[first + 2 - self.value(self.fanins[first])])
        if self.kinds[gate] == XOR:
            return self.surplus[gate] & 1
        return self.surplus[gate] >= 0

    cdef inline bint is_justified(self, int node) noexcept:
        return self.kinds[node] <= INPUT or self.implied(node) == self.values[node]

    cdef inline int tell_parent(self, int edge, int value) noexcept:
        """Count a node's new value in the parent at this place of ``parents``; return that."""
        cdef int entry = self.parents[edge]
        self.surplus[entry >> 1] += 2 * (value ^ (entry & 1)) - 1
        return entry >> 1
