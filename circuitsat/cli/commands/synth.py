"""Turn Verilog with assertions into AIGER or BTOR2.

Each assertion becomes a property, named by its scope and label, or else its file and line. A design
with no assertion is refused, and so is one with several or gated clocks, unless --multiclock is
given. `circuitsat verify` does this and checks every assertion and cover.

examples:
  circuitsat synth fifo.v memory.v -o fifo.aig --symbols fifo.aim
  circuitsat synth -f soc.f -o soc.aig --top bridge --multiclock -DFAST -Iinclude
"""

from __future__ import annotations

import argparse

from circuitsat.api.synth import synth
from circuitsat.cli.arguments import picked
from circuitsat.cli.commands._writing import add_quiet_flag, report
from circuitsat.cli.verilog import Steps, add_verilog_flags, verilog_options


def configure(parser: argparse.ArgumentParser) -> None:
    add_verilog_flags(parser)
    add = parser.add_argument
    add("-o", "--output", required=True, metavar="OUT", help="ends in .aig, .aag or .btor2")
    add("--symbols", metavar="MAP", help="write the names of all signals, for pipeline --symbols")
    add("--depends", metavar="PATH", help="list every file that was read, one a line")
    add("--antecedents", metavar="AIG", help="write the implications' antecedents as bad states")
    add("--script", metavar="PASSES", help="let Yosys read the design and run these passes")
    add_quiet_flag(parser)


def run(arguments: argparse.Namespace) -> int:
    options = verilog_options(arguments)
    options |= picked(arguments, "symbols", "depends", "script", "antecedents")
    steps = Steps(arguments.quiet)
    try:
        written = synth(target=arguments.output, on_step=steps, **options)
    finally:
        steps.clear()
    return report(written, arguments)
