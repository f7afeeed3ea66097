cimport cython

from circuitsat.sat.circuit.database cimport Database
from circuitsat.support.types cimport Ints
from circuitsat.support.vector cimport IntVector

cdef enum:
    UNSATISFIABLE, SATISFIABLE, UNDECIDED


@cython.final
cdef class CircuitSolver(Database):
    cdef IntVector assumptions, temporary
    cdef Ints saved
    cdef int activation, assumed, model_size, most_learnt, assumption_levels
    cdef long long hot_since, billed
    cdef bint has_temporary

    cdef int start(self) except -1
    cdef int share(self, CircuitSolver original) except -1
    cpdef long long new_ticks(self) noexcept
    cdef int solve(self, long long ticks) except -1
    cdef int open_query(self) except -1
    cdef int close_query(self) except -1
    cdef int search(self, long long conflicts, long long deadline) except -1
    cdef int learn(self, int conflict) except -1
    cdef int next_assumption(self) noexcept
    cdef int hot_decision(self) noexcept
    cdef int next_decision(self) except -1
    cdef int satisfy_temporary(self) noexcept
    cdef void seed_frontier(self) noexcept
    cdef void decide(self, int literal) noexcept
    cdef void backtrack(self, int level) noexcept
