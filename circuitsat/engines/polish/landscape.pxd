cimport cython
from libc.stdint cimport int64_t, uint64_t

from circuitsat.model.relations cimport AT_LEAST, CLAUSE, NOT_ALL_EQUAL, TABLE, XOR
from circuitsat.support.indexed_set cimport IndexedSet
from circuitsat.support.types cimport Bytes, ConstBytes, ConstDoubles, ConstInts, ConstLongs
from circuitsat.support.types cimport Doubles, Longs


@cython.final
cdef class Landscape:
    cdef readonly int num_variables, hard_rows
    cdef ConstBytes relations
    cdef ConstInts starts, literals, first, holders
    cdef ConstLongs coefficients, bounds, largest, changes
    cdef ConstDoubles units, initial_weights
    cdef ConstInts pair_first, partners
    cdef ConstDoubles couplings, linear
    cdef double constant

    cdef Bytes values
    cdef Longs sums
    cdef Doubles weights, hard_gain, soft_gain
    cdef IndexedSet violated
    cdef readonly double cost
    cdef public double work

    cdef void flip(self, int variable) noexcept
    cdef void shift_sum(self, int row, int64_t change) noexcept
    cdef bint is_quiet(self, int row, int64_t low, int64_t high) noexcept
    cdef void spread(self, int row, double weight) noexcept
    cdef void add_weight(self, int row, double weight) noexcept
    cdef void load_pairs(self) noexcept

    cdef inline int64_t change_by(self, int index) noexcept:
        """What flipping the variable of this literal adds to its row's sum."""
        cdef int literal = self.literals[index]
        return self.coefficients[index] * (1 - 2 * (self.values[literal >> 1] ^ (literal & 1)))

    cdef inline double penalty(self, int row, int64_t total) noexcept:
        """Zero if this sum satisfies the row. A hard sum counts how far it is off."""
        cdef int relation = self.relations[row]
        cdef int64_t bound = self.bounds[row]
        cdef int64_t off
        if relation == CLAUSE:
            return total == 0
        if relation == XOR:
            return 1 - (total & 1)
        if relation == TABLE:
            return 1 - (<uint64_t>bound >> (total & 63) & 1)
        if relation == NOT_ALL_EQUAL:
            return total == 0 or total == self.starts[row + 1] - self.starts[row]
        off = max(bound - total, 0 if relation == AT_LEAST else total - bound)
        return off * self.units[row] if row < self.hard_rows else off > 0
