"""Collects clauses literal by literal, leaving out false constants and satisfied clauses."""

import cython
from cython.cimports.circuitsat.model.support.vector import IntVector

from circuitsat.model.cnf import Cnf
from circuitsat.model.errors import InputError

MAX_SIZE = cython.declare(cython.int, (1 << 30) - 1)


@cython.final
@cython.cclass
class ClauseWriter:
    def __init__(self) -> None:
        self.starts = IntVector()
        self.literals = IntVector()
        self.num_variables = 0
        self.satisfied = False
        self.starts.push(0)

    def new_literal(self) -> cython.int:
        if self.num_variables == MAX_SIZE:
            raise InputError(f"the CNF exceeds {MAX_SIZE} variables")
        self.num_variables += 1
        return 2 * self.num_variables

    def add(self, literal: cython.int) -> cython.int:
        if literal > 1:
            self.literals.push(literal)
        self.satisfied |= literal == 1
        return 0

    def end(self) -> cython.int:
        if self.satisfied:
            self.literals.size = self.starts.last()
        elif self.literals.size > 2 * MAX_SIZE:
            raise InputError(f"the CNF exceeds {2 * MAX_SIZE} literals")
        else:
            self.starts.push(self.literals.size)
        self.satisfied = False
        return 0

    def clause(self, first: cython.int, second: cython.int, third: cython.int) -> cython.int:
        """Pad a shorter clause with 0, the false literal."""
        self.add(first)
        self.add(second)
        self.add(third)
        return self.end()

    def take(self) -> Cnf:
        """The clauses written since the last call, over all variables so far."""
        cnf = Cnf(self.num_variables, self.starts.to_array(), self.literals.to_array())
        self.starts.size = 1
        self.literals.size = 0
        return cnf
