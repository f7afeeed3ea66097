"""The minterm interaction graph (MIG), in linear space.

Two blocks are adjacent if they share a variable, so the blocks of one variable form a clique. The
cliques are not spelt out. The graph is stored as its *separators*: the sets of variables that lie
in at least two blocks, each with those blocks as its members. A block is in at most 63 of them.
"""

from dataclasses import dataclass

import cython
import numpy as np
from cython.cimports.circuitsat.model.truth_tables import MAX_WIDTH
from cython.cimports.circuitsat.support.types import ConstInts, Ints
from cython.cimports.circuitsat.support.vector import IntVector

from circuitsat.model.arrays import IntArray, owners
from circuitsat.model.blocks import Blocks
from circuitsat.support.occurrences import occurrences


@dataclass(frozen=True, eq=False)
class Separators:
    """Those of two or more variables, smallest first; single variables are plain occurrences.

    Separator ``s`` has the entries from ``starts[s]`` to ``starts[s + 1]``. Entry ``e`` is block
    ``members[e]``, in which the separator's variables are at the positions set in ``masks[e]``.
    """

    starts: IntArray
    members: IntArray
    masks: IntArray

    @property
    def sizes(self) -> IntArray:
        return np.bitwise_count(self.masks[self.starts[: len(self.starts) - 1]]).astype(np.int32)

    def by_block(self, blocks: int) -> tuple[IntArray, IntArray, IntArray]:
        """``(first, separators, masks)``: block ``b`` has those from ``first[b]`` to the next."""
        rows = np.arange(len(self.members) + 1, dtype=np.int32)
        first, entries = occurrences(rows, 2 * self.members, blocks, False)
        return first, owners(self.starts)[entries >> 1], self.masks[entries >> 1]


def separators(blocks: Blocks) -> Separators:
    finder: SeparatorFinder = SeparatorFinder(blocks)
    singles: cython.int = finder.starts.size - 1
    separator: cython.int = 0
    while separator < finder.starts.size - 1:
        finder.split(finder.starts.items[separator], finder.starts.items[separator + 1])
        separator += 1
    skipped = finder.starts.items[singles]
    starts = finder.starts.to_array(singles) - skipped
    return Separators(starts, finder.members.to_array(skipped), finder.masks.to_array(skipped))


def count_edges(blocks: Blocks) -> int:
    """The edges between blocks that have tables, by inclusion and exclusion over the separators."""
    tabled = np.repeat(~blocks.is_clause, np.diff(blocks.starts))
    shared = separators(blocks)
    members = np.concatenate((np.bincount(blocks.literals[tabled]), np.diff(shared.starts)))
    signs = np.ones(len(members), np.int64)
    signs[len(members) - len(shared.sizes) :] = 2 * (shared.sizes & 1) - 1
    return int((signs * members * (members - 1) // 2).sum())


@cython.final
@cython.cclass
class SeparatorFinder:
    """Starts from the empty set, and extends each separator by every later variable."""

    block_starts: ConstInts
    literals: ConstInts
    starts: IntVector
    members: IntVector
    masks: IntVector
    tally: Ints  # For each variable, the members that could add it; zero between calls.
    cursor: Ints  # Where the next member of the variable's new separator goes.
    touched: IntVector

    def __init__(self, blocks: Blocks) -> None:
        self.block_starts, self.literals = blocks.starts, blocks.literals
        self.starts, self.members, self.masks = IntVector(), IntVector(), IntVector()
        self.tally, self.cursor = np.zeros((2, blocks.num_variables + 1), np.int32)
        self.touched = IntVector()
        block: cython.int
        for block in range(self.block_starts.shape[0] - 1):
            if self.block_starts[block + 1] - self.block_starts[block] <= MAX_WIDTH:
                self.members.push(block)
                self.masks.push(0)
        self.starts.push(self.members.size)
        self.split(0, self.members.size)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def split(self, begin: cython.int, end: cython.int) -> cython.int:
        self.visit(begin, end, False)
        for index in range(self.touched.size):
            variable: cython.int = self.touched.items[index]
            if self.tally[variable] > 1:
                self.cursor[variable] = self.starts.last()
                self.starts.push(self.starts.last() + self.tally[variable])
        self.members.resize(self.starts.last(), 0)
        self.masks.resize(self.starts.last(), 0)
        self.visit(begin, end, True)
        while self.touched.size:
            self.tally[self.touched.pop()] = 0
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def visit(self, begin: cython.int, end: cython.int, fill: cython.bint) -> cython.int:
        position: cython.int
        for entry in range(begin, end):
            block: cython.int = self.members.items[entry]
            mask: cython.int = self.masks.items[entry]
            for position in range(self.block_starts[block + 1] - self.block_starts[block]):
                if mask >> position:
                    continue
                variable: cython.int = self.literals[self.block_starts[block] + position] >> 1
                if not fill:
                    self.tally[variable] += 1
                    if self.tally[variable] == 1:
                        self.touched.push(variable)
                elif self.tally[variable] > 1:
                    self.members.items[self.cursor[variable]] = block
                    self.masks.items[self.cursor[variable]] = mask | 1 << position
                    self.cursor[variable] += 1
        return 0
