cimport cython

from circuitsat.support.types cimport Ints
from circuitsat.support.vector cimport IntVector


@cython.final
cdef class GateBuilder:
    cdef IntVector kinds, starts, fanins, thresholds
    cdef IntVector operands
    cdef Ints table
    cdef Py_ssize_t hashed

    cpdef int add_input(self) except -1
    cpdef int and2(self, int left, int right) except -1
    cpdef int or2(self, int left, int right) except -1
    cpdef int xor2(self, int left, int right) except -1
    cpdef int ite(self, int condition, int then, int otherwise) except -1
    cdef int build(self, int kind, int threshold) except -1
    cdef int append(self, int kind, int threshold) except -1

    cdef int load(self, object literals) except -1
    cdef int build_and(self) except -1
    cdef int build_xor(self) except -1
    cdef int build_at_least(self, int threshold) except -1
    cdef int cancel_opposites(self) noexcept
    cdef int buffer_repeats(self) except -1
    cdef int intern(self, int kind, int threshold) except -1
    cdef bint matches(self, int node, int kind, int threshold) noexcept
    cdef int grow_table(self) except -1
