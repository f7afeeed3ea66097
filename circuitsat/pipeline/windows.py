"""Windows: the unrollings that an engine gets if it knows nothing of latches."""

from __future__ import annotations

import itertools

from circuitsat.engines.interface import Turn
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.design import Design
from circuitsat.pipeline.workspace import SETUP_PER_LITERAL, CombinationalWorkspace, EngineSetup
from circuitsat.support.sequences import evenly_spread
from circuitsat.transform.sequential.unroll import Unrolling, unroll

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
        self.workspace = CombinationalWorkspace(unrolling.circuit, handoff)
        self.exhausted: dict[EngineSetup, int] = {}
        """The workspace's ``reductions`` when each stage had nothing left to do."""
        self.advice_seen: PseudoBackbone | None = None


class Windows:
    """Hands out one window a round. One that ends at the bound lives on between its rounds."""

    def __init__(self, design: Design, handoff: bool, seed: int) -> None:
        self._handoff = handoff
        self._places = itertools.count(1 + seed % _STARTING_PLACES)
        self._aims = itertools.cycle(_AIMS)
        self._users: set[EngineSetup] = set()
        self.start_over(design)

    def start_over(self, design: Design) -> None:
        self._design = design
        self._frame_size = len(design.circuit.fanins) + design.circuit.num_nodes
        self._at_bound: dict[int, Window] = {}
        self._current: Window | None = None

    def can_reach(self, frame: int) -> bool:
        return frame * self._frame_size <= _LARGEST_WINDOW

    def for_stage(self, setup: EngineSetup, turn: Turn) -> Window:
        if self._current is None or setup in self._users:
            self._current, self._users = self._next(turn), set()
        self._users.add(setup)
        return self._current

    def end_round(self) -> None:
        self._current = None

    def _next(self, turn: Turn) -> Window:
        """Depths are spread evenly on a log scale, as far as this turn's effort can set up."""
        aim, spread = next(self._aims), evenly_spread(next(self._places))
        first, bound = turn.cleared + 1, turn.bound
        affordable = min(int(_TURNS_OF_SETUP * turn.effort / SETUP_PER_LITERAL), _LARGEST_WINDOW)
        reach = max(affordable // self._frame_size, first)
        if bound is not None and bound <= reach and aim != "anywhere":
            return self._ending_at(bound, bound if aim == "at the bound" else min(first, bound))
        span = (reach if bound is None else min(reach, bound)) - first
        last = first + int((max(span, 0) + 2) ** spread) - 1
        return Window(unroll(self._design, last, first), self._handoff)

    def _ending_at(self, bound: int, first: int) -> Window:
        if first not in self._at_bound:
            self._at_bound = {k: window for k, window in self._at_bound.items() if k == bound}
            self._at_bound[first] = Window(unroll(self._design, bound, first), self._handoff)
        return self._at_bound[first]
