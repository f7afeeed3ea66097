"""What a conflict teaches: a clause, or the assumptions that are to blame."""

# mypy cannot see the attributes of the .pxd file.
# mypy: disable-error-code="attr-defined"

import cython
from cython.cimports.circuitsat.sat.circuit.clauses import LEARNT, NEVER_OLD, ROLE, USED
from cython.cimports.circuitsat.sat.circuit.propagation import FIXED, Propagator

SEEN = cython.declare(cython.int, 1)
NOT_IMPLIED = cython.declare(cython.int, 2)
DEEPEST_MINIMISATION = cython.declare(cython.int, 30)


@cython.cclass
class Learner(Propagator):
    """A decision's reason is 0. A learnt clause's ``USED`` is the conflict that last used it."""

    def analyse(self, conflict: cython.int) -> cython.int:
        """Put the first-UIP clause in ``learnt``, and return the level at which it asserts."""
        self.conflicts += 1
        self.learnt.size = 1
        at: cython.int = self.assigned
        unresolved: cython.int = self.mark_clause(conflict)
        while True:
            at -= 1
            if self.marks[self.trail[at] >> 1]:
                unresolved -= 1
                if not unresolved:
                    break
                unresolved += self.mark_clause(self.reasons[self.trail[at] >> 1])
        self.learnt.items[0] = self.trail[at] ^ 1
        self.order.bump(self.marked)
        self.ticks += 20 * self.marked.size
        self.minimise()
        self.unmark()
        return self.raise_second()

    def explain(self, clause: cython.int, assumption: cython.int) -> cython.int:
        """Put in ``core`` the assumptions that make a clause false, or else another assumption.

        All decisions so far are assumptions.
        """
        if clause:
            self.mark_clause(clause)
        elif not self.values[assumption] & FIXED:
            self.marks[assumption >> 1] = SEEN
            self.marked.push(assumption >> 1)
        if not clause:
            self.core.push(assumption)
        visited: cython.int = 0
        while visited < self.marked.size:
            variable: cython.int = self.marked.items[visited]
            visited += 1
            if self.reasons[variable]:
                self.mark_clause(self.reasons[variable])
            else:
                self.core.push(2 * variable + (self.values[2 * variable + 1] & 1))
        self.ticks += 6 * self.marked.size
        self.learnt.size = 0
        self.unmark()
        return 0

    def mark_clause(self, clause: cython.int) -> cython.int:
        """New literals of earlier levels join ``learnt``. Returns how many are of this level."""
        count: cython.int = 0
        if self.arena[clause + ROLE] == LEARNT:
            self.arena[clause + USED] = self.conflicts % NEVER_OLD
        for index in range(clause, self.end_of(clause)):
            literal: cython.int = self.arena[index]
            if not (self.marks[literal >> 1] or self.values[literal] & FIXED):
                self.marks[literal >> 1] = SEEN
                self.marked.push(literal >> 1)
                if self.levels[literal >> 1] == self.level:
                    count += 1
                else:
                    self.learnt.push(literal)
        return count

    def minimise(self) -> cython.int:
        kept: cython.int = 1
        for index in range(1, self.learnt.size):
            literal: cython.int = self.learnt.items[index]
            self.learnt.items[kept] = literal
            kept += not self.is_implied(literal >> 1, 0)
        self.learnt.size = kept
        return 0

    def is_implied(self, variable: cython.int, depth: cython.int) -> cython.bint:
        """Whether the variable's value follows from the other literals of the learnt clause."""
        reason: cython.int = self.reasons[variable]
        if not reason or depth > DEEPEST_MINIMISATION:
            return False
        self.ticks += 4
        for index in range(reason, self.end_of(reason)):
            cause: cython.int = self.arena[index] >> 1
            if cause == variable or self.values[2 * cause] & FIXED:
                continue
            if not self.marks[cause]:
                self.marks[cause] = SEEN if self.is_implied(cause, depth + 1) else NOT_IMPLIED
                self.marked.push(cause)
            if self.marks[cause] == NOT_IMPLIED:
                return False
        return True

    def raise_second(self) -> cython.int:
        """Put the literal of the next highest level second, and return that level."""
        level: cython.int = 0
        for index in range(1, self.learnt.size):
            literal: cython.int = self.learnt.items[index]
            if self.levels[literal >> 1] > level:
                level = self.levels[literal >> 1]
                self.learnt.items[index] = self.learnt.items[1]
                self.learnt.items[1] = literal
        return level

    def unmark(self) -> cython.void:
        while self.marked.size:
            self.marks[self.marked.pop()] = 0
