"""Raises the lower bound with unsatisfiable cores: OLL, stratified, with delayed relaxation."""

from collections import Counter
from collections.abc import Generator, Iterator
from typing import Any

from circuitsat.engines.maxsat.objective import Incumbent, Objective
from circuitsat.model.arrays import from_dimacs, ints, to_dimacs
from circuitsat.model.cnf import Cnf
from circuitsat.sat.oracle import Oracle, sparing_ctrl_c
from circuitsat.support.errors import SolverError

_STEP = 0.004
_PER_ASSUMPTION = 4e-7
_SIDE_CONFLICTS = 300
"""For a call that only shrinks a core or tries a higher count."""
_LARGEST_SHRUNK = 200


class CoreSearch:
    """Every model costs at least ``lower_bound`` plus the weight of its false ``_goals``, and one
    that meets them all, with no core ``_delayed``, costs exactly ``lower_bound``.
    """

    def __init__(self, objective: Objective, incumbent: Incumbent, oracle: Oracle) -> None:
        """``oracle`` holds the hard clauses, which are satisfiable."""
        self.lower_bound = objective.constant
        self.cores = 0
        self._incumbent, self._oracle = incumbent, oracle
        self._overhead = 0.0
        oracle.add(objective.definitions)
        self._goals: Counter[int] = Counter()
        for goal, weight in zip(objective.goals.tolist(), objective.weights.tolist(), strict=True):
            self._goals[goal] += weight
        self._delayed: list[tuple[list[int], int]] = []
        self._counters: dict[int, tuple[Any, int]] = {}
        """For a goal that says "at most k of a core fail", the core's totalizer and k."""

    @property
    def effort(self) -> float:
        return self._oracle.effort + self._overhead

    def steps(self) -> Iterator[None]:
        """Yields after each small piece of work, and ends once the incumbent is optimal."""
        threshold = max(self._goals.values(), default=0)
        while self._incumbent.cost != self.lower_bound:
            self._harden()
            assumed = [goal for goal, weight in self._goals.items() if weight >= threshold]
            if not (yield from self._decide(assumed)):
                yield from self._take_core()
                continue
            self._incumbent.offer(self._oracle.model())
            if self._delayed:
                while self._delayed:
                    yield from self._relax(*self._delayed.pop())
            elif len(assumed) < len(self._goals):
                threshold = (max(w for w in self._goals.values() if w < threshold) + 1) // 2
            elif self._incumbent.cost != self.lower_bound:
                raise SolverError("MaxSAT: a model that meets every goal misses the lower bound")

    def _decide(self, assumed: list[int]) -> Generator[None, None, bool]:
        step = _STEP
        while True:
            yield
            self._overhead += _PER_ASSUMPTION * (len(assumed) + len(self._goals))
            answer = self._oracle.solve_until(self._oracle.effort + step, assumed)
            if answer is not None:
                return answer
            step = min(2 * step, max(_STEP, self.effort / 16))

    def _refutes(self, assumed: list[int]) -> bool:
        self._overhead += _PER_ASSUMPTION * len(assumed)
        return self._oracle.solve(assumed, _SIDE_CONFLICTS) is False

    def _harden(self) -> None:
        """A goal must hold if no model without it can match the best known cost."""
        costs = self._incumbent.outside_cost, self._incumbent.cost
        slack = min(cost for cost in costs if cost is not None) - self.lower_bound
        for goal in [goal for goal, weight in self._goals.items() if weight > slack]:
            self._oracle.add_clause([goal])
            del self._goals[goal]

    def _take_core(self) -> Iterator[None]:
        core = yield from self._shrunk(self._oracle.core())
        if not core:
            raise SolverError("MaxSAT: no model has the cost that was reported as the best")
        weight = min(self._goals[goal] for goal in core)
        self.lower_bound += weight
        self.cores += 1
        for goal in core:
            self._goals[goal] -= weight
            if not self._goals[goal]:
                del self._goals[goal]
        for goal in core:
            if goal in self._counters:
                totalizer, allowed = self._counters[goal]
                self._add_goal(self._at_most(totalizer, allowed + 1), weight)
        if len(core) == 1:
            self._oracle.add_clause([core[0] ^ 1])
        else:
            self._delayed.append((core, weight))

    def _shrunk(self, core: list[int]) -> Generator[None, None, list[int]]:
        """Drops goals that the refutation does not need, trying the lightest first."""
        core = sorted(core, key=self._goals.__getitem__)
        for goal in core[:_LARGEST_SHRUNK]:
            yield
            if len(core) > 1 and goal in core and self._refutes([x for x in core if x != goal]):
                needed = set(self._oracle.core())
                core = [x for x in core if x in needed]
        return core

    def _relax(self, core: list[int], weight: int) -> Iterator[None]:
        """One failure in the core is paid for; each further one now costs ``weight``."""
        from pysat.card import ITotalizer

        failures = to_dimacs(ints(core) ^ 1).tolist()
        highest = self._oracle.num_variables
        totalizer = sparing_ctrl_c(ITotalizer, failures, ubound=1, top_id=highest)
        self._add_clauses(totalizer, len(totalizer.cnf.clauses))
        allowed = 1
        while (goal := self._at_most(totalizer, allowed)) and self._refutes([goal]):
            self._oracle.add_clause([goal ^ 1])
            self.lower_bound += weight
            allowed += 1
            yield
        self._add_goal(goal, weight)
        yield

    def _at_most(self, totalizer: Any, allowed: int) -> int | None:
        """The goal that at most this many fail, or ``None`` if that always holds."""
        if allowed >= len(totalizer.lits):
            return None
        if allowed > totalizer.ubound:
            sparing_ctrl_c(totalizer.increase, ubound=allowed, top_id=self._oracle.num_variables)
            self._add_clauses(totalizer, totalizer.nof_new)
        goal = int(from_dimacs([-totalizer.rhs[allowed]])[0])
        self._counters[goal] = totalizer, allowed
        return goal

    def _add_goal(self, goal: int | None, weight: int) -> None:
        if goal is not None:
            self._goals[goal] += weight

    def _add_clauses(self, totalizer: Any, count: int) -> None:
        clauses = totalizer.cnf.clauses
        self._oracle.add(Cnf.from_clauses(clauses[len(clauses) - count :], totalizer.top_id))
        self._overhead += 1e-4 + 2e-6 * count
