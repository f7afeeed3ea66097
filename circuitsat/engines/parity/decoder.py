"""Information-set decoding: solutions of a parity system that lie near a wished-for word.

The rows of the tableau span the differences between solutions, and its pivots are an *information
set*: columns that can take any values, and that fix all the others. Each trial moves the pivots to
reliable columns, agrees with the wish on them, and then tries every way of disagreeing on one or
two of the least reliable (Lee and Brickell's search, with the ordering of ordered-statistics
decoding). Words are kept as their difference from the wish.
"""

# build: vector

import cython
import numpy as np
from cython.cimports.circuitsat.support.bits import popcount
from cython.cimports.circuitsat.support.types import Bytes, ConstInts, Ints, Words
from cython.cimports.circuitsat.transform.gauss.tableau import Tableau
from cython.cimports.libc.stdint import uint64_t

from circuitsat.model.arrays import WordArray

MOST_PAIRED = cython.declare(cython.int, 64)
CHECKED_SHARE = cython.declare(cython.double, 0.1)
UNREACHED = cython.declare(cython.int, 1 << 30)


@cython.final
@cython.cclass
class Decoder:
    """``nearest`` has the least distance, and ``fittest`` falsifies the fewest clauses."""

    basis: Tableau
    words: cython.Py_ssize_t
    taken: Bytes
    ranking: Ints  # The rows, by falling reliability of their pivots.

    planes: Words  # Plane b has the columns whose reliability has bit b.
    clauses: Words  # For each clause, its columns and then the difference that falsifies it.
    base: Words
    single: Words
    candidate: Words
    nearest: Words
    fittest: Words
    least_distance = cython.declare(cython.int, visibility="readonly")
    fewest_false = cython.declare(cython.int, visibility="readonly")
    threshold: cython.double  # Candidates within this distance have their clauses checked.
    work = cython.declare(cython.double, visibility="readonly")

    def __init__(self, basis: Tableau) -> None:
        self.basis, self.words, self.work = basis, basis.words, 0
        self.taken = np.zeros(basis.rank, np.uint8)
        self.ranking = np.zeros(basis.rank, np.int32)
        self.base, self.single, self.candidate = np.zeros((3, basis.words), np.uint64)
        self.nearest, self.fittest = np.zeros((2, basis.words), np.uint64)

    def aim(self, solution: WordArray, planes: WordArray, clauses: WordArray) -> None:
        """Start on a new wish. ``solution`` is any solution's difference from it."""
        np.asarray(self.base)[:] = solution
        self.planes, self.clauses = planes, clauses
        self.least_distance = self.fewest_false = UNREACHED
        self.threshold = self.distance(cython.address(self.base[0]))

    def results(self) -> tuple[WordArray, WordArray]:
        return np.array(self.fittest), np.array(self.nearest)

    def trial(self, order: ConstInts) -> None:
        """``order`` has all the columns, the most trusted first."""
        before: cython.double = self.basis.work
        self.choose_pivots(order)
        self.work += (self.basis.work - before) / 4
        rank: cython.int = self.basis.rank
        base = cython.address(self.base[0])
        single = cython.address(self.single[0])
        candidate = cython.address(self.candidate[0])
        first: cython.int
        second: cython.int
        for first in range(rank):
            pivot: cython.int = self.basis.pivots[first]
            if base[pivot >> 6] >> (pivot & 63) & 1:
                self.add(base, base, first)
        self.weigh(base)
        for first in range(rank):
            self.add(single, base, self.ranking[first])
            self.weigh(single)
            for second in range(max(first + 1, rank - MOST_PAIRED), rank):
                self.add(candidate, single, self.ranking[second])
                self.weigh(candidate)

    @cython.cfunc
    @cython.exceptval(check=False)
    def choose_pivots(self, order: ConstInts) -> cython.void:
        basis: Tableau = self.basis
        self.taken[:] = False
        chosen: cython.int = 0
        for index in range(order.shape[0]):
            row: cython.int = basis.holders[order[index]]
            if row < 0:
                row = 0
                while row < basis.rank and (self.taken[row] or not basis.has(row, order[index])):
                    row += 1
                self.work += row
                if row == basis.rank:
                    continue
                basis.pivot(row, order[index])
            self.taken[row], self.ranking[chosen] = True, row
            chosen += 1
            if chosen == basis.rank:
                return

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def add(
        self, result: cython.pointer[uint64_t], word: cython.pointer[uint64_t], row: cython.int
    ) -> cython.void:
        added = self.basis.row(row)
        for index in range(self.words):
            result[index] = word[index] ^ added[index]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def distance(self, word: cython.pointer[uint64_t]) -> cython.int:
        total: cython.int = 0
        index: cython.Py_ssize_t
        plane: cython.int
        for index in range(self.words):
            for plane in range(4):
                total += popcount(word[index] & self.planes[4 * index + plane]) << plane
        return total

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def weigh(self, word: cython.pointer[uint64_t]) -> cython.void:
        """The threshold drifts to where a fixed share of the candidates is within it."""
        distance: cython.int = self.distance(word)
        self.work += 2 + 2 * self.words
        if distance < self.least_distance:
            self.least_distance = distance
            for index in range(self.words):
                self.nearest[index] = word[index]
        self.threshold += CHECKED_SHARE
        if distance <= self.threshold and self.fewest_false:
            self.threshold -= 1
            false: cython.int = self.count_false(word)
            if false < self.fewest_false:
                self.fewest_false = false
                for index in range(self.words):
                    self.fittest[index] = word[index]

    @cython.cfunc
    @cython.exceptval(check=False)
    def count_false(self, word: cython.pointer[uint64_t]) -> cython.int:
        """It stops counting at the best count so far."""
        words: cython.Py_ssize_t = self.words
        false: cython.int = 0
        first: cython.Py_ssize_t = 0
        index: cython.Py_ssize_t
        while first < self.clauses.shape[0] and false < self.fewest_false:
            true: uint64_t = 0
            for index in range(words):
                true |= (
                    word[index] & self.clauses[first + index] ^ self.clauses[first + words + index]
                )
            false += true == 0
            first += 2 * words
        self.work += first / 2
        return false
