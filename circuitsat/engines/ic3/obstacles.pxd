cimport cython

from circuitsat.engines.ic3.frames cimport Frames
from circuitsat.support.types cimport Bytes
from circuitsat.support.vector cimport IntVector


@cython.final
cdef class Obstacles:
    cdef Frames frames
    cdef IntVector places, store
    cdef Bytes marks

    cdef int record(self, int lemma, int frame) except -1
    cdef bint stands(self, int lemma, int frame) noexcept
    cdef bint may_block(self, int lemma) noexcept
    cdef void mark(self, int place, bint value) noexcept
