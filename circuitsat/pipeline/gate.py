"""The one way out of a worker for a verdict on a design. No proof passes it unchecked."""

from __future__ import annotations

from collections.abc import Callable, Generator
from dataclasses import replace

import numpy as np

from circuitsat.engines.ledger import Ledger
from circuitsat.model.arrays import Array
from circuitsat.model.design import Design
from circuitsat.model.evidence import Answer, Invariant, Status, Translated
from circuitsat.pipeline.messages import Cleared, Report, Standing
from circuitsat.pipeline.request import Job
from circuitsat.support.errors import InternalError
from circuitsat.support.steps import Budget, finished
from circuitsat.transform.circuit.extend import constrained

# Deep frames can clear in microseconds, so within a turn the depth is sent as it grows by a share.
_ANNOUNCEMENTS_A_DEPTH = 128
_EFFORT_WITHOUT_LATCHES, _SECONDS_A_REPLAYED_GATE = 0.5, 2e-9


class Gate:
    """Engines write to ``ledger``, through the views that lead to their designs.

    What ends the run is held back until ``flush``, so that the turn's statistics arrive first.
    """

    def __init__(self, job: Job, send: Callable[[Report], None]) -> None:
        self._job, self._send = job, send
        self.ledger = Ledger.of(len(job.questions), job.request.bound, self._take, self._clear)
        self._answers: list[Answer] = []
        self._announced, self._has_news = -1, False
        self._retried: Invariant | None = None

    def learn(self, standing: Standing) -> None:
        ledger = self.ledger
        np.logical_and(ledger.is_open, standing.is_open, out=ledger.is_open)
        np.logical_or(ledger.is_proved, standing.is_proved, out=ledger.is_proved)
        np.maximum(ledger.cleared, standing.cleared, out=ledger.cleared)

    def flush(self) -> None:
        if self._has_news:
            self._has_news = False
            self._send(Cleared(self.ledger.cleared.copy()))
        while self._answers:
            self._send(self._answers.pop(0))

    def retry(self, claim: Answer) -> Generator[float, None, None]:
        """Settles what a store's trace or invariant still shows."""
        from circuitsat.check.answers import first_failures
        from circuitsat.check.invariants import flaw

        job, design, ledger, view = self._job, self._job.problem, self.ledger, self._job.word_level
        assert isinstance(design, Design)
        asked = [at for at in ledger.open.tolist() if at < job.num_safety]
        if asked and (trace := claim.trace):
            trace = replace(
                trace, inputs=trace.inputs[: None if ledger.bound is None else ledger.bound + 1]
            )
            trace = view.push(view.lift(trace)) if view and not view.is_exact else trace
            reached = first_failures(design, trace).keys()
            if asked := [at for at in asked if reached & job.questions[at]]:
                ledger.refute(trace, np.array(asked))
            yield _SECONDS_A_REPLAYED_GATE * len(trace.inputs) * design.circuit.num_nodes
        elif claim.invariant and (
            asked := [at for at in asked if {*job.questions[at]} <= {*claim.properties}]
        ):
            question = self._question(design, tuple(asked), claim.invariant)
            if not (yield from flaw(question, claim.invariant)):
                self._retried = claim.invariant
                ledger.prove(claim.invariant, np.array(asked))

    def _clear(self, frame: int, _: Array) -> None:
        self._has_news = True
        if frame - self._announced > frame // _ANNOUNCEMENTS_A_DEPTH and self.ledger.is_open.any():
            self._announced = frame
            self.flush()

    def _take(self, answer: Answer) -> None:
        if answer.status == Status.UNSAT:
            is_wanted = self._job.request.proof or self._job.earlier is not None
            evidence = answer.invariant if is_wanted else None
            is_retried = evidence is not None and evidence is self._retried
            answer = replace(
                answer, evidence=evidence, confirmed=is_retried or self._confirms(answer)
            )
        self._answers.append(answer)
        if len(self.ledger.open) > len(answer.properties):
            self.flush()

    def _confirms(self, answer: Answer) -> bool:
        """A design without latches has no invariant to help CaDiCaL, which would repeat the whole
        search. It gets a short attempt, and else the verdict goes unconfirmed.
        """
        from circuitsat.check.invariants import confirm

        design, evidence = self._job.problem, answer.evidence
        assert isinstance(design, Design)
        has_latches = design.is_sequential
        if isinstance(evidence, Translated):
            if answer.properties[0] >= self._job.num_safety:
                return all(finished(confirm(*claim)) for claim in evidence.claims)
            ((design, evidence),) = evidence.claims
        if answer.properties[-1] >= self._job.num_safety or not isinstance(evidence, Invariant):
            raise InternalError("a proof has no invariant")
        steps = confirm(self._question(design, answer.properties, evidence), evidence)
        if has_latches:
            return finished(steps)
        return bool(Budget(_EFFORT_WITHOUT_LATCHES).spend_on(steps))

    def _question(self, design: Design, asked: tuple[int, ...], invariant: Invariant) -> Design:
        """What has passed a gate before holds in every run, so it may be assumed."""
        questions, proved = self._job.questions, self.ledger.is_proved[: self._job.num_safety]
        given = set(np.flatnonzero(proved).tolist()) - set(asked) if invariant.uses_proved else ()
        bad, known = (
            design.properties[[number for at in positions for number in questions[at]]]
            for positions in (asked, given)
        )
        return replace(design, circuit=constrained(design.circuit, known ^ 1), properties=bad)
