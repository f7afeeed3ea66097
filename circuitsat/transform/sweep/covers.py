"""Respells sums of products, as a netlist of look-up tables has them, as decision diagrams.

A cover of a parity has dozens of gates that equal nothing on the other side of a miter.
"""

import cython
import numpy as np
from cython.cimports.circuitsat.model.gate_builder import GateBuilder
from cython.cimports.circuitsat.model.kinds import AND, INPUT
from cython.cimports.circuitsat.model.truth_tables import (
    MAX_WIDTH,
    cofactor,
    column,
    depends_on,
    negated_if,
)
from cython.cimports.circuitsat.support.types import ConstBytes, ConstInts, Ints
from cython.cimports.circuitsat.support.vector import IntVector
from cython.cimports.libc.stdint import uint64_t

from circuitsat.model.circuit import Circuit

FEWEST_PRODUCTS = cython.declare(cython.int, 4)


@cython.final
@cython.cclass
class Diagrams:
    """``builder`` gets a copy of the circuit, in which ``forward`` has each node's literal."""

    kinds: ConstBytes
    starts: ConstInts
    fanins: ConstInts
    leaves: IntVector
    builder = cython.declare(GateBuilder, visibility="readonly")
    forward = cython.declare(Ints, visibility="readonly")

    def __init__(self, circuit: Circuit) -> None:
        self.kinds, self.starts, self.fanins = circuit.kinds, circuit.starts, circuit.fanins
        self.leaves, self.builder = IntVector(), GateBuilder()
        self.forward = np.zeros(circuit.num_nodes, np.int32)
        thresholds: ConstInts = circuit.thresholds
        node: cython.int
        for node in range(1, self.kinds.shape[0]):
            self.forward[node] = self.copy(node, thresholds[node])

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def copy(self, node: cython.int, threshold: cython.int) -> cython.int:
        if self.kinds[node] == INPUT:
            return self.builder.add_input()
        if self.kinds[node] == AND and self.starts[node + 1] - self.starts[node] >= FEWEST_PRODUCTS:
            self.leaves.size = 0
            table: uint64_t = self.conjunction(node, True)
            if self.leaves.size <= MAX_WIDTH:
                return self.diagram(table)
        index: cython.int
        for index in range(self.starts[node], self.starts[node + 1]):
            self.builder.operands.push(self.image(self.fanins[index]))
        return self.builder.build(self.kinds[node], threshold)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def image(self, literal: cython.int) -> cython.int:
        return self.forward[literal >> 1] ^ (literal & 1)

    @cython.cfunc
    def conjunction(self, node: cython.int, is_sum: cython.bint) -> uint64_t:
        """Its table over ``leaves``, which it extends; of no use if they become too many."""
        table: uint64_t = negated_if(0, 1)
        index: cython.int
        for index in range(self.starts[node], self.starts[node + 1]):
            fanin: cython.int = self.fanins[index]
            if is_sum and fanin & 1 and self.kinds[fanin >> 1] == AND:
                table &= ~self.conjunction(fanin >> 1, False)
            elif self.leaves.size <= MAX_WIDTH:
                table &= negated_if(column(self.position(fanin & ~1)), fanin)
        return table

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def position(self, leaf: cython.int) -> cython.int:
        position: cython.int
        for position in range(self.leaves.size):
            if self.leaves.items[position] == leaf:
                return position
        self.leaves.push(leaf)
        return self.leaves.size - 1

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def diagram(self, table: uint64_t) -> cython.int:
        """It splits on the leaf that leaves the least to decide."""
        if table & 1:
            return self.diagram(~table) ^ 1
        if not table:
            return 0
        best: cython.int = 0
        position: cython.int
        for position in range(1, self.leaves.size):
            if cost(table, position) < cost(table, best):
                best = position
        then: cython.int = self.diagram(cofactor(table, best, 1))
        otherwise: cython.int = self.diagram(cofactor(table, best, 0))
        return self.builder.ite(self.image(self.leaves.items[best]), then, otherwise)


@cython.cfunc
@cython.exceptval(check=False)
def cost(table: uint64_t, position: cython.int) -> cython.int:
    """The variables of both cofactors; those of one if the other is its negation."""
    then: uint64_t = cofactor(table, position, 1)
    otherwise: uint64_t = cofactor(table, position, 0)
    count: cython.int = 2 * MAX_WIDTH * (then == otherwise)
    other: cython.int
    for other in range(MAX_WIDTH):
        count += depends_on(then, other) + (then != ~otherwise and depends_on(otherwise, other))
    return count
