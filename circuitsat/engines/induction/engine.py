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
from circuitsat.transform.cnf.mapping.frame import MappedFrame, map_frame
from circuitsat.transform.sequential.frames import copy_values
from circuitsat.transform.sequential.invariants import by_induction
from circuitsat.transform.sequential.unroll import deepest_frame
from circuitsat.transform.sequential.view import DesignView


class Induction:
    """The step case asks for k + 1 frames from any state that keep the constraints, repeat no
    state, and are bad only in the last. The base case is that frames 0 to k are cleared.

    A shortest counterexample deeper than k repeats no state after frame 0, so its last k + 1
    frames would answer the step case. Frame 0 is excepted because a reset function may tie its
    state to its inputs. The step case assumes nothing of resets, so free latches need no care.
    A certificate cannot express that states differ, so for one they need not.

    Merging a gate forgets the relation that it computed, which a property may have needed to be
    inductive. So the step case goes on for the first design beside that for the latest. Its proof
    passes for one about the latest: once lifted, it only has further invariants beside it.
    """

    def __init__(self, design: Design, options: Options, seed: int) -> None:
        self._options, self._seed = options, seed
        self._steps: list[StepCase] = []
        self._has_helper = False
        self._start(design)

    def follow(self, reduction: DesignView) -> None:
        self._start(reduction.design)

    def run(self, advice: PseudoBackbone | None, turn: Turn) -> Outcome:
        """The base case gets time only when no other stage has cleared enough frames."""
        last = min(turn.cleared + 2, deepest_frame(self._design, turn.bound))
        for step in self._steps:
            if step.holds or step.prove(turn.effort / len(self._steps), last, turn.certify):
                self._steps = [step]
                break
        self._has_helper |= turn.cleared > self._base.cleared
        is_needed = not step.is_open and (turn.exclusive or not self._has_helper)
        if turn.cleared < step.k and (step.holds or is_needed):
            outcome = self._base.run(turn.effort, replace(turn, bound=step.k))
            if outcome.trace:
                return outcome
        stats: Stats = {"k": step.k, "repeats": step.repeats, "conflicts": step.conflicts}
        if not (step.holds and max(turn.cleared, self._base.cleared) >= step.k):
            return Outcome(stats=stats)
        evidence = None if step.repeats else by_induction(self._design, max(step.k, 1))
        return Outcome(Status.UNSAT, evidence, stats=stats)

    def _start(self, design: Design) -> None:
        frame, self._design = map_frame(design), design
        self._base = Incremental(frame, self._seed)
        self._steps[1:] = [StepCase(frame, self._options.simple_path, self._seed)]


class StepCase:
    def __init__(self, frame: MappedFrame, simple_path: bool, seed: int) -> None:
        self._solver = FrameSolver(frame, seed, free=True)
        self._simple_path = simple_path
        self._states: list[list[int]] = []
        self._budget = 0.0
        self.is_open = self.holds = False
        self.repeats = 0

    @property
    def k(self) -> int:
        return self._solver.frame

    @property
    def conflicts(self) -> int:
        return self._solver.oracle.conflicts

    def prove(self, effort: float, last: int, certify: bool) -> bool:
        solver = self._solver
        self._budget += effort
        self._simple_path &= not certify
        while (self.is_open or self.k < last) and solver.effort < self._budget:
            if not self.is_open:
                solver.add_frame()
                self._states.append(solver.frames.literals(self.k, 2 * solver.design.latches))
            answer = solver.has_bug(self._budget)
            if answer is False:
                self.holds = True
                return True
            self.is_open = answer is None or (self._simple_path and self._forbid_repeats())
        self._budget = min(self._budget, solver.effort)
        return False

    def _forbid_repeats(self) -> bool:
        """Require each two frames with one state in the model to differ; is there such a pair?"""
        states = copy_values(ints(self._states), self._solver.oracle.model())
        self._budget -= 1e-7 * states.size
        frames, found = self._solver.frames, self.repeats
        latest: dict[bytes, int] = {}
        for number, state in enumerate(np.packbits(states, axis=1)):
            if (key := state.tobytes()) in latest:
                pairs = zip(self._states[latest[key]], self._states[number], strict=True)
                frames.require([self._difference(*pair) for pair in pairs if pair[0] != pair[1]])
                self.repeats += 1
            latest[key] = number
        return self.repeats > found

    def _difference(self, left: int, right: int) -> int:
        frames = self._solver.frames
        differs = int(frames.fresh())
        frames.require([differs ^ 1, left, right])
        frames.require([differs ^ 1, left ^ 1, right ^ 1])
        return differs


create = Induction
