"""Bases for MaxSAT, where many clauses stay false even in the best assignment."""

import cython
import numpy as np
from cython.cimports.circuitsat.engines.pxsat.walk import ClauseWalk
from cython.cimports.circuitsat.support.types import ConstInts, Floats
from cython.cimports.libc.stdint import int64_t

from circuitsat.engines.pxsat.formula import Formula
from circuitsat.model.arrays import Assignment

# The level of the soft weights is in sixteenths, and all weights are halved when it passes the top.
TOP_LEVEL = cython.declare(cython.int, 32)
WALK_CHANCE = cython.declare(cython.double, 0.001)

DRAWS = cython.declare(cython.int, 4096)
HOT = cython.declare(cython.double, 0.22)
COLD = cython.declare(cython.double, 0.04)


@cython.final
@cython.cclass
class Weighting(ClauseWalk):
    """Dynamic weights for hard and soft clauses, which keep the search near feasibility's edge.

    At a local optimum each false hard clause gains weight. If there is none, all soft clauses gain
    together, so that they keep their proportions: each weighs ``level`` shares of its initial
    weight. As that takes a pass over them, gains are ``owed`` until enough other work is done.
    """

    level: cython.int
    owed: cython.int
    due_at: int64_t

    def __init__(self, formula: Formula, start: Assignment, seed: int) -> None:
        super().__init__(formula, start, seed, True)
        self.level = 1
        for row in range(self.num_clauses):
            is_hard: cython.bint = row < self.num_hard
            self.clauses[row].weight = self.unit // 16 if is_hard else self.soft_weight(row)
        self.recount()

    @cython.cfunc
    @cython.exceptval(check=False)
    def pick(self) -> cython.int:
        best: cython.int = self.best_promising()
        if best:
            return best
        if self.false_hard:
            self.raise_hard()
        else:
            self.raise_soft()
        row: cython.int = self.random_false_clause()
        if self.random.chance(WALK_CHANCE):
            return self.random_variable(row)
        index: cython.Py_ssize_t
        for index in range(self.starts[row], self.starts[row + 1]):
            variable: cython.int = self.literals[index] >> 1
            best = variable if not best or self.rank(variable) > self.rank(best) else best
        self.ticks += 2 * (self.starts[row + 1] - self.starts[row])
        return best

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def soft_weight(self, row: cython.int) -> cython.int:
        return max(1, (cython.cast(int64_t, self.initial[row]) * self.level) >> 4)

    @cython.cfunc
    @cython.exceptval(check=False)
    def raise_hard(self) -> cython.void:
        heaviest: cython.int = 0
        for place in range(self.false_hard):
            row: cython.int = self.falsified[place]
            self.add_weight(row, self.unit // 8)
            heaviest = max(heaviest, self.clauses[row].weight)
        if heaviest > 1 << 30:
            self.halve()

    @cython.cfunc
    @cython.exceptval(check=False)
    def raise_soft(self) -> cython.void:
        self.owed += 1
        if self.ticks < self.due_at:
            return
        self.level += min(self.owed, 1 + self.level // 8)
        self.owed = 0
        before: int64_t = self.ticks
        row: cython.int
        for row in range(self.num_hard, self.num_clauses):
            self.add_weight(row, self.soft_weight(row) - self.clauses[row].weight)
        self.due_at = self.ticks + (self.ticks - before)
        if self.level > TOP_LEVEL:
            self.halve()

    @cython.cfunc
    @cython.exceptval(check=False)
    def halve(self) -> cython.void:
        """Old gains fade, and no weight overflows."""
        self.level = (self.level + 1) // 2
        for row in range(self.num_hard):
            self.clauses[row].weight = (self.clauses[row].weight + 1) // 2
        for row in range(self.num_hard, self.num_clauses):
            self.clauses[row].weight = self.soft_weight(row)
        self.recount()


@cython.final
@cython.cclass
class Anneal(ClauseWalk):
    """Metropolis passes over the variables under a falling temperature, in runs that grow longer.

    The temperatures of a run are shares of ``scale``, the mean loss of a flip where the run before
    it ended. The first run is a short descent that only measures it.
    """

    active: ConstInts
    exponential: Floats
    place: cython.int
    finished: int64_t
    passes: int64_t
    scale: cython.double
    temperature: cython.double

    def __init__(self, formula: Formula, start: Assignment, seed: int) -> None:
        super().__init__(formula, start, seed, True)
        self.active = formula.active
        self.exponential = -np.log((np.arange(DRAWS, dtype=np.float32) + 0.5) / DRAWS)
        self.passes = 8

    @cython.cfunc
    @cython.exceptval(check=False)
    def pick(self) -> cython.int:
        while self.place < self.active.shape[0]:
            variable: cython.int = self.active[self.place]
            self.place += 1
            self.ticks += 2
            allowed: cython.double = self.temperature * self.exponential[self.random.below(DRAWS)]
            if self.score[variable] + allowed >= 0:
                return variable
        self.cool()
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def cool(self) -> cython.void:
        self.place = 0
        self.finished += 1
        if self.finished == self.passes:
            self.finished = 0
            self.passes += self.passes // 2
            self.scale = self.mean_loss()
        done: cython.double = self.finished / cython.cast(cython.double, self.passes)
        self.temperature = self.scale * (HOT + (COLD - HOT) * done) if done < 0.95 else 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def mean_loss(self) -> cython.double:
        total: cython.double = 0
        for place in range(self.active.shape[0]):
            total += abs(self.score[self.active[place]])
        return max(total / self.active.shape[0], 1.0)
