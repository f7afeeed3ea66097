"""Unit propagation that stays inside a domain."""

# mypy cannot see the inline methods and constants of the .pxd file.
# mypy: disable-error-code="attr-defined, name-defined"
# ruff: noqa: F821

import cython
from cython.cimports.circuitsat.sat.circuit.clauses import BEGIN, END, FIELDS, Clauses


@cython.cclass
class Propagator(Clauses):
    """The *domain* is the cones that a query can depend on. It is closed under fan-in, except
    below a gate with a ``FIXED`` value, which is one that holds in every model.

    Both literals of any other variable are ``OUTSIDE``, which satisfies a clause as truth does, so
    the domain costs propagation nothing. The cones of added clauses are ``pinned`` inside for good.
    """

    def cover(self, literal: cython.int) -> cython.int:
        if self.values[literal] != OUTSIDE:
            return 0
        visited: cython.int = self.domain.size
        self.set_both(literal, 0)
        self.domain.push(literal & ~1)
        while visited < self.domain.size:
            gate: cython.int = self.domain.items[visited] >> 1
            visited += 1
            for index in range(self.gates.fanin_starts[gate], self.gates.fanin_starts[gate + 1]):
                fanin: cython.int = self.gates.fanins[index]
                if self.values[fanin] == OUTSIDE:
                    self.set_both(fanin, 0)
                    self.domain.push(fanin)
        return 0

    def pin(self, literal: cython.int) -> cython.int:
        self.pending.push(literal)
        while self.pending.size:
            literal = self.pending.pop()
            gate: cython.int = literal >> 1
            if self.pinned[gate] or self.values[literal] & FIXED:
                continue
            self.pinned[gate] = True
            self.set_both(literal, 0)
            for index in range(self.gates.fanin_starts[gate], self.gates.fanin_starts[gate + 1]):
                self.pending.push(self.gates.fanins[index])
        return 0

    def clear_domain(self) -> cython.void:
        self.ticks += 3 * self.domain.size
        while self.domain.size:
            literal: cython.int = self.domain.pop()
            if not (self.values[literal] | self.pinned[literal >> 1]):
                self.set_both(literal, OUTSIDE)

    def propagate(self) -> cython.int:
        """Returns a false clause, or 0. At level 0 it covers the whole circuit."""
        satisfied: cython.int = IS_TRUE | OUTSIDE if self.level else IS_TRUE
        conflict: cython.int = 0
        while self.propagated < self.assigned and not conflict:
            self.propagated += 1
            conflict = self.visit(self.trail[self.propagated - 1] ^ 1, satisfied)
        return conflict

    def visit(self, falsified: cython.int, satisfied: cython.int) -> cython.int:
        """Go through the watches of a literal that has become false."""
        at: cython.int = self.lists[FIELDS * falsified + BEGIN]
        end: cython.int = self.lists[FIELDS * falsified + END]
        self.ticks += 6 + (end - at >> 2)
        while at < end:
            other: cython.int = self.watches[at]
            at += 2
            if self.values[other] & satisfied:
                continue
            clause: cython.int = self.watches[at - 1]
            if clause > 0:
                self.ticks += 3
                other = self.arena[clause] ^ self.arena[clause + 1] ^ falsified
                self.watches[at - 2] = other
                if self.values[other] & satisfied:
                    continue
                if self.move_watch(clause, falsified, other):
                    at, end = at - 2, end - 2
                    self.remove_watch(falsified, at)
                    continue
            else:
                clause = -clause
            if self.values[other] & IS_FALSE:
                return clause
            self.assign(other, clause)
        return 0

    def move_watch(self, clause: cython.int, old: cython.int, other: cython.int) -> cython.bint:
        """Returns whether the clause has a third literal that is not false."""
        for index in range(clause + 2, self.end_of(clause)):
            literal: cython.int = self.arena[index]
            if not self.values[literal] & IS_FALSE:
                self.arena[clause], self.arena[clause + 1] = other, literal
                self.arena[index] = old
                self.watch(literal, other, clause)
                return True
        return False
