cimport cython

from circuitsat.sat.circuit.order cimport Order
from circuitsat.sat.circuit.propagation cimport Propagator
from circuitsat.support.types cimport Bytes
from circuitsat.support.vector cimport IntVector


cdef class Learner(Propagator):
    cdef Order order
    cdef Bytes marks
    cdef IntVector learnt, marked, core
    cdef readonly long long conflicts

    cdef int analyse(self, int conflict) except -1
    cdef int explain(self, int clause, int assumption) except -1
    @cython.final
    cdef int mark_clause(self, int clause) except -1
    @cython.final
    cdef int minimise(self) except -1
    @cython.final
    cdef bint is_implied(self, int variable, int depth) except -1
    @cython.final
    cdef int raise_second(self) noexcept
    @cython.final
    cdef void unmark(self) noexcept
