"""Runs a job on workers until it is decided, a limit is reached, or all are done."""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple, cast

from circuitsat.model.evidence import Status
from circuitsat.model.instance import Instance
from circuitsat.pipeline.arbiter import Arbiter
from circuitsat.pipeline.conclusion import Conclusion
from circuitsat.pipeline.messages import Failed, Report
from circuitsat.pipeline.request import Job
from circuitsat.pipeline.result import Progress
from circuitsat.pipeline.schedule import work
from circuitsat.support.errors import SolverError
from circuitsat.workers import open_pool
from circuitsat.workers.pool import Done, Limits, Lost, Pool, Waiting

_TICK = 0.05
_PROGRESS_INTERVAL = 0.1
# Most small problems are solved before this, so a large machine need not start every worker.
_FIRST_WORKERS = 2
_LATE_START = 0.05


class Controls(NamedTuple):
    """The caller's side of a run. The time limit counts from ``started``."""

    started: float
    cancelled: Callable[[], bool] = bool
    progress: Callable[[Progress], None] | None = None
    cluster: object = None
    reuse: str | None = None


def time_left(job: Job, controls: Controls) -> float:
    limit = math.inf if job.request.timeout is None else job.request.timeout
    return 0.0 if controls.cancelled() else max(controls.started + limit - time.monotonic(), 0.0)


def run(instance: Instance, job: Job, controls: Controls) -> Conclusion:
    limits = Limits(job.request.memory, shares_machine=job.request.shares_machine)
    with open_pool(limits, controls.cluster) as pool:
        # A cluster may have no worker yet.
        job = job.asking(jobs=job.request.jobs or pool.cores() or _FIRST_WORKERS)
        arbiter = Arbiter(instance, job, controls.started)
        has_survivor = Coordinator(job, pool, arbiter, controls).supervise()
    done = arbiter.conclusion()
    if not has_survivor:
        reason = "every worker failed; " + "; ".join(done.failures[:2])
        if done.parts is None:
            raise SolverError(reason)
        for part in done.parts:
            part.failures = (reason,) * (part.status == Status.UNKNOWN)
    idle = controls.cluster is not None and not done.stages
    return replace(done, failures=done.failures + ("no worker of the cluster began",) * idle)


class Coordinator:
    def __init__(self, job: Job, pool: Pool, arbiter: Arbiter, controls: Controls) -> None:
        self._job, self._pool, self._arbiter, self._controls = job, pool, arbiter, controls
        timeout = job.request.timeout
        self._deadline = math.inf if timeout is None else controls.started + timeout
        self._ended = 0
        self._survivors = 0
        self._left_out: dict[int, frozenset[int]] = {}
        self._shown = (0, 0.0)

    def supervise(self) -> bool:
        """False if every worker has failed."""
        began, jobs, launched = time.monotonic(), self._job.request.jobs or 1, 0
        while not self._arbiter.decided and not self._must_stop():
            late = time.monotonic() - began > _LATE_START
            if launched < jobs and (late or launched < _FIRST_WORKERS):
                self._pool.start(launched, work, self._job, launched)
                launched += 1
                if launched < _FIRST_WORKERS:
                    continue
            if self._ended == jobs:
                return self._survivors > 0
            pause = 0 if late and launched < jobs else min(_TICK, self._deadline - time.monotonic())
            for worker, message in self._pool.poll(max(pause, 0)):
                self._hear(worker, message)
            self._show()
        return True

    def _must_stop(self) -> bool:
        return time.monotonic() >= self._deadline or self._controls.cancelled()

    def _hear(self, worker: int, message: object) -> None:
        arbiter = self._arbiter
        if isinstance(message, Lost):
            may_return = message.cause == "memory" and self._controls.cluster is None
            culprit = arbiter.roster.running_position(worker) if may_return else None
            arbiter.forget(worker)
            arbiter.record(worker, Failed(message.reason))
            if culprit is None:
                self._ended += message.cause != "restart"
            else:
                self._start_without(worker, culprit)
        elif isinstance(message, Done):
            self._ended += 1
            self._survivors += arbiter.roster.has_survivor(worker)
        elif isinstance(message, Waiting):
            self._pool.tell(worker, arbiter.news_for(worker))
        else:
            changes = arbiter.changes
            arbiter.record(worker, cast(Report, message))
            if arbiter.changes != changes:
                self._show()

    def _start_without(self, worker: int, position: int) -> None:
        """A stage can outgrow the memory within one turn. The worker's others then start afresh."""
        left_out = self._left_out[worker] = self._left_out.get(worker, frozenset()) | {position}
        self._pool.start(worker, work, replace(self._job, left_out=left_out), worker)

    def _show(self) -> None:
        (changes, when), now = self._shown, time.monotonic()
        is_due = changes != self._arbiter.changes or now - when > _PROGRESS_INTERVAL
        if self._controls.progress and is_due:
            self._shown = (self._arbiter.changes, now)
            self._controls.progress(self._arbiter.progress())
