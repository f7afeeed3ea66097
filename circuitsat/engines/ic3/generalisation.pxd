cimport cython

from circuitsat.engines.ic3.activity cimport Activity
from circuitsat.engines.ic3.frames cimport Frames
from circuitsat.support.rng cimport Random
from circuitsat.support.types cimport Bytes
from circuitsat.support.vector cimport IntVector


@cython.final
cdef class Generaliser:
    cdef Frames frames
    cdef Activity activity
    cdef Random random
    cdef list spare
    cdef Bytes marks
    cdef int most_ctgs, ctg_budget, budget_left

    cdef int learn(self, int level, IntVector cube, bint blocks_ctgs) except -1
    cdef int drop_literals(self, int level, IntVector cube, bint blocks_ctgs) except -1
    cdef int arrange(self, int level, IntVector cube) except -1
    cdef int descend(self, int level, IntVector cube, int necessary, bint blocks_ctgs) except -2
    cdef bint block_ctg(self, int level, IntVector state) except -1
    cdef int intersect(self, IntVector cube, int necessary, IntVector state) noexcept
    cdef IntVector borrow(self)
