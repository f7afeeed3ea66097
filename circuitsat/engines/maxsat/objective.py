"""A weighted formula as hard clauses and a weighted sum of literals, and its best model so far."""

from __future__ import annotations

import numpy as np

from circuitsat.model.arrays import Assignment, ints, starts_of
from circuitsat.model.cnf import Cnf
from circuitsat.model.weights import exact_sum


class Objective:
    """Each soft clause has a *goal*: a literal that implies it under ``definitions``.

    A unit clause is its own goal. The others get the variables after those of the formula, in
    order. The least cost is ``constant`` plus the least weight of the false goals.
    """

    def __init__(self, cnf: Cnf) -> None:
        assert cnf.weights is not None
        lengths = np.diff(cnf.starts)
        soft = cnf.weights > 0
        self.constant = cnf.offset + exact_sum(cnf.weights[soft & (lengths == 0)])
        soft &= lengths > 0
        self.clauses, self.weights = cnf.select(soft), cnf.weights[soft]

        is_long = lengths[soft] > 1
        long = self.clauses.select(is_long)
        selectors = ints(2 * (cnf.num_variables + 1 + np.arange(long.num_constraints)))
        self.goals = self.clauses.literals[self.clauses.starts[:-1]]
        self.goals[is_long] = selectors
        starts = starts_of(np.diff(long.starts) + 1)
        literals = np.insert(long.literals, long.starts[1:], selectors + 1)
        self.definitions = Cnf(cnf.num_variables + len(selectors), starts, literals)


class Incumbent:
    """The best assignment that this engine has in hand."""

    def __init__(self, cnf: Cnf) -> None:
        self._cnf = cnf
        self.hard = cnf.select(cnf.hard)
        self.values: Assignment | None = None
        self.cost: int | None = None
        self.outside_cost: int | None = None
        """The cost of a model that another engine has."""
        self.effort = 0.0

    def offer(self, model: Assignment) -> None:
        """Takes a model that is as good, too. Helper variables at its end are dropped."""
        values = np.zeros(self._cnf.num_variables + 1, np.uint8)
        values[: len(model)] = model[: len(values)]
        cost = self._cnf.cost(values)
        self.effort += 5e-5 + 1e-8 * len(self._cnf.literals) + 6e-8 * len(model)
        if cost is not None and (self.cost is None or cost <= self.cost):
            self.values, self.cost = values, cost
