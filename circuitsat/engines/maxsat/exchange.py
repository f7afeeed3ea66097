"""Lowers the upper bound: asks the oracle for a false soft clause at the price of lighter ones."""

from collections.abc import Generator, Iterator

import numpy as np

from circuitsat.engines.maxsat.objective import Incumbent, Objective
from circuitsat.model.arrays import Assignment, BoolArray, ints
from circuitsat.sat.oracle import Oracle

_PER_ASSUMPTION = 3e-7
_FIRST_CONFLICTS = 200
_KICKS = 2


class ExchangeSearch:
    """Works where local search cannot follow the hard clauses, as in encoded arithmetic."""

    def __init__(self, objective: Objective, incumbent: Incumbent, seed: int) -> None:
        self._objective, self._incumbent = objective, incumbent
        self._random = np.random.default_rng(seed)
        self._oracle = Oracle(seed)
        self._oracle.add(incumbent.hard)
        self._oracle.add(objective.definitions)
        self._oracle.force_phases(objective.goals)
        self._weights = objective.weights.astype(np.float64)
        self._overhead = 0.0
        self._descents = 0
        self._conflicts = _FIRST_CONFLICTS

    @property
    def effort(self) -> float:
        return self._oracle.effort + self._overhead

    def steps(self) -> Iterator[None]:
        """Yields before each call of the oracle. Ends once no soft clause is false.

        Descends by exchanges that gain. When none is found, one that loses disturbs the incumbent.
        """
        while True:
            assert self._incumbent.values is not None
            false = self._false_in(self._incumbent.values)
            if not false.any():
                return
            if self._descents:
                for target in self._random.choice(np.flatnonzero(false), _KICKS):
                    false = yield from self._exchange(target, false, np.inf)
            self._descents += 1
            gained = True
            while gained:
                before = self._weights[false].sum()
                for target in self._random.permutation(np.flatnonzero(false)).tolist():
                    if false[target]:
                        worth = float(self._weights[target])
                        false = yield from self._exchange(target, false, worth)
                gained = self._weights[false].sum() < before

    def _false_in(self, model: Assignment) -> BoolArray:
        self._overhead += 1e-4 + 1e-8 * len(self._objective.clauses.literals)
        return self._objective.clauses.violated(model)

    def _exchange(
        self, target: int, false: BoolArray, allowance: float
    ) -> Generator[None, None, BoolArray]:
        """Give up the lightest goal of each core, up to the allowance; return the false ones."""
        goals, weights = self._objective.goals, self._weights
        kept = self._random.permutation(np.flatnonzero(~false))
        while allowance >= 0:
            yield
            self._overhead += 5e-5 + _PER_ASSUMPTION * len(kept)
            answer = self._oracle.solve(goals[np.append(target, kept)].tolist(), self._conflicts)
            if answer:
                model = self._oracle.model()
                self._incumbent.offer(model)
                return self._false_in(model)
            if answer is None:
                self._conflicts += self._conflicts // 16
                break
            blamed = np.flatnonzero(np.isin(goals[kept], ints(self._oracle.core())))
            if not len(blamed):
                break
            lightest = blamed[weights[kept[blamed]].argmin()]
            allowance -= weights[kept[lightest]]
            kept = np.delete(kept, lightest)
        return false
