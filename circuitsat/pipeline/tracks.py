"""A worker's view of the problem: it runs one turn of one stage, and translates both ways.

A track keeps the engines, the lowered representations and the pseudo-backbone that the stages
hand on. Whatever it sends is in terms of the job's problem.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from circuitsat.engines._interface import Engine, EngineSpec, Outcome, Turn
from circuitsat.model.arrays import Assignment
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.circuit import Circuit
from circuitsat.model.result import Status
from circuitsat.pipeline.messages import Cleared, Knowledge, Link, Verdict
from circuitsat.transform.restrict import DesignView
from circuitsat.transform.source import Combinational, Source
from circuitsat.transform.unroll import Unrolling, resized, unroll
from circuitsat.transform.view import View

# Nominal seconds to lower one literal or fan-in and to set an engine up on it.
_SETUP_PER_LITERAL = 3e-7
_LARGEST_WINDOW = 4_000_000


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
        self._source = Source(problem)
        self._express = express
        self._engines: dict[Slot, tuple[View[Any], Engine]] = {}
        self._size = len(problem.fanins if isinstance(problem, Circuit) else problem.literals)

    def setup_effort(self, slot: Slot) -> float:
        return _SETUP_PER_LITERAL * self._size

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


class Window:
    """Some frames of a design, as a combinational problem with engines of its own."""

    def __init__(self, unrolling: Unrolling, handoff: bool) -> None:
        self.unrolling = unrolling
        self.map = unrolling.map()
        self.track = CombinationalTrack(unrolling.circuit, handoff, _plain)
        self.exhausted: dict[Slot, int] = {}
        self.advice_seen: PseudoBackbone | None = None


def _plain(values: Assignment) -> Verdict:
    return Verdict(Status.SAT, values)


class SequentialTrack(Track):
    """Engines for designs get the design. The others get a window of frames, new each round."""

    def __init__(self, view: DesignView, handoff: bool, link: Link, seed: int) -> None:
        super().__init__(handoff)
        self._view = view
        self._link = link
        self._seed = seed
        self._engines: dict[Slot, Engine] = {}
        self._cleared = -1
        self._window: Window | None = None
        self._window_users: set[Slot] = set()
        self._windows = 0
        self._at_bound: dict[int, Window] = {}

    def setup_effort(self, slot: Slot) -> float:
        frames = 1 if slot.spec.create_sequential else 2 + max(self._cleared, 0)
        return _SETUP_PER_LITERAL * frames * len(self._view.design.circuit.fanins)

    def learn(self, knowledge: Knowledge) -> None:
        self._cleared = max(self._cleared, knowledge.cleared)

    def verdict(self, outcome: Outcome) -> Verdict:
        return Verdict(outcome.status, trace=outcome.trace and self._view.lift(outcome.trace))

    def run(self, slot: Slot, turn: Turn) -> Outcome:
        turn = replace(turn, cleared=self._cleared, on_cleared=self._clear)
        if slot.spec.create_sequential is None:
            return self._run_on_window(slot, turn)
        if slot not in self._engines:
            design = self._view.design
            self._engines[slot] = slot.spec.create_sequential(design, slot.options, slot.seed)
        outcome = self._engines[slot].run(self.advice_for(slot), turn)
        if outcome.backbone and self.handoff:
            self.hand_on(slot, outcome.backbone)
        if isinstance(outcome.reduced, DesignView):
            self._view = self._view.then(outcome.reduced)
            self._engines, self._at_bound, self._window, self.backbone = {}, {}, None, None
            self.epoch += 1
        return outcome

    def hand_on(self, slot: Slot | None, backbone: PseudoBackbone) -> None:
        if self.backbone:
            self.backbone = resized(self.backbone, len(backbone.frequency))
        super().hand_on(slot, backbone)

    def _clear(self, frame: int) -> None:
        if frame > self._cleared:
            self._cleared = frame
            self._link.send(Cleared(frame))

    def _run_on_window(self, slot: Slot, turn: Turn) -> Outcome:
        if self._window is None or slot in self._window_users:
            self._window, self._window_users = self._next_window(turn), set()
        self._window_users.add(slot)
        window, track = self._window, self._window.track
        frames = {"first_frame": window.unrolling.first, "last_frame": window.unrolling.last}
        if window.exhausted.get(slot) == track.epoch:
            return Outcome(stats=dict(frames))
        advice = self.advice_for(slot)
        if advice and advice is not window.advice_seen:
            track.hand_on(None, window.map.push_advice(resized(advice, len(window.map.forward))))
        outcome = track.run(slot, turn)
        if outcome.exhausted:
            window.exhausted[slot] = track.epoch
        if outcome.backbone and track.backbone:
            self.hand_on(slot, window.map.lift_advice(track.backbone))
            window.advice_seen = self.backbone
        if outcome.status == Status.UNSAT:
            self._window = None
            if window.unrolling.first <= self._cleared + 1:
                self._clear(window.unrolling.last)
        trace = None if outcome.assignment is None else window.unrolling.trace(outcome.assignment)
        status = Status.UNKNOWN if trace is None else Status.SAT
        stats = outcome.stats | frames
        return Outcome(status, trace=trace, backbone=outcome.backbone, stats=stats)

    def _next_window(self, turn: Turn) -> Window:
        """Depths are spread evenly on a log scale, as far as this turn's effort can set up.

        With a bound in reach, every other window ends there, and lives on between its turns.
        """
        self._windows += 1
        design, first = self._view.design, self._cleared + 1
        size = len(design.circuit.fanins) + design.circuit.num_nodes
        reach = max(min(int(4 * turn.effort / _SETUP_PER_LITERAL), _LARGEST_WINDOW) // size, first)
        if turn.bound is not None and turn.bound <= reach and self._windows % 4 != 0:
            start = turn.bound if self._windows % 4 != 2 else min(first, turn.bound)
            if start not in self._at_bound:
                self._at_bound = {k: w for k, w in self._at_bound.items() if k == turn.bound}
                self._at_bound[start] = Window(unroll(design, turn.bound, start), self.handoff)
            return self._at_bound[start]
        span = (reach if turn.bound is None else min(reach, turn.bound)) - first
        spread = (self._windows + self._seed % 1024) * (np.sqrt(5) - 1) / 2 % 1
        last = first + int((max(span, 0) + 2) ** spread) - 1
        return Window(unroll(design, last, first), self.handoff)
