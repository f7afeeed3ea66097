"""Gforce with a gradient and with edge weights.

The weight of an edge is the product of the weights of the two votes that it joins, so a variable
in thousands of blocks needs no more weights than it has blocks. The search takes any improving
move, wherever it is. When there is none, one voter on the losing side of each dispute gains
weight, until it is cheaper for the others to come round.
"""

import cython
from cython.cimports.circuitsat.engines.minterms.votes import Votes
from cython.cimports.circuitsat.model.truth_tables import MAX_WIDTH
from cython.cimports.circuitsat.support.indexed_set import IndexedSet
from cython.cimports.circuitsat.support.types import ConstBytes
from cython.cimports.circuitsat.support.vector import IntVector
from cython.cimports.libc.stdint import int64_t

SIDEWAYS = cython.declare(cython.double, 0.15)
RETAINED = cython.declare(cython.double, 0.85)
# Keeps the price of a move within 64 bits.
MOST_EXCESS = 1 << 24


@cython.final
@cython.cclass
class WeightedDescent:
    votes: Votes
    # The score vector, kept lazily: a block outside this set is known to have no improving move,
    # or to have gained one only through a variable that is not in dispute.
    promising: IndexedSet
    heavy: IntVector  # The entries of weight above 1.
    excess: int64_t  # The sum of what they have above 1.
    most_excess: int64_t

    def __init__(self, votes: Votes, mean_excess: cython.double) -> None:
        self.votes = votes
        self.promising = IndexedSet(votes.tables.shape[0])
        self.heavy = IntVector()
        self.most_excess = min(int(mean_excess * votes.weights.shape[0]), MOST_EXCESS)

    def start_from(self, values: ConstBytes) -> None:
        self.votes.start_from(values)
        self.wake_all()

    def run(self, work: int64_t) -> None:
        votes: Votes = self.votes
        limit: int64_t = votes.work + work
        while votes.disputed.size and votes.work < limit:
            if self.promising.size == 0:
                self.raise_weights()
                continue
            block: cython.int = self.promising.pick(votes.random)
            change: int64_t = votes.propose(block)
            if change < 0 or (change == 0 and votes.random.chance(SIDEWAYS)):
                self.move(block, votes.proposal)
            self.promising.remove(block)

    @cython.cfunc
    @cython.exceptval(check=False)
    def move(self, block: cython.int, choice: cython.int) -> cython.void:
        begin: cython.int = self.votes.starts[block]
        width: cython.int = self.votes.starts[block + 1] - begin
        changed: cython.int = self.votes.choices[block] ^ choice
        self.votes.choose(block, choice)
        if width > MAX_WIDTH:
            self.wake(self.votes.literals[begin + choice] >> 1)
            return
        position: cython.int
        for position in range(width):
            if changed >> position & 1:
                self.wake(self.votes.literals[begin + position] >> 1)

    @cython.cfunc
    @cython.exceptval(check=False)
    def wake(self, variable: cython.int) -> cython.void:
        """Mark the blocks that would not lose by changing their vote in this dispute."""
        if not self.votes.disputed.contains(variable):
            return
        self.votes.work += 2 * (self.votes.first[variable + 1] - self.votes.first[variable])
        for index in range(self.votes.first[variable], self.votes.first[variable + 1]):
            entry: cython.int = self.votes.entries[index]
            block: cython.int = self.votes.block_of[entry]
            if self.votes.votes[entry] > 1 or self.promising.contains(block):
                continue
            width: cython.int = self.votes.starts[block + 1] - self.votes.starts[block]
            if width > MAX_WIDTH or self.votes.price(entry) <= 0:
                self.promising.add(block)

    @cython.cfunc
    @cython.exceptval(check=False)
    def wake_all(self) -> cython.void:
        for index in range(self.votes.disputed.size):
            self.wake(self.votes.disputed.items[index])

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def raise_weights(self) -> cython.int:
        for index in range(self.votes.disputed.size):
            variable: cython.int = self.votes.disputed.items[index]
            lead: int64_t = self.votes.tallies[2 * variable] - self.votes.tallies[2 * variable + 1]
            losing: cython.int = lead > 0 if lead else self.votes.random.below(2)
            entry: cython.int = self.votes.voter(variable, losing)
            if self.votes.weights[entry] == 1:
                self.heavy.push(entry)
            self.votes.reweigh(entry, self.votes.weights[entry] + 1)
        self.excess += self.votes.disputed.size
        self.votes.work += 12 * self.votes.disputed.size
        if self.excess > self.most_excess:
            self.smooth()
        self.wake_all()
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def smooth(self) -> cython.void:
        self.votes.work += 3 * self.heavy.size
        self.excess = 0
        kept: cython.int = 0
        for index in range(self.heavy.size):
            entry: cython.int = self.heavy.items[index]
            excess: cython.int = cython.cast(cython.int, (self.votes.weights[entry] - 1) * RETAINED)
            self.votes.reweigh(entry, 1 + excess)
            self.excess += excess
            if excess:
                self.heavy.items[kept] = entry
                kept += 1
        self.heavy.size = kept
