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

from circuitsat import Progress, Result, Status
from circuitsat.api.reports.symbiyosys import witness_of
from circuitsat.cli.arguments import add_search_flags, whole_number
from circuitsat.cli.commands._symbiyosys import solved
from circuitsat.cli.stopping import Stop
from circuitsat.support.errors import CircuitSatError
from circuitsat.support.terminal import emit, say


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
    stop, frames = Stop(), _Frames()
    result = solved(arguments, stop, bound=arguments.bound, progress=frames)
    if result is not None and result.status != Status.SAT:
        frames(result)
    if result is None or result.status == Status.UNKNOWN:
        return _give_up(stop)
    emit(witness_of(result, arguments.file, arguments.bound is not None))
    return 0


def _give_up(stop: Stop) -> int:
    if stop.exit_code is None:
        raise CircuitSatError("gave up without a verdict")
    say("circuitsat: interrupted without a verdict")
    return stop.exit_code
