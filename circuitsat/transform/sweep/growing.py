"""Our own SAT solver, on a circuit that grows between questions."""

import cython
import numpy as np
from cython.cimports.circuitsat.model.gate_builder import GateBuilder
from cython.cimports.circuitsat.model.kinds import INPUT
from cython.cimports.circuitsat.sat.circuit.clauses import OF_GATE
from cython.cimports.circuitsat.sat.circuit.gates import Gates
from cython.cimports.circuitsat.sat.circuit.solver import SATISFIABLE, UNSATISFIABLE, CircuitSolver
from cython.cimports.circuitsat.support.vector import IntVector
from cython.cimports.circuitsat.transform.cnf.clause_writer import ClauseWriter

from circuitsat.model.arrays import IntArray
from circuitsat.model.cnf import Cnf
from circuitsat.sat.circuit.solver import SECONDS_A_TICK

# After a question of fewer ticks than this for each node, the next one adds to its domain.
TICKS_FOR_A_NEW_DOMAIN = 40
MOST_LEARNT = 5000


@cython.final
@cython.cclass
class GrowingSolver:
    """Node ``v`` is variable ``v``. The first ``defined`` nodes have their clauses.

    A question touches its two cones only, and starts its search at their top.
    """

    graph: GateBuilder
    gates: Gates
    solver: CircuitSolver
    writer: ClauseWriter
    literals: IntVector
    defined: cython.int
    calls = cython.declare(cython.longlong, visibility="readonly")

    def __init__(self, graph: GateBuilder, capacity: int) -> None:
        self.graph, self.defined = graph, 1
        self.gates = Gates(Cnf.from_clauses((), capacity))
        self.gates.fanins = np.empty(3 * capacity, np.int32)
        self.gates.demands = np.empty(12 * capacity, np.int32)
        self.solver = CircuitSolver(self.gates)
        self.solver.most_learnt = MOST_LEARNT
        self.writer, self.literals = ClauseWriter(), IntVector()

    @property
    def effort(self) -> float:
        return SECONDS_A_TICK * self.solver.ticks

    def can_differ(self, left: cython.int, right: cython.int, effort: float) -> bool | None:
        """``None`` if the effort ran out, which either direction gets in full."""
        while self.defined < self.graph.kinds.size:
            self.define(self.defined)
            self.defined += 1
        self.calls += 1
        if self.solver.new_ticks() > TICKS_FOR_A_NEW_DOMAIN * self.solver.domain.size:
            self.solver.clear_domain()
        sign: cython.int
        for sign in range(2):
            self.solver.assumptions.push(left ^ sign)
            self.solver.assumptions.push(right ^ sign ^ 1)
            answer: cython.int = self.solver.solve(int(effort / SECONDS_A_TICK))
            if answer != UNSATISFIABLE:
                return True if answer == SATISFIABLE else None
        return False

    def true_inputs(self) -> IntArray:
        needed = np.asarray(self.solver.needed)[: self.solver.model_size]
        return needed[np.asarray(self.graph.kinds.items)[needed >> 1] == INPUT]

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def define(self, node: cython.int) -> cython.int:
        index: cython.int
        self.literals.size = 0
        for index in range(self.graph.starts.items[node], self.graph.starts.items[node + 1]):
            self.literals.push(self.graph.fanins.items[index])
            self.gates.fanins[index] = self.graph.fanins.items[index] & ~1
        self.gates.fanin_starts[node + 1] = self.graph.starts.items[node + 1]
        self.writer.starts.size, self.writer.literals.size = 1, 0
        self.writer.gate(self.graph.kinds.items[node], 2 * node, self.literals)
        self.add_clauses(2 * node)
        self.add_clauses(2 * node + 1)
        self.solver.ticks += 30
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def add_clauses(self, literal: cython.int) -> cython.int:
        """Those of the written clauses that say what the literal demands of its fan-ins."""
        at: cython.int = self.gates.demand_starts[literal]
        clause: cython.int
        index: cython.int
        for clause in range(self.writer.starts.size - 1):
            first: cython.int = self.writer.starts.items[clause]
            if self.writer.literals.items[first] == literal ^ 1:
                self.literals.size = 0
                for index in range(first, self.writer.starts.items[clause + 1]):
                    self.literals.push(self.writer.literals.items[index])
                    self.gates.demands[at + index - first] = self.writer.literals.items[index]
                self.gates.demands[at] = self.literals.size - 1
                at += self.literals.size
                if self.solver.simplify(self.literals):
                    if self.literals.size == 1:
                        self.solver.fix(self.literals.last())
                    else:
                        self.solver.attach(self.solver.store(self.literals, OF_GATE))
        self.gates.demand_starts[literal + 1] = at
        return 0
