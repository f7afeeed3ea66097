"""An AIG in which a gate can be replaced."""

# mypy cannot see the attributes and inline methods of the .pxd file.
# mypy: disable-error-code="attr-defined, has-type"

import cython
import numpy as np
from cython.cimports.circuitsat.model.gate_builder import GateBuilder
from cython.cimports.circuitsat.support.types import ConstInts, Ints
from cython.cimports.circuitsat.support.vector import IntVector

from circuitsat.model.arrays import IntArray
from circuitsat.model.circuit import Circuit


@cython.final
@cython.cclass
class Graph:
    """A leaf has the fan-ins -1, and a replaced node an alias. ``users`` counts references.

    The gates that were made on a node form a list: ``heads`` and ``links`` hold places in
    ``fanins``. It may have dead gates in it, and lacks those that came by an alias.
    """

    def __init__(self, circuit: Circuit, roots: ConstInts) -> None:
        """Each gate is a two-input AND that some root depends on."""
        self.fanins, self.aliases, self.users = IntVector(), IntVector(), IntVector()
        self.heads, self.links, self.pending = IntVector(), IntVector(), IntVector()
        starts: ConstInts = circuit.starts
        fanins: ConstInts = circuit.fanins
        node: cython.int
        for node in range(starts.shape[0] - 1):
            if starts[node] == starts[node + 1]:
                self.add(-1, -1)
            else:
                self.add(fanins[starts[node]], fanins[starts[node] + 1])
        for node in range(roots.shape[0]):
            self.users.items[roots[node] >> 1] += 1

    def add(self, left: cython.int, right: cython.int) -> cython.int:
        side: cython.int
        for side in range(2):
            literal: cython.int = right if side else left
            self.links.push(self.heads.items[literal >> 1] if literal >= 0 else -1)
            if literal >= 0:
                self.heads.items[literal >> 1] = self.fanins.size
                self.users.items[literal >> 1] += 1
            self.fanins.push(literal)
        self.aliases.push(-1)
        self.heads.push(-1)
        self.users.push(0)
        return 2 * (self.users.size - 1)

    def replace(self, node: cython.int, literal: cython.int) -> cython.int:
        self.users.items[literal >> 1] += self.users.items[node]
        self.users.items[node] = 0
        self.release(node)
        self.aliases.items[node] = literal
        return 0

    def release(self, node: cython.int) -> cython.int:
        """The node has no user left, so its fan-ins lose one."""
        side: cython.int
        self.pending.push(node)
        while self.pending.size:
            node = self.pending.pop()
            for side in range(2 if self.is_gate(node) else 0):
                fanin: cython.int = self.fanin(node, side) >> 1
                self.users.items[fanin] -= 1
                if not self.users.items[fanin]:
                    self.pending.push(fanin)
        return 0

    def finish(self, count: cython.int) -> tuple[Circuit, IntArray]:
        """The live gates in order, and the literal there of each of the first nodes, or -1."""
        builder: GateBuilder = GateBuilder()
        built: Ints = np.full(self.users.size, -1, np.int32)
        forward: Ints = np.empty(count, np.int32)
        node: cython.int
        built[0] = 0
        for node in range(1, count):
            if not self.is_gate(node):
                built[node] = builder.add_input()
        for node in range(count):
            literal: cython.int = self.resolve(2 * node)
            if self.users.items[literal >> 1]:
                self.pending.push(literal >> 1)
            while self.pending.size:
                gate: cython.int = self.pending.pop()
                if built[gate] >= 0:
                    continue
                left: cython.int = self.fanin(gate, 0)
                right: cython.int = self.fanin(gate, 1)
                if min(built[left >> 1], built[right >> 1]) >= 0:
                    built[gate] = builder.and2(
                        built[left >> 1] ^ left & 1, built[right >> 1] ^ right & 1
                    )
                else:
                    self.pending.push(gate)
                    self.pending.push((left if built[left >> 1] < 0 else right) >> 1)
            forward[node] = max(built[literal >> 1] ^ literal & 1, -1)
        return builder.finish(), np.asarray(forward)
