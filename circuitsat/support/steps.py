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
