"""One simulation for many properties."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from circuitsat.engines.interface import Outcome, Turn
from circuitsat.engines.simulate.checkpoints import Checkpoint, trace_through
from circuitsat.engines.simulate.options import Options
from circuitsat.engines.simulate.search import Simulation
from circuitsat.engines.verdicts import Verdicts
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.design import Design


class SeveralSimulation(Simulation):
    def __init__(self, design: Design, options: Options, seed: int, verdicts: Verdicts) -> None:
        super().__init__(design, replace(options, probe_share=0.0), seed)
        self._verdicts = verdicts

    def run(self, advice: PseudoBackbone | None, turn: Turn) -> Outcome:
        """No later stage takes advice about several properties."""
        return super().run(None, replace(turn, exclusive=True))

    def _simulate(self, starts: list[Checkpoint | None], steps: int) -> None:
        asked = self._verdicts.open
        goals = self._program.design.properties[asked]
        self._simulator.want(np.unique(goals))
        super()._simulate(starts, steps)
        reached: dict[int, list[int]] = {}
        lengths: dict[int, int] = {}
        for literal, pattern, lengths[pattern] in self._simulator.hits:
            reached.setdefault(pattern, []).append(literal)
        for pattern, literals in reached.items():
            trace = trace_through(*self._path(pattern, lengths[pattern]))
            self._verdicts.refute(trace, asked[np.isin(goals, literals)])


several = SeveralSimulation
