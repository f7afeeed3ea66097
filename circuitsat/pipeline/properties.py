"""A verdict for each property of a design.

Properties are asked in groups. A proof settles the whole group, and a trace settles every
property that it reaches. Two plans take turns, so that each loses equally much time on attempts
that settle nothing: one asks for all open properties together, which shares the work when they
are alike; the other halves a group that times out, which isolates the hard ones. An attempt that
is repeated gets twice the time.
"""

from __future__ import annotations

import math
import time
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from circuitsat.engines._interface import ignore
from circuitsat.model.design import Design, Symbols, Trace
from circuitsat.model.errors import SolverError, UsageError
from circuitsat.model.instance import Instance
from circuitsat.model.replay import watch
from circuitsat.model.result import Answer, Status
from circuitsat.pipeline.report import Progress, Result, StageReport
from circuitsat.pipeline.solve import Flag, solve

_FIRST_SECONDS = 0.5
_FIRST_SHARE_OF_LIMIT = 1 / 16
_SETUP_SECONDS_PER_FANIN = 1e-6
_WORST_FIRST = (Status.SAT, Status.UNKNOWN, Status.BOUNDED, Status.UNSAT)


@dataclass(frozen=True)
class Finding:
    """What is known of one property. ``depth`` is as in ``Result``."""

    number: int
    answer: Answer
    engine: str | None = None
    seconds: float | None = None
    """When it was settled."""
    depth: int | None = None

    @property
    def status(self) -> Status:
        return self.answer.status

    def to_json(self, design: Design) -> dict[str, Any]:
        return {
            "property": self.number,
            "name": design.symbols.properties.get(self.number),
            "status": self.status.value,
            "engine": self.engine,
            "seconds": self.seconds and round(self.seconds, 4),
            "depth": self.depth,
        }


