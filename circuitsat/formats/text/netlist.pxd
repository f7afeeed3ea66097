cimport cython

from circuitsat.formats.text.scanner cimport Scanner
from circuitsat.support.types cimport Ints
from circuitsat.support.vector cimport IntVector


@cython.final
cdef class Netlist:
    cdef Scanner scanner
    cdef IntVector operands
    cdef IntVector kinds, firsts, ends, fanins, thresholds
    cdef IntVector named, name_starts, name_lengths, hashes
    cdef Ints table
    cdef int alias, node_limit, scope

    cdef int signal(self, Py_ssize_t start, Py_ssize_t end) except -1
    cdef int gate(self, int kind, Py_ssize_t base, int threshold) except -1
    cdef int disjunction(self, Py_ssize_t base) except -1
    cdef void negate(self, Py_ssize_t base) noexcept
    cdef bint is_input(self, int name) noexcept
    cdef int declare(self, int name, Py_ssize_t start) except -1
    cdef int define(self, int name, Py_ssize_t start, int literal) except -1

    cdef int add_node(self, int kind, int threshold) except -1
    cdef int claim(self, int name, Py_ssize_t start, int kind) except -1
    cdef bint is_spelled(self, int name, Py_ssize_t start, Py_ssize_t end) noexcept
    cdef int grow_table(self) except -1
    cdef int literal_of(self, int name) noexcept
    cdef object fault(self, int name, str cause)
