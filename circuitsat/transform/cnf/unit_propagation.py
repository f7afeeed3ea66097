"""Unit propagation over partial assignments, and the clauses that a partial assignment leaves."""

import cython
import numpy as np
from cython.cimports.circuitsat.support.types import Bytes, ConstBytes, ConstInts, Ints

from circuitsat.model.arrays import IntArray

OPEN = cython.declare(cython.int, 2)  # arrays.UNASSIGNED


def remaining_clauses(
    starts: ConstInts, literals: ConstInts, rows: ConstInts, values: ConstBytes
) -> tuple[IntArray, IntArray, IntArray]:
    """What is left of clauses ``rows`` under a partial assignment: ``(starts, literals, rows)``.

    Satisfied clauses, tautologies, false literals and repeats go. Empty clauses stay.
    """
    new_starts: Ints = np.zeros(rows.shape[0] + 1, np.int32)
    new_literals: Ints = np.empty(literals.shape[0], np.int32)
    new_rows: Ints = np.empty(rows.shape[0], np.int32)
    seen_in: Ints = np.full(2 * values.shape[0], -1, np.int32)
    count: cython.int = 0
    for place in range(rows.shape[0]):
        row: cython.int = rows[place]
        end: cython.int = new_starts[count]
        for index in range(starts[row], starts[row + 1]):
            literal: cython.int = literals[index]
            if values[literal >> 1] ^ (literal & 1) == 1 or seen_in[literal ^ 1] == row:
                break
            if values[literal >> 1] == OPEN and seen_in[literal] != row:
                seen_in[literal] = row
                new_literals[end] = literal
                end += 1
        else:
            new_rows[count] = row
            count += 1
            new_starts[count] = end
    kept = np.asarray(new_literals)[: new_starts[count]]
    return np.asarray(new_starts)[: count + 1], kept, np.asarray(new_rows)[:count]


@cython.final
@cython.cclass
class Propagator:
    """Never backtracks: a clause that becomes false stays false, and propagation goes on.

    No clause may repeat a variable. ``first`` and ``rows`` are the occurrence lists by literal.
    The first ``num_hard`` clauses go before the others. Between calls, ``open_count`` is zero.
    """

    starts: ConstInts
    literals: ConstInts
    first: ConstInts
    rows: ConstInts
    num_hard: cython.int
    values: Bytes
    open_count: Ints
    # Two queues of clauses with one open literal: the hard from 0 on, the soft from num_hard on.
    queue: Ints
    heads: cython.int[2]
    tails: cython.int[2]
    ticks = cython.declare(cython.longlong, visibility="readonly")

    def __init__(
        self, starts: IntArray, literals: IntArray, first: IntArray, rows: IntArray, num_hard: int
    ) -> None:
        self.starts, self.literals, self.first, self.rows = starts, literals, first, rows
        self.num_hard = num_hard
        self.open_count = np.zeros(len(starts), np.int32)
        self.queue = np.empty(len(starts), np.int32)

    def propagate(self, values: Bytes, use_soft: cython.bint = True) -> None:
        """Extend ``values`` by all that follows from it."""
        self.begin(values)
        self.drain(use_soft)
        variable: cython.int
        index: cython.int
        for variable in range(values.shape[0]):
            if values[variable] == OPEN:
                for index in range(self.first[2 * variable], self.first[2 * variable + 2]):
                    self.open_count[self.rows[index]] = 0

    def complete(self, values: Bytes, decisions: ConstInts, use_soft: cython.bint = True) -> None:
        """Make each literal true in turn, if it is still open, and propagate.

        ``decisions`` must have a literal of every open variable.
        """
        self.begin(values)
        self.drain(use_soft)
        for place in range(decisions.shape[0]):
            if values[decisions[place] >> 1] == OPEN:
                self.assign(decisions[place])
                self.drain(use_soft)

    @cython.cfunc
    def begin(self, values: Bytes) -> cython.int:
        self.values = values
        self.heads[0] = self.tails[0] = 0
        self.heads[1] = self.tails[1] = self.num_hard
        variable: cython.int
        index: cython.int
        for variable in range(values.shape[0]):
            if values[variable] == OPEN:
                self.ticks += 4 * (self.first[2 * variable + 2] - self.first[2 * variable])
                for index in range(self.first[2 * variable], self.first[2 * variable + 2]):
                    self.open_count[self.rows[index]] += 1
        for variable in range(values.shape[0]):
            if values[variable] == OPEN:
                for index in range(self.first[2 * variable], self.first[2 * variable + 2]):
                    self.enqueue_if_unit(self.rows[index])
        return 0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def enqueue_if_unit(self, row: cython.int) -> cython.void:
        if self.open_count[row] == 1:
            soft: cython.int = row >= self.num_hard
            self.queue[self.tails[soft]] = row
            self.tails[soft] += 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def assign(self, literal: cython.int) -> cython.void:
        self.values[literal >> 1] = 1 ^ (literal & 1)
        for index in range(self.first[literal], self.first[literal + 1]):
            self.open_count[self.rows[index]] -= 1
        for index in range(self.first[literal ^ 1], self.first[(literal ^ 1) + 1]):
            self.open_count[self.rows[index]] -= 1
            self.enqueue_if_unit(self.rows[index])

    @cython.cfunc
    @cython.exceptval(check=False)
    def drain(self, use_soft: cython.bint) -> cython.void:
        while True:
            soft: cython.int = self.heads[0] == self.tails[0]
            if soft and (not use_soft or self.heads[1] == self.tails[1]):
                return
            literal: cython.int = self.implied(self.queue[self.heads[soft]])
            self.heads[soft] += 1
            if literal:
                self.assign(literal)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def implied(self, row: cython.int) -> cython.int:
        """The open literal of a queued clause, or 0 if the clause is true or false by now."""
        found: cython.int = 0
        for index in range(self.starts[row], self.starts[row + 1]):
            literal: cython.int = self.literals[index]
            if self.values[literal >> 1] == OPEN:
                found = literal
            elif self.values[literal >> 1] != literal & 1:
                return 0
        return found
