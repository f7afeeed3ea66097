"""Replaces each gate whose paths reconverge nearby by the BDD of its function of a small cut.

Multiplying chances gate by gate takes a gate's fan-ins for independent. A BDD tests each leaf once
on any path, so the same rule gives its exact chance, if only the leaves are independent.
"""

import cython
import numpy as np
from cython.cimports.circuitsat.model.gate_builder import GateBuilder
from cython.cimports.circuitsat.model.kinds import AND, INPUT, XOR
from cython.cimports.circuitsat.support.types import ConstBytes, ConstInts, Ints
from cython.cimports.circuitsat.support.vector import IntVector

from circuitsat.model.arrays import IntArray
from circuitsat.model.circuit import Circuit

LEAVES = cython.declare(cython.int, 4)
MOST_OPENED = cython.declare(cython.int, 10)


@cython.final
@cython.cclass
class Blocks:
    kinds: ConstBytes
    starts: ConstInts
    fanins: ConstInts
    forward = cython.declare(Ints, visibility="readonly")
    seen_by: Ints
    tables: Ints
    leaves: IntVector
    cut: IntVector
    builder = cython.declare(GateBuilder, visibility="readonly")

    def __init__(self, circuit: Circuit) -> None:
        self.kinds, self.starts, self.fanins = circuit.kinds, circuit.starts, circuit.fanins
        self.forward, self.seen_by, self.tables = np.zeros((3, circuit.num_nodes), np.int32)
        self.leaves, self.cut, self.builder = IntVector(), IntVector(), GateBuilder()
        node: cython.int
        index: cython.int
        for node in range(1, self.kinds.shape[0]):
            if self.kinds[node] == INPUT:
                self.forward[node] = self.builder.add_input()
                continue
            self.choose_cut(node)
            for index in range(self.cut.size):
                self.seen_by[self.cut.items[index]] = -node
                self.tables[self.cut.items[index]] = 0xFFFF // ((1 << (1 << index)) + 1) ^ 0xFFFF
            self.forward[node] = self.diagram(self.table(2 * node, node), self.cut.size)

    @cython.cfunc
    def choose_cut(self, node: cython.int) -> cython.int:
        """Opens the latest leaf again and again, and keeps the last small cut where paths met."""
        self.leaves.size = 0
        self.open(node, node)
        self.cut.assign(self.leaves)
        has_met: cython.bint = False
        for _ in range(MOST_OPENED):
            self.leaves.sort()
            if self.kinds[self.leaves.last()] <= INPUT or self.leaves.size > LEAVES + 2:
                break
            has_met |= self.open(self.leaves.pop(), node)
            if has_met and self.leaves.size <= LEAVES:
                self.cut.assign(self.leaves)
                has_met = False
        return 0

    @cython.cfunc
    def open(self, gate: cython.int, root: cython.int) -> cython.bint:
        """Its fan-ins become leaves. Returns whether one was already."""
        has_met: cython.bint = False
        index: cython.int
        for index in range(self.starts[gate], self.starts[gate + 1]):
            leaf: cython.int = self.fanins[index] >> 1
            if self.seen_by[leaf] == root:
                has_met = True
            else:
                self.seen_by[leaf] = root
                self.leaves.push(leaf)
        return has_met

    @cython.cfunc
    def table(self, literal: cython.int, root: cython.int) -> cython.int:
        node: cython.int = literal >> 1
        if self.seen_by[node] != -root:
            first: cython.int = self.starts[node]
            one: cython.int = self.table(self.fanins[first], root)
            other: cython.int = self.table(self.fanins[first + 1], root)
            if self.kinds[node] == AND or self.kinds[node] == XOR:
                self.tables[node] = one & other if self.kinds[node] == AND else one ^ other
            else:
                self.tables[node] = one & other | ~one & self.table(self.fanins[first + 2], root)
            self.seen_by[node] = -root
        return self.tables[node] ^ 0xFFFF * (literal & 1)

    @cython.cfunc
    def diagram(self, table: cython.int, leaves: cython.int) -> cython.int:
        if leaves == 0:
            return table & 1
        then: cython.int = self.diagram(table >> (1 << leaves - 1), leaves - 1)
        otherwise: cython.int = self.diagram(table, leaves - 1)
        return self.builder.ite(self.forward[self.cut.items[leaves - 1]], then, otherwise)


def expanded(circuit: Circuit) -> tuple[Circuit, IntArray]:
    """Of a normal circuit of two-input gates and ITEs; with the new literal of each node."""
    blocks = Blocks(circuit)
    forward = np.asarray(blocks.forward)
    return blocks.builder.finish(), forward
