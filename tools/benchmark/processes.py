"""Runs a command under a wall-clock limit, and leaves none of its processes behind."""

from __future__ import annotations

import contextlib
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

RSS_UNITS_PER_MB = 2**20 if sys.platform == "darwin" else 2**10


class StoppedError(Exception):
    """The benchmark was interrupted, so this run says nothing about its solver."""


@dataclass(frozen=True)
class Finished:
    code: int
    """The exit code, or minus the signal that ended the process."""
    seconds: float
    memory_mb: float
    """The peak resident size of the largest process."""
    timed_out: bool
    stdout: Path
    stderr: Path

    @property
    def last_words(self) -> str:
        """The last line of standard error, or else of standard output."""
        text = self.stderr.read_bytes().strip() or self.stdout.read_bytes().strip()
        return text.rpartition(b"\n")[2].decode(errors="replace")[:200]


class Launcher:
    """Gives each command a process group, which gets SIGTERM at the limit and then SIGKILL."""

    def __init__(self, grace: float) -> None:
        self._grace = grace
        self._lock = threading.Lock()
        self._groups: set[int] = set()
        self._stopped = False

    def run(
        self, command: Sequence[str], limit: float, log: Path, cwd: Path | None = None
    ) -> Finished:
        """The output goes to ``log`` with the suffixes ``.out`` and ``.err``."""
        stdout, stderr = log.with_suffix(".out"), log.with_suffix(".err")
        with stdout.open("wb") as out, stderr.open("wb") as err, self._lock:
            if self._stopped:
                raise StoppedError
            start = time.perf_counter()
            process = subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=out, stderr=err, cwd=cwd, process_group=0
            )
            self._groups.add(process.pid)
        ended = threading.Event()
        watchdog = threading.Thread(target=self._enforce, args=(process.pid, start + limit, ended))
        watchdog.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        ended.set()
        watchdog.join()
        with self._lock:
            _signal_group(process.pid, signal.SIGKILL)
            self._groups.remove(process.pid)
            if self._stopped:
                raise StoppedError
        memory = usage.ru_maxrss / RSS_UNITS_PER_MB
        return Finished(process.returncode, seconds, memory, seconds >= limit, stdout, stderr)

    def stop(self) -> None:
        """Kill what is running, and start nothing more."""
        with self._lock:
            self._stopped = True
            for group in self._groups:
                _signal_group(group, signal.SIGKILL)

    def _enforce(self, group: int, deadline: float, ended: threading.Event) -> None:
        if not ended.wait(deadline - time.perf_counter()):
            _signal_group(group, signal.SIGTERM)
            if not ended.wait(self._grace):
                _signal_group(group, signal.SIGKILL)


def _signal_group(group: int, number: signal.Signals) -> None:
    with contextlib.suppress(ProcessLookupError, PermissionError):
        os.killpg(group, number)
