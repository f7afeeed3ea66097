from circuitsat.model.gate_builder cimport GateBuilder
from circuitsat.support.types cimport ConstBytes, ConstInts, Ints
from circuitsat.support.vector cimport IntVector


cdef class TimeFrames:
    cdef readonly object design
    cdef ConstBytes kinds
    cdef ConstInts starts, fanins
    cdef Ints following, reset
    cdef IntVector built, pending
    cdef Py_ssize_t width

    cpdef int literal(self, int frame, int literal) except -1
    cdef int visit(self, int frame, int node) except -1
    cdef int step_input(self, int frame, int node) except -1
    cdef int step_gate(self, int frame, int node) except -1

    cdef int make_input(self) except -1
    cdef int make_gate(self, int frame, int node) except -1
    cdef int next_needed(self, int frame, int node, int index) noexcept

    cdef inline int known(self, int frame, int literal) noexcept:
        """The literal's copy in this frame; negative if it has none yet."""
        return self.built.items[frame * self.width + (literal >> 1)] ^ (literal & 1)


cdef class GateFrames(TimeFrames):
    cdef readonly GateBuilder builder
    cdef ConstInts thresholds
