"""Bounded model checking, frame by frame, on one unrolling for all properties."""

from __future__ import annotations

from collections.abc import Generator

import numpy as np

from circuitsat.engines.bmc.jump import Jump
from circuitsat.engines.bmc.unrolled import UnrolledSolver
from circuitsat.engines.interface import Engine, Stats
from circuitsat.engines.ledger import Ledger
from circuitsat.engines.options import CdclOptions
from circuitsat.engines.stepped import Stepped
from circuitsat.model.arrays import Array
from circuitsat.model.design import Design
from circuitsat.transform.cnf.mapping.frame import MappedFrame, map_frame
from circuitsat.transform.sequential.unroll import deepest_frame

_FIRST_PATIENCE, _PATIENCE_GROWTH = 0.4, 4


class Bmc(Stepped):
    """Each frame asks whether any property fails in it, until none does.

    A question that takes too long is split in halves, and a single property that does is put off,
    so that the others go deeper. Those that were put off get a new solver and more patience.
    """

    def __init__(self, frame: MappedFrame, seed: int, ledger: Ledger) -> None:
        self._frame, self._seed, self._ledger = frame, seed, ledger
        self._solver = UnrolledSolver(frame, seed)
        self._patience = _FIRST_PATIENCE
        self._is_put_off = np.zeros_like(ledger.is_open)
        self.steps = self._search()

    @property
    def frame(self) -> int:
        return self._solver.frame

    def stats(self) -> Stats:
        oracle = self._solver.oracle
        return {
            "frame": self.frame,
            "variables": oracle.num_variables,
            "conflicts": oracle.conflicts,
        }

    def _search(self) -> Generator[float, None, None]:
        ledger, deepest = self._ledger, deepest_frame(self._frame.design, self._ledger.bound)
        while ledger.frontier <= deepest:
            asked, solver = np.flatnonzero(ledger.is_open & ~self._is_put_off), self._solver
            if solver.frame < deepest and self._is_worth_going_on(asked):
                solver.add_frame()
                yield from self._clear(asked[ledger.cleared[asked] < solver.frame], 1.0)
                for goal in filter(None, solver.bad(asked[ledger.cleared[asked] >= solver.frame])):
                    solver.frames.require([goal ^ 1])
                yield solver.unpaid(ledger.bound, len(asked))
            else:
                self._solver = UnrolledSolver(self._frame, self._seed)
                self._patience *= _PATIENCE_GROWTH
                self._is_put_off[:] = False

    def _is_worth_going_on(self, asked: Array) -> bool:
        """Easy properties that hold could take all the time, frame after frame."""
        is_waited_for = (self._is_put_off & self._ledger.is_open).any()
        has_had_enough = (
            is_waited_for and self._solver.effort > _PATIENCE_GROWTH**2 * self._patience
        )
        return len(asked) > 0 and not has_had_enough

    def _clear(self, asked: Array, share: float) -> Generator[float, None, None]:
        """``share`` is the part of the patience that these properties get."""
        solver, ledger = self._solver, self._ledger
        while len(asked := asked[ledger.is_open[asked]]):
            is_alone = len(asked) == len(ledger.open) == 1
            question, end = solver.any_fails(asked), solver.effort + share * self._patience
            while (answer := question.solve(solver, min(self.credit, self._patience))) is None:
                if ledger.frontier > solver.frame or (solver.effort >= end and not is_alone):
                    break
                yield solver.unpaid(ledger.bound)
            if answer:
                ledger.refute(solver.trace(), asked[solver.are_true(solver.bad(asked))])
                yield solver.unpaid(ledger.bound, len(asked))
                continue
            if answer is False:
                ledger.clear(solver.frame, asked)
            elif len(asked := asked[ledger.cleared[asked] < solver.frame]) > 1:
                for half in np.array_split(asked, 2):
                    yield from self._clear(half, share / 2)
            else:
                self._is_put_off[asked] = True
            return


def create(design: Design, options: CdclOptions, seed: int, ledger: Ledger) -> Engine:
    frame = map_frame(design, options.width)
    return Jump(frame, ledger) if options.unrolling == "jump" else Bmc(frame, seed, ledger)
