"""One run from the command line: reading, solving with progress, and writing the outputs."""

from __future__ import annotations

import argparse
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from circuitsat.api.solve import solve, unread
from circuitsat.cli import display
from circuitsat.cli.arguments import exit_code, solving_options
from circuitsat.cli.idle_flags import idle_flags
from circuitsat.cli.outputs import STANDARD_OUTPUT, Outputs
from circuitsat.cli.stopping import Stop, Stopped
from circuitsat.cli.streams import say, warn
from circuitsat.cli.watcher import Watcher
from circuitsat.formats.answers.text import cost_line
from circuitsat.formats.traits import design_with_properties
from circuitsat.model.evidence import Status
from circuitsat.model.instance import Instance
from circuitsat.pipeline.result import Result, StageReport, describe_vacuity
from circuitsat.support.errors import UsageError

if TYPE_CHECKING:
    from circuitsat.cli.waveforms import Waveforms

Wording = Callable[[Instance, Result], str]
_MOST_LINES_OF_WITNESS = 12


def caveats(result: Result, wants_shortest: bool = False) -> Iterator[str]:
    """What a verdict does not say. Even ``--quiet`` shows it."""
    if result.vacuous_from is not None:
        yield f"vacuous: {describe_vacuity(result.vacuous_from)}"
    each = result.properties or (result,)
    if wants_shortest and any(one._answer.trace and not one.shortest for one in each):
        yield "the run ended before a counterexample was shown to be the shortest"


def say_wrapped(text: str) -> None:
    for line in display.wrapped(text):
        say(line)


def _for_the_reader(result: Result) -> str:
    """A terminal is spared a design's long witness, which is made for programs."""
    lines, width = result.witness.splitlines(), display.terminal_width()
    if not (
        width and sys.stdout and sys.stdout.isatty() and design_with_properties(result._instance)
    ):
        return result.witness
    if len(lines) <= _MOST_LINES_OF_WITNESS and max(map(len, lines), default=0) < width:
        return result.witness
    return f"c the witness has {len(lines):,} lines; --witness or a redirection keeps it\n"


class Run:
    def __init__(
        self,
        arguments: argparse.Namespace,
        files: Sequence[str],
        verdict: Wording = display.verdict,
        also_written: str | None = None,
    ) -> None:
        self._arguments = arguments
        self._files = files
        self._verdict = verdict
        written = (
            arguments.witness,
            arguments.json,
            arguments.vcd,
            arguments.plot,
            arguments.proof,
            also_written,
        )
        self._outputs = Outputs([*files, arguments.recipe, arguments.symbols], *written)
        taken = sum(path in STANDARD_OUTPUT for path in written)
        if taken > 1:
            raise UsageError("only one of the outputs can be standard output")
        self._watcher = Watcher(arguments, prints_answer=not taken)
        self._answer_path = None if taken else "-"
        self._waveforms: Waveforms | None = None
        self._started, self._stop = time.monotonic(), Stop()

    def run(self, read: Callable[[], Instance]) -> int:
        """Read an instance, solve it as the flags say, and return the exit code."""
        try:
            with self._stop.at_once(self._arguments.timeout):
                instance = read()
                if self._arguments.vcd is not None or self._arguments.symbols is not None:
                    self._waveforms = self._waveforms_of(instance)
        except Stopped:
            result = unread(self._files[0], time.monotonic() - self._started)
            result = replace(result, properties=() if self._arguments.all_properties else None)
        else:
            result = self._search(instance)
        self._report(result._instance, result)
        if self._arguments.all_properties:
            from circuitsat.pipeline.properties import require_all_attempted

            require_all_attempted(result)
        statuses = [each.status for each in result.properties or (result,)]
        if self._stop.exit_code and Status.UNKNOWN in statuses:
            return self._stop.exit_code
        expected = self._arguments.expect
        judged = [result.status] if expected is None else statuses
        return max(exit_code(status, expected) for status in judged)

    def _waveforms_of(self, instance: Instance) -> Waveforms:
        from circuitsat.cli.waveforms import Waveforms

        return self._waveforms or Waveforms(instance, self._arguments)

    def _search(self, instance: Instance) -> Result:
        arguments, reading = self._arguments, time.monotonic() - self._started
        if not arguments.quiet:
            warn(*instance.warnings, *idle_flags(instance, arguments))
            say(display.describe(instance))
        options = solving_options(arguments)
        if arguments.timeout is not None:
            options["timeout"] = max(arguments.timeout - reading, 0)
        try:
            result = solve(
                instance,
                proof=arguments.proof is not None,
                progress=self._watcher,
                cancel=self._stop,
                **options,
            )
        finally:
            self._watcher.clear()
        if result.status == Status.UNKNOWN:
            self._watcher.warn(result.failures)
        if self._watcher.timeline:
            self._watcher.timeline.finish(result)
        stages = (StageReport("read", reading, {}), *result.stages)
        return replace(result, seconds=reading + result.seconds, stages=stages)

    def _report(self, instance: Instance, result: Result) -> None:
        arguments, outputs, timeline = self._arguments, self._outputs, self._watcher.timeline
        cost = None if arguments.tolerance else result.cost
        outputs.write(self._answer_path, lambda: _for_the_reader(result))
        outputs.write(arguments.witness, lambda: cost_line(cost) + result.witness)
        outputs.write_json(arguments.json, result.to_json)
        if arguments.proof is not None:
            outputs.write_proof(arguments.proof, result)
        if self._waveforms:
            self._write_waveforms(self._waveforms, result)
        *details, verdict = self._summary(instance, result)
        if timeline:
            outputs.write(arguments.plot, lambda: timeline.draw(instance.name, verdict))
        if not arguments.quiet:
            for line in (*display.stage_table(result.stages, arguments.verbose), *details):
                say(line)
            if result.status == Status.UNKNOWN and result.stages and not self._stop.exit_code:
                say_wrapped(display.hint(instance, result, arguments.timeout is not None))
        warn(*caveats(result, arguments.shortest))
        if not arguments.quiet:
            say_wrapped(verdict)
        outputs.finish()

    def _write_waveforms(self, waveforms: Waveforms, result: Result) -> None:
        if result.properties is None:
            waveforms.write(self._outputs, result._answer.trace)
        else:
            traces = {
                answer.properties[0]: answer.trace
                for answer in result._answers
                if answer.properties
            }
            waveforms.write_each(self._outputs, traces)

    def _summary(self, instance: Instance, result: Result) -> list[str]:
        """What follows the stage table. The last line is the verdict."""
        if result.properties:
            return display.tally(result, result.properties)
        trace, lines = result._answer.trace, [self._verdict(instance, result)]
        if trace is None or self._arguments.quiet or not design_with_properties(instance):
            return lines
        return self._waveforms_of(instance).table(trace, result._answer.properties[0]) + lines
