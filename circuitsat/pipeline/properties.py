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
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from circuitsat.formats.traits import design_with_properties
from circuitsat.model.design import Design, Symbols, Trace
from circuitsat.model.evidence import Answer, Status
from circuitsat.model.instance import Instance
from circuitsat.model.replay import watch
from circuitsat.pipeline.coordinator import Controls, run
from circuitsat.pipeline.request import Job
from circuitsat.pipeline.result import Progress, Result, StageReport, result_of
from circuitsat.support.errors import InternalError, SolverError, UsageError

# A first attempt is long enough for an easy property, and leaves room for many more attempts.
_FIRST_SECONDS = 0.5
_FIRST_SHARE_OF_LIMIT = 1 / 16
_SETUP_SECONDS_PER_FANIN = 1e-6
_WORST_FIRST = (Status.SAT, Status.UNKNOWN, Status.BOUNDED, Status.UNSAT)


class _Attempt(NamedTuple):
    group: list[int]
    seconds: float


class EachProperty:
    """The time limit is for the whole run. A property's ``failures`` say why it was given up."""

    def __init__(self, instance: Instance, job: Job, controls: Controls) -> None:
        if not (design_with_properties(instance) and isinstance(job.problem, Design)):
            raise UsageError(f"{instance.name} has no properties; AIGER and .bench files do")
        self._instance, self._design = instance, job.problem
        self._request, self._controls = job.request, controls
        self._limit = math.inf if job.request.timeout is None else job.request.timeout
        self._stages: dict[tuple[str, int | None], StageReport] = {}
        self._failures: list[str] = []
        self._open = set(job.properties)
        self._results = [result_of(instance, Answer(properties=(n,)), 0.0) for n in job.properties]
        self._settled: list[Result] = []

    def run(self) -> Result:
        """The result is that of the worst property, with all the stages."""
        first = min(_FIRST_SECONDS, self._limit * _FIRST_SHARE_OF_LIMIT)
        first += _SETUP_SECONDS_PER_FANIN * len(self._design.circuit.fanins)
        together, apart = 2 * first, deque(_halves(_Attempt(sorted(self._open), first)))
        lost_together = lost_apart = 0.0
        while self._open and self._elapsed() < self._limit and not self._controls.cancelled():
            if len(self._open) == 1:
                self._attempt(list(self._open), math.inf)
            elif lost_together > lost_apart:
                lost_apart += self._attempt_apart(apart)
            elif lost := self._attempt(sorted(self._open), together):
                lost_together, together = lost_together + lost, 2 * together
        return self._summary()

    def _attempt_apart(self, queue: deque[_Attempt]) -> float:
        group, seconds = queue.popleft()
        group = self._still_open(group)
        lost = self._attempt(group, seconds) if group else 0
        if lost and len(group) > 1:
            queue.extend(_halves(_Attempt(group, seconds)))
        elif lost:
            queue.append(_Attempt(group, 2 * seconds))
        elif self._still_open(group):
            queue.appendleft(_Attempt(group, seconds))
        return lost

    def _elapsed(self) -> float:
        return time.monotonic() - self._controls.started

    def _still_open(self, group: Iterable[int]) -> list[int]:
        return [number for number in group if number in self._open]

    def _attempt(self, group: list[int], seconds: float) -> float:
        """Returns the time lost: 0 if a property was settled or given up."""
        began = self._elapsed()
        seconds = max(min(seconds, self._limit - began), 0)
        design = replace(self._design, properties=self._design.properties[group], symbols=Symbols())
        part = replace(self._instance, problem=design)
        job = Job(design, self._request._replace(timeout=seconds), tuple(range(len(group))))
        controls = self._controls._replace(started=time.monotonic(), progress=self._show)
        try:
            result = run(part, job, controls)
        except InternalError:
            raise
        except SolverError as error:
            self._failures.append(str(error))
            if len(group) == 1:
                failures = (f"b{group[0]}: {error}",)
                self._results[group[0]] = replace(self._results[group[0]], failures=failures)
        else:
            self._record(group, result)
            if result.status != Status.UNKNOWN:
                self._show(Progress(0, None, None, (), ()))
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
            depths = [d for d in (self._results[number].depth, result.depth) if d is not None]
            answer = replace(result._answer, properties=(number,))
            self._update(answer, result.engine, max(depths, default=None))

    def _refute(self, number: int, trace: Trace, engine: str | None) -> None:
        known = self._results[number]
        if known.status == Status.SAT:
            return
        if known.status == Status.UNSAT or (known.depth is not None and trace.depth <= known.depth):
            raise InternalError(
                f"engines contradict each other: {engine} has a bug of b{number} "
                f"in frame {trace.depth}, which was proved impossible"
            )
        self._update(Answer(Status.SAT, trace, (number,)), engine, None)

    def _update(self, answer: Answer, engine: str | None, cleared: int | None) -> None:
        number = answer.properties[0]
        self._results[number] = result_of(self._instance, answer, self._elapsed(), engine, cleared)
        if answer.status != Status.UNKNOWN:
            self._open.discard(number)
            self._settled.append(self._results[number])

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

    def _show(self, attempt: Progress) -> None:
        if self._controls.progress:
            stages = tuple(self._with_stages(attempt.stages).values())
            failures, settled = (*self._failures, *attempt.failures), tuple(self._settled)
            self._controls.progress(
                Progress(self._elapsed(), None, None, stages, failures, settled)
            )

    def _summary(self) -> Result:
        worst = min(
            self._results,
            key=lambda r: (_WORST_FIRST.index(r.status), -1 if r.depth is None else r.depth),
            default=result_of(self._instance, Answer(Status.UNSAT), 0.0),
        )
        return replace(
            worst,
            seconds=self._elapsed(),
            stages=tuple(self._stages.values()),
            failures=tuple(self._failures),
            properties=tuple(self._results),
        )


def require_all_attempted(result: Result, most_reasons: int = 2) -> None:
    """Raises ``SolverError`` if every worker failed on some property."""
    if failures := [line for each in result.properties or () for line in each.failures]:
        raise SolverError("; ".join(failures[:most_reasons]))


def _halves(attempt: _Attempt) -> list[_Attempt]:
    group, middle = attempt.group, len(attempt.group) // 2
    return [attempt._replace(group=half) for half in (group[:middle], group[middle:])]


def _reached(design: Design, trace: Trace) -> list[tuple[int, int]]:
    """Each property that a trace reaches, with the first frame in which it does.

    The trace has been checked, so it starts in a reset state and keeps the constraints throughout.
    """
    seen = watch(design, trace, design.properties)
    numbers = np.flatnonzero(seen.any(axis=0))
    return list(zip(numbers.tolist(), seen.argmax(axis=0)[numbers].tolist(), strict=True))
