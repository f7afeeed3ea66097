cimport cython

from circuitsat.engines.ic3.activity cimport Activity
from circuitsat.engines.ic3.frames cimport Frames
from circuitsat.sat.circuit.solver cimport CircuitSolver
from circuitsat.support.types cimport Bytes
from circuitsat.support.vector cimport IntVector


@cython.final
cdef class Lifter:
    cdef Frames frames
    cdef Activity activity
    cdef CircuitSolver solver
    cdef IntVector targets, inputs, others, fixed
    cdef Bytes marks

    cdef int lift(self, IntVector cube) except -1
    cdef int aim_at(self, int literal) except -1
    cdef int read_model(self, IntVector cube) except -1
    cdef int read_other_leaves(self) except -1
    cdef int refute(self, IntVector cube) except -1
    cdef void keep_marked(self, IntVector literals) noexcept
