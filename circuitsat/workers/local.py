"""The pool of workers on this machine."""

from __future__ import annotations

import selectors
import time
from collections.abc import Callable, Iterator, Sequence

from circuitsat.workers.machine import usable_cores
from circuitsat.workers.memory import MemoryGuard
from circuitsat.workers.pool import Crowded, Done, Limits, Lost
from circuitsat.workers.processes import Worker


class LocalPool:
    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._memory = MemoryGuard(limits)
        self._selector = selectors.DefaultSelector()
        self._running: dict[int, Worker] = {}
        self._unstarted: list[tuple[int, Lost]] = []

    def cores(self) -> int:
        return usable_cores()

    def start(self, number: int, task: Callable[..., object], *arguments: object) -> None:
        try:
            worker = self._running[number] = Worker()
            self._selector.register(worker.channel, selectors.EVENT_READ, number)
            worker.start(task, *arguments)
        except OSError as error:
            if number in self._running:
                self._retire(number)
            self._unstarted.append((number, Lost(f"cannot start: {error.strerror}")))

    def poll(self, seconds: float) -> Iterator[tuple[int, object]]:
        while self._unstarted:
            yield self._unstarted.pop(0)
        for key, _ in self._selector.select(seconds):
            yield from ((key.data, message) for message in self._listen(key.data))
        too_large = self._memory.look({n: worker.pid for n, worker in self._running.items()})
        for number, worker in list(self._running.items()):
            if lost := self._overdue(worker) or too_large.get(number):
                self._retire(number)
                yield number, lost

    def tell(self, number: int, news: Sequence[object]) -> None:
        self._running[number].send([*news, Crowded()] if number in self._memory.crowded else news)
        self._memory.crowded.discard(number)

    def close(self) -> None:
        for worker in self._running.values():
            worker.kill()
        for worker in self._running.values():
            worker.end()
        self._selector.close()

    def _overdue(self, worker: Worker) -> Lost | None:
        seconds = self._limits.seconds
        if seconds is not None and time.monotonic() - worker.started > seconds:
            return Lost(f"it exceeded the time limit of {seconds:g} s", "time")
        return None

    def _listen(self, number: int) -> Iterator[object]:
        channel = self._running[number].channel
        try:
            channel.fill()
        except EOFError:
            yield Lost(self._retire(number), "death")
            return
        while (message := channel.take()) is not None:
            if isinstance(message, Done):
                self._retire(number)
            yield message

    def _retire(self, number: int) -> str:
        self._selector.unregister(self._running[number].channel)
        ending = self._running[number].end()
        del self._running[number]
        return ending
