"""Check each assertion and cover of a Verilog design.

Standard output gets one table. Each assertion is proved, fails in some frame, is bounded or stays
unknown; each cover is reached or unreachable. Traces are made shorter for up to two seconds.

exit codes:
  0 each assertion holds and each cover is reached   3 not so, or a proof is vacuous
  1 the design is refused   2 bad usage

examples:
  circuitsat verify fifo.sv --out results
  circuitsat verify -f soc.f --top bridge -DFAST -P DEPTH=4 --timeout 600 --junit report.xml
"""

from __future__ import annotations

import argparse
import os
import sys
from collections import Counter
from collections.abc import Iterator, Sequence

from circuitsat import Progress
from circuitsat.api.reports.outputs import STANDARD_OUTPUT, Outputs
from circuitsat.api.verify.call import OutOfTimeError, verify
from circuitsat.api.verify.findings import Finding, Verification, first_failure, stages_of
from circuitsat.api.verify.folder import prepare
from circuitsat.cli import arguments as flags
from circuitsat.cli import display
from circuitsat.cli.stopping import Stop
from circuitsat.cli.verilog import Steps, add_verilog_flags, verilog_options
from circuitsat.cli.watcher import Watcher
from circuitsat.support import terminal
from circuitsat.support.errors import UsageError
from circuitsat.support.terminal import say, say_wrapped, warn
from circuitsat.support.text import listed, printable

_SHORTEST_NAME = 24
# How an earlier run's reports begin. They go at once, since this run may end without any.
_OPENINGS = rb'{\s*"schema": \d+,\s*"top": ', rb"<\?xml[^>]*>\s*<testsuites"


def configure(parser: argparse.ArgumentParser) -> None:
    add_verilog_flags(parser)
    add = parser.add_argument_group("the question").add_argument
    add("--only", choices=("asserts", "covers"), help="leave the others alone")
    flags.add_flags(add, "--bound", "--shortest")
    add("--allow-vacuous", action="store_true", help="pass although a proof is vacuous")
    flags.add_flags(add, "--reuse")
    flags.add_search_flags(parser)
    add = parser.add_argument_group("the output").add_argument
    add("--out", metavar="DIR", help="for waveforms, testbenches and the certificate")
    flags.add_flags(add, "--json")
    add("--junit", metavar="PATH", help="write a report as JUnit XML")
    flags.add_flags(add, "--plot")
    flags.add_verbosity_flags(parser)
    parser.set_defaults(tolerance=None, witness=None)


def run(arguments: argparse.Namespace) -> int:
    written = arguments.json, arguments.junit, arguments.plot
    named = [value for flag, value in arguments.verilog if flag in ("", "-f", "-F")]
    outputs = Outputs(named, *written)
    for path, opening in zip(written, _OPENINGS, strict=False):
        if path is not None:
            outputs.discard(path, opening)
    if arguments.out is not None:
        prepare(arguments.out)
    options = verilog_options(arguments)
    outputs = Outputs([*options["sources"].files, *options["sources"].lists], *written)
    if (taken := sum(path in STANDARD_OUTPUT for path in written)) > 1:
        raise UsageError("only one of the outputs can be standard output")
    options |= flags.picked(arguments, "only", "bound", "shortest", "allow_vacuous", "out", "reuse")
    options |= flags.search_options(arguments)
    stop, steps = Stop(), Steps(arguments.quiet)
    watcher = Watcher(arguments, False, lists_verdicts=False)

    def progress(state: Progress) -> None:
        steps.clear()
        watcher(state)

    try:
        done = verify(progress=progress, on_step=steps, cancel=stop, **options)
    except OutOfTimeError as error:
        steps.clear()
        say(f"circuitsat: {error}")
        return stop.exit_code or flags.UNEXPECTED
    finally:
        steps.clear()
        watcher.clear()
    outputs.write_json(arguments.json, done.to_json)
    outputs.write(arguments.junit, done.to_junit)
    if timeline := watcher.timeline:
        outputs.write(arguments.plot, lambda: timeline.draw(done.top, _tally(done)))
    _explain(done, arguments)
    outputs.write(None if taken else "-", lambda: "".join(f"{line}\n" for line in _table(done)))
    outputs.finish()
    return 0 if done else stop.exit_code or flags.UNEXPECTED


