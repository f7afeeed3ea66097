"""Bounded model checking, frame by frame, on one CaDiCaL."""

from __future__ import annotations

from circuitsat.engines._interface import Outcome, Stats, Turn
from circuitsat.model.arrays import FALSE
from circuitsat.model.result import Status
from circuitsat.transform.mapping.frame import MappedFrame
from circuitsat.transform.mapping.stamping import ClauseFrames
from circuitsat.transform.oracle import Oracle
from circuitsat.transform.unroll import deepest_frame, frame_effort


class Incremental:
    """The solver holds the constraints of frames 0 to ``_frame``; all earlier frames are clear.

    A bug in ``_frame`` or later needs those constraints, so they are units, and so is the
    absence of a bug in each cleared frame.
    """

    def __init__(self, frame: MappedFrame, seed: int) -> None:
        self._design = frame.design
        self._frames = ClauseFrames(frame)
        self._oracle = Oracle(seed)
        self._frame = -1
        self._bad: int | None = None
        self._budget = 0.0

    def run(self, effort: float, turn: Turn) -> Outcome:
        self._budget += effort
        last = deepest_frame(self._design, turn.bound)
        while self._bad is not None or self._frame < last:
            if self._bad is None:
                self._bad = self._add_frame()
            known = self._bad == FALSE or self._frame <= turn.cleared
            answer = False if known else self._oracle.solve_until(self._budget, [self._bad])
            if answer:
                trace = self._frames.trace(self._oracle.model(), self._frame)
                return Outcome(Status.SAT, trace=trace, stats=self._stats())
            if answer is False:
                self._frames.require([self._bad ^ 1])
                self._bad = None
                turn.on_cleared(self._frame)
            if answer is None or self._oracle.effort >= self._budget:
                return Outcome(stats=self._stats())
        return Outcome(stats=self._stats(), exhausted=True)

    def _add_frame(self) -> int:
        self._frame += 1
        self._budget -= frame_effort(self._design)
        for literal in self._frames.literals(self._frame, self._design.circuit.constraints):
            self._frames.require([literal])
        (bad,) = self._frames.literals(self._frame, self._design.properties)
        self._oracle.add(self._frames.take())
        return int(bad)

    def _stats(self) -> Stats:
        oracle = self._oracle
        return {
            "frame": self._frame,
            "variables": oracle.num_variables,
            "conflicts": oracle.conflicts,
        }
