"""Finds the gates of a Plaisted-Greenbaum encoding, which says only ``gate -> function``.

Let the function of a literal be the conjunction of what remains of *all* the clauses that hold
its negation. Making the literal true wherever its function is keeps a model a model, so doing it
for several literals, inputs first, keeps the formula satisfiable. The search goes down from the
unit clauses: a literal is next once every clause that uses it has been given its place.
"""

import cython
import numpy as np
from cython.cimports.circuitsat.support.heap import MinHeap
from cython.cimports.circuitsat.support.types import Bytes, ConstInts, Ints
from cython.cimports.circuitsat.support.vector import IntVector
from cython.cimports.circuitsat.transform.recover.clause_table import ClauseTable
from cython.cimports.circuitsat.transform.recover.definitions import Definitions
from cython.cimports.libc.stdint import int64_t

from circuitsat.model.arrays import BoolArray, IntArray, WordArray, ints, row_sums

# Beyond a plain AND or OR, a function must be this small to pass for a gate.
MOST_INPUTS = cython.declare(cython.int, 3)
MOST_CLAUSES = cython.declare(cython.int, 4)


def add_one_sided(
    table: ClauseTable, found: Definitions, covered: BoolArray, colours: WordArray
) -> IntArray:
    """New definitions, inputs first, of variables that occur in none of the ``covered`` clauses."""
    first = found.outputs.size
    cnf = table.to_cnf()
    widths = np.diff(cnf.starts)
    search: OneSided = OneSided(table, found, covered, colours)
    search.place_roots(ints(np.flatnonzero(widths == 1)), True)
    rest = np.flatnonzero(np.asarray(search.placed) == 0)
    ties = row_sums(cnf.starts, np.asarray(search.rank)[cnf.literals >> 1])[rest]
    search.place_roots(ints(rest[np.lexsort((ties, -widths[rest]))]), False)
    return np.arange(found.outputs.size - 1, first - 1, -1, dtype=np.int32)


@cython.final
@cython.cclass
class OneSided:
    table: ClauseTable
    found: Definitions
    placed: Bytes  # The clause is in a definition, or is to be a constraint.
    barred: Bytes  # The variable has a definition, or is read by a two-sided one.
    waiting: Ints  # For each literal, its clauses without a place.
    depth: Ints
    rank: ConstInts
    by_rank: ConstInts
    ready: MinHeap
    support: IntVector

    def __init__(
        self, table: ClauseTable, found: Definitions, covered: BoolArray, colours: WordArray
    ) -> None:
        self.table, self.found = table, found
        self.placed = covered.astype(np.uint8)
        self.barred = barred = np.zeros(table.num_variables + 1, np.uint8)
        barred[table.to_cnf().select(covered).literals >> 1] = 1
        self.waiting = np.diff(table.first)
        self.depth = np.zeros(table.num_variables + 1, np.int32)
        free = np.flatnonzero(barred == 0)
        self.by_rank = ints(free[np.argsort(colours[free])])
        self.rank = rank = np.zeros(table.num_variables + 1, np.int32)
        rank[self.by_rank] = np.arange(len(free))
        self.ready = MinHeap()
        self.support = IntVector()

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def place_roots(self, roots: ConstInts, together: cython.bint) -> cython.int:
        for index in range(roots.shape[0]):
            if not self.placed[roots[index]]:
                self.place(roots[index], 0)
            while self.ready.size and (not together or index == roots.shape[0] - 1):
                key: cython.int = self.ready.pop() & 0x7FFF_FFFF
                self.define(2 * self.by_rank[key >> 1] + (key & 1))
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def place(self, clause: cython.int, depth: cython.int) -> cython.int:
        self.placed[clause] = True
        for index in range(self.table.starts[clause], self.table.starts[clause + 1]):
            literal: cython.int = self.table.literals[index]
            self.waiting[literal] -= 1
            self.depth[literal >> 1] = max(self.depth[literal >> 1], depth)
            if self.waiting[literal] == 0 and self.is_free(literal):
                self.offer(literal)
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_free(self, literal: cython.int) -> cython.bint:
        """Whether the literal has clauses to define it, none of which has a place yet."""
        count: cython.int = self.table.first[(literal ^ 1) + 1] - self.table.first[literal ^ 1]
        return not self.barred[literal >> 1] and 0 < count == self.waiting[literal ^ 1]

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def offer(self, literal: cython.int) -> cython.int:
        """An input can pass for a gate over its users, so the likelier shapes go first."""
        count: cython.int = self.waiting[literal ^ 1]
        widest: cython.int = self.collect_support(literal)
        if count > 1 and widest > 2 and (count > MOST_CLAUSES or self.support.size > MOST_INPUTS):
            return 0
        key: int64_t = 2 if count == 1 and widest == 2 else count > 2
        key = key << 29 | min(self.depth[literal >> 1], (1 << 29) - 1)
        return self.ready.push(key << 31 | (2 * self.rank[literal >> 1] + (literal & 1)))

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def collect_support(self, literal: cython.int) -> cython.int:
        """Gathers the inputs, stopping at one too many, and returns the greatest clause width."""
        widest: cython.int = 0
        self.support.size = 0
        for entry in range(self.table.first[literal ^ 1], self.table.first[(literal ^ 1) + 1]):
            clause: cython.int = self.table.holders[entry]
            widest = max(widest, self.table.width(clause))
            for index in range(self.table.starts[clause], self.table.starts[clause + 1]):
                variable: cython.int = self.table.literals[index] >> 1
                if self.support.size > MOST_INPUTS:
                    break
                for seen in range(self.support.size):
                    if self.support.items[seen] == variable:
                        break
                else:
                    if variable != literal >> 1:
                        self.support.push(variable)
        return widest

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def define(self, literal: cython.int) -> cython.int:
        if not self.is_free(literal):
            return 0
        self.barred[literal >> 1] = True
        for entry in range(self.table.first[literal ^ 1], self.table.first[(literal ^ 1) + 1]):
            self.found.clauses.push(self.table.holders[entry])
            self.place(self.table.holders[entry], self.depth[literal >> 1] + 1)
        return self.found.commit(literal, False)
