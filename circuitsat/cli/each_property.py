"""``pipeline --all-properties``."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from circuitsat.cli import display
from circuitsat.cli.solving import Run
from circuitsat.cli.streams import say
from circuitsat.cli.waveforms import Waveforms
from circuitsat.formats.faults import counted
from circuitsat.model.design import Design
from circuitsat.model.errors import SolverError, UsageError
from circuitsat.model.instance import Instance
from circuitsat.model.result import Status
from circuitsat.pipeline.properties import EachProperty, Finding
from circuitsat.pipeline.report import Result


class EachPropertyRun(Run):
    """There are no findings if the run ended before its file was read."""

    _errors: Sequence[str] = ()
    _design: Design

    def _solve(self, instance: Instance, options: dict[str, Any]) -> Result:
        if options.pop("property") is not None or self._arguments.proof is not None:
            raise UsageError("--all-properties goes with neither --property nor --proof")
        each = EachProperty(instance, settled=self._announce, **options)
        assert isinstance(instance.problem, Design)
        self._design = instance.problem
        self._errors = each.errors
        return each.run()

    def _announce(self, finding: Finding) -> None:
        if not self._arguments.quiet:
            self._watcher.clear()
            say(f"[{finding.seconds:6.1f} s] {self._line(finding)}")

    def _line(self, finding: Finding) -> str:
        line = f"{display.property_label(self._design, finding.number)}: {finding.status}"
        if finding.status == Status.SAT:
            return f"{line}, fails in frame {finding.depth}"
        if finding.status == Status.UNSAT or finding.depth is None:
            return line
        return f"{line}, holds in frames 0 to {finding.depth}"

    def _report(self, instance: Instance, result: Result) -> None:
        super()._report(instance, replace(result, _findings=result._findings or ()))
        if self._errors:
            raise SolverError("; ".join(self._errors[:2]))

    def _statuses(self, result: Result) -> Sequence[Status]:
        return [finding.status for finding in result._findings or ()] or [result.status]

    def _write_waveforms(self, waveforms: Waveforms, result: Result) -> None:
        traces = {f.number: f.answer.trace for f in result._findings or ()}
        waveforms.write_each(self._outputs, traces)

    def _summary(self, instance: Instance, result: Result) -> list[str]:
        findings = result._findings
        if not findings:
            return super()._summary(instance, result)
        counts = Counter(self._statuses(result))
        tally = ", ".join(f"{counts[status]} {status}" for status in Status if counts[status])
        total = counted(len(findings), "property", "properties")
        verdict = f"{result.status}: of {total}, {tally} ({result.seconds:.2f} s)"
        return [*(self._line(f) for f in findings if f.status == Status.UNKNOWN), verdict]
