"""Bounded model checking, frame by frame, on one CaDiCaL."""

from __future__ import annotations

from circuitsat.engines.bmc.frame_solver import FrameSolver
from circuitsat.engines.interface import Outcome, Stats, Turn
from circuitsat.model.evidence import Status
from circuitsat.transform.cnf.mapping.frame import MappedFrame
from circuitsat.transform.sequential.unroll import deepest_frame

# The solver restarts at the end of each turn, which is needless if no other stage is waiting.
_SHORTEST_OWN_TURN = 0.5


class Incremental:
    """All frames before the solver's current one are cleared."""

    def __init__(self, frame: MappedFrame, seed: int) -> None:
        self._solver = FrameSolver(frame, seed)
        self._open = False
        self._budget = 0.0

    @property
    def cleared(self) -> int:
        return self._solver.frame - self._open

    def run(self, effort: float, turn: Turn) -> Outcome:
        solver = self._solver
        self._budget += max(effort, _SHORTEST_OWN_TURN) if turn.exclusive else effort
        while self._open or solver.frame < deepest_frame(solver.design, turn.bound):
            if not self._open:
                solver.add_frame()
            answer = solver.frame > turn.cleared and solver.has_bug(self._budget)
            if answer:
                return Outcome(Status.SAT, solver.trace(), stats=self._stats())
            self._open = answer is None
            if not self._open:
                turn.on_cleared(solver.frame)
            if self._open or solver.effort >= self._budget:
                return Outcome(stats=self._stats())
        return Outcome(stats=self._stats(), exhausted=True)

    def _stats(self) -> Stats:
        frame, oracle = self._solver.frame, self._solver.oracle
        return {"frame": frame, "variables": oracle.num_variables, "conflicts": oracle.conflicts}
