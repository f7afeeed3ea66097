"""Finds groups of clauses that define a variable as any function of up to six others.

The clauses that hold a variable and otherwise only variables of a *support* define it if in each
row of the support's truth table they force it to exactly one value. Then any two of them with
opposite signs of the variable *clash*: they also hold opposite literals of another variable. So
a support is that of one clause, the seed, grown by clauses that clash with the seed.
"""

import cython
import numpy as np
from cython.cimports.circuitsat.model.truth_tables import MAX_WIDTH, column, negated_if
from cython.cimports.circuitsat.support.types import Bytes, Ints
from cython.cimports.circuitsat.support.vector import IntVector
from cython.cimports.circuitsat.transform.recover.clause_table import ClauseTable
from cython.cimports.circuitsat.transform.recover.definitions import Definitions
from cython.cimports.libc.stdint import uint64_t

# The search for one variable ends after so many visits for each of its clauses. The thorough one
# follows only if the formula is small or the quick one has mostly succeeded.
QUICK_VISITS = 24
THOROUGH_VISITS = 300
AFFORDABLE_VISITS = 3_000_000
OPEN = cython.declare(cython.int, 0)
DEFINED = cython.declare(cython.int, 1)
CONTRADICTORY = cython.declare(cython.int, 2)


def add_functions(table: ClauseTable, found: Definitions) -> None:
    """Looks only at clauses that are in none of the definitions found so far."""
    finder: FunctionFinder = FunctionFinder(table, found)
    unfinished: IntVector = IntVector()
    defined: cython.int = 0
    clauses: cython.longlong = 0
    for variable in range(1, table.num_variables + 1):
        finder.search(variable, QUICK_VISITS)
        defined += finder.accepted.size > 0
        if finder.visits < 0 and not finder.accepted.size:
            unfinished.push(variable)
            clauses += finder.nearby.size
    if defined >= unfinished.size or clauses * THOROUGH_VISITS <= AFFORDABLE_VISITS:
        while unfinished.size:
            finder.search(unfinished.pop(), THOROUGH_VISITS)


