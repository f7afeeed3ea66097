"""CMCF-LS and Gforce as the dissertation gives them: greedy moves, and random force moves."""

import cython
import numpy as np
from cython.cimports.circuitsat.engines.minterms.votes import Votes
from cython.cimports.circuitsat.support.bits import lowest_bit, popcount
from cython.cimports.circuitsat.support.types import Bytes, ConstBytes, ConstInts, Ints
from cython.cimports.libc.stdint import int64_t, uint64_t

from circuitsat.model.arrays import ByteArray, starts_of
from circuitsat.model.blocks import Blocks
from circuitsat.transform.blocks.graph import separators


def _extractions() -> ByteArray:
    """At ``64 * mask + row``, the bits of the row that the mask selects, packed together."""
    masks, rows = np.divmod(np.arange(64 * 64), 64)
    packed = np.zeros(64 * 64, np.int64)
    for bit in range(6):
        packed |= ((rows & masks) >> bit & 1) << np.bitwise_count(masks & (1 << bit) - 1)
    return packed.astype(np.uint8)


@cython.final
@cython.cclass
class Overlaps:
    """Corrects the conflicts counted by variable into EdgeCount, which counts each edge once.

    By inclusion and exclusion, the pairs of blocks that differ on all the variables of a separator
    count negatively if it has an even size, and positively if odd. So each separator counts its
    members by the *pattern* that they give its variables, and a move updates only its own.
    """

    votes: Votes
    first: ConstInts  # Each block's range in ``bases`` and ``masks``.
    bases: ConstInts  # Where the separator's patterns start in ``counts``.
    masks: ConstInts
    counts: Ints
    pattern: Bytes

    def __init__(self, blocks: Blocks, votes: Votes) -> None:
        shared = separators(blocks)
        offsets = starts_of(1 << shared.sizes)
        self.votes = votes
        self.first, adjacent, self.masks = shared.by_block(blocks.num_blocks)
        self.bases = offsets[adjacent]
        self.counts = np.zeros(offsets[len(offsets) - 1], np.int32)
        self.pattern = _extractions()

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def recount(self) -> cython.int:
        self.counts[:] = 0
        for block in range(self.votes.tables.shape[0]):
            self.count(block, 1)
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def count(self, block: cython.int, change: cython.int) -> cython.void:
        for index in range(self.first[block], self.first[block + 1]):
            own: cython.int = self.pattern[64 * self.masks[index] + self.votes.choices[block]]
            self.counts[self.bases[index] + own] += change

    @cython.cfunc
    @cython.exceptval(check=False)
    def set_surcharges(self, block: cython.int) -> cython.void:
        present: cython.int = self.votes.choices[block]
        rows: uint64_t = self.votes.tables[block]
        self.votes.work += 2 * popcount(rows) * (self.first[block + 1] - self.first[block] + 1)
        while rows:
            row: cython.int = lowest_bit(rows)
            rows &= rows - 1
            self.votes.surcharges[row] = 0
            for index in range(self.first[block], self.first[block + 1]):
                mask: cython.int = self.masks[index]
                opposed: cython.int = (
                    self.counts[self.bases[index] + self.pattern[64 * mask + (row ^ 63)]]
                    - self.counts[self.bases[index] + self.pattern[64 * mask + (present ^ 63)]]
                    - ((row ^ present) & mask == mask)
                )
                odd: cython.bint = popcount(mask) & 1
                self.votes.surcharges[row] += opposed if odd else -opposed


@cython.final
@cython.cclass
class MintermWalk:
    votes: Votes
    overlaps: Overlaps  # Only Gforce has them.
    noise: cython.double
    best_block: cython.int
    best_choice: cython.int
    best_change: int64_t

    def __init__(self, blocks: Blocks, votes: Votes, noise: cython.double) -> None:
        self.votes = votes
        self.overlaps = None if votes.by_minority else Overlaps(blocks, votes)  # type: ignore[assignment]
        self.noise = noise

    def start_from(self, values: ConstBytes) -> None:
        self.votes.start_from(values)
        if self.overlaps is not None:
            self.overlaps.recount()

    def run(self, work: int64_t) -> None:
        votes: Votes = self.votes
        limit: int64_t = votes.work + work
        while votes.disputed.size and votes.work < limit:
            variable: cython.int = votes.disputed.pick(votes.random)
            if votes.random.chance(self.noise):
                self.force(variable, votes.random.below(2))
            else:
                self.move_greedily(variable)

    @cython.ccall
    @cython.exceptval(check=False)
    def propose(self, block: cython.int) -> int64_t:
        if self.overlaps is not None:
            self.overlaps.set_surcharges(block)
        return self.votes.propose(block)

    @cython.ccall
    @cython.exceptval(check=False)
    def choose(self, block: cython.int, choice: cython.int) -> cython.void:
        if self.overlaps is not None:
            self.overlaps.count(block, -1)
        self.votes.choose(block, choice)
        if self.overlaps is not None:
            self.overlaps.count(block, 1)

    @cython.cfunc
    @cython.exceptval(check=False)
    def force(self, variable: cython.int, value: cython.int) -> cython.void:
        """Each block that votes otherwise takes its nearest minterm that does not.

        Not its best: by EdgeCount that never disputes a variable of many blocks, and a variable
        that is never disputed never changes.
        """
        for index in range(self.votes.first[variable], self.votes.first[variable + 1]):
            entry: cython.int = self.votes.entries[index]
            self.votes.work += 1
            if self.votes.votes[entry] == value ^ 1:
                self.choose(self.votes.block_of[entry], self.votes.contrary(entry))

    @cython.cfunc
    @cython.exceptval(check=False)
    def move_greedily(self, variable: cython.int) -> cython.void:
        """CMCF-LS looks at all the variable's blocks; Gforce at the two ends of a violated edge."""
        side: cython.int = self.votes.random.below(2)
        self.best_block = -1
        if self.overlaps is not None:
            self.consider(self.votes.voter(variable, side))
            self.consider(self.votes.voter(variable, side ^ 1))
        else:
            begin: cython.int = self.votes.first[variable]
            count: cython.int = self.votes.first[variable + 1] - begin
            offset: cython.int = self.votes.random.below(count)
            index: cython.int
            for index in range(offset, offset + count):
                if self.votes.votes[self.votes.entries[begin + index % count]] <= 1:
                    self.consider(self.votes.entries[begin + index % count])
        self.choose(self.best_block, self.best_choice)

    @cython.cfunc
    @cython.exceptval(check=False)
    def consider(self, entry: cython.int) -> cython.void:
        block: cython.int = self.votes.block_of[entry]
        change: int64_t = self.propose(block)
        if self.best_block < 0 or change < self.best_change:
            self.best_block, self.best_choice, self.best_change = block, self.votes.proposal, change
