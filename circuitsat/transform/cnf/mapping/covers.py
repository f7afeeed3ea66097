"""Irredundant sums of products of a function and its complement, computed once a function.

Function ``n`` has ``cubes[starts[n]:starts[n + 1]]``, one for each of its clauses. In a cube, bit
``2 * p + value`` is set if the variable at position ``p`` has that value, and bit 12 is the
function's value there.
"""

import cython
import numpy as np
from cython.cimports.circuitsat.model.truth_tables import cofactor, column, depends_on, selected
from cython.cimports.circuitsat.support.types import Ints, Words
from cython.cimports.circuitsat.support.vector import IntVector
from cython.cimports.libc.stdint import uint64_t


@cython.final
@cython.cclass
class Covers:
    def __init__(self) -> None:
        self.keys = np.zeros(1024, np.uint64)
        self.numbers = np.full(1024, -1, np.int32)
        self.starts, self.cubes = IntVector.of([0]), IntVector()

    def number_of(self, table: uint64_t) -> cython.int:
        if 2 * self.starts.size > self.keys.shape[0]:
            self.grow()
        slot: cython.Py_ssize_t = self.slot_of(table)
        if self.numbers[slot] < 0:
            self.keys[slot] = table
            self.numbers[slot] = self.starts.size - 1
            self.cover(table, table, 5, 1 << 12)
            self.cover(~table, ~table, 5, 0)
            self.starts.push(self.cubes.size)
        return self.numbers[slot]

    def slot_of(self, table: uint64_t) -> cython.Py_ssize_t:
        mask: uint64_t = self.keys.shape[0] - 1
        mixed: uint64_t = (table ^ table >> 29) * cython.cast(uint64_t, 0x5851F42D4C957F2D)
        slot: uint64_t = mixed >> 36 & mask
        while self.numbers[slot] >= 0 and self.keys[slot] != table:
            slot = (slot + 1) & mask
        return slot

    def grow(self) -> cython.int:
        keys: Words = self.keys
        numbers: Ints = self.numbers
        self.keys = np.zeros(4 * keys.shape[0], np.uint64)
        self.numbers = np.full(4 * keys.shape[0], -1, np.int32)
        old: cython.Py_ssize_t
        for old in range(keys.shape[0]):
            if numbers[old] >= 0:
                slot: cython.Py_ssize_t = self.slot_of(keys[old])
                self.keys[slot] = keys[old]
                self.numbers[slot] = numbers[old]
        return 0

    def cover(
        self, lower: uint64_t, upper: uint64_t, position: cython.int, cube: cython.int
    ) -> uint64_t:
        """Minato and Morreale: append cubes whose sum lies between the two; return that sum."""
        if lower == 0:
            return 0
        if ~upper == 0:
            self.cubes.push(cube)
            return upper
        while not (depends_on(lower, position) or depends_on(upper, position)):
            position -= 1
        lower0: uint64_t = cofactor(lower, position, 0)
        lower1: uint64_t = cofactor(lower, position, 1)
        upper0: uint64_t = cofactor(upper, position, 0)
        upper1: uint64_t = cofactor(upper, position, 1)
        bit: cython.int = 1 << 2 * position
        only0: uint64_t = self.cover(lower0 & ~upper1, upper0, position - 1, cube | bit)
        only1: uint64_t = self.cover(lower1 & ~upper0, upper1, position - 1, cube | 2 * bit)
        rest: uint64_t = lower0 & ~only0 | lower1 & ~only1
        both: uint64_t = self.cover(rest, upper0 & upper1, position - 1, cube)
        return selected(column(position), only1, only0) | both
