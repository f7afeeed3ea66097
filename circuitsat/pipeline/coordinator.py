"""Runs a job on worker processes until it is decided, a limit is reached, or all are done."""

from __future__ import annotations

import math
import selectors
import time
from collections.abc import Callable
from typing import NamedTuple

from circuitsat.model.errors import SolverError
from circuitsat.pipeline.ledger import Ledger
from circuitsat.pipeline.messages import Done, Ended, Job
from circuitsat.pipeline.processes import Worker
from circuitsat.pipeline.report import Progress

_TICK = 0.05
_PROGRESS_INTERVAL = 0.1
# Most small problems are solved before this, so a large machine need not start every worker.
_FIRST_WORKERS = 2
_LATE_START = 0.05


class Controls(NamedTuple):
    deadline: float = math.inf
    megabytes: float | None = None
    cancelled: Callable[[], bool] | None = None
    progress: Callable[[Progress], None] | None = None


class Coordinator:
    def __init__(self, job: Job, ledger: Ledger, controls: Controls) -> None:
        self._job = job
        self._ledger = ledger
        self._controls = controls
        self._selector = selectors.DefaultSelector()
        self._running: list[Worker] = []
        self._launched = 0
        self._survivors = 0
        self._shown = (0, 0.0)

    def run(self) -> None:
        """No worker outlives this call, however it ends."""
        try:
            self._supervise()
        finally:
            for worker in self._running:
                worker.kill()
            for worker in self._running:
                worker.end()
            self._selector.close()

    def _supervise(self) -> None:
        began = time.monotonic()
        while not self._ledger.decided and not self._must_stop():
            late = time.monotonic() - began > _LATE_START
            if self._launched < self._job.jobs and (late or self._launched < _FIRST_WORKERS):
                self._launch()
                if self._launched < _FIRST_WORKERS:
                    continue
            if not self._running and self._launched == self._job.jobs:
                if not self._survivors:
                    raise SolverError(
                        "every worker failed; " + "; ".join(self._ledger.failures[:2])
                    )
                return
            waiting = late and self._launched < self._job.jobs
            pause = 0 if waiting else min(_TICK, self._controls.deadline - time.monotonic())
            for key, _ in self._selector.select(pause):
                self._listen(key.data)
            self._enforce_memory()
            self._show()

    def _must_stop(self) -> bool:
        cancelled = self._controls.cancelled
        return time.monotonic() >= self._controls.deadline or bool(cancelled and cancelled())

    def _launch(self) -> None:
        number = self._launched
        self._launched += 1
        try:
            self._running.append(Worker(number))
        except OSError as error:
            self._ledger.fail(number, f"cannot start: {error.strerror}")
            return
        worker = self._running[-1]
        self._selector.register(worker.channel, selectors.EVENT_READ, worker)
        try:
            worker.start(self._job)
        except OSError as error:
            self._retire(worker)
            self._ledger.fail(number, f"cannot start: {error.strerror}")

    def _listen(self, worker: Worker) -> None:
        try:
            worker.channel.fill()
        except EOFError:
            self._ledger.fail(worker.number, self._retire(worker))
            return
        while (report := worker.channel.take()) is not None:
            if isinstance(report, Done):
                self._survivors += self._ledger.has_survivor(worker.number)
                self._retire(worker)
                return
            news = self._ledger.news
            self._ledger.record(worker.number, report)
            if isinstance(report, Ended):
                worker.send(self._ledger.knowledge_for(worker.number))
            elif self._ledger.news != news:
                self._show()

    def _retire(self, worker: Worker) -> str:
        self._selector.unregister(worker.channel)
        ending = worker.end()
        self._running.remove(worker)
        return ending

    def _enforce_memory(self) -> None:
        limit = self._controls.megabytes
        for worker in [w for w in self._running if limit is not None and w.megabytes() > limit]:
            self._retire(worker)
            self._ledger.fail(worker.number, f"it exceeded the memory limit of {limit:g} MB")

    def _show(self) -> None:
        news, when = self._shown
        now = time.monotonic()
        if self._controls.progress and (
            news != self._ledger.news or now - when > _PROGRESS_INTERVAL
        ):
            self._shown = (self._ledger.news, now)
            self._controls.progress(self._ledger.progress())
