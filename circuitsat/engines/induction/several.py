"""k-induction on many properties: finds the largest set of them that is inductive together."""

from __future__ import annotations

from collections.abc import Callable, Generator
from dataclasses import replace

import numpy as np

from circuitsat.engines.bmc.frame_solver import AnyOf, FrameSolver
from circuitsat.engines.bmc.several import SeveralBmc
from circuitsat.engines.induction.options import Options
from circuitsat.engines.interface import Outcome, Stats, Turn
from circuitsat.engines.stepped import Stepped
from circuitsat.engines.verdicts import Verdicts
from circuitsat.model.arrays import Array
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.design import Design
from circuitsat.transform.cnf.mapping.frame import map_frame
from circuitsat.transform.sequential.invariants import by_induction
from circuitsat.transform.sequential.unroll import deepest_frame
from circuitsat.transform.sequential.view import DesignView

_STEP = 0.05
_EFFORT_A_VARIABLE, _EFFORT_A_PROPERTY = 5e-8, 1e-6


class SeveralInduction:
    """As in ``Induction``, the first design's step case goes on beside the latest's."""

    def __init__(self, design: Design, _: Options, seed: int, verdicts: Verdicts) -> None:
        self._seed, self._verdicts = seed, verdicts
        self._steps: list[_Step] = []
        self._start(design)

    def follow(self, reduction: DesignView) -> None:
        self._start(reduction.design)

    def run(self, advice: PseudoBackbone | None, turn: Turn) -> Outcome:
        shared = replace(turn, effort=turn.effort / len(self._steps))
        return [step.run(None, shared) for step in self._steps][-1]

    def _start(self, design: Design) -> None:
        self._design = design
        self._base: SeveralBmc | None = None
        self._steps[1:] = [_Step(design, self._seed, self._verdicts, self._conclude)]

    def _conclude(self, inductive: Array, k: int) -> Generator[float, None, bool]:
        """The base case. Other stages have mostly cleared these frames already."""
        verdicts = self._verdicts
        while (late := (verdicts.cleared < k - 1) & ~verdicts.is_proved)[inductive].any():
            if (late & ~verdicts.is_open)[inductive].any():
                return False
            self._base = self._base or SeveralBmc(self._design, self._seed, verdicts)
            self._base.run(None, Turn(_STEP / 10))
            yield _STEP / 10
        verdicts.prove(by_induction(self._design, k), inductive)
        return True


class _Step(Stepped):
    """All candidates are assumed in frames 0 to k - 1. Each that can fail in frame k is dropped,
    which weakens the assumption, until none can. Proved properties are assumed throughout.
    """

    def __init__(
        self,
        design: Design,
        seed: int,
        verdicts: Verdicts,
        conclude: Callable[[Array, int], Generator[float, None, bool]],
    ) -> None:
        self._design, self._verdicts, self._conclude = design, verdicts, conclude
        self._solver = FrameSolver(map_frame(design), seed, free=True)
        self._switches = np.array([self._solver.frames.fresh() for _ in design.properties])
        """Each says that its property holds in the frames before the last."""
        self._paid = 0.0
        super().__init__(self._search())

    def stats(self) -> Stats:
        return {"k": self._solver.frame, "conflicts": self._solver.oracle.conflicts}

    def _search(self) -> Generator[float, None, None]:
        solver, verdicts = self._solver, self._verdicts
        solver.add_constraints()
        while verdicts.is_open.any() and solver.frame < deepest_frame(self._design, verdicts.bound):
            assumed = np.flatnonzero(verdicts.is_open | verdicts.is_proved)
            for switch, bad in zip(
                self._switches[assumed].tolist(), self._bad(assumed), strict=True
            ):
                solver.frames.require([switch ^ 1, bad ^ 1])
            solver.add_constraints()
            while len(inductive := (yield from self._inductive())):
                if (yield from self._conclude(inductive, solver.frame)):
                    break

    def _bad(self, positions: Array) -> list[int]:
        return self._solver.frames.literals(
            self._solver.frame, self._solver.design.properties[positions]
        )

    def _inductive(self) -> Generator[float, None, Array]:
        solver, verdicts = self._solver, self._verdicts
        candidates, proved = verdicts.open, np.flatnonzero(verdicts.is_proved)
        known = [*self._switches[proved].tolist(), *(bad ^ 1 for bad in self._bad(proved))]
        while len(candidates := candidates[~self._is_lost(candidates)]):
            goals = self._bad(candidates)
            assumed = [*known, *self._switches[candidates].tolist()]
            question, answer = AnyOf(solver.any_of(goals), goals.copy, assumed), None
            while answer is None and not self._is_lost(candidates).any():
                answer = question.solve_until(solver, solver.effort + _STEP)
                if answer:
                    candidates = candidates[~solver.are_true(goals)]
                yield self._unpaid() + _EFFORT_A_PROPERTY * len(assumed)
            if answer is False:
                break
        return candidates

    def _unpaid(self) -> float:
        solver = self._solver
        effort, self._paid = solver.effort - self._paid, solver.effort
        return effort + _EFFORT_A_VARIABLE * solver.oracle.num_variables

    def _is_lost(self, positions: Array) -> Array:
        """Refuted meanwhile, or bounded."""
        return ~(self._verdicts.is_open | self._verdicts.is_proved)[positions]


several = SeveralInduction
