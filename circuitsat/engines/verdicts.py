"""How far each of a design's properties has got, for the engines that take several at once."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from circuitsat.model.arrays import Array, BoolArray, IntArray, ints
from circuitsat.model.design import Trace
from circuitsat.model.evidence import Answer, Invariant, Status


@dataclass(eq=False)
class Verdicts:
    """Properties are known by their positions. One is open until it fails, holds or is bounded."""

    is_open: BoolArray
    is_proved: BoolArray
    cleared: IntArray
    """The last frame in which each is known not to fail."""
    bound: int | None
    on_answer: Callable[[Answer], None]
    on_cleared: Callable[[int, Array], None]

    @classmethod
    def none(
        cls,
        count: int,
        bound: int | None,
        on_answer: Callable[[Answer], None],
        on_cleared: Callable[[int, Array], None],
    ) -> Verdicts:
        is_open = np.ones(count, np.bool_)
        return cls(is_open, ~is_open, ints(np.full(count, -1)), bound, on_answer, on_cleared)

    @property
    def open(self) -> Array:
        return np.flatnonzero(self.is_open)

    def refute(self, trace: Trace, positions: Array) -> None:
        self.is_open[positions] = False
        self.on_answer(Answer(Status.SAT, trace, tuple(positions.tolist())))

    def prove(self, invariant: Invariant | None, positions: Array) -> None:
        """The invariant may rest on the properties that are proved already."""
        self.is_open[positions], self.is_proved[positions] = False, True
        self.on_answer(Answer(Status.UNSAT, invariant, tuple(positions.tolist())))

    def clear(self, frame: int, positions: Array) -> None:
        further = positions[self.cleared[positions] < frame]
        if len(further):
            self.cleared[further] = frame
            self.is_open[further] &= self.bound is None or frame < self.bound
            self.on_cleared(frame, further)
