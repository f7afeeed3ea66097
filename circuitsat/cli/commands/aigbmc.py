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


def run(arguments: argparse.Namespace) -> int:
    stop, cleared = Stop(), -1

    def frames(progress: Progress | Result) -> None:
        nonlocal cleared
        if progress.depth is not None and progress.depth > cleared:
            cleared = progress.depth
            emit(f"u{cleared}\n")

    result = solved(arguments, stop, bound=arguments.bound, progress=frames)
    if result is not None and result.status != Status.SAT:
        frames(result)
    if result is None or result.status == Status.UNKNOWN:
        if stop.exit_code is None:
            raise CircuitSatError("gave up without a verdict")
        say("circuitsat: interrupted without a verdict")
        return stop.exit_code
    emit(witness_of(result, arguments.file, arguments.bound is not None))
    return 0
