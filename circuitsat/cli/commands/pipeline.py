"""Solve a circuit or formula, or prove a design safe or find its bug.

Standard output carries only the answer; everything else goes to standard error.

exit codes:
  10 sat   20 unsat   30 optimum   0 bounded or unknown   1 bad input or failure   2 bad usage

examples:
  circuitsat pipeline design.aig --timeout 60 --witness bug.aiw
  circuitsat pipeline design.aig --symbols design.aim --vcd bug.vcd
  circuitsat pipeline design.aig --proof certificate.aig
  circuitsat pipeline design.aig --all-properties --timeout 600 --json report.json
  circuitsat pipeline design.aig --bound 40 --expect bounded,unsat
  circuitsat pipeline formula.cnf.xz --engines bcsls --set bcsls.variant=paper
"""

from __future__ import annotations

import argparse

from circuitsat.api.load import loaded
from circuitsat.cli.arguments import add_flags, add_output_flags, add_solving_flags
from circuitsat.cli.commands._writing import INPUT_HELP
from circuitsat.cli.solving import Run


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help=INPUT_HELP)
    add_flags(parser.add_argument, "--format", "--reuse")
    add_solving_flags(parser, all_properties=True)
    add_output_flags(parser, one_file=True)


def run(arguments: argparse.Namespace) -> int:
    file, exact = arguments.file, arguments.proof is not None
    return Run(arguments, [file]).run(lambda: loaded(file, arguments.format, exact=exact))
