"""Local search over a landscape: repair with growing weights, and Metropolis passes."""

import cython
import numpy as np
from cython.cimports.circuitsat.engines.polish.landscape import Landscape
from cython.cimports.circuitsat.support.rng import Random
from cython.cimports.circuitsat.support.types import Bytes, Doubles, Longs
from cython.cimports.libc.math import INFINITY, exp

from circuitsat.model.arrays import Assignment, DoubleArray

NEGLIGIBLE = cython.declare(cython.double, 1e-9)
ROWS_SAMPLED = cython.declare(cython.int, 2)
VARIABLES_SAMPLED = cython.declare(cython.int, 64)
MOST_ROWS_RAISED = cython.declare(cython.int, 32)
LONGEST_TENURE = cython.declare(cython.int, 4)
OBJECTIVE_STEP = cython.declare(cython.double, 0.2)
FROZEN = cython.declare(cython.double, 14)


@cython.final
@cython.cclass
class HybridWalk:
    """``best`` has the fewest violated hard rows since ``start``, and of those the least cost."""

    land: Landscape
    random: Random
    best: Bytes
    best_violated = cython.declare(cython.int, visibility="readonly")
    best_cost = cython.declare(cython.double, visibility="readonly")
    flips = cython.declare(cython.longlong, visibility="readonly")
    banned_until: Longs
    objective_weight: cython.double
    choice: cython.int
    choice_gain: cython.double

    def __init__(self, land: Landscape, seed: int) -> None:
        self.land, self.random = land, Random(seed)
        self.best = np.zeros(land.num_variables + 1, np.uint8)
        self.banned_until = np.zeros(land.num_variables + 1, np.int64)
        self.flips = 0

    def start(self, values: Assignment) -> None:
        self.land.load(values)
        self.objective_weight = 1
        self.best_violated, self.best_cost = self.land.violated.size, INFINITY
        self.remember()

    def best_assignment(self) -> Assignment:
        return np.array(self.best)

    @cython.cfunc
    @cython.exceptval(check=False)
    def remember(self) -> cython.void:
        violated: cython.int = self.land.violated.size
        if violated < self.best_violated or (
            violated == self.best_violated and self.land.cost < self.best_cost - NEGLIGIBLE
        ):
            self.best_violated, self.best_cost = violated, self.land.cost
            self.best[:] = self.land.values
            self.land.work += self.land.num_variables // 64

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def gain(self, variable: cython.int) -> cython.double:
        return self.land.hard_gain[variable] + self.objective_weight * self.land.soft_gain[variable]

    def repair(self, work: cython.double, good_enough: cython.double) -> None:
        """Search for this much work, or until nothing hard is violated at a cost good enough.

        Each step flips the best variable that helps a sampled violated row, or else the cost.
        Where no such flip is a gain, what is violated gets heavier.
        """
        land: Landscape = self.land
        limit: cython.double = land.work + work
        while land.work < limit and (land.violated.size or land.cost > good_enough):
            self.choice, self.choice_gain = 0, -INFINITY
            if land.violated.size:
                for _ in range(min(ROWS_SAMPLED, land.violated.size)):
                    self.consider_row(land.violated.pick(self.random))
            else:
                self.consider_cost()
            if self.choice_gain <= NEGLIGIBLE:
                self.remember()
                self.raise_weights()
            self.flips += 1
            if self.choice:
                land.flip(self.choice)
                self.banned_until[self.choice] = self.flips + 1 + self.random.below(LONGEST_TENURE)
            land.work += 8
        self.remember()

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def consider(self, variable: cython.int) -> cython.void:
        """Ties go to the variable that has rested longest."""
        gain: cython.double = self.gain(variable)
        rested: cython.longlong = self.banned_until[variable]
        if rested > self.flips or gain < self.choice_gain - NEGLIGIBLE:
            return
        if gain > self.choice_gain + NEGLIGIBLE or rested < self.banned_until[self.choice]:
            self.choice, self.choice_gain = variable, gain

    @cython.cfunc
    @cython.exceptval(check=False)
    def consider_row(self, row: cython.int) -> cython.void:
        """A table may be two flips from true, so then all its variables are candidates."""
        land: Landscape = self.land
        now: cython.double = land.penalty(row, land.sums[row])
        index: cython.int
        for index in range(land.starts[row], land.starts[row + 1]):
            if land.penalty(row, land.sums[row] + land.change_by(index)) < now:
                self.consider(land.literals[index] >> 1)
        length: cython.int = land.starts[row + 1] - land.starts[row]
        if not self.choice and length:
            self.consider(land.literals[land.starts[row] + self.random.below(length)] >> 1)
        land.work += length

    @cython.cfunc
    @cython.exceptval(check=False)
    def consider_cost(self) -> cython.void:
        count: cython.int = self.land.num_variables
        for index in range(min(count, VARIABLES_SAMPLED)):
            place: cython.int = self.random.below(count) if count > VARIABLES_SAMPLED else index
            variable: cython.int = 1 + place
            if self.land.soft_gain[variable] > NEGLIGIBLE:
                self.consider(variable)
        if not self.choice and count:
            self.consider(1 + self.random.below(count))
        self.land.work += min(count, VARIABLES_SAMPLED)

    @cython.cfunc
    @cython.exceptval(check=False)
    def raise_weights(self) -> cython.void:
        violated: cython.int = self.land.violated.size
        if not violated:
            self.objective_weight += OBJECTIVE_STEP
        for index in range(min(violated, MOST_ROWS_RAISED)):
            at: cython.int = self.random.below(violated) if violated > MOST_ROWS_RAISED else index
            self.land.add_weight(self.land.violated.items[at], 1)

    def anneal(self, passes: cython.int, hot: cython.double, cold: cython.double) -> None:
        """Make these passes while the temperature falls in equal steps."""
        index: cython.int
        for index in range(passes):
            self.metropolis(hot + (cold - hot) * (index + 1) / passes)

    @cython.cfunc
    @cython.exceptval(check=False)
    def metropolis(self, temperature: cython.double) -> cython.void:
        """A level flip is taken half the time, or it would only swing back and forth."""
        for variable in range(1, self.land.num_variables + 1):
            gain: cython.double = self.gain(variable)
            if gain > NEGLIGIBLE or (
                gain > -FROZEN * temperature
                and self.random.chance(0.5 if gain > -NEGLIGIBLE else exp(gain / temperature))
            ):
                self.land.flip(variable)
                self.flips += 1
        self.land.work += 3 * self.land.num_variables
        self.remember()

    def marginals(self, passes: cython.int, temperature: cython.double) -> DoubleArray:
        """Each variable's chance of being true given the others, averaged over these passes."""
        totals: Doubles = np.zeros(self.land.num_variables + 1)
        variable: cython.int
        for _ in range(passes):
            self.metropolis(temperature)
            for variable in range(1, totals.shape[0]):
                rise: cython.double = self.gain(variable) * (1 - 2 * self.land.values[variable])
                totals[variable] += 1 / (1 + exp(-rise / temperature))
            self.land.work += 3 * totals.shape[0]
        return np.asarray(totals) / passes
