"""Long work as a generator that yields the effort of each short step, and returns its result."""

from __future__ import annotations

from collections.abc import Generator
from typing import TypeVar

T = TypeVar("T")


def finished(steps: Generator[float, None, T]) -> T:
    try:
        while True:
            next(steps)
    except StopIteration as end:
        return end.value


def within(effort: float, steps: Generator[float, None, T]) -> Generator[float, None, T | None]:
    """The same steps; ``None`` if the effort runs out first."""
    try:
        while effort > 0:
            effort -= (step := next(steps))
            yield step
    except StopIteration as end:
        return end.value
    return None


class Budget:
    """Effort that several pieces of work share."""

    def __init__(self, effort: float) -> None:
        self.left = effort

    def spend_on(self, steps: Generator[float, None, T]) -> T | None:
        """``None`` if the effort runs out first."""
        try:
            while self.left > 0:
                self.left -= next(steps)
        except StopIteration as end:
            return end.value
        return None
