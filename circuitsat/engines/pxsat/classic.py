"""The classic bases, each of which repairs a random false clause when it has no better move."""

import cython
import numpy as np
from cython.cimports.circuitsat.engines.pxsat.walk import ClauseWalk
from cython.cimports.circuitsat.engines.pxsat.wide import Wide
from cython.cimports.circuitsat.support.types import Doubles, Ints
from cython.cimports.libc.stdint import INT64_MIN, UINT64_MAX, int64_t, uint64_t

from circuitsat.engines.pxsat.formula import Formula
from circuitsat.model.arrays import Assignment, DoubleArray

# A table of odds has this many entries for each unit of lost weight, and stops at 64 units.
STEPS = cython.declare(cython.int, 16)
MULTIPLIER = cython.declare(uint64_t, 6364136223846793005)
MOST_BREAKS = cython.declare(int64_t, 2**24 - 1)
LAST_STEP = cython.declare(cython.int, 64 * 16)
_LOSSES = np.arange(LAST_STEP + 1) / STEPS


@cython.final
@cython.cclass
class WalkSat(ClauseWalk):
    """Flips a variable that breaks nothing; else a random one, or one that breaks the least."""

    def __init__(self, formula: Formula, start: Assignment, seed: int) -> None:
        super().__init__(formula, start, seed, False)

    @cython.cfunc
    @cython.exceptval(check=False)
    def pick(self) -> cython.int:
        luck: uint64_t = self.random.word()
        ceiling: int64_t = MOST_BREAKS >> (23 * (luck >> 63))
        row: cython.int = self.random_false_clause()
        least: uint64_t = UINT64_MAX
        index: cython.Py_ssize_t
        for index in range(self.starts[row], self.starts[row + 1]):
            # One key orders by breaks, then by lot. A noisy step sees only "none" and "some".
            variable: cython.int = self.literals[index] >> 1
            self.expect_flip(self.literals[index])
            breaks: uint64_t = min(-self.score[variable], ceiling)
            luck = luck * MULTIPLIER + 1
            least = min(least, breaks << 40 | (luck >> 55) << 31 | variable)
        self.ticks += self.starts[row + 1] - self.starts[row]
        return least & 0x7FFF_FFFF


