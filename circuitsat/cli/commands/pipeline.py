"""Solve a circuit or formula, or look for a bug in a design.

Standard output carries only the answer; everything else goes to standard error.

exit codes:
  10 sat   20 unsat   30 optimum   0 bounded or unknown   1 bad input or failure   2 bad usage

examples:
  circuitsat pipeline design.aig --timeout 60 --witness bug.aiw
  circuitsat pipeline design.aig --bound 40 --expect bounded,unsat
  circuitsat pipeline formula.cnf.xz --engines bcsls --set bcsls.variant=paper
"""

from __future__ import annotations

import argparse
import time
from dataclasses import replace

from circuitsat.cli import display
from circuitsat.cli.arguments import (
    add_solving_flags,
    add_verbosity_flags,
    exit_code,
    solving_options,
)
from circuitsat.cli.outputs import Outputs
from circuitsat.cli.stopping import Stop, Stopped
from circuitsat.cli.streams import emit, say
from circuitsat.model.instance import Instance
from circuitsat.model.result import Status
from circuitsat.pipeline.report import Progress, Result, StageReport
from circuitsat.pipeline.solve import load, solve, unread


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="AIGER, BC, .bench, DIMACS, WCNF or OPB; or -")
    add_solving_flags(parser)
    add = parser.add_argument_group("the output").add_argument
    add("--witness", metavar="PATH", help="also write the answer to this file")
    add("--json", metavar="PATH", help="write a report")
    add_verbosity_flags(parser)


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


def run(arguments: argparse.Namespace) -> int:
    started, stop = time.monotonic(), Stop()
    outputs = Outputs([arguments.file, arguments.recipe], arguments.witness, arguments.json)
    try:
        with stop.at_once(arguments.timeout):
            instance = load(arguments.file)
    except Stopped:
        instance, result = unread(arguments.file, time.monotonic() - started)
    else:
        result = _solve(instance, arguments, stop, time.monotonic() - started)
    outputs.answer(result.witness)
    outputs.write(arguments.witness, lambda: _with_cost(result, arguments))
    outputs.write_json(arguments.json, result.to_json)
    if not arguments.quiet:
        for line in display.stage_table(result.stages, arguments.verbose):
            say(line)
        say(display.verdict(instance, result))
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
