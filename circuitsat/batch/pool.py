"""Solves each file in a process of its own, so that nothing one file does can harm another."""

from __future__ import annotations

import io
import math
import selectors
import time
from collections.abc import Iterator
from typing import Any, NamedTuple, Protocol

from circuitsat.model.errors import CircuitSatError, SolverError
from circuitsat.model.instance import Instance
from circuitsat.model.result import Answer
from circuitsat.pipeline.channel import Channel
from circuitsat.pipeline.coordinator import Controls
from circuitsat.pipeline.crew import LocalCrew
from circuitsat.pipeline.processes import Worker
from circuitsat.pipeline.question import Request
from circuitsat.pipeline.report import Result
from circuitsat.pipeline.solve import load, run, unread

# Reading does not watch the clock, so a process is ended this long after its time limit.
_GRACE_SECONDS = 3.0


class Order(NamedTuple):
    name: str
    content: bytes

    def instance(self) -> Instance:
        stream = io.BytesIO(self.content)
        stream.name = self.name
        return load(stream)


class Outcome(NamedTuple):
    """What became of one file: a ``report`` with its evidence, or an ``error``."""

    report: dict[str, Any] | None = None
    answers: tuple[Answer, ...] = ()
    """One for each entry of the report's ``properties``; without those, one for the report."""
    witness: str = ""
    error: str | None = None

    @classmethod
    def of(cls, result: Result) -> Outcome:
        instance = result._instance
        about = {"format": instance.format, "warnings": list(instance.warnings)}
        return cls(result.to_json() | about, result._answers, result.witness)


class Pool(Protocol):
    """Each order that is submitted comes back from ``poll`` exactly once."""

    def has_room(self) -> bool: ...

    def submit(self, order: Order) -> None: ...

    def poll(self, seconds: float) -> Iterator[tuple[str, Outcome]]: ...

    def close(self) -> None:
        """End all that is still running."""


def _solve(order: Order, request: Request, channel: Channel) -> None:
    started = time.monotonic()
    try:
        outcome = Outcome.of(_result(order.instance(), request, started))
    except CircuitSatError as error:
        outcome = Outcome(error=str(error))
    except Exception as error:
        outcome = Outcome(error=f"internal error: {type(error).__name__}: {error}")
    channel.send(outcome)


def _result(instance: Instance, request: Request, started: float) -> Result:
    job = request.job(instance)
    deadline = math.inf if request.timeout is None else started + request.timeout
    if request.all_properties and job.properties and instance.format != "bc":
        from circuitsat.pipeline.properties import EachProperty

        names = ("recipe", "bound", "seed", "memory", "jobs")
        options = {name: getattr(request, name) for name in names}
        each = EachProperty(instance, timeout=max(deadline - time.monotonic(), 0), **options)
        result = each.run()
        if each.errors:
            raise SolverError(each.errors[0])
        return result
    return run(instance, job, LocalCrew(job, request.memory), Controls(deadline), started)


class LocalPool:
    def __init__(self, request: Request, size: int) -> None:
        self._request = request
        self._size = size
        self._selector = selectors.DefaultSelector()
        self._running: dict[str, tuple[Worker, float]] = {}
        self._stillborn: list[tuple[str, Outcome]] = []

    def has_room(self) -> bool:
        return len(self._running) + len(self._stillborn) < self._size

    def submit(self, order: Order) -> None:
        try:
            worker = Worker()
            self._running[order.name] = worker, time.monotonic()
            self._selector.register(worker.channel, selectors.EVENT_READ, order.name)
            worker.start(_solve, order, self._request)
        except OSError as error:
            if order.name in self._running:
                self._retire(order.name)
            self._stillborn.append((order.name, Outcome(error=f"cannot start: {error.strerror}")))

    def poll(self, seconds: float) -> Iterator[tuple[str, Outcome]]:
        while self._stillborn:
            yield self._stillborn.pop(0)
        ready = {key.data for key, _ in self._selector.select(seconds)}
        for name in list(self._running):
            outcome = self._listen(name) if name in ready else self._enforce_limits(name)
            if outcome is not None:
                self._retire(name)
                yield name, outcome

    def close(self) -> None:
        for name in list(self._running):
            self._retire(name)
        self._selector.close()

    def _listen(self, name: str) -> Outcome | None:
        worker, _ = self._running[name]
        try:
            worker.channel.fill()
        except EOFError:
            return Outcome(error=f"its process ended early: {worker.ending()}")
        return worker.channel.take()

    def _enforce_limits(self, name: str) -> Outcome | None:
        worker, started = self._running[name]
        timeout, memory = self._request.timeout, self._request.memory
        seconds = time.monotonic() - started
        if timeout is not None and seconds > timeout + _GRACE_SECONDS:
            return Outcome.of(unread(name, seconds)[1])
        if memory is not None and worker.megabytes() > memory:
            return Outcome(error=f"it exceeded the memory limit of {memory:g} MB")
        return None

    def _retire(self, name: str) -> None:
        worker, _ = self._running.pop(name)
        self._selector.unregister(worker.channel)
        worker.end()
