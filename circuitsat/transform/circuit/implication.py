"""The node values that a normal circuit's constraints imply, gate by gate in both directions."""

import cython
import numpy as np
from cython.cimports.circuitsat.model.kinds import AND, AT_LEAST, ITE, XOR
from cython.cimports.circuitsat.support.types import Bytes, ConstBytes, ConstInts, Ints
from cython.cimports.circuitsat.support.vector import IntVector

from circuitsat.model.arrays import Assignment
from circuitsat.model.circuit import Circuit
from circuitsat.support.occurrences import occurrences


@cython.final
@cython.cclass
class Implications:
    """``true[g]`` and ``false[g]`` count the fan-ins of ``g`` that have left the queue."""

    kinds: ConstBytes
    starts: ConstInts
    fanins: ConstInts
    thresholds: ConstInts
    first_parent: ConstInts
    parents: ConstInts
    values: Bytes
    scanned: Bytes
    true: Ints
    false: Ints
    queue: IntVector
    conflict: cython.bint

    def __init__(self, circuit: Circuit) -> None:
        self.kinds, self.thresholds = circuit.kinds, circuit.thresholds
        self.starts, self.fanins = starts, fanins = circuit.starts, circuit.fanins
        self.first_parent, self.parents = occurrences(starts, fanins, circuit.num_variables, False)
        self.values = np.full(circuit.num_nodes, 2, np.uint8)
        self.scanned = np.zeros(circuit.num_nodes, np.uint8)
        self.true, self.false = np.zeros((2, circuit.num_nodes), np.int32)
        self.queue = IntVector()
        self.values[0] = 0

    def propagate(self, literals: ConstInts) -> Assignment | None:
        """The partial assignment that ``literals`` imply, or ``None`` on a conflict."""
        index: cython.int
        for index in range(literals.shape[0]):
            self.imply(literals[index])
        while self.queue.size and not self.conflict:
            node: cython.int = self.queue.pop()
            self.examine(node)
            for index in range(self.first_parent[node], self.first_parent[node + 1]):
                parent: cython.int = self.parents[index] >> 1
                if self.values[node] ^ (self.parents[index] & 1):
                    self.true[parent] += 1
                else:
                    self.false[parent] += 1
                self.examine(parent)
        return None if self.conflict else np.asarray(self.values)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def value(self, literal: cython.int) -> cython.int:
        """Above 1 if unassigned."""
        return self.values[literal >> 1] ^ (literal & 1)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def imply(self, literal: cython.int) -> cython.int:
        if self.value(literal) > 1:
            self.values[literal >> 1] = 1 ^ (literal & 1)
            self.queue.push(literal >> 1)
        self.conflict |= self.value(literal) == 0
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def examine(self, gate: cython.int) -> cython.int:
        width: cython.int = self.starts[gate + 1] - self.starts[gate]
        if self.kinds[gate] == AND:
            self.examine_threshold(gate, width)
        elif self.kinds[gate] == AT_LEAST:
            self.examine_threshold(gate, self.thresholds[gate])
        elif self.kinds[gate] == XOR:
            self.examine_parity(gate, width - self.true[gate] - self.false[gate])
        elif self.kinds[gate] == ITE:
            self.examine_selector(gate)
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def examine_threshold(self, gate: cython.int, threshold: cython.int) -> cython.int:
        width: cython.int = self.starts[gate + 1] - self.starts[gate]
        if self.true[gate] >= threshold:
            self.imply(2 * gate)
        elif width - self.false[gate] < threshold:
            self.imply(2 * gate + 1)
        elif self.values[gate] == 1 and width - self.false[gate] == threshold:
            self.imply_open_fanins(gate, 0)
        elif self.values[gate] == 0 and self.true[gate] == threshold - 1:
            self.imply_open_fanins(gate, 1)
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def examine_parity(self, gate: cython.int, uncounted: cython.int) -> cython.int:
        if uncounted == 0:
            self.imply(2 * gate + 1 - (self.true[gate] & 1))
        elif uncounted == 1 and self.values[gate] <= 1:
            self.imply_open_fanins(gate, self.values[gate] == self.true[gate] & 1)
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def imply_open_fanins(self, gate: cython.int, negated: cython.int) -> cython.int:
        """A fan-in that is assigned but still queued gets its check when it is counted."""
        index: cython.int
        if not self.scanned[gate]:
            self.scanned[gate] = True
            for index in range(self.starts[gate], self.starts[gate + 1]):
                if self.value(self.fanins[index]) > 1:
                    self.imply(self.fanins[index] ^ negated)
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def examine_selector(self, gate: cython.int) -> cython.int:
        condition: cython.int = self.fanins[self.starts[gate]]
        then: cython.int = self.fanins[self.starts[gate] + 1]
        otherwise: cython.int = self.fanins[self.starts[gate] + 2]
        self.equate_if(condition, 2 * gate, then)
        self.equate_if(condition ^ 1, 2 * gate, otherwise)
        if self.value(then) == self.value(otherwise) <= 1:
            self.imply(2 * gate + 1 - self.value(then))
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def equate_if(self, condition: cython.int, left: cython.int, right: cython.int) -> cython.int:
        if self.value(left) <= 1 and self.value(right) == 1 - self.value(left):
            self.imply(condition ^ 1)
        elif self.value(condition) == 1 and self.value(left) <= 1:
            self.imply(right ^ 1 ^ self.value(left))
        elif self.value(condition) == 1 and self.value(right) <= 1:
            self.imply(left ^ 1 ^ self.value(right))
        return 0
