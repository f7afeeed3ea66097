"""Runs a batch: decides what is left to do, feeds a pool, and records what comes back."""

from __future__ import annotations

import contextlib
import hashlib
import importlib
import os
from collections import deque
from collections.abc import Callable, Sequence

from circuitsat.api.batch import results
from circuitsat.api.batch.files import largest_first, read_file
from circuitsat.api.batch.results import Journal, Record, new_record, statuses_of
from circuitsat.api.batch.task import FileReport, solve_file
from circuitsat.api.batch.verification import verified
from circuitsat.api.files import Path
from circuitsat.api.solve import unread
from circuitsat.formats.answers.text import cost_line
from circuitsat.formats.text.output import write_atomically
from circuitsat.formats.traits import TRAITS
from circuitsat.model.evidence import Status
from circuitsat.pipeline.request import Request
from circuitsat.pipeline.result import conclusion_of
from circuitsat.support.errors import CircuitSatError, InputError
from circuitsat.workers.local import LocalPool
from circuitsat.workers.pool import Done, Limits, Lost, Pool

_TICK = 0.1
# Reading does not watch the clock, so a worker is ended this long after its time limit.
_GRACE_SECONDS = 3.0
# Files that wait at a cluster's scheduler keep its workers busy; the rest stay on the disk.
_FILES_PER_THREAD = 4
_FEWEST_FILES = 16
_LONGEST_STEM = 200
# Nearly every run needs these, and a forked process gets them for nothing.
_PRELOADED = (
    "circuitsat.formats.aiger.reader",
    "circuitsat.formats.dimacs.reader",
    "circuitsat.engines.cdcl.engine",
    "circuitsat.engines.bmc.engine",
    "circuitsat.engines.ic3.engine",
    "circuitsat.engines.simulate.search",
    "circuitsat.transform.recover.gates",
    "circuitsat.transform.sweep.passes",
    "pysat.solvers",
)


class Batch:
    """``records`` holds, by name, the files that are finished, in the order of their ends."""

    def __init__(
        self, files: list[str], request: Request, journal: Journal | None, **folders: Path | None
    ) -> None:
        self.files = files
        self.records: dict[str, Record] = {}
        self._request = request
        self._settings = results.settings_of(request)
        self._journal = journal
        self._folders = {key: os.path.realpath(path) for key, path in folders.items() if path}
        self._kept: list[Record] = []
        self._running: dict[int, tuple[str, bytes]] = {}
        seconds = None if request.timeout is None else request.timeout + _GRACE_SECONDS
        self.limits = Limits(request.memory, seconds)

    def resume(self, earlier: Sequence[Record]) -> None:
        """Keep the records that still hold, and those of files outside this batch."""
        latest = {record["path"] or record["file"]: record for record in earlier}
        for name in self.files:
            record = latest.pop(os.path.realpath(name), None)
            if record is not None and self._is_current(name, record):
                self.records[name] = record | {"file": name}
        self._kept = [*latest.values(), *self.records.values()]

    def run(
        self, pool: Pool, jobs: int | None, stopped: Callable[[], bool], show: Callable[[], None]
    ) -> None:
        """``jobs`` counts files at a time; by default they fill the cores, or the cluster."""
        is_local = isinstance(pool, LocalPool)
        self._prepare(is_local)
        waiting = deque(largest_first(name for name in self.files if name not in self.records))
        while (waiting or self._running) and not stopped():
            if waiting and len(self._running) < (jobs or self._room(pool, is_local)):
                self._start(pool, len(waiting), waiting.popleft())
            else:
                for number, message in pool.poll(_TICK):
                    self._hear(number, message, is_trusted=is_local)
            show()

    def _room(self, pool: Pool, is_local: bool) -> int:
        if is_local:
            return max(pool.cores() // (self._request.jobs or 1), 1)
        return max(_FILES_PER_THREAD * pool.cores(), _FEWEST_FILES)

    def _prepare(self, is_local: bool) -> None:
        if is_local:
            for module in _PRELOADED:
                importlib.import_module(module)
            for stage in self._request.recipe.stages:
                self._request.recipe.options_of(stage)  # Imports the engine's options.
        for folder in self._folders.values():
            try:
                os.makedirs(folder, exist_ok=True)
            except OSError as error:
                raise CircuitSatError(f"{folder}: cannot make: {error.strerror}") from None
        if self._journal is not None:
            self._journal.start(self._kept)

    def _start(self, pool: Pool, number: int, name: str) -> None:
        try:
            self._running[number] = name, read_file(name)
        except InputError as error:
            self._finish(name, None, FileReport(error=str(error)))
        else:
            pool.start(number, solve_file, *self._running[number], self._request)

    def _hear(self, number: int, message: object, is_trusted: bool) -> None:
        file = self._running[number]
        if isinstance(message, Done):
            assert isinstance(message.value, FileReport)
            sent = message.value if is_trusted else verified(file, self._request, message.value)
        elif not isinstance(message, Lost) or message.cause == "restart":
            return
        elif message.cause == "time":
            sent = FileReport.of(conclusion_of(unread(file[0], self.limits.seconds or 0, False)[1]))
        else:
            opening = "its process ended early: " if message.cause == "death" else ""
            sent = FileReport(error=opening + message.reason)
        self._finish(*self._running.pop(number), sent)

    def _finish(self, name: str, content: bytes | None, sent: FileReport) -> None:
        """Witness and proof are written first, so that no record names a file that is missing."""
        digest = None if content is None else hashlib.sha256(content).hexdigest()
        about = {"file": name, "path": os.path.realpath(name), "sha256": digest}
        record = new_record(**sent.report or {}, **about, error=sent.error, settings=self._settings)
        try:
            if sent.error is None:
                self._store(record, sent)
        except CircuitSatError as error:
            record |= {"status": "error", "error": f"{record['status']}, but {error}"}
        self.records[name] = record
        if self._journal is not None:
            self._journal.add(record)

    def _store(self, record: Record, sent: FileReport) -> None:
        text = cost_line(None if self._settings["tolerance"] else record["cost"]) + sent.witness
        witness = text.encode("utf-8", "surrogateescape")
        for key, data in (("witness", witness), ("proof", sent.proof)):
            path = self._path(record, key)
            if path is not None and data is not None:
                write_atomically(path, data)
                record[key] = path
            elif path is not None:  # An earlier run's proof would pass for this run's.
                with contextlib.suppress(OSError):
                    os.unlink(path)

    def _path(self, record: Record, key: str) -> str | None:
        """A digest of the place keeps equal names in different folders apart."""
        if key not in self._folders:
            return None
        place = os.fsencode(record["path"] or record["file"])
        stem = os.path.basename(place)[:_LONGEST_STEM].decode(errors="ignore")
        is_circuit = record["format"] in TRAITS and TRAITS[record["format"]].is_circuit
        ending = "txt" if key == "witness" else "aig" if is_circuit else "drat"
        name = f"{stem}.{hashlib.sha256(place).hexdigest()[:8]}.{ending}"
        return os.path.join(self._folders[key], name)

    def _is_current(self, name: str, record: Record) -> bool:
        for key in ("witness", "proof") if Status.UNSAT in statuses_of(record) else ("witness",):
            path = self._path(record, key)
            if path is not None and not (record[key] == path and os.path.isfile(path)):
                return False
        try:
            holds = results.still_holds(record, self._settings)
            return holds and record["sha256"] == hashlib.sha256(read_file(name)).hexdigest()
        except InputError:
            return False
