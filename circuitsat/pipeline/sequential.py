"""The workspace of a design with latches."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from circuitsat.engines.interface import Engine, Learner, Outcome, Turn, ignore
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.evidence import Answer, Status
from circuitsat.pipeline.exchange import Exchange
from circuitsat.pipeline.following import following
from circuitsat.pipeline.handoff import Handoff
from circuitsat.pipeline.messages import Cleared, Proved
from circuitsat.pipeline.windows import Windows
from circuitsat.pipeline.workspace import (
    SETUP_PER_LITERAL,
    CombinationalWorkspace,
    EngineSetup,
    Workspace,
)
from circuitsat.transform.sequential.restrict import from_goal, goal_circuit
from circuitsat.transform.sequential.unroll import resized
from circuitsat.transform.sequential.view import DesignView

# Deep frames can clear in microseconds, so within a turn the depth is sent as it grows by a share.
_ANNOUNCEMENTS_A_DEPTH = 128


class SequentialWorkspace:
    """Engines for designs get the design. The others get a window of frames, new each round."""

    def __init__(
        self,
        view: DesignView,
        handoff: bool,
        announce: Callable[[int], None],
        seed: int,
        send: Callable[[object], None] = ignore,
    ) -> None:
        """``send`` leads to the other workers, if they have this very view."""
        self._exchange = Exchange(handoff, send)
        self.handoff = Handoff(handoff)
        self.reductions = 0
        self._view = view
        self._on_cleared = announce
        self._engines: dict[EngineSetup, Engine] = {}
        self._windows = Windows(view.design, handoff, seed)
        self._debts: dict[EngineSetup, float] = {}
        self._cleared = self._announced = -1

    def setup_effort(self, setup: EngineSetup) -> float:
        frames = 1 if setup.spec.sequential else 2 + max(self._cleared, 0)
        return SETUP_PER_LITERAL * frames * len(self._view.design.circuit.fanins)

    def lift(self, answer: Answer) -> Answer:
        return self._view.lift_answer(answer)

    def learn(self, news: object) -> None:
        if isinstance(news, Cleared):
            self._cleared = self._announced = max(self._cleared, news.frame)
        elif isinstance(news, Proved) and (reduction := self._exchange.hear(news)):
            self._reduce(reduction)

    def forget(self, setup: EngineSetup) -> None:
        self._engines.pop(setup, None)
        self._windows.start_over(self._view.design)

    def run(self, setup: EngineSetup, turn: Turn) -> Outcome:
        turn = replace(turn, cleared=self._cleared, on_cleared=self._clear)
        outcome = (self._run_on_design if setup.spec.sequential else self._run_on_window)(
            setup, turn
        )
        self._announce()
        return outcome

    def _run_on_design(self, setup: EngineSetup, turn: Turn) -> Outcome:
        if setup not in self._engines:
            design = self._view.design
            self._engines[setup] = setup.spec.create_sequential(design, setup.options, setup.seed)
        engine, exchange = self._engines[setup], self._exchange
        learner = engine if exchange.enabled and isinstance(engine, Learner) else None
        if learner and (facts := exchange.lemmas_for(setup)):
            learner.learn(facts)
        outcome = engine.run(self.handoff.advice_for(setup), turn)
        if outcome.exhausted and not setup.spec.proves:
            del self._engines[setup]  # On a smaller design it may get further.
        if learner and (facts := learner.new_facts()):
            exchange.publish(setup, facts)
        if outcome.backbone and self.handoff.enabled:
            self._hand_on(setup, outcome.backbone)
        if isinstance(outcome.reduced, DesignView):
            if outcome.status == Status.UNKNOWN:
                exchange.publish(setup, outcome.reduced)
            else:
                self._engines = {}
            self._reduce(outcome.reduced)
        return outcome

    def _reduce(self, reduction: DesignView) -> None:
        self._view = self._view.then(reduction)
        self._engines = following(self._engines, reduction, may_lag=True)
        self.handoff.backbone = None
        self._windows.start_over(self._view.design)
        self.reductions += 1

    def _run_on_window(self, setup: EngineSetup, turn: Turn) -> Outcome:
        if not (turn.exclusive or self._windows.can_reach(self._cleared + 1)):
            return Outcome(exhausted=True)
        if self._debts.get(setup, 0) > 0 and not turn.exclusive:
            self._debts[setup] -= turn.effort
            return Outcome()
        window = self._windows.for_stage(setup, turn)
        inner, unrolling = window.workspace, window.unrolling
        frames = {"first_frame": unrolling.first, "last_frame": unrolling.last}
        if window.exhausted.get(setup) == inner.reductions:
            return Outcome(stats=dict(frames))
        advice = self.handoff.advice_for(setup)
        if advice and advice is not window.advice_seen:
            fitted = resized(advice, len(window.map.forward))
            inner.handoff.take(None, window.map.push_advice(fitted))
        if not inner.has_engine(setup):
            self._debts[setup] = setup.spec.setup_factor * inner.setup_effort(setup)
        outcome = inner.run(setup, turn)
        if outcome.exhausted:
            window.exhausted[setup] = inner.reductions
        if outcome.backbone and inner.handoff.backbone:
            self._hand_on(setup, window.map.lift_advice(inner.handoff.backbone))
            window.advice_seen = self.handoff.backbone
        if outcome.status == Status.UNSAT:
            self._windows.end_round()
            if unrolling.first <= self._cleared + 1:
                self._clear(unrolling.last)
        trace = None if outcome.assignment is None else unrolling.trace(outcome.assignment)
        status = Status.UNKNOWN if trace is None else Status.SAT
        return Outcome(status, trace, backbone=outcome.backbone, stats=outcome.stats | frames)

    def _hand_on(self, setup: EngineSetup, backbone: PseudoBackbone) -> None:
        """Advice on a design covers any number of frames, and the latest decides how many."""
        if self.handoff.backbone:
            self.handoff.backbone = resized(self.handoff.backbone, len(backbone.frequency))
        self.handoff.take(setup, backbone)

    def _clear(self, frame: int) -> None:
        self._cleared = max(self._cleared, frame)
        if self._cleared - self._announced > self._cleared // _ANNOUNCEMENTS_A_DEPTH:
            self._announce()

    def _announce(self) -> None:
        if self._cleared > self._announced:
            self._announced = self._cleared
            self._on_cleared(self._cleared)


def workspace_of(
    view: DesignView,
    handoff: bool,
    announce: Callable[[int], None],
    seed: int,
    send: Callable[[object], None] = ignore,
) -> Workspace:
    """For a view with one property. ``announce`` is told of cleared frames."""
    if view.design.is_sequential:
        return SequentialWorkspace(view, handoff, announce, seed, send)
    return CombinationalWorkspace(goal_circuit(view.design), handoff, partial(from_goal, view))
