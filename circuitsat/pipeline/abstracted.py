"""The workspace of safety properties on a design whose tables are abstracted."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from circuitsat.check.answers import first_failures
from circuitsat.check.runs import failures_of
from circuitsat.engines.interface import Outcome, Turn
from circuitsat.engines.ledger import Ledger
from circuitsat.model.design import Design
from circuitsat.model.evidence import Answer, Translated
from circuitsat.model.instance import WordLevel
from circuitsat.model.words.netlist import Words
from circuitsat.pipeline.designs import DesignWorkspace, safety_view
from circuitsat.pipeline.handoff import Handoff
from circuitsat.pipeline.messages import Dealt, News, Report, Wanted
from circuitsat.pipeline.request import Job
from circuitsat.pipeline.workspace import EngineSetup
from circuitsat.support.errors import InternalError
from circuitsat.transform.words.abstraction import Detail, Plan
from circuitsat.transform.words.refinement import Abstraction, question_of
from circuitsat.transform.words.tables import tables_of

_SECONDS_A_CELL, _SECONDS_A_GATE, _SECONDS_A_CELL_STEP = 6e-6, 1.5e-6, 1e-6
# The bits of the memories that may be expanded after all, if nothing else helps.
_MOST_EXPANDED = 1 << 20
_LEAST_WEIGHT, _MOST_WEIGHT = 0.08, 4.0
# These engines share an abstraction that tracks a few addresses, and those one with a window. Any
# other has its own, since it would refine theirs with long traces.
_FAMILIES = {"ic3.engine": "slots", "sweep.designs": "slots"}
_FAMILIES |= {"bmc.engine": "window", "induction.engine": "window"}


class _SpuriousError(Exception):
    """Has the next plan. It ends the turn and the engines, and leaves the ledger as it was."""


class AbstractWorkspace:
    """Proofs and cleared frames hold for the design too. A trace counts if it replays."""

    def __init__(
        self, job: Job, words: Words, ledger: Ledger, seed: int, send: Callable[[Report], None]
    ) -> None:
        self.job, self.words, self.ledger, self.seed, self._send = job, words, ledger, seed, send
        self.handoff, self.reductions = Handoff(False), 0
        asked = {words.bad[n].nodes[0] for own in job.questions[: job.num_safety] for n in own}
        kept = {goal.nodes[0] for goal in words.constraints}
        self.tables, cone = tables_of(words), set(words.cone(asked | kept, through_states=True))
        self.relevant = {table for table in self.tables if cone.intersection(table.ports)}
        self._loops: dict[str | None, _Loop] = {}

    @property
    def weight(self) -> float:
        """Beside the design with all its bits: the more of that the tables are, the more."""
        view, cells = self.job.word_level, self.words.cells
        assert view is not None
        gates = sum(
            (1 + len(t.ports)) * (t.bits or cells[t.ports[0]].width ** 2) for t in self.relevant
        )
        share = gates / max(view.design.circuit.num_nodes - gates, 1) / 4
        return min(max(share, _LEAST_WEIGHT), _MOST_WEIGHT) if view.is_exact else 1.0

    @classmethod
    def of(
        cls, job: Job, ledger: Ledger, seed: int, send: Callable[[Report], None]
    ) -> AbstractWorkspace | None:
        """``None`` if there is nothing to abstract."""
        assert job.word_level is not None
        assert isinstance(job.problem, Design)
        words, is_exact = question_of(job.word_level, job.problem), job.word_level.is_exact
        if words is None and not is_exact:
            raise InternalError("a question about a memory has lost its netlist")
        made = words and cls(job, words, ledger, seed, send)
        return made if made and (made.relevant or not is_exact) else None

    def setup_effort(self, setup: EngineSetup) -> float:
        return 0.0

    def learn(self, news: News) -> None:
        for loop in self._loops.values() if isinstance(news, Dealt) else ():
            if loop.inner:
                loop.inner.learn(news)

    def forget(self, setup: EngineSetup) -> None:
        if (loop := self._loops.get(_family(setup))) and loop.inner:
            loop.inner.forget(setup)

    def run(self, setup: EngineSetup, turn: Turn) -> Outcome:
        if (family := _family(setup)) not in self._loops:
            self._loops[family] = _Loop(self, foresees=family != "window")
        return self._loops[family].run(setup, turn)

    def send(self, report: Report) -> None:
        """Lemmas and reductions are about a design that only this worker has."""
        if isinstance(report, Wanted):
            self._send(report)


def _family(setup: EngineSetup) -> str | None:
    return _FAMILIES.get(setup.spec.sequential or "", setup.spec.sequential)


class _Loop:
    """One abstraction after the other. Each has only runs that the one before has."""

    def __init__(self, owner: AbstractWorkspace, foresees: bool) -> None:
        self._owner, self._foresees, outer = owner, foresees, owner.ledger
        self._plan: Plan = {t: Detail(window=-1 if t.bits else 0) for t in owner.tables}
        own = np.full_like(outer.cleared, -1)
        self._ledger = replace(outer, cleared=own, on_answer=self._take, on_cleared=outer.clear)
        self._debt, self._refinements = 0.0, 0
        self.inner: DesignWorkspace | None = None

    def run(self, setup: EngineSetup, turn: Turn) -> Outcome:
        effort, self._debt = turn.effort - self._debt, max(self._debt - turn.effort, 0)
        outcome = Outcome(exhausted=not self._is_worthwhile())
        if effort > 0 and not outcome.exhausted:
            try:
                outcome = self._workspace().run(setup, replace(turn, effort=effort))
            except _SpuriousError as spurious:
                self._plan, self.inner, outcome = spurious.args[0], None, Outcome(progress=True)
                self._refinements += 1
                self._owner.reductions += 1
        return replace(outcome, stats=outcome.stats | {"refinements": self._refinements})

    def _is_worthwhile(self) -> bool:
        owner, view = self._owner, self._view
        expanded = sum(table.bits for table in owner.tables if table not in self._plan)
        is_plain = view.is_exact and owner.relevant.isdisjoint(self._plan)
        return expanded <= _MOST_EXPANDED and not is_plain

    @property
    def _view(self) -> WordLevel:
        assert self._owner.job.word_level is not None
        return self._owner.job.word_level

    def _workspace(self) -> DesignWorkspace:
        if self.inner is None:
            owner = self._owner
            self._abstraction = made = Abstraction(owner.words, self._plan)
            self._debt += _SECONDS_A_CELL * len(owner.words.cells)
            self._debt += _SECONDS_A_GATE * made.design.circuit.num_nodes
            view, handoff = safety_view(made.design, owner.job), owner.job.request.recipe.pipeline
            self.inner = DesignWorkspace(
                view, self._ledger, handoff.handoff, owner.seed, owner.send
            )
        return self.inner

    def _take(self, answer: Answer) -> None:
        owner, made, trace = self._owner, self._abstraction, answer.trace
        if trace is None:
            assert answer.invariant is not None
            claims = ((made.design, answer.invariant),)
            owner.ledger.on_answer(replace(answer, evidence=Translated(claims)))
            return
        run, questions = made.lift(trace), owner.job.questions
        real = failures_of(owner.words, run)
        self._debt += _SECONDS_A_CELL_STEP * len(run) * len(owner.words.cells)
        true = [at for at in answer.properties if real.intersection(questions[at])]
        if true:
            owner.ledger.refute(self._view.push(run), np.array(true))
        false = {number for at in {*answer.properties} - {*true} for number in questions[at]}
        for number, frame in first_failures(made.design, trace).items():
            if number in false:
                cut = replace(trace, inputs=trace.inputs[: frame + 1])
                raise _SpuriousError(made.refined(cut, number, self._foresees))
        if false:
            raise InternalError("a trace of an abstraction does not reach its property")
