"""Proves two nodes equal without a solver, by their truth tables over a small common cut."""

import cython
import numpy as np
from cython.cimports.circuitsat.model.gate_builder import GateBuilder
from cython.cimports.circuitsat.model.kinds import INPUT
from cython.cimports.circuitsat.model.truth_tables import column, negated_if
from cython.cimports.circuitsat.support.types import Bytes, Words
from cython.cimports.circuitsat.support.vector import IntVector
from cython.cimports.circuitsat.transform.sweep.words import gate_word
from cython.cimports.libc.stdint import uint64_t

WIDEST_CUT = cython.declare(cython.int, 14)
WIDEST_FRONTIER = cython.declare(cython.int, 32)
MOST_INNER_GATES = cython.declare(cython.int, 160)
BOTH_SIDES = cython.declare(cython.int, 3)


@cython.final
@cython.cclass
class CutProver:
    """A region grows down from both nodes: ``inner`` gates, cut off by ``leaves``.

    ``sides[v]`` says from which of the two nodes ``v`` has been reached.
    Leaves count as independent, so a difference proves nothing.
    """

    graph: GateBuilder
    sides: Bytes
    words: Words
    leaves: IntVector
    inner: IntVector
    ticks = cython.declare(cython.longlong, visibility="readonly")

    def __init__(self, graph: GateBuilder, capacity: int) -> None:
        self.graph = graph
        self.sides = np.zeros(capacity, np.uint8)
        self.words = np.zeros(capacity, np.uint64)
        self.leaves = IntVector()
        self.inner = IntVector()

    def are_equal(self, left: cython.int, right: cython.int) -> bool:
        """Try where the two cones first meet, and again each time the region has doubled."""
        self.reach(left >> 1, 1)
        self.reach(right >> 1, 2)
        equal: cython.bint = False
        due: cython.int = 0
        while (
            not equal and self.inner.size < MOST_INNER_GATES and self.leaves.size < WIDEST_FRONTIER
        ):
            position: cython.int = self.best_leaf()
            widens: cython.bint = position < 0 or self.growth(self.leaves.items[position]) > 0
            full: cython.bint = position < 0 or self.leaves.size == WIDEST_CUT
            if widens and self.leaves.size <= WIDEST_CUT and (self.inner.size > due or full):
                equal = self.agree(left, right)
                due = 2 * self.inner.size
            if position < 0:
                break
            self.expand(position)
        self.clear()
        return equal

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def reach(self, node: cython.int, sides: cython.int) -> cython.int:
        if node:
            if not self.sides[node]:
                self.leaves.push(node)
            self.sides[node] |= sides
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def growth(self, node: cython.int) -> cython.int:
        """How many more leaves there are once this one is expanded."""
        added: cython.int = -1
        index: cython.int
        for index in range(self.graph.starts.items[node], self.graph.starts.items[node + 1]):
            added += not self.sides[self.graph.fanins.items[index] >> 1]
        return added

    @cython.cfunc
    @cython.exceptval(check=False)
    def best_leaf(self) -> cython.int:
        """One that adds no leaf; else the latest that only one side reaches; else the latest."""
        best: cython.int = -1
        highest: cython.longlong = -1
        position: cython.int
        for position in range(self.leaves.size):
            node: cython.int = self.leaves.items[position]
            if self.graph.kinds.items[node] > INPUT:
                rank: cython.longlong = 2 * (self.growth(node) <= 0) + (
                    self.sides[node] != BOTH_SIDES
                )
                if (rank << 32) + node > highest:
                    best, highest = position, (rank << 32) + node
        self.ticks += 4 * self.leaves.size
        return best

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def expand(self, position: cython.int) -> cython.int:
        """``inner`` stays in topological order."""
        node: cython.int = self.leaves.items[position]
        self.leaves.items[position] = self.leaves.last()
        self.leaves.size -= 1
        index: cython.int
        for index in range(self.graph.starts.items[node], self.graph.starts.items[node + 1]):
            self.reach(self.graph.fanins.items[index] >> 1, self.sides[node])
        index = self.inner.size
        self.inner.push(node)
        while index and self.inner.items[index - 1] > node:
            self.inner.items[index] = self.inner.items[index - 1]
            index -= 1
        self.inner.items[index] = node
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def agree(self, left: cython.int, right: cython.int) -> cython.bint:
        """Compare on all values of the leaves, 64 rows at a time, in a scattered order."""
        block: cython.int
        index: cython.int
        for index in range(min(self.leaves.size, 6)):
            self.words[self.leaves.items[index]] = column(index)
        for block in range(1 << max(self.leaves.size - 6, 0)):
            for index in range(6, self.leaves.size):  # Any odd factor permutes the blocks.
                self.words[self.leaves.items[index]] = negated_if(0, 157 * block >> index - 6)
            for index in range(self.inner.size):
                self.evaluate(self.inner.items[index])
            self.ticks += self.inner.size
            if self.word(left) != self.word(right):
                return False
        return True

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def word(self, literal: cython.int) -> uint64_t:
        return negated_if(self.words[literal >> 1], literal)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def evaluate(self, node: cython.int) -> cython.void:
        first: cython.int = self.graph.starts.items[node]
        self.words[node] = gate_word(
            self.graph.kinds.items[node],
            self.word(self.graph.fanins.items[first]),
            self.word(self.graph.fanins.items[first + 1]),
            self.word(self.graph.fanins.items[self.graph.starts.items[node + 1] - 1]),
        )

    @cython.cfunc
    @cython.exceptval(check=False)
    def clear(self) -> cython.void:
        while self.leaves.size:
            self.sides[self.leaves.pop()] = 0
        while self.inner.size:
            self.sides[self.inner.pop()] = 0
