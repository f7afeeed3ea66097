"""The step case and the base case."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from circuitsat.engines.bmc.frame_solver import FrameSolver
from circuitsat.engines.bmc.incremental import Incremental
from circuitsat.engines.induction.options import Options
from circuitsat.engines.interface import Outcome, Stats, Turn
from circuitsat.model.arrays import ints
from circuitsat.model.backbone import PseudoBackbone
from circuitsat.model.design import Design
from circuitsat.model.evidence import Status
from circuitsat.transform.cnf.mapping.frame import map_frame
from circuitsat.transform.sequential.frames import copy_values
from circuitsat.transform.sequential.invariants import by_induction
from circuitsat.transform.sequential.unroll import deepest_frame


class Induction:
    """The step case asks for k + 1 frames from any state that keep the constraints, repeat no
    state, and are bad only in the last. The base case is that frames 0 to k are cleared.

    A shortest counterexample deeper than k repeats no state after frame 0, so its last k + 1
    frames would answer the step case. Frame 0 is excepted because a reset function may tie its
    state to its inputs. The step case assumes nothing of resets, so free latches need no care.
    A certificate cannot express that states differ, so for one they need not.
    """

    def __init__(self, design: Design, options: Options, seed: int) -> None:
        frame = map_frame(design)
        self._design = design
        self._simple_path = options.simple_path
        self._step = FrameSolver(frame, seed, free=True)
        self._base = Incremental(frame, seed)
        self._states: list[list[int]] = []
        self._budget = 0.0
        self._open = False
        self._holds = False
        self._has_helper = False
        self._repeats = 0

    def run(self, advice: PseudoBackbone | None, turn: Turn) -> Outcome:
        """The base case gets time only when no other stage has cleared enough frames."""
        step = self._step
        if not self._holds:
            self._budget += turn.effort
            self._simple_path &= not turn.certify
            self._holds = self._prove_step(
                min(turn.cleared + 2, deepest_frame(step.design, turn.bound))
            )
        self._has_helper |= turn.cleared > self._base.cleared
        is_needed = not self._open and (turn.exclusive or not self._has_helper)
        if turn.cleared < step.frame and (self._holds or is_needed):
            outcome = self._base.run(turn.effort, replace(turn, bound=step.frame))
            if outcome.trace:
                return outcome
        proved = self._holds and max(turn.cleared, self._base.cleared) >= step.frame
        stats: Stats = {
            "k": step.frame,
            "repeats": self._repeats,
            "conflicts": step.oracle.conflicts,
        }
        if not proved:
            return Outcome(stats=stats)
        evidence = None if self._repeats else by_induction(self._design, max(step.frame, 1))
        return Outcome(Status.UNSAT, evidence, stats=stats)

    def _prove_step(self, last: int) -> bool:
        step = self._step
        while (self._open or step.frame < last) and step.effort < self._budget:
            if not self._open:
                step.add_frame()
                self._states.append(step.frames.literals(step.frame, 2 * step.design.latches))
            answer = step.solve_until(self._budget)
            if answer is False:
                return True
            self._open = answer is None or (self._simple_path and self._forbid_repeats())
        self._budget = min(self._budget, step.effort)
        return False

    def _forbid_repeats(self) -> bool:
        """Require each two frames with one state in the model to differ; is there such a pair?"""
        states = copy_values(ints(self._states), self._step.oracle.model())
        self._budget -= 1e-7 * states.size
        frames, found = self._step.frames, self._repeats
        latest: dict[bytes, int] = {}
        for number, state in enumerate(np.packbits(states, axis=1)):
            if (key := state.tobytes()) in latest:
                pairs = zip(self._states[latest[key]], self._states[number], strict=True)
                frames.require([self._difference(*pair) for pair in pairs if pair[0] != pair[1]])
                self._repeats += 1
            latest[key] = number
        return self._repeats > found

    def _difference(self, left: int, right: int) -> int:
        frames = self._step.frames
        differs = int(frames.fresh())
        frames.require([differs ^ 1, left, right])
        frames.require([differs ^ 1, left ^ 1, right ^ 1])
        return differs


create = Induction
