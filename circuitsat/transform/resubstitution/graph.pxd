cimport cython

from circuitsat.support.vector cimport IntVector


@cython.final
cdef class Graph:
    cdef IntVector fanins, aliases, users, heads, links, pending

    cdef int add(self, int left, int right) except -1
    cdef int replace(self, int node, int literal) except -1
    cdef int release(self, int node) except -1

    cdef inline int resolve(self, int literal) noexcept:
        while self.aliases.items[literal >> 1] >= 0:
            literal = self.aliases.items[literal >> 1] ^ (literal & 1)
        return literal

    cdef inline int fanin(self, int node, int side) noexcept:
        return self.resolve(self.fanins.items[2 * node + side])

    cdef inline bint is_gate(self, int node) noexcept:
        return self.fanins.items[2 * node] >= 0
