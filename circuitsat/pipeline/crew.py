"""The workers of one job, as the coordinator sees them, and those that run on this machine."""

from __future__ import annotations

import selectors
from collections.abc import Iterator
from typing import NamedTuple, Protocol

from circuitsat.pipeline.chain import work
from circuitsat.pipeline.messages import Done, Job, Knowledge, Report
from circuitsat.pipeline.processes import Worker


class Lost(NamedTuple):
    """The worker has ended without a word. With ``again``, another has taken its place."""

    reason: str
    again: bool = False


class Crew(Protocol):
    """Each worker that is launched ends with one ``Done``, or one ``Lost`` without ``again``."""

    def launch(self, number: int) -> None: ...

    def poll(self, seconds: float) -> Iterator[tuple[int, Report | Lost]]:
        """What the workers have said, waiting at most this long for the first of it."""

    def tell(self, number: int, knowledge: Knowledge) -> None: ...

    def close(self) -> None:
        """End all workers."""


class LocalCrew:
    def __init__(self, job: Job, megabytes: float | None) -> None:
        self._job = job
        self._megabytes = megabytes
        self._selector = selectors.DefaultSelector()
        self._running: dict[int, Worker] = {}
        self._stillborn: list[tuple[int, Lost]] = []

    def launch(self, number: int) -> None:
        try:
            worker = self._running[number] = Worker()
            self._selector.register(worker.channel, selectors.EVENT_READ, number)
            worker.start(work, self._job, number)
        except OSError as error:
            if number in self._running:
                self._retire(number)
            self._stillborn.append((number, Lost(f"cannot start: {error.strerror}")))

    def poll(self, seconds: float) -> Iterator[tuple[int, Report | Lost]]:
        while self._stillborn:
            yield self._stillborn.pop(0)
        for key, _ in self._selector.select(seconds):
            yield from ((key.data, report) for report in self._listen(key.data))
        limit = self._megabytes
        for number in [n for n, w in self._running.items() if limit and w.megabytes() > limit]:
            self._retire(number)
            yield number, Lost(f"it exceeded the memory limit of {limit:g} MB")

    def tell(self, number: int, knowledge: Knowledge) -> None:
        self._running[number].send(knowledge)

    def close(self) -> None:
        for worker in self._running.values():
            worker.kill()
        for worker in self._running.values():
            worker.end()
        self._selector.close()

    def _listen(self, number: int) -> Iterator[Report | Lost]:
        channel = self._running[number].channel
        try:
            channel.fill()
        except EOFError:
            yield Lost(self._retire(number))
            return
        while (report := channel.take()) is not None:
            if isinstance(report, Done):
                self._retire(number)
            yield report

    def _retire(self, number: int) -> str:
        self._selector.unregister(self._running[number].channel)
        ending = self._running[number].end()
        del self._running[number]
        return ending
