cimport cython
from libc.stdint cimport uint64_t

from circuitsat.support.types cimport Words
from circuitsat.support.vector cimport IntVector
from circuitsat.transform.resubstitution.graph cimport Graph

cdef enum:
    WORDS = 4
    MOST_LEAVES = 8
    MOST_INNER = 40
    MOST_DIVISORS = 80


@cython.final
cdef class Neighbourhood:
    cdef Graph graph
    cdef IntVector leaves, members, divisors, rows
    cdef Words tables
    cdef int doomed, filled
    cdef long long ticks

    cdef int open(self, int root, int most_leaves) except -1
    cdef int enter(self, int node) except -1
    cdef int cheapest_leaf(self, int room) noexcept
    cdef int count_doomed(self, int node, int step) noexcept
    cdef int simulate(self, int node) except -1
    cdef int add_neighbours(self, int node, int root) except -1

    cdef inline uint64_t word(self, int literal, int index) noexcept:
        """Of the table of a literal whose node has one."""
        return self.tables[WORDS * self.rows.items[literal >> 1] + index] ^ -<uint64_t>(literal & 1)
