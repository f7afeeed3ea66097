"""Scores states by how seldom simulation has seen their parts."""

import cython
import numpy as np
from cython.cimports.circuitsat.engines.simulate.patterns import PATTERNS, WORDS
from cython.cimports.circuitsat.support.types import Bytes, ConstBytes, ConstWords, Floats
from cython.cimports.libc.stdint import uint64_t

from circuitsat.model.arrays import ByteArray, FloatArray, WordArray


@cython.final
@cython.cclass
class Rarity:
    """Counts the values of each group of eight neighbouring latches.

    A state's score is the sum over its groups of one over the count of that group's value.
    """

    groups: cython.Py_ssize_t
    counts: Floats
    codes: Bytes

    def __init__(self, latches: cython.Py_ssize_t) -> None:
        self.groups = (latches + 7) // 8
        self.counts = np.ones(256 * self.groups, np.float32)
        self.codes = np.zeros(PATTERNS, np.uint8)

    def observe(self, rows: WordArray) -> FloatArray:
        """Count the states of all patterns, given a row for each latch; return their scores."""
        words: ConstWords = rows.reshape(-1)
        scores: Floats = np.zeros(PATTERNS, np.float32)
        group: cython.Py_ssize_t
        pattern: cython.int
        for group in range(self.groups):
            self.transpose(words, group)
            for pattern in range(PATTERNS):
                self.counts[256 * group + self.codes[pattern]] += 1
            for pattern in range(PATTERNS):
                scores[pattern] += 1 / self.counts[256 * group + self.codes[pattern]]
        return np.asarray(scores)

    def score(self, state: ByteArray) -> float:
        codes: ConstBytes = np.packbits(state, bitorder="little")
        total: cython.double = 0
        group: cython.Py_ssize_t
        for group in range(self.groups):
            total += 1 / self.counts[256 * group + codes[group]]
        return total

    @cython.cfunc
    @cython.exceptval(check=False)
    def transpose(self, words: ConstWords, group: cython.Py_ssize_t) -> cython.void:
        """Fill ``codes`` with each pattern's value of the group, eight patterns at a time."""
        width: cython.int = min(8, words.shape[0] // WORDS - 8 * group)
        word: cython.int
        shift: cython.int
        bit: cython.int
        for word in range(WORDS):
            for shift in range(8):
                packed: uint64_t = 0
                for bit in range(width):
                    row: uint64_t = words[(8 * group + bit) * WORDS + word] >> shift
                    packed |= (row & cython.cast(uint64_t, 0x0101010101010101)) << bit
                for bit in range(8):
                    self.codes[64 * word + 8 * bit + shift] = packed >> 8 * bit & 255
