"""Draw uniform random solutions of a formula, a circuit, or Verilog's assumptions and covers.

A formula gets a line such as `v 1 -2 0` for each sample, and anything else a row of CSV. Each
sample is checked against the input. Standard error names the method, and whether it is exact.

exit codes:
  10 there are samples   20 there is none   0 a limit came before the first   1 bad input

examples:
  circuitsat sample formula.cnf --count 10000 --seed 7
  circuitsat sample burst.sv --count 1000 --over addr len --csv bursts.csv
  circuitsat sample fifo.sv --count 20 --bound 15 --reset '!rst_n' --property full --vcd runs.vcd
"""

from __future__ import annotations

import argparse

from circuitsat import Status
from circuitsat.api.reports.outputs import Outputs
from circuitsat.api.sample.call import bits_of, sample
from circuitsat.api.sample.text import Writer
from circuitsat.cli import arguments as flags
from circuitsat.cli.stopping import Stop
from circuitsat.cli.verilog import add_verilog_flags, source_and_options
from circuitsat.support.terminal import emit, say, warn
from circuitsat.support.text import counted, listed


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--count", type=flags.whole_number(1), required=True, metavar="N", help="of the samples")
    default = "(default: `c ind`, all variables, or the inputs)"
    add("--over", nargs="+", metavar="NAME", help=default)
    add("--bound", type=flags.whole_number(0), metavar="K", help="a sample has frames 0 to K")
    add("--property", metavar="N|NAME", help="the bad state or cover to reach (default: any)")
    add("--seed", type=flags.whole_number(0), default=0, metavar="N", help="(default: 0)")
    add("--timeout", type=flags.seconds, metavar="S", help="end with the samples so far")
    add("--csv", metavar="PATH", help="write a table, in the place of standard output")
    add("--vcd", metavar="PATH", help="write a waveform, in the place of standard output")
    add("-q", "--quiet", action="store_true", help="print only the samples, warnings and errors")
    flags.add_flags(add, "--expect")
    add_verilog_flags(parser, "a formula or circuit, or Verilog sources")


def run(arguments: argparse.Namespace) -> int:
    source, options = source_and_options(arguments)
    outputs = Outputs([value for _, value in arguments.verilog], arguments.csv, arguments.vcd)
    stop = Stop()
    options |= flags.picked(arguments, "over", "bound", "property", "seed", "timeout")
    samples = sample(source, arguments.count, cancel=stop, **options)
    writer, batches = Writer(samples), []
    for bits in bits_of(samples):
        first = samples.count - len(bits)
        if arguments.csv is not None or arguments.vcd is not None:
            batches.append((bits, first))
        else:
            emit(writer.lines(bits) if writer.is_formula else writer.table(bits, first))
    if batches:
        outputs.write(arguments.csv, lambda: "".join(writer.table(*each) for each in batches))
        outputs.write(arguments.vcd, lambda: writer.waveform([bits for bits, _ in batches]))
    if samples.core is not None:
        say(f"unsat: there is no solution, because of {listed([*map(str, samples.core)], 50)}")
    elif samples.count < arguments.count:
        warn(f"the run ended after {samples.count} of {counted(arguments.count, 'sample')}")
    if samples.count and not (arguments.quiet and samples.exact):
        quality = "exactly uniform" if samples.exact else "not uniform"
        say(f"sat: {counted(samples.count, 'sample')}, checked and {quality} ({samples.method})")
    outputs.finish()
    is_short = samples.core is None and samples.count < arguments.count
    status = Status.UNKNOWN if is_short and not samples.count else samples.status
    return (is_short and stop.exit_code) or flags.exit_code(status, arguments.expect)
