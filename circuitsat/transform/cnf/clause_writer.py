"""Collects clauses literal by literal, leaving out false constants and satisfied clauses."""

import cython
import numpy as np
from cython.cimports.circuitsat.model.kinds import AND, ITE, XOR
from cython.cimports.circuitsat.support.bits import popcount
from cython.cimports.circuitsat.support.types import ConstBytes, ConstInts
from cython.cimports.circuitsat.support.vector import IntVector

from circuitsat.model.circuit import Circuit
from circuitsat.model.cnf import Cnf
from circuitsat.support.errors import InputError

MAX_SIZE = cython.declare(cython.int, (1 << 30) - 1)


@cython.final
@cython.cclass
class ClauseWriter:
    def __init__(self) -> None:
        self.starts, self.literals = IntVector.of([0]), IntVector()
        self.num_variables = 0
        self.satisfied = False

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

    def gate(self, kind: cython.int, output: cython.int, operands: IntVector) -> cython.int:
        """The Tseitin clauses of an AND, an ITE or a narrow XOR; none for an input."""
        if kind == AND:
            return self.conjunction(output, operands)
        if kind == XOR:
            return self.parity(output, operands)
        return self.selector(output, operands) if kind == ITE else 0

    def conjunction(self, output: cython.int, operands: IntVector) -> cython.int:
        for index in range(operands.size):
            self.clause(output ^ 1, operands.items[index], 0)
        self.add(output)
        for index in range(operands.size):
            self.add(operands.items[index] ^ 1)
        return self.end()

    def parity(self, output: cython.int, operands: IntVector) -> cython.int:
        pattern: cython.int
        index: cython.int
        for pattern in range(1 << operands.size):
            self.add(output ^ 1 ^ (popcount(pattern) & 1))
            for index in range(operands.size):
                self.add(operands.items[index] ^ (pattern >> index & 1))
            self.end()
        return 0

    def selector(self, output: cython.int, operands: IntVector) -> cython.int:
        condition: cython.int = operands.items[0]
        for sign in range(2):
            self.clause(output ^ sign ^ 1, condition ^ 1, operands.items[1] ^ sign)
            self.clause(output ^ sign ^ 1, condition, operands.items[2] ^ sign)
        return 0

    def take(self) -> Cnf:
        """The clauses written since the last call, over all variables so far."""
        cnf = Cnf(self.num_variables, self.starts.to_array(), self.literals.to_array())
        self.starts.size = 1
        self.literals.size = 0
        return cnf


def gate_clauses(circuit: Circuit, forward: ConstInts) -> Cnf:
    """Node ``v`` is CNF literal ``forward[v]``, which may be a constant."""
    kinds: ConstBytes = circuit.kinds
    starts: ConstInts = circuit.starts
    fanins: ConstInts = circuit.fanins
    constraints: ConstInts = circuit.constraints
    operands: IntVector = IntVector()
    writer: ClauseWriter = ClauseWriter()
    writer.num_variables = np.max(forward) >> 1
    node: cython.int
    index: cython.int
    for node in range(kinds.shape[0]):
        operands.size = 0
        for index in range(starts[node], starts[node + 1]):
            operands.push(forward[fanins[index] >> 1] ^ (fanins[index] & 1))
        writer.gate(kinds[node], forward[node], operands)
    for index in range(constraints.shape[0]):
        writer.clause(forward[constraints[index] >> 1] ^ (constraints[index] & 1), 0, 0)
    return writer.take()