class EachProperty:
    """``options`` are further arguments of ``solve``. The time limit is for the whole run."""

    def __init__(
        self,
        instance: Instance,
        *,
        timeout: float | None,
        progress: Callable[[Progress], None] = ignore,
        settled: Callable[[Finding], None] = ignore,
        cancel: Flag | None = None,
        **options: Any,
    ) -> None:
        if not isinstance(instance.problem, Design) or instance.format == "bc":
            raise UsageError(f"{instance.name} has no properties; AIGER and .bench files do")
        self._instance, self._design = instance, instance.problem
        self._progress, self._settled, self._cancel = progress, settled, cancel
        self._options = options
        self._started = time.monotonic()
        self._limit = math.inf if timeout is None else timeout
        self._stages: dict[tuple[str, int | None], StageReport] = {}
        self._failures: list[str] = []
        self._open = set(range(len(self._design.properties)))
        self.findings = [
            Finding(n, Answer(Status.UNKNOWN, properties=(n,))) for n in sorted(self._open)
        ]
        self.errors: list[str] = []
        """One line for each property on which every worker failed."""

    def run(self) -> Result:
        """Fills ``findings``. The result is that of the worst of them, with all the stages."""
        first = min(_FIRST_SECONDS, self._limit * _FIRST_SHARE_OF_LIMIT)
        first += _SETUP_SECONDS_PER_FANIN * len(self._design.circuit.fanins)
        together, apart = 2 * first, deque((half, first) for half in _halves(sorted(self._open)))
        lead = 0.0  # How much more time has been lost together than apart.
        while self._open and self._elapsed() < self._limit and not self._is_cancelled():
            if len(self._open) == 1:
                self._attempt(list(self._open), math.inf)
            elif lead <= 0:
                if lost := self._attempt(sorted(self._open), together):
                    lead, together = lead + lost, 2 * together
            else:
                group, seconds = apart.popleft()
                group = self._still_open(group)
                lost = self._attempt(group, seconds) if group else 0
                lead -= lost
                if not lost:
                    apart.extendleft([(group, seconds)] * bool(self._still_open(group)))
                elif len(group) == 1:
                    apart.append((group, 2 * seconds))
                else:
                    apart.extend((half, seconds) for half in _halves(group))
        return self._result()

    def _is_cancelled(self) -> bool:
        return self._cancel is not None and self._cancel.is_set()

    def _elapsed(self) -> float:
        return time.monotonic() - self._started

    def _still_open(self, group: Iterable[int]) -> list[int]:
        return [number for number in group if number in self._open]

    def _attempt(self, group: list[int], seconds: float) -> float:
        """Returns the time lost: 0 if a property was settled or given up."""
        began = self._elapsed()
        seconds = max(min(seconds, self._limit - began), 0)
        design = replace(self._design, properties=self._design.properties[group], symbols=Symbols())
        try:
            result = solve(
                replace(self._instance, problem=design),
                timeout=None if seconds == math.inf else seconds,
                progress=self._show,
                cancel=self._cancel,
                **self._options,
            )
        except SolverError as error:
            if str(error).startswith("internal error"):
                raise
            self._failures.append(str(error))
            self.errors += [f"b{group[0]}: {error}"] * (len(group) == 1)
        else:
            self._record(group, result)
            if result.status != Status.UNKNOWN:
                return 0
        lost = self._elapsed() - began
        if len(group) == 1 and lost < seconds:  # More time would not help.
            self._open.remove(group[0])
            return 0
        return lost

    def _record(self, group: list[int], result: Result) -> None:
        self._stages = self._with_stages(result.stages, "finished")
        self._failures += result.failures
        trace = result._answer.trace
        if trace is not None:
            for number, depth in _reached(self._design, trace):
                self._refute(number, Trace(trace.initial, trace.inputs[: depth + 1]), result.engine)
            return
        for number in group:
            known = [d for d in (self.findings[number].depth, result.depth) if d is not None]
            self.findings[number] = replace(self.findings[number], depth=max(known, default=None))
            if result.status != Status.UNKNOWN:
                answer = Answer(result.status, properties=(number,))
                self._settle(number, answer, result.engine, self.findings[number].depth)

    def _refute(self, number: int, trace: Trace, engine: str | None) -> None:
        known = self.findings[number]
        if known.status == Status.SAT:
            return
        if known.status == Status.UNSAT or (known.depth is not None and trace.depth <= known.depth):
            raise SolverError(
                f"internal error: engines contradict each other: {engine} has a bug of b{number} "
                f"in frame {trace.depth}, which was proved impossible"
            )
        answer = Answer(Status.SAT, trace=trace, properties=(number,))
        self._settle(number, answer, engine, trace.depth)

    def _settle(self, number: int, answer: Answer, engine: str | None, depth: int | None) -> None:
        self._open.discard(number)
        self.findings[number] = Finding(number, answer, engine, self._elapsed(), depth)
        self._settled(self.findings[number])

    def _with_stages(
        self, stages: Sequence[StageReport], state: str | None = None
    ) -> dict[tuple[str, int | None], StageReport]:
        """Seconds add up over the attempts; the statistics are those of the latest."""
        total = dict(self._stages)
        for stage in stages:
            earlier = total.get((stage.name, stage.worker))
            seconds = stage.seconds + (earlier.seconds if earlier else 0)
            total[stage.name, stage.worker] = replace(
                stage, seconds=seconds, state=state or stage.state
            )
        return total

    def _show(self, progress: Progress) -> None:
        stages = tuple(self._with_stages(progress.stages).values())
        failures = (*self._failures, *progress.failures)
        self._progress(Progress(self._elapsed(), None, None, stages, failures))

    def _result(self) -> Result:
        worst = min(
            self.findings,
            key=lambda f: (_WORST_FIRST.index(f.status), -1 if f.depth is None else f.depth),
            default=Finding(0, Answer(Status.UNSAT)),
        )
        return Result(
            worst.status,
            worst.engine,
            self._elapsed(),
            worst.depth,
            None,
            worst.number if worst.status == Status.SAT else None,
            tuple(self._stages.values()),
            tuple(self._failures),
            self._instance,
            worst.answer,
            _findings=tuple(self.findings),
        )


def _halves(group: list[int]) -> tuple[list[int], list[int]]:
    return group[: len(group) // 2], group[len(group) // 2 :]


def _reached(design: Design, trace: Trace) -> list[tuple[int, int]]:
    """Each property that a trace reaches, with the first frame in which it does.

    The trace has been checked, so it starts in a reset state and keeps the constraints throughout.
    """
    seen = watch(design, trace, design.properties)
    numbers = np.flatnonzero(seen.any(axis=0))
    return list(zip(numbers.tolist(), seen.argmax(axis=0)[numbers].tolist(), strict=True))
