"""Check that two circuits are equivalent, or print an input that tells them apart.

The answer is about their difference: unsat (exit 20) means equivalent, and sat (exit 10) comes
with the distinguishing input, by name for combinational circuits and as an AIGER witness for
sequential ones. The constraints of both circuits are assumed, and uninitialised latches that
pair up start equal.

examples:
  circuitsat miter golden.aig revised.aig --expect unsat
  circuitsat miter golden.aig revised.aig --write miter.aig --proof certificate.aig
  circuitsat miter c432.bench c432.aig --by order
"""

from __future__ import annotations

import argparse
from functools import partial

from circuitsat import Instance
from circuitsat.api.miter import miter
from circuitsat.api.reports.wording import miter_verdict
from circuitsat.cli.arguments import add_output_flags, add_solving_flags
from circuitsat.cli.solving import Run


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs=2, metavar="CIRCUIT", help="AIGER, BTOR2, BC or .bench")
    parser.add_argument(
        "--by",
        choices=("auto", "name", "order"),
        default="auto",
        help="how to pair inputs and outputs (default: by name if both files share names)",
    )
    parser.add_argument(
        "--write", metavar="PATH", help="also write the miter, which --proof is about"
    )
    add_solving_flags(parser, formulas=False)
    add_output_flags(parser, one_file=False)


def run(arguments: argparse.Namespace) -> int:
    verdict = partial(miter_verdict, arguments.property)
    return Run(arguments, arguments.files, verdict, arguments.write).run(partial(_read, arguments))


def _read(arguments: argparse.Namespace) -> Instance:
    instance = miter(*arguments.files, by=arguments.by)
    if arguments.write is not None:
        from circuitsat.api.convert import convert

        convert(instance, arguments.write)
    return instance
