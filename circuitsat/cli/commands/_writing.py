"""What the commands that write a problem have in common."""

from __future__ import annotations

import argparse

from circuitsat import Instance
from circuitsat.api.files import FORMATS
from circuitsat.api.reports.wording import describe
from circuitsat.cli.arguments import whole_number
from circuitsat.support.terminal import say, warn

INPUT_HELP = "AIGER, BTOR2, BC, .bench, BLIF, DIMACS, WCNF or OPB; or -"
OUTPUT_HELP = "its extension gives the format; - is standard output"


def add_writing_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--bound", type=whole_number(0), metavar="K", help="unroll a design over frames 0 to K")
    add("--property", metavar="N|NAME", help="keep only this property (default: any of them)")
    add("--format", choices=FORMATS, help="the output's format, whatever its name")
    add_quiet_flag(parser)


def add_quiet_flag(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("-q", "--quiet", action="store_true", help="print only errors")


def report(written: Instance, arguments: argparse.Namespace) -> int:
    if not arguments.quiet:
        warn(*written.warnings)
        say(f"wrote {describe(written)}")
    return 0
