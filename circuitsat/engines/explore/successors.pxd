cimport cython

from circuitsat.sat.circuit.solver cimport CircuitSolver
from circuitsat.support.types cimport ConstInts
from circuitsat.support.vector cimport IntVector


@cython.final
cdef class Successors:
    cdef CircuitSolver solver
    cdef IntVector state, blocking
    cdef ConstInts choices, target
    cdef int last
    cdef long long most_conflicts

    cdef int open(self) except -1
    cdef int close(self) except -1
    cdef int find(self) except -1
    cdef bint assume_state(self) noexcept
    cdef int next_choice(self) noexcept
    cdef bint block(self) except -1
    cdef bint holds(self, int literal) noexcept
