"""Builds the circuit of the chosen definitions, with the other clauses as its constraints."""

import cython
import numpy as np
from cython.cimports.circuitsat.model.gate_builder import GateBuilder
from cython.cimports.circuitsat.model.kinds import AND, AT_LEAST, XOR
from cython.cimports.circuitsat.model.truth_tables import column, negated_if
from cython.cimports.circuitsat.support.types import Bytes, ConstInts, Ints
from cython.cimports.circuitsat.support.vector import IntVector
from cython.cimports.circuitsat.transform.recover.clause_table import ClauseTable
from cython.cimports.circuitsat.transform.recover.definitions import Definitions
from cython.cimports.libc.stdint import uint64_t

from circuitsat.model.arrays import ByteArray, IntArray, distinct
from circuitsat.model.circuit import Circuit

ROLES = ("input", "constant", "equivalence", "and", "xor", "ite", "majority", "function")
AS_CONSTANT = cython.declare(cython.int, 1)
AS_EQUIVALENCE = cython.declare(cython.int, 2)
AS_AND = cython.declare(cython.int, 3)
AS_XOR = cython.declare(cython.int, 4)
AS_ITE = cython.declare(cython.int, 5)
AS_MAJORITY = cython.declare(cython.int, 6)
AS_FUNCTION = cython.declare(cython.int, 7)