def _explain(done: Verification, arguments: argparse.Namespace) -> None:
    """What stands before the table, on standard error."""
    warn(*done.warnings)
    if arguments.quiet:
        return
    stages = display.stage_table(stages_of(done), True) if arguments.verbose else ()
    for line in (*stages, *first_failure(done)):
        say(line)
    if any(finding.status == "unknown" for finding in done.findings):
        say_wrapped(
            "hint: for what is unknown, try a longer --timeout, more --jobs, smaller parameters "
            "with -P, or --bound; assertions about inner state can help to prove the others"
        )


def _table(done: Verification) -> list[str]:
    """What needs attention comes last, so that it stays on the screen."""
    checked = sorted((f for f in done.findings if f.status != "left out"), key=_urgency)
    rows = [("result", "kind", "name", "place")]
    rows += [(str(f), f.kind, printable(f.name), printable(f"{f.file}:{f.line}")) for f in checked]
    width = terminal.terminal_width() if sys.stdout and sys.stdout.isatty() else None
    lines = terminal.table(rows if width is None else _narrowed(rows, width))
    notes = [*map(printable, _notes(done, checked)), _tally(done)]
    for note in notes:
        lines += terminal.wrapped(note) if width else [note]
    return lines


def _notes(done: Verification, findings: Sequence[Finding]) -> Iterator[str]:
    for what, names in (
        ("free, by --blackbox or --cut", done.freed),
        ("registers in no assertion's cone", done.unwatched_registers),
        ("outputs in no assertion's cone", done.unwatched_outputs),
    ):
        yield from [f"{what}: {listed(names)}"] * bool(names)
    for finding in findings:
        name = finding.name
        is_telling = finding.began != finding.depth or len(finding.failed_on) > 1
        if finding.status == "fails" and finding.began is not None and is_telling:
            last = f" and failed on {listed(finding.failed_on)}" * bool(finding.failed_on)
            yield f"{name}: the attempt began in frame {finding.began}{last}"
        if finding.undefined:
            yield f"{name} rests on {listed(finding.undefined)}"
        if not done.vacuity and (finding.reason or finding.assumptions):
            causes = ", ".join(finding.assumptions)
            blamed = f", because of the assumptions {causes}" if causes else ""
            yield f"{name}: {finding.reason or finding.status}{blamed}"
    if done.vacuity:
        yield f"vacuous: {done.vacuity}" + f": {', '.join(done.conflict)}" * bool(done.conflict)


def _urgency(finding: Finding) -> tuple[bool, bool]:
    return not finding.is_met, finding.status == "fails"


def _narrowed(rows: Sequence[tuple[str, str, str, str]], width: int) -> list[tuple[str, ...]]:
    """The folders go first, and then the middle of names."""
    if max(map(len, terminal.table(rows))) >= width:
        rows = [(*row[:3], os.path.basename(row[3])) for row in rows]
    result, kind, _, place = (max(map(len, column)) for column in zip(*rows, strict=True))
    room = width - 7 - result - kind
    place = min(place, max(room - _SHORTEST_NAME, room // 3))
    return [
        (*r[:2], terminal.elided(r[2], room - place), terminal.elided(r[3], place)) for r in rows
    ]


def _tally(done: Verification) -> str:
    counts = Counter(finding.status for finding in done.findings)
    listed = ", ".join(f"{n} {'failing' if s == 'fails' else s}" for s, n in counts.items())
    is_open = all(f.is_met or f.status in ("unknown", "left out") for f in done.findings)
    word = "PASS" if done else "UNKNOWN" if is_open and not done.vacuity else "FAIL"
    return printable(f"{done.top}: {word}; {listed} ({done.seconds:.2f} s)")
