"""Runs a search in each direction, in turns, for as long as the design suits it."""

from collections.abc import Generator

import numpy as np

from circuitsat.engines.explore.search import Search
from circuitsat.engines.explore.step import backwards, forwards
from circuitsat.engines.interface import Outcome, Stats
from circuitsat.engines.ledger import Ledger
from circuitsat.engines.options import ExploreOptions
from circuitsat.engines.stepped import Stepped
from circuitsat.model.arrays import ByteArray
from circuitsat.model.design import Design, Trace
from circuitsat.model.evidence import Status
from circuitsat.sat.circuit.solver import SECONDS_A_TICK
from circuitsat.transform.sequential.resets import with_constant_resets

# Beyond these a state takes milliseconds, and the tables of pairs grow with the square.
_MOST_LATCHES, _MOST_FANINS = 1000, 50_000
_SETUP_PER_FANIN = 3e-6
_TICKS_A_SLICE = int(0.005 / SECONDS_A_TICK)


class Explore(Stepped):
    """A search that runs out of states proves nothing, as it leaves some out."""

    def __init__(self, design: Design, options: ExploreOptions, seed: int, ledger: Ledger) -> None:
        self._design, self._searches = design, []
        if len(design.latches) <= _MOST_LATCHES and len(design.circuit.fanins) <= _MOST_FANINS:
            flat = with_constant_resets(design)
            self._searches = [Search(forwards(flat)), Search(backwards(flat))]
            self.credit = -_SETUP_PER_FANIN * len(design.circuit.fanins)
        self.steps = self._explore(ledger.bound)

    def _explore(self, bound: int | None) -> Generator[float, None, Outcome | None]:
        while live := [search for search in self._searches if not search.is_over]:
            search = min(live, key=lambda search: search.ticks)
            began = search.ticks
            search.run(began + _TICKS_A_SLICE)
            path = search.path()
            if path is not None and (bound is None or len(path) <= bound + 1):
                frames = path if search is self._searches[0] else path[::-1]
                return Outcome(Status.SAT, self._trace(frames))
            yield SECONDS_A_TICK * (search.ticks - began)
        return None

    def _trace(self, frames: ByteArray) -> Trace:
        inputs, latches = len(self._design.inputs), len(self._design.latches)
        return Trace(frames[0, inputs:][:latches].copy(), np.ascontiguousarray(frames[:, :inputs]))

    def stats(self) -> Stats:
        names = "states_forwards", "states_backwards"
        stats: Stats = {n: s.states.count - 1 for n, s in zip(names, self._searches, strict=False)}
        return stats | {"novel": sum(search.novel for search in self._searches)}


create = Explore
