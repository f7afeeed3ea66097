"""CaDiCaL, which is given the cones of a growing circuit as questions need them."""

import cython
import numpy as np
from cython.cimports.circuitsat.model.gate_builder import GateBuilder
from cython.cimports.circuitsat.model.kinds import INPUT
from cython.cimports.circuitsat.support.types import Ints
from cython.cimports.circuitsat.support.vector import IntVector
from cython.cimports.circuitsat.transform.cnf.clause_writer import ClauseWriter

from circuitsat.model.arrays import IntArray
from circuitsat.sat.oracle import Oracle

MODELS_A_SOLVER = 300


@cython.final
@cython.cclass
class ConeSolver:
    """``copies[v]`` is node ``v``'s literal in the solver, or -1; ``loaded`` lists those it has.

    A model assigns everything that is loaded, so the solver is replaced now and then.
    """

    graph: GateBuilder
    copies: Ints
    loaded: IntVector
    pending: IntVector
    operands: IntVector
    writer: ClauseWriter
    oracle: Oracle
    seed: int
    models: cython.int
    retired_effort: cython.double
    calls = cython.declare(cython.longlong, visibility="readonly")

    def __init__(self, graph: GateBuilder, capacity: int, seed: int) -> None:
        self.graph = graph
        self.copies = np.full(capacity, -1, np.int32)
        self.copies[0] = 0
        self.loaded = IntVector()
        self.pending = IntVector()
        self.operands = IntVector()
        self.seed = seed

    @property
    def effort(self) -> float:
        return self.retired_effort + (0 if self.oracle is None else self.oracle.effort)

    def can_differ(self, left: cython.int, right: cython.int, effort: float) -> bool | None:
        """``None`` if the effort ran out, which either direction gets in full."""
        if self.oracle is None or self.models >= MODELS_A_SOLVER:
            self.renew()
        first, second = self.copy(left), self.copy(right)
        self.oracle.add(self.writer.take())
        self.calls += 1
        for sign in (0, 1):
            answer = self.oracle.solve_until(
                self.oracle.effort + effort, [first ^ sign, second ^ sign ^ 1]
            )
            if answer is not False:
                self.models += 1
                return answer
            self.oracle.add_clause([first ^ sign ^ 1, second ^ sign])
        return False

    def true_inputs(self) -> IntArray:
        """The input literals of the circuit that the last model makes true."""
        nodes = self.loaded.to_array()
        nodes = nodes[np.asarray(self.graph.kinds.items)[nodes] == INPUT]
        return 2 * nodes + 1 - self.oracle.model()[np.asarray(self.copies)[nodes] >> 1]

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def renew(self) -> cython.int:
        self.retired_effort = self.effort
        self.oracle = Oracle(self.seed, lucky=0, preprocesslight=0)
        self.writer = ClauseWriter()
        self.models = 0
        while self.loaded.size:
            self.copies[self.loaded.pop()] = -1
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def copy(self, literal: cython.int) -> cython.int:
        self.pending.push(literal >> 1)
        while self.pending.size:
            node: cython.int = self.pending.last()
            if self.copies[node] >= 0:
                self.pending.size -= 1
            elif self.gather_operands(node):
                self.copies[node] = self.writer.new_literal()
                self.loaded.push(node)
                self.writer.gate(self.graph.kinds.items[node], self.copies[node], self.operands)
        return self.copies[literal >> 1] ^ (literal & 1)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def gather_operands(self, node: cython.int) -> cython.bint:
        """Whether all fan-ins have their copies; if not, the first without one is now pending."""
        self.operands.size = 0
        index: cython.int
        for index in range(self.graph.starts.items[node], self.graph.starts.items[node + 1]):
            fanin: cython.int = self.graph.fanins.items[index]
            if self.copies[fanin >> 1] < 0:
                self.pending.push(fanin >> 1)
                return False
            self.operands.push(self.copies[fanin >> 1] ^ (fanin & 1))
        return True
