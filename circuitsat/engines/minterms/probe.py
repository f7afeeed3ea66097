"""Builds starting points by force moves that propagate.

A force move settles one variable and leaves its blocks in dispute over others. Here each is
followed by value propagation, so that a forced variable takes everything that depends on it along.
The variables that are in the most blocks go first. A block left empty undoes the latest force that
has not yet been tried both ways.
"""

import cython
import numpy as np
from cython.cimports.circuitsat.engines.minterms.votes import Votes
from cython.cimports.circuitsat.model.truth_tables import MAX_WIDTH, column
from cython.cimports.circuitsat.support.bits import lowest_bit
from cython.cimports.circuitsat.support.types import Bytes, ConstBytes, ConstInts, Ints
from cython.cimports.libc.stdint import int64_t, uint64_t

from circuitsat.model.arrays import Assignment

OPEN = cython.declare(cython.int, 2)


@cython.final
@cython.cclass
class Probe:
    votes: Votes  # For its occurrence lists and its count of work alone.
    order: ConstInts
    wanted: ConstBytes
    values: Bytes
    trail: Ints  # The assigned variables, of which ``propagated`` have had their blocks checked.
    assigned: cython.int
    propagated: cython.int
    position: cython.int  # All the variables of ``order`` before this one are assigned.
    untried: Ints  # For each force whose other value is open: its ``position``, and ``assigned``.
    depth: cython.int
    witnesses: Ints  # For each long clause, two entries that were not false when last checked.
    rows_with = cython.declare(uint64_t[24])  # At 4 * position + value, the rows that agree.
    is_model = cython.declare(cython.bint, visibility="readonly")
    is_refuted = cython.declare(cython.bint, visibility="readonly")

    def __init__(self, votes: Votes) -> None:
        size = votes.first.shape[0] - 1
        self.votes = votes
        self.values = np.empty(size, np.uint8)
        self.trail = np.empty(size, np.int32)
        self.untried = np.empty(2 * size, np.int32)
        begins = np.asarray(votes.starts)[: votes.tables.shape[0]]
        self.witnesses = np.column_stack((begins, begins + 1)).ravel()
        position: cython.int
        for position in range(MAX_WIDTH):
            self.rows_with[4 * position] = ~column(position)
            self.rows_with[4 * position + 1] = column(position)
            self.rows_with[4 * position + OPEN] = ~cython.cast(uint64_t, 0)

    def start(self, order: ConstInts, wanted: ConstBytes) -> None:
        """``order`` has every variable that is in a block; each tries its wanted value first."""
        self.order = order
        self.wanted = wanted
        self.values[:] = OPEN
        self.assigned = self.propagated = self.position = self.depth = 0
        self.is_model = False

    def run(self, work: int64_t) -> None:
        limit: int64_t = self.votes.work + work
        while self.votes.work < limit and not self.is_model and not self.is_refuted:
            if not self.propagate():
                self.is_refuted = not self.backtrack()
            else:
                self.is_model = not self.force_next()

    def complete(self) -> Assignment:
        """Force the remaining variables, heedless of empty blocks; returns the assignment."""
        while not self.propagate() or self.force_next():
            pass
        return np.where(np.asarray(self.values) == OPEN, self.wanted, self.values)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def assign(self, variable: cython.int, value: cython.int) -> cython.void:
        self.values[variable] = value
        self.trail[self.assigned] = variable
        self.assigned += 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def force_next(self) -> cython.bint:
        while self.position < self.order.shape[0]:
            variable: cython.int = self.order[self.position]
            if self.values[variable] == OPEN:
                self.untried[2 * self.depth] = self.position
                self.untried[2 * self.depth + 1] = self.assigned
                self.depth += 1
                self.assign(variable, self.wanted[variable])
                return True
            self.position += 1
            self.votes.work += 1
        return False

    @cython.cfunc
    @cython.exceptval(check=False)
    def backtrack(self) -> cython.bint:
        if self.depth == 0:
            return False
        self.depth -= 1
        self.position = self.untried[2 * self.depth]
        self.propagated = self.untried[2 * self.depth + 1]
        while self.assigned > self.propagated:
            self.assigned -= 1
            self.values[self.trail[self.assigned]] = OPEN
        self.assign(self.order[self.position], self.wanted[self.order[self.position]] ^ 1)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def propagate(self) -> cython.bint:
        """Stops after the first variable that empties a block; returns whether none did."""
        consistent: cython.bint = True
        index: cython.int
        while consistent and self.propagated < self.assigned:
            variable: cython.int = self.trail[self.propagated]
            self.propagated += 1
            self.votes.work += 8 * (self.votes.first[variable + 1] - self.votes.first[variable])
            for index in range(self.votes.first[variable], self.votes.first[variable + 1]):
                block: cython.int = self.votes.block_of[self.votes.entries[index]]
                if self.votes.starts[block + 1] - self.votes.starts[block] <= MAX_WIDTH:
                    consistent &= self.check_table(block)
                else:
                    consistent &= self.check_clause(block)
        return consistent

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def check_table(self, block: cython.int) -> cython.bint:
        begin: cython.int = self.votes.starts[block]
        width: cython.int = self.votes.starts[block + 1] - begin
        rows: uint64_t = self.votes.tables[block]
        open_positions: cython.int = 0
        position: cython.int
        for position in range(width):
            value: cython.int = self.values[self.votes.literals[begin + position] >> 1]
            rows &= self.rows_with[4 * position + value]
            open_positions |= value >> 1 << position
        while open_positions and rows:
            position = lowest_bit(open_positions)
            open_positions &= open_positions - 1
            true: uint64_t = rows & self.rows_with[4 * position + 1]
            if true == 0 or true == rows:
                self.assign(self.votes.literals[begin + position] >> 1, true != 0)
        return rows != 0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def is_false(self, entry: cython.int) -> cython.bint:
        return self.values[self.votes.literals[entry] >> 1] == self.votes.literals[entry] & 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def check_clause(self, block: cython.int) -> cython.bint:
        own: cython.int
        for own in range(2 * block, 2 * block + 2):
            if self.is_false(self.witnesses[own]):
                self.replace_witness(block, own)
        first: cython.int = self.witnesses[2 * block]
        second: cython.int = self.witnesses[2 * block + 1]
        if self.is_false(first):
            first, second = second, first
        literal: cython.int = self.votes.literals[first]
        if self.is_false(second) and self.values[literal >> 1] == OPEN:
            self.assign(literal >> 1, ~literal & 1)
        return not self.is_false(first)

    @cython.cfunc
    @cython.exceptval(check=False)
    def replace_witness(self, block: cython.int, own: cython.int) -> cython.void:
        begin: cython.int = self.votes.starts[block]
        entry: cython.int = self.witnesses[own]
        for _ in range(self.votes.starts[block + 1] - begin):
            entry = entry + 1 if entry + 1 < self.votes.starts[block + 1] else begin
            self.votes.work += 1
            if entry != self.witnesses[own ^ 1] and not self.is_false(entry):
                self.witnesses[own] = entry
                return
