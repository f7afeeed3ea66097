"""A bounded question about a design, as one CNF."""

from __future__ import annotations

from circuitsat.model.arrays import Assignment
from circuitsat.model.design import Trace
from circuitsat.transform.cnf.mapping.frame import MappedFrame
from circuitsat.transform.cnf.mapping.stamping import ClauseFrames
from circuitsat.transform.sequential.unroll import window_goal


class BoundedCnf:
    """``cnf`` is satisfiable exactly if a property can hold in a frame ``first`` to ``last``."""

    def __init__(self, frame: MappedFrame, last: int, first: int = 0) -> None:
        self.first, self.last = first, last
        self.frames = ClauseFrames(frame)
        for literal in window_goal(self.frames, last, first):
            self.frames.require([literal])
        self.cnf = self.frames.take()

    def trace(self, values: Assignment) -> Trace:
        return self.frames.trace(values, self.last)
