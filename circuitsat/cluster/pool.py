"""The files of a batch as tasks of a cluster, one each."""

from __future__ import annotations

import contextlib
import pickle
import queue
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from circuitsat.batch.pool import LocalPool, Order, Outcome
from circuitsat.cluster import connection
from circuitsat.formats.answers import render_answer
from circuitsat.model.errors import CircuitSatError, WrongAnswerError
from circuitsat.model.result import Answer, Status
from circuitsat.pipeline.check import checked
from circuitsat.pipeline.messages import Job
from circuitsat.pipeline.question import Request

_POLL = 0.05
# Files that wait at the scheduler keep the workers busy; the rest stay on the disk.
_FILES_PER_THREAD = 4
_FEWEST_FILES = 16
_RECOUNT_SECONDS = 5.0
_EVIDENT = (Status.SAT, Status.OPTIMUM)
_SUMMARY = ("status", "depth")


class ClusterPool:
    """Dask starts the task of a lost worker again, and each future is taken once."""

    def __init__(self, client: Any, request: Request, size: int | None) -> None:
        self._client = client
        self._request = request
        self._size = size
        self._threads, self._recount = 0, 0.0
        self._running: dict[Any, Order] = {}
        self._arrived: queue.SimpleQueue[tuple[Any, bytes | BaseException]] = queue.SimpleQueue()

    def has_room(self) -> bool:
        if self._size is None and time.monotonic() > self._recount:
            self._threads = connection.threads_of(self._client)
            self._recount = time.monotonic() + _RECOUNT_SECONDS
        size = self._size or max(_FILES_PER_THREAD * self._threads, _FEWEST_FILES)
        return len(self._running) < size

    def submit(self, order: Order) -> None:
        future = connection.submit(self._client, solve_file, order, self._request)
        self._running[future] = order
        future.add_done_callback(self._fetch)

    def poll(self, seconds: float) -> Iterator[tuple[str, Outcome]]:
        try:
            future, reply = self._arrived.get(timeout=seconds)
        except queue.Empty:
            future, reply = None, b""
        if isinstance(reply, bytes) and reply:
            order = self._running.pop(future)
            yield order.name, verified(order, self._request, pickle.loads(reply))
        elif self._client.status != "running" or (future and future.cancelled()):
            raise connection.lost_scheduler()
        elif isinstance(reply, BaseException):
            yield self._running.pop(future).name, Outcome(error=connection.describe(reply))

    def close(self) -> None:
        connection.cancel(self._client, list(self._running))

    def _fetch(self, future: Any) -> None:
        """In a thread of the client: if the result went down with its worker, this waits."""
        try:
            self._arrived.put((future, future.result()))
        except BaseException as error:
            self._arrived.put((future, error))


def solve_file(order: Order, request: Request, cancelled: Callable[[], bool]) -> bytes | None:
    """The task."""
    with contextlib.closing(LocalPool(request, 1)) as pool:
        pool.submit(order)
        while not cancelled():
            for _, outcome in pool.poll(_POLL):
                return pickle.dumps(outcome)
    return None


def verified(order: Order, request: Request, outcome: Outcome) -> Outcome:
    """The outcome if its evidence holds for the caller's copy of the file, else an error."""
    report = outcome.report
    if report is None:
        return outcome
    entries = report.get("properties") or [report]
    if not any(entry["status"] in _EVIDENT for entry in (report, *entries)):
        return outcome
    try:
        instance = order.instance()
        job = request.job(instance)
        if len(outcome.answers) != len(entries):
            raise WrongAnswerError("it has no model or trace")
        if not any(all(entry[key] == report[key] for key in _SUMMARY) for entry in entries):
            raise WrongAnswerError("its status is that of none of its properties")
        answers = tuple(
            _checked_entry(job if entry is report else _only(job, entry), entry, answer)
            for entry, answer in zip(entries, outcome.answers, strict=True)
        )
    except CircuitSatError as error:
        return Outcome(error=f"the cluster's answer fails its check: {error}")
    return Outcome(report, answers, "".join(render_answer(instance, a) for a in answers))


def _only(job: Job, entry: dict[str, Any]) -> Job:
    return job._replace(properties=(entry["property"],))


def _checked_entry(job: Job, entry: dict[str, Any], answer: Answer) -> Answer:
    if entry["status"] not in _EVIDENT:
        return Answer(Status(entry["status"]), properties=job.properties)
    answer = checked(job.problem, replace(answer, properties=job.properties))
    if answer.trace and job.bound is not None and answer.trace.depth > job.bound:
        raise WrongAnswerError("the trace is longer than the bound")
    if job.target_cost is not None and (answer.cost or 0) > job.target_cost:
        raise WrongAnswerError("the model violates more constraints than the tolerance")
    found = {"cost": answer.cost}
    if answer.trace:
        found |= {"depth": answer.trace.depth, "property": answer.properties[0]}
    for key, value in found.items():
        if entry.get(key) != value:
            raise WrongAnswerError(f"its {key} is {value}, not {entry.get(key)}")
    return answer
