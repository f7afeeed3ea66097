"""Bounded model checking far ahead of the cleared frames, on a fresh Kissat each time."""

from __future__ import annotations

from circuitsat.engines._interface import Outcome, Stats, Turn
from circuitsat.model.result import Status
from circuitsat.transform.mapping.bounded import BoundedCnf
from circuitsat.transform.mapping.frame import MappedFrame
from circuitsat.transform.oracle import kissat_conflicts, loading_effort, run_kissat
from circuitsat.transform.unroll import deepest_frame

_LEAST_STEP = 10


class Jump:
    """Each attempt asks for a bug anywhere between the cleared frames and a distant one."""

    def __init__(self, frame: MappedFrame) -> None:
        self._frame = frame
        self._credit = 0.0
        self._needed = 0.0
        self._stats: Stats = {"attempts": 0}

    def run(self, effort: float, turn: Turn) -> Outcome:
        self._credit += effort
        first, deepest = turn.cleared + 1, deepest_frame(self._frame.design, turn.bound)
        if first > deepest or self._credit < self._needed:
            return Outcome(stats=self._stats, exhausted=first > deepest)
        last = min(first + max(_LEAST_STEP, first), deepest)
        question = BoundedCnf(self._frame, last, first)
        effort, self._credit = self._credit, 0.0
        answer, model = run_kissat(question.cnf, kissat_conflicts(question.cnf, effort))
        self._stats = {"attempts": int(self._stats["attempts"]) + 1, "frame": last}
        if model is not None:
            return Outcome(Status.SAT, trace=question.trace(model), stats=self._stats)
        if answer is False:
            turn.on_cleared(last)
        self._needed = (
            2 * effort if answer is None else 4 * loading_effort(len(question.cnf.literals))
        )
        return Outcome(stats=self._stats, progress=answer is False)
