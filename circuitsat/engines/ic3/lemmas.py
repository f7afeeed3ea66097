"""The lemmas of all frames, each stored as the cube that it blocks."""

# mypy cannot see the inline methods and constants of the .pxd file.
# mypy: disable-error-code="attr-defined, name-defined"
# ruff: noqa: F821

import cython
import numpy as np
from cython.cimports.circuitsat.support.vector import IntVector
from cython.cimports.libc.stdint import uint64_t

from circuitsat.model.arrays import IntArray
from circuitsat.model.facts import Facts


@cython.final
@cython.cclass
class Lemmas:
    """A lemma holds in the frames up to its level, which may be ``FOREVER``.

    ``live`` lists those that are not ``SUBSUMED``, and ``signatures`` runs beside it. ``log`` has a
    triple for each change: a lemma, and the first and last frame that it has newly reached.
    """

    def __init__(self, num_variables: cython.int) -> None:
        self.starts, self.literals, self.levels = IntVector.of([0]), IntVector(), IntVector()
        self.live, self.counts, self.log = IntVector(), IntVector(), IntVector()
        self.signatures = np.zeros(64, np.uint64)
        self.marks = np.zeros(2 * num_variables + 2, np.uint8)
        self.lowest_changed = 1

    def __len__(self) -> int:
        return self.live.size

    def listed(self) -> list[tuple[IntArray, int]]:
        """The cube and level of each live lemma."""
        starts, literals = self.starts.to_array(), self.literals.to_array()
        live = self.live.to_array().tolist()
        return [(literals[starts[n] : starts[n + 1]], self.levels.items[n]) for n in live]

    @property
    def changes(self) -> int:
        return self.log.size // 3

    def as_facts(self, since: cython.int = 0) -> Facts:
        """The live lemmas that have changed after so many changes, over the solver's variables."""
        starts: IntVector = IntVector.of([0])
        literals: IntVector = IntVector()
        levels: IntVector = IntVector()
        entry: cython.int
        index: cython.int
        for entry in range(3 * since, self.log.size, 3):
            lemma: cython.int = self.log.items[entry]
            if 0 < self.levels.items[lemma] <= self.log.items[entry + 2]:
                for index in range(self.starts.items[lemma], self.starts.items[lemma + 1]):
                    literals.push(self.literals.items[index])
                starts.push(literals.size)
                levels.push(self.levels.items[lemma])
        return Facts(starts.to_array(), literals.to_array(), levels.to_array())

    def add(self, cube: IntVector, level: cython.int) -> cython.int:
        """Returns the lemma, which may be an old one with the same cube."""
        lemma: cython.int = self.drop_subsumed(cube, level)
        index: cython.int
        if lemma < 0:
            lemma = self.levels.size
            for index in range(cube.size):
                self.literals.push(cube.items[index])
            self.starts.push(self.literals.size)
            self.levels.push(0)
            if self.live.size == self.signatures.shape[0]:
                self.signatures = np.tile(self.signatures, 2)
            self.signatures[self.live.size] = self.mark(cube, False)
            self.live.push(lemma)
        return self.promote(lemma, level)

    def promote(self, lemma: cython.int, level: cython.int) -> cython.int:
        first: cython.int = self.levels.items[lemma] + 1
        if first <= level:
            self.log.push(lemma)
            self.log.push(first)
            self.log.push(level)
            self.lowest_changed = min(self.lowest_changed, first)
            self.set_level(lemma, level)
        return lemma

    def set_level(self, lemma: cython.int, level: cython.int) -> cython.int:
        if 0 < self.levels.items[lemma] < FOREVER:
            self.counts.items[self.levels.items[lemma]] -= 1
        if 0 < level < FOREVER:
            self.counts.resize(max(self.counts.size, level + 1), 0)
            self.counts.items[level] += 1
        self.levels.items[lemma] = level
        return 0

    def drop_subsumed(self, cube: IntVector, level: cython.int) -> cython.int:
        """Drop the weaker lemmas up to this level. Returns the one with this very cube, or -1."""
        signature: uint64_t = self.mark(cube, True)
        same: cython.int = -1
        index: cython.int
        self.ticks += self.live.size // 2
        for index in range(self.live.size - 1, -1, -1):
            if signature & ~self.signatures[index]:
                continue
            lemma: cython.int = self.live.items[index]
            if self.marked_in(lemma) < cube.size:
                continue
            if self.size_of(lemma) == cube.size:
                same = lemma
            elif self.levels.items[lemma] <= level:
                self.set_level(lemma, SUBSUMED)
                self.live.items[index] = self.live.pop()
                self.signatures[index] = self.signatures[self.live.size]
        self.mark(cube, False)
        return same

    def subsumer(self, cube: IntVector, lowest: cython.int, highest: cython.int) -> cython.int:
        """Of the lemmas at these levels that block the cube, the highest; or -1."""
        signature: uint64_t = self.mark(cube, True)
        found: cython.int = -1
        index: cython.int
        self.ticks += self.live.size // 2
        for index in range(self.live.size):
            if self.signatures[index] & ~signature:
                continue
            lemma: cython.int = self.live.items[index]
            level: cython.int = self.levels.items[lemma]
            if lowest <= level <= highest and self.marked_in(lemma) == self.size_of(lemma):
                found, lowest = lemma, level + 1
        self.mark(cube, False)
        return found

    def load(self, lemma: cython.int, cube: IntVector) -> cython.int:
        index: cython.int
        cube.size = 0
        for index in range(self.starts.items[lemma], self.starts.items[lemma + 1]):
            cube.push(self.literals.items[index])
        return 0

    def at_level(self, level: cython.int) -> object:
        """A vector of the lemmas that go no higher, the shortest last."""
        keys: list[int] = []
        index: cython.int
        self.ticks += self.live.size
        for index in range(self.live.size):
            lemma: cython.int = self.live.items[index]
            if self.levels.items[lemma] == level:
                keys.append(cython.cast(cython.longlong, self.size_of(lemma)) << 32 | lemma)
        return IntVector.of([key & 0xFFFFFFFF for key in sorted(keys, reverse=True)])

    def count_from(self, level: cython.int) -> cython.int:
        count: cython.int = self.live.size
        lower: cython.int
        for lower in range(min(level, self.counts.size)):
            count -= self.counts.items[lower]
        return count

    def mark(self, cube: IntVector, value: cython.bint) -> uint64_t:
        """Returns the cube's signature: one bit for each literal."""
        signature: uint64_t = 0
        index: cython.int
        for index in range(cube.size):
            literal: uint64_t = cube.items[index]
            self.marks[literal] = value
            signature |= cython.cast(uint64_t, 1) << (literal * 0x9E3779B1 >> 26 & 63)
        return signature

    def marked_in(self, lemma: cython.int) -> cython.int:
        count: cython.int = 0
        index: cython.int
        self.ticks += 2 + self.size_of(lemma) // 2
        for index in range(self.starts.items[lemma], self.starts.items[lemma + 1]):
            count += self.marks[self.literals.items[index]]
        return count
