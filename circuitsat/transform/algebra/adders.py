"""Finds full and half adders: a parity and a carry over the same cut, whatever gates spell them."""

import cython
import numpy as np
from cython.cimports.circuitsat.model.kinds import INPUT
from cython.cimports.circuitsat.model.truth_tables import column, compose, negated_if
from cython.cimports.circuitsat.support.types import ConstBytes, ConstInts, Ints
from cython.cimports.circuitsat.support.vector import IntVector
from cython.cimports.circuitsat.transform.sweep.words import gate_word
from cython.cimports.libc.stdint import uint64_t

from circuitsat.model.arrays import IntArray
from circuitsat.model.circuit import Circuit

MOST_CUTS = cython.declare(cython.int, 24)
# A cut is a row: its node, its truth table, and three leaves, descending and filled up with zeros.
TABLE = cython.declare(cython.int, 1)
LEAVES = cython.declare(cython.int, 2)
ROW = cython.declare(cython.int, 5)
# Tables of parities and of carries, with any input negated, and false in the first row.
HALF_ADDER = [0x66], [0x88, 0x44, 0x22, 0xEE]
FULL_ADDER = [0x96], [0xE8, 0xD4, 0xB2, 0x8E]


def adder_inputs(circuit: Circuit) -> IntArray:
    """For each output of an adder its inputs, filled up to three with zeros.

    The circuit has ANDs and XORs of two inputs.
    """
    cuts = Cuts(circuit).rows.to_array().reshape(-1, ROW)
    tables = cuts[:, TABLE] ^ 0xFF * (cuts[:, TABLE] & 1)
    keys = cuts[:, LEAVES:].astype(np.int64) @ (1 << 42, 1 << 21, 1)
    inputs = np.zeros((circuit.num_nodes, 3), np.int32)
    for outputs in (HALF_ADDER, FULL_ADDER):
        sums, carries = (np.isin(tables, wanted) for wanted in outputs)
        paired = np.flatnonzero(sums | carries)
        paired = paired[np.isin(keys[paired], np.intersect1d(keys[sums], keys[carries]))]
        inputs[cuts[paired, 0]] = cuts[paired, LEAVES:]
    return inputs


@cython.final
@cython.cclass
class Cuts:
    """Those of node ``v`` begin at ``firsts[v]`` in ``rows``, with the node by itself."""

    rows = cython.declare(IntVector, visibility="readonly")
    firsts: Ints
    leaves: Ints

    def __init__(self, circuit: Circuit) -> None:
        kinds: ConstBytes = circuit.kinds
        starts: ConstInts = circuit.starts
        fanins: ConstInts = circuit.fanins
        self.rows = IntVector()
        self.firsts = np.zeros(circuit.num_nodes + 1, np.int32)
        self.leaves = np.zeros(3, np.int32)
        node: cython.int
        for node in range(1, kinds.shape[0]):
            self.leaves[0], self.leaves[1], self.leaves[2] = node, 0, 0
            self.push(node, column(0))
            if kinds[node] > INPUT:
                self.combine(node, kinds[node], fanins[starts[node]], fanins[starts[node] + 1])
            self.firsts[node + 1] = self.rows.size

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def combine(
        self, node: cython.int, kind: cython.int, a: cython.int, b: cython.int
    ) -> cython.int:
        left: cython.int = self.firsts[a >> 1]
        while left < self.firsts[(a >> 1) + 1]:
            right: cython.int = self.firsts[b >> 1]
            while right < self.firsts[(b >> 1) + 1]:
                if self.unite(left, right) and self.is_wanted(node):
                    first: uint64_t = negated_if(self.table(left), a)
                    self.push(node, gate_word(kind, first, negated_if(self.table(right), b), 0))
                right += ROW
            left += ROW
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def unite(self, left: cython.int, right: cython.int) -> cython.bint:
        """Puts the leaves of both cuts in ``leaves``, and returns whether they fit."""
        ours: cython.int = 0
        theirs: cython.int = 0
        position: cython.int
        for position in range(3):
            self.leaves[position] = max(self.leaf(left, ours), self.leaf(right, theirs))
            ours += self.leaf(left, ours) == self.leaves[position]
            theirs += self.leaf(right, theirs) == self.leaves[position]
        return not self.leaf(left, ours) and not self.leaf(right, theirs)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def leaf(self, cut: cython.int, position: cython.int) -> cython.int:
        return self.rows.items[cut + LEAVES + position] if position < 3 else 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_wanted(self, node: cython.int) -> cython.bint:
        cut: cython.int = self.firsts[node]
        while cut < self.rows.size and (
            self.leaf(cut, 0) != self.leaves[0]
            or self.leaf(cut, 1) != self.leaves[1]
            or self.leaf(cut, 2) != self.leaves[2]
        ):
            cut += ROW
        return cut == self.rows.size and cut < self.firsts[node] + ROW * MOST_CUTS

    @cython.cfunc
    @cython.exceptval(check=False)
    def table(self, cut: cython.int) -> uint64_t:
        """The cut's function, over ``leaves``."""
        columns = cython.declare(uint64_t[3])
        position: cython.int
        for position in range(3):
            leaf: cython.int = self.leaf(cut, position)
            columns[position] = column((self.leaves[0] > leaf) + (self.leaves[1] > leaf))
        return compose(self.rows.items[cut + TABLE], 3, columns)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def push(self, node: cython.int, table: uint64_t) -> cython.int:
        self.rows.push(node)
        self.rows.push(table & 0xFF)
        position: cython.int
        for position in range(3):
            self.rows.push(self.leaves[position])
        return 0
