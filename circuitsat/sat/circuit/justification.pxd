cimport cython

from circuitsat.sat.circuit.learning cimport Learner
from circuitsat.sat.circuit.propagation cimport FIXED
from circuitsat.support.types cimport Bytes, Ints
from circuitsat.support.vector cimport IntVector


cdef class Justifier(Learner):
    cdef Bytes phases, is_default, is_needed
    cdef Ints needed
    cdef IntVector fixed_frontier, unanchored
    cdef int num_needed, num_supporting, gates_done, leaves_done, anchors_done, unanchored_done

    cdef int justify(self) except -1
    cdef int anchor(self, int clause) except -1
    cdef int update_fixed_frontier(self) except -1
    @cython.final
    cdef inline int justify_gate(self, int literal) noexcept
    @cython.final
    cdef int justify_leaf(self, int literal) except -1
    @cython.final
    cdef int satisfy(self, int clause) noexcept
    @cython.final
    cdef inline int best_of(self, int clause) noexcept
    @cython.final
    cdef inline int default_of(self, int clause) noexcept
    @cython.final
    cdef bint has_open_demand(self, int literal) noexcept
    @cython.final
    cdef inline long long merit(self, int literal) noexcept

    cdef inline void need(self, int literal) noexcept:
        self.is_needed[literal] = True
        self.needed[self.num_needed] = literal
        self.num_needed += 1

    cdef inline void rely_on(self, int literal) noexcept:
        if not (self.is_needed[literal] or self.values[literal] & FIXED):
            self.need(literal)
