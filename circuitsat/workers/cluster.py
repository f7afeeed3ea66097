"""The pool of workers on a Dask cluster. No file system is shared.

Each Dask task starts an ordinary local worker, and relays its messages through queues on the
scheduler.
"""

from __future__ import annotations

import contextlib
import pickle
import time
import uuid
import warnings
from collections.abc import Callable, Iterator, Sequence

from distributed import Client, Future, Queue, get_client

import circuitsat.workers.connection as connection
from circuitsat.support.errors import SolverError
from circuitsat.support.version import VERSION
from circuitsat.workers.local import LocalPool
from circuitsat.workers.pool import Done, Limits, Lost, Waiting
from circuitsat.workers.processes import Call
from circuitsat.workers.task import perform

_POLL_SECONDS = 0.02
_RELAY_SECONDS = 0.2
_RECOUNT_SECONDS = 5.0


class ClusterPool:
    def __init__(self, client: Client, limits: Limits) -> None:
        self._client = client
        self._limits = limits
        self._name = f"circuitsat-{uuid.uuid4().hex}"
        self._futures: dict[int, Future] = {}
        self._attempts: dict[int, list[str]] = {}
        self._outboxes: dict[int, Queue] = {}
        self._threads, self._recount = 0, 0.0
        with connection.talking(client):
            self._inbox = Queue(self._name, client)

    def cores(self) -> int:
        """Workers come and go, so they are counted again from time to time."""
        if time.monotonic() > self._recount:
            with connection.talking(self._client):
                self._threads = sum(self._client.nthreads().values())
            self._recount = time.monotonic() + _RECOUNT_SECONDS
        return self._threads

    def start(self, number: int, task: Callable[..., object], *arguments: object) -> None:
        """The call travels as bytes, so that Dask does not look for its own keys in it."""
        relayed = relay, (task, arguments), number, self._limits, self._name
        call, key = pickle.dumps(relayed, pickle.HIGHEST_PROTOCOL), f"circuitsat-{uuid.uuid4().hex}"
        with connection.talking(self._client), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            self._futures[number] = self._client.submit(perform, VERSION, call, key=key)

    def poll(self, seconds: float) -> Iterator[tuple[int, object]]:
        # A task's last messages are in the queue before its future is done.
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
            time.sleep(min(seconds, _POLL_SECONDS))

    def tell(self, number: int, news: Sequence[object]) -> None:
        if news:
            with connection.talking(self._client):
                if number not in self._outboxes:
                    self._outboxes[number] = Queue(f"{self._name}-{number}", self._client)
                self._outboxes[number].put(pickle.dumps(news))

    def close(self) -> None:
        if self._futures and self._client.status == "running":
            with contextlib.suppress(SolverError), connection.talking(self._client):
                self._client.cancel(list(self._futures.values()))
        with contextlib.suppress(SolverError), connection.talking(self._client):
            for queue in (self._inbox, *self._outboxes.values()):
                queue.close()

    def _unpack(
        self, number: int, attempt: str, messages: list[object]
    ) -> Iterator[tuple[int, object]]:
        """Dask starts a lost task again elsewhere. Only the latest attempt is listened to."""
        attempts = self._attempts.setdefault(number, [attempt])
        if number not in self._futures:
            return
        if attempt not in attempts:
            attempts.append(attempt)
            yield number, Lost("its cluster worker was lost, and it has started again", "restart")
        for message in messages if attempt == attempts[-1] else ():
            if isinstance(message, Done | Lost):
                del self._futures[number]
            yield number, message


def relay(
    call: Call, number: int, limits: Limits, name: str, cancelled: Callable[[], bool]
) -> bool | None:
    """The Dask task. Its worker never waits for the network: it gets the news that has arrived."""
    with (
        contextlib.closing(Queue(name, get_client())) as outgoing,
        contextlib.closing(Queue(f"{name}-{number}", get_client())) as incoming,
        contextlib.closing(LocalPool(limits._replace(shares_machine=True))) as pool,
    ):
        attempt, due = uuid.uuid4().hex, 0.0
        heard: list[object] = []
        news: list[object] = []
        pool.start(number, call[0], *call[1])
        while not cancelled():
            for _, message in pool.poll(_POLL_SECONDS):
                heard.append(message)
                if isinstance(message, Waiting):
                    pool.tell(number, news)
                    news = []
            is_over = bool(heard) and isinstance(heard[-1], Done | Lost)
            if heard and (is_over or time.monotonic() >= due):
                outgoing.put(pickle.dumps((number, attempt, heard)))
                if is_over:
                    return True
                heard, due = [], time.monotonic() + _RELAY_SECONDS
                for parcel in incoming.get(batch=True):
                    news += pickle.loads(parcel)
        return None
