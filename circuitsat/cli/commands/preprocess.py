"""Simplify a problem for another solver, and write the map that lifts its answer.

examples:
  circuitsat preprocess design.aig --bound 20 -o small.cnf --map design.map
  kissat small.cnf > small.sol
  circuitsat lift design.map small.sol
  circuitsat preprocess design.aig -o small.aig --map design.map    # it stays sequential
"""

from __future__ import annotations

import argparse

from circuitsat.cli.arguments import picked, seconds
from circuitsat.cli.commands._writing import INPUT_HELP, OUTPUT_HELP, add_writing_flags, report


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("source", metavar="IN", help=INPUT_HELP)
    add("-o", "--output", required=True, metavar="OUT", help=OUTPUT_HELP)
    add("--map", required=True, metavar="MAP", help="where to write the map")
    add("--effort", type=seconds, metavar="S", help="work for at most about S seconds")
    add_writing_flags(parser)


def run(arguments: argparse.Namespace) -> int:
    from circuitsat.api.preprocess import preprocess

    options = picked(arguments, "bound", "property", "format", "effort")
    written = preprocess(arguments.source, arguments.output, arguments.map, **options)
    return report(written, arguments)
