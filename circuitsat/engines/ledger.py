"""The state of each question about a design."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from circuitsat.model.arrays import Array, BoolArray, IntArray, ints
from circuitsat.model.evidence import Answer, Evidence, Status


def ignore(*_: object) -> None:
    """The default for a report that nobody listens to."""


@dataclass(frozen=True, eq=False)
class Ledger:
    """Questions are known by their positions. One is open until it fails, holds or is bounded."""

    is_open: BoolArray
    is_proved: BoolArray
    cleared: IntArray
    """The last frame in which each is known not to fail."""
    bound: int | None = None
    on_answer: Callable[[Answer], None] = ignore
    """The answer's ``properties`` are positions. If this raises, the ledger stays as it was."""
    on_cleared: Callable[[int, Array], None] = ignore

    @classmethod
    def of(
        cls,
        count: int,
        bound: int | None = None,
        on_answer: Callable[[Answer], None] = ignore,
        on_cleared: Callable[[int, Array], None] = ignore,
    ) -> Ledger:
        is_open = np.ones(count, np.bool_)
        return cls(is_open, ~is_open, ints(np.full(count, -1)), bound, on_answer, on_cleared)

    @property
    def open(self) -> Array:
        return np.flatnonzero(self.is_open)

    @property
    def frontier(self) -> int:
        """The first frame in which an open question may fail."""
        return int(self.cleared[self.is_open].min(initial=2**30)) + 1

    def refute(self, trace: Evidence, positions: Array) -> None:
        self.on_answer(Answer(Status.SAT, trace, tuple(positions.tolist())))
        self.is_open[positions] = False

    def prove(self, evidence: Evidence | None, positions: Array) -> None:
        self.on_answer(Answer(Status.UNSAT, evidence, tuple(positions.tolist())))
        self.is_open[positions], self.is_proved[positions] = False, True

    def take(self, answer: Answer) -> None:
        """From an engine that has only one question."""
        if answer.trace is not None:
            self.refute(answer.trace, self.open)
        elif answer.status == Status.UNSAT:
            self.prove(answer.evidence, np.arange(1))

    def clear(self, frame: int, positions: Array | None = None) -> None:
        """By default for all that are open."""
        asked = self.open if positions is None else positions
        if len(further := asked[self.cleared[asked] < frame]):
            self.cleared[further] = frame
            self.is_open[further] &= self.bound is None or frame < self.bound
            self.on_cleared(frame, further)

    def through(self, lift: Callable[[Answer], Answer]) -> Ledger:
        """The same state, for answers about a design that was made from this one's."""
        return replace(self, on_answer=lambda answer: self.on_answer(lift(answer)))

    def section(self, first: int, end: int) -> Ledger:
        """The same state, with positions that count from ``first``."""
        return Ledger(
            self.is_open[first:end],
            self.is_proved[first:end],
            self.cleared[first:end],
            self.bound,
            lambda a: self.on_answer(replace(a, properties=tuple(first + n for n in a.properties))),
            lambda frame, positions: self.on_cleared(frame, first + positions),
        )
