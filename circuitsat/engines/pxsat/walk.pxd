cimport cython
from libc.stdint cimport int64_t, uint64_t

from circuitsat.engines.pxsat.wide cimport Wide
from circuitsat.support.rng cimport Random
from circuitsat.support.types cimport Bytes, ConstInts, ConstLongs, Ints, Longs

cdef extern from *:
    void prefetch "__builtin_prefetch" (const void *address) noexcept nogil

cdef struct Clause:
    int true_count
    int critical  # the XOR of the variables of the true literals
    int weight
    int position  # in ClauseWalk.falsified, while the clause is false


cdef class ClauseWalk:
    cdef ConstInts starts, literals, first, rows, initial
    cdef ConstLongs soft_weights
    cdef int num_clauses, num_hard, unit
    cdef Wide hard_penalty
    cdef Random random

    cdef Bytes values
    cdef Clause[::1] clauses
    cdef Longs score, flipped_at
    cdef bint counts_makes
    cdef Ints falsified, made, broken
    cdef int false_hard, false_soft
    cdef Ints promising
    cdef Bytes is_listed
    cdef int num_promising

    cdef Bytes lowest
    cdef Ints changed
    cdef int num_changed
    cdef readonly Wide penalty, lowest_penalty
    cdef readonly int64_t flips, ticks, lowest_at

    cdef int pick(self) noexcept
    cdef void recount(self) noexcept
    cdef int best_promising(self) noexcept
    cdef void add_weight(self, int row, int amount) noexcept

    @cython.final
    cdef inline void flip(self, int variable) noexcept
    @cython.final
    cdef inline int64_t satisfy(self, int row) noexcept
    @cython.final
    cdef inline void falsify(self, int row) noexcept
    @cython.final
    cdef inline void keep_as_lowest(self) noexcept
    @cython.final
    cdef void list_improving(self) noexcept

    cdef inline int false_clause(self, int place) noexcept:
        """The false clauses, hard ones first, have places 0 to false_hard + false_soft - 1."""
        if place >= self.false_hard:
            place += self.num_hard - self.false_hard
        return self.falsified[place]

    cdef inline int random_false_clause(self) noexcept:
        """A hard one if there is one."""
        return self.false_clause(self.random.below(self.false_hard or self.false_soft))

    cdef inline int random_variable(self, int row) noexcept:
        cdef int start = self.starts[row]
        return self.literals[start + self.random.below(self.starts[row + 1] - start)] >> 1

    cdef inline int64_t rank(self, int variable) noexcept:
        """Orders by score, and then by having rested longer. It is odd, and may wrap round."""
        cdef uint64_t rest = self.flips - self.flipped_at[variable]
        return <int64_t>((<uint64_t>self.score[variable] << 24) + 2 * rest + 1)

    cdef inline void expect_flip(self, int literal) noexcept:
        """Start to fetch the clauses of a false literal, while the choice is still being made."""
        prefetch(&self.rows[self.first[literal]])

    cdef inline void raise_score(self, int variable, int amount) noexcept:
        self.score[variable] += amount
        cdef bint turned_positive = <uint64_t>(self.score[variable] - 1) < <uint64_t>amount
        if turned_positive and not self.is_listed[variable]:
            self.is_listed[variable] = True
            self.promising[self.num_promising] = variable
            self.num_promising += 1
