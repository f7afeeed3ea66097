"""The Tseitin clauses of AND, ITE and narrow XOR gates."""

from typing import Any

import cython
import numpy as np
from cython.cimports.circuitsat.model.kinds import AND, ITE, XOR
from cython.cimports.circuitsat.model.support.bits import popcount
from cython.cimports.circuitsat.model.support.types import ConstBytes, ConstInts
from cython.cimports.circuitsat.transform.clause_writer import ClauseWriter


@cython.final
@cython.cclass
class GateClauses:
    """Encodes node ``v`` as CNF literal ``forward[v]``, which may be a constant."""

    kinds: ConstBytes
    starts: ConstInts
    fanins: ConstInts
    forward: ConstInts
    writer: ClauseWriter

    def __init__(self, circuit: Any, forward: Any) -> None:
        self.kinds = circuit.kinds
        self.starts = circuit.starts
        self.fanins = forward[circuit.fanins >> 1] ^ (circuit.fanins & 1)
        self.forward = forward
        self.writer = ClauseWriter()
        self.writer.num_variables = np.max(forward) >> 1

    def encode(self, units: ConstInts) -> Any:
        node: cython.int
        for node in range(self.kinds.shape[0]):
            if self.kinds[node] == AND:
                self.conjunction(self.forward[node], self.starts[node], self.starts[node + 1])
            elif self.kinds[node] == XOR:
                self.parity(self.forward[node], self.starts[node], self.starts[node + 1])
            elif self.kinds[node] == ITE:
                self.selector(self.forward[node], self.starts[node])
        for node in range(units.shape[0]):
            self.writer.clause(units[node], 0, 0)
        return self.writer.take()

    @cython.cfunc
    def conjunction(self, output: cython.int, first: cython.int, end: cython.int) -> cython.int:
        index: cython.int
        for index in range(first, end):
            self.writer.clause(output ^ 1, self.fanins[index], 0)
        self.writer.add(output)
        for index in range(first, end):
            self.writer.add(self.fanins[index] ^ 1)
        return self.writer.end()

    @cython.cfunc
    def parity(self, output: cython.int, first: cython.int, end: cython.int) -> cython.int:
        pattern: cython.int
        index: cython.int
        for pattern in range(1 << (end - first)):
            self.writer.add(output ^ 1 ^ (popcount(pattern) & 1))
            for index in range(first, end):
                self.writer.add(self.fanins[index] ^ (pattern >> (index - first) & 1))
            self.writer.end()
        return 0

    @cython.cfunc
    def selector(self, output: cython.int, first: cython.int) -> cython.int:
        condition: cython.int = self.fanins[first]
        sign: cython.int
        for sign in range(2):
            self.writer.clause(output ^ sign ^ 1, condition ^ 1, self.fanins[first + 1] ^ sign)
            self.writer.clause(output ^ sign ^ 1, condition, self.fanins[first + 2] ^ sign)
        return 0
