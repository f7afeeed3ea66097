"""Weighs what the workers report, and keeps the checked answer to each question."""

from __future__ import annotations

import time
from dataclasses import replace

import numpy as np

from circuitsat.check.answers import checked, first_failures
from circuitsat.engines.ledger import Ledger
from circuitsat.model.design import Design, Trace
from circuitsat.model.evidence import Answer, Status
from circuitsat.model.instance import Instance
from circuitsat.pipeline.conclusion import Conclusion, worst_of
from circuitsat.pipeline.exchange import Relay
from circuitsat.pipeline.messages import (
    Advised,
    Began,
    Best,
    Cleared,
    Dealt,
    Ended,
    Failed,
    News,
    Proved,
    Report,
    Standing,
    Wanted,
)
from circuitsat.pipeline.queue import Queue
from circuitsat.pipeline.request import Job
from circuitsat.pipeline.result import Progress, published_once
from circuitsat.pipeline.roster import Roster
from circuitsat.support.errors import InternalError, WrongAnswerError


class Arbiter:
    """Two reports that contradict each other abort the run."""

    def __init__(self, instance: Instance, job: Job, started: float) -> None:
        self._instance, self._job, self._started = instance, job, started
        self._ledger = Ledger.of(len(job.questions), job.request.bound)
        self._settled: dict[int, Conclusion] = {}
        """In the order of their coming."""
        self._best: Conclusion | None = None
        """Of a weighted problem."""
        self._queues: dict[bool, Queue] = {}
        self._mail: dict[int, list[News]] = {}
        self._is_told: set[int] = set()
        self._relay, self.roster = Relay(job.earlier is not None), Roster()
        self.decided = not job.questions
        self.changes = 0
        """Counts the changes that a user should hear of at once."""

    def record(self, worker: int, report: Report) -> None:
        if isinstance(report, Began):
            self.roster.begin(worker, report)
        elif isinstance(report, Ended):
            self.roster.end(worker, report)
        elif isinstance(report, Failed):
            if report.fatal:
                raise report.fatal
            self.roster.fail(worker, report.reason)
            self.changes += 1
        elif isinstance(report, Proved):
            self._relay.take(worker, report)
        elif isinstance(report, Advised):
            for other in {*range(self._job.request.jobs or 1)} - {worker}:
                mail = self._mail.get(other, ())
                self._mail[other] = [*(n for n in mail if not isinstance(n, Advised)), report]
        elif isinstance(report, Wanted):
            dealt = Dealt(report.is_justice, self._queue(report.is_justice).deal())
            self._mail.setdefault(worker, []).append(dealt)
        elif isinstance(report, Cleared):
            self._clear(self.roster.engine_of(worker), report)
        else:
            self._judge(self.roster.engine_of(worker), report)

    def forget(self, worker: int) -> None:
        """It starts again, and knows nothing."""
        self._relay.forget(worker)
        self._is_told.discard(worker)

    def news_for(self, worker: int) -> list[News]:
        """What the worker has not been told yet."""
        news, ledger = self._relay.news_for(worker) + self._mail.pop(worker, []), self._ledger
        if worker not in self._is_told:
            self._is_told.add(worker)
            news.append(Standing(ledger.is_open, ledger.is_proved, ledger.cleared))
            if self._best and (answer := self._best.answer).assignment is not None:
                news.append(Best(answer.cost or 0, answer.assignment))
        return news

    def progress(self) -> Progress:
        ledger, is_each = self._ledger, self._job.request.all_properties
        cleared = int(min(ledger.cleared[ledger.is_open | (not is_each)], default=-1))
        return Progress(
            time.monotonic() - self._started,
            None if cleared < 0 else cleared,
            self._best.answer.cost if self._best else None,
            self.roster.stages(),
            tuple(self.roster.failures),
            tuple(map(published_once, self._settled.values())) if is_each else (),
        )

    def conclusion(self) -> Conclusion:
        job, target, best = self._job, self._job.target_cost, self._best
        each = [
            self._settled.get(at) or (not target and best) or self._concluded(at, Answer(), None)
            for at in range(len(job.questions))
        ]
        whole = worst_of(self._instance, each, job.request.all_properties)
        stages, failures = self.roster.stages(), (*self.roster.failures, *whole.failures)
        seconds, lemmas = time.monotonic() - self._started, self._relay.history or ()
        return replace(whole, seconds=seconds, stages=stages, failures=failures, lemmas=lemmas)

    def _queue(self, is_justice: bool) -> Queue:
        from circuitsat.transform.sequential.signatures import groups_by_cone

        job, design, count = self._job, self._job.problem, self._job.num_safety
        assert isinstance(design, Design)
        if is_justice not in self._queues:
            is_open = self._ledger.is_open[count:] if is_justice else self._ledger.is_open[:count]
            groups = list(np.arange(len(is_open))[:, np.newaxis])
            if not is_justice:
                bad = design.properties[list(job.properties[:count])]
                groups = groups_by_cone(replace(design, properties=bad))
            self._queues[is_justice] = Queue(groups, is_open, job.request.jobs or 1)
        return self._queues[is_justice]

    def _clear(self, engine: str, report: Cleared) -> None:
        ledger, bound = self._ledger, self._ledger.bound
        frames = np.minimum(report.frames, 2**31 - 1 if bound is None else min(bound, 2**31 - 1))
        further = frames > ledger.cleared
        ledger.cleared[further] = frames[further]
        self._is_told.clear()
        for at in np.flatnonzero(further & ~ledger.is_open & ~ledger.is_proved).tolist():
            self._require_deeper(at, self._settled[at], engine)
        for at in np.flatnonzero(ledger.is_open & (ledger.cleared == bound)).tolist():
            self._settle(at, Answer(Status.BOUNDED), engine)

    def _judge(self, engine: str, claim: Answer) -> None:
        problem = self._job.problem
        if claim.status == Status.UNSAT:
            if isinstance(problem, Design) and problem.is_sequential and not claim.confirmed:
                raise InternalError(f"the proof by {engine} has not passed the gate")
            found = dict.fromkeys(claim.properties, claim)
        else:
            try:
                found = self._checked(claim)
            except WrongAnswerError as error:
                raise InternalError(f"{engine} gave a wrong answer: {error}") from None
        for at, answer in found.items():
            (self._settle if answer.cost is None else self._weigh)(at, answer, engine)

    def _checked(self, claim: Answer) -> dict[int, Answer]:
        """A trace settles every safety property that it reaches."""
        job, design, first = self._job, self._job.problem, claim.properties[0]
        if not (isinstance(design, Design) and claim.trace and first < job.num_safety > 1):
            named = replace(claim, properties=job.questions[first])
            return {first: checked(design, named, job.request.whole_loop)}
        initial, inputs = claim.trace.initial, claim.trace.inputs
        asked = [
            at
            for at in range(job.num_safety)
            if not (at in self._settled and self._settled[at].answer.has_solution)
        ]
        bad = design.properties[[job.properties[at] for at in asked]]
        reached = {
            asked[n]: f
            for n, f in first_failures(replace(design, properties=bad), claim.trace).items()
        }
        if {*claim.properties} & {*asked} - reached.keys():
            raise WrongAnswerError("the trace does not reach all the bad states that it names")
        return {
            at: Answer(
                Status.SAT, Trace(initial, inputs[: frame + 1]), job.questions[at], None, True
            )
            for at, frame in reached.items()
        }

    def _weigh(self, at: int, answer: Answer, engine: str) -> None:
        """With a target cost, ``unsat`` only says that no assignment meets the target."""
        best, cost, target = self._best, answer.cost or 0, self._job.target_cost
        if best and (least := best.answer.cost or 0) < cost and answer.status == Status.OPTIMUM:
            raise _contradiction(engine, f"{best.engine} has found cost {least}, below {cost}")
        if best and cost < least and best.status == Status.OPTIMUM:
            raise _contradiction(best.engine, f"{engine} has found cost {cost}, below {least}")
        if not best or cost < least or answer.status == Status.OPTIMUM:
            self._best = self._concluded(at, answer, engine)
            self._is_told.clear()
            self.changes += 1
        if target is not None and cost <= target:
            self._settle(at, replace(answer, status=Status.SAT, confirmed=True), engine)
        elif answer.status == Status.OPTIMUM and target is not None:
            self._settle(at, Answer(Status.UNSAT), engine)
        elif answer.status == Status.OPTIMUM or cost == getattr(self._job.problem, "offset", None):
            self._settle(at, replace(answer, status=Status.OPTIMUM), engine)
        elif target is None and at in self._settled and self._settled[at].status == Status.UNSAT:
            raise _contradiction(self._settled[at].engine, f"{engine} has found a solution")

    def _settle(self, at: int, answer: Answer, engine: str) -> None:
        """A proof is kept even if a bound has come first, as later proofs may rest on it."""
        known, ledger = self._settled.get(at), self._ledger
        new, target = self._concluded(at, answer, engine), self._job.target_cost
        other = known or (None if target else self._best)
        if other and Status.UNSAT in (other.status, new.status):
            for prover, finder in ((other, new), (new, other)):
                if finder.answer.has_solution:
                    raise _contradiction(prover.engine, f"{finder.engine} has found a solution")
        self._require_deeper(at, new, "another")
        if known is None or known.status == Status.BOUNDED:
            self._settled[at] = new
            ledger.is_open[at], ledger.is_proved[at] = False, answer.status == Status.UNSAT
            self._is_told.clear()
            is_enough = answer.has_solution and not self._job.request.all_properties
            self.decided |= is_enough or len(self._settled) == len(ledger.is_open)
            self.changes += 1

    def _require_deeper(self, at: int, known: Conclusion, prover: str) -> None:
        if (trace := known.answer.trace) and trace.depth <= self._ledger.cleared[at]:
            raise _contradiction(prover, f"{known.engine} has a bug in frame {trace.depth}")

    def _concluded(self, at: int, answer: Answer, engine: str | None) -> Conclusion:
        if answer.trace is None:
            answer = replace(answer, properties=self._job.questions[at])
        cleared, seconds = int(self._ledger.cleared[at]), time.monotonic() - self._started
        return Conclusion(self._instance, answer, seconds, engine, None if cleared < 0 else cleared)


def _contradiction(prover: str | None, fact: str) -> InternalError:
    return InternalError(f"engines contradict each other: {fact}, which {prover} excludes")
