"""One job's workers as tasks of a cluster.

Each task starts an ordinary worker process and relays its reports through a queue on the
scheduler. The coordinator stays with the caller, and checks every model and trace that arrives.
"""

from __future__ import annotations

import contextlib
import pickle
import time
import uuid
from collections.abc import Callable, Iterator
from typing import Any

from circuitsat.cluster import connection
from circuitsat.model.errors import SolverError
from circuitsat.pipeline.crew import LocalCrew, Lost
from circuitsat.pipeline.messages import Done, Ended, Job, Knowledge, Report, Verdict

_POLL = 0.02
_EXCHANGE = 0.2


class ClusterCrew:
    def __init__(self, client: Any, job: Job, megabytes: float | None) -> None:
        self._client = client
        self._job = job
        self._megabytes = megabytes
        self._name = f"circuitsat-{uuid.uuid4().hex}"
        self._futures: dict[int, Any] = {}
        self._attempts: dict[int, list[str]] = {}
        self._told: dict[int, tuple[int, int | None]] = {}
        self._outboxes: dict[int, Any] = {}
        with connection.talking(client):
            self._inbox = _queue(self._name, client)

    def launch(self, number: int) -> None:
        with connection.talking(self._client):
            self._outboxes[number] = _queue(f"{self._name}-{number}", self._client)
        order = self._job, number, self._megabytes, self._name
        self._futures[number] = connection.submit(self._client, relay, *order)

    def poll(self, seconds: float) -> Iterator[tuple[int, Report | Lost]]:
        # A task's last reports are in the queue before its future is done.
        done = [number for number, future in self._futures.items() if future.done()]
        if any(future.cancelled() for future in self._futures.values()):
            raise connection.lost_scheduler()
        with connection.talking(self._client):
            parcels = self._inbox.get(batch=True)
        for parcel in parcels:
            yield from self._unpack(*pickle.loads(parcel))
        for number in done:
            future = self._futures.pop(number, None)
            if future is not None:
                yield number, Lost(connection.describe(future.exception() or SolverError("lost")))
        if not parcels:
            time.sleep(min(seconds, _POLL))

    def tell(self, number: int, knowledge: Knowledge) -> None:
        news = knowledge.cleared, knowledge.best_cost
        if self._told.get(number) != news:
            self._told[number] = news
            with connection.talking(self._client):
                self._outboxes[number].put(pickle.dumps(knowledge))

    def close(self) -> None:
        connection.cancel(self._client, list(self._futures.values()))
        with contextlib.suppress(SolverError), connection.talking(self._client):
            for queue in (self._inbox, *self._outboxes.values()):
                queue.close()

    def _unpack(
        self, number: int, attempt: str, reports: list[Report | Lost]
    ) -> Iterator[tuple[int, Report | Lost]]:
        """Dask starts a lost task again elsewhere. Only the latest attempt is listened to."""
        attempts = self._attempts.setdefault(number, [attempt])
        if number not in self._futures:
            return
        if attempt not in attempts:
            attempts.append(attempt)
            self._told.pop(number, None)
            yield number, Lost("its cluster worker was lost, and it has started again", again=True)
        for report in reports if attempt == attempts[-1] else ():
            if isinstance(report, Done | Lost):
                del self._futures[number]
            yield number, report


def _queue(name: str, client: Any) -> Any:
    from distributed import Queue

    return Queue(name, client)


def relay(
    job: Job, number: int, megabytes: float | None, name: str, cancelled: Callable[[], bool]
) -> bool | None:
    """The task. Its worker never waits for the network: it gets the knowledge that has arrived."""
    from distributed import get_client

    with (
        contextlib.closing(_queue(name, get_client())) as reports,
        contextlib.closing(_queue(f"{name}-{number}", get_client())) as news,
        contextlib.closing(LocalCrew(job, megabytes)) as crew,
    ):
        attempt, knowledge, due = uuid.uuid4().hex, Knowledge(), 0.0
        heard: list[Report | Lost] = []
        crew.launch(number)
        while not cancelled():
            for _, report in crew.poll(_POLL):
                heard.append(report)
                if isinstance(report, Ended):
                    crew.tell(number, knowledge)
                    knowledge = knowledge._replace(best=None)
            is_over = bool(heard) and isinstance(heard[-1], Done | Lost)
            if is_over or time.monotonic() >= due or any(isinstance(r, Verdict) for r in heard):
                if heard:
                    reports.put(pickle.dumps((number, attempt, heard)))
                if is_over:
                    return True
                heard, due = [], time.monotonic() + _EXCHANGE
                for fresh in map(pickle.loads, news.get(batch=True)):
                    knowledge = fresh
        return None
