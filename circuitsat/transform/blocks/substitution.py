"""Value and equivalence propagation.

A variable that has one value in all the minterms of a block, or always equals another or its
negation, is replaced everywhere. A value is an equivalence with variable 0.
"""

import cython
import numpy as np
from cython.cimports.circuitsat.model.truth_tables import MAX_WIDTH, all_rows, column, forget
from cython.cimports.circuitsat.support.indexed_set import IndexedSet
from cython.cimports.circuitsat.support.types import ConstInts, Ints
from cython.cimports.circuitsat.transform.blocks.store import BlockStore
from cython.cimports.libc.stdint import uint64_t

from circuitsat.model.arrays import IntArray
from circuitsat.model.blocks import Blocks
from circuitsat.support.occurrences import occurrences


def substitute(blocks: Blocks) -> tuple[Blocks, IntArray]:
    """The blocks at the fixed point, and for each variable the literal that now stands for it."""
    state: Substitution = Substitution(blocks)
    for block in range(state.store.count - 1, -1, -1):
        state.pending.add(block)
    state.run()
    forward: Ints = np.empty(blocks.num_variables + 1, np.int32)
    variable: cython.int
    for variable in range(forward.shape[0]):
        forward[variable] = state.find(2 * variable)
    return state.store.to_blocks(), np.asarray(forward)


@cython.final
@cython.cclass
class Substitution:
    store: BlockStore
    first: ConstInts  # For each variable, twice the blocks that held it at the start.
    holders: ConstInts
    parent: Ints  # A literal that equals the variable; itself for the root of a class.
    ring: Ints  # The next variable of the same class.
    weight: Ints  # For each root, the occurrences of its class. The lighter class is rewritten.
    pending: IndexedSet
    stale: IndexedSet  # Long clauses to rewrite; they wait so that many changes share one pass.
    seen: Ints  # For each variable, its literal in the clause being rewritten, or 0.

    def __init__(self, blocks: Blocks) -> None:
        self.store = BlockStore(blocks, blocks.tables)
        size = blocks.num_variables + 1
        self.first, self.holders = occurrences(blocks.starts, blocks.literals, size - 1, False)
        self.parent = 2 * np.arange(size, dtype=np.int32)
        self.ring = np.arange(size, dtype=np.int32)
        self.weight = np.diff(self.first)
        self.pending = IndexedSet(blocks.num_blocks)
        self.stale = IndexedSet(blocks.num_blocks)
        self.seen = np.zeros(size, np.int32)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def run(self) -> cython.int:
        while self.pending.size or self.stale.size:
            queue: IndexedSet = self.pending if self.pending.size else self.stale
            block: cython.int = queue.items[queue.size - 1]
            queue.remove(block)
            if self.store.widths[block] > MAX_WIDTH:
                self.rewrite_clause(block)
            if self.store.alive[block] and self.store.widths[block] <= MAX_WIDTH:
                self.rewrite_table(block)
                if self.store.tables[block] == 0:
                    break
                self.learn_from(block)
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def find(self, literal: cython.int) -> cython.int:
        while self.parent[literal >> 1] >> 1 != literal >> 1:
            literal = self.parent[literal >> 1] ^ (literal & 1)
        return literal

    @cython.cfunc
    @cython.exceptval(check=False)
    def unite(self, kept: cython.int, replaced: cython.int) -> cython.void:
        """Both are literals of different roots, and only ``kept`` may be constant."""
        if kept > 1 and self.weight[kept >> 1] < self.weight[replaced >> 1]:
            kept, replaced = replaced, kept
        self.parent[replaced >> 1] = kept ^ (replaced & 1)
        self.weight[kept >> 1] += self.weight[replaced >> 1]
        member: cython.int = replaced >> 1
        while True:
            for entry in range(self.first[member], self.first[member + 1]):
                self.schedule(self.holders[entry] >> 1)
            member = self.ring[member]
            if member == replaced >> 1:
                break
        self.ring[member], self.ring[kept >> 1] = self.ring[kept >> 1], self.ring[member]

    @cython.cfunc
    @cython.exceptval(check=False)
    def schedule(self, block: cython.int) -> cython.void:
        queue: IndexedSet = self.stale if self.store.widths[block] > MAX_WIDTH else self.pending
        if self.store.alive[block] and not queue.contains(block):
            queue.add(block)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def rewrite_clause(self, block: cython.int) -> cython.int:
        begin: cython.int = self.store.starts[block]
        end: cython.int = begin
        for index in range(begin, begin + self.store.widths[block]):
            literal: cython.int = self.find(self.store.literals[index])
            if self.seen[literal >> 1] == literal ^ 1:
                self.store.alive[block] = False
            elif self.seen[literal >> 1] != literal:
                self.seen[literal >> 1] = self.store.literals[end] = literal
                end += 1
        for index in range(begin, end):
            self.seen[self.store.literals[index] >> 1] = 0
        self.store.widths[block] = end - begin
        if end - begin <= MAX_WIDTH:
            self.store.tabulate(block)
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def rewrite_table(self, block: cython.int) -> cython.void:
        """Put in the roots, and drop the variables on which the table does not depend."""
        begin: cython.int = self.store.starts[block]
        position: cython.int
        for _ in range(2):
            changed: cython.bint = False
            table: uint64_t = self.store.tables[block]
            for position in range(self.store.widths[block]):
                literal: cython.int = self.store.literals[begin + position]
                root: cython.int = 0 if forget(table, position) == table else self.find(literal)
                self.store.literals[begin + position] = root
                changed |= root != literal
            if not changed:
                return
            self.store.scope_size = 0
            for position in range(self.store.widths[block]):
                if self.store.variable(block, position):
                    self.store.add_to_scope(self.store.variable(block, position), MAX_WIDTH)
            self.store.assign(block, self.store.over_scope(block, 0))

    @cython.cfunc
    @cython.exceptval(check=False)
    def learn_from(self, block: cython.int) -> cython.void:
        """Takes one fact, which schedules the block again. Drops a block that allows every row."""
        table: uint64_t = self.store.tables[block]
        if table == all_rows(self.store.widths[block]):
            self.store.alive[block] = False
            return
        left: cython.int
        right: cython.int
        for left in range(-1, self.store.widths[block]):
            for right in range(left + 1, self.store.widths[block]):
                differing: uint64_t = table & (column(right) ^ (column(left) if left >= 0 else 0))
                if differing == 0 or differing == table:
                    kept: cython.int = 2 * self.store.variable(block, left) if left >= 0 else 0
                    self.unite(kept, 2 * self.store.variable(block, right) + (differing != 0))
                    return
