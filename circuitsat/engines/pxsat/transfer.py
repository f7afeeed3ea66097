"""Weight transfer in the manner of TaSSAT: false clauses take weight from true neighbours."""

import cython
from cython.cimports.circuitsat.engines.pxsat.walk import ClauseWalk

from circuitsat.engines.pxsat.formula import Formula
from circuitsat.model.arrays import Assignment

NO_DONOR = cython.declare(cython.int, -1)
# In ticks. On a dense formula, feeding every false clause would take the square of its size.
LONGEST_STEP = cython.declare(cython.int, 500_000)
RANDOM_DONOR_CHANCE = cython.declare(cython.double, 0.1)
# A donor above its initial weight gives these shares of its current and of its initial weight.
CURRENT_SHARE = cython.declare(cython.double, 0.075)
INITIAL_SHARE = cython.declare(cython.double, 0.175)


@cython.final
@cython.cclass
class Transfer(ClauseWalk):
    """Flips only to reduce the false weight. The total weight never changes."""

    def __init__(self, formula: Formula, start: Assignment, seed: int) -> None:
        super().__init__(formula, start, seed, True)

    @cython.cfunc
    @cython.exceptval(check=False)
    def pick(self) -> cython.int:
        variable: cython.int = self.best_promising()
        if variable:
            return variable
        moved: cython.bint = False
        count: cython.int = self.false_hard or self.false_soft
        skipped: cython.int = self.random.below(count)
        until: cython.longlong = self.ticks + LONGEST_STEP
        place: cython.int
        for place in range(skipped - count, skipped):
            moved |= self.feed(self.false_clause(place + count if place < 0 else place))
            if self.ticks > until:
                break
        # Without a donor, only a flip changes anything.
        return 0 if moved else self.random_variable(self.random_false_clause())

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def feed(self, row: cython.int) -> cython.bint:
        at_random: cython.bint = self.random.chance(RANDOM_DONOR_CHANCE)
        donor: cython.int = NO_DONOR if at_random else self.heaviest_neighbour(row)
        if donor == NO_DONOR or self.clauses[donor].weight < self.initial[donor]:
            donor = self.random_donor()
        if donor == NO_DONOR or self.clauses[row].weight > 1 << 30:
            return False
        amount: cython.int = self.initial[donor]
        if self.clauses[donor].weight > amount:
            gift: cython.double = (
                CURRENT_SHARE * self.clauses[donor].weight + INITIAL_SHARE * amount
            )
            amount = cython.cast(cython.int, gift)
        self.add_weight(donor, -amount)
        self.add_weight(row, amount)
        return amount > 0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def heaviest_neighbour(self, row: cython.int) -> cython.int:
        """Among the true clauses that share a literal with this one."""
        best: cython.longlong = 0  # the weight, above the clause's number
        index: cython.Py_ssize_t
        entry: cython.Py_ssize_t
        for index in range(self.starts[row], self.starts[row + 1]):
            literal: cython.int = self.literals[index]
            self.ticks += 4 + (self.first[literal + 1] - self.first[literal]) // 2
            for entry in range(self.first[literal], self.first[literal + 1]):
                other: cython.int = self.rows[entry]
                is_true: cython.int = self.clauses[other].true_count > 0
                weight: cython.longlong = self.clauses[other].weight & -is_true
                best = max(best, weight << 32 | other)
        return cython.cast(cython.int, best & 0x7FFF_FFFF) if best >> 32 else NO_DONOR

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def random_donor(self) -> cython.int:
        """A true clause that has at least its initial weight, if a few draws find one."""
        _: cython.int
        for _ in range(64):
            row: cython.int = self.random.below(self.num_clauses)
            self.ticks += 6
            if self.clauses[row].true_count and self.clauses[row].weight >= self.initial[row]:
                return row
        return NO_DONOR
