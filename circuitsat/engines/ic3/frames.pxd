cimport cython

from circuitsat.engines.ic3.lemmas cimport Lemmas
from circuitsat.sat.circuit.solver cimport CircuitSolver
from circuitsat.support.types cimport Bytes, Ints
from circuitsat.support.vector cimport IntVector


@cython.final
cdef class FrameSolver:
    cdef CircuitSolver solver
    cdef int logged, loaded


@cython.final
cdef class Frames:
    cdef readonly Lemmas lemmas
    cdef CircuitSolver blank, asked
    cdef dict solvers
    cdef IntVector constraints, initial, clause
    cdef Ints next_of
    cdef Bytes is_initial, marks
    cdef readonly int top
    cdef readonly long long queries
    cdef long long spent, deadline

    cdef int ask_bad(self, int bad) except -1
    cdef int ask(self, int level, IntVector cube, int first, bint relative, bint fresh) except -1
    cdef int shrink(self, IntVector cube, int first) noexcept
    cdef int predecessor(self, IntVector cube) except -1
    cdef bint excludes_initial(self, IntVector cube) noexcept
    cdef int run(self, CircuitSolver solver) except -1
    cdef CircuitSolver solver_of(self, int frame)
    cdef FrameSolver build(self, int frame)
    cdef int load(self, FrameSolver entry, int lemma) except -1

    cdef inline long long now(self) noexcept:
        return self.spent + self.lemmas.ticks
