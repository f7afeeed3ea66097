"""Stand in for aigbmc as an engine of SymbiYosys.

It prints `u<frame>` as frames are cleared, then an AIGER witness: status 1 with a counterexample,
2 if frames 0 to K hold, and 0 if there is no K and the design is proved. On giving up it prints no
status and exits with 1, since SymbiYosys would read status 2 as PASS.

examples:
  AIGBMC="circuitsat aigbmc" sby design.sby      # with the engine `aiger aigbmc`
  circuitsat aigbmc 19 design.aig --timeout 600
"""

from __future__ import annotations

import argparse
import os
import time

from circuitsat.api.load import load
from circuitsat.api.solve import solve
from circuitsat.cli import display
from circuitsat.cli.arguments import add_search_flags, search_options, whole_number
from circuitsat.cli.stopping import Stop, Stopped
from circuitsat.cli.streams import emit, say, warn
from circuitsat.formats.answers import witness
from circuitsat.model.evidence import Answer, Status
from circuitsat.model.instance import Instance
from circuitsat.pipeline.result import Progress, Result
from circuitsat.support.errors import CircuitSatError, InputError


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("bound", nargs="?", type=whole_number(0), metavar="K", help="the last frame to check")
    add("file", metavar="FILE", help="an AIGER file")
    add_search_flags(parser)


class _Frames:
    """Prints a ``u`` line whenever more frames are cleared."""

    def __init__(self) -> None:
        self._cleared = -1

    def __call__(self, progress: Progress | Result) -> None:
        if progress.depth is not None and progress.depth > self._cleared:
            self._cleared = progress.depth
            emit(f"u{progress.depth}\n")


def run(arguments: argparse.Namespace) -> int:
    """SymbiYosys reads both streams as one, so every other line starts with a ``c``."""
    started, stop, frames = time.monotonic(), Stop(), _Frames()
    try:
        with stop.at_once(arguments.timeout):
            instance = _read(arguments.file)
    except Stopped:
        return _give_up(stop)
    warn(*instance.warnings)
    options = search_options(arguments)
    if arguments.timeout is not None:
        options["timeout"] = max(arguments.timeout - (time.monotonic() - started), 0)
    result = solve(instance, bound=arguments.bound, progress=frames, cancel=stop, **options)
    warn(*result.failures)
    if result.status != Status.SAT:
        frames(result)
    if result.status == Status.UNKNOWN:
        return _give_up(stop)
    say(f"c {display.verdict(instance, result)}")
    # With a bound, which engine finishes first must not change the status.
    holds = Answer(Status.BOUNDED, properties=result._answer.properties)
    is_bounded = result.status != Status.SAT and arguments.bound is not None
    emit(witness.render(holds) if is_bounded else _witness(result, arguments.file))
    return 0


def _witness(result: Result, path: str) -> str:
    """SymbiYosys drops empty lines, and would then take the first inputs for the latches.

    So a design without latches gets a line with one 0, if the map of SymbiYosys lies beside it.
    """
    trace = result._answer.trace
    is_from_sby = os.path.exists(os.path.splitext(path)[0] + ".ywa")
    if trace is not None and len(trace.initial) == 0 and is_from_sby:
        return result.witness.replace("\n\n", "\n0\n", 1)
    return result.witness


def _read(path: str) -> Instance:
    instance = load(path)
    if instance.format not in ("aag", "aig"):
        raise InputError(f"{instance.name}: aigbmc takes AIGER, and this is {instance.format}")
    return instance


def _give_up(stop: Stop) -> int:
    if stop.exit_code is None:
        raise CircuitSatError("gave up without a verdict")
    say("circuitsat: interrupted without a verdict")
    return stop.exit_code
