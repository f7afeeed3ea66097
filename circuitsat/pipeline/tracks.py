"""A worker's view of the problem: it runs one turn of one stage, and translates both ways.

A track keeps the engines, the lowered representations and the pseudo-backbone that the stages
hand on. Whatever it sends is in terms of the job's problem.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from circuitsat.engines._interface import Engine, EngineSpec, Outcome, Turn
from circuitsat.model.arrays import Assignment
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.circuit import Circuit
from circuitsat.model.result import Status
from circuitsat.pipeline.messages import Knowledge, Verdict
from circuitsat.transform.source import Combinational, Source
from circuitsat.transform.view import View

# Nominal seconds to lower one literal or fan-in and to set an engine up on it.
SETUP_PER_LITERAL = 3e-7


@dataclass(eq=False)
class Slot:
    """A stage as a track needs it."""

    spec: EngineSpec
    options: Any
    seed: int


class Track:
    """``backbone`` is the advice so far; ``epoch`` counts how often the problem was reduced."""

    def __init__(self, handoff: bool) -> None:
        self.handoff = handoff
        self.backbone: PseudoBackbone | None = None
        self.epoch = 0
        self._author: Slot | None = None

    def setup_effort(self, slot: Slot) -> float:
        """The effort that a stage should have saved up before its first turn."""
        raise NotImplementedError

    def run(self, slot: Slot, turn: Turn) -> Outcome:
        """The outcome's status is final for the job, but for ``SAT`` on a weighted problem."""
        raise NotImplementedError

    def verdict(self, outcome: Outcome) -> Verdict:
        raise NotImplementedError

    def learn(self, knowledge: Knowledge) -> None:
        """Take in what other workers have found."""

    def advice_for(self, slot: Slot) -> PseudoBackbone | None:
        """A stage does not get back what it has just passed on itself."""
        return self.backbone if self.handoff and self._author is not slot else None

    def hand_on(self, slot: Slot | None, backbone: PseudoBackbone) -> None:
        self.backbone, self._author = backbone.merged(self.backbone), slot


class CombinationalTrack(Track):
    def __init__(
        self, problem: Combinational, handoff: bool, express: Callable[[Assignment], Verdict]
    ) -> None:
        super().__init__(handoff)
        self._source = Source(problem, renumber=True)
        self._express = express
        self._engines: dict[Slot, tuple[View[Any], Engine]] = {}
        self._size = len(problem.fanins if isinstance(problem, Circuit) else problem.literals)

    def setup_effort(self, slot: Slot) -> float:
        return SETUP_PER_LITERAL * self._size

    def learn(self, knowledge: Knowledge) -> None:
        if knowledge.best is not None:
            self.hand_on(self._author, PseudoBackbone.from_optima([knowledge.best]))

    def verdict(self, outcome: Outcome) -> Verdict:
        found = outcome.assignment
        verdict = Verdict(outcome.status) if found is None else self._express(found)
        return verdict._replace(status=outcome.status)

    def run(self, slot: Slot, turn: Turn) -> Outcome:
        sees_all = slot.spec.optimises or not self._source.is_weighted
        source = self._source if sees_all else self._source.hard_part
        if slot not in self._engines:
            lowered = slot.spec.lowering(source, slot.options)
            if lowered.representation.is_refuted:
                return Outcome(Status.UNSAT)
            created = slot.spec.create(lowered.representation, slot.options, slot.seed)
            self._engines[slot] = lowered, created
        view, engine = self._engines[slot]
        advice = self.advice_for(slot)
        outcome = engine.run(
            advice and view.push_advice(advice),
            replace(turn, improved=lambda values: turn.improved(view.lift(values))),
        )
        if outcome.backbone and self.handoff and not turn.exclusive:
            self.hand_on(slot, view.lift_advice(outcome.backbone))
        if isinstance(outcome.reduced, View) and not self._source.is_weighted:
            self._source.reduce(view.then(outcome.reduced))
            self._engines = {s: e for s, e in self._engines.items() if s.spec.ignores_reductions}
            self.epoch += 1
            if outcome.reduced.representation.is_refuted:
                return replace(outcome, status=Status.UNSAT)
        if outcome.assignment is None:
            return outcome
        spent = outcome.exhausted or not sees_all
        return replace(outcome, assignment=view.lift(outcome.assignment), exhausted=spent)


def plain_model(values: Assignment) -> Verdict:
    return Verdict(Status.SAT, values)
