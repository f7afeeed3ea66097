"""Writes the clauses of a mapped frame for each frame that is asked for."""

from typing import Any

import cython
import numpy as np
from cython.cimports.circuitsat.model.gate_builder import GateBuilder
from cython.cimports.circuitsat.model.kinds import AND, AT_LEAST
from cython.cimports.circuitsat.model.truth_tables import (
    cofactor,
    column,
    depends_on,
    flipped,
    negated_if,
    selected,
    swapped,
)
from cython.cimports.circuitsat.support.types import ConstBytes, ConstWords
from cython.cimports.circuitsat.support.vector import IntVector
from cython.cimports.circuitsat.transform.cnf.clause_writer import ClauseWriter
from cython.cimports.circuitsat.transform.cnf.mapping.covers import Covers
from cython.cimports.circuitsat.transform.sequential.frames import TimeFrames
from cython.cimports.libc.stdint import uint64_t

from circuitsat.model.cnf import Cnf


@cython.final
@cython.cclass
class ClauseFrames(TimeFrames):
    """Copies are CNF literals. Constants propagate, and equal functions of equal leaves merge.

    ``variables`` serves only as the hash table: its node ``v`` is CNF variable ``v``, stored as
    an AND, or as a threshold gate whose threshold is the number of its function.
    """

    tables: ConstWords
    wide: ConstBytes
    covers: Covers
    variables: GateBuilder
    writer: ClauseWriter

    def __init__(self, frame: Any, initialised: bool = True) -> None:
        super().__init__(frame.design, frame.starts, frame.fanins, initialised)
        self.tables = frame.tables
        self.wide = (np.diff(frame.design.circuit.starts) > 3).view(np.uint8)
        self.covers = frame.covers
        self.variables = GateBuilder()
        self.writer = ClauseWriter()

    def take(self) -> Cnf:
        """The clauses written since the last call."""
        self.writer.num_variables = self.variables.kinds.size - 1
        return self.writer.take()

    def require(self, literals: list[int]) -> None:
        """Write one clause."""
        for literal in literals:
            self.writer.add(literal)
        self.writer.end()

    def fresh(self) -> int:
        return self.make_input()

    def conjunction(self, literals: list[int]) -> int:
        self.variables.load(literals)
        return self.stamp_and()

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def make_input(self) -> cython.int:
        return self.variables.add_input()

    @cython.cfunc
    @cython.exceptval(check=False)
    def next_needed(self, frame: cython.int, node: cython.int, index: cython.int) -> cython.int:
        first: cython.int = self.starts[node]
        end: cython.int = self.starts[node + 1]
        if self.wide[node]:
            return end if self.known(frame, self.fanins[index]) == 0 else index + 1
        table: uint64_t = self.without_constants(frame, node)
        index += 1
        while index < end and not depends_on(table, index - first):
            index += 1
        return index

    @cython.cfunc
    @cython.exceptval(check=False)
    def without_constants(self, frame: cython.int, node: cython.int) -> uint64_t:
        table: uint64_t = self.tables[node]
        index: cython.int
        for index in range(self.starts[node], self.starts[node + 1]):
            leaf: cython.int = self.known(frame, self.fanins[index])
            if 0 <= leaf <= 1:
                table = cofactor(table, index - self.starts[node], leaf)
        return table

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def make_gate(self, frame: cython.int, node: cython.int) -> cython.int:
        """A leaf that was skipped has no copy and no effect."""
        for index in range(self.starts[node], self.starts[node + 1]):
            self.variables.operands.push(max(self.known(frame, self.fanins[index]), 0))
        if self.wide[node]:
            return self.stamp_and()
        table: uint64_t = self.drop_unused(self.merge_repeats(self.sort(self.tables[node])))
        negated: cython.int = table & 1
        return self.stamp_function(negated_if(table, negated)) ^ negated

    @cython.cfunc
    @cython.exceptval(check=False)
    def sort(self, table: uint64_t) -> uint64_t:
        """Make the operands positive and ascending, and return the table that goes with them."""
        leaves: IntVector = self.variables.operands
        for position in range(leaves.size):
            leaf: cython.int = leaves.items[position] & ~1
            if leaves.items[position] & 1:
                table = flipped(table, position)
            if leaf == 0:
                table = cofactor(table, position, 0)
            hole: cython.int = position
            while hole and leaves.items[hole - 1] > leaf:
                leaves.items[hole] = leaves.items[hole - 1]
                table = swapped(table, hole - 1, hole)
                hole -= 1
            leaves.items[hole] = leaf
        return table

    @cython.cfunc
    @cython.exceptval(check=False)
    def merge_repeats(self, table: uint64_t) -> uint64_t:
        position: cython.int
        leaves: IntVector = self.variables.operands
        for position in range(leaves.size - 1, 0, -1):
            if leaves.items[position] == leaves.items[position - 1]:
                then: uint64_t = cofactor(table, position, 1)
                table = selected(column(position - 1), then, cofactor(table, position, 0))
        return table

    @cython.cfunc
    @cython.exceptval(check=False)
    def drop_unused(self, table: uint64_t) -> uint64_t:
        leaves: IntVector = self.variables.operands
        kept: cython.int = 0
        for position in range(leaves.size):
            if depends_on(table, position):
                table = swapped(table, kept, position)
                leaves.items[kept] = leaves.items[position]
                kept += 1
        leaves.size = kept
        return table

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def stamp_function(self, table: uint64_t) -> cython.int:
        """The table is false in row 0, so it is false or the leaf itself if it has under two."""
        if self.variables.operands.size <= 1:
            return self.variables.operands.pop() if self.variables.operands.size else 0
        fresh: cython.int = self.variables.kinds.size
        number: cython.int = self.covers.number_of(table)
        output: cython.int = self.variables.intern(AT_LEAST, number)
        if output >> 1 == fresh:
            first: cython.int = self.covers.starts.items[number]
            for index in range(first, first + self.covers.size(number)):
                self.write_cube(self.covers.cubes.items[index], fresh)
        return output

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def write_cube(self, cube: cython.int, variable: cython.int) -> cython.int:
        """The clause which says that the cube implies the function's value in it."""
        first: cython.int = self.variables.starts.items[variable]
        position: cython.int
        self.writer.add(2 * variable + 1 - (cube >> 12))
        for position in range(self.variables.starts.items[variable + 1] - first):
            if cube >> 2 * position & 3:
                value: cython.int = cube >> 2 * position + 1 & 1
                self.writer.add(self.variables.fanins.items[first + position] ^ value)
        return self.writer.end()

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def stamp_and(self) -> cython.int:
        fresh: cython.int = self.variables.kinds.size
        output: cython.int = self.variables.build(AND, 0)
        if output >> 1 == fresh:
            for index in range(self.variables.starts.items[fresh], self.variables.fanins.size):
                self.variables.operands.push(self.variables.fanins.items[index])
            self.writer.conjunction(output, self.variables.operands)
            self.variables.operands.size = 0
        return output
