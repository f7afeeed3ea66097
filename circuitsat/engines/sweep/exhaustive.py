"""Tries every input of a circuit, 512 at a time."""

# build: vector

import cython
import numpy as np
from cython.cimports.circuitsat.engines.simulate.patterns import Rows, sign
from cython.cimports.circuitsat.engines.sweep.halves import Half
from cython.cimports.circuitsat.support.types import ConstInts

from circuitsat.model.arrays import FALSE, TRUE, ByteArray, ints
from circuitsat.model.circuit import Circuit, Kind

INPUTS_A_BLOCK = 9


@cython.final
@cython.cclass
class Enumeration:
    """A block's number has the values of the inputs from the tenth on.

    The gates are those of a ``Sweeper``. Each is stored as an ITE after its node, so that no
    branch depends on its kind. The last ones make ``goal``, where all constraints hold.
    """

    gates: ConstInts
    inputs: ConstInts
    values: Rows
    goal: cython.int

    def __init__(self, circuit: Circuit) -> None:
        nodes = np.flatnonzero(circuit.kinds > Kind.INPUT)
        nodes = nodes[np.argsort(circuit.levels()[nodes])]  # So no gate waits for the one before.
        kinds, starts = circuit.kinds[nodes], circuit.starts[nodes]
        then = circuit.fanins[starts + 1] ^ (kinds == Kind.XOR)
        otherwise = circuit.fanins[circuit.starts[nodes + 1] - 1] * (kinds != Kind.AND)
        gates = np.column_stack((nodes, circuit.fanins[starts], then, otherwise))
        self.inputs, self.goal = circuit.inputs, circuit.num_nodes
        goal = [(self.goal, literal, 2 * self.goal, FALSE) for literal in circuit.constraints]
        self.gates = ints(np.concatenate((gates, [(self.goal, TRUE, TRUE, TRUE), *goal])).ravel())
        self.values = Rows(self.goal + 1)
        for position, node in enumerate(circuit.inputs[:INPUTS_A_BLOCK]):
            column = np.packbits(np.arange(1 << INPUTS_A_BLOCK) >> position & 1)
            self.values.array[node] = column.view(np.uint64)

    def search(self, first: cython.longlong, end: cython.longlong) -> ByteArray | None:
        """The inputs of a model in these blocks."""
        low: cython.int = INPUTS_A_BLOCK
        gates: ConstInts = self.gates
        block: cython.longlong
        index: cython.int
        for block in range(first, end):
            for index in range(low, self.inputs.shape[0]):
                self.select(self.inputs[index], block >> index - low & 1, 1, 0)
            for index in range(0, gates.shape[0], 4):
                self.select(gates[index], gates[index + 1], gates[index + 2], gates[index + 3])
            if self.values.any(self.goal):
                rows = np.unpackbits(self.values.array.view(np.uint8), axis=1)
                return rows[np.asarray(self.inputs), rows[self.goal].argmax()]
        return None

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def row(self, literal: cython.int) -> cython.pointer[Half]:
        return cython.cast(cython.pointer[Half], self.values.at(literal >> 1))

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def select(
        self, target: cython.int, a: cython.int, b: cython.int, c: cython.int
    ) -> cython.void:
        half: cython.int
        for half in range(2):
            condition: Half = self.row(a)[half] ^ sign(a)
            then: Half = self.row(b)[half] ^ sign(b)
            otherwise: Half = self.row(c)[half] ^ sign(c)
            self.row(2 * target)[half] = condition & then | ~condition & otherwise
