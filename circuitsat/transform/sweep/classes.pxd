cimport cython
from libc.stdint cimport uint64_t

from circuitsat.support.rng cimport Random
from circuitsat.support.types cimport Bytes, ConstBytes, ConstInts, Ints, Words
from circuitsat.support.vector cimport IntVector


@cython.final
cdef class Classes:
    cdef ConstBytes kinds
    cdef ConstInts starts, fanins, inputs
    cdef readonly Words words
    cdef readonly Bytes phases
    cdef readonly Ints leaders
    cdef Ints table
    cdef public uint64_t valid
    cdef IntVector followers, moved
    cdef Random random
    cdef readonly long long ticks

    cpdef int simulate(self) except -1
    cpdef int refine(self, int first) except -1
    cdef int regroup(self) except -1
    cdef int learn(self, IntVector literals, int first) except -1
    cdef uint64_t normal(self, int node) noexcept

    cdef inline int candidate(self, int node) noexcept:
        """The earlier literal that the node seems equal to, or its own."""
        return 2 * self.leaders[node] + (self.phases[node] ^ self.phases[self.leaders[node]])
