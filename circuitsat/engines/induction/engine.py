"""k-induction: finds the largest set of properties that is inductive together."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import replace

import numpy as np

from circuitsat.engines.bmc.engine import Bmc
from circuitsat.engines.bmc.unrolled import UnrolledSolver
from circuitsat.engines.interface import Outcome, Stats, Turn
from circuitsat.engines.ledger import Ledger
from circuitsat.engines.stepped import Stepped
from circuitsat.model.arrays import TRUE, Array
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.design import Design
from circuitsat.transform.cnf.mapping.frame import map_frame
from circuitsat.transform.sequential.invariants import by_induction
from circuitsat.transform.sequential.unroll import deepest_frame
from circuitsat.transform.sequential.view import DesignView

# Properties that people write are mostly inductive together, so their first step need not wait.
_HEAD_START = 2.0


class Induction:
    """Merging a gate forgets the relation that it computed, which a property may have needed to
    be inductive. So the search goes on for the first design beside that for the latest.
    """

    def __init__(self, design: Design, _: object, seed: int, ledger: Ledger) -> None:
        head_start = _HEAD_START * (len(ledger.open) > 1)
        self._seed, self._searches = seed, [_Search(design, seed, ledger, head_start)]

    def follow(self, reduction: DesignView, ledger: Ledger) -> None:
        self._searches[1:] = [_Search(reduction.design, self._seed, ledger)]

    def run(self, advice: PseudoBackbone | None, turn: Turn) -> Outcome:
        shared = replace(turn, effort=turn.effort / len(self._searches))
        for search in self._searches:
            search.is_alone = turn.exclusive
        return [search.run(None, shared) for search in self._searches][-1]


class _Search(Stepped):
    """The step case asks for k + 1 frames from any state that keep the constraints. All candidates
    are assumed in frames 0 to k - 1. Each that can fail in frame k is dropped, which weakens the
    assumption, until none can. Proved properties are assumed throughout.

    The base case is that frames 0 to k - 1 are cleared, which other stages have mostly done.
    """

    def __init__(self, design: Design, seed: int, ledger: Ledger, head_start: float = 0) -> None:
        self.credit = self._head_start = head_start
        self._design, self._ledger, frame = design, ledger, map_frame(design)
        self._solver, self._base = UnrolledSolver(frame, seed, free=True), Bmc(frame, seed, ledger)
        fresh = self._solver.frames.fresh if len(design.properties) > 1 else lambda: TRUE
        self._switches = np.array([fresh() for _ in design.properties])
        """Each says that its property holds in the frames before the last."""
        self._has_helper = self.is_alone = False
        self.steps = self._search()

    def stats(self) -> Stats:
        return {"k": self._solver.frame, "conflicts": self._solver.oracle.conflicts}

    def _search(self) -> Generator[float, None, None]:
        solver, ledger = self._solver, self._ledger
        solver.add_frame()
        while ledger.is_open.any() and solver.frame <= deepest_frame(self._design, ledger.bound):
            assumed = np.flatnonzero(ledger.is_open | ledger.is_proved)
            for switch, bad in zip(self._switches[assumed], solver.bad(assumed), strict=True):
                solver.frames.require([switch ^ 1, bad ^ 1])
            solver.add_frame()
            while len(inductive := (yield from self._inductive())):
                if (yield from self._has_base(inductive)):
                    invariant = by_induction(self._design, solver.frame)
                    ledger.prove(
                        replace(invariant, uses_proved=bool(ledger.is_proved.any())), inductive
                    )
                    break
            self.credit -= min(max(self.credit, 0), self._head_start)
            self._head_start = 0
            yield from self._wait_for_base()

    def _wait_for_base(self) -> Generator[float, None, None]:
        """A deeper step would be of no use yet. If others clear frames, they get the time."""
        ledger = self._ledger
        while (
            len(cleared := ledger.cleared[ledger.open]) and cleared.max() < self._solver.frame - 1
        ):
            self._has_helper |= cleared.max() > self._base.frame
            yield self.credit if self._has_helper and not self.is_alone else self._advance_base()

    def _advance_base(self) -> float:
        self._base.credit = self.credit
        return next(self._base.steps, self.credit)

    def _has_base(self, inductive: Array) -> Generator[float, None, bool]:
        ledger = self._ledger
        while (late := (ledger.cleared < self._solver.frame - 1) & ~ledger.is_proved)[
            inductive
        ].any():
            if (late & ~ledger.is_open)[inductive].any():
                return False
            yield self._advance_base()
        return True

    def _inductive(self) -> Generator[float, None, Array]:
        solver, ledger = self._solver, self._ledger
        candidates, proved = ledger.open, np.flatnonzero(ledger.is_proved)
        known = [*self._switches[proved].tolist(), *(bad ^ 1 for bad in solver.bad(proved))]
        while len(candidates := candidates[~self._is_lost(candidates)]):
            assumed = [x for x in (*known, *self._switches[candidates].tolist()) if x != TRUE]
            question, answer = solver.any_fails(candidates, assumed), None
            while answer is None and not self._is_lost(candidates).any():
                if answer := question.solve(solver, self.credit):
                    candidates = candidates[~solver.are_true(solver.bad(candidates))]
                yield solver.unpaid(ledger.bound, len(assumed))
            if answer is False:
                break
        return candidates

    def _is_lost(self, positions: Array) -> Array:
        """Refuted meanwhile, or bounded."""
        return ~(self._ledger.is_open | self._ledger.is_proved)[positions]


create = Induction
