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
from functools import partial

from circuitsat.cli.arguments import add_search_flags
from circuitsat.cli.commands._symbiyosys import solved, witness_of
from circuitsat.cli.stopping import Stop
from circuitsat.cli.streams import emit
from circuitsat.model.design import Design
from circuitsat.support.errors import InputError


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
    result = solved(arguments, stop, partial(_question, arguments))
    emit(witness_of(result, arguments.file) if result is not None else "2\nb0\n.\n")
    return stop.exit_code or 0


def _question(arguments: argparse.Namespace, design: Design) -> dict[str, str]:
    """Yosys adds a false bad state to a design that has none. In live mode, there is no other."""
    has_bad_states = design.properties.any()
    is_live = any("liveness" in mode for mode in arguments.modes)
    if is_live and has_bad_states and not design.justice:
        raise InputError(f"{arguments.file} has bad states, but no justice property")
    return {"property": "j"} if design.justice and (is_live or not has_bad_states) else {}
