cimport cython

from circuitsat.support.heap cimport MinHeap
from circuitsat.support.vector cimport IntVector

# The fields of an obligation. Its cube and its inputs follow them.
cdef enum:
    FRAME, DEPTH, SUCCESSOR, ATTEMPTS, CUBE_SIZE, INPUTS_SIZE, FIELDS


@cython.final
cdef class Obligations:
    cdef IntVector store
    cdef MinHeap queue

    cdef int add(self, int frame, int successor, IntVector cube, IntVector inputs) except -1
    cdef int enqueue(self, int obligation, int frame) except -1
    cdef int take(self, int top) noexcept
    cdef int load(self, int obligation, IntVector cube) except -1
    cdef int clear(self) except -1

    cdef inline int get(self, int obligation, int field) noexcept:
        return self.store.items[obligation + field]

    cdef inline void put(self, int obligation, int field, int value) noexcept:
        self.store.items[obligation + field] = value
