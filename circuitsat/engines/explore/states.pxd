cimport cython
from libc.stdint cimport uint64_t

from circuitsat.support.types cimport Ints, Words


@cython.final
cdef class States:
    cdef readonly int count
    cdef int latches, width, stride
    cdef Words records, pairs
    cdef Ints slots

    cdef int begin(self, int parent) except -1
    cdef bint keep(self) except -1
    cdef Py_ssize_t slot_of(self, int state) noexcept
    cdef int novelty(self, int state, int distance) noexcept

    cdef inline bint bit(self, Py_ssize_t state, int index) noexcept:
        return self.records[state * self.stride + (index >> 6)] >> (index & 63) & 1

    cdef inline void set_bit(self, int index, bint value) noexcept:
        """Of the record that is begun."""
        self.records[<Py_ssize_t>self.count * self.stride + (index >> 6)] |= (
            <uint64_t>value << (index & 63)
        )
