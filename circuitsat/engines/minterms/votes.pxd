cimport cython
from libc.stdint cimport int64_t

from circuitsat.support.indexed_set cimport IndexedSet
from circuitsat.support.rng cimport Random
from circuitsat.support.types cimport Bytes, ConstInts, ConstWords, Ints, Longs


@cython.final
cdef class Votes:
    cdef readonly ConstInts starts, literals, block_of, first, entries
    cdef readonly ConstWords tables
    cdef readonly Ints choices, weights
    cdef readonly Bytes votes
    cdef readonly Longs tallies
    cdef readonly IndexedSet disputed
    cdef readonly int64_t work, moves, evaluations
    cdef readonly int proposal
    cdef bint by_minority
    cdef Random random
    cdef Longs surcharges

    cpdef int64_t propose(self, int block) noexcept
    cpdef int contrary(self, int entry) noexcept
    cdef int64_t propose_literal(self, int block) noexcept
    cdef int64_t entry_fee(self, int64_t own, int64_t other, int weight) noexcept
    cpdef void choose(self, int block, int choice) noexcept
    cdef void cast(self, int entry, int vote) noexcept
    cdef int voter(self, int variable, int vote) noexcept

    cdef inline int64_t price(self, int entry) noexcept:
        """What changing this vote, which is no abstention, adds to the evaluation."""
        cdef int side = (self.literals[entry] & ~1) | self.votes[entry]
        cdef int64_t own = self.tallies[side], other = self.tallies[side ^ 1]
        cdef int weight = self.weights[entry]
        if self.by_minority:
            return min(own - weight, other + weight) - min(own, other)
        return weight * (own - weight - other)

    cdef inline void reweigh(self, int entry, int weight) noexcept:
        if self.votes[entry] <= 1:
            self.tallies[self.literals[entry] & ~1 | self.votes[entry]] += (
                weight - self.weights[entry]
            )
        self.weights[entry] = weight
