"""Finds a small expression for a gate in a window's divisors, by peeling unate terms off it."""

# mypy cannot see the attributes and inline methods of the .pxd files.
# mypy: disable-error-code="attr-defined"

import cython
import numpy as np
from cython.cimports.circuitsat.support.bits import popcount
from cython.cimports.circuitsat.support.types import ConstBytes, Words
from cython.cimports.circuitsat.support.vector import IntVector
from cython.cimports.circuitsat.transform.resubstitution.graph import Graph
from cython.cimports.circuitsat.transform.resubstitution.window import WORDS, Neighbourhood
from cython.cimports.libc.stdint import uint64_t

from circuitsat.model.arrays import BoolArray, IntArray
from circuitsat.model.circuit import Circuit

NONE = cython.declare(cython.int, -1)
MOST_BINATE = cython.declare(cython.int, 60)
MOST_TERMS = cython.declare(cython.int, 100)
# The fields of a term: the AND of two literals, which is true in so many open rows of one side.
LEFT = cython.declare(cython.int, 0)
RIGHT = cython.declare(cython.int, 1)
SIDE = cython.declare(cython.int, 2)
ROWS = cython.declare(cython.int, 3)
FIELDS = cython.declare(cython.int, 4)


@cython.final
@cython.cclass
class Resubstitution:
    """``open_rows`` has the rows in which the expression must still be false, then those in which
    it must be true. A *term* is true in rows of only one of these sides. With ``RIGHT`` true it is
    just a divisor, and costs no gate.
    """

    graph: Graph
    window: Neighbourhood
    open_rows: Words
    terms: IntVector
    binate: IntVector
    is_frozen: ConstBytes

    def __init__(self, circuit: Circuit, roots: IntArray, frozen: BoolArray) -> None:
        self.graph = Graph(circuit, roots)
        self.window = Neighbourhood(self.graph)
        self.open_rows = np.zeros(2 * WORDS, np.uint64)
        self.terms, self.binate = IntVector(), IntVector()
        self.is_frozen = frozen.view(np.uint8)

    def run(self, first: cython.int, end: cython.int, leaves: cython.int, gain: cython.int) -> int:
        """Replace each of these nodes if that saves at least ``gain`` gates. Returns the ticks."""
        node: cython.int
        word: cython.int
        self.window.ticks = 0
        for node in range(first, end):
            is_live: cython.bint = self.graph.is_gate(node) and self.graph.users.items[node] != 0
            if self.is_frozen[node] or not is_live:
                continue
            self.window.open(node, leaves)
            for word in range(WORDS):
                self.open_rows[word] = self.window.word(2 * node + 1, word)
                self.open_rows[WORDS + word] = self.window.word(2 * node, word)
            literal: cython.int = self.express(self.window.doomed - gain)
            if literal != NONE:
                self.graph.replace(node, literal)
        return self.window.ticks

    def finish(self) -> tuple[Circuit, IntArray]:
        return self.graph.finish(self.is_frozen.shape[0])

    @cython.cfunc
    @cython.exceptval(-2, check=False)
    def express(self, gates: cython.int) -> cython.int:
        """A literal that fits the open rows, with at most so many new gates; or ``NONE``."""
        if not (self.count(1, 1, 0) and self.count(1, 1, 1)):
            return self.count(1, 1, 1) > 0
        literal: cython.int = self.find_divisors()
        if literal != NONE or not gates:
            return literal
        singles: cython.int = self.terms.size
        literal = self.join_two(0, 1)
        if literal == NONE and gates > 1:
            self.find_pairs()
            literal = self.join_two(singles, 2)
        if literal == NONE and gates > 2:
            literal = self.join_two(singles, 3)
        return self.peel(gates) if literal == NONE and gates > 1 else literal

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def count(self, left: cython.int, right: cython.int, side: cython.int) -> cython.int:
        rows: cython.int = 0
        word: cython.int
        for word in range(WORDS):
            both: uint64_t = self.window.word(left, word) & self.window.word(right, word)
            rows += popcount(both & self.open_rows[WORDS * side + word])
        return rows

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def meets(self, left: cython.int, right: cython.int, side: cython.int) -> cython.bint:
        word: cython.int
        for word in range(WORDS):
            both: uint64_t = self.window.word(left, word) & self.window.word(right, word)
            if both & self.open_rows[WORDS * side + word]:
                return True
        return False

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1, check=False)
    def consider(self, left: cython.int, right: cython.int) -> cython.bint:
        """Keep the AND if it is a term. Returns whether it has rows of both sides."""
        side: cython.int = self.meets(left, right, 1)
        if self.meets(left, right, 0) == side:
            return side
        self.terms.push(left)
        self.terms.push(right)
        self.terms.push(side)
        self.terms.push(self.count(left, right, side))
        return False

    @cython.cfunc
    @cython.exceptval(-2, check=False)
    def find_divisors(self) -> cython.int:
        """Sort the divisors' literals into terms and binate ones, unless one fits by itself."""
        index: cython.int
        self.terms.size = self.binate.size = 0
        self.window.ticks += 8 * self.window.divisors.size
        for index in range(2 * self.window.divisors.size):
            literal: cython.int = 2 * self.window.divisors.items[index >> 1] + (index & 1)
            if not (self.meets(literal, 1, 0) or self.meets(literal ^ 1, 1, 1)):
                return literal
            if self.consider(literal, 1) and self.binate.size < MOST_BINATE:
                self.binate.push(literal)
        return NONE

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def find_pairs(self) -> cython.int:
        end: cython.int = self.terms.size + FIELDS * MOST_TERMS
        first: cython.int
        second: cython.int
        for first in range(self.binate.size):
            self.window.ticks += 2 * first
            for second in range(first if self.terms.size < end else 0):
                self.consider(self.binate.items[first], self.binate.items[second])
        return 0

    @cython.cfunc
    @cython.exceptval(-2, check=False)
    def join_two(self, start: cython.int, gates: cython.int) -> cython.int:
        """Two terms that cover one side with exactly so many gates; the later from ``start`` on."""
        terms: IntVector = self.terms
        wanted: cython.int[2] = [self.count(1, 1, 0), self.count(1, 1, 1)]
        later: cython.int = start
        while later < terms.size:
            side: cython.int = terms.items[later + SIDE]
            earlier: cython.int = start if gates == 3 else 0
            end: cython.int = start if gates == 2 else later
            self.window.ticks += (end - earlier) // 8
            while earlier < end:
                rows: cython.int = terms.items[earlier + ROWS] + terms.items[later + ROWS]
                fits: cython.bint = terms.items[earlier + SIDE] == side and rows >= wanted[side]
                if fits and self.cover(earlier, later):
                    return self.graph.add(self.build(earlier) ^ 1, self.build(later) ^ 1) ^ side
                earlier += FIELDS
            later += FIELDS
        return NONE

    @cython.cfunc
    @cython.exceptval(check=False)
    def cover(self, first: cython.int, second: cython.int) -> cython.bint:
        word: cython.int
        for word in range(WORDS):
            rows: uint64_t = self.open_rows[WORDS * self.terms.items[first + SIDE] + word]
            if rows & ~(self.table(first, word) | self.table(second, word)):
                return False
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def table(self, term: cython.int, word: cython.int) -> uint64_t:
        left: uint64_t = self.window.word(self.terms.items[term + LEFT], word)
        return left & self.window.word(self.terms.items[term + RIGHT], word)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def build(self, term: cython.int) -> cython.int:
        return self.conjunction(self.terms.items[term + LEFT], self.terms.items[term + RIGHT])

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def conjunction(self, left: cython.int, right: cython.int) -> cython.int:
        return left if right == 1 else self.graph.add(left, right)

    @cython.cfunc
    @cython.exceptval(-2, check=False)
    def peel(self, gates: cython.int) -> cython.int:
        """Take the term with the most rows for its gates, and express what it leaves open."""
        best: cython.int = NONE
        most: cython.int = 0
        term: cython.int
        for term in range(0, self.terms.size, 4):
            is_free: cython.bint = self.terms.items[term + RIGHT] == 1
            merit: cython.int = self.terms.items[term + ROWS] * (1 + is_free)
            if merit > most:
                best, most = term, merit
        if best == NONE:
            return NONE
        left: cython.int = self.terms.items[best + LEFT]
        right: cython.int = self.terms.items[best + RIGHT]
        side: cython.int = self.terms.items[best + SIDE]
        for term in range(WORDS):
            self.open_rows[WORDS * side + term] &= ~self.table(best, term)
        rest: cython.int = self.express(gates - 1 - (right != 1))
        if rest == NONE:
            return NONE
        return self.graph.add(self.conjunction(left, right) ^ 1, rest ^ side) ^ side
