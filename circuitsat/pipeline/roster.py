"""What each stage of each worker is doing, and what has failed."""

from __future__ import annotations

import time
from dataclasses import dataclass, field

from circuitsat.engines.interface import WARNING, Stats
from circuitsat.pipeline.conclusion import StageReport
from circuitsat.pipeline.messages import Began, Ended


@dataclass
class _Entry:
    name: str
    engine: str
    state: str = "running"
    seconds: float = 0.0
    since: float | None = None
    stats: Stats = field(default_factory=dict)

    def stop(self, state: str) -> None:
        self.seconds, self.since, self.state = self.elapsed(), None, state

    def elapsed(self) -> float:
        return self.seconds + (0 if self.since is None else time.monotonic() - self.since)


class Roster:
    def __init__(self) -> None:
        self._entries: dict[tuple[int, int], _Entry] = {}
        self._current: dict[int, _Entry] = {}
        self.failures: list[str] = []

    def engine_of(self, worker: int) -> str:
        return self._current[worker].engine

    def begin(self, worker: int, report: Began) -> None:
        fresh = _Entry(report.name, report.engine)
        entry = self._current[worker] = self._entries.setdefault((worker, report.position), fresh)
        entry.state, entry.since = "running", time.monotonic()

    def end(self, worker: int, report: Ended) -> None:
        entry = self._current[worker]
        entry.stop("finished" if report.exhausted else "waiting")
        entry.stats |= report.stats
        if (warning := entry.stats.pop(WARNING, None)) is not None:
            line = f"worker {worker} ({entry.name}): {warning}"
            self.failures += [line] * (line not in self.failures)

    def fail(self, worker: int, reason: str) -> None:
        entry, where = self._current.get(worker), f"worker {worker}"
        if entry and entry.state == "running":
            entry.stop("failed")
            where += f" ({entry.name})"
        self.failures.append(f"{where} failed: {reason}")

    def running_position(self, worker: int) -> int | None:
        """That of the worker's stage that is in a turn."""
        states = self._entries.items()
        return next((at for (w, at), e in states if w == worker and e.state == "running"), None)

    def has_survivor(self, worker: int) -> bool:
        """Whether one of the worker's stages ended without failing."""
        return any(w == worker and e.state != "failed" for (w, _), e in self._entries.items())

    def stages(self) -> tuple[StageReport, ...]:
        return tuple(
            StageReport(e.name, e.elapsed(), dict(e.stats), worker, e.state)
            for (worker, _), e in sorted(self._entries.items())
        )
