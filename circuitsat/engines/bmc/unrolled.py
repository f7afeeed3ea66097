"""An incremental solver that is given a design's frames one after another."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np

from circuitsat.model.arrays import FALSE, Array, BoolArray, ByteArray, ints
from circuitsat.model.cnf import Cnf
from circuitsat.model.design import Trace
from circuitsat.sat.oracle import Oracle
from circuitsat.transform.circuit.conjuncts import conjuncts
from circuitsat.transform.cnf.mapping.frame import MappedFrame
from circuitsat.transform.cnf.mapping.stamping import ClauseFrames
from circuitsat.transform.sequential.frames import copy_values
from circuitsat.transform.sequential.unroll import frame_effort

# After this many conflicts the questions count as hard, and worth CaDiCaL's set-up.
_LIGHT_CONFLICTS = 12_000
# The effort for all ways to fail at once, before each is asked by itself.
_GLANCE = 0.02
# Some 350 MB.
_VARIABLES_FOR_A_SECOND = 700_000
_EFFORT_A_PROPERTY = 1e-6


def rent(variables: int, bound: int | None) -> float:
    """The effort that an unrolling of this size must have cost in all. Easy frames would else fill
    the memory. One that a bound asks for is free.
    """
    return (variables / _VARIABLES_FOR_A_SECOND) ** 4 if bound is None else 0.0


class UnrolledSolver:
    """Asks questions about the last ``frame``, under the constraints of all frames so far.

    Frame 0 is in a reset state, in the given ``state``, or, if ``free``, in any. The oracle is a
    light one until the questions prove hard; then CaDiCaL gets all its clauses.
    """

    def __init__(
        self, mapped: MappedFrame, seed: int, state: ByteArray | None = None, *, free: bool = False
    ) -> None:
        self.design = mapped.design
        self.frames = ClauseFrames(mapped, not free)
        if state is not None:
            self.frames.start_in(state)
        self.oracle = Oracle(light=True)
        self._seed = seed
        self._light_clauses: list[Cnf] | None = []
        self._light_effort = 0.0
        self.frame = -1
        self._paid = 0.0

    @property
    def effort(self) -> float:
        return (
            self._light_effort + self.oracle.effort + (self.frame + 1) * frame_effort(self.design)
        )

    def unpaid(self, bound: int | None, properties: int = 0) -> float:
        """The effort since the last call, with that of a question about so many properties."""
        due = max(self.effort, rent(self.oracle.num_variables, bound))
        effort, self._paid = due - self._paid, due
        return effort + _EFFORT_A_PROPERTY * properties

    def add_frame(self) -> None:
        self.frame += 1
        for literal in self.frames.literals(self.frame, self.design.circuit.constraints):
            self.frames.require([literal])

    def bad(self, positions: Array) -> list[int]:
        return self.frames.literals(self.frame, self.design.properties[positions])

    def any_fails(self, positions: Array, assumed: Sequence[int] = ()) -> AnyOf:
        frames, frame, bad = self.frames, self.frame, self.design.properties[positions]
        goal = frames.conjunction([literal ^ 1 for literal in self.bad(positions)]) ^ 1
        circuit = self.design.circuit
        return AnyOf(goal, lambda: frames.literals(frame, conjuncts(circuit, bad ^ 1) ^ 1), assumed)

    def are_true(self, literals: list[int]) -> BoolArray:
        """In the last model."""
        return copy_values(ints(literals), self.oracle.model()).view(np.bool_)

    def solve_until(self, effort: float, assumed: list[int]) -> bool | None:
        """``None`` if ``self.effort`` reaches ``effort`` first."""
        if FALSE in assumed:
            return False
        clauses = self.frames.take()
        self.oracle.add(clauses)
        if self._light_clauses is not None:
            self._light_clauses.append(clauses)
            spare = _LIGHT_CONFLICTS - self.oracle.conflicts
            answer = self.oracle.solve_until(self._oracle_budget(effort), assumed, spare)
            if answer is not None or self.oracle.conflicts < _LIGHT_CONFLICTS:
                return answer
            self._switch(self._light_clauses)
        return self.oracle.solve_until(self._oracle_budget(effort), assumed)

    def _oracle_budget(self, effort: float) -> float:
        return effort - self.effort + self.oracle.effort

    def _switch(self, clauses: list[Cnf]) -> None:
        self._light_effort, self._light_clauses = self.oracle.effort, None
        # These two techniques would run again at each call, over all frames.
        self.oracle = Oracle(self._seed, lucky=0, preprocesslight=0)
        for part in clauses:
            self.oracle.add(part)

    def trace(self) -> Trace:
        return self.frames.trace(self.oracle.model(), self.frame)


class AnyOf:
    """Can ``goal`` be true? If that is not easy, its ``parts`` are refuted one at a time, which is
    several times faster than all at once.
    """

    def __init__(
        self, goal: int, parts: Callable[[], list[int]], assumed: Sequence[int] = ()
    ) -> None:
        self._assumed = assumed
        self._left = [goal]
        self._parts: Callable[[], list[int]] | None = parts

    def solve(self, solver: UnrolledSolver, more_effort: float) -> bool | None:
        left, effort = self._left, solver.effort + more_effort
        while left:
            limit = solver.effort + _GLANCE if self._parts else effort
            answer = solver.solve_until(limit, [*self._assumed, left[-1]])
            if answer:
                return True
            if answer is False:
                refuted = left.pop()
                if not self._assumed:
                    solver.frames.require([refuted ^ 1])
            elif self._parts:
                left[:], self._parts = [*filter(None, self._parts())][::-1], None
            else:
                return None
            if left and solver.effort >= effort:
                return None
        return False
