"""Ternary simulation: what a design's signals are when some of its leaves are unknown."""

import cython
import numpy as np
from cython.cimports.circuitsat.model.kinds import AND, INPUT, ITE, XOR
from cython.cimports.circuitsat.support.types import Bytes, ConstBytes, ConstInts

from circuitsat.model.arrays import TRUE, UNASSIGNED, ByteArray, IntArray
from circuitsat.model.design import Design

UNKNOWN = cython.declare(cython.int, UNASSIGNED)


@cython.final
@cython.cclass
class Ternary:
    """The inputs are unknown throughout. ``values`` has an entry for each literal."""

    design: object
    kinds: ConstBytes
    starts: ConstInts
    fanins: ConstInts
    values: Bytes

    def __init__(self, design: Design) -> None:
        self.design = design
        self.kinds, self.starts = design.circuit.kinds, design.circuit.starts
        self.fanins = design.circuit.fanins
        self.values = np.full(2 * design.circuit.num_nodes, UNKNOWN, np.uint8)
        self.set(0, 0)

    def evaluate(self, state: ConstBytes, literals: IntArray) -> ByteArray:
        """The values of these literals, given those of the latches."""
        latches: ConstInts = self.design.latches  # type: ignore[attr-defined]
        index: cython.int
        node: cython.int
        for index in range(latches.shape[0]):
            self.set(latches[index], state[index])
        for node in range(self.kinds.shape[0]):
            if self.kinds[node] > INPUT:
                self.set(node, self.value_of_gate(node))
        return np.asarray(self.values)[literals]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def set(self, node: cython.int, value: cython.int) -> cython.void:
        self.values[2 * node] = value
        self.values[2 * node + 1] = value ^ (value != UNKNOWN)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def value_of_gate(self, node: cython.int) -> cython.int:
        """A threshold gate counts as unknown."""
        first: cython.int = self.starts[node]
        if self.kinds[node] == ITE:
            condition: cython.int = self.values[self.fanins[first]]
            then: cython.int = self.values[self.fanins[first + 1]]
            otherwise: cython.int = self.values[self.fanins[first + 2]]
            if condition == UNKNOWN:
                return then if then == otherwise else UNKNOWN
            return then if condition else otherwise
        seen: cython.int = 0
        parity: cython.int = 0
        index: cython.int
        for index in range(first, self.starts[node + 1]):
            seen |= 1 << self.values[self.fanins[index]]
            parity ^= self.values[self.fanins[index]]
        if self.kinds[node] == AND and seen & 1:
            return 0
        if seen >> UNKNOWN or self.kinds[node] > XOR:
            return UNKNOWN
        return parity if self.kinds[node] == XOR else 1


def initial_state(design: Design) -> ByteArray:
    return np.where(design.resets <= TRUE, design.resets, UNASSIGNED).astype(np.uint8)
