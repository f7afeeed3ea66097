"""The distinct clauses of a formula, sorted, with look-up by content and by literal."""

import cython
import numpy as np
from cython.cimports.circuitsat.support.types import ConstBytes, ConstInts
from cython.cimports.circuitsat.support.vector import IntVector

from circuitsat.model.arrays import IntArray
from circuitsat.model.cnf import Cnf
from circuitsat.support.occurrences import occurrences


@cython.final
@cython.cclass
class ClauseTable:
    """Holds the hard clauses but for repeats and tautologies, each with ascending literals.

    Literal ``x`` occurs in the clauses ``holders[first[x]:first[x + 1]]``. To look a clause up,
    put its literals into ``key``, ascending, and call ``find``.
    """

    def __init__(self, cnf: Cnf) -> None:
        rows: cython.int = cnf.num_constraints
        starts: ConstInts = cnf.starts
        literals: ConstInts = cnf.literals
        hard: ConstBytes = cnf.hard.view(np.uint8)
        self.num_variables = cnf.num_variables
        self.count = 0
        self.starts = np.zeros(rows + 1, np.int32)
        self.literals = np.empty(len(cnf.literals), np.int32)
        self.index_of = np.full(rows, -1, np.int32)
        self.slots = np.full(4 << int(cnf.num_constraints).bit_length() >> 1, -1, np.int32)
        self.key = IntVector()
        row: cython.int
        index: cython.int
        for row in range(rows):
            if hard[row]:
                self.key.size = 0
                for index in range(starts[row], starts[row + 1]):
                    self.key.push(literals[index])
                self.index_of[row] = self.add()
        distinct = self.to_cnf()
        self.first, self.holders = occurrences(
            distinct.starts, distinct.literals, self.num_variables, True
        )

    def to_cnf(self) -> Cnf:
        starts = np.asarray(self.starts)[: self.count + 1]
        return Cnf(self.num_variables, starts, np.asarray(self.literals)[: starts[self.count]])

    def per_original(self, values: IntArray) -> IntArray:
        """Spread one value a clause over the rows of the formula; -1 where a row was left out."""
        return np.append(values, np.int32(-1))[np.asarray(self.index_of)]

    def add(self) -> cython.int:
        """The index of the clause in ``key``, new or not; -1 for a tautology."""
        index: cython.int
        self.key.sort()
        kept: cython.int = 0
        for index in range(self.key.size):
            literal: cython.int = self.key.items[index]
            if kept and self.key.items[kept - 1] == literal ^ 1:
                return -1
            if not kept or self.key.items[kept - 1] != literal:
                self.key.items[kept] = literal
                kept += 1
        self.key.size = kept
        slot: cython.size_t = self.slot_of_key()
        if self.slots[slot] < 0:
            for index in range(kept):
                self.literals[self.starts[self.count] + index] = self.key.items[index]
            self.slots[slot] = self.count
            self.starts[self.count + 1] = self.starts[self.count] + kept
            self.count += 1
        return self.slots[slot]

    def find(self) -> cython.int:
        """The clause that equals ``key``, or -1."""
        return self.slots[self.slot_of_key()]

    def find_binary(self, left: cython.int, right: cython.int) -> cython.int:
        self.key.items[0] = min(left, right)
        self.key.items[1] = max(left, right)
        self.key.size = 2
        return self.find()

    def slot_of_key(self) -> cython.size_t:
        """Where ``key`` is or belongs, in an open-addressed table that is at most half full."""
        mixed: cython.ulonglong = 0
        index: cython.int
        for index in range(self.key.size):
            mixed += self.key.items[index]
            mixed *= cython.cast(cython.ulonglong, 0x5851F42D4C957F2D)
            mixed ^= mixed >> 32
        mask: cython.size_t = self.slots.shape[0] - 1
        slot: cython.size_t = mixed & mask
        while self.slots[slot] >= 0:
            begin: cython.int = self.starts[self.slots[slot]]
            if self.starts[self.slots[slot] + 1] - begin == self.key.size:
                for index in range(self.key.size):
                    if self.literals[begin + index] != self.key.items[index]:
                        break
                else:
                    break
            slot = (slot + 1) & mask
        return slot
