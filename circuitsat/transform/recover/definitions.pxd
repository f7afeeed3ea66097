cimport cython

from circuitsat.support.vector cimport IntVector


@cython.final
cdef class Definitions:
    cdef readonly IntVector outputs, is_parity
    cdef readonly IntVector input_starts, inputs
    cdef readonly IntVector clause_starts, clauses

    cdef int commit(self, int output, bint parity) except -1
    cdef void discard(self) noexcept

    cdef inline int size(self, int definition) noexcept:
        return self.clause_starts.items[definition + 1] - self.clause_starts.items[definition]
