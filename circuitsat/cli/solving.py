"""One run from the command line: reading, solving with progress, and writing the outputs."""

from __future__ import annotations

import argparse
import time
from collections.abc import Callable, Sequence
from dataclasses import replace

from circuitsat.cli import display
from circuitsat.cli.arguments import exit_code, solving_options
from circuitsat.cli.outputs import Outputs
from circuitsat.cli.stopping import Stop, Stopped
from circuitsat.cli.streams import emit, say
from circuitsat.model.instance import Instance
from circuitsat.model.result import Status
from circuitsat.pipeline.report import Progress, Result, StageReport
from circuitsat.pipeline.solve import solve, unread


class _Watcher:
    """Shows progress and failures, and prints each better cost as an ``o`` line."""

    def __init__(self, arguments: argparse.Namespace) -> None:
        self._display = None if arguments.quiet else display.progress_display(arguments.verbose)
        self._prints_costs = not arguments.tolerance
        self._cost: int | None = None
        self._failures = 0

    def __call__(self, progress: Progress) -> None:
        if self._prints_costs and progress.cost != self._cost:
            self.clear()
            self._cost = progress.cost
            emit(f"o {progress.cost}\n")
        for failure in progress.failures[self._failures :]:
            self.clear()
            self._failures += 1
            say(f"circuitsat: warning: {failure}")
        if self._display:
            self._display.show(progress)

    def clear(self) -> None:
        if self._display:
            self._display.clear()


def solve_and_report(
    arguments: argparse.Namespace,
    files: Sequence[str],
    read: Callable[[], Instance],
    verdict: Callable[[Instance, Result], str],
) -> int:
    """Read an instance from ``files``, solve it as the flags say, and return the exit code."""
    started, stop = time.monotonic(), Stop()
    outputs = Outputs([*files, arguments.recipe], arguments.witness, arguments.json)
    try:
        with stop.at_once(arguments.timeout):
            instance = read()
    except Stopped:
        instance, result = unread(files[0], time.monotonic() - started)
    else:
        result = _solve(instance, arguments, stop, time.monotonic() - started)
    outputs.answer(result.witness)
    outputs.write(arguments.witness, lambda: _with_cost(result, arguments))
    outputs.write_json(arguments.json, result.to_json)
    if not arguments.quiet:
        for line in display.stage_table(result.stages, arguments.verbose):
            say(line)
        say(verdict(instance, result))
    outputs.finish()
    if result.status == Status.UNKNOWN and stop.exit_code:
        return stop.exit_code
    return exit_code(result.status, arguments.expect)


def _solve(instance: Instance, arguments: argparse.Namespace, stop: Stop, reading: float) -> Result:
    if not arguments.quiet:
        for warning in instance.warnings:
            say(f"circuitsat: warning: {warning}")
        say(display.describe(instance))
    options = solving_options(arguments)
    if arguments.timeout is not None:
        options["timeout"] = max(arguments.timeout - reading, 0)
    watcher = _Watcher(arguments)
    try:
        result = solve(instance, progress=watcher, cancel=stop, **options)
    finally:
        watcher.clear()
    stages = (StageReport("read", reading, {}), *result.stages)
    return replace(result, seconds=reading + result.seconds, stages=stages)


def _with_cost(result: Result, arguments: argparse.Namespace) -> str:
    has_cost = result.cost is not None and not arguments.tolerance
    return (f"o {result.cost}\n" if has_cost else "") + result.witness
