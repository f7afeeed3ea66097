"""Bounded model checking far ahead of the cleared frames, on a fresh Kissat each time."""

from __future__ import annotations

from circuitsat.engines.bmc.bounded import BoundedCnf
from circuitsat.engines.interface import Outcome, Stats, Turn
from circuitsat.model.evidence import Status
from circuitsat.sat.oracle import kissat_conflicts, loading_effort, run_kissat
from circuitsat.transform.cnf.mapping.frame import MappedFrame
from circuitsat.transform.sequential.unroll import deepest_frame

_LEAST_STEP = 8
_FIRST_ALLOWANCE = 0.7
_GROWTH = 1.7
# The part of an allowance that is saved up before the attempt.
_DEPOSIT = 0.3
# Kissat reports no work, so an attempt is charged a multiple of its loading, and a fixed price.
_LOADINGS, _EFFORT_PER_ATTEMPT = 5, 0.01


class Jump:
    """Each attempt asks for a bug anywhere from the cleared frames to twice their depth.

    Kissat cannot be resumed, so a short attempt would be wasted. An attempt takes its whole
    allowance at once, and the turns after it pay off the debt.
    """

    def __init__(self, frame: MappedFrame) -> None:
        self._frame = frame
        self._credit = 0.0
        self._allowance = _FIRST_ALLOWANCE
        self._attempts = 0
        self._last = -1

    def run(self, effort: float, turn: Turn) -> Outcome:
        self._credit += effort
        first, deepest = turn.cleared + 1, deepest_frame(self._frame.design, turn.bound)
        if first > deepest or self._credit <= self._allowance * _DEPOSIT:
            return Outcome(stats=self._stats(), exhausted=first > deepest)
        self._attempts += 1
        self._last = min(first + max(_LEAST_STEP, first), deepest)
        question = BoundedCnf(self._frame, self._last, first)
        answer, model = run_kissat(question.cnf, kissat_conflicts(question.cnf, self._allowance))
        if model is not None:
            return Outcome(Status.SAT, question.trace(model), stats=self._stats())
        self._credit -= _LOADINGS * loading_effort(len(question.cnf.literals)) + _EFFORT_PER_ATTEMPT
        if answer is None:
            self._credit -= self._allowance
            self._allowance *= _GROWTH
        else:
            turn.on_cleared(self._last)
        return Outcome(stats=self._stats(), progress=answer is False)

    def _stats(self) -> Stats:
        return {"frame": self._last, "attempts": self._attempts} if self._attempts else {}
