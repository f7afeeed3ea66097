"""Write a problem in another format.

A CNF becomes a circuit by gate recovery. A design with latches needs --bound to become a formula
or a BC file. Without --simplify, the variables of a formula keep their numbers.

examples:
  circuitsat convert design.aig unrolled.cnf --bound 20
  circuitsat convert formula.cnf recovered.aig --simplify
  circuitsat convert problem.opb - --format wcnf
"""

from __future__ import annotations

import argparse

from circuitsat.cli.arguments import picked
from circuitsat.cli.commands._writing import INPUT_HELP, OUTPUT_HELP, add_writing_flags, report


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("source", metavar="IN", help=INPUT_HELP)
    parser.add_argument("target", metavar="OUT", help=OUTPUT_HELP)
    parser.add_argument("--simplify", action="store_true", help="write a smaller problem")
    add_writing_flags(parser)


def run(arguments: argparse.Namespace) -> int:
    from circuitsat.api.convert import convert

    options = picked(arguments, "bound", "property", "simplify", "format")
    return report(convert(arguments.source, arguments.target, **options), arguments)
