"""Check that two circuits are equivalent, or print an input that tells them apart.

The answer is about their difference: unsat (exit 20) means equivalent, and sat (exit 10) comes
with the distinguishing input, by name for combinational circuits and as an AIGER witness for
sequential ones.

examples:
  circuitsat miter golden.aig revised.aig --expect unsat
  circuitsat miter c432.bench c432.aig --by order
"""

from __future__ import annotations

import argparse

from circuitsat.cli import display
from circuitsat.cli.arguments import add_output_flags, add_solving_flags
from circuitsat.cli.solving import Run
from circuitsat.model.design import Design
from circuitsat.model.instance import Instance
from circuitsat.model.result import Status
from circuitsat.pipeline.report import Result
from circuitsat.pipeline.solve import load
from circuitsat.transform.miter import miter


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs=2, metavar="CIRCUIT", help="AIGER, BC or .bench")
    parser.add_argument(
        "--by",
        choices=("auto", "name", "order"),
        default="auto",
        help="how to pair inputs and outputs (default: by name if both files share names)",
    )
    add_solving_flags(parser)
    add_output_flags(parser)


def run(arguments: argparse.Namespace) -> int:
    left, right = arguments.files
    check = Run(arguments, arguments.files, _verdict)
    return check.run(lambda: miter(load(left), load(right), arguments.by))


def _verdict(instance: Instance, result: Result) -> str:
    design, finding = instance.problem, None
    if result.status == Status.UNSAT:
        finding = "the circuits are equivalent"
    elif isinstance(design, Design) and result.property is not None:
        name = design.symbols.properties.get(result.property, result.property)
        finding = f"the circuits differ at output {name}"
        finding += f" in frame {result.depth}" if design.is_sequential else ""
    return display.verdict(instance, result, finding)
