"""Bounded model checking far ahead of the cleared frames, on a fresh Kissat each time."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import replace

from circuitsat.check.answers import first_failures
from circuitsat.engines.bmc.unrolled import rent
from circuitsat.engines.interface import Outcome, Stats, Turn
from circuitsat.engines.ledger import Ledger
from circuitsat.engines.stepped import Stepped
from circuitsat.model.arrays import ints
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.sat.oracle import kissat_conflicts, loading_effort, run_kissat
from circuitsat.transform.cnf.mapping.frame import MappedFrame
from circuitsat.transform.cnf.mapping.stamping import ClauseFrames
from circuitsat.transform.sequential.unroll import deepest_frame, window_goal, with_resets

_LEAST_STEP = 8
_FIRST_ALLOWANCE, _GROWTH = 0.7, 1.7
# Kissat reports no work, so an attempt is charged a multiple of its loading, and a fixed price.
_LOADINGS, _EFFORT_PER_ATTEMPT = 5, 0.01


class Jump(Stepped):
    """Each attempt asks for a bug anywhere from the cleared frames to twice their depth.

    Kissat cannot be resumed or interrupted, so the whole of an attempt's allowance is saved up
    first. What an attempt has not needed is kept.
    """

    def __init__(self, frame: MappedFrame, ledger: Ledger) -> None:
        self._frame, self._ledger = frame, ledger
        self._stats: Stats = {}
        self.steps = self._attempts()

    def stats(self) -> Stats:
        return self._stats

    def run(self, advice: PseudoBackbone | None, turn: Turn) -> Outcome:
        frontier, outcome = self._ledger.frontier, super().run(advice, turn)
        return replace(outcome, progress=self._ledger.frontier > frontier)

    def _attempts(self) -> Generator[float, None, None]:
        ledger, design, allowance = self._ledger, self._frame.design, _FIRST_ALLOWANCE
        deepest = deepest_frame(design, ledger.bound)
        yield allowance
        while (first := ledger.frontier) <= deepest:
            last = min(first + max(_LEAST_STEP, first), deepest)
            self._stats, frames = {"frame": last}, ClauseFrames(self._frame)
            for literal in window_goal(frames, last, first, design.properties[ledger.open]):
                frames.require([literal])
            cnf = frames.take()
            yield rent(cnf.num_variables, ledger.bound)
            answer, model = run_kissat(cnf, kissat_conflicts(cnf, allowance))
            if model is not None:
                trace = with_resets(design, frames.trace(model, last))
                ledger.refute(trace, ints(list(first_failures(design, trace))))
            elif answer is None:
                yield (allowance := allowance * _GROWTH)
            else:
                ledger.clear(last)
            yield _LOADINGS * loading_effort(len(cnf.literals)) + _EFFORT_PER_ATTEMPT
