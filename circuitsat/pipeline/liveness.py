"""The workspace of one justice property."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from circuitsat.check.answers import checked
from circuitsat.engines.interface import Engine, Outcome, Turn
from circuitsat.engines.ledger import Ledger
from circuitsat.model.arrays import Array, IntArray, ints
from circuitsat.model.design import Design, Trace
from circuitsat.model.evidence import Answer, Status, Translated
from circuitsat.pipeline.designs import DesignWorkspace
from circuitsat.pipeline.messages import News
from circuitsat.pipeline.request import Job
from circuitsat.pipeline.workspace import EngineSetup
from circuitsat.transform.sequential.liveness import closed, closing_a_loop, faithfulness, lasso_of
from circuitsat.transform.sequential.restrict import restrict


class LivenessWorkspace:
    """Engines for safety look for a bad state that closes a fair loop.

    At first a loop heeds only the latches that matter. If the others take too long to repeat, it
    all begins again with every latch.
    """

    def __init__(self, job: Job, seed: int, positions: Array, ledger: Ledger) -> None:
        assert isinstance(job.problem, Design)
        ((number,),) = (job.questions[job.num_safety + at] for at in positions)
        self._design, self._request, self._ledger = job.problem, job.request, ledger
        self._fair = replace(job.problem, properties=job.problem.recurring(number))
        self._seed, self.reductions = seed, 0
        self._start(ints())

    def setup_effort(self, setup: EngineSetup) -> float:
        return self._safety.setup_effort(setup)

    def learn(self, news: News) -> None:
        pass

    def forget(self, setup: EngineSetup) -> None:
        self._engines.pop(setup, None)
        self._safety.forget(setup)

    def run(self, setup: EngineSetup, turn: Turn) -> Outcome:
        answer: Answer
        if setup.spec.liveness:
            if setup not in self._engines:
                arguments = self._view.design, setup.options, setup.seed
                self._engines[setup] = setup.spec.create_liveness(*arguments)
            answer = outcome = self._engines[setup].run(None, turn)
        else:
            outcome = self._safety.run(setup, turn)
            answer = self._of_loops(self._found.pop()) if self._found else Answer()
        if isinstance(answer.evidence, Translated):
            claims = faithfulness(self._fair, self._view), *answer.evidence.claims
            self._ledger.take(Answer(Status.UNSAT, Translated(claims)))
        elif answer.trace is not None and (lasso := self._whole(answer.trace)):
            self._ledger.take(Answer(Status.SAT, lasso))
        elif answer.trace is not None and not self._heeds_all:
            self._start(2 * self._fair.latches)
            return Outcome(stats=outcome.stats)
        return Outcome(stats=outcome.stats, exhausted=outcome.exhausted or answer.has_solution)

    def _of_loops(self, answer: Answer) -> Answer:
        if answer.invariant:
            return Answer(Status.UNSAT, Translated(((self._looping, answer.invariant),)))
        trace = checked(self._looping, answer).trace
        assert trace is not None
        return Answer(Status.SAT, lasso_of(self._view.design, trace))

    def _whole(self, lasso: Trace) -> Trace | None:
        """An engine's own reductions too may have dropped latches that do not repeat yet."""
        if self._request.whole_loop:
            whole = closed(self._design, self._view.lift(lasso))
        else:
            whole = (own := closed(self._view.design, lasso)) and self._view.lift(own)
        bound = self._ledger.bound
        return whole if whole and (bound is None or whole.depth <= bound) else None

    def _start(self, heeded: IntArray) -> None:
        fair, count = self._fair, len(self._fair.properties)
        view = restrict(replace(fair, properties=ints(np.append(fair.properties, heeded))), None)
        own = replace(view.design, properties=view.design.properties[:count])
        self._view, self._looping = replace(view, design=own), closing_a_loop(own)
        self._heeds_all = len(own.latches) == len(fair.latches) or not self._request.whole_loop
        self._found: list[Answer] = []
        self._engines: dict[EngineSetup, Engine] = {}
        ledger = Ledger.of(1, self._ledger.bound, self._found.append, self._ledger.on_cleared)
        ledger = replace(ledger, cleared=self._ledger.cleared)
        handoff = self._request.recipe.pipeline.handoff
        self._safety = DesignWorkspace(restrict(self._looping, [0]), ledger, handoff, self._seed)
        self.handoff = self._safety.handoff
