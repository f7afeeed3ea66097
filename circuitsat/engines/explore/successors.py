"""Lists the successors of a state: CDCL that blocks each model until the state is done."""

# mypy cannot see the attributes and constants of the .pxd files.
# mypy: disable-error-code="attr-defined, has-type"

import cython
from cython.cimports.circuitsat.sat.circuit.clauses import TEMPORARY
from cython.cimports.circuitsat.sat.circuit.propagation import IS_FALSE, IS_TRUE
from cython.cimports.circuitsat.sat.circuit.solver import (
    SATISFIABLE,
    UNDECIDED,
    UNSATISFIABLE,
    CircuitSolver,
)
from cython.cimports.circuitsat.support.vector import IntVector

from circuitsat.engines.explore.step import Step

CONFLICTS_A_STATE = cython.declare(cython.int, 1000)


@cython.final
@cython.cclass
class Successors:
    """``state`` has literals of the latches, which all stand at decision level 1."""

    def __init__(self, step: Step) -> None:
        self.solver = CircuitSolver(step.gates)
        for literal in step.roots.tolist():
            self.solver.pin(literal)
        self.solver.add_units(step.required)
        self.choices, self.target, self.last = step.choices, step.target, step.last
        self.state, self.blocking = IntVector(), IntVector()

    def open(self) -> cython.int:
        self.most_conflicts = self.solver.conflicts + CONFLICTS_A_STATE
        return self.solver.open_query()

    def close(self) -> cython.int:
        self.solver.backtrack(0)
        return self.solver.close_query()

    def find(self) -> cython.int:
        """A model gives every literal a value. If one can be the last step, it comes first."""
        solver: CircuitSolver = self.solver
        while solver.level or self.assume_state():
            conflict: cython.int = solver.propagate()
            if conflict and solver.level == 1:
                break
            if conflict:
                solver.learn(conflict)
                if solver.conflicts > self.most_conflicts:
                    return UNDECIDED
                continue
            decision: cython.int = self.next_choice()
            if not decision:
                return SATISFIABLE
            solver.decide(decision)
        return UNSATISFIABLE

    def assume_state(self) -> cython.bint:
        solver: CircuitSolver = self.solver
        index: cython.int
        if solver.is_refuted:
            return False
        solver.decide(solver.activation)
        for index in range(self.state.size):
            literal: cython.int = self.state.items[index]
            if solver.values[literal] & IS_FALSE:
                return False
            if not solver.values[literal]:
                solver.assign(literal, 0)
        return True

    def next_choice(self) -> cython.int:
        solver: CircuitSolver = self.solver
        index: cython.int
        literal: cython.int = solver.hot_decision() if solver.values[self.last] else self.last
        for index in range(0 if literal else self.choices.shape[0]):
            if not solver.values[self.choices[index]]:
                solver.ticks += index // 4
                return (self.choices[index] & ~1) + solver.phases[self.choices[index] >> 1]
        return literal

    def block(self) -> cython.bint:
        """Rule the model's successor out. Returns whether there may be another."""
        solver: CircuitSolver = self.solver
        index: cython.int
        self.blocking.size = 0
        for index in range(self.target.shape[0]):
            self.blocking.push(self.target[index] ^ self.holds(self.target[index]))
        solver.backtrack(1)
        solver.learnt.size = 0
        for index in range(self.blocking.size):
            literal: cython.int = self.blocking.items[index]
            if not (solver.values[literal] or solver.marks[literal >> 1]):
                solver.marks[literal >> 1] = True
                solver.marked.push(literal >> 1)
                solver.learnt.push(literal)
        solver.unmark()
        if not solver.learnt.size:
            return False
        solver.learnt.push(solver.activation ^ 1)
        clause: cython.int = solver.attach(solver.store(solver.learnt, TEMPORARY))
        solver.register(clause)
        if solver.learnt.size == 2:
            solver.assign(solver.learnt.items[0], clause)
        return True

    def holds(self, literal: cython.int) -> cython.bint:
        return self.solver.values[literal] & IS_TRUE
