cimport cython
from libc.stdint cimport uint64_t

from circuitsat.support.types cimport Bytes, Words
from circuitsat.support.vector cimport IntVector

cdef enum:
    SUBSUMED = -1
    FOREVER = 0x7FFFFFF0


@cython.final
cdef class Lemmas:
    cdef IntVector starts, literals, levels, live, counts, log
    cdef Words signatures
    cdef Bytes marks
    cdef int lowest_changed
    cdef readonly long long ticks

    cdef int add(self, IntVector cube, int level) except -1
    cdef int promote(self, int lemma, int level) except -1
    cdef int subsumer(self, IntVector cube, int lowest, int highest) noexcept
    cdef int load(self, int lemma, IntVector cube) except -1
    cdef object at_level(self, int level)
    cdef int count_from(self, int level) noexcept
    cdef uint64_t mark(self, IntVector cube, bint value) noexcept
    cdef int marked_in(self, int lemma) noexcept
    cdef int set_level(self, int lemma, int level) except -1
    cdef int drop_subsumed(self, IntVector cube, int level) except -2

    cdef inline int size_of(self, int lemma) noexcept:
        return self.starts.items[lemma + 1] - self.starts.items[lemma]
