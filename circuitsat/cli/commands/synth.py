"""Turn Verilog with assertions into AIGER, by Yosys.

Each assertion becomes a property, named by its label or else by its file and line. A design with
no assertion is refused, and so is one with several or gated clocks, unless --multiclock is given.

examples:
  circuitsat synth fifo.v memory.v -o fifo.aig --symbols fifo.aim
  circuitsat synth soc.sv -o soc.aig --top bridge --multiclock --verilog-flags='-DFORMAL -Iinclude'
"""

from __future__ import annotations

import argparse
import os
import shlex

from circuitsat import formats
from circuitsat.cli.commands._writing import add_quiet_flag, report
from circuitsat.formats.claims import Claims
from circuitsat.formats.output import save
from circuitsat.model.errors import UsageError
from circuitsat.verilog.synthesis import synthesise
from circuitsat.verilog.yosys import Yosys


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
    add("--yosys", type=_command, default="yosys", metavar="COMMAND", help="(default: yosys)")
    add_quiet_flag(parser)


def _command(text: str) -> list[str]:
    return shlex.split(text) or ["yosys"]


def run(arguments: argparse.Namespace) -> int:
    if formats.format_of(arguments.output) not in ("aig", "aag"):
        raise UsageError(f"{arguments.output}: synth writes AIGER; convert makes other formats")
    yosys = Yosys(arguments.sources, arguments.verilog_flags, arguments.yosys)
    made = synthesise(yosys, arguments.top, arguments.multiclock, arguments.script)
    listing = b"".join(os.fsencode(source) + b"\n" for source in made.sources)
    extras = [(arguments.symbols, made.symbols), (arguments.depends, listing)]
    claims = Claims(made.sources)
    for path in (arguments.output, *(path for path, _ in extras if path is not None)):
        claims.claim(path)
    for path, data in extras:
        if path is not None:
            save(path, data)
    formats.write(made.instance.problem, arguments.output)  # Last, so that it vouches for the rest.
    return report(made.instance, arguments)
