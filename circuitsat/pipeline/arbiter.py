"""Weighs what the workers report: the state of each stage, and the best checked answer."""

from __future__ import annotations

import time
from dataclasses import dataclass, field, replace

from circuitsat.check.answers import checked
from circuitsat.engines.interface import WARNING, Stats
from circuitsat.model.design import Design
from circuitsat.model.evidence import Answer, Status
from circuitsat.model.instance import Instance
from circuitsat.pipeline.exchange import Relay
from circuitsat.pipeline.messages import Began, Best, Cleared, Ended, Failed, Proved
from circuitsat.pipeline.request import Job
from circuitsat.pipeline.result import Progress, Result, StageReport, result_of
from circuitsat.support.errors import InternalError, WrongAnswerError


@dataclass
class _StageState:
    name: str
    engine: str
    worker: int
    state: str = "running"
    seconds: float = 0.0
    since: float | None = None
    stats: Stats = field(default_factory=dict)

    def stop(self, state: str) -> None:
        self.seconds, self.since, self.state = self.elapsed(), None, state

    def elapsed(self) -> float:
        return self.seconds + (0 if self.since is None else time.monotonic() - self.since)


class Arbiter:
    """``answer`` only ever holds evidence that has been checked against the job's problem."""

    def __init__(self, job: Job, started: float) -> None:
        self._job = job
        self._started = started
        self._entries: dict[tuple[int, int], _StageState] = {}
        self._current: dict[int, _StageState] = {}
        self._told: dict[int, tuple[int, int | None]] = {}
        self._cleared_by = ""
        self.relay = Relay()
        self.answer = Answer(Status.UNKNOWN, properties=job.properties)
        self.engine: str | None = None
        self.cleared = -1
        self.decided = False
        self.failures: list[str] = []
        self.changes = 0
        """Counts the changes that a user should hear of at once."""

    def record(self, worker: int, report: object) -> None:
        if isinstance(report, Began):
            fresh = _StageState(report.name, report.engine, worker)
            entry = self._current[worker] = self._entries.setdefault(
                (worker, report.position), fresh
            )
            entry.state, entry.since = "running", time.monotonic()
        elif isinstance(report, Failed):
            if report.fatal:
                raise report.fatal
            self.fail(worker, report.reason)
        elif isinstance(report, Ended):
            self._take_stats(self._current[worker], report.stats)
            self._current[worker].stop("finished" if report.exhausted else "waiting")
            self.record(worker, report.answer)
        elif isinstance(report, Proved):
            self.relay.take(worker, report)
        elif isinstance(report, Cleared):
            self._clear(self._current[worker].engine, report)
        elif isinstance(report, Answer) and report.status != Status.UNKNOWN:
            self._judge(self._current[worker].engine, report)

    def fail(self, worker: int, reason: str) -> None:
        entry = self._current.pop(worker, None)
        self._told.pop(worker, None)
        where = f"worker {worker}"
        if entry and entry.state == "running":
            entry.stop("failed")
            where += f" ({entry.name})"
        self.failures.append(f"{where} failed: {reason}")
        self.changes += 1

    def running_position(self, worker: int) -> int | None:
        """That of the worker's stage that is in a turn."""
        states = self._entries.items()
        return next((at for (w, at), e in states if w == worker and e.state == "running"), None)

    def has_survivor(self, worker: int) -> bool:
        """Whether one of the worker's stages ended without failing."""
        return any(e.worker == worker and e.state != "failed" for e in self._entries.values())

    def news_for(self, worker: int) -> list[object]:
        """What the worker has not been told yet."""
        cost, best = self.answer.cost, self.answer.assignment
        told_depth, told_cost = self._told.get(worker, (-1, None))
        self._told[worker] = self.cleared, cost
        news: list[object] = [Cleared(self.cleared)] if self.cleared != told_depth else []
        if cost is not None and best is not None and cost != told_cost:
            news.append(Best(cost, best))
        return news

    def progress(self) -> Progress:
        stages = tuple(
            StageReport(e.name, e.elapsed(), dict(e.stats), e.worker, e.state)
            for _, e in sorted(self._entries.items())
        )
        depth = self.cleared if self.cleared >= 0 else None
        seconds = time.monotonic() - self._started
        return Progress(seconds, depth, self.answer.cost, stages, tuple(self.failures))

    def result(self, instance: Instance) -> Result:
        answer, state, target = self.answer, self.progress(), self._job.target_cost
        if target is not None and answer.cost is not None and answer.cost > target:
            answer = Answer(Status.UNSAT if answer.status == Status.OPTIMUM else Status.UNKNOWN)
        return result_of(instance, answer, state.seconds, self.engine, state.depth)

    def _take_stats(self, entry: _StageState, stats: Stats) -> None:
        entry.stats |= stats
        if (warning := entry.stats.pop(WARNING, None)) is not None:
            line = f"worker {entry.worker} ({entry.name}): {warning}"
            if line not in self.failures:
                self.failures.append(line)
                self.changes += 1

    def _clear(self, engine: str, report: Cleared) -> None:
        if report.frame > self.cleared:
            self.cleared, self._cleared_by = report.frame, engine
        self._confront()
        bound = self._job.request.bound
        if bound is not None and self.cleared >= bound and not self.decided:
            self.cleared = bound
            self._decide(engine, replace(self.answer, status=Status.BOUNDED))

    def _judge(self, engine: str, claim: Answer) -> None:
        claim = replace(claim, properties=self._job.properties)
        if claim.status == Status.UNSAT:
            if self._is_solution(self.answer):
                raise contradiction(engine, f"{self.engine} has found a solution")
            self._decide(engine, claim)
            return
        try:
            answer = checked(self._job.problem, claim, self._job.request.whole_loop)
        except WrongAnswerError as error:
            raise InternalError(f"{engine} gave a wrong answer: {error}") from None
        if self.decided and self.answer.status == Status.UNSAT and self._is_solution(answer):
            raise contradiction(str(self.engine), f"{engine} has found a solution")
        if answer.cost is not None:
            self._weigh(engine, answer, answer.cost)
        elif not self.decided or self.answer.status == Status.BOUNDED:
            self._decide(engine, answer)
            self._confront()

    def _is_solution(self, answer: Answer) -> bool:
        """With a target cost, ``unsat`` only says that no assignment meets the target."""
        target = self._job.target_cost
        if target is not None and answer.cost is not None:
            return answer.cost <= target
        return answer.has_solution

    def _weigh(self, engine: str, answer: Answer, cost: int) -> None:
        best, target, problem = self.answer.cost, self._job.target_cost, self._job.problem
        assert not isinstance(problem, Design)
        if best is not None and answer.status == Status.OPTIMUM and cost > best:
            raise contradiction(engine, f"{self.engine} has found cost {best}, below {cost}")
        if best is not None and self.answer.status == Status.OPTIMUM and cost < best:
            raise contradiction(str(self.engine), f"{engine} has found cost {cost}, below {best}")
        if self.decided:
            return
        if target is not None and cost <= target:
            self._decide(engine, replace(answer, status=Status.SAT))
        elif answer.status == Status.OPTIMUM or cost == problem.offset:
            self._decide(engine, replace(answer, status=Status.OPTIMUM))
        elif best is None or cost < best:
            self.answer, self.engine = answer, engine
            self.changes += 1

    def _decide(self, engine: str, answer: Answer) -> None:
        self.answer, self.engine, self.decided = answer, engine, True
        self.changes += 1

    def _confront(self) -> None:
        trace = self.answer.trace
        if trace is not None and trace.depth <= self.cleared:
            raise contradiction(self._cleared_by, f"{self.engine} has a bug in frame {trace.depth}")


def contradiction(prover: str, fact: str) -> InternalError:
    return InternalError(f"engines contradict each other: {fact}, which {prover} excludes")
