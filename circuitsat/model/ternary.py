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
    """The inputs are unknown until ``run`` sets them. ``values`` has an entry for each literal."""

    design: object
    kinds: ConstBytes
    starts: ConstInts
    fanins: ConstInts
    thresholds: ConstInts
    values: Bytes

    def __init__(self, design: Design) -> None:
        self.design = design
        self.kinds, self.starts = design.circuit.kinds, design.circuit.starts
        self.fanins, self.thresholds = design.circuit.fanins, design.circuit.thresholds
        self.values = np.full(2 * design.circuit.num_nodes, UNKNOWN, np.uint8)
        self.set(0, 0)

    def evaluate(self, state: ConstBytes, literals: IntArray) -> ByteArray:
        """The values of these literals, given those of the latches."""
        latches: ConstInts = self.design.latches  # type: ignore[attr-defined]
        for index in range(latches.shape[0]):
            self.set(latches[index], state[index])
        for node in range(self.kinds.shape[0]):
            if self.kinds[node] > INPUT:
                self.set(node, self.value_of_gate(node))
        return np.asarray(self.values)[literals]

    def run(self, state: ByteArray, frames: ByteArray, literals: IntArray) -> ByteArray:
        """The values of these literals for each row of inputs, from this state on."""
        design: Design = self.design  # type: ignore[assignment]
        values, rows = np.asarray(self.values), []
        for row in frames:
            values[2 * design.inputs] = row
            values[2 * design.inputs + 1] = row ^ (row != UNKNOWN)
            state = self.evaluate(state, design.next)
            rows.append(values[literals])
        return np.stack(rows)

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
        first: cython.int = self.starts[node]
        if self.kinds[node] == ITE:
            condition: cython.int = self.values[self.fanins[first]]
            then: cython.int = self.values[self.fanins[first + 1]]
            otherwise: cython.int = self.values[self.fanins[first + 2]]
            if condition == UNKNOWN:
                return then if then == otherwise else UNKNOWN
            return then if condition else otherwise
        true: cython.int = 0
        unknown: cython.int = 0
        for index in range(first, self.starts[node + 1]):
            true += self.values[self.fanins[index]] & 1
            unknown += self.values[self.fanins[index]] == UNKNOWN
        if self.kinds[node] == XOR:
            return UNKNOWN if unknown else true & 1
        needed: cython.int = self.starts[node + 1] - first
        if self.kinds[node] != AND:
            needed = self.thresholds[node]
        return 1 if true >= needed else UNKNOWN if true + unknown >= needed else 0


def initial_state(design: Design) -> ByteArray:
    return np.where(design.resets <= TRUE, design.resets, UNASSIGNED).astype(np.uint8)
