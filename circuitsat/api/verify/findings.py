"""What ``verify`` returns: a finding for each assertion and cover."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, cast

from circuitsat.formats.answers.junit import Case, render_junit
from circuitsat.formats.answers.waves import Bus, buses, check_bits, sample
from circuitsat.model.evidence import Status
from circuitsat.pipeline.result import Result, StageReport, stage_json
from circuitsat.transform.verilog.synthesis import Synthesis

SCHEMA = 1
Outcome = Literal[
    "proved", "fails", "reached", "unreachable", "bounded", "unknown", "vacuous", "left out"
]
_OUTCOMES: dict[tuple[str, Status], Outcome] = {
    ("assert", Status.UNSAT): "proved",
    ("assert", Status.SAT): "fails",
    ("cover", Status.UNSAT): "unreachable",
    ("cover", Status.SAT): "reached",
}
_FIELDS = (
    "name",
    "kind",
    "file",
    "line",
    "status",
    "depth",
    "loop",
    "shortest",
    "reason",
    "waveform",
)


@dataclass(frozen=True, eq=False)
class Finding:
    name: str
    """The instances and blocks around the statement, and its label or else its file and line."""
    kind: Literal["assert", "cover"]
    file: str
    line: int
    status: Outcome
    depth: int | None = None
    """The last frame of the trace; without one, the last frame that is cleared."""
    loop: int | None = None
    """Of a failure of liveness: the frame to which the trace returns after its last."""
    shortest: bool = False
    reason: str | None = None
    """Why it is left out."""
    waveform: str | None = None
    """Its VCD file, with ``out``."""
    _result: Result | None = field(default=None, repr=False)
    _signals: Sequence[Bus] = field(default=(), repr=False)

    @property
    def is_met(self) -> bool:
        """The assertion holds, at least up to the bound, or the cover is reached."""
        return self.status in (("reached",) if self.kind == "cover" else ("proved", "bounded"))

    @cached_property
    def trace(self) -> Sequence[Mapping[str, str]]:
        """Each signal in each frame, as bits from the left: 0, 1, or x where any value will do."""
        trace = None if self._result is None else self._result._answer.trace
        if self._result is None or trace is None:
            return ()
        waves = sample(self._result._design, trace, self._signals)
        names = [bus.name for bus in self._signals]
        return [
            {name: wave[frame].tobytes().decode() for name, wave in zip(names, waves, strict=True)}
            for frame in range(len(trace.inputs))
        ]

    def __str__(self) -> str:
        if self.loop is not None:
            return f"fails, loop {self.loop}-{self.depth}"
        if self.status in ("fails", "reached"):
            return f"{self.status} in frame {self.depth}"
        if self.status == "bounded":
            return f"{'unreached' if self.kind == 'cover' else 'bounded'} to frame {self.depth}"
        if self.status == "unknown" and self.depth is not None:
            return f"unknown past frame {self.depth}"
        return self.status


@dataclass(frozen=True, eq=False)
class Verification:
    """It is true if each assertion holds, each cover is reached, and the runs are not vacuous."""

    top: str
    findings: tuple[Finding, ...]
    vacuous_from: int | None
    """The assumptions end every run before this frame."""
    vacuity: str | None
    """Why the proofs say less than they seem to, if they do."""
    seconds: float
    warnings: tuple[str, ...]
    _stages: tuple[StageReport, ...] = field(repr=False)
    _allows_vacuity: bool = field(repr=False)
    _made: Synthesis = field(repr=False)

    def __bool__(self) -> bool:
        checked = (finding for finding in self.findings if finding.status != "left out")
        return all(f.is_met for f in checked) and (self._allows_vacuity or not self.vacuity)

    def to_json(self) -> dict[str, Any]:
        """The report that ``--json`` writes."""
        return {
            "schema": SCHEMA,
            "top": self.top,
            "passed": bool(self),
            "vacuous_from": self.vacuous_from,
            "vacuity": self.vacuity,
            "seconds": round(self.seconds, 4),
            "findings": [{key: getattr(each, key) for key in _FIELDS} for each in self.findings],
            "warnings": list(self.warnings),
            "stages": [stage_json(stage) for stage in self._stages],
        }

    def to_junit(self) -> str:
        """The report that ``--junit`` writes."""
        seconds = self.seconds / max(len(self.findings), 1)
        cases = [
            Case(
                self.top,
                f.name,
                f.file,
                seconds,
                _mark(f),
                f.reason or str(f),
                f.waveform or "",
                line=f.line,
            )
            for f in self.findings
        ]
        if self.vacuity and not self._allows_vacuity:
            cases.append(Case(self.top, "assumptions", "", 0.0, "failure", self.vacuity))
        return render_junit(cases)


def findings_of(
    made: Synthesis, results: Sequence[Result], only: str | None, is_vacuous: bool
) -> list[Finding]:
    signals, findings = signals_of(made), []
    for result in results:
        number = result._answer.properties[0]
        kind, name, (file, line) = made.checks[number]
        assert kind != "assume"
        status = _OUTCOMES.get((kind, result.status)) or cast(Outcome, result.status.value)
        if is_vacuous and kind == "assert" and status in ("proved", "bounded"):
            status = "vacuous"
        depth = None if result.status == Status.UNSAT else result.depth
        about = name or made.design.property_symbol(number), kind, file, line, status, depth
        findings.append(
            Finding(*about, result.loop, result.shortest, _result=result, _signals=signals)
        )
    for (kind, name, (file, line)), reason in made.left_out:
        if kind != "assume" and only in (None, f"{kind}s"):
            findings.append(Finding(name, kind, file, line, "left out", reason=reason))
    return findings


def signals_of(made: Synthesis) -> list[Bus]:
    return buses([*made.bits, *check_bits(made.design)])


def _mark(finding: Finding) -> str | None:
    return "skipped" if finding.status == "left out" else None if finding.is_met else "failure"
