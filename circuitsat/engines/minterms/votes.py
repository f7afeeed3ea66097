"""A candidate solution: one minterm from each block, and the votes that they cast.

An *entry* is one variable of one block, that is, an index into the blocks' literals. It votes for
the value that the block's minterm gives the variable. A long clause chooses one literal instead,
votes for that, and abstains on the others. A variable with votes on both sides is *disputed*, and
a candidate without such a variable is a model.
"""

import cython
import numpy as np
from cython.cimports.circuitsat.model.truth_tables import MAX_WIDTH, column, negated_if
from cython.cimports.circuitsat.support.bits import lowest_bit, popcount
from cython.cimports.circuitsat.support.indexed_set import IndexedSet
from cython.cimports.circuitsat.support.rng import Random
from cython.cimports.circuitsat.support.types import ConstBytes, Floats
from cython.cimports.libc.stdint import int64_t, uint64_t

from circuitsat.model.arrays import Assignment, FloatArray, owners
from circuitsat.model.blocks import Blocks
from circuitsat.support.occurrences import occurrences

IMPOSSIBLE = cython.declare(int64_t, 1 << 62)
ABSTAINS = cython.declare(cython.int, 2)


@cython.final
@cython.cclass
class Votes:
    """``tallies[2 * v + value]`` is the weight of the votes for that value of variable ``v``.

    The evaluation sums over the variables: the smaller tally if ``by_minority`` (MinVote), else
    the product of the two, which is the weight of the edges that the variable puts in conflict.
    """

    def __init__(self, blocks: Blocks, by_minority: cython.bint, seed: int) -> None:
        count = len(blocks.literals)
        self.starts, self.literals, self.tables = blocks.starts, blocks.literals, blocks.tables
        self.block_of = owners(blocks.starts)
        rows = np.arange(count + 1, dtype=np.int32)
        self.first, doubled = occurrences(rows, blocks.literals, blocks.num_variables, False)
        self.entries = doubled >> 1
        self.choices = np.zeros(blocks.num_blocks, np.int32)
        self.weights = np.ones(count, np.int32)
        self.votes = np.full(count, ABSTAINS, np.uint8)
        self.tallies = np.zeros(2 * blocks.num_variables + 2, np.int64)
        self.disputed = IndexedSet(blocks.num_variables + 1)
        self.by_minority = by_minority
        self.random = Random(seed)
        self.surcharges = np.zeros(64, np.int64)
        self.work = self.moves = self.evaluations = 0

    @property
    def disputes(self) -> int:
        return self.disputed.size

    def majority(self) -> Assignment:
        tallies = np.asarray(self.tallies)
        return (tallies[1::2] > tallies[::2]).view(np.uint8)

    def uniform(self) -> FloatArray:
        """A random number below 1 for each variable. ``numpy.random`` takes long to import."""
        numbers: Floats = np.empty(self.first.shape[0] - 1, np.float32)
        for variable in range(numbers.shape[0]):
            numbers[variable] = self.random.below(1 << 24) / cython.cast(cython.float, 1 << 24)
        return np.asarray(numbers)

    def start_from(self, values: ConstBytes) -> None:
        """Each block takes a minterm that is as near to the assignment as can be."""
        block: cython.int
        entry: cython.int
        for block in range(self.tables.shape[0]):
            begin: cython.int = self.starts[block]
            choice: cython.int = 0
            if self.starts[block + 1] - begin > MAX_WIDTH:
                for entry in range(begin, self.starts[block + 1]):
                    if values[self.literals[entry] >> 1] != self.literals[entry] & 1:
                        choice = entry - begin
            else:
                for entry in range(begin, self.starts[block + 1]):
                    choice |= values[self.literals[entry] >> 1] << (entry - begin)
                choice = nearest(self.tables[block], choice, self.random.below(64))
            self.choose(block, choice)

    def choose(self, block: cython.int, choice: cython.int) -> cython.void:
        """``choice`` is a row of the block's table, or the position of a long clause's literal."""
        begin: cython.int = self.starts[block]
        position: cython.int
        if self.starts[block + 1] - begin > MAX_WIDTH:
            self.cast(begin + self.choices[block], ABSTAINS)
            self.cast(begin + choice, ~self.literals[begin + choice] & 1)
        else:
            for position in range(self.starts[block + 1] - begin):
                if self.votes[begin + position] != choice >> position & 1:
                    self.cast(begin + position, choice >> position & 1)
        self.choices[block] = choice
        self.moves += 1
        self.work += 12

    def cast(self, entry: cython.int, vote: cython.int) -> cython.void:
        against: cython.int = self.literals[entry] & ~1
        if self.votes[entry] <= 1:
            self.tallies[against + self.votes[entry]] -= self.weights[entry]
        if vote <= 1:
            self.tallies[against + vote] += self.weights[entry]
        self.votes[entry] = vote
        if self.tallies[against] and self.tallies[against + 1]:
            if not self.disputed.contains(against >> 1):
                self.disputed.add(against >> 1)
        elif self.disputed.contains(against >> 1):
            self.disputed.remove(against >> 1)

    def voter(self, variable: cython.int, vote: cython.int) -> cython.int:
        """A random entry with this vote on the variable. There must be one."""
        begin: cython.int = self.first[variable]
        index: cython.int = begin + self.random.below(self.first[variable + 1] - begin)
        while self.votes[self.entries[index]] != vote:
            index = index + 1 if index + 1 < self.first[variable + 1] else begin
            self.work += 1
        return self.entries[index]

    def contrary(self, entry: cython.int) -> cython.int:
        """The block's nearest choice without this vote, or its present one if it has none."""
        block: cython.int = self.block_of[entry]
        position: cython.int = entry - self.starts[block]
        width: cython.int = self.starts[block + 1] - self.starts[block]
        if width > MAX_WIDTH:
            return (position + 1 + self.random.below(width - 1)) % width
        rows: uint64_t = self.tables[block] & negated_if(column(position), self.votes[entry])
        self.work += popcount(rows)
        if not rows:
            return self.choices[block]
        return nearest(rows, self.choices[block], self.random.below(64))

    def propose(self, block: cython.int) -> int64_t:
        """Put the block's best other choice into ``proposal``; return the change in evaluation.

        ``surcharges`` are added by row. Without another choice, the proposal is the present one,
        at a forbidding price.
        """
        begin: cython.int = self.starts[block]
        width: cython.int = self.starts[block + 1] - begin
        if width > MAX_WIDTH:
            return self.propose_literal(block)
        present: cython.int = self.choices[block]
        rows: uint64_t = self.tables[block] & ~(cython.cast(uint64_t, 1) << present)
        halves = cython.declare(int64_t[16])  # The price of each change to three votes.
        halves[0] = halves[8] = 0
        position: cython.int
        change: cython.int
        for position in range(width):
            base: cython.int = 8 * (position // 3)
            price: int64_t = self.price(begin + position)  # type: ignore[attr-defined]
            for change in range(base, base + (1 << position % 3)):
                halves[change + (1 << position % 3)] = halves[change] + price
        self.evaluations += popcount(rows)
        self.work += 20 + popcount(rows)
        salt: cython.int = self.random.below(64)
        best: int64_t = IMPOSSIBLE + (present ^ salt)
        while rows:
            row: cython.int = lowest_bit(rows)
            rows &= rows - 1
            change = row ^ present
            price = halves[change & 7] + halves[8 + (change >> 3)] + self.surcharges[row]
            best = min(best, price * 64 + (row ^ salt))
        self.proposal = best & 63 ^ salt
        return best >> 6

    def propose_literal(self, block: cython.int) -> int64_t:
        begin: cython.int = self.starts[block]
        width: cython.int = self.starts[block + 1] - begin
        self.evaluations += width - 1
        self.work += 10 + 2 * width
        best: int64_t = IMPOSSIBLE
        refund: int64_t = 0
        position: cython.int = self.random.below(width)
        for _ in range(width):
            position = position + 1 if position + 1 < width else 0
            literal: cython.int = self.literals[begin + position]
            weight: cython.int = self.weights[begin + position]
            own: int64_t = self.tallies[literal ^ 1]
            other: int64_t = self.tallies[literal]
            if position == self.choices[block]:
                refund = self.entry_fee(own - weight, other, weight)
            elif self.entry_fee(own, other, weight) < best:
                best = self.entry_fee(own, other, weight)
                self.proposal = position
        return best - refund

    def entry_fee(self, own: int64_t, other: int64_t, weight: cython.int) -> int64_t:
        """What a new vote adds to the evaluation, given the tallies of its side and the other."""
        return min(own + weight, other) - min(own, other) if self.by_minority else weight * other


@cython.cfunc
@cython.exceptval(check=False)
def nearest(rows: uint64_t, wanted: cython.int, salt: cython.int) -> cython.int:
    if rows >> wanted & 1:
        return wanted
    best: cython.int = 7 * 64
    while rows:
        best = min(best, popcount(lowest_bit(rows) ^ wanted) * 64 + (lowest_bit(rows) ^ salt))
        rows &= rows - 1
    return best & 63 ^ salt
