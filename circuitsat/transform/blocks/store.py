"""Blocks that can be rewritten in place."""

import cython
import numpy as np
from cython.cimports.circuitsat.model.truth_tables import (
    MAX_WIDTH,
    all_rows,
    column,
    compose,
    negated_if,
)
from cython.cimports.circuitsat.support.types import ConstInts
from cython.cimports.libc.stdint import uint64_t

from circuitsat.model.arrays import WordArray, starts_of
from circuitsat.model.blocks import Blocks
from circuitsat.model.cnf import Cnf


@cython.final
@cython.cclass
class BlockStore:
    """Each block has room for at least six literals, of which it uses ``widths[block]``.

    A new table is computed over the *scope*, a short ascending list of variables: clear it, widen
    it, combine tables ``over_scope``, and ``assign`` the result to a block.
    """

    def __init__(self, rows: Blocks | Cnf, tables: WordArray | None = None) -> None:
        """From ``Blocks`` and their tables, or from a ``Cnf`` whose literals are as in a block."""
        starts: ConstInts = rows.starts
        literals: ConstInts = rows.literals
        self.num_variables = rows.num_variables
        self.count = starts.shape[0] - 1
        self.widths = np.diff(rows.starts)
        self.starts = starts_of(np.maximum(self.widths, MAX_WIDTH))
        self.literals = np.zeros(self.starts[self.count], np.int32)
        self.tables = np.ones(self.count, np.uint64) if tables is None else tables.copy()
        self.alive = np.ones(self.count, np.uint8)
        self.scope = np.zeros(MAX_WIDTH + 2, np.int32)
        index: cython.int
        for block in range(self.count):
            for index in range(self.widths[block]):
                self.literals[self.starts[block] + index] = literals[starts[block] + index]
            if tables is None and self.widths[block] <= MAX_WIDTH:
                self.tabulate(block)

    def to_blocks(self) -> Blocks:
        alive = np.asarray(self.alive).view(np.bool_)
        starts = starts_of(np.asarray(self.widths)[alive])
        first = np.asarray(self.starts)[: self.count][alive]
        shifts = np.repeat(first - starts[: len(starts) - 1], np.diff(starts))
        literals = np.asarray(self.literals)[np.arange(len(shifts)) + shifts]
        return Blocks(self.num_variables, starts, literals, np.asarray(self.tables)[alive])

    def add_to_scope(self, variable: cython.int, limit: cython.int) -> cython.bint:
        """Returns whether the scope stays within ``limit`` variables, which is at most 7."""
        hole: cython.int = self.scope_size
        while hole and self.scope[hole - 1] > variable:
            hole -= 1
        if hole and self.scope[hole - 1] == variable:
            return True
        index: cython.int
        for index in range(self.scope_size, hole, -1):
            self.scope[index] = self.scope[index - 1]
        self.scope[hole] = variable
        self.scope_size += 1
        return self.scope_size <= limit

    def widen_scope(self, block: cython.int, limit: cython.int) -> cython.bint:
        for index in range(self.starts[block], self.starts[block] + self.widths[block]):
            if not self.add_to_scope(self.literals[index] >> 1, limit):
                return False
        return self.widths[block] <= MAX_WIDTH

    def literal_column(self, literal: cython.int) -> uint64_t:
        """The rows of the scope in which the literal holds. Other variables are false."""
        for position in range(self.scope_size):
            if self.scope[position] == literal >> 1:
                return negated_if(column(position), literal)
        return negated_if(0, literal)

    def over_scope(self, block: cython.int, pinned: cython.int) -> uint64_t:
        """The block's table over the scope, given that literal ``pinned``, outside it, holds."""
        columns = cython.declare(uint64_t[6])
        position: cython.int
        for position in range(self.widths[block]):
            literal: cython.int = self.literals[self.starts[block] + position]
            columns[position] = negated_if(self.literal_column(literal), literal == pinned > 1)
        return compose(self.tables[block], self.widths[block], columns)

    def assign(self, block: cython.int, table: uint64_t) -> cython.void:
        position: cython.int
        for position in range(self.scope_size):
            self.literals[self.starts[block] + position] = 2 * self.scope[position]
        self.widths[block] = self.scope_size
        self.tables[block] = table & all_rows(self.scope_size)

    def tabulate(self, block: cython.int) -> cython.void:
        """Enumerate the minterms of a block whose literals are those of a short clause."""
        self.scope_size = 0
        self.widen_scope(block, MAX_WIDTH)
        table: uint64_t = 0
        for index in range(self.starts[block], self.starts[block] + self.widths[block]):
            table |= self.literal_column(self.literals[index])
        self.assign(block, table)

    def join(self, host: cython.int, guest: cython.int, limit: cython.int) -> cython.bint:
        """Move ``guest`` into ``host`` if they have at most ``limit`` variables together."""
        self.scope_size = 0
        if not (self.widen_scope(host, limit) and self.widen_scope(guest, limit)):
            return False
        self.assign(host, self.over_scope(host, 0) & self.over_scope(guest, 0))
        self.alive[guest] = False
        return True
