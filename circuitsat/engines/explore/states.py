"""The states that have been reached, each with the way there, and how novel each was."""

# mypy cannot see the attributes and inline methods of the .pxd file.
# mypy: disable-error-code="attr-defined, has-type"

import cython
import numpy as np
from cython.cimports.libc.stdint import uint64_t

from circuitsat.model.arrays import ByteArray

# Distances that differ by this much share their table of pairs.
TABLES = cython.declare(cython.int, 16)


@cython.final
@cython.cclass
class States:
    """A record has ``width`` words of latches, the choices that led there, and last its parent.

    Record 0 stands for the start. ``slots`` is a hash table of the others, with linear probing.
    """

    def __init__(self, latches: int, choices: int) -> None:
        self.latches, self.width = latches, (latches + 63) // 64
        self.stride = self.width + (choices + 63) // 64 + 1
        self.count = 1
        self.records = np.zeros(16 * self.stride, np.uint64)
        self.slots = np.zeros(32, np.int32)
        self.pairs = np.zeros(TABLES * 2 * latches * 2 * self.width, np.uint64)

    def choices_to(self, state: int) -> ByteArray:
        """A row for each step from the start, padded with zeros."""
        records, path = np.asarray(self.records).reshape(-1, self.stride), []
        while state:
            path.append(state)
            state = int(records[state, -1])
        words = np.ascontiguousarray(records[path[::-1], self.width : -1], "<u8")
        return np.unpackbits(words.view(np.uint8), axis=1, bitorder="little")

    def begin(self, parent: cython.int) -> cython.int:
        """Record ``count`` is blank then."""
        first: cython.Py_ssize_t = cython.cast(cython.Py_ssize_t, self.count) * self.stride
        if first == self.records.shape[0]:
            self.records = np.resize(self.records, 2 * first)
            self.slots = np.zeros(4 * self.count, np.int32)
            for index in range(1, self.count):
                self.slots[self.slot_of(index)] = index
        for index in range(first, first + self.stride - 1):
            self.records[index] = 0
        self.records[first + self.stride - 1] = parent
        return 0

    def keep(self) -> cython.bint:
        """Returns whether the record that is begun has a new state."""
        slot: cython.Py_ssize_t = self.slot_of(self.count)
        if self.slots[slot]:
            return False
        self.slots[slot] = self.count
        self.count += 1
        return True

    def slot_of(self, state: cython.int) -> cython.Py_ssize_t:
        first: cython.Py_ssize_t = cython.cast(cython.Py_ssize_t, state) * self.stride
        digest: uint64_t = 0
        word: cython.int
        for word in range(self.width):
            digest ^= self.records[first + word]
            digest *= cython.cast(uint64_t, 0x2545F4914F6CDD1D)
            digest ^= digest >> 32
        while True:
            digest &= self.slots.shape[0] - 1
            other: cython.Py_ssize_t = self.slots[digest]
            other *= self.stride
            word = 0
            while word < self.width and self.records[first + word] == self.records[other + word]:
                word += 1
            if not other or word == self.width:
                return digest
            digest += 1

    def novelty(self, state: cython.int, distance: cython.int) -> cython.int:
        """The fewest of its latch values that no state at this distance had together, up to 3.

        Each latch value has a row: the latches seen true with it, then those seen false.
        """
        first: cython.Py_ssize_t = cython.cast(cython.Py_ssize_t, state) * self.stride
        novelty: cython.int = 3
        latch: cython.int
        word: cython.int
        for latch in range(self.latches):
            atom: cython.Py_ssize_t = 2 * (distance % TABLES * self.latches + latch)
            row: cython.Py_ssize_t = 2 * self.width * (atom + self.bit(state, latch))
            if not self.pairs[row] | self.pairs[row + self.width]:
                novelty = 1
            for word in range(self.width):
                ones: uint64_t = self.records[first + word]
                if ones & ~self.pairs[row + word] | ~ones & ~self.pairs[row + self.width + word]:
                    novelty = min(novelty, 2)
                    self.pairs[row + word] |= ones
                    self.pairs[row + self.width + word] |= ~ones
        return novelty