@cython.final
@cython.cclass
class Assembly:
    table: ClauseTable
    found: Definitions
    builder: GateBuilder
    forward: Ints  # The circuit literal of each variable, or -1 so far.
    roles: Bytes  # For each variable, an index into ``ROLES``.
    covered: Bytes
    constraints: IntVector
    terms: IntVector  # The clauses that make up the function being built.
    support: IntVector  # Its variables, up to four of them.
    role: cython.int  # The kind of the gate that was built last.

    def __init__(self, table: ClauseTable, found: Definitions) -> None:
        self.table, self.found = table, found
        self.builder = GateBuilder()
        self.forward = np.full(table.num_variables + 1, -1, np.int32)
        self.forward[0] = 0
        self.roles = np.zeros(table.num_variables + 1, np.uint8)
        self.covered = np.zeros(table.count, np.uint8)
        self.constraints, self.terms, self.support = IntVector(), IntVector(), IntVector()

    def build(self, chosen: ConstInts) -> tuple[Circuit, IntArray, ByteArray, int]:
        """The circuit, each variable's literal and role, and the number of leftover clauses."""
        self.add_sources(chosen)
        for index in range(chosen.shape[0]):
            output: cython.int = self.found.outputs.items[chosen[index]]
            self.forward[output >> 1] = self.gate(chosen[index]) ^ (output & 1)
            self.roles[output >> 1] = self.role
        for index in range(self.found.outputs.size):
            self.constrain_by_gate(index)
        leftover: cython.int = 0
        for index in range(self.table.count):
            if not self.covered[index]:
                leftover += self.table.width(index) != 1
                self.constraints.push(self.disjunction(index, 0))
        circuit = self.builder.finish(distinct(self.constraints.to_array()))
        return circuit, np.asarray(self.forward), np.asarray(self.roles), leftover

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def add_sources(self, chosen: ConstInts) -> cython.int:
        """A variable without a definition is a constant if a unit clause says so, else an input."""
        for index in range(self.table.count):
            if self.table.width(index) == 1:
                unit: cython.int = self.table.literals[self.table.starts[index]]
                self.forward[unit >> 1] = ~unit & 1
                self.roles[unit >> 1] = AS_CONSTANT
        for index in range(chosen.shape[0]):
            self.forward[self.found.outputs.items[chosen[index]] >> 1] = 0
        for index in range(self.forward.shape[0]):
            if self.forward[index] < 0:
                self.forward[index] = self.builder.add_input()
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def constrain_by_gate(self, definition: cython.int) -> cython.int:
        """An unused parity, or definition of a constant, is one constraint instead of many."""
        output: cython.int = self.found.outputs.items[definition]
        if not self.found.is_parity.items[definition] and self.roles[output >> 1] != AS_CONSTANT:
            return 0
        begin: cython.int = self.found.clause_starts.items[definition]
        for entry in range(begin, begin + self.found.size(definition)):
            if self.covered[self.found.clauses.items[entry]]:
                return 0
        if not self.found.is_parity.items[definition]:
            return self.constraints.push(self.gate(definition) ^ self.image(output ^ 1))
        self.builder.operands.push(self.image(output ^ 1))
        return self.constraints.push(self.gate(definition))

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def image(self, literal: cython.int) -> cython.int:
        return self.forward[literal >> 1] ^ (literal & 1)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def gate(self, definition: cython.int) -> cython.int:
        """The circuit literal of the definition's function. Covers its clauses."""
        negated: cython.int = self.found.outputs.items[definition] ^ 1
        begin: cython.int = self.found.clause_starts.items[definition]
        self.terms.size = self.support.size = 0
        for entry in range(begin, begin + self.found.size(definition)):
            self.covered[self.found.clauses.items[entry]] = True
            self.add_term(self.found.clauses.items[entry], negated)
        if not self.found.is_parity.items[definition]:
            return self.function(negated)
        begin = self.found.input_starts.items[definition]
        for entry in range(begin, self.found.input_starts.items[definition + 1]):
            self.builder.operands.push(self.image(self.found.inputs.items[entry]))
        self.role = AS_XOR if self.support.size > 1 else AS_EQUIVALENCE
        return self.builder.build(XOR, 0)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def add_term(self, clause: cython.int, negated: cython.int) -> cython.int:
        for index in range(self.table.starts[clause], self.table.starts[clause + 1]):
            literal: cython.int = self.table.literals[index]
            if literal == negated:
                self.terms.push(clause)
            elif self.support.size < 4 and literal != negated ^ 1 and self.position(literal) < 0:
                self.support.push(literal >> 1)
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def position(self, literal: cython.int) -> cython.int:
        for index in range(self.support.size):
            if self.support.items[index] == literal >> 1:
                return index
        return -1

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def function(self, negated: cython.int) -> cython.int:
        plain: cython.bint = True
        for index in range(self.terms.size if self.terms.size > 1 else 0):
            plain &= self.table.width(self.terms.items[index]) == 2
        if not plain and self.support.size <= 3:
            named: cython.int = self.named_gate(self.truth_table(negated))
            if named >= 0:
                return named
        self.role = (AS_AND if self.support.size > 1 else AS_EQUIVALENCE) if plain else AS_FUNCTION
        for index in range(self.terms.size):
            self.terms.items[index] = self.disjunction(self.terms.items[index], negated)
        for index in range(self.terms.size):
            self.builder.operands.push(self.terms.items[index])
        return self.builder.build(AND, 0)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def disjunction(self, clause: cython.int, skipped: cython.int) -> cython.int:
        for index in range(self.table.starts[clause], self.table.starts[clause + 1]):
            if self.table.literals[index] != skipped:
                self.builder.operands.push(self.image(self.table.literals[index] ^ 1))
        return self.builder.build(AND, 0) ^ 1

    @cython.cfunc
    @cython.exceptval(check=False)
    def truth_table(self, negated: cython.int) -> uint64_t:
        truth: uint64_t = ~cython.cast(uint64_t, 0)
        for term in range(self.terms.size):
            clause: cython.int = self.terms.items[term]
            rows: uint64_t = 0
            for index in range(self.table.starts[clause], self.table.starts[clause + 1]):
                literal: cython.int = self.table.literals[index]
                if literal != negated:
                    rows |= negated_if(column(self.position(literal)), literal)
            truth &= rows
        return truth

    @cython.cfunc
    def named_gate(self, truth: uint64_t) -> cython.int:
        """The XOR, ITE or majority gate over the support that has this truth table, or -1."""
        parity: uint64_t = 0
        index: cython.int
        for index in range(self.support.size):
            parity ^= column(index)
        if truth == parity or truth == ~parity:
            for index in range(self.support.size):
                self.builder.operands.push(self.forward[self.support.items[index]])
            self.role = AS_XOR
            return self.builder.build(XOR, 0) ^ (truth != parity)
        for index in range(3 if self.support.size == 3 else 0):
            for signs in range(8):
                named: cython.int = self.ternary_gate(truth, index, signs)
                if named >= 0:
                    return named
        return -1

    @cython.cfunc
    def ternary_gate(self, truth: uint64_t, lead: cython.int, signs: cython.int) -> cython.int:
        rows = cython.declare(uint64_t[3])
        fanins = cython.declare(cython.int[3])
        index: cython.int
        for index in range(3):
            rows[index] = negated_if(column((lead + index) % 3), signs >> index)
            sign: cython.int = signs >> index & 1
            fanins[index] = self.forward[self.support.items[(lead + index) % 3]] ^ sign
        if truth == (rows[0] & rows[1]) | (~rows[0] & rows[2]):
            self.role = AS_ITE
            return self.builder.ite(fanins[0], fanins[1], fanins[2])
        if truth != (rows[0] & rows[1]) | (rows[2] & (rows[0] | rows[1])):
            return -1
        for index in range(3):
            self.builder.operands.push(fanins[index])
        self.role = AS_MAJORITY
        return self.builder.build(AT_LEAST, 2)
