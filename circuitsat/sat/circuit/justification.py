"""The justification frontier: the decisions that a model still needs, and no others."""

# mypy cannot see the attributes of the .pxd file.
# mypy: disable-error-code="attr-defined, has-type"

import cython
from cython.cimports.circuitsat.sat.circuit.clauses import BEGIN, END, FIELDS, LENGTH
from cython.cimports.circuitsat.sat.circuit.learning import Learner
from cython.cimports.circuitsat.sat.circuit.propagation import FIXED, IS_FALSE, IS_TRUE

TRUE_MERIT = cython.declare(cython.longlong, 1 << 61)
PHASE_MERIT = cython.declare(cython.longlong, 1 << 60)


@cython.cclass
class Justifier(Learner):
    """``needed`` lists the true literals that the model rests on, from the assumptions down. A
    gate's literal is justified once each of its demands has a needed literal.

    Any other leaf takes its default, if it has one. So a clause with a default literal need not be
    looked at until that literal's negation is needed: it is *anchored* there, with a blocker
    as in a watch. The other added clauses are ``unanchored``, and every model visits them.

    The first ``num_supporting`` needed literals are those that justify the assumptions and the
    fixed gates. The rest only satisfy clauses.
    """

    def justify(self) -> cython.int:
        """A literal to decide, or 0 if the assignment extends to a model."""
        decision: cython.int = 0
        while not decision:
            if self.gates_done < self.num_needed:
                decision = self.justify_gate(self.needed[self.gates_done])
                self.gates_done += not decision
                continue
            if not self.leaves_done:
                self.num_supporting = self.num_needed
            if self.leaves_done < self.num_needed:
                if self.is_default[self.needed[self.leaves_done] ^ 1]:
                    decision = self.justify_leaf(self.needed[self.leaves_done])
                self.leaves_done += not decision
            elif self.unanchored_done < self.unanchored.size:
                decision = self.satisfy(self.unanchored.items[self.unanchored_done])
                self.unanchored_done += not decision
            else:
                break
        return decision

    def justify_gate(self, literal: cython.int) -> cython.int:
        at: cython.int = self.gates.demand_starts[literal]
        last: cython.int = self.gates.demand_starts[literal + 1]
        self.ticks += 4 + last - at
        while at < last:
            first: cython.int = at + 1
            at = first + self.gates.demands[at]
            chosen: cython.int = 0
            for index in range(first, at):
                fanin: cython.int = self.gates.demands[index]
                if self.values[fanin] & IS_TRUE:
                    if self.is_needed[fanin] or self.values[fanin] & FIXED:
                        break
                    chosen = chosen or fanin
            else:
                if not chosen:
                    best: cython.longlong = -1
                    for index in range(first, at):
                        fanin = self.gates.demands[index]
                        if self.merit(fanin) > best:
                            chosen, best = fanin, self.merit(fanin)
                    return chosen
                self.need(chosen)
        return 0

    def justify_leaf(self, literal: cython.int) -> cython.int:
        """The leaf is not at its default, so the clauses anchored there need something else."""
        anchors: cython.int = FIELDS * (self.anchor_lists + (literal >> 1))
        while self.lists[anchors + BEGIN] + self.anchors_done < self.lists[anchors + END]:
            at: cython.int = self.lists[anchors + BEGIN] + self.anchors_done
            clause: cython.int = self.watches[at + 1]
            self.ticks += 1
            if not self.is_needed[self.watches[at]]:
                chosen: cython.int = self.default_of(clause)
                if chosen:
                    self.remove_watch(self.anchor_lists + (literal >> 1), at)
                    self.watch(self.anchor_lists + (chosen >> 1), literal ^ 1, clause)
                    continue
                chosen = self.watches[at] = self.best_of(clause)
                if not self.values[chosen]:
                    return chosen
                self.rely_on(chosen)
            self.anchors_done += 2
        self.anchors_done = 0
        return 0

    def satisfy(self, clause: cython.int) -> cython.int:
        """Need one of its true literals, or return one to decide."""
        chosen: cython.int = self.best_of(clause)
        if not self.values[chosen]:
            return chosen
        self.rely_on(chosen)
        return 0

    def best_of(self, clause: cython.int) -> cython.int:
        """A needed literal, else a true one, else the best to decide."""
        chosen: cython.int = 0
        best: cython.longlong = -1
        self.ticks += 4 + self.arena[clause + LENGTH]
        for index in range(clause, self.end_of(clause)):
            literal: cython.int = self.arena[index]
            if self.is_needed[literal]:
                return literal
            merit: cython.longlong = self.merit(literal)
            if merit > best:
                chosen, best = literal, merit
        return chosen

    def merit(self, literal: cython.int) -> cython.longlong:
        """True literals first, then those with their saved phase, then by latest conflict."""
        if self.values[literal]:
            return TRUE_MERIT if self.values[literal] & IS_TRUE else -1
        keeps_phase: cython.bint = self.phases[literal >> 1] == literal & 1
        return PHASE_MERIT * keeps_phase + self.order.stamps[literal >> 1]

    def default_of(self, clause: cython.int) -> cython.int:
        """A default literal of the clause that is not false, or 0."""
        self.ticks += 4
        for index in range(clause, self.end_of(clause)):
            literal: cython.int = self.arena[index]
            if self.is_default[literal] and not self.values[literal] & IS_FALSE:
                return literal
        return 0

    def anchor(self, clause: cython.int) -> cython.int:
        default: cython.int = self.default_of(clause)
        if not default:
            return self.unanchored.push(clause)
        return self.watch(self.anchor_lists + (default >> 1), default, clause)

    def update_fixed_frontier(self) -> cython.int:
        """Keep the fixed literals that every model has to justify."""
        kept: cython.int = 0
        for index in range(self.fixed_frontier.size):
            literal: cython.int = self.fixed_frontier.items[index]
            self.fixed_frontier.items[kept] = literal
            kept += self.is_default[literal ^ 1] or self.has_open_demand(literal)
        self.fixed_frontier.size = kept
        return 0

    def has_open_demand(self, literal: cython.int) -> cython.bint:
        at: cython.int = self.gates.demand_starts[literal]
        while at < self.gates.demand_starts[literal + 1]:
            first: cython.int = at + 1
            at = first + self.gates.demands[at]
            for index in range(first, at):
                if self.values[self.gates.demands[index]] & IS_TRUE:
                    break
            else:
                return True
        return False
