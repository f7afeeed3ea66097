from circuitsat.sat.circuit.justification cimport Justifier
from circuitsat.support.vector cimport IntVector


cdef class Database(Justifier):
    cdef IntVector temporaries
    cdef bint is_refuted, frontier_is_stale
    cdef int num_learnt, newly_fixed
    cdef long long tidied_at

    cdef int add(self, IntVector literals) except -1
    cdef bint simplify(self, IntVector literals) noexcept
    cdef int fix(self, int literal) except -1
    cdef int tidy_if_due(self, int most_learnt) except -1
    cdef int tidy(self, bint is_full) except -1
    cdef int oldest_kept(self) except -1
    cdef int register(self, int clause) except -1
