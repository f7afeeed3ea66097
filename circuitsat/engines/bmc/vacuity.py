"""Finds out whether the constraints end every run. Any property would then hold for nothing."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from circuitsat.model.arrays import FALSE, TRUE, ints
from circuitsat.model.design import Design
from circuitsat.sat.oracle import Oracle
from circuitsat.transform.cnf.mapping.frame import map_frame
from circuitsat.transform.cnf.mapping.stamping import ClauseFrames
from circuitsat.transform.sequential.liveness import closing_a_loop
from circuitsat.transform.sequential.restrict import restrict
from circuitsat.transform.sequential.unroll import deepest_frame

# A loop is looked for only this deep, and with this much of the effort each time.
_LONGEST_LOOP, _LOOP_SHARE = 64, 0.1
_EFFORT_A_FRAME, _EFFORT_A_NODE = 4e-6, 3e-8


class Lifetime(NamedTuple):
    """Both are ``None`` if some run is known to last: for ever, or up to the bound."""

    ends_at: int | None = None
    """The first frame that no run has."""
    unknown_from: int | None = None
    """The effort ran out: the frames before this one have a run."""


def lifetime(design: Design, bound: int | None, effort: float) -> Lifetime:
    """Asks for ever longer runs, and whether one comes back to a state that it has been in."""
    if not len(design.circuit.constraints):
        return Lifetime()
    runs = _Runs(restrict(replace(design, properties=ints()), None).design, effort)
    lasts, last = -1, deepest_frame(runs.design, bound)
    while lasts < last:
        frame = min(2 * lasts + 2, last)
        if frame <= _LONGEST_LOOP and runs.has_loop(frame):
            return Lifetime()
        answer = runs.reach(frame)
        if answer is None:
            break
        if not answer:
            while frame - lasts > 1:
                middle = (lasts + frame) // 2
                lasts, frame = (
                    (lasts, middle) if runs.reach(middle, True) is False else (middle, frame)
                )
            return Lifetime(ends_at=frame)
        lasts = frame
    return Lifetime() if lasts == bound else Lifetime(unknown_from=lasts + 1)


class _Runs:
    def __init__(self, constraints: Design, effort: float) -> None:
        self._frames = ClauseFrames(map_frame(restrict(closing_a_loop(constraints), [0]).design))
        self.design = self._frames.design
        self._oracle, self._effort = Oracle(light=True), effort
        self._frame_effort = _EFFORT_A_FRAME + _EFFORT_A_NODE * constraints.circuit.num_nodes
        self._alive = [TRUE]
        """That the constraints hold in the first 0, 1, 2 and more frames."""

    def reach(self, frame: int, is_owed: bool = False) -> bool | None:
        """A question that ``is_owed`` gets the whole effort again."""
        left = self._effort - (not is_owed) * (self._oracle.effort + frame * self._frame_effort)
        return self._ask([self._lasts(frame)], left) if left > 0 else None

    def has_loop(self, frame: int) -> bool:
        if self._oracle.effort > self._effort:
            return False
        closes = self._frames.literals(frame, self.design.properties)
        return bool(self._ask([self._lasts(frame), *closes], _LOOP_SHARE * self._effort))

    def _lasts(self, frame: int) -> int:
        frames, alive = self._frames, self._alive
        while len(alive) <= frame + 1 and alive[-1] != FALSE:
            kept = frames.literals(len(alive) - 1, self.design.circuit.constraints)
            alive.append(frames.conjunction([alive[-1], *kept]))
        return alive[min(frame + 1, len(alive) - 1)]

    def _ask(self, assumed: list[int], effort: float) -> bool | None:
        self._oracle.add(self._frames.take())
        return self._oracle.solve_until(self._oracle.effort + effort, assumed)
