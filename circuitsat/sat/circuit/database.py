"""What the solver does at level 0: it adds clauses, fixes values, and forgets."""

# mypy cannot see the attributes of the .pxd file.
# mypy: disable-error-code="attr-defined, has-type"

import cython
import numpy as np
from cython.cimports.circuitsat.sat.circuit.clauses import (
    ADDED,
    DELETED,
    HEADER,
    LEARNT,
    ROLE,
    TEMPORARY,
    USED,
)
from cython.cimports.circuitsat.sat.circuit.justification import Justifier
from cython.cimports.circuitsat.sat.circuit.propagation import FIXED, IS_FALSE, IS_TRUE
from cython.cimports.circuitsat.support.vector import IntVector

# Tidying reads the whole arena, so it waits until the search has done this many times as much.
TIDYING_PAUSE = cython.declare(cython.int, 30)


@cython.cclass
class Database(Justifier):
    def add(self, literals: IntVector) -> cython.int:
        """Add a clause for good. It repeats no variable, and ``literals`` is used up."""
        if self.is_refuted or not self.simplify(literals):
            return 0
        for index in range(literals.size):
            self.pin(literals.items[index])
        if literals.size > 1:
            return self.register(self.attach(self.store(literals, ADDED)))
        self.is_refuted = not literals.size
        return self.fix(literals.last()) if literals.size else 0

    def simplify(self, literals: IntVector) -> cython.bint:
        """Drop the false literals. Returns whether none is true."""
        kept: cython.int = 0
        for index in range(literals.size):
            literal: cython.int = literals.items[index]
            if self.values[literal] & IS_TRUE:
                return False
            literals.items[kept] = literal
            kept += not self.values[literal] & IS_FALSE
        literals.size = kept
        return True

    def fix(self, literal: cython.int) -> cython.int:
        """Give a literal without a value the value true in every model."""
        self.assign(literal, 0)
        self.is_refuted = self.propagate() != 0
        for index in range(self.assigned):
            literal = self.trail[index]
            self.values[literal] |= FIXED
            self.values[literal ^ 1] |= FIXED
            if self.pinned[literal >> 1]:
                self.fixed_frontier.push(literal)
        self.newly_fixed += self.assigned
        self.frontier_is_stale = True
        self.assigned = self.propagated = 0
        return 0

    def register(self, clause: cython.int) -> cython.int:
        role: cython.int = self.arena[clause + ROLE]
        if role == ADDED:
            return self.anchor(clause)
        if role == TEMPORARY:
            return self.temporaries.push(clause)
        self.num_learnt += role == LEARNT
        return 0

    def tidy_if_due(self, most_learnt: cython.int) -> cython.int:
        is_full: cython.bint = self.num_learnt + self.temporaries.size > most_learnt
        has_waited: cython.bint = (self.ticks - self.tidied_at) // TIDYING_PAUSE > self.arena_size
        if is_full or (has_waited and (self.newly_fixed or 2 * self.garbage > self.arena_size)):
            self.tidy(is_full)
        return 0

    def tidy(self, is_full: cython.bint) -> cython.int:
        """Drop what is deleted, true or false; and if full, the older half of what is learnt."""
        oldest: cython.int = self.oldest_kept() if is_full else 0
        end: cython.int = self.arena_size
        clause: cython.int = HEADER
        self.arena_size = self.garbage = self.num_learnt = self.newly_fixed = 0
        self.temporaries.size = self.unanchored.size = 0
        while clause < end:
            role: cython.int = self.arena[clause + ROLE]
            used: cython.int = self.arena[clause + USED]
            self.learnt.size = 0
            for index in range(clause, self.end_of(clause)):
                self.learnt.push(self.arena[index])
            clause = self.end_of(clause) + HEADER
            is_old: cython.bint = role >= LEARNT and used < oldest
            if role != DELETED and not is_old and self.simplify(self.learnt):
                moved: cython.int = self.store(self.learnt, role)
                self.arena[moved + USED] = used
        self.ticks += 2 * end
        self.tidied_at = self.ticks
        self.attach_all()
        clause = HEADER
        while clause < self.arena_size:
            self.register(clause)
            clause = self.end_of(clause) + HEADER
        return 0

    def oldest_kept(self) -> cython.int:
        uses: IntVector = IntVector()
        clause: cython.int = HEADER
        while clause < self.arena_size:
            if self.arena[clause + ROLE] >= LEARNT:
                uses.push(self.arena[clause + USED])
            clause = self.end_of(clause) + HEADER
        return np.partition(uses.to_array(), uses.size // 2)[uses.size // 2]
