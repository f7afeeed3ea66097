"""Reached states that simulation may restart from, each with the way there."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from circuitsat.model.arrays import ByteArray
from circuitsat.model.design import Trace

_CAPACITY = 64


@dataclass(eq=False, slots=True)
class Checkpoint:
    """``state`` follows from ``parent``'s, or from ``initial``, under the rows of ``inputs``."""

    state: ByteArray
    parent: Checkpoint | None
    initial: ByteArray | None
    inputs: ByteArray
    frames: int
    """How many frames lie before the state."""
    novel: bool = False
    visits: int = 0
    probes: int = 0


def trace_through(start: Checkpoint | None, initial: ByteArray | None, inputs: ByteArray) -> Trace:
    """The trace that leads to ``start`` and goes on with ``inputs``."""
    pieces = [inputs]
    while start is not None:
        pieces.append(start.inputs)
        initial, start = start.initial, start.parent
    assert initial is not None
    return Trace(initial, np.concatenate(pieces[::-1]))


class Checkpoints:
    """Prefers rare states, and among equals those that were tried least."""

    def __init__(self, rarity: Callable[[ByteArray], float], random: np.random.Generator) -> None:
        self._rarity, self._random = rarity, random
        self.kept: list[Checkpoint] = []

    def add(self, checkpoint: Checkpoint) -> None:
        self.kept.append(checkpoint)
        if len(self.kept) >= 2 * _CAPACITY:
            self.kept = sorted(self.kept, key=self.promise, reverse=True)[:_CAPACITY]

    def promise(self, checkpoint: Checkpoint) -> float:
        return (self._rarity(checkpoint.state) + checkpoint.novel) / (1 + checkpoint.visits) ** 2

    def choose(self, count: int) -> list[Checkpoint | None]:
        """Each is the winner of a small tournament; ``None`` stands for reset."""
        if not self.kept:
            return [None] * count
        chosen: list[Checkpoint | None] = []
        for entrants in self._random.integers(len(self.kept), size=(count, 4)).tolist():
            winner = max((self.kept[index] for index in entrants), key=self.promise)
            winner.visits += 1
            chosen.append(winner)
        return chosen
