"""Windows: the unrollings that an engine gets if it knows nothing of latches."""

from __future__ import annotations

import itertools

from circuitsat.engines.interface import Outcome, Stats, Turn
from circuitsat.engines.ledger import Ledger
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.design import Design
from circuitsat.model.evidence import Status
from circuitsat.pipeline.handoff import Handoff
from circuitsat.pipeline.workspace import SETUP_PER_LITERAL, EngineSetup, FormulaWorkspace
from circuitsat.support.sequences import evenly_spread
from circuitsat.transform.sequential.unroll import Unrolling, resized, unroll

# In nodes and fan-ins. No local search gets anywhere on more.
_LARGEST_WINDOW = 4_000_000
# A window serves every stage of a round, so it may take several turns' effort to set up.
_TURNS_OF_SETUP = 4
# With a bound in reach. Users tend to set it at the depth of a bug, so most windows end there.
_AIMS = ("at the bound", "up to the bound", "at the bound", "anywhere")
# Workers start at different places in the sequence of depths.
_STARTING_PLACES = 1024


class Window:
    """Some frames of a design, as a combinational problem with engines of its own."""

    def __init__(self, unrolling: Unrolling, handoff: bool) -> None:
        self.unrolling = unrolling
        self.map = unrolling.map()
        self.workspace = FormulaWorkspace(unrolling.circuit, handoff)
        self.exhausted: dict[EngineSetup, int] = {}
        """The workspace's ``reductions`` when each stage had nothing left to do."""
        self.advice_seen: PseudoBackbone | None = None


class Windows:
    """Has one window a round. One that ends at the bound lives on between its rounds."""

    def __init__(self, design: Design, ledger: Ledger, handoff: Handoff, seed: int) -> None:
        self._design, self._ledger, self._handoff = design, ledger, handoff
        self._frame_size = len(design.circuit.fanins) + design.circuit.num_nodes
        self._places = itertools.count(1 + seed % _STARTING_PLACES)
        self._aims = itertools.cycle(_AIMS)
        self._users: set[EngineSetup] = set()
        self._debts: dict[EngineSetup, float] = {}
        self._at_bound: dict[int, Window] = {}
        self._current: Window | None = None

    def forget(self, _: EngineSetup) -> None:
        self._at_bound, self._current = {}, None

    def _hand_on(self, setup: EngineSetup, backbone: PseudoBackbone) -> None:
        """Advice on a design covers any number of frames, and the latest decides how many."""
        handoff = self._handoff
        if handoff.enabled:
            handoff.backbone = handoff.backbone and resized(
                handoff.backbone, len(backbone.frequency)
            )
            handoff.take(setup, backbone)

    def run(self, setup: EngineSetup, turn: Turn) -> Outcome:
        if not turn.exclusive and self._ledger.frontier * self._frame_size > _LARGEST_WINDOW:
            return Outcome(exhausted=True)
        if self._debts.get(setup, 0) > 0 and not turn.exclusive:
            self._debts[setup] -= turn.effort
            return Outcome()
        if self._current is None or setup in self._users:
            self._current, self._users = self._next(turn), set()
        self._users.add(setup)
        window, unrolling = self._current, self._current.unrolling
        stats: Stats = {"first_frame": unrolling.first, "last_frame": unrolling.last}
        if window.exhausted.get(setup) == window.workspace.reductions:
            return Outcome(stats=stats)
        outcome = self._search(window, setup, turn)
        if outcome.assignment is not None:
            self._ledger.refute(unrolling.trace(outcome.assignment), self._ledger.open)
        elif outcome.status == Status.UNSAT:
            self._current = None
            if unrolling.first <= self._ledger.frontier:
                self._ledger.clear(unrolling.last)
        return Outcome(backbone=outcome.backbone, stats=outcome.stats | stats)

    def _search(self, window: Window, setup: EngineSetup, turn: Turn) -> Outcome:
        inner, advice = window.workspace, self._handoff.advice_for(setup)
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
            window.advice_seen = self._handoff.backbone
        return outcome

    def _next(self, turn: Turn) -> Window:
        """Depths are spread evenly on a log scale, as far as this turn's effort can set up."""
        aim, spread = next(self._aims), evenly_spread(next(self._places))
        first, bound = self._ledger.frontier, self._ledger.bound
        affordable = min(int(_TURNS_OF_SETUP * turn.effort / SETUP_PER_LITERAL), _LARGEST_WINDOW)
        reach = max(affordable // self._frame_size, first)
        if bound is not None and bound <= reach and aim != "anywhere":
            return self._ending_at(bound, bound if aim == "at the bound" else min(first, bound))
        span = (reach if bound is None else min(reach, bound)) - first
        last = first + int((max(span, 0) + 2) ** spread) - 1
        return Window(unroll(self._design, last, first), self._handoff.enabled)

    def _ending_at(self, bound: int, first: int) -> Window:
        if first not in self._at_bound:
            self._at_bound = {k: window for k, window in self._at_bound.items() if k == bound}
            self._at_bound[first] = Window(
                unroll(self._design, bound, first), self._handoff.enabled
            )
        return self._at_bound[first]
