"""Turn another solver's answer to a preprocessed problem into a checked answer to the original.

The answer goes to standard output, in the convention of the original's format.

exit codes:
  10 sat   20 unsat   30 optimum   0 bounded or unknown   1 bad input or failure   2 bad usage

examples:
  circuitsat lift design.map small.sol > bug.aiw
  kissat small.cnf | circuitsat lift design.map - --expect sat
  circuitsat lift design.map small-certificate.aig --proof certificate.aig
"""

from __future__ import annotations

import argparse

from circuitsat import Status
from circuitsat.api.reports.outputs import STANDARD_OUTPUT, Outputs
from circuitsat.api.reports.wording import answer_text
from circuitsat.cli.arguments import add_flags, exit_code
from circuitsat.support.errors import UsageError
from circuitsat.support.terminal import emit, say

_FINDINGS = {
    Status.SAT: "the lifted solution is checked against the original",
    Status.OPTIMUM: "the lifted model is checked; that none costs less is the other solver's claim",
    Status.UNSAT: "this is the other solver's claim, which cannot be checked",
    Status.BOUNDED: "the other solver claims that there is no counterexample up to the bound",
    Status.UNKNOWN: "the other solver gave no verdict",
}
_CERTIFIED = "the lifted certificate is checked against the original"


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("map", metavar="MAP", help="as circuitsat preprocess wrote it")
    add("solution", metavar="SOLUTION", help="the other solver's output or certificate; or -")
    add("--instance", metavar="FILE", help="the original, if it has moved")
    add("--proof", metavar="PATH", help="write the lifted certificate")
    add_flags(add, "--expect")
    add("-q", "--quiet", action="store_true", help="print only the answer and errors")


def run(arguments: argparse.Namespace) -> int:
    from circuitsat.api.lift import lift

    if [arguments.map, arguments.solution, arguments.instance].count("-") > 1:
        raise UsageError("only one of the files can be standard input")
    outputs = Outputs([arguments.map, arguments.solution, arguments.instance], arguments.proof)
    result = lift(arguments.map, arguments.solution, instance=arguments.instance)
    if arguments.proof not in STANDARD_OUTPUT:
        emit(answer_text(result, with_cost=True))
    if arguments.proof is not None:
        outputs.write_proof(arguments.proof, result, "the solver gave no certificate")
    outputs.finish()
    if not arguments.quiet:
        say(f"{result.status}: {_FINDINGS[result.status] if result.proof is None else _CERTIFIED}")
    return exit_code(result.status, arguments.expect)
