"""Tries every input of a circuit, 512 at a time."""

# build: vector

import cython
import numpy as np
from cython.cimports.circuitsat.engines.simulate.patterns import WORDS, Patterns, Rows, sign
from cython.cimports.circuitsat.model.kinds import AND, XOR
from cython.cimports.circuitsat.support.types import ConstBytes, ConstInts

from circuitsat.model.arrays import ByteArray
from circuitsat.model.circuit import Circuit, Kind

INPUTS_A_BLOCK = 9


@cython.final
@cython.cclass
class Enumeration:
    """The gates are those of a ``Sweeper``. A block's number has the inputs from the tenth on."""

    kinds: ConstBytes
    starts: ConstInts
    fanins: ConstInts
    gates: ConstInts
    inputs: ConstInts
    constraints: ConstInts
    values: Rows

    def __init__(self, circuit: Circuit) -> None:
        self.kinds, self.starts, self.fanins = circuit.kinds, circuit.starts, circuit.fanins
        self.gates = np.flatnonzero(circuit.kinds > Kind.INPUT).astype(np.int32)
        self.inputs, self.constraints = circuit.inputs, circuit.constraints
        self.values = Rows(circuit.num_nodes)
        for position, node in enumerate(circuit.inputs[:INPUTS_A_BLOCK]):
            column = np.packbits(np.arange(1 << INPUTS_A_BLOCK) >> position & 1, bitorder="little")
            self.values.array[node] = column.view("<u8")

    def search(self, first: cython.longlong, end: cython.longlong) -> ByteArray | None:
        """The inputs of a model in these blocks."""
        low: cython.int = INPUTS_A_BLOCK
        block: cython.longlong
        index: cython.int
        for block in range(first, end):
            for index in range(low, self.inputs.shape[0]):
                self.values.at(self.inputs[index])[0] = self.values.at(0)[0] ^ sign(block >> index - low)
            for index in range(self.gates.shape[0]):
                self.evaluate(self.gates[index])
            for index in range(WORDS):
                if self.models(index):
                    words = self.values.array[np.asarray(self.inputs), index]
                    pattern = np.uint64(int(self.models(index)).bit_length() - 1)
                    return (words >> pattern & np.uint64(1)).astype(np.uint8)
        return None

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def evaluate(self, node: cython.int) -> cython.void:
        first: cython.int = self.fanins[self.starts[node]]
        second: cython.int = self.fanins[self.starts[node] + 1]
        a: Patterns = self.values.at(first >> 1)[0] ^ sign(first)
        b: Patterns = self.values.at(second >> 1)[0] ^ sign(second)
        if self.kinds[node] == AND:
            self.values.at(node)[0] = a & b
        elif self.kinds[node] == XOR:
            self.values.at(node)[0] = a ^ b
        else:
            last: cython.int = self.fanins[self.starts[node] + 2]
            self.values.at(node)[0] = a & b | ~a & (self.values.at(last >> 1)[0] ^ sign(last))

    @cython.cfunc
    @cython.exceptval(check=False)
    def models(self, word: cython.int) -> cython.ulonglong:
        found: cython.ulonglong = sign(1)
        index: cython.int
        for index in range(self.constraints.shape[0]):
            literal: cython.int = self.constraints[index]
            found &= self.values.words[(literal >> 1) * WORDS + word] ^ sign(literal)
        return found
