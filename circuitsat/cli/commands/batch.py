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
import contextlib
import os
import sys
import time
from collections import Counter

from circuitsat.batch import junit
from circuitsat.batch.files import find_files
from circuitsat.batch.results import ERROR, Journal, Record, new_record, statuses_of
from circuitsat.batch.runner import Batch, open_pool
from circuitsat.cli import display
from circuitsat.cli.arguments import (
    UNEXPECTED,
    add_solving_flags,
    add_verbosity_flags,
    solving_options,
    whole_number,
)
from circuitsat.cli.outputs import STANDARD_OUTPUT, Outputs
from circuitsat.cli.stopping import Stop
from circuitsat.cli.streams import say, write_error
from circuitsat.formats.faults import counted, printable
from circuitsat.model.errors import UsageError
from circuitsat.pipeline.question import Request
from circuitsat.pipeline.report import StageReport

_BAR_WIDTH = 24


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", nargs="+", metavar="PATH", help="a file, or a folder of them")
    add_solving_flags(parser, all_properties=True, jobs="files at a time (default: fill the cores)")
    add = parser.add_argument_group("the batch").add_argument
    add("--jobs-per-file", type=whole_number(1), default=1, metavar="N", help="(default: 1)")
    add("--json", "--jsonl", metavar="PATH", help="write a JSON line for each file as it ends")
    add("--resume", action="store_true", help="skip what --json has as finished and unchanged")
    add("--junit", metavar="PATH", help="write JUnit XML")
    add("--witnesses", "--witness", metavar="FOLDER", help="write each file's answer there")
    add_verbosity_flags(parser)


class _Progress:
    """A bar that is redrawn on a terminal. A log gets a line for each file."""

    def __init__(self, batch: Batch, arguments: argparse.Namespace) -> None:
        self._batch = batch
        self._arguments = arguments
        self._started = time.monotonic()
        is_terminal = sys.stderr is not None and sys.stderr.isatty()
        self._live = is_terminal and os.environ.get("TERM") != "dumb" and not arguments.quiet
        self._statuses = Counter(record["status"] for record in batch.records.values())

    def __call__(self, record: Record | None) -> None:
        done, total = len(self._batch.records), len(self._batch.files)
        if record is not None:
            self._statuses[record["status"]] += 1
            self.clear()
            if not self._arguments.quiet:
                self._tell(f"[{done}/{total}]", record)
        elif self._live:
            bar = ("#" * (_BAR_WIDTH * done // total)).ljust(_BAR_WIDTH, "-")
            columns = os.get_terminal_size(sys.stderr.fileno()).columns or 80
            write_error("\r" + f"[{bar}] {done}/{total} {self.tally()}"[: columns - 1] + "\x1b[K")

    def _tell(self, place: str, record: Record) -> None:
        say(f"{place} {record['file']}: {junit.summary(record)}")
        for warning in (*record["warnings"], *record["failures"]):
            say(f"circuitsat: warning: {warning}")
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
    if arguments.resume and arguments.json is None:
        raise UsageError("--resume needs --json PATH, the results of the earlier run")
    if {arguments.json, arguments.junit} <= STANDARD_OUTPUT:
        raise UsageError("--json and --junit cannot both go to standard output")
    options = solving_options(arguments) | {"jobs": arguments.jobs_per_file}
    options["all_properties"] = arguments.all_properties
    cluster = options.pop("cluster", None)
    request, files = Request.of(**options), find_files(arguments.paths)
    outputs = Outputs([*files, arguments.recipe], arguments.json, arguments.junit)
    with contextlib.ExitStack() as stack:
        journal = None
        if arguments.json is not None:
            journal = stack.enter_context(contextlib.closing(Journal(arguments.json)))
        batch = Batch(files, request, journal, arguments.witnesses)
        if journal and arguments.resume:
            batch.resume(journal.read())
        progress = _Progress(batch, arguments)
        pool = stack.enter_context(open_pool(request, arguments.jobs, cluster))
        # However the run ends, the reports are written, with the unfinished files as errors.
        stack.callback(_report, batch, arguments, outputs, progress)
        stop = Stop()
        batch.run(pool, stop.is_set, progress)
    outputs.finish()
    statuses = {status for record in batch.records.values() for status in statuses_of(record)}
    if len(batch.records) < len(files) or ERROR in statuses:
        return stop.exit_code or 1
    return UNEXPECTED if arguments.expect and not statuses <= arguments.expect else 0


def _report(
    batch: Batch, arguments: argparse.Namespace, outputs: Outputs, progress: _Progress
) -> None:
    progress.clear()
    records = [
        batch.records.get(name) or new_record(file=name, error="the batch ended before it did")
        for name in batch.files
    ]
    outputs.write(arguments.junit, lambda: junit.render(records, arguments.expect))
    rows = [
        _row(batch.records[name], name in batch.resumed)
        for name in batch.files
        if name in batch.records
    ]
    lines = display.table([("file", "status", "seconds", "engine", "finding"), *rows])
    if rows and not {arguments.json, arguments.junit} & STANDARD_OUTPUT:
        outputs.answer("\n".join(lines) + "\n")
    elif rows and not arguments.quiet:
        write_error("\n".join(lines) + "\n")
    if not arguments.quiet:
        notes = {"resumed": len(batch.resumed), "not finished": len(records) - len(rows)}
        if arguments.expect:
            found = map(statuses_of, batch.records.values())
            notes["not as expected"] = sum(not statuses <= arguments.expect for statuses in found)
        remarks = "".join(f"; {count} {what}" for what, count in notes.items() if count)
        say(f"{counted(len(records), 'file')} {progress.tally()}{remarks}")


def _row(record: Record, resumed: bool) -> list[str]:
    remark = junit.finding(record) + (" (resumed)" if resumed else "")
    cells = record["file"], record["status"], f"{record['seconds']:7.2f}", record["engine"] or "-"
    return [*map(printable, cells), printable(remark.strip())]
