"""Runs a job on a crew of workers until it is decided, a limit is reached, or all are done."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from typing import NamedTuple

from circuitsat.model.errors import SolverError
from circuitsat.pipeline.crew import Crew, Lost
from circuitsat.pipeline.ledger import Ledger
from circuitsat.pipeline.messages import Done, Ended, Report
from circuitsat.pipeline.report import Progress

_TICK = 0.05
_PROGRESS_INTERVAL = 0.1
# Most small problems are solved before this, so a large machine need not start every worker.
_FIRST_WORKERS = 2
_LATE_START = 0.05


class Controls(NamedTuple):
    deadline: float = math.inf
    cancelled: Callable[[], bool] | None = None
    progress: Callable[[Progress], None] | None = None


class Coordinator:
    def __init__(self, crew: Crew, jobs: int, ledger: Ledger, controls: Controls) -> None:
        self._crew = crew
        self._jobs = jobs
        self._ledger = ledger
        self._controls = controls
        self._launched = 0
        self._ended = 0
        self._survivors = 0
        self._shown = (0, 0.0)

    def run(self) -> None:
        """No worker outlives this call, however it ends."""
        try:
            self._supervise()
        finally:
            self._crew.close()

    def _supervise(self) -> None:
        began = time.monotonic()
        while not self._ledger.decided and not self._must_stop():
            late = time.monotonic() - began > _LATE_START
            if self._launched < self._jobs and (late or self._launched < _FIRST_WORKERS):
                self._crew.launch(self._launched)
                self._launched += 1
                if self._launched < _FIRST_WORKERS:
                    continue
            if self._ended == self._jobs:
                if not self._survivors:
                    raise SolverError(
                        "every worker failed; " + "; ".join(self._ledger.failures[:2])
                    )
                return
            waiting = late and self._launched < self._jobs
            pause = 0 if waiting else min(_TICK, self._controls.deadline - time.monotonic())
            for worker, report in self._crew.poll(max(pause, 0)):
                self._hear(worker, report)
            self._show()

    def _must_stop(self) -> bool:
        cancelled = self._controls.cancelled
        return time.monotonic() >= self._controls.deadline or bool(cancelled and cancelled())

    def _hear(self, worker: int, report: Report | Lost) -> None:
        if isinstance(report, Lost):
            self._ended += not report.again
            self._ledger.fail(worker, report.reason)
        elif isinstance(report, Done):
            self._ended += 1
            self._survivors += self._ledger.has_survivor(worker)
        else:
            news = self._ledger.news
            self._ledger.record(worker, report)
            if isinstance(report, Ended):
                self._crew.tell(worker, self._ledger.knowledge_for(worker))
            elif self._ledger.news != news:
                self._show()

    def _show(self) -> None:
        news, when = self._shown
        now = time.monotonic()
        if self._controls.progress and (
            news != self._ledger.news or now - when > _PROGRESS_INTERVAL
        ):
            self._shown = (self._ledger.news, now)
            self._controls.progress(self._ledger.progress())
