"""The search: CDCL under assumptions, which ends as soon as they are justified."""

# mypy cannot see the attributes and constants of the .pxd file.
# mypy: disable-error-code="attr-defined, has-type, name-defined"
# ruff: noqa: F821

import cython
import numpy as np
from cython.cimports.circuitsat.sat.circuit.clauses import (
    LEARNT,
    NEVER_OLD,
    OF_GATE,
    TEMPORARY,
    USED,
)
from cython.cimports.circuitsat.sat.circuit.database import Database
from cython.cimports.circuitsat.sat.circuit.gates import Gates
from cython.cimports.circuitsat.sat.circuit.order import Order
from cython.cimports.circuitsat.sat.circuit.propagation import FIXED, IS_FALSE, IS_TRUE, OUTSIDE
from cython.cimports.circuitsat.support.types import ConstInts
from cython.cimports.circuitsat.support.vector import IntVector

from circuitsat.model.arrays import IntArray

SECONDS_A_TICK = 4.5e-9
# Conflicts in the shortest run between two restarts.
RESTART_UNIT = cython.declare(cython.int, 100)
# Learnt clauses are halved once there are this many, and more on a large circuit or a long query.
FEWEST_LEARNT = cython.declare(cython.int, 3000)
LEARNT_A_RESTART = cython.declare(cython.int, 50)
SAVED_A_LEVEL = cython.declare(cython.int, 7)


