"""Stand in for suprove as an engine of SymbiYosys, in prove and live mode.

It prints an AIGER witness: status 0 if the design is proved, 1 with a counterexample, and 2 on
giving up, which SymbiYosys reads as UNKNOWN. After +simple_liveness, which it passes in live mode,
the justice properties are checked.

examples:
  SUPROVE="circuitsat suprove" sby design.sby      # with the engine `aiger suprove`
  circuitsat suprove +simple_liveness design.aig --timeout 600
"""

from __future__ import annotations

import argparse

from circuitsat.api.reports.symbiyosys import witness_of
from circuitsat.cli.arguments import add_search_flags
from circuitsat.cli.commands._symbiyosys import solved
from circuitsat.cli.stopping import Stop
from circuitsat.support.terminal import emit


def _mode(word: str) -> str:
    if not word.startswith("+"):
        raise argparse.ArgumentTypeError(f"{word!r} is no mode, as it does not start with +")
    return word


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("modes", nargs="*", type=_mode, metavar="+MODE", help="one with `liveness` in its name")
    add("file", metavar="FILE", help="an AIGER file")
    add_search_flags(parser)


def run(arguments: argparse.Namespace) -> int:
    stop = Stop()
    result = solved(arguments, stop)
    emit(witness_of(result, arguments.file) if result is not None else "2\nb0\n.\n")
    return stop.exit_code or 0
