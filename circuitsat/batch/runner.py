"""Runs a batch: decides what is left to do, feeds a pool, and records what comes back."""

from __future__ import annotations

import contextlib
import hashlib
import importlib
import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence

from circuitsat.batch.files import largest_first, read_file
from circuitsat.batch.pool import LocalPool, Order, Outcome, Pool
from circuitsat.batch.results import Journal, Record, new_record, settings_of, still_holds
from circuitsat.engines._registry import engine
from circuitsat.formats.answers import cost_line
from circuitsat.formats.output import write_atomically
from circuitsat.model.errors import CircuitSatError, InputError
from circuitsat.pipeline.processes import usable_cores
from circuitsat.pipeline.question import Request

_TICK = 0.1
_LONGEST_STEM = 200
# Nearly every run needs these, and a forked process gets them for nothing.
_PRELOADED = (
    "circuitsat.formats.aiger",
    "circuitsat.formats.dimacs",
    "circuitsat.engines.cdcl.plain",
    "circuitsat.engines.cdcl.sequential",
    "circuitsat.engines.simulate.search",
    "circuitsat.transform.sweep.passes",
    "pysat.solvers",
)


@contextlib.contextmanager
def open_pool(request: Request, jobs: int | None, cluster: str | None) -> Iterator[Pool]:
    """``jobs`` counts files at a time; by default they fill the cores, or the cluster."""
    with contextlib.ExitStack() as stack:
        pool: Pool
        if cluster is None:
            for module in _PRELOADED:
                importlib.import_module(module)
            for stage in request.recipe.stages:
                engine(stage.engine)
            pool = LocalPool(request, jobs or max(usable_cores() // (request.jobs or 1), 1))
        else:
            from circuitsat.cluster.connection import connected
            from circuitsat.cluster.pool import ClusterPool

            pool = ClusterPool(stack.enter_context(connected(cluster)), request, jobs)
        stack.callback(pool.close)
        yield pool


class Batch:
    """``records`` holds, by name, the files that are finished, those of ``resumed`` included."""

    def __init__(
        self, files: Sequence[str], request: Request, journal: Journal | None, witnesses: str | None
    ) -> None:
        self.files = files
        self.records: dict[str, Record] = {}
        self.resumed: set[str] = set()
        self._settings = settings_of(request)
        self._journal = journal
        self._witnesses = witnesses and os.path.realpath(witnesses)
        self._kept: list[Record] = []
        self._digests: dict[str, str] = {}

    def resume(self, earlier: Sequence[Record]) -> None:
        """Keep the records that still hold, and those of files outside this batch."""
        latest = {record["path"] or record["file"]: record for record in earlier}
        for name in self.files:
            record = latest.pop(os.path.realpath(name), None)
            if record is not None and self._is_current(name, record):
                self.records[name] = record | {"file": name}
                self.resumed.add(name)
        self._kept = [*latest.values(), *self.records.values()]

    def run(
        self, pool: Pool, stopped: Callable[[], bool], show: Callable[[Record | None], None]
    ) -> None:
        """``show`` gets each new record, and ``None`` as time passes."""
        if self._witnesses is not None:
            try:
                os.makedirs(self._witnesses, exist_ok=True)
            except OSError as error:
                raise CircuitSatError(f"{self._witnesses}: cannot make: {error.strerror}") from None
        if self._journal is not None:
            self._journal.start(self._kept)
        waiting = deque(largest_first(name for name in self.files if name not in self.records))
        while len(self.records) < len(self.files) and not stopped():
            if waiting and pool.has_room():
                finished = self._submit(pool, waiting.popleft())
            else:
                finished = pool.poll(_TICK)
            for name, outcome in finished:
                show(self._finish(name, outcome))
            show(None)

    def _submit(self, pool: Pool, name: str) -> Iterator[tuple[str, Outcome]]:
        try:
            content = read_file(name)
        except InputError as error:
            yield name, Outcome(error=str(error))
            return
        self._digests[name] = hashlib.sha256(content).hexdigest()
        pool.submit(Order(name, content))

    def _finish(self, name: str, outcome: Outcome) -> Record:
        """The witness is written first, so that no record names one that is missing."""
        record = new_record(
            **outcome.report or {},
            file=name,
            path=os.path.realpath(name),
            error=outcome.error,
            sha256=self._digests.pop(name, None),
            settings=self._settings,
        )
        path = self._witness_path(name)
        if path is not None and outcome.error is None:
            text = cost_line(None if self._settings["tolerance"] else record["cost"])
            text += outcome.witness
            try:
                write_atomically(path, text.encode("utf-8", "surrogateescape"))
                record["witness"] = path
            except CircuitSatError as error:
                record |= {"status": "error", "error": f"{record['status']}, but {error}"}
        self.records[name] = record
        if self._journal is not None:
            self._journal.add(record)
        return record

    def _witness_path(self, name: str) -> str | None:
        """A digest of the place keeps equal names in different folders apart."""
        if self._witnesses is None:
            return None
        place = os.fsencode(os.path.realpath(name))
        stem = os.path.basename(place)[:_LONGEST_STEM].decode(errors="ignore")
        return os.path.join(self._witnesses, f"{stem}.{hashlib.sha256(place).hexdigest()[:8]}.txt")

    def _is_current(self, name: str, record: Record) -> bool:
        path = self._witness_path(name)
        if path is not None and not (record["witness"] == path and os.path.isfile(path)):
            return False
        try:
            return still_holds(record, self._settings) and (
                record["sha256"] == hashlib.sha256(read_file(name)).hexdigest()
            )
        except InputError:
            return False
