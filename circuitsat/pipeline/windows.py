"""The track of a sequential design, and the windows of frames that it cuts from it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from circuitsat.engines._interface import Engine, Outcome, Turn
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.result import Status
from circuitsat.pipeline.messages import Cleared, Knowledge, Link, Verdict
from circuitsat.pipeline.tracks import (
    SETUP_PER_LITERAL,
    CombinationalTrack,
    Slot,
    Track,
    plain_model,
)
from circuitsat.transform.restrict import DesignView
from circuitsat.transform.unroll import Unrolling, resized, unroll

_LARGEST_WINDOW = 4_000_000


class Window:
    """Some frames of a design, as a combinational problem with engines of its own."""

    def __init__(self, unrolling: Unrolling, handoff: bool) -> None:
        self.unrolling = unrolling
        self.map = unrolling.map()
        self.track = CombinationalTrack(unrolling.circuit, handoff, plain_model)
        self.exhausted: dict[Slot, int] = {}
        self.advice_seen: PseudoBackbone | None = None


class SequentialTrack(Track):
    """Engines for designs get the design. The others get a window of frames, new each round."""

    def __init__(self, view: DesignView, handoff: bool, link: Link, seed: int) -> None:
        super().__init__(handoff)
        self._view = view
        self._link = link
        self._seed = seed
        self._engines: dict[Slot, Engine] = {}
        self._cleared = self._announced = -1
        self._window: Window | None = None
        self._window_users: set[Slot] = set()
        self._windows = 0
        self._at_bound: dict[int, Window] = {}

    def setup_effort(self, slot: Slot) -> float:
        frames = 1 if slot.spec.create_sequential else 2 + max(self._cleared, 0)
        return SETUP_PER_LITERAL * frames * len(self._view.design.circuit.fanins)

    @property
    def _frame_size(self) -> int:
        circuit = self._view.design.circuit
        return len(circuit.fanins) + circuit.num_nodes

    def learn(self, knowledge: Knowledge) -> None:
        self._cleared = max(self._cleared, knowledge.cleared)
        self._announced = self._cleared

    def verdict(self, outcome: Outcome) -> Verdict:
        return Verdict(outcome.status, trace=outcome.trace and self._view.lift(outcome.trace))

    def run(self, slot: Slot, turn: Turn) -> Outcome:
        turn = replace(turn, cleared=self._cleared, on_cleared=self._clear)
        run = self._run_on_design if slot.spec.create_sequential else self._run_on_window
        outcome = run(slot, turn)
        self._announce()
        return outcome

    def _run_on_design(self, slot: Slot, turn: Turn) -> Outcome:
        if slot not in self._engines:
            assert slot.spec.create_sequential is not None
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
        """Deep frames can clear in microseconds, so within a turn not each is announced."""
        self._cleared = max(self._cleared, frame)
        if self._cleared - self._announced > self._cleared // 128:
            self._announce()

    def _announce(self) -> None:
        if self._cleared > self._announced:
            self._announced = self._cleared
            self._link.send(Cleared(self._cleared))

    def _run_on_window(self, slot: Slot, turn: Turn) -> Outcome:
        if (self._cleared + 1) * self._frame_size > _LARGEST_WINDOW and not turn.exclusive:
            return Outcome(exhausted=True)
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
        size = self._frame_size
        reach = max(min(int(4 * turn.effort / SETUP_PER_LITERAL), _LARGEST_WINDOW) // size, first)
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