@cython.cclass
class Roulette(ClauseWalk):
    """Draws a variable of a false clause, with odds that fall with the weight its flip loses."""

    odds: Doubles
    running: Doubles
    step_shift: cython.int

    def __init__(
        self, formula: Formula, start: Assignment, seed: int, counts_makes: bool, odds: DoubleArray
    ) -> None:
        super().__init__(formula, start, seed, counts_makes)
        self.odds = odds
        self.running = np.empty(len(start), np.float64)
        self.step_shift = int(self.unit // STEPS).bit_length() - 1

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def odds_of(self, variable: cython.int) -> cython.double:
        return self.odds[min(max(-self.score[variable], 0) >> self.step_shift, LAST_STEP)]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def draw(self, row: cython.int) -> cython.int:
        """``running`` holds the running sums of the odds of the clause's variables."""
        last: cython.int = self.starts[row + 1] - self.starts[row] - 1
        mark: cython.double = self.random.uniform() * self.running[last]
        chosen: cython.int = self.starts[row]
        for place in range(last):
            chosen += self.running[place] <= mark
        self.ticks += 2 * last
        return self.literals[chosen] >> 1


@cython.final
@cython.cclass
class ProbSat(Roulette):
    """The odds are polynomial in the break count for 3-SAT, and exponential for longer clauses."""

    def __init__(self, formula: Formula, start: Assignment, seed: int) -> None:
        length = formula.mean_length
        base = np.interp(length, (4, 5, 6, 7), (2.85, 3.7, 5.1, 5.4))
        odds = (0.9 + _LOSSES) ** -2.06 if length < 3.5 else base**-_LOSSES
        super().__init__(formula, start, seed, False, odds)

    @cython.cfunc
    @cython.exceptval(check=False)
    def pick(self) -> cython.int:
        row: cython.int = self.random_false_clause()
        total: cython.double = 0
        place: cython.int
        for place in range(self.starts[row + 1] - self.starts[row]):
            self.expect_flip(self.literals[self.starts[row] + place])
            total += self.odds_of(self.literals[self.starts[row] + place] >> 1)
            self.running[place] = total
        return self.draw(row)


@cython.final
@cython.cclass
class Sparrow(Roulette):
    """Takes the best promising variable; else draws by score and age, and adapts the weights.

    ``heavy`` lists the clauses that weigh more than at the start.
    """

    smoothing: cython.double
    per_age: cython.double
    heavy: Ints
    num_heavy: cython.int

    def __init__(self, formula: Formula, start: Assignment, seed: int) -> None:
        base, age_scale, self.smoothing = (
            np.interp(formula.mean_length, (3, 5, 7), column)
            for column in ((2.15, 2.85, 6.5), (1e5, 7.5e4, 1e5), (0.347, 1.0, 0.83))
        )
        super().__init__(formula, start, seed, True, base**-_LOSSES)
        self.per_age = 1 / age_scale
        self.heavy = np.empty(formula.num_clauses + 1, np.int32)

    @cython.cfunc
    @cython.exceptval(check=False)
    def pick(self) -> cython.int:
        variable: cython.int = self.best_promising()
        if variable:
            return variable
        row: cython.int = self.random_false_clause()
        total: cython.double = 0
        place: cython.int
        for place in range(self.starts[row + 1] - self.starts[row]):
            variable = self.literals[self.starts[row] + place] >> 1
            age: cython.double = (self.flips - self.flipped_at[variable]) * self.per_age
            total += self.odds_of(variable) * (1 + (age * age) * (age * age))
            self.running[place] = total
        if self.random.chance(self.smoothing):
            self.smooth()
        else:
            self.penalise()
        return self.draw(row)

    @cython.cfunc
    @cython.exceptval(check=False)
    def penalise(self) -> cython.void:
        for place in range(self.false_hard or self.false_soft):
            row: cython.int = self.false_clause(place)
            self.heavy[self.num_heavy] = row
            self.num_heavy += self.clauses[row].weight == self.initial[row]
            if self.clauses[row].weight < 1 << 30:
                self.add_weight(row, self.initial[row])

    @cython.cfunc
    @cython.exceptval(check=False)
    def smooth(self) -> cython.void:
        kept: cython.int = 0
        for place in range(self.num_heavy):
            row: cython.int = self.heavy[place]
            count: cython.int = self.clauses[row].true_count
            step: cython.int = self.initial[row] & -cython.cast(cython.int, count > 0)
            self.clauses[row].weight -= step
            self.heavy[kept] = row
            kept += self.clauses[row].weight > self.initial[row]
            sole: cython.int = self.clauses[row].critical & -cython.cast(cython.int, count == 1)
            self.raise_score(sole, step)
        self.ticks += 2 * self.num_heavy
        self.num_heavy = kept


@cython.final
@cython.cclass
class AdaptG2Wsat(ClauseWalk):
    """Takes the best promising variable, else a Novelty++ step whose noise follows stagnation."""

    noise: cython.double
    adapted_at: int64_t
    adapted_penalty: Wide

    def __init__(self, formula: Formula, start: Assignment, seed: int) -> None:
        super().__init__(formula, start, seed, True)
        self.adapted_penalty = self.penalty

    @cython.cfunc
    @cython.exceptval(check=False)
    def pick(self) -> cython.int:
        self.adapt_noise()
        return self.best_promising() or self.novelty(self.random_false_clause())

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def adapt_noise(self) -> cython.void:
        if self.penalty < self.adapted_penalty:
            self.noise -= 0.05 * self.noise
        elif 5 * (self.flips - self.adapted_at) > self.num_clauses:
            self.noise += 0.1 * (1 - self.noise)
        else:
            return
        self.adapted_at, self.adapted_penalty = self.flips, self.penalty

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def novelty(self, row: cython.int) -> cython.int:
        """The best variable; but with noise the second best, if the best was flipped last."""
        self.ticks += 3 * (self.starts[row + 1] - self.starts[row])
        if self.random.chance(0.1 * self.noise):
            return self.oldest(row)
        best: cython.int = 0
        second: cython.int = 0
        best_rank: int64_t = INT64_MIN
        second_rank: int64_t = INT64_MIN
        latest: int64_t = 1
        index: cython.Py_ssize_t
        for index in range(self.starts[row], self.starts[row + 1]):
            variable: cython.int = self.literals[index] >> 1
            self.expect_flip(self.literals[index])
            latest = max(latest, self.flipped_at[variable])
            rank: int64_t = self.rank(variable)
            swap: cython.int = (variable ^ best) & -cython.cast(cython.int, rank > best_rank)
            best, variable = best ^ swap, variable ^ swap
            best_rank, rank = max(rank, best_rank), min(rank, best_rank)
            second ^= (variable ^ second) & -cython.cast(cython.int, rank > second_rank)
            second_rank = max(rank, second_rank)
        noisy: cython.bint = (self.flipped_at[best] == latest) & self.random.chance(self.noise)
        return second if noisy & (second != 0) else best

    @cython.cfunc
    @cython.exceptval(check=False)
    def oldest(self, row: cython.int) -> cython.int:
        found: cython.int = self.literals[self.starts[row]] >> 1
        for index in range(self.starts[row] + 1, self.starts[row + 1]):
            if self.flipped_at[self.literals[index] >> 1] < self.flipped_at[found]:
                found = self.literals[index] >> 1
        return found
