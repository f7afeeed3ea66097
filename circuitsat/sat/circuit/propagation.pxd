cimport cython

from circuitsat.sat.circuit.clauses cimport Clauses
from circuitsat.sat.circuit.gates cimport Gates
from circuitsat.support.types cimport Bytes, Ints
from circuitsat.support.vector cimport IntVector

# The bits of a literal's value. A free literal has none.
cdef enum:
    IS_TRUE = 1
    OUTSIDE = 2
    IS_FALSE = 4
    FIXED = 8


cdef class Propagator(Clauses):
    cdef Gates gates
    cdef Bytes values, pinned
    cdef Ints trail, levels, reasons
    cdef IntVector domain, pending
    cdef int level, assigned, propagated
    cdef readonly long long ticks

    cdef int cover(self, int literal) except -1
    cdef int pin(self, int literal) except -1
    cdef void clear_domain(self) noexcept
    cdef int propagate(self) except -1
    @cython.final
    cdef inline int visit(self, int falsified, int satisfied) except -1
    @cython.final
    cdef inline bint move_watch(self, int clause, int old, int other) except -1

    cdef inline void assign(self, int literal, int reason) noexcept:
        self.values[literal] = IS_TRUE
        self.values[literal ^ 1] = IS_FALSE
        self.levels[literal >> 1] = self.level
        self.reasons[literal >> 1] = reason
        self.trail[self.assigned] = literal
        self.assigned += 1

    cdef inline void set_both(self, int literal, int value) noexcept:
        self.values[literal] = value
        self.values[literal ^ 1] = value
