"""Puts gates that a file defines in any order into the topological order of a ``Circuit``."""

import cython
import numpy as np
from cython.cimports.circuitsat.model.kinds import INPUT
from cython.cimports.circuitsat.support.types import Bytes, ConstBytes, ConstInts, Ints
from cython.cimports.circuitsat.support.vector import IntVector
from cython.cimports.cpython.exc import PyErr_CheckSignals

from circuitsat.model.arrays import ByteArray, IntArray, ints
from circuitsat.model.circuit import Circuit

ALIAS = 255
"""The kind of a node that is only another name for its one fan-in. It gets no node of its own."""

UNSEEN = cython.declare(cython.int, -1)
OPEN = cython.declare(cython.int, -2)


class CycleError(Exception):
    """``nodes`` depend on each other in a circle."""

    def __init__(self, nodes: IntArray) -> None:
        super().__init__()
        self.nodes = nodes


def in_order(
    kinds: ByteArray, firsts: IntArray, ends: IntArray, fanins: IntArray, thresholds: IntArray
) -> tuple[Circuit, IntArray]:
    """A circuit without constraints, and the literal in it of each given node.

    Node ``v`` has the fan-ins ``fanins[firsts[v]:ends[v]]``, and node 0 is the constant. The
    inputs come first, in their given order. Gates that are in order already stay so.
    """
    return Sorter(kinds, firsts, ends, fanins, thresholds).run()


def mapped(images: IntArray, literals: IntArray) -> IntArray:
    """Literals of the given nodes, as literals of the ordered circuit."""
    return ints(images[literals >> 1] ^ (literals & 1))


@cython.final
@cython.cclass
class Sorter:
    """A depth-first search. ``images`` is ``OPEN`` exactly for the nodes on ``path``."""

    kinds: ConstBytes
    firsts: ConstInts
    ends: ConstInts
    fanins: ConstInts
    thresholds: ConstInts
    images: Ints
    path: IntVector
    cursors: IntVector
    new_kinds: Bytes
    new_starts: Ints
    new_fanins: Ints
    new_thresholds: Ints
    placed: cython.int
    alias: cython.int
    steps: cython.uint

    def __init__(
        self,
        kinds: ByteArray,
        firsts: IntArray,
        ends: IntArray,
        fanins: IntArray,
        thresholds: IntArray,
    ) -> None:
        self.kinds, self.firsts, self.ends = kinds, firsts, ends
        self.fanins, self.thresholds = fanins, thresholds
        self.alias = ALIAS
        aliases = np.count_nonzero(kinds == ALIAS)
        self.images = np.full(len(kinds), UNSEEN, np.int32)
        self.path = IntVector()
        self.cursors = IntVector()
        self.new_kinds = np.empty(len(kinds) - aliases, np.uint8)
        self.new_starts = np.zeros(len(kinds) - aliases + 1, np.int32)
        self.new_fanins = np.empty(len(fanins) - aliases, np.int32)
        self.new_thresholds = np.zeros(len(kinds) - aliases, np.int32)
        self.placed = self.steps = 0

    def run(self) -> tuple[Circuit, IntArray]:
        node: cython.int
        for node in range(self.kinds.shape[0]):
            if self.kinds[node] <= INPUT:
                self.place(node)
        for node in range(self.kinds.shape[0]):
            if self.images[node] == UNSEEN:
                self.search(node)
        arrays = [self.new_kinds, self.new_starts, self.new_fanins, self.new_thresholds]
        kinds, starts, fanins, thresholds = map(np.asarray, arrays)
        return Circuit(kinds, starts, fanins, thresholds, ints()), np.asarray(self.images)

    @cython.cfunc
    def search(self, root: cython.int) -> cython.int:
        self.enter(root)
        while self.path.size:
            node: cython.int = self.path.last()
            cursor: cython.int = self.cursors.pop()
            while cursor < self.ends[node] and self.images[self.fanins[cursor] >> 1] >= 0:
                cursor += 1
            if cursor == self.ends[node]:
                self.place(self.path.pop())
            else:
                self.cursors.push(cursor)
                self.enter(self.fanins[cursor] >> 1)
        return 0

    @cython.cfunc
    def enter(self, node: cython.int) -> cython.int:
        if self.images[node] == OPEN:
            path = self.path.to_array()
            raise CycleError(path[np.argmax(path == node) :])
        self.steps += 1
        if self.steps & 0xFFFF == 0:
            PyErr_CheckSignals()
        self.images[node] = OPEN
        self.path.push(node)
        return self.cursors.push(self.firsts[node])

    @cython.cfunc
    def place(self, node: cython.int) -> cython.int:
        if self.kinds[node] == self.alias:
            self.images[node] = self.image(self.firsts[node])
            return 0
        end: cython.int = self.new_starts[self.placed]
        index: cython.int
        for index in range(self.firsts[node], self.ends[node]):
            self.new_fanins[end] = self.image(index)
            end += 1
        self.new_kinds[self.placed] = self.kinds[node]
        if self.thresholds[node]:
            self.new_thresholds[self.placed] = self.thresholds[node]
        self.images[node] = 2 * self.placed
        self.placed += 1
        self.new_starts[self.placed] = end
        return 0

    @cython.cfunc
    @cython.inline
    def image(self, index: cython.int) -> cython.int:
        return self.images[self.fanins[index] >> 1] ^ (self.fanins[index] & 1)
