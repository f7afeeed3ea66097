"""The pseudo-backbone: what one stage tells the next about where solutions may lie."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from circuitsat.model.arrays import Assignment, FloatArray, Frozen, IntArray, ints

KEPT_ASSIGNMENTS = 4
_POOL_SIZE = 16


@dataclass(frozen=True, eq=False)
class PseudoBackbone(Frozen):
    """Advice. It seeds searches; it never removes a solution and never supports an ``unsat``.

    ``frequency[v]`` is the share of good local optima in which variable ``v`` is true, and
    ``confidence[v]``, from 0 to 1, is how much evidence stands behind that share. ``best`` holds
    a few good assignments, the most promising first.
    """

    frequency: FloatArray
    confidence: FloatArray
    best: tuple[Assignment, ...] = ()

    @classmethod
    def from_optima(
        cls, optima: Sequence[Assignment], kept: int = KEPT_ASSIGNMENTS
    ) -> PseudoBackbone:
        """From at least one local optimum, the best first."""
        counts = np.zeros(len(optima[0]), np.float32)
        for values in optima:
            counts += values
        confidence = np.full(len(counts), len(optima) / (len(optima) + 1), np.float32)
        return cls(counts / np.float32(len(optima)), confidence, tuple(optima[:kept]))

    @property
    def probability(self) -> FloatArray:
        """Each variable's frequency, drawn towards one half where the confidence is low."""
        return np.asarray(0.5 + (self.frequency - 0.5) * self.confidence, np.float32)

    def sample(self, random: np.random.Generator) -> Assignment:
        values = (random.random(len(self.frequency), np.float32) < self.probability).view(np.uint8)
        values[0] = 0
        return values

    def literals(self, agreement: float) -> IntArray:
        """The literals whose probability is at least ``agreement``, the most certain first."""
        probability = self.probability[1:]
        certainty = np.maximum(probability, 1 - probability)
        chosen = np.flatnonzero(certainty >= agreement)
        chosen = chosen[np.argsort(-certainty[chosen], kind="stable")]
        return ints(2 * (chosen + 1) + (probability[chosen] < 0.5))

    def merged(self, older: PseudoBackbone | None) -> PseudoBackbone:
        """Blend in older advice on the same variables, whose evidence counts half."""
        if older is None:
            return self
        faded = older.confidence * np.float32(0.5)
        share = faded / np.maximum(self.confidence + faded, np.float32(1e-9))
        frequency = self.frequency + (older.frequency - self.frequency) * share
        is_population = max(len(self.best), len(older.best)) > KEPT_ASSIGNMENTS
        room = 4 * KEPT_ASSIGNMENTS if is_population else KEPT_ASSIGNMENTS
        best = (*self.best[: room - min(len(older.best), room // 2)], *older.best)[:room]
        return PseudoBackbone(frequency, np.maximum(self.confidence, faded), best)


class OptimaPool:
    """The best and most recent local optima of a search, from which it derives its advice."""

    def __init__(self) -> None:
        self._entries: list[tuple[float, Assignment]] = []

    def add(self, cost: float, values: Assignment) -> None:
        """Keeps ``values`` itself, so the caller must not change it afterwards."""
        if any(cost == known and np.array_equal(values, kept) for known, kept in self._entries):
            return
        self._entries.insert(0, (cost, values))
        self._entries.sort(key=lambda entry: entry[0])
        del self._entries[_POOL_SIZE:]

    def backbone(self) -> PseudoBackbone | None:
        optima = [values for _, values in self._entries]
        return PseudoBackbone.from_optima(optima) if optima else None
