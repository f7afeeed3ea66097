"""Runs a search, written as a generator of the effort that it spends, in the scheduler's turns."""

from __future__ import annotations

from collections.abc import Iterator

from circuitsat.engines.interface import Outcome, Stats, Turn
from circuitsat.engines.polish.polisher import Polisher
from circuitsat.model.evidence import Status
from circuitsat.model.hybrid import Hybrid

_SECONDS_BETWEEN_REPORTS = 0.05


class Driver:
    """The search offers all its assignments to ``polisher``. An overdraft carries over."""

    def __init__(self, hybrid: Hybrid, polisher: Polisher, search: Iterator[float]) -> None:
        self._hybrid, self._polisher, self._search = hybrid, polisher, search
        self._credit = 0.0
        self._reported: int | None = None

    def run(self, turn: Turn) -> Outcome:
        """The outcome has no statistics yet."""
        polisher, weighted = self._polisher, self._hybrid.weights is not None
        polisher.target_cost = self._hybrid.offset if turn.target_cost is None else turn.target_cost
        standing = polisher.fewest_violated, polisher.best_cost
        self._credit += turn.effort
        exhausted, unreported = False, 0.0
        while self._credit > 0 and not polisher.is_done and not exhausted:
            seconds = next(self._search, None)
            exhausted = seconds is None
            self._credit -= seconds or 0
            unreported += seconds or 0
            if weighted and unreported > _SECONDS_BETWEEN_REPORTS and self._has_news(turn):
                assert polisher.best is not None
                turn.improved(polisher.best)
                unreported = 0.0
        status = Status.SAT if self._has_news(turn) else Status.UNKNOWN
        if polisher.best_cost == self._hybrid.offset:
            status = Status.OPTIMUM if weighted else Status.SAT
        return Outcome(
            status,
            None if status == Status.UNKNOWN else polisher.best,
            backbone=polisher.pool.backbone(),
            progress=standing != (polisher.fewest_violated, polisher.best_cost),
            exhausted=exhausted or polisher.is_done,
        )

    def stats(self) -> Stats:
        polisher = self._polisher
        stats: Stats = {"flips": polisher.flips, "fewest_violated": polisher.fewest_violated}
        if self._hybrid.weights is not None and polisher.best_cost is not None:
            stats["cost"] = polisher.best_cost
        return stats

    def _has_news(self, turn: Turn) -> bool:
        """Whether the best cost beats all that are known. Saying so makes it known."""
        cost = self._polisher.best_cost
        known = [c for c in (self._reported, turn.best_cost) if c is not None]
        if cost is None or (known and cost >= min(known)):
            return False
        self._reported = cost
        return True
