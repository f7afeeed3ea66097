"""Polishes assignments by discrete search, and keeps the best of all that it has seen."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from circuitsat.engines.interface import Outcome, Stats, Turn
from circuitsat.engines.polish.landscape import Landscape
from circuitsat.engines.polish.layout import Layout
from circuitsat.engines.polish.walk import HybridWalk
from circuitsat.model.arrays import Assignment, LongArray
from circuitsat.model.backbone import OptimaPool
from circuitsat.model.evidence import Status
from circuitsat.model.hybrid import Hybrid

SECONDS_PER_VISIT = 4.5e-9
_VISITS_AT_ONCE = 3e6
_SECONDS_BETWEEN_REPORTS = 0.05
# Temperatures, as shares of the mean loss of a flip at a local optimum.
_HOTTEST_START, _COLDEST_START, _END = 0.45, 0.25, 0.03
_ROUNDING = 1e-6
_BRIEF_SHARE = 0.2


class Polisher:
    """``best`` satisfies the hard constraints and costs exactly ``best_cost``, or is ``None``."""

    def __init__(self, hybrid: Hybrid, seed: int) -> None:
        self._hybrid = hybrid
        self._layout = Layout(hybrid)
        self._land = Landscape(self._layout)
        self._walk = HybridWalk(self._land, seed)
        self._random = np.random.default_rng(seed)
        self._anneals = self._layout.has_soft and not len(self._layout.hard)
        self._charged = self._credit = 0.0
        self._reported: int | None = None
        self._best_estimate = np.inf
        self.pool = OptimaPool()
        self.best: Assignment | None = None
        self.best_cost: int | None = None
        self.fewest_violated = hybrid.num_constraints
        self.target_cost = hybrid.offset

    @property
    def is_done(self) -> bool:
        enough = max(self.target_cost, self._hybrid.offset)
        return self.best_cost is not None and self.best_cost <= enough

    def run(self, search: Iterator[float], turn: Turn) -> Outcome:
        """One turn of a search that offers its assignments here, and yields the effort it spends.

        An overdraft carries over. The outcome has no statistics yet.
        """
        weighted = self._hybrid.weights is not None
        self.target_cost = self._hybrid.offset if turn.target_cost is None else turn.target_cost
        standing = self.fewest_violated, self.best_cost
        self._credit += turn.effort
        exhausted, unreported = False, 0.0
        while self._credit > 0 and not self.is_done and not exhausted:
            seconds = next(search, None)
            exhausted = seconds is None
            self._credit -= seconds or 0
            unreported += seconds or 0
            if weighted and unreported > _SECONDS_BETWEEN_REPORTS and self._has_news(turn):
                assert self.best is not None
                turn.improved(self.best)
                unreported = 0.0
        status = Status.SAT if self._has_news(turn) else Status.UNKNOWN
        if self.best_cost == self._hybrid.offset:
            status = Status.OPTIMUM if weighted else Status.SAT
        return Outcome(
            status,
            None if status == Status.UNKNOWN else self.best,
            backbone=self.pool.backbone(),
            progress=standing != (self.fewest_violated, self.best_cost),
            exhausted=exhausted or self.is_done,
        )

    def stats(self) -> Stats:
        stats: Stats = {"flips": self._walk.flips, "fewest_violated": self.fewest_violated}
        if self._hybrid.weights is not None and self.best_cost is not None:
            stats["cost"] = self.best_cost
        return stats

    def _has_news(self, turn: Turn) -> bool:
        """Whether the best cost beats all that are known. Saying so makes it known."""
        cost = self.best_cost
        known = [c for c in (self._reported, turn.best_cost) if c is not None]
        if cost is None or (known and cost >= min(known)):
            return False
        self._reported = cost
        return True

    def spent(self) -> float:
        """The nominal seconds of work since the last call."""
        seconds = (self._land.work - self._charged) * SECONDS_PER_VISIT
        self._charged = self._land.work
        return seconds

    def assess(self, values: Assignment) -> tuple[LongArray, float]:
        """The hard constraints that it violates, and its cost in mean weights."""
        self._walk.start(values)
        self._record()
        return self._layout.hard[self._land.violated_rows()], self._land.cost

    def polish(self, values: Assignment, seconds: float) -> Iterator[float]:
        """Search from ``values`` for about this long, yielding the effort piece by piece."""
        self._walk.start(values)
        visits = seconds / SECONDS_PER_VISIT
        for _ in self._anneal(visits) if self._anneals else self._repair(visits):
            self._record()
            yield self.spent()
            if self.is_done:
                return
        self.keep(self._walk.best_assignment(), self._walk.best_violated, self._walk.best_cost)

    def polish_best_of(self, starts: list[Assignment], seconds: float) -> Iterator[float]:
        """Polish each of them briefly, and then the best result at length."""
        results, brief = [], 0 if self._anneals else seconds * _BRIEF_SHARE
        for values in starts:
            yield from self.polish(values, brief / len(starts))
            walk = self._walk
            results.append(((walk.best_violated, walk.best_cost), walk.best_assignment()))
        _, best = min(results, key=lambda result: result[0])
        yield from self.polish(best, seconds - brief)

    def keep(self, values: Assignment, violated: int, cost: float) -> None:
        """Let a local optimum count towards the pseudo-backbone."""
        self.pool.add(violated + cost / (cost + 1), values)

    def _repair(self, visits: float) -> Iterator[None]:
        good_enough = (self.target_cost - self._hybrid.offset) / self._layout.unit + _ROUNDING
        pieces = int(visits // _VISITS_AT_ONCE) + 1
        for _ in range(pieces):
            self._walk.repair(visits / pieces, good_enough)
            yield

    def _anneal(self, visits: float) -> Iterator[None]:
        """The temperature follows the work done, since a hot pass costs more than a cold one."""
        walk, land = self._walk, self._land
        walk.anneal(3, 0, 0)
        scale = float(np.abs(land.gains()[1]).mean()) or 1.0
        hot, cold = scale * self._random.uniform(_COLDEST_START, _HOTTEST_START), scale * _END
        begun, reported, passes = land.work, land.work, 1
        while (done := land.work - begun) < visits:
            temperature = hot + (cold - hot) * done / visits
            walk.anneal(passes, temperature, temperature)
            per_pass = (land.work - begun - done + 1) / passes
            passes = max(1, int(min(visits / 32, _VISITS_AT_ONCE) / per_pass))
            if land.work - reported > _VISITS_AT_ONCE:
                reported = land.work
                yield
            if not land.num_variables:
                break
        walk.anneal(3, 0, 0)
        yield

    def _record(self) -> None:
        """The search's costs are rounded and its big sums cut short, so this checks exactly."""
        walk = self._walk
        self.fewest_violated = min(self.fewest_violated, walk.best_violated)
        if walk.best_violated or walk.best_cost > self._best_estimate - _ROUNDING:
            return
        values = walk.best_assignment()
        cost = self._hybrid.cost(values)
        self._land.work += 2 * len(self._hybrid.literals)
        if cost is not None and (self.best_cost is None or cost < self.best_cost):
            self.best, self.best_cost, self._best_estimate = values, cost, walk.best_cost