@cython.final
@cython.cclass
class FunctionFinder:
    table: ClauseTable
    found: Definitions
    usable: Bytes
    marks: Ints  # For each literal, the last side of a variable on which it was seen.
    position: Ints  # For each variable, its place in ``support``, or -1.
    variable: cython.int
    nearby: IntVector  # The clauses with the variable true, then from ``split`` on with it false.
    split: cython.int
    partners: IntVector  # Those of them that clash with the seed.
    support: IntVector
    tried: IntVector  # Hashes of the supports that were evaluated for this seed.
    accepted: IntVector  # Hashes of the supports that define this variable.
    visits: cython.longlong

    def __init__(self, table: ClauseTable, found: Definitions) -> None:
        self.table, self.found = table, found
        widths = np.diff(table.to_cnf().starts)
        usable = (widths > 1) & (widths <= MAX_WIDTH + 1)
        usable[found.clauses.to_array()] = False
        self.usable = usable.view(np.uint8)
        self.marks = np.zeros(2 * table.num_variables + 2, np.int32)
        self.position = np.full(table.num_variables + 1, -1, np.int32)
        self.nearby, self.partners, self.support = IntVector(), IntVector(), IntVector()
        self.tried, self.accepted = IntVector(), IntVector()

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def search(self, variable: cython.int, visits_per_clause: cython.longlong) -> cython.int:
        self.variable = variable
        self.nearby.size = self.accepted.size = 0
        self.gather(2 * variable)
        self.split = self.nearby.size
        if self.split:
            self.gather(2 * variable + 1)
        self.visits = visits_per_clause * self.nearby.size
        for index in range(self.split):
            if self.visits > 0:
                self.start_from(self.nearby.items[index])
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def gather(self, side: cython.int) -> cython.int:
        """Collect the clauses of literal ``side`` that clash with some clause of its negation."""
        for entry in range(self.table.first[side ^ 1], self.table.first[(side ^ 1) + 1]):
            if self.usable[self.table.holders[entry]]:
                self.mark(self.table.holders[entry], side)
        for entry in range(self.table.first[side], self.table.first[side + 1]):
            clause: cython.int = self.table.holders[entry]
            if self.usable[clause] and self.opposes_marks(clause, side):
                self.nearby.push(clause)
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def mark(self, clause: cython.int, stamp: cython.int) -> cython.void:
        for index in range(self.table.starts[clause], self.table.starts[clause + 1]):
            self.marks[self.table.literals[index]] = stamp

    @cython.cfunc
    @cython.exceptval(check=False)
    def opposes_marks(self, clause: cython.int, stamp: cython.int) -> cython.bint:
        for index in range(self.table.starts[clause], self.table.starts[clause + 1]):
            literal: cython.int = self.table.literals[index]
            if self.marks[literal ^ 1] == stamp and literal >> 1 != self.variable:
                return True
        return False

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def start_from(self, seed: cython.int) -> cython.int:
        self.mark(seed, -1 - seed)
        self.partners.size = self.tried.size = 0
        self.visits -= self.nearby.size
        for index in range(self.split, self.nearby.size):
            if self.opposes_marks(self.nearby.items[index], -1 - seed):
                self.partners.push(self.nearby.items[index])
        return self.grow(seed)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def grow(self, clause: cython.int) -> cython.int:
        """Try the support with this clause's variables added. Recurses at most six deep."""
        before: cython.int = self.support.size
        for index in range(self.table.starts[clause], self.table.starts[clause + 1]):
            variable: cython.int = self.table.literals[index] >> 1
            if variable != self.variable and self.position[variable] < 0:
                self.position[variable] = self.support.size
                self.support.push(variable)
        self.visits -= 1
        if before < self.support.size <= MAX_WIDTH and self.is_new_in(self.tried):
            verdict: cython.int = self.evaluate()
            if verdict == DEFINED and self.is_new_in(self.accepted):
                self.accept()
            for index in range(self.partners.size if verdict == OPEN else 0):
                if self.visits > 0:
                    self.grow(self.partners.items[index])
        while self.support.size > before:
            self.position[self.support.pop()] = -1
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def is_new_in(self, hashes: IntVector) -> cython.bint:
        total: uint64_t = 0
        for index in range(self.support.size):
            mixed: uint64_t = self.support.items[index] * cython.cast(uint64_t, 0x5851F42D4C957F2D)
            total += mixed * (mixed >> 32)
        digest: cython.int = total >> 33
        for index in range(hashes.size):
            if hashes.items[index] == digest:
                return False
        hashes.push(digest)
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def forced_rows(self, clause: cython.int) -> uint64_t:
        """The rows in which the clause forces the variable; none if it leaves the support."""
        rows: uint64_t = ~cython.cast(uint64_t, 0)
        for index in range(self.table.starts[clause], self.table.starts[clause + 1]):
            literal: cython.int = self.table.literals[index]
            if literal >> 1 != self.variable:
                if self.position[literal >> 1] < 0:
                    return 0
                rows &= negated_if(column(self.position[literal >> 1]), literal ^ 1)
        return rows

    @cython.cfunc
    @cython.exceptval(check=False)
    def evaluate(self) -> cython.int:
        true: uint64_t = 0
        false: uint64_t = 0
        for index in range(self.split):
            true |= self.forced_rows(self.nearby.items[index])
        for index in range(self.split, self.nearby.size):
            false |= self.forced_rows(self.nearby.items[index])
        self.visits -= self.nearby.size
        if true & false:
            return CONTRADICTORY
        return DEFINED if true == ~false else OPEN

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def accept(self) -> cython.int:
        """The gate will be built from the side that has fewer clauses."""
        balance: cython.int = 0
        for index in range(self.nearby.size):
            if self.forced_rows(self.nearby.items[index]):
                self.found.clauses.push(self.nearby.items[index])
                balance += 1 if index < self.split else -1
        for index in range(self.support.size):
            self.found.inputs.push(2 * self.support.items[index])
        return self.found.commit(2 * self.variable + (balance < 0), False)
