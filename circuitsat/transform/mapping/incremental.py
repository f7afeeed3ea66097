"""One CaDiCaL that is given a design's frames one after another."""

from __future__ import annotations

from circuitsat.model.arrays import FALSE, ByteArray
from circuitsat.model.design import Trace
from circuitsat.transform.mapping.frame import MappedFrame
from circuitsat.transform.mapping.stamping import ClauseFrames
from circuitsat.transform.oracle import Oracle
from circuitsat.transform.unroll import frame_effort


class FrameSolver:
    """Asks whether the property can hold in ``frame`` for the first time.

    That needs the constraints of frames 0 to ``frame``, and no bug in an earlier one, so these
    are units. Frame 0 is in a reset state, in the given ``state``, or, if ``free``, in any.
    """

    def __init__(
        self, mapped: MappedFrame, seed: int, state: ByteArray | None = None, *, free: bool = False
    ) -> None:
        self.design = mapped.design
        self.frames = ClauseFrames(mapped, not free)
        if state is not None:
            self.frames.start_in(state)
        # These two would run again at each call, over all frames.
        self.oracle = Oracle(seed, lucky=0, preprocesslight=0)
        self.frame = -1
        self._bad = FALSE

    @property
    def effort(self) -> float:
        return self.oracle.effort + (self.frame + 1) * frame_effort(self.design)

    def add_frame(self) -> None:
        self.frame += 1
        self.frames.require([self._bad ^ 1])
        for literal in self.frames.literals(self.frame, self.design.circuit.constraints):
            self.frames.require([literal])
        (self._bad,) = self.frames.literals(self.frame, self.design.properties)

    def solve_until(self, effort: float) -> bool | None:
        """``None`` if ``self.effort`` reaches ``effort`` first."""
        if self._bad == FALSE:
            return False
        self.oracle.add(self.frames.take())
        return self.oracle.solve_until(effort - self.effort + self.oracle.effort, [self._bad])

    def trace(self) -> Trace:
        return self.frames.trace(self.oracle.model(), self.frame)
