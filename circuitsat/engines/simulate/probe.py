"""Short bounded searches from the deep states that simulation has reached."""

import numpy as np

from circuitsat.engines.bmc.unrolled import UnrolledSolver
from circuitsat.engines.interface import Stats
from circuitsat.engines.simulate.checkpoints import Checkpoint, Checkpoints, trace_through
from circuitsat.model.design import Design, Trace
from circuitsat.transform.cnf.mapping.frame import map_frame

_LONGEST_PROBE = 40
_FIRST_EFFORT = 0.02


class Prober:
    """A probe that finds nothing proves nothing about the design, and is simply dropped."""

    def __init__(self, design: Design, seed: int) -> None:
        self._design, self._seed = design, seed
        self._credit = 0.0
        self._probes = 0

    @property
    def stats(self) -> Stats:
        return {"probes": self._probes} if self._probes else {}

    def run(self, checkpoints: Checkpoints, effort: float, bound: int | None) -> Trace | None:
        self._credit += effort
        first_allowance = _FIRST_EFFORT + 2e-6 * self._design.circuit.num_nodes
        while checkpoints.kept:
            allowance = first_allowance * np.sqrt(1 + self._probes)
            if self._credit < allowance:
                break
            start = max(checkpoints.kept, key=lambda c: (-c.probes, checkpoints.promise(c)))
            start.probes += 1
            self._probes += 1
            left = _LONGEST_PROBE if bound is None else bound + 1 - start.frames
            if trace := self._probe(start, min(left, _LONGEST_PROBE), allowance):
                return trace
        return None

    def _probe(self, start: Checkpoint, frames: int, allowance: float) -> Trace | None:
        solver = UnrolledSolver(map_frame(self._design), self._seed, start.state)
        answer: bool | None = False
        while answer is False and solver.frame + 1 < frames and solver.effort < allowance:
            solver.add_frame()
            answer = solver.any_fails(np.arange(1)).solve(solver, allowance - solver.effort)
        self._credit -= solver.effort + 1e-3
        return trace_through(start, None, solver.trace().inputs) if answer else None