@cython.final
@cython.cclass
class CircuitSolver(Database):
    """A query is ``assumptions``, and one ``temporary`` clause unless that is empty.

    A model is ``needed[:model_size]``, the fixed values, and any values for the other leaves that
    keep their defaults. A refutation leaves the assumptions that it used in ``core``.

    A copy has clauses and a domain of its own. It shares all that lasts for one query, so an
    answer must be read before the next query of any copy.
    """

    def __init__(self, gates: Gates, original: "CircuitSolver | None" = None) -> None:
        count: cython.int = gates.num_variables + 1
        super().__init__(gates.num_variables)
        self.gates = gates
        self.activation = 2 * gates.num_variables
        self.values = np.full(2 * count, OUTSIDE, np.uint8)
        self.values[0], self.values[1] = IS_FALSE | FIXED, IS_TRUE | FIXED
        self.pinned = np.zeros(count, np.uint8)
        self.domain, self.temporaries = IntVector(), IntVector()
        self.fixed_frontier, self.unanchored = IntVector(), IntVector()
        self.set_both(self.activation, 0)
        self.most_learnt = FEWEST_LEARNT + gates.num_variables // 2
        if original is None:
            self.start()
        else:
            self.share(original)

    def start(self) -> cython.int:
        count: cython.int = self.gates.num_variables + 1
        self.trail, self.levels, self.reasons, self.needed = np.zeros((4, count), np.int32)
        self.saved = np.zeros(SAVED_A_LEVEL * count, np.int32)
        self.marks, self.phases = np.zeros(count, np.uint8), np.ones(count, np.uint8)
        self.is_default, self.is_needed = np.zeros((2, 2 * count), np.uint8)
        self.order = Order(self.gates.num_variables)
        self.pending, self.learnt, self.marked = IntVector(), IntVector(), IntVector()
        self.assumptions, self.temporary, self.core = IntVector(), IntVector(), IntVector()
        starts: ConstInts = self.gates.cnf.starts
        literals: ConstInts = self.gates.cnf.literals
        clause: cython.int
        index: cython.int
        for clause in range(starts.shape[0] - 1):
            self.learnt.size = 0
            for index in range(starts[clause], starts[clause + 1]):
                self.learnt.push(literals[index])
            self.store(self.learnt, OF_GATE)
        return self.attach_all()

    def share(self, original: "CircuitSolver") -> cython.int:
        """The original has answered no query and has been given no clause."""
        self.trail, self.levels, self.reasons = original.trail, original.levels, original.reasons
        self.needed, self.is_needed = original.needed, original.is_needed
        self.saved, self.marks, self.order = original.saved, original.marks, original.order
        self.pending, self.learnt, self.marked = original.pending, original.learnt, original.marked
        self.assumptions, self.temporary = original.assumptions, original.temporary
        self.core, self.is_default = original.core, original.is_default
        self.phases = np.array(original.phases)
        self.ticks = self.tidied_at = original.arena_size // 2
        return self.copy_clauses(original)

    def set_defaults(self, literals: ConstInts) -> None:
        """Before any clause is added. Clauses with one of these leaf literals cost less."""
        for literal in literals:
            self.is_default[literal] = self.gates.is_leaf(literal)

    def add_units(self, literals: ConstInts) -> None:
        for literal in literals:
            self.learnt.size = 0
            self.learnt.push(literal)
            self.add(self.learnt)

    def add_clause(self, literals: list[int]) -> None:
        if not any(literal ^ 1 in literals for literal in literals):
            self.add(IntVector.of(dict.fromkeys(literals)))

    def ask(self, assumptions: list[int], temporary: list[int], ticks: int) -> bool | None:
        """``solve`` for Python, on a domain of its own. ``None`` if the ticks run out."""
        for literal in assumptions:
            self.assumptions.push(literal)
        for literal in dict.fromkeys(temporary):
            self.temporary.push(literal)
        self.clear_domain()
        answer: cython.int = self.solve(ticks)
        return None if answer == UNDECIDED else answer == SATISFIABLE

    def last_core(self) -> list[int]:
        return [x for x in self.core.to_array().tolist() if x != self.activation]

    def last_model(self) -> IntArray:
        """The needed and the fixed literals."""
        fixed = np.flatnonzero(np.asarray(self.values)[: self.activation] == IS_TRUE | FIXED)
        return np.concatenate((self.needed[: self.model_size], fixed), dtype=np.int32)

    def new_ticks(self) -> cython.longlong:
        """Those since the last call."""
        fresh: cython.longlong = self.ticks - self.billed
        self.billed = self.ticks
        return fresh

    def solve(self, ticks: cython.longlong) -> cython.int:
        """The domain grows to hold the query. Restarts follow Luby, by reluctant doubling."""
        deadline: cython.longlong = self.ticks + ticks
        answer: cython.int = UNDECIDED
        restarts: cython.int = 1
        run: cython.int = 1
        self.open_query()
        while answer == UNDECIDED and self.ticks < deadline:
            answer = self.search(RESTART_UNIT * run, deadline)
            self.model_size = self.num_needed
            self.backtrack(0)
            if restarts & -restarts == run:
                restarts, run = restarts + 1, 1
            else:
                run *= 2
            if answer == UNDECIDED:
                self.tidy_if_due(self.most_learnt + LEARNT_A_RESTART * restarts)
        self.close_query()
        return answer

    def open_query(self) -> cython.int:
        if not self.is_refuted:
            self.tidy_if_due(self.most_learnt)
        self.core.size = self.assumed = 0
        self.hot_since = self.order.clock
        self.order.cursor = self.order.newest
        self.ticks += 40 + 3 * self.assumptions.size
        for index in range(self.assumptions.size):
            self.cover(self.assumptions.items[index])
        self.has_temporary = self.temporary.size and self.simplify(self.temporary)
        if self.has_temporary:
            for index in range(self.temporary.size):
                self.cover(self.temporary.items[index])
            self.temporary.push(self.activation ^ 1)
            if self.temporary.size == 1:
                return self.fix(self.activation ^ 1) if not self.is_refuted else 0
            clause: cython.int = self.attach(self.store(self.temporary, TEMPORARY))
            self.arena[clause + USED] = NEVER_OLD
            self.temporaries.push(clause)
        return 0

    def close_query(self) -> cython.int:
        """Only ``activation`` and the clauses with it depend on the temporary clause."""
        while self.temporaries.size:
            self.delete(self.temporaries.pop())
        self.set_both(self.activation, 0)
        self.assumptions.size = self.temporary.size = 0
        return 0

    def search(self, conflicts: cython.longlong, deadline: cython.longlong) -> cython.int:
        conflicts += self.conflicts
        while not self.is_refuted:
            if self.frontier_is_stale:
                self.frontier_is_stale = False
                self.update_fixed_frontier()
            conflict: cython.int = self.propagate()
            if conflict and self.level <= self.assumption_levels:
                self.explain(conflict, 0)
                break
            if conflict:
                self.learn(conflict)
                continue
            decision: cython.int = self.next_assumption()
            if decision != 1:
                if self.values[decision] & IS_FALSE:
                    self.explain(0, decision)
                    break
                self.assumption_levels = self.level + 1
            elif self.conflicts >= conflicts or self.ticks >= deadline:
                return UNDECIDED
            else:
                self.assumption_levels = min(self.assumption_levels, self.level)
                decision = self.next_decision()
                if not decision:
                    return SATISFIABLE
            self.decide(decision)
        return UNSATISFIABLE

    def learn(self, conflict: cython.int) -> cython.int:
        self.backtrack(self.analyse(conflict))
        if self.learnt.size == 1:
            return self.fix(self.learnt.last())
        role: cython.int = LEARNT
        for index in range(self.learnt.size):
            if self.learnt.items[index] == self.activation ^ 1:
                role = TEMPORARY
        clause: cython.int = self.attach(self.store(self.learnt, role))
        self.arena[clause + USED] = self.conflicts % NEVER_OLD
        self.register(clause)
        self.assign(self.learnt.items[0], clause)
        return 0

    def next_assumption(self) -> cython.int:
        """The first that is not true yet; without one, the constant true."""
        if self.has_temporary and not self.values[self.activation] & IS_TRUE:
            return self.activation
        while self.assumed < self.assumptions.size:
            if not self.values[self.assumptions.items[self.assumed]] & IS_TRUE:
                return self.assumptions.items[self.assumed]
            self.assumed += 1
        return 1

    def hot_decision(self) -> cython.int:
        """A variable of this query's conflicts, or 0."""
        variable: cython.int = self.order.cursor
        while variable and self.order.stamps[variable] > self.hot_since:
            if not self.values[2 * variable] and 2 * variable != self.activation:
                self.order.cursor = variable
                return 2 * variable + self.phases[variable]
            variable = self.order.older[variable]
        self.order.cursor = variable
        return 0

    def next_decision(self) -> cython.int:
        """A hot one, else what the frontier asks for, else 0."""
        decision: cython.int = self.hot_decision()
        if decision:
            return decision
        if not self.num_needed:
            self.seed_frontier()
        decision = self.justify()
        if not decision and self.has_temporary:
            decision = self.satisfy_temporary() or self.justify()
        return decision

    def satisfy_temporary(self) -> cython.int:
        """It is the first of the ``temporaries``, unless a fixed value has satisfied it."""
        if self.temporaries.size and self.arena[self.temporaries.items[0] + USED] == NEVER_OLD:
            return self.satisfy(self.temporaries.items[0])
        return 0

    def seed_frontier(self) -> cython.void:
        for index in range(self.assumptions.size):
            self.rely_on(self.assumptions.items[index])
        for index in range(self.fixed_frontier.size):
            self.need(self.fixed_frontier.items[index])

    def decide(self, literal: cython.int) -> cython.void:
        at: cython.int = SAVED_A_LEVEL * self.level
        self.saved[at], self.saved[at + 1] = self.assigned, self.assumed
        self.saved[at + 2], self.saved[at + 3] = self.num_needed, self.gates_done
        self.saved[at + 4], self.saved[at + 5] = self.leaves_done, self.unanchored_done
        self.saved[at + 6] = self.anchors_done
        self.level += 1
        self.ticks += 5
        self.assign(literal, 0)

    def backtrack(self, level: cython.int) -> cython.void:
        """At level 0 the frontier starts again, since more may be fixed by then."""
        at: cython.int = SAVED_A_LEVEL * level
        if level < self.level:
            for index in range(self.saved[at], self.assigned):
                literal: cython.int = self.trail[index]
                self.set_both(literal, 0)
                self.phases[literal >> 1] = literal & 1
            self.order.cursor = self.order.newest
            self.assigned = self.propagated = self.saved[at]
            self.assumed, self.level = self.saved[at + 1], level
        if not level:
            self.saved[2] = self.saved[3] = self.saved[4] = self.saved[5] = self.saved[6] = 0
        for index in range(self.saved[at + 2], self.num_needed):
            self.is_needed[self.needed[index]] = False
        self.num_needed, self.gates_done = self.saved[at + 2], self.saved[at + 3]
        self.leaves_done, self.unanchored_done = self.saved[at + 4], self.saved[at + 5]
        self.anchors_done = self.saved[at + 6]
