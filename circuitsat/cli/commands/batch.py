"""Solve many files, on this machine or on a Dask cluster, and report on them.

A folder stands for all problem files below it, and the limits hold for each file.
The summary table goes to standard output, unless a report does.

exit codes:
  0 every file was run   1 a file or the batch failed   2 bad usage   3 a status not in --expect

examples:
  circuitsat batch designs/ --timeout 60 --expect unsat --junit report.xml
  circuitsat batch designs/ --timeout 600 --json results.jsonl --resume --witnesses traces/
  circuitsat batch designs/ --cluster tcp://scheduler:8786 --json results.jsonl
"""

from __future__ import annotations

import argparse
import os
import sys
import time
from collections import Counter
from collections.abc import Sequence

from circuitsat import StageReport
from circuitsat.api.batch import junit
from circuitsat.api.batch.call import batch
from circuitsat.api.batch.results import ERROR, Record, statuses_of
from circuitsat.api.reports.outputs import STANDARD_OUTPUT
from circuitsat.cli import arguments as flags
from circuitsat.cli import display
from circuitsat.cli.stopping import Stop
from circuitsat.support import terminal
from circuitsat.support.errors import UsageError
from circuitsat.support.terminal import emit, say, warn, write_error
from circuitsat.support.text import counted, printable

_BAR_WIDTH = 24


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", metavar="PATH", help="a file, or a folder of them")
    jobs = "files at a time (default: fill the cores)"
    flags.add_solving_flags(parser, all_properties=True, jobs=jobs)
    add = parser.add_argument_group("the batch").add_argument
    add("--jobs-per-file", type=flags.whole_number(1), default=1, metavar="N", help="(default: 1)")
    add("--json", "--jsonl", metavar="PATH", help="write a JSON line for each file as it ends")
    add("--resume", action="store_true", help="skip what --json has as finished and unchanged")
    add("--junit", metavar="PATH", help="write JUnit XML")
    add("--witnesses", "--witness", metavar="FOLDER", help="write each file's answer there")
    add("--proofs", "--proof", metavar="FOLDER", help="write the evidence of each unsat there")
    flags.add_verbosity_flags(parser)


class _Progress:
    """A bar that is redrawn on a terminal. A log gets a line for each file."""

    def __init__(self, arguments: argparse.Namespace) -> None:
        self._arguments = arguments
        self._started = time.monotonic()
        self._live = display.is_live() and not arguments.quiet
        self.files: Sequence[str] = ()
        self.finished: Sequence[Record] = ()
        self.resumed = 0
        self._statuses: Counter[str] = Counter()
        self.stop: Stop | None = None

    def is_set(self) -> bool:
        return self.stop is not None and self.stop.is_set()

    def __call__(self, finished: Sequence[Record], files: Sequence[str]) -> None:
        self._statuses.update(record["status"] for record in finished[len(self.finished) :])
        if self.stop is None:  # Until now there was nothing to report, so a signal ended all.
            self.stop = Stop()
            self.files, self.finished, self.resumed = files, finished, len(finished)
        for done in range(len(self.finished), 0 if self._arguments.quiet else len(finished)):
            self.clear()
            self._tell(f"[{done + 1}/{len(files)}]", finished[done])
        self.finished = finished
        if self._live:
            bar = ("#" * (_BAR_WIDTH * len(finished) // len(files))).ljust(_BAR_WIDTH, "-")
            columns = os.get_terminal_size(sys.stderr.fileno()).columns or 80
            line = f"[{bar}] {len(finished)}/{len(files)} {self.tally()}"
            write_error("\r" + line[: columns - 1] + "\x1b[K")

    def _tell(self, place: str, record: Record) -> None:
        say(f"{place} {record['file']}: {junit.summary(record)}")
        warn(*record["warnings"], *record["failures"])
        if self._arguments.verbose and record["stages"]:
            for line in display.stage_table([StageReport(**s) for s in record["stages"]], True):
                say(f"  {line}")

    def tally(self) -> str:
        counts = ", ".join(f"{count} {status}" for status, count in sorted(self._statuses.items()))
        return f"in {time.monotonic() - self._started:.1f} s: {counts or 'none finished'}"

    def clear(self) -> None:
        if self._live:
            write_error("\r\x1b[K")


def run(arguments: argparse.Namespace) -> int:
    if {arguments.json, arguments.junit} <= STANDARD_OUTPUT:
        raise UsageError("--json and --junit cannot both go to standard output")
    names = ("json", "resume", "junit", "expect", "witnesses", "proofs", "jobs_per_file")
    options = flags.solving_options(arguments) | flags.picked(arguments, *names)
    progress = _Progress(arguments)
    try:
        records = batch(arguments.paths, progress=progress, cancel=progress, **options)
    finally:
        _summarise(progress, arguments)
    statuses = {status for record in records for status in statuses_of(record)}
    if ERROR in statuses:
        return (progress.stop and progress.stop.exit_code) or 1
    return flags.UNEXPECTED if arguments.expect and not statuses <= arguments.expect else 0


def _summarise(progress: _Progress, arguments: argparse.Namespace) -> None:
    progress.clear()
    finished, files = progress.finished, progress.files
    by_name = {r["file"]: _row(r, at < progress.resumed) for at, r in enumerate(finished)}
    rows = [by_name[name] for name in files if name in by_name]
    text = "\n".join(terminal.table([("file", "status", "seconds", "engine", "finding"), *rows]))
    if rows and not {arguments.json, arguments.junit} & STANDARD_OUTPUT:
        emit(text + "\n")
    elif rows and not arguments.quiet:
        write_error(text + "\n")
    if files and not arguments.quiet:
        notes = {"resumed": progress.resumed, "not finished": len(files) - len(rows)}
        if arguments.expect:
            notes["not as expected"] = sum(not statuses_of(r) <= arguments.expect for r in finished)
        remarks = "".join(f"; {count} {what}" for what, count in notes.items() if count)
        say(f"{counted(len(files), 'file')} {progress.tally()}{remarks}")


def _row(record: Record, resumed: bool) -> list[str]:
    remark = junit.finding(record) + (" (resumed)" if resumed else "")
    cells = record["file"], record["status"], f"{record['seconds']:7.2f}", record["engine"] or "-"
    return [*map(printable, cells), printable(remark.strip())]
