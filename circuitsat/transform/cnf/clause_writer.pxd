cimport cython

from circuitsat.support.vector cimport IntVector


@cython.final
cdef class ClauseWriter:
    cdef IntVector starts, literals
    cdef readonly int num_variables
    cdef bint satisfied

    cpdef int new_literal(self) except -1
    cdef int add(self, int literal) except -1
    cdef int end(self) except -1
    cdef int clause(self, int first, int second, int third) except -1
    cdef int gate(self, int kind, int output, IntVector operands) except -1
    cdef int conjunction(self, int output, IntVector operands) except -1
    cdef int parity(self, int output, IntVector operands) except -1
    cdef int selector(self, int output, IntVector operands) except -1
