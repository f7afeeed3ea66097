"""Bounded model checking of many properties, on one unrolling."""

from __future__ import annotations

from collections.abc import Generator

import numpy as np

from circuitsat.engines.bmc.frame_solver import FrameSolver
from circuitsat.engines.cdcl.options import Options
from circuitsat.engines.interface import Stats
from circuitsat.engines.stepped import Stepped
from circuitsat.engines.verdicts import Verdicts
from circuitsat.model.arrays import FALSE, Array
from circuitsat.model.design import Design
from circuitsat.transform.cnf.mapping.frame import map_frame
from circuitsat.transform.sequential.unroll import deepest_frame

_STEP = 0.05
_FIRST_PATIENCE, _PATIENCE_GROWTH = 0.4, 4
_EFFORT_A_PROPERTY = 1e-6


class SeveralBmc(Stepped):
    """Each frame asks whether any property fails in it, until none does.

    A question that takes too long is split in halves, and a single property that does is put off,
    so that the others go deeper. Those that were put off get a new solver and more patience.
    """

    def __init__(self, design: Design, seed: int, verdicts: Verdicts) -> None:
        self._frame, self._seed, self._verdicts = map_frame(design), seed, verdicts
        self._solver = FrameSolver(self._frame, seed)
        self._patience = _FIRST_PATIENCE
        self._is_put_off = np.zeros_like(verdicts.is_open)
        self._paid = 0.0
        super().__init__(self._search())

    def stats(self) -> Stats:
        put_off = int(np.count_nonzero(self._is_put_off & self._verdicts.is_open))
        oracle = self._solver.oracle
        return {"frame": self._solver.frame, "put_off": put_off, "conflicts": oracle.conflicts}

    def _search(self) -> Generator[float, None, None]:
        verdicts, deepest = self._verdicts, deepest_frame(self._frame.design, self._verdicts.bound)
        while (verdicts.is_open & (verdicts.cleared < deepest)).any():
            asked = np.flatnonzero(verdicts.is_open & ~self._is_put_off)
            if self._solver.frame < deepest and self._is_worth_going_on(asked):
                self._solver.add_constraints()
                yield from self._clear(asked[verdicts.cleared[asked] < self._solver.frame], 1.0)
                yield self._unpaid() + _EFFORT_A_PROPERTY * len(verdicts.is_open)
            else:
                self._solver, self._paid = FrameSolver(self._frame, self._seed), 0.0
                self._patience *= _PATIENCE_GROWTH
                self._is_put_off[:] = False

    def _is_worth_going_on(self, asked: Array) -> bool:
        """Easy properties that hold could take all the time, frame after frame."""
        is_waited_for = (self._is_put_off & self._verdicts.is_open).any()
        has_had_enough = self._solver.effort > _PATIENCE_GROWTH**2 * self._patience
        return len(asked) > 0 and not (is_waited_for and has_had_enough)

    def _clear(self, asked: Array, share: float) -> Generator[float, None, None]:
        """``share`` is the part of the patience that these properties get."""
        solver, verdicts = self._solver, self._verdicts
        while len(asked := asked[verdicts.is_open[asked]]):
            goals = solver.frames.literals(solver.frame, solver.design.properties[asked])
            is_alone = len(asked) == np.count_nonzero(verdicts.is_open) == 1
            answer = yield from self._ask(solver.any_of(goals), np.inf if is_alone else share)
            if answer:
                verdicts.refute(solver.trace(), asked[solver.are_true(goals)])
            elif answer is False:
                for goal in filter(None, goals):
                    solver.frames.require([goal ^ 1])
                verdicts.clear(solver.frame, asked)
                return
            elif len(asked) == 1:
                self._is_put_off[asked] = True
                return
            else:
                for half in np.array_split(asked, 2):
                    yield from self._clear(half, share / 2)
                return

    def _ask(self, goal: int, share: float) -> Generator[float, None, bool | None]:
        solver = self._solver
        end = solver.effort + share * self._patience
        while True:
            answer = goal != FALSE and solver.solve_until(min(solver.effort + _STEP, end), [goal])
            if answer is not None or solver.effort >= end:
                return answer
            yield self._unpaid()

    def _unpaid(self) -> float:
        effort, self._paid = self._solver.effort - self._paid, self._solver.effort
        return effort


def several(design: Design, options: Options, seed: int, verdicts: Verdicts) -> SeveralBmc | None:
    """A jump cannot tell the properties apart."""
    return None if options.unrolling == "jump" else SeveralBmc(design, seed, verdicts)
