"""Partition crossover with both SAT-specific decompositions, and its statistics."""

from typing import NamedTuple

from circuitsat.engines.interface import Stats
from circuitsat.engines.pxsat.formula import Formula
from circuitsat.engines.pxsat.partition import Partition
from circuitsat.model.arrays import Assignment

_REST = 3
"""Propagation triples the cost, so it sits out this many crossovers after one without gain."""


class Solution(NamedTuple):
    penalty: int
    values: Assignment


class Crossover:
    """The offspring is never worse than the best of the 2^q mixtures of its parents.

    Dropping the clauses that shared variables satisfy is always sound. Unit propagation from the
    shared variables keeps every model between the parents, but where there is none it may lose the
    best mixture. So its offspring is only crossed with the plain one, which takes what is better.
    """

    def __init__(self, formula: Formula) -> None:
        self._formula = formula
        self._partition = Partition(formula)
        self._count = self._successes = self._components = self._most = self._propagated = 0
        self._rest = 0

    @property
    def ticks(self) -> int:
        return self._partition.ticks + self._formula.propagator.ticks

    def evaluate(self, values: Assignment) -> Solution:
        return Solution(self._partition.penalty(values), values)

    def offspring(self, first: Solution, second: Solution) -> Solution:
        """Ties go to the second parent, so that the search drifts along a plateau."""
        child = first.values.copy()
        penalty = first.penalty - self._partition.cross(child, second.values)
        components = self._partition.components
        if not components:
            return Solution(penalty, child)
        self._rest -= 1
        if penalty and self._rest < 0:
            refined = self._refined(first.values, second.values)
            gain = self._partition.cross(child, refined, least_gain=1)
            penalty -= gain
            self._propagated += gain > 0
            self._rest = 0 if gain else _REST
        self._count += 1
        self._components += components
        self._most = max(self._most, components)
        self._successes += penalty < min(first.penalty, second.penalty)
        return Solution(penalty, child)

    def _refined(self, first: Assignment, second: Assignment) -> Assignment:
        """The offspring of the parents once both have taken the implied values."""
        partial = first & second | (first ^ second) * 2
        self._formula.propagator.propagate(partial)
        implied, still_open = partial & 1, partial >> 1
        child = implied | first & still_open
        self._partition.cross(child, implied | second & still_open)
        return child

    def stats(self) -> Stats:
        """A success is an offspring that is better than both its parents."""
        count = max(self._count, 1)
        return {
            "crossovers": self._count,
            "components_per_crossover": round(self._components / count, 1),
            "most_components": self._most,
            "crossover_success_rate": round(self._successes / count, 4),
            "propagation_gains": self._propagated,
        }
