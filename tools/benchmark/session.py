"""Runs the tasks of a benchmark, keeps each result, and yields them file by file."""

from __future__ import annotations

import multiprocessing
import signal
import threading
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from tools.benchmark import records
from tools.benchmark.processes import Launcher
from tools.benchmark.records import Measurement
from tools.benchmark.runner import Runner, Task


class Cores:
    """Hands out cores in the order of the requests."""

    def __init__(self, count: int) -> None:
        self._free = threading.Semaphore(count)
        self._queue = threading.Lock()

    @contextmanager
    def taken(self, count: int) -> Iterator[None]:
        with self._queue:
            for _ in range(count):
                self._free.acquire()
        try:
            yield
        finally:
            self._free.release(count)


def run_rows(
    rows: Sequence[Sequence[Task]],
    *,
    results: Path | None,
    parallel: int,
    grace: float,
    checker: tuple[str, ...],
) -> Generator[list[Measurement]]:
    """The records of each row in turn. A run that ``results`` holds already is not repeated."""
    known = {record.key: record for record in records.resume(results)} if results else {}
    launcher, writing = Launcher(grace), threading.Lock()
    workers = ProcessPoolExecutor(
        parallel,
        multiprocessing.get_context("spawn"),
        initializer=signal.signal,
        initargs=(signal.SIGINT, signal.SIG_IGN),
    )
    runner, cores = Runner(launcher, workers, checker), Cores(parallel)

    def result_of(task: Task) -> Measurement:
        if record := known.get(task.blank_record().key):
            return replace(record, expected=task.case.expected, expected_depth=task.case.depth)
        with cores.taken(1 if task.solver.is_single_core else parallel):
            record = runner.run(task)
        if results:
            with writing:
                records.append(results, record)
        return record

    with workers, ThreadPoolExecutor(parallel) as threads:
        try:
            pending = [[threads.submit(result_of, task) for task in row] for row in rows]
            for row in pending:
                yield [future.result() for future in row]
        finally:
            launcher.stop()
            threads.shutdown(cancel_futures=True)
