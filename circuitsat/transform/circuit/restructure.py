"""Finds the larger gates in a normal circuit.

Both passes keep the numbering and the function of every node that is still used. They leave the
nodes that they absorb behind, unused, for ``rebuild`` to drop.
"""

from dataclasses import replace

import cython
import numpy as np
from cython.cimports.circuitsat.model.kinds import AND, ITE
from cython.cimports.circuitsat.support.types import Bytes, ConstInts, Ints
from cython.cimports.circuitsat.support.vector import IntVector

from circuitsat.model.arrays import IntArray
from circuitsat.model.circuit import Circuit


@cython.final
@cython.cclass
class Restructurer:
    circuit: Circuit
    kinds: Bytes
    starts: ConstInts
    fanins: ConstInts
    uses: Ints
    new_starts: IntVector
    new_fanins: IntVector

    def __init__(self, circuit: Circuit, roots: IntArray) -> None:
        """``roots`` are the literals that are used from outside. An instance makes one pass."""
        self.circuit = circuit
        self.kinds = circuit.kinds.copy()
        self.starts = circuit.starts
        self.fanins = circuit.fanins
        self.uses = np.bincount(circuit.fanins >> 1, minlength=circuit.num_nodes).astype(np.int32)
        np.asarray(self.uses)[roots >> 1] += 2
        self.new_starts = IntVector(circuit.num_nodes + 1)
        self.new_fanins = IntVector(len(circuit.fanins))
        self.new_starts.push(0)

    @cython.cfunc
    def result(self) -> Circuit:
        starts, fanins = self.new_starts.to_array(), self.new_fanins.to_array()
        return replace(self.circuit, kinds=np.asarray(self.kinds), starts=starts, fanins=fanins)

    def find_selectors(self) -> Circuit:
        """Turn ``!(s & t) & !(!s & e)`` into ``ITE(s, !t, !e)``, an XOR if ``e`` is ``!t``."""
        found: Bytes = np.zeros(self.kinds.shape[0], np.uint8)
        node: cython.int
        index: cython.int
        for node in range(self.kinds.shape[0]):
            found[node] = self.is_pair(node) and self.push_selector(node)
            if not found[node]:
                for index in range(self.starts[node], self.starts[node + 1]):
                    self.new_fanins.push(self.fanins[index])
            self.new_starts.push(self.new_fanins.size)
        np.asarray(self.kinds)[np.asarray(found).view(np.bool_)] = ITE
        return self.result()

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def is_pair(self, node: cython.int) -> cython.bint:
        return self.kinds[node] == AND and self.starts[node + 1] - self.starts[node] == 2

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def push_selector(self, node: cython.int) -> cython.bint:
        left: cython.int = self.fanins[self.starts[node]]
        right: cython.int = self.fanins[self.starts[node] + 1]
        if not (left & right & 1 and self.is_pair(left >> 1) and self.is_pair(right >> 1)):
            return False
        frees_a_gate: cython.bint = self.uses[left >> 1] == 1 or self.uses[right >> 1] == 1
        choice: cython.int
        for choice in range(4):
            selector: cython.int = self.fanins[self.starts[left >> 1] + (choice & 1)]
            then: cython.int = self.fanins[self.starts[left >> 1] + 1 - (choice & 1)]
            opposite: cython.int = self.fanins[self.starts[right >> 1] + (choice >> 1)]
            otherwise: cython.int = self.fanins[self.starts[right >> 1] + 1 - (choice >> 1)]
            if selector == opposite ^ 1 and (frees_a_gate or then == otherwise ^ 1):
                self.new_fanins.push(selector)
                self.new_fanins.push(then ^ 1)
                self.new_fanins.push(otherwise ^ 1)
                return True
        return False

    def collapse_ands(self) -> Circuit:
        """Let each AND absorb the ANDs that only it uses, and uses without negation."""
        absorbed: Bytes = np.zeros(self.kinds.shape[0], np.uint8)
        pending: IntVector = IntVector()
        node: cython.int
        index: cython.int
        literal: cython.int
        for node in range(self.kinds.shape[0]):
            if self.kinds[node] == AND:
                for index in range(self.starts[node], self.starts[node + 1]):
                    literal = self.fanins[index]
                    if not literal & 1 and self.uses[literal >> 1] == 1:
                        absorbed[literal >> 1] = self.kinds[literal >> 1] == AND
        for node in range(self.kinds.shape[0]):
            if not absorbed[node]:
                self.push_fanins(node, pending)
            while pending.size:
                literal = pending.pop()
                if absorbed[literal >> 1]:
                    self.push_fanins(literal >> 1, pending)
                else:
                    self.new_fanins.push(literal)
            self.new_starts.push(self.new_fanins.size)
        return self.result()

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1, check=False)
    def push_fanins(self, node: cython.int, pending: IntVector) -> cython.int:
        """In reverse, so that they leave the stack in order."""
        index: cython.int
        for index in range(self.starts[node + 1] - 1, self.starts[node] - 1, -1):
            pending.push(self.fanins[index])
        return 0
