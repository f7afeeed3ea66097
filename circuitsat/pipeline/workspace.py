"""A worker's copy of the problem, with the engines that are set up on it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from circuitsat.engines.interface import Engine, Outcome, Turn
from circuitsat.engines.table import EngineSpec
from circuitsat.model.arrays import Assignment
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.circuit import Circuit
from circuitsat.model.evidence import Status
from circuitsat.pipeline.handoff import Handoff
from circuitsat.pipeline.messages import Advised, Best, News
from circuitsat.support.options import Options
from circuitsat.transform.source import Combinational, Source
from circuitsat.transform.view import View

if TYPE_CHECKING:
    from circuitsat.transform.objective.scored import Scored

# Nominal seconds to lower one literal or fan-in and to set an engine up on it.
SETUP_PER_LITERAL = 3e-7


@dataclass(frozen=True, eq=False)
class EngineSetup:
    """All that it takes to create a stage's engine."""

    spec: EngineSpec
    options: Options
    seed: int


class Workspace(Protocol):
    handoff: Handoff
    reductions: int
    """How often the problem has been replaced by a simpler one."""

    def setup_effort(self, setup: EngineSetup) -> float:
        """The effort that a stage should have saved up before its first turn."""

    def run(self, setup: EngineSetup, turn: Turn) -> Outcome:
        """Verdicts on a design go to its ledger. One on a formula is in the outcome."""

    def learn(self, news: News) -> None:
        """Take in what another worker has found."""

    def forget(self, setup: EngineSetup) -> None:
        """Free the stage's engine. Its next turn starts afresh."""


class FormulaWorkspace:
    """Of a formula, or a circuit without latches."""

    def __init__(self, problem: Combinational, handoff: bool) -> None:
        self.handoff = Handoff(handoff)
        self.reductions = 0
        self._source = Source(problem, renumber=True)
        self._engines: dict[EngineSetup, tuple[View[Any], Engine]] = {}
        self._size = len(problem.fanins if isinstance(problem, Circuit) else problem.literals)

    @cached_property
    def scored(self) -> View[Scored] | None:
        """The circuit of a weighted problem, if it has one."""
        if not self._source.is_weighted:
            return None
        from circuitsat.transform.objective.scored import as_scored

        return as_scored(self._source)

    def setup_effort(self, setup: EngineSetup) -> float:
        return 0.0 if self._takes_gates(setup) else SETUP_PER_LITERAL * self._size

    def _takes_gates(self, setup: EngineSetup) -> bool:
        return getattr(setup.options, "suits_gates", False) and self.scored is not None

    def has_engine(self, setup: EngineSetup) -> bool:
        return setup in self._engines

    def learn(self, news: News) -> None:
        if isinstance(news, Best):
            self.handoff.take(self.handoff.author, PseudoBackbone.from_optima([news.assignment]))
        elif isinstance(news, Advised):
            self.handoff.take(None, news.backbone)

    def forget(self, setup: EngineSetup) -> None:
        self._engines.pop(setup, None)

    def run(self, setup: EngineSetup, turn: Turn) -> Outcome:
        if self._takes_gates(setup) and self.scored and setup not in self._engines:
            arguments = self.scored.representation, setup.options, setup.seed
            self._engines[setup] = self.scored, setup.spec.create_objective(*arguments)
        if self._takes_gates(setup) or setup.spec.optimises or not self._source.is_weighted:
            return self._run_on(self._source, setup, turn)
        outcome = self._run_on(self._source.hardened or self._source.hard_part, setup, turn)
        outcome = replace(outcome, exhausted=outcome.exhausted or outcome.status != Status.UNKNOWN)
        if outcome.has_solution or not self._source.hardened:
            return outcome
        return replace(outcome, status=Status.SAT, evidence=self._nearest(setup, outcome))

    def _nearest(self, setup: EngineSetup, outcome: Outcome) -> Assignment:
        """Where all is soft, any assignment is a model, and a near miss is a good one."""
        if outcome.backbone and outcome.backbone.best:
            return self._engines[setup][0].lift(outcome.backbone.best[0])
        return np.zeros(self._source.problem.num_variables + 1, np.uint8)

    def _run_on(self, source: Source, setup: EngineSetup, turn: Turn) -> Outcome:
        spec = setup.spec
        if setup not in self._engines:
            view = spec.lowering(source, setup.options)
            if view.representation.is_refuted and not spec.ignores_reductions:
                return Outcome(Status.UNSAT)
            self._engines[setup] = view, spec.create(view.representation, setup.options, setup.seed)
        view, engine = self._engines[setup]
        advice = self.handoff.advice_for(setup)
        outcome = engine.run(
            advice and view.push_advice(advice),
            replace(turn, improved=lambda values: turn.improved(view.lift(values))),
        )
        if outcome.backbone and self.handoff.enabled and not turn.exclusive:
            self.handoff.take(setup, view.lift_advice(outcome.backbone))
        if isinstance(outcome.reduced, View) and not self._source.is_weighted:
            self._reduce(view.then(outcome.reduced))
            if outcome.reduced.representation.is_refuted:
                return replace(outcome, status=Status.UNSAT)
        return view.lift_answer(outcome)

    def _reduce(self, simpler: View[Combinational]) -> None:
        self._source.reduce(simpler)
        self._engines = {s: e for s, e in self._engines.items() if s.spec.ignores_reductions}
        self.reductions += 1
