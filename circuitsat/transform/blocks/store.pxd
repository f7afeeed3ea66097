cimport cython
from libc.stdint cimport uint64_t

from circuitsat.support.types cimport Bytes, ConstInts, Ints, Words


@cython.final
cdef class BlockStore:
    cdef int num_variables, count
    cdef ConstInts starts
    cdef Ints literals, widths
    cdef Words tables
    cdef Bytes alive
    cdef Ints scope
    cdef int scope_size

    cdef bint widen_scope(self, int block, int limit) noexcept
    cdef bint add_to_scope(self, int variable, int limit) noexcept
    cdef uint64_t literal_column(self, int literal) noexcept
    cdef uint64_t over_scope(self, int block, int pinned) noexcept
    cdef void assign(self, int block, uint64_t table) noexcept
    cdef void tabulate(self, int block) noexcept
    cdef bint join(self, int host, int guest, int limit) noexcept

    cdef inline int variable(self, int block, int position) noexcept:
        return self.literals[self.starts[block] + position] >> 1
