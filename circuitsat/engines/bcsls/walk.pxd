from circuitsat.engines.bcsls.configuration cimport Configuration
from circuitsat.support.indexed_set cimport IndexedSet
from circuitsat.support.rng cimport Random
from circuitsat.support.types cimport Bytes


cdef class CircuitWalk:
    cdef Configuration state
    cdef Random random
    cdef IndexedSet open_gates
    cdef Bytes best_values
    cdef readonly long long ticks, moves
    cdef readonly int best_cost
    cdef readonly double noise
    cdef double base_noise
    cdef bint adaptive
    cdef int reference_cost
    cdef long long adapted_at, saved_at, patience

    cdef int move(self) except -1
    cdef void adapt_noise(self) noexcept
    cdef int save_if_best(self) except -1
