"""Turn Verilog with assertions into AIGER, by Yosys.

Each assertion becomes a property, named by its label or else by its file and line. A design with
no assertion is refused, and so is one with several or gated clocks, unless --multiclock is given.

examples:
  circuitsat synth fifo.v memory.v -o fifo.aig --symbols fifo.aim
  circuitsat synth soc.sv -o soc.aig --top bridge --multiclock --verilog-flags='-DFORMAL -Iinclude'
"""

from __future__ import annotations

import argparse

from circuitsat.api.synth import synth
from circuitsat.cli.arguments import picked
from circuitsat.cli.commands._writing import add_quiet_flag, report


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("sources", nargs="+", metavar="SOURCE", help="Verilog or SystemVerilog")
    add("-o", "--output", required=True, metavar="OUT", help="ends in .aig or .aag")
    add("--symbols", metavar="MAP", help="write the names of all signals, for pipeline --symbols")
    add("--depends", metavar="PATH", help="list every file that was read, one a line")
    add("--top", metavar="MODULE", help="(default: the one that nothing instantiates)")
    add("--multiclock", action="store_true", help="make clocks inputs; a cycle takes two frames")
    add("--verilog-flags", default="", metavar="FLAGS", help="for read_verilog")
    add("--script", metavar="PASSES", help="replace the passes between hierarchy and write_aiger")
    add("--yosys", default="yosys", metavar="COMMAND", help="(default: yosys)")
    add_quiet_flag(parser)


def run(arguments: argparse.Namespace) -> int:
    names = ("symbols", "depends", "top", "multiclock", "verilog_flags", "script", "yosys")
    return report(
        synth(arguments.sources, arguments.output, **picked(arguments, *names)), arguments
    )
