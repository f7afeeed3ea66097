"""Rebuilds the best assignment by unit propagation, to make moves that no short walk can."""

from __future__ import annotations

import numpy as np

from circuitsat.engines.pxsat.crossover import Crossover, Solution
from circuitsat.engines.pxsat.formula import Formula
from circuitsat.model.arrays import Assignment, ints

_TICKS_PER_VARIABLE = 10
_TICKS_PER_REBUILD = 20_000


def propagated(formula: Formula, wanted: Assignment, random: np.random.Generator) -> Assignment:
    """In random order, each variable takes its wanted value unless another is implied by then."""
    decisions = ints(2 * formula.active + 1 - wanted[formula.active])
    random.shuffle(decisions)
    values = formula.fixed.copy()
    formula.propagator.complete(values, decisions)
    return np.where(values > 1, wanted, values)


class Rebuilds:
    """A false clause forces its last variable, and the change runs on through the formula. Most
    such chains do harm; crossover keeps the others.
    """

    def __init__(
        self, formula: Formula, crossover: Crossover, recombine: bool, random: np.random.Generator
    ) -> None:
        self._formula, self._crossover, self._recombine = formula, crossover, recombine
        self._random = random
        self.ticks = 0

    def run(self, best: Solution, ticks: int) -> Solution:
        until = self.ticks + ticks
        while best.penalty and self.ticks < until:
            before = self._crossover.ticks
            rebuilt = self._crossover.evaluate(propagated(self._formula, best.values, self._random))
            if self._recombine:
                best = self._crossover.offspring(best, rebuilt)
            elif rebuilt.penalty <= best.penalty:
                best = rebuilt
            self.ticks += self._crossover.ticks - before + _TICKS_PER_REBUILD
            self.ticks += _TICKS_PER_VARIABLE * len(best.values)
        return best
