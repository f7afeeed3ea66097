cimport cython

from circuitsat.support.rng cimport Random
from circuitsat.support.types cimport Ints


@cython.final
cdef class IndexedSet:
    cdef Ints items
    cdef Ints position
    cdef int size

    cdef inline bint contains(self, int item) noexcept:
        return self.position[item] >= 0

    cdef inline void add(self, int item) noexcept:
        """The item must be absent."""
        self.position[item] = self.size
        self.items[self.size] = item
        self.size += 1

    cdef inline void remove(self, int item) noexcept:
        """The item must be present."""
        cdef int hole = self.position[item]
        self.size -= 1
        cdef int moved = self.items[self.size]
        self.items[hole] = moved
        self.position[moved] = hole
        self.position[item] = -1

    cdef inline int pick(self, Random random) noexcept:
        """A uniformly chosen member. The set must not be empty."""
        return self.items[random.below(self.size)]

    cdef inline void clear(self) noexcept:
        while self.size > 0:
            self.size -= 1
            self.position[self.items[self.size]] = -1
