"""One run from the command line: reading, solving with progress, and writing the outputs."""

from __future__ import annotations

import argparse
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from circuitsat.cli import display
from circuitsat.cli.arguments import exit_code, solving_options
from circuitsat.cli.idle_flags import idle_flags
from circuitsat.cli.outputs import STANDARD_OUTPUT, Outputs
from circuitsat.cli.stopping import Stop, Stopped
from circuitsat.cli.streams import say
from circuitsat.cli.watcher import Watcher
from circuitsat.formats.answers import cost_line
from circuitsat.model.errors import UsageError
from circuitsat.model.instance import Instance
from circuitsat.model.result import Status
from circuitsat.pipeline.report import Result, StageReport
from circuitsat.pipeline.solve import solve, unread

if TYPE_CHECKING:
    from circuitsat.cli.waveforms import Waveforms

Verdict = Callable[[Instance, Result], str]
_DRAT_TEXT = rb"[-0-9d \n]+\Z"


class Run:
    """Asks one question. A subclass may ask several, by replacing the methods after ``run``."""

    def __init__(
        self,
        arguments: argparse.Namespace,
        files: Sequence[str],
        verdict: Verdict = display.verdict,
    ) -> None:
        self._arguments = arguments
        self._files = files
        self._verdict = verdict
        written = arguments.witness, arguments.json, arguments.vcd, arguments.plot, arguments.proof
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
            instance, result = unread(self._files[0], time.monotonic() - self._started)
        else:
            result = self._search(instance)
        self._report(instance, result)
        if self._stop.exit_code and Status.UNKNOWN in self._statuses(result):
            return self._stop.exit_code
        expected = self._arguments.expect
        judged = [result.status] if expected is None else self._statuses(result)
        return max(exit_code(status, expected) for status in judged)

    def _waveforms_of(self, instance: Instance) -> Waveforms:
        from circuitsat.cli.waveforms import Waveforms

        return self._waveforms or Waveforms(instance, self._arguments)

    def _search(self, instance: Instance) -> Result:
        arguments, reading = self._arguments, time.monotonic() - self._started
        if not arguments.quiet:
            for warning in (*instance.warnings, *idle_flags(instance, arguments)):
                say(f"circuitsat: warning: {warning}")
            say(display.describe(instance))
        options = solving_options(arguments) | {"progress": self._watcher, "cancel": self._stop}
        if arguments.timeout is not None:
            options["timeout"] = max(arguments.timeout - reading, 0)
        try:
            result = self._solve(instance, options)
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
        outputs.write(self._answer_path, lambda: result.witness)
        outputs.write(arguments.witness, lambda: cost_line(cost) + result.witness)
        outputs.write_json(arguments.json, result.to_json)
        if arguments.proof is not None:
            self._write_proof(arguments.proof, result)
        if self._waveforms:
            self._write_waveforms(self._waveforms, result)
        *details, verdict = self._summary(instance, result)
        if timeline:
            outputs.write(arguments.plot, lambda: timeline.draw(instance.name, verdict))
        if not arguments.quiet:
            for line in (*display.stage_table(result.stages, arguments.verbose), *details, verdict):
                say(line)
        outputs.finish()

    def _write_proof(self, path: str, result: Result) -> None:
        if (proof := result.proof) is not None:
            self._outputs.write(path, lambda: proof)
            return
        self._outputs.discard(path, _DRAT_TEXT)
        if result.status == Status.UNSAT:
            self._outputs.fail(f"{path}: {result.failures[-1]}")

    def _solve(self, instance: Instance, options: dict[str, Any]) -> Result:
        return solve(instance, proof=self._arguments.proof is not None, **options)

    def _statuses(self, result: Result) -> Sequence[Status]:
        return [result.status]

    def _write_waveforms(self, waveforms: Waveforms, result: Result) -> None:
        waveforms.write(self._outputs, result._answer.trace)

    def _summary(self, instance: Instance, result: Result) -> list[str]:
        """What follows the stage table. The last line is the verdict."""
        trace, lines = result._answer.trace, [self._verdict(instance, result)]
        if trace is None or self._arguments.quiet or instance.format == "bc":
            return lines
        return self._waveforms_of(instance).table(trace) + lines
